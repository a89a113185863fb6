// SPDX-License-Identifier: GPL-2.0-or-later
/* Which links of a reducing router flood, and what it forgives. */
#include "algo/algo.h"
#include "support/rig.h"
#include "support/test.h"
#include "wire/codes.h"

/* Its FT is 1-2 1-3 1-4 2-5 3-4 3-5. */
#define MESH "1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5"

static struct rig *reducing(const char *network, ftr_id self)
{
	struct rig *rig = rig_new(FTR_OSPF, network, self);

	rig_instruct(rig, 3, FTR_OPERATION_REDUCE);
	assert_int_equal(rig_run(rig, 10000)->state, FTR_REDUCING);
	return rig;
}

static ftr_time forgiven(struct rig *rig)
{
	return ftr_domain_mask(rig->domain, rig->now)->forgive_before;
}

TEST(a_link_joins_at_once_and_leaves_after_the_hold_time)
{
	struct rig *rig = reducing(MESH, 1);

	rig_connect(rig, 1, 4, false);
	rig_run(rig, rig->config.compute_initial_ms);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_TOPOLOGY);

	rig_run(rig, 10000);
	rig_connect(rig, 1, 4, true);
	rig_run(rig, rig->config.hold_ms);
	assert_int_equal(rig_why(rig, 4), FTR_WHY_TOPOLOGY);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_HOLD);
	rig_run(rig, 100);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_OFF_TOPOLOGY);
	rig_free(rig);
}

TEST(the_wait_for_a_computation_shows_in_the_status)
{
	struct rig *rig = reducing(MESH, 1);

	rig_connect(rig, 2, 4, false);
	assert_true(rig_run(rig, rig->config.compute_initial_ms / 2)->computation_due);
	assert_false(rig_run(rig, rig->config.compute_initial_ms)->computation_due);
	rig_free(rig);
}

TEST(links_to_new_routers_flood_temporarily_and_are_paced)
{
	struct rig *rig = reducing(MESH, 1);

	for (uint32_t router = 10; router < 16; router++)
		rig_set_link(rig, router, router, FTR_LINK_UP);
	rig_run(rig, 0);
	assert_int_equal(rig_why(rig, 12), FTR_WHY_TEMPORARY);
	assert_int_equal(rig_why(rig, 13), FTR_WHY_PACED);
	rig_run(rig, 250 + 500);
	assert_int_equal(rig_why(rig, 14), FTR_WHY_TEMPORARY);
	rig_run(rig, 999);
	assert_int_equal(rig_why(rig, 15), FTR_WHY_PACED);
	rig_run(rig, 1);
	assert_int_equal(rig_why(rig, 15), FTR_WHY_TEMPORARY);
	rig_free(rig);
}

TEST(with_hashes_two_links_flood_to_neighbors_that_the_database_lacks)
{
	struct rig *rig = reducing(MESH, 1);

	ftr_domain_set_host(rig->domain, &(struct ftr_host){ .id = 1, .hashes = true });
	for (uint32_t router = 10; router < 14; router++)
		rig_set_link(rig, router, router, FTR_LINK_UP);
	rig_run(rig, 30000);
	assert_int_equal(rig_why(rig, 11), FTR_WHY_TEMPORARY);
	assert_int_equal(rig_why(rig, 12), FTR_WHY_PACED);
	rig_connect(rig, 1, 13, true);
	rig_run(rig, 0);
	assert_int_equal(rig_why(rig, 13), FTR_WHY_TEMPORARY);
	assert_int_equal(rig_why(rig, 12), FTR_WHY_PACED);
	rig_free(rig);
}

TEST(a_new_router_is_owed_all_that_floods_during_its_exchange)
{
	struct rig *rig = reducing(MESH, 1);
	ftr_time began;

	rig->config.split_seconds = 1;
	rig_run(rig, 200000);
	began = rig->now;
	rig_set_link(rig, 10, 10, 0);
	rig_run(rig, 59000);
	assert_int_equal(rig_why(rig, 10), FTR_WHY_EXCHANGE);
	assert_true(forgiven(rig) < began);

	/* One that is stuck holds nothing up. */
	rig_run(rig, 200000);
	assert_int_equal(rig_why(rig, 10), FTR_WHY_TEMPORARY);
	assert_true(forgiven(rig) > began);
	rig_free(rig);
}

