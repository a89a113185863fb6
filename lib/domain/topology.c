// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which FT is in use: one computed here, the leader's, or the static one. When the
 * mode changes, the old FT stays until the new one is there (LS draft 9.4 and 9.5).
 */
#include "domain/state.h"

#include "base/mem.h"
#include "graph/measure.h"
#include "wire/capability.h"

/*
 * How long an FT may go on being no good before standard flooding takes over. It is
 * enough for an election, and for OSPF to wait twice before it originates.
 */
#define PATIENCE_MS 15000

static bool same_source(struct ftr_instruction one, struct ftr_instruction other)
{
	return one.mode == other.mode && one.algorithm == other.algorithm &&
	       one.behavior == other.behavior;
}

static bool asks_for_trees(struct ftr_instruction instruction)
{
	const struct ftr_algorithm *algorithm = ftr_algorithm_numbered(instruction.algorithm);

	return algorithm && algorithm->forest && instruction.mode <= FTR_MODE_DISTRIBUTED;
}

static bool has_trees(const struct ftr_domain *domain, struct ftr_instruction instruction)
{
	return asks_for_trees(instruction) && instruction.mode == FTR_MODE_DISTRIBUTED &&
	       domain->view.graph->vertex_count <= FTR_FOREST_MOST_NODES;
}

static void tell_topology(struct ftr_domain *domain, const struct ftr_graph *topology,
			  const char *cause)
{
	bool *kept = domain->topology ? ftr_graph_common_edges(topology, domain->topology) : NULL;
	uint32_t new = topology->edge_count;

	for (uint32_t i = 0; kept && i < topology->edge_count; i++)
		new -= kept[i];
	free(kept);
	ftr_domain_tell(domain, FTR_EVENT_TOPOLOGY,
			"new flooding topology %s: %u of %u links, %u of them new, %u routers",
			cause, topology->edge_count, domain->view.graph->edge_count, new,
			domain->view.router_count);
}

static const char *cause_of(const struct ftr_domain *domain, bool transfer)
{
	if (!domain->topology || transfer)
		return "as instructed";
	if (domain->cover.failed)
		return "after a failure";
	return domain->cover.spans ? "after a change" : "as a router joins";
}

/* Takes over `forest`. */
static void set_forest(struct ftr_domain *domain, struct ftr_forest forest)
{
	domain->outcome.forest_changed |= !ftr_forest_equal(&forest, &domain->forest);
	ftr_forest_clear(&domain->forest);
	domain->forest = forest;
}

/* Takes over `topology`, which was made under `source`. */
static void adopt(struct ftr_domain *domain, struct ftr_graph *topology,
		  struct ftr_instruction source)
{
	bool transfer = !same_source(source, domain->source);
	uint64_t digest = ftr_graph_digest(topology);

	if (domain->topology && transfer)
		domain->overlap_end = domain->now + domain->config.overlap_ms;
	if (digest != domain->digest) {
		domain->whole_since = FTR_NEVER;
		tell_topology(domain, topology, cause_of(domain, transfer));
	}
	ftr_graph_free(domain->topology);
	domain->topology = topology;
	domain->digest = digest;
	domain->source = source;
	if (!has_trees(domain, source))
		set_forest(domain, (struct ftr_forest){ 0 });
	ftr_cover_update(domain);
}

static void drop(struct ftr_domain *domain)
{
	ftr_graph_free(domain->topology);
	domain->topology = NULL;
	domain->digest = 0;
	set_forest(domain, (struct ftr_forest){ 0 });
	domain->source = (struct ftr_instruction){ .mode = FTR_MODE_NONE };
	domain->backoff.stale_since = FTR_NEVER;
	ftr_following_clear(&domain->following);
	ftr_cover_clear(&domain->cover);
}

static bool computation_due(struct ftr_domain *domain, struct ftr_instruction instruction)
{
	if (domain->graph_changed || !same_source(instruction, domain->source))
		ftr_backoff_start(domain, &domain->backoff);
	return ftr_backoff_due(domain, &domain->backoff);
}

static struct ftr_graph *compute(struct ftr_domain *domain, const struct ftr_algorithm *algorithm,
				 struct ftr_instruction instruction)
{
	struct ftr_graph *topology;
	struct ftr_forest forest;

	if (!has_trees(domain, instruction))
		return ftr_compute(domain, algorithm, NULL);
	topology = ftr_compute_forest(domain, &forest);
	set_forest(domain, forest);
	return topology;
}

static void run_distributed(struct ftr_domain *domain, struct ftr_instruction instruction)
{
	const struct ftr_algorithm *algorithm = ftr_algorithm_numbered(instruction.algorithm);

	if (!algorithm) {
		ftr_domain_reason(domain, "%s instructs algorithm %u, which this router lacks",
				  FTR_ID_TEXT(domain, domain->status.instructor),
				  ftr_domain_speaks_rfc(domain)
					  ? ftr_capability_algorithm(instruction.algorithm)
					  : instruction.algorithm);
		drop(domain);
	} else if (!ftr_algorithm_runs_on(algorithm, &domain->host)) {
		ftr_domain_reason(domain, "%s instructs algorithm %s, which needs database hashes",
				  FTR_ID_TEXT(domain, domain->status.instructor), algorithm->name);
		drop(domain);
	} else if (computation_due(domain, instruction)) {
		adopt(domain, compute(domain, algorithm, instruction), instruction);
	}
}

static void run_static(struct ftr_domain *domain, struct ftr_instruction instruction)
{
	if (computation_due(domain, instruction))
		adopt(domain, ftr_compute_static(domain), instruction);
	if (domain->source.mode == FTR_MODE_STATIC && domain->added_to_static)
		ftr_domain_warn(domain, "the static links do not span the domain: %u more flood",
				domain->added_to_static);
}

