// SPDX-License-Identifier: GPL-2.0-or-later
/* A binary heap. The least key comes first, and among equal keys the least value. */
#ifndef FTR_HEAP_H
#define FTR_HEAP_H

#include "base/mem.h"
#include "base/types.h"

struct ftr_heap_item {
	uint64_t key;
	uint64_t value;
};

/* Zeroed, it is empty. Release `items` with free(). */
struct ftr_heap {
	struct ftr_heap_item *items;
	size_t count;
	size_t capacity;
};

static inline bool ftr_heap_before(struct ftr_heap_item one, struct ftr_heap_item other)
{
	return one.key != other.key ? one.key < other.key : one.value < other.value;
}

static inline void ftr_heap_push(struct ftr_heap *heap, uint64_t key, uint64_t value)
{
	struct ftr_heap_item item = { key, value };
	size_t at = heap->count++;

	if (heap->count > heap->capacity)
		heap->items = ftr_grow(heap->items, &heap->capacity, heap->count, sizeof(item));
	for (; at && ftr_heap_before(item, heap->items[(at - 1) / 2]); at = (at - 1) / 2)
		heap->items[at] = heap->items[(at - 1) / 2];
	heap->items[at] = item;
}

/* The heap must not be empty. */
static inline struct ftr_heap_item ftr_heap_pop(struct ftr_heap *heap)
{
	struct ftr_heap_item first = heap->items[0];
	struct ftr_heap_item last = heap->items[--heap->count];
	size_t at = 0;

	for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
		child += child + 1 < heap->count &&
			 ftr_heap_before(heap->items[child + 1], heap->items[child]);
		if (!ftr_heap_before(heap->items[child], last))
			break;
		heap->items[at] = heap->items[child];
		at = child;
	}
	heap->items[at] = last;
	return first;
}

#endif