TEST(a_router_that_lost_all_its_ft_links_floods_before_any_link_state_says_so)
{
	struct rig *rig = reducing(MESH, 5);

	ftr_domain_delete_link(rig->domain, 2);
	ftr_domain_delete_link(rig->domain, 3);
	rig_run(rig, 0);
	assert_int_equal(rig_why(rig, 1), FTR_WHY_TEMPORARY);
	assert_int_equal(rig_why(rig, 4), FTR_WHY_TEMPORARY);
	rig_free(rig);
}

TEST(a_split_makes_the_routers_near_it_flood_everywhere)
{
	struct rig *rig = reducing(MESH, 4);

	rig->config.protection = FTR_PROTECTION_RADIUS;
	assert_int_equal(rig_why(rig, 2), FTR_WHY_OFF_TOPOLOGY);
	rig_connect(rig, 1, 2, false);
	rig_connect(rig, 3, 5, false);
	assert_true(rig_run(rig, 0)->split);
	assert_int_equal(rig_why(rig, 2), FTR_WHY_PROTECTION);
	assert_false(rig_run(rig, 1000)->split);
	rig_free(rig);
}

TEST(one_of_parallel_links_floods_and_the_next_takes_over)
{
	struct rig *rig = reducing(MESH, 1);

	rig_set_link(rig, 20, 2, FTR_LINK_UP);
	rig_run(rig, 0);
	assert_int_equal(rig_why(rig, 20), FTR_WHY_PARALLEL);
	ftr_domain_delete_link(rig->domain, 2);
	rig_run(rig, 0);
	assert_int_equal(rig_why(rig, 20), FTR_WHY_TOPOLOGY);
	rig_free(rig);
}

TEST(virtual_links_and_lans_always_flood)
{
	struct rig *rig = reducing(MESH, 1);

	rig_set_link(rig, 20, 5, FTR_LINK_UP | FTR_LINK_VIRTUAL);
	rig_set_link(rig, 21, 5, FTR_LINK_UP | FTR_LINK_BROADCAST | FTR_LINK_SHARED);
	rig_run(rig, 10000);
	assert_int_equal(rig_why(rig, 20), FTR_WHY_VIRTUAL);
	assert_int_equal(rig_why(rig, 21), FTR_WHY_LAN);
	rig_free(rig);
}

TEST(a_link_that_does_not_deliver_is_advertised_and_bypassed)
{
	struct rig *rig = reducing(MESH, 5);

	rig_set_link(rig, 2, 2, FTR_LINK_UP | FTR_LINK_STALLED);
	rig_set_link(rig, 3, 3, FTR_LINK_UP | FTR_LINK_STALLED);
	rig_run(rig, 10000);
	assert_int_equal(rig_control(rig).information.unreliable.count, 2);
	assert_int_equal(rig_why(rig, 2), FTR_WHY_UNRELIABLE);
	assert_int_equal(rig_why(rig, 1), FTR_WHY_TOPOLOGY);
	rig_free(rig);
}

TEST(a_stalled_link_that_the_ft_does_not_need_stays_closed)
{
	struct rig *rig = reducing(MESH, 1);

	rig_set_link(rig, 5, 5, FTR_LINK_UP | FTR_LINK_STALLED);
	rig_run(rig, 10000);
	assert_int_equal(rig_control(rig).information.unreliable.count, 1);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_OFF_TOPOLOGY);
	rig_free(rig);
}

