// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A leader's FT need not be a function of the graph, so it keeps all of the old one
 * and adds what is missing. Repairs wear an FT out; then it starts afresh.
 */
#include "algo/resilient/resilient.h"

#include "base/mem.h"
#include "graph/measure.h"

struct shape {
	uint32_t links;
	uint32_t degree;
	/* The most hops from the first router: within half of the diameter, and cheap. */
	uint32_t reach;
	/* Links past the bounds, and at non-transit routers beyond two each. */
	uint32_t excess;
};

static struct shape shape_of(const struct ftr_graph *graph, const bool *chosen)
{
	struct ftr_graph *topology = ftr_graph_subgraph(graph, NULL, chosen);
	struct shape shape = { .links = topology->edge_count };
	uint32_t *hops = ftr_graph_hops(topology, NULL, &(uint32_t){ 0 }, 1);

	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		const struct ftr_vertex *vertex = &graph->vertices[i];
		uint32_t degree = ftr_graph_degree(topology, i);

		if (hops[i] > shape.reach)
			shape.reach = hops[i];
		if (degree > shape.degree && !ftr_id_is_lan(vertex->id))
			shape.degree = degree;
		shape.excess += ftr_vertex_excess(vertex, degree);
		if (vertex->non_transit && degree > 2)
			shape.excess += degree - 2;
	}
	free(hops);
	ftr_graph_free(topology);
	return shape;
}

static bool worn_out(struct shape repaired, struct shape fresh)
{
	return repaired.links > fresh.links + fresh.links / 10 + 2 ||
	       repaired.degree > fresh.degree + fresh.degree / 2 + 1 ||
	       repaired.reach > fresh.reach + fresh.reach / 2 + 2 || repaired.excess > fresh.excess;
}

bool *ftr_resilient_repair(const struct ftr_graph *graph, const struct ftr_graph *old)
{
	bool *repaired = ftr_graph_common_edges(graph, old);
	bool *fresh = FTR_NEW(bool, graph->edge_count);
	bool afresh;

	ftr_resilient_complete(graph, repaired);
	if (graph->edge_count)
		ftr_resilient(graph, 0, fresh);
	afresh = worn_out(shape_of(graph, repaired), shape_of(graph, fresh));
	free(afresh ? repaired : fresh);
	return afresh ? fresh : repaired;
}
