// SPDX-License-Identifier: GPL-2.0-or-later
/* The Links, Blocks, Summary and Static Neighbors TLVs. */
#include "graph/generate.h"
#include "support/graphs.h"
#include "support/test.h"
#include "wire/links.h"
#include "wire/summary.h"

static struct ftr_writer encode(enum ftr_protocol protocol, enum ftr_encoding encoding,
				const char *text)
{
	const struct ftr_links_format format = { protocol, encoding, 256 };
	struct ftr_graph *graph = graph_of(text);
	struct ftr_writer out = { 0 };

	assert_int_equal(ftr_links_encode(&format, graph->edges, graph->edge_count, 1000, &out),
			 graph->edge_count);
	ftr_graph_free(graph);
	return out;
}

/* 6.2.1.1, with LN1 = 1 and RN1 to RN3 = 2 to 4: 0000 00000001 0011 and three indices. */
TEST(the_links_encoding_is_the_drafts)
{
	struct ftr_writer out = encode(FTR_ISIS, FTR_ENCODING_LINKS, "1-2 1-3 1-4");

	assert_bytes(out, 151, 5, 0x00, 0x13, 2, 3, 4);
	ftr_writer_clear(&out);
	out = encode(FTR_OSPF, FTR_ENCODING_LINKS, "1-2 1-3 1-4");
	assert_bytes(out, 0, 1, 0, 5, 0x00, 0x13, 2, 3, 4, 0, 0, 0);
	ftr_writer_clear(&out);
}

static struct ftr_writer bytes_of(const char *bits)
{
	struct ftr_writer out = { 0 };

	for (size_t count = 0; *bits; bits++) {
		if (*bits == ' ')
			continue;
		if (count % 8 == 0)
			ftr_put(&out, 0, 1);
		out.data[out.size - 1] |= (uint8_t)((*bits - '0') << (7 - count++ % 8));
	}
	return out;
}

/* 6.2.1.2, with RN11 = 5, RN31 = 6 and RN32 = 7. */
TEST(the_block_encoding_is_the_drafts)
{
	struct ftr_writer out = encode(FTR_ISIS, FTR_ENCODING_BLOCKS, "1-2 1-3 1-4 2-5 4-6 4-7");
	struct ftr_writer expected = bytes_of("10011000 00001010"
					      "0000 00000001"
					      "0011 101 00000010 00000011 00000100"
					      "0001 0 00000101"
					      "0010 00 00000110 00000111");

	assert_int_equal(out.size, expected.size);
	assert_memory_equal(out.data, expected.data, expected.size);
	ftr_writer_clear(&out);
	ftr_writer_clear(&expected);
}

static void check_round_trip(const struct ftr_links_format *format, const struct ftr_graph *graph,
			     size_t room)
{
	struct ftr_edge_list edges = { 0 };
	struct ftr_graph *again;
	struct ftr_error error;

	for (size_t done = 0; done < graph->edge_count;) {
		struct ftr_writer out = { 0 };
		size_t count = ftr_links_encode(format, graph->edges + done,
						graph->edge_count - done, room, &out);

		assert_true(count > 0 && out.size <= room);
		assert_true(ftr_links_decode(format->protocol, ftr_reader_of(out.data, out.size),
					     format->router_count, &edges, &error));
		done += count;
		assert_int_equal(edges.count, done);
		ftr_writer_clear(&out);
	}
	again = ftr_graph_new(graph->vertices, graph->vertex_count, edges.items,
			      (uint32_t)edges.count);
	assert_int_equal(ftr_graph_digest(again), ftr_graph_digest(graph));
	ftr_graph_free(again);
	free(edges.items);
}

TEST(any_graph_comes_back_from_any_number_of_parts)
{
	struct ftr_random random = { 12 };

	for (unsigned int round = 0; round < 400; round++) {
		struct ftr_graph *graph = round < 8 ? ftr_generate_leaf_spine(2, 254 + round / 4)
						    : random_graph(&random);
		const struct ftr_links_format format = { round & 1 ? FTR_ISIS : FTR_OSPF,
							 round >> 1 & 1, graph->vertex_count };

		check_round_trip(&format, graph, 12 + ftr_random_below(&random, 600));
		ftr_graph_free(graph);
	}
}

static void check_refused(const uint8_t *tlv, size_t size, const char *cause)
{
	struct ftr_edge_list edges = { 0 };
	struct ftr_error error;

	assert_false(ftr_links_decode(FTR_ISIS, ftr_reader_of(tlv, size), 4, &edges, &error));
	assert_contains(error.text, cause);
	free(edges.items);
}

TEST(a_bad_record_is_refused_with_its_cause)
{
	check_refused((const uint8_t[]){ 151, 3, 0x00, 0x11, 4 }, 5,
		      "index 4 is past its 4 routers");
	check_refused((const uint8_t[]){ 151, 3, 0x00, 0x12, 2 }, 5, "cut short");
	check_refused((const uint8_t[]){ 152, 4, 0x00, 0x11, 0x81, 0x0f }, 6, "cut short");
	check_refused((const uint8_t[]){ 151, 9, 0x00 }, 3, "TLV 151 runs past the end");
}

TEST(the_summary_has_a_fixed_layout)
{
	struct ftr_summary summary = { true, 0x102, 3, 4 };
	struct ftr_writer out = { 0 };

	ftr_summary_encode(FTR_ISIS, &summary, &out);
	assert_bytes(out, 155, 20, 0x80, 0, 1, 2, 0, 0, 0, 0, 0, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0, 4);
	summary = (struct ftr_summary){ 0 };
	assert_true(ftr_summary_decode(FTR_ISIS, ftr_reader_of(out.data, out.size), &summary));
	assert_true(summary.refused && summary.router_count == 0x102 && summary.digest == 4);
	out.data[1]--;
	assert_false(ftr_summary_decode(FTR_ISIS, ftr_reader_of(out.data, out.size - 1), &summary));
	ftr_writer_clear(&out);
}

TEST(static_neighbors_spread_over_tlvs)
{
	struct ftr_reader value = { 0 };
	struct ftr_writer out = { 0 };
	struct ftr_reader tlvs;
	ftr_id ids[100];
	ftr_id id;

	for (size_t i = 0; i < FTR_COUNT(ids); i++)
		ids[i] = i << 40;
	assert_int_equal(ftr_static_encode(FTR_ISIS, ids, 100, 400, &out), 66);
	tlvs = ftr_reader_of(out.data, out.size);
	for (size_t i = 0; i < 66; i++) {
		assert_true(ftr_static_next(FTR_ISIS, &tlvs, &value, &id));
		assert_int_equal(id, ids[i]);
	}
	assert_false(ftr_static_next(FTR_ISIS, &tlvs, &value, &id));
	ftr_writer_clear(&out);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_links_encoding_is_the_drafts),
		cmocka_unit_test(the_block_encoding_is_the_drafts),
		cmocka_unit_test(any_graph_comes_back_from_any_number_of_parts),
		cmocka_unit_test(a_bad_record_is_refused_with_its_cause),
		cmocka_unit_test(the_summary_has_a_fixed_layout),
		cmocka_unit_test(static_neighbors_spread_over_tlvs),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
