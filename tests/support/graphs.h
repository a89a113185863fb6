// SPDX-License-Identifier: GPL-2.0-or-later
/* Graphs written as text: "0-1 1-2:5" has the vertices 0 to 2, and a cost of 5 on one edge. */
#ifndef TEST_GRAPHS_H
#define TEST_GRAPHS_H

#include "graph/graph.h"

struct ftr_graph *graph_of(const char *text);

/* The edges that `chosen` keeps, by ID and without costs. Lasts until the next call. */
const char *text_of(const struct ftr_graph *graph, const bool *chosen);

#endif
