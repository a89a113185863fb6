// SPDX-License-Identifier: GPL-2.0-or-later
/* The memory of a speaker: copies, which entries share, and the entries with their timers. */
#include "bgpspf/state.h"

#include "base/hash.h"

struct ftr_key ftb_hash(struct ftr_reader bytes)
{
	struct ftr_key key = { bytes.left, ~(uint64_t)bytes.left };

	while (bytes.left) {
		uint64_t word = ftr_get(&bytes, bytes.left < 8 ? bytes.left : 8);

		key.low = ftr_digest(key.low, word);
		key.high = ftr_digest(key.high + key.low, word);
	}
	return key;
}

static void move_span(struct ftr_reader *span, uint8_t **room)
{
	if (span->left)
		memcpy(*room, span->next, span->left);
	span->next = *room;
	*room += span->left;
}

struct ftb_copy *ftb_copy_new(const struct ftb_path *path)
{
	size_t size = path->as_path.left + path->clusters.left + path->others.left + path->tlvs.left;
	struct ftb_copy *copy = ftr_alloc(1, sizeof(*copy) + size);
	uint8_t *room = copy->bytes;
	struct ftr_error error;

	copy->references = 1;
	copy->path = *path;
	move_span(&copy->path.as_path, &room);
	move_span(&copy->path.clusters, &room);
	move_span(&copy->path.others, &room);
	move_span(&copy->path.tlvs, &room);
	if (path->tlvs.left)
		ftb_attribute_decode(copy->path.tlvs, &copy->attribute, &error);
	return copy;
}

void ftb_copy_set(struct ftb_copy **place, struct ftb_copy *copy)
{
	struct ftb_copy *old = *place;

	if (copy)
		copy->references++;
	*place = copy;
	if (old && !--old->references)
		free(old);
}

bool ftb_same_version(const struct ftb_copy *one, const struct ftb_copy *other)
{
	return one && other && ftb_same_bytes(one->path.tlvs, other->path.tlvs);
}

bool ftb_same_copy(const struct ftb_copy *one, const struct ftb_copy *other)
{
	return one == other ||
	       (ftb_same_version(one, other) && one->internal == other->internal &&
		one->from_client == other->from_client && one->path.origin == other->path.origin &&
		one->path.originator == other->path.originator &&
		ftb_same_bytes(one->path.as_path, other->path.as_path) &&
		ftb_same_bytes(one->path.clusters, other->path.clusters) &&
		ftb_same_bytes(one->path.others, other->path.others));
}

struct ftb_entry *ftb_entry_find(const struct ftb_speaker *speaker, struct ftr_reader bytes)
{
	struct ftb_entry *entry = ftr_map_get(&speaker->entries, ftb_hash(bytes));

	return entry && ftb_same_bytes(ftb_entry_bytes(entry), bytes) ? entry : NULL;
}

struct ftb_entry *ftb_entry_get(struct ftb_speaker *speaker, struct ftr_reader bytes)
{
	struct ftr_key key = ftb_hash(bytes);
	struct ftb_entry *entry = ftr_map_get(&speaker->entries, key);
	struct ftr_error error;

	if (entry)
		return ftb_same_bytes(ftb_entry_bytes(entry), bytes) ? entry : NULL;

	entry = ftr_alloc(1, sizeof(*entry) + bytes.left);
	entry->size = bytes.left;
	ftr_get_bytes(&bytes, entry->bytes, entry->size);
	ftb_nlri_decode(ftb_entry_bytes(entry), &entry->nlri, &error);
	entry->serial = ++speaker->last_serial;
	entry->orphaned = entry->due = FTR_NEVER;
	entry->changed = entry->quiet_until = FTR_LONG_AGO;

	entry->previous = speaker->last;
	*(speaker->last ? &speaker->last->next : &speaker->first) = entry;
	speaker->last = entry;
	ftr_map_put(&speaker->entries, key, entry);
	ftr_map_put(&speaker->serials, ftr_key_of(entry->serial), entry);
	return entry;
}

void ftb_entry_release(struct ftb_speaker *speaker, struct ftb_entry *entry)
{
	if (entry->listed || entry->own || entry->due != FTR_NEVER)
		return;
	for (size_t i = 0; i < entry->slot_count; i++)
		if (entry->slots[i].in || entry->slots[i].out || entry->slots[i].queued)
			return;

	*(entry->previous ? &entry->previous->next : &speaker->first) = entry->next;
	*(entry->next ? &entry->next->previous : &speaker->last) = entry->previous;
	ftr_map_take(&speaker->entries, ftb_hash(ftb_entry_bytes(entry)));
	ftr_map_take(&speaker->serials, ftr_key_of(entry->serial));
	ftb_copy_set(&entry->version, NULL);
	ftb_copy_set(&entry->passed, NULL);
	free(entry->slots);
	free(entry);
}

struct ftb_slot *ftb_slot(struct ftb_entry *entry, const struct ftb_peer *peer)
{
	if (peer->index >= entry->slot_count) {
		struct ftb_slot *slots = FTR_NEW(struct ftb_slot, peer->speaker->peer_count);

		if (entry->slot_count)
			memcpy(slots, entry->slots, entry->slot_count * sizeof(*slots));
		free(entry->slots);
		entry->slots = slots;
		entry->slot_count = peer->speaker->peer_count;
	}
	return &entry->slots[peer->index];
}

void ftb_entry_wake(struct ftb_speaker *speaker, struct ftb_entry *entry, ftr_time when)
{
	if (when >= entry->due)
		return;
	entry->due = when;
	ftr_heap_push(&speaker->timers, (uint64_t)when, entry->serial);
}
