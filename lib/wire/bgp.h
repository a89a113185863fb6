// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The BGP draft's TLVs of a Node NLRI, for control.c. They go beside our Instruction
 * and Information TLVs, which add what they cannot say; a speaker with the draft's
 * alone is understood too. bgpd's module puts the enterprise number in and takes it out.
 */
#ifndef FTR_WIRE_BGP_H
#define FTR_WIRE_BGP_H

#include "wire/control.h"

/* The Node Algorithm or Node Flood TLV. The draft has no way to instruct without reducing. */
void ftr_bgp_instruction_encode(const struct ftr_instruction *instruction, struct ftr_writer *out);
/* The Leader Priority and Algorithms Support TLVs. */
void ftr_bgp_information_encode(const struct ftr_information *information, struct ftr_writer *out);
/* The Connection Used for Flooding TLV, which is for people: no router acts on it. */
void ftr_bgp_connection_encode(ftr_id local, ftr_id remote, struct ftr_writer *out);

/* Adds to `control` like ftr_control_decode(), once that has read our own TLVs. */
bool ftr_bgp_control_decode(struct ftr_reader tlvs, struct ftr_control *control,
			    struct ftr_error *error);

#endif
