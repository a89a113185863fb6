// SPDX-License-Identifier: GPL-2.0-or-later
/* Networks of BGP-SPF speakers, with links that close, open and fail. */
#include "support/speakers.h"
#include "support/test.h"

#define SEEDS	 60
#define FAR	 UINT32_MAX
#define PREFIXES 8

static void distances_from(const struct speakers *net, size_t root, uint32_t *distances)
{
	for (size_t i = 0; i < net->count; i++)
		distances[i] = i == root ? 0 : FAR;
	for (size_t i = 0; i < net->count * 2 * net->wire_count; i++) {
		const struct wire *wire = &net->wires[i / 2 % net->wire_count];
		uint32_t near = distances[wire->ends[i % 2]];

		if (wire->up && near != FAR &&
		    near + wire->metric < distances[wire->ends[1 - i % 2]])
			distances[wire->ends[1 - i % 2]] = near + wire->metric;
	}
}

/* Every route to the prefix is as Bellman and Ford would have it. */
static void check_prefix(const struct speakers *net, size_t origin, size_t number, uint32_t metric)
{
	uint32_t distances[MOST_SPEAKERS];

	distances_from(net, origin, distances);
	for (size_t router = 0; router < net->count; router++) {
		bool routed = metric && router != origin && distances[router] != FAR;
		uint64_t hops = 0;

		for (size_t i = 0; routed && i < 2 * net->wire_count; i++) {
			const struct wire *wire = &net->wires[i / 2];

			if (wire->up && wire->ends[i % 2] == router &&
			    distances[wire->ends[1 - i % 2]] + wire->metric == distances[router])
				hops |= (uint64_t)1 << i / 2 % 64;
		}
		assert_int_equal(net->stations[router].costs[number],
				 routed ? distances[router] + metric : 0);
		assert_int_equal(net->stations[router].hops[number], hops);
	}
}

/* Each part of the network holds its own NLRIs and no others, in the same versions. */
static void check_databases(const struct speakers *net, const uint32_t *metrics)
{
	for (size_t router = 0; router < net->count; router++) {
		uint32_t distances[MOST_SPEAKERS];
		size_t first = router, nlris = 0;

		distances_from(net, router, distances);
		for (size_t i = 0; i < net->count; i++) {
			nlris += distances[i] != FAR;
			first = distances[i] != FAR && i < first ? i : first;
		}
		for (size_t i = 0; i < net->wire_count; i++)
			nlris += net->wires[i].up && distances[net->wires[i].ends[0]] != FAR ? 2 : 0;
		for (size_t i = 0; metrics && i < PREFIXES; i++)
			nlris += metrics[i] && distances[i % net->count] != FAR;
		if (metrics)
			assert_int_equal(ftb_status(net->stations[router].speaker).nlris, nlris);
		assert_int_equal(speakers_digest(net, router), speakers_digest(net, first));
	}
}

/* Leaves a random spanning forest open, and `extra` in a hundred of the other links. */
static void reduce(struct speakers *net, uint32_t extra)
{
	size_t start = ftr_random_below(&net->random, (uint32_t)net->wire_count);
	size_t parts[MOST_SPEAKERS] = { 0 };

	for (size_t i = 0; i < net->count; i++)
		parts[i] = i;
	for (size_t i = 0; i < net->wire_count; i++) {
		struct wire *wire = &net->wires[(start + i) % net->wire_count];
		size_t one = parts[wire->ends[0]], other = parts[wire->ends[1]];

		speakers_close(wire, one == other && ftr_random_below(&net->random, 100) >= extra);
		for (size_t j = 0; wire->up && j < net->count; j++)
			parts[j] = parts[j] == other ? one : parts[j];
	}
}

static struct speakers *random_network(uint64_t seed)
{
	struct speakers *net = speakers_new(4 + seed % 7, false, seed);

	for (uint32_t i = 1; i < 3 * net->count; i++) {
		uint32_t one = i % (uint32_t)net->count ? i % (uint32_t)net->count : 1;

		speakers_join(net, one, ftr_random_below(&net->random, one),
			      1 + ftr_random_below(&net->random, 3), false);
	}
	return net;
}

static void disturb(struct speakers *net, uint32_t *metrics)
{
	struct wire *wire = &net->wires[ftr_random_below(&net->random, (uint32_t)net->wire_count)];
	uint32_t number = ftr_random_below(&net->random, PREFIXES);
	uint32_t choice = ftr_random_below(&net->random, 20);

	if (choice < 6) {
		speakers_set_wire(net, wire, !wire->up);
	} else if (choice < 10) {
		if (wire->up)
			ftb_peer_set_closed(wire->peers[choice % 2], number % 4);
	} else if (choice < 12) {
		reduce(net, 10);
	} else if (choice < 19) {
		metrics[number] = ftr_random_below(&net->random, 3);
		speakers_prefix(net, number % net->count, number, metrics[number]);
	} else {
		/* Half of the time with its sequence numbers lost. */
		speakers_restart(net, number % net->count,
				 number % 2 ? 0 : (uint64_t)net->now << 20);
		for (size_t i = number % net->count; i < PREFIXES; i += net->count)
			metrics[i] = 0;
	}
}

