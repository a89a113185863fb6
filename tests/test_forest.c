// SPDX-License-Identifier: GPL-2.0-or-later
/* `algorithm forest`: the trees themselves, and whole networks that flood on them in the simulator. */
#include "algo/algo.h"
#include "algo/breadth.h"
#include "base/hash.h"
#include "base/map.h"
#include "graph/generate.h"
#include "graph/measure.h"
#include "support/graphs.h"
#include "support/network.h"
#include "support/test.h"

static void check_tree(const struct ftr_graph *graph, uint32_t root, const bool *tree)
{
	uint32_t *hops = ftr_graph_hops(graph, NULL, &root, 1);
	uint32_t *on_tree = ftr_graph_hops(graph, tree, &root, 1);
	uint32_t reached = 0;
	uint32_t edges = 0;

	assert_memory_equal(hops, on_tree, graph->vertex_count * sizeof(*hops));
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		reached += hops[i] != FTR_NONE;
	for (uint32_t i = 0; i < graph->edge_count; i++)
		edges += tree[i];
	assert_int_equal(edges, reached - 1);
	free(hops);
	free(on_tree);
}

static void check_share(const struct ftr_graph *graph, uint32_t self)
{
	struct ftr_forest forest = ftr_breadth_forest(graph, self);

	for (size_t i = 0; i < forest.tree_count; i++) {
		uint32_t root = ftr_graph_vertex(graph, forest.trees[i].root);
		bool *tree = ftr_breadth_tree(graph, root);

		assert_int_equal(ftr_forest_tree_of(&forest, forest.trees[i].root), i);
		check_tree(graph, root, tree);
		FTR_EACH_ARC (graph, self, arc) {
			ftr_id id = graph->vertices[arc->to].id;
			uint16_t place = ftr_forest_place_of(&forest, id);

			assert_int_equal(place == FTR_NO_PLACE, ftr_id_is_lan(id));
			if (place != FTR_NO_PLACE)
				assert_int_equal(ftr_forest_joins(&forest, i, place),
						 tree[arc->edge]);
		}
		free(tree);
	}
	ftr_forest_clear(&forest);
}

TEST(each_router_has_its_share_of_the_same_shortest_trees)
{
	for (uint64_t seed = 0; seed < 150; seed++) {
		struct ftr_random random = { seed };
		struct ftr_graph *graph = random_graph(&random);

		for (uint32_t self = 0; self < graph->vertex_count; self += 3)
			if (!ftr_id_is_lan(graph->vertices[self].id))
				check_share(graph, self);
		ftr_graph_free(graph);
	}
}

/* Routers of different releases must compute the same: never change the digest. */
TEST(the_trees_never_change)
{
	struct ftr_random random = { 7 };
	uint64_t digest = 0;

	for (int round = 0; round < 100; round++) {
		struct ftr_graph *graph = round ? random_graph(&random)
						: ftr_generate_leaf_spine(8, 24);
		struct ftr_forest forest = ftr_breadth_forest(graph, 0);

		for (size_t i = 0; i < forest.tree_count * ftr_forest_row_size(&forest); i++)
			digest = ftr_digest(digest, forest.bits[i]);
		if (forest.tree_count)
			digest = ftr_digest(digest, ftr_forest_tree_of(&forest, 0x0a000000 + round));
		ftr_forest_clear(&forest);
		ftr_graph_free(graph);
	}
	assert_int_equal(digest, 0x087e11e1d7e15e01);
}

static struct network reducing(struct ftr_graph *graph, const struct ftr_sim_options *options)
{
	struct network network = network_new(graph, options);

	network_instruct(&network, 0, FTR_MODE_DISTRIBUTED, "forest");
	network_rest(&network);
	return network;
}

