// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two TLVs of our own, which travel like the Links TLV: a leader's Summary, and a
 * router's Static Neighbors.
 */
#ifndef FTR_SUMMARY_H
#define FTR_SUMMARY_H

#include "wire/buffer.h"

/* What a follower needs to know that it has all of an FT, and reads its indices right. */
struct ftr_summary {
	/* The FT is too large to advertise. */
	bool refused;
	uint16_t router_count;
	/* Of the routers' IDs in ascending order; and of the FT without its LANs. */
	uint64_t list_digest;
	uint64_t digest;
};

void ftr_summary_encode(enum ftr_protocol protocol, const struct ftr_summary *summary,
			struct ftr_writer *out);
/* The first Summary TLV that is long enough; false if there is none. */
bool ftr_summary_decode(enum ftr_protocol protocol, struct ftr_reader tlvs,
			struct ftr_summary *summary);

/* Appends TLVs of at most `room` bytes in all. Returns how many of the IDs they hold. */
size_t ftr_static_encode(enum ftr_protocol protocol, const ftr_id *ids, size_t count, size_t room,
			 struct ftr_writer *out);
/* The next ID in a run of TLVs; false at the end. `value` starts zeroed. */
bool ftr_static_next(enum ftr_protocol protocol, struct ftr_reader *tlvs, struct ftr_reader *value,
		     ftr_id *id);

#endif
