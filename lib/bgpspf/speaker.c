// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of a speaker and of its peers, and its timers. */
#include "bgpspf/state.h"

const struct ftb_config ftb_defaults = {
	/* RFC 5612's, for documentation. */
	.enterprise = 32473,
	.link_down_ms = 2000,
	.prefix_down_ms = 2000,
	/* Longer than a lease, so that links open even if ftreduced dies with the session. */
	.hold_ms = 5000,
	/* RFC 8405 6. */
	.spf = { 50, 200, 5000, 500, 10000 },
};

struct ftb_speaker *ftb_speaker_new(struct ftb_node self, uint64_t sequence,
				    const struct ftb_callbacks *callbacks, void *arg)
{
	struct ftb_speaker *speaker = FTR_NEW(struct ftb_speaker, 1);

	speaker->self = self;
	speaker->sequence = sequence;
	speaker->config = ftb_defaults;
	speaker->callbacks = callbacks;
	speaker->arg = arg;
	speaker->backoff.run_at = FTR_NEVER;
	speaker->backoff.quiet_at = FTR_LONG_AGO;
	return speaker;
}

static void free_peer(struct ftb_peer *peer)
{
	peer->speaker->peers[peer->index] = NULL;
	free(peer->queue);
	free(peer);
}

void ftb_speaker_free(struct ftb_speaker *speaker)
{
	for (struct ftb_entry *entry = speaker->first, *next; entry; entry = next) {
		next = entry->next;
		ftb_list(speaker, entry, NULL);
		for (size_t i = 0; i < entry->slot_count; i++) {
			ftb_copy_set(&entry->slots[i].in, NULL);
			ftb_copy_set(&entry->slots[i].out, NULL);
		}
		entry->slot_count = 0;
		entry->due = FTR_NEVER;
		free(entry->own);
		entry->own = NULL;
		ftb_entry_release(speaker, entry);
	}
	for (size_t i = 0; i < speaker->peer_count; i++)
		if (speaker->peers[i])
			free_peer(speaker->peers[i]);
	ftb_routes_install(speaker, &(struct ftr_map){ 0 });
	ftr_map_clear(&speaker->entries, NULL);
	ftr_map_clear(&speaker->serials, NULL);
	ftr_map_clear(&speaker->described, NULL);
	ftr_map_clear(&speaker->reached, NULL);
	ftr_advert_clear(&speaker->advert);
	free(speaker->timers.items);
	free(speaker->peers);
	free(speaker->links);
	free(speaker);
}

struct ftb_peer *ftb_peer_new(struct ftb_speaker *speaker, const struct ftb_session *session)
{
	struct ftb_peer *peer = FTR_NEW(struct ftb_peer, 1);
	size_t capacity = speaker->peer_count;

	while (peer->index < speaker->peer_count && speaker->peers[peer->index])
		peer->index++;
	if (peer->index == speaker->peer_count)
		speaker->peers = ftr_grow(speaker->peers, &capacity, ++speaker->peer_count,
					  sizeof(struct ftb_peer *));
	speaker->peers[peer->index] = peer;
	peer->speaker = speaker;
	peer->session = *session;
	peer->expires = FTR_NEVER;
	peer->owes_end_of_rib = true;
	ftb_peer_refresh(peer);
	return peer;
}

void ftb_peer_lost(struct ftb_peer *peer, ftr_time now)
{
	struct ftb_speaker *speaker = peer->speaker;

	speaker->now = now;
	peer->expires = now + speaker->config.hold_ms;
	for (struct ftb_entry *entry = speaker->first, *next; entry; entry = next) {
		struct ftb_slot *slot = ftb_slot(entry, peer);

		next = entry->next;
		ftb_copy_set(&slot->out, NULL);
		slot->queued = slot->forced = slot->owed = false;
		/* Rule 1 no longer holds for it. */
		if (slot->in)
			ftb_select(speaker, entry);
		ftb_entry_release(speaker, entry);
	}
}

static void expire(struct ftb_peer *peer)
{
	struct ftb_speaker *speaker = peer->speaker;

	/* Selection asks which originators are in reach. */
	if (speaker->backoff.run_at != FTR_NEVER)
		ftb_spf(speaker, false);
	for (struct ftb_entry *entry = speaker->first, *next; entry; entry = next) {
		struct ftb_slot *slot = ftb_slot(entry, peer);

		next = entry->next;
		if (!slot->in)
			continue;
		ftb_copy_set(&slot->in, NULL);
		ftb_select(speaker, entry);
		ftb_entry_release(speaker, entry);
	}
	free_peer(peer);
}

static void run_timers(struct ftb_speaker *speaker)
{
	while (speaker->timers.count && (ftr_time)speaker->timers.items[0].key <= speaker->now) {
		struct ftr_heap_item timer = ftr_heap_pop(&speaker->timers);
		struct ftb_entry *entry = ftr_map_get(&speaker->serials, ftr_key_of(timer.value));

		if (!entry || entry->due != (ftr_time)timer.key)
			continue;
		entry->due = FTR_NEVER;
		if (entry->own)
			ftb_own_review(speaker, entry);
		else
			ftb_select(speaker, entry);
		ftb_entry_release(speaker, entry);
	}
}

ftr_time ftb_run(struct ftb_speaker *speaker, ftr_time now)
{
	ftr_time next = FTR_NEVER;

	speaker->now = now;
	for (size_t i = 0; i < speaker->peer_count; i++) {
		struct ftb_peer *peer = speaker->peers[i];

		if (peer && peer->expires <= now)
			expire(peer);
		else if (peer)
			next = ftr_earlier(next, peer->expires);
	}
	run_timers(speaker);
	if (speaker->backoff.run_at <= now) {
		speaker->backoff.run_at = FTR_NEVER;
		speaker->status.spf_runs++;
		ftb_spf(speaker, true);
	}
	if (speaker->timers.count)
		next = ftr_earlier(next, (ftr_time)speaker->timers.items[0].key);
	return ftr_earlier(next, speaker->backoff.run_at);
}
