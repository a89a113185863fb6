// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which received LSAs are news, and when they are taken.
 *
 * ospf6d drops an instance that follows another within MinLSArrival (RFC 2328
 * 13 (5a)), and the sender repeats it 5 s later. A debt is paid at a time that
 * the originator cannot know, so that happens however well it spaces its LSAs.
 * Such an instance is therefore kept, and handed to ospf6d when its time has come.
 */
#include "modules/ospf6/adapter.h"

#include "zapi.h"

/* LSAs that are due at nearly the same time are taken together. */
#define GATHER_MS 20

/*
 * An originator that has forgotten its flush starts its numbers again. Such an
 * instance is younger than our copy of the flush, and one from before is not.
 */
static bool is_reborn(struct ospf6_lsa *lsa, struct ospf6_lsa *current)
{
	return OSPF6_LSA_IS_MAXAGE(current) && !OSPF6_LSA_IS_MAXAGE(lsa) &&
	       OSPF6_LSA_SCOPE(lsa->header->type) != OSPF6_SCOPE_LINKLOCAL &&
	       lsa->header->adv_router != ospf6_get_by_lsdb(current)->router_id &&
	       current->header->seqnum != htonl(OSPF_MAX_SEQUENCE_NUMBER) &&
	       ftm_ospf6_time(&lsa->birth) > ftm_ospf6_time(&current->installed);
}

static int supersedes(struct ospf6_lsa *lsa, struct ospf6_lsa *current)
{
	return is_reborn(lsa, current);
}

bool ftm_ospf6_is_news(struct ospf6_lsa *lsa, struct ospf6_lsa *current)
{
	return !current || ospf6_lsa_compare(lsa, current) < 0 || is_reborn(lsa, current);
}

ftr_time ftm_ospf6_replaceable(struct ospf6_lsa *current)
{
	ftr_time arrival = current ? ospf6_get_by_lsdb(current)->lsa_minarrival : 0;

	/* One more, for the fraction of a millisecond that is cut off. */
	return arrival ? ftm_ospf6_time(&current->installed) + arrival + 1 : FTR_LONG_AGO;
}

static void take_due(struct event *timer)
{
	struct ftm_ospf6_link *link = EVENT_ARG(timer);
	ftr_time now = ftz_now(), next = FTR_NEVER;
	struct ospf6_lsa *lsa, *following;

	for (ALL_LSDB(link->early, lsa, following)) {
		struct ospf6_lsa *current = ftm_ospf6_find(lsa->lsdb, ftm_ospf6_key(lsa));
		bool news = ftm_ospf6_is_news(lsa, current);
		ftr_time due = ftm_ospf6_replaceable(current);

		if (news && due > now) {
			next = ftr_earlier(next, MAX(due, now + GATHER_MS));
			continue;
		}
		/* If another neighbour's copy was first, this one is still acknowledged. */
		if (news || ospf6_lsa_compare(lsa, current) == 0) {
			ospf6_lsa_age_current(lsa);
			ospf6_receive_lsa(link->neighbor, lsa->header);
		}
		ospf6_lsdb_remove(lsa, link->early);
	}
	link->early_due = next;
	ftz_schedule(&link->early_timer, take_due, link, next);
}

static int lsa_received(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
			struct ospf6_lsa *current)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	ftr_time due = ftm_ospf6_replaceable(current);
	struct ospf6_lsa *kept;

	/* During an exchange, the request list has its own say (13 (6)). */
	if (!link || neighbor->state != OSPF6_NEIGHBOR_FULL ||
	    OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_LINKLOCAL)
		return 0;
	if (due <= ftz_now() || !ftm_ospf6_is_news(lsa, current))
		return 0;
	if (!link->early)
		link->early = ospf6_lsdb_create(link);
	kept = ftm_ospf6_find(link->early, ftm_ospf6_key(lsa));
	if (!kept || ospf6_lsa_compare(lsa, kept) < 0)
		ospf6_lsdb_add(ospf6_lsa_copy(lsa), link->early);
	if (!link->early_timer || due < link->early_due) {
		link->early_due = due;
		ftz_schedule(&link->early_timer, take_due, link, due);
	}
	return 0;
}

void ftm_ospf6_arrival_init(void)
{
	hook_register(ospf6_lsa_supersede, supersedes);
	hook_register(ospf6_lsa_receive, lsa_received);
}
