// SPDX-License-Identifier: GPL-2.0-or-later
/* The degree draft's algorithm, on examples worked from its text. */
#include "algo/algo.h"
#include "support/graphs.h"
#include "support/test.h"

static void check(const char *network, const char *expected)
{
	struct ftr_graph *graph = graph_of(network);
	bool *chosen = ftr_algorithm_run(ftr_algorithm_named("min-degree"), graph);

	assert_string_equal(text_of(graph, chosen), expected);
	free(chosen);
	ftr_graph_free(graph);
}

TEST(the_appendix_example_comes_out)
{
	check("0-1 0-2 0-3 0-4 1-2 1-3 1-4 2-3 2-4 3-4", "0-1 0-2 0-3 1-4 2-3 2-4");
}

TEST(a_router_with_one_neighbor_is_excused)
{
	check("0-1 0-2 1-2 2-3", "0-1 0-2 1-2 2-3");
}

TEST(the_bound_rises_until_all_are_reached)
{
	check("0-1 0-2 0-3 0-4 0-5", "0-1 0-2 0-3 0-4 0-5");
}

TEST(each_connected_part_is_computed_alone)
{
	check("0-2 0-4 2-4 1-3", "0-2 0-4 1-3 2-4");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_appendix_example_comes_out),
		cmocka_unit_test(a_router_with_one_neighbor_is_excused),
		cmocka_unit_test(the_bound_rises_until_all_are_reached),
		cmocka_unit_test(each_connected_part_is_computed_alone),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
