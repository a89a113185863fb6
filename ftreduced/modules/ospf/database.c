// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reports the LSAs that describe an area's topology or hold our TLVs: router,
 * network, Router Information and FT LSAs. A LAN is named by its DR's address.
 */
#include "modules/ospf/adapter.h"

#include "base/mem.h"
#include "wire/codes.h"

struct ftr_key ftm_ospf_key(const struct ospf_lsa *lsa)
{
	return ftm_lsa_key((struct ftm_lsa_name){
		.type = lsa->data->type,
		.id = ntohl(lsa->data->id.s_addr),
		.router = ntohl(lsa->data->adv_router.s_addr),
	});
}

struct ospf_lsa *ftm_ospf_find(struct ospf_lsdb *lsdb, struct ftr_key key)
{
	struct ftm_lsa_name name = ftm_lsa_name(key);

	if (name.type < OSPF_MIN_LSA || name.type >= OSPF_MAX_LSA)
		return NULL;
	return ospf_lsdb_lookup_by_id(lsdb, (uint8_t)name.type, (struct in_addr){ htonl(name.id) },
				      (struct in_addr){ htonl(name.router) });
}

struct ftr_reader ftm_ospf_body(const struct ospf_lsa *lsa)
{
	struct ftr_reader reader = ftr_reader_of(lsa->data, ntohs(lsa->data->length));

	ftr_get_span(&reader, OSPF_LSA_HEADER_SIZE);
	return reader;
}

/* RFC 2328 A.4.2. A link that is cut short ends the list. */
static void report_router(struct ftm_domain *domain, struct ftr_ls ls, struct ftr_reader body)
{
	struct ftr_adjacency *found = FTR_NEW(struct ftr_adjacency,
					      body.left / OSPF_ROUTER_LSA_LINK_SIZE);
	bool transit = false;

	ftr_get16(&body); /* Flags. */
	for (uint16_t left = ftr_get16(&body); left; left--) {
		ftr_id far = ftr_get32(&body);
		uint8_t type, tos_count;
		uint16_t cost;

		ftr_get32(&body); /* Link Data. */
		type = ftr_get8(&body);
		tos_count = ftr_get8(&body);
		cost = ftr_get16(&body);
		ftr_get_span(&body, (size_t)tos_count * OSPF_ROUTER_LSA_TOS_SIZE);
		if (body.failed)
			break;
		if (type == LSA_LINK_TYPE_TRANSIT)
			far |= FTR_ID_LAN;
		else if (type != LSA_LINK_TYPE_POINTOPOINT && type != LSA_LINK_TYPE_VIRTUALLINK)
			continue;
		found[ls.adjacency_count++] = (struct ftr_adjacency){ far, cost };
		transit |= cost != OSPF_OUTPUT_COST_INFINITE;
	}
	ls.adjacencies = found;
	/* RFC 6987: a stub router gives all these links the highest cost. */
	ls.flags = FTR_LS_NODE | (ls.adjacency_count && !transit ? FTR_LS_NON_TRANSIT : 0);
	ftm_ls_update(domain, &ls);
	free(found);
}

static bool matters(const struct ospf_lsa *lsa)
{
	uint32_t opaque_type = GET_OPAQUE_TYPE(ntohl(lsa->data->id.s_addr));

	if (lsa->data->type == OSPF_OPAQUE_AREA_LSA)
		return opaque_type == OPAQUE_TYPE_ROUTER_INFORMATION_LSA ||
		       opaque_type == FTR_OSPF_OPAQUE_TYPE;
	return lsa->data->type == OSPF_ROUTER_LSA || lsa->data->type == OSPF_NETWORK_LSA;
}

static int lsa_changed(struct ospf *ospf, struct ospf_lsa *lsa)
{
	struct ftm_ospf_area *area = matters(lsa) ? ftm_ospf_area(lsa->area) : NULL;
	struct ftr_ls ls = { 0 };

	if (!area)
		return 0;
	ls.key = ftm_ospf_key(lsa);
	ls.node = ftm_lsa_name(ls.key).router;
	/* ospfd also flushes LSAs that it never installed. */
	if (ftm_ospf_find(area->area->lsdb, ls.key) != lsa)
		return 0;

	if (IS_LSA_MAXAGE(lsa))
		ftm_ls_delete(area->domain, ls.key);
	else if (lsa->data->type == OSPF_ROUTER_LSA)
		report_router(area->domain, ls, ftm_ospf_body(lsa));
	else if (lsa->data->type == OSPF_NETWORK_LSA)
		ftm_lsa_report_network(area->domain, ls.key, FTR_ID_LAN | ftm_lsa_name(ls.key).id,
				       ftm_ospf_body(lsa));
	else
		ftm_lsa_report_tlvs(area->domain, ls.key,
				    GET_OPAQUE_TYPE(ftm_lsa_name(ls.key).id) == FTR_OSPF_OPAQUE_TYPE,
				    ftm_ospf_body(lsa));

	/* ospfd floods an LSA of its own right after it installs it. */
	if (IS_LSA_SELF(lsa))
		area->significant = ftm_ls_take_significant(area->domain, ls.key) ? lsa : NULL;
	return 0;
}

/* A new router ID, or `clear ip ospf process`. */
static int database_discarded(struct ospf_area *area)
{
	static const uint8_t types[] = { OSPF_ROUTER_LSA, OSPF_NETWORK_LSA, OSPF_OPAQUE_AREA_LSA };
	struct ftm_ospf_area *ours = ftm_ospf_area(area);
	struct route_node *at;
	struct ospf_lsa *lsa;

	for (size_t i = 0; ours && i < FTR_COUNT(types); i++) {
		LSDB_LOOP (AREA_LSDB(area, types[i]), at, lsa)
			ftm_ls_delete(ours->domain, ftm_ospf_key(lsa));
	}
	return 0;
}

void ftm_ospf_database_init(void)
{
	hook_register(ospf_lsa_change, lsa_changed);
	hook_register(ospf_area_lsdb_discard, database_discarded);
}
