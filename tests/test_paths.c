// SPDX-License-Identifier: GPL-2.0-or-later
/* The BGP draft's TLVs. */
#include "graph/generate.h"
#include "support/graphs.h"
#include "support/test.h"
#include "wire/bgp.h"
#include "wire/paths.h"
#include "wire/tlv.h"

static struct ftr_control decode(const struct ftr_writer *tlvs)
{
	struct ftr_control control = { 0 };
	struct ftr_error error;

	assert_true(ftr_control_decode(FTR_BGP, tlvs->data, tlvs->size, &control, &error));
	return control;
}

TEST(the_node_tlvs_are_the_drafts_and_suffice_alone)
{
	struct ftr_instruction instruction = { FTR_MODE_REFLECTOR, FTR_OPERATION_REDUCE, 0, 1, 3 };
	struct ftr_information information = { .priority = 9, .candidate = true };
	struct ftr_writer out = { 0 };
	struct ftr_control control;

	ftr_information_add_algorithm(&information, 1);
	ftr_bgp_instruction_encode(&instruction, &out);
	ftr_bgp_information_encode(&information, &out);
	ftr_bgp_connection_encode(0x01020304, 5, &out);
	assert_bytes(out, 0xfd, 0xea, 0, 4, 0, 0, 0, 3, 0xfd, 0xe9, 0, 4, 0, 0, 0, 9, 0xfd, 0xec, 0,
		     1, 1, 0xfd, 0xef, 0, 8, 1, 2, 3, 4, 0, 0, 0, 5);
	control = decode(&out);
	assert_true(ftr_instruction_equal(&control.instruction, &instruction));
	assert_true(control.has_information && control.information.candidate);
	assert_int_equal(control.information.priority, 9);
	assert_true(ftr_information_supports(&control.information, 1));
	ftr_writer_clear(&out);
}

TEST(our_instruction_adds_what_the_node_algorithm_tlv_cannot_say)
{
	struct ftr_instruction instruction = { FTR_MODE_CENTRALIZED, FTR_OPERATION_REDUCE, 200, 3,
					       0 };
	struct ftr_writer out = { 0 };
	struct ftr_control control;

	ftr_instruction_encode(FTR_BGP, &instruction, &out);
	assert_memory_equal(out.data, ((uint8_t[]){ 0xfd, 0xeb, 0, 4, 0, 0, 0, 0 }), 8);
	control = decode(&out);
	assert_true(ftr_instruction_equal(&control.instruction, &instruction));
	out.size = 8;
	assert_int_equal(decode(&out).instruction.mode, FTR_MODE_CENTRALIZED);
	ftr_writer_clear(&out);
}

/* Two paths with the separator, over nodes 10 to 13. */
static const uint8_t example[] = {
	0xfd, 0xed, 0, 12, 0, 0, 0, 0, 0, 0, 0,	   10,	 0, 0, 0, 11, /* Indices 0 and 1. */
	0xfd, 0xed, 0, 12, 0, 1, 0, 2, 0, 0, 0,	   12,	 0, 0, 0, 13, /* 2 and 3, the last. */
	0xfd, 0xee, 0, 12, 0, 0, 0, 1, 0, 2, 0xff, 0xff, 0, 3, 0, 1,
};

TEST(paths_are_read_up_to_each_separator)
{
	struct ftr_error error;
	struct ftr_graph *graph = ftr_paths_decode(FTR_BGP, ftr_reader_of(example, sizeof(example)),
						   &error);

	assert_int_equal(graph->edge_count, 3);
	assert_int_not_equal(ftr_graph_edge_by_id(graph, 11, 12), FTR_NONE);
	assert_int_not_equal(ftr_graph_edge_by_id(graph, 11, 13), FTR_NONE);
	ftr_graph_free(graph);

	assert_null(ftr_paths_decode(FTR_BGP, ftr_reader_of(example, 16), &error));
	assert_contains(error.text, "no whole list");
	assert_null(ftr_paths_decode(FTR_BGP, ftr_reader_of(example + 16, 32), &error));
	assert_contains(error.text, "index 0, which is not listed");
}

TEST(any_graph_comes_back_whatever_the_roster_was)
{
	struct ftr_random random = { 13 };
	struct ftr_roster roster = { 0 };
	struct ftr_error error;

	for (int round = 0; round < 300; round++) {
		struct ftr_graph *whole = ftr_generate_mesh(1 + ftr_random_below(&random, 90));
		bool *kept = FTR_NEW(bool, whole->vertex_count);
		struct ftr_writer out = { 0 };
		struct ftr_graph *graph;
		struct ftr_graph *again;

		for (uint32_t i = 0; i < whole->vertex_count; i++)
			kept[i] = !i || ftr_random_below(&random, 8);
		graph = ftr_graph_subgraph(whole, kept, NULL);
		ftr_roster_update(FTR_BGP, &roster, graph);
		ftr_paths_encode(FTR_BGP, &roster, graph, &out);
		again = ftr_paths_decode(FTR_BGP, ftr_reader_of(out.data, out.size), &error);
		assert_int_equal(ftr_graph_digest(again), ftr_graph_digest(graph));
		ftr_writer_clear(&out);
		ftr_graph_free(again);
		ftr_graph_free(graph);
		ftr_graph_free(whole);
		free(kept);
	}
	free(roster.ids);
}

static size_t count_new_tlvs(const struct ftr_writer *old, const struct ftr_writer *new)
{
	struct ftr_reader news = ftr_reader_of(new->data, new->size);
	struct ftr_tlv tlv;
	size_t count = 0;

	while (ftr_tlv_next(FTR_BGP, &news, &tlv)) {
		struct ftr_reader olds = ftr_reader_of(old->data, old->size);
		struct ftr_tlv other;
		bool known = false;

		while (ftr_tlv_next(FTR_BGP, &olds, &other))
			known |= other.type == tlv.type && other.value.left == tlv.value.left &&
				 memcmp(other.value.next, tlv.value.next, tlv.value.left) == 0;
		count += !known;
	}
	return count;
}

TEST(a_node_that_goes_leaves_the_others_their_indices_and_paths)
{
	struct ftr_graph *fabric = ftr_generate_leaf_spine(4, 100);
	struct ftr_graph *graphs[2] = { topology_of("resilient", fabric) };
	struct ftr_writer outs[2] = { 0 };
	struct ftr_roster roster = { 0 };
	bool kept[104];

	memset(kept, true, sizeof(kept));
	kept[10] = false;
	graphs[1] = ftr_graph_subgraph(graphs[0], kept, NULL);
	for (size_t i = 0; i < 2; i++) {
		ftr_roster_update(FTR_BGP, &roster, graphs[i]);
		ftr_paths_encode(FTR_BGP, &roster, graphs[i], &outs[i]);
	}
	/* The IDs before it in its TLV, and those after. */
	assert_int_equal(count_new_tlvs(&outs[0], &outs[1]), 2);
	for (size_t i = 0; i < 2; i++) {
		ftr_writer_clear(&outs[i]);
		ftr_graph_free(graphs[i]);
	}
	ftr_graph_free(fabric);
	free(roster.ids);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_node_tlvs_are_the_drafts_and_suffice_alone),
		cmocka_unit_test(our_instruction_adds_what_the_node_algorithm_tlv_cannot_say),
		cmocka_unit_test(paths_are_read_up_to_each_separator),
		cmocka_unit_test(any_graph_comes_back_whatever_the_roster_was),
		cmocka_unit_test(a_node_that_goes_leaves_the_others_their_indices_and_paths),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
