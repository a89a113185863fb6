// SPDX-License-Identifier: GPL-2.0-or-later
/* The LS draft's appendix A, on examples worked from its text. */
#include "support/graphs.h"
#include "support/test.h"

/* From 0, the cheap way to 3 is through 2, and to 4 through 2 and 3. */
#define NETWORK "0-1:5 0-2:1 1-3:1 2-3:2 1-4:4 3-4:1"

static struct ftr_graph *without_support_at_2(void)
{
	struct ftr_graph *graph = graph_of(NETWORK);

	graph->vertices[2].legacy = true;
	return graph;
}

/* Cq: 2 1, then 3 from 2, then 4 from 1. */
TEST(breadth_first_takes_cheap_links_first)
{
	expect_topology("breadth-first", graph_of(NETWORK), "0-1 0-2 1-4 2-3");
}

/* 2, then 3, whose 1 and 4 cost the same, so 1 comes first; then 4 from 1. */
TEST(depth_first_follows_the_latest_node)
{
	expect_topology("depth-first", graph_of(NETWORK), "0-2 1-3 1-4 2-3");
}

TEST(the_shortest_path_tree_follows_costs)
{
	expect_topology("shortest-path", graph_of(NETWORK), "0-2 1-3 2-3 3-4");
}

TEST(the_plain_forms_ignore_support)
{
	expect_topology("breadth-first", without_support_at_2(), "0-1 0-2 1-4 2-3");
}

/* 2 leaves Cq last, so nothing hangs from it. */
TEST(the_preferring_forms_make_a_leaf_of_a_router_without_support)
{
	expect_topology("breadth-first-prefer", without_support_at_2(), "0-1 0-2 1-3 1-4");
	expect_topology("depth-first-prefer", without_support_at_2(), "0-1 1-3 2-3 3-4");
	expect_topology("shortest-path-prefer", without_support_at_2(), "0-1 0-2 1-3 3-4");
}

/* 3 is 3 away through either; A.1 keeps the first PH, A.2 takes the smaller. */
TEST(equal_costs_are_settled_as_each_form_says)
{
	const char *diamond = "0-1:2 0-2:1 1-3:1 2-3:2";

	expect_topology("shortest-path", graph_of(diamond), "0-1 0-2 2-3");
	expect_topology("shortest-path-prefer", graph_of(diamond), "0-1 0-2 1-3");
}

/* On the tree, leaf 3 is 3 hops from 1 and 4 hops from 4. */
TEST(a_leaf_links_to_its_farthest_neighbor)
{
	expect_topology("breadth-first-leaves", graph_of(NETWORK), "0-1 0-2 1-4 2-3 3-4");
}

TEST(among_equally_far_neighbors_a_leaf_takes_the_smallest)
{
	expect_topology("breadth-first-leaves", graph_of("0-1 0-2 0-3 1-2 1-3 2-3"),
			"0-1 0-2 0-3 1-2 1-3");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(breadth_first_takes_cheap_links_first),
		cmocka_unit_test(depth_first_follows_the_latest_node),
		cmocka_unit_test(the_shortest_path_tree_follows_costs),
		cmocka_unit_test(the_plain_forms_ignore_support),
		cmocka_unit_test(the_preferring_forms_make_a_leaf_of_a_router_without_support),
		cmocka_unit_test(equal_costs_are_settled_as_each_form_says),
		cmocka_unit_test(a_leaf_links_to_its_farthest_neighbor),
		cmocka_unit_test(among_equally_far_neighbors_a_leaf_takes_the_smallest),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
