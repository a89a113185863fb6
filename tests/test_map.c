// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/map.h"
#include "support/test.h"

#define KEYS 300

TEST(a_map_agrees_with_an_array_through_random_changes)
{
	struct ftr_random random = { 1 };
	struct ftr_map map = { 0 };
	int *model[KEYS] = { 0 };
	int values[2];
	size_t count = 0;

	for (int round = 0; round < 50000; round++) {
		uint32_t number = ftr_random_below(&random, KEYS);
		struct ftr_key key = { number % 7, number / 7 };
		int *value = ftr_random_below(&random, 2) ? &values[round % 2] : NULL;

		assert_ptr_equal(ftr_map_get(&map, key), model[number]);
		assert_ptr_equal(value ? ftr_map_put(&map, key, value) : ftr_map_take(&map, key),
				 model[number]);
		count += (value != NULL) - (model[number] != NULL);
		model[number] = value;
		assert_int_equal(map.count, count);
	}
	for (size_t cursor = 0; ftr_map_next(&map, &cursor);)
		count--;
	assert_int_equal(count, 0);
	ftr_map_clear(&map, NULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_map_agrees_with_an_array_through_random_changes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
