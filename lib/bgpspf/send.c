// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the database to a peer's Adj-RIB-Out, and the revised flooding procedure (BGP
 * draft 4). A queue holds entries, not messages: what to send is decided as each leaves.
 *
 * A peer relies on what it holds from us. So a closed link is spared only what leaves
 * the peer with nothing of ours, or with an older version that cannot win.
 */
#include "bgpspf/state.h"

void ftb_enqueue(struct ftb_peer *peer, struct ftb_entry *entry)
{
	struct ftb_slot *slot = ftb_slot(entry, peer);
	size_t waiting = peer->queue_end - peer->queue_head;

	if (slot->queued)
		return;
	slot->queued = true;
	if (peer->queue_head > waiting) {
		memmove(peer->queue, peer->queue + peer->queue_head,
			waiting * sizeof(struct ftb_entry *));
		peer->queue_head = 0;
		peer->queue_end = waiting;
	}
	peer->queue = ftr_grow(peer->queue, &peer->queue_capacity, peer->queue_end + 1,
			       sizeof(struct ftb_entry *));
	peer->queue[peer->queue_end++] = entry;
}

void ftb_peer_refresh(struct ftb_peer *peer)
{
	for (struct ftb_entry *entry = peer->speaker->first; entry; entry = entry->next) {
		if (!entry->passed)
			continue;
		ftb_enqueue(peer, entry);
		ftb_slot(entry, peer)->forced = true;
	}
}

/* Our own copies would outrank all newer ones that reach the peer another way (rule 1). */
void ftb_peer_retract(struct ftb_peer *peer)
{
	peer->retracted = true;
	ftb_peer_refresh(peer);
}

void ftb_peer_set_closed(struct ftb_peer *peer, bool closed)
{
	bool opens = peer->status.closed && !closed;

	peer->status.closed = closed;
	for (struct ftb_entry *entry = peer->speaker->first; opens && entry; entry = entry->next)
		if (ftb_slot(entry, peer)->owed)
			ftb_enqueue(peer, entry);
}

/* What the peer would hold from us under standard flooding. */
static struct ftb_copy *copy_for(const struct ftb_peer *peer, const struct ftb_entry *entry)
{
	const struct ftb_session *session = &peer->session;
	struct ftb_copy *copy = entry->passed;

	if (!copy || peer->retracted)
		return NULL;
	if (!session->internal)
		return ftb_path_has_as(&copy->path, session->remote.as) ? NULL : copy;
	if (copy->internal && !copy->from_client && !session->client)
		return NULL;
	return ftb_path_has_router(&copy->path, session->remote.id) ? NULL : copy;
}

static bool can_spare(const struct ftb_peer *peer, const struct ftb_entry *entry,
		      const struct ftb_slot *slot)
{
	if (!peer->status.closed || slot->forced || !entry->passed)
		return false;
	if (!entry->own)
		return !slot->out ||
		       slot->out->attribute.sequence < entry->passed->attribute.sequence;

	/* The originator's own copy wins whatever its age (RFC 9815 6.1, rule 1). */
	if (slot->out || entry->nlri.type == FTB_NODE)
		return false;
	/* 4.2: a router's own link-down goes to all its peers. */
	return entry->nlri.type != FTB_LINK || entry->passed->attribute.status != FTB_DOWN;
}

static bool encode(struct ftb_peer *peer, const struct ftb_entry *entry,
		   const struct ftb_copy *copy, struct ftr_writer *body)
{
	const struct ftb_session *session = &peer->session;
	struct ftb_hop hop = {
		.internal = session->internal,
		.as = peer->speaker->self.as,
		.cluster = session->internal && copy->internal ? peer->speaker->self.id : 0,
		.next_hop = session->local_address,
	};

	ftb_update_encode(ftb_entry_bytes(entry), &copy->path, &hop, body);
	if (FTB_HEADER_SIZE + body->size <= session->largest_message)
		return true;
	/* RFC 9815 5.1.2. */
	peer->status.oversized++;
	body->size = 0;
	return false;
}

/* Deals with the first entry of the queue. False if it has to wait for the next message. */
static bool take(struct ftb_peer *peer, struct ftr_writer *body, struct ftr_writer *withdrawn)
{
	struct ftb_entry *entry = peer->queue[peer->queue_head];
	struct ftb_slot *slot = ftb_slot(entry, peer);
	struct ftb_copy *copy = copy_for(peer, entry);
	bool needed = !ftb_same_copy(copy, slot->out) || (copy && slot->forced);
	bool spared = needed && can_spare(peer, entry, slot);
	size_t size = FTB_HEADER_SIZE + FTB_WITHDRAWAL_SIZE + withdrawn->size + entry->size;

	if (needed && !spared) {
		if (withdrawn->size && (copy || size > peer->session.largest_message))
			return false;
		if (copy && !encode(peer, entry, copy, body))
			copy = NULL;
		if (!copy && slot->out)
			ftr_put_bytes(withdrawn, entry->bytes, entry->size);
		if (copy || slot->out)
			++*(slot->owed && !peer->status.closed ? &peer->counters.resynchronized
							       : &peer->counters.sent);
		peer->status.advertised += (size_t)(copy != NULL) - (slot->out != NULL);
		ftb_copy_set(&slot->out, copy);
	}
	peer->counters.suppressed += spared;
	slot->owed = spared;
	slot->queued = slot->forced = false;
	peer->queue_head++;
	ftb_entry_release(peer->speaker, entry);
	return true;
}

bool ftb_peer_next(struct ftb_peer *peer, struct ftr_writer *body)
{
	struct ftr_writer withdrawn = { 0 };

	body->size = 0;
	while (!body->size && peer->queue_head < peer->queue_end && take(peer, body, &withdrawn))
		continue;
	if (!body->size && (withdrawn.size || peer->owes_end_of_rib)) {
		ftb_withdrawal_encode(ftr_reader_of(withdrawn.data, withdrawn.size), body);
		peer->owes_end_of_rib &= withdrawn.size > 0;
	}
	ftr_writer_clear(&withdrawn);
	return body->size > 0;
}
