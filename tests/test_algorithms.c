// SPDX-License-Identifier: GPL-2.0-or-later
/* What holds for every algorithm in the table. */
#include <inttypes.h>

#include "algo/algo.h"
#include "support/graphs.h"
#include "support/test.h"

/* The same network, learnt in another order and with some links twice. */
static struct ftr_graph *relearnt(const struct ftr_graph *graph, struct ftr_random *random)
{
	struct ftr_edge *edges = FTR_NEW(struct ftr_edge, 2 * (size_t)graph->edge_count);
	struct ftr_graph *again;
	uint32_t count = 0;

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		struct ftr_edge edge = graph->edges[i];

		for (uint32_t copies = 1 + ftr_random_below(random, 2); copies--; count++) {
			uint32_t place = ftr_random_below(random, count + 1);

			edges[count] = edges[place];
			edges[place] = place % 2
					       ? edge
					       : (struct ftr_edge){ edge.high, edge.low, edge.cost };
		}
	}
	again = ftr_graph_new(graph->vertices, graph->vertex_count, edges, count);
	free(edges);
	return again;
}

static void check_properties(const char *name, const struct ftr_graph *graph,
			     const struct ftr_graph *again, uint64_t seed)
{
	struct ftr_graph *topology = topology_of(name, graph);
	struct ftr_graph *other = topology_of(name, again);
	uint32_t last = graph->vertex_count - 1;

	if (part_count(topology) != part_count(graph))
		fail_msg("%s does not span, seed %" PRIu64, name, seed);
	if (!ftr_graph_equal(topology, other))
		fail_msg("%s depends on the order, seed %" PRIu64, name, seed);
	for (uint32_t i = 0; i < topology->edge_count; i++)
		assert_int_not_equal(ftr_graph_edge(graph, topology->edges[i].low,
						    topology->edges[i].high),
				     FTR_NONE);
	if (ftr_id_is_lan(graph->vertices[last].id))
		assert_int_equal(ftr_graph_degree(topology, last), ftr_graph_degree(graph, last));
	ftr_graph_free(topology);
	ftr_graph_free(other);
}

TEST(every_ft_is_a_spanning_subgraph_and_the_same_in_any_order)
{
	for (uint64_t seed = 0; seed < 1000; seed++) {
		struct ftr_random random = { seed };
		struct ftr_graph *graph = random_graph(&random);
		struct ftr_graph *again = relearnt(graph, &random);

		for (size_t i = 0; ftr_algorithm_at(i); i++)
			check_properties(ftr_algorithm_at(i)->name, graph, again, seed);
		ftr_graph_free(again);
		ftr_graph_free(graph);
	}
}

TEST(a_very_deep_graph_overflows_nothing)
{
	struct ftr_graph *ring = ftr_generate_torus(1, 100000);

	for (size_t i = 0; ftr_algorithm_at(i); i++) {
		struct ftr_graph *topology = topology_of(ftr_algorithm_at(i)->name, ring);

		assert_int_equal(part_count(topology), 1);
		ftr_graph_free(topology);
	}
	ftr_graph_free(ring);
}

/* Routers of different releases must compute the same FT: never change a row. */
static const struct {
	uint8_t number;
	const char *name;
	uint64_t digest;
} golden[] = {
	{ 200, "resilient", 0xde96722c12d6fbd2 },
	{ 1, "min-degree", 0x36660f9ba6babfb6 },
	{ 2, "leaf-constraint", 0x686d00d546d368d9 },
	{ 203, "min-degree-transit", 0xb7043e340bb25ebe },
	{ 210, "breadth-first", 0xe6d1cadeb27b1b9b },
	{ 218, "breadth-first-leaves", 0xb6a1c69d47f90d1b },
	{ 214, "breadth-first-prefer", 0x22774821a1172356 },
	{ 222, "breadth-first-prefer-leaves", 0x3c9fcaa314e54406 },
	{ 211, "depth-first", 0x2ea292200cdfdbfb },
	{ 219, "depth-first-leaves", 0x4b2386ae1c83ffed },
	{ 215, "depth-first-prefer", 0xd66f090903347b4f },
	{ 223, "depth-first-prefer-leaves", 0x69ef512744cdce73 },
	{ 212, "shortest-path", 0x408059e6535e23b9 },
	{ 220, "shortest-path-leaves", 0x74287da33086307d },
	{ 216, "shortest-path-prefer", 0xbda3bb9a6c46e607 },
	{ 224, "shortest-path-prefer-leaves", 0xe90411b19dd57b32 },
	/* The FT that stands in for its trees, which test_forest.c has. */
	{ 204, "forest", 0xde96722c12d6fbd2 },
};

static uint64_t digest_outputs(const char *name)
{
	struct ftr_random random = { 7 };
	struct ftr_graph *graphs[305] = {
		ftr_generate_leaf_spine(8, 24), ftr_generate_leaf_spine(16, 128),
		ftr_generate_fat_tree(8),	ftr_generate_mesh(32),
		ftr_generate_torus(8, 9),
	};
	uint64_t digest = 0;

	for (size_t i = 0; i < FTR_COUNT(graphs); i++) {
		struct ftr_graph *graph = graphs[i] ? graphs[i] : random_graph(&random);
		struct ftr_graph *topology = topology_of(name, graph);

		digest = ftr_digest(digest, ftr_graph_digest(topology));
		ftr_graph_free(topology);
		ftr_graph_free(graph);
	}
	return digest;
}

TEST(no_algorithm_number_changes_its_name_or_output)
{
	assert_null(ftr_algorithm_at(FTR_COUNT(golden)));
	for (size_t i = 0; i < FTR_COUNT(golden); i++) {
		assert_string_equal(ftr_algorithm_numbered(golden[i].number)->name, golden[i].name);
		assert_int_equal(digest_outputs(golden[i].name), golden[i].digest);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_ft_is_a_spanning_subgraph_and_the_same_in_any_order),
		cmocka_unit_test(a_very_deep_graph_overflows_nothing),
		cmocka_unit_test(no_algorithm_number_changes_its_name_or_output),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
