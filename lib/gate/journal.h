// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The instances that were kept from some link, oldest first. Each is recorded once, with a bit
 * for each link that is still owed it. A newer instance is a debt of its own, so it never
 * restarts the clock of an older one.
 */
#ifndef FTR_JOURNAL_H
#define FTR_JOURNAL_H

#include "base/map.h"
#include "gate/flood.h"

/* The state of a debt that the hashes do not show yet: ospfd floods before it installs. */
#define FTR_NOT_HELD UINT64_MAX

struct ftr_debt {
	struct ftr_key key;
	ftr_id origin;
	uint64_t hash;
	/* When it arose; and when an instance that followed closely last took its place. */
	ftr_time when;
	ftr_time renewed;
	/* A neighbour whose bucket is ours of this state, or of a later one, has it. */
	uint64_t state;
	bool flushed;
	/* It hashes like an earlier database: it is a flush, or brings back what was flushed. */
	bool ambiguous;

	/* From 1, ascending; and that of the same key's debt before it, or 0. */
	uint64_t serial;
	uint64_t older;
	/* A bit for each account that is owed it, by its place; and how many are set. */
	uint32_t creditors;
	uint32_t places;
	uint64_t owed[];
};

/* One link's share of the journal. */
struct ftr_account {
	uint32_t place;
	uint32_t debts;
	/* No debt of its own has a lower serial. */
	uint64_t from;
};

/* Zeroed, it is empty. */
struct ftr_journal {
	/* In order from `first` up to `end`. The last has `last_serial`. */
	struct ftr_debt **debts;
	size_t first;
	size_t end;
	size_t capacity;
	uint64_t last_serial;
	/* Each key's newest debt. */
	struct ftr_map by_key;
	/* By place: an account has it. */
	bool *taken;
	size_t places;
	size_t place_capacity;
};

void ftr_journal_open(struct ftr_journal *journal, struct ftr_account *account);
/* Its debts end with it. */
void ftr_journal_close(struct ftr_journal *journal, struct ftr_account *account);

/* Owes the account this instance. A new debt comes back with FTR_NOT_HELD. Constant time. */
struct ftr_debt *ftr_journal_owe(struct ftr_journal *journal, struct ftr_account *account,
				 const struct ftr_instance *instance, ftr_time now);

/* The account's oldest debt after `previous`, or after none; NULL if there is no more. */
struct ftr_debt *ftr_journal_next(const struct ftr_journal *journal, struct ftr_account *account,
				  const struct ftr_debt *previous);

/* A key's debts to any account, from the newest back. Both end with NULL. */
struct ftr_debt *ftr_journal_newest(const struct ftr_journal *journal, struct ftr_key key);
struct ftr_debt *ftr_journal_older(const struct ftr_journal *journal, const struct ftr_debt *debt);

/* True if the account is owed some instance of the key. */
bool ftr_journal_owes(const struct ftr_journal *journal, const struct ftr_account *account,
		      struct ftr_key key);

/* Ends `debt`, which may be NULL, and the older ones of its key. True if the account had any. */
bool ftr_journal_settle(struct ftr_journal *journal, struct ftr_account *account,
			struct ftr_debt *debt);

/* Releases the oldest debts, as far as nobody is owed them. Nothing else frees one. */
void ftr_journal_trim(struct ftr_journal *journal);
void ftr_journal_clear(struct ftr_journal *journal);

#endif
