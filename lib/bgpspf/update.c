// SPDX-License-Identifier: GPL-2.0-or-later
/* UPDATE messages: the path attributes around our NLRIs. */
#include "bgpspf/update.h"

enum {
	FLAG_OPTIONAL = 0x80,
	FLAG_TRANSITIVE = 0x40,
	FLAG_PARTIAL = 0x20,
	FLAG_LONG = 0x10,
};

enum {
	ATTR_ORIGIN = 1,
	ATTR_AS_PATH = 2,
	ATTR_LOCAL_PREF = 5,
	ATTR_ORIGINATOR_ID = 9,
	ATTR_CLUSTER_LIST = 10,
	ATTR_MP_REACH = 14,
	ATTR_MP_UNREACH = 15,
	ATTR_AS4_PATH = 17,
	ATTR_AS4_AGGREGATOR = 18,
	ATTR_LINK_STATE = 29,
};

#define AS_SEQUENCE	  2
#define LAST_SEGMENT_TYPE 4
#define LAST_ORIGIN	  2
#define LOCAL_PREF	  100

struct attribute {
	uint8_t flags;
	uint8_t type;
	struct ftr_reader value;
	struct ftr_reader whole;
};

static bool next_attribute(struct ftr_reader *list, struct attribute *attribute)
{
	struct ftr_reader start = *list;

	if (!list->left)
		return false;
	attribute->flags = ftr_get8(list);
	attribute->type = ftr_get8(list);
	attribute->value = ftr_get_span(list, ftr_get(list, attribute->flags & FLAG_LONG ? 2 : 1));
	attribute->whole = ftr_reader_of(start.next, start.left - list->left);
	return !list->failed;
}

static bool is_multiprotocol(const struct attribute *attribute)
{
	return attribute->type == ATTR_MP_REACH || attribute->type == ATTR_MP_UNREACH;
}

static bool is_ours(const struct attribute *attribute)
{
	struct ftr_reader value = attribute->value;

	return is_multiprotocol(attribute) && ftr_get16(&value) == FTB_AFI &&
	       ftr_get8(&value) == FTB_SAFI;
}

static bool decode_nlris(struct attribute *attribute, struct ftb_update *update,
			 struct ftr_error *error)
{
	struct ftr_reader *value = &attribute->value;
	struct ftr_reader nlri;

	ftr_get(value, 3);
	if (attribute->type == ATTR_MP_REACH) {
		uint8_t size = ftr_get8(value);

		/* RFC 7606 7.11. */
		if (size != 4 && size != 16 && size != 32)
			return ftr_fail(error, "the next hop has length %u", size);
		ftr_get_span(value, size + 1U);
	}
	*(attribute->type == ATTR_MP_REACH ? &update->reach : &update->unreach) = *value;
	while (ftb_nlri_next(value, &nlri))
		continue;
	return !value->failed || ftr_fail(error, "an NLRI overruns attribute %u", attribute->type);
}

static bool is_as_path(struct ftr_reader segments)
{
	while (segments.left) {
		uint8_t type = ftr_get8(&segments);
		size_t count = ftr_get8(&segments);

		ftr_get_span(&segments, 4 * count);
		if (!type || type > LAST_SEGMENT_TYPE || !count || segments.failed)
			return false;
	}
	return true;
}

static bool decode_attribute(struct attribute attribute, struct ftb_update *update,
			     struct ftr_error *error)
{
	uint8_t kind = attribute.flags & (FLAG_OPTIONAL | FLAG_TRANSITIVE);
	size_t size = attribute.value.left;
	struct ftb_path *path = &update->path;
	bool sound = true;

