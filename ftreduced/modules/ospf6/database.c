// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reports the LSAs that describe an area's topology or hold our TLVs: router,
 * network, Router Information and FT LSAs. A LAN is named by its DR's router ID
 * and interface ID.
 */
#include "modules/ospf6/adapter.h"

#include "base/mem.h"

struct ftr_key ftm_ospf6_key(const struct ospf6_lsa *lsa)
{
	return ftm_lsa_key((struct ftm_lsa_name){
		.type = ntohs(lsa->header->type),
		.id = ntohl(lsa->header->id),
		.router = ntohl(lsa->header->adv_router),
	});
}

struct ospf6_lsa *ftm_ospf6_find(struct ospf6_lsdb *lsdb, struct ftr_key key)
{
	struct ftm_lsa_name name = ftm_lsa_name(key);

	return ospf6_lsdb_lookup(htons(name.type), htonl(name.id), htonl(name.router), lsdb);
}

struct ftr_reader ftm_ospf6_body(const struct ospf6_lsa *lsa)
{
	struct ftr_reader reader = ftr_reader_of(lsa->header, ntohs(lsa->header->length));

	ftr_get_span(&reader, OSPF6_LSA_HEADER_SIZE);
	return reader;
}

struct router_lsa {
	struct ftr_key key;
	struct ftr_description found;
};

/*
 * RFC 6987: a stub router clears the R bit, or gives all links the highest cost.
 * Of several router LSAs, the one with the lowest ID has the options (RFC 5340 4.8.1).
 */
static bool non_transit(const struct router_lsa *lsas, size_t count)
{
	bool linked = false, cheap = false;

	for (size_t i = 0; i < count; i++) {
		linked |= lsas[i].found.count > 0;
		cheap |= lsas[i].found.transit;
	}
	return count && (!lsas[0].found.forwards || (linked && !cheap));
}

/* A router's LSAs are judged together, so a change of one may change the flags of all. */
static void report_router(const struct ftm_ospf6_area *area, in_addr_t router)
{
	struct router_lsa *lsas = NULL;
	size_t count = 0, capacity = 0;
	struct ospf6_lsa *lsa;
	bool stub;

	for (ALL_LSDB_TYPED_ADVRTR(area->area->lsdb, htons(OSPF6_LSTYPE_ROUTER), router, lsa)) {
		if (OSPF6_LSA_IS_MAXAGE(lsa))
			continue;
		lsas = ftr_grow(lsas, &capacity, count + 1, sizeof(*lsas));
		lsas[count].key = ftm_ospf6_key(lsa);
		lsas[count++].found = ftr_describe_ospf6_router(ftm_ospf6_body(lsa));
	}
	stub = non_transit(lsas, count);
	for (size_t i = 0; i < count; i++)
		ftm_lsa_report_node(area->domain, lsas[i].key, ntohl(router), stub, lsas[i].found);
	free(lsas);
}

static bool matters(uint16_t type)
{
	return type == OSPF6_LSTYPE_ROUTER || type == OSPF6_LSTYPE_NETWORK ||
	       type == FTM_OSPF6_RI_LSA || type == FTM_OSPF6_FT_LSA;
}

static int lsa_changed(struct ospf6_lsa *lsa)
{
	uint16_t type = ntohs(lsa->header->type);
	struct ftm_ospf6_area *area = matters(type) ? ftm_ospf6_area(lsa->lsdb->data) : NULL;
	struct ftr_key key = ftm_ospf6_key(lsa);

	if (!area)
		return 0;
	if (OSPF6_LSA_IS_MAXAGE(lsa))
		ftm_ls_delete(area->domain, key);
	else if (type == OSPF6_LSTYPE_NETWORK)
		ftm_lsa_report_node(area->domain, key,
				    ftr_ospf6_lan(ftm_lsa_name(key).router, ftm_lsa_name(key).id),
				    false, ftr_describe_network(ftm_ospf6_body(lsa)));
	else if (type != OSPF6_LSTYPE_ROUTER)
		ftm_lsa_report_tlvs(area->domain, key, type == FTM_OSPF6_FT_LSA,
				    ftm_ospf6_body(lsa));
	if (type == OSPF6_LSTYPE_ROUTER)
		report_router(area, lsa->header->adv_router);

	/* ospf6d floods an LSA of its own right after it installs it. */
	if (lsa->header->adv_router == area->area->ospf6->router_id)
		area->significant = ftm_ls_take_significant(area->domain, key) ? lsa : NULL;
	return 0;
}

/* A new router ID, or `clear ipv6 ospf6 process`. */
static int database_discarded(struct ospf6_area *area)
{
	struct ftm_ospf6_area *ours = ftm_ospf6_area(area);
	struct ospf6_lsa *lsa, *next;

	if (!ours)
		return 0;
	for (ALL_LSDB(area->lsdb, lsa, next))
		ftm_ls_delete(ours->domain, ftm_ospf6_key(lsa));
	return 0;
}

void ftm_ospf6_database_init(void)
{
	hook_register(ospf6_lsa_change, lsa_changed);
	hook_register(ospf6_area_lsdb_discard, database_discarded);
}
