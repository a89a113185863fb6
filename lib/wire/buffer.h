// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The one reader and the one writer of wire data. Numbers are big-endian.
 *
 * A read past the end returns zeros and marks the reader as failed, so a
 * decoder reads a whole item and checks once.
 */
#ifndef FTR_BUFFER_H
#define FTR_BUFFER_H

#include "base/types.h"

struct ftr_reader {
	const uint8_t *next;
	size_t left;
	bool failed;
};

static inline struct ftr_reader ftr_reader_of(const void *data, size_t size)
{
	return (struct ftr_reader){ .next = data, .left = size };
}

/* A number of `size` bytes, up to 8. */
uint64_t ftr_get(struct ftr_reader *reader, size_t size);
void ftr_get_bytes(struct ftr_reader *reader, void *out, size_t size);
/* The next `size` bytes as a reader of their own. */
struct ftr_reader ftr_get_span(struct ftr_reader *reader, size_t size);

static inline uint8_t ftr_get8(struct ftr_reader *reader)
{
	return (uint8_t)ftr_get(reader, 1);
}

static inline uint16_t ftr_get16(struct ftr_reader *reader)
{
	return (uint16_t)ftr_get(reader, 2);
}

static inline uint32_t ftr_get32(struct ftr_reader *reader)
{
	return (uint32_t)ftr_get(reader, 4);
}

/* Grows as needed. Zeroed, it is empty. */
struct ftr_writer {
	uint8_t *data;
	size_t size;
	size_t capacity;
};

void ftr_put(struct ftr_writer *writer, uint64_t value, size_t size);
void ftr_put_bytes(struct ftr_writer *writer, const void *data, size_t size);
/* Overwrites a number written earlier, such as a length. */
void ftr_put_at(struct ftr_writer *writer, size_t offset, uint64_t value, size_t size);
/* Releases the memory and leaves the writer empty. */
void ftr_writer_clear(struct ftr_writer *writer);

#endif
