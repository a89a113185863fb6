// SPDX-License-Identifier: GPL-2.0-or-later
/* One router in centralized mode: what it makes of a leader's parts, and what it advertises. */
#include "base/hash.h"
#include "support/graphs.h"
#include "support/rig.h"
#include "support/test.h"
#include "wire/codes.h"
#include "wire/summary.h"

#define MESH   "1-2 1-3 1-4 1-5 2-3 2-4 2-5 3-4 3-5 4-5"
#define RING   "1-2 2-3 3-4 4-5 1-5"
#define STAR   "1-3 2-3 3-4 3-5"
#define LEADER 3

static struct rig *following(ftr_id self)
{
	const struct ftr_instruction instruction = { FTR_MODE_CENTRALIZED, FTR_OPERATION_REDUCE,
						     FTR_ALGORITHM_RESILIENT, 2, 0 };
	struct ftr_information information = { .priority = 9 };
	struct rig *rig = rig_new(FTR_OSPF, MESH, self);

	ftr_information_add_algorithm(&information, FTR_ALGORITHM_RESILIENT);
	rig_advertise(rig, LEADER, &instruction, information);
	return rig;
}

/* Part 1 is the Summary, part 2 has the first two edges, and part 3 the rest. */
static void send_part(struct rig *rig, const char *topology, uint32_t routers, size_t part)
{
	const struct ftr_links_format format = { FTR_OSPF, FTR_ENCODING_LINKS, routers };
	struct ftr_summary summary = { .router_count = (uint16_t)routers };
	struct ftr_graph *given = graph_of(topology);
	struct ftr_vertex vertices[RIG_ROUTERS] = { 0 };
	struct ftr_writer tlvs = { 0 };
	struct ftr_graph *plan;

	for (uint32_t i = 0; i < routers; i++)
		summary.list_digest = ftr_digest(summary.list_digest, vertices[i].id = i + 1);
	for (uint32_t i = 0; i < given->edge_count; i++)
		given->edges[i] = (struct ftr_edge){ given->edges[i].low - 1,
						     given->edges[i].high - 1, 0 };
	plan = ftr_graph_new(vertices, routers, given->edges, given->edge_count);
	summary.digest = ftr_graph_digest(plan);
	if (part == 1)
		ftr_summary_encode(FTR_OSPF, &summary, &tlvs);
	else
		ftr_links_encode(&format, plan->edges + (part == 2 ? 0 : 2),
				 part == 2 ? 2 : plan->edge_count - 2, 100, &tlvs);
	rig_set_tlvs(rig, LEADER, part, tlvs.data, tlvs.size);
	ftr_writer_clear(&tlvs);
	ftr_graph_free(plan);
	ftr_graph_free(given);
}

static void send_all(struct rig *rig, const char *topology, uint32_t routers)
{
	for (size_t part = 1; part <= 3; part++)
		send_part(rig, topology, routers, part);
}

TEST(part_of_an_ft_is_never_used)
{
	struct rig *rig = following(1);

	send_part(rig, RING, 5, 3);
	assert_contains(rig_run(rig, 100)->reason, "none has come");
	assert_false(rig_run(rig, 0)->computation_due);
	send_part(rig, RING, 5, 1);
	assert_contains(rig_run(rig, 100)->reason, "parts of it are missing");
	send_part(rig, RING, 5, 2);
	assert_int_equal(rig_run(rig, 100)->topology->edge_count, 5);

	send_part(rig, STAR, 5, 2);
	send_part(rig, STAR, 5, 1);
	assert_int_equal(rig_run(rig, 5000)->topology->edge_count, 5);
	send_part(rig, STAR, 5, 3);
	assert_int_equal(rig_run(rig, 0)->topology->edge_count, 4);
	rig_free(rig);
}

TEST(a_lan_whose_failure_splits_the_ft_is_bridged)
{
	struct rig *rig = following(1);

	rig_add_lan(rig, 3);
	send_all(rig, "1-4 2-5 3-4", 5);
	assert_int_equal(rig_run(rig, 10000)->state, FTR_REDUCING);
	rig_remove_lan(rig, 3);
	assert_true(rig_run(rig, 0)->split);
	assert_int_equal(rig_why(rig, 2), FTR_WHY_BACKUP_PATH);
	rig_free(rig);
}

TEST(an_ft_past_the_limit_is_not_decoded)
{
	static uint8_t filler[60000];
	struct rig *rig = following(1);

	send_all(rig, RING, 5);
	assert_int_equal(rig_run(rig, 10000)->state, FTR_REDUCING);
	for (size_t part = 4; part < 44; part++)
		rig_set_tlvs(rig, LEADER, part, filler, sizeof(filler));
	assert_contains(rig_run(rig, 0)->reason, "pass the limit");
	rig_free(rig);
}

