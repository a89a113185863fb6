// SPDX-License-Identifier: GPL-2.0-or-later
/* Keyed MD5 (RFC 2328 D.4.3) and HMAC-SHA (RFC 5709 3.3) over an LLS block. */
#include "modules/ospf/signature.h"

#ifdef CRYPTO_OPENSSL
#include <openssl/evp.h>
#include <openssl/hmac.h>
#else
#include "md5.h"
#include "sha256.h"
#endif

#include "wire/tlv.h"

#define TLV_AUTHENTICATION 2
#define SEQUENCE_SIZE	   4
/* RFC 5709 3.3: stands in for the digest while that is computed. */
#define APAD 0x878FE1F3

/* The algorithms are those of the library that FRR was built with. */
#ifdef CRYPTO_OPENSSL

static const EVP_MD *hmac_function(enum keychain_hash_algo algorithm)
{
	switch (algorithm) {
	case KEYCHAIN_ALGO_HMAC_SHA1:
		return EVP_sha1();
	case KEYCHAIN_ALGO_HMAC_SHA256:
		return EVP_sha256();
	case KEYCHAIN_ALGO_HMAC_SHA384:
		return EVP_sha384();
	case KEYCHAIN_ALGO_HMAC_SHA512:
		return EVP_sha512();
	default:
		return NULL;
	}
}

static bool has_hmac(enum keychain_hash_algo algorithm)
{
	return hmac_function(algorithm) != NULL;
}

static void md5_of(const struct ftr_writer *text, uint8_t *digest)
{
	EVP_Digest(text->data, text->size, digest, NULL, EVP_md5(), NULL);
}

static void hmac_of(const struct ftm_signature_key *key, const struct ftr_writer *text,
		    uint8_t *digest)
{
	HMAC(hmac_function(key->algorithm), key->secret, (int)strlen(key->secret), text->data,
	     text->size, digest, NULL);
}

#else

static bool has_hmac(enum keychain_hash_algo algorithm)
{
	return algorithm == KEYCHAIN_ALGO_HMAC_SHA256;
}

static void md5_of(const struct ftr_writer *text, uint8_t *digest)
{
	MD5_CTX context = { 0 };

	MD5Init(&context);
	MD5Update(&context, text->data, (unsigned int)text->size);
	MD5Final(digest, &context);
}

static void hmac_of(const struct ftm_signature_key *key, const struct ftr_writer *text,
		    uint8_t *digest)
{
	HMAC_SHA256_CTX context = { 0 };

	HMAC__SHA256_Init(&context, key->secret, strlen(key->secret));
	HMAC__SHA256_Update(&context, text->data, text->size);
	HMAC__SHA256_Final(digest, &context);
}

#endif

static size_t digest_size(const struct ftm_signature_key *key)
{
	return keychain_get_hash_len(key->algorithm);
}

static void compute(const struct ftm_signature_key *key, const uint8_t *data, size_t size,
		    uint8_t *digest)
{
	struct ftr_writer text = { 0 };

	ftr_put_bytes(&text, data, size);
	if (key->algorithm == KEYCHAIN_ALGO_MD5) {
		uint8_t padded[OSPF_AUTH_MD5_SIZE] = { 0 };

		memcpy(padded, key->secret, strnlen(key->secret, sizeof(padded)));
		ftr_put_bytes(&text, padded, sizeof(padded));
		md5_of(&text, digest);
	} else {
		while (text.size < size + digest_size(key))
			ftr_put(&text, APAD, 4);
		hmac_of(key, &text, digest);
	}
	ftr_writer_clear(&text);
}

bool ftm_signature_key(struct ospf_interface *interface, const struct ospf_header *header,
		       struct ftm_signature_key *key)
{
	const char *chain_name = OSPF_IF_PARAM(interface, keychain_name);
	uint8_t id = header->u.crypt.key_id;

