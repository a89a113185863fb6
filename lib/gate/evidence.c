// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The hashes in hellos: what this router says, and what it makes of a neighbour's. A bucket that
 * equals ours, now or lately, ends the debts in it. One that differs has its debts paid early; if
 * it goes on differing it is sent whole; and if that does not help, the operator is told.
 */
#include "gate/internal.h"

#include "base/mem.h"

/* A link state crosses an FT in about so many hops, and may wait in a queue at each. */
#define HOPS 4
/* How soon a delay is half forgotten. */
#define HALF_LIFE_MS 5000
/* Clocks drift, so each hello moves the expected offset by this share of its delay. */
#define DRIFT_SHARE 16

/*
 * A bucket first goes whole after twice the bound and this, by when both ends have paid their
 * debts and retransmitted twice. The wait then doubles.
 */
#define MEND_AFTER_MS	  10000
#define MEND_MOST_WAIT_MS 1800000
/* Longer than the minute for which IS-IS keeps a purge, while healthy neighbours may differ. */
#define LASTING_MS 70000

/* One bucket that is out of step. */
struct ftr_difference {
	/* In the last hello: the neighbour's value, and its XOR with ours. */
	uint32_t theirs;
	uint32_t gap;
	ftr_time since;
	ftr_time mend_at;
	/* When it first went whole, or FTR_NEVER. */
	ftr_time mended;
};

/* The patience */

static ftr_time recent_delay(const struct ftr_gate *gate, ftr_time now)
{
	return gate->delay >> ftr_earlier((now - gate->delay_seen) / HALF_LIFE_MS, 32);
}

void ftr_gate_delayed(struct ftr_gate *gate, ftr_time delay, ftr_time now)
{
	if (delay <= recent_delay(gate, now))
		return;
	gate->delay = ftr_earlier(delay, FTR_MOST_PATIENCE_MS / HOPS);
	gate->delay_seen = now;
}

ftr_time ftr_gate_patience(const struct ftr_gate *gate, ftr_time now)
{
	return ftr_later(FTR_PATIENCE_MS, HOPS * recent_delay(gate, now));
}

/* A queue at this end holds up the evidence, and one at the other the link state. */
ftr_time ftr_link_patience(const struct ftr_gate *gate, const struct ftr_gate_link *link,
			   ftr_time now)
{
	return ftr_later(ftr_gate_patience(gate, now),
			 link->heard.hashes ? link->heard.patience_ms : 0);
}

ftr_time ftr_link_bound(const struct ftr_gate *gate, const struct ftr_gate_link *link, ftr_time now)
{
	if (ftr_link_is_assumed(link))
		return FTR_OVERDUE_MS;
	return ftr_earlier(2 * ftr_link_hello_ms(link) + ftr_link_patience(gate, link, now),
			   FTR_OVERDUE_MS);
}

/*
 * A hello waits in the same queues as link states. Its delay measures overload alone, whereas a
 * neighbour's lag would also grow when the FT fails, just when the bound must hold.
 */
static void time_hello(struct ftr_gate *gate, struct ftr_heard *heard,
		       const struct ftr_hello *hello, ftr_time now)
{
	uint32_t offset = (uint32_t)now - hello->clock;
	uint32_t delay = offset - heard->clock_offset;

	if (!heard->interval_ms || heard->identity != hello->identity || delay > INT32_MAX) {
		heard->clock_offset = offset;
		return;
	}
	ftr_gate_delayed(gate, delay, now);
	heard->clock_offset += (delay + DRIFT_SHARE - 1) / DRIFT_SHARE;
}

/* Our hellos */

/* The buckets are left out while the whole is likely to match. */
struct ftr_hello ftr_gate_hello(const struct ftr_gate *gate, uint32_t interval_ms, ftr_time now)
{
	ftr_time patience = ftr_gate_patience(gate, now);
	struct ftr_hello hello = {
		.closed = true,
		.patience_ms = (uint16_t)patience,
		.interval_ms = interval_ms,
		.identity = gate->identity,
		.clock = (uint32_t)now,
		.whole = gate->hashes.whole,
		.has_buckets = now - ftr_hashes_changed(&gate->hashes) <= 2 * patience,
	};

