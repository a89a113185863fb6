// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A hash map from a key to a pointer that the caller owns. A zeroed map is
 * empty. Its order is arbitrary: nothing that routers must agree on may
 * depend on it.
 */
#ifndef FTR_MAP_H
#define FTR_MAP_H

#include "base/types.h"

struct ftr_map {
	struct ftr_map_slot *slots;
	size_t capacity;
	size_t count;
};

void *ftr_map_get(const struct ftr_map *map, struct ftr_key key);

/* Both return the value that the key had, or NULL. `value` is not NULL. */
void *ftr_map_put(struct ftr_map *map, struct ftr_key key, void *value);
void *ftr_map_take(struct ftr_map *map, struct ftr_key key);

/* Iterates from `*cursor` = 0 until NULL. The map must not change meanwhile. */
void *ftr_map_next(const struct ftr_map *map, size_t *cursor);

/* Empties the map, passing each value to `release` unless that is NULL. */
void ftr_map_clear(struct ftr_map *map, void (*release)(void *value));

static inline struct ftr_key ftr_key_of(uint64_t number)
{
	return (struct ftr_key){ .low = number };
}

#endif
