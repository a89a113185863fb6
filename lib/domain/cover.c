// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What is left of the FT in the network as it is now. A link of this router counts
 * as failed at once, without waiting for the link state that says so. An unreliable
 * edge floods in any case, but connects nothing.
 */
#include "domain/state.h"

#include "base/mem.h"
#include "graph/measure.h"

void ftr_cover_clear(struct ftr_cover *cover)
{
	free(cover->on_topology);
	free(cover->connected);
	free(cover->backup);
	*cover = (struct ftr_cover){ 0 };
}

static bool failed_here(const struct ftr_view *view, const bool *delivers, uint32_t index)
{
	struct ftr_edge edge = view->graph->edges[index];
	uint32_t far = edge.low == view->self ? edge.high : edge.low;

	return (edge.low == view->self || edge.high == view->self) && far < view->router_count &&
	       !delivers[far] && !view->unreliable[index];
}

/* Sets `failed` by edge of the FT, and `alive` by edge of the view. */
static void find_remains(struct ftr_domain *domain, bool *failed, bool *alive)
{
	const struct ftr_graph *topology = domain->topology;
	const struct ftr_view *view = &domain->view;
	/* Under RFC 9667, a LAN need not flood. */
	uint32_t lans = ftr_domain_speaks_rfc(domain) ? FTR_LINK_SHARED : 0;
	bool *delivers = ftr_links_up_without(domain, FTR_LINK_DOUBTS | lans);

	for (uint32_t i = 0; i < topology->edge_count; i++) {
		uint32_t edge = ftr_graph_edge_by_id(view->graph,
						     topology->vertices[topology->edges[i].low].id,
						     topology->vertices[topology->edges[i].high].id);

		failed[i] = edge == FTR_NONE || failed_here(view, delivers, edge);
		domain->cover.failed |= failed[i];
		if (edge == FTR_NONE)
			continue;
		domain->cover.on_topology[edge] = true;
		alive[edge] = !failed[i] && !view->unreliable[edge];
	}
	free(delivers);
}

/*
 * A router that is cut off alone is no split: its neighbours flood to it
 * temporarily, and that is all that it needs. Without this, a dying spine would
 * set the whole fabric flooding while its links are reported one by one.
 */
static bool is_split(const struct ftr_view *view, const uint32_t *parts)
{
	uint32_t *sizes = FTR_NEW(uint32_t, view->graph->vertex_count);
	uint32_t *groups = FTR_NEW(uint32_t, view->region_count);
	bool split = false;

	for (uint32_t i = 0; i < view->graph->vertex_count; i++)
		if (++sizes[parts[i]] == 2)
			split |= ++groups[view->regions[i]] > 1;
	free(sizes);
	free(groups);
	return split;
}

/* Parts are numbered by their lowest IDs, so one that is only a LAN comes after these. */
static uint32_t last_with_router(const struct ftr_view *view, const uint32_t *parts)
{
	uint32_t last = 0;

	for (uint32_t i = 0; i < view->router_count; i++)
		if (parts[i] > last)
			last = parts[i];
	return last;
}

void ftr_cover_update(struct ftr_domain *domain)
{
	const struct ftr_view *view = &domain->view;
	struct ftr_cover *cover = &domain->cover;
	uint32_t part_count;
	uint32_t *parts;
	bool *failed;
	bool *alive;

	ftr_cover_clear(cover);
	if (!domain->topology)
		return;

	cover->on_topology = FTR_NEW(bool, view->graph->edge_count);
	cover->connected = FTR_NEW(bool, view->graph->vertex_count);
	cover->backup = FTR_NEW(bool, view->graph->vertex_count);
	failed = FTR_NEW(bool, domain->topology->edge_count);
	alive = FTR_NEW(bool, view->graph->edge_count);
	find_remains(domain, failed, alive);

	parts = ftr_graph_parts(view->graph, alive, &part_count);
	for (uint32_t i = 0; i < view->graph->vertex_count; i++)
		cover->connected[i] = parts[i] == parts[view->self];
	cover->spans = last_with_router(view, parts) == last_with_router(view, view->regions);
	cover->whole = cover->spans && !cover->failed;
	cover->split = !cover->spans && is_split(view, parts);
	if (cover->split)
		ftr_protect(domain, failed, parts);

	free(parts);
	free(alive);
	free(failed);
}
