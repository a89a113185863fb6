// SPDX-License-Identifier: GPL-2.0-or-later
/* doc/wire.md has the layout. */
#include "wire/hello.h"

#include "wire/codes.h"
#include "wire/tlv.h"

#define FLAG_CLOSED 0x80
#define LEVEL_BITS  0x03

#define ENTERPRISE_SIZE 4
#define FIXED_SIZE	24
#define BUCKET_SIZE	4

static uint16_t hashes_type(enum ftr_protocol protocol)
{
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_HASHES : FTR_LLS_TLV_HASHES;
}

void ftr_hello_encode(enum ftr_protocol protocol, const struct ftr_hello *hello, size_t room,
		      struct ftr_writer *out)
{
	size_t least = ftr_tlv_header_size(protocol) +
		       (protocol == FTR_ISIS ? 0 : ENTERPRISE_SIZE) + FIXED_SIZE;
	bool fit = least + (size_t)FTR_BUCKETS * BUCKET_SIZE <= room;
	size_t count = hello->has_buckets && fit ? FTR_BUCKETS : 0;
	size_t start;

	if (least > room)
		return;
	start = ftr_tlv_open(protocol, out, hashes_type(protocol));
	/* RFC 5613 2.6: a private TLV starts with an enterprise number. */
	if (protocol != FTR_ISIS)
		ftr_put(out, FTR_LLS_ENTERPRISE, ENTERPRISE_SIZE);
	ftr_put(out, (hello->closed ? FLAG_CLOSED : 0) | hello->level, 1);
	ftr_put(out, count, 1);
	ftr_put(out, hello->patience_ms, 2);
	ftr_put(out, hello->interval_ms, 4);
	ftr_put(out, hello->identity, 4);
	ftr_put(out, hello->clock, 4);
	ftr_put(out, hello->whole, 8);
	for (size_t i = 0; i < count; i++)
		ftr_put(out, hello->buckets[i], BUCKET_SIZE);
	ftr_tlv_close(protocol, out, start);
}

/* A later release may have another number of buckets, or more fields: the whole still serves. */
static bool value_decode(struct ftr_reader value, struct ftr_hello *hello, struct ftr_error *error)
{
	size_t length = value.left;
	uint8_t flags = ftr_get8(&value);
	size_t count = ftr_get8(&value);
	struct ftr_reader buckets;

	*hello = (struct ftr_hello){
		.level = flags & LEVEL_BITS,
		.closed = flags & FLAG_CLOSED,
		.has_buckets = count == FTR_BUCKETS,
	};
	hello->patience_ms = ftr_get16(&value);
	hello->interval_ms = ftr_get32(&value);
	hello->identity = ftr_get32(&value);
	hello->clock = ftr_get32(&value);
	hello->whole = ftr_get(&value, 8);
	buckets = ftr_get_span(&value, count * BUCKET_SIZE);
	for (size_t i = 0; hello->has_buckets && i < FTR_BUCKETS; i++)
		hello->buckets[i] = ftr_get32(&buckets);

	if (value.failed)
		return ftr_fail(error, "Database Hashes TLV of %zu bytes, not %zu", length,
				FIXED_SIZE + count * BUCKET_SIZE);
	if (!hello->interval_ms)
		return ftr_fail(error, "Database Hashes TLV with a hello interval of 0");
	return true;
}

enum ftr_hello_result ftr_hello_decode(enum ftr_protocol protocol, struct ftr_reader tlvs,
				       uint8_t level, struct ftr_hello *hello,
				       struct ftr_error *error)
{
	struct ftr_tlv tlv;

	while (ftr_tlv_next(protocol, &tlvs, &tlv)) {
		if (tlv.type != hashes_type(protocol) ||
		    (protocol != FTR_ISIS && ftr_get32(&tlv.value) != FTR_LLS_ENTERPRISE))
			continue;
		if (!value_decode(tlv.value, hello, error))
			return FTR_HELLO_MALFORMED;
		if (hello->level == level)
			return FTR_HELLO_FOUND;
	}
	if (!tlvs.failed)
		return FTR_HELLO_ABSENT;
	ftr_fail(error, "TLV %u runs past the end", tlv.type);
	return FTR_HELLO_MALFORMED;
}
