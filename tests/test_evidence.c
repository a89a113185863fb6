// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Debts that end on evidence. The gate under test has a closed link and an open one; behind each
 * is a second gate, whose database the test sets and whose hellos it delivers.
 */
#include "gate/gate.h"
#include "support/test.h"

#define KEYS	 400
#define HELLO_MS 1000
#define BOUND_MS (2 * HELLO_MS + FTR_PATIENCE_MS)
#define SELF	 1
#define FAR	 9

enum {
	CLOSED,
	OPEN,
	LINKS
};

static ftr_time now;
static struct ftr_gate gate;
static struct ftr_gate_link links[LINKS];
static struct ftr_gate neighbors[LINKS];
/* The neighbours' ends of the links. */
static struct ftr_gate_link far_ends[LINKS];
static unsigned int sent[LINKS][KEYS];
static unsigned int sent_in_all;

static bool send_late(struct ftr_gate_link *link, struct ftr_key key)
{
	sent[link - links][key.low]++;
	sent_in_all++;
	return true;
}

static void lease(bool unhashed)
{
	uint32_t closed = links[CLOSED].number;

	ftr_gate_lease(&gate,
		       &(struct ftr_mask){ .closed = &closed,
					   .closed_count = 1,
					   .forgive_before = FTR_LONG_AGO,
					   .unhashed = &closed,
					   .unhashed_count = unhashed,
					   .steady = true },
		       now + 10000000);
	ftr_gate_run(&gate, now);
}

static void start(void)
{
	now = 100000;
	sent_in_all = 0;
	memset(sent, 0, sizeof(sent));
	ftr_gate_clear(&gate);
	gate = (struct ftr_gate){ .send = send_late, .self = SELF };
	for (uint32_t i = 0; i < LINKS; i++) {
		ftr_gate_clear(&neighbors[i]);
		neighbors[i] = (struct ftr_gate){ .identity = 70 + i };
		far_ends[i] = (struct ftr_gate_link){ .closed = i == CLOSED };
		links[i] = (struct ftr_gate_link){ i + 1, 10 + i, .hello_ms = HELLO_MS };
		ftr_gate_add(&gate, &links[i], now);
	}
	lease(false);
}

/* Only a run that the gate has asked for is made. */
static void pass(ftr_time milliseconds)
{
	ftr_time end = now + milliseconds;

	while (gate.due <= end) {
		now = ftr_later(now, gate.due);
		ftr_gate_run(&gate, now);
	}
	now = end;
}

static struct ftr_instance live(uint64_t key, uint64_t sequence)
{
	return (struct ftr_instance){ ftr_key_of(key), FAR, sequence, 7, false };
}

static struct ftr_instance flush_of(uint64_t key, uint64_t sequence)
{
	return (struct ftr_instance){ ftr_key_of(key), FAR, sequence, 7, true };
}

/* It comes over the open link, and is kept from the closed one. */
static void learn(struct ftr_instance instance)
{
	ftr_gate_hold(&neighbors[OPEN], &instance, now);
	ftr_gate_receive(&gate, &links[OPEN], &instance, true, now);
	assert_false(ftr_gate_offer(&gate, &links[CLOSED], &instance, false, now));
	ftr_gate_hold(&gate, &instance, now);
}

static void deliver(struct ftr_instance instance)
{
	ftr_gate_hold(&neighbors[CLOSED], &instance, now);
}

static struct ftr_hello hello_of(size_t link)
{
	struct ftr_hello hello = ftr_gate_hello(&neighbors[link], HELLO_MS, now);

	far_ends[link].heard.out_of_step = links[link].heard.out_of_step;
	ftr_gate_hello_add(&hello, &far_ends[link]);
	return hello;
}

static void hear(size_t link)
{
	struct ftr_hello hello = hello_of(link);

	ftr_gate_hear(&gate, &links[link], &hello, now);
	pass(0);
}

static void pass_hellos(int count)
{
	while (count--) {
		pass(HELLO_MS);
		hear(OPEN);
		hear(CLOSED);
	}
}