	*key = (struct ftm_signature_key){ 0 };
	if (chain_name) {
		const struct keychain *chain = keychain_lookup(chain_name);
		const struct key *found = chain ? key_lookup(chain, id) : NULL;

		if (found)
			*key = (struct ftm_signature_key){ found->hash_algo, found->string };
	} else {
		const struct crypt_key *found =
			ospf_crypt_key_lookup(OSPF_IF_PARAM(interface, auth_crypt), id);

		if (found)
			*key = (struct ftm_signature_key){ KEYCHAIN_ALGO_MD5,
							   (const char *)found->auth_key };
	}
	return key->secret && (key->algorithm == KEYCHAIN_ALGO_MD5 || has_hmac(key->algorithm));
}

size_t ftm_signature_size(const struct ftm_signature_key *key)
{
	return ftr_tlv_header_size(FTR_OSPF) + SEQUENCE_SIZE + digest_size(key);
}

void ftm_signature_reserve(const struct ftm_signature_key *key, const struct ospf_header *header,
			   struct ftr_writer *tlvs)
{
	static const uint8_t blank[KEYCHAIN_MAX_HASH_SIZE];
	size_t start = ftr_tlv_open(FTR_OSPF, tlvs, TLV_AUTHENTICATION);

	ftr_put(tlvs, ntohl(header->u.crypt.crypt_seqnum), SEQUENCE_SIZE);
	ftr_put_bytes(tlvs, blank, digest_size(key));
	ftr_tlv_close(FTR_OSPF, tlvs, start);
}

void ftm_signature_fill(const struct ftm_signature_key *key, struct ftr_writer *block)
{
	size_t covered = block->size - digest_size(key);

	compute(key, block->data, covered, block->data + covered);
}

/* Takes as long wherever the two differ. */
static bool same_digest(const uint8_t *one, const uint8_t *other, size_t size)
{
	uint8_t difference = 0;

	for (size_t i = 0; i < size; i++)
		difference |= one[i] ^ other[i];
	return difference == 0;
}

/* Cuts `tlvs` short before the first such TLV. */
static bool take_signature(struct ftr_reader *tlvs, struct ftr_reader *value)
{
	struct ftr_reader rest = *tlvs;
	struct ftr_tlv tlv;

	for (size_t left = rest.left; ftr_tlv_next(FTR_OSPF, &rest, &tlv); left = rest.left) {
		if (tlv.type == TLV_AUTHENTICATION) {
			tlvs->left -= left;
			*value = tlv.value;
			return true;
		}
	}
	return false;
}

bool ftm_signature_check(struct ospf_interface *interface, const struct ospf_header *header,
			 const uint8_t *block, struct ftr_reader *tlvs, struct ftr_error *error)
{
	uint8_t digest[KEYCHAIN_MAX_HASH_SIZE] = { 0 };
	struct ftm_signature_key key;
	struct ftr_reader value;
	uint32_t sequence;

	if (!ftm_signature_key(interface, header, &key))
		return ftr_fail(error, "key %u is not usable", header->u.crypt.key_id);
	if (!take_signature(tlvs, &value))
		return ftr_fail(error, "it has no Cryptographic Authentication TLV");
	if (value.left != SEQUENCE_SIZE + digest_size(&key))
		return ftr_fail(error, "its Cryptographic Authentication TLV has %zu bytes, not %zu",
				value.left, SEQUENCE_SIZE + digest_size(&key));

	sequence = ftr_get32(&value);
	if (sequence != ntohl(header->u.crypt.crypt_seqnum))
		return ftr_fail(error, "its sequence number is %u, and the packet's %u", sequence,
				ntohl(header->u.crypt.crypt_seqnum));
	compute(&key, block, (size_t)(value.next - block), digest);
	if (!same_digest(digest, value.next, value.left))
		return ftr_fail(error, "its digest does not match key %u", header->u.crypt.key_id);
	return true;
}
