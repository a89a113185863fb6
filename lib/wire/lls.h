// SPDX-License-Identifier: GPL-2.0-or-later
/* The block of link-local signalling that may follow an OSPF hello (RFC 5613 2.2). */
#ifndef FTR_LLS_H
#define FTR_LLS_H

#include "wire/buffer.h"

#define FTR_LLS_HEADER_SIZE 4

/*
 * Appends the header and `tlvs`, which are padded. An `authenticated` block is one that a
 * cryptographic digest covers: it has no checksum.
 */
void ftr_lls_encode(struct ftr_reader tlvs, bool authenticated, struct ftr_writer *out);

/* Takes one block off `in`, and checks its length and checksum. `tlvs` is empty after a failure. */
bool ftr_lls_decode(struct ftr_reader *in, bool authenticated, struct ftr_reader *tlvs,
		    struct ftr_error *error);

#endif
