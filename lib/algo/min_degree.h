// SPDX-License-Identifier: GPL-2.0-or-later
/* The degree draft's algorithm. See struct ftr_algorithm for the contract. */
#ifndef FTR_MIN_DEGREE_H
#define FTR_MIN_DEGREE_H

#include "graph/graph.h"

void ftr_min_degree(const struct ftr_graph *graph, bool *chosen);

#endif
