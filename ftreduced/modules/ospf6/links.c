// SPDX-License-Identifier: GPL-2.0-or-later
/* One link for each neighbour, from ExStart until the adjacency falls back. */
#include "modules/ospf6/adapter.h"

#include "ospf6d/ospf6_tlv.h"
#include "ospf6d/ospf6_gr.h"

DEFINE_MTYPE_STATIC(FTM_OSPF6, LINK, "Flooding reduction adjacency");

/* ospf6d has neither virtual links nor NBMA networks. */
static uint32_t interface_flags(const struct ospf6_interface *interface)
{
	struct ospf6_neighbor *neighbor;
	unsigned int neighbors = 0;
	struct listnode *node;

	if (interface->type != OSPF_IFTYPE_BROADCAST)
		return 0;
	for (ALL_LIST_ELEMENTS_RO(interface->neighbor_list, node, neighbor))
		if (neighbor->state >= OSPF6_NEIGHBOR_TWOWAY)
			neighbors++;
	return FTR_LINK_BROADCAST | (neighbors > 1 ? FTR_LINK_SHARED : 0);
}

static struct ftr_link report_of(const struct ospf6_neighbor *neighbor, uint32_t flags)
{
	struct ftr_link report = {
		.flags = flags,
		.neighbor = ntohl(neighbor->router_id),
		.hello_ms = neighbor->ospf6_if->hello_interval * 1000U,
	};

	/* A helper (RFC 5187) keeps a neighbour Full while nobody is there to flood. */
	if (neighbor->state == OSPF6_NEIGHBOR_FULL && !OSPF6_GR_IS_ACTIVE_HELPER(neighbor))
		report.flags |= FTR_LINK_UP;
	strlcpy(report.interface, neighbor->ospf6_if->interface->name, sizeof(report.interface));
	memcpy(report.address6, &neighbor->linklocal_addr, sizeof(report.address6));
	return report;
}

void ftm_ospf6_links_update(struct ospf6_interface *interface)
{
	uint32_t flags = interface_flags(interface);
	struct ospf6_neighbor *neighbor;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(interface->neighbor_list, node, neighbor)) {
		struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);

		if (link) {
			struct ftr_link report = report_of(neighbor, flags);

			ftm_link_update(link->link, &report);
		}
	}
}

static void link_add(struct ftm_ospf6_area *area, struct ospf6_neighbor *neighbor)
{
	struct ftm_ospf6_link *link = XCALLOC(MTYPE_LINK, sizeof(*link));
	struct ftr_link report = report_of(neighbor, interface_flags(neighbor->ospf6_if));

	link->neighbor = neighbor;
	link->area = area;
	link->link = ftm_link_new(area->domain, &report, link);
	ftm_fetch_begin(link->link);
	ftm_attach(neighbor, link);
}

static int link_remove(struct ospf6_neighbor *neighbor)
{
	struct ftm_ospf6_link *link = ftm_detach(neighbor);

	if (!link)
		return 0;
	event_cancel(&link->answer_event);
	ospf6_lsdb_delete(link->to_answer);
	event_cancel(&link->early_timer);
	ospf6_lsdb_delete(link->early);
	ftm_fetch_end(link->link);
	ftm_link_free(link->link);
	XFREE(MTYPE_LINK, link);
	return 0;
}

static int neighbor_changed(struct ospf6_neighbor *neighbor, int state, int old_state)
{
	struct ftm_ospf6_area *area = ftm_ospf6_area(neighbor->ospf6_if->area);

	if (state <= OSPF6_NEIGHBOR_EXSTART)
		link_remove(neighbor);
	if (area && state == OSPF6_NEIGHBOR_EXSTART)
		link_add(area, neighbor);
	ftm_ospf6_links_update(neighbor->ospf6_if);
	if (ftm_ospf6_link(neighbor))
		ftm_ospf6_exchange_follow(ftm_ospf6_link(neighbor), old_state);
	return 0;
}

void ftm_ospf6_links_init(void)
{
	hook_register(ospf6_neighbor_change, neighbor_changed);
	hook_register(ospf6_neighbor_delete, link_remove);
}