	switch (attribute.type) {
	case ATTR_ORIGIN:
		path->origin = ftr_get8(&attribute.value);
		sound = kind == FLAG_TRANSITIVE && size == 1 && path->origin <= LAST_ORIGIN;
		break;
	case ATTR_AS_PATH:
		path->as_path = attribute.value;
		sound = kind == FLAG_TRANSITIVE && is_as_path(attribute.value);
		break;
	case ATTR_ORIGINATOR_ID:
		path->originator = ftr_get32(&attribute.value);
		sound = kind == FLAG_OPTIONAL && size == 4;
		break;
	case ATTR_CLUSTER_LIST:
		path->clusters = attribute.value;
		sound = kind == FLAG_OPTIONAL && size && size % 4 == 0;
		break;
	case ATTR_LINK_STATE:
		path->tlvs = attribute.value;
		if (!ftb_attribute_decode(attribute.value, &update->attribute, error))
			return false;
		sound = kind == FLAG_OPTIONAL;
		break;
	case ATTR_AS4_PATH:
	case ATTR_AS4_AGGREGATOR:
		break;
	default:
		if (kind != (FLAG_OPTIONAL | FLAG_TRANSITIVE) || is_multiprotocol(&attribute))
			break;
		ftr_put(&update->others, attribute.flags | FLAG_PARTIAL, 1);
		ftr_put_bytes(&update->others, attribute.whole.next + 1, attribute.whole.left - 1);
	}
	return sound || ftr_fail(error, "path attribute %u is malformed: flags %#x, length %zu",
				 attribute.type, attribute.flags, size);
}

static enum ftb_verdict decode_attributes(struct ftr_reader list, struct ftb_update *update,
					  struct ftr_error *error)
{
	bool seen[256] = { false };
	struct attribute attribute;
	bool sound = true;

	while (next_attribute(&list, &attribute)) {
		/* RFC 7606 3.g: of other attributes, the first one counts. */
		if (seen[attribute.type] && is_multiprotocol(&attribute)) {
			ftr_fail(error, "path attribute %u is repeated", attribute.type);
			return FTB_BROKEN;
		}
		if (is_ours(&attribute) && !decode_nlris(&attribute, update, error))
			return FTB_BROKEN;
		if (!seen[attribute.type])
			sound = sound && decode_attribute(attribute, update, error);
		seen[attribute.type] = true;
	}
	update->path.others = ftr_reader_of(update->others.data, update->others.size);
	if (list.failed)
		sound = ftr_fail(error, "a path attribute overruns the list");
	if (sound && update->reach.left && !(seen[ATTR_ORIGIN] && seen[ATTR_AS_PATH]))
		sound = ftr_fail(error, "ORIGIN or AS_PATH is missing");
	return sound ? FTB_SOUND : FTB_FLAWED;
}

static void copy_rest(struct ftr_reader withdrawn, struct ftr_reader list, struct ftr_reader nlris,
		      struct ftr_writer *out)
{
	struct attribute attribute;
	size_t start;

	ftr_put(out, withdrawn.left, 2);
	ftr_put_bytes(out, withdrawn.next, withdrawn.left);
	ftr_put(out, 0, 2);
	start = out->size;
	for (struct ftr_reader ahead = list; next_attribute(&ahead, &attribute); list = ahead)
		if (!is_ours(&attribute) && attribute.type != ATTR_LINK_STATE)
			ftr_put_bytes(out, attribute.whole.next, attribute.whole.left);
	/* What is cut short is an error for the other family too. */
	ftr_put_bytes(out, list.next, list.left);
	ftr_put_at(out, start - 2, out->size - start, 2);
	ftr_put_bytes(out, nlris.next, nlris.left);
}

enum ftb_verdict ftb_update_decode(struct ftr_reader body, struct ftb_update *update,
				   struct ftr_error *error)
{
	struct ftr_reader withdrawn = ftr_get_span(&body, ftr_get16(&body));
	struct ftr_reader list = ftr_get_span(&body, ftr_get16(&body));
	bool ours = false, others = withdrawn.left || body.left;
	struct attribute attribute;

	*update = (struct ftb_update){ 0 };
	for (struct ftr_reader ahead = list; next_attribute(&ahead, &attribute);) {
		ours |= is_ours(&attribute);
		others |= is_multiprotocol(&attribute) && !is_ours(&attribute);
	}
	if (!ours)
		return FTB_FOREIGN;
	if (others)
		copy_rest(withdrawn, list, body, &update->rest);
	return decode_attributes(list, update, error);
}

void ftb_update_clear(struct ftb_update *update)
{
	ftr_writer_clear(&update->rest);
	ftr_writer_clear(&update->others);
}

