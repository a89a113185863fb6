// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ZAPI messages between a module and ftreduced. zebra drops what nobody
 * waits for, and any of the three may restart, so the two talk in epochs:
 *
 *   module                          ftreduced
 *     CALL (a new epoch)     -->
 *                            <--    INVITE
 *     everything, then changes -->
 *                            <--    leases and advertisements
 *
 * Whoever misses a message ends the epoch, and the module calls again. Records
 * travel in batches, which are cut into chunks and take effect whole.
 */
#ifndef FTR_CHUNK_H
#define FTR_CHUNK_H

#include "wire/buffer.h"

#define FTR_ZAPI_VERSION 1

/* Half of what a ZAPI message can hold. */
#define FTR_CHUNK_SIZE 8192
#define FTR_MAX_BATCH  ((size_t)64 << 20)

/* In RESET and GOODBYE, for all modules. No module uses it. */
#define FTR_ANY_EPOCH 0

enum ftr_chunk_kind {
	FTR_CHUNK_CALL = 1,
	FTR_CHUNK_INVITE = 2,
	/* ftreduced does not know this epoch, or has just started. */
	FTR_CHUNK_RESET = 3,
	/* The sender is exiting. */
	FTR_CHUNK_GOODBYE = 4,
	/* A piece of a batch, and its last piece. */
	FTR_CHUNK_MORE = 5,
	FTR_CHUNK_LAST = 6,
};

struct ftr_chunk {
	enum ftr_chunk_kind kind;
	uint32_t epoch;
	/* Counts the pieces in one direction of an epoch, from 0. */
	uint32_t sequence;
	struct ftr_reader payload;
};

/* Replaces what is in `out`. */
void ftr_chunk_encode(const struct ftr_chunk *chunk, struct ftr_writer *out);
/* The payload points into `data`. */
bool ftr_chunk_decode(const uint8_t *data, size_t size, struct ftr_chunk *chunk,
		      struct ftr_error *error);

/* One end of an epoch. Zeroed, it has none. */
struct ftr_stream {
	uint32_t epoch;
	uint32_t sent;
	uint32_t received;
	/* The pieces of a batch so far. */
	struct ftr_writer batch;
};

/* Also releases what the last epoch held. */
void ftr_stream_start(struct ftr_stream *stream, uint32_t epoch);

/* Takes the next piece off `batch`. An empty batch is one empty piece. */
struct ftr_chunk ftr_stream_cut(struct ftr_stream *stream, struct ftr_reader *batch);

/*
 * Adds a piece to `stream->batch`, which is whole after FTR_CHUNK_LAST; the
 * caller then clears it. False if the piece is not the next, or one too many.
 */
bool ftr_stream_join(struct ftr_stream *stream, const struct ftr_chunk *chunk,
		     struct ftr_error *error);

#endif
