// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * `algorithm forest`: each router is the root of a breadth-first tree, which the link states that
 * it originates follow. A node's parent is the neighbour one hop nearer to the root that has the
 * least hash of (root, neighbour). So a failure moves only the nodes whose parent it took.
 */
#ifndef FTR_BREADTH_H
#define FTR_BREADTH_H

#include "base/forest.h"
#include "graph/graph.h"

/*
 * The share of vertex `self`, with a tree for each router that it can reach. The graph has at most
 * FTR_FOREST_MOST_NODES vertices. At worst it takes a search of the whole graph for each tree; in a
 * dense one, a search ends long before. For ftr_forest_clear().
 */
struct ftr_forest ftr_breadth_forest(const struct ftr_graph *graph, uint32_t self);

/* The whole tree of the vertex `root`, as a flag for each edge. For free(). */
bool *ftr_breadth_tree(const struct ftr_graph *graph, uint32_t root);

#endif
