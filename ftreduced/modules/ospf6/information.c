// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The TLVs of the Router Information LSA that speak of ospf6d itself, and come
 * before those that ftreduced has it advertise.
 */
#include "modules/ospf6/adapter.h"

#include "wire/tlv.h"

#define IPV6_LEAST_MTU 1280
/* The headers of IPv6, an update and an LSA, and the largest authentication trailer. */
#define PART_OVERHEAD (IPV6_LEAST_MTU - FTM_OSPF6_PART_SIZE)
/* However small an MTU is reported, 256 such parts hold the FT of some thousand routers. */
#define LEAST_PART_SIZE 96

static void put_number(struct ftr_writer *out, uint16_t type, uint32_t number)
{
	size_t start = ftr_tlv_open(FTR_OSPF6, out, type);

	ftr_put(out, number, 4);
	ftr_tlv_close(FTR_OSPF6, out, start);
}

/* False if the LSA is missing or flushed, or has no such TLV. */
static bool get_number(struct ospf6_lsa *lsa, uint16_t type, uint32_t *number)
{
	struct ftr_reader body;
	struct ftr_tlv tlv;

	if (!lsa || OSPF6_LSA_IS_MAXAGE(lsa))
		return false;
	body = ftm_ospf6_body(lsa);
	while (ftr_tlv_next(FTR_OSPF6, &body, &tlv)) {
		if (tlv.type == type) {
			*number = ftr_get32(&tlv.value);
			return !tlv.value.failed;
		}
	}
	return false;
}

static uint32_t capabilities(const struct ospf6 *ospf6)
{
	uint32_t bits = FTM_OSPF6_STUB_ROUTER | FTM_OSPF6_POINT_TO_POINT_OVER_LAN;

	if (ospf6->gr_info.restart_support)
		bits |= FTM_OSPF6_GRACEFUL_RESTART;
	if (ospf6->ospf6_helper_cfg.is_helper_supported)
		bits |= FTM_OSPF6_GRACEFUL_RESTART_HELPER;
	return bits;
}

/* Only `ipv6 ospf6 ifmtu` goes below IPv6's least. */
static uint32_t own_mtu(const struct ospf6_area *area)
{
	struct ospf6_interface *interface;
	uint32_t mtu = IPV6_LEAST_MTU;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(area->if_list, node, interface))
		if (interface->c_ifmtu && !CHECK_FLAG(interface->flag, OSPF6_INTERFACE_PASSIVE))
			mtu = MIN(mtu, interface->c_ifmtu);
	return mtu;
}

static bool authenticates(const struct ospf6_area *area)
{
	struct ospf6_interface *interface;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(area->if_list, node, interface))
		if (interface->at_data.flags)
			return true;
	return false;
}

void ftm_ospf6_information_put(const struct ospf6_area *area, struct ftr_writer *out)
{
	uint32_t mtu = own_mtu(area);

	/* RFC 7770 2.4: this one comes first. */
	put_number(out, FTM_OSPF6_TLV_CAPABILITIES, capabilities(area->ospf6));
	if (mtu < IPV6_LEAST_MTU)
		put_number(out, FTR_OSPF6_TLV_MTU, mtu);
	if (authenticates(area))
		put_number(out, FTR_OSPF6_TLV_BOOT_COUNT, area->ospf6->seqnum_h);
}

static uint32_t reported_mtu(const struct ospf6_area *area)
{
	uint32_t least = IPV6_LEAST_MTU, mtu;
	struct ospf6_lsa *lsa;

	for (ALL_LSDB_TYPED(area->lsdb, htons(FTM_OSPF6_RI_LSA), lsa))
		if (get_number(lsa, FTR_OSPF6_TLV_MTU, &mtu))
			least = MIN(least, mtu);
	return least;
}

uint16_t ftm_ospf6_part_size(struct ftm_ospf6_area *area)
{
	uint32_t mtu;

	if (!area->reported_mtu)
		area->reported_mtu = MAX(reported_mtu(area->area), 1U);
	mtu = MIN(area->reported_mtu, own_mtu(area->area));
	return (uint16_t)((MAX(mtu, (uint32_t)PART_OVERHEAD + LEAST_PART_SIZE) - PART_OVERHEAD) /
			  4 * 4);
}

bool ftm_ospf6_information_is_fresh(const struct ospf6_neighbor *neighbor)
{
	struct ospf6_lsa *lsa = ospf6_lsdb_lookup(htons(FTM_OSPF6_RI_LSA), 0, neighbor->router_id,
						  neighbor->ospf6_if->area->lsdb);
	uint32_t boots;

	return get_number(lsa, FTR_OSPF6_TLV_BOOT_COUNT, &boots) &&
	       boots == neighbor->seqnum_h[OSPF6_MESSAGE_TYPE_HELLO];
}

static int lsa_changed(struct ospf6_lsa *lsa)
{
	struct ftm_ospf6_area *area;

	if (ntohs(lsa->header->type) != FTM_OSPF6_RI_LSA)
		return 0;
	area = ftm_ospf6_area(lsa->lsdb->data);
	if (!area)
		return 0;
	area->reported_mtu = 0;
	ftm_ospf6_hello_informed(area, lsa->header->adv_router);
	return 0;
}

void ftm_ospf6_information_init(void)
{
	hook_register(ospf6_lsa_change, lsa_changed);
}
