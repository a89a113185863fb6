// SPDX-License-Identifier: GPL-2.0-or-later
/* A change is kept as what it XORed in, so that going back through them undoes each. */
#include "gate/hashes.h"

#include <string.h>

#include "base/hash.h"
#include "base/mem.h"

/* How far back a neighbour's value is recognised. */
#define HISTORY_MS	60000
#define HISTORY_CHANGES 16384

struct ftr_change {
	uint64_t delta;
	ftr_time when;
	unsigned int bucket;
};

static uint64_t key_hash(struct ftr_key key)
{
	return ftr_digest(ftr_digest(0, key.high), key.low);
}

uint64_t ftr_instance_hash(const struct ftr_instance *instance)
{
	/* Copies of one purge may differ in their checksums. */
	return ftr_digest(ftr_digest(key_hash(instance->key), instance->sequence),
			  instance->flushed ? UINT64_MAX : instance->checksum);
}

unsigned int ftr_key_bucket(struct ftr_key key)
{
	return key_hash(key) % FTR_BUCKETS;
}

static void remember(struct ftr_hashes *hashes, struct ftr_change change)
{
	while (hashes->first < hashes->end &&
	       (hashes->end - hashes->first >= HISTORY_CHANGES ||
		change.when - hashes->changes[hashes->first].when > HISTORY_MS))
		hashes->first++;
	if (hashes->first > hashes->end / 2) {
		hashes->end -= hashes->first;
		memmove(hashes->changes, hashes->changes + hashes->first,
			hashes->end * sizeof(change));
		hashes->first = 0;
	}
	hashes->changes = ftr_grow(hashes->changes, &hashes->capacity, hashes->end + 1,
				   sizeof(change));
	hashes->changes[hashes->end++] = change;
}

static void apply(struct ftr_hashes *hashes, struct ftr_key key, uint64_t delta, ftr_time now)
{
	unsigned int bucket = ftr_key_bucket(key);

	if (!delta)
		return;
	hashes->buckets[bucket] ^= (uint32_t)delta;
	hashes->whole ^= delta;
	hashes->state++;
	remember(hashes, (struct ftr_change){ delta, now, bucket });
}

void ftr_hashes_hold(struct ftr_hashes *hashes, const struct ftr_instance *instance, ftr_time now)
{
	uint64_t hash = ftr_instance_hash(instance);
	struct ftr_held *held;

	if (instance->flushed) {
		ftr_hashes_drop(hashes, instance->key, now);
		return;
	}
	held = ftr_map_get(&hashes->held, instance->key);
	if (!held) {
		held = FTR_NEW(struct ftr_held, 1);
		ftr_map_put(&hashes->held, instance->key, held);
	}
	apply(hashes, instance->key, held->hash ^ hash, now);
	*held = (struct ftr_held){ instance->key, instance->origin, hash, hashes->scan };
}

void ftr_hashes_drop(struct ftr_hashes *hashes, struct ftr_key key, ftr_time now)
{
	struct ftr_held *held = ftr_map_take(&hashes->held, key);

	if (held)
		apply(hashes, key, held->hash, now);
	free(held);
}

bool ftr_hashes_have(const struct ftr_hashes *hashes, const struct ftr_instance *instance)
{
	const struct ftr_held *held = ftr_map_get(&hashes->held, instance->key);

	return held ? held->hash == ftr_instance_hash(instance) : instance->flushed;
}

void ftr_hashes_begin_scan(struct ftr_hashes *hashes)
{
	hashes->scan++;
}

void ftr_hashes_end_scan(struct ftr_hashes *hashes, ftr_time now)
{
	struct ftr_key *gone = FTR_NEW(struct ftr_key, hashes->held.count);
	const struct ftr_held *held;
	size_t count = 0;

	for (size_t at = 0; (held = ftr_map_next(&hashes->held, &at));)
		if (held->scan != hashes->scan)
			gone[count++] = held->key;
	while (count)
		ftr_hashes_drop(hashes, gone[--count], now);
	free(gone);
}

ftr_time ftr_hashes_changed(const struct ftr_hashes *hashes)
{
	return hashes->end ? hashes->changes[hashes->end - 1].when : FTR_LONG_AGO;
}

bool ftr_hashes_recall(const struct ftr_hashes *hashes, uint64_t whole,
		       uint32_t buckets[FTR_BUCKETS])
{
	uint64_t then = hashes->whole;

	memcpy(buckets, hashes->buckets, sizeof(hashes->buckets));
	for (size_t i = hashes->end; then != whole && i-- > hashes->first;) {
		then ^= hashes->changes[i].delta;
		buckets[hashes->changes[i].bucket] ^= (uint32_t)hashes->changes[i].delta;
	}
	return then == whole;
}

void ftr_hashes_match(const struct ftr_hashes *hashes, const uint32_t buckets[FTR_BUCKETS],
		      struct ftr_match matches[FTR_BUCKETS])
{
	uint32_t gaps[FTR_BUCKETS];
	uint64_t state = hashes->state;
	unsigned int open = 0;

	for (unsigned int i = 0; i < FTR_BUCKETS; i++) {
		gaps[i] = hashes->buckets[i] ^ buckets[i];
		open += gaps[i] != 0;
		matches[i] = gaps[i] ? (struct ftr_match){ 0, FTR_LONG_AGO }
				     : (struct ftr_match){ state, FTR_NEVER };
	}
	for (size_t i = hashes->end; open && i-- > hashes->first;) {
		const struct ftr_change *change = &hashes->changes[i];

		state--;
		if (!gaps[change->bucket])
			continue;
		gaps[change->bucket] ^= (uint32_t)change->delta;
		if (gaps[change->bucket])
			continue;
		matches[change->bucket] = (struct ftr_match){ state, change->when };
		open--;
	}
}

void ftr_hashes_clear(struct ftr_hashes *hashes)
{
	ftr_map_clear(&hashes->held, free);
	free(hashes->changes);
	*hashes = (struct ftr_hashes){ 0 };
}
