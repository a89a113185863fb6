// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A module's domains. Each keeps what its adapter has reported, so that only
 * changes go to ftreduced and everything can be sent again, and a gate that
 * follows ftreduced's masks.
 */
#include <zebra.h>

#include "frrevent.h"
#include "libfrr.h"
#include "log.h"
#include "memory.h"

#include "base/mem.h"
#include "gate/gate.h"
#include "modules/attach.h"
#include "modules/channel.h"
#include "modules/module.h"
#include "zapi.h"

#define TICK_MS 1000

/* A restart of ftreduced takes less; after this, the router no longer takes part. */
#define WITHDRAW_MS 10000

DEFINE_MGROUP(FTREDUCE, "ftreduce module");
DEFINE_MTYPE_STATIC(FTREDUCE, FTM_DOMAIN, "Flooding domain");
DEFINE_MTYPE_STATIC(FTREDUCE, FTM_LINK, "Flooding link");

struct ftm_domain {
	uint32_t number;
	struct ftr_domain_key key;
	void *arg;

	struct ftr_host host;
	/* struct ftr_ls by key; and the keys whose change of adjacencies is yet to be taken. */
	struct ftr_map database;
	struct ftr_map significant;

	struct ftr_gate gate;
	struct event *gate_timer;
	bool reported_leased;
	/* The counters of links that have ended, and the totals as last reported. */
	struct ftr_counters ended;
	struct ftr_counters reported;

	struct ftr_advert advert;
};

struct ftm_link {
	/* First, so that the gate's links are ours. */
	struct ftr_gate_link gate;
	struct ftm_domain *domain;
	void *arg;
	struct ftr_link report;
	struct ftr_counters reported;
	/* When the link began, or last had its periodic repair. */
	ftr_time repaired;
};

static struct {
	const struct ftm_adapter *adapter;
	/* struct ftm_domain by number. */
	struct ftr_map domains;
	uint32_t last_domain;
	uint32_t last_link;
	struct event *tick_timer;
} module;

#define REPORT(from, kind, ...)                                                                    \
	ftm_channel_report(                                                                        \
		&(struct ftr_record){ .type = (kind), .domain = (from)->number, __VA_ARGS__ })

/* The gate */

static bool resend(struct ftr_gate_link *gate_link, struct ftr_key key)
{
	return module.adapter->resend(((struct ftm_link *)gate_link)->arg, key);
}

static void tell_verdicts(const struct ftm_domain *domain)
{
	const struct ftm_link *link;

	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));)
		module.adapter->heed(link->arg, (struct ftm_verdict){ .closed = link->gate.closed,
								      .asking = link->gate.asking,
								      .marked = link->gate.marked });
}

static void run_gate(struct event *timer)
{
	struct ftm_domain *domain = EVENT_ARG(timer);
	ftr_time now = ftz_now();
	ftr_time next = now + 1;
	bool was_leased = domain->gate.leased;

	/* If this daemon was the busy one, the renewal waits in the socket. */
	if (!was_leased || now < domain->gate.lease_end || !ftz_readable())
		next = ftr_gate_run(&domain->gate, now, resend);
	ftz_schedule(&domain->gate_timer, run_gate, domain, next);
	if (module.adapter->heed)
		tell_verdicts(domain);

	if (was_leased && !domain->gate.leased)
		zlog_notice("ftreduce: ftreduced has not renewed its mask: standard flooding");
	if (domain->reported_leased != domain->gate.leased)
		REPORT(domain, FTR_RECORD_LEASED, .leased = domain->gate.leased);
	domain->reported_leased = domain->gate.leased;
}

static void run_gate_soon(struct ftm_domain *domain)
{
	ftz_schedule(&domain->gate_timer, run_gate, domain, FTR_LONG_AGO);
}

bool ftm_link_offer(struct ftm_link *link, const struct ftr_flood *flood)
{
	return ftr_gate_offer(&link->domain->gate, &link->gate, flood,
			      link->gate.closed ? ftz_now() : 0);
}

bool ftm_link_skip_repair(struct ftm_link *link, uint32_t period_seconds)
{
	ftr_time now = ftz_now();
	ftr_time latest = link->repaired + (ftr_time)link->domain->gate.repair_seconds * 1000;

	if (link->gate.closed && now + (ftr_time)period_seconds * 1000 < latest)
		return true;
	link->repaired = now;
	return false;
}

bool ftm_domain_owes(const struct ftm_domain *domain, struct ftr_key key)
{
	return ftr_gate_owes(&domain->gate, key);
}

/* Counters */

void ftm_link_count_duplicate(struct ftm_link *link)
{
	link->gate.counters.duplicates++;
}

static void add_counters(struct ftr_counters *sum, const struct ftr_counters *more)
{
	sum->sent += more->sent;
	sum->suppressed += more->suppressed;
	sum->resynchronized += more->resynchronized;
	sum->duplicates += more->duplicates;
}

void ftm_link_count(struct ftm_link *link, const struct ftr_counters *more)
{
	add_counters(&link->gate.counters, more);
}

