// SPDX-License-Identifier: GPL-2.0-or-later
/* The network, its event queue, and the failures of links and routers. */
#include "sim/model.h"

struct ftr_sim_options ftr_sim_default_options(void)
{
	return (struct ftr_sim_options){
		.protocol = FTR_OSPF,
		.seed = 1,
		.delay_ms = 2,
		.retransmit_ms = 5000,
		.hello_ms = 1000,
		.dead_ms = 4000,
		.throttle_ms = 100,
		.part_size = 1400,
	};
}

void ftr_sim_schedule(struct ftr_sim *sim, ftr_time delay, struct ftr_sim_event event)
{
	uint32_t place = sim->first_free;

	if (place != FTR_NONE) {
		sim->first_free = sim->events[place].number;
	} else {
		place = (uint32_t)sim->event_count++;
		sim->events = ftr_grow(sim->events, &sim->event_capacity, sim->event_count,
				       sizeof(event));
	}
	if (!event.node)
		event.node = event.port->node;
	event.life = event.node->life;
	sim->events[place] = event;
	ftr_heap_push(&sim->queue, (uint64_t)(sim->now + (delay > 0 ? delay : 0)),
		      (uint64_t)sim->event_serial++ << 32 | place);
}

void ftr_sim_run(struct ftr_sim *sim, ftr_time milliseconds)
{
	ftr_time end = sim->now + milliseconds;

	while (sim->queue.count && (ftr_time)sim->queue.items[0].key <= end) {
		struct ftr_heap_item next = ftr_heap_pop(&sim->queue);
		uint32_t place = (uint32_t)next.value;
		struct ftr_sim_event event = sim->events[place];

		sim->events[place].number = sim->first_free;
		sim->first_free = place;
		sim->now = (ftr_time)next.key;
		if (event.life == event.node->life)
			event.handler(sim, &event);
	}
	sim->now = end;
}

void ftr_sim_warm_up(struct ftr_sim *sim, ftr_time milliseconds)
{
	sim->warming_up = true;
	ftr_sim_run(sim, milliseconds);
	sim->warming_up = false;
}

struct ftr_port *ftr_sim_port(const struct ftr_sim *sim, uint32_t router, uint32_t link)
{
	struct ftr_port *port = sim->nodes[router].ports;

	while (port->link != link)
		port++;
	return port;
}

static void wire_up(struct ftr_sim *sim)
{
	const struct ftr_graph *graph = sim->graph;
	struct ftr_port **first_ends = FTR_NEW(struct ftr_port *, graph->edge_count);

	for (uint32_t i = 0; i < graph->edge_count; i++)
		sim->wires[i].delay_ms = 1 + ftr_random_below(&sim->random, sim->options.delay_ms);
	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		struct ftr_node *node = &sim->nodes[i];

		node->index = i;
		node->id = graph->vertices[i].id;
		node->has_module = !graph->vertices[i].legacy;
		node->has_hashes = node->has_module && sim->options.protocol != FTR_BGP &&
				   ftr_random_below(&sim->random, 100) >=
					   sim->options.unhashed_percent;
		node->config = ftr_config_default();
		node->config.max_degree = graph->vertices[i].max_degree;
		node->ports = &sim->ports[graph->first_arc[i]];
		FTR_EACH_ARC (graph, i, arc) {
			struct ftr_port *port = &node->ports[node->port_count++];

			*port = (struct ftr_port){ .sim = sim, .node = node, .link = arc->edge };
			port->peer = first_ends[arc->edge];
			if (port->peer)
				port->peer->peer = port;
			first_ends[arc->edge] = port;
		}
	}
	free(first_ends);
}

static void power_on(struct ftr_sim *sim, struct ftr_node *node)
{
	node->powered = true;
	if (node->has_module)
		ftr_sim_module_start(sim, node);
	ftr_sim_originate(sim, node, FTR_SLOT_ROUTER, true);
}

