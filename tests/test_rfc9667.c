// SPDX-License-Identifier: GPL-2.0-or-later
/* RFC 9667: bytes written from its figures, and one router under a foreign leader. */
#include "graph/generate.h"
#include "support/network.h"
#include "support/rig.h"
#include "support/test.h"
#include "wire/capability.h"
#include "wire/codes.h"
#include "wire/paths.h"
#include "wire/request.h"

#define MESH "1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5"

#define SYSTEM(number)	      0, 0, 0, 0, 0, number, 0
#define PSEUDONODE	      0, 0, 0, 0, 0, 3, 9
#define FIVE_SYSTEMS	      SYSTEM(1), SYSTEM(2), SYSTEM(3), SYSTEM(4), SYSTEM(5)
#define LEADER(priority, how) 242, 9, 10, 0, 0, 3, 0, 27, 2, priority, how

#define SEND(rig, router, part, ...)                                                               \
	rig_set_tlvs(rig, router, part, (const uint8_t[]){ __VA_ARGS__ },                          \
		     sizeof((const uint8_t[]){ __VA_ARGS__ }))

static struct rig *router(const char *network, ftr_id self)
{
	struct rig *rig = rig_new(FTR_ISIS, network, self);

	rig->config.signaling = FTR_SIGNALING_RFC9667;
	return rig;
}

/* Router 3 leads, with the ring 1-2-3-4-5. */
static struct rig *on_ring(void)
{
	struct rig *rig = router(MESH, 1);

	SEND(rig, 3, 0, LEADER(9, 0));
	SEND(rig, 3, 1, 17, 38, 0, 0, 0x80, FIVE_SYSTEMS);
	SEND(rig, 3, 2, 18, 6, 0, 0, 0, 1, 0, 2, 18, 8, 0, 2, 0, 3, 0, 4, 0, 0);
	assert_int_equal(rig_run(rig, 10000)->state, FTR_REDUCING);
	return rig;
}

static const struct ftr_mask *mask_of(struct rig *rig)
{
	return ftr_domain_mask(rig->domain, rig->now);
}

TEST(the_sub_tlvs_are_as_in_the_figures)
{
	struct ftr_control control = {
		.instruction = { FTR_MODE_DISTRIBUTED, FTR_OPERATION_REDUCE, 1, 2, 0 },
		.information.priority = 7,
	};
	struct ftr_control again = { 0 };
	struct ftr_writer out = { 0 };
	struct ftr_error error;

	ftr_information_add_algorithm(&control.information, FTR_ALGORITHM_MIN_DEGREE);
	ftr_information_add_algorithm(&control.information, FTR_ALGORITHM_RESILIENT);
	ftr_capability_encode(0x0a000001, &control, &out);
	assert_bytes(out, 242, 14, 10, 0, 0, 1, 0, 27, 2, 7, 201, 28, 3, 0, 200, 201);
	assert_true(ftr_capability_decode(ftr_reader_of(out.data, out.size), &again, &error));
	assert_true(ftr_instruction_equal(&again.instruction, &control.instruction));
	ftr_writer_clear(&out);
}

#define LEVELS_IN(...)                                                                             \
	ftr_request_decode(ftr_reader_of((const uint8_t[]){ __VA_ARGS__ },                         \
					 sizeof((const uint8_t[]){ __VA_ARGS__ })))

TEST(a_flooding_request_is_read_for_its_levels_alone)
{
	struct ftr_writer out = { 0 };

	ftr_request_encode(0, &out);
	ftr_request_encode(2, &out);
	assert_bytes(out, 19, 1, 2);
	ftr_writer_clear(&out);

	assert_int_equal(LEVELS_IN(129, 1, 0xcc, 19, 1, 2, 8, 1, 0), 2);
	assert_int_equal(LEVELS_IN(19, 1, 1, 19, 1, 2), 3);
	/* Reserved bits; circuit scopes; no value; cut short; inside another TLV. */
	assert_int_equal(LEVELS_IN(19, 1, 0xfd), 1);
	assert_int_equal(LEVELS_IN(19, 3, 0, 1, 2), 0);
	assert_int_equal(LEVELS_IN(19, 0, 3, 0), 0);
	assert_int_equal(LEVELS_IN(19, 2, 3), 0);
	assert_int_equal(LEVELS_IN(8, 3, 19, 1, 3), 0);
}

