// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The router's own LSAs. Part 0 of the advertisement goes in Router Information
 * LSA 0, which ospf6d has no use for, after the TLVs of information.c. Part N goes
 * in FT LSA N - 1.
 *
 * ospf6d treats what is originated here like any LSA of its own: it refreshes
 * it, outnumbers a copy from before a restart, wraps its sequence number, and
 * flushes it at exit. Every event leads to the same step, which compares the
 * database with what should be there.
 */
#include "modules/ospf6/adapter.h"

#include "zapi.h"

/* Between two instances even without a MinLSArrival: a twin router ID causes no storm. */
#define LEAST_INTERVAL_MS 100

static struct ftm_lsa_name name_of_part(const struct ftm_ospf6_area *area, size_t index)
{
	return (struct ftm_lsa_name){
		.type = index ? FTM_OSPF6_FT_LSA : FTM_OSPF6_RI_LSA,
		.id = index ? (uint32_t)index - 1 : 0,
		.router = ntohl(area->advertised_as),
	};
}

static struct ospf6_lsa *lsa_of_part(const struct ftm_ospf6_area *area, size_t index)
{
	return ftm_ospf6_find(area->area->lsdb, ftm_lsa_key(name_of_part(area, index)));
}

static void originate(struct ftm_ospf6_area *area, size_t index, struct ftr_part part)
{
	struct ftm_lsa_name name = name_of_part(area, index);
	struct {
		struct ospf6_lsa_header header;
		uint8_t tlvs[FTM_OSPF6_PART_SIZE];
	} lsa = { 0 };

	lsa.header.type = htons(name.type);
	lsa.header.id = htonl(name.id);
	lsa.header.adv_router = htonl(name.router);
	lsa.header.seqnum = ospf6_new_ls_seqnum(lsa.header.type, lsa.header.id,
						lsa.header.adv_router, area->area->lsdb);
	lsa.header.length = htons((uint16_t)(sizeof(lsa.header) + part.size));
	memcpy(lsa.tlvs, part.tlvs, part.size);
	ospf6_lsa_checksum(&lsa.header);
	ospf6_lsa_originate_area(ospf6_lsa_create(&lsa.header), area->area);
}

/*
 * ospf6d will not originate what the database has already, even if that is from
 * before a restart. Refreshing it makes it ours again.
 */
static void adopt(const struct ftm_ospf6_area *area, struct ospf6_lsa *lsa)
{
	ospf6_lsdb_add(ospf6_lsa_copy(lsa), area->area->lsdb_self);
	event_add_event(master, ospf6_lsa_refresh, lsa, 0, &lsa->refresh);
}

static bool carries(const struct ospf6_lsa *lsa, struct ftr_part part)
{
	struct ftr_reader body = ftm_ospf6_body(lsa);

	return body.left == part.size && memcmp(body.next, part.tlvs, part.size) == 0;
}

enum step {
	STEP_NONE,
	STEP_ORIGINATE,
	STEP_ADOPT,
	STEP_FLUSH
};

static enum step next_step(const struct ospf6 *ospf6, struct ospf6_lsa *current,
			   struct ftr_part part)
{
	bool live = current && !OSPF6_LSA_IS_MAXAGE(current);

	/* A restarting router leaves what it finds (RFC 3623 2). */
	if (!part.size || part.size > FTM_OSPF6_PART_SIZE)
		return live && !ospf6->gr_info.restart_in_progress ? STEP_FLUSH : STEP_NONE;
	if (!live || !carries(current, part))
		return STEP_ORIGINATE;
	return current->refresh ? STEP_NONE : STEP_ADOPT;
}

/* A neighbour drops an instance that follows another within MinLSArrival. */
static ftr_time earliest(const struct ospf6 *ospf6, const struct ospf6_lsa *current)
{
	ftr_time arrival = ospf6->lsa_minarrival;

	if (!current)
		return FTR_LONG_AGO;
	return ftm_ospf6_time(&current->installed) + MAX(arrival + arrival / 4, LEAST_INTERVAL_MS);
}

