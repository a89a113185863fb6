// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hashing that gives the same result on every platform. Digests made with it
 * are compared between routers and releases, so it never changes.
 */
#ifndef FTR_HASH_H
#define FTR_HASH_H

#include <stdint.h>

/* The SplitMix64 finaliser: a bijection that scatters neighbouring values. */
static inline uint64_t ftr_scatter(uint64_t value)
{
	value = (value ^ (value >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
	value = (value ^ (value >> 27)) * UINT64_C(0x94d049bb133111eb);
	return value ^ (value >> 31);
}

/* Folds `value` into a running digest, which starts at 0. */
static inline uint64_t ftr_digest(uint64_t digest, uint64_t value)
{
	return ftr_scatter((digest ^ value) + UINT64_C(0x9e3779b97f4a7c15));
}

#endif
