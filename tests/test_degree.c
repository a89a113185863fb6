// SPDX-License-Identifier: GPL-2.0-or-later
/* The algorithms that bound the degree: examples worked from the drafts, and their plain text. */
#include "algo/algo.h"
#include "graph/measure.h"
#include "support/graphs.h"
#include "support/test.h"

#define MESH "0-1 0-2 0-3 0-4 1-2 1-3 1-4 2-3 2-4 3-4"
#define MOST 64

TEST(the_appendix_example_comes_out)
{
	expect_topology("min-degree", graph_of(MESH), "0-1 0-2 0-3 1-4 2-3 2-4");
}

TEST(a_router_with_one_neighbor_is_excused)
{
	expect_topology("min-degree", graph_of("0-1 0-2 1-2 2-3"), "0-1 0-2 1-2 2-3");
}

TEST(the_bound_rises_until_all_are_reached)
{
	expect_topology("min-degree", graph_of("0-1 0-2 0-3 0-4 0-5"), "0-1 0-2 0-3 0-4 0-5");
}

TEST(each_connected_part_is_computed_alone)
{
	expect_topology("min-degree", graph_of("0-2 0-4 2-4 1-3"), "0-2 0-4 1-3 2-4");
}

/* 0 takes 1 and 2; 1 takes 3; 2 takes 4; step 4 joins the two leaves. */
TEST(a_constraint_of_two_makes_a_ring)
{
	struct ftr_graph *graph = graph_of(MESH);

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		graph->vertices[i].max_degree = 2;
	expect_topology("leaf-constraint", graph, "0-1 0-2 1-3 2-4 3-4");
}

/* 3 and 4 can be reached only through 1 or 2, so each of those gives way by one. */
TEST(constraints_that_cannot_be_met_give_way_evenly)
{
	struct ftr_graph *graph = graph_of("0-1 0-2 1-3 1-4 2-3 2-4 3-4");

	graph->vertices[1].max_degree = 1;
	graph->vertices[2].max_degree = 1;
	graph->vertices[3].max_degree = 1;
	expect_topology("leaf-constraint", graph, "0-1 0-2 1-3 2-4 3-4");
}

/* The root is 1, and takes 0, 2 and 3; 0 takes 4. Step 4 passes over 0. */
TEST(the_bgp_algorithm_avoids_a_non_transit_router_as_root_and_in_step_4)
{
	struct ftr_graph *graph = graph_of(MESH);

	graph->vertices[0].non_transit = true;
	expect_topology("min-degree-transit", graph, "0-1 0-4 1-2 1-3 2-3 2-4");
}

/* The drafts' steps with no shortcut, on a connected graph. */
struct plain {
	const struct ftr_graph *graph;
	bool constrained;
	bool transit;
	uint32_t max_degree;
	bool *chosen;
	uint32_t degree[MOST];
	bool on_topology[MOST];
	uint32_t hops[MOST][MOST];
	uint32_t hop_count[MOST];
	uint32_t queue[MOST];
	uint32_t queued;
};

static bool plain_room(const struct plain *run, uint32_t node)
{
	uint32_t bound = run->constrained ? run->graph->vertices[node].max_degree : 0;

	return run->degree[node] < run->max_degree && (!bound || run->degree[node] < bound);
}

static void plain_link(struct plain *run, uint32_t one, uint32_t other)
{
	run->chosen[ftr_graph_edge(run->graph, one, other)] = true;
	run->degree[one]++;
	run->degree[other]++;
}

static uint32_t plain_step_1(struct plain *run)
{
	for (uint32_t i = 0; i < run->queued; i++) {
		uint32_t node = run->queue[i];

		for (uint32_t k = 0; k < run->hop_count[node] && !run->on_topology[node]; k++) {
			if (plain_room(run, run->hops[node][k])) {
				plain_link(run, node, run->hops[node][k]);
				return node;
			}
		}
	}
	return FTR_NONE;
}

static bool plain_step_4(struct plain *run, uint32_t leaf)
{
	uint32_t least = UINT32_MAX;
	uint32_t best = FTR_NONE;

	FTR_EACH_ARC (run->graph, leaf, arc) {
		uint32_t key = run->degree[arc->to] +
			       MOST * (run->transit && run->graph->vertices[arc->to].non_transit);

		if (!run->chosen[arc->edge] && key < least &&
		    (run->transit || plain_room(run, arc->to))) {
			least = key;
			best = arc->to;
		}
	}
	if (best != FTR_NONE)
		plain_link(run, leaf, best);
	return best != FTR_NONE;
}

static bool plain_attempt(struct plain run)
{
	uint32_t count = run.graph->vertex_count;
	uint32_t node = 0;
	uint32_t size = 0;

	memset(run.chosen, 0, run.graph->edge_count);
	while (run.transit && node < count && run.graph->vertices[node].non_transit)
		node++;
	for (node = node < count ? node : 0; node != FTR_NONE; node = plain_step_1(&run), size++) {
		run.on_topology[node] = true;
		FTR_EACH_ARC (run.graph, node, arc) {
			if (!run.hop_count[arc->to])
				run.queue[run.queued++] = arc->to;
			run.hops[arc->to][run.hop_count[arc->to]++] = node;
		}
	}
	for (node = 0; node < count && size == count; node++)
		if (run.degree[node] == 1 && ftr_graph_degree(run.graph, node) > 1 &&
		    !plain_step_4(&run, node))
			return false;
	return size == count;
}

/* False if no MaxD meets the constraints, where the drafts say nothing. */
static bool agrees_with_plain(const char *name, const struct ftr_graph *graph)
{
	const struct ftr_algorithm *algorithm = ftr_algorithm_named(name);
	bool *chosen = FTR_NEW(bool, graph->edge_count);
	struct plain run = {
		.graph = graph,
		.constrained = strcmp(name, "leaf-constraint") == 0,
		.transit = strcmp(name, "min-degree-transit") == 0,
		.max_degree = 3,
		.chosen = FTR_NEW(bool, graph->edge_count),
	};

	while (run.max_degree < MOST && !plain_attempt(run))
		run.max_degree++;
	algorithm->compute(graph, algorithm->variant, chosen);
	if (run.max_degree < MOST)
		assert_memory_equal(chosen, run.chosen, graph->edge_count);
	free(chosen);
	free(run.chosen);
	return run.max_degree < MOST;
}

TEST(the_shortcuts_change_no_output)
{
	struct ftr_random random = { 6 };
	int constrained = 0;

	for (int round = 0; round < 2000; round++) {
		struct ftr_graph *graph = random_graph(&random);

		if (graph->edge_count && part_count(graph) == 1) {
			assert_true(agrees_with_plain("min-degree", graph));
			assert_true(agrees_with_plain("min-degree-transit", graph));
			constrained += agrees_with_plain("leaf-constraint", graph);
		}
		ftr_graph_free(graph);
	}
	assert_true(constrained > 500);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_appendix_example_comes_out),
		cmocka_unit_test(a_router_with_one_neighbor_is_excused),
		cmocka_unit_test(the_bound_rises_until_all_are_reached),
		cmocka_unit_test(each_connected_part_is_computed_alone),
		cmocka_unit_test(a_constraint_of_two_makes_a_ring),
		cmocka_unit_test(constraints_that_cannot_be_met_give_way_evenly),
		cmocka_unit_test(the_bgp_algorithm_avoids_a_non_transit_router_as_root_and_in_step_4),
		cmocka_unit_test(the_shortcuts_change_no_output),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
