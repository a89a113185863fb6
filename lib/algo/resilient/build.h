// SPDX-License-Identifier: GPL-2.0-or-later
/* The FT that `resilient` is building, and the steps that add to it. */
#ifndef FTR_BUILD_H
#define FTR_BUILD_H

#include "base/hash.h"
#include "graph/graph.h"

struct ftr_build {
	const struct ftr_graph *graph;
	bool *chosen;
	/* By vertex: its chosen edges. */
	uint32_t *degree;
	/*
	 * By vertex: its scattered ID. Ties are broken by this, so that the FT
	 * does not depend on how the routers are numbered, nor shift when one goes.
	 */
	uint64_t *rank;
};

static inline void ftr_build_set(struct ftr_build *build, uint32_t edge, bool chosen)
{
	uint32_t change = (uint32_t)(chosen - build->chosen[edge]);

	build->chosen[edge] = chosen;
	build->degree[build->graph->edges[edge].low] += change;
	build->degree[build->graph->edges[edge].high] += change;
}

/* How much `from` likes `to`; less is better. */
static inline uint64_t ftr_build_liking(const struct ftr_build *build, uint32_t from, uint32_t to)
{
	return ftr_scatter(build->rank[from] + 3 * build->rank[to]);
}

/* Loads from here on are of non-transit routers, and of routers at their bound. */
#define FTR_LOAD_NON_TRANSIT (1U << 20)
#define FTR_LOAD_FULL	     (1U << 21)

/* What speaks against one more edge at this vertex. Less than 2^22. */
static inline uint32_t ftr_build_load(const struct ftr_build *build, uint32_t index)
{
	const struct ftr_vertex *vertex = &build->graph->vertices[index];
	uint32_t degree = build->degree[index];
	uint32_t load = degree < FTR_LOAD_NON_TRANSIT ? degree : FTR_LOAD_NON_TRANSIT - 1;

	if (vertex->max_degree && degree >= vertex->max_degree)
		return FTR_LOAD_FULL + load - vertex->max_degree;
	/* It is owed two edges like any other. */
	return vertex->non_transit && degree >= 2 ? FTR_LOAD_NON_TRANSIT + load : load;
}

/* Routers with nearly the same neighbours, and those neighbours. Both ascend by rank. */
struct ftr_group {
	const uint32_t *members;
	uint32_t member_count;
	const uint32_t *hubs;
	uint32_t hub_count;
};

/* groups.c: finds the groups, and has each planned. */
void ftr_build_groups(struct ftr_build *build);
/* pairs.c: two hubs for each member, as places in `hubs`, as if no cable were missing. */
void ftr_build_pairs(const struct ftr_build *build, const struct ftr_group *group,
		     uint32_t (*pairs)[2]);

/*
 * span.c: connects what the network connects. Up to `bound`, a degree costs
 * nothing. False if the FT was one piece already.
 */
bool ftr_build_span(struct ftr_build *build, uint32_t bound);
/* harden.c: removes each cut that the network lacks from an FT that spans. */
void ftr_build_harden(struct ftr_build *build);

#endif
