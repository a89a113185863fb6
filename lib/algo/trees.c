// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * draft-cc-lsr-flooding-reduction-01, appendix A. Where it offers a choice: R has
 * the smallest ID, the Xi are ordered by cost and then ID, every leaf is selected,
 * and ties go to the smaller ID. A node that is in Cq twice is added once.
 */
#include "algo/trees.h"

#include "base/heap.h"
#include "graph/blocks.h"

#define TREE_MASK 3

/* A node's element in Cq, which is a ring through a head. */
struct element {
	uint32_t before;
	uint32_t after;
	/* The edge from its PH. */
	uint32_t edge;
	bool queued;
	bool on_tree;
};

struct search {
	const struct ftr_graph *graph;
	bool depth_first;
	bool prefer;
	/* By vertex; then two heads: of the nodes to take first, and A.2's without support. */
	struct element *elements;
	struct ftr_heap sorter;
};

static void unlink_element(struct element *elements, uint32_t vertex)
{
	elements[elements[vertex].before].after = elements[vertex].after;
	elements[elements[vertex].after].before = elements[vertex].before;
}

/* At the front or at the end. Of two elements for one node, only the first matters. */
static void enqueue(struct search *search, uint32_t vertex, uint32_t edge)
{
	struct element *elements = search->elements;
	uint32_t head = search->graph->vertex_count +
			(search->prefer && search->graph->vertices[vertex].legacy);
	uint32_t before;

	if (elements[vertex].queued)
		unlink_element(elements, vertex);
	before = search->depth_first ? head : elements[head].before;
	elements[vertex] = (struct element){ before, elements[before].after, edge, true, false };
	elements[elements[before].after].before = vertex;
	elements[before].after = vertex;
}

/* Steps 2 to 4. Depth first, the last neighbour is put at the front first. */
static void add_node(struct search *search, uint32_t vertex)
{
	const struct ftr_graph *graph = search->graph;
	uint64_t reverse = search->depth_first ? UINT64_MAX : 0;

	search->elements[vertex].on_tree = true;
	FTR_EACH_ARC (graph, vertex, arc) {
		const struct element *far = &search->elements[arc->to];

		if (!far->on_tree && (search->depth_first || !far->queued))
			ftr_heap_push(&search->sorter, graph->edges[arc->edge].cost ^ reverse,
				      ((uint64_t)arc->to << 32 | arc->edge) ^ reverse);
	}
	while (search->sorter.count) {
		uint64_t value = ftr_heap_pop(&search->sorter).value ^ reverse;

		enqueue(search, (uint32_t)(value >> 32), (uint32_t)value);
	}
}

/* The first two algorithms of A.1 and of A.2. */
static void search_tree(const struct ftr_graph *graph, unsigned int variant, bool *chosen)
{
	uint32_t head = graph->vertex_count;
	struct element *elements = FTR_NEW(struct element, head + 2);
	struct search search = {
		.graph = graph,
		.depth_first = (variant & TREE_MASK) == FTR_DEPTH_FIRST,
		.prefer = variant & FTR_TREE_PREFER,
		.elements = elements,
	};

	elements[head].before = elements[head].after = head;
	elements[head + 1].before = elements[head + 1].after = head + 1;
	add_node(&search, 0);
	for (uint32_t size = 1; size < graph->vertex_count; size++) {
		/* Step 1. */
		uint32_t vertex = elements[head + (elements[head].after == head)].after;

		unlink_element(elements, vertex);
		chosen[elements[vertex].edge] = true;
		add_node(&search, vertex);
	}
	free(elements);
	free(search.sorter.items);
}

struct path {
	/* HC and LC; A.1 has only the latter. */
	uint64_t high;
	uint64_t low;
	/* The arc back to PH. */
	struct ftr_arc previous;
	bool queued;
	bool on_tree;
};

static bool improves(const struct path *offer, const struct path *known, bool prefer)
{
	if (!known->queued || offer->high != known->high)
		return !known->queued || offer->high < known->high;
	if (offer->low != known->low)
		return offer->low < known->low;
	return prefer && offer->previous.to < known->previous.to;
}

/* The third algorithm of each. Cq is ordered by HC, LC and ID: 52, 52 and 24 bits. */
static void shortest_path_tree(const struct ftr_graph *graph, bool prefer, bool *chosen)
{
	struct path *paths = FTR_NEW(struct path, graph->vertex_count);
	struct ftr_heap queue = { 0 };

	ftr_heap_push(&queue, 0, 0);
	while (queue.count) {
		uint32_t vertex = ftr_heap_pop(&queue).value & 0xffffff;

		if (paths[vertex].on_tree)
			continue;
		paths[vertex].on_tree = true;
		if (vertex)
			chosen[paths[vertex].previous.edge] = true;
		FTR_EACH_ARC (graph, vertex, arc) {
			struct path offer = { paths[vertex].high,
					      paths[vertex].low,
					      { vertex, arc->edge },
					      true,
					      false };

			if (paths[arc->to].on_tree)
				continue;
			if (prefer &&
			    (graph->vertices[vertex].legacy || graph->vertices[arc->to].legacy))
				offer.high += graph->edges[arc->edge].cost;
			else
				offer.low += graph->edges[arc->edge].cost;
			if (!improves(&offer, &paths[arc->to], prefer))
				continue;
			paths[arc->to] = offer;
			ftr_heap_push(&queue, offer.high << 12 | offer.low >> 40,
				      offer.low << 24 | arc->to);
		}
	}
	free(queue.items);
	free(paths);
}

/* A.3: each leaf links to the neighbour that is the most hops away on the tree. */
static void connect_leaves(const struct ftr_graph *graph, bool *chosen)
{
	struct ftr_blocks tree = ftr_blocks_find(graph, chosen);
	uint32_t *degrees = FTR_NEW(uint32_t, graph->vertex_count);

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		degrees[graph->edges[i].low] += chosen[i];
		degrees[graph->edges[i].high] += chosen[i];
	}
	for (uint32_t leaf = 0; leaf < graph->vertex_count; leaf++) {
		uint32_t best = FTR_NONE;
		uint32_t most = 1;

		if (degrees[leaf] != 1)
			continue;
		FTR_EACH_ARC (graph, leaf, arc) {
			uint32_t hops = ftr_blocks_distance(&tree, leaf, arc->to);

			if (hops > most) {
				best = arc->edge;
				most = hops;
			}
		}
		if (best != FTR_NONE)
			chosen[best] = true;
	}
	free(degrees);
	ftr_blocks_clear(&tree);
}

void ftr_tree(const struct ftr_graph *graph, unsigned int variant, bool *chosen)
{
	if ((variant & TREE_MASK) == FTR_SHORTEST_PATH)
		shortest_path_tree(graph, variant & FTR_TREE_PREFER, chosen);
	else
		search_tree(graph, variant, chosen);
	if (variant & FTR_TREE_LEAVES)
		connect_leaves(graph, chosen);
}
