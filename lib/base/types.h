// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The few names that every part of the library shares: protocols, node IDs,
 * link state keys and time.
 */
#ifndef FTR_TYPES_H
#define FTR_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FTR_COUNT(array)		(sizeof(array) / sizeof((array)[0]))
#define FTR_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* The values travel in ZAPI messages. */
enum ftr_protocol {
	FTR_OSPF = 1,
	FTR_OSPF6 = 2,
	FTR_ISIS = 3,
	FTR_BGP = 4,
};

/*
 * A node: a router ID or system ID as a number, or a LAN's pseudonode, which
 * has FTR_ID_LAN set over whatever tells the protocol's LANs apart.
 */
typedef uint64_t ftr_id;
#define FTR_ID_LAN ((ftr_id)1 << 63)

/* Names one LSA, LSP or NLRI within a domain. The adapter picks the layout. */
struct ftr_key {
	uint64_t high;
	uint64_t low;
};

/* Milliseconds on a monotonic clock, which the caller reads. */
typedef int64_t ftr_time;
#define FTR_NEVER    INT64_MAX
#define FTR_LONG_AGO (INT64_MIN / 2)

static inline bool ftr_id_is_lan(ftr_id id)
{
	return (id & FTR_ID_LAN) != 0;
}

static inline int ftr_order(uint64_t left, uint64_t right)
{
	return (left > right) - (left < right);
}

static inline int ftr_key_order(struct ftr_key left, struct ftr_key right)
{
	return left.high != right.high ? ftr_order(left.high, right.high)
				       : ftr_order(left.low, right.low);
}

static inline ftr_time ftr_earlier(ftr_time left, ftr_time right)
{
	return left < right ? left : right;
}

static inline ftr_time ftr_later(ftr_time left, ftr_time right)
{
	return left > right ? left : right;
}

/* "ospf", "ospf6", "isis" or "bgp". */
const char *ftr_protocol_name(enum ftr_protocol protocol);

/* An ID as its protocol writes it. Returned by value, for use as an argument. */
struct ftr_id_text {
	char text[32];
};
struct ftr_id_text ftr_id_format(enum ftr_protocol protocol, ftr_id id);

/* Why input was refused: the cause and the offending value. */
struct ftr_error {
	char text[160];
};

/* Fills in `error` and returns false, for `return ftr_fail(...)`. */
bool ftr_fail(struct ftr_error *error, const char *format, ...) FTR_PRINTF(2, 3);

#endif
