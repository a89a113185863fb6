// SPDX-License-Identifier: GPL-2.0-or-later
/* Who is asked for which link state, which floods and exchanges wait, and what needs no describing. */
#include "fetch/fetch.h"

#include <string.h>

#include "base/mem.h"

/* A request is remembered for this long after its last wait, and at most twice as long. */
#define REMEMBER_MS 5000
/* Each end answers the other's hashes, which must end even if both databases keep changing. */
#define MOST_TIMES_TOLD 4

/*
 * The request for one key. An answer does not end it: the protocol then stops asking by itself,
 * and if it has dropped the answer, the waits run out as if none had come.
 */
struct claim {
	struct ftr_key key;
	/* The highest sequence number asked for, and of whom; NULL once that link has gone. */
	uint64_t sequence;
	const struct ftr_fetch_link *link;
	/* Until then only that link is asked. From `open_at` on, any is. */
	ftr_time alone_until;
	ftr_time open_at;
	/* The first `open_at` of this key, so that ever newer instances keep nobody waiting. */
	ftr_time older_open_at;
};

struct deferral {
	struct ftr_instance instance;
	/* The comparison's, when the link state came. Hashes that are told later include it. */
	unsigned int times_told;
};

static void run_by(struct ftr_fetch *fetch, ftr_time when)
{
	fetch->due = ftr_earlier(fetch->due, when);
}

void ftr_fetch_add(struct ftr_fetch *fetch, struct ftr_fetch_link *link)
{
	if (!fetch->links.count)
		fetch->due = fetch->sweep_at = FTR_NEVER;
	ftr_map_put(&fetch->links, ftr_key_of((uintptr_t)link), link);
	link->retry_at = link->release_at = link->resume_at = FTR_NEVER;
	link->describing = true;
}

void ftr_fetch_remove(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now)
{
	struct ftr_fetch_link *other;
	struct claim *claim;

	ftr_map_take(&fetch->links, ftr_key_of((uintptr_t)link));
	ftr_map_clear(&link->deferred, free);
	ftr_fetch_complete(fetch, link, now);
	for (size_t at = 0; (claim = ftr_map_next(&fetch->claims, &at));) {
		if (claim->link == link) {
			claim->link = NULL;
			claim->alone_until = now;
		}
	}
	for (size_t at = 0; (other = ftr_map_next(&fetch->links, &at));) {
		if (other->retry_at != FTR_NEVER) {
			other->retry_at = now;
			run_by(fetch, now);
		}
	}
	if (!fetch->links.count) {
		ftr_map_clear(&fetch->links, NULL);
		ftr_map_clear(&fetch->claims, free);
		fetch->due = FTR_NEVER;
	}
}

/* Requests */

static struct claim *new_claim(struct ftr_fetch *fetch, struct ftr_key key, ftr_time open_at)
{
	struct claim *claim = FTR_NEW(struct claim, 1);

	claim->key = key;
	claim->older_open_at = open_at;
	ftr_map_put(&fetch->claims, key, claim);
	fetch->sweep_at = ftr_earlier(fetch->sweep_at, open_at + REMEMBER_MS);
	run_by(fetch, fetch->sweep_at);
	return claim;
}

bool ftr_fetch_ask(struct ftr_fetch *fetch, struct ftr_fetch_link *link,
		   const struct ftr_instance *instance, ftr_time wait, ftr_time now)
{
	struct claim *claim = ftr_map_get(&fetch->claims, instance->key);
	ftr_time free_at;

	wait = ftr_earlier(wait, FTR_FETCH_MOST_WAIT_MS);
	if (!claim || instance->sequence > claim->sequence) {
		if (!claim)
			claim = new_claim(fetch, instance->key, now + 2 * wait);
		claim->sequence = instance->sequence;
		claim->link = link;
		claim->alone_until = now + wait;
		claim->open_at = now + 2 * wait;
		return true;
	}

	free_at = ftr_earlier(claim->alone_until, instance->sequence < claim->sequence
							  ? claim->older_open_at
							  : claim->open_at);
	if (now < free_at) {
		link->retry_at = ftr_earlier(link->retry_at, free_at);
		run_by(fetch, free_at);
		return false;
	}
	/* A link that has not answered may be asked again, but the second turn is another's. */
	if (link != claim->link) {
		claim->link = link;
		claim->alone_until = now + wait;
	}
	return true;
}

static void sweep(struct ftr_fetch *fetch, ftr_time now)
{
	struct ftr_key *old = FTR_NEW(struct ftr_key, fetch->claims.count);
	const struct claim *claim;
	size_t count = 0;

	for (size_t at = 0; (claim = ftr_map_next(&fetch->claims, &at));)
		if (now >= claim->open_at + REMEMBER_MS)
			old[count++] = claim->key;
	while (count)
		free(ftr_map_take(&fetch->claims, old[--count]));
	free(old);
	fetch->sweep_at = fetch->claims.count ? now + REMEMBER_MS : FTR_NEVER;
}

/* Floods */

bool ftr_fetch_defer(struct ftr_fetch *fetch, struct ftr_fetch_link *link,
		     const struct ftr_instance *instance, ftr_time now)
{
	const struct deferral deferral = { *instance, link->comparison.times_told };
	const struct claim *claim;

	free(ftr_map_take(&link->deferred, instance->key));
	if (!link->describing || instance->flushed)
		return false;
	claim = ftr_map_get(&fetch->claims, instance->key);
	if (!claim || claim->sequence != instance->sequence)
		return false;

	ftr_map_put(&link->deferred, instance->key, ftr_copy(&deferral, 1, sizeof(deferral)));
	link->release_at = ftr_earlier(link->release_at, now + FTR_FETCH_STALL_MS);
	run_by(fetch, link->release_at);
	return true;
}

