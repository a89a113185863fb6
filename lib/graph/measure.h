// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Distances and connected parts. `edges` picks the edges that count, or is NULL
 * for all. Results have one element per vertex, and the caller frees them.
 */
#ifndef FTR_MEASURE_H
#define FTR_MEASURE_H

#include "graph/graph.h"

/* Hops from the nearest source; FTR_NONE where there is no path. Linear. */
uint32_t *ftr_graph_hops(const struct ftr_graph *graph, const bool *edges, const uint32_t *sources,
			 uint32_t source_count);

/* Each vertex's part, numbered from 0 in the order of their lowest IDs. Linear. */
uint32_t *ftr_graph_parts(const struct ftr_graph *graph, const bool *edges, uint32_t *part_count);
uint32_t ftr_graph_part_count(const struct ftr_graph *graph, const bool *edges);

uint32_t ftr_graph_max_degree(const struct ftr_graph *graph);

/* The most hops between two connected vertices. Searches 64 at a time. */
uint32_t ftr_graph_diameter(const struct ftr_graph *graph);

#endif
