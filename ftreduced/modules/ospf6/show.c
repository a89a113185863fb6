// SPDX-License-Identifier: GPL-2.0-or-later
/* Names our LSAs in `show ipv6 ospf6 database`, and lists their TLVs in its detail. */
#include "modules/ospf6/adapter.h"

#include "wire/tlv.h"

static const char *tlv_name(uint16_t lsa_type, uint16_t type)
{
	if (lsa_type == FTM_OSPF6_RI_LSA && type == FTR_OSPF_TLV_INSTRUCTION)
		return "Flooding Reduction Instruction";
	if (lsa_type == FTM_OSPF6_RI_LSA && type == FTR_OSPF_TLV_INFORMATION)
		return "Flooding Reduction Information";
	if (lsa_type == FTM_OSPF6_FT_LSA && type == FTR_OSPF_TLV_LINKS)
		return "Links";
	if (lsa_type == FTM_OSPF6_FT_LSA && type == FTR_OSPF_TLV_BLOCKS)
		return "Blocks";
	return "Other";
}

static int show_tlvs(struct vty *vty, struct ospf6_lsa *lsa, json_object *json, bool use_json)
{
	json_object *list = use_json ? json_object_new_array() : NULL;
	struct ftr_reader body = ftm_ospf6_body(lsa);
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_OSPF6, &body, &tlv)) {
		const char *name = tlv_name(ntohs(lsa->header->type), tlv.type);
		json_object *entry;

		if (!use_json) {
			vty_out(vty, "    %s TLV: type %u, length %zu\n", name, tlv.type,
				tlv.value.left);
			continue;
		}
		entry = json_object_new_object();
		json_object_string_add(entry, "name", name);
		json_object_int_add(entry, "type", tlv.type);
		json_object_int_add(entry, "length", (int64_t)tlv.value.left);
		json_object_array_add(list, entry);
	}
	if (use_json) {
		json_object_object_add(json, "tlvs", list);
		json_object_boolean_add(json, "truncated", body.failed);
	} else if (body.failed) {
		vty_out(vty, "    The last TLV is cut short\n");
	}
	return 0;
}

static int find_handler(uint16_t type, struct ospf6_lsa_handler **handler)
{
	static struct ospf6_lsa_handler handlers[] = {
		{ FTM_OSPF6_RI_LSA, "Router-Information", "RI", show_tlvs },
		{ FTM_OSPF6_FT_LSA, "Flooding-Topology", "FT", show_tlvs },
	};

	for (size_t i = 0; i < FTR_COUNT(handlers); i++)
		if (handlers[i].lh_type == ntohs(type))
			*handler = &handlers[i];
	return 0;
}

void ftm_ospf6_show_init(void)
{
	hook_register(ospf6_lsa_handler_find, find_handler);
}
