// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The gate's place in the flooding procedure (RFC 2328 13.3), and the late
 * sending of what it held back. An AS-scope LSA is offered, and owed, in each
 * area separately.
 */
#include "modules/ospf/adapter.h"

#include "ospfd/ospf_gr.h"

#include "base/map.h"

/*
 * The LSA that is being received, if it has the sequence number of the database's copy;
 * and the neighbours that it was flooded to, by their addresses.
 */
static const struct ospf_lsa *twin;
static struct ftr_map twin_takers;

/* LS draft 8.1.2: does this LSA of the router's own take every link? */
static bool significant(const struct ftm_ospf_area *area, struct ospf_lsa *lsa)
{
	if (!IS_LSA_SELF(lsa))
		return false;
	/* A router that is stopping could not pay a debt. */
	if (area->area->ospf->inst_shutdown)
		return true;
	if (lsa->data->type != OSPF_ROUTER_LSA && lsa->data->type != OSPF_NETWORK_LSA)
		return false;
	return IS_LSA_MAXAGE(lsa) || lsa == area->significant;
}

static int filter(struct ospf_neighbor *neighbor, struct ospf_neighbor *sender, struct ospf_lsa *lsa)
{
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);
	struct ftr_instance instance = ftm_ospf_instance(lsa);

	/* No hash would tell whether the neighbour got an LSA that is not shared. */
	if (!link || !ftm_ospf_shared(link->area->area, lsa->data->type))
		return 0;
	if (neighbor->oi->type != OSPF_IFTYPE_VIRTUALLINK &&
	    (ftm_fetch_defer(link->link, &instance) ||
	     !ftm_link_offer(link->link, &instance, !sender && significant(link->area, lsa))))
		return 1;
	if (sender && lsa == twin)
		ftr_map_put(&twin_takers, ftr_key_of((uintptr_t)neighbor), neighbor);
	return 0;
}

/*
 * When ospfd replaces an LSA, it clears the retransmission lists by sequence
 * number. A flush has the number of the instance that it replaces, and so may the
 * LSA of a router that has restarted. It is cleared too, and would be sent just
 * once. Standard flooding has copies enough to hide a loss, and an FT has not.
 */
static int keep_twin_reliable(struct ospf *ospf, struct ospf_lsa *lsa)
{
	struct ospf_neighbor *neighbor;

	if (lsa != twin)
		return 0;
	for (size_t at = 0; (neighbor = ftr_map_next(&twin_takers, &at));)
		ospf_ls_retransmit_add(neighbor, lsa);
	ftr_map_clear(&twin_takers, NULL);
	return 0;
}

/* What RFC 2328 13.3 asks before it floods: a debt may be for other links only. */
static bool eligible(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa)
{
	struct ospf_interface *interface = neighbor->oi;
	struct ospf_lsa *requested = ospf_ls_request_lookup(neighbor, lsa);

	if (neighbor->state < NSM_Exchange)
		return false;
	if (requested && ospf_lsa_more_recent(requested, lsa) >= 0)
		return false;
	if (!ftm_ospf_shared(interface->area, lsa->data->type))
		return false;
	return !IS_OPAQUE_LSA(lsa->data->type) || (CHECK_FLAG(neighbor->options, OSPF_OPTION_O) &&
						   OSPF_IF_PARAM(interface, opaque_capable));
}

bool ftm_ospf_resend(void *link_arg, struct ftr_key key)
{
	struct ftm_ospf_link *link = link_arg;
	struct ospf_lsa *lsa = ftm_ospf_lookup(link->area->area, key);

	if (!lsa || !eligible(link->neighbor, lsa))
		return false;
	ftm_ospf_keep_live(lsa);
	ospf_ls_retransmit_add(link->neighbor, lsa);
	ospf_ls_upd_send_lsa(link->neighbor, lsa, OSPF_SEND_PACKET_DIRECT);
	return true;
}

bool ftm_ospf_unacknowledged(void *link_arg, struct ftr_instance *pending)
{
	struct ospf_neighbor *neighbor = ((struct ftm_ospf_link *)link_arg)->neighbor;
	const struct ospf_lsa_list_entry *next = ospf_lsa_list_first(&neighbor->ls_rxmt_list);
	const struct ospf_lsa *watched;

	if (!next)
		return false;
	watched = ftm_ospf_find(&neighbor->ls_rxmt, pending->key);
	if (!watched || ntohl(watched->data->ls_seqnum) != pending->sequence) {
		pending->key = ftm_ospf_key(next->lsa);
		pending->sequence = ntohl(next->lsa->data->ls_seqnum);
	}
	return true;
}

/*
 * RFC 3623 3.1: ospfd is about to look for changes on the restarting router's
 * retransmission list, so all that it is owed must be there.
 */
static void grace_lsa_received(struct ospf_interface *interface, struct ospf_lsa *lsa)
{
	/* On a LAN, the DR may have passed it on. */
	struct ospf_neighbor *restarter = ospf_nbr_lookup_by_routerid(interface->nbrs,
								      &lsa->data->adv_router);
	struct ftm_ospf_link *link = ftm_ospf_link(restarter);

	if (!link)
		return;
	ftm_ospf_note_restart(link, !IS_LSA_MAXAGE(lsa));
	if (!IS_LSA_MAXAGE(lsa))
		ftm_link_pay(link->link);
}

static int lsa_received(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa,
			struct ospf_lsa *current)
{
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);
	struct ftr_instance instance = ftm_ospf_instance(lsa);
	bool news;

	twin = current && current->data->ls_seqnum == lsa->data->ls_seqnum ? lsa : NULL;
	ftr_map_clear(&twin_takers, NULL);

	if (current)
		ftm_ospf_keep_live(current);
	/* RFC 2328 13 (4): the flush of an LSA that the database lacks changes nothing. */
	news = current ? ospf_lsa_more_recent(current, lsa) < 0 : !instance.flushed;
	if (IS_GRACE_LSA(lsa) && (news || instance.flushed))
		grace_lsa_received(neighbor->oi, lsa);
	if (link && ftm_ospf_shared(link->area->area, lsa->data->type))
		ftm_link_receive(link->link, &instance, news);
	return 0;
}

void ftm_ospf_flooding_init(void)
{
	hook_register(ospf_flood_filter, filter);
	hook_register(ospf_lsa_change, keep_twin_reliable);
	hook_register(ospf_lsa_receive, lsa_received);
}
