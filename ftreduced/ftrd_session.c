// SPDX-License-Identifier: GPL-2.0-or-later
/* One session for each module that has been heard: its reports in, its leases out. */
#include <zebra.h>

#include "debug.h"
#include "ferr.h"

#include "ftrd_debug.h"
#include "ftrd_domain.h"
#include "ftrd_errors.h"
#include "ftrd_instance.h"
#include "ftrd_session.h"
#include "gate/gate.h"
#include "zapi.h"

/* A module answers a renewal unless it has just spoken, or its daemon is very busy. */
#define ASK_AGAIN_MS 10000
#define SILENCE_MS   20000
/* A module is idle when it has reported no change for so long, nor so many copies at once. */
#define IDLE_MS	    3000
#define BUSY_COPIES 200

#define LOG_INTERVAL_MS 10000

DEFINE_MTYPE_STATIC(FTREDUCED, SESSION, "Module session");

struct ftrd_session {
	uint32_t peer;
	struct ftr_stream stream;
	/* The epoch's first batch, which has everything, has come. */
	bool synchronized;
	/* The first renewal since the module was last heard, or FTR_NEVER. */
	ftr_time unanswered_since;
	ftr_time idle_from;
	ftr_time last_leased;
	ftr_time renewal_due;
	struct event *renewal_timer;
};

/* struct ftrd_session by peer. */
static struct ftr_map sessions;
static ftr_time last_logged = FTR_LONG_AGO;

struct peer_name {
	char text[sizeof("unknown 65535")];
};

static struct peer_name peer_name(uint32_t peer)
{
	enum ftr_protocol protocol = ftz_protocol(peer);
	bool known = protocol >= FTR_OSPF && protocol <= FTR_BGP;
	const char *kind = known ? ftr_protocol_name(protocol) : "unknown";
	struct peer_name name;

	if (ftz_instance(peer))
		snprintf(name.text, sizeof(name.text), "%s %u", kind, ftz_instance(peer));
	else
		strlcpy(name.text, kind, sizeof(name.text));
	return name;
}

static void session_free(void *arg)
{
	struct ftrd_session *session = arg;
	struct ftrd_domain *domain;

	frr_each_safe (ftrd_domains, &ftrd_domains, domain)
		if (domain->session == session)
			ftrd_domain_detach(domain);
	event_cancel(&session->renewal_timer);
	ftr_stream_start(&session->stream, FTR_ANY_EPOCH);
	XFREE(MTYPE_SESSION, session);
}

static void session_end(struct ftrd_session *session)
{
	session_free(ftr_map_take(&sessions, ftr_key_of(session->peer)));
}

/* Orders */

static void renew(struct event *timer);

static void set_timer(struct ftrd_session *session, ftr_time now)
{
	ftr_time when = session->renewal_due;

	if (session->unanswered_since != FTR_NEVER)
		when = ftr_earlier(when, now + ASK_AGAIN_MS);
	ftz_schedule(&session->renewal_timer, renew, session, when);
}

static void renew_by(struct ftrd_session *session, ftr_time when)
{
	if (when >= session->renewal_due)
		return;
	session->renewal_due = when;
	set_timer(session, ftz_now());
}

static ftr_time short_renewal_ms(const struct ftrd_session *session, ftr_time now)
{
	return now < session->idle_from ? FTR_LEASE_RENEWAL_MS : FTR_LEASE_IDLE_RENEWAL_MS;
}

static void put_lease(const struct ftrd_domain *domain, struct ftr_writer *batch)
{
	struct ftrd_session *session = domain->session;
	ftr_time now = ftz_now();
	const struct ftr_record record = {
		.type = FTR_RECORD_LEASE,
		.domain = domain->number,
		.lease = { *ftr_domain_mask(domain->core, now), now },
	};

	ftr_record_encode(&record, batch);
	session->last_leased = now;
	renew_by(session, now + (record.lease.mask.lasting ? FTR_LASTING_RENEWAL_MS
							   : short_renewal_ms(session, now)));
}

static void send_batch(struct ftrd_session *session, struct ftr_writer *batch)
{
	if (session->synchronized)
		ftz_send_batch(session->peer, &session->stream, batch);
	ftr_writer_clear(batch);
}

