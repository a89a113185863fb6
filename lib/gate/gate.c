// SPDX-License-Identifier: GPL-2.0-or-later
/* The flood decision, and the payment of debts (LS draft 8.1, 8.2.2). */
#include "gate/internal.h"

#include "base/mem.h"

/* Debts are paid in batches, so that hellos go out. The pause grows with the patience. */
#define BATCH_SIZE     500
#define BATCH_PAUSE_MS 10

/* A debt is paid this much before its bound, with all that fall due as much later. */
#define MARGIN_MS 100

/* A scan takes time with the size of the database, and many links may call for one. */
#define SCAN_INTERVAL_MS 10000

void ftr_gate_add(struct ftr_gate *gate, struct ftr_gate_link *link, ftr_time now)
{
	ftr_map_put(&gate->links, ftr_key_of(link->number), link);
	ftr_journal_open(&gate->journal, &link->account);
	link->heard.agreement_since = now;
}

static void release(void *link_arg)
{
	struct ftr_gate_link *link = link_arg;

	free(link->mending);
	free(link->heard.differences);
}

void ftr_gate_remove(struct ftr_gate *gate, struct ftr_gate_link *link)
{
	ftr_map_take(&gate->links, ftr_key_of(link->number));
	free(ftr_map_take(&gate->namesakes, ftr_key_of(link->neighbor)));
	ftr_journal_close(&gate->journal, &link->account);
	release(link);
}

void ftr_gate_clear(struct ftr_gate *gate)
{
	ftr_map_clear(&gate->links, release);
	ftr_map_clear(&gate->namesakes, free);
	ftr_journal_clear(&gate->journal);
	ftr_hashes_clear(&gate->hashes);
	ftr_forest_clear(&gate->forest);
}

/* The database */

void ftr_gate_hold(struct ftr_gate *gate, const struct ftr_instance *instance, ftr_time now)
{
	struct ftr_debt *debt = ftr_journal_newest(&gate->journal, instance->key);

	ftr_hashes_hold(&gate->hashes, instance, now);
	if (debt && debt->state == FTR_NOT_HELD && debt->hash == ftr_instance_hash(instance))
		debt->state = gate->hashes.state;
}

void ftr_gate_drop(struct ftr_gate *gate, struct ftr_key key, ftr_time now)
{
	ftr_hashes_drop(&gate->hashes, key, now);
}

void ftr_gate_rescan(struct ftr_gate *gate, ftr_time now)
{
	gate->scan_wanted = true;
	gate->due = now;
}

static void scan(struct ftr_gate *gate, ftr_time now)
{
	gate->scan_wanted = false;
	gate->next_scan = now + SCAN_INTERVAL_MS;
	if (!gate->scan)
		return;
	ftr_hashes_begin_scan(&gate->hashes);
	gate->scan(gate);
	ftr_hashes_end_scan(&gate->hashes, now);
}

/* Flooding */

static bool settle_key(struct ftr_gate *gate, struct ftr_gate_link *link, struct ftr_key key)
{
	return link->account.debts && ftr_journal_settle(&gate->journal, &link->account,
							 ftr_journal_newest(&gate->journal, key));
}

bool ftr_gate_offer(struct ftr_gate *gate, struct ftr_gate_link *link,
		    const struct ftr_instance *instance, bool significant, ftr_time now)
{
	struct ftr_debt *debt;

	if (significant || !ftr_link_spares(gate, link, instance->origin) ||
	    (gate->urgent && gate->urgent == ftr_instance_hash(instance))) {
		settle_key(gate, link, instance->key);
		link->counters.sent++;
		return true;
	}
	debt = ftr_journal_owe(&gate->journal, &link->account, instance, now);
	if (debt->state == FTR_NOT_HELD && ftr_hashes_have(&gate->hashes, instance))
		debt->state = gate->hashes.state;
	gate->due = ftr_earlier(gate->due, debt->when + ftr_link_bound(gate, link, now) - MARGIN_MS);
	link->counters.suppressed++;
	return false;
}

