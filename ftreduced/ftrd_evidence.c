// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows the evidence of each link, and raises and ends the alarm of a lasting difference. */
#include <zebra.h>

#include "frrstr.h"

#include "base/mem.h"
#include "ftrd_evidence.h"
#include "ftrd_notify.h"
#include "zapi.h"

static bool is_alarm(const struct ftr_evidence *values)
{
	return values->agreement == FTR_AGREEMENT_LASTING;
}

static void set_values(struct ftrd_evidence *entry, const struct ftr_evidence *values)
{
	if (values->since != entry->values.since)
		entry->since = time(NULL) - (ftz_now() - values->since) / 1000;
	entry->values = *values;
}

static void end_link(struct ftrd_domain *domain, const struct ftrd_evidence *entry)
{
	if (is_alarm(&entry->values))
		ftrd_notify_difference_end(domain, &entry->link, "the adjacency is gone");
}

const struct ftrd_evidence *ftrd_evidence_find(const struct ftrd_domain *domain, uint32_t link)
{
	return ftr_map_get(&domain->evidence, ftr_key_of(link));
}

void ftrd_evidence_set_link(struct ftrd_domain *domain, const struct ftr_link *link)
{
	/* A module of a release without hashes ends all its debts by time. */
	enum ftr_agreement first = domain->host.hashes ? FTR_AGREEMENT_UNKNOWN
						       : FTR_AGREEMENT_ASSUMED;
	struct ftr_key key = ftr_key_of(link->number);
	struct ftrd_evidence *entry = ftr_map_get(&domain->evidence, key);

	if (domain->key.protocol == FTR_BGP)
		return;
	if (!entry) {
		const struct ftrd_evidence *former = ftr_map_get(&domain->former_evidence, key);

		/* A module that has restarted uses its numbers again. */
		if (former && domain->host.hashes && former->link.neighbor == link->neighbor &&
		    strmatch(former->link.interface, link->interface)) {
			entry = ftr_map_take(&domain->former_evidence, key);
		} else {
			entry = FTR_NEW(struct ftrd_evidence, 1);
			set_values(entry, &(struct ftr_evidence){ first, ftz_now() });
		}
		ftr_map_put(&domain->evidence, key, entry);
	}
	entry->link = *link;
}

void ftrd_evidence_take(struct ftrd_domain *domain, uint32_t link, const struct ftr_evidence *values)
{
	struct ftrd_evidence *entry = ftr_map_get(&domain->evidence, ftr_key_of(link));
	struct ftr_evidence old;

	if (!entry)
		return;
	old = entry->values;
	set_values(entry, values);
	if (old.agreement == values->agreement && old.since == values->since)
		return;
	if (is_alarm(&old))
		ftrd_notify_difference_end(domain, &entry->link,
					   values->agreement == FTR_AGREEMENT_SAME
						   ? "the databases agree"
						   : "its hashes no longer show it");
	if (is_alarm(values))
		ftrd_notify_difference(domain, &entry->link, (ftz_now() - values->since) / 1000);
}

void ftrd_evidence_end_link(struct ftrd_domain *domain, uint32_t link)
{
	struct ftrd_evidence *entry = ftr_map_take(&domain->evidence, ftr_key_of(link));

	if (entry)
		end_link(domain, entry);
	free(entry);
}

void ftrd_evidence_begin_report(struct ftrd_domain *domain)
{
	ftrd_evidence_end_report(domain);
	domain->former_evidence = domain->evidence;
	domain->evidence = (struct ftr_map){ 0 };
}

void ftrd_evidence_end_report(struct ftrd_domain *domain)
{
	const struct ftrd_evidence *entry;

	for (size_t at = 0; (entry = ftr_map_next(&domain->former_evidence, &at));)
		end_link(domain, entry);
	ftr_map_clear(&domain->former_evidence, free);
}
