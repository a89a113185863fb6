// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One BGP-SPF speaker (RFC 9815), above its sessions: UPDATEs, links and prefixes in;
 * UPDATEs, routes and reports for the domain out. It has no clock and does no I/O.
 *
 * After any call that takes `now`, call ftb_run(), and then ftb_peer_next() for each
 * peer. No callback may call the speaker. Identifiers are in host order.
 */
#ifndef FTB_SPEAKER_H
#define FTB_SPEAKER_H

#include "base/report.h"
#include "bgpspf/update.h"

/* A peer that goes beyond this many NLRIs has a broken UPDATE. */
#define FTB_MAX_ENTRIES 1000000

struct ftb_speaker;
struct ftb_peer;

/* RFC 8405, in milliseconds. */
struct ftb_backoff_timers {
	uint32_t initial;
	uint32_t short_wait;
	uint32_t long_wait;
	uint32_t time_to_learn;
	uint32_t holddown;
};

struct ftb_config {
	/* For the Node Name TLV; may be empty. */
	char name[FTR_NAME_SIZE];
	bool non_transit;
	uint32_t enterprise;
	/* RFC 9815 6.5.1: how long a lost link or prefix is advertised as down. */
	uint32_t link_down_ms;
	uint32_t prefix_down_ms;
	/* BGP draft 4.2: how long NLRIs outlive their session. */
	uint32_t hold_ms;
	struct ftb_backoff_timers spf;
};

extern const struct ftb_config ftb_defaults;

struct ftb_next_hop {
	uint32_t interface;
	struct ftb_address gateway;
	/* The gateway is on none of the interface's subnets. */
	bool on_link;
};

/* A working link of this router. */
struct ftb_link {
	struct ftb_node remote;
	struct ftb_ends ends;
	uint32_t metric;
	struct ftb_next_hop next_hop;
};

struct ftb_route {
	struct ftb_prefix prefix;
	uint64_t cost;
	size_t hop_count;
	struct ftb_next_hop hops[];
};

struct ftb_callbacks {
	/* A route that is new or has changed, or else one that has gone. */
	void (*route)(void *arg, const struct ftb_route *route, bool present);
	/* What an NLRI now says about the topology; NULL if nothing. */
	void (*report)(void *arg, struct ftr_key key, const struct ftr_ls *ls);
};

/* `sequence` should exceed every sequence number of this router's earlier runs. */
struct ftb_speaker *ftb_speaker_new(struct ftb_node self, uint64_t sequence,
				    const struct ftb_callbacks *callbacks, void *arg);
/* Frees the peers too, and takes back every route and report. */
void ftb_speaker_free(struct ftb_speaker *speaker);

/* Does what is due, and returns when to call it again, or FTR_NEVER. */
ftr_time ftb_run(struct ftb_speaker *speaker, ftr_time now);

/* What this router originates, from the first ftb_configure() on. All is copied. */
void ftb_configure(struct ftb_speaker *speaker, const struct ftb_config *config, ftr_time now);
void ftb_set_links(struct ftb_speaker *speaker, const struct ftb_link *links, size_t count,
		   ftr_time now);
void ftb_set_advert(struct ftb_speaker *speaker, const struct ftr_advert *advert, ftr_time now);
/* `protocol` is the Protocol-ID, and part of the NLRI's identity. */
void ftb_add_prefix(struct ftb_speaker *speaker, const struct ftb_prefix *prefix, uint8_t protocol,
		    uint32_t metric, ftr_time now);
void ftb_remove_prefix(struct ftb_speaker *speaker, const struct ftb_prefix *prefix,
		       uint8_t protocol, ftr_time now);

struct ftb_session {
	struct ftb_node remote;
	bool internal;
	/* An internal peer whose NLRIs are reflected, and to which all are. */
	bool client;
	struct ftb_address local_address;
	/* With the header. */
	size_t largest_message;
};

/* An established session. It is open, and is sent the whole database in any case. */
struct ftb_peer *ftb_peer_new(struct ftb_speaker *speaker, const struct ftb_session *session);
/* Ends the caller's use of `peer`. What it sent stays for the hold time. */
void ftb_peer_lost(struct ftb_peer *peer, ftr_time now);

/* Takes a decoded UPDATE with its verdict, SOUND or FLAWED, and returns the final one. */
enum ftb_verdict ftb_peer_receive(struct ftb_peer *peer, const struct ftb_update *update,
				  enum ftb_verdict verdict, ftr_time now, struct ftr_error *error);

/*
 * Replaces the contents of `body` with the next UPDATE for the peer; false if there is
 * none. A peer that is not asked costs no more memory: its changes merge.
 */
bool ftb_peer_next(struct ftb_peer *peer, struct ftr_writer *body);
/* RFC 2918: everything is sent again. */
void ftb_peer_refresh(struct ftb_peer *peer);
/* Withdraws all, for good. Before the family ends on a session that stays. */
void ftb_peer_retract(struct ftb_peer *peer);
/* A closed peer is spared what it can do without, and catches up when it opens. */
void ftb_peer_set_closed(struct ftb_peer *peer, bool closed);
/* The counts since the last call. */
struct ftr_counters ftb_peer_take_counters(struct ftb_peer *peer);

/* For show commands. */

struct ftb_peer_status {
	/* NLRIs that we hold from the peer, and that it holds from us. */
	size_t received;
	size_t advertised;
	bool closed;
	bool end_of_rib;
	uint64_t malformed;
	/* Times that an NLRI was left out because it fits no message. */
	uint64_t oversized;
};

struct ftb_status {
	size_t nlris;
	size_t routes;
	uint64_t spf_runs;
	/* Lost sessions whose NLRIs are still held. */
	size_t held_sessions;
	/* An AS of several routers, if this one has external peers; else 0. */
	uint32_t shared_as;
};

/* The selected version of an NLRI. It lasts until the speaker is next called. */
struct ftb_listing {
	const struct ftb_nlri *nlri;
	struct ftr_reader bytes;
	const struct ftb_attribute *attribute;
	struct ftr_reader tlvs;
	/* The identifier of the peer whose copy is passed on; 0 if none is. */
	uint32_t from;
	size_t copies;
};

struct ftb_status ftb_status(const struct ftb_speaker *speaker);
struct ftb_peer_status ftb_peer_status(const struct ftb_peer *peer);
/* Arrays for free(), in the order of the originators and of the prefixes. */
struct ftb_listing *ftb_list_database(const struct ftb_speaker *speaker, size_t *count);
const struct ftb_route **ftb_list_routes(const struct ftb_speaker *speaker, size_t *count);

#endif
