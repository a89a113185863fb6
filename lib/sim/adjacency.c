// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Adjacencies. Each end notices a failure by itself. One that heals before either
 * end has noticed was only a spell of loss.
 */
#include "sim/model.h"

#define HELLO_MS 200

void ftr_sim_adjacency_begin(struct ftr_port *port, bool full)
{
	struct ftr_node *node = port->node;

	port->gate = (struct ftr_gate_link){
		.number = ++node->last_link_number,
		.neighbor = port->peer->node->id,
		.hello_ms = port->sim->options.hello_ms,
	};
	port->full = full;
	port->requested = port->stalled = false;
	ftr_gate_add(&node->gate, &port->gate, port->sim->now);
	ftr_sim_report_link(port, false);
}

void ftr_sim_adjacency_end(struct ftr_port *port)
{
	if (!port->gate.number)
		return;
	ftr_sim_report_link(port, true);
	ftr_gate_remove(&port->node->gate, &port->gate);
	port->gate.number = 0;
	if (port->full)
		ftr_sim_originate(port->sim, port->node, FTR_SLOT_ROUTER, true);
	port->full = false;
}

void ftr_sim_hello(struct ftr_port *port)
{
	struct ftr_port *peer = port->peer;

	if (peer->requested == port->gate.asking || !port->gate.number || !peer->gate.number ||
	    !ftr_sim_carries(port))
		return;
	peer->requested = port->gate.asking;
	ftr_sim_report_link(peer, false);
}

static void time_out(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_port *port = event->port;

	(void)sim;
	if (port->gate.number == event->number && !ftr_sim_carries(port))
		ftr_sim_adjacency_end(port);
}

static void become_full(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_port *port = event->port;

	if (port->gate.number != event->number)
		return;
	port->full = true;
	ftr_sim_report_link(port, false);
	ftr_sim_originate(sim, port->node, FTR_SLOT_ROUTER, true);
}

static void hear_hello(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_port *ends[] = { event->port, event->port->peer };
	const struct ftr_wire *wire = &sim->wires[event->port->link];

	if (wire->changes != event->number || (ends[0]->gate.number && ends[1]->gate.number))
		return;
	for (size_t i = 0; i < FTR_COUNT(ends); i++) {
		ftr_sim_adjacency_end(ends[i]);
		ftr_sim_adjacency_begin(ends[i], false);
	}
	for (size_t i = 0; i < FTR_COUNT(ends); i++) {
		ftr_sim_exchange(ends[i]);
		ftr_sim_schedule(sim, 2 * wire->delay_ms + ftr_random_below(&sim->random, 20),
				 (struct ftr_sim_event){ become_full, .port = ends[i],
							 .number = ends[i]->gate.number });
	}
}

void ftr_sim_wire_changed(struct ftr_port *port, bool silent)
{
	struct ftr_port *ends[] = { port, port->peer };
	struct ftr_sim *sim = port->sim;
	uint32_t changes = ++sim->wires[port->link].changes;
	uint32_t dead = sim->options.dead_ms;

	if (ftr_sim_carries(port)) {
		ftr_sim_schedule(sim, ftr_random_below(&sim->random, HELLO_MS),
				 (struct ftr_sim_event){ hear_hello, .port = port,
							 .number = changes });
		return;
	}
	for (size_t i = 0; i < FTR_COUNT(ends); i++)
		if (ends[i]->gate.number)
			ftr_sim_schedule(sim,
					 silent ? dead - ftr_random_below(&sim->random, dead / 4)
						: 0,
					 (struct ftr_sim_event){ time_out, .port = ends[i],
								 .number = ends[i]->gate.number });
}
