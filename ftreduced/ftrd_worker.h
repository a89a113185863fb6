// SPDX-License-Identifier: GPL-2.0-or-later
/* Long computations, which must not let the leases lapse. */
#ifndef FTRD_WORKER_H
#define FTRD_WORKER_H

/* An ftr_runner. The job must not call libfrr. */
void ftrd_worker_run(void *arg, void (*job)(void *job_arg), void *job_arg);

#endif
