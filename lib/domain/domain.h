// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One router's flooding reduction in one domain. Configuration, the database
 * and the local links go in; a mask and the TLVs to advertise come out.
 *
 * The setters only store. ftr_domain_run() does the work, and is called after
 * any of them and at the time that it last returned. What the getters return
 * belongs to the domain and lasts until the next call that changes it.
 */
#ifndef FTR_DOMAIN_H
#define FTR_DOMAIN_H

#include "base/forest.h"
#include "base/report.h"
#include "graph/graph.h"
#include "wire/control.h"
#include "wire/links.h"

/* Past either limit, the domain uses standard flooding. */
#define FTR_MAX_NODES	    20000
#define FTR_MAX_ADJACENCIES 2000000
_Static_assert(FTR_MAX_NODES <= FTR_MAX_VERTICES, "a domain must fit a graph");

/* The two ways of LS draft 8.2.1 to bridge a split. */
enum ftr_protection {
	FTR_PROTECTION_RADIUS,
	FTR_PROTECTION_BACKUP_PATHS,
};

struct ftr_config {
	/* What this router tells the domain; nothing with FTR_MODE_NONE. */
	struct ftr_instruction instruction;
	uint8_t priority;
	/* 0 for no bound. */
	uint16_t max_degree;
	enum ftr_signaling signaling;
	enum ftr_encoding encoding;
	enum ftr_protection protection;
	/* Routers this many hops from a split flood on all their links. */
	uint8_t radius;
	/* How long a link goes on flooding once nothing calls for it. */
	uint32_t hold_ms;
	/* How long the old FT stays in use after a change of mode or algorithm. */
	uint32_t overlap_ms;
	/* The interval of periodic repair on closed links; 0 leaves it alone. */
	uint16_t repair_seconds;
	/* To a neighbour without hashes: how long until what the FT carried counts as delivered. */
	uint32_t split_seconds;
	/* How long an instruction outlives the router that gave it. */
	uint32_t instruction_hold_seconds;
	/* The wait before a computation, which doubles while changes go on. */
	uint32_t compute_initial_ms;
	uint32_t compute_max_ms;
	bool shutdown;
};

struct ftr_config ftr_config_default(void);

/* A link of static mode: by its interface, or else by its neighbour's address or router ID. */
struct ftr_static {
	char interface[FTR_NAME_SIZE];
	/* 4 or 16. */
	uint8_t address_size;
	uint8_t address[16];
};

enum ftr_state {
	FTR_STANDARD,
	/* There is an FT, but the instruction is not to use it yet. */
	FTR_READY,
	FTR_REDUCING,
};

/* Why a link floods or, from FTR_WHY_OFF_TOPOLOGY on, why it does not. */
enum ftr_why {
	FTR_WHY_STANDARD,
	FTR_WHY_TOPOLOGY,
	FTR_WHY_HOLD,
	FTR_WHY_TEMPORARY,
	FTR_WHY_REQUESTED,
	FTR_WHY_PROTECTION,
	FTR_WHY_BACKUP_PATH,
	FTR_WHY_LAN,
	FTR_WHY_VIRTUAL,
	FTR_WHY_UNRELIABLE,
	FTR_WHY_LEGACY,
	FTR_WHY_TWIN,
	/* Unlike those above, it floods only the link states whose trees it is on. */
	FTR_WHY_TREES,
	FTR_WHY_OFF_TOPOLOGY,
	FTR_WHY_PARALLEL,
	FTR_WHY_PACED,
	FTR_WHY_EXCHANGE,
};

static inline bool ftr_why_floods(enum ftr_why why)
{
	return why < FTR_WHY_OFF_TOPOLOGY;
}

/* Keywords for JSON and YANG, such as "reducing" and "flooding-topology". */
const char *ftr_state_name(enum ftr_state state);
const char *ftr_why_name(enum ftr_why why);
/* A few words for an operator. */
const char *ftr_why_text(enum ftr_why why);

struct ftr_link_status {
	struct ftr_link link;
	enum ftr_why why;
};

/* A reachable router, and what it advertises. */
struct ftr_router {
	ftr_id id;
	/* Its host name, or NULL. */
	const char *name;
	/* FTR_MODE_NONE where it gives no instruction. */
	struct ftr_instruction instruction;
	/* It advertises an Information TLV, which is then in `information`. */
	bool takes_part;
	struct ftr_information information;
};

