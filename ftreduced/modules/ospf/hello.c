// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Carries the database hashes in ospfd's hellos, by link-local signalling (LLS,
 * RFC 5613). lls.c says what the block holds, and whether a hello may have one.
 */
#include "modules/ospf/adapter.h"

#include "checksum.h"
#include "stream.h"

#include "ospfd/ospf_auth.h"
#include "ospfd/ospf_ism.h"

#include "base/mem.h"
#include "modules/ospf/lls.h"
#include "modules/ospf/signature.h"
#include "wire/lls.h"
#include "zapi.h"

/* RFC 5613 2.1. ospfd knows the bit by an older use. */
#define OPTION_L OSPF_OPTION_EA

static struct ospf_hello *hello_of(struct ospf_header *header)
{
	return (struct ospf_hello *)((uint8_t *)header + OSPF_HEADER_SIZE);
}

static bool is_signed(const struct ospf_header *header)
{
	return ntohs(header->auth_type) == OSPF_AUTH_CRYPTOGRAPHIC;
}

/* RFC 5613 2: the block follows the packet and its digest. */
static size_t block_offset(const struct ospf_header *header)
{
	return ntohs(header->length) + (is_signed(header) ? header->u.crypt.auth_data_len : 0);
}

uint32_t ftm_ospf_hello_ms(struct ospf_interface *interface)
{
	uint32_t per_second = OSPF_IF_PARAM(interface, fast_hello);

	return per_second ? 1000 / per_second : 1000 * OSPF_IF_PARAM(interface, v_hello);
}

/* Sending */

/*
 * An ospfd without the module restarts an exchange during which it first sees the
 * L bit, and a neighbour that restarts may come back as one.
 */
static bool settled(const struct ospf_neighbor *neighbor)
{
	const struct ftm_ospf_link *link = ftm_ospf_link(neighbor);

	if (neighbor->state == NSM_TwoWay)
		return neighbor->oi->state == ISM_DROther && !NBR_IS_DR(neighbor) &&
		       !NBR_IS_BDR(neighbor);
	return neighbor->state == NSM_Full && link && !OSPF_GR_IS_ACTIVE_HELPER(neighbor) &&
	       ftz_now() >= link->restarting_until;
}

/* Those that will hear a hello to this address. The caller frees them. */
static struct ftm_lls_neighbor *audience(struct ospf_interface *interface,
					 struct in_addr destination, size_t *count)
{
	bool multicast = destination.s_addr == htonl(OSPF_ALLSPFROUTERS);
	struct ftm_lls_neighbor *found = FTR_NEW(struct ftm_lls_neighbor,
						 route_table_count(interface->nbrs));

	*count = 0;
	for (struct route_node *at = route_top(interface->nbrs); at; at = route_next(at)) {
		const struct ospf_neighbor *neighbor = at->info;
		const struct ftm_ospf_link *link = ftm_ospf_link(neighbor);

		if (!neighbor || neighbor == interface->nbr_self || neighbor->state < NSM_Init ||
		    (!multicast && !IPV4_ADDR_SAME(&neighbor->address.u.prefix4, &destination)))
			continue;
		found[(*count)++] = (struct ftm_lls_neighbor){
			.id = ntohl(neighbor->router_id.s_addr),
			.link = link ? link->link : NULL,
			.settled = settled(neighbor),
		};
	}
	return found;
}

/* For TLVs of ours, in a hello that is not fragmented. */
static size_t room(const struct ospf_interface *interface, struct ospf_packet *packet,
		   size_t signature_size)
{
	const struct ospf_header *header = (const struct ospf_header *)STREAM_DATA(packet->s);
	size_t limit = MIN(interface->ifp->mtu, MIN(stream_get_size(packet->s), UINT16_MAX));
	size_t used = sizeof(struct ip) + block_offset(header) + FTR_LLS_HEADER_SIZE +
		      signature_size;

	return limit > used ? limit - used : 0;
}

static bool write_tlvs(struct ospf_interface *interface, struct in_addr destination, size_t most,
		       struct ftr_writer *tlvs)
{
	size_t count;
	struct ftm_lls_neighbor *neighbors = audience(interface, destination, &count);
	bool written = count && ftm_lls_write(ftm_ospf_area(interface->area)->domain, neighbors,
					      count, ftm_ospf_hello_ms(interface), most, tlvs);

	free(neighbors);
	return written;
}

static void set_l_bit(struct ospf_header *header)
{
	uint8_t password[OSPF_AUTH_SIMPLE_SIZE];

	SET_FLAG(hello_of(header)->options, OPTION_L);
	if (is_signed(header))
		return;

	/* RFC 2328 D.4.2: the checksum leaves out the password. */
	memcpy(password, header->u.auth_data, sizeof(password));
	memset(header->u.auth_data, 0, sizeof(password));
	header->checksum = 0;
	header->checksum = in_cksum(header, ntohs(header->length));
	memcpy(header->u.auth_data, password, sizeof(password));
}

