// SPDX-License-Identifier: GPL-2.0-or-later
/* The Summary and Static Neighbors TLVs. */
#include "wire/summary.h"

#include "wire/codes.h"
#include "wire/tlv.h"

#define FLAG_REFUSED 0x8000

static uint16_t summary_type(enum ftr_protocol protocol)
{
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_SUMMARY : FTR_OSPF_TLV_SUMMARY;
}

static uint16_t static_type(enum ftr_protocol protocol)
{
	if (protocol == FTR_BGP)
		return FTR_BGP_TLV_STATIC;
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_STATIC : FTR_OSPF_TLV_STATIC;
}

void ftr_summary_encode(enum ftr_protocol protocol, const struct ftr_summary *summary,
			struct ftr_writer *out)
{
	size_t start = ftr_tlv_open(protocol, out, summary_type(protocol));

	ftr_put(out, summary->refused ? FLAG_REFUSED : 0, 2);
	ftr_put(out, summary->router_count, 2);
	ftr_put(out, summary->list_digest, 8);
	ftr_put(out, summary->digest, 8);
	ftr_tlv_close(protocol, out, start);
}

bool ftr_summary_decode(enum ftr_protocol protocol, struct ftr_reader tlvs,
			struct ftr_summary *summary)
{
	struct ftr_tlv tlv;

	while (ftr_tlv_next(protocol, &tlvs, &tlv)) {
		if (tlv.type != summary_type(protocol))
			continue;
		summary->refused = ftr_get16(&tlv.value) & FLAG_REFUSED;
		summary->router_count = ftr_get16(&tlv.value);
		summary->list_digest = ftr_get(&tlv.value, 8);
		summary->digest = ftr_get(&tlv.value, 8);
		if (!tlv.value.failed)
			return true;
	}
	return false;
}

size_t ftr_static_encode(enum ftr_protocol protocol, const ftr_id *ids, size_t count, size_t room,
			 struct ftr_writer *out)
{
	size_t size = ftr_id_size(protocol);
	size_t end = out->size + room;
	size_t done = 0;

	while (done < count && out->size + ftr_tlv_header_size(protocol) + size <= end) {
		size_t last = out->size + ftr_tlv_largest(protocol);
		size_t start = ftr_tlv_open(protocol, out, static_type(protocol));

		while (done < count && out->size + size <= end && out->size + size <= last)
			ftr_put(out, ids[done++], size);
		ftr_tlv_close(protocol, out, start);
	}
	return done;
}

bool ftr_static_next(enum ftr_protocol protocol, struct ftr_reader *tlvs, struct ftr_reader *value,
		     ftr_id *id)
{
	struct ftr_tlv tlv;

	while (value->left < ftr_id_size(protocol)) {
		if (!ftr_tlv_next(protocol, tlvs, &tlv))
			return false;
		if (tlv.type == static_type(protocol))
			*value = tlv.value;
	}
	*id = ftr_get(value, ftr_id_size(protocol));
	return true;
}
