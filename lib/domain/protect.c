// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bridging a split FT until there is a new one (LS draft 5.2 and 8.2.1): all routers
 * near a failure flood everywhere, or those on a backup path flood along it. The
 * paths are found when they are needed, so they avoid the other failures.
 */
#include "domain/state.h"

#include "base/mem.h"
#include "graph/measure.h"

/* Each is a search of the whole graph. Temporary flooding bridges whatever is left. */
#define MOST_SEARCHES 32

/* A vertex of the FT, in the view; FTR_NONE if it has gone. */
static uint32_t in_view(const struct ftr_domain *domain, uint32_t vertex)
{
	return ftr_graph_vertex(domain->view.graph, domain->topology->vertices[vertex].id);
}

static void protect_by_radius(struct ftr_domain *domain, const bool *failed)
{
	const struct ftr_graph *topology = domain->topology;
	uint32_t *points = FTR_NEW(uint32_t, topology->vertex_count);
	uint32_t count = 0;
	uint32_t *hops;

	for (uint32_t vertex = 0; vertex < topology->vertex_count; vertex++) {
		bool near = false;

		FTR_EACH_ARC (topology, vertex, arc)
			near |= failed[arc->edge];
		if (near && in_view(domain, vertex) != FTR_NONE)
			points[count++] = in_view(domain, vertex);
	}
	hops = ftr_graph_hops(domain->view.graph, NULL, points, count);
	domain->cover.protecting = hops[domain->view.self] <= domain->config.radius;
	free(hops);
	free(points);
}

struct bridging {
	struct ftr_domain *domain;
	const uint32_t *parts;
	/* By edge of the view: off the FT, and reliable. */
	bool *usable;
	unsigned int searches;
};

/* 5.2: the fewest hops from the smaller ID on links off the FT; of equals, by the lowest IDs. */
static void bridge(struct bridging *bridging, uint32_t from, uint32_t to)
{
	const struct ftr_view *view = &bridging->domain->view;
	bool *backup = bridging->domain->cover.backup;
	uint32_t *hops;

	if (from == FTR_NONE || to == FTR_NONE || bridging->parts[from] == bridging->parts[to] ||
	    bridging->searches == MOST_SEARCHES)
		return;
	bridging->searches++;
	hops = ftr_graph_hops(view->graph, bridging->usable, &from, 1);
	while (hops[to] != FTR_NONE && to != from) {
		const struct ftr_arc *arc = &view->graph->arcs[view->graph->first_arc[to]];

		while (!bridging->usable[arc->edge] || hops[arc->to] != hops[to] - 1)
			arc++;
		backup[arc->to] |= to == view->self;
		backup[to] |= arc->to == view->self;
		to = arc->to;
	}
	free(hops);
}

static void protect_by_paths(struct ftr_domain *domain, const bool *failed, const uint32_t *parts)
{
	const struct ftr_graph *topology = domain->topology;
	uint32_t edge_count = domain->view.graph->edge_count;
	struct bridging bridging = { domain, parts, FTR_NEW(bool, edge_count), 0 };

	for (uint32_t i = 0; i < edge_count; i++)
		bridging.usable[i] = !domain->cover.on_topology[i] && !domain->view.unreliable[i];
	for (uint32_t vertex = 0; vertex < topology->vertex_count; vertex++) {
		uint32_t from = in_view(domain, vertex);
		bool gone = from == FTR_NONE;

		/* Round a router that has gone, from its first neighbour to each other. */
		FTR_EACH_ARC (topology, vertex, arc) {
			if (gone && from == FTR_NONE)
				from = in_view(domain, arc->to);
			else if (gone || (failed[arc->edge] && vertex < arc->to))
				bridge(&bridging, from, in_view(domain, arc->to));
		}
	}
	free(bridging.usable);
}

void ftr_protect(struct ftr_domain *domain, const bool *failed, const uint32_t *parts)
{
	if (domain->config.protection == FTR_PROTECTION_RADIUS)
		protect_by_radius(domain, failed);
	else
		protect_by_paths(domain, failed, parts);
}
