// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The database exchange (RFC 2328 10.6 to 10.9): what a neighbour is asked for, what it is known
 * to hold, and what it need not be told of.
 */
#include "modules/ospf/adapter.h"

#include "stream.h"

#include "wire/codes.h"

#define HASHES_LSA_ID SET_OPAQUE_LSID((uint32_t)FTR_OSPF_OPAQUE_TYPE, 0)

/* Requests */

static int request_filter(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa)
{
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);
	struct ftr_instance instance = ftm_ospf_instance(lsa);

	return link && ftm_ospf_shared(link->area->area, lsa->data->type) &&
	       !ftm_fetch_ask(link->link, &instance);
}

void ftm_ospf_request(void *link_arg)
{
	struct ospf_neighbor *neighbor = ((struct ftm_ospf_link *)link_arg)->neighbor;

	if (!ospf_ls_request_isempty(neighbor))
		ospf_ls_req_event(neighbor);
}

/* The Hashes LSA */

static void send_hashes(struct ospf_neighbor *neighbor, const struct ftr_writer *tlvs)
{
	size_t size = OSPF_LSA_HEADER_SIZE + tlvs->size;
	struct ospf_lsa *lsa = ospf_lsa_new_and_data(size);
	struct list *update = list_new();

	*lsa->data = (struct lsa_header){
		.ls_age = htons(OSPF_LSA_MAXAGE),
		.options = OSPF_OPTION_O,
		.type = OSPF_OPAQUE_LINK_LSA,
		.id = { htonl(HASHES_LSA_ID) },
		.adv_router = neighbor->oi->ospf->router_id,
		.ls_seqnum = htonl(OSPF_INITIAL_SEQUENCE_NUMBER),
		.length = htons((uint16_t)size),
	};
	memcpy(lsa->data + 1, tlvs->data, tlvs->size);
	ospf_lsa_checksum(lsa->data);
	listnode_add(update, ospf_lsa_lock(lsa));
	ospf_ls_upd_queue_send(neighbor->oi, update, neighbor->address.u.prefix4, 0);
	list_delete(&update);
	ospf_lsa_discard(lsa);
}

static void tell(struct ftm_ospf_link *link)
{
	struct ftr_writer tlvs = { 0 };

	if (CHECK_FLAG(link->neighbor->options, OSPF_OPTION_O) && ftm_fetch_tell(link->link, &tlvs))
		send_hashes(link->neighbor, &tlvs);
	ftr_writer_clear(&tlvs);
}

static void shorten_summary(struct ftm_ospf_link *link)
{
	struct ospf_lsdb *summary = &link->neighbor->db_sum;
	struct route_node *at;
	struct ospf_lsa *lsa;

	for (unsigned int type = OSPF_MIN_LSA; type < OSPF_MAX_LSA; type++) {
		LSDB_LOOP (summary->type[type].db, at, lsa) {
			struct ftr_instance instance = ftm_ospf_instance(lsa);

			if (ftm_fetch_agreed(link->link, &instance))
				ospf_lsdb_delete(summary, lsa);
		}
	}
}

static int take_hashes(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa)
{
	struct ftm_ospf_link *link;

	if (lsa->data->type != OSPF_OPAQUE_LINK_LSA ||
	    ntohl(lsa->data->id.s_addr) != HASHES_LSA_ID || !IS_LSA_MAXAGE(lsa))
		return 0;
	link = ftm_ospf_link(neighbor);
	if (link && neighbor->state == NSM_Exchange &&
	    IPV4_ADDR_SAME(&lsa->data->adv_router, &neighbor->router_id)) {
		ftm_fetch_hear(link->link, ftm_ospf_body(lsa));
		tell(link);
		shorten_summary(link);
	}
	return 1;
}

/* Descriptions */

static int hold_description(struct ospf_neighbor *neighbor, struct ospf_db_desc *description,
			    uint16_t size)
{
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);

	return link && ftm_fetch_pause(link->link, description, size);
}

void ftm_ospf_resume(void *link_arg, void *description, size_t size)
{
	struct ftm_ospf_link *link = link_arg;
	struct stream *packet;

	if (link->neighbor->state != NSM_Exchange)
		return;
	tell(link);
	shorten_summary(link);
	packet = stream_new(size);
	stream_put(packet, description, size);
	ospf_db_desc_proc(packet, link->neighbor->oi, link->neighbor, description, (uint16_t)size);
	stream_free(packet);
}

static int lsa_received(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa,
			struct ospf_lsa *current)
{
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);

	if (link && neighbor->state == NSM_Exchange && ospf_lsa_more_recent(current, lsa) <= 0)
		ftm_fetch_confirm(link->link, ftm_ospf_key(lsa));
	return 0;
}

static int lsa_described(struct ospf_neighbor *neighbor, struct ospf_lsa *lsa,
			 struct ospf_lsa *current)
{
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);

	if (link && ospf_lsa_more_recent(current, lsa) < 0)
		ftm_fetch_lack(link->link);
	return lsa_received(neighbor, lsa, current);
}

void ftm_ospf_exchange_follow(struct ftm_ospf_link *link, int old_state)
{
	struct ospf_neighbor *neighbor = link->neighbor;

	if (neighbor->state == NSM_Exchange)
		tell(link);
	if (neighbor->state > NSM_Exchange && old_state == NSM_Exchange) {
		ftm_fetch_described(link->link);
		/* If its first request has been answered, ospfd would wait to retransmit it. */
		if (!neighbor->ls_req_last && ftm_fetch_is_on(link->link))
			ftm_ospf_request(link);
	}
	if (neighbor->state == NSM_Full)
		ftm_fetch_complete(link->link);
}

void ftm_ospf_exchange_init(void)
{
	hook_register(ospf_request_filter, request_filter);
	hook_register(ospf_lsa_consume, take_hashes);
	hook_register(ospf_db_desc_hold, hold_description);
	hook_register(ospf_lsa_receive, lsa_received);
	hook_register(ospf_lsa_described, lsa_described);
}
