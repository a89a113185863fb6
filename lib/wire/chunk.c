// SPDX-License-Identifier: GPL-2.0-or-later
/* A message is its version (1 byte), kind (1), epoch (4), sequence (4) and payload. */
#include "wire/chunk.h"

void ftr_chunk_encode(const struct ftr_chunk *chunk, struct ftr_writer *out)
{
	out->size = 0;
	ftr_put(out, FTR_ZAPI_VERSION, 1);
	ftr_put(out, chunk->kind, 1);
	ftr_put(out, chunk->epoch, 4);
	ftr_put(out, chunk->sequence, 4);
	ftr_put_bytes(out, chunk->payload.next, chunk->payload.left);
}

bool ftr_chunk_decode(const uint8_t *data, size_t size, struct ftr_chunk *chunk,
		      struct ftr_error *error)
{
	struct ftr_reader reader = ftr_reader_of(data, size);
	unsigned int version = ftr_get8(&reader);
	unsigned int kind = ftr_get8(&reader);

	chunk->epoch = ftr_get32(&reader);
	chunk->sequence = ftr_get32(&reader);
	chunk->payload = reader;
	if (size && version != FTR_ZAPI_VERSION)
		return ftr_fail(error, "message of version %u, not %u", version, FTR_ZAPI_VERSION);
	if (reader.failed)
		return ftr_fail(error, "message of %zu bytes has no header", size);
	if (kind < FTR_CHUNK_CALL || kind > FTR_CHUNK_LAST)
		return ftr_fail(error, "message of unknown kind %u", kind);
	chunk->kind = kind;
	return true;
}

void ftr_stream_start(struct ftr_stream *stream, uint32_t epoch)
{
	ftr_writer_clear(&stream->batch);
	*stream = (struct ftr_stream){ .epoch = epoch };
}

struct ftr_chunk ftr_stream_cut(struct ftr_stream *stream, struct ftr_reader *batch)
{
	bool last = batch->left <= FTR_CHUNK_SIZE;

	return (struct ftr_chunk){
		.kind = last ? FTR_CHUNK_LAST : FTR_CHUNK_MORE,
		.epoch = stream->epoch,
		.sequence = stream->sent++,
		.payload = ftr_get_span(batch, last ? batch->left : FTR_CHUNK_SIZE),
	};
}

bool ftr_stream_join(struct ftr_stream *stream, const struct ftr_chunk *chunk,
		     struct ftr_error *error)
{
	if (chunk->sequence != stream->received)
		return ftr_fail(error, "message %u came in place of %u", chunk->sequence,
				stream->received);
	if (stream->batch.size + chunk->payload.left > FTR_MAX_BATCH)
		return ftr_fail(error, "a batch passes the limit of %zu bytes", FTR_MAX_BATCH);
	stream->received++;
	ftr_put_bytes(&stream->batch, chunk->payload.next, chunk->payload.left);
	return true;
}
