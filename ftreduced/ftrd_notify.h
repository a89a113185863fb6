// SPDX-License-Identifier: GPL-2.0-or-later
/* Making a domain's events known: in its history, in the log, and as YANG notifications. */
#ifndef FTRD_NOTIFY_H
#define FTRD_NOTIFY_H

#include "domain/domain.h"

void ftrd_notify_init(void);

/* The library's listener. `arg` is the struct ftrd_domain. */
void ftrd_notify(void *arg, enum ftr_event event, const char *text);

#endif
