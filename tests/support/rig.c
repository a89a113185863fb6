// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/rig.h"

#include <stdio.h>

#include "support/graphs.h"
#include "support/test.h"
#include "wire/codes.h"

static void listen(void *arg, enum ftr_event event, const char *text)
{
	struct rig *rig = arg;
	size_t length = strlen(rig->log);

	snprintf(rig->log + length, sizeof(rig->log) - length, "%s%s\n",
		 event == FTR_EVENT_FALLBACK ? "fallback: " : "", text);
}

static void publish(struct rig *rig, ftr_id router)
{
	struct ftr_adjacency adjacencies[RIG_ROUTERS];
	struct ftr_ls ls = {
		.key = { 0, router },
		.node = router,
		.flags = FTR_LS_NODE,
		.adjacencies = adjacencies,
	};

	for (ftr_id other = 1; other < RIG_ROUTERS; other++)
		if (rig->adjacent[router][other])
			adjacencies[ls.adjacency_count++] = (struct ftr_adjacency){ other, 10 };
	ftr_domain_set_ls(rig->domain, &ls);
}

void rig_set_link(struct rig *rig, uint32_t number, ftr_id neighbor, uint32_t flags)
{
	struct ftr_link link = { .number = number, .flags = flags, .neighbor = neighbor };

	snprintf(link.interface, sizeof(link.interface), "eth%u", number);
	ftr_domain_set_link(rig->domain, &link);
}

void rig_connect(struct rig *rig, ftr_id one, ftr_id other, bool up)
{
	uint32_t far = (uint32_t)(one == rig->self ? other : one);

	rig->adjacent[one][other] = rig->adjacent[other][one] = up;
	publish(rig, one);
	publish(rig, other);
	if (one != rig->self && other != rig->self)
		return;
	if (up)
		rig_set_link(rig, far, far, FTR_LINK_UP);
	else
		ftr_domain_delete_link(rig->domain, far);
}

static void publish_lan_part(struct rig *rig, ftr_id node, const struct ftr_adjacency *adjacencies,
			     size_t count)
{
	const struct ftr_ls ls = {
		.key = { 99, node },
		.node = node,
		.flags = node == RIG_LAN ? FTR_LS_NODE : 0,
		.adjacencies = adjacencies,
		.adjacency_count = count,
	};

	ftr_domain_set_ls(rig->domain, &ls);
}

void rig_add_lan(struct rig *rig, ftr_id members)
{
	const struct ftr_adjacency to_lan = { RIG_LAN, 10 };
	struct ftr_adjacency adjacencies[RIG_ROUTERS];

	for (uint32_t member = 1; member <= members; member++) {
		adjacencies[member - 1] = (struct ftr_adjacency){ member, 0 };
		publish_lan_part(rig, member, &to_lan, 1);
		if (member > 1)
			rig_set_link(rig, 20 + member, member,
				     FTR_LINK_UP | FTR_LINK_BROADCAST |
					     (members > 2 ? FTR_LINK_SHARED : 0));
	}
	publish_lan_part(rig, RIG_LAN, adjacencies, members);
}

void rig_remove_lan(struct rig *rig, ftr_id members)
{
	publish_lan_part(rig, RIG_LAN, NULL, 0);
	for (uint32_t member = 2; member <= members; member++)
		ftr_domain_delete_link(rig->domain, 20 + member);
}

void rig_set_tlvs(struct rig *rig, ftr_id router, size_t part, const uint8_t *tlvs, size_t size)
{
	const struct ftr_ls ls = {
		.key = { 1 + part, router },
		.node = router,
		.tlvs = tlvs,
		.tlv_size = size,
	};

	ftr_domain_set_ls(rig->domain, &ls);
}

void rig_advertise(struct rig *rig, ftr_id router, const struct ftr_instruction *instruction,
		   struct ftr_information information)
{
	struct ftr_writer tlvs = { 0 };

	if (instruction)
		ftr_instruction_encode(rig->protocol, instruction, &tlvs);
	ftr_information_encode(rig->protocol, &information, &tlvs);
	rig_set_tlvs(rig, router, 0, tlvs.data, tlvs.size);
	ftr_writer_clear(&tlvs);
}

void rig_instruct(struct rig *rig, ftr_id router, enum ftr_operation operation)
{
	const struct ftr_instruction instruction = { FTR_MODE_DISTRIBUTED, operation,
						     FTR_ALGORITHM_MIN_DEGREE, 2, 0 };

	rig_advertise(rig, router, &instruction, (struct ftr_information){ 0 });
}

struct rig *rig_new(enum ftr_protocol protocol, const char *network, ftr_id self)
{
	const struct ftr_host host = { .id = self,
				       .max_parts = 8,
				       .part_size = 1000,
				       .router_id = 0x0a000001 };
	struct ftr_graph *graph = graph_of(network);
	struct rig *rig = FTR_NEW(struct rig, 1);

	rig->protocol = protocol;
	rig->domain = ftr_domain_new(protocol, listen, rig);
	rig->self = self;
	rig->config = ftr_config_default();
	ftr_domain_set_host(rig->domain, &host);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		rig_connect(rig, graph->edges[i].low, graph->edges[i].high, true);
	for (ftr_id router = 1; router < graph->vertex_count; router++)
		if (router != self)
			rig_advertise(rig, router, NULL, (struct ftr_information){ 0 });
	ftr_graph_free(graph);
	return rig;
}

void rig_free(struct rig *rig)
{
	ftr_domain_free(rig->domain);
	free(rig);
}

static void hear_self(struct rig *rig)
{
	for (size_t i = 0; i <= 8; i++) {
		struct ftr_part part = ftr_advert_part(ftr_domain_advert(rig->domain), i);

		rig_set_tlvs(rig, rig->self, i, part.tlvs, part.size);
	}
}

const struct ftr_status *rig_run(struct rig *rig, ftr_time milliseconds)
{
	ftr_time end = rig->now + milliseconds;

	ftr_domain_configure(rig->domain, &rig->config);
	for (;;) {
		struct ftr_outcome outcome = ftr_domain_run(rig->domain, rig->now);

		if (outcome.advert_changed)
			hear_self(rig);
		else if (outcome.next_run <= end)
			rig->now = outcome.next_run;
		else
			break;
	}
	rig->now = end;
	return ftr_domain_status(rig->domain);
}

enum ftr_why rig_why(struct rig *rig, uint32_t link)
{
	const struct ftr_status *status = ftr_domain_status(rig->domain);
	const struct ftr_mask *mask = ftr_domain_mask(rig->domain, rig->now);
	bool closed = false;

	for (size_t i = 0; i < mask->closed_count; i++)
		closed |= mask->closed[i] == link;
	for (size_t i = 0; i < status->link_count; i++) {
		if (status->links[i].link.number != link)
			continue;
		assert_int_equal(closed, !ftr_why_floods(status->links[i].why));
		return status->links[i].why;
	}
	fail_msg("there is no link %u", link);
	return FTR_WHY_STANDARD;
}

struct ftr_control rig_control(const struct rig *rig)
{
	struct ftr_part part = ftr_advert_part(ftr_domain_advert(rig->domain), 0);
	struct ftr_control control = { 0 };
	struct ftr_error error;

	assert_true(ftr_control_decode(rig->protocol, part.tlvs, part.size, &control, &error));
	return control;
}
