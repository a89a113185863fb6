// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The network as one router's database shows it: the routers that it can reach
 * over adjacencies that both ends advertise, and what each of them says. A view
 * depends on the database alone, so equal databases give equal views.
 */
#ifndef FTR_VIEW_H
#define FTR_VIEW_H

#include "base/map.h"
#include "domain/domain.h"

/* Zeroed, it is empty. */
struct ftr_view {
	/* The routers come first, then the LANs of more than two. */
	struct ftr_graph *graph;
	uint32_t self;
	/* By vertex. The names point into the database. */
	struct ftr_router *routers;
	uint32_t router_count;
	/* By edge: it cannot be counted on to deliver every link state. */
	bool *unreliable;
	/* The slowest detection of a failure that any router advertises. */
	uint32_t detection_seconds;
	/* The first TLV that could not be read, and whose it is; else empty. */
	struct ftr_error bad_tlv;
};

/*
 * Builds the view of the router `self` from a map of struct ftr_ls. Past a
 * limit it returns false, says which, and leaves the view empty.
 */
bool ftr_view_build(struct ftr_view *view, enum ftr_protocol protocol,
		    const struct ftr_map *database, ftr_id self, struct ftr_error *error);
void ftr_view_clear(struct ftr_view *view);

/* NULL if it is not reachable. */
const struct ftr_router *ftr_view_router(const struct ftr_view *view, ftr_id id);

#endif
