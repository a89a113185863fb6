// SPDX-License-Identifier: GPL-2.0-or-later
/* A domain's lib/fetch, with a clock and a timer. */
#include "modules/state.h"

#include "modules/fetch.h"

static void run(struct event *timer);

static void follow_due(struct ftm_domain *domain)
{
	if (domain->fetch_timer && domain->fetch_time == domain->fetch.due)
		return;
	domain->fetch_time = domain->fetch.due;
	ftz_schedule(&domain->fetch_timer, run, domain, domain->fetch_time);
}

static void run(struct event *timer)
{
	struct ftm_domain *domain = EVENT_ARG(timer);

	ftr_fetch_run(&domain->fetch, ftz_now());
	follow_due(domain);
}

static void retry(struct ftr_fetch_link *fetch_link)
{
	struct ftm_link *link = container_of(fetch_link, struct ftm_link, fetch);

	link->domain->adapter->request(link->arg);
}

static void release(struct ftr_fetch_link *fetch_link, const struct ftr_instance *instance)
{
	struct ftm_link *link = container_of(fetch_link, struct ftm_link, fetch);

	if (ftm_link_offer(link, instance, false))
		link->domain->adapter->resend(link->arg, instance->key);
}

void ftm_fetch_begin(struct ftm_link *link)
{
	struct ftr_fetch *fetch = &link->domain->fetch;

	fetch->retry = retry;
	fetch->release = release;
	ftr_fetch_add(fetch, &link->fetch);
}

void ftm_fetch_end(struct ftm_link *link)
{
	ftr_fetch_remove(&link->domain->fetch, &link->fetch, ftz_now());
	follow_due(link->domain);
}

/* An answer waits in the same queues as a flood, so it is given the same patience. */
bool ftm_fetch_ask(struct ftm_link *link, const struct ftr_instance *instance)
{
	struct ftm_domain *domain = link->domain;
	ftr_time now = ftz_now();
	ftr_time wait = ftr_gate_evidence(&domain->gate, &link->gate, now).patience_ms;
	bool ask = ftr_fetch_ask(&domain->fetch, &link->fetch, instance, wait, now);

	follow_due(domain);
	return ask;
}

bool ftm_fetch_defer(struct ftm_link *link, const struct ftr_instance *instance)
{
	ftr_time now = link->fetch.describing ? ftz_now() : 0;

	if (!ftr_fetch_defer(&link->domain->fetch, &link->fetch, instance, now))
		return false;
	follow_due(link->domain);
	return true;
}

void ftm_fetch_confirm(struct ftm_link *link, struct ftr_key key)
{
	if (link->fetch.deferred.count)
		ftr_fetch_confirm(&link->fetch, key, ftz_now());
}

void ftm_fetch_described(struct ftm_link *link)
{
	ftr_fetch_described(&link->domain->fetch, &link->fetch, ftz_now());
	follow_due(link->domain);
}
