// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The router's own opaque LSAs. Part 0 of the advertisement goes in Router
 * Information LSA 0, and part N in FT LSA N - 1.
 *
 * The RI LSA is shared with `router-info` and segment routing, because FRR
 * forgets a router's labels when it meets a second instance without them.
 * Either side may originate it, and both write the same: ospfd's TLVs, then ours.
 * Where ospfd has none, the Informational Capabilities TLV comes first.
 *
 * ospfd's opaque function tables wait for a full adjacency and then for some
 * seconds more, so this file originates directly. Every event leads to the same
 * step, which compares the database with what should be there.
 */
#include "modules/ospf/adapter.h"

#include "stream.h"

#include "ospfd/ospf_sr.h"
#include "ospfd/ospf_ri.h"

#include "wire/codes.h"
#include "wire/tlv.h"
#include "zapi.h"

#define RI_LSA_ID SET_OPAQUE_LSID(OPAQUE_TYPE_ROUTER_INFORMATION_LSA, 0)
/* What ospfd's TLVs must leave of the RI LSA. */
#define RI_ROOM 512

#define QUOTED(number) #number
#define AS_TEXT(macro) QUOTED(macro)

static ftr_time milliseconds(struct timeval time)
{
	return (ftr_time)time.tv_sec * 1000 + time.tv_usec / 1000;
}

static uint32_t slot_id(size_t index)
{
	return index ? SET_OPAQUE_LSID(FTR_OSPF_OPAQUE_TYPE, (uint32_t)index - 1) : RI_LSA_ID;
}

static struct ospf_lsa *slot_lsa(const struct ftm_ospf_area *area, size_t index)
{
	return ospf_lsdb_lookup_by_id(area->area->lsdb, OSPF_OPAQUE_AREA_LSA,
				      (struct in_addr){ htonl(slot_id(index)) },
				      area->area->ospf->router_id);
}

/* The area and slot of an LSA with one of our names; NULL for any other. */
static struct ftm_ospf_area *slot_of(const struct ospf_lsa *lsa, size_t *index)
{
	uint32_t id = ntohl(lsa->data->id.s_addr);
	struct ftm_ospf_area *area;

	if (lsa->data->type != OSPF_OPAQUE_AREA_LSA)
		return NULL;
	*index = id == RI_LSA_ID ? 0 : GET_OPAQUE_ID(id) + 1;
	if (*index > FTM_OSPF_MAX_PARTS || id != slot_id(*index))
		return NULL;
	area = ftm_ospf_area(lsa->area);
	if (!area || !IPV4_ADDR_SAME(&lsa->data->adv_router, &area->area->ospf->router_id))
		return NULL;
	area->slot_count = MAX(area->slot_count, *index + 1);
	return area;
}

static void note_sequence(struct ftm_ospf_slot *slot, const struct ospf_lsa *lsa)
{
	int32_t sequence = (int32_t)ntohl(lsa->data->ls_seqnum);

	if (!slot->used || sequence > slot->sequence)
		slot->sequence = sequence;
	slot->used = true;
}

/* Gives the LSA in `stream` a number beyond all that the area may still hold. */
static void number(struct ftm_ospf_area *area, size_t index, struct stream *stream)
{
	struct ftm_ospf_slot *slot = &area->slots[index];
	struct lsa_header *header = (struct lsa_header *)STREAM_DATA(stream);

	if (slot->used && slot->sequence == INT32_MAX)
		slot->used = false;
	if (slot->used)
		header->ls_seqnum = htonl((uint32_t)slot->sequence + 1);
	slot->refresh = false;
	slot->quiet_until = ftz_now() + area->area->ospf->min_ls_interval;
}

static bool is_empty(const struct stream *stream)
{
	return stream_get_endp(stream) == OSPF_LSA_HEADER_SIZE;
}

/* RFC 7770 2.4: the first TLV of the first RI LSA. */
static void put_capabilities(const struct ospf *ospf, struct stream *stream)
{
	stream_putw(stream, RI_TLV_CAPABILITIES);
	stream_putw(stream, RI_TLV_CAPABILITIES_SIZE);
	stream_putl(stream, RI_STUB_SUPPORT | RI_TE_SUPPORT |
				    (ospf->gr_info.restart_support ? RI_GRACE_RESTART : 0) |
				    (ospf->is_helper_supported ? RI_GRACE_HELPER : 0));
}

