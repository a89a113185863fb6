// SPDX-License-Identifier: GPL-2.0-or-later
/* The database exchange (RFC 2328 10.6, 10.9): what a neighbour holds, and what it is asked for. */
#include "modules/ospf6/adapter.h"

static int request_filter(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	struct ftr_instance instance = ftm_ospf6_instance(lsa);

	return link && ftm_ospf6_is_shared(link->area->area, lsa) &&
	       !ftm_fetch_ask(link->link, &instance);
}

void ftm_ospf6_request(void *link_arg)
{
	struct ospf6_neighbor *neighbor = ((struct ftm_ospf6_link *)link_arg)->neighbor;

	if (!neighbor->request_list->count)
		return;
	event_cancel(&neighbor->thread_send_lsreq);
	event_add_event(master, ospf6_lsreq_send, neighbor, 0, &neighbor->thread_send_lsreq);
}

/* It has described `lsa`, or sent it. */
static int neighbor_holds(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
			  struct ospf6_lsa *current)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	struct ospf6_lsa *listed;

	if (!link || neighbor->state != OSPF6_NEIGHBOR_EXCHANGE || !current ||
	    ospf6_lsa_compare(lsa, current) > 0)
		return 0;
	ftm_fetch_confirm(link->link, ftm_ospf6_key(lsa));
	/* RFC 5243 2, as ospfd does by itself: it need not be told of our copy. */
	listed = ftm_ospf6_find(neighbor->summary_list, ftm_ospf6_key(lsa));
	if (listed)
		ospf6_lsdb_remove(listed, neighbor->summary_list);
	return 0;
}

void ftm_ospf6_exchange_done(struct ftm_ospf6_link *link)
{
	ftm_fetch_described(link->link);
	/* If its last request has been answered by now, ospf6d would wait to retransmit it. */
	if (!link->neighbor->last_ls_req)
		ftm_ospf6_request(link);
}

void ftm_ospf6_exchange_init(void)
{
	hook_register(ospf6_request_filter, request_filter);
	hook_register(ospf6_lsa_described, neighbor_holds);
	hook_register(ospf6_lsa_receive, neighbor_holds);
}