TEST(databases_and_routes_agree_after_any_history)
{
	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		struct speakers *net = random_network(seed);
		uint32_t metrics[PREFIXES] = { 0 };

		for (int round = 0; round < 4; round++) {
			for (int event = 0; event < 25; event++) {
				disturb(net, metrics);
				speakers_run(net,
					     ftr_random_below(&net->random, seed % 2 ? 40 : 3000));
			}
			reduce(net, 0);
			speakers_settle(net);
			check_databases(net, metrics);
			for (size_t i = 0; i < PREFIXES; i++)
				check_prefix(net, i % net->count, i, metrics[i]);
		}
		speakers_free(net);
	}
}

/* Where each router has the prefix at a cost that tells its version. */
static void check_never_older(const struct speakers *net, size_t origin, uint64_t *versions)
{
	for (size_t router = 0; router < net->count; router++) {
		uint64_t version = net->stations[router].costs[0] / 1000;

		assert_true(router == origin || version >= versions[router]);
		for (size_t i = 0; i < MOST_PREFIXES; i++)
			assert_int_equal(net->stations[router].losses[i], 0);
		versions[router] = version;
	}
}

TEST(a_live_prefix_is_never_lost_and_never_goes_back)
{
	for (uint64_t seed = 0; seed < SEEDS / 3; seed++) {
		struct speakers *net = speakers_leaf_spine(4, 6, seed);
		uint64_t versions[MOST_SPEAKERS] = { 0 };
		uint32_t metric = 1000;

		speakers_prefix(net, 9, 0, metric);
		speakers_settle(net);
		for (int round = 0; round < 10; round++) {
			struct wire *one = &net->wires[ftr_random_below(&net->random, 24)];
			struct wire *other = &net->wires[ftr_random_below(&net->random, 24)];

			reduce(net, 0);
			/* Of a new prefix, the closed links have no copies to fall back on. */
			speakers_prefix(net, 9, 1 + (size_t)round, 1);
			speakers_run(net, 500);
			speakers_prefix(net, 9, 0, metric += 1000);
			speakers_run(net, ftr_random_below(&net->random, 200));
			speakers_set_wire(net, one, false);
			speakers_set_wire(net, other, false);
			/* The flooding topology is mended as late as a lease allows. */
			for (int tick = 0; tick < 100; tick++) {
				if (tick == 28)
					reduce(net, 0);
				speakers_run(net, 100);
				check_never_older(net, 9, versions);
			}
			check_prefix(net, 9, 0, metric);
			speakers_set_wire(net, one, true);
			speakers_set_wire(net, other, true);
		}
		speakers_free(net);
	}
}

TEST(a_new_prefix_crosses_each_open_link_of_a_tree_once)
{
	struct speakers *net = speakers_leaf_spine(6, 16, 1);

	speakers_settle(net);
	speakers_prefix(net, 10, 0, 1);
	assert_true(speakers_settle(net) >= net->wire_count);

	reduce(net, 0);
	speakers_prefix(net, 10, 1, 1);
	assert_int_equal(speakers_settle(net), net->count - 1);
	check_prefix(net, 10, 1, 1);

	/* Once as down, and once withdrawn. */
	speakers_prefix(net, 10, 1, 0);
	assert_int_equal(speakers_settle(net), 2 * (net->count - 1));
	check_databases(net, NULL);
	speakers_free(net);
}

TEST(withdrawals_do_not_hunt_for_paths)
{
	struct speakers *net = speakers_leaf_spine(6, 16, 2);
	uint64_t arcs = 2 * net->wire_count;

	speakers_prefix(net, 10, 0, 1);
	speakers_settle(net);
	speakers_prefix(net, 10, 0, 0);
	assert_in_range(speakers_settle(net), 1, 2 * arcs);
	check_prefix(net, 10, 0, 0);

	/* A leaf dies: its node and six links go, and the spines' six links go down first. */
	for (size_t i = 0; i < net->wire_count; i++)
		if (net->wires[i].ends[1] == 10)
			speakers_set_wire(net, &net->wires[i], false);
	speakers_run(net, 4000);
	assert_in_range(speakers_settle(net), 1,
			arcs * ftb_status(net->stations[0].speaker).nlris / 4);
	check_databases(net, (uint32_t[PREFIXES]){ 0 });
	speakers_free(net);
}

TEST(a_closed_link_carries_a_routers_own_link_down)
{
	struct speakers *net = speakers_leaf_spine(2, 2, 3);
	struct wire *late = speakers_join(net, 0, 1, 1, false);

	speakers_set_wire(net, late, false);
	speakers_prefix(net, 1, 0, 1);
	speakers_settle(net);
	/* Router 2 learns of the new link from router 1 alone. */
	speakers_close(&net->wires[0], true);
	speakers_set_wire(net, late, true);
	speakers_settle(net);
	for (size_t i = 0; i < net->wire_count; i++)
		speakers_close(&net->wires[i], true);
	ftb_peer_take_counters(net->wires[0].peers[0]);
	speakers_set_wire(net, late, false);
	speakers_run(net, 100);
	assert_int_equal(ftb_peer_take_counters(net->wires[0].peers[0]).sent, 1);
	speakers_free(net);
}

