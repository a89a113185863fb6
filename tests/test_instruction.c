// SPDX-License-Identifier: GPL-2.0-or-later
/* Which instruction a domain follows, and when it falls back to standard flooding. */
#include "support/rig.h"
#include "support/test.h"
#include "wire/codes.h"

#define MESH "1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5"

TEST(nothing_is_advertised_or_masked_without_an_instruction)
{
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	assert_contains(rig_run(rig, 10000)->reason, "no router gives an instruction");
	assert_int_equal(ftr_domain_advert(rig->domain)->part_count, 0);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_STANDARD);
	rig_free(rig);
}

TEST(a_domain_migrates_and_rolls_back)
{
	struct rig *rig = rig_new(FTR_ISIS, MESH, 1);

	rig_instruct(rig, 3, FTR_OPERATION_NORMAL);
	assert_int_equal(rig_run(rig, 5000)->state, FTR_READY);
	assert_true(rig_control(rig).has_information);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_STANDARD);

	rig_instruct(rig, 3, FTR_OPERATION_REDUCE);
	assert_int_equal(rig_run(rig, 5000)->state, FTR_REDUCING);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_OFF_TOPOLOGY);

	rig_instruct(rig, 3, FTR_OPERATION_NORMAL);
	rig_run(rig, 0);
	assert_int_equal(rig_why(rig, 5), FTR_WHY_STANDARD);
	rig_free(rig);
}

TEST(a_configured_instruction_is_advertised_and_followed)
{
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	rig->config.instruction.mode = FTR_MODE_DISTRIBUTED;
	rig->config.instruction.operation = FTR_OPERATION_REDUCE;
	assert_int_equal(rig_run(rig, 1000)->state, FTR_REDUCING);
	assert_int_equal(rig_control(rig).instruction.operation, FTR_OPERATION_REDUCE);

	/* The Information TLV stays a while, to tell a withdrawal from a death. */
	rig->config.instruction.mode = FTR_MODE_NONE;
	assert_int_equal(rig_run(rig, 0)->state, FTR_STANDARD);
	assert_true(rig_control(rig).has_information);
	rig_run(rig, 10000);
	assert_false(rig_control(rig).has_information);
	rig_free(rig);
}

TEST(priority_then_id_decides_a_conflict)
{
	const struct ftr_instruction normal = { FTR_MODE_DISTRIBUTED, FTR_OPERATION_NORMAL, 1, 2,
						0 };
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	rig_instruct(rig, 2, FTR_OPERATION_NORMAL);
	rig_instruct(rig, 4, FTR_OPERATION_REDUCE);
	assert_contains(rig_run(rig, 1000)->warning, "0.0.0.4 overrules 0.0.0.2");
	rig_advertise(rig, 2, &normal, (struct ftr_information){ .priority = 1 });
	assert_int_equal(rig_run(rig, 1000)->state, FTR_READY);
	rig_free(rig);
}

TEST(a_vanished_instruction_is_held_for_a_time)
{
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	rig_instruct(rig, 4, FTR_OPERATION_REDUCE);
	rig_run(rig, 5000);
	for (ftr_id other = 1; other <= 5; other++)
		rig_connect(rig, 4, other, false);
	assert_int_equal(rig_run(rig, 299000)->state, FTR_REDUCING);
	assert_int_equal(rig_run(rig, 2000)->state, FTR_STANDARD);
	assert_contains(rig->log, "fallback: standard flooding");
	rig_free(rig);
}

TEST(a_withdrawn_instruction_ends_at_once)
{
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	rig_instruct(rig, 4, FTR_OPERATION_REDUCE);
	rig_run(rig, 5000);
	rig_advertise(rig, 4, NULL, (struct ftr_information){ 0 });
	assert_int_equal(rig_run(rig, 0)->state, FTR_STANDARD);
	rig_free(rig);
}

TEST(an_unknown_algorithm_means_standard_flooding)
{
	const struct ftr_instruction odd = { FTR_MODE_DISTRIBUTED, FTR_OPERATION_REDUCE, 99, 2, 0 };
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	rig_advertise(rig, 4, &odd, (struct ftr_information){ 0 });
	assert_contains(rig_run(rig, 5000)->reason, "0.0.0.4 instructs algorithm 99");
	assert_int_equal(rig_why(rig, 5), FTR_WHY_STANDARD);
	rig_free(rig);
}

TEST(an_undecodable_instruction_is_reported_and_ignored)
{
	const uint8_t tlvs[] = { FTR_ISIS_TLV_INSTRUCTION, 2, 0x28, 0x04 };
	struct rig *rig = rig_new(FTR_ISIS, MESH, 1);
	const struct ftr_status *status;

	rig_set_tlvs(rig, 4, 0, tlvs, sizeof(tlvs));
	status = rig_run(rig, 5000);
	assert_int_equal(status->state, FTR_STANDARD);
	assert_contains(status->warning, "0000.0000.0004: Instruction TLV of 2 bytes");
	rig_free(rig);
}

TEST(a_router_that_is_shut_down_floods_and_is_silent)
{
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	rig_instruct(rig, 4, FTR_OPERATION_REDUCE);
	rig_run(rig, 5000);
	rig->config.shutdown = true;
	assert_contains(rig_run(rig, 0)->reason, "shut down");
	assert_int_equal(rig_why(rig, 5), FTR_WHY_STANDARD);
	assert_false(rig_control(rig).has_information);
	rig_free(rig);
}

TEST(too_many_routers_mean_standard_flooding)
{
	struct rig *rig = rig_new(FTR_OSPF, MESH, 1);

	rig_instruct(rig, 4, FTR_OPERATION_REDUCE);
	rig_run(rig, 5000);
	for (ftr_id id = 100; id < 100 + FTR_MAX_NODES; id++)
		ftr_domain_set_ls(rig->domain, &(struct ftr_ls){ .key.low = id,
								 .node = id,
								 .flags = FTR_LS_NODE });
	assert_contains(rig_run(rig, 0)->reason, "pass the limit of 20000");
	assert_int_equal(rig_why(rig, 5), FTR_WHY_STANDARD);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_is_advertised_or_masked_without_an_instruction),
		cmocka_unit_test(a_domain_migrates_and_rolls_back),
		cmocka_unit_test(a_configured_instruction_is_advertised_and_followed),
		cmocka_unit_test(priority_then_id_decides_a_conflict),
		cmocka_unit_test(a_vanished_instruction_is_held_for_a_time),
		cmocka_unit_test(a_withdrawn_instruction_ends_at_once),
		cmocka_unit_test(an_unknown_algorithm_means_standard_flooding),
		cmocka_unit_test(an_undecodable_instruction_is_reported_and_ignored),
		cmocka_unit_test(a_router_that_is_shut_down_floods_and_is_silent),
		cmocka_unit_test(too_many_routers_mean_standard_flooding),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
