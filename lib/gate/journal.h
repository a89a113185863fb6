// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link states that were kept from some link, oldest first, each key once.
 * A link's debt is then one number: the serial from which it is owed all. So
 * the memory does not grow with the number of links.
 */
#ifndef FTR_JOURNAL_H
#define FTR_JOURNAL_H

#include "base/map.h"
#include "gate/flood.h"

struct ftr_journal_entry {
	struct ftr_key key;
	ftr_id from;
	ftr_time when;
	/* From 1, ascending. */
	uint64_t serial;
};

/* Zeroed, it is empty. */
struct ftr_journal {
	struct ftr_map by_key;
	/* In order from `first` up to `end`, with holes where keys came again. */
	struct ftr_journal_slot *slots;
	size_t first;
	size_t end;
	size_t capacity;
	uint64_t last_serial;
};

/* Makes this the newest entry, and returns its serial. */
uint64_t ftr_journal_record(struct ftr_journal *journal, const struct ftr_flood *flood,
			    ftr_time now);

/* The oldest entry with at least this serial, or NULL. Logarithmic time. */
const struct ftr_journal_entry *ftr_journal_from(const struct ftr_journal *journal, uint64_t serial);

const struct ftr_journal_entry *ftr_journal_find(const struct ftr_journal *journal,
						 struct ftr_key key);

/* Drops the entries from before `serial`, and those from before `when`. */
void ftr_journal_trim(struct ftr_journal *journal, uint64_t serial, ftr_time when);

void ftr_journal_clear(struct ftr_journal *journal);

#endif