TEST(an_update_comes_once_to_each_router_of_any_graph)
{
	struct ftr_random random = { 1 };
	struct ftr_graph *graphs[] = {
		ftr_generate_leaf_spine(8, 24),
		ftr_generate_fat_tree(4),
		ftr_generate_mesh(12),
		ftr_generate_torus(5, 6),
		ftr_generate_regular(40, 6, &random),
		ftr_generate_scale_free(30, 2, &random),
	};

	for (size_t i = 0; i < FTR_COUNT(graphs); i++) {
		struct network network = reducing(graphs[i], NULL);

		assert_int_equal(network_copies_of_update(&network), graphs[i]->vertex_count - 1);
		network_rest(&network);
		assert_int_equal(ftr_sim_take_figures(network.sim).copies, 0);
		network_free(&network);
	}
}

/* With all repair. The news must be everywhere within a second. */
static uint64_t copies_until_rest(struct network *network)
{
	struct ftr_sim_figures figures;

	network_rest(network);
	figures = ftr_sim_take_figures(network->sim);
	assert_in_range(figures.slowest_ms, 1, 1000);
	return figures.copies;
}

static uint64_t copies_of_a_links_change(struct ftr_graph *graph)
{
	struct network network = reducing(graph, NULL);
	const uint32_t links = 6;
	uint64_t copies = 0;

	ftr_sim_take_figures(network.sim);
	for (uint32_t i = 0; i < links; i++) {
		ftr_sim_fail_link(network.sim, i * 71, false);
		copies += copies_until_rest(&network);
		ftr_sim_heal_link(network.sim, i * 71);
		copies += copies_until_rest(&network);
	}
	network_free(&network);
	return copies / 2 / links;
}

/* Two link states must come to 63 routers each. */
TEST(a_links_change_costs_little_more_than_it_must)
{
	struct ftr_random random = { 1 };

	assert_in_range(copies_of_a_links_change(ftr_generate_leaf_spine(16, 48)), 126, 145);
	assert_in_range(copies_of_a_links_change(ftr_generate_regular(64, 16, &random)), 126, 145);
}

TEST(the_news_of_a_failed_router_comes_soon_and_about_once)
{
	struct ftr_random random = { 1 };
	struct ftr_graph *graphs[] = { ftr_generate_leaf_spine(8, 24), ftr_generate_fat_tree(6),
				       ftr_generate_regular(48, 8, &random) };

	for (size_t i = 0; i < FTR_COUNT(graphs); i++) {
		struct network network = reducing(graphs[i], NULL);
		uint64_t least = (uint64_t)ftr_graph_degree(graphs[i], 1) *
				 (graphs[i]->vertex_count - 2);

		ftr_sim_take_figures(network.sim);
		ftr_sim_fail_router(network.sim, 1, false);
		assert_in_range(copies_until_rest(&network), least, least + least / 8);
		network_free(&network);
	}
}

/* Whichever spine hangs, it is the parent of the leaves on some trees. */
TEST(a_router_that_passes_nothing_on_delays_updates_within_the_bound)
{
	struct network network = reducing(ftr_generate_leaf_spine(3, 9), NULL);
	const struct ftr_fault fault = { .kinds = FTR_KIND_ALL, .acknowledged = true };
	ftr_time longest = 0;
	struct ftr_error error;

	FTR_EACH_ARC (network.graph, 1, arc)
		ftr_sim_swallow(network.sim, 1, arc->edge, fault);
	for (uint32_t origin = 3; origin < network.graph->vertex_count; origin++) {
		ftr_sim_trace(network.sim, origin, 0, true);
		ftr_sim_run(network.sim, 4000);
		if (!ftr_sim_check_delay(network.sim, &error))
			fail_msg("%s", error.text);
		longest = ftr_later(longest, ftr_sim_traced_delay(network.sim));
	}
	assert_in_range(longest, 1000, 3000);
	network_free(&network);
}

