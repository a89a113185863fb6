// SPDX-License-Identifier: GPL-2.0-or-later
/* Whole networks in the simulator: how long an update takes past a dead FT, and what stays saved. */
#include "graph/generate.h"
#include "support/network.h"
#include "support/test.h"

#define BOUND_MS 3000

static struct network reducing(struct ftr_graph *graph, const struct ftr_sim_options *options)
{
	struct network network = network_new(graph, options);

	network_instruct(&network, 0, FTR_MODE_DISTRIBUTED, "resilient");
	network_rest(&network);
	return network;
}

static bool *ft_links(const struct network *network)
{
	return ftr_graph_common_edges(network->graph, ftr_sim_status(network->sim, 0)->topology);
}

static ftr_time delay_past_a_dead_ft(struct ftr_graph *graph)
{
	const struct ftr_fault fault = { .kinds = FTR_KIND_ALL };
	struct network network = reducing(graph, NULL);
	bool *used = ft_links(&network);
	struct ftr_error error;
	ftr_time delay;

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		if (!used[i])
			continue;
		ftr_sim_swallow(network.sim, graph->edges[i].low, i, fault);
		ftr_sim_swallow(network.sim, graph->edges[i].high, i, fault);
	}
	ftr_sim_trace(network.sim, graph->vertex_count - 1, 0, true);
	ftr_sim_run(network.sim, 100000);
	if (!ftr_sim_check_delay(network.sim, &error))
		fail_msg("%s", error.text);
	delay = ftr_sim_traced_delay(network.sim);
	free(used);
	network_free(&network);
	return delay;
}

/* The origin's neighbours take it for a significant change, so two closed links add their wait. */
TEST(the_waits_of_closed_links_do_not_add_up)
{
	struct ftr_random random = { 1 };

	assert_in_range(delay_past_a_dead_ft(ftr_generate_leaf_spine(16, 48)), 1000, 2 * BOUND_MS);
	assert_in_range(delay_past_a_dead_ft(ftr_generate_regular(100, 5, &random)), 1000,
			2 * BOUND_MS);
}

/*
 * Copies per router of 300 updates in three minutes on 5 by 12, after 14 minutes in which a link
 * of the FT went down or up each minute. What the link itself costs is taken off.
 */
static double copies_beside_a_flapping_link(uint32_t hello_ms, uint32_t unhashed_percent)
{
	struct ftr_sim_options options = ftr_sim_default_options();
	uint64_t copies[2];

	options.hello_ms = hello_ms;
	options.unhashed_percent = unhashed_percent;
	for (int updating = 0; updating < 2; updating++) {
		struct network network = reducing(ftr_generate_leaf_spine(5, 12), &options);
		bool *used = ft_links(&network);
		uint32_t link = 0;

		while (!used[link])
			link++;
		ftr_sim_take_figures(network.sim);
		for (uint32_t step = 0; step < 1400; step++) {
			if (step % 200 == 50)
				ftr_sim_fail_link(network.sim, link, false);
			if (step % 200 == 150)
				ftr_sim_heal_link(network.sim, link);
			if (updating && step < 300)
				ftr_sim_set_prefix(network.sim, 8 + step % 9, step / 9 % 4, true);
			ftr_sim_run(network.sim, 600);
		}
		copies[updating] = ftr_sim_take_figures(network.sim).copies;
		free(used);
		network_free(&network);
	}
	return (double)(copies[1] - copies[0]) / 300 / 16;
}

/* Standard flooding takes 6.5, and the FT alone 2. */
TEST(savings_last_while_a_link_flaps)
{
	assert_float_equal(copies_beside_a_flapping_link(1000, 0), 2, 0.05);
	assert_float_equal(copies_beside_a_flapping_link(10000, 0), 2, 0.1);
	assert_float_equal(copies_beside_a_flapping_link(1000, 100), 2, 0.1);
}

TEST(a_hundred_updates_a_second_leave_next_to_nothing_to_pay)
{
	struct ftr_sim_options options = ftr_sim_default_options();
	struct ftr_random random = { 1 };
	struct ftr_sim_figures figures;
	struct network network;

	options.delay_ms = 20;
	network = reducing(ftr_generate_leaf_spine(8, 24), &options);
	ftr_sim_take_figures(network.sim);
	for (int step = 0; step < 3000; step++) {
		ftr_sim_set_prefix(network.sim, ftr_random_below(&random, 32),
				   ftr_random_below(&random, FTR_SIM_PREFIXES), true);
		ftr_sim_run(network.sim, 10);
	}
	network_rest(&network);
	figures = ftr_sim_take_figures(network.sim);
	assert_float_equal((double)figures.copies / (double)figures.updates / 31, 65.0 / 31, 0.05);
	network_free(&network);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_waits_of_closed_links_do_not_add_up),
		cmocka_unit_test(savings_last_while_a_link_flaps),
		cmocka_unit_test(a_hundred_updates_a_second_leave_next_to_nothing_to_pay),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
