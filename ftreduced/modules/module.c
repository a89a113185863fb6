// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A module's domains. Each keeps what its adapter has reported, so that only
 * changes go to ftreduced and everything can be sent again, and a gate that
 * follows ftreduced's masks.
 */
#include "modules/state.h"

#include "libfrr.h"

#include "base/mem.h"
#include "modules/attach.h"
#include "wire/control.h"

/* The tick slows down while nothing floods, and no link is being watched. */
#define TICK_MS	     1000
#define SLOW_TICK_MS 6000

/* A restart of ftreduced takes less. Once it is so long overdue, the router no longer takes part. */
#define WITHDRAW_MS 7200

DEFINE_MGROUP(FTREDUCE, "ftreduce module");
DEFINE_MTYPE_STATIC(FTREDUCE, FTM_DOMAIN, "Flooding domain");

static struct {
	const struct ftm_adapter *adapter;
	/* struct ftm_domain by number. */
	struct ftr_map domains;
	uint32_t last_domain;
	struct event *tick_timer;
	ftr_time tick_time;
	/* The next tick is a quick one. */
	bool stirred;
} module;

/* The database */

static bool advertises_hashes(const struct ftm_domain *domain, const struct ftr_ls *ls)
{
	struct ftr_control control = { 0 };
	struct ftr_error error;

	if (ls && ls->tlv_size && module.adapter->scan)
		ftr_control_decode(domain->key.protocol, ls->tlvs, ls->tlv_size, &control, &error);
	return control.information.hashes;
}

/* Either may be NULL. */
static void note_hashing(struct ftm_domain *domain, const struct ftr_ls *old,
			 const struct ftr_ls *new)
{
	if (advertises_hashes(domain, old))
		ftr_map_take(&domain->hashing, ftr_key_of(old->node));
	if (advertises_hashes(domain, new))
		ftr_map_put(&domain->hashing, ftr_key_of(new->node), domain);
}

void ftm_ls_update(struct ftm_domain *domain, const struct ftr_ls *ls)
{
	const struct ftr_ls *old = ftr_map_get(&domain->database, ls->key);

	if (old && ftr_ls_equal(old, ls))
		return;
	if (old ? !ftr_ls_same_adjacencies(old, ls) : ls->adjacency_count > 0)
		ftr_map_put(&domain->significant, ls->key, domain);
	note_hashing(domain, old, ls);
	FTM_REPORT(domain, FTR_RECORD_LS, .ls = *ls);
	domain->changed = true;
	free(ftr_map_put(&domain->database, ls->key, ftr_ls_copy(ls)));
}