static struct ftr_evidence evidence(void)
{
	return ftr_gate_evidence(&gate, &links[CLOSED], now);
}

static uint64_t another_key_in_bucket_of(uint64_t key)
{
	uint64_t other = key + 1;

	while (ftr_key_bucket(ftr_key_of(other)) != ftr_key_bucket(ftr_key_of(key)))
		other++;
	return other;
}

TEST(the_hashes_never_change)
{
	const struct ftr_instance instance = { { 5, 0x0aff00010ac80001 }, 0, 0x80000001, 0x1234, 0 };

	assert_int_equal(ftr_instance_hash(&instance), 0x2eff44586e3f0c84);
	assert_int_equal(ftr_key_bucket(instance.key), 13);
}

TEST(hashes_depend_on_the_database_and_not_on_its_history)
{
	start();
	for (uint64_t key = 0; key < 100; key++) {
		learn(live(key, 1));
		learn(key % 3 ? live(key, 2) : flush_of(key, 1));
		if ((99 - key) % 3)
			deliver(live(99 - key, 2));
	}
	assert_int_equal(gate.hashes.whole, neighbors[CLOSED].hashes.whole);
	assert_memory_equal(gate.hashes.buckets, neighbors[CLOSED].hashes.buckets,
			    sizeof(gate.hashes.buckets));
}

TEST(a_debt_that_the_hashes_confirm_is_never_paid)
{
	start();
	learn(live(1, 1));
	deliver(live(1, 1));
	hear(CLOSED);
	assert_false(ftr_gate_owes(&gate, ftr_key_of(1)));
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_SAME);
	ftr_gate_open(&gate);
	ftr_gate_run(&gate, now);
	assert_int_equal(sent_in_all, 0);
}

TEST(without_hellos_a_debt_is_paid_within_the_bound_of_its_first_instance)
{
	start();
	hear(CLOSED);
	for (uint64_t sequence = 1; sequence <= 7; sequence++) {
		learn(live(1, sequence));
		assert_int_equal(sent[CLOSED][1], 0);
		pass(400);
	}
	pass(BOUND_MS - 7 * 400);
	assert_int_equal(sent[CLOSED][1], 1);
	assert_int_equal(links[CLOSED].counters.repaired, 1);
	pass(60000);
	assert_int_equal(sent_in_all, 1);
}

TEST(a_recent_value_clears_the_debts_up_to_it_and_no_later_one)
{
	uint64_t later = another_key_in_bucket_of(1);

	start();
	learn(live(1, 1));
	deliver(live(1, 1));
	learn(live(later, 1));
	hear(CLOSED);
	pass(BOUND_MS);
	assert_int_equal(sent[CLOSED][1], 0);
	assert_int_equal(sent[CLOSED][later], 1);
}

TEST(a_bucket_that_differs_leaves_the_others_confirmed)
{
	start();
	for (uint64_t key = 0; key < KEYS; key++)
		learn(live(key, 1));
	for (uint64_t key = 1; key < KEYS; key++)
		deliver(live(key, 1));
	hear(CLOSED);
	pass(BOUND_MS);
	assert_int_equal(sent[CLOSED][0], 1);
	assert_in_range(sent_in_all, 1, 2 * KEYS / FTR_BUCKETS);
}

TEST(a_neighbor_that_shows_what_it_lacks_is_paid_after_the_patience)
{
	start();
	learn(live(1, 1));
	pass(FTR_PATIENCE_MS - 100);
	hear(CLOSED);
	assert_int_equal(sent_in_all, 0);
	pass(200);
	hear(CLOSED);
	assert_int_equal(sent[CLOSED][1], 1);
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_DIFFERENT);
}

TEST(a_flush_is_not_confirmed_by_a_neighbor_that_has_yet_to_get_the_link_state)
{
	start();
	learn(live(1, 1));
	pass(300);
	learn(flush_of(1, 1));
	hear(CLOSED);
	deliver(live(1, 1));
	assert_true(ftr_gate_owes(&gate, ftr_key_of(1)));
	pass(BOUND_MS);
	assert_int_equal(sent[CLOSED][1], 1);
}