TEST(a_lan_that_does_not_deliver_to_a_member_is_bypassed)
{
	const struct ftr_instruction tree = { FTR_MODE_DISTRIBUTED, FTR_OPERATION_REDUCE,
					      ftr_algorithm_named("breadth-first")->number, 2, 0 };
	const uint32_t shared = FTR_LINK_BROADCAST | FTR_LINK_SHARED;
	/* Stalled; and held up by a graceful restart. */
	const uint32_t faults[] = { FTR_LINK_UP | FTR_LINK_STALLED, 0 };
	struct rig *rig = rig_new(FTR_OSPF, "2-3", 1);

	rig_advertise(rig, 3, &tree, (struct ftr_information){ 0 });
	rig_add_lan(rig, 3);
	for (size_t i = 0; i < FTR_COUNT(faults); i++) {
		assert_int_equal(rig_run(rig, 20000)->topology->edge_count, 3);
		rig_set_link(rig, 23, 3, shared | faults[i]);
		assert_int_equal(rig_run(rig, 20000)->topology->edge_count, 4);
		assert_int_equal(rig_why(rig, 23), FTR_WHY_LAN);
		rig_set_link(rig, 23, 3, shared | FTR_LINK_UP);
	}
	rig_free(rig);
}

TEST(a_router_without_reduction_is_on_the_ft)
{
	struct rig *rig = reducing(MESH, 1);

	rig_set_tlvs(rig, 2, 0, NULL, 0);
	assert_int_equal(rig_run(rig, 10000)->topology->vertex_count, 5);
	assert_int_equal(rig_why(rig, 2), FTR_WHY_TOPOLOGY);
	rig_free(rig);
}

TEST(nothing_is_forgiven_until_the_ft_has_been_whole_for_the_split_period)
{
	struct rig *rig = reducing(MESH, 1);
	ftr_time before_failure;

	rig_run(rig, 100000);
	assert_true(forgiven(rig) < 0);
	rig_run(rig, 30000);
	before_failure = forgiven(rig);
	assert_int_equal(before_failure, rig->now - 120000);

	/* Router 5 may have been cut off for as long as a failure can go unnoticed. */
	rig_connect(rig, 2, 5, false);
	rig_connect(rig, 3, 5, false);
	rig_run(rig, 100000);
	assert_int_equal(forgiven(rig), before_failure);
	rig_free(rig);
}

TEST(a_link_of_the_ft_that_flaps_does_not_keep_debts_from_being_forgiven)
{
	for (ftr_time period = 10000; period <= 100000; period += 45000) {
		struct rig *rig = reducing(MESH, 1);

		for (int flaps = 0; rig->now < 1500000; flaps++) {
			rig_connect(rig, 2, 5, flaps % 2);
			rig_run(rig, period);
			assert_true(rig->now < 300000 || forgiven(rig) > rig->now - 300000);
			assert_true(forgiven(rig) <= rig->now - 120000);
		}
		rig_free(rig);
	}
}

TEST(nothing_is_forgiven_on_the_word_of_a_link_between_routers_without_reduction)
{
	struct rig *rig = rig_new(FTR_ISIS, "1-2 1-3 2-3 3-4 4-5", 1);

	rig_instruct(rig, 3, FTR_OPERATION_REDUCE);
	rig_set_tlvs(rig, 4, 0, NULL, 0);
	rig_set_tlvs(rig, 5, 0, NULL, 0);
	assert_int_equal(rig_run(rig, 500000)->state, FTR_REDUCING);
	assert_true(forgiven(rig) < 0);

	rig_advertise(rig, 5, NULL, (struct ftr_information){ 0 });
	rig_run(rig, 130000);
	assert_true(forgiven(rig) > 500000);
	rig_free(rig);
}

TEST(only_a_neighbor_that_reduces_without_hashes_is_left_to_time)
{
	struct rig *rig = reducing(MESH, 1);
	struct ftr_information information = { 0 };
	const struct ftr_mask *mask;

	/* Router 4 takes no part, and router 3 lacks the algorithm. */
	rig_set_tlvs(rig, 4, 0, NULL, 0);
	ftr_information_add_algorithm(&information, FTR_ALGORITHM_MIN_DEGREE);
	rig_advertise(rig, 5, NULL, information);
	information.hashes = true;
	rig_advertise(rig, 2, NULL, information);
	rig_run(rig, 0);
	mask = ftr_domain_mask(rig->domain, rig->now);
	assert_int_equal(mask->unhashed_count, 1);
	assert_int_equal(mask->unhashed[0], 5);
	rig_free(rig);
}

