// SPDX-License-Identifier: GPL-2.0-or-later
/* The table of algorithms, and running one on any graph. */
#include "algo/algo.h"

#include <string.h>

#include "algo/degree.h"
#include "algo/resilient/resilient.h"
#include "algo/trees.h"
#include "base/mem.h"
#include "graph/measure.h"
#include "wire/codes.h"

#define TREE(name, summary, variant)                                                               \
	{                                                                                          \
		name, FTR_ALGORITHM_TREES + (variant), summary, ftr_tree, variant, false, NULL,    \
			false                                                                      \
	}
#define TREES(name, summary, tree)                                                                 \
	TREE(name, summary, tree),                                                                 \
		TREE(name "-leaves", summary " with leaves linked", (tree) | FTR_TREE_LEAVES),     \
		TREE(name "-prefer", summary " over reducing routers", (tree) | FTR_TREE_PREFER),  \
		TREE(name "-prefer-leaves", summary " with both",                                  \
		     (tree) | FTR_TREE_PREFER | FTR_TREE_LEAVES)

/* The first is the default. */
static const struct ftr_algorithm algorithms[] = {
	{ "resilient", FTR_ALGORITHM_RESILIENT, "No needless single point of failure; steady",
	  ftr_resilient, 0, true, ftr_resilient_repair, false },
	{ "min-degree", FTR_ALGORITHM_MIN_DEGREE, "Breadth first, with the least degree",
	  ftr_degree, FTR_MIN_DEGREE, false, NULL, false },
	{ "leaf-constraint", FTR_ALGORITHM_LEAF_CONSTRAINT, "min-degree, within each max-degree",
	  ftr_degree, FTR_LEAF_CONSTRAINT, true, NULL, false },
	{ "min-degree-transit", FTR_ALGORITHM_MIN_DEGREE_TRANSIT,
	  "min-degree, avoiding non-transit routers", ftr_degree, FTR_MIN_DEGREE_TRANSIT, false,
	  NULL, false },
	TREES("breadth-first", "Breadth-first tree", FTR_BREADTH_FIRST),
	TREES("depth-first", "Depth-first tree", FTR_DEPTH_FIRST),
	TREES("shortest-path", "Shortest-path tree", FTR_SHORTEST_PATH),
	{ "forest", FTR_ALGORITHM_FOREST, "A tree for each originator: one copy", ftr_resilient, 0,
	  true, ftr_resilient_repair, true },
};

const struct ftr_algorithm *ftr_algorithm_at(size_t index)
{
	return index < FTR_COUNT(algorithms) ? &algorithms[index] : NULL;
}

const struct ftr_algorithm *ftr_algorithm_numbered(unsigned int number)
{
	for (size_t i = 0; i < FTR_COUNT(algorithms); i++)
		if (algorithms[i].number == number)
			return &algorithms[i];
	return NULL;
}

const struct ftr_algorithm *ftr_algorithm_named(const char *name)
{
	for (size_t i = 0; i < FTR_COUNT(algorithms); i++)
		if (strcmp(algorithms[i].name, name) == 0)
			return &algorithms[i];
	return NULL;
}

const struct ftr_algorithm *ftr_algorithm_default(void)
{
	return &algorithms[0];
}

/* Scratch space for taking one connected part out of a graph. */
struct part {
	/* The next vertex of the same part, or FTR_NONE. */
	uint32_t *next;
	uint32_t *index;
	struct ftr_vertex *vertices;
	struct ftr_edge *edges;
	/* Each of those edges in the whole graph. */
	uint32_t *origin;
};

static void run_part(const struct ftr_algorithm *algorithm, const struct ftr_graph *graph,
		     struct part *part, uint32_t first, bool *chosen)
{
	uint32_t vertex_count = 0;
	uint32_t edge_count = 0;
	struct ftr_graph *alone;
	bool *picked;

	for (uint32_t at = first; at != FTR_NONE; at = part->next[at]) {
		part->index[at] = vertex_count;
		part->vertices[vertex_count++] = graph->vertices[at];
	}
	/* These come out in canonical order, so their indices last. */
	for (uint32_t at = first; at != FTR_NONE; at = part->next[at]) {
		FTR_EACH_ARC (graph, at, arc) {
			if (arc->to < at)
				continue;
			part->origin[edge_count] = arc->edge;
			part->edges[edge_count++] = (struct ftr_edge){
				part->index[at], part->index[arc->to], graph->edges[arc->edge].cost
			};
		}
	}
	if (!edge_count)
		return;

	alone = ftr_graph_new(part->vertices, vertex_count, part->edges, edge_count);
	picked = FTR_NEW(bool, edge_count);
	algorithm->compute(alone, algorithm->variant, picked);
	for (uint32_t i = 0; i < edge_count; i++)
		chosen[part->origin[i]] = picked[i];
	free(picked);
	ftr_graph_free(alone);
}

static void run_parts(const struct ftr_algorithm *algorithm, const struct ftr_graph *graph,
		      const uint32_t *parts, uint32_t part_count, bool *chosen)
{
	uint32_t *first = FTR_NEW(uint32_t, part_count);
	struct part part = {
		.next = FTR_NEW(uint32_t, graph->vertex_count),
		.index = FTR_NEW(uint32_t, graph->vertex_count),
		.vertices = FTR_NEW(struct ftr_vertex, graph->vertex_count),
		.edges = FTR_NEW(struct ftr_edge, graph->edge_count),
		.origin = FTR_NEW(uint32_t, graph->edge_count),
	};

	memset(first, 0xff, part_count * sizeof(*first));
	for (uint32_t vertex = graph->vertex_count; vertex--;) {
		part.next[vertex] = first[parts[vertex]];
		first[parts[vertex]] = vertex;
	}
	for (uint32_t i = 0; i < part_count; i++)
		run_part(algorithm, graph, &part, first[i], chosen);
	free(first);
	free(part.next);
	free(part.index);
	free(part.vertices);
	free(part.edges);
	free(part.origin);
}

bool *ftr_algorithm_run(const struct ftr_algorithm *algorithm, const struct ftr_graph *graph)
{
	bool *chosen = FTR_NEW(bool, graph->edge_count);
	uint32_t part_count;
	uint32_t *parts = ftr_graph_parts(graph, NULL, &part_count);

	if (part_count > 1)
		run_parts(algorithm, graph, parts, part_count, chosen);
	else if (graph->edge_count)
		algorithm->compute(graph, algorithm->variant, chosen);
	free(parts);

	/* Pseudonodes have the highest IDs. */
	for (uint32_t lan = graph->vertex_count; lan-- && ftr_id_is_lan(graph->vertices[lan].id);)
		FTR_EACH_ARC (graph, lan, arc)
			chosen[arc->edge] = true;
	return chosen;
}

uint32_t ftr_algorithm_overloaded(const struct ftr_graph *topology)
{
	for (uint32_t vertex = 0; vertex < topology->vertex_count; vertex++)
		if (ftr_vertex_excess(&topology->vertices[vertex],
				      ftr_graph_degree(topology, vertex)))
			return vertex;
	return FTR_NONE;
}