void ftr_fetch_confirm(struct ftr_fetch_link *link, struct ftr_key key, ftr_time now)
{
	struct deferral *deferral = ftr_map_take(&link->deferred, key);

	if (deferral && link->describing)
		link->release_at = now + FTR_FETCH_STALL_MS;
	free(deferral);
}

void ftr_fetch_described(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now)
{
	link->describing = false;
	if (link->release_at != FTR_NEVER)
		link->release_at = now;
	run_by(fetch, link->release_at);
}

static void release(struct ftr_fetch *fetch, struct ftr_fetch_link *link)
{
	struct ftr_map deferred = link->deferred;
	const struct deferral *deferral;

	link->deferred = (struct ftr_map){ 0 };
	link->release_at = FTR_NEVER;
	link->describing = false;
	for (size_t at = 0; (deferral = ftr_map_next(&deferred, &at));)
		fetch->release(link, &deferral->instance);
	ftr_map_clear(&deferred, free);
}

/* Pauses */

static bool is_led(const struct ftr_fetch *fetch, ftr_time now)
{
	return fetch->leader && now < fetch->lead_until;
}

void ftr_fetch_lack(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now)
{
	if (++link->lacked != FTR_FETCH_MANY || is_led(fetch, now))
		return;
	fetch->leader = link;
	fetch->lead_until = now + FTR_FETCH_PAUSE_MS;
}

bool ftr_fetch_pause(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now)
{
	if (!link->has_paused && is_led(fetch, now) && link != fetch->leader) {
		link->has_paused = true;
		link->resume_at = fetch->lead_until;
		run_by(fetch, link->resume_at);
	}
	/* Even if its time has come, no description may overtake the one that waits. */
	return link->resume_at != FTR_NEVER;
}

void ftr_fetch_complete(struct ftr_fetch *fetch, struct ftr_fetch_link *link, ftr_time now)
{
	struct ftr_fetch_link *other;

	if (link != fetch->leader)
		return;
	fetch->leader = NULL;
	for (size_t at = 0; (other = ftr_map_next(&fetch->links, &at));) {
		if (other->resume_at != FTR_NEVER) {
			other->resume_at = now;
			run_by(fetch, now);
		}
	}
}

/* The comparison */

static bool in_buckets(uint32_t buckets, struct ftr_key key)
{
	return buckets >> ftr_key_bucket(key) & 1;
}

/*
 * Theirs are compared with what we told, not with the database, so both ends come to the same
 * buckets. In those, the neighbour has had all that we had when we told it.
 */
static void compare(struct ftr_fetch_link *link)
{
	struct ftr_comparison *comparison = &link->comparison;
	const struct deferral *deferral;
	struct ftr_key *confirmed;
	uint32_t same = 0;
	size_t count = 0;

	if (!comparison->heard || !comparison->times_told)
		return;
	for (unsigned int i = 0; i < FTR_BUCKETS; i++)
		same |= (uint32_t)(comparison->ours[i] == comparison->theirs[i]) << i;
	comparison->agreed |= same;

	confirmed = FTR_NEW(struct ftr_key, link->deferred.count);
	for (size_t at = 0; (deferral = ftr_map_next(&link->deferred, &at));)
		if (deferral->times_told < comparison->times_told &&
		    in_buckets(same, deferral->instance.key))
			confirmed[count++] = deferral->instance.key;
	while (count)
		free(ftr_map_take(&link->deferred, confirmed[--count]));
	free(confirmed);
}

bool ftr_fetch_tell(struct ftr_fetch_link *link, const struct ftr_hashes *hashes)
{
	struct ftr_comparison *comparison = &link->comparison;

	if (hashes->held.count < FTR_FETCH_MANY || comparison->times_told == MOST_TIMES_TOLD)
		return false;
	if (!comparison->repeat &&
	    memcmp(comparison->ours, hashes->buckets, sizeof(comparison->ours)) == 0)
		return false;
	comparison->repeat = false;
	memcpy(comparison->ours, hashes->buckets, sizeof(comparison->ours));
	comparison->times_told++;
	compare(link);
	return true;
}

void ftr_fetch_hear(struct ftr_fetch_link *link, const uint32_t buckets[FTR_BUCKETS])
{
	memcpy(link->comparison.theirs, buckets, sizeof(link->comparison.theirs));
	link->comparison.repeat = !link->comparison.heard;
	link->comparison.heard = true;
	compare(link);
}

bool ftr_fetch_agreed(const struct ftr_fetch_link *link, const struct ftr_hashes *hashes,
		      const struct ftr_instance *instance)
{
	return in_buckets(link->comparison.agreed, instance->key) && !instance->flushed &&
	       ftr_hashes_have(hashes, instance);
}

void ftr_fetch_run(struct ftr_fetch *fetch, ftr_time now)
{
	struct ftr_fetch_link *link;

	if (now >= fetch->sweep_at)
		sweep(fetch, now);
	fetch->due = fetch->sweep_at;
	for (size_t at = 0; (link = ftr_map_next(&fetch->links, &at));) {
		if (now >= link->release_at)
			release(fetch, link);
		if (now >= link->resume_at) {
			link->resume_at = FTR_NEVER;
			fetch->resume(link);
		}
		if (now >= link->retry_at) {
			link->retry_at = FTR_NEVER;
			fetch->retry(link);
		}
		run_by(fetch, ftr_earlier(link->retry_at, link->release_at));
		run_by(fetch, link->resume_at);
	}
}
