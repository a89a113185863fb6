// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * draft-ietf-lsr-flooding-topo-min-degree-06, section 4: a breadth-first tree in
 * which no node has more than MaxD links, then a second link for each of its
 * leaves. Whenever either cannot be done, it starts again with a larger MaxD.
 *
 * draft-chen-lsvr-flood-reduction-01 has the same steps 1 to 3. Its root and its
 * step 4 avoid non-transit nodes, and its step 4 knows no MaxD.
 */
#include "algo/degree.h"

#include <string.h>

#include "base/heap.h"
#include "graph/measure.h"

#define INITIAL_MAX_DEGREE 3

struct node {
	/* D. */
	uint32_t degree;
	/* Its place in Cq, counted from 1; 0 until it enters. */
	uint32_t place;
	/* How many PHs it has, and how many of the first are known to be full. */
	uint32_t hop_count;
	uint32_t hops_full;
	/* The arcs before this many lead to nodes on the FT. */
	uint32_t arcs_done;
	bool on_topology;
};

struct attempt {
	const struct ftr_graph *graph;
	enum ftr_degree_variant variant;
	uint32_t max_degree;
	/* MaxD has kept a link out, so a larger one may do better. */
	bool held_back;
	/* No MaxD is enough, so ConMaxD gives way. */
	bool yielding;
	bool *chosen;
	struct node *nodes;
	/* Each node's PHs, laid out like the graph's arcs. */
	struct ftr_arc *hops;
	/* Cq. No element before `first` has a PH with room. */
	uint32_t *queue;
	uint32_t queued;
	uint32_t first;
	/* While yielding: the nodes on the FT, by excess. */
	struct ftr_heap yielders;
};

/* By how much one more link would pass the node's ConMaxD. */
static uint32_t excess(const struct attempt *run, uint32_t vertex)
{
	uint32_t bound = run->graph->vertices[vertex].max_degree;
	uint32_t degree = run->nodes[vertex].degree;

	return run->variant == FTR_LEAF_CONSTRAINT && bound && degree >= bound ? degree + 1 - bound
									       : 0;
}

static bool has_room(struct attempt *run, uint32_t vertex)
{
	if (excess(run, vertex))
		return false;
	run->held_back |= run->nodes[vertex].degree >= run->max_degree;
	return run->nodes[vertex].degree < run->max_degree;
}

static void add_link(struct attempt *run, uint32_t from, const struct ftr_arc *arc)
{
	run->chosen[arc->edge] = true;
	run->nodes[from].degree++;
	run->nodes[arc->to].degree++;
}

/* Step 3: `added` becomes the last PH of each neighbour not on the FT. */
static void add_node(struct attempt *run, uint32_t added)
{
	run->nodes[added].on_topology = true;
	FTR_EACH_ARC (run->graph, added, arc) {
		struct node *node = &run->nodes[arc->to];

		if (node->on_topology)
			continue;
		if (!node->place) {
			run->queue[run->queued++] = arc->to;
			node->place = run->queued;
		}
		run->hops[run->graph->first_arc[arc->to] + node->hop_count++] =
			(struct ftr_arc){ added, arc->edge };
		if (node->place - 1 < run->first)
			run->first = node->place - 1;
	}
	if (run->yielding)
		ftr_heap_push(&run->yielders, 0, added);
}

/* The first PH with room, or NULL. D only grows, so none is tried twice. */
static const struct ftr_arc *previous_hop(struct attempt *run, uint32_t vertex)
{
	const struct ftr_arc *hops = &run->hops[run->graph->first_arc[vertex]];
	struct node *node = &run->nodes[vertex];

	for (; node->hops_full < node->hop_count; node->hops_full++)
		if (has_room(run, hops[node->hops_full].to))
			return &hops[node->hops_full];
	return NULL;
}

/* Step 1. Returns the node that it linked, or FTR_NONE. */
static uint32_t link_candidate(struct attempt *run)
{
	while (run->first < run->queued) {
		uint32_t vertex = run->queue[run->first++];
		const struct ftr_arc *hop = run->nodes[vertex].on_topology
						    ? NULL
						    : previous_hop(run, vertex);

		if (hop) {
			add_link(run, vertex, hop);
			return vertex;
		}
	}
	return FTR_NONE;
}

