// SPDX-License-Identifier: GPL-2.0-or-later
/* The chunks and records between a module and ftreduced. */
#include "support/test.h"
#include "wire/chunk.h"
#include "wire/record.h"

static void encode_again(void *out, const struct ftr_record *record)
{
	ftr_record_encode(record, out);
}

static void put_samples(struct ftr_writer *out)
{
	static const struct ftr_adjacency adjacencies[] = { { 7, 10 }, { FTR_ID_LAN | 8, 0 } };
	static uint8_t tlvs[] = { 153, 0 };
	static uint32_t closed[] = { 4, 9 };
	static struct ftr_tree trees[] = { { 5, FTR_NO_PLACE }, { 7, 0 } };
	static ftr_id neighbors[] = { 7, 8 };
	static struct ftr_part parts[] = { { tlvs, 2 }, { NULL, 0 }, { tlvs, 1 } };
	const struct ftr_record records[] = {
		{ FTR_RECORD_DOMAIN, 1, .key = { FTR_ISIS, "core", 2 } },
		{ FTR_RECORD_HOST, 1, .host = { 5, 40, 3, 1400, "why not", 9, true, true } },
		{ FTR_RECORD_LINK, 1, .link = { 4, FTR_LINK_UP, 7, "eth0", { 10 }, { 0xfe }, 0 } },
		{ FTR_RECORD_LINK_END, 1, .link = { .number = 4 } },
		{ FTR_RECORD_LS, 1, .ls = { { 1, 2 }, 5, 1, "r5", adjacencies, 2, tlvs, 2 } },
		{ FTR_RECORD_LS_END, 1, .ls = { .key = { 1, 2 } } },
		{ FTR_RECORD_COUNTERS, 1, .counters = { 4, { 1, 2, 3, 4, 5, 6 } } },
		{ FTR_RECORD_EVIDENCE, 1,
		  .evidence = { 4, { FTR_AGREEMENT_LASTING, 7, 1000, 3000 } } },
		{ FTR_RECORD_LEASED, 1, .leased = true },
		{ FTR_RECORD_LEASE, 1,
		  .lease = { { closed, 2, FTR_LONG_AGO, 300, closed, 1, closed + 1, 1, closed, 2,
			       true, closed + 1, 1, true, true },
			     99 } },
		{ FTR_RECORD_FOREST, 1, .forest = { trees, 2, neighbors, 2, tlvs } },
		{ FTR_RECORD_ADVERT, 1, .advert = { parts, 3 } },
		{ .type = FTR_RECORD_CLEAR_COUNTERS, .domain = 1 },
		{ .type = FTR_RECORD_DOMAIN_END, .domain = 1 },
	};

	for (size_t i = 0; i < FTR_COUNT(records); i++)
		ftr_record_encode(&records[i], out);
}

TEST(every_record_decodes_to_what_was_encoded)
{
	struct ftr_writer batch = { 0 };
	struct ftr_writer again = { 0 };
	struct ftr_error error;

	put_samples(&batch);
	assert_true(ftr_records_decode(batch.data, batch.size, encode_again, &again, &error));
	assert_int_equal(again.size, batch.size);
	assert_memory_equal(again.data, batch.data, batch.size);
	ftr_writer_clear(&batch);
	ftr_writer_clear(&again);
}

TEST(one_bad_record_stops_the_whole_batch)
{
	const uint8_t short_link[] = { FTR_RECORD_LINK, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0 };
	struct ftr_writer batch = { 0 };
	struct ftr_writer again = { 0 };
	struct ftr_error error;

	put_samples(&batch);
	ftr_put_bytes(&batch, short_link, sizeof(short_link));
	assert_false(ftr_records_decode(batch.data, batch.size, encode_again, &again, &error));
	assert_contains(error.text, "malformed link record of 2 bytes");
	assert_int_equal(again.size, 0);
	ftr_writer_clear(&batch);
}

