// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A deterministic network of routers that run the real domain and gate under a model
 * of OSPF's reliable flooding, with no periodic repair. Routers and links go by their
 * indices in a graph, which has no LANs and outlives the simulation.
 */
#ifndef FTR_SIM_H
#define FTR_SIM_H

#include "base/random.h"
#include "domain/domain.h"

/* Faults put in on purpose, to show that the checks can fail. */
enum ftr_sabotage {
	FTR_SABOTAGE_NONE,
	FTR_SABOTAGE_RESYNC,
	FTR_SABOTAGE_TEMPORARY,
	FTR_SABOTAGE_FLUSH,
	FTR_SABOTAGE_HASHES,
};

struct ftr_sim_options {
	/* It decides the TLVs' formats. */
	enum ftr_protocol protocol;
	uint64_t seed;
	/* Each link takes from 1 ms up to this long. */
	uint32_t delay_ms;
	uint32_t loss_percent;
	uint32_t retransmit_ms;
	/* Longer than `delay_ms`. */
	uint32_t hello_ms;
	/* The share of modules that reduce without database hashes. In BGP, all do. */
	uint32_t unhashed_percent;
	/* How long a silent failure can go unnoticed. */
	uint32_t dead_ms;
	/* The least time between two instances of a link state. */
	uint32_t throttle_ms;
	/* The room for a part of an FT. */
	uint16_t part_size;
	enum ftr_sabotage sabotage;
};

struct ftr_sim_options ftr_sim_default_options(void);

struct ftr_sim;

/* All routers are up and in step. Those that the graph marks as legacy have no module. */
struct ftr_sim *ftr_sim_new(const struct ftr_graph *graph, const struct ftr_sim_options *options);
void ftr_sim_free(struct ftr_sim *sim);

void ftr_sim_run(struct ftr_sim *sim, ftr_time milliseconds);
/* Likewise, but each link state is everywhere at once. It sets up a large network quickly. */
void ftr_sim_warm_up(struct ftr_sim *sim, ftr_time milliseconds);

/* A silent failure is noticed when the dead interval ends; another at once. */
void ftr_sim_fail_link(struct ftr_sim *sim, uint32_t link, bool silent);
void ftr_sim_heal_link(struct ftr_sim *sim, uint32_t link);
/* A router that starts has lost all but its configuration. */
void ftr_sim_fail_router(struct ftr_sim *sim, uint32_t router, bool silent);
void ftr_sim_start_router(struct ftr_sim *sim, uint32_t router);

/* Link states, by what a fault can tell apart. Odd prefixes are large. */
enum ftr_kind {
	FTR_KIND_ROUTER = 1 << 0,
	FTR_KIND_SMALL_PREFIX = 1 << 1,
	FTR_KIND_LARGE_PREFIX = 1 << 2,
	FTR_KIND_PART = 1 << 3,
	FTR_KIND_FLUSH = 1 << 4,
	FTR_KIND_ALL = (1 << 5) - 1,
};

/* What one direction of a link swallows, while the adjacency stands. Zeroed, it is nothing. */
struct ftr_fault {
	unsigned int kinds;
	/* They are acknowledged all the same, and so never sent again. */
	bool acknowledged;
	bool hellos;
};

/* For what `router` sends on this link of its own. */
void ftr_sim_swallow(struct ftr_sim *sim, uint32_t router, uint32_t link, struct ftr_fault fault);

/* These three are of ftreduced alone. */
void ftr_sim_crash_daemon(struct ftr_sim *sim, uint32_t router);
void ftr_sim_start_daemon(struct ftr_sim *sim, uint32_t router);
void ftr_sim_hang_daemon(struct ftr_sim *sim, uint32_t router, ftr_time milliseconds);

const struct ftr_config *ftr_sim_config(const struct ftr_sim *sim, uint32_t router);
void ftr_sim_configure(struct ftr_sim *sim, uint32_t router, const struct ftr_config *config);
/* Whether `router` has this link of its own as a static one. */
void ftr_sim_set_static(struct ftr_sim *sim, uint32_t router, uint32_t link, bool on);

/* Originates a new instance of one of a router's prefixes, or flushes it. */
#define FTR_SIM_PREFIXES 4
void ftr_sim_set_prefix(struct ftr_sim *sim, uint32_t router, uint32_t prefix, bool present);

/* Once the prefix has been set: every router in reach has it as its originator does. */
bool ftr_sim_prefix_arrived(const struct ftr_sim *sim, uint32_t router, uint32_t prefix);

/* Sets a prefix, and follows that update. No adjacency may change until it has been checked. */
void ftr_sim_trace(struct ftr_sim *sim, uint32_t router, uint32_t prefix, bool present);
/* So far, the update or a later one has been in time at each router that standard flooding reaches. */
bool ftr_sim_check_delay(const struct ftr_sim *sim, struct ftr_error *error);
/* The longest that it took to a router which has it. */
ftr_time ftr_sim_traced_delay(const struct ftr_sim *sim);

/* NULL while the router's ftreduced is down or behind with its work. */
const struct ftr_status *ftr_sim_status(const struct ftr_sim *sim, uint32_t router);

struct ftr_sim_figures {
	/* Link states originated, and copies of them received. */
	uint64_t updates;
	uint64_t copies;
	/* The router that sent and received the most. */
	uint32_t busiest;
	uint64_t busiest_copies;
	/* Until the last router had the last update; and the longest that any update took. */
	ftr_time convergence_ms;
	ftr_time slowest_ms;
};

/* Since the last call, or the start. */
struct ftr_sim_figures ftr_sim_take_figures(struct ftr_sim *sim);

/*
 * What must hold at rest, in each connected part: one database; one FT, in use
 * if an instruction calls for that; and no link that floods only for the time being.
 */
bool ftr_sim_check(const struct ftr_sim *sim, struct ftr_error *error);
/* Only the first of those. */
bool ftr_sim_check_databases(const struct ftr_sim *sim, struct ftr_error *error);

#endif
