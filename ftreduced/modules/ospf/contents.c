// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tells the database hashes of every LSA that an area's routers must all hold.
 * ospfd changes its database in four ways: it installs an LSA, ages one to MaxAge,
 * edits the options of its own while it floods them, and discards everything.
 */
#include "modules/ospf/adapter.h"

static bool shared_in(int area_type, unsigned int type)
{
	switch (type) {
	case OSPF_ROUTER_LSA:
	case OSPF_NETWORK_LSA:
	case OSPF_SUMMARY_LSA:
	case OSPF_OPAQUE_AREA_LSA:
		return true;
	/* After a change of the area's type, some routers keep these and no exchange lists them. */
	case OSPF_ASBR_SUMMARY_LSA:
	case OSPF_AS_EXTERNAL_LSA:
	case OSPF_OPAQUE_AS_LSA:
		return area_type == OSPF_AREA_DEFAULT;
	case OSPF_AS_NSSA_LSA:
		return area_type == OSPF_AREA_NSSA;
	default:
		return false;
	}
}

bool ftm_ospf_shared(const struct ospf_area *area, unsigned int type)
{
	return shared_in(area->external_routing, type);
}

/*
 * RFC 4136: an LSA with DoNotAge still ages at its originator. ospfd lets it reach
 * MaxAge there, and neither refreshes nor flushes it; for all others it is live.
 */
static bool aged_at_home_only(struct ospf_lsa *lsa)
{
	return ospf_check_dna_lsa(lsa) && ntohs(lsa->data->ls_age) < OSPF_LSA_MAXAGE &&
	       IS_LSA_MAXAGE(lsa);
}

void ftm_ospf_keep_live(struct ospf_lsa *lsa)
{
	if (aged_at_home_only(lsa))
		monotime(&lsa->tv_recv);
}

struct ftr_instance ftm_ospf_instance(struct ospf_lsa *lsa)
{
	return (struct ftr_instance){
		.key = ftm_ospf_key(lsa),
		.origin = ntohl(lsa->data->adv_router.s_addr),
		.sequence = ntohl(lsa->data->ls_seqnum),
		.checksum = ntohs(lsa->data->checksum),
		.flushed = IS_LSA_MAXAGE(lsa) && !aged_at_home_only(lsa),
	};
}

static void hold_in(struct ospf_area *area, struct ospf_lsa *lsa)
{
	struct ftm_ospf_area *ours = ftm_ospf_area(area);
	struct ftr_instance instance = ftm_ospf_instance(lsa);

	/* ospfd also flushes and floods LSAs that it never installed. */
	if (ours && ftm_ospf_shared(area, lsa->data->type) &&
	    ftm_ospf_lookup(area, instance.key) == lsa)
		ftm_ls_hold(ours->domain, &instance);
}

static int lsa_changed(struct ospf *ospf, struct ospf_lsa *lsa)
{
	struct ospf_area *area;
	struct listnode *node;

	if (!ftm_ospf_as_scope(lsa->data->type)) {
		if (lsa->area)
			hold_in(lsa->area, lsa);
		return 0;
	}
	for (ALL_LIST_ELEMENTS_RO(ospf->areas, node, area))
		hold_in(area, lsa);
	return 0;
}

void ftm_ospf_scan(void *domain_arg)
{
	struct ftm_ospf_area *ours = domain_arg;
	struct route_node *at;
	struct ospf_lsa *lsa;

	ours->scanned_type = ours->area->external_routing;
	for (unsigned int type = OSPF_MIN_LSA; type < OSPF_MAX_LSA; type++) {
		if (!ftm_ospf_shared(ours->area, type))
			continue;
		LSDB_LOOP (ftm_ospf_lsdb(ours->area, type)->type[type].db, at, lsa) {
			struct ftr_instance instance = ftm_ospf_instance(lsa);

			if (!instance.flushed)
				ftm_ls_hold(ours->domain, &instance);
		}
	}
}

void ftm_ospf_contents_check(struct ftm_ospf_area *area)
{
	if (area->scanned_type != area->area->external_routing)
		ftm_domain_rescan(area->domain);
}

/*
 * An adjacency outlives a change of the area's type that both ends make within the
 * dead interval. ospfd then holds no new exchange, and the databases would differ
 * until each LSA that the old type kept out is refreshed.
 */
void ftm_ospf_catch_up(struct ftm_ospf_link *link)
{
	const struct ospf_area *area = link->area->area;
	int old_type = link->area_type;
	struct route_node *at;
	struct ospf_lsa *lsa;

	link->area_type = area->external_routing;
	if (old_type == link->area_type || !ftm_domain_advert(link->area->domain)->part_count)
		return;
	for (unsigned int type = OSPF_MIN_LSA; type < OSPF_MAX_LSA; type++) {
		if (shared_in(old_type, type) || !ftm_ospf_shared(area, type))
			continue;
		LSDB_LOOP (ftm_ospf_lsdb(area, type)->type[type].db, at, lsa)
			ftm_ospf_resend(link, ftm_ospf_key(lsa));
	}
}

/* ospfd discards the AS-scope LSAs only together with those of every area. */
static int database_discarded(struct ospf_area *area)
{
	struct ftm_ospf_area *ours = ftm_ospf_area(area);

	if (ours)
		ftm_domain_rescan(ours->domain);
	return 0;
}

void ftm_ospf_contents_init(void)
{
	hook_register(ospf_lsa_change, lsa_changed);
	hook_register(ospf_lsa_edit, lsa_changed);
	hook_register(ospf_area_lsdb_discard, database_discarded);
}
