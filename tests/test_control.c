// SPDX-License-Identifier: GPL-2.0-or-later
/* The Instruction and Information TLVs. */
#include "support/test.h"
#include "wire/control.h"
#include "wire/tlv.h"

static const struct ftr_instruction reduce = { FTR_MODE_DISTRIBUTED, FTR_OPERATION_REDUCE, 1, 2, 0 };

TEST(an_instruction_is_laid_out_as_in_the_draft)
{
	struct ftr_writer out = { 0 };

	/* OP 001, MOD 010, algorithm 00000001, 15 reserved bits, NL 010. */
	ftr_instruction_encode(FTR_OSPF, &reduce, &out);
	assert_bytes(out, 0x80, 0, 0, 4, 0x28, 0x04, 0x00, 0x02);
	out.size = 0;
	ftr_instruction_encode(FTR_ISIS, &reduce, &out);
	assert_bytes(out, 153, 4, 0x28, 0x04, 0x00, 0x02);
	ftr_writer_clear(&out);
}

TEST(information_is_padded_in_ospf)
{
	struct ftr_information information = { .priority = 9, .max_degree = 5 };
	struct ftr_writer out = { 0 };

	ftr_information_add_algorithm(&information, 1);
	ftr_information_encode(FTR_OSPF, &information, &out);
	assert_bytes(out, 0x80, 1, 0, 20, 9, 0, 0, 0, 0, 2, 0, 1, 1, 0, 0, 0, 0, 3, 0, 2, 0, 5, 0,
		     0);
	ftr_writer_clear(&out);
}

TEST(both_tlvs_decode_to_what_was_encoded)
{
	for (enum ftr_protocol protocol = FTR_OSPF; protocol <= FTR_ISIS; protocol++) {
		struct ftr_information information = { .priority = 200, .detection_seconds = 45 };
		struct ftr_control control = { 0 };
		struct ftr_writer out = { 0 };
		struct ftr_error error;

		ftr_information_add_algorithm(&information, 255);
		while (information.unreliable.count < FTR_MAX_LISTED)
			information.unreliable.ids[information.unreliable.count++] = 0xfffffffe;
		ftr_instruction_encode(protocol, &reduce, &out);
		ftr_information_encode(protocol, &information, &out);

		assert_true(ftr_control_decode(protocol, out.data, out.size, &control, &error));
		assert_true(ftr_instruction_equal(&control.instruction, &reduce));
		assert_int_equal(control.information.priority, 200);
		assert_int_equal(control.information.detection_seconds, 45);
		assert_true(ftr_information_supports(&control.information, 255));
		assert_false(ftr_information_supports(&control.information, 254));
		assert_memory_equal(control.information.unreliable.ids, information.unreliable.ids,
				    sizeof(information.unreliable.ids));
		ftr_writer_clear(&out);
	}
}

TEST(a_bad_tlv_is_named_and_the_rest_is_read)
{
	const uint8_t tlvs[] = { 153, 4, 0xe8, 0, 0, 0, 154, 7, 3, 0, 0, 0, 99, 1, 0 };
	struct ftr_control control = { 0 };
	struct ftr_error error;

	assert_false(ftr_control_decode(FTR_ISIS, tlvs, sizeof(tlvs), &control, &error));
	assert_contains(error.text, "unknown OP 7");
	assert_int_equal(control.instruction.mode, FTR_MODE_NONE);
	assert_int_equal(control.information.priority, 3);
}

TEST(a_tlv_that_is_cut_short_is_refused)
{
	const uint8_t tlvs[] = { 153, 4, 0x28, 0x04, 0 };
	struct ftr_control control = { 0 };
	struct ftr_error error;

	assert_false(ftr_control_decode(FTR_ISIS, tlvs, sizeof(tlvs), &control, &error));
	assert_contains(error.text, "TLV 153 runs past the end");
}

TEST(only_our_tlvs_are_selected)
{
	const uint8_t body[] = { 137, 2, 'r', '1', 153, 1, 7, 1, 0, 154, 9, 1 };
	struct ftr_writer out = { 0 };

	ftr_tlv_select(FTR_IN_LSP, body, sizeof(body), &out);
	assert_bytes(out, 153, 1, 7, 154, 9, 1);
	ftr_writer_clear(&out);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_instruction_is_laid_out_as_in_the_draft),
		cmocka_unit_test(information_is_padded_in_ospf),
		cmocka_unit_test(both_tlvs_decode_to_what_was_encoded),
		cmocka_unit_test(a_bad_tlv_is_named_and_the_rest_is_read),
		cmocka_unit_test(a_tlv_that_is_cut_short_is_refused),
		cmocka_unit_test(only_our_tlvs_are_selected),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
