// SPDX-License-Identifier: GPL-2.0-or-later
#include "graph/blocks.h"
#include "graph/measure.h"
#include "support/graphs.h"
#include "support/test.h"

TEST(the_order_of_edges_does_not_matter)
{
	struct ftr_graph *one = graph_of("0-1 0-2 1-2 2-3");
	struct ftr_graph *other = graph_of("3-2 2-1 1-0 2-0");

	assert_true(ftr_graph_equal(one, other));
	assert_int_equal(ftr_graph_digest(one), ftr_graph_digest(other));
	ftr_graph_free(one);
	ftr_graph_free(other);
}

TEST(loops_go_and_parallel_edges_keep_the_least_cost)
{
	struct ftr_graph *graph = graph_of("0-1:7 1-1 1-0:3 0-1:9");

	assert_string_equal(text_of(graph), "0-1");
	assert_int_equal(graph->edges[0].cost, 3);
	ftr_graph_free(graph);
}

TEST(the_digest_follows_edges_but_not_costs)
{
	struct ftr_graph *path = graph_of("0-1 1-2");
	struct ftr_graph *dear = graph_of("0-1:9 1-2");
	struct ftr_graph *star = graph_of("0-1 0-2");

	assert_int_equal(ftr_graph_digest(path), ftr_graph_digest(dear));
	assert_int_not_equal(ftr_graph_digest(path), ftr_graph_digest(star));
	ftr_graph_free(path);
	ftr_graph_free(dear);
	ftr_graph_free(star);
}

TEST(parts_and_hops_stop_where_edges_do)
{
	struct ftr_graph *graph = graph_of("0-2 2-4 1-3");
	uint32_t source = 4;
	uint32_t count;
	uint32_t *parts = ftr_graph_parts(graph, NULL, &count);
	uint32_t *hops = ftr_graph_hops(graph, NULL, &source, 1);

	assert_int_equal(count, 2);
	assert_memory_equal(parts, ((uint32_t[]){ 0, 1, 0, 1, 0 }), 5 * sizeof(*parts));
	assert_memory_equal(hops, ((uint32_t[]){ 2, FTR_NONE, 1, FTR_NONE, 0 }), 5 * sizeof(*hops));
	free(parts);
	free(hops);
	ftr_graph_free(graph);
}

TEST(the_diameter_is_the_deepest_search)
{
	struct ftr_random random = { 2 };
	struct ftr_vertex vertices[150] = { 0 };
	struct ftr_edge edges[170];

	for (uint32_t i = 0; i < FTR_COUNT(vertices); i++)
		vertices[i].id = i;
	for (int round = 0; round < 20; round++) {
		struct ftr_graph *graph;
		uint32_t deepest = 0;

		for (size_t i = 0; i < FTR_COUNT(edges); i++) {
			edges[i] = (struct ftr_edge){ .low = ftr_random_below(&random, 150) };
			edges[i].high = ftr_random_below(&random, 150);
		}
		graph = ftr_graph_new(vertices, FTR_COUNT(vertices), edges, FTR_COUNT(edges));
		for (uint32_t source = 0; source < graph->vertex_count; source++) {
			uint32_t *hops = ftr_graph_hops(graph, NULL, &source, 1);

			for (uint32_t i = 0; i < graph->vertex_count; i++)
				if (hops[i] != FTR_NONE && hops[i] > deepest)
					deepest = hops[i];
			free(hops);
		}
		assert_int_equal(ftr_graph_diameter(graph), deepest);
		ftr_graph_free(graph);
	}
}

static bool removal_splits(const struct ftr_graph *graph, uint32_t vertex, uint32_t edge)
{
	struct ftr_graph *rest = graph_without(graph, vertex, edge);
	bool splits = part_count(rest) > part_count(graph);

	ftr_graph_free(rest);
	return splits;
}

TEST(cuts_are_what_splits_the_graph_when_removed)
{
	struct ftr_random random = { 4 };

	for (int round = 0; round < 400; round++) {
		struct ftr_graph *graph = random_graph(&random);
		bool *vertices = FTR_NEW(bool, graph->vertex_count);
		bool *edges = FTR_NEW(bool, graph->edge_count);

		ftr_graph_cuts(graph, NULL, vertices, edges);
		for (uint32_t i = 0; i < graph->vertex_count; i++)
			assert_int_equal(vertices[i], removal_splits(graph, i, FTR_NONE));
		for (uint32_t i = 0; i < graph->edge_count; i++)
			assert_int_equal(edges[i], removal_splits(graph, FTR_NONE, i));
		free(vertices);
		free(edges);
		ftr_graph_free(graph);
	}
}

TEST(distances_in_a_tree_are_its_hops)
{
	struct ftr_random random = { 5 };
	struct ftr_graph *torus = ftr_generate_torus(9, 11);
	struct ftr_graph *graph = ftr_generate_shuffled(torus, &random);
	struct ftr_graph *tree = topology_of("depth-first", graph);
	struct ftr_blocks blocks = ftr_blocks_find(tree, NULL);

	for (uint32_t from = 0; from < tree->vertex_count; from++) {
		uint32_t *hops = ftr_graph_hops(tree, NULL, &from, 1);

		for (uint32_t to = 0; to < tree->vertex_count; to++)
			assert_int_equal(ftr_blocks_distance(&blocks, from, to), hops[to]);
		free(hops);
	}
	ftr_blocks_clear(&blocks);
	ftr_graph_free(tree);
	ftr_graph_free(graph);
	ftr_graph_free(torus);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_order_of_edges_does_not_matter),
		cmocka_unit_test(loops_go_and_parallel_edges_keep_the_least_cost),
		cmocka_unit_test(the_digest_follows_edges_but_not_costs),
		cmocka_unit_test(parts_and_hops_stop_where_edges_do),
		cmocka_unit_test(the_diameter_is_the_deepest_search),
		cmocka_unit_test(cuts_are_what_splits_the_graph_when_removed),
		cmocka_unit_test(distances_in_a_tree_are_its_hops),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
