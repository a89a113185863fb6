// SPDX-License-Identifier: GPL-2.0-or-later
/* A link state as the gate needs to know it. */
#ifndef FTR_FLOOD_H
#define FTR_FLOOD_H

#include "base/types.h"

/* One version of a link state. Routers that hold the same one give the same values. */
struct ftr_instance {
	struct ftr_key key;
	/* The router that originates it. */
	ftr_id origin;
	uint64_t sequence;
	uint16_t checksum;
	/* A flush or a purge. */
	bool flushed;
};

#endif
