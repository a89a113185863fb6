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

/* The fewest routers that make a LAN a node. A smaller one is an edge. */
#define FTR_LARGE_LAN 3

struct ftr_view_states {
	const struct ftr_ls **items;
	size_t count;
};

/* Zeroed, it is empty. */
struct ftr_view {
	/* The routers come first, then the LANs of more than two. */
	struct ftr_graph *graph;
	uint32_t self;
	/* In IS-IS, the graph with its LANs of two routers, if it has LANs; else NULL. */
	struct ftr_graph *advertised;
	enum ftr_signaling signaling;
	/* The last router that instructs in the other signalling, or 0. */
	ftr_id dissenter;
	/* By vertex. The names point into the database. */
	struct ftr_router *routers;
	uint32_t router_count;
	/* By router: its link states, as a run of `sorted`. `own` stands in for this router's. */
	struct ftr_view_states *states;
	const struct ftr_ls **sorted;
	struct ftr_ls *own;
	/* By edge: one of its ends has it as a static link. */
	bool *configured;
	/* By edge: it is a BGP session with a route reflector. */
	bool *sessions;
	bool any_session;
	/* By edge: it cannot be counted on to deliver every link state. */
	bool *unreliable;
	/* By vertex: its part of the graph of reliable edges. */
	uint32_t *regions;
	uint32_t region_count;
	/* Of the routers' IDs. */
	uint64_t list_digest;
	/* The slowest detection of a failure that any router advertises. */
	uint32_t detection_seconds;
	/* The first TLV that could not be read, and whose it is; else empty. */
	struct ftr_error bad_tlv;
};

/*
 * Builds the view of the router `self` from a map of struct ftr_ls. Past a
 * limit it returns false, says which, and the view has no graph.
 */
bool ftr_view_build(struct ftr_view *view, enum ftr_protocol protocol, enum ftr_signaling signaling,
		    const struct ftr_map *database, ftr_id self, struct ftr_error *error);
void ftr_view_clear(struct ftr_view *view);

/* NULL if it is not reachable. */
const struct ftr_router *ftr_view_router(const struct ftr_view *view, ftr_id id);

/* Appends all our TLVs of a reachable router. */
void ftr_view_tlvs(const struct ftr_view *view, ftr_id id, struct ftr_writer *out);

#endif