TEST(a_flush_is_confirmed_once_it_is_older_than_the_patience)
{
	start();
	learn(live(1, 1));
	learn(flush_of(1, 1));
	pass_hellos(1);
	assert_false(ftr_gate_owes(&gate, ftr_key_of(1)));
	assert_int_equal(sent_in_all, 0);
}

TEST(a_link_state_that_returns_unchanged_is_not_confirmed_by_its_first_life)
{
	start();
	learn(live(1, 1));
	deliver(live(1, 1));
	pass_hellos(1);
	learn(flush_of(1, 1));
	pass(300);
	learn(live(1, 1));
	hear(CLOSED);
	deliver(flush_of(1, 1));
	pass(BOUND_MS);
	assert_int_equal(sent[CLOSED][1], 1);
}

TEST(a_flood_that_is_never_installed_is_not_confirmed)
{
	struct ftr_instance instance = live(1, 1);

	start();
	ftr_gate_offer(&gate, &links[CLOSED], &instance, false, now);
	hear(CLOSED);
	assert_true(ftr_gate_owes(&gate, instance.key));
}

TEST(a_copy_from_the_neighbor_confirms_that_instance_and_no_newer)
{
	struct ftr_instance first = live(1, 1);
	struct ftr_instance other = live(2, 1);

	start();
	learn(first);
	learn(other);
	pass(500);
	learn(live(1, 2));
	ftr_gate_receive(&gate, &links[CLOSED], &first, false, now);
	ftr_gate_receive(&gate, &links[CLOSED], &other, false, now);
	pass(BOUND_MS - 500);
	assert_int_equal(sent_in_all, 0);
	pass(500);
	assert_int_equal(sent[CLOSED][1], 1);
	assert_int_equal(sent_in_all, 1);
}

TEST(a_neighbor_without_evidence_is_left_to_time_until_it_sends_hashes)
{
	start();
	lease(true);
	learn(live(1, 1));
	pass(100000);
	assert_int_equal(sent_in_all, 0);
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_ASSUMED);
	assert_int_equal(evidence().bound_ms, 0);
	hear(CLOSED);
	assert_int_equal(sent[CLOSED][1], 1);
	assert_int_equal(evidence().bound_ms, BOUND_MS);
}

static bool floods_on_after(struct ftr_instance instance)
{
	struct ftr_gate_link third = { 3, 12, .hello_ms = HELLO_MS, .closed = true };
	bool floods;

	ftr_gate_add(&gate, &third, now);
	ftr_gate_receive(&gate, &links[CLOSED], &instance, true, now);
	floods = ftr_gate_offer(&gate, &third, &instance, false, now);
	ftr_gate_remove(&gate, &third);
	return floods;
}

TEST(news_over_a_closed_link_takes_all_links_if_it_shows_that_the_ft_failed)
{
	struct ftr_instance its_own = live(2, 1);

	start();
	assert_false(floods_on_after(live(1, 1)));
	hear(CLOSED);
	assert_true(floods_on_after(live(1, 2)));
	its_own.origin = links[CLOSED].neighbor;
	assert_false(floods_on_after(its_own));
	far_ends[CLOSED].closed = false;
	hear(CLOSED);
	assert_false(floods_on_after(live(1, 3)));
}

/* Both neighbours have it and tell so, but only the closed link brings it. */
static void be_repaired(uint64_t sequence)
{
	struct ftr_instance instance = live(1, sequence);

	deliver(instance);
	ftr_gate_hold(&neighbors[OPEN], &instance, now);
	pass_hellos(2);
	ftr_gate_receive(&gate, &links[CLOSED], &instance, true, now);
	ftr_gate_hold(&gate, &instance, now);
}

static bool doubted(size_t link)
{
	return ftr_gate_stalled(&links[link], NULL, &(struct ftr_host){ 0 }, now);
}

