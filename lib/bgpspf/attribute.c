// SPDX-License-Identifier: GPL-2.0-or-later
/* The BGP-LS attribute. Unknown TLVs stay in its bytes, which are passed on whole. */
#include "bgpspf/attribute.h"

#include "wire/codes.h"
#include "wire/tlv.h"

enum {
	TLV_NODE_NAME = 1026,
	TLV_LINK_METRIC = 1095,
	TLV_PREFIX_METRIC = 1155,
	TLV_SEQUENCE = 1181,
	TLV_STATUS = 1184,
	TLV_FIRST_OURS = FTR_BGP_TLV_LEADER_PRIORITY,
	TLV_LAST_OURS = TLV_FIRST_OURS + 14,
};

/* The length that a TLV must have, or 0 for any. */
static size_t length_of(uint16_t type)
{
	switch (type) {
	case TLV_LINK_METRIC:
	case TLV_PREFIX_METRIC:
		return 4;
	case TLV_SEQUENCE:
		return 8;
	case TLV_STATUS:
		return 1;
	default:
		return 0;
	}
}

bool ftb_attribute_decode(struct ftr_reader tlvs, struct ftb_attribute *attribute,
			  struct ftr_error *error)
{
	struct ftr_tlv tlv;

	*attribute = (struct ftb_attribute){ 0 };
	while (ftr_tlv_next(FTR_BGP, &tlvs, &tlv)) {
		if (length_of(tlv.type) && tlv.value.left != length_of(tlv.type))
			return ftr_fail(error, "attribute TLV %u has length %zu, not %zu", tlv.type,
					tlv.value.left, length_of(tlv.type));
		if (tlv.type == TLV_NODE_NAME) {
			attribute->name = tlv.value;
		} else if (tlv.type == TLV_LINK_METRIC) {
			attribute->has_link_metric = true;
			attribute->link_metric = ftr_get32(&tlv.value);
		} else if (tlv.type == TLV_PREFIX_METRIC) {
			attribute->has_prefix_metric = true;
			attribute->prefix_metric = ftr_get32(&tlv.value);
		} else if (tlv.type == TLV_SEQUENCE) {
			attribute->present = true;
			attribute->sequence = ftr_get(&tlv.value, 8);
		} else if (tlv.type == TLV_STATUS) {
			attribute->status = ftr_get8(&tlv.value);
			if (attribute->status == 0 || attribute->status == 255)
				return ftr_fail(error, "SPF status %u is reserved",
						attribute->status);
		}
	}
	if (tlvs.failed)
		return ftr_fail(error, "a TLV overruns the BGP-LS attribute");
	return attribute->present || ftr_fail(error, "the BGP-LS attribute has no sequence number");
}

static void put_number(struct ftr_writer *out, uint16_t type, uint64_t value)
{
	ftr_put(out, type, 2);
	ftr_put(out, length_of(type), 2);
	ftr_put(out, value, length_of(type));
}

void ftb_attribute_encode(const struct ftb_attribute *attribute, struct ftr_writer *out)
{
	if (attribute->name.left) {
		ftr_put(out, TLV_NODE_NAME, 2);
		ftr_put(out, attribute->name.left, 2);
		ftr_put_bytes(out, attribute->name.next, attribute->name.left);
	}
	if (attribute->has_link_metric)
		put_number(out, TLV_LINK_METRIC, attribute->link_metric);
	if (attribute->has_prefix_metric)
		put_number(out, TLV_PREFIX_METRIC, attribute->prefix_metric);
	put_number(out, TLV_SEQUENCE, attribute->sequence);
	if (attribute->status != FTB_UP)
		put_number(out, TLV_STATUS, attribute->status);
}

void ftb_private_wrap(uint16_t type, struct ftr_reader value, uint32_t enterprise,
		      struct ftr_writer *out)
{
	size_t start = ftr_tlv_open(FTR_BGP, out, type);

	ftr_put(out, enterprise, 4);
	ftr_put_bytes(out, value.next, value.left);
	ftr_tlv_close(FTR_BGP, out, start);
}

void ftb_private_unwrap(struct ftr_reader tlvs, uint32_t enterprise, struct ftr_writer *out)
{
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_BGP, &tlvs, &tlv)) {
		if (tlv.type < TLV_FIRST_OURS || tlv.type > TLV_LAST_OURS ||
		    ftr_get32(&tlv.value) != enterprise || tlv.value.failed)
			continue;
		ftr_put(out, tlv.type, 2);
		ftr_put(out, tlv.value.left, 2);
		ftr_put_bytes(out, tlv.value.next, tlv.value.left);
	}
}