/* Appends our TLVs; false if there are none to send. */
static bool put_part(const struct ftm_ospf_area *area, size_t index, struct stream *stream)
{
	struct ftr_part part = ftr_advert_part(ftm_domain_advert(area->domain), index);

	if (!part.size || part.size > STREAM_WRITEABLE(stream) ||
	    !CHECK_FLAG(area->area->ospf->config, OSPF_OPAQUE_CAPABLE))
		return false;
	stream_put(stream, part.tlvs, part.size);
	return true;
}

/* A slot's header, and the TLVs of ospfd's own. */
static struct stream *begin_lsa(const struct ftm_ospf_area *ours, size_t index)
{
	struct stream *stream = stream_new(OSPF_MAX_LSA_SIZE);
	struct ospf_area *area = ours->area;
	uint8_t options = OSPF_OPTION_O | LSA_OPTIONS_GET(area);

	/* One LSA without this bit would end DoNotAge in the area (RFC 4136). */
	if (OSPF_FR_CONFIG(area->ospf, area))
		options |= OSPF_OPTION_DC;
	lsa_header_set(stream, options, OSPF_OPAQUE_AREA_LSA,
		       (struct in_addr){ htonl(slot_id(index)) }, area->ospf->router_id);
	if (!index && area->ospf->vrf_id == VRF_DEFAULT)
		ospf_router_info_area_tlvs(stream);
	return stream;
}

static void originate(struct ftm_ospf_area *area, size_t index, struct stream *stream)
{
	struct ospf *ospf = area->area->ospf;
	size_t size = stream_get_endp(stream);
	struct ospf_lsa *lsa = ospf_lsa_new_and_data(size);

	number(area, index, stream);
	memcpy(lsa->data, STREAM_DATA(stream), size);
	lsa->data->length = htons((uint16_t)size);
	lsa->area = area->area;
	lsa->vrf_id = ospf->vrf_id;
	SET_FLAG(lsa->flags, OSPF_LSA_SELF | OSPF_LSA_SELF_CHECKED);

	area->installing = lsa;
	ospf_lsa_install(ospf, NULL, lsa);
	area->installing = NULL;
	ospf->lsa_originate_count++;
	ospf_flood_through_area(area->area, NULL, lsa);
}

static void flush(struct ospf_lsa *lsa)
{
	ospf_refresher_unregister_lsa(lsa->area->ospf, lsa);
	ospf_lsa_flush_area(lsa, lsa->area);
}

static bool same_body(const struct ospf_lsa *lsa, const struct stream *stream)
{
	struct ftr_reader body = ftm_ospf_body(lsa);

	return body.left == stream_get_endp(stream) - OSPF_LSA_HEADER_SIZE &&
	       memcmp(body.next, STREAM_DATA(stream) + OSPF_LSA_HEADER_SIZE, body.left) == 0;
}

/* An LSA that an API client originates under one of our names is left alone. */
static bool taken(struct ospf_lsa *current, const struct stream *begun)
{
	return current && is_empty(begun) && ospf_opaque_is_owned(current);
}

static bool has_label_range(const struct ospf_lsa *lsa)
{
	struct ftr_reader body = ftm_ospf_body(lsa);
	struct ftr_tlv tlv;

	if (GET_OPAQUE_TYPE(ntohl(lsa->data->id.s_addr)) != OPAQUE_TYPE_ROUTER_INFORMATION_LSA)
		return false;
	while (ftr_tlv_next(FTR_OSPF, &body, &tlv))
		if (tlv.type == RI_SR_TLV_SRGB_LABEL_RANGE)
			return true;
	return false;
}

static bool any_label_range(struct route_table *lsas)
{
	struct route_node *at;
	struct ospf_lsa *lsa;

	LSDB_LOOP (lsas, at, lsa) {
		if (!IS_LSA_SELF(lsa) && !IS_LSA_MAXAGE(lsa) && has_label_range(lsa)) {
			route_unlock_node(at);
			return true;
		}
	}
	return false;
}