void ftr_gate_confirm(struct ftr_gate *gate, struct ftr_gate_link *link,
		      const struct ftr_instance *instance)
{
	struct ftr_debt *debt = ftr_journal_newest(&gate->journal, instance->key);
	uint64_t hash = ftr_instance_hash(instance);

	while (debt && debt->hash != hash)
		debt = ftr_journal_older(&gate->journal, debt);
	ftr_journal_settle(&gate->journal, &link->account, debt);
}

/*
 * News over a link that is closed at both ends shows that the FT has failed it, unless it is the
 * neighbour's own significant change, or the FT is changing and the ends disagree for a moment.
 * It then goes on all links, or each further closed link would add its own wait.
 *
 * A tree moves at the very news that it then brings over the new link. So there it takes a hello
 * too, which has shown that this router was behind.
 */
static void receive_on_closed(struct ftr_gate *gate, const struct ftr_gate_link *link,
			      const struct ftr_instance *instance, ftr_time now)
{
	bool behind = link->heard.out_of_step & ftr_bucket_bit(instance->key);

	if (!link->heard.hashes || !link->heard.closed || !gate->steady ||
	    (link->on_trees && !behind))
		return;
	if (instance->origin != link->neighbor)
		gate->urgent = ftr_instance_hash(instance);
	if (behind && ftr_link_patience(gate, link, now) == FTR_PATIENCE_MS)
		ftr_watch_repaired(gate, instance, now);
}

void ftr_gate_receive(struct ftr_gate *gate, struct ftr_gate_link *link,
		      const struct ftr_instance *instance, bool news, ftr_time now)
{
	gate->urgent = 0;
	if (!news) {
		link->counters.duplicates++;
		ftr_gate_confirm(gate, link, instance);
		return;
	}
	settle_key(gate, link, instance->key);
	if (instance->origin == gate->self && !instance->flushed)
		ftr_watch_outbid(gate, now);
	else if (ftr_link_spares(gate, link, instance->origin))
		receive_on_closed(gate, link, instance, now);
}

/* Payment */

bool ftr_gate_owes(const struct ftr_gate *gate, struct ftr_key key)
{
	const struct ftr_debt *debt = ftr_journal_newest(&gate->journal, key);

	while (debt && !debt->creditors)
		debt = ftr_journal_older(&gate->journal, debt);
	return debt != NULL;
}

/* The current version pays for all of a key. */
static bool pay(struct ftr_gate *gate, struct ftr_gate_link *link, const struct ftr_debt *debt)
{
	if (!settle_key(gate, link, debt->key) || !gate->send(link, debt->key))
		return false;
	if (ftr_link_spares(gate, link, debt->origin))
		link->counters.repaired++;
	else
		link->counters.resynchronized++;
	return true;
}

void ftr_gate_pay_link(struct ftr_gate *gate, struct ftr_gate_link *link)
{
	const struct ftr_debt *debt;

	while ((debt = ftr_journal_next(&gate->journal, &link->account, NULL)))
		pay(gate, link, debt);
}

bool ftr_gate_pay_key(struct ftr_gate *gate, struct ftr_key key)
{
	struct ftr_gate_link *link;
	bool paid = false;

	if (!ftr_gate_owes(gate, key))
		return false;
	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));)
		paid |= pay(gate, link, ftr_journal_newest(&gate->journal, key));
	return paid;
}

/* The parent is nearer to the root, and gets the root's link states from there. */
static bool is_parent(const struct ftr_gate *gate, const struct ftr_gate_link *link, ftr_id origin)
{
	const struct ftr_tree *tree = &gate->forest.trees[ftr_forest_tree_of(&gate->forest, origin)];

	return tree->root == origin && tree->parent == link->place;
}

/* A link that has joined a tree is paid up to `*budget` of that tree's debts. False if more wait. */
static bool catch_up(struct ftr_gate *gate, struct ftr_gate_link *link, size_t *budget)
{
	const struct ftr_debt *debt = NULL;

	link->caught_up &= link->on_trees;
	if (link->caught_up || !link->on_trees)
		return true;
	while ((debt = ftr_journal_next(&gate->journal, &link->account, debt))) {
		if (ftr_link_spares(gate, link, debt->origin) || is_parent(gate, link, debt->origin))
			continue;
		if (!*budget)
			return false;
		--*budget;
		pay(gate, link, debt);
	}
	link->caught_up = true;
	return true;
}

