// SPDX-License-Identifier: GPL-2.0-or-later
/* The algorithms that bound the degree. See struct ftr_algorithm for the contract. */
#ifndef FTR_DEGREE_H
#define FTR_DEGREE_H

#include "graph/graph.h"

enum ftr_degree_variant {
	/* The degree draft's 4.1 and 4.2. */
	FTR_MIN_DEGREE,
	FTR_LEAF_CONSTRAINT,
	/* The BGP draft's algorithm for distributed mode. */
	FTR_MIN_DEGREE_TRANSIT,
};

void ftr_degree(const struct ftr_graph *graph, unsigned int variant, bool *chosen);

/*
 * No FT has a smaller degree, if it gives each vertex `edges` edges (1 or 2) or
 * all that it has. Linear time, but for sorting the vertices.
 */
uint32_t ftr_degree_floor(const struct ftr_graph *graph, uint32_t edges);

#endif
