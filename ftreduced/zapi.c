// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The zclient is an auxiliary one, so that in a protocol daemon it leaves the
 * interfaces and VRFs to that daemon's own.
 */
#include <zebra.h>

#include <poll.h>

#include "buffer.h"
#include "frrevent.h"
#include "stream.h"
#include "zclient.h"

#include "wire/codes.h"
#include "zapi.h"

/* The longest that an exit waits for zebra to make room in the socket. */
#define FLUSH_MS 500

static struct zclient *client;
static const struct ftz_handlers *user;

static uint32_t incoming_type(void)
{
	return client->session_id == FTZ_DAEMON ? FTR_ZAPI_REPORT : FTR_ZAPI_ORDER;
}

static int receive(ZAPI_CALLBACK_ARGS)
{
	struct zapi_opaque_msg info;
	struct ftr_chunk chunk;
	struct ftr_error error;

	if (zclient_opaque_decode(zclient->ibuf, &info) != 0 || info.type != incoming_type())
		return 0;
	if (ftr_chunk_decode(stream_pnt(zclient->ibuf), STREAM_READABLE(zclient->ibuf), &chunk,
			     &error))
		user->receive(info.src_session_id, &chunk);
	else
		user->reject(info.src_session_id, &error);
	return 0;
}

static int departed(ZAPI_CALLBACK_ARGS)
{
	struct zapi_client_close_info info;

	if (zapi_client_close_notify_decode(zclient->ibuf, &info) == 0 &&
	    info.proto == ZEBRA_ROUTE_FTREDUCED)
		user->departed(info.session_id);
	return 0;
}

static void connected(struct zclient *zclient)
{
	if (zclient->sock >= 0)
		zclient_register_opaque(zclient, incoming_type());
	user->connected();
}

void ftz_init(struct event_loop *loop, uint32_t self, const struct ftz_handlers *handlers)
{
	static zclient_handler *const zapi_handlers[] = {
		[ZEBRA_OPAQUE_MESSAGE] = receive,
		[ZEBRA_CLIENT_CLOSE_NOTIFY] = departed,
	};

	user = handlers;
	client = zclient_new(loop, &zclient_options_auxiliary, zapi_handlers,
			     array_size(zapi_handlers));
	client->session_id = self;
	client->zebra_connected = connected;
	zclient_init(client, ZEBRA_ROUTE_FTREDUCED, 0, NULL);
}

/* zclient_stop() discards whatever is not in the socket yet. */
static void flush(void)
{
	struct pollfd socket = { .fd = client->sock, .events = POLLOUT };
	ftr_time end = ftz_now() + FLUSH_MS;

	while (buffer_flush_available(client->wb, client->sock) == BUFFER_PENDING) {
		ftr_time left = end - ftz_now();

		if (left <= 0)
			return;
		poll(&socket, 1, (int)left);
	}
}

/*
 * The registration stays, as after a crash. A busy zebra could read its removal
 * after our successor has registered, and would then tell that one nothing.
 */
void ftz_finish(void)
{
	if (ftz_connected())
		flush();
	zclient_stop(client);
	zclient_free(client);
	client = NULL;
}

static void send_chunk(uint32_t peer, const struct ftr_chunk *chunk)
{
	uint32_t type = peer == FTZ_DAEMON ? FTR_ZAPI_REPORT : FTR_ZAPI_ORDER;
	struct ftr_writer message = { 0 };

	if (client->sock < 0)
		return;
	ftr_chunk_encode(chunk, &message);
	if (peer == FTZ_MODULES)
		zclient_send_opaque(client, type, message.data, message.size);
	else
		zclient_send_opaque_unicast(client, type, ZEBRA_ROUTE_FTREDUCED, 0, peer,
					    message.data, message.size);
	ftr_writer_clear(&message);
}

void ftz_signal(uint32_t peer, enum ftr_chunk_kind kind, uint32_t epoch)
{
	send_chunk(peer, &(struct ftr_chunk){ .kind = kind, .epoch = epoch });
}

void ftz_send_batch(uint32_t peer, struct ftr_stream *stream, const struct ftr_writer *batch)
{
	struct ftr_reader rest = ftr_reader_of(batch->data, batch->size);

	do {
		struct ftr_chunk chunk = ftr_stream_cut(stream, &rest);

		send_chunk(peer, &chunk);
	} while (rest.left);
}

bool ftz_connected(void)
{
	return client->sock >= 0;
}

bool ftz_backed_up(void)
{
	return client->t_write != NULL;
}

bool ftz_readable(void)
{
	struct pollfd socket = { .fd = client->sock, .events = POLLIN };

	return poll(&socket, 1, 0) > 0;
}

ftr_time ftz_now(void)
{
	struct timeval now;

	monotime(&now);
	return (ftr_time)now.tv_sec * 1000 + now.tv_usec / 1000;
}

void ftz_schedule(struct event **timer, void (*callback)(struct event *), void *arg, ftr_time when)
{
	ftr_time now = ftz_now();

	event_cancel(timer);
	if (when != FTR_NEVER)
		event_add_timer_msec(client->master, callback, arg, when > now ? when - now : 0,
				     timer);
}