/* In place of step 1: the node with the least excess and ID takes its lowest new neighbour. */
static uint32_t give_way(struct attempt *run)
{
	while (run->yielders.count) {
		struct ftr_heap_item next = ftr_heap_pop(&run->yielders);
		uint32_t vertex = (uint32_t)next.value;
		const struct ftr_arc *arcs = &run->graph->arcs[run->graph->first_arc[vertex]];
		uint32_t degree = ftr_graph_degree(run->graph, vertex);
		uint32_t *done = &run->nodes[vertex].arcs_done;

		while (*done < degree && run->nodes[arcs[*done].to].on_topology)
			++*done;
		if (*done == degree)
			continue;
		ftr_heap_push(&run->yielders, excess(run, vertex), vertex);
		if (next.key == excess(run, vertex)) {
			add_link(run, vertex, &arcs[*done]);
			return arcs[*done].to;
		}
	}
	return FTR_NONE;
}

/* Steps 1 to 3. */
static bool grow_tree(struct attempt *run, uint32_t root)
{
	add_node(run, root);
	for (uint32_t size = 1; size < run->graph->vertex_count; size++) {
		uint32_t vertex = link_candidate(run);

		if (vertex == FTR_NONE)
			vertex = give_way(run);
		if (vertex == FTR_NONE)
			return false;
		add_node(run, vertex);
	}
	return true;
}

/* What step 4 minimises before the ID; UINT64_MAX where it cannot link. */
static uint64_t remote_key(struct attempt *run, uint32_t remote)
{
	uint64_t degree = run->nodes[remote].degree;

	if (run->variant == FTR_MIN_DEGREE_TRANSIT)
		return (uint64_t)run->graph->vertices[remote].non_transit << 32 | degree;
	if (run->yielding)
		return (uint64_t)excess(run, remote) << 32 | degree;
	return has_room(run, remote) ? degree : UINT64_MAX;
}

/* Step 4. A router with one neighbour can have no second link, and is excused. */
static bool connect_leaves(struct attempt *run)
{
	for (uint32_t leaf = 0; leaf < run->graph->vertex_count; leaf++) {
		const struct ftr_arc *best = NULL;
		uint64_t least = UINT64_MAX;

		if (run->nodes[leaf].degree != 1 || ftr_graph_degree(run->graph, leaf) == 1)
			continue;
		FTR_EACH_ARC (run->graph, leaf, arc) {
			uint64_t key = remote_key(run, arc->to);

			if (key < least && !run->chosen[arc->edge]) {
				best = arc;
				least = key;
			}
		}
		if (!best)
			return false;
		add_link(run, leaf, best);
	}
	return true;
}

static void restart(struct attempt *run, uint32_t largest_degree)
{
	run->yielding = !run->held_back || run->max_degree >= largest_degree;
	run->max_degree = run->yielding ? UINT32_MAX : run->max_degree + 1;
	run->held_back = false;
	run->queued = 0;
	run->first = 0;
	memset(run->nodes, 0, run->graph->vertex_count * sizeof(*run->nodes));
	memset(run->chosen, 0, run->graph->edge_count * sizeof(*run->chosen));
}

static uint32_t first_transit(const struct ftr_graph *graph)
{
	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
		if (!graph->vertices[vertex].non_transit)
			return vertex;
	return 0;
}

void ftr_degree(const struct ftr_graph *graph, unsigned int variant, bool *chosen)
{
	bool transit = variant == FTR_MIN_DEGREE_TRANSIT;
	uint32_t root = transit ? first_transit(graph) : 0;
	uint32_t largest_degree = ftr_graph_max_degree(graph);
	struct attempt run = {
		.graph = graph,
		.variant = variant,
		.max_degree = ftr_degree_floor(graph, transit ? 1 : 2),
		.chosen = chosen,
		.nodes = FTR_NEW(struct node, graph->vertex_count),
		.hops = FTR_NEW(struct ftr_arc, 2 * (size_t)graph->edge_count),
		.queue = FTR_NEW(uint32_t, graph->vertex_count),
	};

	if (run.max_degree < INITIAL_MAX_DEGREE)
		run.max_degree = INITIAL_MAX_DEGREE;
	while (!grow_tree(&run, root) || !connect_leaves(&run))
		restart(&run, largest_degree);
	free(run.nodes);
	free(run.hops);
	free(run.queue);
	free(run.yielders.items);
}
