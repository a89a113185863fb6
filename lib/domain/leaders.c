// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The election of centralized mode (LS draft 6.2.2 and 9.1.1). It depends on the
 * database alone: when a leader goes, the others move up, and a better router that
 * comes takes over.
 */
#include "domain/state.h"

#include "wire/codes.h"

/* A leader has a priority, and the algorithm; or else it says so (RFC 9667 6.3). */
static bool eligible(const struct ftr_domain *domain, const struct ftr_router *router)
{
	const struct ftr_instruction *instruction = &domain->status.instruction;

	if (ftr_domain_speaks_rfc(domain))
		return router->information.candidate;
	return router->information.priority &&
	       (instruction->algorithm == FTR_ALGORITHM_LEADERS_OWN ||
		ftr_information_supports(&router->information, instruction->algorithm));
}

/* The highest priority, then the highest ID. */
static bool outranks(const struct ftr_router *one, const struct ftr_router *other)
{
	if (one->information.priority != other->information.priority)
		return one->information.priority > other->information.priority;
	return one->id > other->id;
}

/* The best after `last`, which may be NULL. */
static const struct ftr_router *next_leader(const struct ftr_domain *domain,
					    const struct ftr_router *last)
{
	const struct ftr_router *best = NULL;

	for (uint32_t i = 0; i < domain->view.router_count; i++) {
		const struct ftr_router *router = &domain->view.routers[i];

		if (eligible(domain, router) && (!last || outranks(last, router)) &&
		    (!best || outranks(router, best)))
			best = router;
	}
	return best;
}

static void tell_leader(struct ftr_domain *domain, ftr_id old)
{
	ftr_id leader = domain->status.leaders.ids[0];
	const struct ftr_router *former = ftr_view_router(&domain->view, old);
	const char *fate = "is outranked";

	if (!former)
		fate = "is unreachable";
	else if (!eligible(domain, former))
		fate = "has stood down";

	if (!old)
		ftr_domain_tell(domain, FTR_EVENT_LEADER, "%s leads", FTR_ID_TEXT(domain, leader));
	else
		ftr_domain_tell(domain, FTR_EVENT_LEADER, "%s leads, as %s %s",
				leader ? FTR_ID_TEXT(domain, leader) : "no router",
				FTR_ID_TEXT(domain, old), fate);
}

void ftr_leaders_update(struct ftr_domain *domain)
{
	const struct ftr_instruction *instruction = &domain->status.instruction;
	struct ftr_id_list *leaders = &domain->status.leaders;
	const struct ftr_router *router = NULL;
	ftr_id old = leaders->ids[0];

	*leaders = (struct ftr_id_list){ 0 };
	if (instruction->mode != FTR_MODE_CENTRALIZED && !ftr_domain_speaks_rfc(domain)) {
		if (old)
			ftr_domain_tell(domain, FTR_EVENT_LEADER,
					"no router leads, as centralized mode has ended");
		return;
	}
	while ((!leaders->count || leaders->count < instruction->leaders) &&
	       (router = next_leader(domain, router)))
		leaders->ids[leaders->count++] = router->id;
	if (leaders->ids[0] != old)
		tell_leader(domain, old);
}
