// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The job gets a thread, and the main thread does nothing but renew the leases until
 * it ends. So no input changes under the job, and nothing needs a lock.
 */
#include <zebra.h>

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>

#include "ftrd_session.h"
#include "ftrd_worker.h"
#include "gate/gate.h"
#include "zapi.h"

/* A job that takes longer counts as a hang: the modules return to standard flooding. */
#define PATIENCE_MS 60000

struct work {
	void (*job)(void *job_arg);
	void *job_arg;
	sem_t done;
};

static void *work_thread(void *arg)
{
	struct work *work = arg;

	work->job(work->job_arg);
	sem_post(&work->done);
	return NULL;
}

/* Signals are for the main thread. */
static bool start(pthread_t *thread, struct work *work)
{
	sigset_t all, old;
	bool started;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &old);
	started = pthread_create(thread, NULL, work_thread, work) == 0;
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	return started;
}

static bool ends_soon(struct work *work)
{
	struct timespec limit;

	clock_gettime(CLOCK_MONOTONIC, &limit);
	limit.tv_nsec += FTR_LEASE_RENEWAL_MS / 2 * 1000000L;
	limit.tv_sec += limit.tv_nsec / 1000000000L;
	limit.tv_nsec %= 1000000000L;
	return sem_clockwait(&work->done, CLOCK_MONOTONIC, &limit) == 0;
}

void ftrd_worker_run(void *arg, void (*job)(void *job_arg), void *job_arg)
{
	struct work work = { job, job_arg };
	ftr_time end = ftz_now() + PATIENCE_MS;
	pthread_t thread;

	sem_init(&work.done, 0, 0);
	if (start(&thread, &work)) {
		while (!ends_soon(&work) && ftz_now() < end)
			ftrd_session_renew_all();
		pthread_join(thread, NULL);
	} else {
		job(job_arg);
	}
	sem_destroy(&work.done);
}
