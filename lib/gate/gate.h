// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The flood decision, inside the protocol daemon. A link is closed only while a leased mask says
 * so. Whatever a closed link is spared, it is owed, until the neighbour shows that it has it:
 * by the hashes in its hellos, or by a copy of its own. What is still owed after two hellos and
 * the patience is sent, and so is all that a link is owed when it opens.
 *
 * So no mask, however wrong or late, loses a link state or holds it up for longer than that.
 * doc/safety.md has the rules. gate.c decides and pays; lease.c takes the mask and the forest;
 * evidence.c writes and reads the hellos; watch.c notices links that do not deliver, and IDs that
 * are used twice.
 *
 * A link is one adjacency, not one neighbour ID: two routers may have the same ID by mistake, and
 * what one of them confirms says nothing of the other.
 */
#ifndef FTR_GATE_H
#define FTR_GATE_H

#include "base/forest.h"
#include "base/report.h"
#include "gate/hashes.h"
#include "gate/journal.h"

/*
 * A mask lasts this long from when it was made, and is renewed well before. While
 * nothing floods, renewals are all the cost of reduction, and nothing delays them.
 */
#define FTR_LEASE_MS		  2800
#define FTR_LEASE_RENEWAL_MS	  800
#define FTR_LEASE_IDLE_RENEWAL_MS 2000
/* The same for a mask that is `lasting`. */
#define FTR_LASTING_LEASE_MS   60000
#define FTR_LASTING_RENEWAL_MS 55000

/* The time that the FT is given to deliver, and the most that overload makes of it. */
#define FTR_PATIENCE_MS	     1000
#define FTR_MOST_PATIENCE_MS 30000

/* To a neighbour that gives no evidence, a debt that is not forgiven by then is paid. */
#define FTR_OVERDUE_MS 600000

/* Counts something that happens again and again. Zeroed, it has not happened. */
struct ftr_tally {
	unsigned int count;
	ftr_time last;
};

/* What a neighbour's hellos have told. evidence.c writes it. */
struct ftr_heard {
	/* Its last hello had hashes. The next four are from the last that had. */
	bool hashes;
	bool closed;
	uint32_t interval_ms;
	uint16_t patience_ms;
	uint32_t identity;
	ftr_time when;
	/* Our clock less its own, for a hello that nothing holds up. */
	uint32_t clock_offset;

	/* The buckets that were out of step in that hello; and those that surely differ. */
	uint32_t out_of_step;
	uint32_t differing;
	/* By bucket. NULL while all are in step. */
	struct ftr_difference *differences;
	/* Sending has not mended one of them. */
	bool lasting;

	enum ftr_agreement agreement;
	ftr_time agreement_since;
};

/* Signs that a link does not deliver. watch.c writes it. */
struct ftr_watch {
	/* The link state being watched for its acknowledgement, and since when. */
	bool waiting;
	struct ftr_instance pending;
	ftr_time pending_since;
	/* A closed link brought what this one should have; and until when it is not trusted. */
	struct ftr_tally misses;
	ftr_time doubted_until;
};

/* The caller embeds this, zeroed, and sets the first three. */
struct ftr_gate_link {
	uint32_t number;
	ftr_id neighbor;
	/* This end's hello interval. It stands in for the neighbour's, until that is heard. */
	uint32_t hello_ms;

	bool closed;
	/* The leased mask has it among its `asking`, its `marked`, or its `unhashed`. */
	bool asking;
	bool marked;
	bool unhashed;
	/* It is closed but for the trees that join this router to `place` in the forest. */
	bool on_trees;
	uint16_t place;
	/* It has been paid what the present trees send its way. */
	bool caught_up;
	struct ftr_counters counters;

	struct ftr_account account;
	/* In these buckets, the neighbour has shown that it lacks what is from before this time. */
	uint32_t lacking;
	ftr_time lacking_before;
	/* The buckets to send whole; and then those of their keys that have yet to go. */
	uint32_t to_mend;
	struct ftr_key *mending;
	size_t mending_count;

	struct ftr_heard heard;
	struct ftr_watch watch;
};

/* The caller embeds this, zeroed, and sets the first four. */
struct ftr_gate {
	/* Sends the database's version of `key` reliably; false if there is none. */
	bool (*send)(struct ftr_gate_link *link, struct ftr_key key);
	/* Optional. Calls ftr_gate_hold() for all of the database. */
	void (*scan)(struct ftr_gate *gate);
	/* This router's ID, and a random number. */
	ftr_id self;
	uint32_t identity;

	struct ftr_map links;
	struct ftr_hashes hashes;
	struct ftr_journal journal;

	bool leased;
	ftr_time lease_end;
	/* The leased mask's, or 0. */
	uint16_t repair_seconds;
	bool steady;
	struct ftr_forest forest;

	/* When ftr_gate_run() is due, or FTR_NEVER. Any call with a time may bring it forward. */
	ftr_time due;
	ftr_time paused_until;
	bool scan_wanted;
	ftr_time next_scan;
	/* The hash of the instance being received, if the FT failed to bring it; else 0. */
	uint64_t urgent;

