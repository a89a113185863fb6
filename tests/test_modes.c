// SPDX-License-Identifier: GPL-2.0-or-later
/* Centralized and static mode and the transfers between modes, in whole networks. */
#include "graph/generate.h"
#include "graph/measure.h"
#include "support/network.h"
#include "support/test.h"

#define SPINES 6
#define LEAVES 18

/* Spine 0 leads, spine 1 stands ready, and the last leaf instructs. */
static struct network centralized(uint16_t part_size)
{
	struct ftr_sim_options options = ftr_sim_default_options();
	struct network network;

	options.part_size = part_size;
	network = network_new(ftr_generate_leaf_spine(SPINES, LEAVES), &options);
	network_set_priority(&network, 0, 30);
	network_set_priority(&network, 1, 20);
	network_set_priority(&network, 2, 10);
	network_instruct(&network, SPINES + LEAVES - 1, FTR_MODE_CENTRALIZED, "resilient");
	network_rest(&network);
	return network;
}

static const struct ftr_status *leaf_status(const struct network *network)
{
	return ftr_sim_status(network->sim, SPINES);
}

static bool *topology_edges(const struct network *network)
{
	return ftr_graph_common_edges(network->graph, leaf_status(network)->topology);
}

static uint32_t new_edges(const struct network *network, const bool *old)
{
	bool *now = topology_edges(network);
	uint32_t count = 0;

	for (uint32_t i = 0; i < network->graph->edge_count; i++)
		count += now[i] && !old[i];
	free(now);
	return count;
}

static size_t flooding_links(const struct network *network)
{
	size_t count = 0;

	for (uint32_t i = 0; i < network->graph->vertex_count; i++) {
		const struct ftr_status *status = ftr_sim_status(network->sim, i);

		for (size_t k = 0; k < status->link_count; k++)
			count += ftr_why_floods(status->links[k].why);
	}
	return count / 2;
}

TEST(the_leaders_are_the_best_and_each_lists_those_up_to_itself)
{
	struct network network = centralized(1400);
	const struct ftr_status *status = leaf_status(&network);

	assert_int_equal(status->leaders.count, 2);
	assert_int_equal(status->leaders.ids[0], 1);
	assert_int_equal(status->leaders.ids[1], 2);
	for (size_t i = 0; i < 3; i++)
		assert_int_equal(status->routers[i].information.leaders.count, i < 2 ? i + 1 : 0);
	assert_int_equal(status->computations, 0);
	assert_int_equal(flooding_links(&network), 2 * LEAVES);
	network_free(&network);
}

TEST(the_leaders_death_promotes_the_next_and_nobody_stops_reducing)
{
	struct network network = centralized(1400);
	bool *old = topology_edges(&network);

	ftr_sim_fail_router(network.sim, 0, true);
	network_run_reducing(&network, 20000);
	network_rest(&network);
	assert_int_equal(leaf_status(&network)->leaders.ids[0], 2);
	assert_int_equal(leaf_status(&network)->leaders.ids[1], 3);
	/* One for each leaf of the dead spine. */
	assert_in_range(new_edges(&network, old), 1, 2 * LEAVES / SPINES);
	free(old);
	network_free(&network);
}

TEST(a_leader_that_restarts_carries_on_with_its_own_old_ft)
{
	struct network network = centralized(1400);

	ftr_sim_take_figures(network.sim);
	ftr_sim_crash_daemon(network.sim, 0);
	ftr_sim_start_daemon(network.sim, 0);
	network_run_reducing(&network, 20000);
	assert_int_equal(ftr_sim_take_figures(network.sim).updates, 0);
	network_free(&network);
}

TEST(a_repair_adds_one_link_and_changes_few_parts)
{
	struct network network = centralized(40);

	for (uint32_t failed = 0; failed < 4; failed++) {
		bool *old = topology_edges(&network);
		uint32_t link = 25 * failed;

		while (!old[link])
			link++;
		ftr_sim_take_figures(network.sim);
		ftr_sim_fail_link(network.sim, link, false);
		network_rest(&network);
		assert_int_equal(new_edges(&network, old), 1);
		/* Two router link states; the Summary's part, and one for each link. */
		assert_in_range(ftr_sim_take_figures(network.sim).updates, 3, 5);

		ftr_sim_heal_link(network.sim, link);
		network_rest(&network);
		assert_int_equal(ftr_sim_take_figures(network.sim).updates, 2);
		free(old);
	}
	network_free(&network);
}

