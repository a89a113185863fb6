// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Cryptographic Authentication TLV of an LLS block (RFC 5613 2.5). OSPFv2's
 * digest ends with the packet, so the block has its own, by the same key.
 */
#ifndef FTM_OSPF_SIGNATURE_H
#define FTM_OSPF_SIGNATURE_H

#include "modules/ospf/adapter.h"

#include "keychain.h"

/* It points into the configuration, and lasts until the event ends. */
struct ftm_signature_key {
	enum keychain_hash_algo algorithm;
	const char *secret;
};

/* The key that a packet's header names. False if there is none that ospfd could use. */
bool ftm_signature_key(struct ospf_interface *interface, const struct ospf_header *header,
		       struct ftm_signature_key *key);

/* Of the whole TLV. */
size_t ftm_signature_size(const struct ftm_signature_key *key);

/* Appends the TLV without its digest, and fills that in once the TLVs are a block. */
void ftm_signature_reserve(const struct ftm_signature_key *key, const struct ospf_header *header,
			   struct ftr_writer *tlvs);
void ftm_signature_fill(const struct ftm_signature_key *key, struct ftr_writer *block);

/* `tlvs` are those of the block at `block`. On success, only the signed ones are left. */
bool ftm_signature_check(struct ospf_interface *interface, const struct ospf_header *header,
			 const uint8_t *block, struct ftr_reader *tlvs, struct ftr_error *error);

#endif