static void report_if_changed(struct ftm_domain *domain, uint32_t link,
			      const struct ftr_counters *values, struct ftr_counters *reported)
{
	if (memcmp(values, reported, sizeof(*values)) != 0)
		REPORT(domain, FTR_RECORD_COUNTERS, .counters = { link, *values });
	*reported = *values;
}

static void report_counters(struct ftm_domain *domain)
{
	struct ftr_counters totals = domain->ended;
	struct ftm_link *link;

	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));) {
		add_counters(&totals, &link->gate.counters);
		report_if_changed(domain, link->gate.number, &link->gate.counters, &link->reported);
	}
	report_if_changed(domain, FTR_ALL_LINKS, &totals, &domain->reported);
}

static void clear_counters(struct ftm_domain *domain)
{
	struct ftm_link *link;

	domain->ended = domain->reported = (struct ftr_counters){ 0 };
	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));)
		link->gate.counters = link->reported = domain->ended;
}

/* Links */

static bool same_link(const struct ftr_link *one, const struct ftr_link *other)
{
	return one->flags == other->flags && one->neighbor == other->neighbor &&
	       strcmp(one->interface, other->interface) == 0 &&
	       memcmp(one->address4, other->address4, sizeof(one->address4)) == 0 &&
	       memcmp(one->address6, other->address6, sizeof(one->address6)) == 0;
}

static void set_link(struct ftm_link *link, struct ftr_link report, bool stalled)
{
	report.number = link->gate.number;
	report.flags = (report.flags & ~FTR_LINK_STALLED) | (stalled ? FTR_LINK_STALLED : 0);
	if (link->report.number && same_link(&report, &link->report))
		return;
	link->report = report;
	link->gate.neighbor = report.neighbor;
	REPORT(link->domain, FTR_RECORD_LINK, .link = report);
}

struct ftm_link *ftm_link_new(struct ftm_domain *domain, const struct ftr_link *report, void *arg)
{
	struct ftm_link *link = XCALLOC(MTYPE_FTM_LINK, sizeof(*link));

	link->domain = domain;
	link->arg = arg;
	link->repaired = ftz_now();
	link->gate.number = ++module.last_link;
	ftr_gate_add(&domain->gate, &link->gate);
	set_link(link, *report, false);
	return link;
}

void ftm_link_update(struct ftm_link *link, const struct ftr_link *report)
{
	set_link(link, *report, link->report.flags & FTR_LINK_STALLED);
}

void ftm_link_free(struct ftm_link *link)
{
	struct ftm_domain *domain = link->domain;

	REPORT(domain, FTR_RECORD_LINK_END, .link = link->report);
	add_counters(&domain->ended, &link->gate.counters);
	ftr_gate_remove(&domain->gate, &link->gate);
	XFREE(MTYPE_FTM_LINK, link);
}

static void watch_link(struct ftm_link *link, ftr_time now)
{
	struct ftr_instance pending = link->gate.watched;
	bool waits = link->report.flags & FTR_LINK_UP && module.adapter->unacknowledged &&
		     module.adapter->unacknowledged(link->arg, &pending);

	set_link(link, link->report,
		 ftr_gate_stalled(&link->gate, waits ? &pending : NULL, &link->domain->host, now));
}

/* The database */

void ftm_ls_update(struct ftm_domain *domain, const struct ftr_ls *ls)
{
	const struct ftr_ls *old = ftr_map_get(&domain->database, ls->key);

	if (old && ftr_ls_equal(old, ls))
		return;
	if (old ? !ftr_ls_same_adjacencies(old, ls) : ls->adjacency_count > 0)
		ftr_map_put(&domain->significant, ls->key, domain);
	REPORT(domain, FTR_RECORD_LS, .ls = *ls);
	free(ftr_map_put(&domain->database, ls->key, ftr_ls_copy(ls)));
}

bool ftm_ls_delete(struct ftm_domain *domain, struct ftr_key key)
{
	struct ftr_ls *old = ftr_map_take(&domain->database, key);
	bool had_adjacencies = old && old->adjacency_count > 0;

	if (!old)
		return false;
	ftr_map_take(&domain->significant, key);
	REPORT(domain, FTR_RECORD_LS_END, .ls.key = key);
	free(old);
	return had_adjacencies;
}

bool ftm_ls_take_significant(struct ftm_domain *domain, struct ftr_key key)
{
	return ftr_map_take(&domain->significant, key) != NULL;
}

/* Domains */

static void describe(struct ftm_domain *domain, bool regardless)
{
	struct ftr_host old = domain->host;
	struct ftr_host *host = &domain->host;

	*host = (struct ftr_host){ 0 };
	module.adapter->describe(domain->arg, host);
	if (regardless || host->id != old.id || host->detection_seconds != old.detection_seconds ||
	    host->max_parts != old.max_parts || host->part_size != old.part_size ||
	    host->router_id != old.router_id || strcmp(host->obstacle, old.obstacle) != 0)
		REPORT(domain, FTR_RECORD_HOST, .host = *host);
}

