// SPDX-License-Identifier: GPL-2.0-or-later
/* Measuring a choice of links. */
#include "figures.h"

#include "base/mem.h"
#include "graph/blocks.h"
#include "graph/measure.h"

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
	uint32_t receivers;

	figures.parts = ftr_graph_part_count(topology, NULL);
	for (uint32_t i = 0; i < network->router_count; i++)
		if (ftr_graph_degree(topology, i) > figures.degree)
			figures.degree = ftr_graph_degree(topology, i);
	/* Each node sends on all its links, but a receiver not on the one it first heard on. */
	receivers = graph->vertex_count - figures.parts;
	if (receivers)
		figures.copies = (2.0 * topology->edge_count - receivers) / receivers;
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

struct figures figures_of_algorithm(const struct network *network,
				    const struct ftr_algorithm *algorithm,
				    const struct figures *standard)
{
	struct figures figures = measure(network, ftr_algorithm_run(algorithm, network->graph));

	figures.algorithm = algorithm;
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
