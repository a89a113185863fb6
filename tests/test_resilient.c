// SPDX-License-Identifier: GPL-2.0-or-later
/* What `resilient` promises. */
#include "algo/algo.h"
#include "graph/blocks.h"
#include "graph/measure.h"
#include "support/compare.h"
#include "support/graphs.h"
#include "support/test.h"

static uint32_t cut_count(const struct ftr_graph *graph)
{
	uint32_t size = graph->vertex_count + graph->edge_count;
	bool *cuts = FTR_NEW(bool, size);
	uint32_t count = 0;

	ftr_graph_cuts(graph, NULL, cuts, cuts + graph->vertex_count);
	for (uint32_t i = 0; i < size; i++)
		count += cuts[i];
	free(cuts);
	return count;
}

/* The network's cuts are cuts of any FT, so equal counts mean equal sets. */
TEST(there_is_no_cut_that_the_network_lacks)
{
	struct ftr_random random = { 8 };

	for (int round = 0; round < 5000; round++) {
		struct ftr_graph *graph = random_graph(&random);
		struct ftr_graph *topology = topology_of("resilient", graph);

		assert_int_equal(cut_count(topology), cut_count(graph));
		ftr_graph_free(topology);
		ftr_graph_free(graph);
	}
}

static void check_leaf_spine(uint32_t spines, uint32_t leaves, struct ftr_random *random)
{
	struct ftr_graph *fabric = ftr_generate_leaf_spine(spines, leaves);
	struct ftr_graph *graph = ftr_generate_shuffled(fabric, random);
	struct ftr_graph *topology = topology_of("resilient", graph);

	assert_int_equal(topology->edge_count, 2 * leaves);
	assert_int_equal(ftr_graph_max_degree(topology), (2 * leaves + spines - 1) / spines);
	assert_int_equal(cut_count(topology), 0);
	if (2 * leaves >= spines * (spines - 2))
		assert_in_range(ftr_graph_diameter(topology), 2, 4);
	ftr_graph_free(topology);
	ftr_graph_free(graph);
	ftr_graph_free(fabric);
}

TEST(a_complete_leaf_spine_gets_the_best_possible)
{
	struct ftr_random random = { 9 };

	for (uint32_t spines = 2; spines <= 17; spines++)
		for (uint32_t leaves = spines; leaves <= 160; leaves++)
			check_leaf_spine(spines, leaves, &random);
	for (uint32_t spines = 2; spines <= 7; spines++)
		for (uint32_t round = 0; round < 500; round++)
			check_leaf_spine(spines, spines + round % 20, &random);
	check_leaf_spine(64, 2048, &random);
}

TEST(a_fabric_with_cables_missing_does_nearly_as_well)
{
	struct ftr_graph *fabric = ftr_generate_leaf_spine(16, 128);
	bool *kept = FTR_NEW(bool, fabric->edge_count);
	struct ftr_random random = { 10 };

	for (uint32_t percent = 1; percent <= 10; percent++) {
		struct ftr_graph *topology;
		struct ftr_graph *graph;

		for (uint32_t i = 0; i < fabric->edge_count; i++)
			kept[i] = ftr_random_below(&random, 100) >= percent;
		graph = ftr_graph_subgraph(fabric, NULL, kept);
		topology = topology_of("resilient", graph);
		assert_in_range(topology->edge_count, 256, 260);
		assert_in_range(ftr_graph_max_degree(topology), 16, 18);
		assert_in_range(ftr_graph_diameter(topology), 4, 6);
		ftr_graph_free(topology);
		ftr_graph_free(graph);
	}
	free(kept);
	ftr_graph_free(fabric);
}

TEST(it_compares_well_with_min_degree)
{
	struct ratios ratios = compare_family(FAMILY_COUNT);

	assert_true(ratios.links <= 1.1);
	assert_true(ratios.degree <= 1.1);
	assert_true(ratios.diameter <= 0.9);
}

