// SPDX-License-Identifier: GPL-2.0-or-later
/* Why each link floods or does not (LS draft 8.1), and the mask that follows. */
#include "domain/state.h"

#include <string.h>

#include "base/mem.h"

/*
 * Temporary flooding starts on a few links at once, then on one at a time. For routers that
 * are new to the FT the intervals double: when a fabric starts, nearly every neighbour is one,
 * and the next FT reaches them sooner.
 */
#define PACE_BURST    3
#define PACE_FIRST_MS 250
#define PACE_MOST_MS  2000

/*
 * A neighbour that the database does not show yet carries no traffic, and its own link states take
 * every link. So where the hashes bound its wait, only so many links flood to such neighbours.
 * In IS-IS a starting fabric has no others for half a minute.
 */
#define MOST_LINKS_TO_UNREACHABLE 2

/* An exchange that takes longer is stuck, and must not keep debts from being forgiven. */
#define EXCHANGE_MS 60000

static const struct {
	const char *name;
	const char *text;
} reasons[] = {
	[FTR_WHY_STANDARD] = { "standard", "standard flooding" },
	[FTR_WHY_TOPOLOGY] = { "flooding-topology", "on the flooding topology" },
	[FTR_WHY_HOLD] = { "hold", "leaving, after the hold time" },
	[FTR_WHY_TEMPORARY] = { "temporary", "neighbor not on the topology" },
	[FTR_WHY_REQUESTED] = { "requested", "the neighbor asks for it" },
	[FTR_WHY_PROTECTION] = { "protection", "near a split of the topology" },
	[FTR_WHY_BACKUP_PATH] = { "backup-path", "on a backup path round a split" },
	[FTR_WHY_LAN] = { "lan", "a LAN always floods" },
	[FTR_WHY_VIRTUAL] = { "virtual", "a virtual link always floods" },
	[FTR_WHY_UNRELIABLE] = { "unreliable", "may not deliver everything" },
	[FTR_WHY_LEGACY] = { "no-reduction", "the peer takes no part" },
	[FTR_WHY_TWIN] = { "duplicate-id", "its ID is used twice" },
	[FTR_WHY_TREES] = { "trees", "for the trees that it is on" },
	[FTR_WHY_OFF_TOPOLOGY] = { "off-topology", "off the flooding topology" },
	[FTR_WHY_PARALLEL] = { "parallel", "a parallel link floods" },
	[FTR_WHY_PACED] = { "paced", "waits its turn to flood" },
	[FTR_WHY_EXCHANGE] = { "exchange", "databases are being exchanged" },
};

const char *ftr_why_name(enum ftr_why why)
{
	return reasons[why].name;
}

const char *ftr_why_text(enum ftr_why why)
{
	return reasons[why].text;
}

bool *ftr_links_up_without(const struct ftr_domain *domain, uint32_t flags)
{
	bool *found = FTR_NEW(bool, domain->view.graph->vertex_count);

	for (size_t i = 0; i < domain->link_count; i++) {
		const struct ftr_link *link = &domain->links[i].link;
		uint32_t far = ftr_graph_vertex(domain->view.graph, link->neighbor);

		if (far != FTR_NONE && (link->flags & (FTR_LINK_UP | flags)) == FTR_LINK_UP)
			found[far] = true;
	}
	return found;
}

/* This router's edge to a LAN that `far` is on too, if possible one on the FT; or FTR_NONE. */
static uint32_t lan_edge(const struct ftr_domain *domain, uint32_t far)
{
	const struct ftr_view *view = &domain->view;
	uint32_t found = FTR_NONE;

	for (uint32_t at = view->graph->first_arc[view->self + 1];
	     at-- > view->graph->first_arc[view->self] &&
	     view->graph->arcs[at].to >= view->router_count;) {
		if (ftr_graph_edge(view->graph, view->graph->arcs[at].to, far) == FTR_NONE)
			continue;
		found = view->graph->arcs[at].edge;
		if (domain->cover.on_topology[found])
			break;
	}
	return found;
}

/*
 * True if the link is a LAN that floods. All do, but those that a leader of RFC 9667
 * leaves out; there a new member needs temporary flooding (6.8.2). The database may
 * show a LAN where this router sees just one neighbour.
 */
static bool on_lan(const struct ftr_domain *domain, const struct ftr_link *link, uint32_t far)
{
	bool rfc = ftr_domain_speaks_rfc(domain);
	uint32_t edge;

	if (!(link->flags & FTR_LINK_BROADCAST) || far == FTR_NONE)
		return link->flags & FTR_LINK_SHARED && !rfc;
	edge = lan_edge(domain, far);
	if (edge == FTR_NONE)
		return link->flags & FTR_LINK_SHARED;
	return !rfc || domain->cover.on_topology[edge];
}

