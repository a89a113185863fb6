// SPDX-License-Identifier: GPL-2.0-or-later
/* The lease, the flood decision and resynchronisation (LS draft 8.1, 8.2.2). */
#include "gate/gate.h"

#include <stdlib.h>

/* Debts are paid in batches, so that the protocol daemon's hellos go out. */
#define BATCH_SIZE     1000
#define BATCH_PAUSE_MS 10

/* Time for two retransmissions at least; well within the default split period. */
#define STALL_LEAST_SECONDS 12
#define STALL_MOST_SECONDS  30

void ftr_gate_add(struct ftr_gate *gate, struct ftr_gate_link *link)
{
	ftr_map_put(&gate->links, ftr_key_of(link->number), link);
}

void ftr_gate_remove(struct ftr_gate *gate, struct ftr_gate_link *link)
{
	ftr_map_take(&gate->links, ftr_key_of(link->number));
}

void ftr_gate_clear(struct ftr_gate *gate)
{
	ftr_map_clear(&gate->links, NULL);
	ftr_journal_clear(&gate->journal);
}

void ftr_gate_open(struct ftr_gate *gate)
{
	struct ftr_gate_link *link;

	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));)
		link->closed = link->asking = link->marked = false;
	gate->leased = false;
	gate->repair_seconds = 0;
}

static struct ftr_gate_link *find(const struct ftr_gate *gate, uint32_t number,
				  struct ftr_gate_link *otherwise)
{
	struct ftr_gate_link *link = ftr_map_get(&gate->links, ftr_key_of(number));

	return link ? link : otherwise;
}

void ftr_gate_lease(struct ftr_gate *gate, const struct ftr_mask *mask, ftr_time made)
{
	/* A mask may name links that have ended since it was made. */
	struct ftr_gate_link gone;

	ftr_gate_open(gate);
	for (size_t i = 0; i < mask->closed_count; i++)
		find(gate, mask->closed[i], &gone)->closed = true;
	for (size_t i = 0; i < mask->asking_count; i++)
		find(gate, mask->asking[i], &gone)->asking = true;
	for (size_t i = 0; i < mask->marked_count; i++)
		find(gate, mask->marked[i], &gone)->marked = true;
	gate->leased = true;
	gate->lease_end = made + FTR_LEASE_MS;
	gate->repair_seconds = mask->repair_seconds;
	ftr_journal_trim(&gate->journal, 0, mask->forgive_before);
}

bool ftr_gate_offer(struct ftr_gate *gate, struct ftr_gate_link *link,
		    const struct ftr_flood *flood, ftr_time now)
{
	uint64_t serial;

	/* 8.1.2: a significant change goes out on all interfaces. */
	if (!link->closed || flood->significant) {
		link->counters.sent++;
		return true;
	}
	serial = ftr_journal_record(&gate->journal, flood, now);
	if (!link->owed_from)
		link->owed_from = serial;
	link->counters.suppressed++;
	return false;
}

bool ftr_gate_owes(const struct ftr_gate *gate, struct ftr_key key)
{
	return ftr_journal_find(&gate->journal, key) != NULL;
}

/* Pays up to `*budget` entries. True if more are due. */
static bool pay(struct ftr_gate *gate, struct ftr_gate_link *link, ftr_time now,
		ftr_gate_sender send, size_t *budget)
{
	while (link->owed_from) {
		const struct ftr_journal_entry *entry = ftr_journal_from(&gate->journal,
									 link->owed_from);

		if (!entry) {
			link->owed_from = 0;
			break;
		}
		if (link->closed && now - entry->when < FTR_OVERDUE_MS)
			break;
		if (!*budget)
			return true;
		--*budget;
		link->owed_from = entry->serial + 1;
		if ((!entry->from || entry->from != link->neighbor) && send(link, entry->key))
			link->counters.resynchronized++;
	}
	return false;
}

ftr_time ftr_gate_run(struct ftr_gate *gate, ftr_time now, ftr_gate_sender send)
{
	uint64_t oldest_owed = UINT64_MAX;
	size_t budget = BATCH_SIZE;
	struct ftr_gate_link *link;
	bool more = false;

	if (gate->leased && now >= gate->lease_end)
		ftr_gate_open(gate);

	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));) {
		more |= pay(gate, link, now, send, &budget);
		if (link->owed_from && link->owed_from < oldest_owed)
			oldest_owed = link->owed_from;
	}
	ftr_journal_trim(&gate->journal, oldest_owed, FTR_LONG_AGO);

	return ftr_earlier(more ? now + BATCH_PAUSE_MS : FTR_NEVER,
			   gate->leased ? gate->lease_end : FTR_NEVER);
}

bool ftr_gate_stalled(struct ftr_gate_link *link, const struct ftr_instance *pending,
		      const struct ftr_host *host, ftr_time now)
{
	ftr_time patience = ftr_earlier(host->detection_seconds, STALL_MOST_SECONDS);
	bool same = link->watching && pending && !ftr_key_order(pending->key, link->watched.key) &&
		    pending->sequence == link->watched.sequence;

	link->watching = pending != NULL;
	if (pending && !same) {
		link->watched = *pending;
		link->watched_since = now;
	}
	if (patience < STALL_LEAST_SECONDS)
		patience = STALL_LEAST_SECONDS;
	return same && now - link->watched_since >= patience * 1000;
}
