// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An FT with no single point of failure that the network lacks, which barely
 * changes when the network does. doc/resilient.md specifies it; struct
 * ftr_algorithm has the contract.
 */
#ifndef FTR_RESILIENT_H
#define FTR_RESILIENT_H

#include "graph/graph.h"

void ftr_resilient(const struct ftr_graph *graph, unsigned int variant, bool *chosen);

/* Adds what the edges in `chosen` need to span the graph with no cut that it lacks. */
void ftr_resilient_complete(const struct ftr_graph *graph, bool *chosen);

bool *ftr_resilient_repair(const struct ftr_graph *graph, const struct ftr_graph *old);

#endif
