// SPDX-License-Identifier: GPL-2.0-or-later
/* Building the canonical graph, and looking things up in it. */
#include "graph/graph.h"

#include <string.h>

#include "base/hash.h"
#include "base/mem.h"

void ftr_edge_list_add(struct ftr_edge_list *list, uint32_t one, uint32_t other)
{
	list->items = ftr_grow(list->items, &list->capacity, list->count + 1, sizeof(*list->items));
	list->items[list->count++] = (struct ftr_edge){ one, other, 0 };
}

void ftr_pair_list_add(struct ftr_pair_list *list, ftr_id one, ftr_id other)
{
	list->items = ftr_grow(list->items, &list->capacity, list->count + 1, sizeof(*list->items));
	list->items[list->count++] = (struct ftr_id_pair){ one, other };
}

/* A stable counting sort by one end. */
static void sort_edges(struct ftr_edge *out, const struct ftr_edge *in, uint32_t count,
		       uint32_t vertex_count, bool by_low)
{
	uint32_t *next = FTR_NEW(uint32_t, (size_t)vertex_count + 1);

	for (uint32_t i = 0; i < count; i++)
		next[(by_low ? in[i].low : in[i].high) + 1]++;
	for (uint32_t i = 0; i < vertex_count; i++)
		next[i + 1] += next[i];
	for (uint32_t i = 0; i < count; i++)
		out[next[by_low ? in[i].low : in[i].high]++] = in[i];
	free(next);
}

static void set_edges(struct ftr_graph *graph, const struct ftr_edge *given, uint32_t given_count)
{
	struct ftr_edge *edges = FTR_NEW(struct ftr_edge, given_count);
	struct ftr_edge *scratch = FTR_NEW(struct ftr_edge, given_count);
	uint32_t count = 0;
	uint32_t kept = 0;

	for (uint32_t i = 0; i < given_count; i++) {
		struct ftr_edge edge = given[i];

		if (edge.low > edge.high)
			edge = (struct ftr_edge){ edge.high, edge.low, edge.cost };
		if (edge.low != edge.high)
			edges[count++] = edge;
	}
	sort_edges(scratch, edges, count, graph->vertex_count, false);
	sort_edges(edges, scratch, count, graph->vertex_count, true);
	free(scratch);

	for (uint32_t i = 0; i < count; i++) {
		struct ftr_edge *last = &edges[kept ? kept - 1 : 0];

		if (!kept || last->low != edges[i].low || last->high != edges[i].high)
			edges[kept++] = edges[i];
		else if (edges[i].cost < last->cost)
			last->cost = edges[i].cost;
	}
	graph->edges = edges;
	graph->edge_count = kept;
}

/* Edges in canonical order leave every vertex's arcs in order too. */
static void set_arcs(struct ftr_graph *graph)
{
	uint32_t *first = FTR_NEW(uint32_t, (size_t)graph->vertex_count + 1);
	uint32_t *next;

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		first[graph->edges[i].low + 1]++;
		first[graph->edges[i].high + 1]++;
	}
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		first[i + 1] += first[i];

	next = ftr_copy(first, graph->vertex_count, sizeof(*first));
	graph->first_arc = first;
	graph->arcs = FTR_NEW(struct ftr_arc, 2 * (size_t)graph->edge_count);
	for (uint32_t i = 0; i < graph->edge_count; i++) {
		struct ftr_edge edge = graph->edges[i];

		graph->arcs[next[edge.low]++] = (struct ftr_arc){ edge.high, i };
		graph->arcs[next[edge.high]++] = (struct ftr_arc){ edge.low, i };
	}
	free(next);
}

struct ftr_graph *ftr_graph_new(const struct ftr_vertex *vertices, uint32_t vertex_count,
				const struct ftr_edge *edges, uint32_t edge_count)
{
	struct ftr_graph *graph = FTR_NEW(struct ftr_graph, 1);

	graph->vertex_count = vertex_count;
	graph->vertices = ftr_copy(vertices, vertex_count, sizeof(*vertices));
	set_edges(graph, edges, edge_count);
	set_arcs(graph);
	return graph;
}

static int vertex_order(const void *left, const void *right)
{
	return ftr_order(((const struct ftr_vertex *)left)->id,
			 ((const struct ftr_vertex *)right)->id);
}

struct ftr_graph *ftr_graph_of_pairs(const struct ftr_id_pair *pairs, size_t count)
{
	struct ftr_graph ends = { .vertices = FTR_NEW(struct ftr_vertex, 2 * count) };
	struct ftr_edge_list edges = { 0 };
	struct ftr_graph *graph;

