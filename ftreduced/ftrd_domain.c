// SPDX-License-Identifier: GPL-2.0-or-later
/* The daemon's domains: what goes into the library's domain, and what comes of it. */
#include <zebra.h>

#include "darr.h"
#include "debug.h"
#include "printfrr.h"
#include "vrf.h"

#include "base/mem.h"
#include "ftrd_debug.h"
#include "ftrd_domain.h"
#include "ftrd_evidence.h"
#include "ftrd_instance.h"
#include "ftrd_notify.h"
#include "ftrd_session.h"
#include "ftrd_worker.h"
#include "zapi.h"

DEFINE_MGROUP(FTREDUCED, "ftreduced");
DEFINE_MTYPE_STATIC(FTREDUCED, DOMAIN, "Flooding domain");

struct ftrd_domains_head ftrd_domains = INIT_SORTLIST_UNIQ(ftrd_domains);

int ftrd_domain_order(const struct ftrd_domain *left, const struct ftrd_domain *right)
{
	int by_instance = ftr_order(ftrd_instance_of(&left->key), ftrd_instance_of(&right->key));

	if (left->key.protocol != right->key.protocol)
		return ftr_order(left->key.protocol, right->key.protocol);
	if (!by_instance)
		by_instance = strcmp(left->key.instance, right->key.instance);
	return by_instance ? by_instance : ftr_order(left->key.area, right->key.area);
}

static void set_name(struct ftrd_domain *domain)
{
	const struct ftr_domain_key shown = ftrd_instance_shown_key(domain);
	const struct ftr_domain_key *key = &shown;
	struct in_addr area = { htonl(key->area) };

	if (key->protocol == FTR_ISIS)
		snprintf(domain->name, sizeof(domain->name), "%s level-%u", key->instance,
			 key->area);
	else if (key->protocol == FTR_BGP)
		strlcpy(domain->name, key->instance, sizeof(domain->name));
	else if (ftrd_instance_of(key))
		snprintfrr(domain->name, sizeof(domain->name), "%pI4 instance %u", &area,
			   ftrd_instance_of(key));
	else if (strcmp(key->instance, "default") == 0)
		snprintfrr(domain->name, sizeof(domain->name), "%pI4", &area);
	else
		snprintfrr(domain->name, sizeof(domain->name), "%pI4 vrf %s", &area, key->instance);
}

struct ftrd_domain *ftrd_domain_get(const struct ftr_domain_key *key)
{
	const struct ftrd_domain wanted = { .key = *key };
	struct ftrd_domain *domain = ftrd_domains_find(&ftrd_domains, &wanted);

	if (domain)
		return domain;
	domain = XCALLOC(MTYPE_DOMAIN, sizeof(*domain));
	domain->key = *key;
	domain->config = ftr_config_default();
	set_name(domain);
	ftrd_domains_add(&ftrd_domains, domain);
	return domain;
}

static void free_if_unused(struct ftrd_domain *domain)
{
	if (domain->configured || domain->session || ftrd_instance_stands_in(domain))
		return;
	ftrd_domains_del(&ftrd_domains, domain);
	XFREE(MTYPE_DOMAIN, domain);
}

/* A change of one domain may rename an OSPF instance, or end its standing in. */
static void review_instances(void)
{
	struct ftrd_domain *domain;

	frr_each_safe (ftrd_domains, &ftrd_domains, domain) {
		if (!ftrd_instance_of(&domain->key))
			continue;
		domain->had_company |= ftrd_instance_has_company(domain);
		set_name(domain);
		free_if_unused(domain);
	}
}

static void run_when_due(struct event *timer)
{
	ftrd_domain_run(EVENT_ARG(timer));
}

void ftrd_domain_run(struct ftrd_domain *domain)
{
	struct ftr_outcome outcome;
	bool new_forest;

	if (!domain->core)
		return;
	if (domain->reported_afresh)
		ftrd_evidence_end_report(domain);
	outcome = ftr_domain_run(domain->core, ftz_now());
	ftz_schedule(&domain->run_timer, run_when_due, domain, outcome.next_run);

	new_forest = outcome.forest_changed || domain->reported_afresh;
	if (outcome.mask_changed || new_forest) {
		DEBUGD(&ftrd_debug_masks, "%s %s: %zu of %zu links masked",
		       ftr_protocol_name(domain->key.protocol), domain->name,
		       ftr_domain_mask(domain->core, ftz_now())->closed_count,
		       ftr_domain_status(domain->core)->link_count);
		ftrd_session_lease(domain, new_forest);
	} else if (domain->changed) {
		ftrd_session_answer(domain);
	}
	if (outcome.advert_changed || domain->reported_afresh)
		ftrd_session_order(domain, (struct ftr_record){
						   .type = FTR_RECORD_ADVERT,
						   .advert = *ftr_domain_advert(domain->core),
					   });
	domain->changed = false;
	domain->reported_afresh = false;
}

