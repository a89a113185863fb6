// SPDX-License-Identifier: GPL-2.0-or-later
/* A domain's gate, with a clock and a timer: floods, the database's hashes, and hellos. */
#include "modules/state.h"

#include "network.h"

#define COMPLAINT_PAUSE_MS 60000

static bool resend(struct ftr_gate_link *gate_link, struct ftr_key key)
{
	struct ftm_link *link = (struct ftm_link *)gate_link;

	ftm_stir();
	return link->domain->adapter->resend(link->arg, key);
}

static void scan(struct ftr_gate *gate)
{
	struct ftm_domain *domain = (struct ftm_domain *)gate;

	domain->adapter->scan(domain->arg);
}

void ftm_gate_init(struct ftm_domain *domain)
{
	static uint32_t identity;

	/* Routers that start in the same second may share a seed, but hardly a microsecond. */
	while (!identity)
		identity = (uint32_t)frr_weak_random() ^
			   (uint32_t)monotime_since(&(struct timeval){ 0 }, NULL);
	domain->gate.identity = identity;
	domain->gate.send = resend;
	domain->gate.scan = domain->adapter->scan ? scan : NULL;
	domain->gate.due = domain->gate_time = FTR_NEVER;
}

/* The timer */

static void run_gate(struct event *timer);

static void run_by(struct ftm_domain *domain, ftr_time when, ftr_time now)
{
	when = ftr_later(when, now);
	if (when >= domain->gate_time)
		return;
	domain->gate_time = when;
	ftz_schedule(&domain->gate_timer, run_gate, domain, when);
}

static void tell_verdicts(const struct ftm_domain *domain)
{
	const struct ftm_link *link;

	for (size_t at = 0; (link = ftr_map_next(&domain->gate.links, &at));)
		domain->adapter->heed(link->arg,
				      (struct ftm_verdict){ .closed = link->gate.closed,
							    .asking = link->gate.asking,
							    .marked = link->gate.marked });
}

static void run_gate(struct event *timer)
{
	struct ftm_domain *domain = EVENT_ARG(timer);
	bool was_leased = domain->gate.leased;
	ftr_time now = ftz_now();

	ftr_gate_delayed(&domain->gate, now - domain->gate_time, now);
	domain->gate_time = FTR_NEVER;
	/* If this daemon was the busy one, the renewal waits in the socket. */
	if (was_leased && now >= domain->gate.lease_end && ftz_readable()) {
		run_by(domain, now + 1, now);
		return;
	}
	ftr_gate_run(&domain->gate, now);
	run_by(domain, domain->gate.due, now);
	if (domain->adapter->heed)
		tell_verdicts(domain);

	if (was_leased && !domain->gate.leased)
		zlog_notice("ftreduce: ftreduced has not renewed its mask: standard flooding");
	if (domain->reported_leased != domain->gate.leased)
		FTM_REPORT(domain, FTR_RECORD_LEASED, .leased = domain->gate.leased);
	domain->reported_leased = domain->gate.leased;
}

void ftm_gate_run_soon(struct ftm_domain *domain)
{
	run_by(domain, FTR_LONG_AGO, ftz_now());
}

void ftm_gate_run_when_due(struct ftm_domain *domain, ftr_time now)
{
	run_by(domain, domain->gate.due, now);
}

/* The database */

void ftm_ls_hold(struct ftm_domain *domain, const struct ftr_instance *instance)
{
	ftr_gate_hold(&domain->gate, instance, ftz_now());
	ftm_stir();
}

void ftm_ls_drop(struct ftm_domain *domain, struct ftr_key key)
{
	ftr_gate_drop(&domain->gate, key, ftz_now());
}

void ftm_domain_rescan(struct ftm_domain *domain)
{
	ftr_gate_rescan(&domain->gate, ftz_now());
	ftm_gate_run_soon(domain);
}

/* Floods */

bool ftm_link_offer(struct ftm_link *link, const struct ftr_instance *instance, bool significant)
{
	struct ftm_domain *domain = link->domain;
	ftr_time now = link->gate.closed ? ftz_now() : 0;

	ftm_stir();
	if (ftr_gate_offer(&domain->gate, &link->gate, instance, significant, now))
		return true;
	run_by(domain, domain->gate.due, now);
	return false;
}

