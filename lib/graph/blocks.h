// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The blocks of a subgraph: its largest pieces that no single failure splits.
 * A cut vertex is in several blocks, and a cut edge is a block by itself. They
 * are kept over a breadth-first forest, and merge as edges are added.
 */
#ifndef FTR_BLOCKS_H
#define FTR_BLOCKS_H

#include "graph/graph.h"

struct ftr_blocks {
	uint32_t count;
	struct ftr_blocks_node *nodes;
	/* The edge to a vertex's parent goes by that vertex. Its set is its block. */
	uint32_t *sets;
};

/* Of the edges that `edges` keeps. Nearly linear time. */
struct ftr_blocks ftr_blocks_find(const struct ftr_graph *graph, const bool *edges);
void ftr_blocks_clear(struct ftr_blocks *blocks);

/* The following take two different vertices that the subgraph connects. */

/* No single failure parts them, unless it is of an edge between them. */
bool ftr_blocks_shared(struct ftr_blocks *blocks, uint32_t one, uint32_t other);
/* Adds an edge between them. */
void ftr_blocks_join(struct ftr_blocks *blocks, uint32_t one, uint32_t other);
/* Their distance in the forest. Logarithmic time. */
uint32_t ftr_blocks_distance(const struct ftr_blocks *blocks, uint32_t one, uint32_t other);

/* Sets a flag for each cut vertex and each cut edge, in arrays that come zeroed. */
void ftr_graph_cuts(const struct ftr_graph *graph, const bool *edges, bool *cut_vertices,
		    bool *cut_edges);

#endif