	for (size_t i = 0; i < count; i++) {
		ends.vertices[2 * i].id = pairs[i].one;
		ends.vertices[2 * i + 1].id = pairs[i].other;
	}
	qsort(ends.vertices, 2 * count, sizeof(*ends.vertices), vertex_order);
	for (size_t i = 0; i < 2 * count; i++)
		if (!i || ends.vertices[i].id != ends.vertices[ends.vertex_count - 1].id)
			ends.vertices[ends.vertex_count++] = ends.vertices[i];
	for (size_t i = 0; i < count; i++)
		ftr_edge_list_add(&edges, ftr_graph_vertex(&ends, pairs[i].one),
				  ftr_graph_vertex(&ends, pairs[i].other));
	graph = ftr_graph_new(ends.vertices, ends.vertex_count, edges.items, (uint32_t)count);
	free(ends.vertices);
	free(edges.items);
	return graph;
}

void ftr_graph_free(struct ftr_graph *graph)
{
	if (!graph)
		return;
	free(graph->vertices);
	free(graph->edges);
	free(graph->first_arc);
	free(graph->arcs);
	free(graph);
}

struct ftr_graph *ftr_graph_subgraph(const struct ftr_graph *graph, const bool *vertices,
				     const bool *edges)
{
	struct ftr_graph *part = FTR_NEW(struct ftr_graph, 1);
	uint32_t *index = FTR_NEW(uint32_t, graph->vertex_count);
	size_t room = 0;

	part->vertices = FTR_NEW(struct ftr_vertex, graph->vertex_count);
	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		index[i] = FTR_NONE;
		if (vertices && !vertices[i])
			continue;
		index[i] = part->vertex_count++;
		part->vertices[index[i]] = graph->vertices[i];
	}

	for (uint32_t i = 0; i < graph->edge_count; i++)
		room += !edges || edges[i];
	part->edges = FTR_NEW(struct ftr_edge, room);
	for (uint32_t i = 0; i < graph->edge_count; i++) {
		struct ftr_edge edge = graph->edges[i];

		edge.low = index[edge.low];
		edge.high = index[edge.high];
		if ((!edges || edges[i]) && edge.low != FTR_NONE && edge.high != FTR_NONE)
			part->edges[part->edge_count++] = edge;
	}
	free(index);
	set_arcs(part);
	return part;
}

uint32_t ftr_graph_vertex(const struct ftr_graph *graph, ftr_id id)
{
	uint32_t begin = 0;
	uint32_t end = graph->vertex_count;

	while (begin < end) {
		uint32_t middle = begin + (end - begin) / 2;

		if (graph->vertices[middle].id == id)
			return middle;
		if (graph->vertices[middle].id < id)
			begin = middle + 1;
		else
			end = middle;
	}
	return FTR_NONE;
}

uint32_t ftr_graph_edge(const struct ftr_graph *graph, uint32_t from, uint32_t to)
{
	uint32_t begin = graph->first_arc[from];
	uint32_t end = graph->first_arc[from + 1];

	while (begin < end) {
		uint32_t middle = begin + (end - begin) / 2;

		if (graph->arcs[middle].to == to)
			return graph->arcs[middle].edge;
		if (graph->arcs[middle].to < to)
			begin = middle + 1;
		else
			end = middle;
	}
	return FTR_NONE;
}

uint32_t ftr_graph_edge_by_id(const struct ftr_graph *graph, ftr_id from, ftr_id to)
{
	uint32_t start = ftr_graph_vertex(graph, from);

	if (start == FTR_NONE)
		return FTR_NONE;
	return ftr_graph_edge(graph, start, ftr_graph_vertex(graph, to));
}

bool *ftr_graph_common_edges(const struct ftr_graph *graph, const struct ftr_graph *other)
{
	bool *common = FTR_NEW(bool, graph->edge_count);

	for (uint32_t i = 0; i < other->edge_count; i++) {
		uint32_t edge = ftr_graph_edge_by_id(graph, other->vertices[other->edges[i].low].id,
						     other->vertices[other->edges[i].high].id);

		if (edge != FTR_NONE)
			common[edge] = true;
	}
	return common;
}

bool ftr_graph_equal(const struct ftr_graph *left, const struct ftr_graph *right)
{
	if (left->vertex_count != right->vertex_count || left->edge_count != right->edge_count)
		return false;
	for (uint32_t i = 0; i < left->vertex_count; i++) {
		const struct ftr_vertex *one = &left->vertices[i];
		const struct ftr_vertex *other = &right->vertices[i];

		if (one->id != other->id || one->max_degree != other->max_degree ||
		    one->non_transit != other->non_transit || one->legacy != other->legacy)
			return false;
	}
	return memcmp(left->edges, right->edges, left->edge_count * sizeof(*left->edges)) == 0;
}

uint64_t ftr_graph_digest(const struct ftr_graph *graph)
{
	uint64_t digest = ftr_digest(0, graph->vertex_count);

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		digest = ftr_digest(digest, graph->vertices[i].id);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		digest = ftr_digest(digest,
				    (uint64_t)graph->edges[i].low << 32 | graph->edges[i].high);
	return digest;
}
