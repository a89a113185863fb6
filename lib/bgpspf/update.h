// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * UPDATE messages of our family (RFC 4271 4.3, RFC 4760), without the 19-byte header,
 * between speakers with four-octet AS numbers. Errors are classed as in RFC 7606.
 */
#ifndef FTB_UPDATE_H
#define FTB_UPDATE_H

#include "bgpspf/attribute.h"

#define FTB_HEADER_SIZE 19

/* The path attributes that travel with an NLRI, as spans of their values. */
struct ftb_path {
	uint8_t origin;
	struct ftr_reader as_path;
	/* RFC 4456; 0 and empty if there are none. */
	uint32_t originator;
	struct ftr_reader clusters;
	/* Whole attributes that are optional and transitive. */
	struct ftr_reader others;
	/* The BGP-LS attribute. */
	struct ftr_reader tlvs;
};

enum ftb_verdict {
	/* The message has nothing of our family. */
	FTB_FOREIGN,
	FTB_SOUND,
	/* Some or all of its NLRIs count as withdrawn. */
	FTB_FLAWED,
	/* Its NLRIs cannot be told: the family or the session has to end. */
	FTB_BROKEN,
};

struct ftb_update {
	/* Lists of whole NLRIs. */
	struct ftr_reader reach;
	struct ftr_reader unreach;
	struct ftb_path path;
	struct ftb_attribute attribute;
	/* The same UPDATE without our family, if it has another; else empty. */
	struct ftr_writer rest;
	/* The memory of `path.others`. */
	struct ftr_writer others;
};

/* `update` points into `body`, and needs ftb_update_clear() whatever the verdict. */
enum ftb_verdict ftb_update_decode(struct ftr_reader body, struct ftb_update *update,
				   struct ftr_error *error);
void ftb_update_clear(struct ftb_update *update);

/* What a speaker adds to a path on the way to one peer. */
struct ftb_hop {
	bool internal;
	/* Put before the AS path for an external peer. */
	uint32_t as;
	/* Put before the cluster list if the path is being reflected; else 0. */
	uint32_t cluster;
	struct ftb_address next_hop;
};

void ftb_update_encode(struct ftr_reader nlri, const struct ftb_path *path,
		       const struct ftb_hop *hop, struct ftr_writer *out);
/* With no NLRI, this is the End-of-RIB marker. It adds FTB_WITHDRAWAL_SIZE bytes. */
void ftb_withdrawal_encode(struct ftr_reader nlris, struct ftr_writer *out);
#define FTB_WITHDRAWAL_SIZE 11

bool ftb_path_has_as(const struct ftb_path *path, uint32_t as);
/* True if this router put the path into its AS, or has reflected it. */
bool ftb_path_has_router(const struct ftb_path *path, uint32_t id);

#endif