/*
 * An FRR router with segment routing logs an error at the flush of an RI LSA that
 * had no labels. Beside one, ours stays, with nothing but the capabilities.
 */
static bool flush_is_unwelcome(const struct ftm_ospf_area *ours, size_t index)
{
	const struct ospf_area *area = ours->area;

	return index == 0 && CHECK_FLAG(area->ospf->config, OSPF_OPAQUE_CAPABLE) &&
	       (any_label_range(OPAQUE_AREA_LSDB(area)) ||
		any_label_range(OPAQUE_AS_LSDB(area->ospf)));
}

enum step {
	STEP_NONE,
	STEP_ORIGINATE,
	STEP_FLUSH
};

/* Completes the LSA in `stream`, and says what must become of `current`. */
static enum step next_step(const struct ftm_ospf_area *area, size_t index, struct ospf_lsa *current,
			   struct stream *stream)
{
	bool live = current && !IS_LSA_MAXAGE(current);
	bool ours_alone = is_empty(stream);

	if (taken(current, stream))
		return STEP_NONE;
	if (index == 0 && ours_alone)
		put_capabilities(area->area->ospf, stream);
	if (!put_part(area, index, stream)) {
		/* A restarting router leaves what it finds (RFC 3623 2). */
		if (!live || area->area->ospf->gr_info.restart_in_progress)
			return STEP_NONE;
		if (ours_alone && !flush_is_unwelcome(area, index))
			return STEP_FLUSH;
	}
	if (live && !area->slots[index].refresh && same_body(current, stream))
		return STEP_NONE;
	/* RFC 2328 12.1.6: the last number is flushed before the first is used again. */
	if (current && IS_LSA_MAX_SEQ(current))
		return live ? STEP_FLUSH : STEP_NONE;
	return STEP_ORIGINATE;
}

/* A neighbour drops an instance that follows another within MinLSArrival. */
static ftr_time earliest(const struct ftm_ospf_area *area, size_t index,
			 const struct ospf_lsa *current)
{
	ftr_time arrival = area->area->ospf->min_ls_arrival;
	ftr_time safe = current ? milliseconds(current->tv_recv) + arrival + arrival / 4 : 0;

	return MAX(safe, area->slots[index].quiet_until);
}

/* Returns when the slot's step can be taken, if it has to wait. */
static ftr_time settle(struct ftm_ospf_area *area, size_t index)
{
	struct ospf_lsa *current = slot_lsa(area, index);
	struct stream *stream = begin_lsa(area, index);
	enum step step = next_step(area, index, current, stream);
	ftr_time due = step == STEP_NONE ? FTR_NEVER : earliest(area, index, current);

	if (due <= ftz_now()) {
		if (step == STEP_FLUSH)
			flush(current);
		else
			originate(area, index, stream);
		due = FTR_NEVER;
	}
	stream_free(stream);
	return due;
}

static void settle_all(struct event *event)
{
	struct ftm_ospf_area *area = EVENT_ARG(event);
	size_t wanted = MIN(ftm_domain_advert(area->domain)->part_count, FTR_COUNT(area->slots));
	ftr_time next = FTR_NEVER;

	if (area->area->ospf->router_id.s_addr == INADDR_ANY)
		return;
	area->slot_count = MAX(area->slot_count, wanted);
	for (size_t i = 0; i < area->slot_count; i++)
		next = ftr_earlier(next, settle(area, i));
	ftz_schedule(&area->advertise_timer, settle_all, area, next);
}

void ftm_ospf_advertise(struct ftm_ospf_area *area)
{
	event_cancel(&area->advertise_timer);
	event_add_event(master, settle_all, area, 0, &area->advertise_timer);
}

static bool topology_lsa_taken(const struct ftm_ospf_area *area)
{
	for (size_t i = 1; i < area->slot_count; i++) {
		struct ospf_lsa *lsa = slot_lsa(area, i);

		if (lsa && ospf_opaque_is_owned(lsa))
			return true;
	}
	return false;
}

