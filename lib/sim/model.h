// SPDX-License-Identifier: GPL-2.0-or-later
/* The inside of the simulator. */
#ifndef FTR_MODEL_H
#define FTR_MODEL_H

#include "base/heap.h"
#include "gate/gate.h"
#include "sim/sim.h"

/* A router's link states: its adjacencies, its prefixes, and the parts that it advertises. */
#define FTR_SLOT_ROUTER 0
#define FTR_SLOT_PREFIX 1
#define FTR_SLOT_PART	(FTR_SLOT_PREFIX + FTR_SIM_PREFIXES)
#define FTR_SIM_PARTS	128

/* One version of a link state. All databases share it. */
struct ftr_version {
	struct ftr_version *older_in_sim;
	/* The link state's number in the simulation, which is also its key. */
	uint32_t name;
	uint32_t origin;
	uint32_t slot;
	/* The greater is newer: by sequence number, then a flush, then a kind of checksum. */
	uint64_t order;
	bool flush;
	ftr_time born;
	/* The warm-up put it everywhere. */
	bool warm;
	/* NULL for a prefix and for a flush. */
	struct ftr_ls *ls;
};

/* What an originator keeps for one of its slots. */
struct ftr_slot {
	uint32_t name;
	uint32_t sequence;
	bool wanted;
	bool scheduled;
	ftr_time quiet_until;
};

/* One end of a link. */
struct ftr_port {
	/* First, so that the gate's links are ports. The number is 0 without an adjacency. */
	struct ftr_gate_link gate;
	struct ftr_sim *sim;
	struct ftr_node *node;
	struct ftr_port *peer;
	uint32_t link;
	bool full;
	bool configured;
	/* The last hello from the far end asked for flooding. */
	bool requested;
	/* The hello that is on its way here. */
	struct ftr_hello hello;
	bool hello_has_hashes;
	/* As last reported. */
	bool stalled;
	struct ftr_fault fault;
	/* What this end may add to the traced update's delay: 0 if it has been open throughout. */
	ftr_time trace_cost;
};

struct ftr_wire {
	uint32_t delay_ms;
	bool cut;
	/* Counts each time that it starts or stops carrying. */
	uint32_t changes;
};

struct ftr_node {
	uint32_t index;
	ftr_id id;
	bool powered;
	bool has_module;
	bool has_hashes;
	/* Counts its starts, so that no event outlives one. */
	uint32_t life;
	struct ftr_port *ports;
	uint32_t port_count;
	uint32_t last_link_number;
	uint64_t copies;
	ftr_time trace_arrived;

	/* The protocol daemon. The database is by name. */
	const struct ftr_version **database;
	size_t database_size;
	struct ftr_slot *slots;
	size_t slot_count;
	/* By name: how many copies of a flush wait for their acknowledgements. */
	struct ftr_map unacknowledged;

	/* The module. */
	struct ftr_gate gate;
	ftr_time gate_due;
	struct ftr_advert advert;
	ftr_time last_heard;

	/* ftreduced; `domain` is NULL while it is down. */
	struct ftr_config config;
	struct ftr_domain *domain;
	bool changed;
	bool fresh;
	ftr_time run_due;
	ftr_time hung_until;
};

struct ftr_sim_event;
typedef void (*ftr_sim_handler)(struct ftr_sim *sim, const struct ftr_sim_event *event);

struct ftr_sim_event {
	ftr_sim_handler handler;
	struct ftr_node *node;
	struct ftr_port *port;
	const struct ftr_version *version;
	/* A slot, an adjacency's number or a count of changes. */
	uint32_t number;
	/* Set by ftr_sim_schedule(). */
	uint32_t life;
};

struct ftr_sim {
	const struct ftr_graph *graph;
	struct ftr_sim_options options;
	struct ftr_random random;
	ftr_time now;
	bool warming_up;

	struct ftr_node *nodes;
	/* Laid out like the graph's arcs. */
	struct ftr_port *ports;
	struct ftr_wire *wires;
	struct ftr_version *versions;
	uint32_t name_count;

	/* The queue holds places in `events`. Free places are listed through `number`. */
	struct ftr_heap queue;
	struct ftr_sim_event *events;
	size_t event_count;
	size_t event_capacity;
	uint32_t first_free;
	uint32_t event_serial;

	struct ftr_sim_figures figures;
	ftr_time figures_since;

	/* The update that is traced: NULL until it has been originated. */
	const struct ftr_node *trace_origin;
	uint32_t trace_slot;
	const struct ftr_version *traced;
};

/* sim.c. Events of one time keep their order. */
void ftr_sim_schedule(struct ftr_sim *sim, ftr_time delay, struct ftr_sim_event event);
struct ftr_port *ftr_sim_port(const struct ftr_sim *sim, uint32_t router, uint32_t link);

static inline bool ftr_sim_carries(const struct ftr_port *port)
{
	return !port->sim->wires[port->link].cut && port->node->powered && port->peer->node->powered;
}

static inline const struct ftr_version *ftr_sim_lookup(const struct ftr_node *node, uint32_t name)
{
	return name < node->database_size ? node->database[name] : NULL;
}

/* adjacency.c */
void ftr_sim_adjacency_begin(struct ftr_port *port, bool full);
void ftr_sim_adjacency_end(struct ftr_port *port);
/* Tells the neighbour, if it has not heard, whether this end asks for flooding. */
void ftr_sim_hello(struct ftr_port *port);
/* Call when a link has started or stopped to carry. */
void ftr_sim_wire_changed(struct ftr_port *port, bool silent);

/* flooding.c */
void ftr_sim_install(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version);
void ftr_sim_flood(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version,
		   const struct ftr_port *from, bool significant);
/* Sends the neighbour all that it lacks. */
void ftr_sim_exchange(struct ftr_port *port);
bool ftr_sim_resend(struct ftr_gate_link *link, struct ftr_key key);

/* hellos.c */
struct ftr_instance ftr_sim_instance(const struct ftr_sim *sim, const struct ftr_version *version);
void ftr_sim_hold(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version);
void ftr_sim_start_hellos(struct ftr_sim *sim, struct ftr_node *node);

/* delay.c. Call the last two after each install, and each change of a router's mask. */
bool ftr_sim_swallows(const struct ftr_port *port, const struct ftr_version *version);
void ftr_sim_trace_install(struct ftr_sim *sim, struct ftr_node *node,
			   const struct ftr_version *version);
void ftr_sim_trace_links(struct ftr_sim *sim, struct ftr_node *node);

/* origin.c. A slot that is not wanted is flushed. */
void ftr_sim_originate(struct ftr_sim *sim, struct ftr_node *node, uint32_t slot, bool wanted);
/* The network has a newer version of one of the router's own link states. */
void ftr_sim_reclaim(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version);

/* daemon.c */
void ftr_sim_module_start(struct ftr_sim *sim, struct ftr_node *node);
/* Call after whatever may bring the gate's next run forward. */
void ftr_sim_follow_gate(struct ftr_sim *sim, struct ftr_node *node);
void ftr_sim_report_ls(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *old,
		       const struct ftr_version *version);
void ftr_sim_report_link(struct ftr_port *port, bool ended);

#endif