/* To a packet that has its digest, if it needs one. `key` is NULL if it does not. */
static void append_block(struct ospf_packet *packet, const struct ftm_signature_key *key,
			 struct ftr_writer *tlvs)
{
	const struct ospf_header *header = (const struct ospf_header *)STREAM_DATA(packet->s);
	struct ftr_writer block = { 0 };

	if (key)
		ftm_signature_reserve(key, header, tlvs);
	ftr_lls_encode(ftr_reader_of(tlvs->data, tlvs->size), key != NULL, &block);
	if (key)
		ftm_signature_fill(key, &block);
	stream_put(packet->s, block.data, block.size);
	packet->length = (uint16_t)stream_get_endp(packet->s);
	ftr_writer_clear(&block);
}

static int sign_packet(struct ospf_interface *interface, struct ospf_packet *packet)
{
	struct ospf_header *header = (struct ospf_header *)STREAM_DATA(packet->s);
	struct ftr_writer tlvs = { 0 };
	struct ftm_signature_key key = { 0 };
	bool written;

	/* A virtual link always floods, so nothing is owed on it. */
	if (header->type != OSPF_MSG_HELLO || interface->type == OSPF_IFTYPE_VIRTUALLINK ||
	    !ftm_ospf_area(interface->area) || interface->ospf->gr_info.restart_in_progress)
		return 0;
	if (is_signed(header) && !ftm_signature_key(interface, header, &key))
		return 0;

	written = write_tlvs(interface, packet->dst,
			     room(interface, packet,
				  is_signed(header) ? ftm_signature_size(&key) : 0),
			     &tlvs);
	if (written) {
		set_l_bit(header);
		ospf_auth_make(interface, packet);
		/* Otherwise ospfd has failed to sign, and nobody will accept the packet. */
		if (packet->length == block_offset(header))
			append_block(packet, is_signed(header) ? &key : NULL, &tlvs);
	}
	ftr_writer_clear(&tlvs);
	return written;
}

/* Receiving */

void ftm_ospf_note_restart(struct ftm_ospf_link *link, bool restarting)
{
	/* After the dead interval the adjacency has ended, or this router is the helper. */
	ftr_time dead = (ftr_time)link->neighbor->v_inactivity * 1000;

	link->restarting_until = restarting ? ftz_now() + dead : 0;
}

static bool read_block(struct ospf_interface *interface, const struct ospf_header *header,
		       size_t size, struct ftr_reader *tlvs, struct ftr_error *error)
{
	struct ftr_reader rest = ftr_reader_of(header, size);
	const uint8_t *block;

	ftr_get_span(&rest, block_offset(header));
	block = rest.next;
	return ftr_lls_decode(&rest, is_signed(header), tlvs, error) &&
	       (!is_signed(header) || ftm_signature_check(interface, header, block, tlvs, error));
}

static int hello_received(struct ospf_neighbor *neighbor, struct ospf_header *header, size_t size)
{
	struct ospf_interface *interface = neighbor->oi;
	struct ftm_ospf_link *link = ftm_ospf_link(neighbor);
	struct ospf_hello *hello = hello_of(header);
	int list_size = (int)(ntohs(header->length) - OSPF_HEADER_SIZE - OSPF_HELLO_MIN_SIZE);
	bool has_block = CHECK_FLAG(hello->options, OPTION_L);
	struct ftr_reader tlvs = { 0 };
	struct ftr_error error;

	/* ospfd would add the bit to the options that it expects in the neighbour's DD packets. */
	UNSET_FLAG(hello->options, OPTION_L);
	if (!link || interface->type == OSPF_IFTYPE_VIRTUALLINK)
		return 0;

	if (!ospf_nbr_bidirectional(&interface->ospf->router_id, hello->neighbors, list_size))
		ftm_ospf_note_restart(link, true);

	/* RFC 5613 2.2, 2.5: the hello counts even if its block does not. */
	if (has_block && !read_block(interface, header, size, &tlvs, &error)) {
		if (ftm_may_complain(&link->next_complaint))
			zlog_warn("ftreduce: the LLS block in a hello of %pI4 on %s is ignored: %s",
				  &neighbor->router_id, interface->ifp->name, error.text);
		tlvs = (struct ftr_reader){ 0 };
	}
	ftm_link_hear(link->link, tlvs);
	ftm_ospf_catch_up(link);
	return 0;
}

void ftm_ospf_hello_init(void)
{
	hook_register(ospf_packet_sign, sign_packet);
	hook_register(ospf_hello_receive, hello_received);
}
