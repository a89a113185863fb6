// SPDX-License-Identifier: GPL-2.0-or-later
/* The measures of a flooding topology (FT), or of standard flooding. */
#ifndef FTREDUCE_FIGURES_H
#define FTREDUCE_FIGURES_H

#include "algo/algo.h"
#include "network.h"

/* Routers or links whose failure splits the FT. */
struct cuts {
	/* By the network's vertices or edges. */
	bool *flags;
	uint32_t count;
	/* Those that would not split the network. */
	uint32_t added;
};

struct figures {
	/* NULL for standard flooding. */
	const struct ftr_algorithm *algorithm;
	/* Each originator has a tree, and the FT has the links of them all. */
	bool trees;
	/* By the network's edges. */
	bool *chosen;
	/* It has all the network's vertices. */
	struct ftr_graph *topology;
	uint32_t parts;
	/* The largest of any router. */
	uint32_t degree;
	uint32_t diameter;
	/* How many copies of an update a router receives, on average. */
	double copies;
	struct cuts cut_routers;
	struct cuts cut_links;
};

struct figures figures_of_standard(const struct network *network);
struct figures figures_of_algorithm(const struct network *network,
				    const struct ftr_algorithm *algorithm,
				    const struct figures *standard);
/* Under `forest`: of the links that the link states of the router `origin` take. */
struct figures figures_of_tree(const struct network *network, const struct ftr_algorithm *algorithm,
			       uint32_t origin, const struct figures *standard);
void figures_clear(struct figures *figures);

/* False for another algorithm than `forest`, or a network that is too large for it. */
bool figures_have_trees(const struct network *network, const struct ftr_algorithm *algorithm);

/* Whether a router floods on more links than its max-degree. */
bool figures_over_bound(const struct figures *figures, uint32_t router);

#endif
