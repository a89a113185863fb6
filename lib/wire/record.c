// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A record is its type (1 byte), domain (4), length (4) and value. Text is its
 * length (1) and its characters; a list is its count (4) and its items.
 */
#include "wire/record.h"

#include <string.h>

#include "base/mem.h"

#define ADJACENCY_SIZE 12

#define HOST_HASHES 0x01
#define HOST_TWIN   0x02

/* A record being decoded, and the memory that it points to. */
struct decoded {
	struct ftr_record record;
	void *list;
	char name[UINT8_MAX + 1];
};

static void text_encode(const char *text, struct ftr_writer *out)
{
	size_t length = strlen(text);

	if (length > UINT8_MAX)
		length = UINT8_MAX;
	ftr_put(out, length, 1);
	ftr_put_bytes(out, text, length);
}

/* Names come from the wire and end up on terminals, so control characters go. */
static void text_decode(struct ftr_reader *in, char *text, size_t size)
{
	struct ftr_reader characters = ftr_get_span(in, ftr_get8(in));
	size_t length = 0;

	while (characters.left && length + 1 < size) {
		uint8_t character = ftr_get8(&characters);

		text[length++] = (char)(character < ' ' || character > '~' ? '?' : character);
	}
	text[length] = '\0';
}

/* Fails the reader unless that many items can follow. */
static size_t count_decode(struct ftr_reader *in, size_t item_size)
{
	size_t count = ftr_get32(in);

	if (count <= in->left / item_size)
		return count;
	in->failed = true;
	return 0;
}

/* For a field that version 1 lacks. */
static uint64_t optional_decode(struct ftr_reader *in, size_t size)
{
	return in->left ? ftr_get(in, size) : 0;
}

static void key_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	ftr_put(out, record->key.protocol, 1);
	ftr_put(out, record->key.area, 4);
	text_encode(record->key.instance, out);
}

static void key_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_domain_key *key = &out->record.key;
	unsigned int protocol = ftr_get8(in);

	in->failed |= protocol < FTR_OSPF || protocol > FTR_BGP;
	key->protocol = protocol;
	key->area = ftr_get32(in);
	text_decode(in, key->instance, sizeof(key->instance));
}

static void host_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	const struct ftr_host *host = &record->host;

	ftr_put(out, host->id, 8);
	ftr_put(out, host->detection_seconds, 2);
	ftr_put(out, host->max_parts, 2);
	ftr_put(out, host->part_size, 2);
	text_encode(host->obstacle, out);
	ftr_put(out, host->router_id, 4);
	ftr_put(out, (host->hashes ? HOST_HASHES : 0) | (host->twin ? HOST_TWIN : 0), 1);
}

static void host_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_host *host = &out->record.host;
	uint64_t flags;

	host->id = ftr_get(in, 8);
	host->detection_seconds = ftr_get16(in);
	host->max_parts = ftr_get16(in);
	host->part_size = ftr_get16(in);
	text_decode(in, host->obstacle, sizeof(host->obstacle));
	host->router_id = ftr_get32(in);
	flags = optional_decode(in, 1);
	host->hashes = flags & HOST_HASHES;
	host->twin = flags & HOST_TWIN;
}

static void link_end_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	ftr_put(out, record->link.number, 4);
}

static void link_end_decode(struct ftr_reader *in, struct decoded *out)
{
	out->record.link.number = ftr_get32(in);
}

static void link_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	const struct ftr_link *link = &record->link;

	link_end_encode(record, out);
	ftr_put(out, link->flags, 4);
	ftr_put(out, link->neighbor, 8);
	ftr_put_bytes(out, link->address4, sizeof(link->address4));
	ftr_put_bytes(out, link->address6, sizeof(link->address6));
	text_encode(link->interface, out);
}

static void link_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_link *link = &out->record.link;

	link_end_decode(in, out);
	link->flags = ftr_get32(in);
	link->neighbor = ftr_get(in, 8);
	ftr_get_bytes(in, link->address4, sizeof(link->address4));
	ftr_get_bytes(in, link->address6, sizeof(link->address6));
	text_decode(in, link->interface, sizeof(link->interface));
}