static void put_header(struct ftr_writer *out, uint8_t flags, uint8_t type, size_t size)
{
	bool wide = size > UINT8_MAX || flags & FLAG_LONG;

	ftr_put(out, flags | (wide ? FLAG_LONG : 0), 1);
	ftr_put(out, type, 1);
	ftr_put(out, size, wide ? 2 : 1);
}

static void put_span(struct ftr_writer *out, struct ftr_reader span)
{
	ftr_put_bytes(out, span.next, span.left);
}

static void put_as_path(struct ftr_writer *out, struct ftr_reader path, const struct ftb_hop *hop)
{
	bool extend = path.left && path.next[0] == AS_SEQUENCE && path.next[1] < UINT8_MAX;

	put_header(out, FLAG_TRANSITIVE, ATTR_AS_PATH,
		   path.left + (hop->internal ? 0 : (extend ? 4 : 6)));
	if (!hop->internal) {
		ftr_put(out, AS_SEQUENCE, 1);
		ftr_put(out, extend ? (ftr_get16(&path) & 0xff) + 1U : 1, 1);
		ftr_put(out, hop->as, 4);
	}
	put_span(out, path);
}

void ftb_update_encode(struct ftr_reader nlri, const struct ftb_path *path,
		       const struct ftb_hop *hop, struct ftr_writer *out)
{
	size_t address_size = ftb_address_size(hop->next_hop.family);
	size_t start = out->size + 4;

	ftr_put(out, 0, 4);
	/* RFC 7606 5.1: first, so that the NLRI is found whatever is wrong after it. */
	put_header(out, FLAG_OPTIONAL, ATTR_MP_REACH, 5 + address_size + nlri.left);
	ftr_put(out, FTB_AFI << 8 | FTB_SAFI, 3);
	ftr_put(out, address_size, 1);
	ftr_put_bytes(out, hop->next_hop.bytes, address_size);
	ftr_put(out, 0, 1);
	put_span(out, nlri);

	put_header(out, FLAG_TRANSITIVE, ATTR_ORIGIN, 1);
	ftr_put(out, path->origin, 1);
	put_as_path(out, path->as_path, hop);
	if (hop->internal) {
		put_header(out, FLAG_TRANSITIVE, ATTR_LOCAL_PREF, 4);
		ftr_put(out, LOCAL_PREF, 4);
	}
	if (hop->cluster) {
		put_header(out, FLAG_OPTIONAL, ATTR_ORIGINATOR_ID, 4);
		ftr_put(out, path->originator, 4);
		put_header(out, FLAG_OPTIONAL, ATTR_CLUSTER_LIST, 4 + path->clusters.left);
		ftr_put(out, hop->cluster, 4);
		put_span(out, path->clusters);
	}
	if (path->tlvs.left) {
		put_header(out, FLAG_OPTIONAL, ATTR_LINK_STATE, path->tlvs.left);
		put_span(out, path->tlvs);
	}
	put_span(out, path->others);
	ftr_put_at(out, start - 2, out->size - start, 2);
}

void ftb_withdrawal_encode(struct ftr_reader nlris, struct ftr_writer *out)
{
	ftr_put(out, 0, 2);
	ftr_put(out, FTB_WITHDRAWAL_SIZE - 4 + nlris.left, 2);
	put_header(out, FLAG_OPTIONAL | FLAG_LONG, ATTR_MP_UNREACH, 3 + nlris.left);
	ftr_put(out, FTB_AFI << 8 | FTB_SAFI, 3);
	put_span(out, nlris);
}

static bool lists(struct ftr_reader numbers, uint32_t wanted)
{
	while (numbers.left)
		if (ftr_get32(&numbers) == wanted)
			return true;
	return false;
}

bool ftb_path_has_as(const struct ftb_path *path, uint32_t as)
{
	for (struct ftr_reader segments = path->as_path; segments.left;) {
		size_t count = ftr_get16(&segments) & 0xff;

		if (lists(ftr_get_span(&segments, 4 * count), as))
			return true;
	}
	return false;
}

bool ftb_path_has_router(const struct ftb_path *path, uint32_t id)
{
	return path->originator == id || lists(path->clusters, id);
}
