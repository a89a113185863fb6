// SPDX-License-Identifier: GPL-2.0-or-later
/* Seeded random numbers (SplitMix64), the same on every platform. */
#ifndef FTR_RANDOM_H
#define FTR_RANDOM_H

#include "base/hash.h"

/* Any value is a good seed. */
struct ftr_random {
	uint64_t state;
};

static inline uint64_t ftr_random_next(struct ftr_random *random)
{
	return ftr_scatter(random->state += UINT64_C(0x9e3779b97f4a7c15));
}

/* From 0 up to, but not including, `bound`; 0 if that is 0. */
static inline uint32_t ftr_random_below(struct ftr_random *random, uint32_t bound)
{
	return (uint32_t)((ftr_random_next(random) >> 32) * bound >> 32);
}

#endif
