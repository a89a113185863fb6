// SPDX-License-Identifier: GPL-2.0-or-later
/* Names our LSAs in `show ipv6 ospf6 database`, and lists their TLVs in its detail. */
#include "modules/ospf6/adapter.h"

#include "wire/tlv.h"

static const char *tlv_name(uint16_t lsa_type, uint16_t type)
{
	if (lsa_type == FTM_OSPF6_RI_LSA && type == FTM_OSPF6_TLV_CAPABILITIES)
		return "Informational Capabilities";
	if (lsa_type == FTM_OSPF6_RI_LSA && type == FTR_OSPF6_TLV_MTU)
		return "Least MTU";
	if (lsa_type == FTM_OSPF6_RI_LSA && type == FTR_OSPF6_TLV_BOOT_COUNT)
		return "Boot Count";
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

/* As text if `entry` is NULL. */
static void show_capabilities(struct vty *vty, uint32_t bits, json_object *entry)
{
	static const struct {
		uint32_t bit;
		const char *name;
	} known[] = {
		{ FTM_OSPF6_GRACEFUL_RESTART, "graceful-restart" },
		{ FTM_OSPF6_GRACEFUL_RESTART_HELPER, "graceful-restart-helper" },
		{ FTM_OSPF6_STUB_ROUTER, "stub-router" },
		{ FTM_OSPF6_TRAFFIC_ENGINEERING, "traffic-engineering" },
		{ FTM_OSPF6_POINT_TO_POINT_OVER_LAN, "point-to-point-over-lan" },
		{ FTM_OSPF6_EXPERIMENTAL_TE, "experimental-te" },
	};
	json_object *names = entry ? json_object_new_array() : NULL;

	for (size_t i = 0; i < FTR_COUNT(known); i++) {
		if (!(bits & known[i].bit))
			continue;
		if (entry)
			json_array_string_add(names, known[i].name);
		else
			vty_out(vty, "      %s\n", known[i].name);
	}
	if (entry)
		json_object_object_add(entry, "capabilities", names);
}

/* Of the TLVs that information.c writes. As text if `entry` is NULL. */
static void show_value(struct vty *vty, struct ftr_tlv tlv, json_object *entry)
{
	uint32_t number = ftr_get32(&tlv.value);

	if (tlv.value.failed)
		return;
	if (tlv.type == FTM_OSPF6_TLV_CAPABILITIES)
		show_capabilities(vty, number, entry);
	if (tlv.type != FTR_OSPF6_TLV_MTU && tlv.type != FTR_OSPF6_TLV_BOOT_COUNT)
		return;
	if (entry)
		json_object_int_add(entry, "value", number);
	else
		vty_out(vty, "      %u\n", number);
}

static int show_tlvs(struct vty *vty, struct ospf6_lsa *lsa, json_object *json, bool use_json)
{
	json_object *list = use_json ? json_object_new_array() : NULL;
	struct ftr_reader body = ftm_ospf6_body(lsa);
	uint16_t lsa_type = ntohs(lsa->header->type);
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_OSPF6, &body, &tlv)) {
		json_object *entry = use_json ? json_object_new_object() : NULL;
		const char *name = tlv_name(lsa_type, tlv.type);

		if (use_json) {
			json_object_string_add(entry, "name", name);
			json_object_int_add(entry, "type", tlv.type);
			json_object_int_add(entry, "length", (int64_t)tlv.value.left);
			json_object_array_add(list, entry);
		} else {
			vty_out(vty, "    %s TLV: type %u, length %zu\n", name, tlv.type,
				tlv.value.left);
		}
		if (lsa_type == FTM_OSPF6_RI_LSA)
			show_value(vty, tlv, entry);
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
