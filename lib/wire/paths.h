// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An FT as a list of node IDs and paths over their indices: the Node IDs and Paths
 * TLVs of the BGP draft, and in IS-IS the Area Node IDs and Flooding Path TLVs of
 * RFC 9667. Each TLV is small and stands alone, so that a change to the FT changes few.
 */
#ifndef FTR_PATHS_H
#define FTR_PATHS_H

#include "graph/graph.h"
#include "wire/buffer.h"

/* By index: a node's ID, or 0 where there is none. Zeroed, it is empty. */
struct ftr_roster {
	ftr_id *ids;
	size_t count;
	size_t capacity;
};

/*
 * Nodes that stay keep their indices, and new ones take the lowest that are free. In
 * IS-IS the list has no gaps: the last nodes move into them.
 */
void ftr_roster_update(enum ftr_protocol protocol, struct ftr_roster *roster,
		       const struct ftr_graph *topology);

/* The roster must be up to date. */
void ftr_paths_encode(enum ftr_protocol protocol, const struct ftr_roster *roster,
		      const struct ftr_graph *topology, struct ftr_writer *out);

/* True if there is any TLV of either kind. */
bool ftr_paths_present(enum ftr_protocol protocol, struct ftr_reader tlvs);

/* NULL, with the cause, unless the list has its end and every index in a path. */
struct ftr_graph *ftr_paths_decode(enum ftr_protocol protocol, struct ftr_reader tlvs,
				   struct ftr_error *error);

#endif