TEST(a_leader_advertises_its_nodes_and_paths_as_in_the_figures)
{
	struct rig *rig = router("1-2 2-3", 1);
	struct ftr_part part;

	rig->config.priority = 5;
	rig->config.instruction.mode = FTR_MODE_CENTRALIZED;
	rig->config.instruction.operation = FTR_OPERATION_REDUCE;
	assert_int_equal(rig_run(rig, 1000)->state, FTR_REDUCING);
	part = ftr_advert_part(ftr_domain_advert(rig->domain), 1);
	assert_bytes(((struct ftr_writer){ part.tlvs, part.size, 0 }), 17, 24, 0, 0, 0x80,
		     SYSTEM(1), SYSTEM(2), SYSTEM(3), 18, 4, 0, 1, 0, 0, 18, 4, 0, 1, 0, 2);

	rig->config.instruction.operation = FTR_OPERATION_NORMAL;
	assert_int_equal(rig_run(rig, 0)->state, FTR_STANDARD);
	rig_free(rig);
}

TEST(a_foreign_ft_is_followed_and_its_links_are_marked)
{
	struct rig *rig = on_ring();

	assert_int_equal(rig_why(rig, 2), FTR_WHY_TOPOLOGY);
	assert_int_equal(rig_why(rig, 3), FTR_WHY_OFF_TOPOLOGY);
	rig_set_link(rig, 20, 2, FTR_LINK_UP);
	rig_run(rig, 0);
	assert_int_equal(mask_of(rig)->marked_count, 3);
	assert_int_equal(mask_of(rig)->asking_count, 0);
	assert_int_equal(mask_of(rig)->repair_seconds, 0);
	rig_free(rig);
}

TEST(of_two_last_tlvs_the_lower_wins)
{
	struct rig *rig = on_ring();

	SEND(rig, 3, 3, 17, 17, 0, 4, 0x80, SYSTEM(8), SYSTEM(9));
	assert_int_equal(rig_run(rig, 60000)->topology->vertex_count, 5);
	rig_free(rig);
}

TEST(a_listed_router_needs_a_path_only_if_it_is_reachable)
{
	struct rig *rig = router(MESH, 1);

	SEND(rig, 3, 0, LEADER(9, 0));
	SEND(rig, 3, 1, 17, 45, 0, 0, 0x80, FIVE_SYSTEMS, SYSTEM(9));
	SEND(rig, 3, 2, 18, 8, 0, 0, 0, 1, 0, 2, 0, 3);
	assert_contains(rig_run(rig, 60000)->reason, "its paths do not connect its nodes");
	SEND(rig, 3, 3, 18, 4, 0, 3, 0, 4);
	assert_int_equal(rig_run(rig, 60000)->state, FTR_REDUCING);
	rig_free(rig);
}

static void assert_standing_ft_is_the_leaders(struct rig *rig)
{
	uint64_t digest = rig_run(rig, 60000)->digest;
	struct ftr_part part = ftr_advert_part(ftr_domain_advert(rig->domain), 1);
	struct ftr_error error;
	struct ftr_graph *own = ftr_paths_decode(FTR_ISIS, ftr_reader_of(part.tlvs, part.size),
						 &error);

	assert_non_null(own);
	assert_int_equal(ftr_graph_digest(own), digest);
	ftr_graph_free(own);
}

TEST(the_runner_ups_ft_follows_the_leaders)
{
	struct rig *rig = on_ring();

	rig->config.priority = 5;
	rig->config.instruction.mode = FTR_MODE_CENTRALIZED;
	rig->config.instruction.operation = FTR_OPERATION_REDUCE;
	assert_standing_ft_is_the_leaders(rig);
	SEND(rig, 3, 2, 18, 12, 0, 0, 0, 2, 0, 4, 0, 1, 0, 3, 0, 0);
	assert_standing_ft_is_the_leaders(rig);
	rig_free(rig);
}

TEST(a_leader_with_no_ft_or_an_unknown_algorithm_is_named)
{
	struct rig *rig = router(MESH, 1);

	SEND(rig, 4, 0, 242, 9, 10, 0, 0, 4, 0, 0x1b, 0x02, 0xfa, 0x00);
	assert_contains(rig_run(rig, 100)->reason, "leader 0000.0000.0004: it advertises none");
	SEND(rig, 5, 0, LEADER(250, 1));
	assert_contains(rig_run(rig, 100)->reason, "0000.0000.0005 instructs algorithm 1,");
	rig_free(rig);
}

