// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a module knows of each neighbour's database. It is kept for the show commands,
 * and a difference that lasts is made known: once when it begins, and once when it ends.
 */
#ifndef FTRD_EVIDENCE_H
#define FTRD_EVIDENCE_H

#include "ftrd_domain.h"

struct ftrd_evidence {
	struct ftr_link link;
	/* The patience and the bound are 0 until the module has told of them. */
	struct ftr_evidence values;
	/* `values.since` by the wall clock, converted once so that it does not jitter. */
	time_t since;
};

/* NULL for an unknown link, and in BGP, which has no hashes. */
const struct ftrd_evidence *ftrd_evidence_find(const struct ftrd_domain *domain, uint32_t link);

/* 0 where the bound does not cover the link, or is not known yet. */
static inline uint32_t ftrd_evidence_bound(const struct ftrd_evidence *evidence)
{
	return evidence->values.agreement == FTR_AGREEMENT_ASSUMED ? 0 : evidence->values.bound_ms;
}

/* For FTR_RECORD_LINK, FTR_RECORD_EVIDENCE and FTR_RECORD_LINK_END. */
void ftrd_evidence_set_link(struct ftrd_domain *domain, const struct ftr_link *link);
void ftrd_evidence_take(struct ftrd_domain *domain, uint32_t link,
			const struct ftr_evidence *values);
void ftrd_evidence_end_link(struct ftrd_domain *domain, uint32_t link);

/*
 * Around a report of all links, which ends those that it leaves out. The others keep
 * their alarms, so a new epoch raises none again.
 */
void ftrd_evidence_begin_report(struct ftrd_domain *domain);
void ftrd_evidence_end_report(struct ftrd_domain *domain);

#endif
