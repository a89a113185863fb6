// SPDX-License-Identifier: GPL-2.0-or-later
/* Making an FT from the view, and when: after a wait that grows while changes go on. */
#include "domain/state.h"

#include "algo/breadth.h"
#include "algo/resilient/resilient.h"
#include "graph/measure.h"
#include "graph/sets.h"

/* On fewer edges, no algorithm takes more than a small part of a lease. */
#define LONG_JOB_EDGES 2000

void ftr_backoff_start(struct ftr_domain *domain, struct ftr_backoff *backoff)
{
	ftr_time initial = domain->config.compute_initial_ms;
	ftr_time most = domain->config.compute_max_ms;

	if (backoff->stale_since != FTR_NEVER)
		return;
	backoff->stale_since = domain->now;
	if (domain->now - backoff->last_computed > most || 2 * backoff->delay < initial)
		backoff->delay = initial;
	else
		backoff->delay = ftr_earlier(2 * backoff->delay, most);
}

/*
 * Repairing a split FT does not wait for the network to calm down. Nor do trees: any failure splits
 * some, and while routers have different ones, link states wait.
 */
bool ftr_backoff_due(struct ftr_domain *domain, struct ftr_backoff *backoff)
{
	ftr_time delay = ftr_earlier(backoff->delay, domain->config.compute_max_ms);

	if (domain->cover.split || domain->forest.tree_count)
		delay = ftr_earlier(delay, domain->config.compute_initial_ms);
	if (backoff->stale_since == FTR_NEVER ||
	    !ftr_domain_due(domain, backoff->stale_since + delay))
		return false;
	backoff->stale_since = FTR_NEVER;
	backoff->last_computed = domain->now;
	return true;
}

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

/* Takes over `chosen`. */
static struct ftr_graph *finish(struct ftr_domain *domain, bool *chosen)
{
	struct ftr_graph *topology;

	bypass_unreliable(&domain->view, chosen);
	topology = ftr_graph_subgraph(domain->view.graph, NULL, chosen);
	free(chosen);
	domain->status.computations++;
	return topology;
}

struct job {
	const struct ftr_algorithm *algorithm;
	const struct ftr_graph *graph;
	const struct ftr_graph *old;
	bool *chosen;
};

static void run_job(void *arg)
{
	struct job *job = arg;

	job->chosen = job->old && job->algorithm->repair
			      ? job->algorithm->repair(job->graph, job->old)
			      : ftr_algorithm_run(job->algorithm, job->graph);
}

static void run(struct ftr_domain *domain, bool may_take_long, void (*job)(void *), void *job_arg)
{
	domain->computing = true;
	if (domain->runner && may_take_long)
		domain->runner(domain->listener_arg, job, job_arg);
	else
		job(job_arg);
	domain->computing = false;
}

struct ftr_graph *ftr_compute(struct ftr_domain *domain, const struct ftr_algorithm *algorithm,
			      const struct ftr_graph *old)
{
	struct job job = { algorithm, domain->view.graph, old, NULL };

	run(domain, job.graph->edge_count >= LONG_JOB_EDGES, run_job, &job);
	return finish(domain, job.chosen);
}

struct forest_job {
	struct ftr_graph *topology;
	uint32_t self;
	struct ftr_forest *forest;
};

static void run_forest_job(void *arg)
{
	struct forest_job *job = arg;

	*job->forest = ftr_breadth_forest(job->topology, job->self);
}

/*
 * Where only unreliable edges join two regions, those flood everything. Each region has trees of
 * its own, to which the other's routers are originators outside the graph.
 */
struct ftr_graph *ftr_compute_forest(struct ftr_domain *domain, struct ftr_forest *forest)
{
	const struct ftr_view *view = &domain->view;
	bool *reliable = FTR_NEW(bool, view->graph->edge_count);
	struct forest_job job = { .self = view->self, .forest = forest };

	for (uint32_t i = 0; i < view->graph->edge_count; i++)
		reliable[i] = !view->unreliable[i];
	job.topology = finish(domain, reliable);
	run(domain, job.topology->edge_count >= LONG_JOB_EDGES, run_forest_job, &job);
	return job.topology;
}

static uint32_t count_of(const bool *flags, uint32_t count)
{
	uint32_t total = 0;

	for (uint32_t i = 0; i < count; i++)
		total += flags[i];
	return total;
}

/* Where the static links do not span the domain, all routers add the same further ones. */
struct ftr_graph *ftr_compute_static(struct ftr_domain *domain)
{
	const struct ftr_graph *graph = domain->view.graph;
	bool *chosen = ftr_copy(domain->view.configured, graph->edge_count, sizeof(*chosen));
	uint32_t given;

	for (uint32_t i = 0; i < graph->edge_count; i++)
		chosen[i] |= graph->edges[i].high >= domain->view.router_count;
	given = count_of(chosen, graph->edge_count);
	if (ftr_graph_part_count(graph, chosen) > 1)
		ftr_resilient_complete(graph, chosen);
	domain->added_to_static = count_of(chosen, graph->edge_count) - given;
	return finish(domain, chosen);
}

struct ftr_graph *ftr_compute_reflected(struct ftr_domain *domain, enum ftr_behavior behavior)
{
	return finish(domain, ftr_reflector_edges(&domain->view, behavior));
}