static void ls_end_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	ftr_put(out, record->ls.key.high, 8);
	ftr_put(out, record->ls.key.low, 8);
}

static void ls_end_decode(struct ftr_reader *in, struct decoded *out)
{
	out->record.ls.key.high = ftr_get(in, 8);
	out->record.ls.key.low = ftr_get(in, 8);
}

static void ls_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	const struct ftr_ls *ls = &record->ls;

	ls_end_encode(record, out);
	ftr_put(out, ls->node, 8);
	ftr_put(out, ls->flags, 4);
	text_encode(ls->name ? ls->name : "", out);
	ftr_put(out, ls->adjacency_count, 4);
	for (size_t i = 0; i < ls->adjacency_count; i++) {
		ftr_put(out, ls->adjacencies[i].neighbor, 8);
		ftr_put(out, ls->adjacencies[i].cost, 4);
	}
	ftr_put(out, ls->tlv_size, 4);
	ftr_put_bytes(out, ls->tlvs, ls->tlv_size);
}

static void ls_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_ls *ls = &out->record.ls;
	struct ftr_adjacency *adjacencies;

	ls_end_decode(in, out);
	ls->node = ftr_get(in, 8);
	ls->flags = ftr_get32(in);
	text_decode(in, out->name, sizeof(out->name));
	ls->name = out->name[0] ? out->name : NULL;

	ls->adjacency_count = count_decode(in, ADJACENCY_SIZE);
	adjacencies = FTR_NEW(struct ftr_adjacency, ls->adjacency_count);
	for (size_t i = 0; i < ls->adjacency_count; i++) {
		adjacencies[i].neighbor = ftr_get(in, 8);
		adjacencies[i].cost = ftr_get32(in);
	}
	ls->adjacencies = out->list = adjacencies;

	ls->tlv_size = count_decode(in, 1);
	ls->tlvs = ftr_get_span(in, ls->tlv_size).next;
}

static void counters_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	ftr_put(out, record->counters.link, 4);
	ftr_put(out, record->counters.values.sent, 8);
	ftr_put(out, record->counters.values.suppressed, 8);
	ftr_put(out, record->counters.values.resynchronized, 8);
	ftr_put(out, record->counters.values.duplicates, 8);
	ftr_put(out, record->counters.values.repaired, 8);
	ftr_put(out, record->counters.values.differences, 8);
}

static void counters_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_counters *values = &out->record.counters.values;

	out->record.counters.link = ftr_get32(in);
	values->sent = ftr_get(in, 8);
	values->suppressed = ftr_get(in, 8);
	values->resynchronized = ftr_get(in, 8);
	values->duplicates = ftr_get(in, 8);
	values->repaired = optional_decode(in, 8);
	values->differences = optional_decode(in, 8);
}

static void evidence_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	const struct ftr_evidence *values = &record->evidence.values;

	ftr_put(out, record->evidence.link, 4);
	ftr_put(out, values->agreement, 1);
	ftr_put(out, (uint64_t)values->since, 8);
	ftr_put(out, values->patience_ms, 4);
	ftr_put(out, values->bound_ms, 4);
}

static void evidence_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_evidence *values = &out->record.evidence.values;
	unsigned int agreement;

	out->record.evidence.link = ftr_get32(in);
	agreement = ftr_get8(in);
	values->agreement = agreement <= FTR_AGREEMENT_LASTING ? agreement : FTR_AGREEMENT_UNKNOWN;
	values->since = (ftr_time)ftr_get(in, 8);
	values->patience_ms = ftr_get32(in);
	values->bound_ms = ftr_get32(in);
}

static void leased_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	ftr_put(out, record->leased, 1);
}

static void leased_decode(struct ftr_reader *in, struct decoded *out)
{
	out->record.leased = ftr_get8(in);
}

static void numbers_encode(const uint32_t *numbers, size_t count, struct ftr_writer *out)
{
	ftr_put(out, count, 4);
	for (size_t i = 0; i < count; i++)
		ftr_put(out, numbers[i], 4);
}

