// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells each area's domain which LSAs the database holds, for its hashes.
 *
 * ospf6d installs every instance and nearly every flush. It ages LSAs in place, or
 * removes them unflushed, only when an area's type changes or the process is reset.
 * Then all its areas are read again, as they share the LSAs of AS scope.
 */
#include "modules/ospf6/adapter.h"

bool ftm_ospf6_is_shared(const struct ospf6_area *area, const struct ospf6_lsa *lsa)
{
	uint16_t type = ntohs(lsa->header->type);

	/* RFC 5340 4.5.2: an unknown type without the U bit stays on its link. */
	if (!(type & OSPF6_LSTYPE_UBIT_MASK) && !OSPF6_LSA_IS_KNOWN(lsa->header->type))
		return false;
	if (OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_AS)
		return !IS_AREA_STUB(area) && !IS_AREA_NSSA(area);
	if (type == OSPF6_LSTYPE_TYPE_7)
		return IS_AREA_NSSA(area);
	return OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_AREA;
}

struct ftr_instance ftm_ospf6_instance(struct ospf6_lsa *lsa)
{
	return (struct ftr_instance){
		.key = ftm_ospf6_key(lsa),
		.origin = ntohl(lsa->header->adv_router),
		.sequence = ntohl(lsa->header->seqnum),
		.checksum = ntohs(lsa->header->checksum),
		.flushed = OSPF6_LSA_IS_MAXAGE(lsa),
	};
}

static void hold(const struct ftm_ospf6_area *area, struct ospf6_lsa *lsa)
{
	struct ftr_instance instance;

	if (!area || !ftm_ospf6_is_shared(area->area, lsa))
		return;
	instance = ftm_ospf6_instance(lsa);
	ftm_ls_hold(area->domain, &instance);
}

static int lsa_changed(struct ospf6_lsa *lsa)
{
	struct ospf6_area *area;
	struct listnode *node;

	if (OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_AREA)
		hold(ftm_ospf6_area(lsa->lsdb->data), lsa);
	else if (OSPF6_LSA_SCOPE(lsa->header->type) == OSPF6_SCOPE_AS)
		for (ALL_LIST_ELEMENTS_RO(ospf6_get_by_lsdb(lsa)->area_list, node, area))
			hold(ftm_ospf6_area(area), lsa);
	return 0;
}

static void hold_live(const struct ftm_ospf6_area *area, struct ospf6_lsdb *lsdb)
{
	struct ospf6_lsa *lsa, *next;

	for (ALL_LSDB(lsdb, lsa, next))
		if (!OSPF6_LSA_IS_MAXAGE(lsa))
			hold(area, lsa);
}

void ftm_ospf6_scan(void *domain_arg)
{
	const struct ftm_ospf6_area *area = domain_arg;

	hold_live(area, area->area->lsdb);
	hold_live(area, area->area->ospf6->lsdb);
}

static int rescan_all(struct ospf6_area *changed)
{
	struct ospf6_area *area;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(changed->ospf6->area_list, node, area))
		if (ftm_ospf6_area(area))
			ftm_domain_rescan(ftm_ospf6_area(area)->domain);
	return 0;
}

void ftm_ospf6_holdings_init(void)
{
	hook_register(ospf6_lsa_change, lsa_changed);
	hook_register(ospf6_area_stub_change, rescan_all);
	hook_register(ospf6_area_nssa_change, rescan_all);
	hook_register(ospf6_area_lsdb_discard, rescan_all);
}