bool ftm_ls_delete(struct ftm_domain *domain, struct ftr_key key)
{
	struct ftr_ls *old = ftr_map_take(&domain->database, key);
	bool had_adjacencies = old && old->adjacency_count > 0;

	if (!old)
		return false;
	ftr_map_take(&domain->significant, key);
	note_hashing(domain, old, NULL);
	FTM_REPORT(domain, FTR_RECORD_LS_END, .ls.key = key);
	domain->changed = true;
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
	host->hashes = module.adapter->scan != NULL;
	host->twin = ftr_gate_has_twin(&domain->gate, ftz_now());
	domain->gate.self = host->id;
	if (regardless || host->twin != old.twin || host->id != old.id ||
	    host->detection_seconds != old.detection_seconds || host->max_parts != old.max_parts ||
	    host->part_size != old.part_size || host->router_id != old.router_id ||
	    strcmp(host->obstacle, old.obstacle) != 0) {
		FTM_REPORT(domain, FTR_RECORD_HOST, .host = *host);
		domain->changed = true;
	}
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

static void tick(struct event *timer);

static void tick_at(ftr_time when)
{
	module.tick_time = when;
	ftz_schedule(&module.tick_timer, tick, NULL, when);
}

void ftm_stir(void)
{
	if (module.stirred)
		return;
	module.stirred = true;
	tick_at(ftr_earlier(module.tick_time, ftz_now() + TICK_MS));
}

static void await_mask(struct ftm_domain *domain)
{
	ftr_time now = ftz_now();

	domain->awaited = ftr_earlier(domain->awaited, ftr_gate_await_mask(&domain->gate, now));
	ftm_gate_run_when_due(domain, now);
	ftm_stir();
}

/* The first time by which a domain needs a new mask. */
static ftr_time awaited(void)
{
	ftr_time first = module.domains.count ? FTR_NEVER : FTR_LONG_AGO;
	const struct ftm_domain *domain;

	for (size_t at = 0; (domain = ftr_map_next(&module.domains, &at));)
		first = ftr_earlier(first, domain->awaited);
	return first;
}

static void tick(struct event *timer)
{
	ftr_time late = ftz_now() - module.tick_time;
	bool abandoned = ftm_channel_tick(awaited()) >= WITHDRAW_MS;
	bool quick = !ftm_channel_is_open();
	ftr_time now = ftz_now();
	struct ftm_domain *domain;

	for (size_t next = 0; (domain = ftr_map_next(&module.domains, &next));) {
		ftr_gate_delayed(&domain->gate, late, now);
		describe(domain, false);
		quick |= ftm_links_tick(domain, now);
		if (!ftz_connected())
			await_mask(domain);
		if (abandoned)
			advertise(domain, &(struct ftr_advert){ 0 });
	}
	module.stirred = quick || awaited() < now + SLOW_TICK_MS;
	tick_at(now + (module.stirred ? TICK_MS : SLOW_TICK_MS));
}

struct ftm_domain *ftm_domain_new(const struct ftr_domain_key *key, void *arg)
{
	struct ftm_domain *domain = XCALLOC(MTYPE_FTM_DOMAIN, sizeof(*domain));

	domain->number = ++module.last_domain;
	domain->key = *key;
	domain->arg = arg;
	domain->awaited = FTR_LONG_AGO;
	domain->adapter = module.adapter;
	ftm_gate_init(domain);
	ftr_map_put(&module.domains, ftr_key_of(domain->number), domain);
	FTM_REPORT(domain, FTR_RECORD_DOMAIN, .key = *key);
	/* To describe it, once the adapter has finished making it. */
	tick_at(ftz_now());
	return domain;
}

void ftm_domain_free(struct ftm_domain *domain)
{
	FTM_REPORT(domain, FTR_RECORD_DOMAIN_END, .key = domain->key);
	ftr_map_take(&module.domains, ftr_key_of(domain->number));
	event_cancel(&domain->gate_timer);
	ftr_gate_clear(&domain->gate);
	ftr_map_clear(&domain->database, free);
	ftr_map_clear(&domain->significant, NULL);
	ftr_map_clear(&domain->hashing, NULL);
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
	struct ftr_ls *ls;

	FTM_REPORT(domain, FTR_RECORD_DOMAIN, .key = domain->key);
	describe(domain, true);
	for (size_t at = 0; (ls = ftr_map_next(&domain->database, &at));)
		FTM_REPORT(domain, FTR_RECORD_LS, .ls = *ls);
	ftm_links_report_all(domain);
	FTM_REPORT(domain, FTR_RECORD_LEASED, .leased = domain->reported_leased);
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
		domain->awaited = ftz_now() + ftr_lease_ms(&record->lease.mask);
		domain->shut_down = record->lease.mask.shutdown;
		ftm_gate_run_soon(domain);
		if (!record->lease.mask.lasting)
			ftm_stir();
	} else if (record->type == FTR_RECORD_FOREST) {
		ftr_gate_set_forest(&domain->gate, &record->forest);
		ftm_gate_run_soon(domain);
	} else if (record->type == FTR_RECORD_ADVERT) {
		advertise(domain, &record->advert);
	} else if (record->type == FTR_RECORD_CLEAR_COUNTERS) {
		ftm_links_clear_counters(domain);
	}
}

/* ftreduced's time to answer begins only now, since this daemon may have been the busy one. */
static void sent(void)
{
	struct ftm_domain *domain;

	for (size_t at = 0; (domain = ftr_map_next(&module.domains, &at));) {
		if (domain->changed)
			await_mask(domain);
		domain->changed = false;
	}
}

static void interrupted(void)
{
	struct ftm_domain *domain;

	for (size_t at = 0; (domain = ftr_map_next(&module.domains, &at));)
		await_mask(domain);
}

static void dismissed(void)
{
	struct ftm_domain *domain;

	for (size_t at = 0; (domain = ftr_map_next(&module.domains, &at));) {
		ftr_gate_open(&domain->gate);
		ftm_gate_run_soon(domain);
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
	static const struct ftm_channel_user user = { report_all, obey, sent, interrupted,
						      dismissed };
	const struct ftm_adapter *adapter = module.adapter;

	ftm_channel_init(loop,
			 ftz_module(adapter->protocol, adapter->instance ? *adapter->instance : 0),
			 &user);
	tick_at(ftz_now() + TICK_MS);
	hook_register(frr_fini, finish);
	adapter->start();
	return 0;
}

void ftm_load(const struct ftm_adapter *adapter)
{
	module.adapter = adapter;
	hook_register(frr_late_init, start);
}
