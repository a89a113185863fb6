// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Faults that the gate is placed to notice: links that stay up but do not deliver, so that the FT
 * can go round them; and an ID that two routers have. No link state depends on either.
 */
#include "gate/internal.h"

#include "base/mem.h"

/* Time for two retransmissions at least; well within the default split period. */
#define STALL_LEAST_SECONDS 12
#define STALL_MOST_SECONDS  30

/*
 * A link is doubted after so many misses, a hello or more apart and none more than so many
 * hellos; at first for so many hellos, and for twice as long after each further miss.
 */
#define MISSES		     3
#define MISS_GAP_HELLOS	     60
#define DOUBT_HELLOS	     15
#define DOUBT_MOST_DOUBLINGS 5

/* After a restart, a router's old link states come back too: but not so often, nor for so long. */
#define OUTBIDS		    5
#define OUTBID_LEAST_GAP_MS 2000
#define OUTBID_MOST_GAP_MS  20000

/* A neighbour's restart changes its identity once; its twin's hellos change it back. */
#define IDENTITY_CHANGES    4
#define IDENTITY_GAP_HELLOS 3

/* The neighbours with one ID. */
struct ftr_namesake {
	uint32_t identity;
	struct ftr_tally changes;
};

static unsigned int tally_count(const struct ftr_tally *tally, ftr_time most_gap, ftr_time now)
{
	return now - tally->last <= most_gap ? tally->count : 0;
}

/* One that comes too soon after the last is the same again; one that comes too late, a first. */
static void tally_add(struct ftr_tally *tally, ftr_time least_gap, ftr_time most_gap, ftr_time now)
{
	if (!tally->count || now - tally->last >= least_gap)
		*tally = (struct ftr_tally){ tally_count(tally, most_gap, now) + 1, now };
}

/* Links that do not deliver */

static void count_miss(struct ftr_watch *watch, ftr_time hello_ms, ftr_time now)
{
	ftr_time doublings;

	tally_add(&watch->misses, hello_ms, MISS_GAP_HELLOS * hello_ms, now);
	if (watch->misses.count < MISSES || watch->misses.last != now)
		return;
	doublings = ftr_earlier(watch->misses.count - MISSES, DOUBT_MOST_DOUBLINGS);
	watch->doubted_until = now + (DOUBT_HELLOS * hello_ms << doublings);
	/* While the FT goes round there is nothing to miss, so the gap counts from then. */
	watch->misses.last = watch->doubted_until;
}

/* Each open link is at fault whose neighbour had the link state too, or has fallen silent. */
void ftr_watch_repaired(struct ftr_gate *gate, const struct ftr_instance *instance, ftr_time now)
{
	struct ftr_gate_link *link;

	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));) {
		ftr_time hello_ms = ftr_link_hello_ms(link);

		if (ftr_link_spares(gate, link, instance->origin) || !link->heard.hashes ||
		    now < link->watch.doubted_until)
			continue;
		if (link->heard.out_of_step & ftr_bucket_bit(instance->key) ||
		    now - link->heard.when > 2 * hello_ms)
			count_miss(&link->watch, hello_ms, now);
	}
}

bool ftr_gate_stalled(struct ftr_gate_link *link, const struct ftr_instance *pending,
		      const struct ftr_host *host, ftr_time now)
{
	ftr_time seconds = ftr_later(ftr_earlier(host->detection_seconds, STALL_MOST_SECONDS),
				     STALL_LEAST_SECONDS);
	struct ftr_watch *watch = &link->watch;
	bool same = watch->waiting && pending && !ftr_key_order(pending->key, watch->pending.key) &&
		    pending->sequence == watch->pending.sequence;

	watch->waiting = pending != NULL;
	if (pending && !same) {
		watch->pending = *pending;
		watch->pending_since = now;
	}
	return (same && now - watch->pending_since >= seconds * 1000) || now < watch->doubted_until;
}

/* IDs that are used twice */

void ftr_watch_outbid(struct ftr_gate *gate, ftr_time now)
{
	tally_add(&gate->outbid, OUTBID_LEAST_GAP_MS, OUTBID_MOST_GAP_MS, now);
}

bool ftr_gate_has_twin(const struct ftr_gate *gate, ftr_time now)
{
	return tally_count(&gate->outbid, OUTBID_MOST_GAP_MS, now) >= OUTBIDS;
}

void ftr_watch_identity(struct ftr_gate *gate, const struct ftr_gate_link *link, ftr_time now)
{
	struct ftr_namesake *namesake = ftr_map_get(&gate->namesakes, ftr_key_of(link->neighbor));

	if (!namesake) {
		namesake = FTR_NEW(struct ftr_namesake, 1);
		ftr_map_put(&gate->namesakes, ftr_key_of(link->neighbor), namesake);
	} else if (namesake->identity != link->heard.identity) {
		tally_add(&namesake->changes, 0, IDENTITY_GAP_HELLOS * ftr_link_hello_ms(link), now);
	}
	namesake->identity = link->heard.identity;
}

bool ftr_gate_link_has_twin(const struct ftr_gate *gate, const struct ftr_gate_link *link,
			    ftr_time now)
{
	const struct ftr_namesake *namesake = ftr_map_get(&gate->namesakes,
							  ftr_key_of(link->neighbor));

	return namesake &&
	       tally_count(&namesake->changes, IDENTITY_GAP_HELLOS * ftr_link_hello_ms(link),
			   now) >= IDENTITY_CHANGES;
}
