// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hashes of the live link states in a database: one for each bucket of keys, and one for the
 * whole. Each is the XOR of its link states' hashes, so order does not matter and a change takes
 * constant time. The latest changes are remembered, since a neighbour's hello may show a value
 * that this router has already left.
 *
 * A state is a number: how many changes there had been.
 */
#ifndef FTR_HASHES_H
#define FTR_HASHES_H

#include "base/map.h"
#include "gate/flood.h"
#include "wire/hello.h"

/* One live link state. The daemons edit theirs in place, so this remembers what was hashed. */
struct ftr_held {
	struct ftr_key key;
	ftr_id origin;
	uint64_t hash;
	uint32_t scan;
};

/* Zeroed, it is an empty database's. */
struct ftr_hashes {
	/* struct ftr_held by key. */
	struct ftr_map held;
	uint32_t buckets[FTR_BUCKETS];
	uint64_t whole;
	uint64_t state;
	uint32_t scan;

	/* The latest changes, from `first` up to `end`. The last one led to `state`. */
	struct ftr_change *changes;
	size_t first;
	size_t end;
	size_t capacity;
};

/* Routers compare what comes of these two, so they never change. */
uint64_t ftr_instance_hash(const struct ftr_instance *instance);
unsigned int ftr_key_bucket(struct ftr_key key);

/* A flush is held as nothing. */
void ftr_hashes_hold(struct ftr_hashes *hashes, const struct ftr_instance *instance, ftr_time now);
void ftr_hashes_drop(struct ftr_hashes *hashes, struct ftr_key key, ftr_time now);
/* True if holding `instance` would change nothing. */
bool ftr_hashes_have(const struct ftr_hashes *hashes, const struct ftr_instance *instance);

/* The end drops whatever has not been held again since the beginning. */
void ftr_hashes_begin_scan(struct ftr_hashes *hashes);
void ftr_hashes_end_scan(struct ftr_hashes *hashes, ftr_time now);

/* When the database last changed, or FTR_LONG_AGO. */
ftr_time ftr_hashes_changed(const struct ftr_hashes *hashes);

/* The buckets as they were when the whole was `whole`; false if it has not been lately. */
bool ftr_hashes_recall(const struct ftr_hashes *hashes, uint64_t whole,
		       uint32_t buckets[FTR_BUCKETS]);

struct ftr_match {
	/* The last state in which the bucket had the value. 0, in which all was empty, for none. */
	uint64_t state;
	/* When the bucket left the value: FTR_NEVER if it has it, FTR_LONG_AGO for no match. */
	ftr_time left;
};

/* Looks each of a neighbour's buckets up. Linear in the changes that it lags behind. */
void ftr_hashes_match(const struct ftr_hashes *hashes, const uint32_t buckets[FTR_BUCKETS],
		      struct ftr_match matches[FTR_BUCKETS]);

void ftr_hashes_clear(struct ftr_hashes *hashes);

#endif
