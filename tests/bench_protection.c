// SPDX-License-Identifier: GPL-2.0-or-later
/* The two protections side by side, in the simulator, on failures that split the FT. */
#include <stdio.h>

#include "base/mem.h"
#include "graph/generate.h"
#include "graph/measure.h"
#include "support/network.h"

#define TRIALS 20
/* A prefix changes this often while the FT is split. */
#define UPDATE_MS 100

/* Fails random links of the FT until it has two pieces of more than one router. */
static void split(struct network *network, struct ftr_random *random)
{
	const struct ftr_graph *graph = network->graph;
	bool *alive = ftr_graph_common_edges(graph, ftr_sim_status(network->sim, 0)->topology);

	for (uint32_t groups = 1; groups < 2;) {
		uint32_t link = ftr_random_below(random, graph->edge_count);
		uint32_t *sizes = FTR_NEW(uint32_t, graph->vertex_count);
		uint32_t part_count;
		uint32_t *parts;

		if (alive[link])
			ftr_sim_fail_link(network->sim, link, false);
		alive[link] = false;
		parts = ftr_graph_parts(graph, alive, &part_count);
		groups = 0;
		for (uint32_t i = 0; i < graph->vertex_count; i++)
			groups += ++sizes[parts[i]] == 2;
		free(parts);
		free(sizes);
	}
	free(alive);
}

static struct ftr_sim_figures trial(struct ftr_graph *graph, enum ftr_mode mode,
				    enum ftr_protection protection, uint64_t seed)
{
	struct network network = network_new(graph, NULL);
	struct ftr_random random = { seed };
	struct ftr_sim_figures figures;

	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		struct ftr_config config = *ftr_sim_config(network.sim, i);

		config.protection = protection;
		ftr_sim_configure(network.sim, i, &config);
	}
	network_set_priority(&network, 0, 1);
	network_instruct(&network, 0, mode, "resilient");
	ftr_sim_warm_up(network.sim, 300000);
	ftr_sim_take_figures(network.sim);

	split(&network, &random);
	for (int i = 0; i < 20; i++) {
		ftr_sim_set_prefix(network.sim, ftr_random_below(&random, graph->vertex_count), 0,
				   true);
		ftr_sim_run(network.sim, UPDATE_MS);
	}
	network_rest(&network);
	figures = ftr_sim_take_figures(network.sim);
	network_free(&network);
	return figures;
}

static void compare(const char *name, struct ftr_graph *graph, enum ftr_mode mode)
{
	printf("%-18s %-12s", name, ftr_mode_name(mode));
	for (enum ftr_protection protection = 0; protection < 2; protection++) {
		double copies = 0;
		double slowest = 0;

		for (uint64_t seed = 0; seed < TRIALS; seed++) {
			struct ftr_sim_figures figures = trial(ftr_graph_subgraph(graph, NULL, NULL),
							       mode, protection, seed);

			copies += (double)figures.copies / (double)figures.updates /
				  (graph->vertex_count - 1);
			slowest += (double)figures.slowest_ms;
		}
		printf(" %8.1f %8.0f", copies / TRIALS, slowest / TRIALS);
	}
	printf("\n");
	ftr_graph_free(graph);
}

int main(void)
{
	printf("\nAfter a split: copies per router and update, and the slowest update's ms\n");
	printf("%49s %17s\n", "radius", "backup paths");
	for (enum ftr_mode mode = FTR_MODE_CENTRALIZED; mode <= FTR_MODE_DISTRIBUTED; mode++) {
		compare("leaf-spine 8x24", ftr_generate_leaf_spine(8, 24), mode);
		compare("leaf-spine 16x48", ftr_generate_leaf_spine(16, 48), mode);
		compare("fat tree 8", ftr_generate_fat_tree(8), mode);
	}
	return 0;
}
