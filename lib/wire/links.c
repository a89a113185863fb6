// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A record is ENSI, a local node and its list of at most 15 adjacent nodes; a node
 * with more has several records. In a block each list has E flags, and is followed
 * by the lists of its flagged nodes, each with all that it flags in turn.
 */
#include "wire/links.h"

#include "base/mem.h"
#include "wire/bits.h"
#include "wire/codes.h"
#include "wire/tlv.h"

#define ENSI_BITS	 4
#define LEAST_INDEX_BITS 8
#define NN_BITS		 4
#define MOST_ADJACENT	 15

static uint16_t type_of(enum ftr_protocol protocol, enum ftr_encoding encoding)
{
	if (encoding == FTR_ENCODING_LINKS)
		return protocol == FTR_ISIS ? FTR_ISIS_TLV_LINKS : FTR_OSPF_TLV_LINKS;
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_BLOCKS : FTR_OSPF_TLV_BLOCKS;
}

/* Encoding */

struct list {
	uint32_t count;
	uint32_t nodes[MOST_ADJACENT];
};

struct encoder {
	/* The edges at hand, as a graph whose IDs are the indices. */
	struct ftr_graph *graph;
	bool *listed;
	/* Lists that are flagged but not yet written; the last comes next. */
	struct list *pending;
	size_t pending_count;
	unsigned int index_bits;
	struct ftr_bit_writer out;
};

/* Takes edges of `local` that no list has yet. */
static struct list take_list(struct encoder *encoder, uint32_t local)
{
	struct list list = { 0 };

	FTR_EACH_ARC (encoder->graph, local, arc) {
		if (list.count == MOST_ADJACENT)
			break;
		if (!encoder->listed[arc->edge])
			list.nodes[list.count++] = arc->to;
		encoder->listed[arc->edge] = true;
	}
	return list;
}

static void put_index(struct encoder *encoder, uint32_t vertex)
{
	ftr_put_bits(&encoder->out, (uint32_t)encoder->graph->vertices[vertex].id,
		     encoder->index_bits);
}

/* 6.2.1.2: a node is flagged if it has edges left. */
static void put_flags(struct encoder *encoder, const struct list *list)
{
	struct list flagged[MOST_ADJACENT];
	size_t count = 0;

	for (uint32_t i = 0; i < list->count; i++) {
		flagged[count] = take_list(encoder, list->nodes[i]);
		ftr_put_bits(&encoder->out, flagged[count].count > 0, 1);
		count += flagged[count].count > 0;
	}
	while (count)
		encoder->pending[encoder->pending_count++] = flagged[--count];
}

static void put_record(struct encoder *encoder, enum ftr_encoding encoding, uint32_t local,
		       struct list first)
{
	ftr_put_bits(&encoder->out, encoder->index_bits - LEAST_INDEX_BITS, ENSI_BITS);
	put_index(encoder, local);
	encoder->pending[encoder->pending_count++] = first;
	while (encoder->pending_count) {
		struct list list = encoder->pending[--encoder->pending_count];

		ftr_put_bits(&encoder->out, list.count, NN_BITS);
		if (encoding == FTR_ENCODING_BLOCKS)
			put_flags(encoder, &list);
		for (uint32_t i = 0; i < list.count; i++)
			put_index(encoder, list.nodes[i]);
	}
}

static void put_tlv(const struct ftr_links_format *format, const struct ftr_edge *edges,
		    size_t count, struct ftr_writer *out)
{
	size_t start = ftr_tlv_open(format->protocol, out,
				    type_of(format->protocol, format->encoding));
	struct ftr_id_pair *pairs = FTR_NEW(struct ftr_id_pair, count);
	struct encoder encoder = {
		.listed = FTR_NEW(bool, count),
		.pending = FTR_NEW(struct list, count),
		.index_bits = LEAST_INDEX_BITS,
		.out.bytes = out,
	};

	for (size_t i = 0; i < count; i++)
		pairs[i] = (struct ftr_id_pair){ edges[i].low, edges[i].high };
	encoder.graph = ftr_graph_of_pairs(pairs, count);
	while ((format->router_count - 1) >> encoder.index_bits)
		encoder.index_bits++;

	for (uint32_t local = 0; local < encoder.graph->vertex_count; local++)
		for (struct list list; (list = take_list(&encoder, local)).count;)
			put_record(&encoder, format->encoding, local, list);
	ftr_bits_finish(&encoder.out);
	ftr_tlv_close(format->protocol, out, start);

	free(pairs);
	free(encoder.listed);
	free(encoder.pending);
	ftr_graph_free(encoder.graph);
}

