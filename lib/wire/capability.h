// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RFC 9667's Area Leader and Dynamic Flooding sub-TLVs (5.1.1 and 5.1.2), in a Router
 * Capability TLV of their own. They are read into the same terms as the LS draft's TLVs.
 */
#ifndef FTR_CAPABILITY_H
#define FTR_CAPABILITY_H

#include "wire/control.h"

/* From our number for an algorithm to the RFC's, and back. */
uint8_t ftr_capability_algorithm(uint8_t number);

/* The Area Leader sub-TLV goes in if there is an instruction. */
void ftr_capability_encode(uint32_t router_id, const struct ftr_control *control,
			   struct ftr_writer *out);
/* As ftr_control_decode(). */
bool ftr_capability_decode(struct ftr_reader tlvs, struct ftr_control *control,
			   struct ftr_error *error);

/* True if the value of a Router Capability TLV has either sub-TLV. */
bool ftr_capability_is_ours(struct ftr_reader value);

#endif