TEST(repairs_do_not_wear_the_ft_out)
{
	struct network network = centralized(1400);

	for (uint32_t round = 0; round < 3 * SPINES; round++) {
		ftr_sim_fail_router(network.sim, round % SPINES, false);
		network_rest(&network);
		ftr_sim_start_router(network.sim, round % SPINES);
		network_rest(&network);
		assert_in_range(leaf_status(&network)->topology->edge_count, 36, 41);
		assert_in_range(ftr_graph_max_degree(leaf_status(&network)->topology), 6, 10);
	}
	network_free(&network);
}

static void check_transfer(struct network *network, enum ftr_mode mode, const char *algorithm,
			   size_t links)
{
	bool *old = topology_edges(network);
	size_t before = flooding_links(network);

	network_instruct(network, SPINES + LEAVES - 1, mode, algorithm);
	network_run_reducing(network, 4500);
	assert_true(new_edges(network, old) > 0);
	assert_int_equal(flooding_links(network), before + new_edges(network, old));
	network_run_reducing(network, 1500);
	assert_int_equal(flooding_links(network), links);
	network_rest(network);
	free(old);
}

TEST(a_transfer_uses_both_fts_for_the_overlap_time)
{
	struct network network = centralized(1400);

	check_transfer(&network, FTR_MODE_DISTRIBUTED, "depth-first", SPINES + LEAVES - 1);
	check_transfer(&network, FTR_MODE_CENTRALIZED, "breadth-first", SPINES + LEAVES - 1);
	check_transfer(&network, FTR_MODE_CENTRALIZED, "resilient", (size_t)2 * LEAVES);
	network_free(&network);
}

TEST(a_transfer_with_no_leader_ends_in_standard_flooding_and_says_why)
{
	struct network network = network_new(ftr_generate_leaf_spine(SPINES, LEAVES), NULL);

	network_instruct(&network, 0, FTR_MODE_DISTRIBUTED, "resilient");
	network_rest(&network);
	network_instruct(&network, 0, FTR_MODE_CENTRALIZED, "resilient");
	network_run_reducing(&network, 10000);
	network_rest(&network);
	assert_contains(leaf_status(&network)->reason, "no leader");
	network_free(&network);
}

/* Leaf i to spines i and i + 1, configured on the leaf alone. */
static void set_static(struct network *network, uint32_t leaf, bool on)
{
	for (uint32_t spine = leaf; spine <= leaf + 1; spine++)
		ftr_sim_set_static(network->sim, SPINES + leaf,
				   ftr_graph_edge(network->graph, spine % SPINES, SPINES + leaf),
				   on);
}

TEST(static_links_are_used_as_they_are_and_completed_if_they_do_not_span)
{
	struct network network = network_new(ftr_generate_leaf_spine(SPINES, LEAVES), NULL);
	bool *given;

	for (uint32_t leaf = 0; leaf < LEAVES; leaf++)
		set_static(&network, leaf, true);
	network_instruct(&network, 0, FTR_MODE_STATIC, "resilient");
	network_rest(&network);
	given = topology_edges(&network);
	assert_int_equal(flooding_links(&network), 2 * LEAVES);
	assert_true(given[ftr_graph_edge(network.graph, 3, SPINES + 2)]);
	assert_string_equal(leaf_status(&network)->warning, "");

	set_static(&network, 5, false);
	network_rest(&network);
	assert_contains(leaf_status(&network)->warning, "do not span the domain: 2 more");
	assert_int_equal(network_copies_of_update(&network), 4 * LEAVES - (SPINES + LEAVES - 1));
	free(given);
	network_free(&network);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_leaders_are_the_best_and_each_lists_those_up_to_itself),
		cmocka_unit_test(the_leaders_death_promotes_the_next_and_nobody_stops_reducing),
		cmocka_unit_test(a_leader_that_restarts_carries_on_with_its_own_old_ft),
		cmocka_unit_test(a_repair_adds_one_link_and_changes_few_parts),
		cmocka_unit_test(repairs_do_not_wear_the_ft_out),
		cmocka_unit_test(a_transfer_uses_both_fts_for_the_overlap_time),
		cmocka_unit_test(a_transfer_with_no_leader_ends_in_standard_flooding_and_says_why),
		cmocka_unit_test(static_links_are_used_as_they_are_and_completed_if_they_do_not_span),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