TEST(an_open_link_is_doubted_after_three_repairs_and_for_longer_after_each_more)
{
	uint64_t sequence = 0;

	start();
	be_repaired(++sequence);
	be_repaired(++sequence);
	for (int hellos = 15; hellos <= 60; hellos *= 2) {
		assert_false(doubted(OPEN));
		be_repaired(++sequence);
		pass_hellos(hellos - 1);
		assert_true(doubted(OPEN));
		assert_false(doubted(CLOSED));
		pass_hellos(10);
	}
	pass_hellos(60);
	be_repaired(++sequence);
	assert_false(doubted(OPEN));
}

TEST(a_bucket_that_differs_with_no_debt_goes_whole_ever_more_rarely_and_is_an_alarm)
{
	uint64_t beside = another_key_in_bucket_of(1);
	ftr_time began;

	start();
	learn(live(beside, 1));
	deliver(live(beside, 1));
	pass_hellos(2);
	began = now;
	learn(live(1, 1));
	pass_hellos(10);
	assert_int_equal(sent[CLOSED][beside], 0);
	pass_hellos(10);
	assert_int_equal(sent[CLOSED][beside], 1);
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_DIFFERENT);

	pass_hellos(1000);
	assert_int_equal(sent[CLOSED][beside], 6);
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_LASTING);
	assert_in_range(evidence().since, began, began + BOUND_MS);
	assert_int_equal(links[CLOSED].counters.differences, 1);

	deliver(live(1, 1));
	pass_hellos(1);
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_SAME);
}

TEST(a_router_that_alone_has_missed_a_flush_does_not_revive_it)
{
	uint64_t own_key = another_key_in_bucket_of(1);
	struct ftr_instance own = live(own_key, 1);
	struct ftr_instance flush = flush_of(1, 1);

	start();
	own.origin = SELF;
	learn(live(1, 1));
	deliver(live(1, 1));
	pass_hellos(2);
	for (size_t i = 0; i < LINKS; i++)
		ftr_gate_hold(&neighbors[i], &flush, now);
	ftr_gate_hold(&gate, &own, now);
	pass_hellos(100);
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_LASTING);
	assert_true(sent[CLOSED][own_key] > 0);
	assert_int_equal(sent[CLOSED][1] + sent[OPEN][1], 0);
}

static void scan_nothing(struct ftr_gate *scanned)
{
	(void)scanned;
}

TEST(hashes_that_have_strayed_from_the_database_are_put_right_before_a_bucket_is_sent)
{
	struct ftr_instance phantom = live(1, 1);

	start();
	gate.scan = scan_nothing;
	phantom.origin = SELF;
	ftr_gate_hold(&gate, &phantom, now);
	pass_hellos(30);
	assert_int_equal(evidence().agreement, FTR_AGREEMENT_SAME);
	assert_int_equal(sent_in_all, 0);
}

TEST(the_patience_grows_with_the_delay_of_hellos_and_comes_back)
{
	struct ftr_hello held_up;

	start();
	pass_hellos(2);
	held_up = hello_of(CLOSED);
	pass(800);
	ftr_gate_hear(&gate, &links[CLOSED], &held_up, now);
	assert_int_equal(evidence().patience_ms, 3200);
	assert_int_equal(evidence().bound_ms, 2 * HELLO_MS + 3200);
	assert_int_equal(ftr_gate_hello(&gate, HELLO_MS, now).patience_ms, 3200);
	pass_hellos(10);
	assert_int_equal(evidence().patience_ms, FTR_PATIENCE_MS);
}

TEST(a_neighbor_that_only_lags_does_not_raise_the_patience)
{
	start();
	for (uint64_t key = 0; key < 50; key++) {
		learn(live(key, 1));
		pass_hellos(1);
		deliver(live(key / 2, 1));
	}
	assert_int_equal(evidence().patience_ms, FTR_PATIENCE_MS);
}

