// SPDX-License-Identifier: GPL-2.0-or-later
/* Making a domain's events known: in its history, in the log, and as YANG notifications. */
#ifndef FTRD_NOTIFY_H
#define FTRD_NOTIFY_H

#include "domain/domain.h"

struct ftrd_domain;

void ftrd_notify_init(void);

/* The library's listener. `arg` is the struct ftrd_domain. */
void ftrd_notify(void *arg, enum ftr_event event, const char *text);

/* The alarm of a neighbour's database that has differed for so long, and its end. */
void ftrd_notify_difference(struct ftrd_domain *domain, const struct ftr_link *link,
			    int64_t seconds);
void ftrd_notify_difference_end(struct ftrd_domain *domain, const struct ftr_link *link,
				const char *why);

#endif