	for (unsigned int i = 0; i < FTR_BUCKETS; i++)
		hello.buckets[i] = gate->hashes.buckets[i];
	return hello;
}

void ftr_gate_hello_add(struct ftr_hello *hello, const struct ftr_gate_link *link)
{
	hello->closed &= link->closed;
	hello->has_buckets |= link->heard.out_of_step != 0;
}

/* The neighbour's hellos */

/* A whole that we do not know stands for buckets that all differ from ours. */
static void read_buckets(const struct ftr_hashes *hashes, const struct ftr_hello *hello,
			 uint32_t buckets[FTR_BUCKETS])
{
	uint32_t gap = (uint32_t)(hashes->whole ^ hello->whole) | 1;

	if (!hello->has_buckets && ftr_hashes_recall(hashes, hello->whole, buckets))
		return;
	for (unsigned int i = 0; i < FTR_BUCKETS; i++)
		buckets[i] = hello->has_buckets ? hello->buckets[i] : hashes->buckets[i] ^ gap;
}

/*
 * A neighbour that has yet to get a link state hashes like one that has flushed it. So a flush
 * counts only once the FT has had the time to bring both.
 */
static void confirm(struct ftr_gate *gate, struct ftr_gate_link *link,
		    const struct ftr_match matches[FTR_BUCKETS], ftr_time had_time)
{
	struct ftr_debt *debt = NULL;

	while ((debt = ftr_journal_next(&gate->journal, &link->account, debt))) {
		const struct ftr_match *match = &matches[ftr_key_bucket(debt->key)];

		if (match->left != FTR_LONG_AGO && debt->state <= match->state &&
		    (!debt->ambiguous || debt->renewed <= had_time))
			ftr_journal_settle(&gate->journal, &link->account, debt);
	}
}

/*
 * Follows a bucket that is out of step. True if it surely differs, and was not just caught while
 * link states crossed: it is a value that we left long ago, or it has not moved since the last
 * hello, or both ends have moved alike.
 */
static bool follow(struct ftr_heard *heard, unsigned int bucket, uint32_t theirs, uint32_t ours,
		   struct ftr_match match, ftr_time now)
{
	bool sure = match.left != FTR_LONG_AGO;
	struct ftr_difference *difference;

	if (!heard->differences)
		heard->differences = FTR_NEW(struct ftr_difference, FTR_BUCKETS);
	difference = &heard->differences[bucket];
	if (heard->out_of_step >> bucket & 1)
		sure |= difference->theirs == theirs || difference->gap == (theirs ^ ours);
	else
		*difference = (struct ftr_difference){ .since = now, .mended = FTR_NEVER };
	difference->theirs = theirs;
	difference->gap = theirs ^ ours;
	return sure;
}

/* For a bucket that surely differs. True if sending it whole has not helped. */
static bool mend_when_due(struct ftr_gate_link *link, unsigned int bucket, ftr_time bound,
			  ftr_time now)
{
	struct ftr_difference *difference = &link->heard.differences[bucket];
	ftr_time age = now - difference->since;

	if (age >= 2 * bound + MEND_AFTER_MS && now >= difference->mend_at) {
		link->to_mend |= (uint32_t)1 << bucket;
		difference->mend_at = now + ftr_earlier(age, MEND_MOST_WAIT_MS);
		difference->mended = ftr_earlier(difference->mended, now);
	}
	return age >= LASTING_MS && difference->mended <= now - bound;
}

static void forget_differences(struct ftr_heard *heard)
{
	free(heard->differences);
	heard->differences = NULL;
	heard->out_of_step = heard->differing = 0;
	heard->lasting = false;
}