static void advertise(struct ftm_domain *domain, const struct ftr_advert *advert)
{
	bool changed = false;

	for (size_t i = MAX(advert->part_count, domain->advert.part_count); i--;) {
		struct ftr_part part = ftr_advert_part(advert, i);

		changed |= ftr_advert_set(&domain->advert, i, part.tlvs, part.size);
	}
	if (changed)
		module.adapter->advertise(domain->arg, &domain->advert);
}

static void tick(struct event *timer)
{
	bool abandoned = ftm_channel_tick() >= WITHDRAW_MS;
	ftr_time now = ftz_now();
	struct ftm_domain *domain;
	struct ftm_link *link;

	for (size_t next = 0; (domain = ftr_map_next(&module.domains, &next));) {
		describe(domain, false);
		for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));)
			watch_link(link, now);
		report_counters(domain);
		if (abandoned)
			advertise(domain, &(struct ftr_advert){ 0 });
	}
	ftz_schedule(&module.tick_timer, tick, NULL, now + TICK_MS);
}

struct ftm_domain *ftm_domain_new(const struct ftr_domain_key *key, void *arg)
{
	struct ftm_domain *domain = XCALLOC(MTYPE_FTM_DOMAIN, sizeof(*domain));

	domain->number = ++module.last_domain;
	domain->key = *key;
	domain->arg = arg;
	ftr_map_put(&module.domains, ftr_key_of(domain->number), domain);
	REPORT(domain, FTR_RECORD_DOMAIN, .key = *key);
	/* To describe it, once the adapter has finished making it. */
	ftz_schedule(&module.tick_timer, tick, NULL, FTR_LONG_AGO);
	return domain;
}

void ftm_domain_free(struct ftm_domain *domain)
{
	REPORT(domain, FTR_RECORD_DOMAIN_END, .key = domain->key);
	ftr_map_take(&module.domains, ftr_key_of(domain->number));
	event_cancel(&domain->gate_timer);
	ftr_gate_clear(&domain->gate);
	ftr_map_clear(&domain->database, free);
	ftr_map_clear(&domain->significant, NULL);
	ftr_advert_clear(&domain->advert);
	XFREE(MTYPE_FTM_DOMAIN, domain);
}

const struct ftr_advert *ftm_domain_advert(const struct ftm_domain *domain)
{
	return &domain->advert;
}

/* The channel's user */

static void report_domain(struct ftm_domain *domain)
{
	struct ftm_link *link;
	struct ftr_ls *ls;

	REPORT(domain, FTR_RECORD_DOMAIN, .key = domain->key);
	describe(domain, true);
	for (size_t at = 0; (ls = ftr_map_next(&domain->database, &at));)
		REPORT(domain, FTR_RECORD_LS, .ls = *ls);
	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));) {
		REPORT(domain, FTR_RECORD_LINK, .link = link->report);
		link->reported = (struct ftr_counters){ 0 };
	}
	domain->reported = (struct ftr_counters){ 0 };
	report_counters(domain);
	REPORT(domain, FTR_RECORD_LEASED, .leased = domain->reported_leased);
}

static void report_all(void)
{
	struct ftm_domain *domain;

	for (size_t at = 0; (domain = ftr_map_next(&module.domains, &at));)
		report_domain(domain);
}

static void obey(void *arg, const struct ftr_record *record)
{
	struct ftm_domain *domain = ftr_map_get(&module.domains, ftr_key_of(record->domain));

	if (!domain)
		return;
	if (record->type == FTR_RECORD_LEASE) {
		ftr_gate_lease(&domain->gate, &record->lease.mask,
			       ftr_earlier(record->lease.made, ftz_now()));
		run_gate_soon(domain);
	} else if (record->type == FTR_RECORD_ADVERT) {
		advertise(domain, &record->advert);
	} else if (record->type == FTR_RECORD_CLEAR_COUNTERS) {
		clear_counters(domain);
	}
}

static void dismissed(void)
{
	struct ftm_domain *domain;

	for (size_t at = 0; (domain = ftr_map_next(&module.domains, &at));) {
		ftr_gate_open(&domain->gate);
		run_gate_soon(domain);
	}
}

/* The module's life */

static int finish(void)
{
	if (module.adapter->finish)
		module.adapter->finish();
	ftm_attach_finish();
	event_cancel(&module.tick_timer);
	ftm_channel_finish();
	ftr_map_clear(&module.domains, NULL);
	return 0;
}

static int start(struct event_loop *loop)
{
	static const struct ftm_channel_user user = { report_all, obey, dismissed };
	const struct ftm_adapter *adapter = module.adapter;

	ftm_channel_init(loop,
			 ftz_module(adapter->protocol, adapter->instance ? *adapter->instance : 0),
			 &user);
	ftz_schedule(&module.tick_timer, tick, NULL, ftz_now() + TICK_MS);
	hook_register(frr_fini, finish);
	adapter->start();
	return 0;
}

void ftm_load(const struct ftm_adapter *adapter)
{
	module.adapter = adapter;
	hook_register(frr_late_init, start);
}
