// SPDX-License-Identifier: GPL-2.0-or-later
/* A router's ftreduced and module: the real domain and gate, with the timing between them. */
#include "sim/model.h"

#include <stdio.h>

#define BATCH_MS    5
#define WITHDRAW_MS 10000

/* The module */

static void run_gate(struct ftr_sim *sim, struct ftr_node *node);

static void gate_due(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	if (event->node->gate_due != sim->now)
		return;
	event->node->gate_due = FTR_NEVER;
	run_gate(sim, event->node);
}

void ftr_sim_follow_gate(struct ftr_sim *sim, struct ftr_node *node)
{
	ftr_time due = ftr_later(node->gate.due, sim->now);

	if (due >= node->gate_due)
		return;
	node->gate_due = due;
	ftr_sim_schedule(sim, due - sim->now, (struct ftr_sim_event){ gate_due, .node = node });
}

static void run_gate(struct ftr_sim *sim, struct ftr_node *node)
{
	ftr_gate_run(&node->gate, sim->now);
	for (uint32_t i = 0; i < node->port_count; i++)
		ftr_sim_hello(&node->ports[i]);
	ftr_sim_follow_gate(sim, node);
}

static void await_mask(struct ftr_sim *sim, struct ftr_node *node)
{
	if (!node->gate.leased)
		return;
	ftr_gate_await_mask(&node->gate, sim->now);
	ftr_sim_follow_gate(sim, node);
}

static void watch_links(struct ftr_sim *sim, struct ftr_node *node)
{
	for (uint32_t i = 0; i < node->port_count; i++) {
		struct ftr_port *port = &node->ports[i];

		if (!port->gate.number ||
		    ftr_gate_stalled(&port->gate, NULL, &(struct ftr_host){ 0 }, sim->now) ==
			    port->stalled)
			continue;
		port->stalled = !port->stalled;
		ftr_sim_report_link(port, false);
	}
}

static void advertise(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_advert *advert)
{
	for (uint32_t i = 0; i < advert->part_count || i < node->advert.part_count; i++) {
		struct ftr_part part = ftr_advert_part(advert, i);

		if (ftr_advert_set(&node->advert, i, part.tlvs, part.size))
			ftr_sim_originate(sim, node, FTR_SLOT_PART + i, part.size > 0);
	}
}

static void close_temporary_links(struct ftr_node *node)
{
	const struct ftr_status *status = ftr_domain_status(node->domain);

	for (size_t i = 0; i < status->link_count; i++) {
		struct ftr_gate_link *link = ftr_map_get(&node->gate.links,
							 ftr_key_of(status->links[i].link.number));
		enum ftr_why why = status->links[i].why;

		if (link && (why == FTR_WHY_TEMPORARY || why == FTR_WHY_PROTECTION ||
			     why == FTR_WHY_BACKUP_PATH))
			link->closed = true;
	}
}

static bool uses_hashes(const struct ftr_sim *sim, const struct ftr_node *node)
{
	return node->has_hashes && sim->options.sabotage != FTR_SABOTAGE_HASHES;
}

static void lease(struct ftr_sim *sim, struct ftr_node *node)
{
	struct ftr_mask mask = *ftr_domain_mask(node->domain, sim->now);
	uint32_t *numbers = FTR_NEW(uint32_t, node->port_count);

	/* Without hashes, a module goes by time on all its links. */
	if (!uses_hashes(sim, node)) {
		for (uint32_t i = 0; i < node->port_count; i++)
			numbers[i] = node->ports[i].gate.number;
		mask.unhashed = numbers;
		mask.unhashed_count = node->port_count;
	}
	node->last_heard = sim->now;
	ftr_gate_lease(&node->gate, &mask, sim->now);
	free(numbers);
	ftr_sim_trace_links(sim, node);
	if (sim->options.sabotage == FTR_SABOTAGE_TEMPORARY)
		close_temporary_links(node);
	run_gate(sim, node);
}

/* ftreduced */

static void run_at(struct ftr_sim *sim, struct ftr_node *node, ftr_time when);

static void run_domain(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_node *node = event->node;
	struct ftr_outcome outcome;

	if (!node->domain || node->run_due != sim->now)
		return;
	node->run_due = FTR_NEVER;
	if (sim->now < node->hung_until) {
		run_at(sim, node, node->hung_until);
		return;
	}
	outcome = ftr_domain_run(node->domain, sim->now);
	node->changed = false;
	if (outcome.forest_changed || node->fresh)
		ftr_gate_set_forest(&node->gate, ftr_domain_forest(node->domain));
	if (outcome.mask_changed || outcome.forest_changed || node->fresh)
		lease(sim, node);
	if (outcome.advert_changed || node->fresh)
		advertise(sim, node, ftr_domain_advert(node->domain));
	node->fresh = false;
	run_at(sim, node, outcome.next_run);
}

static void run_at(struct ftr_sim *sim, struct ftr_node *node, ftr_time when)
{
	if (when >= node->run_due)
		return;
	node->run_due = when;
	ftr_sim_schedule(sim, when - sim->now, (struct ftr_sim_event){ run_domain, .node = node });
}

static void changed(struct ftr_sim *sim, struct ftr_node *node)
{
	node->changed = true;
	run_at(sim, node, sim->now + BATCH_MS);
}