/* Returns when the part's step can be taken, if it has to wait. */
static ftr_time settle(struct ftm_ospf6_area *area, size_t index, struct ftr_part part)
{
	struct ospf6_lsa *current = lsa_of_part(area, index);
	struct ospf6 *ospf6 = area->area->ospf6;
	enum step step = next_step(ospf6, current, part);
	ftr_time due = earliest(ospf6, current);

	/* RFC 2328 12.1.6: the MaxAge remover starts the numbers again. */
	if (current && CHECK_FLAG(current->flag, OSPF6_LSA_SEQWRAPPED)) {
		ospf6_maxage_remove(ospf6);
		return FTR_NEVER;
	}
	if (step != STEP_NONE && due > ftz_now())
		return due;
	if (step == STEP_ORIGINATE)
		originate(area, index, part);
	else if (step == STEP_ADOPT)
		adopt(area, current);
	else if (step == STEP_FLUSH)
		ospf6_lsa_purge(current);
	return FTR_NEVER;
}

static ftr_time settle_information(struct ftm_ospf6_area *area, struct ftr_part part)
{
	struct ftr_writer body = { 0 };
	ftr_time due;

	if (part.size) {
		ftm_ospf6_information_put(area->area, &body);
		ftr_put_bytes(&body, part.tlvs, part.size);
	}
	due = settle(area, 0, (struct ftr_part){ .tlvs = body.data, .size = body.size });
	ftr_writer_clear(&body);
	return due;
}

/* Without neighbours, ospf6d takes a new router ID from zebra and keeps its database. */
static void follow_router_id(struct ftm_ospf6_area *area)
{
	if (area->advertised_as == area->area->ospf6->router_id)
		return;
	for (size_t i = 0; i < area->parts_used; i++) {
		struct ospf6_lsa *lsa = lsa_of_part(area, i);

		if (lsa && !OSPF6_LSA_IS_MAXAGE(lsa))
			ospf6_lsa_purge(lsa);
	}
	area->advertised_as = area->area->ospf6->router_id;
}

static void use_parts(struct ftm_ospf6_area *area, size_t count)
{
	area->parts_used = MAX(area->parts_used, MIN(count, 1 + FTM_OSPF6_MAX_PARTS));
}

static void settle_all(struct event *event)
{
	struct ftm_ospf6_area *area = EVENT_ARG(event);
	const struct ftr_advert *advert = ftm_domain_advert(area->domain);
	ftr_time next;

	follow_router_id(area);
	if (area->advertised_as == INADDR_ANY)
		return;
	use_parts(area, advert->part_count);
	next = settle_information(area, ftr_advert_part(advert, 0));
	for (size_t i = 1; i < area->parts_used; i++)
		next = ftr_earlier(next, settle(area, i, ftr_advert_part(advert, i)));
	ftz_schedule(&area->advertise_timer, settle_all, area, next);
}

void ftm_ospf6_advertise(struct ftm_ospf6_area *area)
{
	ftz_schedule(&area->advertise_timer, settle_all, area, FTR_LONG_AGO);
}

/* An LSA with one of our names may have come back from before a restart. */
static int lsa_changed(struct ospf6_lsa *lsa)
{
	struct ftm_lsa_name name = ftm_lsa_name(ftm_ospf6_key(lsa));
	struct ftm_ospf6_area *area;

	if (name.type != FTM_OSPF6_RI_LSA && name.type != FTM_OSPF6_FT_LSA)
		return 0;
	area = ftm_ospf6_area(lsa->lsdb->data);
	if (!area || lsa->header->adv_router != area->area->ospf6->router_id)
		return 0;
	use_parts(area, name.type == FTM_OSPF6_RI_LSA ? 1 : (size_t)name.id + 2);
	ftm_ospf6_advertise(area);
	return 0;
}

void ftm_ospf6_advertise_init(void)
{
	hook_register(ospf6_lsa_change, lsa_changed);
}
