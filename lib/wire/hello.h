// SPDX-License-Identifier: GPL-2.0-or-later
/* The Database Hashes TLV, which rides in hellos: in IS-IS directly, in OSPF in the LLS block. */
#ifndef FTR_HELLO_H
#define FTR_HELLO_H

#include "wire/buffer.h"

/* A set of buckets is a uint32_t. */
#define FTR_BUCKETS 32

struct ftr_hello {
	/* In IS-IS the level, 1 or 2; else 0. */
	uint8_t level;
	/* The sender does not flood to those who hear this hello. */
	bool closed;
	uint16_t patience_ms;
	uint32_t interval_ms;
	/* Drawn at the sender's start. It tells apart two routers with one ID. */
	uint32_t identity;
	/* The sender's clock, in milliseconds. */
	uint32_t clock;
	/* Of the whole database; and, if `has_buckets`, of each bucket. */
	uint64_t whole;
	bool has_buckets;
	uint32_t buckets[FTR_BUCKETS];
};

/* Appends at most `room` bytes: without the buckets if need be, or nothing. */
void ftr_hello_encode(enum ftr_protocol protocol, const struct ftr_hello *hello, size_t room,
		      struct ftr_writer *out);

enum ftr_hello_result {
	FTR_HELLO_ABSENT,
	FTR_HELLO_FOUND,
	FTR_HELLO_MALFORMED,
};

/* Finds the TLV of `level` among the TLVs of a hello, or of its LLS block. */
enum ftr_hello_result ftr_hello_decode(enum ftr_protocol protocol, struct ftr_reader tlvs,
				       uint8_t level, struct ftr_hello *hello,
				       struct ftr_error *error);

#endif
