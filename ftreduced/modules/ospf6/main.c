// SPDX-License-Identifier: GPL-2.0-or-later
/* `ospf6d -M ftreduce`: the module's start and end, and one domain for each area. */
#include "modules/ospf6/adapter.h"

#include "libfrr.h"
#include "lib/module.h"

DEFINE_MGROUP(FTM_OSPF6, "ospf6d flooding reduction");
DEFINE_MTYPE_STATIC(FTM_OSPF6, AREA, "Flooding reduction area");

static int area_added(struct ospf6_area *area)
{
	struct ftm_ospf6_area *ours = XCALLOC(MTYPE_AREA, sizeof(*ours));
	struct ftr_domain_key key = { .protocol = FTR_OSPF6, .area = ntohl(area->area_id) };

	strlcpy(key.instance, area->ospf6->name, sizeof(key.instance));
	ours->area = area;
	ours->domain = ftm_domain_new(&key, ours);
	ftm_attach(area, ours);
	/* There may be LSAs of AS scope already. */
	ftm_domain_rescan(ours->domain);
	return 0;
}

static int area_deleted(struct ospf6_area *area)
{
	struct ftm_ospf6_area *ours = ftm_detach(area);

	if (!ours)
		return 0;
	event_cancel(&ours->advertise_timer);
	ftr_map_clear(&ours->restarted, NULL);
	ftm_domain_free(ours->domain);
	XFREE(MTYPE_AREA, ours);
	return 0;
}

/*
 * ospf6d has no MinLSInterval. Instead, a router LSA that follows another too
 * closely is dropped by the neighbours, and waits for its retransmission.
 */
static uint16_t detection_seconds(const struct ospf6_area *area)
{
	struct ospf6_interface *interface;
	struct listnode *node;
	uint32_t dead = 0, delay = 1;

	for (ALL_LIST_ELEMENTS_RO(area->if_list, node, interface)) {
		if (interface->type == OSPF_IFTYPE_LOOPBACK ||
		    CHECK_FLAG(interface->flag, OSPF6_INTERFACE_PASSIVE))
			continue;
		dead = MAX(dead, interface->dead_interval);
		if (area->ospf6->lsa_minarrival)
			delay = MAX(delay, interface->rxmt_interval);
	}
	return (uint16_t)MIN(dead + delay, UINT16_MAX);
}

static void describe(void *domain_arg, struct ftr_host *host)
{
	struct ftm_ospf6_area *ours = domain_arg;
	struct ospf6_interface *interface;
	struct listnode *node;

	host->id = ntohl(ours->area->ospf6->router_id);
	host->detection_seconds = detection_seconds(ours->area);
	host->max_parts = FTM_OSPF6_MAX_PARTS;
	host->part_size = ftm_ospf6_part_size(ours);

	/* No hook tells of configuration, or of a graceful restart's start and end. */
	for (ALL_LIST_ELEMENTS_RO(ours->area->if_list, node, interface))
		ftm_ospf6_links_update(interface);
	ftm_ospf6_advertise(ours);
}

static void advertise(void *domain_arg, const struct ftr_advert *advert)
{
	ftm_ospf6_advertise(domain_arg);
}

static void start(void)
{
	hook_register(ospf6_area_add, area_added);
	hook_register(ospf6_area_delete, area_deleted);
	ftm_ospf6_links_init();
	ftm_ospf6_exchange_init();
	ftm_ospf6_flooding_init();
	ftm_ospf6_arrival_init();
	ftm_ospf6_repair_init();
	ftm_ospf6_database_init();
	ftm_ospf6_holdings_init();
	ftm_ospf6_hello_init();
	ftm_ospf6_advertise_init();
	ftm_ospf6_information_init();
	ftm_ospf6_show_init();
}

static const struct ftm_adapter adapter = {
	.protocol = FTR_OSPF6,
	.start = start,
	.describe = describe,
	.advertise = advertise,
	.resend = ftm_ospf6_resend,
	.unacknowledged = ftm_ospf6_unacknowledged,
	.scan = ftm_ospf6_scan,
	.request = ftm_ospf6_request,
	.resume = ftm_ospf6_resume,
};

FTM_MODULE_SETUP(adapter, "ospf6d_ftreduce", "Flooding reduction for OSPFv3");
