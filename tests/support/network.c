// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/network.h"

#include "algo/algo.h"
#include "support/test.h"

struct network network_new(struct ftr_graph *graph, const struct ftr_sim_options *options)
{
	struct ftr_sim_options defaults = ftr_sim_default_options();

	return (struct network){ graph, ftr_sim_new(graph, options ? options : &defaults) };
}

void network_free(struct network *network)
{
	ftr_sim_free(network->sim);
	ftr_graph_free(network->graph);
}

void network_instruct(struct network *network, uint32_t router, enum ftr_mode mode,
		      const char *algorithm)
{
	struct ftr_config config = *ftr_sim_config(network->sim, router);

	config.instruction.mode = mode;
	config.instruction.operation = FTR_OPERATION_REDUCE;
	config.instruction.algorithm = ftr_algorithm_named(algorithm)->number;
	ftr_sim_configure(network->sim, router, &config);
}

void network_set_priority(struct network *network, uint32_t router, uint8_t priority)
{
	struct ftr_config config = *ftr_sim_config(network->sim, router);

	config.priority = priority;
	ftr_sim_configure(network->sim, router, &config);
}

void network_rest(struct network *network)
{
	struct ftr_error error;

	ftr_sim_run(network->sim, 30000);
	if (!ftr_sim_check(network->sim, &error))
		fail_msg("%s", error.text);
}

void network_run_reducing(struct network *network, ftr_time milliseconds)
{
	for (ftr_time passed = 0; passed < milliseconds; passed += 5) {
		ftr_sim_run(network->sim, 5);
		for (uint32_t i = 0; i < network->graph->vertex_count; i++) {
			const struct ftr_status *status = ftr_sim_status(network->sim, i);

			if (status && status->state != FTR_REDUCING)
				fail_msg("router %u does not reduce: %s", i, status->reason);
		}
	}
}

uint64_t network_copies_of_update(struct network *network)
{
	ftr_sim_take_figures(network->sim);
	ftr_sim_set_prefix(network->sim, network->graph->vertex_count - 1, 0, true);
	ftr_sim_run(network->sim, 1000);
	return ftr_sim_take_figures(network->sim).copies;
}
