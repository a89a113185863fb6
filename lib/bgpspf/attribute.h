// SPDX-License-Identifier: GPL-2.0-or-later
/* The BGP-LS attribute (RFC 9815 5.2), and the enterprise number in our private TLVs. */
#ifndef FTB_ATTRIBUTE_H
#define FTB_ATTRIBUTE_H

#include "bgpspf/nlri.h"

/* Any other value means the same as FTB_UP. */
enum ftb_spf_status {
	FTB_UP = 0,
	FTB_DOWN = 1,
	FTB_NO_TRANSIT = 2,
};

struct ftb_attribute {
	/* Without the attribute, an NLRI is passed on but not used (RFC 9815 7.1). */
	bool present;
	uint8_t status;
	bool has_link_metric;
	bool has_prefix_metric;
	uint32_t link_metric;
	uint32_t prefix_metric;
	uint64_t sequence;
	/* The Node Name TLV's value, in the attribute's bytes. */
	struct ftr_reader name;
};

/* False for a malformed one, whose NLRIs are to be treated as withdrawn. */
bool ftb_attribute_decode(struct ftr_reader tlvs, struct ftb_attribute *attribute,
			  struct ftr_error *error);
/* Private TLVs may follow. */
void ftb_attribute_encode(const struct ftb_attribute *attribute, struct ftr_writer *out);

/* Appends one of our TLVs, with the enterprise number before its value (RFC 9552 5.4). */
void ftb_private_wrap(uint16_t type, struct ftr_reader value, uint32_t enterprise,
		      struct ftr_writer *out);
/* Appends those of `tlvs` that are ours and have this number, without it. */
void ftb_private_unwrap(struct ftr_reader tlvs, uint32_t enterprise, struct ftr_writer *out);

#endif