static void configure_core(struct ftrd_domain *domain)
{
	const struct ftrd_domain *settings = ftrd_instance_settings(domain);

	ftr_domain_configure(domain->core, &settings->config);
	ftr_domain_set_statics(domain->core, settings->statics, darr_len(settings->statics));
}

/* The configuration under this key has changed, or gone. */
static void apply_config(struct ftr_domain_key key)
{
	struct ftrd_domain *domain;

	review_instances();
	frr_each (ftrd_domains, &ftrd_domains, domain) {
		if (domain->core && ftrd_instance_matches(&key, &domain->key)) {
			configure_core(domain);
			ftrd_domain_run(domain);
		}
	}
}

void ftrd_domain_configure(struct ftrd_domain *domain)
{
	domain->configured = true;
	apply_config(domain->key);
}

void ftrd_domain_unconfigure(struct ftrd_domain *domain)
{
	struct ftr_domain_key key = domain->key;

	domain->configured = false;
	darr_free(domain->statics);
	domain->config = ftr_config_default();
	free_if_unused(domain);
	apply_config(key);
}

static void forget_counters(struct ftrd_domain *domain)
{
	ftr_map_clear(&domain->counters, free);
	domain->totals = (struct ftr_counters){ 0 };
}

void ftrd_domain_attach(struct ftrd_domain *domain, struct ftrd_session *session, uint32_t number)
{
	if (!domain->core)
		domain->core = ftr_domain_new(domain->key.protocol, ftrd_notify, domain);
	ftr_domain_set_runner(domain->core, ftrd_worker_run);
	configure_core(domain);
	ftr_domain_forget(domain->core);
	forget_counters(domain);
	ftrd_evidence_begin_report(domain);
	domain->session = session;
	domain->number = number;
	domain->changed = true;
	domain->reported_afresh = true;
	review_instances();
}

void ftrd_domain_detach(struct ftrd_domain *domain)
{
	event_cancel(&domain->run_timer);
	ftr_domain_free(domain->core);
	forget_counters(domain);
	/* As a report of no links. */
	ftrd_evidence_begin_report(domain);
	ftrd_evidence_end_report(domain);
	domain->core = NULL;
	domain->session = NULL;
	domain->host = (struct ftr_host){ 0 };
	domain->leased = false;
	free_if_unused(domain);
}

static void take_counters(struct ftrd_domain *domain, uint32_t link,
			  const struct ftr_counters *values)
{
	if (link == FTR_ALL_LINKS)
		domain->totals = *values;
	else
		free(ftr_map_put(&domain->counters, ftr_key_of(link),
				 ftr_copy(values, 1, sizeof(*values))));
}

void ftrd_domain_take(struct ftrd_domain *domain, const struct ftr_record *record)
{
	switch (record->type) {
	case FTR_RECORD_DOMAIN_END:
		ftrd_domain_detach(domain);
		return;
	case FTR_RECORD_COUNTERS:
		take_counters(domain, record->counters.link, &record->counters.values);
		return;
	case FTR_RECORD_EVIDENCE:
		ftrd_evidence_take(domain, record->evidence.link, &record->evidence.values);
		return;
	case FTR_RECORD_LEASED:
		domain->leased = record->leased;
		return;
	case FTR_RECORD_HOST:
		domain->host = record->host;
		ftr_domain_set_host(domain->core, &record->host);
		break;
	case FTR_RECORD_LINK:
		ftr_domain_set_link(domain->core, &record->link);
		ftrd_evidence_set_link(domain, &record->link);
		break;
	case FTR_RECORD_LINK_END:
		ftr_domain_delete_link(domain->core, record->link.number);
		ftrd_evidence_end_link(domain, record->link.number);
		free(ftr_map_take(&domain->counters, ftr_key_of(record->link.number)));
		break;
	case FTR_RECORD_LS:
		ftr_domain_set_ls(domain->core, &record->ls);
		break;
	case FTR_RECORD_LS_END:
		ftr_domain_delete_ls(domain->core, record->ls.key);
		break;
	default:
		return;
	}
	domain->changed = true;
}

const struct ftr_status *ftrd_domain_status(const struct ftrd_domain *domain)
{
	static const struct ftr_status unreported = {
		.reason =
			"no protocol daemon reports this domain: is it configured there, with -M ftreduce?",
	};

	return domain->core ? ftr_domain_status(domain->core) : &unreported;
}

struct ftr_counters ftrd_domain_counters(const struct ftrd_domain *domain, uint32_t link_number)
{
	const struct ftr_counters *values = ftr_map_get(&domain->counters, ftr_key_of(link_number));

	return values ? *values : (struct ftr_counters){ 0 };
}

void ftrd_domain_clear_counters(struct ftrd_domain *domain)
{
	forget_counters(domain);
	if (domain->session)
		ftrd_session_order(domain, (struct ftr_record){ .type = FTR_RECORD_CLEAR_COUNTERS });
}

void ftrd_domain_finish(void)
{
	struct ftrd_domain *domain;

	/* A plain domain comes before its stand-in, and takes it along. */
	while ((domain = ftrd_domains_first(&ftrd_domains)))
		ftrd_domain_unconfigure(domain);
}
