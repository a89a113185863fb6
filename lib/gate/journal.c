// SPDX-License-Identifier: GPL-2.0-or-later
/* The journal: an array in order of serial, and a map by key. */
#include "gate/journal.h"

#include "base/mem.h"

struct ftr_journal_slot {
	uint64_t serial;
	/* NULL in a hole. */
	struct ftr_journal_entry *entry;
};

/* The first slot with at least this serial. */
static size_t seek(const struct ftr_journal *journal, uint64_t serial)
{
	size_t begin = journal->first;
	size_t end = journal->end;

	while (begin < end) {
		size_t middle = begin + (end - begin) / 2;

		if (journal->slots[middle].serial < serial)
			begin = middle + 1;
		else
			end = middle;
	}
	return begin;
}

static void close_holes(struct ftr_journal *journal)
{
	size_t kept = 0;

	for (size_t i = journal->first; i < journal->end; i++)
		if (journal->slots[i].entry)
			journal->slots[kept++] = journal->slots[i];
	journal->first = 0;
	journal->end = kept;
}

uint64_t ftr_journal_record(struct ftr_journal *journal, const struct ftr_flood *flood, ftr_time now)
{
	struct ftr_journal_entry *entry = ftr_map_get(&journal->by_key, flood->key);

	if (!entry) {
		entry = FTR_NEW(struct ftr_journal_entry, 1);
		entry->key = flood->key;
		ftr_map_put(&journal->by_key, flood->key, entry);
	} else if (entry->serial == journal->last_serial) {
		/* Most often the same flood, kept from one more link. */
		journal->end--;
	} else {
		journal->slots[seek(journal, entry->serial)].entry = NULL;
	}
	entry->from = flood->from;
	entry->when = now;
	entry->serial = ++journal->last_serial;

	if (journal->end > 2 * journal->by_key.count)
		close_holes(journal);
	journal->slots = ftr_grow(journal->slots, &journal->capacity, journal->end + 1,
				  sizeof(*journal->slots));
	journal->slots[journal->end++] = (struct ftr_journal_slot){ entry->serial, entry };
	return entry->serial;
}

const struct ftr_journal_entry *ftr_journal_from(const struct ftr_journal *journal, uint64_t serial)
{
	for (size_t i = seek(journal, serial); i < journal->end; i++)
		if (journal->slots[i].entry)
			return journal->slots[i].entry;
	return NULL;
}

const struct ftr_journal_entry *ftr_journal_find(const struct ftr_journal *journal,
						 struct ftr_key key)
{
	return ftr_map_get(&journal->by_key, key);
}

void ftr_journal_trim(struct ftr_journal *journal, uint64_t serial, ftr_time when)
{
	for (; journal->first < journal->end; journal->first++) {
		struct ftr_journal_entry *entry = journal->slots[journal->first].entry;

		if (!entry)
			continue;
		if (entry->serial >= serial && entry->when >= when)
			return;
		free(ftr_map_take(&journal->by_key, entry->key));
	}
	ftr_journal_clear(journal);
}

void ftr_journal_clear(struct ftr_journal *journal)
{
	ftr_map_clear(&journal->by_key, free);
	free(journal->slots);
	*journal = (struct ftr_journal){ .last_serial = journal->last_serial };
}
