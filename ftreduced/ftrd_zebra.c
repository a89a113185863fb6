// SPDX-License-Identifier: GPL-2.0-or-later
/* The daemon's connection to zebra. */
#include <zebra.h>

#include "zapi.h"

#include "ftrd_domain.h"
#include "ftrd_session.h"
#include "ftrd_zebra.h"

void ftrd_zebra_init(struct event_loop *loop, struct zebra_privs_t *privs)
{
	ftrd_session_init(loop);
}

void ftrd_zebra_finish(void)
{
	ftrd_session_finish();
}

void ftrd_domain_init(struct event_loop *loop)
{
}

ftr_time ftrd_now(void)
{
	return ftz_now();
}
