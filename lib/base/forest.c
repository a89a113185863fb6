// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeping and searching a router's share of the trees. */
#include "base/forest.h"

#include <string.h>

#include "base/hash.h"
#include "base/mem.h"

static size_t bits_size(const struct ftr_forest *forest)
{
	return forest->tree_count * ftr_forest_row_size(forest);
}

struct ftr_forest ftr_forest_new(size_t tree_count, size_t neighbor_count)
{
	struct ftr_forest forest = {
		.trees = FTR_NEW(struct ftr_tree, tree_count),
		.tree_count = tree_count,
		.neighbors = FTR_NEW(ftr_id, neighbor_count),
		.neighbor_count = neighbor_count,
	};

	forest.bits = FTR_NEW(uint8_t, bits_size(&forest));
	return forest;
}

struct ftr_forest ftr_forest_copy(const struct ftr_forest *forest)
{
	struct ftr_forest copy = *forest;

	copy.trees = ftr_copy(forest->trees, forest->tree_count, sizeof(*forest->trees));
	copy.neighbors = ftr_copy(forest->neighbors, forest->neighbor_count, sizeof(ftr_id));
	copy.bits = ftr_copy(forest->bits, bits_size(forest), 1);
	return copy;
}

void ftr_forest_clear(struct ftr_forest *forest)
{
	free(forest->trees);
	free(forest->neighbors);
	free(forest->bits);
	*forest = (struct ftr_forest){ 0 };
}

bool ftr_forest_equal(const struct ftr_forest *one, const struct ftr_forest *other)
{
	if (one->tree_count != other->tree_count || one->neighbor_count != other->neighbor_count)
		return false;
	for (size_t i = 0; i < one->tree_count; i++)
		if (one->trees[i].root != other->trees[i].root ||
		    one->trees[i].parent != other->trees[i].parent)
			return false;
	for (size_t i = 0; i < one->neighbor_count; i++)
		if (one->neighbors[i] != other->neighbors[i])
			return false;
	return !bits_size(one) || memcmp(one->bits, other->bits, bits_size(one)) == 0;
}

size_t ftr_forest_tree_of(const struct ftr_forest *forest, ftr_id origin)
{
	uint64_t wanted = ftr_scatter(origin);
	size_t low = 0;
	size_t high = forest->tree_count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (ftr_scatter(forest->trees[middle].root) < wanted)
			low = middle + 1;
		else
			high = middle;
	}
	return low < forest->tree_count ? low : 0;
}

static int id_order(const void *left, const void *right)
{
	return ftr_order(*(const ftr_id *)left, *(const ftr_id *)right);
}

uint16_t ftr_forest_place_of(const struct ftr_forest *forest, ftr_id neighbor)
{
	const ftr_id *found = NULL;

	if (forest->tree_count && forest->neighbor_count)
		found = bsearch(&neighbor, forest->neighbors, forest->neighbor_count,
				sizeof(neighbor), id_order);
	return found ? (uint16_t)(found - forest->neighbors) : FTR_NO_PLACE;
}

size_t ftr_forest_trees_to(const struct ftr_forest *forest, uint16_t place)
{
	size_t count = 0;

	for (size_t tree = 0; place != FTR_NO_PLACE && tree < forest->tree_count; tree++)
		count += ftr_forest_joins(forest, tree, place);
	return count;
}