/* Pays up to `*budget` debts, and returns when the next is due. */
static ftr_time pay_due(struct ftr_gate *gate, struct ftr_gate_link *link, ftr_time now,
			size_t *budget)
{
	ftr_time wait = link->closed ? ftr_link_bound(gate, link, now) - MARGIN_MS : 0;
	const struct ftr_debt *debt = NULL;

	while ((debt = ftr_journal_next(&gate->journal, &link->account, debt))) {
		bool shown = link->lacking && debt->when < link->lacking_before;
		bool due = debt->when + wait <= now + MARGIN_MS;

		if (!due && !shown)
			break;
		if (!due && !(link->lacking & ftr_bucket_bit(debt->key)))
			continue;
		if (!*budget)
			return now;
		--*budget;
		pay(gate, link, debt);
	}
	link->lacking = 0;
	debt = ftr_journal_next(&gate->journal, &link->account, NULL);
	return debt ? debt->when + wait : FTR_NEVER;
}

/*
 * Lists what is in the buckets that are to go whole. Where no neighbour has a bucket as we do, we
 * may be the ones that missed a flush, and sending would revive its link state: then only this
 * router's own go.
 */
static void begin_mending(struct ftr_gate *gate, struct ftr_gate_link *link, ftr_time now)
{
	const struct ftr_gate_link *other;
	const struct ftr_held *held;
	uint32_t shared = 0;
	size_t capacity = 0;

	/* The fault may be in our own hashes. */
	if (now >= gate->next_scan)
		scan(gate, now);
	for (size_t at = 0; (other = ftr_map_next(&gate->links, &at));)
		if (other->heard.hashes && now - other->heard.when <= 2 * ftr_link_hello_ms(other))
			shared |= ~other->heard.out_of_step;
	for (size_t at = 0; (held = ftr_map_next(&gate->hashes.held, &at));) {
		uint32_t bucket = ftr_bucket_bit(held->key);

		if (!(link->to_mend & bucket) || (!(shared & bucket) && held->origin != gate->self))
			continue;
		link->mending = ftr_grow(link->mending, &capacity, link->mending_count + 1,
					 sizeof(*link->mending));
		link->mending[link->mending_count++] = held->key;
	}
	link->to_mend = 0;
}

/* Sends up to `*budget` link states of whole buckets, and returns when the next is due. */
static ftr_time mend(struct ftr_gate *gate, struct ftr_gate_link *link, ftr_time now, size_t *budget)
{
	if (link->to_mend && !link->mending_count)
		begin_mending(gate, link, now);
	for (; link->mending_count && *budget; --*budget)
		link->counters.repaired += gate->send(link, link->mending[--link->mending_count]);
	if (!link->mending_count) {
		free(link->mending);
		link->mending = NULL;
	}
	return link->mending || link->to_mend ? now : FTR_NEVER;
}

void ftr_gate_run(struct ftr_gate *gate, ftr_time now)
{
	size_t budget = now < gate->paused_until ? 0 : BATCH_SIZE;
	ftr_time patience = FTR_PATIENCE_MS;
	bool paying = budget > 0;
	struct ftr_gate_link *link;
	ftr_time next = FTR_NEVER;

	gate->urgent = 0;
	if (gate->leased && now >= gate->lease_end)
		ftr_gate_open(gate);
	if (gate->scan_wanted)
		scan(gate, now);

	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));) {
		if (!catch_up(gate, link, &budget))
			next = now;
		next = ftr_earlier(next, pay_due(gate, link, now, &budget));
		patience = ftr_later(patience, ftr_link_patience(gate, link, now));
		ftr_link_update_agreement(link, now);
	}
	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));)
		next = ftr_earlier(next, mend(gate, link, now, &budget));
	ftr_journal_trim(&gate->journal);

	if (paying && !budget)
		gate->paused_until = now + BATCH_PAUSE_MS * patience / FTR_PATIENCE_MS;
	gate->due = ftr_earlier(ftr_later(next, gate->paused_until),
				gate->leased ? gate->lease_end : FTR_NEVER);
}
