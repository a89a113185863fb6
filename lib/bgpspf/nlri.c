// SPDX-License-Identifier: GPL-2.0-or-later
/* NLRI, with the syntax checks of RFC 9552 8.2.2 and RFC 9815 7.1. */
#include "bgpspf/nlri.h"

#include <string.h>

#include "wire/tlv.h"

enum {
	TLV_LOCAL_NODE = 256,
	TLV_REMOTE_NODE = 257,
	TLV_LINK_INDICES = 258,
	TLV_LOCAL_IPV4 = 259,
	TLV_REMOTE_IPV4 = 260,
	TLV_LOCAL_IPV6 = 261,
	TLV_REMOTE_IPV6 = 262,
	TLV_PREFIX = 265,
	TLV_AS = 512,
	TLV_ROUTER_ID = 516,
	TLV_FAMILY = 1185,
	TLV_FIRST_PRIVATE = 65000,
};

/* One bit for each descriptor from 256 to 265. */
#define BIT(type) (1U << ((type)-TLV_LOCAL_NODE))

bool ftb_nlri_next(struct ftr_reader *list, struct ftr_reader *bytes)
{
	const uint8_t *start = list->next;
	struct ftr_tlv tlv;

	if (!ftr_tlv_next(FTR_BGP, list, &tlv))
		return false;
	*bytes = ftr_reader_of(start, 4 + tlv.value.left);
	return true;
}

/* RFC 9552 5.1: by type, then by length, then by value. */
static bool in_order(const struct ftr_tlv *first, const struct ftr_tlv *second)
{
	if (first->type != second->type)
		return first->type < second->type;
	if (first->value.left != second->value.left)
		return first->value.left < second->value.left;
	return !first->value.left ||
	       memcmp(first->value.next, second->value.next, first->value.left) <= 0;
}

static bool has_length(const struct ftr_tlv *tlv, size_t length, struct ftr_error *error)
{
	return tlv->value.left == length ||
	       ftr_fail(error, "descriptor TLV %u has length %zu, not %zu", tlv->type,
			tlv->value.left, length);
}

static bool decode_node(struct ftr_reader tlvs, struct ftb_node *node, struct ftr_error *error)
{
	int previous = -1;
	struct ftr_tlv tlv;
	unsigned int found = 0;

	while (ftr_tlv_next(FTR_BGP, &tlvs, &tlv)) {
		if (tlv.type <= previous)
			return ftr_fail(error, "node sub-TLV %u is repeated or out of order",
					tlv.type);
		previous = tlv.type;
		if (tlv.type != TLV_AS && tlv.type != TLV_ROUTER_ID)
			continue;
		if (!has_length(&tlv, 4, error))
			return false;
		*(tlv.type == TLV_AS ? &node->as : &node->id) = ftr_get32(&tlv.value);
		found++;
	}
	if (tlvs.failed)
		return ftr_fail(error, "a node sub-TLV overruns its descriptor");
	return (found == 2 && node->id) ||
	       ftr_fail(error, "a node descriptor lacks its AS or its BGP identifier");
}

static bool decode_link(struct ftr_tlv tlv, struct ftb_nlri *nlri, struct ftr_error *error)
{
	struct ftb_ends *ends = &nlri->link.ends;
	bool local = tlv.type == TLV_LOCAL_IPV4 || tlv.type == TLV_LOCAL_IPV6;
	enum ftb_family family = tlv.type >= TLV_LOCAL_IPV6 ? FTB_IPV6 : FTB_IPV4;
	uint8_t value;

	switch (tlv.type) {
	case TLV_REMOTE_NODE:
		return decode_node(tlv.value, &nlri->link.remote, error);
	case TLV_LINK_INDICES:
		if (!has_length(&tlv, 8, error))
			return false;
		ends->local_index = ftr_get32(&tlv.value);
		ends->remote_index = ftr_get32(&tlv.value);
		return true;
	case TLV_LOCAL_IPV4:
	case TLV_REMOTE_IPV4:
	case TLV_LOCAL_IPV6:
	case TLV_REMOTE_IPV6:
		if (!has_length(&tlv, ftb_address_size(family), error))
			return false;
		ftr_get_bytes(&tlv.value, (local ? ends->local : ends->remote)[family - 1],
			      tlv.value.left);
		return true;
	case TLV_FAMILY:
		if (!has_length(&tlv, 1, error))
			return false;
		value = ftr_get8(&tlv.value);
		if (value == FTB_IPV4 || value == FTB_IPV6)
			ends->families |= value;
		return (value != 0 && value != 255) ||
		       ftr_fail(error, "address family %u is reserved", value);
	default:
		return true;
	}
}

