// SPDX-License-Identifier: GPL-2.0-or-later
/* The LSA bodies that OSPFv2 and OSPFv3 have in common. Both modules link this. */
#include "modules/ospf/lsa.h"

#include <stdlib.h>

#include "wire/tlv.h"

void ftm_lsa_report_node(struct ftm_domain *domain, struct ftr_key key, ftr_id node, bool stub,
			 struct ftr_description description)
{
	const struct ftr_ls ls = {
		.key = key,
		.node = node,
		.flags = FTR_LS_NODE | (stub ? FTR_LS_NON_TRANSIT : 0),
		.adjacencies = description.adjacencies,
		.adjacency_count = description.count,
	};

	ftm_ls_update(domain, &ls);
	free(description.adjacencies);
}

void ftm_lsa_report_tlvs(struct ftm_domain *domain, struct ftr_key key, bool topology,
			 struct ftr_reader body)
{
	struct ftr_ls ls = { .key = key, .node = ftm_lsa_name(key).router };
	struct ftr_description description = { 0 };
	struct ftr_writer tlvs = { 0 };

	ftr_tlv_select(topology ? FTR_IN_TOPOLOGY_LSA : FTR_IN_ROUTER_INFORMATION_LSA, body.next,
		       body.left, &tlvs);
	ls.tlvs = tlvs.data;
	ls.tlv_size = tlvs.size;
	if (!topology)
		description = ftr_describe_router_information(body);
	ls.name = description.name[0] ? description.name : NULL;
	if (ls.tlv_size || ls.name)
		ftm_ls_update(domain, &ls);
	else
		ftm_ls_delete(domain, key);
	ftr_writer_clear(&tlvs);
}
