// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * draft-ietf-lsr-flooding-topo-min-degree-06, section 4.1: a breadth-first tree
 * in which no node has more than MaxD links, then a second link for each of its
 * leaves. Whenever either cannot be done, it starts again with a larger MaxD.
 */
#include "algo/min_degree.h"

#include <string.h>

#include "base/mem.h"

#define INITIAL_MAX_DEGREE 3

struct node {
	/* D. */
	uint32_t degree;
	/* Its place in Cq, counted from 1; 0 until it enters. */
	uint32_t place;
	/* How many PHs it has, and how many of the first are known to be full. */
	uint32_t hop_count;
	uint32_t hops_full;
	bool on_topology;
};

struct attempt {
	const struct ftr_graph *graph;
	uint32_t max_degree;
	bool *chosen;
	struct node *nodes;
	/* Each node's PHs, laid out like the graph's arcs. */
	struct ftr_arc *hops;
	/* Cq. No element before `first` has a PH with room. */
	uint32_t *queue;
	uint32_t queued;
	uint32_t first;
};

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
}

/* The first PH with D < MaxD, or NULL. D only grows, so none is tried twice. */
static const struct ftr_arc *previous_hop(struct attempt *run, uint32_t vertex)
{
	const struct ftr_arc *hops = &run->hops[run->graph->first_arc[vertex]];
	struct node *node = &run->nodes[vertex];

	for (; node->hops_full < node->hop_count; node->hops_full++)
		if (run->nodes[hops[node->hops_full].to].degree < run->max_degree)
			return &hops[node->hops_full];
	return NULL;
}

/* Steps 1 to 3. */
static bool grow_tree(struct attempt *run)
{
	uint32_t size = 1;

	add_node(run, 0);
	while (run->first < run->queued) {
		uint32_t vertex = run->queue[run->first++];
		const struct ftr_arc *hop;

		if (run->nodes[vertex].on_topology)
			continue;
		hop = previous_hop(run, vertex);
		if (!hop)
			continue;
		add_link(run, vertex, hop);
		add_node(run, vertex);
		size++;
	}
	return size == run->graph->vertex_count;
}

/* Step 4. A router with one neighbour can have no second link, and is excused. */
static bool connect_leaves(struct attempt *run)
{
	for (uint32_t leaf = 0; leaf < run->graph->vertex_count; leaf++) {
		const struct ftr_arc *best = NULL;
		uint32_t least = run->max_degree;

		if (run->nodes[leaf].degree != 1 || ftr_graph_degree(run->graph, leaf) == 1)
			continue;
		FTR_EACH_ARC (run->graph, leaf, arc) {
			if (run->chosen[arc->edge] || run->nodes[arc->to].degree >= least)
				continue;
			best = arc;
			least = run->nodes[arc->to].degree;
		}
		if (!best)
			return false;
		add_link(run, leaf, best);
	}
	return true;
}

void ftr_min_degree(const struct ftr_graph *graph, bool *chosen)
{
	struct attempt run = {
		.graph = graph,
		.max_degree = INITIAL_MAX_DEGREE,
		.chosen = chosen,
		.nodes = FTR_NEW(struct node, graph->vertex_count),
		.hops = FTR_NEW(struct ftr_arc, 2 * (size_t)graph->edge_count),
		.queue = FTR_NEW(uint32_t, graph->vertex_count),
	};

	/* This ends: at the graph's largest degree, MaxD holds nothing back. */
	while (!grow_tree(&run) || !connect_leaves(&run)) {
		run.max_degree++;
		run.queued = 0;
		run.first = 0;
		memset(run.nodes, 0, graph->vertex_count * sizeof(*run.nodes));
		memset(chosen, 0, graph->edge_count * sizeof(*chosen));
	}
	free(run.nodes);
	free(run.hops);
	free(run.queue);
}
