// SPDX-License-Identifier: GPL-2.0-or-later
#include "wire/description.h"

#include "base/mem.h"
#include "wire/tlv.h"

enum {
	OSPF_POINT_TO_POINT = 1,
	OSPF_TRANSIT = 2,
	OSPF_VIRTUAL = 4
};
enum {
	ISIS_NARROW_REACH = 2,
	ISIS_WIDE_REACH = 22,
	ISIS_HOSTNAME = 137,
	ISIS_MT_REACH = 222
};

#define OSPF_HOSTNAME	 7
#define OSPF_TOS_SIZE	 4
#define OSPF6_R_BIT	 0x10
#define ISIS_NODE_SIZE	 7
#define ISIS_NARROW_MASK 0x3f

/* Unless `source` ran out within the entry. */
static void add(struct ftr_description *out, const struct ftr_reader *source, ftr_id neighbor,
		uint32_t cost)
{
	if (source->failed)
		return;
	out->adjacencies = ftr_grow(out->adjacencies, &out->capacity, out->count + 1,
				    sizeof(*out->adjacencies));
	out->adjacencies[out->count++] = (struct ftr_adjacency){ neighbor, cost };
	out->transit |= cost != UINT16_MAX;
}

/* RFC 5301 3, RFC 5642 3.1. The name ends up on terminals, so only visible ASCII is kept. */
static void read_name(struct ftr_description *out, struct ftr_reader *value)
{
	size_t length = 0;

	while (value->left && length < sizeof(out->name) - 1) {
		uint8_t byte = ftr_get8(value);

		if (!byte)
			break;
		out->name[length++] = (char)(byte > ' ' && byte <= '~' ? byte : '?');
	}
	out->name[length] = '\0';
}

/* RFC 2328 A.4.2. */
struct ftr_description ftr_describe_ospf_router(struct ftr_reader body)
{
	struct ftr_description out = { 0 };

	ftr_get16(&body); /* Flags. */
	for (uint16_t left = ftr_get16(&body); left && body.left; left--) {
		ftr_id far = ftr_get32(&body);
		uint8_t type, tos_count;
		uint16_t cost;

		ftr_get32(&body); /* Link Data. */
		type = ftr_get8(&body);
		tos_count = ftr_get8(&body);
		cost = ftr_get16(&body);
		ftr_get_span(&body, (size_t)tos_count * OSPF_TOS_SIZE);
		if (type == OSPF_TRANSIT)
			add(&out, &body, FTR_ID_LAN | far, cost);
		else if (type == OSPF_POINT_TO_POINT || type == OSPF_VIRTUAL)
			add(&out, &body, far, cost);
	}
	return out;
}

/* RFC 5340 A.4.3. */
struct ftr_description ftr_describe_ospf6_router(struct ftr_reader body)
{
	struct ftr_description out = { .forwards = ftr_get32(&body) & OSPF6_R_BIT };

	while (body.left) {
		uint8_t type = ftr_get8(&body);
		uint32_t interface, router;
		uint16_t cost;

		ftr_get8(&body); /* Reserved. */
		cost = ftr_get16(&body);
		ftr_get32(&body); /* The near interface's ID. */
		interface = ftr_get32(&body);
		router = ftr_get32(&body);
		if (type == OSPF_TRANSIT)
			add(&out, &body, ftr_ospf6_lan(router, interface), cost);
		else if (type == OSPF_POINT_TO_POINT || type == OSPF_VIRTUAL)
			add(&out, &body, router, cost);
	}
	return out;
}

/* RFC 2328 A.4.3, RFC 5340 A.4.4. */
struct ftr_description ftr_describe_network(struct ftr_reader body)
{
	struct ftr_description out = { 0 };

	ftr_get32(&body); /* The mask, or the options. */
	while (body.left) {
		ftr_id member = ftr_get32(&body);

		add(&out, &body, member, 0);
	}
	return out;
}

struct ftr_description ftr_describe_router_information(struct ftr_reader body)
{
	struct ftr_description out = { 0 };
	struct ftr_tlv tlv;

	while (!out.name[0] && ftr_tlv_next(FTR_OSPF, &body, &tlv))
		if (tlv.type == OSPF_HOSTNAME)
			read_name(&out, &tlv.value);
	return out;
}

/* ISO 10589 9.8: the virtual flag, then four metrics and an ID for each neighbour. */
static void read_narrow(struct ftr_description *out, struct ftr_reader *value)
{
	ftr_get8(value);
	while (value->left) {
		uint32_t cost = ftr_get32(value) >> 24 & ISIS_NARROW_MASK;
		ftr_id far = ftr_isis_node(ftr_get(value, ISIS_NODE_SIZE));

		add(out, value, far, cost);
	}
}

/* RFC 5305 3: an ID, a metric and sub-TLVs for each neighbour. */
static void read_wide(struct ftr_description *out, struct ftr_reader *value)
{
	while (value->left) {
		ftr_id far = ftr_isis_node(ftr_get(value, ISIS_NODE_SIZE));
		uint32_t cost = (uint32_t)ftr_get(value, 3);

		ftr_get_span(value, ftr_get8(value));
		add(out, value, far, cost);
	}
}

struct ftr_description ftr_describe_lsp(struct ftr_reader body)
{
	struct ftr_description out = { 0 };
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_ISIS, &body, &tlv)) {
		/* RFC 5120 7.2. Flooding ignores topologies, so any one counts. */
		if (tlv.type == ISIS_MT_REACH)
			ftr_get16(&tlv.value);
		if (tlv.type == ISIS_MT_REACH || tlv.type == ISIS_WIDE_REACH)
			read_wide(&out, &tlv.value);
		else if (tlv.type == ISIS_NARROW_REACH)
			read_narrow(&out, &tlv.value);
		else if (tlv.type == ISIS_HOSTNAME)
			read_name(&out, &tlv.value);
	}
	return out;
}
