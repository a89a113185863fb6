// SPDX-License-Identifier: GPL-2.0-or-later
/* What others see of a speaker: reports for the domain, and listings for show commands. */
#include "bgpspf/state.h"

/* The name goes to terminals and logs. */
static void copy_name(struct ftr_reader value, char name[FTR_NAME_SIZE])
{
	for (size_t i = 0; value.left && i < FTR_NAME_SIZE - 1; i++) {
		uint8_t byte = ftr_get8(&value);

		name[i] = (char)(byte > ' ' && byte <= '~' ? byte : '?');
	}
}

void ftb_report(const struct ftb_speaker *speaker, const struct ftb_entry *entry)
{
	const struct ftb_nlri *nlri = &entry->nlri;
	struct ftr_ls ls = { .key = ftr_key_of(entry->serial), .node = nlri->origin.id };
	uint32_t enterprise = speaker->config.enterprise;
	char name[FTR_NAME_SIZE] = "";
	struct ftr_writer tlvs = { 0 };
	struct ftr_adjacency adjacency;

	if (!nlri->known || nlri->type == FTB_PREFIX4 || nlri->type == FTB_PREFIX6)
		return;
	if (!ftb_is_usable(entry) ||
	    (nlri->type == FTB_FLOODING && nlri->flooding.enterprise != enterprise)) {
		speaker->callbacks->report(speaker->arg, ls.key, NULL);
		return;
	}

	if (nlri->type == FTB_NODE) {
		ls.flags = FTR_LS_NODE;
		if (entry->version->attribute.status == FTB_NO_TRANSIT)
			ls.flags |= FTR_LS_NON_TRANSIT;
		copy_name(entry->version->attribute.name, name);
		ls.name = name[0] ? name : NULL;
		ftb_private_unwrap(entry->version->path.tlvs, enterprise, &tlvs);
	} else if (nlri->type == FTB_LINK) {
		adjacency.neighbor = nlri->link.remote.id;
		adjacency.cost = entry->version->attribute.link_metric;
		ls.adjacencies = &adjacency;
		ls.adjacency_count = 1;
	} else {
		ftb_private_unwrap(nlri->flooding.tlv, enterprise, &tlvs);
	}
	ls.tlvs = tlvs.data;
	ls.tlv_size = tlvs.size;
	speaker->callbacks->report(speaker->arg, ls.key, &ls);
	ftr_writer_clear(&tlvs);
}

struct ftb_status ftb_status(const struct ftb_speaker *speaker)
{
	struct ftb_status status = speaker->status;
	bool external = false;

	for (size_t i = 0; i < speaker->peer_count; i++) {
		const struct ftb_peer *peer = speaker->peers[i];

		external |= ftb_is_live(peer) && !peer->session.internal;
		status.held_sessions += peer && !ftb_is_live(peer);
	}
	status.routes = speaker->routes.count;
	status.shared_as = external ? status.shared_as : 0;
	return status;
}

struct ftb_peer_status ftb_peer_status(const struct ftb_peer *peer)
{
	return peer->status;
}

struct ftr_counters ftb_peer_take_counters(struct ftb_peer *peer)
{
	struct ftr_counters counters = peer->counters;

	peer->counters = (struct ftr_counters){ 0 };
	return counters;
}

static int listing_order(const void *left, const void *right)
{
	const struct ftb_listing *one = left, *other = right;
	int order = ftr_order(one->nlri->origin.id, other->nlri->origin.id);

	/* The bytes begin with the type and the length. */
	if (!order)
		order = memcmp(one->bytes.next, other->bytes.next, 4);
	return order ? order : memcmp(one->bytes.next, other->bytes.next, one->bytes.left);
}

struct ftb_listing *ftb_list_database(const struct ftb_speaker *speaker, size_t *count)
{
	struct ftb_listing *listings = FTR_NEW(struct ftb_listing, speaker->status.nlris);

	*count = 0;
	for (const struct ftb_entry *entry = speaker->first; entry; entry = entry->next) {
		struct ftb_listing *listing = &listings[*count];

		if (!entry->listed)
			continue;
		++*count;
		listing->nlri = &entry->nlri;
		listing->bytes = ftb_entry_bytes(entry);
		listing->attribute = &entry->version->attribute;
		listing->tlvs = entry->version->path.tlvs;
		listing->from = entry->source ? entry->source->session.remote.id : 0;
		for (size_t i = 0; i < entry->slot_count; i++)
			listing->copies += entry->slots[i].in != NULL;
	}
	qsort(listings, *count, sizeof(*listings), listing_order);
	return listings;
}

static int route_order(const void *left, const void *right)
{
	const struct ftb_route *const *one = left, *const *other = right;

	return memcmp(&(*one)->prefix, &(*other)->prefix, sizeof(struct ftb_prefix));
}

const struct ftb_route **ftb_list_routes(const struct ftb_speaker *speaker, size_t *count)
{
	const struct ftb_route **routes = FTR_NEW(const struct ftb_route *, speaker->routes.count);
	size_t at = 0;

	for (*count = 0; *count < speaker->routes.count; ++*count)
		routes[*count] = ftr_map_next(&speaker->routes, &at);
	qsort(routes, *count, sizeof(const struct ftb_route *), route_order);
	return routes;
}