static size_t numbers_decode(struct ftr_reader *in, uint32_t *numbers)
{
	size_t count = count_decode(in, 4);

	for (size_t i = 0; i < count; i++)
		numbers[i] = ftr_get32(in);
	return count;
}

static void lease_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	const struct ftr_mask *mask = &record->lease.mask;

	ftr_put(out, (uint64_t)record->lease.made, 8);
	ftr_put(out, (uint64_t)mask->forgive_before, 8);
	ftr_put(out, mask->repair_seconds, 2);
	numbers_encode(mask->closed, mask->closed_count, out);
	numbers_encode(mask->asking, mask->asking_count, out);
	numbers_encode(mask->marked, mask->marked_count, out);
	ftr_put(out, mask->steady, 1);
	numbers_encode(mask->unhashed, mask->unhashed_count, out);
	numbers_encode(mask->on_trees, mask->on_trees_count, out);
	ftr_put(out, mask->lasting, 1);
	ftr_put(out, mask->shutdown, 1);
}

static void lease_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_mask *mask = &out->record.lease.mask;

	out->record.lease.made = (ftr_time)ftr_get(in, 8);
	mask->forgive_before = (ftr_time)ftr_get(in, 8);
	mask->repair_seconds = ftr_get16(in);
	mask->closed = out->list = FTR_NEW(uint32_t, in->left / 4);
	mask->closed_count = numbers_decode(in, mask->closed);
	mask->asking = mask->closed + mask->closed_count;
	mask->asking_count = numbers_decode(in, mask->asking);
	mask->marked = mask->asking + mask->asking_count;
	mask->marked_count = numbers_decode(in, mask->marked);
	mask->steady = optional_decode(in, 1);
	mask->unhashed = mask->marked + mask->marked_count;
	mask->unhashed_count = in->left ? numbers_decode(in, mask->unhashed) : 0;
	mask->on_trees = mask->unhashed + mask->unhashed_count;
	mask->on_trees_count = in->left ? numbers_decode(in, mask->on_trees) : 0;
	mask->lasting = optional_decode(in, 1);
	mask->shutdown = optional_decode(in, 1);
}

static void forest_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	const struct ftr_forest *forest = &record->forest;

	ftr_put(out, forest->tree_count, 4);
	ftr_put(out, forest->neighbor_count, 4);
	for (size_t i = 0; i < forest->tree_count; i++) {
		ftr_put(out, forest->trees[i].root, 8);
		ftr_put(out, forest->trees[i].parent, 2);
	}
	for (size_t i = 0; i < forest->neighbor_count; i++)
		ftr_put(out, forest->neighbors[i], 8);
	ftr_put_bytes(out, forest->bits, forest->tree_count * ftr_forest_row_size(forest));
}

static void forest_decode(struct ftr_reader *in, struct decoded *out)
{
	size_t tree_count = ftr_get32(in);
	size_t neighbor_count = ftr_get32(in);
	struct ftr_forest *forest = &out->record.forest;

	*forest = (struct ftr_forest){ 0 };
	in->failed |= tree_count > FTR_FOREST_MOST_NODES || neighbor_count > FTR_FOREST_MOST_NODES;
	if (in->failed)
		return;
	*forest = ftr_forest_new(tree_count, neighbor_count);
	for (size_t i = 0; i < tree_count; i++) {
		forest->trees[i].root = ftr_get(in, 8);
		forest->trees[i].parent = ftr_get16(in);
	}
	for (size_t i = 0; i < neighbor_count; i++)
		forest->neighbors[i] = ftr_get(in, 8);
	ftr_get_bytes(in, forest->bits, tree_count * ftr_forest_row_size(forest));
}

static void advert_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	ftr_put(out, record->advert.part_count, 4);
	for (size_t i = 0; i < record->advert.part_count; i++) {
		ftr_put(out, record->advert.parts[i].size, 4);
		ftr_put_bytes(out, record->advert.parts[i].tlvs, record->advert.parts[i].size);
	}
}

