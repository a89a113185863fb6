// SPDX-License-Identifier: GPL-2.0-or-later
/* `ospfd -M ftreduce`: the module's start and end, and one domain for each area. */
#include "modules/ospf/adapter.h"

#include "libfrr.h"
#include "lib/module.h"

DEFINE_MGROUP(FTM_OSPF, "ospfd flooding reduction");
DEFINE_MTYPE_STATIC(FTM_OSPF, AREA, "Flooding reduction area");

static int area_added(struct ospf_area *area)
{
	struct ftm_ospf_area *ours = XCALLOC(MTYPE_AREA, sizeof(*ours));
	struct ftr_domain_key key = { .protocol = FTR_OSPF, .area = ntohl(area->area_id.s_addr) };

	strlcpy(key.instance, ospf_get_name(area->ospf), sizeof(key.instance));
	ours->area = area;
	ours->domain = ftm_domain_new(&key, ours);
	ftm_attach(area, ours);
	/* The other areas' AS-scope LSAs are this one's too. */
	ftm_domain_rescan(ours->domain);
	return 0;
}

/* ospfd frees an area after its interfaces, so no link is left. */
static int area_deleted(struct ospf_area *area)
{
	struct ftm_ospf_area *ours = ftm_detach(area);

	if (!ours)
		return 0;
	event_cancel(&ours->advertise_timer);
	ftm_ospf_flush_finish(ours);
	ftm_domain_free(ours->domain);
	XFREE(MTYPE_AREA, ours);
	return 0;
}

static uint16_t detection_seconds(const struct ospf_area *area)
{
	struct ospf_interface *interface;
	struct listnode *node;
	uint32_t dead = 0;

	for (ALL_LIST_ELEMENTS_RO(area->oiflist, node, interface))
		if (interface->type != OSPF_IFTYPE_LOOPBACK &&
		    OSPF_IF_PASSIVE_STATUS(interface) != OSPF_IF_PASSIVE)
			dead = MAX(dead, OSPF_IF_PARAM(interface, v_wait));
	return (uint16_t)MIN(dead + (area->ospf->min_ls_interval + 999) / 1000, UINT16_MAX);
}

static void describe(void *domain_arg, struct ftr_host *host)
{
	struct ftm_ospf_area *ours = domain_arg;
	const char *obstacle = ftm_ospf_obstacle(ours);
	struct ospf_interface *interface;
	struct listnode *node;

	host->id = ntohl(ours->area->ospf->router_id.s_addr);
	host->detection_seconds = detection_seconds(ours->area);
	host->max_parts = FTM_OSPF_MAX_PARTS;
	host->part_size = FTM_OSPF_PART_SIZE;
	if (obstacle)
		strlcpy(host->obstacle, obstacle, sizeof(host->obstacle));

	/* No hook tells of configuration, or of a graceful restart's start and end. */
	for (ALL_LIST_ELEMENTS_RO(ours->area->oiflist, node, interface))
		ftm_ospf_links_update(interface);
	ftm_ospf_contents_check(ours);
	ftm_ospf_advertise(ours);
}

static void advertise(void *domain_arg, const struct ftr_advert *advert)
{
	ftm_ospf_advertise(domain_arg);
}

static void start(void)
{
	hook_register(ospf_area_add, area_added);
	hook_register(ospf_area_delete, area_deleted);
	ftm_ospf_links_init();
	ftm_ospf_exchange_init();
	ftm_ospf_flooding_init();
	ftm_ospf_flush_init();
	ftm_ospf_multipoint_init();
	ftm_ospf_hello_init();
	ftm_ospf_contents_init();
	ftm_ospf_database_init();
	ftm_ospf_advertise_init();
}

static const struct ftm_adapter adapter = {
	.protocol = FTR_OSPF,
	.instance = &ospf_instance,
	.start = start,
	.describe = describe,
	.advertise = advertise,
	.resend = ftm_ospf_resend,
	.unacknowledged = ftm_ospf_unacknowledged,
	.scan = ftm_ospf_scan,
	.request = ftm_ospf_request,
	.resume = ftm_ospf_resume,
};

FTM_MODULE_SETUP(adapter, "ospfd_ftreduce", "Flooding reduction for OSPFv2");