TEST(a_failed_link_of_a_fabric_moves_about_one_link)
{
	struct ftr_graph *graphs[] = {
		ftr_generate_leaf_spine(3, 9),	ftr_generate_leaf_spine(8, 8),
		ftr_generate_leaf_spine(8, 24), ftr_generate_leaf_spine(16, 128),
		ftr_generate_fat_tree(8),
	};

	for (size_t i = 0; i < FTR_COUNT(graphs); i++) {
		assert_true(churn_by_link("resilient", graphs[i]) <= 2.5);
		ftr_graph_free(graphs[i]);
	}
}

/* Bounds every `step`th vertex from `first` up to `end`. Frees the graph. */
static void check_bound(struct ftr_graph *graph, uint32_t first, uint32_t end, uint32_t step,
			uint16_t bound)
{
	struct ftr_graph *topology;

	for (uint32_t i = first; i < end; i += step)
		graph->vertices[i].max_degree = bound;
	topology = topology_of("resilient", graph);
	assert_int_equal(ftr_algorithm_overloaded(topology), FTR_NONE);
	assert_int_equal(cut_count(topology), 0);
	ftr_graph_free(topology);
	ftr_graph_free(graph);
}

TEST(max_degree_is_honoured)
{
	check_bound(ftr_generate_leaf_spine(8, 24), 0, 3, 1, 2);
	check_bound(ftr_generate_leaf_spine(8, 24), 0, 8, 1, 6);
	check_bound(ftr_generate_leaf_spine(8, 24), 8, 32, 1, 2);
	check_bound(ftr_generate_mesh(30), 0, 30, 1, 2);
	check_bound(ftr_generate_mesh(30), 0, 30, 1, 3);
	check_bound(ftr_generate_fat_tree(8), 0, 16, 1, 2);
	check_bound(ftr_generate_fat_tree(12), 0, 180, 1, 3);
	check_bound(ftr_generate_torus(8, 8), 0, 64, 1, 3);
	check_bound(ftr_generate_torus(8, 8), 0, 64, 5, 2);
}

static uint32_t transit_parts(const struct ftr_graph *graph)
{
	bool *transit = FTR_NEW(bool, graph->vertex_count);
	struct ftr_graph *inner;
	uint32_t count;

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		transit[i] = !graph->vertices[i].non_transit;
	inner = ftr_graph_subgraph(graph, transit, NULL);
	count = part_count(inner);
	ftr_graph_free(inner);
	free(transit);
	return count;
}

TEST(transit_routers_never_needlessly_depend_on_a_non_transit_one)
{
	struct ftr_random random = { 11 };

	for (int round = 0; round < 3000; round++) {
		struct ftr_graph *graph = random_graph(&random);
		struct ftr_graph *topology = topology_of("resilient", graph);

		assert_int_equal(transit_parts(topology), transit_parts(graph));
		ftr_graph_free(topology);
		ftr_graph_free(graph);
	}
}

TEST(an_overloaded_spine_gets_just_two_links)
{
	struct ftr_graph *graph = ftr_generate_leaf_spine(8, 24);
	struct ftr_graph *topology;

	graph->vertices[3].non_transit = true;
	topology = topology_of("resilient", graph);
	assert_int_equal(ftr_graph_degree(topology, 3), 2);
	assert_int_equal(topology->edge_count, 50);
	ftr_graph_free(topology);
	ftr_graph_free(graph);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(there_is_no_cut_that_the_network_lacks),
		cmocka_unit_test(a_complete_leaf_spine_gets_the_best_possible),
		cmocka_unit_test(a_fabric_with_cables_missing_does_nearly_as_well),
		cmocka_unit_test(it_compares_well_with_min_degree),
		cmocka_unit_test(a_failed_link_of_a_fabric_moves_about_one_link),
		cmocka_unit_test(max_degree_is_honoured),
		cmocka_unit_test(transit_routers_never_needlessly_depend_on_a_non_transit_one),
		cmocka_unit_test(an_overloaded_spine_gets_just_two_links),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
