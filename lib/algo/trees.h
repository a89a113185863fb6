// SPDX-License-Identifier: GPL-2.0-or-later
/* The LS draft's appendix A. See struct ftr_algorithm for the contract. */
#ifndef FTR_TREES_H
#define FTR_TREES_H

#include "graph/graph.h"

/* A variant is one of the three trees, with either or both of the options. */
enum ftr_tree_variant {
	FTR_BREADTH_FIRST = 0,
	FTR_DEPTH_FIRST = 1,
	FTR_SHORTEST_PATH = 2,
	/* A.2: prefer routers that support flooding reduction. */
	FTR_TREE_PREFER = 4,
	/* A.3: a second link for each leaf. */
	FTR_TREE_LEAVES = 8,
};

void ftr_tree(const struct ftr_graph *graph, unsigned int variant, bool *chosen);

#endif
