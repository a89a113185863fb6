// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One router's share of the trees of `algorithm forest`: for each tree, the neighbours that it
 * joins this router to. ftreduced computes it, and the gate looks each flood up in it.
 */
#ifndef FTR_FOREST_H
#define FTR_FOREST_H

#include "base/types.h"

/* In a larger domain, with its LANs counted, `forest` gives way to `resilient`. */
#define FTR_FOREST_MOST_NODES 2048

/* A place that no neighbour has. */
#define FTR_NO_PLACE UINT16_MAX

struct ftr_tree {
	ftr_id root;
	/* The place of the neighbour towards the root; FTR_NO_PLACE at the root, or behind a LAN. */
	uint16_t parent;
};

/* Zeroed, it is empty. */
struct ftr_forest {
	/* Ascending by ftr_scatter() of the root. */
	struct ftr_tree *trees;
	size_t tree_count;
	/* Ascending. A neighbour's index is its place. */
	ftr_id *neighbors;
	size_t neighbor_count;
	/* A row for each tree, with a bit for each place. */
	uint8_t *bits;
};

/* With room for all, and no bit set. */
struct ftr_forest ftr_forest_new(size_t tree_count, size_t neighbor_count);
struct ftr_forest ftr_forest_copy(const struct ftr_forest *forest);
void ftr_forest_clear(struct ftr_forest *forest);
bool ftr_forest_equal(const struct ftr_forest *one, const struct ftr_forest *other);

/*
 * The tree that the link states of `origin` follow, in a forest that is not empty. It is the
 * origin's own. An origin outside the graph takes the next in their order, so a router that comes
 * or goes moves few of those. Logarithmic time.
 */
size_t ftr_forest_tree_of(const struct ftr_forest *forest, ftr_id origin);

/* FTR_NO_PLACE if the forest does not know the neighbour. Logarithmic time. */
uint16_t ftr_forest_place_of(const struct ftr_forest *forest, ftr_id neighbor);

/* How many of the trees join this router to the neighbour at `place`. */
size_t ftr_forest_trees_to(const struct ftr_forest *forest, uint16_t place);

/* In bytes. */
static inline size_t ftr_forest_row_size(const struct ftr_forest *forest)
{
	return (forest->neighbor_count + 7) / 8;
}

static inline bool ftr_forest_joins(const struct ftr_forest *forest, size_t tree, uint16_t place)
{
	return forest->bits[tree * ftr_forest_row_size(forest) + place / 8] >> place % 8 & 1;
}

static inline void ftr_forest_join(struct ftr_forest *forest, size_t tree, uint16_t place)
{
	forest->bits[tree * ftr_forest_row_size(forest) + place / 8] |= (uint8_t)(1 << place % 8);
}

#endif
