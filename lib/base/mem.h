// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Allocation. As in FRR, running out of memory ends the process, so no caller
 * checks for NULL; input is held to stated limits before it is stored. Release
 * everything with free().
 */
#ifndef FTR_MEM_H
#define FTR_MEM_H

#include <stddef.h>
#include <stdlib.h>

/* `count` zeroed elements. Never NULL, even for none. */
void *ftr_alloc(size_t count, size_t size) __attribute__((returns_nonnull));

void *ftr_copy(const void *source, size_t count, size_t size) __attribute__((returns_nonnull));

/* Makes room for `needed` elements, doubling `*capacity`. New room is not zeroed. */
void *ftr_grow(void *array, size_t *capacity, size_t needed, size_t size)
	__attribute__((returns_nonnull));

#define FTR_NEW(type, count) ((type *)ftr_alloc((count), sizeof(type)))

#endif
