// SPDX-License-Identifier: GPL-2.0-or-later
/* A network as the subcommands see it: the graph that routers would have, and names. */
#ifndef FTREDUCE_NETWORK_H
#define FTREDUCE_NETWORK_H

#include "graph/graph.h"

/* Where a network comes from. */
struct origin {
	/* A path, "-" or a generator. */
	const char *file;
	/* NULL to tell the format from the file. */
	const struct format *format;
	/* Which area or level of a database dump; NULL if it holds just one. */
	const char *domain;
};

struct network {
	/* The routers come first, then the LANs of more than two. */
	struct ftr_graph *graph;
	uint32_t router_count;
	/* By vertex: unique, in UTF-8, without control characters. */
	char **names;
	/* The IDs are those that real routers would have, and not ranks of names. */
	bool real_ids;
	/* What the input held and the graph does not. */
	uint32_t parallel_links;
	uint32_t self_loops;
	/* Sentences on anything else that was left out or assumed. */
	char **notes;
	size_t note_count;
	size_t note_capacity;
};

/* NULL if there is no such format. */
const struct format *format_named(const char *name);

/* On failure it has said why on standard error, and `network` is empty. */
bool network_load(struct network *network, const struct origin *origin);
void network_clear(struct network *network);

/* The router with that name or ID, or FTR_NONE. Linear time. */
uint32_t network_router(const struct network *network, const char *name);

void network_note(struct network *network, const char *format, ...) FTR_PRINTF(2, 3);

#endif
