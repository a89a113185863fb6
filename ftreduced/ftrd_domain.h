// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The daemon's domains. One exists while it is configured, or a module reports
 * it, or both. Each wraps the library's domain with a clock, a log and the way
 * back to its module.
 */
#ifndef FTRD_DOMAIN_H
#define FTRD_DOMAIN_H

#include "frrevent.h"
#include "memory.h"
#include "typesafe.h"

#include "base/map.h"
#include "domain/domain.h"
#include "wire/record.h"

DECLARE_MGROUP(FTREDUCED);

PREDECL_SORTLIST_UNIQ(ftrd_domains);

struct ftrd_session;

#define FTRD_HISTORY_SIZE 100

struct ftrd_event {
	time_t when;
	enum ftr_event kind;
	char text[256];
};

struct ftrd_domain {
	struct ftrd_domains_item item;
	struct ftr_domain_key key;
	/* As people see it: "0.0.0.0", "0.0.0.1 vrf red", "0.0.0.0 instance 2", "core level-2". */
	char name[FTR_NAME_SIZE + 32];
	/* An OSPF instance that has run beside another keeps its number in its name. */
	bool had_company;

	bool configured;
	struct ftr_config config;
	/* A darr. */
	struct ftr_static *statics;

	/* The module that reports it, or NULL, and its number there: 0 until this epoch has it. */
	struct ftrd_session *session;
	uint32_t number;
	struct ftr_host host;
	/* Whether the module said last that it holds a lease on our mask. */
	bool leased;
	/* All links together, closed ones too; and struct ftr_counters by link number. */
	struct ftr_counters totals;
	struct ftr_map counters;
	/* ftrd_evidence.c's, by link number; and those of the last epoch, until they are reported. */
	struct ftr_map evidence;
	struct ftr_map former_evidence;

	/* The latest events: the n-th since the start, from 0, is at n % FTRD_HISTORY_SIZE. */
	struct ftrd_event history[FTRD_HISTORY_SIZE];
	uint64_t event_count;

	/* NULL without a module. */
	struct ftr_domain *core;
	/* Since the last run. */
	bool changed;
	bool reported_afresh;
	struct event *run_timer;
};

int ftrd_domain_order(const struct ftrd_domain *left, const struct ftrd_domain *right);
DECLARE_SORTLIST_UNIQ(ftrd_domains, struct ftrd_domain, item, ftrd_domain_order);

/* All domains, sorted by key. */
extern struct ftrd_domains_head ftrd_domains;

/* Call once no module reports any. */
void ftrd_domain_finish(void);

/* Finds the domain, making it if need be. */
struct ftrd_domain *ftrd_domain_get(const struct ftr_domain_key *key);

/* Marks it as configured, and applies what the caller left in `config` and `statics`. */
void ftrd_domain_configure(struct ftrd_domain *domain);
/* Back to the defaults. Frees the domain unless a module reports it, and its stand-in. */
void ftrd_domain_unconfigure(struct ftrd_domain *domain);

/* A module is about to report all of it. */
void ftrd_domain_attach(struct ftrd_domain *domain, struct ftrd_session *session, uint32_t number);
/* Stores a report, for the next run. The end of the domain detaches it. */
void ftrd_domain_take(struct ftrd_domain *domain, const struct ftr_record *record);
/* Its module no longer reports it. Frees the domain unless it is configured. */
void ftrd_domain_detach(struct ftrd_domain *domain);

/* Runs the library's domain now, and tells the module of any change. */
void ftrd_domain_run(struct ftrd_domain *domain);

/* Always current. Without a module, the state is standard and says so. */
const struct ftr_status *ftrd_domain_status(const struct ftrd_domain *domain);

/* A link's counters, at most a second old. */
struct ftr_counters ftrd_domain_counters(const struct ftrd_domain *domain, uint32_t link_number);
void ftrd_domain_clear_counters(struct ftrd_domain *domain);

#endif