/* True if a router takes part, but cannot run the distributed algorithm of an instruction. */
bool ftr_router_lacks_algorithm(const struct ftr_router *router,
				const struct ftr_instruction *instruction);

struct ftr_status {
	enum ftr_state state;
	/* Why the state is FTR_STANDARD; else empty. */
	char reason[160];
	/* Something that the operator should put right; else empty. */
	char warning[160];

	/* The instruction in force; FTR_MODE_NONE for none. */
	struct ftr_instruction instruction;
	ftr_id instructor;
	/* If that router has vanished, when its instruction lapses; else 0. */
	ftr_time held_until;

	/* In centralized mode, and under RFC 9667: the leader, then those that stand ready. */
	struct ftr_id_list leaders;

	/* The reachable routers and their links, or NULL. */
	const struct ftr_graph *network;
	/* The FT, or NULL. */
	const struct ftr_graph *topology;
	uint64_t digest;
	/* Under `forest`, this router's share of the trees; else NULL. The FT has all their links. */
	const struct ftr_forest *forest;
	/* Failures have split it, and it has not been replaced yet. */
	bool split;
	/* This router waits to compute it again. */
	bool computation_due;
	uint64_t computations;

	/* Ascending by ID. */
	const struct ftr_router *routers;
	size_t router_count;
	/* Ascending by number. */
	const struct ftr_link_status *links;
	size_t link_count;
};

enum ftr_event {
	FTR_EVENT_INSTRUCTION,
	/* Now ready or reducing, or standard because the operator says so. */
	FTR_EVENT_STATE,
	/* Standard flooding, although the instruction is to reduce. */
	FTR_EVENT_FALLBACK,
	FTR_EVENT_LEADER,
	FTR_EVENT_TOPOLOGY,
	FTR_EVENT_SPLIT,
	/* A new text in `warning`. */
	FTR_EVENT_WARNING,
	/* A neighbour's database differs for good, or no longer. The daemon raises this one. */
	FTR_EVENT_DIFFERENCE,
};

/* A keyword, such as "leader". */
const char *ftr_event_name(enum ftr_event event);

/* Told what changed and why, from within ftr_domain_run(). */
typedef void (*ftr_listener)(void *arg, enum ftr_event event, const char *text);

struct ftr_domain;

/* `listener` may be NULL. The domain starts with the default configuration. */
struct ftr_domain *ftr_domain_new(enum ftr_protocol protocol, ftr_listener listener, void *arg);
void ftr_domain_free(struct ftr_domain *domain);

/*
 * Runs `job` to its end, perhaps on another thread. Meanwhile ftr_domain_mask() may be
 * called, and gives the last mask. `arg` is the listener's.
 */
typedef void (*ftr_runner)(void *arg, void (*job)(void *job_arg), void *job_arg);
/* For the computations that may take long. Without one, they run in place. */
void ftr_domain_set_runner(struct ftr_domain *domain, ftr_runner runner);

void ftr_domain_configure(struct ftr_domain *domain, const struct ftr_config *config);
void ftr_domain_set_statics(struct ftr_domain *domain, const struct ftr_static *statics,
			    size_t count);
void ftr_domain_set_host(struct ftr_domain *domain, const struct ftr_host *host);
void ftr_domain_set_link(struct ftr_domain *domain, const struct ftr_link *link);
void ftr_domain_delete_link(struct ftr_domain *domain, uint32_t number);
void ftr_domain_set_ls(struct ftr_domain *domain, const struct ftr_ls *ls);
void ftr_domain_delete_ls(struct ftr_domain *domain, struct ftr_key key);
/* Drops all links and link states, before they are reported afresh. */
void ftr_domain_forget(struct ftr_domain *domain);

struct ftr_outcome {
	/* Not counting `forgive_before`, which can wait for the next lease. */
	bool mask_changed;
	bool advert_changed;
	bool forest_changed;
	/* When to run again, or FTR_NEVER. */
	ftr_time next_run;
};

struct ftr_outcome ftr_domain_run(struct ftr_domain *domain, ftr_time now);

/* The mask, with all forgiven that can be by `now`. */
const struct ftr_mask *ftr_domain_mask(struct ftr_domain *domain, ftr_time now);
/* Empty unless the mask needs it. */
const struct ftr_forest *ftr_domain_forest(const struct ftr_domain *domain);
const struct ftr_advert *ftr_domain_advert(const struct ftr_domain *domain);
/* As of the last run, which must have followed the last setter. */
const struct ftr_status *ftr_domain_status(const struct ftr_domain *domain);

#endif
