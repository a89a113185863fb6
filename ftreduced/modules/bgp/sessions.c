// SPDX-License-Identifier: GPL-2.0-or-later
/* bgpd's sessions: which of them have the family, and their UPDATEs in and out. */
#include "modules/bgp/adapter.h"

#include "stream.h"

#include "bgpd/bgp_fsm.h"
#include "bgpd/bgp_io.h"
#include "bgpd/bgp_packet.h"

/* Beyond this many messages in bgpd's queue, changes wait in the speaker, where they merge. */
#define LONGEST_QUEUE 256

#define COMPLAINT_INTERVAL_MS 1000

DEFINE_MTYPE_STATIC(FTM_BGP, SESSION, "BGP-SPF session");

static struct ftr_key key_of(const struct peer *peer)
{
	return ftr_key_of((uintptr_t)peer);
}

static struct ftm_bgp_session *session_of(const struct peer *peer)
{
	struct ftm_bgp *instance = ftm_bgp_find(peer->bgp);

	return instance ? ftr_map_get(&instance->sessions, key_of(peer)) : NULL;
}

/* Configuration */

unsigned int ftm_bgp_own_options(const struct ftm_bgp *instance, const struct peer *peer)
{
	const unsigned int *options = ftr_map_get(&instance->options, key_of(peer));

	return options ? *options : 0;
}

unsigned int ftm_bgp_options(const struct ftm_bgp *instance, const struct peer *peer)
{
	/* An incoming connection has a peer of its own until it is established. */
	if (peer->doppelganger && !CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE))
		peer = peer->doppelganger;
	return ftm_bgp_own_options(instance, peer) |
	       (peer->group ? ftm_bgp_own_options(instance, peer->group->conf) : 0);
}

static void reset(struct peer *peer)
{
	peer->last_reset = PEER_DOWN_AF_ACTIVATE;
	if (peer->connection->status == Idle)
		bgp_timer_set(peer->connection);
	else if (!peer_notify_config_change(peer->connection))
		BGP_EVENT_ADD(peer->connection, BGP_Stop);
}

void ftm_bgp_set_options(struct ftm_bgp *instance, struct peer *peer, unsigned int options)
{
	unsigned int *before = FTR_NEW(unsigned int, listcount(instance->bgp->peer));
	struct listnode *node;
	struct peer *each;
	size_t i = 0;

	for (ALL_LIST_ELEMENTS_RO(instance->bgp->peer, node, each))
		before[i++] = ftm_bgp_options(instance, each);
	free(ftr_map_put(&instance->options, key_of(peer), ftr_copy(&options, 1, sizeof(options))));
	i = 0;
	for (ALL_LIST_ELEMENTS_RO(instance->bgp->peer, node, each)) {
		unsigned int after = ftm_bgp_options(instance, each);

		if ((before[i] | after) & FTM_BGP_ACTIVE && (before[i] ^ after) & ~FTM_BGP_NO_LINK)
			reset(each);
		i++;
	}
	free(before);
	ftm_bgp_links_update(instance);
}

static int name_family(struct peer *peer, iana_afi_t *afi, iana_safi_t *safi)
{
	struct ftm_bgp *instance = ftm_bgp_find(peer->bgp);

	if (!instance || !(ftm_bgp_options(instance, peer) & FTM_BGP_ACTIVE))
		return 0;
	*afi = (iana_afi_t)FTB_AFI;
	*safi = (iana_safi_t)FTB_SAFI;
	return 1;
}

/* Start and end */

static void begin(struct ftm_bgp *instance, struct peer *peer)
{
	struct ftm_bgp_session *session = XCALLOC(MTYPE_SESSION, sizeof(*session));
	struct ftb_session facts = {
		.remote = { peer->as, ntohl(peer->remote_id.s_addr) },
		.internal = ftm_bgp_is_internal(peer),
		.client = ftm_bgp_options(instance, peer) & FTM_BGP_CLIENT,
		.largest_message = peer->max_packet_size,
	};
	struct prefix local;

	sockunion2hostprefix(peer->connection->su_local, &local);
	facts.local_address = ftm_bgp_address(&local);
	session->instance = instance;
	session->peer = peer;
	session->ifindex = peer->nexthop.ifp ? peer->nexthop.ifp->ifindex : IFINDEX_INTERNAL;
	session->complained = FTR_LONG_AGO;
	session->speaker_peer = ftb_peer_new(instance->speaker, &facts);
	ftr_map_put(&instance->sessions, key_of(peer), session);
	ftm_bgp_links_update(instance);
	ftm_bgp_wake(instance);
}

static void release(void *arg)
{
	struct ftm_bgp_session *session = arg;

	ftb_peer_lost(session->speaker_peer, ftz_now());
	ftm_link_free(session->link);
	XFREE(MTYPE_SESSION, session);
}

static void end(struct ftm_bgp *instance, struct peer *peer)
{
	release(ftr_map_take(&instance->sessions, key_of(peer)));
	ftm_bgp_links_update(instance);
	ftm_bgp_wake(instance);
}

void ftm_bgp_sessions_end(struct ftm_bgp *instance)
{
	ftr_map_clear(&instance->sessions, release);
}

static int status_changed(struct peer *peer)
{
	struct ftm_bgp *instance = ftm_bgp_find(peer->bgp);

	if (!instance)
		return 0;
	if (session_of(peer))
		end(instance, peer);
	if (peer->connection->status == Deleted)
		free(ftr_map_take(&instance->options, key_of(peer)));
	if (!peer_established(peer->connection) || !CHECK_FLAG(peer->cap, PEER_CAP_MODULE_AF_NEGO))
		return 0;
	if (CHECK_FLAG(peer->cap, PEER_CAP_AS4_RCV))
		begin(instance, peer);
	else
		zlog_warn("ftreduce: %s lacks four-octet AS numbers, which BGP-SPF needs here",
			  peer->host);
	return 0;
}

