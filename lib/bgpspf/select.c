// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which version of an NLRI is in the database (RFC 9815 6.1), and which copy of it is
 * passed on.
 *
 * The copy passed on stays while it stands, so a tie-break causes no UPDATE. When it
 * falls, another takes its place at once, unless that is likely to be the start of path
 * hunting: then the NLRI is withdrawn for a pause, in which the doomed copies vanish.
 * The database keeps the version meanwhile, so SPF sees none of this.
 */
#include "bgpspf/state.h"

/* The pause; and the changes of path, each within a pause of the last, that bring it on. */
#define PAUSE_MS     500
#define MOST_CHANGES 3

/* How long the database waits for a version to come back by another path. */
#define LINGER_MS 2000

/* Rule 1. */
static bool is_originator(const struct ftb_entry *entry, const struct ftb_peer *peer)
{
	return ftb_is_live(peer) && entry->nlri.known &&
	       peer->session.remote.id == entry->nlri.origin.id;
}

static struct ftb_copy *copy_from(const struct ftb_entry *entry, const struct ftb_peer *peer)
{
	return peer && peer->index < entry->slot_count ? entry->slots[peer->index].in : NULL;
}

/* Rules 1, 3 and 4. */
static bool outranks(const struct ftb_entry *entry, const struct ftb_peer *one,
		     const struct ftb_peer *other)
{
	uint64_t first = copy_from(entry, one)->attribute.sequence;
	uint64_t second = copy_from(entry, other)->attribute.sequence;

	if (is_originator(entry, one) != is_originator(entry, other))
		return is_originator(entry, one);
	return first != second ? first > second : one->session.remote.id > other->session.remote.id;
}

static struct ftb_peer *best_peer(const struct ftb_speaker *speaker, const struct ftb_entry *entry)
{
	struct ftb_peer *best = NULL;

	for (size_t i = 0; i < entry->slot_count; i++)
		if (entry->slots[i].in && (!best || outranks(entry, speaker->peers[i], best)))
			best = speaker->peers[i];
	return best;
}

/* RFC 4456 6: such a copy cannot go to the other internal peers that are no clients. */
static bool is_confined(const struct ftb_copy *copy)
{
	return copy->internal && !copy->from_client;
}

/* Less is better: a copy that can go everywhere, from a live session, by a short path. */
static size_t badness(const struct ftb_copy *copy, const struct ftb_peer *peer)
{
	return (size_t)is_confined(copy) << 20 | (size_t)!ftb_is_live(peer) << 19 |
	       (copy->path.as_path.left + copy->path.clusters.left);
}

static bool confinement_matters(const struct ftb_speaker *speaker)
{
	size_t count = 0;

	for (size_t i = 0; i < speaker->peer_count; i++)
		count += ftb_is_live(speaker->peers[i]) && speaker->peers[i]->session.internal &&
			 !speaker->peers[i]->session.client;
	return count > 1;
}

/* A peer that has the selected version. There is one. */
static struct ftb_peer *pick_source(const struct ftb_speaker *speaker, const struct ftb_entry *entry)
{
	const struct ftb_copy *current = copy_from(entry, entry->source);
	bool stands = ftb_same_version(current, entry->version);
	struct ftb_peer *best = NULL;
	size_t least = SIZE_MAX;

	if (stands && !(is_confined(current) && confinement_matters(speaker)))
		return entry->source;
	for (size_t i = 0; i < entry->slot_count; i++) {
		const struct ftb_copy *copy = entry->slots[i].in;

		if (ftb_same_version(copy, entry->version) &&
		    badness(copy, speaker->peers[i]) < least) {
			best = speaker->peers[i];
			least = badness(copy, best);
		}
	}
	return stands && is_confined(copy_from(entry, best)) ? entry->source : best;
}

/* True if the other copies are probably on their way out too. */
static bool is_doomed(const struct ftb_speaker *speaker, const struct ftb_entry *entry)
{
	return entry->renounced || entry->version->attribute.status == FTB_DOWN ||
	       (entry->nlri.known &&
		!ftr_map_get(&speaker->reached, ftr_key_of(entry->nlri.origin.id)));
}

