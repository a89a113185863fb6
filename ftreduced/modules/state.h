// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The inside of what the modules share. module.c has the domains and the talk with ftreduced,
 * links.c the links and their reports, and flooding.c the way into the gate.
 */
#ifndef FTM_STATE_H
#define FTM_STATE_H

#include <zebra.h>

#include "frrevent.h"
#include "log.h"
#include "memory.h"

#include "fetch/fetch.h"
#include "gate/gate.h"
#include "modules/channel.h"
#include "modules/module.h"
#include "zapi.h"

DECLARE_MGROUP(FTREDUCE);

struct ftm_domain {
	/* First, so that the gate is its domain. */
	struct ftr_gate gate;
	const struct ftm_adapter *adapter;
	uint32_t number;
	struct ftr_domain_key key;
	void *arg;

	struct ftr_host host;
	/* struct ftr_ls by key; and the keys whose change of adjacencies is yet to be taken. */
	struct ftr_map database;
	struct ftr_map significant;
	/* The routers that advertise database hashes, by ID. */
	struct ftr_map hashing;

	/* The gate's timer, and when it is to fire. */
	struct event *gate_timer;
	ftr_time gate_time;
	/* A report that can change the mask has yet to leave. Set it with each. */
	bool changed;
	/* The next mask is due by then. */
	ftr_time awaited;
	/* As the last mask said. */
	bool shut_down;
	bool reported_leased;
	/* The counters of links that have ended, and the totals as last reported. */
	struct ftr_counters ended;
	struct ftr_counters reported;

	struct ftr_advert advert;

	/* fetch.c writes these. The timer is to fire at `fetch_time`. */
	struct ftr_fetch fetch;
	struct event *fetch_timer;
	ftr_time fetch_time;
};

struct ftm_link {
	/* First, so that the gate's links are ours. */
	struct ftr_gate_link gate;
	struct ftm_domain *domain;
	void *arg;
	struct ftr_link report;
	struct ftr_counters reported;
	struct ftr_evidence reported_evidence;
	/* When the link began, or last had its periodic repair. */
	ftr_time repaired;
	/* Our last hello had hashes, though the neighbour had sent none. */
	bool probed;
	ftr_time next_complaint;
	struct ftr_fetch_link fetch;
	/* The neighbour's description that waits for the end of a pause. */
	struct ftr_writer description;
};

#define FTM_REPORT(from, kind, ...)                                                                \
	ftm_channel_report(                                                                        \
		&(struct ftr_record){ .type = (kind), .domain = (from)->number, __VA_ARGS__ })

/* module.c. Something may have to be watched or reported, so the next tick is within a second. */
void ftm_stir(void);

/* flooding.c */
void ftm_gate_init(struct ftm_domain *domain);
void ftm_gate_run_soon(struct ftm_domain *domain);
void ftm_gate_run_when_due(struct ftm_domain *domain, ftr_time now);

/* links.c. Looks at each link, and reports what has changed. True to be called again in a second. */
bool ftm_links_tick(struct ftm_domain *domain, ftr_time now);
/* For a new epoch. */
void ftm_links_report_all(struct ftm_domain *domain);
void ftm_links_clear_counters(struct ftm_domain *domain);

#endif
