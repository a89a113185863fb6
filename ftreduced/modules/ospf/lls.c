// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Not all routers ignore LLS: ospf6d drops the hello, as does BIRD's OSPFv3 under an authentication
 * trailer, and ospfd restarts an exchange during which the L bit appears. So it is sent only where
 * every neighbour is settled, and is known to read it. Both modules link this.
 */
#include "modules/ospf/lls.h"

bool ftm_lls_write(struct ftm_domain *domain, const struct ftm_lls_neighbor *neighbors,
		   size_t count, uint32_t hello_ms, size_t room, struct ftr_writer *tlvs)
{
	size_t before = tlvs->size;
	struct ftr_hello hello;
	bool welcome = count && ftm_hello_begin(domain, hello_ms, &hello);

	for (size_t i = 0; welcome && i < count; i++) {
		welcome = neighbors[i].settled &&
			  ftm_neighbor_takes_hashes(domain, neighbors[i].id, neighbors[i].link);
		if (neighbors[i].link)
			ftm_hello_add(&hello, neighbors[i].link);
	}
	if (welcome)
		ftr_hello_encode(FTR_OSPF, &hello, room, tlvs);
	for (size_t i = 0; i < count; i++)
		if (neighbors[i].link)
			ftm_link_hello_sent(neighbors[i].link, tlvs->size > before);
	return tlvs->size > before;
}
