// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An undirected simple graph in canonical form: vertices ascend by ID, edges by
 * their two ends, and each vertex's arcs by the far end. The same network thus
 * gives the same graph in whatever order it was learnt, and an algorithm that
 * compares indices compares IDs.
 */
#ifndef FTR_GRAPH_H
#define FTR_GRAPH_H

#include "base/types.h"

/* The algorithms pack counts and indices on this assumption. */
#define FTR_MAX_VERTICES (1U << 20)

/* No vertex, no edge, or no path. */
#define FTR_NONE UINT32_MAX

struct ftr_vertex {
	ftr_id id;
	/* The degree draft's ConMaxD; 0 for no bound. */
	uint16_t max_degree;
	bool non_transit;
	/* The router does not support flooding reduction. */
	bool legacy;
};

/* By how many links a vertex of this degree passes its bound. */
static inline uint32_t ftr_vertex_excess(const struct ftr_vertex *vertex, uint32_t degree)
{
	return vertex->max_degree && degree > vertex->max_degree ? degree - vertex->max_degree : 0;
}

/* Vertex indices; `low` < `high` within a graph. */
struct ftr_edge {
	uint32_t low;
	uint32_t high;
	uint32_t cost;
};

/* Zeroed, it is empty. The caller frees `items`. */
struct ftr_edge_list {
	struct ftr_edge *items;
	size_t count;
	size_t capacity;
};

/* At a cost of 0. */
void ftr_edge_list_add(struct ftr_edge_list *list, uint32_t one, uint32_t other);

struct ftr_id_pair {
	ftr_id one;
	ftr_id other;
};

/* Likewise. A pair of one ID makes no edge, but a vertex. */
struct ftr_pair_list {
	struct ftr_id_pair *items;
	size_t count;
	size_t capacity;
};

void ftr_pair_list_add(struct ftr_pair_list *list, ftr_id one, ftr_id other);

struct ftr_arc {
	uint32_t to;
	uint32_t edge;
};

struct ftr_graph {
	uint32_t vertex_count;
	uint32_t edge_count;
	struct ftr_vertex *vertices;
	struct ftr_edge *edges;
	/* Vertex v has arcs[first_arc[v]] up to arcs[first_arc[v + 1]]. */
	uint32_t *first_arc;
	struct ftr_arc *arcs;
};

#define FTR_EACH_ARC(graph, vertex, arc)                                                           \
	for (const struct ftr_arc *arc = /* NOLINT: a declaration */                               \
	     &(graph)->arcs[(graph)->first_arc[vertex]];                                           \
	     (arc) < &(graph)->arcs[(graph)->first_arc[(vertex) + 1]]; (arc)++)

/*
 * `vertices` must ascend strictly by ID. `edges` may come in any order and
 * direction; self-loops are dropped, and parallel edges become one with the
 * least cost. Copies both. Linear time.
 */
struct ftr_graph *ftr_graph_new(const struct ftr_vertex *vertices, uint32_t vertex_count,
				const struct ftr_edge *edges, uint32_t edge_count);
/* The graph of these edges and their ends alone, at a cost of 0. */
struct ftr_graph *ftr_graph_of_pairs(const struct ftr_id_pair *pairs, size_t count);
void ftr_graph_free(struct ftr_graph *graph);

/*
 * The part of `graph` that the two sets keep. A set has one flag per vertex or
 * edge; wherever this library takes one, NULL stands for all.
 */
struct ftr_graph *ftr_graph_subgraph(const struct ftr_graph *graph, const bool *vertices,
				     const bool *edges);

/* An index, or FTR_NONE. Logarithmic time. */
uint32_t ftr_graph_vertex(const struct ftr_graph *graph, ftr_id id);
uint32_t ftr_graph_edge(const struct ftr_graph *graph, uint32_t from, uint32_t to);
/* The edge between two IDs, which need not be in the graph. */
uint32_t ftr_graph_edge_by_id(const struct ftr_graph *graph, ftr_id from, ftr_id to);

/* By edge of `graph`: `other` has an edge between the same IDs. For free(). */
bool *ftr_graph_common_edges(const struct ftr_graph *graph, const struct ftr_graph *other);

static inline uint32_t ftr_graph_degree(const struct ftr_graph *graph, uint32_t vertex)
{
	return graph->first_arc[vertex + 1] - graph->first_arc[vertex];
}

/* Same vertices with the same properties, same edges with the same costs. */
bool ftr_graph_equal(const struct ftr_graph *left, const struct ftr_graph *right);

/* A digest of the IDs and edges alone, equal on all routers and releases. */
uint64_t ftr_graph_digest(const struct ftr_graph *graph);

#endif