TEST(records_and_fields_of_a_later_release_are_skipped)
{
	const uint8_t batch[] = { 200, 0, 0, 0, 1, 0, 0, 0, 1, 5, 9, 0, 0, 0, 1, 0, 0, 0, 2, 1, 77 };
	struct ftr_writer again = { 0 };
	struct ftr_error error;

	assert_true(ftr_records_decode(batch, sizeof(batch), encode_again, &again, &error));
	assert_bytes(again, FTR_RECORD_LEASED, 0, 0, 0, 1, 0, 0, 0, 1, 1);
	ftr_writer_clear(&again);
}

static void keep(void *out, const struct ftr_record *record)
{
	*(struct ftr_record *)out = *record;
}

TEST(fields_that_version_1_lacks_read_as_zero)
{
	static uint32_t numbers[] = { 4 };
	/* Each with the bytes that have been added to it since. */
	const struct {
		struct ftr_record record;
		size_t added;
	} samples[] = {
		{ { FTR_RECORD_HOST, 1, .host = { .hashes = true } }, 1 },
		{ { FTR_RECORD_COUNTERS, 1, .counters.values.repaired = 1 }, 16 },
		{ { FTR_RECORD_LEASE, 1, .lease.mask = { .unhashed = numbers, .unhashed_count = 1 } },
		  15 },
	};
	struct ftr_record read[FTR_COUNT(samples)];
	struct ftr_error error;

	for (size_t i = 0; i < FTR_COUNT(samples); i++) {
		struct ftr_writer batch = { 0 };

		ftr_record_encode(&samples[i].record, &batch);
		batch.size -= samples[i].added;
		ftr_put_at(&batch, 5, batch.size - 9, 4);
		assert_true(ftr_records_decode(batch.data, batch.size, keep, &read[i], &error));
		ftr_writer_clear(&batch);
	}
	assert_false(read[0].host.hashes);
	assert_int_equal(read[1].counters.values.repaired, 0);
	assert_int_equal(read[2].lease.mask.unhashed_count, 0);
}

TEST(a_large_batch_arrives_whole_in_small_messages)
{
	struct ftr_stream sender = { .epoch = 7 };
	struct ftr_stream receiver = { .epoch = 7 };
	struct ftr_writer message = { 0 };
	struct ftr_writer batch = { 0 };
	struct ftr_reader rest;
	struct ftr_chunk chunk;
	struct ftr_error error;

	while (batch.size < (size_t)3 * FTR_CHUNK_SIZE)
		put_samples(&batch);
	rest = ftr_reader_of(batch.data, batch.size);
	do {
		chunk = ftr_stream_cut(&sender, &rest);
		ftr_chunk_encode(&chunk, &message);
		assert_true(message.size < 9000);
		assert_true(ftr_chunk_decode(message.data, message.size, &chunk, &error));
		assert_true(ftr_stream_join(&receiver, &chunk, &error));
	} while (chunk.kind != FTR_CHUNK_LAST);

	assert_int_equal(receiver.received, 4);
	assert_int_equal(receiver.batch.size, batch.size);
	assert_memory_equal(receiver.batch.data, batch.data, batch.size);
	ftr_stream_start(&receiver, FTR_ANY_EPOCH);
	ftr_writer_clear(&message);
	ftr_writer_clear(&batch);
}

TEST(a_lost_message_is_noticed)
{
	const struct ftr_chunk second = { .kind = FTR_CHUNK_LAST, .sequence = 1 };
	struct ftr_stream receiver = { 0 };
	struct ftr_error error;

	assert_false(ftr_stream_join(&receiver, &second, &error));
	assert_contains(error.text, "message 1 came in place of 0");
}

TEST(another_version_is_refused)
{
	const uint8_t message[10] = { 2, FTR_CHUNK_CALL };
	struct ftr_chunk chunk;
	struct ftr_error error;

	assert_false(ftr_chunk_decode(message, sizeof(message), &chunk, &error));
	assert_contains(error.text, "version 2, not 1");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_record_decodes_to_what_was_encoded),
		cmocka_unit_test(one_bad_record_stops_the_whole_batch),
		cmocka_unit_test(records_and_fields_of_a_later_release_are_skipped),
		cmocka_unit_test(fields_that_version_1_lacks_read_as_zero),
		cmocka_unit_test(a_large_batch_arrives_whole_in_small_messages),
		cmocka_unit_test(a_lost_message_is_noticed),
		cmocka_unit_test(another_version_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
