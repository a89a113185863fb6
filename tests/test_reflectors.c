// SPDX-License-Identifier: GPL-2.0-or-later
/* One BGP speaker among route reflectors. Routers 1 to 3 are clients, and 4 to 6 reflectors. */
#include "support/rig.h"
#include "support/test.h"
#include "wire/codes.h"

static void list(struct rig *rig, ftr_id router, const char *reflectors, enum ftr_behavior behavior)
{
	const struct ftr_instruction instruction = { FTR_MODE_REFLECTOR, FTR_OPERATION_REDUCE,
						     FTR_ALGORITHM_RESILIENT, 2, behavior };
	struct ftr_information information = { .candidate = router > 3 };

	for (; *reflectors; reflectors++)
		information.reflectors.ids[information.reflectors.count++] = *reflectors - '0';
	rig_advertise(rig, router, behavior ? &instruction : NULL, information);
}

/* Client 1 has links to the other clients, and sessions only with the reflectors. */
static struct rig *client(enum ftr_behavior behavior)
{
	struct rig *rig = rig_new(FTR_BGP, "1-2 1-3 2-3 4-5 4-6 5-6", 1);

	ftr_domain_delete_link(rig->domain, 2);
	ftr_domain_delete_link(rig->domain, 3);
	for (uint32_t reflector = 4; reflector <= 6; reflector++)
		rig_set_link(rig, reflector, reflector,
			     FTR_LINK_UP | FTR_LINK_SESSION | FTR_LINK_INTERNAL);
	list(rig, 2, "456", 0);
	list(rig, 3, "456", 0);
	list(rig, 4, "56", 0);
	list(rig, 5, "46", behavior);
	list(rig, 6, "45", 0);
	assert_int_equal(rig_run(rig, 30000)->state, FTR_REDUCING);
	return rig;
}

static void check_used(struct rig *rig, const char *reflectors)
{
	for (uint32_t reflector = 4; reflector <= 6; reflector++)
		assert_int_equal(ftr_why_floods(rig_why(rig, reflector)),
				 strchr(reflectors, (int)('0' + reflector)) != NULL);
}

TEST(each_behavior_picks_its_reflectors)
{
	static const char *const used[] = { "4", "6", "45", "56" };

	for (unsigned int i = 0; i < FTR_COUNT(used); i++) {
		struct rig *rig = client(FTR_BEHAVIOR_LOWEST + i);

		check_used(rig, used[i]);
		assert_int_equal(rig_control(rig).information.reflectors.count, 3);
		assert_int_equal(rig_control(rig).information.unreliable.count, 0);
		rig_free(rig);
	}
}

TEST(when_its_session_ends_a_client_moves_on_at_once)
{
	struct rig *rig = client(FTR_BEHAVIOR_LOWEST);

	ftr_domain_delete_link(rig->domain, 4);
	rig_run(rig, 0);
	assert_true(ftr_why_floods(rig_why(rig, 5)));
	rig_run(rig, 5000);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_TOPOLOGY);
	assert_int_equal(rig_why(rig, 6), FTR_WHY_OFF_TOPOLOGY);
	rig_free(rig);
}

TEST(all_move_on_when_one_client_lacks_the_reflector)
{
	struct rig *rig = client(FTR_BEHAVIOR_LOWEST);

	list(rig, 2, "56", 0);
	rig_run(rig, 5000);
	check_used(rig, "5");
	list(rig, 2, "5", 0);
	list(rig, 3, "46", 0);
	rig_run(rig, 5000);
	check_used(rig, "456");
	rig_free(rig);
}

TEST(a_reflector_that_the_picked_one_cannot_reach_is_used_too)
{
	struct rig *rig = client(FTR_BEHAVIOR_LOWEST);

	list(rig, 4, "5", 0);
	list(rig, 6, "5", 0);
	rig_run(rig, 5000);
	check_used(rig, "46");
	rig_free(rig);
}

TEST(a_peer_without_reduction_is_sent_everything)
{
	struct rig *rig = client(FTR_BEHAVIOR_LOWEST);

	rig_set_tlvs(rig, 6, 0, NULL, 0);
	rig_run(rig, 5000);
	assert_int_equal(rig_why(rig, 6), FTR_WHY_LEGACY);
	rig_free(rig);
}

TEST(no_other_mode_runs_among_reflectors)
{
	struct rig *rig = client(FTR_BEHAVIOR_LOWEST);

	list(rig, 5, "46", 0);
	rig_instruct(rig, 2, FTR_OPERATION_REDUCE);
	assert_contains(rig_run(rig, 5000)->reason, "use `mode route-reflector`");
	rig_free(rig);
}

TEST(internal_peers_that_are_no_clients_are_not_counted_on_to_relay)
{
	struct rig *rig = rig_new(FTR_BGP, "1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5", 1);

	rig_instruct(rig, 2, FTR_OPERATION_REDUCE);
	rig_set_link(rig, 5, 5, FTR_LINK_UP | FTR_LINK_INTERNAL);
	rig_run(rig, 10000);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_UNRELIABLE);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_behavior_picks_its_reflectors),
		cmocka_unit_test(when_its_session_ends_a_client_moves_on_at_once),
		cmocka_unit_test(all_move_on_when_one_client_lacks_the_reflector),
		cmocka_unit_test(a_reflector_that_the_picked_one_cannot_reach_is_used_too),
		cmocka_unit_test(a_peer_without_reduction_is_sent_everything),
		cmocka_unit_test(no_other_mode_runs_among_reflectors),
		cmocka_unit_test(internal_peers_that_are_no_clients_are_not_counted_on_to_relay),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
