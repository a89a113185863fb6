// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reliable flooding, after RFC 2328 section 13. A lost copy is sent again while the
 * adjacency lasts. A flush leaves the database once it is acknowledged and not owed.
 */
#include "sim/model.h"

#include <string.h>

#define FLUSH_CHECK_MS 1000

static uint32_t *unacknowledged(struct ftr_node *node, uint32_t name)
{
	uint32_t *count = ftr_map_get(&node->unacknowledged, ftr_key_of(name));

	if (!count) {
		count = FTR_NEW(uint32_t, 1);
		ftr_map_put(&node->unacknowledged, ftr_key_of(name), count);
	}
	return count;
}

static void expire(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_node *node = event->node;
	uint32_t name = event->version->name;

	if (ftr_sim_lookup(node, name) != event->version)
		return;
	if (*unacknowledged(node, name) || (ftr_gate_owes(&node->gate, ftr_key_of(name)) &&
					    sim->options.sabotage != FTR_SABOTAGE_FLUSH))
		ftr_sim_schedule(sim, FLUSH_CHECK_MS, *event);
	else
		node->database[name] = NULL;
}

void ftr_sim_install(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version)
{
	const struct ftr_version *old = ftr_sim_lookup(node, version->name);
	size_t size = node->database_size;

	if (version->name >= size) {
		node->database = ftr_grow(node->database, &node->database_size, version->name + 1,
					  sizeof(const struct ftr_version *));
		memset(node->database + size, 0,
		       (node->database_size - size) * sizeof(const struct ftr_version *));
	}
	node->database[version->name] = version;
	ftr_sim_hold(sim, node, version);
	ftr_sim_trace_install(sim, node, version);
	ftr_sim_report_ls(sim, node, old, version);
	if (version->flush)
		ftr_sim_schedule(sim, FLUSH_CHECK_MS,
				 (struct ftr_sim_event){ expire, node, .version = version });

	sim->figures.convergence_ms = sim->now - sim->figures_since;
	if (version->born >= sim->figures_since &&
	    sim->now - version->born > sim->figures.slowest_ms)
		sim->figures.slowest_ms = sim->now - version->born;
}

static void arrive(struct ftr_sim *sim, const struct ftr_sim_event *event);

static void send(struct ftr_port *port, const struct ftr_version *version)
{
	struct ftr_sim *sim = port->sim;

	if (version->flush)
		++*unacknowledged(port->node, version->name);
	ftr_sim_schedule(sim, sim->wires[port->link].delay_ms,
			 (struct ftr_sim_event){ arrive, .port = port, .version = version,
						 .number = port->gate.number });
}

static void retransmit(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	const struct ftr_version *version = event->version;

	(void)sim;
	if (event->port->gate.number == event->number &&
	    ftr_sim_lookup(event->node, version->name) == version)
		send(event->port, version);
	if (version->flush)
		--*unacknowledged(event->node, version->name);
}

static bool exchanging(const struct ftr_node *node)
{
	for (uint32_t i = 0; i < node->port_count; i++)
		if (node->ports[i].gate.number && !node->ports[i].full)
			return true;
	return false;
}

static void receive(struct ftr_sim *sim, struct ftr_port *port, const struct ftr_version *version)
{
	struct ftr_node *node = port->node;
	const struct ftr_version *known = ftr_sim_lookup(node, version->name);
	struct ftr_instance instance = ftr_sim_instance(sim, version);

	ftr_gate_receive(&node->gate, &port->gate, &instance,
			 !known || known->order < version->order, sim->now);
	sim->figures.copies++;
	node->copies++;
	port->peer->node->copies++;
	/* Step 4. */
	if (!known && version->flush && !exchanging(node))
		return;
	/* Steps 7 and 8. */
	if (known && known->order >= version->order) {
		if (known != version)
			send(port, known);
		return;
	}
	/* Step 5, and section 13.4. */
	ftr_sim_install(sim, node, version);
	ftr_sim_flood(sim, node, version, port, false);
	if (version->origin == node->index)
		ftr_sim_reclaim(sim, node, version);
}

static void arrive(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_port *port = event->port;
	bool standing = port->gate.number == event->number;
	bool swallowed = ftr_sim_swallows(port, event->version);

	if (standing && (!ftr_sim_carries(port) || !port->peer->gate.number ||
			 (swallowed && !port->fault.acknowledged) ||
			 ftr_random_below(&sim->random, 100) < sim->options.loss_percent)) {
		struct ftr_sim_event again = *event;

		again.handler = retransmit;
		ftr_sim_schedule(sim, sim->options.retransmit_ms, again);
		return;
	}
	if (event->version->flush)
		--*unacknowledged(event->node, event->version->name);
	if (standing && !swallowed)
		receive(sim, port->peer, event->version);
}

void ftr_sim_flood(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version,
		   const struct ftr_port *from, bool significant)
{
	struct ftr_instance instance = ftr_sim_instance(sim, version);

	for (uint32_t i = 0; i < node->port_count; i++) {
		struct ftr_port *port = &node->ports[i];

		if (port != from && port->gate.number &&
		    ftr_gate_offer(&node->gate, &port->gate, &instance, significant, sim->now))
			send(port, version);
	}
	if (node->has_module)
		ftr_sim_follow_gate(sim, node);
}

void ftr_sim_exchange(struct ftr_port *port)
{
	for (uint32_t name = 0; name < port->node->database_size; name++) {
		const struct ftr_version *ours = port->node->database[name];
		const struct ftr_version *theirs = ftr_sim_lookup(port->peer->node, name);

		if (ours && (!theirs || theirs->order < ours->order))
			send(port, ours);
	}
}

bool ftr_sim_resend(struct ftr_gate_link *link, struct ftr_key key)
{
	struct ftr_port *port = (struct ftr_port *)link;
	const struct ftr_version *version = ftr_sim_lookup(port->node, (uint32_t)key.low);

	if (!version || port->sim->options.sabotage == FTR_SABOTAGE_RESYNC)
		return false;
	send(port, version);
	return true;
}
