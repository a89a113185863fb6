// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * This router's part in static mode (LS draft 5.1). It advertises the neighbours of
 * its static links. So one end's word is enough, and every router can tell whether
 * the links span the domain.
 */
#include "domain/state.h"

#include <string.h>

#include "base/mem.h"

static bool names(const struct ftr_static *entry, const struct ftr_link *link)
{
	struct ftr_reader address = ftr_reader_of(entry->address, entry->address_size);

	if (entry->interface[0])
		return strcmp(entry->interface, link->interface) == 0;
	if (entry->address_size == sizeof(link->address6))
		return memcmp(entry->address, link->address6, sizeof(link->address6)) == 0;
	return memcmp(entry->address, link->address4, sizeof(link->address4)) == 0 ||
	       ftr_get32(&address) == link->neighbor;
}

bool ftr_link_is_static(const struct ftr_domain *domain, const struct ftr_link *link)
{
	for (size_t i = 0; i < domain->static_count; i++)
		if (names(&domain->statics[i], link))
			return true;
	return false;
}

static int id_order(const void *left, const void *right)
{
	return ftr_order(*(const ftr_id *)left, *(const ftr_id *)right);
}

/* Ascending, and each once. */
static size_t list_neighbors(const struct ftr_domain *domain, ftr_id *ids)
{
	size_t count = 0;
	size_t kept = 0;

	for (size_t i = 0; i < domain->link_count; i++)
		if (ftr_link_is_static(domain, &domain->links[i].link))
			ids[count++] = domain->links[i].link.neighbor;
	qsort(ids, count, sizeof(*ids), id_order);
	for (size_t i = 0; i < count; i++)
		if (!kept || ids[i] != ids[kept - 1])
			ids[kept++] = ids[i];
	return kept;
}

void ftr_static_advertise(struct ftr_domain *domain)
{
	ftr_id *ids = FTR_NEW(ftr_id, domain->link_count);
	size_t count = list_neighbors(domain, ids);
	struct ftr_advert parts = { 0 };
	size_t done = 0;

	for (size_t index = 1; index <= domain->host.max_parts && done < count; index++) {
		struct ftr_writer tlvs = { 0 };

		done += ftr_static_encode(domain->protocol, ids + done, count - done,
					  domain->host.part_size, &tlvs);
		ftr_advert_set(&parts, index, tlvs.data, tlvs.size);
		ftr_writer_clear(&tlvs);
	}
	if (done < count)
		ftr_domain_warn(domain, "there is room to advertise only %zu of %zu static links",
				done, count);
	ftr_leading_clear(&domain->leading);
	ftr_advert_set_parts(domain, &parts);
	free(ids);
}
