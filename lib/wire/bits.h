// SPDX-License-Identifier: GPL-2.0-or-later
/* Fields that are not aligned to bytes, most significant bit first, over buffer.h. */
#ifndef FTR_BITS_H
#define FTR_BITS_H

#include "wire/buffer.h"

struct ftr_bit_reader {
	struct ftr_reader bytes;
	uint64_t held;
	unsigned int held_count;
};

static inline size_t ftr_bits_left(const struct ftr_bit_reader *reader)
{
	return 8 * reader->bytes.left + reader->held_count;
}

/* Up to 32 bits. Reading past the end fails `bytes`. */
static inline uint32_t ftr_get_bits(struct ftr_bit_reader *reader, unsigned int count)
{
	for (; reader->held_count < count; reader->held_count += 8)
		reader->held = reader->held << 8 | ftr_get8(&reader->bytes);
	reader->held_count -= count;
	return (uint32_t)(reader->held >> reader->held_count & ((UINT64_C(1) << count) - 1));
}

struct ftr_bit_writer {
	struct ftr_writer *bytes;
	uint64_t held;
	unsigned int held_count;
};

/* Up to 32 bits, which hold all of `value`. */
static inline void ftr_put_bits(struct ftr_bit_writer *writer, uint32_t value, unsigned int count)
{
	writer->held = writer->held << count | value;
	for (writer->held_count += count; writer->held_count >= 8; writer->held_count -= 8)
		ftr_put(writer->bytes, writer->held >> (writer->held_count - 8) & UINT8_MAX, 1);
}

/* Fills the last byte with zeros. */
static inline void ftr_bits_finish(struct ftr_bit_writer *writer)
{
	ftr_put_bits(writer, 0, -writer->held_count % 8);
}

#endif
