// SPDX-License-Identifier: GPL-2.0-or-later
/* One link for each neighbour, from ExStart until the adjacency falls back. */
#include "modules/ospf/adapter.h"

DEFINE_MTYPE_STATIC(FTM_OSPF, LINK, "Flooding reduction adjacency");

static uint32_t interface_flags(struct ospf_interface *interface)
{
	unsigned int neighbors = 0;

	if (interface->type == OSPF_IFTYPE_VIRTUALLINK)
		return FTR_LINK_VIRTUAL;
	if (interface->type != OSPF_IFTYPE_BROADCAST && interface->type != OSPF_IFTYPE_NBMA)
		return 0;

	for (struct route_node *at = route_top(interface->nbrs); at; at = route_next(at)) {
		const struct ospf_neighbor *neighbor = at->info;

		if (neighbor && neighbor != interface->nbr_self && neighbor->state >= NSM_TwoWay)
			neighbors++;
	}
	return FTR_LINK_BROADCAST | (neighbors > 1 ? FTR_LINK_SHARED : 0);
}

static struct ftr_link report_of(const struct ospf_neighbor *neighbor, uint32_t flags)
{
	struct ospf_interface *interface = neighbor->oi;
	struct ftr_link report = { .flags = flags, .neighbor = ntohl(neighbor->router_id.s_addr) };

	report.hello_ms = ftm_ospf_hello_ms(interface);
	/* A helper (RFC 3623) keeps a neighbour Full while nobody is there to flood. */
	if (neighbor->state == NSM_Full && !OSPF_GR_IS_ACTIVE_HELPER(neighbor))
		report.flags |= FTR_LINK_UP;
	/* The O bit is known once the exchange has been negotiated (RFC 5250 3.1). */
	if (neighbor->state >= NSM_Exchange && (!CHECK_FLAG(neighbor->options, OSPF_OPTION_O) ||
						!OSPF_IF_PARAM(interface, opaque_capable)))
		report.flags |= FTR_LINK_PARTIAL;
	strlcpy(report.interface, interface->ifp->name, sizeof(report.interface));
	memcpy(report.address4, &neighbor->src, sizeof(report.address4));
	return report;
}

void ftm_ospf_links_update(struct ospf_interface *interface)
{
	uint32_t flags = interface_flags(interface);

	for (struct route_node *at = route_top(interface->nbrs); at; at = route_next(at)) {
		struct ftm_ospf_link *link = ftm_ospf_link(at->info);

		if (link) {
			struct ftr_link report = report_of(link->neighbor, flags);

			ftm_link_update(link->link, &report);
		}
	}
}

static void link_add(struct ftm_ospf_area *area, struct ospf_neighbor *neighbor)
{
	struct ftm_ospf_link *link = XCALLOC(MTYPE_LINK, sizeof(*link));
	struct ftr_link report = report_of(neighbor, interface_flags(neighbor->oi));

	link->neighbor = neighbor;
	link->area = area;
	link->area_type = area->area->external_routing;
	link->link = ftm_link_new(area->domain, &report, link);
	ftm_fetch_begin(link->link);
	ftm_attach(neighbor, link);
}

static void link_remove(const struct ospf_neighbor *neighbor)
{
	struct ftm_ospf_link *link = ftm_detach(neighbor);

	if (!link)
		return;
	ftm_fetch_end(link->link);
	ftm_link_free(link->link);
	XFREE(MTYPE_LINK, link);
}

/* Changes can nest, so the neighbour's state may have moved on from `state`. */
static int neighbor_changed(struct ospf_neighbor *neighbor, int state, int old_state)
{
	struct ftm_ospf_area *area = ftm_ospf_area(neighbor->oi->area);

	if (neighbor->state < NSM_ExStart || (old_state > NSM_ExStart && state <= NSM_ExStart))
		link_remove(neighbor);
	if (area && neighbor->state >= NSM_ExStart && !ftm_ospf_link(neighbor))
		link_add(area, neighbor);
	ftm_ospf_links_update(neighbor->oi);
	if (ftm_ospf_link(neighbor))
		ftm_ospf_exchange_follow(ftm_ospf_link(neighbor), old_state);
	return 0;
}

void ftm_ospf_links_init(void)
{
	hook_register(ospf_nsm_change, neighbor_changed);
}