void ftrd_session_order(const struct ftrd_domain *domain, struct ftr_record record)
{
	struct ftr_writer batch = { 0 };

	record.domain = domain->number;
	ftr_record_encode(&record, &batch);
	send_batch(domain->session, &batch);
}

void ftrd_session_lease(const struct ftrd_domain *domain, bool with_forest)
{
	const struct ftr_record forest = {
		.type = FTR_RECORD_FOREST,
		.domain = domain->number,
		.forest = *ftr_domain_forest(domain->core),
	};
	struct ftr_writer batch = { 0 };

	if (with_forest)
		ftr_record_encode(&forest, &batch);
	put_lease(domain, &batch);
	send_batch(domain->session, &batch);
}

void ftrd_session_answer(const struct ftrd_domain *domain)
{
	renew_by(domain->session, domain->session->last_leased + FTR_LEASE_RENEWAL_MS);
}

static void renew_leases(struct ftrd_session *session)
{
	struct ftr_writer batch = { 0 };
	struct ftrd_domain *domain;
	ftr_time now = ftz_now();

	DEBUGD(&ftrd_debug_zebra, "renewing the leases of the %s module",
	       peer_name(session->peer).text);
	session->renewal_due = FTR_NEVER;
	session->unanswered_since = ftr_earlier(session->unanswered_since, now);
	frr_each (ftrd_domains, &ftrd_domains, domain)
		if (domain->session == session)
			put_lease(domain, &batch);
	/* A module without domains still wants to hear from us. */
	if (!batch.size)
		renew_by(session, now + short_renewal_ms(session, now));
	send_batch(session, &batch);
}

void ftrd_session_renew_all(void)
{
	struct ftrd_session *session;

	for (size_t at = 0; (session = ftr_map_next(&sessions, &at));)
		renew_leases(session);
}

static void renew(struct event *timer)
{
	struct ftrd_session *session = EVENT_ARG(timer);
	bool unanswered = session->unanswered_since != FTR_NEVER;
	ftr_time now = ftz_now();
	bool silent = unanswered && now - session->unanswered_since >= SILENCE_MS;

	/* After a hang of our own, what the module said meanwhile comes first. */
	if (silent && ftz_readable()) {
		ftz_schedule(&session->renewal_timer, renew, session, now + 1);
	} else if (silent) {
		flog_warn(EC_FTREDUCED_MODULE_LOST, "the %s module has been silent for %d s",
			  peer_name(session->peer).text, SILENCE_MS / 1000);
		session_end(session);
	} else if (unanswered || now >= session->renewal_due) {
		renew_leases(session);
	} else {
		set_timer(session, now);
	}
}

/* Short leases are renewed more often while the module is busy, and may be read late. */
static void wake_up(const struct ftrd_domain *domain)
{
	struct ftrd_session *session = domain->session;
	ftr_time now = ftz_now();

	if (now >= session->idle_from && !ftr_domain_mask(domain->core, now)->lasting)
		renew_by(session, now);
	session->idle_from = now + IDLE_MS;
}

/* Reports */

static bool is_activity(const struct ftrd_domain *domain, const struct ftr_record *record)
{
	const struct ftr_counters *totals = &record->counters.values;

	/* Evidence changes no mask, and goes on changing while the patience falls back. */
	if (record->type == FTR_RECORD_EVIDENCE)
		return false;
	return record->type != FTR_RECORD_COUNTERS ||
	       (record->counters.link == FTR_ALL_LINKS &&
		totals->sent + totals->suppressed >=
			domain->totals.sent + domain->totals.suppressed + BUSY_COPIES);
}

static void take_record(void *arg, const struct ftr_record *record)
{
	struct ftrd_session *session = arg;
	struct ftrd_domain *domain;

	if (session->synchronized &&
	    (record->type == FTR_RECORD_LS || record->type == FTR_RECORD_LS_END))
		DEBUGD(&ftrd_debug_zebra, "the %s module reports a changed link state",
		       peer_name(session->peer).text);
	if (record->type == FTR_RECORD_DOMAIN) {
		struct ftr_domain_key key = ftrd_instance_key(&record->key,
							      ftz_instance(session->peer));

		ftrd_domain_attach(ftrd_domain_get(&key), session, record->domain);
		return;
	}
	frr_each (ftrd_domains, &ftrd_domains, domain) {
		if (domain->session == session && domain->number == record->domain) {
			if (is_activity(domain, record))
				wake_up(domain);
			ftrd_domain_take(domain, record);
			return;
		}
	}
}

