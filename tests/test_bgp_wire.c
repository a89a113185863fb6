// SPDX-License-Identifier: GPL-2.0-or-later
/* BGP-SPF's encodings, and one speaker's answer to what a single peer sends. */
#include "support/speakers.h"
#include "support/test.h"

#include "wire/codes.h"

#define SPAN(...)                                                                                  \
	ftr_reader_of((const uint8_t[]){ __VA_ARGS__ }, sizeof((uint8_t[]){ __VA_ARGS__ }))

#define HEAD(protocol)		  protocol, 0, 0, 0, 0, 0, 0, 0, 0
#define NODE_DESCRIPTOR(type, id) 1, type, 0, 16, 2, 0, 0, 4, 0, 0, 0, 7, 2, 4, 0, 4, 0, 0, 0, id
#define SEQUENCE(number)	  4, 157, 0, 8, 0, 0, 0, 0, 0, 0, 0, number
#define NODE_NLRI(id)		  0, 1, 0, 29, HEAD(4), NODE_DESCRIPTOR(0, id)
#define ORIGIN_AND_PATH		  0x40, 1, 1, 0, 0x40, 2, 6, 2, 1, 0, 0, 0, 7
#define MP_REACH(size)		  0x80, 14, 9 + (size), 0x40, 4, 80, 4, 10, 0, 0, 1, 0

static struct ftr_reader span_of(const struct ftr_writer *writer)
{
	return ftr_reader_of(writer->data, writer->size);
}

TEST(an_update_has_the_layout_of_the_rfcs)
{
	struct ftb_nlri nlri = { .type = FTB_NODE, .protocol = FTB_DIRECT, .origin = { 7, 9 } };
	struct ftb_hop hop = { .as = 7, .next_hop = { FTB_IPV4, { 10, 0, 0, 1 } } };
	struct ftr_writer bytes = { 0 }, tlvs = { 0 }, body = { 0 };

	ftb_nlri_encode(&nlri, &bytes);
	ftb_attribute_encode(&(struct ftb_attribute){ .sequence = 3, .status = FTB_DOWN }, &tlvs);
	ftb_update_encode(span_of(&bytes), &(struct ftb_path){ .tlvs = span_of(&tlvs) }, &hop,
			  &body);
	assert_bytes(body, 0, 0, 0, 78, MP_REACH(33), NODE_NLRI(9), ORIGIN_AND_PATH, 0x80, 29, 17,
		     SEQUENCE(3), 4, 160, 0, 1, 1);
	ftr_writer_clear(&bytes);
	ftr_writer_clear(&tlvs);
	ftr_writer_clear(&body);
}

TEST(an_unnumbered_link_has_its_indices_and_a_tlv_for_each_family)
{
	struct ftb_nlri nlri = { .type = FTB_LINK, .protocol = FTB_DIRECT, .origin = { 7, 9 } };
	struct ftr_writer bytes = { 0 };
	struct ftr_error error;

	nlri.link.remote = (struct ftb_node){ 7, 8 };
	nlri.link.ends = (struct ftb_ends){ .families = 3, .unnumbered = true, .local_index = 5 };
	ftb_nlri_encode(&nlri, &bytes);
	assert_bytes(bytes, 0, 2, 0, 71, HEAD(4), NODE_DESCRIPTOR(0, 9), NODE_DESCRIPTOR(1, 8), 1,
		     2, 0, 8, 0, 0, 0, 5, 0, 0, 0, 0, 4, 161, 0, 1, 1, 4, 161, 0, 1, 2);

	/* An undefined family is ignored, and a reserved one is malformed. */
	bytes.data[bytes.size - 1] = 3;
	assert_true(ftb_nlri_decode(span_of(&bytes), &nlri, &error));
	assert_int_equal(nlri.link.ends.families, FTB_IPV4);
	bytes.data[bytes.size - 1] = 255;
	assert_false(ftb_nlri_decode(span_of(&bytes), &nlri, &error));
	assert_contains(error.text, "255 is reserved");
	ftr_writer_clear(&bytes);
}

static void check_verdict(struct ftr_reader attributes, enum ftb_verdict verdict, const char *text)
{
	struct ftr_error error = { "" };
	struct ftr_writer body = { 0 };
	struct ftb_update update;

	ftr_put(&body, attributes.left, 4);
	ftr_put_bytes(&body, attributes.next, attributes.left);
	assert_int_equal(ftb_update_decode(span_of(&body), &update, &error), verdict);
	assert_contains(error.text, text);
	ftb_update_clear(&update);
	ftr_writer_clear(&body);
}