static void run_reflected(struct ftr_domain *domain, struct ftr_instruction instruction)
{
	/* Which routers are reflectors is no part of the graph. */
	if (domain->view_changed)
		ftr_backoff_start(domain, &domain->backoff);
	if (!ftr_behavior_name(instruction.behavior)) {
		ftr_domain_reason(domain, "%s instructs flood behavior %u, which this router lacks",
				  FTR_ID_TEXT(domain, domain->status.instructor),
				  instruction.behavior);
		drop(domain);
	} else if (computation_due(domain, instruction)) {
		adopt(domain, ftr_compute_reflected(domain, instruction.behavior), instruction);
	}
}

/* The FT follows the LANs as they change; but protection needs to see one that has failed. */
static void follow_lans(struct ftr_domain *domain)
{
	struct ftr_graph *topology = ftr_topology_of_plan(domain, domain->following.plan);

	if (!domain->cover.split || ftr_graph_part_count(topology, NULL) == 1)
		adopt(domain, topology, domain->source);
	else
		ftr_graph_free(topology);
}

static void run_centralized(struct ftr_domain *domain, struct ftr_instruction instruction)
{
	struct ftr_following *following = &domain->following;
	bool news = ftr_following_update(domain);
	bool good;

	if (news)
		adopt(domain, ftr_topology_of_plan(domain, following->plan), instruction);
	else if (following->plan && domain->view_changed)
		follow_lans(domain);
	/* 9.4: until the leader's FT comes, distributed mode goes on. */
	if (domain->source.mode == FTR_MODE_DISTRIBUTED)
		run_distributed(domain, domain->source);
	else if (domain->source.mode == FTR_MODE_CENTRALIZED)
		domain->backoff.stale_since = FTR_NEVER;
	else
		/* The FT of another mode is not kept current, and that mode may come back. */
		ftr_backoff_start(domain, &domain->backoff);

	if (!following->problem.text[0] && !domain->cover.spans)
		ftr_fail(&following->problem,
			 "the flooding topology of leader %s does not reach every router",
			 FTR_ID_TEXT(domain, domain->status.leaders.ids[0]));
	good = !following->problem.text[0];
	if (good)
		following->behind_since = FTR_NEVER;
	else if (news || following->behind_since == FTR_NEVER)
		following->behind_since = domain->now;
	if (!good && (!domain->topology || following->refused ||
		      ftr_domain_due(domain, following->behind_since + PATIENCE_MS)))
		ftr_domain_reason(domain, "%s", following->problem.text);
}

static void tell_split(struct ftr_domain *domain)
{
	bool split = domain->status.topology && domain->cover.split;

	if (split && !domain->status.split)
		ftr_domain_tell(domain, FTR_EVENT_SPLIT,
				"failures have split the flooding topology%s",
				domain->cover.protecting ? "; flooding on all links for now" : "");
	domain->status.split = split;
}

static void warn_of_routers(struct ftr_domain *domain)
{
	const struct ftr_algorithm *algorithm = ftr_algorithm_numbered(domain->source.algorithm);
	const struct ftr_graph *topology = domain->topology;
	uint32_t vertex = ftr_algorithm_overloaded(topology);

	for (uint32_t i = 0; i < domain->view.router_count; i++)
		if (ftr_router_lacks_algorithm(&domain->view.routers[i],
					       &domain->status.instruction))
			ftr_domain_warn(domain,
					"%s lacks the algorithm, and floods on all its links",
					FTR_ID_TEXT(domain, domain->view.routers[i].id));
	if (asks_for_trees(domain->source) && !domain->forest.tree_count)
		ftr_domain_warn(domain,
				"`forest` needs distributed mode and at most %d routers and LANs: "
				"this is the flooding topology of `resilient`",
				FTR_FOREST_MOST_NODES);
	if (vertex != FTR_NONE && algorithm && algorithm->bounded && !domain->forest.tree_count &&
	    domain->source.mode <= FTR_MODE_DISTRIBUTED)
		ftr_domain_warn(domain, "%s floods on %u links: its max-degree %u cannot be met",
				FTR_ID_TEXT(domain, topology->vertices[vertex].id),
				ftr_graph_degree(topology, vertex),
				topology->vertices[vertex].max_degree);
}

void ftr_topology_update(struct ftr_domain *domain)
{
	struct ftr_status *status = &domain->status;
	enum ftr_mode mode = status->instruction.mode;

	/* Another FT could count on a client to pass link states on. */
	if (domain->view.any_session && mode != FTR_MODE_REFLECTOR)
		ftr_domain_reason(domain, "there are route reflectors: use `mode route-reflector`");
	if (status->reason[0])
		mode = FTR_MODE_NONE;
	if (mode == FTR_MODE_NONE)
		drop(domain);
	else if (mode != FTR_MODE_CENTRALIZED)
		ftr_following_clear(&domain->following);
	ftr_cover_update(domain);

	if (mode == FTR_MODE_CENTRALIZED)
		run_centralized(domain, status->instruction);
	else if (mode == FTR_MODE_DISTRIBUTED)
		run_distributed(domain, status->instruction);
	else if (mode == FTR_MODE_STATIC)
		run_static(domain, status->instruction);
	else if (mode == FTR_MODE_REFLECTOR)
		run_reflected(domain, status->instruction);
	if (!domain->topology)
		ftr_domain_reason(domain, "no flooding topology yet");

	status->topology = status->reason[0] ? NULL : domain->topology;
	status->digest = status->topology ? domain->digest : 0;
	status->forest = status->topology && domain->forest.tree_count ? &domain->forest : NULL;
	tell_split(domain);
	if (status->topology)
		warn_of_routers(domain);
}