static void power_off(struct ftr_sim *sim, struct ftr_node *node)
{
	ftr_sim_crash_daemon(sim, node->index);
	for (uint32_t i = 0; i < node->port_count; i++)
		ftr_sim_adjacency_end(&node->ports[i]);
	node->powered = false;
	node->life++;
	free(node->database);
	node->database = NULL;
	node->database_size = 0;
	for (size_t i = 0; i < node->slot_count; i++)
		node->slots[i] = (struct ftr_slot){ .name = node->slots[i].name };
	ftr_map_clear(&node->unacknowledged, free);
	ftr_gate_clear(&node->gate);
	node->gate = (struct ftr_gate){ 0 };
	ftr_advert_clear(&node->advert);
}

struct ftr_sim *ftr_sim_new(const struct ftr_graph *graph, const struct ftr_sim_options *options)
{
	struct ftr_sim *sim = FTR_NEW(struct ftr_sim, 1);

	*sim = (struct ftr_sim){
		.graph = graph,
		.options = *options,
		.random = { options->seed },
		.nodes = FTR_NEW(struct ftr_node, graph->vertex_count),
		.ports = FTR_NEW(struct ftr_port, 2 * (size_t)graph->edge_count),
		.wires = FTR_NEW(struct ftr_wire, graph->edge_count),
		.first_free = FTR_NONE,
	};
	wire_up(sim);
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		power_on(sim, &sim->nodes[i]);
	for (size_t i = 0; i < 2 * (size_t)graph->edge_count; i++)
		ftr_sim_adjacency_begin(&sim->ports[i], true);
	ftr_sim_warm_up(sim, 0);
	return sim;
}

void ftr_sim_free(struct ftr_sim *sim)
{
	for (uint32_t i = 0; i < sim->graph->vertex_count; i++) {
		power_off(sim, &sim->nodes[i]);
		free(sim->nodes[i].slots);
	}
	while (sim->versions) {
		struct ftr_version *version = sim->versions;

		sim->versions = version->older_in_sim;
		free(version->ls);
		free(version);
	}
	free(sim->nodes);
	free(sim->ports);
	free(sim->wires);
	free(sim->queue.items);
	free(sim->events);
	free(sim);
}

static void set_cut(struct ftr_sim *sim, uint32_t link, bool cut, bool silent)
{
	if (sim->wires[link].cut == cut)
		return;
	sim->wires[link].cut = cut;
	ftr_sim_wire_changed(ftr_sim_port(sim, sim->graph->edges[link].low, link), silent);
}

void ftr_sim_fail_link(struct ftr_sim *sim, uint32_t link, bool silent)
{
	set_cut(sim, link, true, silent);
}

void ftr_sim_heal_link(struct ftr_sim *sim, uint32_t link)
{
	set_cut(sim, link, false, false);
}

void ftr_sim_fail_router(struct ftr_sim *sim, uint32_t router, bool silent)
{
	struct ftr_node *node = &sim->nodes[router];

	if (!node->powered)
		return;
	power_off(sim, node);
	for (uint32_t i = 0; i < node->port_count; i++)
		ftr_sim_wire_changed(&node->ports[i], silent);
}

void ftr_sim_start_router(struct ftr_sim *sim, uint32_t router)
{
	struct ftr_node *node = &sim->nodes[router];

	if (node->powered)
		return;
	power_on(sim, node);
	for (uint32_t i = 0; i < node->port_count; i++)
		ftr_sim_wire_changed(&node->ports[i], false);
}

void ftr_sim_set_static(struct ftr_sim *sim, uint32_t router, uint32_t link, bool on)
{
	ftr_sim_port(sim, router, link)->configured = on;
	ftr_sim_configure(sim, router, &sim->nodes[router].config);
}

void ftr_sim_set_prefix(struct ftr_sim *sim, uint32_t router, uint32_t prefix, bool present)
{
	ftr_sim_originate(sim, &sim->nodes[router], FTR_SLOT_PREFIX + prefix, present);
}

struct ftr_sim_figures ftr_sim_take_figures(struct ftr_sim *sim)
{
	struct ftr_sim_figures figures = sim->figures;

	for (uint32_t i = 0; i < sim->graph->vertex_count; i++) {
		if (sim->nodes[i].copies > figures.busiest_copies) {
			figures.busiest = i;
			figures.busiest_copies = sim->nodes[i].copies;
		}
		sim->nodes[i].copies = 0;
	}
	sim->figures = (struct ftr_sim_figures){ 0 };
	sim->figures_since = sim->now;
	return figures;
}
