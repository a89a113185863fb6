// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fetching a database once. The protocols ask every neighbour that describes a link state for it,
 * and flood the answer to every neighbour that has yet to describe it. Here one neighbour is asked;
 * after a wait, a second; after another, any. And what was fetched is deferred on a link until its
 * neighbour has described its own database, which mostly shows that it has it.
 *
 * Descriptions are saved too. While one exchange brings much that is new, the others pause. Their
 * ends then compare hashes, and describe only the buckets in which they differ.
 *
 * Nothing is put off for more than a bounded time. The protocol keeps its own lists of what it
 * lacks, and they alone say when an adjacency is complete. doc/returning.md has the rules.
 */
#ifndef FTR_FETCH_H
#define FTR_FETCH_H

#include "gate/hashes.h"

/* The most that overload makes of the time that a neighbour is given to answer. */
#define FTR_FETCH_MOST_WAIT_MS 2000
/* A description that ends no deferral for so long has stalled. It allows for a retransmission. */
#define FTR_FETCH_STALL_MS 10000

/* Fewer link states are not worth a pause or a comparison: they fill three or four descriptions. */
#define FTR_FETCH_MANY 256
/* The longest pause. It is over before the neighbour retransmits, on default timers. */
#define FTR_FETCH_PAUSE_MS 3000

/* The buckets' hashes as the two ends of an exchange have told them. */
struct ftr_comparison {
	uint32_t ours[FTR_BUCKETS];
	uint32_t theirs[FTR_BUCKETS];
	unsigned int times_told;
	bool heard;
	/* Ours may have come before the neighbour's exchange began, and are to go again. */
	bool repeat;
	/* The buckets that have been the same in both. */
	uint32_t agreed;
};

/* The caller embeds this, zeroed. */
struct ftr_fetch_link {
	/* When a request that was refused may be made, or FTR_NEVER. */
	ftr_time retry_at;
	bool describing;
	/* The floods by key; and when they go, or FTR_NEVER while there are none. */
	struct ftr_map deferred;
	ftr_time release_at;

	/* How many of the link states that it has described were new. */
	size_t lacked;
	/* When its pause ends, or FTR_NEVER. It has one at most. */
	ftr_time resume_at;
	bool has_paused;
	struct ftr_comparison comparison;
};

/* The caller embeds this, zeroed, and sets the callbacks. Only ftr_fetch_run() calls them. */
struct ftr_fetch {
	/* Has the protocol request again what it still lacks of this link. */
	void (*retry)(struct ftr_fetch_link *link);
	/* Floods what was deferred. */
	void (*release)(struct ftr_fetch_link *link, const struct ftr_instance *instance);
	/* Goes on with the exchange that has paused. */
	void (*resume)(struct ftr_fetch_link *link);

	/* The exchange for which the others pause, or NULL; and until when. */
	const struct ftr_fetch_link *leader;
	ftr_time lead_until;
	/* By address. */
	struct ftr_map links;
	/* The recent requests, by key; and when the old ones are next forgotten. */
	struct ftr_map claims;
	ftr_time sweep_at;
	/* When ftr_fetch_run() is due, or FTR_NEVER. Any call with a time may bring it forward. */
	ftr_time due;
};

/* A new link's neighbour is about to describe its database. */
void ftr_fetch_add(struct ftr_fetch *fetch, struct ftr_fetch_link *link);
/* Others may be asked at once for what this one was. Nothing is held after the last has gone. */
void ftr_fetch_remove(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now);

/*
 * True if the neighbour is to be asked for `instance` now; it then has `wait` to answer alone.
 * After a refusal `retry` is called, and two waits after the first request nobody is refused.
 * Constant time.
 */
bool ftr_fetch_ask(struct ftr_fetch *fetch, struct ftr_fetch_link *link,
		   const struct ftr_instance *instance, ftr_time wait, ftr_time now);

/* For each flood on the link. True to leave it out: `release` follows, unless it is confirmed. */
bool ftr_fetch_defer(struct ftr_fetch *fetch, struct ftr_fetch_link *link,
		     const struct ftr_instance *instance, ftr_time now);
/* The neighbour has `key`, at least as recent as the database's. */
void ftr_fetch_confirm(struct ftr_fetch_link *link, struct ftr_key key, ftr_time now);
/* The neighbour has described all that it is going to. */
void ftr_fetch_described(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now);

/* The neighbour has described a link state that is more recent than the database's. */
void ftr_fetch_lack(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now);
/* For each of its descriptions. True to put that off until `resume`. */
bool ftr_fetch_pause(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now);
/* All that it described has come. */
void ftr_fetch_complete(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now);

/* True if the neighbour is now to be sent the buckets of `hashes`; a few times at most. */
bool ftr_fetch_tell(struct ftr_fetch_link *link, const struct ftr_hashes *hashes);
/* It has sent its own. Both calls end the deferrals of what it thereby shows that it has. */
void ftr_fetch_hear(struct ftr_fetch_link *link, const uint32_t buckets[FTR_BUCKETS]);
/* True if `instance`, which the database has had since before the exchange, needs no describing. */
bool ftr_fetch_agreed(const struct ftr_fetch_link *link, const struct ftr_hashes *hashes,
		      const struct ftr_instance *instance);

/* Makes the calls that are due, and sets `due`. They must not add or remove a link. */
void ftr_fetch_run(struct ftr_fetch *fetch, ftr_time now);

#endif
