// SPDX-License-Identifier: GPL-2.0-or-later
/* Measuring a choice of links. */
#include "figures.h"

#include "algo/breadth.h"
#include "base/mem.h"
#include "graph/blocks.h"
#include "graph/measure.h"

/* Each node sends on all its links, but a receiver not on the one it first heard on. */
static double copies_over(uint32_t links, uint32_t receivers)
{
	return receivers ? (2.0 * links - receivers) / receivers : 0;
}

/* Takes over `chosen`. */
static struct figures measure(const struct network *network, bool *chosen)
{
	const struct ftr_graph *graph = network->graph;
	struct ftr_graph *topology = ftr_graph_subgraph(graph, NULL, chosen);
	struct figures figures = {
		.chosen = chosen,
		.topology = topology,
		.diameter = ftr_graph_diameter(topology),
		.cut_routers.flags = FTR_NEW(bool, graph->vertex_count),
		.cut_links.flags = FTR_NEW(bool, graph->edge_count),
	};

	figures.parts = ftr_graph_part_count(topology, NULL);
	for (uint32_t i = 0; i < network->router_count; i++)
		if (ftr_graph_degree(topology, i) > figures.degree)
			figures.degree = ftr_graph_degree(topology, i);
	figures.copies = copies_over(topology->edge_count, graph->vertex_count - figures.parts);
	ftr_graph_cuts(graph, chosen, figures.cut_routers.flags, figures.cut_links.flags);
	return figures;
}

static void count_cuts(struct cuts *cuts, const struct cuts *standard, uint32_t size)
{
	for (uint32_t i = 0; i < size; i++) {
		cuts->count += cuts->flags[i];
		cuts->added += cuts->flags[i] && !standard->flags[i];
	}
}

static void count_all_cuts(struct figures *figures, const struct figures *standard,
			   const struct ftr_graph *graph)
{
	count_cuts(&figures->cut_routers, &standard->cut_routers, graph->vertex_count);
	count_cuts(&figures->cut_links, &standard->cut_links, graph->edge_count);
}

struct figures figures_of_standard(const struct network *network)
{
	bool *all = FTR_NEW(bool, network->graph->edge_count);
	struct figures figures;

	for (uint32_t i = 0; i < network->graph->edge_count; i++)
		all[i] = true;
	figures = measure(network, all);
	count_all_cuts(&figures, &figures, network->graph);
	return figures;
}

bool figures_have_trees(const struct network *network, const struct ftr_algorithm *algorithm)
{
	return algorithm->forest && network->graph->vertex_count <= FTR_FOREST_MOST_NODES;
}

/* The tree of `origin`, and the LANs that it reaches, since those always flood. For free(). */
static bool *links_of_origin(const struct network *network, uint32_t origin, double *copies)
{
	const struct ftr_graph *graph = network->graph;
	uint32_t *hops = ftr_graph_hops(graph, NULL, &origin, 1);
	bool *chosen = ftr_breadth_tree(graph, origin);
	uint32_t receivers = 0;
	uint32_t links = 0;

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		uint32_t high = graph->edges[i].high;

		receivers += chosen[i];
		chosen[i] |= high >= network->router_count && hops[high] != FTR_NONE;
		links += chosen[i];
	}
	*copies = copies_over(links, receivers);
	free(hops);
	return chosen;
}

/* The mean over the routers that have a link. Without LANs, each has a tree and nothing more. */
static double copies_in_forest(const struct network *network)
{
	uint32_t origins = 0;
	double sum = 0;

	for (uint32_t origin = 0; origin < network->router_count; origin++) {
		double copies = 1;

		if (!ftr_graph_degree(network->graph, origin))
			continue;
		if (network->router_count < network->graph->vertex_count)
			free(links_of_origin(network, origin, &copies));
		sum += copies;
		origins++;
	}
	return origins ? sum / origins : 0;
}

struct figures figures_of_algorithm(const struct network *network,
				    const struct ftr_algorithm *algorithm,
				    const struct figures *standard)
{
	struct figures figures;

	if (figures_have_trees(network, algorithm)) {
		/* Each link is on the trees of its two ends. */
		figures = figures_of_standard(network);
		figures.trees = true;
		figures.copies = copies_in_forest(network);
	} else {
		figures = measure(network, ftr_algorithm_run(algorithm, network->graph));
		count_all_cuts(&figures, standard, network->graph);
	}
	figures.algorithm = algorithm;
	return figures;
}

struct figures figures_of_tree(const struct network *network, const struct ftr_algorithm *algorithm,
			       uint32_t origin, const struct figures *standard)
{
	double copies;
	struct figures figures = measure(network, links_of_origin(network, origin, &copies));

	figures.algorithm = algorithm;
	figures.copies = copies;
	count_all_cuts(&figures, standard, network->graph);
	return figures;
}

void figures_clear(struct figures *figures)
{
	free(figures->chosen);
	free(figures->cut_routers.flags);
	free(figures->cut_links.flags);
	ftr_graph_free(figures->topology);
	*figures = (struct figures){ 0 };
}

bool figures_over_bound(const struct figures *figures, uint32_t router)
{
	return ftr_vertex_excess(&figures->topology->vertices[router],
				 ftr_graph_degree(figures->topology, router)) > 0;
}
