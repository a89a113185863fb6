// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Step 3: adds every edge whose ends are in no common block of the FT, best
 * first. When none is left, the FT has just the network's blocks, and so just its
 * cut routers and cut links.
 */
#include "algo/resilient/build.h"

#include "base/heap.h"
#include "graph/blocks.h"

#define FARTHEST 0xffff

/* Less is better: the busier end's load, the other's, then nearness. It never falls. */
static uint64_t price(const struct ftr_build *build, uint32_t index, uint32_t distance)
{
	struct ftr_edge edge = build->graph->edges[index];
	uint64_t one = ftr_build_load(build, edge.low);
	uint64_t other = ftr_build_load(build, edge.high);
	uint64_t busier = one > other ? one : other;

	if (build->graph->vertices[edge.low].non_transit &&
	    build->graph->vertices[edge.high].non_transit)
		busier |= FTR_LOAD_NON_TRANSIT;
	return busier << 38 | (one < other ? one : other) << 16 | (FARTHEST - distance);
}

void ftr_build_harden(struct ftr_build *build)
{
	const struct ftr_graph *graph = build->graph;
	struct ftr_blocks blocks = ftr_blocks_find(graph, build->chosen);
	struct ftr_heap offers = { 0 };

	for (uint32_t i = 0; i < graph->edge_count && blocks.count > 1; i++) {
		struct ftr_edge edge = graph->edges[i];
		uint32_t distance;

		if (ftr_blocks_shared(&blocks, edge.low, edge.high))
			continue;
		distance = ftr_blocks_distance(&blocks, edge.low, edge.high);
		ftr_heap_push(&offers, price(build, i, distance < FARTHEST ? distance : FARTHEST),
			      ftr_build_liking(build, edge.low, edge.high) >> 32 << 32 | i);
	}
	while (offers.count && blocks.count > 1) {
		struct ftr_heap_item offer = ftr_heap_pop(&offers);
		uint32_t index = (uint32_t)offer.value;
		struct ftr_edge edge = graph->edges[index];
		uint64_t now = price(build, index, FARTHEST - (offer.key & FARTHEST));

		if (ftr_blocks_shared(&blocks, edge.low, edge.high))
			continue;
		if (now != offer.key) {
			ftr_heap_push(&offers, now, offer.value);
			continue;
		}
		ftr_build_set(build, index, true);
		ftr_blocks_join(&blocks, edge.low, edge.high);
	}
	free(offers.items);
	ftr_blocks_clear(&blocks);
}