TEST(nlris_outlive_their_session_for_the_hold_time)
{
	struct speakers *net = speakers_leaf_spine(1, 2, 4);

	speakers_prefix(net, 2, 0, 1);
	speakers_settle(net);
	speakers_set_wire(net, &net->wires[1], false);
	speakers_run(net, ftb_defaults.hold_ms - 1);
	/* Three nodes, three links that are left, and the prefix, which is out of reach. */
	assert_int_equal(ftb_peer_status(net->wires[0].peers[1]).received, 5);
	assert_int_equal(ftb_status(net->stations[1].speaker).nlris, 7);
	check_prefix(net, 2, 0, 1);
	speakers_run(net, 100);
	assert_int_equal(ftb_peer_status(net->wires[0].peers[1]).received, 2);
	speakers_free(net);
}

TEST(with_one_of_two_reflectors_open_each_client_gets_one_copy)
{
	struct speakers *net = speakers_new(5, true, 5);

	for (size_t i = 0; i < 6; i++)
		speakers_join(net, i / 3, 2 + i % 3, 1, true);
	speakers_join(net, 0, 1, 1, false);
	speakers_settle(net);
	speakers_prefix(net, 2, 0, 1);
	assert_true(speakers_settle(net) >= 7);

	for (size_t i = 3; i < 6; i++)
		speakers_close(&net->wires[i], true);
	speakers_prefix(net, 2, 1, 1);
	assert_int_equal(speakers_settle(net), 4);
	check_prefix(net, 2, 1, 1);

	for (size_t i = 0; i < net->wire_count; i++) {
		speakers_set_wire(net, &net->wires[i], net->wires[i].ends[0] != 0);
		speakers_close(&net->wires[i], false);
	}
	speakers_settle(net);
	check_prefix(net, 2, 1, 1);
	check_databases(net, NULL);
	assert_int_equal(net->stations[3].losses[1], 0);
	speakers_free(net);
}

TEST(no_path_leads_through_a_router_without_transit)
{
	struct speakers *net = speakers_leaf_spine(2, 2, 6);
	struct ftb_config config = ftb_defaults;

	config.non_transit = true;
	ftb_configure(net->stations[0].speaker, &config, net->now);
	speakers_prefix(net, 3, 0, 1);
	speakers_prefix(net, 0, 1, 1);
	speakers_settle(net);
	assert_int_equal(net->stations[2].hops[0], 1 << 2);
	assert_int_equal(net->stations[0].hops[0], 1 << 1);
	check_prefix(net, 0, 1, 1);
	speakers_free(net);
}

TEST(the_nearest_originators_of_a_prefix_share_its_route)
{
	struct speakers *net = speakers_leaf_spine(1, 3, 7);

	speakers_prefix(net, 1, 0, 5);
	speakers_prefix(net, 2, 0, 5);
	speakers_prefix(net, 3, 0, 6);
	speakers_settle(net);
	assert_int_equal(net->stations[0].hops[0], 3);
	assert_int_equal(net->stations[3].hops[0], 0);
	speakers_free(net);
}

TEST(spf_backs_off_while_changes_keep_coming)
{
	struct speakers *net = speakers_new(1, false, 8);
	struct ftb_speaker *speaker = net->stations[0].speaker;
	static const ftr_time events[][2] = {
		{ 20000, 20050 }, { 20100, 20300 }, { 20600, 21600 },
		{ 30000, 31000 }, { 40000, 40050 },
	};

	speakers_settle(net);
	for (size_t i = 0; i < FTR_COUNT(events); i++) {
		net->now = events[i][0];
		speakers_prefix(net, 0, i, 1);
		assert_int_equal(ftb_run(speaker, net->now), events[i][1]);
		assert_int_equal(ftb_run(speaker, events[i][1]), FTR_NEVER);
	}
	speakers_free(net);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(databases_and_routes_agree_after_any_history),
		cmocka_unit_test(a_live_prefix_is_never_lost_and_never_goes_back),
		cmocka_unit_test(a_new_prefix_crosses_each_open_link_of_a_tree_once),
		cmocka_unit_test(withdrawals_do_not_hunt_for_paths),
		cmocka_unit_test(a_closed_link_carries_a_routers_own_link_down),
		cmocka_unit_test(nlris_outlive_their_session_for_the_hold_time),
		cmocka_unit_test(with_one_of_two_reflectors_open_each_client_gets_one_copy),
		cmocka_unit_test(no_path_leads_through_a_router_without_transit),
		cmocka_unit_test(the_nearest_originators_of_a_prefix_share_its_route),
		cmocka_unit_test(spf_backs_off_while_changes_keep_coming),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
