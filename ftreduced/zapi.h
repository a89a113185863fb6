// SPDX-License-Identifier: GPL-2.0-or-later
/* Chunks in and out of zebra's opaque messages, for the daemon and the modules alike. */
#ifndef FTZ_ZAPI_H
#define FTZ_ZAPI_H

#include "wire/chunk.h"

struct event;
struct event_loop;

/* A ZAPI session ID names the peer: ftreduced has this one, a module any other. */
#define FTZ_DAEMON 0
/* Sends to all modules. */
#define FTZ_MODULES UINT32_MAX

static inline uint32_t ftz_module(enum ftr_protocol protocol, uint16_t instance)
{
	return (uint32_t)protocol << 16 | instance;
}

static inline enum ftr_protocol ftz_protocol(uint32_t module)
{
	return module >> 16;
}

static inline uint16_t ftz_instance(uint32_t module)
{
	return (uint16_t)module;
}

struct ftz_handlers {
	/* Each time that zebra is reached. */
	void (*connected)(void);
	/* The chunk lasts until the first send. */
	void (*receive)(uint32_t peer, const struct ftr_chunk *chunk);
	void (*reject)(uint32_t peer, const struct ftr_error *error);
	/* The peer's connection to zebra has closed. A successor may have spoken already. */
	void (*departed)(uint32_t peer);
};

/* A connection of its own, which comes back by itself. There is one in a process. */
void ftz_init(struct event_loop *loop, uint32_t self, const struct ftz_handlers *handlers);
/* Waits up to half a second, and only while the socket has no room for what was sent. */
void ftz_finish(void);

/* None of these blocks. Without zebra, what is sent is lost. */
void ftz_signal(uint32_t peer, enum ftr_chunk_kind kind, uint32_t epoch);
void ftz_send_batch(uint32_t peer, struct ftr_stream *stream, const struct ftr_writer *batch);

bool ftz_connected(void);
/* zebra has yet to take some of what was sent. */
bool ftz_backed_up(void);
/* A message from zebra waits to be read. */
bool ftz_readable(void);

/* The clock of ftr_time, which all processes of a machine share. */
ftr_time ftz_now(void);

/* Sets `*timer` to fire at `when`, or not at all for FTR_NEVER. */
void ftz_schedule(struct event **timer, void (*callback)(struct event *), void *arg, ftr_time when);

#endif
