// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Step 2: a breadth-first search that adds an edge wherever the FT has no path
 * yet. A router at the bound waits until nothing else can go on; then the least
 * loaded one takes one more.
 */
#include "algo/resilient/build.h"

#include <string.h>

#include "base/heap.h"
#include "graph/sets.h"

struct search {
	struct ftr_build *build;
	uint32_t bound;
	uint32_t *sets;
	/* The vertices, best root first; and each one's place in that. */
	uint32_t *order;
	uint32_t *place;
	/* Laid out like the graph's arcs, best child first, with a cursor by vertex. */
	struct ftr_arc *arcs;
	uint32_t *next_arc;
	/* From 1; 0 until reached. */
	uint32_t *depth;
	bool *expanded;
	struct ftr_heap waiting;
};

/*
 * Less is better: transit routers, then those with many neighbours, then by rank.
 * Neighbours are counted coarsely, so that one lost link seldom changes the order.
 */
static uint64_t standing(const struct ftr_build *build, uint32_t vertex)
{
	uint64_t grade = 63;

	if (!build->graph->vertices[vertex].non_transit)
		for (uint32_t rest = 3 * ftr_graph_degree(build->graph, vertex); rest; rest /= 2)
			grade--;
	return grade << 58 | build->rank[vertex] >> 6;
}

static void sort_arcs(struct search *search)
{
	const struct ftr_graph *graph = search->build->graph;
	size_t size = graph->vertex_count * sizeof(*search->next_arc);
	struct ftr_heap *heap = &search->waiting;

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
		ftr_heap_push(heap, standing(search->build, vertex), vertex);
	memcpy(search->next_arc, graph->first_arc, size);
	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		uint32_t vertex = (uint32_t)ftr_heap_pop(heap).value;

		search->order[i] = vertex;
		search->place[vertex] = i;
		FTR_EACH_ARC (graph, vertex, arc)
			search->arcs[search->next_arc[arc->to]++] = (struct ftr_arc){ vertex,
										      arc->edge };
	}
	memcpy(search->next_arc, graph->first_arc, size);
}

static uint64_t key_of(const struct search *search, uint32_t vertex)
{
	uint32_t load = ftr_build_load(search->build, vertex);

	if (search->build->graph->vertices[vertex].non_transit)
		load |= FTR_LOAD_NON_TRANSIT;
	if (!search->expanded[vertex] || load < search->bound)
		load = 0;
	return (uint64_t)load << 32 | search->depth[vertex];
}

static void enqueue(struct search *search, uint32_t vertex)
{
	ftr_heap_push(&search->waiting, key_of(search, vertex), search->place[vertex]);
}

static void reach(struct search *search, uint32_t vertex, uint32_t depth)
{
	search->depth[vertex] = depth;
	enqueue(search, vertex);
}

/* An arc to a vertex that the FT does not lead to; or NULL. */
static const struct ftr_arc *next_child(struct search *search, uint32_t vertex)
{
	uint32_t end = search->build->graph->first_arc[vertex + 1];
	uint32_t *next = &search->next_arc[vertex];

	for (; *next < end; ++*next) {
		uint32_t child = search->arcs[*next].to;

		if (!search->depth[child] &&
		    ftr_sets_find(search->sets, child) != ftr_sets_find(search->sets, vertex))
			return &search->arcs[*next];
	}
	return NULL;
}

static void serve(struct search *search, uint32_t vertex)
{
	struct ftr_build *build = search->build;
	const struct ftr_arc *child = NULL;

	if (!search->expanded[vertex]) {
		search->expanded[vertex] = true;
		FTR_EACH_ARC (build->graph, vertex, arc)
			if (build->chosen[arc->edge] && !search->depth[arc->to])
				reach(search, arc->to, search->depth[vertex] + 1);
	} else if ((child = next_child(search, vertex))) {
		ftr_build_set(build, child->edge, true);
		ftr_sets_join(search->sets, vertex, child->to);
		reach(search, child->to, search->depth[vertex] + 1);
	} else {
		return;
	}
	enqueue(search, vertex);
}

/* Joins the ends of the chosen edges; true if that leaves one set. */
static bool join_chosen(const struct ftr_build *build, uint32_t *sets)
{
	const struct ftr_graph *graph = build->graph;
	uint32_t parts = graph->vertex_count;

	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (build->chosen[i])
			parts -= ftr_sets_join(sets, graph->edges[i].low, graph->edges[i].high);
	return parts <= 1;
}

bool ftr_build_span(struct ftr_build *build, uint32_t bound)
{
	size_t count = build->graph->vertex_count;
	struct search search = { build, bound, .sets = ftr_sets_new(build->graph->vertex_count) };

	if (join_chosen(build, search.sets)) {
		free(search.sets);
		return false;
	}
	search.order = FTR_NEW(uint32_t, count);
	search.place = FTR_NEW(uint32_t, count);
	search.arcs = FTR_NEW(struct ftr_arc, 2 * (size_t)build->graph->edge_count);
	search.next_arc = FTR_NEW(uint32_t, count);
	search.depth = FTR_NEW(uint32_t, count);
	search.expanded = FTR_NEW(bool, count);
	sort_arcs(&search);

	for (size_t i = 0; i < count; i++) {
		if (!search.depth[search.order[i]])
			reach(&search, search.order[i], 1);
		while (search.waiting.count)
			serve(&search, search.order[ftr_heap_pop(&search.waiting).value]);
	}

	free(search.sets);
	free(search.order);
	free(search.place);
	free(search.arcs);
	free(search.next_arc);
	free(search.depth);
	free(search.expanded);
	free(search.waiting.items);
	return true;
}
