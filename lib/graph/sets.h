// SPDX-License-Identifier: GPL-2.0-or-later
/* Disjoint sets of vertices (union-find), in nearly constant time. */
#ifndef FTR_SETS_H
#define FTR_SETS_H

#include "base/mem.h"
#include "base/types.h"

/* Each vertex alone. For free(). */
static inline uint32_t *ftr_sets_new(uint32_t count)
{
	uint32_t *sets = FTR_NEW(uint32_t, count);

	for (uint32_t i = 0; i < count; i++)
		sets[i] = i;
	return sets;
}

/* The lowest vertex in the same set. */
static inline uint32_t ftr_sets_find(uint32_t *sets, uint32_t vertex)
{
	while (sets[vertex] != vertex) {
		sets[vertex] = sets[sets[vertex]];
		vertex = sets[vertex];
	}
	return vertex;
}

/* False if the two were in one set already. */
static inline bool ftr_sets_join(uint32_t *sets, uint32_t one, uint32_t other)
{
	one = ftr_sets_find(sets, one);
	other = ftr_sets_find(sets, other);
	if (one < other)
		sets[other] = one;
	else
		sets[one] = other;
	return one != other;
}

#endif
