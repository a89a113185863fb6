// SPDX-License-Identifier: GPL-2.0-or-later
/* The order of the steps, and what `max-degree` and non-transit routers add to them. */
#include "algo/resilient/resilient.h"

#include "algo/resilient/build.h"
#include "graph/sets.h"

#define FIRST_BOUND 4

/* Step 4 tries this many edges, or on a small graph as many as cost this much in all. */
#define LEAST_TRIALS 8
#define TRIAL_EDGES  (1U << 19)

/* Takes over `chosen`, and puts the edges of LANs on the FT. */
static struct ftr_build build_new(const struct ftr_graph *graph, bool *chosen)
{
	struct ftr_build build = {
		.graph = graph,
		.chosen = chosen,
		.degree = FTR_NEW(uint32_t, graph->vertex_count),
		.rank = FTR_NEW(uint64_t, graph->vertex_count),
	};

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		build.degree[graph->edges[i].low] += chosen[i];
		build.degree[graph->edges[i].high] += chosen[i];
	}
	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
		build.rank[vertex] = ftr_digest(0, graph->vertices[vertex].id);
		if (ftr_id_is_lan(graph->vertices[vertex].id))
			FTR_EACH_ARC (graph, vertex, arc)
				ftr_build_set(&build, arc->edge, true);
	}
	return build;
}

static void build_clear(struct ftr_build *build)
{
	free(build->degree);
	free(build->rank);
}

static void restore(struct ftr_build *build, const bool *saved)
{
	for (uint32_t i = 0; i < build->graph->edge_count; i++)
		if (build->chosen[i] != saved[i])
			ftr_build_set(build, i, saved[i]);
}

static uint32_t largest_degree(const struct ftr_build *build)
{
	uint32_t most = 0;

	for (uint32_t vertex = 0; vertex < build->graph->vertex_count; vertex++)
		if (build->degree[vertex] > most)
			most = build->degree[vertex];
	return most;
}

/* Steps 2 and 3. Where some router needs a large degree anyway, all may use it, for a smaller diameter. */
static void complete(struct ftr_build *build)
{
	bool *saved = ftr_copy(build->chosen, build->graph->edge_count, sizeof(*saved));
	bool searched = ftr_build_span(build, FIRST_BOUND);
	uint32_t most;

	ftr_build_harden(build);
	most = largest_degree(build);
	if (searched && most > FIRST_BOUND + 1) {
		restore(build, saved);
		ftr_build_span(build, most - 1);
		ftr_build_harden(build);
	}
	free(saved);
}

static void plan(struct ftr_build *build)
{
	ftr_build_groups(build);
	complete(build);
}

/* Plans the transit routers by themselves, so that they never depend on another. */
static void plan_transit(struct ftr_build *build, const bool *transit)
{
	const struct ftr_graph *graph = build->graph;
	struct ftr_graph *inner = ftr_graph_subgraph(graph, transit, NULL);
	struct ftr_build part = build_new(inner, FTR_NEW(bool, inner->edge_count));
	uint32_t next = 0;

	plan(&part);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (transit[graph->edges[i].low] && transit[graph->edges[i].high])
			ftr_build_set(build, i, part.chosen[next++]);
	free(part.chosen);
	build_clear(&part);
	ftr_graph_free(inner);
}

static uint32_t excess_of(const struct ftr_build *build, uint32_t vertex)
{
	return ftr_vertex_excess(&build->graph->vertices[vertex], build->degree[vertex]);
}

static uint64_t total_excess(const struct ftr_build *build)
{
	uint64_t total = 0;

	for (uint32_t vertex = 0; vertex < build->graph->vertex_count; vertex++)
		total += excess_of(build, vertex);
	return total;
}

/* The parts that the FT falls into if no non-transit router passes anything on. */
static uint32_t transit_parts(const struct ftr_build *build)
{
	const struct ftr_graph *graph = build->graph;
	uint32_t *sets = ftr_sets_new(graph->vertex_count);
	uint32_t parts = graph->vertex_count;

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		struct ftr_edge edge = graph->edges[i];

		if (build->chosen[i] && !graph->vertices[edge.low].non_transit &&
		    !graph->vertices[edge.high].non_transit)
			parts -= ftr_sets_join(sets, edge.low, edge.high);
	}
	free(sets);
	return parts;
}

/* Drops an edge and completes the FT again; undoes that unless it helps. */
static void try_without(struct ftr_build *build, uint32_t edge)
{
	bool *saved = ftr_copy(build->chosen, build->graph->edge_count, sizeof(*saved));
	uint64_t excess = total_excess(build);
	uint32_t parts = transit_parts(build);

	ftr_build_set(build, edge, false);
	ftr_build_span(build, FIRST_BOUND);
	ftr_build_harden(build);
	if (total_excess(build) >= excess || transit_parts(build) > parts)
		restore(build, saved);
	free(saved);
}

/* Step 4: moves edges away from routers that are over their `max-degree`. */
static void relieve(struct ftr_build *build)
{
	const struct ftr_graph *graph = build->graph;
	uint32_t trials = LEAST_TRIALS + TRIAL_EDGES / graph->edge_count;

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
		FTR_EACH_ARC (graph, vertex, arc) {
			if (!trials || !excess_of(build, vertex) || build->degree[vertex] <= 2)
				break;
			if (!build->chosen[arc->edge] || ftr_graph_degree(graph, arc->to) <= 2 ||
			    ftr_id_is_lan(graph->vertices[arc->to].id))
				continue;
			try_without(build, arc->edge);
			trials--;
		}
	}
}

void ftr_resilient(const struct ftr_graph *graph, unsigned int variant, bool *chosen)
{
	struct ftr_build build = build_new(graph, chosen);
	bool *transit = FTR_NEW(bool, graph->vertex_count);
	uint32_t count = 0;

	(void)variant;
	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++)
		count += transit[vertex] = !graph->vertices[vertex].non_transit;
	if (count && count < graph->vertex_count) {
		plan_transit(&build, transit);
		complete(&build);
	} else {
		plan(&build);
	}
	relieve(&build);
	free(transit);
	build_clear(&build);
}

void ftr_resilient_complete(const struct ftr_graph *graph, bool *chosen)
{
	struct ftr_build build = build_new(graph, chosen);

	ftr_build_span(&build, FIRST_BOUND);
	ftr_build_harden(&build);
	build_clear(&build);
}
