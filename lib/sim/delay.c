// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Links that swallow link states silently, and the promise that must hold all the same: an update
 * reaches every router that standard flooding would reach, and each closed link that it must cross
 * adds at most two hellos and a second.
 */
#include "sim/model.h"

#include <inttypes.h>

#define ID(sim, node) (ftr_id_format((sim)->options.protocol, (node)->id).text)

void ftr_sim_swallow(struct ftr_sim *sim, uint32_t router, uint32_t link, struct ftr_fault fault)
{
	ftr_sim_port(sim, router, link)->fault = fault;
}

static enum ftr_kind kind_of(const struct ftr_version *version)
{
	if (version->flush)
		return FTR_KIND_FLUSH;
	if (version->slot == FTR_SLOT_ROUTER)
		return FTR_KIND_ROUTER;
	if (version->slot >= FTR_SLOT_PART)
		return FTR_KIND_PART;
	return (version->slot - FTR_SLOT_PREFIX) % 2 ? FTR_KIND_LARGE_PREFIX : FTR_KIND_SMALL_PREFIX;
}

bool ftr_sim_swallows(const struct ftr_port *port, const struct ftr_version *version)
{
	return port->fault.kinds & kind_of(version);
}

void ftr_sim_trace(struct ftr_sim *sim, uint32_t router, uint32_t prefix, bool present)
{
	sim->traced = NULL;
	sim->trace_origin = &sim->nodes[router];
	sim->trace_slot = FTR_SLOT_PREFIX + prefix;
	for (uint32_t i = 0; i < sim->graph->vertex_count; i++)
		sim->nodes[i].trace_arrived = FTR_NEVER;
	for (size_t i = 0; i < 2 * (size_t)sim->graph->edge_count; i++)
		sim->ports[i].trace_cost = 0;
	for (uint32_t i = 0; i < sim->graph->vertex_count; i++)
		ftr_sim_trace_links(sim, &sim->nodes[i]);
	ftr_sim_set_prefix(sim, router, prefix, present);
}

void ftr_sim_trace_install(struct ftr_sim *sim, struct ftr_node *node,
			   const struct ftr_version *version)
{
	if (!sim->traced && node == sim->trace_origin && version->origin == node->index &&
	    version->slot == sim->trace_slot)
		sim->traced = version;
	if (sim->traced && version->name == sim->traced->name &&
	    version->order >= sim->traced->order)
		node->trace_arrived = ftr_earlier(node->trace_arrived, sim->now);
}

/* The promise does not cover a closed link unless both ends have hashes, or one has no module. */
void ftr_sim_trace_links(struct ftr_sim *sim, struct ftr_node *node)
{
	for (uint32_t i = 0; i < node->port_count; i++) {
		struct ftr_port *port = &node->ports[i];
		const struct ftr_node *far = port->peer->node;
		bool covered = node->has_hashes && (far->has_hashes || !far->has_module);

		if (port->gate.closed)
			port->trace_cost = covered ? 2 * (ftr_time)sim->options.hello_ms + 1000
						   : FTR_NEVER;
	}
}

/* By router: the latest that the traced update may come, or FTR_NEVER. For free(). */
static ftr_time *deadlines_of(const struct ftr_sim *sim)
{
	ftr_time *deadlines = FTR_NEW(ftr_time, sim->graph->vertex_count);
	bool changed = true;

	for (uint32_t i = 0; i < sim->graph->vertex_count; i++)
		deadlines[i] = i == sim->traced->origin ? sim->traced->born : FTR_NEVER;
	while (changed) {
		changed = false;
		for (size_t i = 0; i < 2 * (size_t)sim->graph->edge_count; i++) {
			const struct ftr_port *port = &sim->ports[i];
			ftr_time from = deadlines[port->node->index];
			ftr_time *to = &deadlines[port->peer->node->index];

			if (from == FTR_NEVER || port->trace_cost == FTR_NEVER || !port->full ||
			    !ftr_sim_carries(port) || ftr_sim_swallows(port, sim->traced))
				continue;
			from += port->trace_cost + sim->wires[port->link].delay_ms;
			changed |= from < *to;
			*to = ftr_earlier(*to, from);
		}
	}
	return deadlines;
}

bool ftr_sim_check_delay(const struct ftr_sim *sim, struct ftr_error *error)
{
	ftr_time *deadlines;
	bool good = true;

	if (!sim->traced)
		return ftr_fail(error, "the traced update was never originated");
	deadlines = deadlines_of(sim);
	for (uint32_t i = 0; good && i < sim->graph->vertex_count; i++) {
		const struct ftr_node *node = &sim->nodes[i];

		if (ftr_earlier(node->trace_arrived, sim->now) > deadlines[i])
			good = ftr_fail(error,
					"an update was late at %s: %" PRId64 " ms were allowed",
					ID(sim, node), deadlines[i] - sim->traced->born);
	}
	free(deadlines);
	return good;
}

ftr_time ftr_sim_traced_delay(const struct ftr_sim *sim)
{
	ftr_time last = sim->traced->born;

	for (uint32_t i = 0; i < sim->graph->vertex_count; i++)
		if (sim->nodes[i].trace_arrived != FTR_NEVER)
			last = ftr_later(last, sim->nodes[i].trace_arrived);
	return last - sim->traced->born;
}