TEST(a_hello_has_buckets_only_while_the_whole_may_not_match)
{
	start();
	deliver(live(1, 1));
	learn(live(1, 1));
	assert_true(hello_of(CLOSED).has_buckets);
	pass_hellos(3);
	assert_false(hello_of(CLOSED).has_buckets);
	learn(live(2, 1));
	pass_hellos(3);
	assert_true(hello_of(CLOSED).has_buckets);
}

TEST(two_routers_with_one_id_are_told_from_one_that_restarts)
{
	start();
	links[OPEN].neighbor = links[CLOSED].neighbor;
	neighbors[OPEN].identity = neighbors[CLOSED].identity;
	pass_hellos(5);
	neighbors[OPEN].identity++;
	pass_hellos(1);
	neighbors[CLOSED].identity++;
	pass_hellos(1);
	assert_false(ftr_gate_link_has_twin(&gate, &links[OPEN], now));
	neighbors[CLOSED].identity++;
	pass_hellos(3);
	assert_true(ftr_gate_link_has_twin(&gate, &links[OPEN], now));
}

TEST(a_router_whose_own_link_states_keep_coming_back_has_a_twin)
{
	struct ftr_instance own = live(1, 1);

	start();
	own.origin = SELF;
	for (int i = 0; i < 100; i++)
		ftr_gate_receive(&gate, &links[OPEN], &own, true, now);
	assert_false(ftr_gate_has_twin(&gate, now));
	for (int i = 0; i < 4; i++) {
		pass(5000);
		ftr_gate_receive(&gate, &links[OPEN], &own, true, now);
	}
	assert_true(ftr_gate_has_twin(&gate, now));
	assert_false(ftr_gate_has_twin(&gate, now + 30000));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_hashes_never_change),
		cmocka_unit_test(hashes_depend_on_the_database_and_not_on_its_history),
		cmocka_unit_test(a_debt_that_the_hashes_confirm_is_never_paid),
		cmocka_unit_test(
			without_hellos_a_debt_is_paid_within_the_bound_of_its_first_instance),
		cmocka_unit_test(a_recent_value_clears_the_debts_up_to_it_and_no_later_one),
		cmocka_unit_test(a_bucket_that_differs_leaves_the_others_confirmed),
		cmocka_unit_test(a_neighbor_that_shows_what_it_lacks_is_paid_after_the_patience),
		cmocka_unit_test(
			a_flush_is_not_confirmed_by_a_neighbor_that_has_yet_to_get_the_link_state),
		cmocka_unit_test(a_flush_is_confirmed_once_it_is_older_than_the_patience),
		cmocka_unit_test(
			a_link_state_that_returns_unchanged_is_not_confirmed_by_its_first_life),
		cmocka_unit_test(a_flood_that_is_never_installed_is_not_confirmed),
		cmocka_unit_test(a_copy_from_the_neighbor_confirms_that_instance_and_no_newer),
		cmocka_unit_test(a_neighbor_without_evidence_is_left_to_time_until_it_sends_hashes),
		cmocka_unit_test(
			news_over_a_closed_link_takes_all_links_if_it_shows_that_the_ft_failed),
		cmocka_unit_test(
			an_open_link_is_doubted_after_three_repairs_and_for_longer_after_each_more),
		cmocka_unit_test(
			a_bucket_that_differs_with_no_debt_goes_whole_ever_more_rarely_and_is_an_alarm),
		cmocka_unit_test(a_router_that_alone_has_missed_a_flush_does_not_revive_it),
		cmocka_unit_test(
			hashes_that_have_strayed_from_the_database_are_put_right_before_a_bucket_is_sent),
		cmocka_unit_test(the_patience_grows_with_the_delay_of_hellos_and_comes_back),
		cmocka_unit_test(a_neighbor_that_only_lags_does_not_raise_the_patience),
		cmocka_unit_test(a_hello_has_buckets_only_while_the_whole_may_not_match),
		cmocka_unit_test(two_routers_with_one_id_are_told_from_one_that_restarts),
		cmocka_unit_test(a_router_whose_own_link_states_keep_coming_back_has_a_twin),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
