// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/graphs.h"

#include <inttypes.h>
#include <stdio.h>

#include "algo/algo.h"
#include "graph/measure.h"
#include "support/test.h"

struct ftr_graph *graph_of(const char *text)
{
	struct ftr_edge *edges = FTR_NEW(struct ftr_edge, strlen(text));
	struct ftr_vertex *vertices;
	struct ftr_graph *graph;
	uint32_t edge_count = 0;
	uint32_t count = 0;

	for (char *rest = (char *)text; *rest;) {
		struct ftr_edge *edge = &edges[edge_count++];

		edge->low = (uint32_t)strtoul(rest, &rest, 10);
		edge->high = (uint32_t)strtoul(rest + 1, &rest, 10);
		edge->cost = *rest == ':' ? (uint32_t)strtoul(rest + 1, &rest, 10) : 1;
		while (count <= edge->low || count <= edge->high)
			count++;
	}
	vertices = FTR_NEW(struct ftr_vertex, count);
	for (uint32_t i = 0; i < count; i++)
		vertices[i].id = i;
	graph = ftr_graph_new(vertices, count, edges, edge_count);
	free(vertices);
	free(edges);
	return graph;
}

const char *text_of(const struct ftr_graph *graph)
{
	static char text[4096];
	size_t length = 0;

	text[0] = '\0';
	for (uint32_t i = 0; i < graph->edge_count && length < sizeof(text); i++)
		length += (size_t)snprintf(text + length, sizeof(text) - length,
					   "%s%" PRIu64 "-%" PRIu64, length ? " " : "",
					   graph->vertices[graph->edges[i].low].id,
					   graph->vertices[graph->edges[i].high].id);
	return text;
}

struct ftr_graph *topology_of(const char *algorithm, const struct ftr_graph *graph)
{
	bool *chosen = ftr_algorithm_run(ftr_algorithm_named(algorithm), graph);
	struct ftr_graph *topology = ftr_graph_subgraph(graph, NULL, chosen);

	free(chosen);
	return topology;
}

void expect_topology(const char *algorithm, struct ftr_graph *graph, const char *expected)
{
	struct ftr_graph *topology = topology_of(algorithm, graph);

	assert_string_equal(text_of(topology), expected);
	ftr_graph_free(topology);
	ftr_graph_free(graph);
}

static struct ftr_graph *random_shape(struct ftr_random *random)
{
	uint32_t small = 2 + ftr_random_below(random, 5);
	uint32_t large = 3 + ftr_random_below(random, 30);

	switch (ftr_random_below(random, 7)) {
	case 0:
		return ftr_generate_mesh(large / 2);
	case 1:
		return ftr_generate_fat_tree(4);
	case 2:
		return ftr_generate_torus(small, 2 + large / 8);
	case 3:
		return ftr_generate_regular(large, small, random);
	case 4:
		return ftr_generate_scale_free(large, small - 1, random);
	case 5:
		return ftr_generate_small_world(large, small, random);
	default:
		return ftr_generate_leaf_spine(small, large);
	}
}

static void decorate(struct ftr_graph *graph, struct ftr_random *random)
{
	uint32_t features = ftr_random_below(random, 32);

	for (uint32_t i = 0; i < graph->edge_count && features & 1; i++)
		graph->edges[i].cost = ftr_random_below(random, 4);
	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		struct ftr_vertex *vertex = &graph->vertices[i];

		vertex->legacy = features & 2 && !ftr_random_below(random, 3);
		vertex->non_transit = features & 4 && !ftr_random_below(random, 4);
		if (features & 8 && ftr_random_below(random, 2))
			vertex->max_degree = (uint16_t)ftr_random_below(random, 5);
	}
	if (features & 16)
		graph->vertices[graph->vertex_count - 1] = (struct ftr_vertex){ .id = FTR_ID_LAN |
										      1 };
}

struct ftr_graph *random_graph(struct ftr_random *random)
{
	struct ftr_graph *shape = random_shape(random);
	struct ftr_graph *shuffled = ftr_generate_shuffled(shape, random);
	bool *kept = FTR_NEW(bool, shuffled->edge_count);
	uint32_t root = ftr_random_below(random, 9);
	struct ftr_graph *graph;

	for (uint32_t i = 0; i < shuffled->edge_count; i++)
		kept[i] = ftr_random_below(random, 100) >= root * root;
	graph = ftr_graph_subgraph(shuffled, NULL, kept);
	decorate(graph, random);
	free(kept);
	ftr_graph_free(shuffled);
	ftr_graph_free(shape);
	return graph;
}

struct ftr_graph *graph_without(const struct ftr_graph *graph, uint32_t vertex, uint32_t edge)
{
	bool *vertices = FTR_NEW(bool, graph->vertex_count);
	bool *edges = FTR_NEW(bool, graph->edge_count);
	struct ftr_graph *rest;

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		vertices[i] = i != vertex;
	for (uint32_t i = 0; i < graph->edge_count; i++)
		edges[i] = i != edge;
	rest = ftr_graph_subgraph(graph, vertices, edges);
	free(vertices);
	free(edges);
	return rest;
}

uint32_t part_count(const struct ftr_graph *graph)
{
	return ftr_graph_part_count(graph, NULL);
}
