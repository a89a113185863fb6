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
#include "graph/rows.h"

#define INITIAL_MAX_DEGREE 3

struct node {
	/* D. */
	uint32_t degree;
	/* Its place in Cq. */
	uint32_t place;
	/* When it came on the FT, counted from 1; PHs are in this order. */
	uint32_t turn;
	/* The arcs before this many lead to nodes on the FT. */
	uint32_t arcs_done;
};

/* The state of 64 nodes, a bit each. There may be many attempts, so they go by words. */
struct word {
	/* It has entered Cq. */
	uint64_t queued;
	/* In Cq, and step 1 has found no PH with room. */
	uint64_t passed;
	/* On the FT, with room for a link. */
	uint64_t open;
};

struct attempt {
	const struct ftr_graph *graph;
	struct ftr_rows rows;
	enum ftr_degree_variant variant;
	uint32_t max_degree;
	/* Some node has reached MaxD, so a larger one may do better. */
	bool held_back;
	/* No MaxD is enough, so ConMaxD gives way. */
	bool yielding;
	bool *chosen;
	struct node *nodes;
	struct word *words;
	uint32_t size;
	/* Cq. Step 1 has seen the places before `first`; of those, `woken` have a new PH. */
	uint32_t *queue;
	uint32_t queued;
	uint32_t first;
	struct ftr_heap woken;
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

static bool has_room(const struct attempt *run, uint32_t vertex)
{
	return run->words[vertex / 64].open & FTR_BIT(vertex);
}

static void set_degree(struct attempt *run, uint32_t vertex, uint32_t degree)
{
	run->nodes[vertex].degree = degree;
	run->held_back |= degree >= run->max_degree;
	if (degree < run->max_degree && !excess(run, vertex))
		run->words[vertex / 64].open |= FTR_BIT(vertex);
	else
		run->words[vertex / 64].open &= ~FTR_BIT(vertex);
}

static void add_link(struct attempt *run, uint32_t from, const struct ftr_arc *arc)
{
	run->chosen[arc->edge] = true;
	set_degree(run, from, run->nodes[from].degree + 1);
	set_degree(run, arc->to, run->nodes[arc->to].degree + 1);
}

/* Step 3: `added` becomes the last PH of each neighbour not on the FT. */
static void add_node(struct attempt *run, uint32_t added)
{
	run->nodes[added].turn = ++run->size;
	run->words[added / 64].queued |= FTR_BIT(added);
	run->words[added / 64].passed &= ~FTR_BIT(added);
	FTR_EACH_SPAN (&run->rows, added, span) {
		struct word *word = &run->words[span->word];

		for (uint64_t bits = span->bits & ~word->queued; bits; bits &= bits - 1) {
			run->nodes[ftr_span_vertex(span, bits)].place = run->queued;
			run->queue[run->queued++] = ftr_span_vertex(span, bits);
		}
		for (uint64_t bits = span->bits & word->passed; bits; bits &= bits - 1)
			ftr_heap_push(&run->woken, run->nodes[ftr_span_vertex(span, bits)].place, 0);
		word->queued |= span->bits;
		word->passed &= ~span->bits;
	}
	if (run->yielding)
		ftr_heap_push(&run->yielders, 0, added);
}

/* The first PH with room, or NULL. */
static const struct ftr_arc *previous_hop(const struct attempt *run, uint32_t vertex)
{
	const struct ftr_span *found = NULL;
	uint32_t turn = UINT32_MAX;
	uint32_t hop = 0;

	FTR_EACH_SPAN (&run->rows, vertex, span) {
		for (uint64_t bits = span->bits & run->words[span->word].open; bits;
		     bits &= bits - 1) {
			if (run->nodes[ftr_span_vertex(span, bits)].turn < turn) {
				found = span;
				hop = ftr_span_vertex(span, bits);
				turn = run->nodes[hop].turn;
			}
		}
	}
	return found ? ftr_span_arc(run->graph, found, hop) : NULL;
}

/* Step 1. Returns the node that it linked, or FTR_NONE. */
static uint32_t link_candidate(struct attempt *run)
{
	while (run->woken.count || run->first < run->queued) {
		uint32_t vertex =
			run->queue[run->woken.count ? ftr_heap_pop(&run->woken).key : run->first++];
		const struct ftr_arc *hop = previous_hop(run, vertex);

		if (hop) {
			add_link(run, vertex, hop);
			return vertex;
		}
		run->words[vertex / 64].passed |= FTR_BIT(vertex);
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

		while (*done < degree && run->nodes[arcs[*done].to].turn)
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
	set_degree(run, root, 0);
	add_node(run, root);
	while (run->size < run->graph->vertex_count) {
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
static uint64_t remote_key(const struct attempt *run, uint32_t remote)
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
	run->size = 0;
	run->queued = 0;
	run->first = 0;
	memset(run->words, 0, ftr_rows_width(run->graph) * sizeof(*run->words));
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
		.rows = ftr_rows_of(graph),
		.variant = variant,
		.max_degree = ftr_degree_floor(graph, transit ? 1 : 2),
		.chosen = chosen,
		.nodes = FTR_NEW(struct node, graph->vertex_count),
		.words = FTR_NEW(struct word, ftr_rows_width(graph)),
		.queue = FTR_NEW(uint32_t, graph->vertex_count),
	};

	if (run.max_degree < INITIAL_MAX_DEGREE)
		run.max_degree = INITIAL_MAX_DEGREE;
	while (!grow_tree(&run, root) || !connect_leaves(&run))
		restart(&run, largest_degree);
	free(run.nodes);
	free(run.words);
	free(run.woken.items);
	ftr_rows_clear(&run.rows);
	free(run.queue);
	free(run.yielders.items);
}
