// SPDX-License-Identifier: GPL-2.0-or-later
/* A speaker's state, shared by the files of this directory alone. */
#ifndef FTB_STATE_H
#define FTB_STATE_H

#include <string.h>

#include "base/heap.h"
#include "base/map.h"
#include "bgpspf/speaker.h"

/* The attributes of one received or originated UPDATE. Counted, and never changed. */
struct ftb_copy {
	uint32_t references;
	/* It came from an internal peer; and that peer is a client. */
	bool internal;
	bool from_client;
	struct ftb_path path;
	struct ftb_attribute attribute;
	uint8_t bytes[];
};

/* One NLRI and one peer: a cell of the Adj-RIB-In and of the Adj-RIB-Out. */
struct ftb_slot {
	struct ftb_copy *in;
	struct ftb_copy *out;
	bool queued;
	/* To be sent even on a closed link, and even if the peer has it. */
	bool forced;
	/* The peer has been spared a change. */
	bool owed;
};

/* What an entry has besides if this router originates it. */
struct ftb_own {
	/* Differs from the speaker's if the last refresh left the NLRI out. */
	uint64_t round;
	ftr_time withdraw_at;
	/* RFC 9815 6.1.1: the highest number seen on a newer copy, and when to outbid it. */
	uint64_t rival;
	ftr_time outbid_at;
	bool outbid_before;
	struct ftb_next_hop next_hop;
};

struct ftb_entry {
	/* In the order of their creation. */
	struct ftb_entry *previous;
	struct ftb_entry *next;
	uint64_t serial;
	struct ftb_nlri nlri;
	struct ftb_own *own;

	/* The version last selected, and whether the database still lists it. */
	struct ftb_copy *version;
	bool listed;
	/* The copy of it that is passed on, or NULL; and its peer, or NULL if it is ours. */
	struct ftb_copy *passed;
	struct ftb_peer *source;

	/* Since when no peer has had that version, or FTR_NEVER. */
	ftr_time orphaned;
	/* The originator itself has withdrawn it. */
	bool renounced;
	/* Changes of path: how many lately, the time of the last, and the end of a pause. */
	uint8_t changes;
	ftr_time changed;
	ftr_time quiet_until;
	/* The earliest timer that is set, or FTR_NEVER. */
	ftr_time due;

	/* By the peers' indices. */
	struct ftb_slot *slots;
	size_t slot_count;
	size_t size;
	uint8_t bytes[];
};

struct ftb_peer {
	struct ftb_speaker *speaker;
	size_t index;
	struct ftb_session session;
	/* When the copies of a lost session go; FTR_NEVER while it stands. */
	ftr_time expires;
	struct ftb_peer_status status;
	struct ftr_counters counters;

	/* The entries whose slots are queued, oldest first, from `queue_head` on. */
	struct ftb_entry **queue;
	size_t queue_head;
	size_t queue_end;
	size_t queue_capacity;
	bool owes_end_of_rib;
	/* It is to hold nothing from us any more. */
	bool retracted;
};

struct ftb_backoff {
	ftr_time run_at;
	ftr_time learned_at;
	ftr_time quiet_at;
};

struct ftb_speaker {
	struct ftb_node self;
	struct ftb_config config;
	const struct ftb_callbacks *callbacks;
	void *arg;
	ftr_time now;

	/* Entries by the hash of their bytes, and by serial. */
	struct ftr_map entries;
	struct ftr_map serials;
	struct ftb_entry *first;
	struct ftb_entry *last;
	uint64_t last_serial;
	/* Times and serials. */
	struct ftr_heap timers;

	/* With gaps. */
	struct ftb_peer **peers;
	size_t peer_count;

	uint64_t sequence;
	struct ftb_link *links;
	size_t link_count;
	struct ftr_advert advert;
	/* Our own entries other than prefixes, by serial. */
	struct ftr_map described;
	uint64_t round;