TEST(a_mask_lasts_only_while_all_that_reduce_have_hashes)
{
	struct rig *rig = reducing(MESH, 1);
	struct ftr_information information = { 0 };

	ftr_domain_set_host(rig->domain, &(struct ftr_host){ .id = 1, .hashes = true });
	rig_run(rig, 0);
	assert_true(ftr_domain_mask(rig->domain, rig->now)->lasting);
	ftr_information_add_algorithm(&information, FTR_ALGORITHM_MIN_DEGREE);
	rig_advertise(rig, 5, NULL, information);
	rig_run(rig, 0);
	assert_false(ftr_domain_mask(rig->domain, rig->now)->lasting);
	rig_free(rig);
}

TEST(two_neighbors_with_one_id_are_named_and_both_flood)
{
	struct rig *rig = reducing(MESH, 1);

	rig_set_link(rig, 5, 5, FTR_LINK_UP | FTR_LINK_TWIN);
	rig_set_link(rig, 20, 5, FTR_LINK_UP | FTR_LINK_TWIN);
	assert_contains(rig_run(rig, 0)->warning, "0.0.0.5 is used twice: see eth5 and eth20");
	assert_int_equal(rig_why(rig, 5), FTR_WHY_TWIN);
	assert_int_equal(rig_why(rig, 20), FTR_WHY_TWIN);
	rig_free(rig);
}

TEST(a_slow_router_lengthens_the_split_period)
{
	struct rig *rig = reducing(MESH, 1);

	rig_advertise(rig, 2, NULL, (struct ftr_information){ .detection_seconds = 100 });
	rig_run(rig, 500000);
	assert_int_equal(forgiven(rig), rig->now - 200000);
	rig_free(rig);
}

TEST(changes_in_a_row_are_computed_less_and_less_often)
{
	struct rig *rig = reducing(MESH, 1);
	uint64_t before = rig_run(rig, 0)->computations;

	for (int i = 0; i < 1000; i++) {
		rig_connect(rig, 4, 5, i % 2);
		rig_run(rig, 20);
	}
	assert_in_range(rig_run(rig, 0)->computations - before, 10, 16);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_link_joins_at_once_and_leaves_after_the_hold_time),
		cmocka_unit_test(the_wait_for_a_computation_shows_in_the_status),
		cmocka_unit_test(links_to_new_routers_flood_temporarily_and_are_paced),
		cmocka_unit_test(with_hashes_two_links_flood_to_neighbors_that_the_database_lacks),
		cmocka_unit_test(a_new_router_is_owed_all_that_floods_during_its_exchange),
		cmocka_unit_test(
			a_router_that_lost_all_its_ft_links_floods_before_any_link_state_says_so),
		cmocka_unit_test(a_split_makes_the_routers_near_it_flood_everywhere),
		cmocka_unit_test(one_of_parallel_links_floods_and_the_next_takes_over),
		cmocka_unit_test(virtual_links_and_lans_always_flood),
		cmocka_unit_test(a_link_that_does_not_deliver_is_advertised_and_bypassed),
		cmocka_unit_test(a_stalled_link_that_the_ft_does_not_need_stays_closed),
		cmocka_unit_test(a_lan_that_does_not_deliver_to_a_member_is_bypassed),
		cmocka_unit_test(a_router_without_reduction_is_on_the_ft),
		cmocka_unit_test(
			nothing_is_forgiven_until_the_ft_has_been_whole_for_the_split_period),
		cmocka_unit_test(a_link_of_the_ft_that_flaps_does_not_keep_debts_from_being_forgiven),
		cmocka_unit_test(
			nothing_is_forgiven_on_the_word_of_a_link_between_routers_without_reduction),
		cmocka_unit_test(only_a_neighbor_that_reduces_without_hashes_is_left_to_time),
		cmocka_unit_test(a_mask_lasts_only_while_all_that_reduce_have_hashes),
		cmocka_unit_test(two_neighbors_with_one_id_are_named_and_both_flood),
		cmocka_unit_test(a_slow_router_lengthens_the_split_period),
		cmocka_unit_test(changes_in_a_row_are_computed_less_and_less_often),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