TEST(errors_are_classed_as_in_rfc_7606)
{
	check_verdict(SPAN(ORIGIN_AND_PATH), FTB_FOREIGN, "");
	check_verdict(SPAN(MP_REACH(33), NODE_NLRI(9), ORIGIN_AND_PATH), FTB_SOUND, "");
	check_verdict(SPAN(MP_REACH(33), NODE_NLRI(9)), FTB_FLAWED, "missing");
	check_verdict(SPAN(MP_REACH(33), NODE_NLRI(9), 0x40, 2, 3, 2, 1, 0), FTB_FLAWED,
		      "attribute 2 is malformed");
	check_verdict(SPAN(MP_REACH(33), NODE_NLRI(9), ORIGIN_AND_PATH, 0x80, 29, 9), FTB_FLAWED,
		      "overruns the list");
	check_verdict(SPAN(MP_REACH(33), NODE_NLRI(9), ORIGIN_AND_PATH, 0x80, 29, 0), FTB_FLAWED,
		      "no sequence number");
	check_verdict(SPAN(MP_REACH(4), 0, 1, 0, 29), FTB_BROKEN, "overruns attribute 14");
	check_verdict(SPAN(MP_REACH(0), MP_REACH(0)), FTB_BROKEN, "repeated");
	check_verdict(SPAN(0x80, 14, 6, 0x40, 4, 80, 1, 0, 0), FTB_BROKEN, "next hop has length 1");
}

TEST(only_tlvs_with_our_enterprise_number_are_ours)
{
	struct ftr_writer wire = { 0 }, ours = { 0 };

	ftb_private_wrap(FTR_BGP_TLV_NODE_FLOOD, SPAN(1), 9, &wire);
	ftb_private_wrap(FTR_BGP_TLV_NODE_FLOOD, SPAN(2), 10, &wire);
	ftb_private_wrap(65100, SPAN(3), 9, &wire);
	ftb_private_unwrap(span_of(&wire), 9, &ours);
	assert_bytes(ours, 0xfd, 0xea, 0, 1, 1);
	ftr_writer_clear(&wire);
	ftr_writer_clear(&ours);
}

static void set_topology(struct speakers *net, struct ftr_reader tlvs)
{
	struct ftr_advert advert = { 0 };

	ftr_advert_set(&advert, 1, tlvs.next, tlvs.left);
	ftb_set_advert(net->stations[0].speaker, &advert, net->now);
	ftr_advert_clear(&advert);
}

#define NODE_IDS    0xfd, 0xed, 0, 4, 0, 1, 0, 0
#define PATH(index) 0xfd, 0xee, 0, 4, 0, 0, 0, index

TEST(a_topology_travels_node_ids_first_and_then_as_changes)
{
	struct speakers *net = speakers_leaf_spine(1, 1, 1);

	speakers_settle(net);
	set_topology(net, SPAN(PATH(1), PATH(2), NODE_IDS));
	assert_int_equal(speakers_settle(net), 3);
	assert_bytes(net->stations[1].tlvs, NODE_IDS, PATH(1), PATH(2));

	/* One is new, and one goes down and is withdrawn. */
	net->stations[1].tlvs.size = 0;
	set_topology(net, SPAN(NODE_IDS, PATH(3), PATH(1)));
	assert_int_equal(speakers_settle(net), 3);
	assert_bytes(net->stations[1].tlvs, PATH(3));
	assert_int_equal(ftb_status(net->stations[1].speaker).nlris, 4 + 3);
	speakers_free(net);
}

static enum ftb_verdict receive(struct speakers *net, struct wire *wire, struct ftr_reader body)
{
	struct ftb_update update;
	struct ftr_error error;
	enum ftb_verdict verdict = ftb_update_decode(body, &update, &error);

	if (verdict == FTB_SOUND || verdict == FTB_FLAWED)
		verdict = ftb_peer_receive(wire->peers[0], &update, verdict, net->now, &error);
	ftb_update_clear(&update);
	return verdict;
}

/* Router 0 hears of a node from one of its peers. */
static void tell(struct speakers *net, size_t wire, struct ftb_node node, uint64_t sequence)
{
	struct ftb_nlri nlri = { .type = FTB_NODE, .protocol = FTB_DIRECT, .origin = node };
	struct ftb_hop hop = { .as = net->stations[wire + 1].as, .next_hop.family = FTB_IPV4 };
	struct ftr_writer bytes = { 0 }, tlvs = { 0 }, body = { 0 };

	ftb_nlri_encode(&nlri, &bytes);
	ftb_attribute_encode(&(struct ftb_attribute){ .sequence = sequence }, &tlvs);
	ftb_update_encode(span_of(&bytes), &(struct ftb_path){ .tlvs = span_of(&tlvs) }, &hop,
			  &body);
	assert_int_equal(receive(net, &net->wires[wire], span_of(&body)), FTB_SOUND);
	speakers_run(net, 100);
	ftr_writer_clear(&bytes);
	ftr_writer_clear(&tlvs);
	ftr_writer_clear(&body);
}

