// SPDX-License-Identifier: GPL-2.0-or-later
/* Allocation that cannot fail. */
#include "base/mem.h"

#include <stdint.h>
#include <string.h>

void *ftr_alloc(size_t count, size_t size)
{
	void *memory = calloc(count ? count : 1, size);

	if (!memory)
		abort();
	return memory;
}

void *ftr_copy(const void *source, size_t count, size_t size)
{
	void *copy = ftr_alloc(count, size);

	if (count)
		memcpy(copy, source, count * size);
	return copy;
}

void *ftr_grow(void *array, size_t *capacity, size_t needed, size_t size)
{
	size_t room = *capacity ? *capacity : 8;

	if (array && needed <= *capacity)
		return array;
	if (needed > SIZE_MAX / 2 / size)
		abort();
	while (room < needed)
		room *= 2;
	array = realloc(array, room * size); /* NOLINT: a failure aborts */
	if (!array)
		abort();
	*capacity = room;
	return array;
}
