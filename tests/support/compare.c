// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/compare.h"

#include <math.h>

#include "graph/measure.h"
#include "support/graphs.h"

#define SIZES  3
#define ORDERS 8

const char *const family_names[FAMILY_COUNT] = {
	"mesh", "leaf-spine", "fat tree", "torus", "random regular", "small-world", "scale-free",
};

static const uint32_t sizes[FAMILY_COUNT][SIZES][2] = {
	{ { 8 }, { 32 }, { 128 } },
	{ { 4, 16 }, { 8, 24 }, { 16, 128 } },
	{ { 4 }, { 8 }, { 16 } },
	{ { 6, 6 }, { 10, 10 }, { 16, 24 } },
	{ { 50, 4 }, { 200, 8 }, { 500, 16 } },
	{ { 50, 4 }, { 200, 6 }, { 500, 10 } },
	{ { 50, 2 }, { 200, 3 }, { 500, 4 } },
};

static struct ftr_graph *member_of(unsigned int family, const uint32_t *size,
				   struct ftr_random *random)
{
	switch (family) {
	case 0:
		return ftr_generate_mesh(size[0]);
	case 1:
		return ftr_generate_leaf_spine(size[0], size[1]);
	case 2:
		return ftr_generate_fat_tree(size[0]);
	case 3:
		return ftr_generate_torus(size[0], size[1]);
	case 4:
		return ftr_generate_regular(size[0], size[1], random);
	case 5:
		return ftr_generate_small_world(size[0], size[1], random);
	default:
		return ftr_generate_scale_free(size[0], size[1], random);
	}
}

static void add_logarithms(const struct ftr_graph *graph, struct ratios *sum)
{
	struct ftr_graph *ours = topology_of("resilient", graph);
	struct ftr_graph *theirs = topology_of("min-degree", graph);

	sum->links += log((double)ours->edge_count / theirs->edge_count);
	sum->degree += log((double)ftr_graph_max_degree(ours) / ftr_graph_max_degree(theirs));
	sum->diameter += log((double)ftr_graph_diameter(ours) / ftr_graph_diameter(theirs));
	ftr_graph_free(ours);
	ftr_graph_free(theirs);
}

struct ratios compare_family(unsigned int family)
{
	struct ratios sum = { 0 };
	int count = 0;

	for (unsigned int which = 0; which < FAMILY_COUNT; which++) {
		struct ftr_random random = { which };

		if (family != which && family != FAMILY_COUNT)
			continue;
		for (int i = 0; i < SIZES * ORDERS; i++, count++) {
			struct ftr_graph *graph = member_of(which, sizes[which][i / ORDERS],
							    &random);
			struct ftr_graph *shuffled = ftr_generate_shuffled(graph, &random);

			add_logarithms(i % ORDERS ? shuffled : graph, &sum);
			ftr_graph_free(shuffled);
			ftr_graph_free(graph);
		}
	}
	return (struct ratios){ exp(sum.links / count), exp(sum.degree / count),
				exp(sum.diameter / count) };
}

/* Frees `rest`. */
static uint32_t new_links(const char *algorithm, const struct ftr_graph *before,
			  struct ftr_graph *rest)
{
	struct ftr_graph *after = topology_of(algorithm, rest);
	uint32_t count = 0;

	for (uint32_t i = 0; i < after->edge_count; i++)
		count += ftr_graph_edge_by_id(before, after->vertices[after->edges[i].low].id,
					      after->vertices[after->edges[i].high].id) == FTR_NONE;
	ftr_graph_free(after);
	ftr_graph_free(rest);
	return count;
}

double churn_by_link(const char *algorithm, const struct ftr_graph *graph)
{
	struct ftr_graph *before = topology_of(algorithm, graph);
	double mean = 0;

	for (uint32_t i = 0; i < before->edge_count; i++) {
		uint32_t edge = ftr_graph_edge(graph, before->edges[i].low, before->edges[i].high);

		mean += new_links(algorithm, before, graph_without(graph, FTR_NONE, edge));
	}
	mean /= before->edge_count;
	ftr_graph_free(before);
	return mean;
}

double churn_by_router(const char *algorithm, const struct ftr_graph *graph, uint32_t first,
		       uint32_t end)
{
	struct ftr_graph *before = topology_of(algorithm, graph);
	double sum = 0;

	for (uint32_t vertex = first; vertex < end; vertex++)
		sum += new_links(algorithm, before, graph_without(graph, vertex, FTR_NONE));
	ftr_graph_free(before);
	return sum / (end - first);
}
