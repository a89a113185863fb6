// SPDX-License-Identifier: GPL-2.0-or-later
/* The searches from each root, and the choice of parents. Routers must agree on both for good. */
#include "algo/breadth.h"

#include <string.h>

#include "base/hash.h"
#include "base/mem.h"
#include "graph/measure.h"

/* The search from one root. The arrays are by vertex, but for the queue. */
struct search {
	const struct ftr_graph *graph;
	uint32_t *hops;
	uint32_t *queue;
	/* Of two candidates, the lower rank is the parent. No two are equal. */
	uint64_t *ranks;
};

static struct search search_new(const struct ftr_graph *graph)
{
	return (struct search){
		.graph = graph,
		.hops = FTR_NEW(uint32_t, graph->vertex_count),
		.queue = FTR_NEW(uint32_t, graph->vertex_count),
		.ranks = FTR_NEW(uint64_t, graph->vertex_count),
	};
}

static void search_clear(struct search *search)
{
	free(search->hops);
	free(search->queue);
	free(search->ranks);
}

/*
 * Gives hops and a rank to the vertices that are no farther from the root than `goal`, or to all
 * for FTR_NONE. Those beyond keep FTR_NONE hops.
 */
static void search_from(struct search *search, uint32_t root, uint32_t goal)
{
	const struct ftr_graph *graph = search->graph;
	uint64_t seed = ftr_digest(0, graph->vertices[root].id);
	uint32_t found = 1;

	memset(search->hops, 0xff, graph->vertex_count * sizeof(*search->hops));
	search->hops[root] = 0;
	search->queue[0] = root;
	for (uint32_t next = 0; next < found && found < graph->vertex_count; next++) {
		uint32_t vertex = search->queue[next];

		if (goal != FTR_NONE && search->hops[vertex] == search->hops[goal])
			break;
		FTR_EACH_ARC (graph, vertex, arc) {
			if (search->hops[arc->to] != FTR_NONE)
				continue;
			search->hops[arc->to] = search->hops[vertex] + 1;
			search->queue[found++] = arc->to;
		}
	}
	for (uint32_t i = 0; i < found; i++)
		search->ranks[search->queue[i]] = ftr_digest(seed,
							     graph->vertices[search->queue[i]].id);
}

/* The arc to the parent of a vertex that the search has reached; NULL for the root. */
static const struct ftr_arc *arc_to_parent(const struct search *search, uint32_t vertex)
{
	const struct ftr_arc *best = NULL;

	FTR_EACH_ARC (search->graph, vertex, arc)
		if (search->hops[arc->to] < search->hops[vertex] &&
		    (!best || search->ranks[arc->to] < search->ranks[best->to]))
			best = arc;
	return best;
}

/* `child` is a neighbour of `vertex`, which the search went as far as. */
static bool is_parent(const struct search *search, uint32_t vertex, uint32_t child)
{
	if (search->hops[child] <= search->hops[vertex])
		return false;
	FTR_EACH_ARC (search->graph, child, rival)
		if (search->hops[rival->to] == search->hops[vertex] &&
		    search->ranks[rival->to] < search->ranks[vertex])
			return false;
	return true;
}

static int tree_order(const void *left, const void *right)
{
	return ftr_order(ftr_scatter(((const struct ftr_tree *)left)->root),
			 ftr_scatter(((const struct ftr_tree *)right)->root));
}

/* The roots and the neighbours. LANs are neither, and come after the routers. */
static struct ftr_forest empty_forest(const struct ftr_graph *graph, uint32_t self)
{
	struct ftr_forest forest = ftr_forest_new(graph->vertex_count,
						  ftr_graph_degree(graph, self));
	uint32_t *hops = ftr_graph_hops(graph, NULL, &self, 1);

	forest.tree_count = forest.neighbor_count = 0;
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		if (hops[i] != FTR_NONE && !ftr_id_is_lan(graph->vertices[i].id))
			forest.trees[forest.tree_count++] =
				(struct ftr_tree){ graph->vertices[i].id, FTR_NO_PLACE };
	qsort(forest.trees, forest.tree_count, sizeof(*forest.trees), tree_order);
	FTR_EACH_ARC (graph, self, arc)
		if (!ftr_id_is_lan(graph->vertices[arc->to].id))
			forest.neighbors[forest.neighbor_count++] = graph->vertices[arc->to].id;
	free(hops);
	return forest;
}

struct ftr_forest ftr_breadth_forest(const struct ftr_graph *graph, uint32_t self)
{
	const struct ftr_arc *arcs = &graph->arcs[graph->first_arc[self]];
	struct ftr_forest forest = empty_forest(graph, self);
	struct search search = search_new(graph);

	for (size_t tree = 0; tree < forest.tree_count; tree++) {
		const struct ftr_arc *to_parent;

		search_from(&search, ftr_graph_vertex(graph, forest.trees[tree].root), self);
		to_parent = arc_to_parent(&search, self);
		for (uint16_t place = 0; place < (uint16_t)forest.neighbor_count; place++) {
			if (&arcs[place] == to_parent)
				forest.trees[tree].parent = place;
			if (&arcs[place] == to_parent || is_parent(&search, self, arcs[place].to))
				ftr_forest_join(&forest, tree, place);
		}
	}
	search_clear(&search);
	return forest;
}

bool *ftr_breadth_tree(const struct ftr_graph *graph, uint32_t root)
{
	bool *chosen = FTR_NEW(bool, graph->edge_count);
	struct search search = search_new(graph);

	search_from(&search, root, FTR_NONE);
	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
		if (vertex != root && search.hops[vertex] != FTR_NONE)
			chosen[arc_to_parent(&search, vertex)->edge] = true;
	search_clear(&search);
	return chosen;
}