	/* The longest wait in a queue of late, and when it was seen. */
	ftr_time delay;
	ftr_time delay_seen;

	/* This router's own link states came back newer; and struct ftr_namesake by neighbour. */
	struct ftr_tally outbid;
	struct ftr_map namesakes;
};

/* gate.c */

/* A new link floods until a mask closes it. */
void ftr_gate_add(struct ftr_gate *gate, struct ftr_gate_link *link, ftr_time now);
void ftr_gate_remove(struct ftr_gate *gate, struct ftr_gate_link *link);
/* Removes the links too. */
void ftr_gate_clear(struct ftr_gate *gate);

/* The database now has this instance; or has lost this key without a flush. Constant time. */
void ftr_gate_hold(struct ftr_gate *gate, const struct ftr_instance *instance, ftr_time now);
void ftr_gate_drop(struct ftr_gate *gate, struct ftr_key key, ftr_time now);
/* Has the next run read the whole database again. */
void ftr_gate_rescan(struct ftr_gate *gate, ftr_time now);

/*
 * True to send `instance` on `link`. A `significant` one is this router's own, with a change of
 * adjacencies, and takes every link (LS draft 8.1.2). Constant time.
 */
bool ftr_gate_offer(struct ftr_gate *gate, struct ftr_gate_link *link,
		    const struct ftr_instance *instance, bool significant, ftr_time now);

/* The neighbour has sent `instance`, which is `news` if the database has none as recent. */
void ftr_gate_receive(struct ftr_gate *gate, struct ftr_gate_link *link,
		      const struct ftr_instance *instance, bool news, ftr_time now);
/* The neighbour has acknowledged or described `instance`. */
void ftr_gate_confirm(struct ftr_gate *gate, struct ftr_gate_link *link,
		      const struct ftr_instance *instance);

/* True while some link may yet be sent this key. */
bool ftr_gate_owes(const struct ftr_gate *gate, struct ftr_key key);

/* Each pays at once: all of one link's debts; or one key to all, which is true if any was owed. */
void ftr_gate_pay_link(struct ftr_gate *gate, struct ftr_gate_link *link);
bool ftr_gate_pay_key(struct ftr_gate *gate, struct ftr_key key);

/* Ends a lapsed lease, pays a bounded batch of what is due, and sets `due`. */
void ftr_gate_run(struct ftr_gate *gate, ftr_time now);

static inline ftr_time ftr_lease_ms(const struct ftr_mask *mask)
{
	return mask->lasting ? FTR_LASTING_LEASE_MS : FTR_LEASE_MS;
}

/* lease.c. Call ftr_gate_run() after each of the first three. */

/* Takes a mask that was made at the time `made`. */
void ftr_gate_lease(struct ftr_gate *gate, const struct ftr_mask *mask, ftr_time made);
/* Copies the forest that this and later masks refer to. */
void ftr_gate_set_forest(struct ftr_gate *gate, const struct ftr_forest *forest);
/* Opens every link at once. */
void ftr_gate_open(struct ftr_gate *gate);
/*
 * Something that the mask depends on has changed. Returns the time by which a new mask must come,
 * which is later under overload. A lasting lease ends then.
 */
ftr_time ftr_gate_await_mask(struct ftr_gate *gate, ftr_time now);

/* evidence.c */

/* Starts a hello of this router. Each link that will hear it is then added. */
struct ftr_hello ftr_gate_hello(const struct ftr_gate *gate, uint32_t interval_ms, ftr_time now);
void ftr_gate_hello_add(struct ftr_hello *hello, const struct ftr_gate_link *link);

/* For each of the neighbour's hellos; NULL for one without hashes. */
void ftr_gate_hear(struct ftr_gate *gate, struct ftr_gate_link *link, const struct ftr_hello *hello,
		   ftr_time now);

/* A timer of this daemon ran `delay` late. Call it before the run that the timer was for. */
void ftr_gate_delayed(struct ftr_gate *gate, ftr_time delay, ftr_time now);

/* A neighbour that falls silent changes nothing but the time, so call this now and then. */
void ftr_link_update_agreement(struct ftr_gate_link *link, ftr_time now);
struct ftr_evidence ftr_gate_evidence(const struct ftr_gate *gate, const struct ftr_gate_link *link,
				      ftr_time now);

/* watch.c */

/*
 * Tells the gate which link state waits for an acknowledgement on `link`, or NULL for none.
 * True while hellos pass but the link does not deliver: the same instance has waited for too
 * long, or closed links have had to do this one's work again and again.
 */
bool ftr_gate_stalled(struct ftr_gate_link *link, const struct ftr_instance *pending,
		      const struct ftr_host *host, ftr_time now);

/* True while another router seems to have this one's ID; or two neighbours, this link's. */
bool ftr_gate_has_twin(const struct ftr_gate *gate, ftr_time now);
bool ftr_gate_link_has_twin(const struct ftr_gate *gate, const struct ftr_gate_link *link,
			    ftr_time now);

#endif
