// SPDX-License-Identifier: GPL-2.0-or-later
/* See lib/wire/chunk.h for the epochs. */
#include <zebra.h>

#include "frrevent.h"
#include "lib_errors.h"
#include "log.h"
#include "network.h"

#include "gate/gate.h"
#include "modules/channel.h"
#include "zapi.h"

/*
 * A first change leaves almost at once; a stream of them, ten times a second. A daemon so busy that
 * the timer for that is late waits some times as long, since each batch is more work for its machine.
 */
#define GATHER_MS	 5
#define INTERVAL_MS	 100
#define MOST_INTERVAL_MS 800
#define LATENESS_FACTOR	 8

/* After so long, an empty batch answers ftreduced, to tell it that the module is alive. */
#define KEEPALIVE_MS 7500

#define LOG_INTERVAL_MS 10000

static struct {
	const struct ftm_channel_user *user;
	struct ftr_stream stream;
	/* ftreduced has answered this epoch's call. */
	bool open;
	struct ftr_writer batch;
	struct event *send_timer;
	ftr_time send_time;
	ftr_time interval;
	ftr_time last_sent;
	ftr_time last_heard;
	ftr_time last_logged;
} channel;

static void call(void)
{
	if (!ftz_backed_up())
		ftz_signal(FTZ_DAEMON, FTR_CHUNK_CALL, channel.stream.epoch);
}

static void end_epoch(void)
{
	uint32_t next = channel.stream.epoch + 1;

	channel.open = false;
	event_cancel(&channel.send_timer);
	ftr_writer_clear(&channel.batch);
	ftr_stream_start(&channel.stream, next == FTR_ANY_EPOCH ? next + 1 : next);
	channel.user->interrupted();
}

static void start_over(void)
{
	end_epoch();
	call();
}

static void reject(uint32_t peer, const struct ftr_error *error)
{
	if (ftz_now() - channel.last_logged >= LOG_INTERVAL_MS) {
		channel.last_logged = ftz_now();
		flog_err(EC_LIB_ZAPI_MISSMATCH, "ftreduce: bad message from ftreduced: %s",
			 error->text);
	}
	/* The next tick calls, so that a lasting fault is no busy loop. */
	if (channel.open)
		end_epoch();
}

static void send_batch(struct event *timer);

static void send_at(ftr_time when)
{
	channel.send_time = when;
	ftz_schedule(&channel.send_timer, send_batch, NULL, when);
}

static void send_batch(struct event *timer)
{
	ftr_time now = ftz_now();

	channel.interval = MIN(MAX(LATENESS_FACTOR * (now - channel.send_time), INTERVAL_MS),
			       MOST_INTERVAL_MS);
	if (channel.batch.size > FTR_MAX_BATCH) {
		end_epoch();
	} else if (ftz_backed_up()) {
		send_at(now + INTERVAL_MS);
	} else {
		ftz_send_batch(FTZ_DAEMON, &channel.stream, &channel.batch);
		ftr_writer_clear(&channel.batch);
		channel.last_sent = now;
	}
	channel.user->sent();
}

static void send_soon(void)
{
	if (!channel.send_timer)
		send_at(MAX(ftz_now() + GATHER_MS, channel.last_sent + channel.interval));
}

void ftm_channel_report(const struct ftr_record *record)
{
	if (!channel.open)
		return;
	ftr_record_encode(record, &channel.batch);
	send_soon();
}

static void take_piece(const struct ftr_chunk *chunk)
{
	struct ftr_writer *batch = &channel.stream.batch;
	struct ftr_error error;

	if (!ftr_stream_join(&channel.stream, chunk, &error) ||
	    (chunk->kind == FTR_CHUNK_LAST &&
	     !ftr_records_decode(batch->data, batch->size, channel.user->obey, NULL, &error)))
		reject(FTZ_DAEMON, &error);
	else if (chunk->kind == FTR_CHUNK_LAST)
		ftr_writer_clear(batch);
	channel.last_heard = ftz_now();
	if (channel.open && channel.last_heard - channel.last_sent >= KEEPALIVE_MS)
		send_soon();
}

static void take_invitation(void)
{
	channel.open = true;
	channel.last_heard = ftz_now();
	channel.last_sent = FTR_LONG_AGO;
	channel.user->report_all();
	send_soon();
}

static void receive(uint32_t peer, const struct ftr_chunk *chunk)
{
	bool ours = chunk->epoch == channel.stream.epoch;

	if (!ours && chunk->epoch != FTR_ANY_EPOCH)
		return;
	if (chunk->kind == FTR_CHUNK_RESET) {
		start_over();
	} else if (chunk->kind == FTR_CHUNK_GOODBYE) {
		zlog_notice("ftreduce: ftreduced has exited: standard flooding");
		end_epoch();
		channel.user->dismissed();
	} else if (ours && chunk->kind == FTR_CHUNK_INVITE && !channel.open) {
		take_invitation();
	} else if (ours && chunk->kind >= FTR_CHUNK_MORE && channel.open) {
		take_piece(chunk);
	}
}

/* The mask stands for a short lease, in case that ftreduced is back by then. */
static void departed(uint32_t peer)
{
	if (peer != FTZ_DAEMON || !channel.open)
		return;
	channel.last_heard = ftz_now();
	start_over();
}

bool ftm_channel_is_open(void)
{
	return channel.open;
}

ftr_time ftm_channel_tick(ftr_time awaited)
{
	ftr_time overdue = ftz_now() - ftr_later(awaited, channel.last_heard + FTR_LEASE_MS);

	/* If this daemon was the busy one, ftreduced's messages wait in the socket. */
	if (overdue >= 0 && ftz_readable())
		overdue = -1;
	if (!channel.open)
		call();
	else if (overdue >= 0)
		start_over();
	return overdue;
}

void ftm_channel_init(struct event_loop *loop, uint32_t self, const struct ftm_channel_user *user)
{
	static const struct ftz_handlers handlers = { start_over, receive, reject, departed };

	channel.user = user;
	channel.last_heard = ftz_now();
	channel.last_logged = FTR_LONG_AGO;
	/* So that ftreduced does not take a restarted module for the old one. */
	channel.stream.epoch = (uint32_t)frr_weak_random();
	ftz_init(loop, self, &handlers);
}

void ftm_channel_finish(void)
{
	ftz_signal(FTZ_DAEMON, FTR_CHUNK_GOODBYE, channel.stream.epoch);
	end_epoch();
	ftz_finish();
}
