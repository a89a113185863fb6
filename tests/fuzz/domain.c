// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A whole domain, whose neighbours say anything. A false FT or instruction may cost
 * a return to standard flooding; but a router that goes on reducing must have an FT
 * that reaches every router, on links that exist, and must flood on its own of them.
 */
#include "domain/domain.h"
#include "algo/algo.h"
#include "base/hash.h"
#include "fuzz/fuzz.h"
#include "graph/measure.h"
#include "wire/capability.h"
#include "wire/summary.h"

#define ROUTERS 6
#define LEADER	2

struct world {
	enum ftr_protocol protocol;
	struct ftr_domain *domain;
	ftr_time now;
};

/* By bit: the routers that it says it is adjacent to. */
static void set_adjacencies(struct world *world, ftr_id router, uint8_t bits)
{
	struct ftr_adjacency adjacencies[ROUTERS];
	struct ftr_ls ls = { { 0, router }, router, FTR_LS_NODE, .adjacencies = adjacencies };

	for (ftr_id other = 1; other <= ROUTERS; other++)
		if (bits >> other & 1)
			adjacencies[ls.adjacency_count++] = (struct ftr_adjacency){ other, 1 };
	ftr_domain_set_ls(world->domain, &ls);
}

static void set_tlvs(struct world *world, ftr_id router, size_t part, const uint8_t *tlvs,
		     size_t size)
{
	ftr_domain_set_ls(world->domain, &(struct ftr_ls){ { 1 + part, router },
							   router,
							   .tlvs = tlvs,
							   .tlv_size = size });
}

static void run(struct world *world, ftr_time milliseconds)
{
	ftr_time end = world->now + milliseconds;

	while (world->now <= end) {
		struct ftr_outcome outcome = ftr_domain_run(world->domain, world->now);

		for (size_t i = 0; outcome.advert_changed && i < 2; i++) {
			struct ftr_part part = ftr_advert_part(ftr_domain_advert(world->domain), i);

			set_tlvs(world, 1, i, part.tlvs, part.size);
		}
		world->now = outcome.advert_changed ? world->now + 1 : outcome.next_run;
	}
	world->now = end;
}

/* No fuzzer would guess the digests of any FT but a true one. */
static void forge_topology(struct world *world, struct ftr_reader *input)
{
	struct ftr_links_format format = { world->protocol, FTR_ENCODING_BLOCKS, ROUTERS };
	struct ftr_summary summary = { .router_count = ROUTERS };
	struct ftr_vertex vertices[ROUTERS] = { 0 };
	struct ftr_writer tlvs = { 0 };
	struct ftr_edge edges[8];
	struct ftr_graph *plan;

	for (ftr_id i = 0; i < ROUTERS; i++)
		summary.list_digest = ftr_digest(summary.list_digest, vertices[i].id = i + 1);
	for (size_t i = 0; i < FTR_COUNT(edges); i++) {
		uint8_t ends = ftr_get8(input);

		edges[i] = (struct ftr_edge){ ends % ROUTERS, ends / ROUTERS % ROUTERS, 0 };
	}
	plan = ftr_graph_new(vertices, ROUTERS, edges, FTR_COUNT(edges));
	summary.digest = ftr_graph_digest(plan);
	ftr_summary_encode(world->protocol, &summary, &tlvs);
	ftr_links_encode(&format, plan->edges, plan->edge_count, 100, &tlvs);
	set_tlvs(world, LEADER, 1, tlvs.data, tlvs.size);
	ftr_writer_clear(&tlvs);
	ftr_graph_free(plan);
}

static void set_up(struct world *world, struct ftr_reader *input)
{
	struct ftr_instruction instruction = { 1 + ftr_get8(input) % 3, FTR_OPERATION_REDUCE,
					       ftr_algorithm_default()->number, 2, 0 };
	struct ftr_config config = ftr_config_default();

	config.priority = ftr_get8(input) % 3;
	config.signaling = world->protocol == FTR_ISIS && ftr_get8(input) % 2;
	ftr_domain_configure(world->domain, &config);
	ftr_domain_set_host(world->domain, &(struct ftr_host){ .id = 1,
							       .max_parts = 1,
							       .part_size = 250,
							       .router_id = 1 });
	for (uint32_t router = 1; router <= ROUTERS; router++) {
		struct ftr_control control = { .information.priority = router == LEADER };
		struct ftr_writer tlvs = { 0 };

		set_adjacencies(world, router, UINT8_MAX);
		if (router == 1)
			continue;
		ftr_domain_set_link(world->domain, &(struct ftr_link){ .number = router,
								       .flags = FTR_LINK_UP,
								       .neighbor = router });
		ftr_information_add_algorithm(&control.information, instruction.algorithm);
		if (router == LEADER)
			control.instruction = instruction;
		if (config.signaling == FTR_SIGNALING_RFC9667)
			ftr_capability_encode(router, &control, &tlvs);
		else if (router == LEADER)
			ftr_instruction_encode(world->protocol, &instruction, &tlvs);
		ftr_information_encode(world->protocol, &control.information, &tlvs);
		set_tlvs(world, router, 0, tlvs.data, tlvs.size);
		ftr_writer_clear(&tlvs);
	}
}

static bool says_unreliable(const struct ftr_status *status)
{
	bool any = false;

	for (size_t i = 0; i < status->router_count; i++)
		any |= !status->routers[i].takes_part ||
		       status->routers[i].information.unreliable.count ||
		       status->routers[i].information.reflectors.count;
	return any;
}

static void check(const struct ftr_status *status)
{
	const struct ftr_graph *network = status->network;
	bool *used;

	for (size_t i = 0; i < status->link_count; i++)
		if (status->state != FTR_REDUCING ||
		    (ftr_graph_edge_by_id(network, 1, status->links[i].link.neighbor) != FTR_NONE &&
		     ftr_graph_edge_by_id(status->topology, 1, status->links[i].link.neighbor) !=
			     FTR_NONE))
			REQUIRE(ftr_why_floods(status->links[i].why));
	/* Unreliable links flood without being on the FT. */
	if (status->state != FTR_REDUCING || says_unreliable(status))
		return;
	used = ftr_graph_common_edges(network, status->topology);
	REQUIRE(ftr_graph_part_count(network, used) == 1);
	free(used);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ftr_reader input = ftr_reader_of(data, size);
	struct world world = { .protocol = any_protocol(&input) };

	world.domain = ftr_domain_new(world.protocol, NULL, NULL);
	set_up(&world, &input);
	for (int steps = 0; input.left && steps < 16; steps++) {
		uint8_t step = ftr_get8(&input);
		ftr_id router = 2 + step / 8 % (ROUTERS - 1);

		if (step % 8 == 0) {
			run(&world, (ftr_time)ftr_get8(&input) * 50);
		} else if (step % 8 == 1) {
			set_adjacencies(&world, router, ftr_get8(&input));
		} else if (step % 8 == 2) {
			forge_topology(&world, &input);
		} else {
			struct ftr_reader tlvs = ftr_get_span(&input, ftr_get8(&input));

			set_tlvs(&world, router, step % 2, tlvs.next, tlvs.left);
		}
	}
	run(&world, 60000);
	check(ftr_domain_status(world.domain));
	ftr_domain_free(world.domain);
	return 0;
}
