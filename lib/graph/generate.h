// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Graphs of known shapes. Vertices have the IDs 1, 2, ... in the order that each
 * function gives, and all costs are 1. The caller keeps the sizes sensible.
 */
#ifndef FTR_GENERATE_H
#define FTR_GENERATE_H

#include "base/random.h"
#include "graph/graph.h"

struct ftr_graph *ftr_generate_mesh(uint32_t count);
/* The spines, then the leaves. */
struct ftr_graph *ftr_generate_leaf_spine(uint32_t spines, uint32_t leaves);
/*
 * Switches of an even number of ports: (ports / 2)² cores, then for each of the
 * `ports` pods its ports / 2 aggregation switches and as many edge switches.
 */
struct ftr_graph *ftr_generate_fat_tree(uint32_t ports);
/* Row by row. */
struct ftr_graph *ftr_generate_torus(uint32_t rows, uint32_t columns);

/* degree / 2 random rings. Where two of them share an edge, its ends have one fewer. */
struct ftr_graph *ftr_generate_regular(uint32_t count, uint32_t degree, struct ftr_random *random);
/* Watts and Strogatz: a ring lattice of even `degree`, with one edge in ten rewired. */
struct ftr_graph *ftr_generate_small_world(uint32_t count, uint32_t degree,
					   struct ftr_random *random);
/* Barabási and Albert: each new vertex has `links` edges, drawn by degree. */
struct ftr_graph *ftr_generate_scale_free(uint32_t count, uint32_t links, struct ftr_random *random);

/* The same graph with its IDs dealt out at random. */
struct ftr_graph *ftr_generate_shuffled(const struct ftr_graph *graph, struct ftr_random *random);

#endif