/* How many edges one TLV of `room` bytes holds. Each takes a byte at least. */
static size_t fitting(const struct ftr_links_format *format, const struct ftr_edge *edges,
		      size_t count, size_t room)
{
	struct ftr_writer trial = { 0 };
	size_t fails = (count < room ? count : room) + 1;
	size_t fits = 0;

	for (size_t tried = fails - 1; tried > fits; tried = fits + (fails - fits) / 2) {
		trial.size = 0;
		put_tlv(format, edges, tried, &trial);
		if (trial.size <= room)
			fits = tried;
		else
			fails = tried;
	}
	ftr_writer_clear(&trial);
	return fits;
}

size_t ftr_links_encode(const struct ftr_links_format *format, const struct ftr_edge *edges,
			size_t count, size_t room, struct ftr_writer *out)
{
	size_t largest = ftr_tlv_largest(format->protocol);
	size_t end = out->size + room;
	size_t done = 0;

	while (done < count) {
		size_t left = end - out->size;
		size_t more = fitting(format, edges + done, count - done,
				      left < largest ? left : largest);

		if (!more)
			break;
		put_tlv(format, edges + done, more, out);
		done += more;
	}
	return done;
}

/* Decoding */

struct decoder {
	struct ftr_bit_reader in;
	uint32_t router_count;
	struct ftr_edge_list *edges;
	struct ftr_error *error;
	/* The nodes whose lists are to come; the last comes next. */
	uint32_t *pending;
	size_t pending_count;
};

static bool get_index(struct decoder *decoder, unsigned int bits, uint32_t *index)
{
	*index = ftr_get_bits(&decoder->in, bits);
	if (decoder->in.bytes.failed)
		return ftr_fail(decoder->error, "a record is cut short");
	if (*index >= decoder->router_count)
		return ftr_fail(decoder->error, "index %u is past its %u routers", *index,
				decoder->router_count);
	return true;
}

static bool get_list(struct decoder *decoder, enum ftr_encoding encoding, unsigned int bits)
{
	uint32_t local = decoder->pending[--decoder->pending_count];
	uint32_t count = ftr_get_bits(&decoder->in, NN_BITS);
	uint32_t flags = encoding == FTR_ENCODING_BLOCKS ? ftr_get_bits(&decoder->in, count) : 0;
	uint32_t nodes[MOST_ADJACENT];

	for (uint32_t i = 0; i < count; i++) {
		if (!get_index(decoder, bits, &nodes[i]))
			return false;
		ftr_edge_list_add(decoder->edges, local, nodes[i]);
	}
	for (; count--; flags >>= 1)
		if (flags & 1)
			decoder->pending[decoder->pending_count++] = nodes[count];
	return !decoder->in.bytes.failed || ftr_fail(decoder->error, "a record is cut short");
}

static bool get_records(struct decoder *decoder, enum ftr_encoding encoding)
{
	while (ftr_bits_left(&decoder->in) >= 8) {
		unsigned int bits = LEAST_INDEX_BITS + ftr_get_bits(&decoder->in, ENSI_BITS);

		if (!get_index(decoder, bits, &decoder->pending[decoder->pending_count++]))
			return false;
		while (decoder->pending_count)
			if (!get_list(decoder, encoding, bits))
				return false;
	}
	return true;
}

bool ftr_links_decode(enum ftr_protocol protocol, struct ftr_reader tlvs, uint32_t router_count,
		      struct ftr_edge_list *edges, struct ftr_error *error)
{
	struct ftr_tlv tlv = { 0 };
	bool good = true;

	while (good && ftr_tlv_next(protocol, &tlvs, &tlv)) {
		struct decoder decoder = { { .bytes = tlv.value },
					   router_count,
					   edges,
					   .error = error };
		bool blocks = tlv.type == type_of(protocol, FTR_ENCODING_BLOCKS);

		if (!blocks && tlv.type != type_of(protocol, FTR_ENCODING_LINKS))
			continue;
		decoder.pending = FTR_NEW(uint32_t, tlv.value.left + 1);
		good = get_records(&decoder, blocks ? FTR_ENCODING_BLOCKS : FTR_ENCODING_LINKS);
		free(decoder.pending);
	}
	return tlvs.failed ? ftr_fail(error, "TLV %u runs past the end", tlv.type) : good;
}
