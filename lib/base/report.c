// SPDX-License-Identifier: GPL-2.0-or-later
/* Copying and comparing link state reports and advertisements. */
#include "base/report.h"

#include <string.h>

#include "base/mem.h"

static bool same_bytes(const void *left, size_t left_size, const void *right, size_t right_size)
{
	return left_size == right_size && (!left_size || memcmp(left, right, left_size) == 0);
}

static void *place(uint8_t **next, const void *source, size_t size)
{
	void *start = *next;

	if (size)
		memcpy(start, source, size);
	*next += size;
	return start;
}

struct ftr_ls *ftr_ls_copy(const struct ftr_ls *ls)
{
	size_t adjacency_size = ls->adjacency_count * sizeof(*ls->adjacencies);
	size_t name_size = ls->name ? strlen(ls->name) + 1 : 0;
	uint8_t *next = ftr_alloc(1, sizeof(*ls) + adjacency_size + ls->tlv_size + name_size);
	struct ftr_ls *copy = place(&next, ls, sizeof(*ls));

	copy->adjacencies = place(&next, ls->adjacencies, adjacency_size);
	copy->tlvs = place(&next, ls->tlvs, ls->tlv_size);
	if (ls->name)
		copy->name = place(&next, ls->name, name_size);
	return copy;
}

bool ftr_ls_same_adjacencies(const struct ftr_ls *left, const struct ftr_ls *right)
{
	if (left->adjacency_count != right->adjacency_count)
		return false;
	for (size_t i = 0; i < left->adjacency_count; i++) {
		const struct ftr_adjacency *one = &left->adjacencies[i];
		const struct ftr_adjacency *other = &right->adjacencies[i];

		if (one->neighbor != other->neighbor || one->cost != other->cost)
			return false;
	}
	return true;
}

bool ftr_ls_equal(const struct ftr_ls *left, const struct ftr_ls *right)
{
	return left->node == right->node && left->flags == right->flags &&
	       strcmp(left->name ? left->name : "", right->name ? right->name : "") == 0 &&
	       ftr_ls_same_adjacencies(left, right) &&
	       same_bytes(left->tlvs, left->tlv_size, right->tlvs, right->tlv_size);
}

struct ftr_part ftr_advert_part(const struct ftr_advert *advert, size_t index)
{
	return index < advert->part_count ? advert->parts[index] : (struct ftr_part){ 0 };
}

bool ftr_advert_set(struct ftr_advert *advert, size_t index, const uint8_t *tlvs, size_t size)
{
	struct ftr_part old = ftr_advert_part(advert, index);

	if (same_bytes(old.tlvs, old.size, tlvs, size))
		return false;
	if (index >= advert->part_count) {
		struct ftr_part *parts = FTR_NEW(struct ftr_part, index + 1);

		for (size_t i = 0; i < advert->part_count; i++)
			parts[i] = advert->parts[i];
		free(advert->parts);
		advert->parts = parts;
		advert->part_count = index + 1;
	}
	advert->parts[index].tlvs = size ? ftr_copy(tlvs, size, 1) : NULL;
	advert->parts[index].size = size;
	free(old.tlvs);
	while (advert->part_count && !advert->parts[advert->part_count - 1].size)
		advert->part_count--;
	return true;
}

void ftr_advert_clear(struct ftr_advert *advert)
{
	for (size_t i = 0; i < advert->part_count; i++)
		free(advert->parts[i].tlvs);
	free(advert->parts);
	*advert = (struct ftr_advert){ 0 };
}
