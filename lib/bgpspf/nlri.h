// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP-LS-SPF NLRI (RFC 9815 5.2, RFC 9552 5.2), and the private one that carries a
 * piece of a flooding topology. An NLRI's bytes are its identity, and are passed on
 * untouched; this is what we understand of them.
 */
#ifndef FTB_NLRI_H
#define FTB_NLRI_H

#include "wire/buffer.h"

#define FTB_AFI	 16388
#define FTB_SAFI 80

enum ftb_nlri_type {
	FTB_NODE = 1,
	FTB_LINK = 2,
	FTB_PREFIX4 = 3,
	FTB_PREFIX6 = 4,
	FTB_FLOODING = 65001,
};

/* Protocol-IDs. */
#define FTB_DIRECT 4
#define FTB_STATIC 5

/* As in the Address Family TLV. They also serve as bits of a set. */
enum ftb_family {
	FTB_IPV4 = 1,
	FTB_IPV6 = 2,
};

/* Unused bytes are zero, so two can be compared with memcmp(). */
struct ftb_address {
	uint8_t family;
	uint8_t bytes[16];
};

struct ftb_prefix {
	struct ftb_address address;
	uint8_t length;
};

struct ftb_node {
	uint32_t as;
	uint32_t id;
};

/* What tells a link from its parallels. */
struct ftb_ends {
	/* The families that SPF may use it for. */
	uint8_t families;
	bool unnumbered;
	/* If unnumbered. A remote index of 0 is unknown. */
	uint32_t local_index;
	uint32_t remote_index;
	/* If numbered: by family, less one. */
	uint8_t local[2][16];
	uint8_t remote[2][16];
};

struct ftb_nlri {
	uint16_t type;
	/* False for a type that is only passed on; then nothing below is set. */
	bool known;
	uint8_t protocol;
	struct ftb_node origin;
	union {
		struct {
			struct ftb_node remote;
			struct ftb_ends ends;
		} link;
		struct ftb_prefix prefix;
		/* `tlv` is one private TLV as on the wire, and points into the NLRI. */
		struct {
			uint32_t enterprise;
			struct ftr_reader tlv;
		} flooding;
	};
};

static inline size_t ftb_address_size(enum ftb_family family)
{
	return family == FTB_IPV4 ? 4 : 16;
}

/* Cuts the next whole NLRI off a list. False at the end; an overrun also fails the reader. */
bool ftb_nlri_next(struct ftr_reader *list, struct ftr_reader *bytes);

/* False for a malformed one, which is to be treated as withdrawn. */
bool ftb_nlri_decode(struct ftr_reader bytes, struct ftb_nlri *nlri, struct ftr_error *error);
void ftb_nlri_encode(const struct ftb_nlri *nlri, struct ftr_writer *out);

#endif
