// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where ospf6d strays from RFC 2328 13 and leaves two databases different.
 * Standard flooding mostly hides that behind further copies, and an FT has none.
 */
#include "modules/ospf6/adapter.h"

#include "zapi.h"

/* 13 (8). ospf6d would put an older, live instance in the place of a flush. */
static int keep_flushed(struct ospf6_lsa *current)
{
	return OSPF6_LSA_SCOPE(current->header->type) != OSPF6_SCOPE_LINKLOCAL;
}

/*
 * A neighbour without the module does just that, and sends us the flush that it
 * has dropped. We cannot tell this from a flush that crossed our copy.
 */
static bool may_have_revived(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
			     struct ospf6_lsa *current)
{
	return OSPF6_LSA_IS_MAXAGE(lsa) && !OSPF6_LSA_IS_MAXAGE(current) &&
	       lsa->header->adv_router != neighbor->ospf6_if->area->ospf6->router_id &&
	       ftm_ospf6_find(neighbor->retrans_list, ftm_ospf6_key(lsa));
}

/*
 * 13.1. After a restart, two instances may differ in their checksums alone.
 * ospf6d acknowledges the older as a duplicate, so its origin never renews it.
 */
static bool passes_for_duplicate(const struct ospf6_lsa *lsa, const struct ospf6_lsa *current)
{
	return lsa->header->seqnum == current->header->seqnum &&
	       ntohs(lsa->header->checksum) < ntohs(current->header->checksum);
}

/* Sends the database's copies, except where MinLSArrival has kept an older one. */
static void answer(struct event *event)
{
	struct ftm_ospf6_link *link = EVENT_ARG(event);
	struct ospf6_lsa *lsa, *next;

	for (ALL_LSDB(link->to_answer, lsa, next)) {
		struct ftr_key key = ftm_ospf6_key(lsa);
		struct ospf6_lsa *current = ftm_ospf6_find(lsa->lsdb, key);

		if (current && ospf6_lsa_compare(current, lsa) <= 0)
			ftm_ospf6_resend(link, key);
	}
	ospf6_lsdb_delete(link->to_answer);
	link->to_answer = NULL;
}

static int lsa_received(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
			struct ospf6_lsa *current)
{
	struct ftm_ospf6_link *link = current ? ftm_ospf6_link(neighbor) : NULL;

	if (!link || OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_LINKLOCAL)
		return 0;
	if (!passes_for_duplicate(lsa, current) && !may_have_revived(neighbor, lsa, current))
		return 0;
	if (!link->to_answer)
		link->to_answer = ospf6_lsdb_create(link);
	ospf6_lsdb_add(ospf6_lsa_copy(lsa), link->to_answer);
	event_add_event(master, answer, link, 0, &link->answer_event);
	return 0;
}

/*
 * 13.5. On a point-to-multipoint interface, ospf6d sends a delayed acknowledgement to
 * AllDRouters, where nobody listens. If it passes the LSA on there, it sends none,
 * though the sender does not hear that. So each LSA would cross each link twice.
 */
static int acknowledge_on_multipoint(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
				     struct ospf6_lsa *current)
{
	if (neighbor->ospf6_if->type != OSPF_IFTYPE_POINTOMULTIPOINT ||
	    OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_LINKLOCAL)
		return 0;
	if (!ftm_ospf6_is_news(lsa, current) || ftm_ospf6_replaceable(current) > ftz_now())
		return 0;
	ospf6_lsdb_add(ospf6_lsa_copy(lsa), neighbor->lsack_list);
	event_add_event(master, ospf6_lsack_send_neighbor, neighbor, 0,
			&neighbor->thread_send_lsack);
	return 0;
}

/* A neighbour in a stub area or an NSSA need not acknowledge these. */
static void drop_as_scope(struct ospf6_lsdb *waiting)
{
	struct ospf6_lsa *lsa, *next;

	for (ALL_LSDB(waiting, lsa, next)) {
		if (OSPF6_LSA_SCOPE(lsa->header->type) != OSPF6_SCOPE_AS)
			continue;
		ospf6_decrement_retrans_count(lsa);
		ospf6_lsdb_remove(lsa, waiting);
	}
}

/*
 * 10.3. A new neighbour's retransmission list starts with the flushed LSAs. ospf6d
 * leaves it to the next flood to start the timer, and a closed link has none.
 */
static int neighbor_changed(struct ospf6_neighbor *neighbor, int state, int old_state)
{
	if (state != OSPF6_NEIGHBOR_EXCHANGE)
		return 0;
	if (IS_AREA_STUB(neighbor->ospf6_if->area) || IS_AREA_NSSA(neighbor->ospf6_if->area))
		drop_as_scope(neighbor->retrans_list);
	if (neighbor->retrans_list->count)
		event_add_timer(master, ospf6_lsupdate_send_neighbor, neighbor,
				neighbor->ospf6_if->rxmt_interval, &neighbor->thread_send_lsupdate);
	return 0;
}

void ftm_ospf6_repair_init(void)
{
	hook_register(ospf6_lsa_keep_flushed, keep_flushed);
	hook_register(ospf6_lsa_receive, lsa_received);
	hook_register(ospf6_lsa_receive, acknowledge_on_multipoint);
	hook_register(ospf6_neighbor_change, neighbor_changed);
}
