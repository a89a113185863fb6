// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reports the LSAs that describe an area's topology or hold our TLVs: router,
 * network, Router Information and FT LSAs. A LAN is named by its DR's address.
 */
#include "modules/ospf/adapter.h"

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

struct ospf_lsdb *ftm_ospf_lsdb(const struct ospf_area *area, unsigned int type)
{
	return ftm_ospf_as_scope(type) ? area->ospf->lsdb : area->lsdb;
}

struct ospf_lsa *ftm_ospf_lookup(const struct ospf_area *area, struct ftr_key key)
{
	return ftm_ospf_find(ftm_ospf_lsdb(area, ftm_lsa_name(key).type), key);
}

struct ftr_reader ftm_ospf_body(const struct ospf_lsa *lsa)
{
	struct ftr_reader reader = ftr_reader_of(lsa->data, ntohs(lsa->data->length));

	ftr_get_span(&reader, OSPF_LSA_HEADER_SIZE);
	return reader;
}

/* RFC 6987: a stub router gives all its links the highest cost. */
static void report_router(struct ftm_domain *domain, struct ftr_key key, struct ftr_reader body)
{
	struct ftr_description found = ftr_describe_ospf_router(body);

	ftm_lsa_report_node(domain, key, ftm_lsa_name(key).router, found.count && !found.transit,
			    found);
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
	struct ftr_key key = ftm_ospf_key(lsa);

	/* ospfd also flushes LSAs that it never installed. */
	if (!area || ftm_ospf_find(area->area->lsdb, key) != lsa)
		return 0;

	if (IS_LSA_MAXAGE(lsa))
		ftm_ls_delete(area->domain, key);
	else if (lsa->data->type == OSPF_ROUTER_LSA)
		report_router(area->domain, key, ftm_ospf_body(lsa));
	else if (lsa->data->type == OSPF_NETWORK_LSA)
		ftm_lsa_report_node(area->domain, key, FTR_ID_LAN | ftm_lsa_name(key).id, false,
				    ftr_describe_network(ftm_ospf_body(lsa)));
	else
		ftm_lsa_report_tlvs(area->domain, key,
				    GET_OPAQUE_TYPE(ftm_lsa_name(key).id) == FTR_OSPF_OPAQUE_TYPE,
				    ftm_ospf_body(lsa));

	/* ospfd floods an LSA of its own right after it installs it. */
	if (IS_LSA_SELF(lsa))
		area->significant = ftm_ls_take_significant(area->domain, key) ? lsa : NULL;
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
