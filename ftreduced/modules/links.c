// SPDX-License-Identifier: GPL-2.0-or-later
/* A domain's links, and what ftreduced is told of each: its state, counters and evidence. */
#include "modules/state.h"

/* The flags that come from the gate, not from the adapter. */
#define WATCHED_FLAGS (FTR_LINK_STALLED | FTR_LINK_TWIN)

DEFINE_MTYPE_STATIC(FTREDUCE, FTM_LINK, "Flooding link");

static bool same_link(const struct ftr_link *one, const struct ftr_link *other)
{
	return one->flags == other->flags && one->neighbor == other->neighbor &&
	       strcmp(one->interface, other->interface) == 0 &&
	       memcmp(one->address4, other->address4, sizeof(one->address4)) == 0 &&
	       memcmp(one->address6, other->address6, sizeof(one->address6)) == 0;
}

static void set_link(struct ftm_link *link, struct ftr_link report, uint32_t watched)
{
	bool known = link->report.number != 0;

	report.number = link->gate.number;
	report.flags = (report.flags & ~WATCHED_FLAGS) | watched;
	if (!known || !same_link(&report, &link->report)) {
		FTM_REPORT(link->domain, FTR_RECORD_LINK, .link = report);
		link->domain->changed = true;
	}
	link->report = report;
	link->gate.neighbor = report.neighbor;
	link->gate.hello_ms = report.hello_ms;
}

static void report_evidence(struct ftm_link *link, ftr_time now)
{
	struct ftr_evidence values = ftr_gate_evidence(&link->domain->gate, &link->gate, now);
	const struct ftr_evidence *old = &link->reported_evidence;

	if (!link->domain->adapter->scan)
		return;
	if (values.agreement != old->agreement || values.since != old->since ||
	    values.patience_ms != old->patience_ms || values.bound_ms != old->bound_ms)
		FTM_REPORT(link->domain, FTR_RECORD_EVIDENCE,
			   .evidence = { link->gate.number, values });
	link->reported_evidence = values;
}

struct ftm_link *ftm_link_new(struct ftm_domain *domain, const struct ftr_link *report, void *arg)
{
	static uint32_t last_number;
	struct ftm_link *link = XCALLOC(MTYPE_FTM_LINK, sizeof(*link));

	link->domain = domain;
	link->arg = arg;
	link->repaired = ftz_now();
	link->gate.number = ++last_number;
	ftr_gate_add(&domain->gate, &link->gate, link->repaired);
	set_link(link, *report, 0);
	report_evidence(link, link->repaired);
	return link;
}

void ftm_link_update(struct ftm_link *link, const struct ftr_link *report)
{
	set_link(link, *report, link->report.flags & WATCHED_FLAGS);
}

static void add_counters(struct ftr_counters *sum, const struct ftr_counters *more)
{
	sum->sent += more->sent;
	sum->suppressed += more->suppressed;
	sum->resynchronized += more->resynchronized;
	sum->duplicates += more->duplicates;
	sum->repaired += more->repaired;
	sum->differences += more->differences;
}

void ftm_link_free(struct ftm_link *link)
{
	struct ftm_domain *domain = link->domain;

	FTM_REPORT(domain, FTR_RECORD_LINK_END, .link = link->report);
	domain->changed = true;
	add_counters(&domain->ended, &link->gate.counters);
	ftr_gate_remove(&domain->gate, &link->gate);
	XFREE(MTYPE_FTM_LINK, link);
}

void ftm_link_count(struct ftm_link *link, const struct ftr_counters *more)
{
	add_counters(&link->gate.counters, more);
	ftm_stir();
}

static void watch(struct ftm_link *link, ftr_time now)
{
	const struct ftm_domain *domain = link->domain;
	struct ftr_instance pending = link->gate.watch.pending;
	bool waits = link->report.flags & FTR_LINK_UP && domain->adapter->unacknowledged &&
		     domain->adapter->unacknowledged(link->arg, &pending);
	bool stalled = ftr_gate_stalled(&link->gate, waits ? &pending : NULL, &domain->host, now);
	bool twin = ftr_gate_link_has_twin(&domain->gate, &link->gate, now);

	ftr_link_update_agreement(&link->gate, now);
	set_link(link, link->report, (stalled ? FTR_LINK_STALLED : 0) | (twin ? FTR_LINK_TWIN : 0));
}

static void report_counters(struct ftm_domain *domain, uint32_t link,
			    const struct ftr_counters *values, struct ftr_counters *reported)
{
	if (memcmp(values, reported, sizeof(*values)) != 0)
		FTM_REPORT(domain, FTR_RECORD_COUNTERS, .counters = { link, *values });
	*reported = *values;
}

static void report_changes(struct ftm_domain *domain, ftr_time now)
{
	struct ftr_counters totals = domain->ended;
	struct ftm_link *link;

	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));) {
		add_counters(&totals, &link->gate.counters);
		report_counters(domain, link->gate.number, &link->gate.counters, &link->reported);
		report_evidence(link, now);
	}
	report_counters(domain, FTR_ALL_LINKS, &totals, &domain->reported);
}

static bool is_at_rest(const struct ftm_link *link)
{
	return !link->gate.watch.waiting && !(link->report.flags & WATCHED_FLAGS) &&
	       link->reported_evidence.patience_ms <= FTR_PATIENCE_MS;
}

bool ftm_links_tick(struct ftm_domain *domain, ftr_time now)
{
	struct ftm_link *link;
	bool at_rest = true;

	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));)
		watch(link, now);
	report_changes(domain, now);
	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));)
		at_rest &= is_at_rest(link);
	return !at_rest;
}

void ftm_links_report_all(struct ftm_domain *domain)
{
	struct ftm_link *link;

	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));) {
		FTM_REPORT(domain, FTR_RECORD_LINK, .link = link->report);
		link->reported = (struct ftr_counters){ 0 };
		link->reported_evidence = (struct ftr_evidence){ 0 };
	}
	domain->reported = (struct ftr_counters){ 0 };
	report_changes(domain, ftz_now());
}

void ftm_links_clear_counters(struct ftm_domain *domain)
{
	struct ftm_link *link;

	domain->ended = domain->reported = (struct ftr_counters){ 0 };
	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));)
		link->gate.counters = link->reported = domain->ended;
}
