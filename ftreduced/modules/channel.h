// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A module's end of the talk with ftreduced: it calls until ftreduced answers,
 * sends records in batches, and starts over whenever something may be lost. It
 * queues nothing for an ftreduced that is not heard from.
 */
#ifndef FTM_CHANNEL_H
#define FTM_CHANNEL_H

#include "wire/record.h"

struct event_loop;

struct ftm_channel_user {
	/* A new epoch: report everything. */
	void (*report_all)(void);
	ftr_record_handler obey;
	/* What was reported has left, or waits for zebra alone. */
	void (*sent)(void);
	/* The epoch has ended. */
	void (*interrupted)(void);
	/* ftreduced has exited. */
	void (*dismissed)(void);
};

void ftm_channel_init(struct event_loop *loop, uint32_t self, const struct ftm_channel_user *user);
void ftm_channel_finish(void);

/* Does nothing between epochs. */
void ftm_channel_report(const struct ftr_record *record);

bool ftm_channel_is_open(void);

/*
 * Call once a second while it is not open, and else by `awaited`: the time up to which ftreduced
 * need not be heard, if that is more than a short lease. Returns for how long it has been overdue.
 */
ftr_time ftm_channel_tick(ftr_time awaited);

#endif