static void compare(struct ftr_gate *gate, struct ftr_gate_link *link,
		    const struct ftr_hello *hello, ftr_time now)
{
	ftr_time had_time = now - ftr_link_patience(gate, link, now);
	ftr_time bound = ftr_link_bound(gate, link, now);
	struct ftr_heard *heard = &link->heard;
	struct ftr_match matches[FTR_BUCKETS];
	uint32_t buckets[FTR_BUCKETS];
	uint32_t out_of_step = 0;
	uint32_t sure = 0;
	bool lasting = false;

	read_buckets(&gate->hashes, hello, buckets);
	ftr_hashes_match(&gate->hashes, buckets, matches);
	confirm(gate, link, matches, had_time);

	for (unsigned int i = 0; i < FTR_BUCKETS; i++) {
		if (matches[i].left > had_time)
			continue;
		out_of_step |= (uint32_t)1 << i;
		if (!follow(heard, i, buckets[i], gate->hashes.buckets[i], matches[i], now))
			continue;
		sure |= (uint32_t)1 << i;
		lasting |= mend_when_due(link, i, bound, now);
	}
	heard->out_of_step = out_of_step;
	heard->differing = (heard->differing & out_of_step) | sure;
	heard->lasting = lasting || (heard->lasting && heard->differing);
	if (!out_of_step)
		forget_differences(heard);

	link->lacking = link->account.debts ? sure : 0;
	link->lacking_before = had_time;
	if (link->lacking || link->to_mend)
		gate->due = now;
}

void ftr_gate_hear(struct ftr_gate *gate, struct ftr_gate_link *link, const struct ftr_hello *hello,
		   ftr_time now)
{
	ftr_time old_bound = ftr_link_bound(gate, link, now);
	struct ftr_heard *heard = &link->heard;

	heard->hashes = hello != NULL;
	if (hello) {
		time_hello(gate, heard, hello, now);
		heard->closed = hello->closed;
		heard->interval_ms = hello->interval_ms;
		heard->patience_ms = (uint16_t)ftr_earlier(hello->patience_ms, FTR_MOST_PATIENCE_MS);
		heard->identity = hello->identity;
		heard->when = now;
		ftr_watch_identity(gate, link, now);
		compare(gate, link, hello, now);
	} else {
		forget_differences(heard);
	}
	if (link->account.debts && ftr_link_bound(gate, link, now) < old_bound)
		gate->due = now;
	ftr_link_update_agreement(link, now);
}

/* For the operator */

static enum ftr_agreement agreement_of(const struct ftr_gate_link *link, ftr_time now)
{
	const struct ftr_heard *heard = &link->heard;

	if (ftr_link_is_assumed(link))
		return FTR_AGREEMENT_ASSUMED;
	/* The last word of a neighbour that hangs is soon worth nothing. */
	if (!heard->hashes || now - heard->when > 3 * ftr_link_hello_ms(link) + heard->patience_ms)
		return FTR_AGREEMENT_UNKNOWN;
	if (heard->differing)
		return heard->lasting ? FTR_AGREEMENT_LASTING : FTR_AGREEMENT_DIFFERENT;
	/* One hello out of step may only have crossed a link state. */
	if (heard->out_of_step && heard->agreement != FTR_AGREEMENT_ASSUMED)
		return heard->agreement;
	return heard->out_of_step ? FTR_AGREEMENT_UNKNOWN : FTR_AGREEMENT_SAME;
}

void ftr_link_update_agreement(struct ftr_gate_link *link, ftr_time now)
{
	enum ftr_agreement agreement = agreement_of(link, now);
	struct ftr_heard *heard = &link->heard;

	if (agreement == heard->agreement)
		return;
	link->counters.differences += agreement == FTR_AGREEMENT_LASTING;
	/* The alarm is for the same difference. */
	if (agreement != FTR_AGREEMENT_LASTING || heard->agreement != FTR_AGREEMENT_DIFFERENT)
		heard->agreement_since = now;
	heard->agreement = agreement;
}

struct ftr_evidence ftr_gate_evidence(const struct ftr_gate *gate, const struct ftr_gate_link *link,
				      ftr_time now)
{
	return (struct ftr_evidence){
		.agreement = link->heard.agreement,
		.since = link->heard.agreement_since,
		.patience_ms = (uint32_t)ftr_link_patience(gate, link, now),
		.bound_ms = ftr_link_is_assumed(link) ? 0
						      : (uint32_t)ftr_link_bound(gate, link, now),
	};
}