void ftm_link_receive(struct ftm_link *link, const struct ftr_instance *instance, bool news)
{
	ftr_gate_receive(&link->domain->gate, &link->gate, instance, news, ftz_now());
	ftm_stir();
}

void ftm_link_confirm(struct ftm_link *link, const struct ftr_instance *instance)
{
	ftr_gate_confirm(&link->domain->gate, &link->gate, instance);
}

bool ftm_link_withholds(const struct ftm_link *link, struct ftr_key key)
{
	return link->gate.heard.hashes &&
	       ftr_journal_owes(&link->domain->gate.journal, &link->gate.account, key);
}

bool ftm_domain_owes(const struct ftm_domain *domain, struct ftr_key key)
{
	return ftr_gate_owes(&domain->gate, key);
}

void ftm_link_pay(struct ftm_link *link)
{
	ftr_gate_pay_link(&link->domain->gate, &link->gate);
}

bool ftm_domain_pay(struct ftm_domain *domain, struct ftr_key key)
{
	return ftr_gate_pay_key(&domain->gate, key);
}

bool ftm_link_skip_repair(struct ftm_link *link, uint32_t period_seconds)
{
	ftr_time now = ftz_now();
	ftr_time latest = link->repaired + (ftr_time)link->domain->gate.repair_seconds * 1000;
	const struct ftr_heard *heard = &link->gate.heard;
	/* On a broadcast link, the repair is all that stands in for acknowledgements. */
	bool agreed = heard->agreement == FTR_AGREEMENT_SAME && !heard->out_of_step &&
		      !(link->report.flags & FTR_LINK_BROADCAST);

	if ((agreed || (link->gate.closed && !heard->differing)) &&
	    now + (ftr_time)period_seconds * 1000 < latest)
		return true;
	link->repaired = now;
	return false;
}

/* Hellos */

/* In IS-IS, one hello may serve the domains of both levels. */
static uint8_t level_of(const struct ftm_domain *domain)
{
	return domain->key.protocol == FTR_ISIS ? (uint8_t)domain->key.area : 0;
}

bool ftm_hello_begin(const struct ftm_domain *domain, uint32_t hello_ms, struct ftr_hello *hello)
{
	if (!ftr_advert_part(&domain->advert, 0).size || !hello_ms)
		return false;
	*hello = ftr_gate_hello(&domain->gate, hello_ms, ftz_now());
	hello->level = level_of(domain);
	return true;
}

void ftm_hello_add(struct ftr_hello *hello, const struct ftm_link *link)
{
	ftr_gate_hello_add(hello, &link->gate);
}

bool ftm_neighbor_takes_hashes(const struct ftm_domain *domain, ftr_id id, struct ftm_link *link)
{
	if (link && link->gate.heard.hashes)
		return true;
	if (!ftr_map_get(&domain->hashing, ftr_key_of(id)))
		return false;
	return !link || !link->probed;
}

void ftm_link_hello_sent(struct ftm_link *link, bool with_hashes)
{
	link->probed = with_hashes && !link->gate.heard.hashes;
}

bool ftm_may_complain(ftr_time *quiet_until)
{
	ftr_time now = ftz_now();

	if (now < *quiet_until)
		return false;
	*quiet_until = now + COMPLAINT_PAUSE_MS;
	return true;
}

void ftm_link_hear(struct ftm_link *link, struct ftr_reader tlvs)
{
	struct ftm_domain *domain = link->domain;
	uint32_t identity = link->gate.heard.identity;
	enum ftr_hello_result result;
	ftr_time now = ftz_now();
	struct ftr_error error;
	struct ftr_hello hello;

	result = ftr_hello_decode(domain->key.protocol, tlvs, level_of(domain), &hello, &error);
	if (result == FTR_HELLO_MALFORMED && ftm_may_complain(&link->next_complaint))
		zlog_warn("ftreduce: ignored in a hello from %s on %s: %s",
			  ftr_id_format(domain->key.protocol, link->report.neighbor).text,
			  link->report.interface, error.text);
	ftr_gate_hear(&domain->gate, &link->gate, result == FTR_HELLO_FOUND ? &hello : NULL, now);
	if (link->gate.heard.agreement != link->reported_evidence.agreement ||
	    link->gate.heard.identity != identity)
		ftm_stir();
	run_by(domain, domain->gate.due, now);
}
