// SPDX-License-Identifier: GPL-2.0-or-later
/* The daemon's end of the talk with each module. See lib/wire/chunk.h. */
#ifndef FTRD_SESSION_H
#define FTRD_SESSION_H

#include "wire/record.h"

struct event_loop;
struct ftrd_domain;

void ftrd_session_init(struct event_loop *loop);
/* Returns the modules to standard flooding, and detaches their domains. */
void ftrd_session_finish(void);

/* Sends a record to the domain's module, which it must have. */
void ftrd_session_order(const struct ftrd_domain *domain, struct ftr_record record);
/* Sends the domain's mask, with a new lease; and its forest if the module lacks that. */
void ftrd_session_lease(const struct ftrd_domain *domain, bool with_forest);
/* Soon sends the same mask again. A module that has reported a change waits for one. */
void ftrd_session_answer(const struct ftrd_domain *domain);
/* Renews every lease now, for when the event loop cannot. */
void ftrd_session_renew_all(void);

#endif
