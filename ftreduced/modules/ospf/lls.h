// SPDX-License-Identifier: GPL-2.0-or-later
/* The database hashes in the LLS block of a hello, in both versions of OSPF. */
#ifndef FTM_OSPF_LLS_H
#define FTM_OSPF_LLS_H

#include "modules/module.h"

/* A neighbour that will hear a hello, in state Init or above. */
struct ftm_lls_neighbor {
	ftr_id id;
	/* NULL short of ExStart. */
	struct ftm_link *link;
	/* Full and not restarting gracefully, or 2-Way between two routers that are not designated. */
	bool settled;
};

/* Appends our LLS TLV, of at most `room` bytes. False if this hello must go without LLS. */
bool ftm_lls_write(struct ftm_domain *domain, const struct ftm_lls_neighbor *neighbors,
		   size_t count, uint32_t hello_ms, size_t room, struct ftr_writer *tlvs);

#endif
