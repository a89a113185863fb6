// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The flood decision, inside the protocol daemon. A link is closed only while a
 * leased mask says so. Whatever a closed link is spared, it is owed, and is sent
 * when it opens, unless the mask has forgiven it since.
 *
 * So no mask, however wrong or late, loses a link state by itself: only
 * forgiving too early could.
 */
#ifndef FTR_GATE_H
#define FTR_GATE_H

#include "base/report.h"
#include "gate/journal.h"

/*
 * A mask lasts this long from when it was made, and is renewed well before. While
 * nothing floods, renewals are all the cost of reduction, and nothing delays them.
 */
#define FTR_LEASE_MS		  2800
#define FTR_LEASE_RENEWAL_MS	  800
#define FTR_LEASE_IDLE_RENEWAL_MS 2000

/* A debt that is still not forgiven by then is paid, even on a closed link. */
#define FTR_OVERDUE_MS 600000

/* The caller embeds this, zeroed, and sets `number` and `neighbor`. */
struct ftr_gate_link {
	uint32_t number;
	ftr_id neighbor;
	bool closed;
	/* The leased mask has it among its `asking`, or its `marked`. */
	bool asking;
	bool marked;
	struct ftr_counters counters;

	/* The journal is owed from this serial on; 0 for nothing. */
	uint64_t owed_from;
	/* The link state being watched for its acknowledgement, and since when. */
	bool watching;
	struct ftr_instance watched;
	ftr_time watched_since;
};

/* Zeroed, it has no links and no lease. */
struct ftr_gate {
	struct ftr_map links;
	struct ftr_journal journal;
	bool leased;
	ftr_time lease_end;
	/* The leased mask's, or 0. */
	uint16_t repair_seconds;
};

/* A new link floods until a mask closes it. */
void ftr_gate_add(struct ftr_gate *gate, struct ftr_gate_link *link);
void ftr_gate_remove(struct ftr_gate *gate, struct ftr_gate_link *link);
void ftr_gate_clear(struct ftr_gate *gate);

/* Takes a mask that was made at the time `made`. Call ftr_gate_run() next. */
void ftr_gate_lease(struct ftr_gate *gate, const struct ftr_mask *mask, ftr_time made);
/* Opens every link at once. Call ftr_gate_run() next. */
void ftr_gate_open(struct ftr_gate *gate);

/* True to send `flood` on `link`. Constant time. */
bool ftr_gate_offer(struct ftr_gate *gate, struct ftr_gate_link *link,
		    const struct ftr_flood *flood, ftr_time now);

/* True while some link may yet be sent this key. */
bool ftr_gate_owes(const struct ftr_gate *gate, struct ftr_key key);

/* Sends the current version of `key`; false if there is none. */
typedef bool (*ftr_gate_sender)(struct ftr_gate_link *link, struct ftr_key key);

/*
 * Ends a lapsed lease, and pays a bounded batch of what is due. Returns when to
 * call it again, or FTR_NEVER.
 */
ftr_time ftr_gate_run(struct ftr_gate *gate, ftr_time now, ftr_gate_sender send);

/*
 * Tells the gate which link state waits for an acknowledgement on `link`, or
 * NULL for none. True once the same one has waited for too long: hellos pass,
 * but the link does not deliver.
 */
bool ftr_gate_stalled(struct ftr_gate_link *link, const struct ftr_instance *pending,
		      const struct ftr_host *host, ftr_time now);

#endif
