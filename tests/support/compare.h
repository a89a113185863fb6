// SPDX-License-Identifier: GPL-2.0-or-later
/* Figures that the tests hold `resilient` to, and the benchmark prints. */
#ifndef TEST_COMPARE_H
#define TEST_COMPARE_H

#include "graph/graph.h"

#define FAMILY_COUNT 7
extern const char *const family_names[FAMILY_COUNT];

struct ratios {
	double links;
	double degree;
	double diameter;
};

/*
 * `resilient` against `min-degree`: the geometric mean over three sizes of one
 * family, or of all for FAMILY_COUNT, each in its natural and in 7 random ID orders.
 */
struct ratios compare_family(unsigned int family);

/* The mean number of links that are new on the FT after one of its links fails. */
double churn_by_link(const char *algorithm, const struct ftr_graph *graph);
/* Likewise after a router fails, from `first` up to `end` by index. */
double churn_by_router(const char *algorithm, const struct ftr_graph *graph, uint32_t first,
		       uint32_t end);

#endif
