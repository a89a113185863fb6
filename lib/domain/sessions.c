// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP sessions with route reflectors. No Link NLRI stands for them, so each speaker
 * lists its reflectors in its Information TLV, and the view makes edges of them.
 */
#include "domain/state.h"

#include "base/mem.h"

/* No adapter uses it. */
static const struct ftr_key own_sessions = { UINT64_MAX, UINT64_MAX };

static bool is_session(const struct ftr_domain *domain, const struct ftr_link *link)
{
	return link->flags & FTR_LINK_UP && (link->flags & FTR_LINK_SESSION ||
					     domain->status.instruction.mode == FTR_MODE_REFLECTOR);
}

void ftr_sessions_note(struct ftr_domain *domain)
{
	const struct ftr_ls *old = ftr_map_get(&domain->database, own_sessions);
	struct ftr_adjacency *peers = FTR_NEW(struct ftr_adjacency, domain->link_count);
	struct ftr_ls ls = {
		.key = own_sessions,
		.node = domain->host.id,
		.flags = FTR_LS_SESSIONS,
		.adjacencies = peers,
	};

	for (size_t i = 0; i < domain->link_count; i++)
		if (is_session(domain, &domain->links[i].link))
			peers[ls.adjacency_count++].neighbor = domain->links[i].link.neighbor;
	if (old ? !ftr_ls_equal(old, &ls) : ls.adjacency_count > 0)
		ftr_domain_set_ls(domain, &ls);
	free(peers);
}

void ftr_sessions_describe(struct ftr_domain *domain, struct ftr_information *information)
{
	const struct ftr_view *view = &domain->view;
	bool *peers = FTR_NEW(bool, view->router_count);
	struct ftr_id_list *list = &information->reflectors;

	information->candidate = information->priority > 0;
	for (size_t i = 0; i < domain->link_count; i++) {
		const struct ftr_link *link = &domain->links[i].link;
		const struct ftr_router *peer = ftr_view_router(view, link->neighbor);

		information->candidate |= (link->flags & FTR_LINK_CLIENT) != 0;
		if (peer && peer->information.candidate && is_session(domain, link))
			peers[peer - view->routers] = true;
	}
	for (uint32_t i = 0; i < view->router_count && list->count < FTR_MAX_LISTED; i++)
		if (peers[i])
			list->ids[list->count++] = view->routers[i].id;
	free(peers);
}
