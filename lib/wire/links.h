// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Links and Blocks TLVs (LS draft 6.2.1 and 7.2.1): edges between the indices
 * of routers. Records follow each other bit by bit, and zeros fill the last byte.
 */
#ifndef FTR_WIRE_LINKS_H
#define FTR_WIRE_LINKS_H

#include "graph/graph.h"
#include "wire/buffer.h"

enum ftr_encoding {
	FTR_ENCODING_BLOCKS,
	FTR_ENCODING_LINKS,
};

struct ftr_links_format {
	enum ftr_protocol protocol;
	enum ftr_encoding encoding;
	/* It sets the size of an index. */
	uint32_t router_count;
};

/*
 * Appends TLVs of at most `room` bytes in all. Returns how many of the edges, which
 * are in a graph's order, they hold.
 */
size_t ftr_links_encode(const struct ftr_links_format *format, const struct ftr_edge *edges,
			size_t count, size_t room, struct ftr_writer *out);

/* Adds the edges of both kinds of TLV to `edges`. Other TLVs are skipped. */
bool ftr_links_decode(enum ftr_protocol protocol, struct ftr_reader tlvs, uint32_t router_count,
		      struct ftr_edge_list *edges, struct ftr_error *error);

#endif
