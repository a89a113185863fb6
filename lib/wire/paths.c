// SPDX-License-Identifier: GPL-2.0-or-later
/* The Node IDs and Paths TLVs, each encoder beside its decoder. */
#include "wire/paths.h"

#include "base/mem.h"
#include "wire/codes.h"
#include "wire/tlv.h"

#define IDS_PER_TLV    32
#define PATHS_PER_TLV  32
#define BGP_FLAG_LAST  1
#define ISIS_FLAG_LAST 0x80
#define SEPARATOR      0xffff

/* In IS-IS, a system ID and a pseudonode number. */
static size_t node_size(enum ftr_protocol protocol)
{
	return ftr_id_size(protocol) + (protocol == FTR_ISIS);
}

static void node_encode(enum ftr_protocol protocol, ftr_id id, struct ftr_writer *out)
{
	if (protocol == FTR_ISIS)
		id = ftr_id_is_lan(id) ? id & ~FTR_ID_LAN : id << 8;
	ftr_put(out, id, node_size(protocol));
}

static ftr_id node_decode(enum ftr_protocol protocol, struct ftr_reader *in)
{
	uint64_t value = ftr_get(in, node_size(protocol));

	if (protocol != FTR_ISIS)
		return value;
	return value & UINT8_MAX ? value | FTR_ID_LAN : value >> 8;
}

static uint16_t ids_type(enum ftr_protocol protocol)
{
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_NODE_IDS : FTR_BGP_TLV_NODE_IDS;
}

static uint16_t paths_type(enum ftr_protocol protocol)
{
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_PATH : FTR_BGP_TLV_PATHS;
}

static void roster_trim(struct ftr_roster *roster)
{
	while (roster->count && !roster->ids[roster->count - 1])
		roster->count--;
}

static void roster_set(struct ftr_roster *roster, size_t index, ftr_id id)
{
	roster->ids = ftr_grow(roster->ids, &roster->capacity, index + 1, sizeof(id));
	while (roster->count <= index)
		roster->ids[roster->count++] = 0;
	roster->ids[index] = id;
}

void ftr_roster_update(enum ftr_protocol protocol, struct ftr_roster *roster,
		       const struct ftr_graph *topology)
{
	bool *listed = FTR_NEW(bool, topology->vertex_count);
	size_t free_index = 0;

	for (size_t i = 0; i < roster->count; i++) {
		uint32_t vertex = ftr_graph_vertex(topology, roster->ids[i]);

		if (vertex == FTR_NONE)
			roster->ids[i] = 0;
		else
			listed[vertex] = true;
	}
	for (uint32_t vertex = 0; vertex < topology->vertex_count; vertex++) {
		while (free_index < roster->count && roster->ids[free_index])
			free_index++;
		if (!listed[vertex])
			roster_set(roster, free_index, topology->vertices[vertex].id);
	}
	roster_trim(roster);
	for (size_t i = 0; protocol == FTR_ISIS && i < roster->count; i++) {
		if (!roster->ids[i])
			roster->ids[i] = roster->ids[--roster->count];
		roster_trim(roster);
	}
	free(listed);
}

/* Node IDs */

static void ids_encode(enum ftr_protocol protocol, const struct ftr_roster *roster,
		       struct ftr_writer *out)
{
	for (size_t begin = 0, end = 0; begin < roster->count; begin = end) {
		size_t start;

		end = begin + 1;
		if (!roster->ids[begin])
			continue;
		while (end < roster->count && end % IDS_PER_TLV && roster->ids[end])
			end++;
		start = ftr_tlv_open(protocol, out, ids_type(protocol));
		if (protocol == FTR_BGP)
			ftr_put(out, end == roster->count ? BGP_FLAG_LAST : 0, 2);
		ftr_put(out, begin, 2);
		if (protocol == FTR_ISIS)
			ftr_put(out, end == roster->count ? ISIS_FLAG_LAST : 0, 1);
		for (size_t i = begin; i < end; i++)
			node_encode(protocol, roster->ids[i], out);
		ftr_tlv_close(protocol, out, start);
	}
}

struct run {
	size_t begin;
	size_t end;
	bool last;
	struct ftr_reader ids;
};

/* The next Node IDs TLV that is well formed. */
static bool next_run(enum ftr_protocol protocol, struct ftr_reader *tlvs, struct run *run)
{
	struct ftr_tlv tlv;

	while (ftr_tlv_next(protocol, tlvs, &tlv)) {
		if (tlv.type != ids_type(protocol))
			continue;
		run->last = protocol == FTR_BGP && ftr_get16(&tlv.value) & BGP_FLAG_LAST;
		run->begin = ftr_get16(&tlv.value);
		run->last |= protocol == FTR_ISIS && ftr_get8(&tlv.value) & ISIS_FLAG_LAST;
		run->end = run->begin + tlv.value.left / node_size(protocol);
		run->ids = tlv.value;
		if (run->end > run->begin && tlv.value.left % node_size(protocol) == 0)
			return true;
	}
	return false;
}

