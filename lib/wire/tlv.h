// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * TLV framing. OSPF has two-byte types and lengths and pads values to four
 * bytes; IS-IS has one byte of each and no padding.
 */
#ifndef FTR_TLV_H
#define FTR_TLV_H

#include "wire/buffer.h"

struct ftr_tlv {
	uint16_t type;
	struct ftr_reader value;
};

/* False at the end, and at a TLV that overruns it, which fails the reader. */
bool ftr_tlv_next(enum ftr_protocol protocol, struct ftr_reader *reader, struct ftr_tlv *tlv);

/* The size of the longest run of whole TLVs at the start that has at most `room` bytes. */
size_t ftr_tlvs_fitting(enum ftr_protocol protocol, struct ftr_reader tlvs, size_t room);

/* Write the value between the two calls; it must fit the length field. */
size_t ftr_tlv_open(enum ftr_protocol protocol, struct ftr_writer *writer, uint16_t type);
void ftr_tlv_close(enum ftr_protocol protocol, struct ftr_writer *writer, size_t start);

/* The bytes of a TLV's type and length; and of the largest TLV, with these. */
size_t ftr_tlv_header_size(enum ftr_protocol protocol);
size_t ftr_tlv_largest(enum ftr_protocol protocol);

/* The bytes that an ID takes on the wire. */
size_t ftr_id_size(enum ftr_protocol protocol);

/* Where TLVs were found. */
enum ftr_container {
	FTR_IN_ROUTER_INFORMATION_LSA,
	FTR_IN_TOPOLOGY_LSA,
	FTR_IN_LSP,
};

/*
 * Appends to `out` those TLVs of a link state's body that are ours. One that is
 * cut short is copied as far as it goes, so that its decoder can object.
 */
void ftr_tlv_select(enum ftr_container container, const uint8_t *body, size_t size,
		    struct ftr_writer *out);

#endif
