// SPDX-License-Identifier: GPL-2.0-or-later
/* Breadth-first searches. */
#include "graph/measure.h"

#include <string.h>

#include "base/mem.h"

#define WORD_BITS 64

static uint32_t *unlabelled(const struct ftr_graph *graph)
{
	uint32_t *labels = FTR_NEW(uint32_t, graph->vertex_count);

	memset(labels, 0xff, graph->vertex_count * sizeof(*labels));
	return labels;
}

/* Labels all that the queue reaches, adding `step` with each hop. */
static void spread(const struct ftr_graph *graph, const bool *edges, uint32_t *labels,
		   uint32_t *queue, uint32_t queued, uint32_t step)
{
	for (uint32_t head = 0; head < queued; head++) {
		uint32_t vertex = queue[head];

		FTR_EACH_ARC (graph, vertex, arc) {
			if (labels[arc->to] != FTR_NONE || (edges && !edges[arc->edge]))
				continue;
			labels[arc->to] = labels[vertex] + step;
			queue[queued++] = arc->to;
		}
	}
}

uint32_t *ftr_graph_hops(const struct ftr_graph *graph, const bool *edges, const uint32_t *sources,
			 uint32_t source_count)
{
	uint32_t *hops = unlabelled(graph);
	uint32_t *queue = FTR_NEW(uint32_t, graph->vertex_count);
	uint32_t queued = 0;

	for (uint32_t i = 0; i < source_count; i++) {
		if (hops[sources[i]] == FTR_NONE)
			queue[queued++] = sources[i];
		hops[sources[i]] = 0;
	}
	spread(graph, edges, hops, queue, queued, 1);
	free(queue);
	return hops;
}

uint32_t *ftr_graph_parts(const struct ftr_graph *graph, const bool *edges, uint32_t *part_count)
{
	uint32_t *parts = unlabelled(graph);
	uint32_t *queue = FTR_NEW(uint32_t, graph->vertex_count);

	*part_count = 0;
	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
		if (parts[vertex] != FTR_NONE)
			continue;
		parts[vertex] = (*part_count)++;
		queue[0] = vertex;
		spread(graph, edges, parts, queue, 1, 0);
	}
	free(queue);
	return parts;
}

uint32_t ftr_graph_part_count(const struct ftr_graph *graph, const bool *edges)
{
	uint32_t count;

	free(ftr_graph_parts(graph, edges, &count));
	return count;
}

uint32_t ftr_graph_max_degree(const struct ftr_graph *graph)
{
	uint32_t most = 0;

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
		if (ftr_graph_degree(graph, vertex) > most)
			most = ftr_graph_degree(graph, vertex);
	return most;
}

/* The vertices that some search has just reached, and by which searches. */
struct frontier {
	uint32_t *vertices;
	uint32_t count;
	uint64_t *searches;
};

static void reach(struct frontier *frontier, uint64_t *seen, uint32_t vertex, uint64_t searches)
{
	searches &= ~seen[vertex];
	if (!searches)
		return;
	if (!frontier->searches[vertex])
		frontier->vertices[frontier->count++] = vertex;
	frontier->searches[vertex] |= searches;
	seen[vertex] |= searches;
}

/* Runs the searches in `now` to their end; returns the depth of the deepest. */
static uint32_t exhaust(const struct ftr_graph *graph, uint64_t *seen, struct frontier *now,
			struct frontier *next)
{
	for (uint32_t depth = 0;; depth++) {
		struct frontier *spent = now;

		for (uint32_t i = 0; i < now->count; i++) {
			uint32_t vertex = now->vertices[i];

			FTR_EACH_ARC (graph, vertex, arc)
				reach(next, seen, arc->to, now->searches[vertex]);
			now->searches[vertex] = 0;
		}
		now->count = 0;
		if (!next->count)
			return depth;
		now = next;
		next = spent;
	}
}

uint32_t ftr_graph_diameter(const struct ftr_graph *graph)
{
	uint32_t count = graph->vertex_count;
	uint64_t *seen = FTR_NEW(uint64_t, count);
	struct frontier frontiers[2];
	uint32_t diameter = 0;

	for (size_t i = 0; i < FTR_COUNT(frontiers); i++)
		frontiers[i] = (struct frontier){ FTR_NEW(uint32_t, count), 0,
						  FTR_NEW(uint64_t, count) };
	for (uint32_t first = 0; first < count; first += WORD_BITS) {
		uint32_t depth;

		memset(seen, 0, count * sizeof(*seen));
		for (uint32_t i = 0; i < WORD_BITS && first + i < count; i++)
			reach(&frontiers[0], seen, first + i, UINT64_C(1) << i);
		depth = exhaust(graph, seen, &frontiers[0], &frontiers[1]);
		if (depth > diameter)
			diameter = depth;
	}
	for (size_t i = 0; i < FTR_COUNT(frontiers); i++) {
		free(frontiers[i].vertices);
		free(frontiers[i].searches);
	}
	free(seen);
	return diameter;
}
