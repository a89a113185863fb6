// SPDX-License-Identifier: GPL-2.0-or-later
/* The chunks and records between a module and ftreduced. */
#include "fuzz/fuzz.h"
#include "wire/chunk.h"
#include "wire/record.h"

static void encode(void *arg, const struct ftr_record *record)
{
	ftr_record_encode(record, arg);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ftr_reader input = ftr_reader_of(data, size);
	struct ftr_writer batches[2] = { 0 };
	struct ftr_stream stream = { 0 };
	struct ftr_error error;

	while (input.left) {
		struct ftr_reader message = ftr_get_span(&input, ftr_get8(&input));
		struct ftr_chunk chunk;

		if (ftr_chunk_decode(message.next, message.left, &chunk, &error))
			ftr_stream_join(&stream, &chunk, &error);
	}
	ftr_stream_start(&stream, 0);

	ftr_records_decode(data, size, encode, &batches[0], &error);
	REQUIRE(ftr_records_decode(batches[0].data, batches[0].size, encode, &batches[1], &error));
	REQUIRE(batches[0].size == batches[1].size);
	ftr_writer_clear(&batches[0]);
	ftr_writer_clear(&batches[1]);
	return 0;
}
