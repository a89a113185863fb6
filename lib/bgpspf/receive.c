// SPDX-License-Identifier: GPL-2.0-or-later
/* From a peer's UPDATE to its Adj-RIB-In (RFC 9815 6 and 7.1). */
#include "bgpspf/state.h"

static bool is_from_originator(const struct ftb_peer *peer, const struct ftb_entry *entry)
{
	return entry->nlri.known && entry->nlri.origin.id == peer->session.remote.id;
}

static void store(struct ftb_peer *peer, struct ftb_entry *entry, struct ftb_copy *copy)
{
	struct ftb_slot *slot = ftb_slot(entry, peer);

	if (!copy && !slot->in)
		return;
	if (is_from_originator(peer, entry))
		entry->renounced = !copy;
	peer->status.received += (size_t)(copy != NULL) - (slot->in != NULL);
	peer->counters.duplicates += entry->listed && ftb_same_version(copy, entry->version);
	ftb_copy_set(&slot->in, copy);
	ftb_select(peer->speaker, entry);
	ftb_entry_release(peer->speaker, entry);
}

static void withdraw(struct ftb_peer *peer, struct ftr_reader bytes)
{
	struct ftb_entry *entry = ftb_entry_find(peer->speaker, bytes);

	if (entry)
		store(peer, entry, NULL);
}

static struct ftb_copy *copy_of(const struct ftb_peer *peer, struct ftb_path path)
{
	struct ftb_copy *copy;

	/* RFC 7606 7.9 and 7.10; RFC 4456 8. */
	if (!peer->session.internal) {
		path.originator = 0;
		path.clusters.left = 0;
	} else if (!path.originator) {
		path.originator = peer->session.remote.id;
	}
	copy = ftb_copy_new(&path);
	copy->internal = peer->session.internal;
	copy->from_client = peer->session.internal && peer->session.client;
	return copy;
}

static bool is_sound(struct ftr_reader bytes, const struct ftb_attribute *attribute,
		     struct ftb_nlri *nlri, struct ftr_error *error)
{
	return ftb_nlri_decode(bytes, nlri, error) &&
	       (nlri->type != FTB_LINK || !attribute->present || attribute->has_link_metric ||
		ftr_fail(error, "a link has no metric"));
}

static enum ftb_verdict announce(struct ftb_peer *peer, struct ftr_reader bytes,
				 struct ftb_copy *copy, struct ftr_error *error)
{
	struct ftb_speaker *speaker = peer->speaker;
	struct ftb_entry *entry = ftb_entry_find(speaker, bytes);
	struct ftb_nlri nlri;

	if (!is_sound(bytes, &copy->attribute, &nlri, error)) {
		withdraw(peer, bytes);
		return FTB_FLAWED;
	}
	/* One that this router no longer originates goes as its holders lose it. */
	if (nlri.known && nlri.origin.id == speaker->self.id) {
		if (entry && entry->own)
			ftb_own_returned(speaker, entry, copy);
		return FTB_SOUND;
	}
	if (ftb_path_has_as(&copy->path, speaker->self.as) ||
	    ftb_path_has_router(&copy->path, speaker->self.id)) {
		withdraw(peer, bytes);
		return FTB_SOUND;
	}
	if (!entry && peer->status.received >= FTB_MAX_ENTRIES) {
		ftr_fail(error, "the peer has sent more than %u NLRIs", FTB_MAX_ENTRIES);
		return FTB_BROKEN;
	}
	if (!entry)
		entry = ftb_entry_get(speaker, bytes);
	if (!entry) {
		ftr_fail(error, "an NLRI of type %u has the hash of another", nlri.type);
		return FTB_FLAWED;
	}
	store(peer, entry, copy);
	return FTB_SOUND;
}

enum ftb_verdict ftb_peer_receive(struct ftb_peer *peer, const struct ftb_update *update,
				  enum ftb_verdict verdict, ftr_time now, struct ftr_error *error)
{
	struct ftb_copy *copy = verdict == FTB_SOUND ? copy_of(peer, update->path) : NULL;
	struct ftr_reader unreach = update->unreach, reach = update->reach;
	struct ftr_reader bytes;

	peer->speaker->now = now;
	peer->status.end_of_rib |= !unreach.left && !reach.left;
	while (ftb_nlri_next(&unreach, &bytes))
		withdraw(peer, bytes);
	while (verdict != FTB_BROKEN && ftb_nlri_next(&reach, &bytes)) {
		enum ftb_verdict own = FTB_FLAWED;

		if (copy)
			own = announce(peer, bytes, copy, error);
		else
			withdraw(peer, bytes);
		if (own > verdict)
			verdict = own;
	}
	peer->status.malformed += verdict != FTB_SOUND;
	ftb_copy_set(&copy, NULL);
	return verdict;
}