const char *ftm_ospf_obstacle(const struct ftm_ospf_area *area)
{
	const struct ospf *ospf = area->area->ospf;
	const char *obstacle = NULL;
	struct stream *stream;

	if (ospf->vrf_id != VRF_DEFAULT)
		return "ospfd supports opaque LSAs in the default VRF only";
	if (!CHECK_FLAG(ospf->config, OSPF_OPAQUE_CAPABLE))
		return "opaque LSAs are off: configure \"capability opaque\" under \"router ospf\"";
	if (topology_lsa_taken(area))
		return "an OSPF API client originates LSAs of opaque type " AS_TEXT(
			FTR_OSPF_OPAQUE_TYPE) ", which carries the flooding topology: give it another";

	stream = begin_lsa(area, 0);
	if (taken(slot_lsa(area, 0), stream))
		obstacle = "an OSPF API client originates the Router Information LSA";
	else if (STREAM_WRITEABLE(stream) < RI_ROOM)
		obstacle = "the Router Information LSA is full: remove some \"pce\" commands";
	stream_free(stream);
	return obstacle;
}

/* ospfd is originating the RI LSA, and would start its numbers afresh. */
static int extend_router_information(struct ospf_area *area, struct stream *stream)
{
	const struct lsa_header *header = (const struct lsa_header *)STREAM_DATA(stream);
	struct ftm_ospf_area *ours = ftm_ospf_area(area);

	if (ours && header->type == OSPF_OPAQUE_AREA_LSA) {
		put_part(ours, 0, stream);
		number(ours, 0, stream);
	}
	return 0;
}

/* We answer for what we originate, and for what comes back from before a restart. */
static int claim(struct ospf_lsa *lsa)
{
	size_t index;
	const struct ftm_ospf_area *area = slot_of(lsa, &index);

	return area && (lsa == area->installing || CHECK_FLAG(lsa->flags, OSPF_LSA_RECEIVED) ||
			IS_LSA_MAXAGE(lsa));
}

/* ospfd would flush the RI LSA from before a restart, before the area is known. */
static int take_back(struct ospf_lsa *lsa)
{
	size_t index;

	return slot_of(lsa, &index) && index == 0;
}

static int refresh(struct ospf_lsa *lsa)
{
	size_t index;
	struct ftm_ospf_area *area = slot_of(lsa, &index);

	if (!area || lsa != slot_lsa(area, index) || ospf_opaque_is_owned(lsa))
		return 0;
	if (!IS_LSA_MAXAGE(lsa))
		area->slots[index].refresh = true;
	/* ospfd is about to discard its database. Without the router LSA, this one means nothing. */
	else if (area->area->ospf->inst_shutdown && flush_is_unwelcome(area, index))
		ospf_refresher_unregister_lsa(area->area->ospf, lsa);
	else
		flush(lsa);
	ftm_ospf_advertise(area);
	return 1;
}

static int lsa_changed(struct ospf *ospf, struct ospf_lsa *lsa)
{
	size_t index;
	struct ftm_ospf_area *area = slot_of(lsa, &index);

	if (!area)
		return 0;
	note_sequence(&area->slots[index], lsa);
	if (lsa != area->installing)
		ftm_ospf_advertise(area);
	return 0;
}

/*
 * RFC 2328 13.4. ospfd discards a flushed opaque LSA of its own unseen, so after
 * a restart it would count up to the old number one instance at a time.
 */
static int lsa_received(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa,
			struct ospf_lsa *current)
{
	size_t index;
	struct ftm_ospf_area *area = slot_of(lsa, &index);

	if (!area || IS_LSA_MAX_SEQ(lsa) || ospf_lsa_more_recent(current, lsa) >= 0)
		return 0;
	note_sequence(&area->slots[index], lsa);
	area->slots[index].refresh = true;
	ftm_ospf_advertise(area);
	return 0;
}

void ftm_ospf_advertise_init(void)
{
	hook_register(ospf_router_info_build, extend_router_information);
	hook_register(ospf_opaque_self_install, claim);
	hook_register(ospf_opaque_self_return, take_back);
	hook_register(ospf_opaque_self_refresh, refresh);
	hook_register(ospf_lsa_change, lsa_changed);
	hook_register(ospf_lsa_receive, lsa_received);
}