TEST(a_leaked_or_nameless_capability_elects_nobody)
{
	struct rig *rig = on_ring();

	SEND(rig, 4, 0, 242, 9, 10, 0, 0, 4, 0x03, 27, 2, 250, 0);
	SEND(rig, 5, 0, 242, 9, 0, 0, 0, 0, 0, 27, 2, 250, 0);
	assert_int_equal(rig_run(rig, 60000)->leaders.ids[0], 3);
	rig_free(rig);
}

TEST(flooding_is_asked_for_until_both_ends_are_connected_and_granted_while_asked)
{
	struct rig *rig = on_ring();

	rig_set_link(rig, 3, 3, FTR_LINK_UP | FTR_LINK_REQUESTED);
	rig_run(rig, 60000);
	assert_int_equal(rig_why(rig, 3), FTR_WHY_REQUESTED);
	assert_int_equal(mask_of(rig)->asking_count, 0);
	rig_set_link(rig, 3, 3, FTR_LINK_UP);

	rig_connect(rig, 1, 2, false);
	rig_connect(rig, 1, 5, false);
	rig_run(rig, 1000);
	assert_int_equal(mask_of(rig)->asking_count, 2);
	SEND(rig, 3, 2, 18, 10, 0, 1, 0, 2, 0, 3, 0, 4, 0, 1, 18, 4, 0, 0, 0, 3);
	rig_run(rig, 0);
	assert_int_equal(mask_of(rig)->asking_count, 0);
	rig_free(rig);
}

TEST(a_lan_floods_only_if_a_path_names_it_and_then_brings_in_hidden_members)
{
	struct rig *rig = on_ring();

	rig_add_lan(rig, 5);
	assert_int_equal(rig_run(rig, 60000)->state, FTR_REDUCING);
	assert_int_equal(rig_why(rig, 22), FTR_WHY_OFF_TOPOLOGY);
	assert_int_equal(rig_why(rig, 23), FTR_WHY_OFF_TOPOLOGY);

	SEND(rig, 3, 1, 17, 17, 0, 0, 0x80, SYSTEM(3), PSEUDONODE);
	SEND(rig, 3, 2, 18, 4, 0, 0, 0, 1);
	assert_int_equal(rig_run(rig, 60000)->topology->edge_count, 5);
	assert_int_equal(rig_why(rig, 23), FTR_WHY_LAN);
	assert_int_equal(rig_why(rig, 2), FTR_WHY_OFF_TOPOLOGY);
	rig_free(rig);
}

TEST(a_lan_that_floods_only_for_a_new_member_is_asked_and_not_marked)
{
	const uint32_t shared = FTR_LINK_UP | FTR_LINK_BROADCAST | FTR_LINK_SHARED;
	struct rig *rig = on_ring();

	rig_add_lan(rig, 4);
	/* Router 9 is in no link state yet, and router 5 not in the LAN's. */
	rig_set_link(rig, 29, 9, shared);
	rig_set_link(rig, 25, 5, shared);
	rig_run(rig, 5000);
	assert_int_equal(rig_why(rig, 29), FTR_WHY_TEMPORARY);
	assert_int_equal(rig_why(rig, 25), FTR_WHY_LAN);
	assert_int_equal(mask_of(rig)->asking_count, 1);
	assert_int_equal(mask_of(rig)->marked_count, 2);
	rig_free(rig);
}

TEST(a_closed_lan_does_not_stand_in_for_links_of_the_ft_that_fail)
{
	struct rig *rig = on_ring();

	rig_add_lan(rig, 5);
	rig_run(rig, 60000);
	ftr_domain_delete_link(rig->domain, 2);
	ftr_domain_delete_link(rig->domain, 5);
	rig_run(rig, 2000);
	assert_int_equal(rig_why(rig, 3), FTR_WHY_TEMPORARY);
	rig_free(rig);
}

TEST(protection_bridges_the_split_that_a_failed_lan_leaves)
{
	struct rig *rig = on_ring();

	/* The paths 4-1-LAN-2-5; router 3 is on the LAN too. */
	rig_add_lan(rig, 3);
	SEND(rig, 3, 1, 17, 45, 0, 0, 0x80, FIVE_SYSTEMS, PSEUDONODE);
	SEND(rig, 3, 2, 18, 10, 0, 3, 0, 0, 0, 5, 0, 1, 0, 4);
	rig_run(rig, 60000);
	assert_int_equal(rig_why(rig, 2), FTR_WHY_OFF_TOPOLOGY);

	rig_remove_lan(rig, 3);
	assert_true(rig_run(rig, 1000)->split);
	assert_int_equal(rig_why(rig, 2), FTR_WHY_BACKUP_PATH);
	rig_free(rig);
}

