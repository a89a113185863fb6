// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole networks in the simulator: nothing is lost, and the simulator can tell. */
#include <inttypes.h>

#include "graph/generate.h"
#include "sim/scenario.h"
#include "support/network.h"
#include "support/test.h"

#define SEEDS 3000

TEST(no_scenario_loses_anything)
{
	struct ftr_error error;

	for (uint64_t seed = 0; seed < SEEDS; seed++)
		if (!ftr_scenario_run(seed, FTR_SABOTAGE_NONE, &error))
			fail_msg("seed %" PRIu64 ": %s", seed, error.text);
}

TEST(a_leader_keeps_its_ft_current_while_another_signaling_stops_it_reducing)
{
	struct ftr_error error;

	assert_true(ftr_scenario_run(106586, FTR_SABOTAGE_NONE, &error));
}

TEST(a_static_ft_is_made_afresh_after_a_spell_of_centralized_mode)
{
	struct ftr_error error;

	assert_true(ftr_scenario_run(842314, FTR_SABOTAGE_NONE, &error));
}

TEST(a_router_that_is_cut_off_does_not_wait_as_long_as_a_new_one)
{
	struct ftr_error error;

	assert_true(ftr_scenario_run(37090, FTR_SABOTAGE_NONE, &error));
}

static void check_caught(enum ftr_sabotage sabotage, const char *complaint)
{
	struct ftr_error error;

	for (uint64_t seed = 0; seed < SEEDS; seed++)
		if (!ftr_scenario_run(seed, sabotage, &error) && strstr(error.text, complaint))
			return;
	fail_msg("no scenario caught it");
}

TEST(without_resynchronisation_something_is_lost)
{
	check_caught(FTR_SABOTAGE_RESYNC, "databases");
}

TEST(without_temporary_flooding_updates_wait)
{
	check_caught(FTR_SABOTAGE_TEMPORARY, "held back");
}

TEST(without_keeping_owed_flushes_something_is_lost)
{
	check_caught(FTR_SABOTAGE_FLUSH, "databases");
}

TEST(without_hashes_updates_are_late)
{
	check_caught(FTR_SABOTAGE_HASHES, "was late");
}

TEST(an_update_crosses_each_flooding_link_once_or_twice)
{
	struct network network = network_new(ftr_generate_leaf_spine(8, 24), NULL);

	assert_int_equal(network_copies_of_update(&network), 2 * 192 - 31);
	network_instruct(&network, 0, FTR_MODE_DISTRIBUTED, "resilient");
	network_rest(&network);
	assert_int_equal(network_copies_of_update(&network), 2 * 48 - 31);
	network_free(&network);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_scenario_loses_anything),
		cmocka_unit_test(
			a_leader_keeps_its_ft_current_while_another_signaling_stops_it_reducing),
		cmocka_unit_test(a_static_ft_is_made_afresh_after_a_spell_of_centralized_mode),
		cmocka_unit_test(a_router_that_is_cut_off_does_not_wait_as_long_as_a_new_one),
		cmocka_unit_test(without_resynchronisation_something_is_lost),
		cmocka_unit_test(without_temporary_flooding_updates_wait),
		cmocka_unit_test(without_keeping_owed_flushes_something_is_lost),
		cmocka_unit_test(without_hashes_updates_are_late),
		cmocka_unit_test(an_update_crosses_each_flooding_link_once_or_twice),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
