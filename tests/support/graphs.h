// SPDX-License-Identifier: GPL-2.0-or-later
/* Graphs written as text: "0-1 1-2:5" has the vertices 0 to 2, and a cost of 5 on one edge. */
#ifndef TEST_GRAPHS_H
#define TEST_GRAPHS_H

#include "graph/generate.h"

struct ftr_graph *graph_of(const char *text);

/* The edges, by ID and without costs. Lasts until the next call. */
const char *text_of(const struct ftr_graph *graph);

/* The FT that the named algorithm gives, as a graph. */
struct ftr_graph *topology_of(const char *algorithm, const struct ftr_graph *graph);
/* Fails the test unless that FT reads as `expected`. Frees the graph. */
void expect_topology(const char *algorithm, struct ftr_graph *graph, const char *expected);

/*
 * Up to 40 vertices in one of many shapes, with edges missing; some with costs,
 * LANs, bounds, and routers that are non-transit or without support.
 */
struct ftr_graph *random_graph(struct ftr_random *random);

/* A copy without one vertex, or one edge; FTR_NONE for neither. */
struct ftr_graph *graph_without(const struct ftr_graph *graph, uint32_t vertex, uint32_t edge);
uint32_t part_count(const struct ftr_graph *graph);

#endif
