// SPDX-License-Identifier: GPL-2.0-or-later
/* The daemon's connection to zebra, which carries the modules' messages. */
#ifndef FTRD_ZEBRA_H
#define FTRD_ZEBRA_H

#include "frrevent.h"
#include "privs.h"

void ftrd_zebra_init(struct event_loop *loop, struct zebra_privs_t *privs);

/* Returns the modules to standard flooding, and detaches their domains. */
void ftrd_zebra_finish(void);

#endif
