// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RFC 9667's Flooding Request TLV (5.1.5), in an IS-IS hello. Levels are a set of bits, as
 * in a circuit type: 1, 2, or 3 for both. The scopes of RFC 7356 are neither sent nor read,
 * as isisd floods none of them.
 */
#ifndef FTR_REQUEST_H
#define FTR_REQUEST_H

#include "wire/buffer.h"

/* Writes nothing for no level. */
void ftr_request_encode(unsigned int levels, struct ftr_writer *out);

/* The levels that a hello's TLVs ask for. The caller drops those that the adjacency lacks. */
unsigned int ftr_request_decode(struct ftr_reader tlvs);

#endif
