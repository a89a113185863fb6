// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Makes a network of the names and links that a reader finds, in any order.
 * A function that returns false has said why. Where a reader knows no line it
 * gives 0, and an error points to where the offending text first occurs.
 */
#ifndef FTREDUCE_BUILDER_H
#define FTREDUCE_BUILDER_H

#include "base/map.h"
#include "input/source.h"
#include "network.h"

#define DEFAULT_COST 1

/* Starts zeroed, but for the first two. */
struct builder {
	const struct source *source;
	struct network *network;
	/* Links may name only the nodes that are declared, earlier or later. */
	bool closed;
	struct ftr_map by_name;
	struct builder_node **nodes;
	uint32_t node_count;
	size_t node_capacity;
	struct ftr_edge *links;
	uint32_t link_count;
	size_t link_capacity;
	uint32_t odd_weights;
};

/* Declares a router, or a LAN that routers have links to. */
bool builder_node(struct builder *builder, size_t line, const char *name, bool lan);
bool builder_link(struct builder *builder, size_t line, const char *one, const char *other,
		  uint32_t cost);

/* The attributes or columns that hold a link's cost. Where there are several, the first counts. */
#define COST_NAME_COUNT 3
extern const char *const builder_cost_names[COST_NAME_COUNT];
/* The place of a name among those, in any case; or COST_NAME_COUNT. */
size_t builder_cost_rank(const char *attribute);
/*
 * Sets `*cost` from an attribute's text, unless that is blank. A "weight" may
 * mean anything, so one that is no cost is passed over with a note.
 */
bool builder_cost(struct builder *builder, size_t line, const char *attribute, const char *text,
		  uint32_t *cost);

/* Releases the builder, and first fills in the network if all was `read`. */
bool builder_finish(struct builder *builder, bool read);

#endif