/* RFC 9815 5.2.2.1: the Address Family TLV counts on unnumbered links alone. */
static void settle_families(struct ftb_ends *ends, unsigned int seen)
{
	unsigned int both4 = BIT(TLV_LOCAL_IPV4) | BIT(TLV_REMOTE_IPV4);
	unsigned int both6 = BIT(TLV_LOCAL_IPV6) | BIT(TLV_REMOTE_IPV6);

	ends->unnumbered = !(seen & (both4 | both6)) && seen & BIT(TLV_LINK_INDICES);
	if (!ends->unnumbered)
		ends->families = ((seen & both4) == both4 ? FTB_IPV4 : 0) |
				 ((seen & both6) == both6 ? FTB_IPV6 : 0);
}

static bool decode_prefix(struct ftr_reader value, struct ftb_nlri *nlri, struct ftr_error *error)
{
	struct ftb_prefix *prefix = &nlri->prefix;
	size_t size;

	prefix->address.family = nlri->type == FTB_PREFIX4 ? FTB_IPV4 : FTB_IPV6;
	prefix->length = ftr_get8(&value);
	size = (prefix->length + 7U) / 8;
	if (value.failed || size > ftb_address_size(prefix->address.family) || size != value.left)
		return ftr_fail(error, "a prefix of length %u has %zu bytes", prefix->length,
				value.left);
	ftr_get_bytes(&value, prefix->address.bytes, size);
	if (prefix->length % 8)
		prefix->address.bytes[size - 1] &= (uint8_t)(0xff00 >> prefix->length % 8);
	return true;
}

static bool decode_descriptor(struct ftr_tlv tlv, struct ftb_nlri *nlri, struct ftr_error *error)
{
	if (tlv.type == TLV_LOCAL_NODE)
		return decode_node(tlv.value, &nlri->origin, error);
	if (nlri->type == FTB_LINK)
		return decode_link(tlv, nlri, error);
	if (nlri->type == FTB_FLOODING && tlv.type >= TLV_FIRST_PRIVATE)
		nlri->flooding.tlv = ftr_reader_of(tlv.value.next - 4, tlv.value.left + 4);
	if ((nlri->type == FTB_PREFIX4 || nlri->type == FTB_PREFIX6) && tlv.type == TLV_PREFIX)
		return decode_prefix(tlv.value, nlri, error);
	return true;
}

static bool decode_body(struct ftr_reader body, struct ftb_nlri *nlri, struct ftr_error *error)
{
	bool prefix = nlri->type == FTB_PREFIX4 || nlri->type == FTB_PREFIX6;
	unsigned int needed = BIT(TLV_LOCAL_NODE) | (prefix ? BIT(TLV_PREFIX) : 0) |
			      (nlri->type == FTB_LINK ? BIT(TLV_REMOTE_NODE) : 0);
	struct ftr_tlv tlv, previous = { 0 };
	unsigned int seen = 0;

	nlri->protocol = ftr_get8(&body);
	ftr_get(&body, 8);
	for (; ftr_tlv_next(FTR_BGP, &body, &tlv); previous = tlv) {
		bool single = tlv.type >= TLV_LOCAL_NODE && tlv.type <= TLV_PREFIX;

		if (!in_order(&previous, &tlv) || (single && seen & needed & BIT(tlv.type)))
			return ftr_fail(error, "descriptor TLV %u is repeated or out of order",
					tlv.type);
		if (!decode_descriptor(tlv, nlri, error))
			return false;
		seen |= single ? BIT(tlv.type) : 0;
	}
	if (body.failed)
		return ftr_fail(error, "the descriptors overrun an NLRI of type %u", nlri->type);
	if ((seen & needed) != needed)
		return ftr_fail(error, "an NLRI of type %u lacks a descriptor", nlri->type);
	if (!prefix && nlri->protocol != FTB_DIRECT)
		return ftr_fail(error, "a node or link has Protocol-ID %u", nlri->protocol);
	if (nlri->type == FTB_LINK)
		settle_families(&nlri->link.ends, seen);
	nlri->known = true;
	return true;
}

