// SPDX-License-Identifier: GPL-2.0-or-later
/* A lower bound on an FT's degree, which spares the attempts that must fail. */
#include "algo/degree.h"

#include "base/heap.h"

static uint32_t larger(uint32_t one, uint32_t other)
{
	return one > other ? one : other;
}

/* A vertex has every edge of the neighbours that can spare none. */
static uint32_t by_forced_edges(const struct ftr_graph *graph, uint32_t edges)
{
	uint32_t *forced = FTR_NEW(uint32_t, graph->vertex_count);
	uint32_t most = 0;

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
		if (ftr_graph_degree(graph, vertex) <= edges)
			FTR_EACH_ARC (graph, vertex, arc)
				most = larger(most, ++forced[arc->to]);
	free(forced);
	return most;
}

/* The edges of vertices that are no neighbours of each other are shared among those that are. */
static uint32_t by_independent_set(const struct ftr_graph *graph, uint32_t edges)
{
	bool *neighbor = FTR_NEW(bool, graph->vertex_count);
	struct ftr_heap by_degree = { 0 };
	uint32_t neighbors = 0;
	uint32_t needed = 0;
	uint32_t most = 0;

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
		ftr_heap_push(&by_degree, ftr_graph_degree(graph, vertex), vertex);
	while (by_degree.count) {
		struct ftr_heap_item next = ftr_heap_pop(&by_degree);

		if (neighbor[next.value])
			continue;
		needed += next.key < edges ? (uint32_t)next.key : edges;
		FTR_EACH_ARC (graph, next.value, arc) {
			neighbors += !neighbor[arc->to];
			neighbor[arc->to] = true;
		}
		if (neighbors)
			most = larger(most, (needed + neighbors - 1) / neighbors);
	}
	free(by_degree.items);
	free(neighbor);
	return most;
}

uint32_t ftr_degree_floor(const struct ftr_graph *graph, uint32_t edges)
{
	return larger(by_forced_edges(graph, edges), by_independent_set(graph, edges));
}
