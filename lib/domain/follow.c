// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading the leader's FT (LS draft 6.2.1). Its indices mean nothing but against
 * the list of routers that it was made for, and its parts arrive one by one. So it
 * is taken only when it matches the leader's Summary; until then the last one stays.
 */
#include "domain/state.h"

#include "base/mem.h"
#include "graph/measure.h"

/* Several times the FT of FTR_MAX_NODES routers, in any encoding. */
#define MOST_BYTES (2 << 20)

void ftr_following_clear(struct ftr_following *following)
{
	ftr_graph_free(following->plan);
	for (size_t i = 0; i < FTR_KEPT_LISTS; i++)
		free(following->lists[i].routers);
	*following = (struct ftr_following){ .behind_since = FTR_NEVER };
}

static void remember_list(struct ftr_following *following, const struct ftr_view *view)
{
	struct ftr_router_list *lists = following->lists;

	if (lists[0].digest == view->list_digest && lists[0].count == view->router_count)
		return;
	free(lists[FTR_KEPT_LISTS - 1].routers);
	for (size_t i = FTR_KEPT_LISTS - 1; i > 0; i--)
		lists[i] = lists[i - 1];
	lists[0] = (struct ftr_router_list){
		.routers = ftr_copy(view->graph->vertices, view->router_count,
				    sizeof(struct ftr_vertex)),
		.count = view->router_count,
		.digest = view->list_digest,
	};
}

static const struct ftr_router_list *find_list(const struct ftr_following *following,
					       const struct ftr_summary *summary)
{
	for (size_t i = 0; i < FTR_KEPT_LISTS; i++)
		if (following->lists[i].count &&
		    following->lists[i].count == summary->router_count &&
		    following->lists[i].digest == summary->list_digest)
			return &following->lists[i];
	return NULL;
}

/* NULL, with the cause, unless the TLVs hold exactly the FT of the summary. */
static struct ftr_graph *decode(enum ftr_protocol protocol, struct ftr_reader tlvs,
				const struct ftr_router_list *list, uint64_t digest,
				struct ftr_error *cause)
{
	struct ftr_edge_list edges = { 0 };
	struct ftr_graph *plan = NULL;

	if (ftr_links_decode(protocol, tlvs, list->count, &edges, cause))
		plan = ftr_graph_new(list->routers, list->count, edges.items, (uint32_t)edges.count);
	free(edges.items);
	if (!plan || ftr_graph_digest(plan) == digest)
		return plan;
	ftr_graph_free(plan);
	ftr_fail(cause, "parts of it are missing or out of date");
	return NULL;
}

/* A new FT, or NULL. Gives a cause unless the FT is the one for this database. */
static struct ftr_graph *read_links(struct ftr_domain *domain, struct ftr_reader tlvs,
				    struct ftr_error *cause)
{
	struct ftr_following *following = &domain->following;
	const struct ftr_router_list *list;
	struct ftr_summary summary;
	struct ftr_graph *plan;

	if (!ftr_summary_decode(domain->protocol, tlvs, &summary)) {
		ftr_fail(cause, "none has come");
		return NULL;
	}
	if (summary.refused) {
		following->refused = true;
		ftr_fail(cause, "for %u routers it is too large to advertise; use distributed mode",
			 summary.router_count);
		return NULL;
	}
	list = find_list(following, &summary);
	if (list != &following->lists[0])
		ftr_fail(cause, "it is for another set of routers (%u there, %u here)",
			 summary.router_count, domain->view.router_count);
	if (!list || (following->plan && summary.digest == following->digest))
		return NULL;
	plan = decode(domain->protocol, tlvs, list, summary.digest, cause);
	if (plan)
		following->digest = summary.digest;
	return plan;
}

static bool connects(const struct ftr_domain *domain, const struct ftr_graph *plan)
{
	struct ftr_graph *topology = ftr_topology_of_plan(domain, plan);
	uint32_t part_count = ftr_graph_part_count(topology, NULL);

	ftr_graph_free(topology);
	return part_count == 1;
}

/* Likewise. Paths have no summary, so they count as whole once they connect their nodes. */
static struct ftr_graph *read_paths(struct ftr_domain *domain, struct ftr_reader tlvs,
				    struct ftr_error *cause)
{
	struct ftr_following *following = &domain->following;
	struct ftr_graph *plan;

	if (!ftr_paths_present(domain->protocol, tlvs)) {
		/* RFC 9667 4.1: that turns reduction off. Only a new leader is given time. */
		following->refused = ftr_domain_speaks_rfc(domain) &&
				     (!following->plan ||
				      following->author == domain->status.leaders.ids[0]);
		ftr_fail(cause, "it advertises none");
		return NULL;
	}
	plan = ftr_paths_decode(domain->protocol, tlvs, cause);
	if (!plan)
		return NULL;
	if (!connects(domain, plan)) {
		ftr_fail(cause, "its paths do not connect its nodes");
	} else if (!following->plan || ftr_graph_digest(plan) != following->digest) {
		following->digest = ftr_graph_digest(plan);
		return plan;
	}
	ftr_graph_free(plan);
	return NULL;
}

bool ftr_following_update(struct ftr_domain *domain)
{
	struct ftr_following *following = &domain->following;
	ftr_id leader = domain->status.leaders.ids[0];
	struct ftr_error cause = { "" };
	struct ftr_writer tlvs = { 0 };
	struct ftr_graph *plan = NULL;

	remember_list(following, &domain->view);
	following->problem.text[0] = '\0';
	following->refused = false;
	if (!leader)
		return ftr_fail(&following->problem,
				"no leader: give a `priority` to a router that has the algorithm");

	ftr_view_tlvs(&domain->view, leader, &tlvs);
	if (tlvs.size > MOST_BYTES) {
		following->refused = true;
		ftr_fail(&cause, "its %zu bytes pass the limit of %d", tlvs.size, MOST_BYTES);
	} else if (ftr_domain_uses_paths(domain)) {
		plan = read_paths(domain, ftr_reader_of(tlvs.data, tlvs.size), &cause);
	} else {
		plan = read_links(domain, ftr_reader_of(tlvs.data, tlvs.size), &cause);
	}
	ftr_writer_clear(&tlvs);
	if (cause.text[0])
		ftr_fail(&following->problem, "no flooding topology from leader %s: %s",
			 FTR_ID_TEXT(domain, leader), cause.text);
	else
		following->author = leader;
	if (!plan)
		return false;
	ftr_graph_free(following->plan);
	following->plan = plan;
	return true;
}