	struct ftb_backoff backoff;
	/* The identifiers that the last SPF reached, and its routes by their prefixes' hashes. */
	struct ftr_map reached;
	struct ftr_map routes;
	struct ftb_status status;
};

static inline bool ftb_same_bytes(struct ftr_reader one, struct ftr_reader other)
{
	return one.left == other.left && (!one.left || !memcmp(one.next, other.next, one.left));
}

static inline struct ftr_reader ftb_entry_bytes(const struct ftb_entry *entry)
{
	return ftr_reader_of(entry->bytes, entry->size);
}

static inline bool ftb_is_live(const struct ftb_peer *peer)
{
	return peer && peer->expires == FTR_NEVER;
}

/* True if SPF and the domain may use the entry. */
static inline bool ftb_is_usable(const struct ftb_entry *entry)
{
	return entry->listed && entry->nlri.known && entry->version->attribute.present &&
	       entry->version->attribute.status != FTB_DOWN;
}

/* store.c */
struct ftr_key ftb_hash(struct ftr_reader bytes);
struct ftb_copy *ftb_copy_new(const struct ftb_path *path);
/* Makes `*place` refer to `copy`, which may be NULL, and lets go of what it had. */
void ftb_copy_set(struct ftb_copy **place, struct ftb_copy *copy);
bool ftb_same_version(const struct ftb_copy *one, const struct ftb_copy *other);
/* True if a peer could not tell them apart. Either may be NULL. */
bool ftb_same_copy(const struct ftb_copy *one, const struct ftb_copy *other);
struct ftb_entry *ftb_entry_find(const struct ftb_speaker *speaker, struct ftr_reader bytes);
/* Finds or makes one for a sound NLRI. NULL if another NLRI has its hash. */
struct ftb_entry *ftb_entry_get(struct ftb_speaker *speaker, struct ftr_reader bytes);
/* Frees the entry if nothing needs it any more. */
void ftb_entry_release(struct ftb_speaker *speaker, struct ftb_entry *entry);
/* The pointer lasts until the next call for the same entry. */
struct ftb_slot *ftb_slot(struct ftb_entry *entry, const struct ftb_peer *peer);
/* Has the entry reviewed at that time. Each review must ask again. */
void ftb_entry_wake(struct ftb_speaker *speaker, struct ftb_entry *entry, ftr_time when);

/* select.c */
void ftb_select(struct ftb_speaker *speaker, struct ftb_entry *entry);
/* Puts a version in the database, or with NULL takes the entry out. */
void ftb_list(struct ftb_speaker *speaker, struct ftb_entry *entry, struct ftb_copy *version);
/* Offers the peers this copy, or with NULL none. */
void ftb_pass(struct ftb_speaker *speaker, struct ftb_entry *entry, struct ftb_copy *copy,
	      struct ftb_peer *source);

/* send.c */
void ftb_enqueue(struct ftb_peer *peer, struct ftb_entry *entry);

/* origin.c */
void ftb_own_review(struct ftb_speaker *speaker, struct ftb_entry *entry);
void ftb_own_returned(struct ftb_speaker *speaker, struct ftb_entry *entry,
		      const struct ftb_copy *copy);

/* report.c */
void ftb_report(const struct ftb_speaker *speaker, const struct ftb_entry *entry);

/* spf.c. Finds the routers in reach, and with `install` the routes too. */
void ftb_spf(struct ftb_speaker *speaker, bool install);

/* routes.c. `found` holds struct ftb_route by their prefixes' hashes, and is taken over. */
void ftb_routes_offer(struct ftr_map *found, const struct ftb_prefix *prefix, uint64_t cost,
		      const struct ftb_next_hop *hops, size_t hop_count);
void ftb_routes_install(struct ftb_speaker *speaker, struct ftr_map *found);
bool ftb_same_next_hop(const struct ftb_next_hop *one, const struct ftb_next_hop *other);
/* Something that SPF reads has changed. */
void ftb_routes_schedule(struct ftb_speaker *speaker);

#endif
