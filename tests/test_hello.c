// SPDX-License-Identifier: GPL-2.0-or-later
/* The Database Hashes TLV, and the LLS block that carries it in OSPF. */
#include "support/test.h"
#include "wire/hello.h"
#include "wire/lls.h"

static const struct ftr_hello sample = {
	.closed = true,
	.patience_ms = 1000,
	.interval_ms = 10000,
	.identity = 0x01020304,
	.clock = 0x0a0b0c0d,
	.whole = 0x1122334455667788,
	.has_buckets = true,
	.buckets = { 1, [FTR_BUCKETS - 1] = 2 },
};

#define FIXED_FIELDS                                                                               \
	3, 232, 0, 0, 39, 16, 1, 2, 3, 4, 10, 11, 12, 13, 17, 34, 51, 68, 85, 102, 119, 136

static struct ftr_hello hello;
static struct ftr_error error;

static enum ftr_hello_result decode(enum ftr_protocol protocol, const struct ftr_writer *tlvs,
				    uint8_t level)
{
	return ftr_hello_decode(protocol, ftr_reader_of(tlvs->data, tlvs->size), level, &hello,
				&error);
}

TEST(what_does_not_fit_is_left_out)
{
	struct ftr_writer out = { 0 };

	ftr_hello_encode(FTR_OSPF, &sample, 31, &out);
	assert_int_equal(out.size, 0);
	ftr_hello_encode(FTR_OSPF, &sample, 159, &out);
	assert_bytes(out, 128, 0, 0, 28, 0, 0, 126, 217, 128, 0, FIXED_FIELDS);
	out.size = 0;
	ftr_hello_encode(FTR_OSPF, &sample, 160, &out);
	assert_int_equal(out.size, 160);
	assert_int_equal(decode(FTR_OSPF6, &out, 0), FTR_HELLO_FOUND);
	assert_true(hello.closed && hello.has_buckets && hello.whole == sample.whole);
	assert_memory_equal(hello.buckets, sample.buckets, sizeof(hello.buckets));
	ftr_writer_clear(&out);
}

TEST(an_is_is_hello_has_a_tlv_for_each_level)
{
	struct ftr_hello each = sample;
	struct ftr_writer out = { 0 };

	each.level = 1;
	ftr_hello_encode(FTR_ISIS, &each, 26, &out);
	assert_bytes(out, 157, 24, 129, 0, FIXED_FIELDS);
	assert_int_equal(decode(FTR_ISIS, &out, 2), FTR_HELLO_ABSENT);
	each.level = 2;
	each.whole++;
	ftr_hello_encode(FTR_ISIS, &each, 1000, &out);
	assert_int_equal(decode(FTR_ISIS, &out, 2), FTR_HELLO_FOUND);
	assert_int_equal(hello.whole, each.whole);
	ftr_writer_clear(&out);
}

TEST(another_enterprise_and_another_number_of_buckets_are_no_errors)
{
	struct ftr_writer out = { 0 };

	ftr_hello_encode(FTR_OSPF, &sample, 1000, &out);
	out.data[9] = 8;
	assert_int_equal(decode(FTR_OSPF, &out, 0), FTR_HELLO_FOUND);
	assert_false(hello.has_buckets);
	out.data[7]++;
	assert_int_equal(decode(FTR_OSPF, &out, 0), FTR_HELLO_ABSENT);
	ftr_writer_clear(&out);
}

TEST(a_malformed_tlv_is_refused_with_its_cause)
{
	struct ftr_writer out = { 0 };

	ftr_hello_encode(FTR_ISIS, &sample, 26, &out);
	out.data[3] = FTR_BUCKETS;
	assert_int_equal(decode(FTR_ISIS, &out, 0), FTR_HELLO_MALFORMED);
	assert_contains(error.text, "of 24 bytes, not 152");
	out.data[3] = out.data[8] = out.data[9] = 0;
	assert_int_equal(decode(FTR_ISIS, &out, 0), FTR_HELLO_MALFORMED);
	assert_contains(error.text, "interval of 0");
	out.size--;
	assert_int_equal(decode(FTR_ISIS, &out, 0), FTR_HELLO_MALFORMED);
	assert_contains(error.text, "TLV 157 runs past the end");
	ftr_writer_clear(&out);
}

static bool lls_decodes(const struct ftr_writer *block, bool authenticated)
{
	struct ftr_reader in = ftr_reader_of(block->data, block->size);
	struct ftr_reader tlvs;

	return ftr_lls_decode(&in, authenticated, &tlvs, &error) && tlvs.left == 8 && !in.left;
}

TEST(an_lls_block_has_a_checksum_unless_it_is_authenticated)
{
	/* Extended Options, with the LR bit. */
	const uint8_t tlv[] = { 0, 1, 0, 4, 0, 0, 0, 1 };
	struct ftr_writer out = { 0 };

	ftr_lls_encode(ftr_reader_of(tlv, sizeof(tlv)), false, &out);
	assert_bytes(out, 0xff, 0xf6, 0, 3, 0, 1, 0, 4, 0, 0, 0, 1);
	assert_true(lls_decodes(&out, false));
	out.size = 0;
	ftr_lls_encode(ftr_reader_of(tlv, sizeof(tlv)), true, &out);
	assert_true(lls_decodes(&out, true));
	assert_false(lls_decodes(&out, false));
	assert_contains(error.text, "wrong checksum, 0x0000");
	out.data[3] = 4;
	assert_false(lls_decodes(&out, true));
	assert_contains(error.text, "block of 16 bytes, where the packet has 12");
	ftr_writer_clear(&out);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_does_not_fit_is_left_out),
		cmocka_unit_test(an_is_is_hello_has_a_tlv_for_each_level),
		cmocka_unit_test(another_enterprise_and_another_number_of_buckets_are_no_errors),
		cmocka_unit_test(a_malformed_tlv_is_refused_with_its_cause),
		cmocka_unit_test(an_lls_block_has_a_checksum_unless_it_is_authenticated),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