static uint64_t sequence_of(const struct speakers *net, uint32_t id)
{
	size_t count;
	struct ftb_listing *listings = ftb_list_database(net->stations[0].speaker, &count);
	uint64_t sequence = 0;

	for (size_t i = 0; i < count; i++)
		if (listings[i].nlri->type == FTB_NODE && listings[i].nlri->origin.id == id)
			sequence = listings[i].attribute->sequence;
	free(listings);
	return sequence;
}

TEST(the_originator_wins_and_then_the_highest_sequence_number)
{
	struct speakers *net = speakers_leaf_spine(1, 2, 2);
	struct ftb_node neighbor = { net->stations[1].as, 2 }, stranger = { 5, 50 };

	speakers_settle(net);
	tell(net, 0, stranger, 7);
	tell(net, 1, stranger, 6);
	assert_int_equal(sequence_of(net, 50), 7);
	tell(net, 1, stranger, 8);
	assert_int_equal(sequence_of(net, 50), 8);

	tell(net, 0, neighbor, 3);
	tell(net, 1, neighbor, 9000);
	assert_int_equal(sequence_of(net, 2), 3);
	speakers_set_wire(net, &net->wires[0], false);
	assert_int_equal(sequence_of(net, 2), 9000);
	speakers_free(net);
}

TEST(an_older_copy_wins_only_when_the_newer_one_stays_away)
{
	struct speakers *net = speakers_leaf_spine(1, 2, 2);
	struct ftb_node stranger = { 5, 50 }, other = { 6, 60 };

	speakers_settle(net);
	tell(net, 0, stranger, 7);
	tell(net, 1, stranger, 6);
	tell(net, 0, other, 1);
	speakers_set_wire(net, &net->wires[0], false);
	speakers_run(net, ftb_defaults.hold_ms + 1999);
	assert_int_equal(sequence_of(net, 60), 1);
	speakers_run(net, ftb_defaults.hold_ms);
	assert_int_equal(sequence_of(net, 60), 0);
	assert_int_equal(sequence_of(net, 50), 7);
	speakers_run(net, 1);
	assert_int_equal(sequence_of(net, 50), 6);
	speakers_free(net);
}

TEST(a_newer_copy_of_our_own_nlri_is_outbid_at_once_and_then_after_a_delay)
{
	struct speakers *net = speakers_leaf_spine(1, 1, 3);
	struct ftb_node self = { net->stations[0].as, 1 };

	speakers_settle(net);
	tell(net, 0, self, 5000);
	assert_int_equal(sequence_of(net, 1), 5001);
	tell(net, 0, self, 6000);
	speakers_run(net, 4800);
	assert_int_equal(sequence_of(net, 1), 5001);
	speakers_run(net, 200);
	assert_int_equal(sequence_of(net, 1), 6001);
	speakers_free(net);
}

/* What the speaker accepts it passes on, and the other peer must find that sound. */
TEST(damaged_updates_never_make_us_send_a_malformed_one)
{
	struct speakers *source = speakers_leaf_spine(1, 1, 4);
	struct speakers *net = speakers_leaf_spine(1, 2, 5);
	struct ftr_writer body = { 0 };
	size_t verdicts[FTB_BROKEN + 1] = { 0 };

	speakers_prefix(source, 1, 1, 1);
	for (int round = 0; round < 2000; round++) {
		ftb_peer_refresh(source->wires[0].peers[1]);
		while (ftb_peer_next(source->wires[0].peers[1], &body)) {
			for (int i = 0; i <= round % 3; i++)
				body.data[ftr_random_below(&net->random, (uint32_t)body.size)] ^=
					(uint8_t)(1 << ftr_random_below(&net->random, 8));
			verdicts[receive(net, &net->wires[0], span_of(&body))]++;
		}
		speakers_run(net, 5);
	}
	for (size_t i = 0; i < FTR_COUNT(verdicts); i++)
		assert_true(verdicts[i] > 100);
	ftr_writer_clear(&body);
	speakers_free(net);
	speakers_free(source);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_update_has_the_layout_of_the_rfcs),
		cmocka_unit_test(an_unnumbered_link_has_its_indices_and_a_tlv_for_each_family),
		cmocka_unit_test(errors_are_classed_as_in_rfc_7606),
		cmocka_unit_test(only_tlvs_with_our_enterprise_number_are_ours),
		cmocka_unit_test(a_topology_travels_node_ids_first_and_then_as_changes),
		cmocka_unit_test(the_originator_wins_and_then_the_highest_sequence_number),
		cmocka_unit_test(an_older_copy_wins_only_when_the_newer_one_stays_away),
		cmocka_unit_test(
			a_newer_copy_of_our_own_nlri_is_outbid_at_once_and_then_after_a_delay),
		cmocka_unit_test(damaged_updates_never_make_us_send_a_malformed_one),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
