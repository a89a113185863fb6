// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Flooding on a point-to-multipoint interface that can multicast. ospfd sends one
 * update to all neighbours if any is to get it, which would undo the gate's choice.
 * Retransmissions are unicast already. Acknowledgements stay multicast: one spares
 * every router that hears it a retransmission.
 */
#include "modules/ospf/adapter.h"

#include "stream.h"

/* Of the update that ospfd is reading. */
static bool came_by_multicast(const struct ospf *ospf)
{
	const struct ip *header = (const struct ip *)STREAM_DATA(ospf->ibuf);

	return header->ip_dst.s_addr == htonl(OSPF_ALLSPFROUTERS);
}

/*
 * With `delay-reflood`, one multicast serves the whole segment and is not repeated,
 * which no FT can beat. That does not hold for an LSA that came here by unicast.
 */
static bool one_multicast_serves(const struct ospf_interface *interface,
				 const struct ospf_neighbor *sender)
{
	return interface->p2mp_delay_reflood &&
	       (!sender || sender->oi != interface || came_by_multicast(interface->ospf));
}

static int unicast(struct ospf_interface *interface, struct ospf_neighbor *sender,
		   struct ospf_lsa *lsa)
{
	if (interface->type != OSPF_IFTYPE_POINTOMULTIPOINT ||
	    one_multicast_serves(interface, sender))
		return 0;

	for (struct route_node *at = route_top(interface->nbrs); at; at = route_next(at)) {
		struct ospf_neighbor *neighbor = at->info;

		if (neighbor && ospf_ls_retransmit_lookup(neighbor, lsa) == lsa)
			ospf_ls_upd_send_lsa(neighbor, lsa, OSPF_SEND_PACKET_DIRECT);
	}
	return 1;
}

void ftm_ospf_multipoint_init(void)
{
	hook_register(ospf_flood_partial, unicast);
}
