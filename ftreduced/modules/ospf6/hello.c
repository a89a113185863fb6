// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The database hashes in hellos, as link-local signalling (RFC 5613).
 *
 * A stock ospf6d drops a hello with an LLS block. Under authentication it also takes
 * the block for the trailer, and may refuse all later hellos as replays. So a block
 * goes only to neighbours that are known to run the module at this moment.
 */
#include "modules/ospf6/adapter.h"

#include "stream.h"

#include "ospf6d/ospf6_tlv.h"
#include "ospf6d/ospf6_gr.h"

#include "base/mem.h"
#include "modules/ospf/lls.h"
#include "wire/lls.h"
#include "zapi.h"

static struct ftr_key key_of_router(in_addr_t router)
{
	return ftr_key_of(ntohl(router));
}

static bool is_settled(const struct ftm_ospf6_area *area, const struct ospf6_neighbor *neighbor)
{
	const struct ospf6_interface *interface = neighbor->ospf6_if;
	ftr_time silence = ftz_now() - ftm_ospf6_time(&neighbor->last_hello);

	if (neighbor->state != OSPF6_NEIGHBOR_FULL && neighbor->state != OSPF6_NEIGHBOR_TWOWAY)
		return false;
	if (OSPF6_GR_IS_ACTIVE_HELPER(neighbor) ||
	    ftr_map_get(&area->restarted, key_of_router(neighbor->router_id)))
		return false;
	/* Two hellos are missing: it may have restarted, and wait for ours. */
	if (silence > (ftr_time)interface->hello_interval * 2500)
		return false;
	return !interface->at_data.flags || ftm_ospf6_information_is_fresh(neighbor);
}

static bool write_tlvs(struct ftm_ospf6_area *area, struct ospf6_interface *interface,
		       const struct ospf6_neighbor *only, size_t room, struct ftr_writer *tlvs)
{
	struct ftm_lls_neighbor *hearers = NULL;
	size_t count = 0, capacity = 0;
	struct ospf6_neighbor *neighbor;
	struct listnode *node;
	bool written;

	for (ALL_LIST_ELEMENTS_RO(interface->neighbor_list, node, neighbor)) {
		struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);

		if (neighbor->state < OSPF6_NEIGHBOR_INIT || (only && neighbor != only))
			continue;
		hearers = ftr_grow(hearers, &capacity, count + 1, sizeof(*hearers));
		hearers[count++] = (struct ftm_lls_neighbor){
			.id = ntohl(neighbor->router_id),
			.link = link ? link->link : NULL,
			.settled = is_settled(area, neighbor),
		};
	}
	written = ftm_lls_write(area->domain, hearers, count, interface->hello_interval * 1000U,
				room, tlvs);
	free(hearers);
	return written;
}

static int put_block(struct ospf6_interface *interface, struct ospf6_neighbor *only,
		     struct stream *hello, size_t room)
{
	struct ftm_ospf6_area *area = ftm_ospf6_area(interface->area);
	struct ftr_writer tlvs = { 0 }, block = { 0 };
	const struct ospf6_gr_info *restart;

	if (!area || room <= FTR_LLS_HEADER_SIZE)
		return 0;
	/* The neighbours take a block as a sign that our restart is over. */
	restart = &area->area->ospf6->gr_info;
	if (restart->prepare_in_progress || restart->restart_in_progress)
		return 0;
	if (write_tlvs(area, interface, only, room - FTR_LLS_HEADER_SIZE, &tlvs)) {
		ftr_lls_encode(ftr_reader_of(tlvs.data, tlvs.size), interface->at_data.flags != 0,
			       &block);
		stream_put(hello, block.data, block.size);
	}
	ftr_writer_clear(&tlvs);
	ftr_writer_clear(&block);
	return 0;
}

/* Without a trailer, all that follows the hello is the block, whatever it says of itself. */
static int find_block(const struct ospf6_header *header, size_t size, uint32_t *block_size)
{
	const struct ospf6_hello *hello = (const void *)(header + 1);
	struct ftr_reader rest = ftr_reader_of(header, size);
	size_t least = OSPF6_HEADER_SIZE + OSPF6_HELLO_MIN_SIZE;
	size_t left, claimed;

	if (size < least || header->type != OSPF6_MESSAGE_TYPE_HELLO ||
	    ntohs(header->length) < least || ntohs(header->length) > size ||
	    !OSPF6_OPT_ISSET_EXT(hello->options, OSPF6_OPT_L))
		return 0;
	ftr_get_span(&rest, ntohs(header->length));
	left = rest.left;
	ftr_get16(&rest);
	claimed = (size_t)ftr_get16(&rest) * 4;
	if (!OSPF6_OPT_ISSET_EXT(hello->options, OSPF6_OPT_AT))
		*block_size = (uint32_t)left;
	else if (claimed <= left)
		*block_size = (uint32_t)claimed;
	return 0;
}

/* RFC 5613 2.2: a bad block is discarded, and its hello counts. */
static int read_block(struct ospf6_neighbor *neighbor, const struct ospf6_header *header,
		      uint32_t size)
{
	struct ftr_reader block = ftr_reader_of((const uint8_t *)header + ntohs(header->length),
						size);
	struct ftm_ospf6_area *area = ftm_ospf6_area(neighbor->ospf6_if->area);
	struct ftm_ospf6_link *link = ftm_ospf6_link(neighbor);
	static ftr_time next_complaint;
	struct ftr_reader tlvs = { 0 };
	struct ftr_error error;

	if (size && !ftr_lls_decode(&block, neighbor->ospf6_if->at_data.flags != 0, &tlvs, &error)) {
		if (ftm_may_complain(&next_complaint))
			zlog_warn("ftreduce: ignoring the LLS block of %s: %s", neighbor->name,
				  error.text);
		tlvs = (struct ftr_reader){ 0 };
	}
	if (area && tlvs.left)
		ftr_map_take(&area->restarted, key_of_router(neighbor->router_id));
	if (link)
		ftm_link_hear(link->link, tlvs);
	return 0;
}

/* Also when ospf6d will not help, and so installs no grace LSA. */
static int lsa_received(struct ospf6_neighbor *sender, struct ospf6_lsa *lsa,
			struct ospf6_lsa *current)
{
	struct ftm_ospf6_area *area = ftm_ospf6_area(sender->ospf6_if->area);
	in_addr_t router = lsa->header->adv_router;

	if (area && IS_GRACE_LSA(lsa) && !OSPF6_LSA_IS_MAXAGE(lsa) &&
	    ospf6_neighbor_lookup(router, sender->ospf6_if))
		ftr_map_put(&area->restarted, key_of_router(router), area);
	return 0;
}

/* A new Router Information LSA, or its flush, tells what the router runs now. */
void ftm_ospf6_hello_informed(struct ftm_ospf6_area *area, in_addr_t router)
{
	ftr_map_take(&area->restarted, key_of_router(router));
}

void ftm_ospf6_hello_init(void)
{
	hook_register(ospf6_hello_lls_put, put_block);
	hook_register(ospf6_packet_lls_find, find_block);
	hook_register(ospf6_hello_accept, read_block);
	hook_register(ospf6_lsa_receive, lsa_received);
}