/*
 * A link in doubt floods if the FT has it, or has no sure way to the neighbour. Otherwise
 * it would only add to the congestion that may have stalled it.
 */
static bool doubt_floods(const struct ftr_domain *domain, const struct ftr_link *link, uint32_t far,
			 uint32_t edge)
{
	if (!(link->flags & FTR_LINK_STALLED) &&
	    !(link->flags & FTR_LINK_UP && link->flags & FTR_LINK_PARTIAL) &&
	    (edge == FTR_NONE || !domain->view.unreliable[edge]))
		return false;
	return domain->protocol == FTR_BGP || far == FTR_NONE || !domain->cover.connected[far] ||
	       (edge != FTR_NONE && domain->cover.on_topology[edge]);
}

static bool on_backup_path(const struct ftr_domain *domain, const struct ftr_link *link,
			   uint32_t far)
{
	uint32_t edge = link->flags & FTR_LINK_SHARED ? lan_edge(domain, far) : FTR_NONE;

	return domain->cover.backup[far] ||
	       (edge != FTR_NONE && domain->cover.backup[domain->view.graph->edges[edge].high]);
}

/* What calls for this link to flood, parallel links and timers aside. */
static enum ftr_why call_for(const struct ftr_domain *domain, const struct ftr_link *link)
{
	const struct ftr_view *view = &domain->view;
	uint32_t edge;
	uint32_t far;

	if (domain->status.state != FTR_REDUCING)
		return FTR_WHY_STANDARD;
	far = ftr_graph_vertex(view->graph, link->neighbor);
	edge = ftr_graph_edge(view->graph, view->self, far);

	if (link->flags & FTR_LINK_VIRTUAL)
		return FTR_WHY_VIRTUAL;
	if (domain->protocol == FTR_BGP && (far == FTR_NONE || view->graph->vertices[far].legacy))
		return FTR_WHY_LEGACY;
	/* The FT cannot tell the two routers apart. */
	if (link->flags & FTR_LINK_TWIN)
		return FTR_WHY_TWIN;
	if (on_lan(domain, link, far))
		return FTR_WHY_LAN;
	if (doubt_floods(domain, link, far, edge))
		return FTR_WHY_UNRELIABLE;
	if (edge != FTR_NONE && domain->cover.on_topology[edge] && !(link->flags & FTR_LINK_SHARED))
		return FTR_WHY_TOPOLOGY;
	if (domain->cover.protecting)
		return FTR_WHY_PROTECTION;
	if (far != FTR_NONE && on_backup_path(domain, link, far))
		return FTR_WHY_BACKUP_PATH;
	/*
	 * 8.1.3.1: a new router, or one that the FT no longer leads to, once the adjacency is
	 * established. Copies from all its neighbours would keep it from getting that far.
	 */
	if (far == FTR_NONE || !domain->cover.connected[far])
		return link->flags & FTR_LINK_UP || edge != FTR_NONE ? FTR_WHY_TEMPORARY
								     : FTR_WHY_EXCHANGE;
	/* 8.1.3.2: a new link between routers on the FT waits for a new FT. */
	return FTR_WHY_OFF_TOPOLOGY;
}

/* Less is better: a link that delivers, and then a static one. */
static int rank_of(const struct ftr_domain *domain, const struct ftr_link *link)
{
	bool chosen = domain->source.mode == FTR_MODE_STATIC && ftr_link_is_static(domain, link);

	return 2 * !ftr_link_delivers(link) + !chosen;
}

/* Of parallel links one is enough: the best, and of those the oldest. */
static void thin_parallel(const struct ftr_domain *domain, enum ftr_why *calls)
{
	struct ftr_map taken = { 0 };

	for (size_t i = 0; i < domain->link_count; i++) {
		struct ftr_link *link = &domain->links[i].link;
		struct ftr_link_status *best = ftr_map_get(&taken, ftr_key_of(link->neighbor));

		if (calls[i] != FTR_WHY_TOPOLOGY && calls[i] != FTR_WHY_PROTECTION &&
		    calls[i] != FTR_WHY_BACKUP_PATH && calls[i] != FTR_WHY_TEMPORARY)
			continue;
		if (best && rank_of(domain, &best->link) <= rank_of(domain, link)) {
			calls[i] = FTR_WHY_PARALLEL;
			continue;
		}
		if (best)
			calls[best - domain->links] = FTR_WHY_PARALLEL;
		ftr_map_put(&taken, ftr_key_of(link->neighbor), &domain->links[i]);
	}
	ftr_map_clear(&taken, NULL);
}