/* Passes on the selected version from `source`, or nothing for NULL, if now is the time. */
static void change_path(struct ftb_speaker *speaker, struct ftb_entry *entry,
			struct ftb_peer *source)
{
	struct ftb_copy *copy = copy_from(entry, source);

	if (entry->passed && !ftb_same_copy(copy, entry->passed)) {
		if (speaker->now - entry->changed >= PAUSE_MS)
			entry->changes = 0;
		entry->changed = speaker->now;
		if (++entry->changes > MOST_CHANGES || is_doomed(speaker, entry))
			entry->quiet_until = speaker->now + PAUSE_MS;
	}
	if (speaker->now < entry->quiet_until) {
		ftb_entry_wake(speaker, entry, entry->quiet_until);
		ftb_pass(speaker, entry, NULL, NULL);
	} else {
		ftb_pass(speaker, entry, copy, source);
	}
}

/*
 * No peer has the selected version any more. True while the database should keep it.
 * Older copies are normal where links are closed, and go when their holders lose the
 * NLRI as well. Those that outlast the hold time are the best that there is.
 */
static bool outlives_its_copies(struct ftb_speaker *speaker, struct ftb_entry *entry, bool older)
{
	bool awaited = !entry->renounced && entry->version->attribute.status != FTB_DOWN;
	ftr_time end;

	if (entry->orphaned == FTR_NEVER)
		entry->orphaned = speaker->now;
	end = entry->orphaned;
	if (older || awaited)
		end += LINGER_MS + (older ? speaker->config.hold_ms : 0);
	if (speaker->now >= end)
		return false;
	ftb_entry_wake(speaker, entry, end);
	return true;
}

void ftb_select(struct ftb_speaker *speaker, struct ftb_entry *entry)
{
	struct ftb_peer *best = best_peer(speaker, entry);
	struct ftb_copy *copy = copy_from(entry, best);
	/* Rule 2: the source has taken its own word back, as after the originator's cold start. */
	bool overruled = is_originator(entry, best) || copy_from(entry, entry->source);
	bool older = copy && entry->listed && !overruled &&
		     copy->attribute.sequence < entry->version->attribute.sequence;

	if (!copy || older) {
		if (!entry->version)
			return;
		change_path(speaker, entry, NULL);
		if (entry->listed && outlives_its_copies(speaker, entry, older))
			return;
	}
	if (copy && !ftb_same_version(copy, entry->version)) {
		ftb_pass(speaker, entry, NULL, NULL);
		entry->quiet_until = entry->changed = FTR_LONG_AGO;
		entry->renounced = false;
	}
	entry->orphaned = FTR_NEVER;
	ftb_list(speaker, entry, copy);
	if (copy)
		change_path(speaker, entry, pick_source(speaker, entry));
}

static bool same_for_spf(const struct ftb_attribute *one, const struct ftb_attribute *other)
{
	return one->status == other->status && one->link_metric == other->link_metric &&
	       one->has_prefix_metric == other->has_prefix_metric &&
	       one->prefix_metric == other->prefix_metric;
}

void ftb_list(struct ftb_speaker *speaker, struct ftb_entry *entry, struct ftb_copy *version)
{
	bool was_usable = ftb_is_usable(entry);
	bool same = was_usable && version &&
		    same_for_spf(&entry->version->attribute, &version->attribute);

	if (entry->listed ? ftb_same_version(version, entry->version) : !version)
		return;
	speaker->status.nlris += (size_t)(version != NULL) - entry->listed;
	entry->listed = version != NULL;
	if (version)
		ftb_copy_set(&entry->version, version);

	if (!was_usable && !ftb_is_usable(entry))
		return;
	ftb_report(speaker, entry);
	if (entry->nlri.type != FTB_FLOODING && !(same && ftb_is_usable(entry)))
		ftb_routes_schedule(speaker);
}

void ftb_pass(struct ftb_speaker *speaker, struct ftb_entry *entry, struct ftb_copy *copy,
	      struct ftb_peer *source)
{
	bool same = ftb_same_copy(copy, entry->passed);

	ftb_copy_set(&entry->passed, copy);
	entry->source = source;
	for (size_t i = 0; !same && i < speaker->peer_count; i++)
		if (ftb_is_live(speaker->peers[i]))
			ftb_enqueue(speaker->peers[i], entry);
}
