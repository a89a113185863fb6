// SPDX-License-Identifier: GPL-2.0-or-later
/* A checksum (2 bytes), the block's length in words (2), and TLVs. */
#include "wire/lls.h"

#define WORD_SIZE 4

/* RFC 1071. It is 0 over a block that has its own. */
static uint16_t checksum_of(struct ftr_reader block)
{
	uint64_t sum = 0;

	while (block.left)
		sum += ftr_get16(&block);
	while (sum >> 16)
		sum = (sum & UINT16_MAX) + (sum >> 16);
	return (uint16_t)~sum;
}

void ftr_lls_encode(struct ftr_reader tlvs, bool authenticated, struct ftr_writer *out)
{
	size_t size = FTR_LLS_HEADER_SIZE + tlvs.left;
	size_t start = out->size;

	ftr_put(out, 0, 2);
	ftr_put(out, size / WORD_SIZE, 2);
	ftr_put_bytes(out, tlvs.next, tlvs.left);
	if (!authenticated)
		ftr_put_at(out, start, checksum_of(ftr_reader_of(out->data + start, size)), 2);
}

bool ftr_lls_decode(struct ftr_reader *in, bool authenticated, struct ftr_reader *tlvs,
		    struct ftr_error *error)
{
	struct ftr_reader header = *in;
	uint16_t checksum = ftr_get16(&header);
	size_t size = (size_t)ftr_get16(&header) * WORD_SIZE;
	struct ftr_reader block;

	*tlvs = (struct ftr_reader){ 0 };
	if (size < FTR_LLS_HEADER_SIZE || size > in->left)
		return ftr_fail(error, "LLS block of %zu bytes, where the packet has %zu", size,
				in->left);
	block = ftr_get_span(in, size);
	if (!authenticated && checksum_of(block))
		return ftr_fail(error, "LLS block with a wrong checksum, 0x%04x", checksum);
	ftr_get_span(&block, FTR_LLS_HEADER_SIZE);
	*tlvs = block;
	return true;
}
