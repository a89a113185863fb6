// SPDX-License-Identifier: GPL-2.0-or-later
/* The database exchange (RFC 2328 10.6, 10.9): what a neighbour holds, and what it is asked for. */
#include "modules/ospf/adapter.h"

static int request_filter(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa)
{
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);
	struct ftr_instance instance = ftm_ospf_instance(lsa);

	return link && ftm_ospf_shared(link->area->area, lsa->data->type) &&
	       !ftm_fetch_ask(link->link, &instance);
}

void ftm_ospf_request(void *link_arg)
{
	struct ospf_neighbor *neighbor = ((struct ftm_ospf_link *)link_arg)->neighbor;

	if (!ospf_ls_request_isempty(neighbor))
		ospf_ls_req_event(neighbor);
}

/* It has described `lsa`, or sent it. */
static int neighbor_holds(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa,
			  struct ospf_lsa *current)
{
	struct ftm_ospf_link *link = neighbor->state == NSM_Exchange ? ftm_ospf_link(neighbor)
								     : NULL;

	if (link && ospf_lsa_more_recent(current, lsa) <= 0)
		ftm_fetch_confirm(link->link, ftm_ospf_key(lsa));
	return 0;
}

void ftm_ospf_exchange_done(struct ftm_ospf_link *link)
{
	ftm_fetch_described(link->link);
	/* If its first request has been answered by now, ospfd would wait to retransmit it. */
	if (!link->neighbor->ls_req_last)
		ftm_ospf_request(link);
}

void ftm_ospf_exchange_init(void)
{
	hook_register(ospf_request_filter, request_filter);
	hook_register(ospf_lsa_described, neighbor_holds);
	hook_register(ospf_lsa_receive, neighbor_holds);
}
