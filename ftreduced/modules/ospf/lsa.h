// SPDX-License-Identifier: GPL-2.0-or-later
/* What does not depend on the version of OSPF: an LSA's key, and some LSAs' reports. */
#ifndef FTM_OSPF_LSA_H
#define FTM_OSPF_LSA_H

#include "modules/module.h"
#include "wire/description.h"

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

/* Of a router LSA or a network LSA. Takes over `description`. */
void ftm_lsa_report_node(struct ftm_domain *domain, struct ftr_key key, ftr_id node, bool stub,
			 struct ftr_description description);
/* Of an FT LSA, or else a Router Information LSA. */
void ftm_lsa_report_tlvs(struct ftm_domain *domain, struct ftr_key key, bool topology,
			 struct ftr_reader body);

#endif