static bool take_batch(struct ftrd_session *session, struct ftr_error *error)
{
	struct ftr_writer *batch = &session->stream.batch;
	struct ftrd_domain *domain;

	DEBUGD(&ftrd_debug_zebra, "%zu bytes of %s from the %s module", batch->size,
	       session->synchronized ? "changes" : "everything", peer_name(session->peer).text);
	if (!ftr_records_decode(batch->data, batch->size, take_record, session, error))
		return false;
	ftr_writer_clear(batch);
	session->synchronized = true;

	frr_each_safe (ftrd_domains, &ftrd_domains, domain) {
		if (domain->session != session)
			continue;
		if (!domain->number)
			ftrd_domain_detach(domain);
		else if (domain->changed)
			ftrd_domain_run(domain);
	}
	return true;
}

/* The domains keep their FT and their instruction until they are reported afresh. */
static struct ftrd_session *begin_epoch(struct ftrd_session *session, uint32_t peer, uint32_t epoch)
{
	struct ftrd_domain *domain;

	if (!session) {
		session = XCALLOC(MTYPE_SESSION, sizeof(*session));
		session->peer = peer;
		ftr_map_put(&sessions, ftr_key_of(peer), session);
		session->unanswered_since = session->renewal_due = FTR_NEVER;
	}
	renew_by(session, ftz_now() + FTR_LEASE_RENEWAL_MS);
	ftr_stream_start(&session->stream, epoch);
	session->synchronized = false;
	frr_each (ftrd_domains, &ftrd_domains, domain)
		if (domain->session == session)
			domain->number = 0;
	return session;
}

static void reject(uint32_t peer, const struct ftr_error *error)
{
	if (ftz_now() - last_logged < LOG_INTERVAL_MS)
		return;
	last_logged = ftz_now();
	flog_err(EC_FTREDUCED_MESSAGE, "bad message from the %s module: %s", peer_name(peer).text,
		 error->text);
}

static void take_piece(struct ftrd_session *session, uint32_t peer, const struct ftr_chunk *chunk)
{
	struct ftr_error error;

	if (!session || session->stream.epoch != chunk->epoch) {
		if (chunk->sequence) {
			ftz_signal(peer, FTR_CHUNK_RESET, chunk->epoch);
			return;
		}
		session = begin_epoch(session, peer, chunk->epoch);
	}
	session->unanswered_since = FTR_NEVER;
	if (!ftr_stream_join(&session->stream, chunk, &error) ||
	    (chunk->kind == FTR_CHUNK_LAST && !take_batch(session, &error))) {
		/* Unanswered, the module starts over when its lease ends. */
		reject(peer, &error);
		session_end(session);
	}
}

static void receive(uint32_t peer, const struct ftr_chunk *chunk)
{
	struct ftrd_session *session = ftr_map_get(&sessions, ftr_key_of(peer));

	if (chunk->kind == FTR_CHUNK_CALL)
		ftz_signal(peer, FTR_CHUNK_INVITE, chunk->epoch);
	else if (chunk->kind == FTR_CHUNK_GOODBYE && session)
		session_end(session);
	else if (chunk->kind >= FTR_CHUNK_MORE)
		take_piece(session, peer, chunk);
}

static void connected(void)
{
	DEBUGD(&ftrd_debug_zebra, "connected to zebra");
	ftz_signal(FTZ_MODULES, FTR_CHUNK_RESET, FTR_ANY_EPOCH);
}

/* A renewal tells whether a module is still there. */
static void departed(uint32_t peer)
{
	struct ftrd_session *session = ftr_map_get(&sessions, ftr_key_of(peer));

	if (session)
		renew_leases(session);
}

void ftrd_session_init(struct event_loop *loop)
{
	static const struct ftz_handlers handlers = { connected, receive, reject, departed };

	ftz_init(loop, FTZ_DAEMON, &handlers);
}

void ftrd_session_finish(void)
{
	ftz_signal(FTZ_MODULES, FTR_CHUNK_GOODBYE, FTR_ANY_EPOCH);
	ftr_map_clear(&sessions, session_free);
	ftz_finish();
}
