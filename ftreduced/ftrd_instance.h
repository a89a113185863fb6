// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * OSPF instances (`ospfd -n N`). Each area of each is a domain, whose key has
 * "default/N" in place of a VRF's name. No VRF has a slash in its name, and an
 * instance runs only in the default one.
 *
 * The key without a number is the plain one. Its configuration serves each instance
 * that has none of its own for that area. And an instance goes by the plain key
 * until there is a need to tell it from another.
 */
#ifndef FTRD_INSTANCE_H
#define FTRD_INSTANCE_H

#include "ftrd_domain.h"

/* The instance's number; 0 for any other key. */
uint16_t ftrd_instance_of(const struct ftr_domain_key *key);
/* The same area in another instance, or plain for 0. A key that takes no number is kept. */
struct ftr_domain_key ftrd_instance_key(const struct ftr_domain_key *key, uint16_t instance);
/* True if a command that names `wanted` means `key`: a plain key means all instances. */
bool ftrd_instance_matches(const struct ftr_domain_key *wanted, const struct ftr_domain_key *key);

/* The domain whose configuration is in force in this one; most often itself. */
const struct ftrd_domain *ftrd_instance_settings(const struct ftrd_domain *domain);
/* The key that show commands, the log and the YANG state give for it. */
struct ftr_domain_key ftrd_instance_shown_key(const struct ftrd_domain *domain);
/* True for a plain domain that only holds the configuration of instances. */
bool ftrd_instance_hides(const struct ftrd_domain *domain);

/* Another module reports the same area. */
bool ftrd_instance_has_company(const struct ftrd_domain *domain);
/* It goes by the plain key and that is configured, so it outlasts its module as that would. */
bool ftrd_instance_stands_in(const struct ftrd_domain *domain);

#endif