/* Here that is one without hashes, as the first release has none. It floods on all its links. */
TEST(a_router_that_lacks_the_algorithm_is_served_like_one_without_ftreduced)
{
	struct ftr_sim_options options = ftr_sim_default_options();
	struct network network;
	uint32_t lacking = 0;

	options.unhashed_percent = 30;
	network = reducing(ftr_generate_leaf_spine(4, 8), &options);
	for (uint32_t i = 0; i < network.graph->vertex_count; i++)
		lacking += ftr_sim_status(network.sim, i)->state == FTR_STANDARD;
	assert_in_range(lacking, 1, 8);
	for (uint32_t origin = 0; origin < network.graph->vertex_count; origin++) {
		ftr_sim_set_prefix(network.sim, origin, 1, true);
		ftr_sim_run(network.sim, 50);
		assert_true(ftr_sim_prefix_arrived(network.sim, origin, 1));
	}
	/* Nothing is left owed to them, to be paid late. */
	ftr_sim_take_figures(network.sim);
	ftr_sim_run(network.sim, 700000);
	assert_int_equal(ftr_sim_take_figures(network.sim).copies, 0);
	network_free(&network);
}

/* As its first router sees a star. */
static struct ftr_domain *star_of(uint32_t routers)
{
	struct ftr_adjacency *points = FTR_NEW(struct ftr_adjacency, routers - 1);
	struct ftr_domain *domain = ftr_domain_new(FTR_ISIS, NULL, NULL);
	struct ftr_config config = ftr_config_default();
	const struct ftr_adjacency hub = { 1, 10 };

	for (ftr_id id = 2; id <= routers; id++) {
		points[id - 2].neighbor = id;
		ftr_domain_set_ls(domain,
				  &(struct ftr_ls){ ftr_key_of(id), id, FTR_LS_NODE,
						    .adjacencies = &hub, .adjacency_count = 1 });
	}
	ftr_domain_set_ls(domain,
			  &(struct ftr_ls){ ftr_key_of(1), 1, FTR_LS_NODE, .adjacencies = points,
					    .adjacency_count = routers - 1 });
	free(points);
	config.instruction.mode = FTR_MODE_DISTRIBUTED;
	config.instruction.algorithm = ftr_algorithm_named("forest")->number;
	ftr_domain_configure(domain, &config);
	ftr_domain_set_host(domain, &(struct ftr_host){ .id = 1, .hashes = true });
	ftr_domain_run(domain, ftr_domain_run(domain, 0).next_run);
	return domain;
}

TEST(past_its_limit_it_floods_as_resilient_does_and_says_so)
{
	struct ftr_domain *largest = star_of(FTR_FOREST_MOST_NODES);
	struct ftr_domain *larger = star_of(FTR_FOREST_MOST_NODES + 1);

	assert_int_equal(ftr_domain_forest(largest)->tree_count, FTR_FOREST_MOST_NODES);
	assert_int_equal(ftr_domain_forest(larger)->tree_count, 0);
	assert_non_null(ftr_domain_status(larger)->topology);
	assert_contains(ftr_domain_status(larger)->warning, "at most 2048 routers");
	ftr_domain_free(largest);
	ftr_domain_free(larger);
}

TEST(a_leader_floods_as_resilient_does_and_says_so)
{
	struct network network = network_new(ftr_generate_leaf_spine(4, 8), NULL);
	const struct ftr_status *status;

	network_set_priority(&network, 0, 1);
	network_instruct(&network, 0, FTR_MODE_CENTRALIZED, "forest");
	network_rest(&network);
	status = ftr_sim_status(network.sim, 5);
	assert_null(status->forest);
	assert_int_equal(status->topology->edge_count, 16);
	assert_contains(status->warning, "`forest` needs distributed mode");
	network_free(&network);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_router_has_its_share_of_the_same_shortest_trees),
		cmocka_unit_test(the_trees_never_change),
		cmocka_unit_test(an_update_comes_once_to_each_router_of_any_graph),
		cmocka_unit_test(a_links_change_costs_little_more_than_it_must),
		cmocka_unit_test(the_news_of_a_failed_router_comes_soon_and_about_once),
		cmocka_unit_test(a_router_that_passes_nothing_on_delays_updates_within_the_bound),
		cmocka_unit_test(
			a_router_that_lacks_the_algorithm_is_served_like_one_without_ftreduced),
		cmocka_unit_test(past_its_limit_it_floods_as_resilient_does_and_says_so),
		cmocka_unit_test(a_leader_floods_as_resilient_does_and_says_so),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