static void tick(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_node *node = event->node;

	watch_links(sim, node);
	if (node->domain && sim->now >= node->hung_until && !node->fresh) {
		lease(sim, node);
	} else if (sim->now - node->last_heard >= WITHDRAW_MS) {
		advertise(sim, node, &(struct ftr_advert){ 0 });
		node->fresh = true;
		if (node->domain)
			changed(sim, node);
	}
	ftr_sim_schedule(sim, FTR_LEASE_RENEWAL_MS, *event);
}

void ftr_sim_report_ls(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *old,
		       const struct ftr_version *version)
{
	const struct ftr_ls *before = old ? old->ls : NULL;

	if ((!before && !version->ls) ||
	    (before && version->ls && ftr_ls_equal(before, version->ls)))
		return;
	await_mask(sim, node);
	if (!node->domain)
		return;
	if (version->ls)
		ftr_domain_set_ls(node->domain, version->ls);
	else
		ftr_domain_delete_ls(node->domain, before->key);
	changed(sim, node);
}

static void name_interface(const struct ftr_port *port, char name[FTR_NAME_SIZE])
{
	snprintf(name, FTR_NAME_SIZE, "eth%u", port->link);
}

void ftr_sim_report_link(struct ftr_port *port, bool ended)
{
	struct ftr_link link = {
		.number = port->gate.number,
		.flags = (port->full ? FTR_LINK_UP : 0) |
			 (port->requested ? FTR_LINK_REQUESTED : 0) |
			 (port->stalled ? FTR_LINK_STALLED : 0),
		.neighbor = port->gate.neighbor,
	};

	await_mask(port->sim, port->node);
	if (!port->node->domain)
		return;
	name_interface(port, link.interface);
	if (ended)
		ftr_domain_delete_link(port->node->domain, link.number);
	else
		ftr_domain_set_link(port->node->domain, &link);
	changed(port->sim, port->node);
}

const struct ftr_config *ftr_sim_config(const struct ftr_sim *sim, uint32_t router)
{
	return &sim->nodes[router].config;
}

void ftr_sim_configure(struct ftr_sim *sim, uint32_t router, const struct ftr_config *config)
{
	struct ftr_node *node = &sim->nodes[router];
	struct ftr_static *statics;
	size_t count = 0;

	node->config = *config;
	if (!node->domain)
		return;
	statics = FTR_NEW(struct ftr_static, node->port_count);
	for (uint32_t i = 0; i < node->port_count; i++)
		if (node->ports[i].configured)
			name_interface(&node->ports[i], statics[count++].interface);
	ftr_domain_configure(node->domain, config);
	ftr_domain_set_statics(node->domain, statics, count);
	free(statics);
	changed(sim, node);
}

void ftr_sim_start_daemon(struct ftr_sim *sim, uint32_t router)
{
	struct ftr_node *node = &sim->nodes[router];
	const struct ftr_host host = {
		.id = node->id,
		.detection_seconds =
			(uint16_t)((sim->options.dead_ms + sim->options.throttle_ms + 999) / 1000),
		.max_parts = FTR_SIM_PARTS,
		.part_size = sim->options.part_size,
		.router_id = router + 1,
		.hashes = uses_hashes(sim, node),
	};

	if (node->domain || !node->powered || !node->has_module)
		return;
	node->domain = ftr_domain_new(sim->options.protocol, NULL, NULL);
	node->fresh = true;
	node->run_due = FTR_NEVER;
	node->hung_until = 0;
	ftr_domain_set_host(node->domain, &host);
	for (uint32_t i = 0; i < node->port_count; i++)
		if (node->ports[i].gate.number)
			ftr_sim_report_link(&node->ports[i], false);
	for (size_t name = 0; name < node->database_size; name++)
		if (node->database[name])
			ftr_sim_report_ls(sim, node, NULL, node->database[name]);
	ftr_sim_configure(sim, router, &node->config);
}

void ftr_sim_crash_daemon(struct ftr_sim *sim, uint32_t router)
{
	ftr_domain_free(sim->nodes[router].domain);
	sim->nodes[router].domain = NULL;
}

void ftr_sim_hang_daemon(struct ftr_sim *sim, uint32_t router, ftr_time milliseconds)
{
	sim->nodes[router].hung_until = sim->now + milliseconds;
}

void ftr_sim_module_start(struct ftr_sim *sim, struct ftr_node *node)
{
	node->gate.send = ftr_sim_resend;
	node->gate.self = node->id;
	node->gate.identity = (uint32_t)ftr_random_next(&sim->random);
	node->gate.due = node->gate_due = FTR_NEVER;
	node->last_heard = sim->now;
	if (uses_hashes(sim, node))
		ftr_sim_start_hellos(sim, node);
	ftr_sim_schedule(sim, ftr_random_below(&sim->random, FTR_LEASE_RENEWAL_MS),
			 (struct ftr_sim_event){ tick, .node = node });
	ftr_sim_start_daemon(sim, node->index);
}

const struct ftr_status *ftr_sim_status(const struct ftr_sim *sim, uint32_t router)
{
	const struct ftr_node *node = &sim->nodes[router];

	return node->domain && !node->changed ? ftr_domain_status(node->domain) : NULL;
}
