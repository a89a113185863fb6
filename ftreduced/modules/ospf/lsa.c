// SPDX-License-Identifier: GPL-2.0-or-later
/* The LSA bodies that OSPFv2 and OSPFv3 have in common. Both modules link this. */
#include "modules/ospf/lsa.h"

#include <ctype.h>

#include "base/mem.h"
#include "wire/tlv.h"

/* The Dynamic Hostname TLV of RFC 5642. */
#define TLV_HOSTNAME   7
#define ROUTER_ID_SIZE 4

/* RFC 2328 A.4.3, RFC 5340 A.4.4. */
void ftm_lsa_report_network(struct ftm_domain *domain, struct ftr_key key, ftr_id lan,
			    struct ftr_reader body)
{
	struct ftr_adjacency *found = FTR_NEW(struct ftr_adjacency, body.left / ROUTER_ID_SIZE);
	struct ftr_ls ls = { key, lan, FTR_LS_NODE, .adjacencies = found };

	ftr_get32(&body); /* The mask, or the options. */
	while (!body.failed && body.left >= ROUTER_ID_SIZE)
		found[ls.adjacency_count++].neighbor = ftr_get32(&body);
	ftm_ls_update(domain, &ls);
	free(found);
}

/* `name` comes zeroed. The result is fit to print. */
static const char *read_hostname(struct ftr_reader body, char name[FTR_NAME_SIZE])
{
	struct ftr_tlv tlv;

	while (!name[0] && ftr_tlv_next(FTR_OSPF, &body, &tlv))
		if (tlv.type == TLV_HOSTNAME)
			ftr_get_bytes(&tlv.value, name,
				      tlv.value.left < FTR_NAME_SIZE ? tlv.value.left
								     : FTR_NAME_SIZE - 1);
	for (char *at = name; *at; at++)
		if (!isgraph((unsigned char)*at))
			*at = '?';
	return name[0] ? name : NULL;
}

void ftm_lsa_report_tlvs(struct ftm_domain *domain, struct ftr_key key, bool topology,
			 struct ftr_reader body)
{
	struct ftr_ls ls = { .key = key, .node = ftm_lsa_name(key).router };
	char name[FTR_NAME_SIZE] = "";
	struct ftr_writer tlvs = { 0 };

	ftr_tlv_select(topology ? FTR_IN_TOPOLOGY_LSA : FTR_IN_ROUTER_INFORMATION_LSA, body.next,
		       body.left, &tlvs);
	ls.tlvs = tlvs.data;
	ls.tlv_size = tlvs.size;
	ls.name = topology ? NULL : read_hostname(body, name);
	if (ls.tlv_size || ls.name)
		ftm_ls_update(domain, &ls);
	else
		ftm_ls_delete(domain, key);
	ftr_writer_clear(&tlvs);
}
