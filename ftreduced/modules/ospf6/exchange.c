// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The database exchange (RFC 2328 10.6 to 10.9): what a neighbour is asked for, what it is known
 * to hold, and what it need not be told of.
 */
#include "modules/ospf6/adapter.h"

#define HASHES_LSA (OSPF6_SCOPE_LINKLOCAL | FTR_OSPF6_FUNCTION_CODE)

/* Requests */

static int request_filter(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	struct ftr_instance instance = ftm_ospf6_instance(lsa);

	return link && ftm_ospf6_is_shared(link->area->area, lsa) &&
	       !ftm_fetch_ask(link->link, &instance);
}

void ftm_ospf6_request(void *link_arg)
{
	struct ospf6_neighbor *neighbor = ((struct ftm_ospf6_link *)link_arg)->neighbor;

	if (!neighbor->request_list->count)
		return;
	event_cancel(&neighbor->thread_send_lsreq);
	event_add_event(master, ospf6_lsreq_send, neighbor, 0, &neighbor->thread_send_lsreq);
}

/* The Hashes LSA */

static void send_hashes(struct ospf6_neighbor *neighbor, const struct ftr_writer *tlvs)
{
	const struct ospf6_lsa_header header = {
		.age = htons(OSPF_LSA_MAXAGE),
		.type = htons(HASHES_LSA),
		.adv_router = neighbor->ospf6_if->area->ospf6->router_id,
		.seqnum = htonl(OSPF_INITIAL_SEQUENCE_NUMBER),
		.length = htons((uint16_t)(sizeof(header) + tlvs->size)),
	};
	struct ftr_writer whole = { 0 };
	struct ospf6_lsa *lsa;

	ftr_put_bytes(&whole, &header, sizeof(header));
	ftr_put_bytes(&whole, tlvs->data, tlvs->size);
	lsa = ospf6_lsa_create((void *)whole.data);
	ospf6_lsa_checksum(lsa->header);
	ospf6_lsupdate_send_neighbor_now(neighbor, lsa);
	ospf6_lsa_delete(lsa);
	ftr_writer_clear(&whole);
}

static void tell(struct ftm_ospf6_link *link)
{
	struct ftr_writer tlvs = { 0 };

	if (ftm_fetch_tell(link->link, &tlvs))
		send_hashes(link->neighbor, &tlvs);
	ftr_writer_clear(&tlvs);
}

static void shorten_summary(struct ftm_ospf6_link *link)
{
	struct ospf6_lsdb *summary = link->neighbor->summary_list;
	struct ospf6_lsa *lsa, *next;

	for (ALL_LSDB(summary, lsa, next)) {
		struct ftr_instance instance = ftm_ospf6_instance(lsa);

		if (ftm_fetch_agreed(link->link, &instance))
			ospf6_lsdb_remove(lsa, summary);
	}
}

static int take_hashes(struct ospf6_neighbor *neighbor, struct ospf6_lsa_header *header)
{
	struct ftr_reader body = ftr_reader_of(header, ntohs(header->length));
	struct ftm_ospf6_link *link;

	if (ntohs(header->type) != HASHES_LSA || header->id || ntohs(header->age) < OSPF_LSA_MAXAGE)
		return 0;
	link = ftm_ospf6_link(neighbor);
	if (link && neighbor->state == OSPF6_NEIGHBOR_EXCHANGE &&
	    header->adv_router == neighbor->router_id && ospf6_lsa_checksum_valid(header)) {
		ftr_get_span(&body, sizeof(*header));
		ftm_fetch_hear(link->link, body);
		tell(link);
		shorten_summary(link);
	}
	return 1;
}

/* Descriptions */

static int hold_description(struct ospf6_neighbor *neighbor, struct ospf6_header *packet)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);

	return link && neighbor->state == OSPF6_NEIGHBOR_EXCHANGE &&
	       ftm_fetch_pause(link->link, packet, ntohs(packet->length));
}

void ftm_ospf6_resume(void *link_arg, void *description, size_t size)
{
	struct ftm_ospf6_link *link = link_arg;
	struct ospf6_interface *interface = link->neighbor->ospf6_if;

	if (link->neighbor->state != OSPF6_NEIGHBOR_EXCHANGE)
		return;
	tell(link);
	shorten_summary(link);
	ospf6_dbdesc_recv(&link->neighbor->linklocal_addr, interface->linklocal_addr, interface,
			  description);
}

static int lsa_received(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
			struct ospf6_lsa *current)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	struct ospf6_lsa *listed;

	if (!link || neighbor->state != OSPF6_NEIGHBOR_EXCHANGE || !current ||
	    ospf6_lsa_compare(lsa, current) > 0)
		return 0;
	ftm_fetch_confirm(link->link, ftm_ospf6_key(lsa));
	/* RFC 5243 2, as ospfd does by itself: the neighbour need not be told of our copy. */
	listed = ftm_ospf6_find(neighbor->summary_list, ftm_ospf6_key(lsa));
	if (listed && ftm_fetch_is_on(link->link))
		ospf6_lsdb_remove(listed, neighbor->summary_list);
	return 0;
}

static int lsa_described(struct ospf6_neighbor *neighbor, struct ospf6_lsa *lsa,
			 struct ospf6_lsa *current)
{
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);

	if (link && (!current || ospf6_lsa_compare(lsa, current) < 0))
		ftm_fetch_lack(link->link);
	return lsa_received(neighbor, lsa, current);
}

void ftm_ospf6_exchange_follow(struct ftm_ospf6_link *link, int old_state)
{
	struct ospf6_neighbor *neighbor = link->neighbor;
	bool on = ftm_fetch_is_on(link->link);

	if (neighbor->state == OSPF6_NEIGHBOR_EXCHANGE)
		tell(link);
	if (neighbor->state > OSPF6_NEIGHBOR_EXCHANGE && old_state == OSPF6_NEIGHBOR_EXCHANGE) {
		ftm_fetch_described(link->link);
		/* If its last request has been answered, ospf6d would wait to retransmit it. */
		if (!neighbor->last_ls_req && on)
			ftm_ospf6_request(link);
	}
	if (neighbor->state != OSPF6_NEIGHBOR_FULL)
		return;
	ftm_fetch_complete(link->link);
	/* ospf6d would now flood all its own externals, which the exchange has just covered. */
	if (on)
		event_cancel(&neighbor->ospf6_if->thread_as_extern_lsa);
}

void ftm_ospf6_exchange_init(void)
{
	hook_register(ospf6_request_filter, request_filter);
	hook_register(ospf6_lsa_consume, take_hashes);
	hook_register(ospf6_dbdesc_hold, hold_description);
	hook_register(ospf6_lsa_receive, lsa_received);
	hook_register(ospf6_lsa_described, lsa_described);
}
