// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping the FT up to date. In distributed mode it is computed here, from the
 * view alone, after a wait that grows while the network keeps changing.
 */
#include "domain/state.h"

#include "algo/algo.h"
#include "base/mem.h"
#include "graph/sets.h"

/*
 * An unreliable edge floods, but the FT cannot count on it. Adds the first
 * edges that join what only such edges joined.
 */
static void bypass_unreliable(const struct ftr_view *view, bool *chosen)
{
	const struct ftr_graph *graph = view->graph;
	uint32_t *sets = ftr_sets_new(graph->vertex_count);

	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (chosen[i] && !view->unreliable[i])
			ftr_sets_join(sets, graph->edges[i].low, graph->edges[i].high);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (!chosen[i] && !view->unreliable[i])
			chosen[i] = ftr_sets_join(sets, graph->edges[i].low, graph->edges[i].high);
	free(sets);
}

/* Takes over `topology`, which may be NULL. */
static void adopt(struct ftr_domain *domain, struct ftr_graph *topology)
{
	uint64_t digest = topology ? ftr_graph_digest(topology) : 0;

	if (digest != domain->status.digest) {
		domain->whole_since = FTR_NEVER;
		if (topology)
			ftr_domain_tell(domain, FTR_EVENT_TOPOLOGY,
					"new flooding topology: %u of %u links, %u routers",
					topology->edge_count, domain->view.graph->edge_count,
					domain->view.router_count);
	}
	ftr_graph_free(domain->topology);
	domain->topology = topology;
	domain->status.topology = topology;
	domain->status.digest = digest;
}

static void compute(struct ftr_domain *domain, const struct ftr_algorithm *algorithm)
{
	bool *chosen = ftr_algorithm_run(algorithm, domain->view.graph);

	bypass_unreliable(&domain->view, chosen);
	adopt(domain, ftr_graph_subgraph(domain->view.graph, NULL, chosen));
	free(chosen);
	domain->topology_algorithm = algorithm->number;
	domain->stale_since = FTR_NEVER;
	domain->last_computed = domain->now;
	domain->status.computations++;
}

static void mark_stale(struct ftr_domain *domain)
{
	ftr_time initial = domain->config.compute_initial_ms;
	ftr_time most = domain->config.compute_max_ms;
	ftr_time doubled = 2 * domain->compute_delay;

	if (domain->stale_since != FTR_NEVER)
		return;
	domain->stale_since = domain->now;
	if (domain->now - domain->last_computed > most || doubled < initial)
		domain->compute_delay = initial;
	else
		domain->compute_delay = ftr_earlier(doubled, most);
}

/* Repairing a split FT does not wait for the network to calm down. */
static bool computation_due(struct ftr_domain *domain)
{
	ftr_time delay = ftr_earlier(domain->compute_delay, domain->config.compute_max_ms);

	if (domain->stale_since == FTR_NEVER)
		return false;
	if (domain->cover.split)
		delay = ftr_earlier(delay, domain->config.compute_initial_ms);
	return ftr_domain_due(domain, domain->stale_since + delay);
}

/* The algorithm to run; or NULL, and then the domain has a reason. */
static const struct ftr_algorithm *instructed(struct ftr_domain *domain)
{
	const struct ftr_status *status = &domain->status;
	const struct ftr_algorithm *algorithm =
		ftr_algorithm_numbered(status->instruction.algorithm);

	if (status->instruction.mode != FTR_MODE_DISTRIBUTED)
		ftr_domain_reason(domain, "%s instructs %s mode, which this router lacks",
				  FTR_ID_TEXT(domain, status->instructor),
				  ftr_mode_name(status->instruction.mode));
	if (!algorithm)
		ftr_domain_reason(domain, "%s instructs algorithm %u, which this router lacks",
				  FTR_ID_TEXT(domain, status->instructor),
				  status->instruction.algorithm);
	return status->reason[0] ? NULL : algorithm;
}

static void tell_split(struct ftr_domain *domain)
{
	if (domain->cover.split && !domain->status.split)
		ftr_domain_tell(domain, FTR_EVENT_SPLIT,
				"failures have split the flooding topology%s",
				domain->cover.protecting ? "; flooding on all links for now" : "");
	domain->status.split = domain->cover.split;
}

static void warn_of_degree(struct ftr_domain *domain)
{
	const struct ftr_graph *topology = domain->topology;
	uint32_t vertex = ftr_algorithm_overloaded(topology);

	if (vertex != FTR_NONE)
		ftr_domain_warn(domain, "%s floods on %u links: its max-degree %u cannot be met",
				FTR_ID_TEXT(domain, topology->vertices[vertex].id),
				ftr_graph_degree(topology, vertex),
				topology->vertices[vertex].max_degree);
}

void ftr_topology_update(struct ftr_domain *domain)
{
	const struct ftr_algorithm *algorithm = instructed(domain);

	if (!algorithm) {
		adopt(domain, NULL);
		domain->stale_since = FTR_NEVER;
	} else if (domain->graph_changed || !domain->topology ||
		   domain->topology_algorithm != algorithm->number) {
		mark_stale(domain);
	}

	ftr_cover_update(domain);
	if (algorithm && computation_due(domain)) {
		compute(domain, algorithm);
		ftr_cover_update(domain);
	}
	tell_split(domain);
	if (!domain->topology)
		ftr_domain_reason(domain, "no flooding topology yet");
	else if (algorithm && algorithm->bounded)
		warn_of_degree(domain);
}
