// SPDX-License-Identifier: GPL-2.0-or-later
/* A link state on its way out, as the gate needs to know it. */
#ifndef FTR_FLOOD_H
#define FTR_FLOOD_H

#include "base/types.h"

struct ftr_flood {
	struct ftr_key key;
	/* The neighbour that sent it, which is never owed it; 0 for none. */
	ftr_id from;
	/* This router's own, with a change of adjacencies: it takes every link. */
	bool significant;
};

/* One version of a link state. */
struct ftr_instance {
	struct ftr_key key;
	uint64_t sequence;
};

#endif