static void advert_decode(struct ftr_reader *in, struct decoded *out)
{
	struct ftr_advert *advert = &out->record.advert;

	advert->part_count = count_decode(in, 4);
	advert->parts = out->list = FTR_NEW(struct ftr_part, advert->part_count);
	for (size_t i = 0; i < advert->part_count; i++) {
		advert->parts[i].size = count_decode(in, 1);
		advert->parts[i].tlvs = (uint8_t *)ftr_get_span(in, advert->parts[i].size).next;
	}
}

/* Both functions are NULL for a record without a value. */
static const struct codec {
	enum ftr_record_type type;
	const char *name;
	void (*encode)(const struct ftr_record *record, struct ftr_writer *out);
	void (*decode)(struct ftr_reader *in, struct decoded *out);
} codecs[] = {
	{ FTR_RECORD_DOMAIN, "domain", key_encode, key_decode },
	{ FTR_RECORD_DOMAIN_END, "domain end", NULL, NULL },
	{ FTR_RECORD_HOST, "host", host_encode, host_decode },
	{ FTR_RECORD_LINK, "link", link_encode, link_decode },
	{ FTR_RECORD_LINK_END, "link end", link_end_encode, link_end_decode },
	{ FTR_RECORD_LS, "link state", ls_encode, ls_decode },
	{ FTR_RECORD_LS_END, "link state end", ls_end_encode, ls_end_decode },
	{ FTR_RECORD_COUNTERS, "counters", counters_encode, counters_decode },
	{ FTR_RECORD_LEASED, "leased", leased_encode, leased_decode },
	{ FTR_RECORD_EVIDENCE, "evidence", evidence_encode, evidence_decode },
	{ FTR_RECORD_LEASE, "lease", lease_encode, lease_decode },
	{ FTR_RECORD_ADVERT, "advertisement", advert_encode, advert_decode },
	{ FTR_RECORD_CLEAR_COUNTERS, "clear", NULL, NULL },
	{ FTR_RECORD_FOREST, "forest", forest_encode, forest_decode },
};

static const struct codec *codec_of(unsigned int type)
{
	for (size_t i = 0; i < FTR_COUNT(codecs); i++)
		if (codecs[i].type == type)
			return &codecs[i];
	return NULL;
}

void ftr_record_encode(const struct ftr_record *record, struct ftr_writer *out)
{
	const struct codec *codec = codec_of(record->type);
	size_t start;

	ftr_put(out, record->type, 1);
	ftr_put(out, record->domain, 4);
	ftr_put(out, 0, 4);
	start = out->size;
	if (codec && codec->encode)
		codec->encode(record, out);
	ftr_put_at(out, start - 4, out->size - start, 4);
}

/* Without a handler, this only checks. */
static bool walk(struct ftr_reader batch, ftr_record_handler handler, void *arg,
		 struct ftr_error *error)
{
	while (batch.left) {
		unsigned int type = ftr_get8(&batch);
		const struct codec *codec = codec_of(type);
		struct decoded out = { .record.domain = ftr_get32(&batch) };
		size_t length = ftr_get32(&batch);
		struct ftr_reader value = ftr_get_span(&batch, length);

		if (batch.failed)
			return ftr_fail(error, "record %u of %zu bytes runs past the end", type,
					length);
		if (!codec)
			continue;
		out.record.type = codec->type;
		if (codec->decode)
			codec->decode(&value, &out);
		if (handler)
			handler(arg, &out.record);
		free(out.list);
		if (codec->type == FTR_RECORD_FOREST)
			ftr_forest_clear(&out.record.forest);
		if (value.failed)
			return ftr_fail(error, "malformed %s record of %zu bytes", codec->name,
					length);
	}
	return true;
}

bool ftr_records_decode(const uint8_t *batch, size_t size, ftr_record_handler handler, void *arg,
			struct ftr_error *error)
{
	return walk(ftr_reader_of(batch, size), NULL, NULL, error) &&
	       walk(ftr_reader_of(batch, size), handler, arg, error);
}
