// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What is left of the FT in the network as it is now, and protection by radius
 * when that is split (LS draft 8.2.1). A link of this router counts as failed at
 * once, without waiting for the link state that says so.
 */
#include "domain/state.h"

#include "base/mem.h"
#include "graph/measure.h"

/* The FT's edges that still work, and the ends of those that do not. */
struct remains {
	bool *alive;
	uint32_t *failure_points;
	uint32_t failure_point_count;
	bool any_failed;
};

void ftr_cover_clear(struct ftr_cover *cover)
{
	free(cover->on_topology);
	free(cover->connected);
	*cover = (struct ftr_cover){ 0 };
}

static bool failed_here(const struct ftr_view *view, const bool *delivers, uint32_t index)
{
	struct ftr_edge edge = view->graph->edges[index];
	uint32_t far = edge.low == view->self ? edge.high : edge.low;

	/* The FT already has a way round an edge known to be unreliable. */
	return (edge.low == view->self || edge.high == view->self) && far < view->router_count &&
	       !delivers[far] && !view->unreliable[index];
}

static void find_remains(struct ftr_domain *domain, struct remains *remains)
{
	const struct ftr_graph *topology = domain->topology;
	const struct ftr_graph *graph = domain->view.graph;
	bool *delivers = ftr_links_to(domain, FTR_LINK_UP, FTR_LINK_PARTIAL | FTR_LINK_STALLED);

	for (uint32_t i = 0; i < topology->edge_count; i++) {
		struct ftr_edge planned = topology->edges[i];
		uint32_t ends[] = {
			ftr_graph_vertex(graph, topology->vertices[planned.low].id),
			ftr_graph_vertex(graph, topology->vertices[planned.high].id),
		};
		uint32_t edge = ends[0] == FTR_NONE ? FTR_NONE
						    : ftr_graph_edge(graph, ends[0], ends[1]);

		if (edge != FTR_NONE) {
			domain->cover.on_topology[edge] = true;
			remains->alive[edge] = !failed_here(&domain->view, delivers, edge);
			if (remains->alive[edge])
				continue;
		}
		remains->any_failed = true;
		for (size_t end = 0; end < FTR_COUNT(ends); end++)
			if (ends[end] != FTR_NONE)
				remains->failure_points[remains->failure_point_count++] = ends[end];
	}
	free(delivers);
}

/*
 * A router that is cut off alone is no split: its neighbours flood to it
 * temporarily, and that is all that it needs. Without this, a dying spine would
 * set the whole fabric flooding while its links are reported one by one.
 */
static bool is_split(const struct ftr_graph *graph, const uint32_t *parts, uint32_t part_count)
{
	uint32_t *sizes = FTR_NEW(uint32_t, part_count);
	uint32_t groups = 0;

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		groups += ++sizes[parts[i]] == 2;
	free(sizes);
	return groups > 1;
}

static bool within_radius(const struct ftr_domain *domain, const struct remains *remains)
{
	uint32_t *hops = ftr_graph_hops(domain->view.graph, NULL, remains->failure_points,
					remains->failure_point_count);
	bool within = hops[domain->view.self] <= domain->config.radius;

	free(hops);
	return within;
}

void ftr_cover_update(struct ftr_domain *domain)
{
	const struct ftr_graph *graph = domain->view.graph;
	struct ftr_cover *cover = &domain->cover;
	struct remains remains = { 0 };
	uint32_t part_count;
	uint32_t *parts;

	ftr_cover_clear(cover);
	if (!domain->topology)
		return;

	cover->on_topology = FTR_NEW(bool, graph->edge_count);
	remains.alive = FTR_NEW(bool, graph->edge_count);
	remains.failure_points = FTR_NEW(uint32_t, 2 * (size_t)domain->topology->edge_count);
	find_remains(domain, &remains);

	parts = ftr_graph_parts(graph, remains.alive, &part_count);
	cover->connected = FTR_NEW(bool, graph->vertex_count);
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		cover->connected[i] = parts[i] == parts[domain->view.self];
	cover->whole = !remains.any_failed && part_count == 1;
	cover->split = is_split(graph, parts, part_count);
	cover->protecting = cover->split && within_radius(domain, &remains);

	free(parts);
	free(remains.alive);
	free(remains.failure_points);
}
