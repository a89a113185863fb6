// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When debts end towards a neighbour that reduces but gives no evidence (LS draft 8.2.2).
 *
 * A failure is known here within the split period. So take an FT that all routers had in use for a
 * while, the witness, and strike out each of its links that fails during the next split period. If
 * the rest still connects all routers, it truly did so back then, and has delivered everything that
 * was flooded before. Later FTs do not matter, so a link that flaps does not start the wait again.
 */
#include "domain/state.h"

#include "base/mem.h"
#include "graph/measure.h"

static ftr_time split_ms(const struct ftr_domain *domain)
{
	ftr_time detection = ftr_later(domain->view.detection_seconds,
				       domain->host.detection_seconds);

	return 1000 * ftr_later(2 * detection, domain->config.split_seconds);
}

void ftr_witness_clear(struct ftr_witness *witness)
{
	ftr_graph_free(witness->remains);
	*witness = (struct ftr_witness){ .whole_since = FTR_NEVER };
}

/*
 * Only a router that takes part advertises its dead interval. Between two others, a silent
 * failure may last for any time.
 */
static bool is_watched(const struct ftr_view *view, uint32_t edge)
{
	struct ftr_edge ends = view->graph->edges[edge];

	return view->routers[ends.low].takes_part ||
	       (ends.high < view->router_count && view->routers[ends.high].takes_part);
}

static bool connects_all(const struct ftr_view *view, const bool *alive)
{
	uint32_t count;
	uint32_t *parts = ftr_graph_parts(view->graph, alive, &count);
	uint32_t *part_of_region = FTR_NEW(uint32_t, view->region_count);
	bool connects = true;

	for (uint32_t i = 0; i < view->router_count; i++)
		part_of_region[view->regions[i]] = parts[i];
	for (uint32_t i = 0; i < view->router_count; i++)
		connects &= part_of_region[view->regions[i]] == parts[i];
	free(part_of_region);
	free(parts);
	return connects;
}

/* The links of `topology` that still serve, for ftr_graph_free(); NULL if they leave anyone out. */
static struct ftr_graph *remains_of(const struct ftr_view *view, const struct ftr_graph *topology)
{
	bool *alive = ftr_graph_common_edges(view->graph, topology);
	struct ftr_graph *remains = NULL;

	for (uint32_t i = 0; i < view->graph->edge_count; i++)
		alive[i] &= !view->unreliable[i] && is_watched(view, i);
	if (connects_all(view, alive))
		remains = ftr_graph_subgraph(view->graph, NULL, alive);
	free(alive);
	return remains;
}

static void judge(struct ftr_domain *domain, struct ftr_witness *witness)
{
	ftr_time settling = ftr_domain_settling_ms(domain);
	struct ftr_graph *old = witness->remains;

	if (witness->until == FTR_NEVER && domain->whole_since != witness->whole_since)
		witness->until = domain->now;
	if (domain->view_changed) {
		witness->remains = remains_of(&domain->view, old);
		ftr_graph_free(old);
	}
	if (witness->until == FTR_NEVER)
		return;
	/* It was replaced before all routers can have had it; or it has told all that it can. */
	if (witness->until - witness->from < settling) {
		ftr_witness_clear(witness);
	} else if (ftr_domain_due(domain, witness->until - settling + split_ms(domain))) {
		ftr_domain_mask(domain, domain->now);
		ftr_witness_clear(witness);
	}
}

void ftr_witness_update(struct ftr_domain *domain)
{
	struct ftr_witness *witness = &domain->witness;
	/* A module of the first release has no hashes, and forgives on all its links. */
	bool needed = domain->mask.unhashed_count || !domain->host.hashes;
	/* An FT that could not be a witness is tried again only after some change. */
	bool worth_trying = witness->remains || domain->view_changed ||
			    domain->whole_since != witness->whole_since;

	if (!domain->in_use || !needed)
		ftr_witness_clear(witness);
	if (witness->remains)
		judge(domain, witness);
	if (!witness->remains && needed && worth_trying && domain->whole_since != FTR_NEVER)
		*witness = (struct ftr_witness){
			.remains = remains_of(&domain->view, domain->topology),
			.whole_since = domain->whole_since,
			.from = domain->now,
			.until = FTR_NEVER,
		};
}

const struct ftr_mask *ftr_domain_mask(struct ftr_domain *domain, ftr_time now)
{
	const struct ftr_witness *witness = &domain->witness;
	ftr_time proven =
		ftr_earlier(now - split_ms(domain),
			    ftr_earlier(witness->until, now) - ftr_domain_settling_ms(domain));

	if (witness->remains && !domain->computing && proven >= witness->from)
		domain->mask.forgive_before = ftr_later(domain->mask.forgive_before, proven);
	return &domain->mask;
}
