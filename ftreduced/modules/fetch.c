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

static void resume(struct ftr_fetch_link *fetch_link)
{
	struct ftm_link *link = container_of(fetch_link, struct ftm_link, fetch);

	link->domain->adapter->resume(link->arg, link->description.data, link->description.size);
	ftr_writer_clear(&link->description);
}

bool ftm_fetch_is_on(const struct ftm_link *link)
{
	return !link->domain->shut_down;
}

void ftm_fetch_begin(struct ftm_link *link)
{
	struct ftr_fetch *fetch = &link->domain->fetch;

	fetch->retry = retry;
	fetch->release = release;
	fetch->resume = resume;
	ftr_fetch_add(fetch, &link->fetch);
}

void ftm_fetch_end(struct ftm_link *link)
{
	ftr_writer_clear(&link->description);
	ftr_fetch_remove(&link->domain->fetch, &link->fetch, ftz_now());
	follow_due(link->domain);
}

/* An answer waits in the same queues as a flood, so it is given the same patience. */
bool ftm_fetch_ask(struct ftm_link *link, const struct ftr_instance *instance)
{
	struct ftm_domain *domain = link->domain;
	ftr_time now = ftz_now();
	ftr_time wait = ftr_gate_evidence(&domain->gate, &link->gate, now).patience_ms;
	bool ask = !ftm_fetch_is_on(link) ||
		   ftr_fetch_ask(&domain->fetch, &link->fetch, instance, wait, now);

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

void ftm_fetch_lack(struct ftm_link *link)
{
	if (ftm_fetch_is_on(link))
		ftr_fetch_lack(&link->domain->fetch, &link->fetch, ftz_now());
}

bool ftm_fetch_pause(struct ftm_link *link, const void *description, size_t size)
{
	if (!ftr_fetch_pause(&link->domain->fetch, &link->fetch, ftz_now()))
		return false;
	ftr_writer_clear(&link->description);
	ftr_put_bytes(&link->description, description, size);
	follow_due(link->domain);
	return true;
}

void ftm_fetch_complete(struct ftm_link *link)
{
	ftr_fetch_complete(&link->domain->fetch, &link->fetch, ftz_now());
	follow_due(link->domain);
}

/* Not where others would hear it, nor while the hashes are known to be out of date. */
bool ftm_fetch_tell(struct ftm_link *link, struct ftr_writer *tlvs)
{
	struct ftm_domain *domain = link->domain;
	struct ftr_hello hello;

	if (!ftm_fetch_is_on(link) || link->report.flags & (FTR_LINK_SHARED | FTR_LINK_VIRTUAL) ||
	    domain->gate.scan_wanted)
		return false;
	if (!link->fetch.comparison.heard &&
	    !ftm_neighbor_takes_hashes(domain, link->report.neighbor, NULL))
		return false;
	if (!ftr_fetch_tell(&link->fetch, &domain->gate.hashes))
		return false;
	hello = ftr_gate_hello(&domain->gate, MAX(link->report.hello_ms, 1U), ftz_now());
	hello.closed = false;
	hello.has_buckets = true;
	ftr_hello_encode(domain->key.protocol, &hello, SIZE_MAX, tlvs);
	return true;
}

void ftm_fetch_hear(struct ftm_link *link, struct ftr_reader tlvs)
{
	enum ftr_hello_result result;
	struct ftr_error error;
	struct ftr_hello hello;

	result = ftr_hello_decode(link->domain->key.protocol, tlvs, 0, &hello, &error);
	if (result == FTR_HELLO_MALFORMED && ftm_may_complain(&link->next_complaint))
		zlog_warn("ftreduce: a Hashes LSA on %s is ignored: %s", link->report.interface,
			  error.text);
	if (result == FTR_HELLO_FOUND && hello.has_buckets)
		ftr_fetch_hear(&link->fetch, hello.buckets);
}

bool ftm_fetch_agreed(const struct ftm_link *link, const struct ftr_instance *instance)
{
	return ftr_fetch_agreed(&link->fetch, &link->domain->gate.hashes, instance);
}