/* Messages */

static void flush(struct ftm_bgp_session *session, size_t longest_queue)
{
	struct peer_connection *connection = session->peer->connection;
	struct ftr_writer body = { 0 };
	struct ftr_counters counters;
	bool sent = false;

	/* When its SendHold timer expires, bgpd closes the socket and stays Established. */
	while (connection->fd >= 0) {
		struct stream *message;

		session->backed_up = stream_fifo_count_safe(connection->obuf) >= longest_queue;
		if (session->backed_up || !ftb_peer_next(session->speaker_peer, &body))
			break;
		message = stream_new(BGP_HEADER_SIZE + body.size);
		bgp_packet_set_marker(message, BGP_MSG_UPDATE);
		stream_put(message, body.data, body.size);
		bgp_packet_set_size(message);
		bgp_packet_add(connection, session->peer, message);
		sent = true;
	}
	if (sent)
		bgp_writes_on(connection);
	ftr_writer_clear(&body);
	counters = ftb_peer_take_counters(session->speaker_peer);
	ftm_link_count(session->link, &counters);
}

void ftm_bgp_session_flush(struct ftm_bgp_session *session)
{
	flush(session, LONGEST_QUEUE);
}

static bool has_other_family(const struct peer *peer)
{
	afi_t afi;
	safi_t safi;

	FOREACH_AFI_SAFI(afi, safi)
	if (peer->afc_nego[afi][safi])
		return true;
	return false;
}

/* False if the session has been reset. RFC 9552 8.2.2. */
static bool take_update(struct ftm_bgp_session *session, const struct ftb_update *update,
			enum ftb_verdict verdict, struct ftr_error *error)
{
	struct peer *peer = session->peer;
	ftr_time now = ftz_now();

	if (verdict != FTB_BROKEN)
		verdict = ftb_peer_receive(session->speaker_peer, update, verdict, now, error);
	ftm_bgp_wake(session->instance);
	if (verdict == FTB_FLAWED && now - session->complained >= COMPLAINT_INTERVAL_MS) {
		zlog_warn("ftreduce: UPDATE from %s is treated as a withdrawal: %s", peer->host,
			  error->text);
		session->complained = now;
	}
	if (verdict != FTB_BROKEN)
		return true;

	zlog_warn("ftreduce: UPDATE from %s ends BGP-SPF on its session: %s", peer->host,
		  error->text);
	if (has_other_family(peer)) {
		ftb_peer_retract(session->speaker_peer);
		flush(session, SIZE_MAX);
		end(session->instance, peer);
		return true;
	}
	end(session->instance, peer);
	bgp_notify_send(peer->connection, BGP_NOTIFY_UPDATE_ERR, BGP_NOTIFY_UPDATE_OPT_ATTR_ERR);
	return false;
}

static int update_received(struct peer *peer, struct stream *stream, bgp_size_t *size)
{
	struct ftm_bgp_session *session = session_of(peer);
	struct ftb_update update;
	enum ftb_verdict verdict;
	struct ftr_error error;
	int outcome = 0;

	if (!CHECK_FLAG(peer->cap, PEER_CAP_MODULE_AF_NEGO))
		return 0;
	verdict = ftb_update_decode(ftr_reader_of(stream_pnt(stream), *size), &update, &error);
	if (verdict == FTB_FOREIGN)
		return 0;

	if (session && !take_update(session, &update, verdict, &error)) {
		outcome = BGP_UPDATE_HOOK_NOTIFIED;
	} else if (!update.rest.size) {
		outcome = BGP_UPDATE_HOOK_TAKEN;
	} else {
		memcpy(stream_pnt(stream), update.rest.data, update.rest.size);
		stream_set_endp(stream, stream_get_getp(stream) + update.rest.size);
		*size = (bgp_size_t)update.rest.size;
	}
	ftb_update_clear(&update);
	return outcome;
}

/* bgpd itself ignores a ROUTE-REFRESH for our family. */
static int message_received(struct peer *peer, uint8_t type, bgp_size_t size, struct stream *stream)
{
	struct ftr_reader body = ftr_reader_of(stream_pnt(stream), STREAM_READABLE(stream));
	struct ftm_bgp_session *session;

	if (type != BGP_MSG_ROUTE_REFRESH_NEW || ftr_get32(&body) != (FTB_AFI << 16 | FTB_SAFI))
		return 0;
	session = session_of(peer);
	if (session) {
		ftb_peer_refresh(session->speaker_peer);
		ftm_bgp_wake(session->instance);
	}
	return 0;
}

static int packets_wanted(struct peer *peer)
{
	struct ftm_bgp_session *session = session_of(peer);

	if (session && session->backed_up)
		ftm_bgp_wake(session->instance);
	return 0;
}

void ftm_bgp_session_heed(void *link_arg, struct ftm_verdict verdict)
{
	struct ftm_bgp_session *session = link_arg;

	if (ftb_peer_status(session->speaker_peer).closed == verdict.closed)
		return;
	ftb_peer_set_closed(session->speaker_peer, verdict.closed);
	ftm_bgp_wake(session->instance);
}

void ftm_bgp_sessions_init(void)
{
	hook_register(bgp_module_family, name_family);
	hook_register(peer_status_changed, status_changed);
	hook_register(bgp_update_received, update_received);
	hook_register(bgp_packet_dump, message_received);
	hook_register(bgp_packets_wanted, packets_wanted);
}
