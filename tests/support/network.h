// SPDX-License-Identifier: GPL-2.0-or-later
/* A simulated network, with the steps that many tests take. Routers go by index. */
#ifndef TEST_NETWORK_H
#define TEST_NETWORK_H

#include "sim/sim.h"

struct network {
	struct ftr_graph *graph;
	struct ftr_sim *sim;
};

/* Takes over the graph. NULL stands for the default options. */
struct network network_new(struct ftr_graph *graph, const struct ftr_sim_options *options);
void network_free(struct network *network);

/* To reduce, in this mode. */
void network_instruct(struct network *network, uint32_t router, enum ftr_mode mode,
		      const char *algorithm);
void network_set_priority(struct network *network, uint32_t router, uint8_t priority);

/* Runs for half a minute, and fails the test unless all is then well. */
void network_rest(struct network *network);
/* Runs, and fails the test if any router stops reducing meanwhile. */
void network_run_reducing(struct network *network, ftr_time milliseconds);

/* Of a new prefix at the last router, in the whole network. */
uint64_t network_copies_of_update(struct network *network);

#endif