TEST(an_ft_is_read_only_against_the_list_that_it_was_made_for)
{
	struct rig *rig = following(1);

	send_all(rig, STAR " 5-6", 6);
	assert_contains(rig_run(rig, 100)->reason, "another set of routers (6 there, 5 here)");
	rig_connect(rig, 5, 7, true);
	assert_contains(rig_run(rig, 100)->reason, "another set of routers");
	rig_connect(rig, 5, 7, false);
	rig_connect(rig, 5, 6, true);
	assert_int_equal(rig_run(rig, 100)->state, FTR_REDUCING);
	rig_free(rig);
}

TEST(an_ft_that_the_leader_leaves_out_of_date_gives_way_to_standard_flooding)
{
	struct rig *rig = following(1);

	send_all(rig, RING, 5);
	rig_run(rig, 10000);
	rig_connect(rig, 1, 6, true);
	assert_int_equal(rig_run(rig, 10000)->state, FTR_REDUCING);
	assert_int_equal(rig_why(rig, 6), FTR_WHY_TEMPORARY);
	assert_int_equal(ftr_domain_mask(rig->domain, rig->now)->repair_seconds, 0);
	assert_int_equal(rig_run(rig, 10000)->state, FTR_STANDARD);
	assert_contains(rig->log, "fallback: standard flooding: no flooding topology from leader");
	rig_free(rig);
}

TEST(a_false_ft_costs_only_a_return_to_standard_flooding)
{
	struct rig *rig = following(1);

	send_all(rig, "1-2 3-4 4-5", 5);
	rig_run(rig, 5000);
	assert_true(ftr_why_floods(rig_why(rig, 4)));
	assert_contains(rig_run(rig, 500000)->reason, "does not reach every router");
	assert_int_equal(ftr_domain_mask(rig->domain, rig->now)->forgive_before, FTR_LONG_AGO);
	rig_free(rig);
}

TEST(an_ft_that_does_not_fit_is_refused_whole)
{
	struct rig *rig = following(1);

	rig->config.priority = 10;
	assert_int_equal(rig_run(rig, 1000)->state, FTR_REDUCING);
	ftr_domain_set_host(rig->domain,
			    &(struct ftr_host){ .id = 1, .max_parts = 1, .part_size = 32 });
	assert_contains(rig_run(rig, 1000)->reason, "too large to advertise");
	assert_int_equal(ftr_advert_part(ftr_domain_advert(rig->domain), 1).size, 24);
	rig_free(rig);
}

TEST(a_leader_that_is_outranked_withdraws_after_the_overlap_time)
{
	struct rig *rig = following(1);

	rig->config.priority = 10;
	rig_run(rig, 1000);
	rig->config.priority = 1;
	rig_run(rig, rig->config.overlap_ms - 100);
	assert_contains(rig->log, "0.0.0.3 leads, as 0.0.0.1 is outranked");
	assert_int_equal(ftr_domain_advert(rig->domain)->part_count, 2);
	rig_run(rig, 200);
	assert_int_equal(ftr_domain_advert(rig->domain)->part_count, 1);
	rig_free(rig);
}

static void check_backup(ftr_id self, uint32_t link, enum ftr_why why, bool router_fails)
{
	struct rig *rig = following(self);

	rig->config.protection = FTR_PROTECTION_BACKUP_PATHS;
	send_all(rig, "1-3 1-2 2-4 4-5", 5);
	rig_run(rig, 10000);
	for (ftr_id other = 1; other <= 5; other++)
		if (other == 4 || (router_fails && other != 2))
			rig_connect(rig, 2, other, false);
	assert_true(rig_run(rig, 0)->split);
	assert_int_equal(rig_why(rig, link), why);
	rig_free(rig);
}

/* The FT is the chain 3-1-2-4-5. */
TEST(backup_paths_go_round_a_critical_link_or_router)
{
	check_backup(4, 3, FTR_WHY_BACKUP_PATH, false);
	check_backup(2, 3, FTR_WHY_BACKUP_PATH, false);
	check_backup(1, 4, FTR_WHY_TEMPORARY, false);
	check_backup(1, 4, FTR_WHY_BACKUP_PATH, true);
	check_backup(4, 1, FTR_WHY_BACKUP_PATH, true);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(part_of_an_ft_is_never_used),
		cmocka_unit_test(a_lan_whose_failure_splits_the_ft_is_bridged),
		cmocka_unit_test(an_ft_past_the_limit_is_not_decoded),
		cmocka_unit_test(an_ft_is_read_only_against_the_list_that_it_was_made_for),
		cmocka_unit_test(
			an_ft_that_the_leader_leaves_out_of_date_gives_way_to_standard_flooding),
		cmocka_unit_test(a_false_ft_costs_only_a_return_to_standard_flooding),
		cmocka_unit_test(an_ft_that_does_not_fit_is_refused_whole),
		cmocka_unit_test(a_leader_that_is_outranked_withdraws_after_the_overlap_time),
		cmocka_unit_test(backup_paths_go_round_a_critical_link_or_router),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
