// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reports the LSAs that describe an area's topology or hold our TLVs: router,
 * network, Router Information and FT LSAs. A LAN is named by its DR's router ID
 * and interface ID.
 */
#include "modules/ospf6/adapter.h"

#include "base/mem.h"
#include "wire/tlv.h"

/* The Dynamic Hostname TLV of RFC 5642. */
#define TLV_HOSTNAME 7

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

static struct ftr_ls begin_report(const struct ospf6_lsa *lsa)
{
	return (struct ftr_ls){ .key = ftm_ospf6_key(lsa), .node = ntohl(lsa->header->adv_router) };
}

/* The LAN flag hides the interface ID's top bit. */
static ftr_id lan_id(uint32_t router, uint32_t interface)
{
	return FTR_ID_LAN | (ftr_id)interface << 32 | router;
}

/* RFC 5340 A.4.3: the next link of a router LSA. One that is cut short ends the list. */
static bool next_link(struct ftr_reader *links, struct ftr_adjacency *link)
{
	while (!links->failed && links->left >= OSPF6_ROUTER_LSDESC_FIX_SIZE) {
		uint8_t type = ftr_get8(links);
		uint32_t interface, router;

		ftr_get8(links); /* Reserved. */
		link->cost = ftr_get16(links);
		ftr_get32(links); /* The near interface's ID. */
		interface = ftr_get32(links);
		router = ftr_get32(links);
		link->neighbor = router;
		if (type == OSPF6_ROUTER_LSDESC_TRANSIT_NETWORK)
			link->neighbor = lan_id(router, interface);
		else if (type != OSPF6_ROUTER_LSDESC_POINTTOPOINT &&
			 type != OSPF6_ROUTER_LSDESC_VIRTUAL_LINK)
			continue;
		return true;
	}
	return false;
}

/*
 * RFC 6987: a stub router clears the R bit, or gives all links the highest cost.
 * Of several router LSAs, the one with the lowest ID has the options (RFC 5340 4.8.1).
 */
static bool non_transit(struct ospf6_lsdb *lsdb, in_addr_t router)
{
	bool first = true, forwards = true, linked = false, cheap = false;
	struct ftr_adjacency link;
	struct ospf6_lsa *lsa;

	for (ALL_LSDB_TYPED_ADVRTR(lsdb, htons(OSPF6_LSTYPE_ROUTER), router, lsa)) {
		struct ftr_reader body = ftm_ospf6_body(lsa);
		uint32_t options = ftr_get32(&body);

		if (OSPF6_LSA_IS_MAXAGE(lsa))
			continue;
		if (first)
			forwards = options & OSPF6_OPT_R;
		first = false;
		while (next_link(&body, &link)) {
			linked = true;
			cheap |= link.cost != UINT16_MAX;
		}
	}
	return !forwards || (linked && !cheap);
}

static void report_router_lsa(struct ftm_domain *domain, const struct ospf6_lsa *lsa, uint32_t flags)
{
	struct ftr_ls ls = begin_report(lsa);
	struct ftr_reader body = ftm_ospf6_body(lsa);
	struct ftr_adjacency *found = FTR_NEW(struct ftr_adjacency,
					      body.left / OSPF6_ROUTER_LSDESC_FIX_SIZE);
	struct ftr_adjacency link;

	ftr_get32(&body); /* Flags and options. */
	while (next_link(&body, &link))
		found[ls.adjacency_count++] = link;
	ls.adjacencies = found;
	ls.flags = flags;
	ftm_ls_update(domain, &ls);
	free(found);
}

/* A router's LSAs are judged together, so a change of one may change the flags of all. */
static void report_router(const struct ftm_ospf6_area *area, in_addr_t router)
{
	struct ospf6_lsdb *lsdb = area->area->lsdb;
	uint32_t flags = FTR_LS_NODE | (non_transit(lsdb, router) ? FTR_LS_NON_TRANSIT : 0);
	struct ospf6_lsa *lsa;

	for (ALL_LSDB_TYPED_ADVRTR(lsdb, htons(OSPF6_LSTYPE_ROUTER), router, lsa))
		if (!OSPF6_LSA_IS_MAXAGE(lsa))
			report_router_lsa(area->domain, lsa, flags);
}

/* RFC 5340 A.4.4. */
static void report_network(struct ftm_domain *domain, const struct ospf6_lsa *lsa)
{
	struct ftr_ls ls = begin_report(lsa);
	struct ftr_reader body = ftm_ospf6_body(lsa);
	struct ftr_adjacency *found = FTR_NEW(struct ftr_adjacency,
					      body.left / OSPF6_NETWORK_LSDESC_FIX_SIZE);

	ftr_get32(&body); /* Options. */
	while (!body.failed && body.left >= OSPF6_NETWORK_LSDESC_FIX_SIZE)
		found[ls.adjacency_count++].neighbor = ftr_get32(&body);
	ls.node = lan_id(ntohl(lsa->header->adv_router), ntohl(lsa->header->id));
	ls.adjacencies = found;
	ls.flags = FTR_LS_NODE;
	ftm_ls_update(domain, &ls);
	free(found);
}

/* `name` comes zeroed. The result is fit to print. */
static const char *read_hostname(struct ftr_reader body, char name[FTR_NAME_SIZE])
{
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_OSPF6, &body, &tlv)) {
		if (tlv.type != TLV_HOSTNAME)
			continue;
		ftr_get_bytes(&tlv.value, name, MIN(tlv.value.left, FTR_NAME_SIZE - 1));
		for (char *at = name; *at; at++)
			if (!isgraph((unsigned char)*at))
				*at = '?';
		break;
	}
	return name[0] ? name : NULL;
}

static void report_tlvs(struct ftm_domain *domain, const struct ospf6_lsa *lsa)
{
	bool topology = ntohs(lsa->header->type) == FTM_OSPF6_FT_LSA;
	struct ftr_ls ls = begin_report(lsa);
	struct ftr_reader body = ftm_ospf6_body(lsa);
	char name[FTR_NAME_SIZE] = "";
	struct ftr_writer tlvs = { 0 };

	ftr_tlv_select(topology ? FTR_IN_TOPOLOGY_LSA : FTR_IN_ROUTER_INFORMATION_LSA, body.next,
		       body.left, &tlvs);
	ls.tlvs = tlvs.data;
	ls.tlv_size = tlvs.size;
	ls.name = topology ? NULL : read_hostname(body, name);
	if (ls.tlv_size || ls.name)
		ftm_ls_update(domain, &ls);
	else
		ftm_ls_delete(domain, ls.key);
	ftr_writer_clear(&tlvs);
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
		report_network(area->domain, lsa);
	else if (type != OSPF6_LSTYPE_ROUTER)
		report_tlvs(area->domain, lsa);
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
