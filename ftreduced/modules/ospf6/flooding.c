// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The gate's place in the flooding procedure (RFC 5340 4.5.2), and the late
 * sending of what it held back. An AS-scope LSA is offered, and owed, in each
 * area separately. The flushes of a router that is stopping are never offered.
 */
#include "modules/ospf6/adapter.h"

#include "ospf6d/ospf6_tlv.h"
#include "ospf6d/ospf6_gr.h"

/* LS draft 8.1.2: does this LSA take every link? */
static bool significant(const struct ftm_ospf6_area *area, struct ospf6_lsa *lsa)
{
	if (lsa->header->adv_router != area->area->ospf6->router_id)
		return false;
	if (!OSPF6_LSA_IS_TYPE(ROUTER, lsa) && !OSPF6_LSA_IS_TYPE(NETWORK, lsa))
		return false;
	return OSPF6_LSA_IS_MAXAGE(lsa) || lsa == area->significant;
}

/*
 * A neighbour has one retransmission timer, which ospf6d leaves running when all
 * is acknowledged. The next LSA would be sent again before its acknowledgement is due.
 */
static void stop_idle_timer(struct ospf6_neighbor *neighbor)
{
	if (!neighbor->retrans_list->count && !neighbor->lsupdate_list->count)
		event_cancel(&neighbor->thread_send_lsupdate);
}

static int filter(struct ospf6_neighbor *neighbor, struct ospf6_neighbor *sender,
		  struct ospf6_lsa *lsa)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	struct ftr_instance instance = ftm_ospf6_instance(lsa);

	/* Only a debt that the hashes cover can end on their evidence. */
	if (!link || !ftm_ospf6_is_shared(link->area->area, lsa))
		return 0;
	if (ftm_fetch_defer(link->link, &instance) ||
	    !ftm_link_offer(link->link, &instance, !sender && significant(link->area, lsa)))
		return 1;
	stop_idle_timer(neighbor);
	return 0;
}

/* What RFC 5340 4.5.2 asks before it floods: a debt may be for other links only. */
static bool eligible(const struct ftm_ospf6_link *link, struct ospf6_lsa *lsa)
{
	struct ospf6_lsa *requested = ftm_ospf6_find(link->neighbor->request_list,
						     ftm_ospf6_key(lsa));

	if (link->neighbor->state < OSPF6_NEIGHBOR_EXCHANGE)
		return false;
	if (requested && ospf6_lsa_compare(lsa, requested) >= 0)
		return false;
	return ftm_ospf6_is_shared(link->area->area, lsa);
}

/* `lsa` is the database's copy, which counts the lists that it is on. */
static void send_reliably(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa)
{
	struct ospf6_interface *interface = neighbor->ospf6_if;

	stop_idle_timer(neighbor);
	if (!ftm_ospf6_find(neighbor->retrans_list, ftm_ospf6_key(lsa)))
		ospf6_increment_retrans_count(lsa);
	ospf6_lsdb_add(ospf6_lsa_copy(lsa), neighbor->retrans_list);

	/* A neighbour's own event sends its whole retransmission list. */
	if (interface->type == OSPF_IFTYPE_POINTOMULTIPOINT) {
		event_cancel(&neighbor->thread_send_lsupdate);
		event_add_event(master, ospf6_lsupdate_send_neighbor, neighbor, 0,
				&neighbor->thread_send_lsupdate);
		return;
	}
	ospf6_lsdb_add(ospf6_lsa_copy(lsa), interface->lsupdate_list);
	event_add_event(master, ospf6_lsupdate_send_interface, interface, 0,
			&interface->thread_send_lsupdate);
	event_add_timer(master, ospf6_lsupdate_send_neighbor, neighbor, interface->rxmt_interval,
			&neighbor->thread_send_lsupdate);
}

bool ftm_ospf6_resend(void *link_arg, struct ftr_key key)
{
	struct ftm_ospf6_link *link = link_arg;
	struct ospf6_area *area = link->area->area;
	bool as_scope = (ftm_lsa_name(key).type & OSPF6_LSTYPE_SCOPE_MASK) == OSPF6_SCOPE_AS;
	struct ospf6_lsa *lsa = ftm_ospf6_find(as_scope ? area->ospf6->lsdb : area->lsdb, key);

	if (!lsa || !eligible(link, lsa))
		return false;
	send_reliably(link->neighbor, lsa);
	return true;
}

/* A received LSA is flooded before it is installed. */
static const struct timeval *known_since(const struct ospf6_lsa *lsa)
{
	return timerisset(&lsa->received) ? &lsa->received : &lsa->installed;
}

/* The list is in the order of keys. */
static struct ospf6_lsa *oldest_of(struct ospf6_lsdb *waiting)
{
	struct ospf6_lsa *lsa, *next, *oldest = NULL;

	for (ALL_LSDB(waiting, lsa, next))
		if (!oldest || timercmp(known_since(lsa), known_since(oldest), <))
			oldest = lsa;
	return oldest;
}

bool ftm_ospf6_unacknowledged(void *link_arg, struct ftr_instance *pending)
{
	struct ospf6_lsdb *waiting = ((struct ftm_ospf6_link *)link_arg)->neighbor->retrans_list;
	struct ospf6_lsa *lsa = ftm_ospf6_find(waiting, pending->key);

	if (lsa && ntohl(lsa->header->seqnum) == pending->sequence)
		return true;
	lsa = oldest_of(waiting);
	if (!lsa)
		return false;
	pending->key = ftm_ospf6_key(lsa);
	pending->sequence = ntohl(lsa->header->seqnum);
	return true;
}

static bool owed_in(const struct ospf6_area *area, const struct ospf6_lsa *lsa)
{
	const struct ftm_ospf6_area *ours = ftm_ospf6_area(area);

	return ours && ftm_domain_owes(ours->domain, ftm_ospf6_key(lsa));
}

static int retain(struct ospf6_lsa *lsa)
{
	struct ospf6_area *area;
	struct listnode *node;

	if (OSPF6_LSA_SCOPE(lsa->header->type) != OSPF6_SCOPE_AS)
		return OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_AREA &&
		       owed_in(lsa->lsdb->data, lsa);
	for (ALL_LIST_ELEMENTS_RO(ospf6_get_by_lsdb(lsa)->area_list, node, area))
		if (owed_in(area, lsa))
			return 1;
	return 0;
}

static int lsa_received(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
			struct ospf6_lsa *current)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	struct ftr_instance instance = ftm_ospf6_instance(lsa);

	if (!link)
		return 0;
	if (ftm_ospf6_is_shared(link->area->area, lsa))
		ftm_link_receive(link->link, &instance, ftm_ospf6_is_news(lsa, current));
	/* RFC 3623 3.1 (2): a helper looks for changes on the retransmission list. */
	if (IS_GRACE_LSA(lsa) && !instance.flushed)
		ftm_link_pay(link->link);
	return 0;
}

void ftm_ospf6_flooding_init(void)
{
	hook_register(ospf6_flood_filter, filter);
	hook_register(ospf6_lsa_retain, retain);
	hook_register(ospf6_lsa_receive, lsa_received);
}