static bool is_unreachable(const struct ftr_domain *domain, const struct ftr_link *link)
{
	return !ftr_view_router(&domain->view, link->neighbor);
}

/* RFC 9667 6.8.2 lets a link wait, but not for good. */
static bool waits_until_reachable(const struct ftr_domain *domain, const struct ftr_link *link)
{
	size_t flooding = 0;

	if (!domain->host.hashes || ftr_domain_speaks_rfc(domain) || !is_unreachable(domain, link))
		return false;
	for (size_t i = 0; i < domain->link_count && flooding < MOST_LINKS_TO_UNREACHABLE; i++)
		flooding += domain->links[i].why == FTR_WHY_TEMPORARY &&
			    is_unreachable(domain, &domain->links[i].link);
	return flooding == MOST_LINKS_TO_UNREACHABLE;
}

static bool take_turn(struct ftr_domain *domain, const struct ftr_link *link)
{
	bool known = ftr_graph_vertex(domain->topology, link->neighbor) != FTR_NONE;
	ftr_time most = known ? PACE_FIRST_MS : PACE_MOST_MS;
	ftr_time interval;

	if (waits_until_reachable(domain, link))
		return false;
	if (domain->now - domain->last_admitted >= (ftr_time)2 * PACE_MOST_MS)
		domain->admitted = 0;
	interval = domain->admitted < PACE_BURST ? 0 : PACE_FIRST_MS;
	for (unsigned int i = PACE_BURST; i < domain->admitted && interval < most; i++)
		interval *= 2;
	if (!ftr_domain_due(domain, domain->last_admitted + interval))
		return false;
	domain->last_admitted = domain->now;
	domain->admitted++;
	return true;
}

static bool is_requested(const struct ftr_domain *domain, size_t index)
{
	return domain->links[index].link.flags & FTR_LINK_REQUESTED;
}

static bool floods_all(enum ftr_why why)
{
	return ftr_why_floods(why) && why != FTR_WHY_TREES;
}

/* Applies pacing and the hold time to what is called for. */
static enum ftr_why decide(struct ftr_domain *domain, size_t index, enum ftr_why call)
{
	struct ftr_link_memory *memory = &domain->link_memory[index];
	enum ftr_why was = memory->known ? domain->links[index].why : FTR_WHY_OFF_TOPOLOGY;

	if (!memory->known)
		memory->began = domain->now;
	memory->known = true;
	if (call == FTR_WHY_EXCHANGE && ftr_domain_due(domain, memory->began + EXCHANGE_MS))
		call = FTR_WHY_TEMPORARY;
	if (call == FTR_WHY_TOPOLOGY && domain->forest.tree_count)
		call = FTR_WHY_TREES;
	/* RFC 9667 6.8.1. It is this link that is asked for, whatever is parallel to it. */
	if (!floods_all(call) && is_requested(domain, index))
		return FTR_WHY_REQUESTED;
	if (call == FTR_WHY_TEMPORARY && !ftr_why_floods(was) && !is_requested(domain, index) &&
	    !take_turn(domain, &domain->links[index].link))
		return FTR_WHY_PACED;
	if (floods_all(call) || !ftr_why_floods(was))
		return call;
	/* A link that joins a tree is paid at once, so the one that leaves it need not be held. */
	if (was == FTR_WHY_TREES && domain->forest.tree_count)
		return call;

	/* Make before break. */
	if (was != FTR_WHY_HOLD)
		memory->hold_end = domain->now + domain->config.hold_ms;
	/* 9.4 and 9.5: the old FT stays in use beside the new one. */
	if (memory->hold_end < domain->overlap_end)
		memory->hold_end = domain->overlap_end;
	return ftr_domain_due(domain, memory->hold_end) ? call : FTR_WHY_HOLD;
}

typedef bool link_test(const struct ftr_domain *domain, const struct ftr_link_status *link);

static bool is_closed(const struct ftr_domain *domain, const struct ftr_link_status *link)
{
	(void)domain;
	return !floods_all(link->why);
}

static bool is_on_trees(const struct ftr_domain *domain, const struct ftr_link_status *link)
{
	(void)domain;
	return link->why == FTR_WHY_TREES;
}

/* RFC 9667 6.8.1: the neighbour need not see the cause, so it is asked to flood too. */
static bool is_asking(const struct ftr_domain *domain, const struct ftr_link_status *link)
{
	return ftr_domain_speaks_rfc(domain) &&
	       (link->why == FTR_WHY_TEMPORARY || link->why == FTR_WHY_PROTECTION ||
		link->why == FTR_WHY_BACKUP_PATH);
}

