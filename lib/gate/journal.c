// SPDX-License-Identifier: GPL-2.0-or-later
/* The journal: an array in order of serial, and for each key a chain from its newest debt. */
#include "gate/journal.h"

#include <string.h>

#include "base/mem.h"
#include "gate/hashes.h"

#define WORD_BITS 64

/* Instances that come so close together share a debt, which keeps a key's chain short. */
#define MERGE_MS 250

/* NULL for one that has been released, or is yet to come. */
static struct ftr_debt *find(const struct ftr_journal *journal, uint64_t serial)
{
	uint64_t newer = journal->last_serial - serial;

	return newer < journal->end - journal->first ? journal->debts[journal->end - 1 - newer]
						     : NULL;
}

static uint64_t bit_of(const struct ftr_account *account)
{
	return (uint64_t)1 << account->place % WORD_BITS;
}

static bool is_owed(const struct ftr_debt *debt, const struct ftr_account *account)
{
	return account->place < debt->places &&
	       debt->owed[account->place / WORD_BITS] & bit_of(account);
}

void ftr_journal_open(struct ftr_journal *journal, struct ftr_account *account)
{
	uint32_t place = 0;

	while (place < journal->places && journal->taken[place])
		place++;
	if (place == journal->places)
		journal->taken = ftr_grow(journal->taken, &journal->place_capacity,
					  ++journal->places, sizeof(*journal->taken));
	journal->taken[place] = true;
	*account = (struct ftr_account){ .place = place };
}

void ftr_journal_close(struct ftr_journal *journal, struct ftr_account *account)
{
	while (account->debts)
		ftr_journal_settle(journal, account, ftr_journal_next(journal, account, NULL));
	journal->taken[account->place] = false;
}

static struct ftr_debt *append(struct ftr_journal *journal, struct ftr_key key,
			       const struct ftr_debt *older, ftr_time now)
{
	size_t words = (journal->places + WORD_BITS - 1) / WORD_BITS;
	struct ftr_debt *debt = ftr_alloc(1, sizeof(*debt) + words * sizeof(debt->owed[0]));

	debt->key = key;
	debt->when = now;
	debt->ambiguous = older && older->flushed;
	debt->serial = ++journal->last_serial;
	debt->older = older ? older->serial : 0;
	debt->places = (uint32_t)(words * WORD_BITS);
	journal->debts = ftr_grow(journal->debts, &journal->capacity, journal->end + 1,
				  sizeof(struct ftr_debt *));
	journal->debts[journal->end++] = debt;
	ftr_map_put(&journal->by_key, key, debt);
	return debt;
}

struct ftr_debt *ftr_journal_owe(struct ftr_journal *journal, struct ftr_account *account,
				 const struct ftr_instance *instance, ftr_time now)
{
	struct ftr_debt *debt = ftr_journal_newest(journal, instance->key);
	uint64_t hash = ftr_instance_hash(instance);

	if (!debt || now - debt->when > MERGE_MS || account->place >= debt->places)
		debt = append(journal, instance->key, debt, now);
	if (debt->hash != hash) {
		debt->origin = instance->origin;
		debt->hash = hash;
		debt->renewed = now;
		debt->state = FTR_NOT_HELD;
		debt->flushed = instance->flushed;
		debt->ambiguous |= instance->flushed;
	}
	if (is_owed(debt, account))
		return debt;
	debt->owed[account->place / WORD_BITS] |= bit_of(account);
	debt->creditors++;
	if (!account->debts++ || debt->serial < account->from)
		account->from = debt->serial;
	return debt;
}

struct ftr_debt *ftr_journal_next(const struct ftr_journal *journal, struct ftr_account *account,
				  const struct ftr_debt *previous)
{
	uint64_t oldest = journal->last_serial + 1 - (journal->end - journal->first);
	uint64_t serial = previous ? previous->serial + 1 : account->from;
	struct ftr_debt *debt;

	if (!account->debts)
		return NULL;
	if (serial < oldest)
		serial = oldest;
	while ((debt = find(journal, serial)) && !is_owed(debt, account))
		serial++;
	if (!previous)
		account->from = serial;
	return debt;
}

struct ftr_debt *ftr_journal_newest(const struct ftr_journal *journal, struct ftr_key key)
{
	return ftr_map_get(&journal->by_key, key);
}

struct ftr_debt *ftr_journal_older(const struct ftr_journal *journal, const struct ftr_debt *debt)
{
	return find(journal, debt->older);
}

bool ftr_journal_owes(const struct ftr_journal *journal, const struct ftr_account *account,
		      struct ftr_key key)
{
	for (const struct ftr_debt *debt = ftr_journal_newest(journal, key);
	     debt && debt->serial >= account->from; debt = ftr_journal_older(journal, debt))
		if (is_owed(debt, account))
			return true;
	return false;
}

bool ftr_journal_settle(struct ftr_journal *journal, struct ftr_account *account,
			struct ftr_debt *debt)
{
	uint32_t before = account->debts;

	for (; debt && account->debts && debt->serial >= account->from;
	     debt = ftr_journal_older(journal, debt)) {
		if (!is_owed(debt, account))
			continue;
		debt->owed[account->place / WORD_BITS] &= ~bit_of(account);
		debt->creditors--;
		account->debts--;
	}
	return account->debts != before;
}

void ftr_journal_trim(struct ftr_journal *journal)
{
	while (journal->first < journal->end && !journal->debts[journal->first]->creditors) {
		struct ftr_debt *debt = journal->debts[journal->first++];

		if (ftr_journal_newest(journal, debt->key) == debt)
			ftr_map_take(&journal->by_key, debt->key);
		free(debt);
	}
	if (journal->first > journal->end / 2) {
		journal->end -= journal->first;
		memmove(journal->debts, journal->debts + journal->first,
			journal->end * sizeof(struct ftr_debt *));
		journal->first = 0;
	}
}

void ftr_journal_clear(struct ftr_journal *journal)
{
	for (size_t i = journal->first; i < journal->end; i++)
		free(journal->debts[i]);
	free(journal->debts);
	free(journal->taken);
	ftr_map_clear(&journal->by_key, NULL);
	*journal = (struct ftr_journal){ 0 };
}
