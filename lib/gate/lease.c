// SPDX-License-Identifier: GPL-2.0-or-later
/* What ftreduced tells the gate: the mask, for the length of a lease; and the forest. */
#include "gate/internal.h"

void ftr_gate_open(struct ftr_gate *gate)
{
	struct ftr_gate_link *link;

	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));)
		link->closed = link->asking = link->marked = link->unhashed = link->on_trees = false;
	gate->leased = gate->steady = false;
	gate->repair_seconds = 0;
}

static struct ftr_gate_link *find(const struct ftr_gate *gate, uint32_t number,
				  struct ftr_gate_link *otherwise)
{
	struct ftr_gate_link *link = ftr_map_get(&gate->links, ftr_key_of(number));

	return link ? link : otherwise;
}

static void forgive(struct ftr_gate *gate, struct ftr_gate_link *link, ftr_time before)
{
	struct ftr_debt *debt = NULL;

	while ((debt = ftr_journal_next(&gate->journal, &link->account, debt)) &&
	       debt->renewed < before)
		ftr_journal_settle(&gate->journal, &link->account, debt);
}

void ftr_gate_lease(struct ftr_gate *gate, const struct ftr_mask *mask, ftr_time made)
{
	/* A mask may name links that have ended since it was made. */
	struct ftr_gate_link gone = { 0 };

	ftr_gate_open(gate);
	for (size_t i = 0; i < mask->closed_count; i++)
		find(gate, mask->closed[i], &gone)->closed = true;
	for (size_t i = 0; i < mask->asking_count; i++)
		find(gate, mask->asking[i], &gone)->asking = true;
	for (size_t i = 0; i < mask->marked_count; i++)
		find(gate, mask->marked[i], &gone)->marked = true;
	for (size_t i = 0; i < mask->unhashed_count; i++) {
		struct ftr_gate_link *link = find(gate, mask->unhashed[i], &gone);

		link->unhashed = true;
		if (ftr_link_is_assumed(link))
			forgive(gate, link, mask->forgive_before);
	}
	for (size_t i = 0; i < mask->on_trees_count; i++) {
		struct ftr_gate_link *link = find(gate, mask->on_trees[i], &gone);

		link->on_trees = true;
		link->place = ftr_forest_place_of(&gate->forest, link->neighbor);
	}
	gate->leased = true;
	gate->lease_end = made + ftr_lease_ms(mask);
	gate->repair_seconds = mask->repair_seconds;
	gate->steady = mask->steady;
}

void ftr_gate_set_forest(struct ftr_gate *gate, const struct ftr_forest *forest)
{
	struct ftr_gate_link *link;

	ftr_forest_clear(&gate->forest);
	gate->forest = ftr_forest_copy(forest);
	for (size_t at = 0; (link = ftr_map_next(&gate->links, &at));) {
		link->place = ftr_forest_place_of(&gate->forest, link->neighbor);
		link->caught_up = false;
	}
}

ftr_time ftr_gate_await_mask(struct ftr_gate *gate, ftr_time now)
{
	ftr_time latest = now + FTR_LEASE_MS + ftr_gate_patience(gate, now) - FTR_PATIENCE_MS;

	if (gate->leased && latest < gate->lease_end) {
		gate->lease_end = latest;
		gate->due = ftr_earlier(gate->due, latest);
	}
	return latest;
}
