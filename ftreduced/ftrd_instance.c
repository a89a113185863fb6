// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys of OSPF instances, and how the domains of one area bear on each other. */
#include <zebra.h>

#include "frrstr.h"
#include "vrf.h"

#include "ftrd_instance.h"

uint16_t ftrd_instance_of(const struct ftr_domain_key *key)
{
	size_t length = strlen(VRF_DEFAULT_NAME);
	const char *digits;
	unsigned long number;

	if (key->protocol != FTR_OSPF || strncmp(key->instance, VRF_DEFAULT_NAME, length) != 0 ||
	    key->instance[length] != '/')
		return 0;
	/* Only one spelling counts, so that an instance has one key. */
	digits = &key->instance[length + 1];
	if (digits[0] == '0' || !all_digit(digits))
		return 0;
	number = strtoul(digits, NULL, 10);
	return number <= UINT16_MAX ? (uint16_t)number : 0;
}

struct ftr_domain_key ftrd_instance_key(const struct ftr_domain_key *key, uint16_t instance)
{
	struct ftr_domain_key other = *key;

	if (ftrd_instance_of(key))
		strlcpy(other.instance, VRF_DEFAULT_NAME, sizeof(other.instance));
	if (instance && other.protocol == FTR_OSPF && strmatch(other.instance, VRF_DEFAULT_NAME))
		snprintf(other.instance, sizeof(other.instance), "%s/%u", VRF_DEFAULT_NAME,
			 instance);
	return other;
}

static bool same_key(const struct ftr_domain_key *left, const struct ftr_domain_key *right)
{
	return left->protocol == right->protocol && left->area == right->area &&
	       strmatch(left->instance, right->instance);
}

bool ftrd_instance_matches(const struct ftr_domain_key *wanted, const struct ftr_domain_key *key)
{
	struct ftr_domain_key plain = ftrd_instance_key(key, 0);

	return same_key(wanted, key) || same_key(wanted, &plain);
}

/* The next domain after `last`, or the first, of the same area in any instance or none. */
static const struct ftrd_domain *next_sibling(const struct ftrd_domain *domain,
					      const struct ftrd_domain *last)
{
	struct ftr_domain_key plain = ftrd_instance_key(&domain->key, 0);
	const struct ftrd_domain *next = last ? ftrd_domains_const_next(&ftrd_domains, last)
					      : ftrd_domains_const_first(&ftrd_domains);

	while (next && !ftrd_instance_matches(&plain, &next->key))
		next = ftrd_domains_const_next(&ftrd_domains, next);
	return next;
}

#define FTRD_EACH_SIBLING(domain, sibling)                                                         \
	for ((sibling) = NULL; ((sibling) = next_sibling(domain, sibling));)

const struct ftrd_domain *ftrd_instance_settings(const struct ftrd_domain *domain)
{
	const struct ftrd_domain *sibling;

	if (domain->configured || !ftrd_instance_of(&domain->key))
		return domain;
	FTRD_EACH_SIBLING (domain, sibling)
		if (!ftrd_instance_of(&sibling->key))
			return sibling;
	return domain;
}

static bool goes_by_plain_key(const struct ftrd_domain *domain)
{
	const struct ftrd_domain *sibling;

	if (!ftrd_instance_of(&domain->key) || domain->had_company)
		return false;
	FTRD_EACH_SIBLING (domain, sibling)
		if (sibling->configured && ftrd_instance_of(&sibling->key))
			return false;
	return true;
}

struct ftr_domain_key ftrd_instance_shown_key(const struct ftrd_domain *domain)
{
	return goes_by_plain_key(domain) ? ftrd_instance_key(&domain->key, 0) : domain->key;
}

bool ftrd_instance_hides(const struct ftrd_domain *domain)
{
	const struct ftrd_domain *sibling;

	if (domain->session)
		return false;
	FTRD_EACH_SIBLING (domain, sibling)
		if (sibling != domain && ftrd_instance_settings(sibling) == domain)
			return true;
	return false;
}

bool ftrd_instance_has_company(const struct ftrd_domain *domain)
{
	const struct ftrd_domain *sibling;

	FTRD_EACH_SIBLING (domain, sibling)
		if (sibling != domain && sibling->session)
			return true;
	return false;
}

bool ftrd_instance_stands_in(const struct ftrd_domain *domain)
{
	return goes_by_plain_key(domain) && ftrd_instance_settings(domain)->configured;
}
