// SPDX-License-Identifier: GPL-2.0-or-later
/* The bounded reader and the growing writer. */
#include "wire/buffer.h"

#include <string.h>

#include "base/mem.h"

struct ftr_reader ftr_get_span(struct ftr_reader *reader, size_t size)
{
	struct ftr_reader span = ftr_reader_of(reader->next, size);

	if (size > reader->left) {
		reader->left = 0;
		reader->failed = true;
		return (struct ftr_reader){ .failed = true };
	}
	if (size)
		reader->next += size;
	reader->left -= size;
	return span;
}

uint64_t ftr_get(struct ftr_reader *reader, size_t size)
{
	struct ftr_reader span = ftr_get_span(reader, size);
	uint64_t value = 0;

	for (size_t i = 0; i < span.left; i++)
		value = value << 8 | span.next[i];
	return value;
}

void ftr_get_bytes(struct ftr_reader *reader, void *out, size_t size)
{
	struct ftr_reader span = ftr_get_span(reader, size);

	if (span.left)
		memcpy(out, span.next, size);
	else
		memset(out, 0, size);
}

static size_t extend(struct ftr_writer *writer, size_t size)
{
	size_t offset = writer->size;

	writer->size += size;
	writer->data = ftr_grow(writer->data, &writer->capacity, writer->size, 1);
	return offset;
}

void ftr_put_at(struct ftr_writer *writer, size_t offset, uint64_t value, size_t size)
{
	for (; size; value >>= 8)
		writer->data[offset + --size] = (uint8_t)value;
}

void ftr_put(struct ftr_writer *writer, uint64_t value, size_t size)
{
	ftr_put_at(writer, extend(writer, size), value, size);
}

void ftr_put_bytes(struct ftr_writer *writer, const void *data, size_t size)
{
	size_t offset = extend(writer, size);

	if (size)
		memcpy(writer->data + offset, data, size);
}

void ftr_writer_clear(struct ftr_writer *writer)
{
	free(writer->data);
	*writer = (struct ftr_writer){ 0 };
}
