// SPDX-License-Identifier: GPL-2.0-or-later
/* How an LSA's name fits a key. Nothing here depends on the version of OSPF. */
#ifndef FTM_OSPF_KEY_H
#define FTM_OSPF_KEY_H

#include "base/types.h"

/* RFC 2328 12.1, RFC 5340 4.4.1. All in host order. */
struct ftm_lsa_name {
	uint16_t type;
	uint32_t id;
	uint32_t router;
};

static inline struct ftr_key ftm_lsa_key(struct ftm_lsa_name name)
{
	return (struct ftr_key){ .high = name.type, .low = (uint64_t)name.router << 32 | name.id };
}

static inline struct ftm_lsa_name ftm_lsa_name(struct ftr_key key)
{
	return (struct ftm_lsa_name){
		.type = (uint16_t)key.high,
		.id = (uint32_t)key.low,
		.router = (uint32_t)(key.low >> 32),
	};
}

#endif