/* RFC 9667 4.6: all links of an edge of the FT, and none that floods only for now. */
static bool is_marked(const struct ftr_domain *domain, const struct ftr_link_status *link)
{
	enum ftr_why call = ftr_domain_speaks_rfc(domain) ? call_for(domain, &link->link)
							  : FTR_WHY_STANDARD;

	if (call == FTR_WHY_LAN)
		return lan_edge(domain, ftr_graph_vertex(domain->view.graph, link->link.neighbor)) !=
		       FTR_NONE;
	return call == FTR_WHY_TOPOLOGY;
}

/* One that takes no part, or lacks the algorithm, floods everything to us, which shows what it has. */
static bool reduces_unhashed(const struct ftr_domain *domain, const struct ftr_router *router)
{
	return router && router->takes_part && !router->information.hashes &&
	       !ftr_router_lacks_algorithm(router, &domain->status.instruction);
}

/* The time rule counts on an FT that all link states follow. */
static bool is_unhashed(const struct ftr_domain *domain, const struct ftr_link_status *link)
{
	return reduces_unhashed(domain, ftr_view_router(&domain->view, link->link.neighbor)) &&
	       !domain->forest.tree_count;
}

/* A leader's short lease is how the others soon learn that its ftreduced has died. */
static bool is_lasting(const struct ftr_domain *domain)
{
	bool lasting = domain->host.hashes && domain->status.leaders.ids[0] != domain->host.id;

	for (uint32_t i = 0; i < domain->view.router_count; i++)
		lasting &= !reduces_unhashed(domain, &domain->view.routers[i]);
	return lasting;
}

static bool is_steady(struct ftr_domain *domain)
{
	return domain->whole_since != FTR_NEVER && domain->backoff.stale_since == FTR_NEVER &&
	       ftr_domain_due(domain, domain->whole_since + ftr_domain_settling_ms(domain));
}

static void set_list(struct ftr_domain *domain, link_test *test, uint32_t **list, size_t *count)
{
	uint32_t *numbers = FTR_NEW(uint32_t, domain->link_count);
	size_t found = 0;

	for (size_t i = 0; i < domain->link_count; i++)
		if (test(domain, &domain->links[i]))
			numbers[found++] = domain->links[i].link.number;
	domain->outcome.mask_changed |=
		found != *count || (found && memcmp(numbers, *list, found * sizeof(*numbers)) != 0);
	free(*list);
	*list = numbers;
	*count = found;
}

static void set_mask(struct ftr_domain *domain)
{
	struct ftr_mask *mask = &domain->mask;
	/* RFC 9667 6.7: links off the FT keep their normal synchronisation. */
	bool slow = domain->whole_since != FTR_NEVER && !ftr_domain_speaks_rfc(domain);
	uint16_t repair_seconds = slow ? domain->config.repair_seconds : 0;
	bool steady = is_steady(domain);
	bool lasting = is_lasting(domain);

	domain->outcome.mask_changed = repair_seconds != mask->repair_seconds ||
				       steady != mask->steady || lasting != mask->lasting ||
				       domain->config.shutdown != mask->shutdown;
	mask->shutdown = domain->config.shutdown;
	mask->lasting = lasting;
	mask->steady = steady;
	mask->repair_seconds = repair_seconds;
	set_list(domain, is_closed, &mask->closed, &mask->closed_count);
	set_list(domain, is_asking, &mask->asking, &mask->asking_count);
	set_list(domain, is_marked, &mask->marked, &mask->marked_count);
	set_list(domain, is_unhashed, &mask->unhashed, &mask->unhashed_count);
	set_list(domain, is_on_trees, &mask->on_trees, &mask->on_trees_count);
}

void ftr_links_update(struct ftr_domain *domain)
{
	enum ftr_why *calls = FTR_NEW(enum ftr_why, domain->link_count);
	bool waiting = false;

	for (size_t i = 0; i < domain->link_count; i++)
		calls[i] = call_for(domain, &domain->links[i].link);
	thin_parallel(domain, calls);
	for (size_t i = 0; i < domain->link_count; i++) {
		enum ftr_why why = decide(domain, i, calls[i]);

		domain->links[i].why = why;
		/* The FT delivers nothing to a neighbour that waits. */
		waiting |= why == FTR_WHY_PACED || why == FTR_WHY_EXCHANGE;
	}
	free(calls);
	domain->status.links = domain->links;
	domain->status.link_count = domain->link_count;

	/* Routers need not agree on an instruction or an FT that they only remember. */
	domain->in_use = domain->status.state == FTR_REDUCING && !waiting &&
			 !domain->status.held_until && domain->following.behind_since == FTR_NEVER;
	if (!domain->in_use || !domain->cover.whole)
		domain->whole_since = FTR_NEVER;
	else if (domain->whole_since == FTR_NEVER)
		domain->whole_since = domain->now;
	set_mask(domain);
}
