// SPDX-License-Identifier: GPL-2.0-or-later
/* Open addressing with linear probing, at most half full. */
#include "base/map.h"

#include "base/hash.h"
#include "base/mem.h"

#define MIN_CAPACITY 8

struct ftr_map_slot {
	struct ftr_key key;
	void *value;
};

static size_t home(const struct ftr_map *map, struct ftr_key key)
{
	return (size_t)ftr_digest(ftr_scatter(key.high), key.low) & (map->capacity - 1);
}

/* The slot that holds `key`, or the empty one where it belongs. */
static struct ftr_map_slot *probe(const struct ftr_map *map, struct ftr_key key)
{
	size_t at = home(map, key);

	while (map->slots[at].value && ftr_key_order(map->slots[at].key, key))
		at = (at + 1) & (map->capacity - 1);
	return &map->slots[at];
}

static void resize(struct ftr_map *map, size_t capacity)
{
	struct ftr_map old = *map;

	map->slots = FTR_NEW(struct ftr_map_slot, capacity);
	map->capacity = capacity;
	for (size_t i = 0; i < old.capacity; i++)
		if (old.slots[i].value)
			*probe(map, old.slots[i].key) = old.slots[i];
	free(old.slots);
}

void *ftr_map_get(const struct ftr_map *map, struct ftr_key key)
{
	return map->count ? probe(map, key)->value : NULL;
}

void *ftr_map_put(struct ftr_map *map, struct ftr_key key, void *value)
{
	struct ftr_map_slot *slot;
	void *old;

	if (2 * (map->count + 1) > map->capacity)
		resize(map, map->capacity ? 2 * map->capacity : MIN_CAPACITY);
	slot = probe(map, key);
	old = slot->value;
	*slot = (struct ftr_map_slot){ key, value };
	map->count += !old;
	return old;
}

void *ftr_map_take(struct ftr_map *map, struct ftr_key key)
{
	void *value = ftr_map_get(map, key);
	size_t mask = map->capacity - 1;
	size_t hole;

	if (!value)
		return NULL;

	/* Move up each later entry whose probe would stop at the hole. */
	hole = (size_t)(probe(map, key) - map->slots);
	for (size_t at = (hole + 1) & mask; map->slots[at].value; at = (at + 1) & mask) {
		if (((at - home(map, map->slots[at].key)) & mask) < ((at - hole) & mask))
			continue;
		map->slots[hole] = map->slots[at];
		hole = at;
	}
	map->slots[hole].value = NULL;
	map->count--;
	if (map->capacity > MIN_CAPACITY && 8 * map->count < map->capacity)
		resize(map, map->capacity / 2);
	return value;
}

void *ftr_map_next(const struct ftr_map *map, size_t *cursor)
{
	while (*cursor < map->capacity) {
		void *value = map->slots[(*cursor)++].value;

		if (value)
			return value;
	}
	return NULL;
}

void ftr_map_clear(struct ftr_map *map, void (*release)(void *value))
{
	for (size_t i = 0; release && i < map->capacity; i++)
		if (map->slots[i].value)
			release(map->slots[i].value);
	free(map->slots);
	*map = (struct ftr_map){ 0 };
}