bool ftb_nlri_decode(struct ftr_reader bytes, struct ftb_nlri *nlri, struct ftr_error *error)
{
	struct ftr_error ignored;

	memset(nlri, 0, sizeof(*nlri));
	nlri->type = ftr_get16(&bytes);
	ftr_get16(&bytes);
	if (nlri->type >= FTB_NODE && nlri->type <= FTB_PREFIX6)
		return decode_body(bytes, nlri, error);

	/* Another enterprise may use the same private type in another way. */
	if (nlri->type == FTB_FLOODING) {
		nlri->flooding.enterprise = ftr_get32(&bytes);
		if (!decode_body(bytes, nlri, &ignored))
			*nlri = (struct ftb_nlri){ .type = FTB_FLOODING };
	}
	return true;
}

static void put_tlv(struct ftr_writer *out, uint16_t type, uint64_t value, size_t size)
{
	ftr_put(out, type, 2);
	ftr_put(out, size, 2);
	ftr_put(out, value, size);
}

static void encode_node(struct ftr_writer *out, uint16_t type, struct ftb_node node)
{
	size_t start = ftr_tlv_open(FTR_BGP, out, type);

	put_tlv(out, TLV_AS, node.as, 4);
	put_tlv(out, TLV_ROUTER_ID, node.id, 4);
	ftr_tlv_close(FTR_BGP, out, start);
}

static void encode_address(struct ftr_writer *out, uint16_t type, const uint8_t *bytes, size_t size)
{
	ftr_put(out, type, 2);
	ftr_put(out, size, 2);
	ftr_put_bytes(out, bytes, size);
}

static void encode_ends(struct ftr_writer *out, const struct ftb_ends *ends)
{
	if (ends->unnumbered)
		put_tlv(out, TLV_LINK_INDICES,
			(uint64_t)ends->local_index << 32 | ends->remote_index, 8);
	for (unsigned int family = FTB_IPV4; family <= FTB_IPV6; family++) {
		uint16_t type = family == FTB_IPV4 ? TLV_LOCAL_IPV4 : TLV_LOCAL_IPV6;

		if (!(ends->families & family))
			continue;
		if (ends->unnumbered) {
			put_tlv(out, TLV_FAMILY, family, 1);
			continue;
		}
		encode_address(out, type, ends->local[family - 1], ftb_address_size(family));
		encode_address(out, type + 1, ends->remote[family - 1], ftb_address_size(family));
	}
}

void ftb_nlri_encode(const struct ftb_nlri *nlri, struct ftr_writer *out)
{
	size_t start = ftr_tlv_open(FTR_BGP, out, nlri->type);

	if (nlri->type == FTB_FLOODING)
		ftr_put(out, nlri->flooding.enterprise, 4);
	ftr_put(out, nlri->protocol, 1);
	ftr_put(out, 0, 8);
	encode_node(out, TLV_LOCAL_NODE, nlri->origin);
	if (nlri->type == FTB_LINK) {
		encode_node(out, TLV_REMOTE_NODE, nlri->link.remote);
		encode_ends(out, &nlri->link.ends);
	} else if (nlri->type == FTB_FLOODING) {
		ftr_put_bytes(out, nlri->flooding.tlv.next, nlri->flooding.tlv.left);
	} else if (nlri->type != FTB_NODE) {
		size_t prefix = ftr_tlv_open(FTR_BGP, out, TLV_PREFIX);

		ftr_put(out, nlri->prefix.length, 1);
		ftr_put_bytes(out, nlri->prefix.address.bytes, (nlri->prefix.length + 7U) / 8);
		ftr_tlv_close(FTR_BGP, out, prefix);
	}
	ftr_tlv_close(FTR_BGP, out, start);
}