/* RFC 9667 5.1.3: of several ends the lowest counts, and whatever goes past it is left out. */
static bool ids_decode(enum ftr_protocol protocol, struct ftr_reader tlvs, struct ftr_roster *roster)
{
	struct ftr_reader again = tlvs;
	size_t end = SIZE_MAX;
	struct run run;

	while (next_run(protocol, &tlvs, &run))
		if (run.last && run.end < end)
			end = run.end;
	while (end != SIZE_MAX && next_run(protocol, &again, &run))
		for (size_t i = run.begin; i < run.end && run.end <= end; i++)
			roster_set(roster, i, node_decode(protocol, &run.ids));
	return end != SIZE_MAX;
}

/* Paths */

/* An edge goes with its quieter end: on a leaf-spine, each path is spine, leaf, spine. */
static bool owns(const struct ftr_graph *topology, uint32_t vertex, uint32_t other)
{
	uint32_t degree = ftr_graph_degree(topology, vertex);
	uint32_t other_degree = ftr_graph_degree(topology, other);

	return degree != other_degree ? degree < other_degree : vertex < other;
}

static void paths_encode(enum ftr_protocol protocol, const struct ftr_graph *topology,
			 const uint32_t *indices, uint32_t vertex, struct ftr_writer *out)
{
	/* RFC 9667 has no separator. */
	size_t edges_per_tlv = protocol == FTR_ISIS ? 2 : 2 * PATHS_PER_TLV;
	size_t count = 0;
	size_t start = 0;

	FTR_EACH_ARC (topology, vertex, arc) {
		if (!owns(topology, vertex, arc->to))
			continue;
		if (count % edges_per_tlv == 0) {
			if (count)
				ftr_tlv_close(protocol, out, start);
			start = ftr_tlv_open(protocol, out, paths_type(protocol));
		} else if (count % 2 == 0) {
			ftr_put(out, SEPARATOR, 2);
		}
		ftr_put(out, indices[arc->to], 2);
		if (count++ % 2 == 0)
			ftr_put(out, indices[vertex], 2);
	}
	if (count)
		ftr_tlv_close(protocol, out, start);
}

void ftr_paths_encode(enum ftr_protocol protocol, const struct ftr_roster *roster,
		      const struct ftr_graph *topology, struct ftr_writer *out)
{
	uint32_t *indices = FTR_NEW(uint32_t, topology->vertex_count);

	for (uint32_t i = 0; i < roster->count; i++)
		if (roster->ids[i])
			indices[ftr_graph_vertex(topology, roster->ids[i])] = i;
	ids_encode(protocol, roster, out);
	for (uint32_t vertex = 0; vertex < topology->vertex_count; vertex++)
		paths_encode(protocol, topology, indices, vertex, out);
	free(indices);
}

static bool paths_decode(struct ftr_reader value, const struct ftr_roster *roster,
			 struct ftr_pair_list *pairs, struct ftr_error *error)
{
	ftr_id last = 0;

	if (value.left < 4 || value.left % 2)
		return ftr_fail(error, "a path has %zu bytes", value.left);
	while (value.left) {
		uint16_t index = ftr_get16(&value);
		ftr_id id = index < roster->count ? roster->ids[index] : 0;

		if (index == SEPARATOR)
			id = 0;
		else if (!id)
			return ftr_fail(error, "a path has index %u, which is not listed", index);
		if (id && last)
			ftr_pair_list_add(pairs, last, id);
		last = id;
	}
	return true;
}

bool ftr_paths_present(enum ftr_protocol protocol, struct ftr_reader tlvs)
{
	struct ftr_tlv tlv;

	while (ftr_tlv_next(protocol, &tlvs, &tlv))
		if (tlv.type == ids_type(protocol) || tlv.type == paths_type(protocol))
			return true;
	return false;
}

struct ftr_graph *ftr_paths_decode(enum ftr_protocol protocol, struct ftr_reader tlvs,
				   struct ftr_error *error)
{
	struct ftr_roster roster = { 0 };
	struct ftr_graph *topology = NULL;
	struct ftr_pair_list pairs = { 0 };
	bool good = ids_decode(protocol, tlvs, &roster) ||
		    ftr_fail(error, "no whole list of nodes has come");
	struct ftr_tlv tlv;

	while (good && ftr_tlv_next(protocol, &tlvs, &tlv))
		if (tlv.type == paths_type(protocol))
			good = paths_decode(tlv.value, &roster, &pairs, error);
	for (size_t i = 0; i < roster.count; i++)
		if (roster.ids[i])
			ftr_pair_list_add(&pairs, roster.ids[i], roster.ids[i]);
	if (good)
		topology = ftr_graph_of_pairs(pairs.items, pairs.count);
	free(pairs.items);
	free(roster.ids);
	return topology;
}
