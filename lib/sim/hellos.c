// SPDX-License-Identifier: GPL-2.0-or-later
/* The database hashes: what a router holds, and the periodic hellos that tell its neighbours. */
#include "sim/model.h"

/* In a larger network, what the warm-up put everywhere is left out, or it would fill the memory. */
#define MOST_ROUTERS_TO_HASH_ALL 200

struct ftr_instance ftr_sim_instance(const struct ftr_sim *sim, const struct ftr_version *version)
{
	return (struct ftr_instance){
		.key = ftr_key_of(version->name),
		.origin = sim->nodes[version->origin].id,
		.sequence = version->order,
		.flushed = version->flush,
	};
}

void ftr_sim_hold(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version)
{
	struct ftr_instance instance = ftr_sim_instance(sim, version);

	if (!node->has_hashes)
		return;
	if (version->warm && sim->graph->vertex_count > MOST_ROUTERS_TO_HASH_ALL)
		ftr_gate_drop(&node->gate, instance.key, sim->now);
	else
		ftr_gate_hold(&node->gate, &instance, sim->now);
}

static void hear(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_port *port = event->port;

	if (port->gate.number != event->number)
		return;
	ftr_gate_hear(&port->node->gate, &port->gate, port->hello_has_hashes ? &port->hello : NULL,
		      sim->now);
	ftr_sim_follow_gate(sim, port->node);
}

static void send_hellos(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_node *node = event->node;
	struct ftr_hello hello = ftr_gate_hello(&node->gate, sim->options.hello_ms, sim->now);

	for (uint32_t i = 0; i < node->port_count; i++) {
		struct ftr_port *port = &node->ports[i];
		struct ftr_port *peer = port->peer;

		if (!port->full || !peer->full || !peer->node->has_hashes ||
		    !ftr_sim_carries(port) || port->fault.hellos ||
		    ftr_random_below(&sim->random, 100) < sim->options.loss_percent)
			continue;
		peer->hello = hello;
		peer->hello_has_hashes = ftr_advert_part(&node->advert, 0).size > 0;
		ftr_gate_hello_add(&peer->hello, &port->gate);
		ftr_sim_schedule(sim, sim->wires[port->link].delay_ms,
				 (struct ftr_sim_event){ hear, .port = peer,
							 .number = peer->gate.number });
	}
	ftr_sim_schedule(sim, sim->options.hello_ms, *event);
}

void ftr_sim_start_hellos(struct ftr_sim *sim, struct ftr_node *node)
{
	ftr_sim_schedule(sim, ftr_random_below(&sim->random, sim->options.hello_ms),
			 (struct ftr_sim_event){ send_hellos, .node = node });
}