TEST(a_leader_names_a_lan_of_two_routers_and_reads_it_back)
{
	struct rig *rig = router("1-3 2-3", 1);
	struct ftr_part part;

	rig_add_lan(rig, 2);
	rig->config.priority = 5;
	rig->config.instruction.mode = FTR_MODE_CENTRALIZED;
	rig->config.instruction.operation = FTR_OPERATION_REDUCE;
	assert_int_equal(rig_run(rig, 60000)->topology->edge_count, 3);
	assert_int_equal(rig_why(rig, 22), FTR_WHY_TOPOLOGY);
	part = ftr_advert_part(ftr_domain_advert(rig->domain), 1);
	assert_memory_equal(part.tlvs + 26, ((uint8_t[]){ PSEUDONODE }), 7);
	rig_free(rig);
}

TEST(an_instruction_in_the_other_signaling_gives_standard_flooding)
{
	struct rig *rig = on_ring();

	rig_instruct(rig, 4, FTR_OPERATION_REDUCE);
	assert_contains(rig_run(rig, 0)->reason, "0000.0000.0004 instructs with `signaling draft`");
	rig->config.signaling = FTR_SIGNALING_DRAFT;
	assert_contains(rig_run(rig, 0)->reason,
			"0000.0000.0003 instructs with `signaling rfc9667`");
	rig_free(rig);
}

TEST(the_runner_up_has_a_standing_ft_and_takes_over_without_a_gap)
{
	struct ftr_sim_options options = ftr_sim_default_options();
	struct network network;

	options.protocol = FTR_ISIS;
	network = network_new(ftr_generate_leaf_spine(4, 12), &options);
	for (uint32_t i = 0; i < network.graph->vertex_count; i++) {
		struct ftr_config config = *ftr_sim_config(network.sim, i);

		config.signaling = FTR_SIGNALING_RFC9667;
		config.priority = i < 3 ? (uint8_t)(9 - i) : 0;
		ftr_sim_configure(network.sim, i, &config);
		if (i < 3)
			network_instruct(&network, i, FTR_MODE_CENTRALIZED, "resilient");
	}
	network_rest(&network);
	assert_true(ftr_sim_status(network.sim, 1)->computations > 0);
	assert_int_equal(network_copies_of_update(&network), 2 * 24 - 15);
	ftr_sim_fail_router(network.sim, 0, true);
	network_run_reducing(&network, 20000);
	network_rest(&network);
	network_free(&network);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_sub_tlvs_are_as_in_the_figures),
		cmocka_unit_test(a_flooding_request_is_read_for_its_levels_alone),
		cmocka_unit_test(a_leader_advertises_its_nodes_and_paths_as_in_the_figures),
		cmocka_unit_test(a_foreign_ft_is_followed_and_its_links_are_marked),
		cmocka_unit_test(of_two_last_tlvs_the_lower_wins),
		cmocka_unit_test(a_listed_router_needs_a_path_only_if_it_is_reachable),
		cmocka_unit_test(the_runner_ups_ft_follows_the_leaders),
		cmocka_unit_test(a_leader_with_no_ft_or_an_unknown_algorithm_is_named),
		cmocka_unit_test(a_leaked_or_nameless_capability_elects_nobody),
		cmocka_unit_test(
			flooding_is_asked_for_until_both_ends_are_connected_and_granted_while_asked),
		cmocka_unit_test(
			a_lan_floods_only_if_a_path_names_it_and_then_brings_in_hidden_members),
		cmocka_unit_test(a_lan_that_floods_only_for_a_new_member_is_asked_and_not_marked),
		cmocka_unit_test(a_closed_lan_does_not_stand_in_for_links_of_the_ft_that_fail),
		cmocka_unit_test(protection_bridges_the_split_that_a_failed_lan_leaves),
		cmocka_unit_test(a_leader_names_a_lan_of_two_routers_and_reads_it_back),
		cmocka_unit_test(an_instruction_in_the_other_signaling_gives_standard_flooding),
		cmocka_unit_test(the_runner_up_has_a_standing_ft_and_takes_over_without_a_gap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
