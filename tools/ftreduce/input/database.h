// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the readers of FRR's dumps share. They report link states as the daemon's
 * adapters do, and lib/domain's view makes the graph, by the daemon's own rules.
 */
#ifndef FTREDUCE_DATABASE_H
#define FTREDUCE_DATABASE_H

#include "base/map.h"
#include "input/document.h"

/* OSPF's MaxAge, and the cost on all links of a stub router (RFC 6987). */
#define OSPF_MAX_AGE	   3600
#define OSPF_INFINITE_COST 0xffff

/* Starts zeroed, but for the first two. */
struct database {
	const struct source *source;
	enum ftr_protocol protocol;
	/* The router that made the dump; 0 if that is unknown. */
	ftr_id self;

	/* The domains that the dump offers, and the one to read. */
	char offered[256];
	size_t match_count;
	json_object *domain;

	struct ftr_map states;
	/* Of the link state being read. */
	struct ftr_adjacency *adjacencies;
	size_t adjacency_count;
	size_t adjacency_capacity;
	/* Both ends of each link, to count parallel ones by. */
	struct ftr_pair_list cables;
};

/* Offers an area or level. `instance` is its VRF or tag, or NULL. */
void database_offer(struct database *database, const char *instance, const char *name,
		    json_object *domain);
/* The one that the user means; or NULL, after an error that lists them. */
json_object *database_choose(struct database *database);

/* These two read a member of an object, or say that it is missing or bad. */
bool database_router_id(const struct database *database, json_object *object, const char *key,
			ftr_id *id);
bool database_number(const struct database *database, json_object *object, const char *key,
		     uint32_t *number);

/* An adjacency of `node`'s next link state. `repeated`: its link is listed elsewhere too. */
void database_adjacency(struct database *database, ftr_id node, struct ftr_adjacency adjacency,
			bool repeated);
/* Whether there are such adjacencies, and all have OSPF's infinite cost. */
bool database_is_stub_router(const struct database *database);
/* Stores a link state with the adjacencies given since the last. `name` may be NULL. */
void database_state(struct database *database, ftr_id node, uint32_t flags, const char *name);
/* Stores that a LAN lists a router, for a dump that lacks the LAN's own link state. */
void database_imply_lan(struct database *database, ftr_id lan, ftr_id router);

/* Releases the database, and first fills in the network if all was `read`. */
bool database_finish(struct database *database, bool read, struct network *network);

#endif
