// SPDX-License-Identifier: GPL-2.0-or-later
/* The lease, and what a closed link is owed. */
#include "gate/gate.h"
#include "support/test.h"

#define LINKS 3
#define KEYS  2500

static struct ftr_gate gate;
static struct ftr_gate_link links[LINKS];
/* How often each key was resent on each link. */
static unsigned int resent[LINKS][KEYS];

static bool resend(struct ftr_gate_link *link, struct ftr_key key)
{
	resent[link - links][key.low]++;
	return true;
}

static ftr_time run(ftr_time now)
{
	ftr_gate_run(&gate, now);
	return gate.due;
}

/* Bit i of `closed` closes links[i]. No neighbour has hashes. */
static ftr_time lease(unsigned int closed, ftr_time forgive_before, ftr_time now)
{
	uint32_t numbers[LINKS];
	uint32_t all[LINKS] = { 1, 2, 3 };
	struct ftr_mask mask = { .closed = numbers,
				 .forgive_before = forgive_before,
				 .unhashed = all,
				 .unhashed_count = LINKS };

	for (uint32_t i = 0; i < LINKS; i++)
		if (closed >> i & 1)
			numbers[mask.closed_count++] = links[i].number;
	ftr_gate_lease(&gate, &mask, now);
	return run(now);
}

static bool offer(size_t link, uint64_t key, ftr_time now)
{
	return ftr_gate_offer(&gate, &links[link],
			      &(struct ftr_instance){ .key.low = key, .sequence = (uint64_t)now },
			      false, now);
}

/* Three links, to the routers 10 to 12; the first is closed. */
static void start(void)
{
	ftr_gate_clear(&gate);
	gate = (struct ftr_gate){ .send = resend, .self = 1 };
	memset(resent, 0, sizeof(resent));
	for (uint32_t i = 0; i < LINKS; i++) {
		links[i] = (struct ftr_gate_link){ .number = i + 1,
						   .neighbor = 10 + i,
						   .hello_ms = 1000 };
		ftr_gate_add(&gate, &links[i], 0);
	}
	lease(1, FTR_LONG_AGO, 0);
}

TEST(only_a_closed_link_is_spared)
{
	start();
	assert_false(offer(0, 1, 0));
	assert_true(offer(1, 1, 0));
	assert_int_equal(links[0].counters.suppressed, 1);
	assert_int_equal(links[1].counters.sent, 1);
}

TEST(a_lasting_mask_ends_soon_after_a_change_that_is_not_answered)
{
	uint32_t closed = 1;

	start();
	ftr_gate_lease(&gate, &(struct ftr_mask){ &closed, 1, .lasting = true }, 0);
	assert_int_equal(run(20000), FTR_LASTING_LEASE_MS);
	assert_int_equal(ftr_gate_await_mask(&gate, 20000), 20000 + FTR_LEASE_MS);
	ftr_gate_await_mask(&gate, 21000);
	assert_int_equal(run(21000), 20000 + FTR_LEASE_MS);
	assert_true(links[0].closed);
	run(20000 + FTR_LEASE_MS);
	assert_false(links[0].closed);
}

/* Router 20's tree has the link to `child`, and that to router 12 towards the root. */
static void set_tree(uint16_t child, ftr_time now)
{
	static ftr_id neighbors[] = { 10, 11, 12 };
	uint8_t bits = (uint8_t)(1 << child | 1 << 2);
	struct ftr_tree tree = { 20, 2 };
	uint32_t all[LINKS] = { 1, 2, 3 };

	ftr_gate_set_forest(&gate, &(struct ftr_forest){ &tree, 1, neighbors, LINKS, &bits });
	ftr_gate_lease(&gate,
		       &(struct ftr_mask){ all, LINKS, .on_trees = all, .on_trees_count = LINKS },
		       now);
	run(now);
}

static bool offer_from(ftr_id origin, size_t link, uint64_t key)
{
	return ftr_gate_offer(&gate, &links[link],
			      &(struct ftr_instance){ .key.low = key, .origin = origin }, false, 0);
}

TEST(a_link_that_joins_a_tree_is_paid_unless_it_leads_to_the_origin)
{
	start();
	lease(7, FTR_LONG_AGO, 0);
	/* Router 99 is outside the graph, so its link states may enter anywhere. */
	for (size_t link = 0; link < LINKS; link++)
		assert_false(offer_from(20, link, 1) || offer_from(99, link, 2));
	set_tree(0, 1);
	assert_true(resent[0][1] == 1 && resent[1][1] == 0 && resent[2][1] == 0);
	assert_true(resent[0][2] == 1 && resent[1][2] == 0 && resent[2][2] == 1);
	assert_true(offer_from(20, 0, 3) && !offer_from(20, 1, 3) && offer_from(20, 2, 3));
	set_tree(1, 2);
	assert_true(resent[1][1] == 1 && resent[1][3] == 1 && resent[0][1] == 1);
}

TEST(a_significant_change_takes_a_closed_link)
{
	start();
	assert_true(ftr_gate_offer(&gate, &links[0], &(struct ftr_instance){ 0 }, true, 0));
}

TEST(a_lease_lapses_within_three_seconds_and_the_debt_is_paid)
{
	ftr_time end;

	start();
	offer(0, 5, 0);
	end = run(0);
	assert_in_range(end, FTR_LEASE_RENEWAL_MS, 3000);
	assert_int_equal(resent[0][5], 0);

	assert_true(run(end) == FTR_NEVER);
	assert_int_equal(resent[0][5], 1);
	assert_true(offer(0, 6, end));
}

TEST(a_key_is_owed_once_however_often_it_changed)
{
	start();
	for (ftr_time now = 0; now < 2000; now++)
		offer(0, (uint64_t)now % 2, now);
	assert_true(ftr_gate_owes(&gate, ftr_key_of(1)));
	lease(0, FTR_LONG_AGO, 2000);
	assert_int_equal(resent[0][0], 1);
	assert_int_equal(resent[0][1], 1);
	assert_int_equal(resent[1][1], 0);
	assert_false(ftr_gate_owes(&gate, ftr_key_of(1)));
}

TEST(only_what_is_old_enough_is_forgiven)
{
	start();
	offer(0, 1, 100);
	offer(0, 2, 200);
	lease(0, 200, 300);
	assert_int_equal(resent[0][1], 0);
	assert_int_equal(resent[0][2], 1);
}

TEST(a_neighbor_is_not_sent_back_what_it_sent)
{
	start();
	lease(3, FTR_LONG_AGO, 0);
	offer(0, 2, 0);
	ftr_gate_receive(&gate, &links[0], &(struct ftr_instance){ .key.low = 2, .sequence = 1 },
			 true, 0);
	offer(1, 2, 1);
	lease(0, FTR_LONG_AGO, 0);
	assert_int_equal(resent[0][2], 0);
	assert_int_equal(resent[1][2], 1);
}

TEST(a_debt_that_is_never_forgiven_is_paid_in_the_end)
{
	start();
	offer(0, 1, 0);
	offer(0, 1, FTR_OVERDUE_MS - 1000);
	lease(1, FTR_LONG_AGO, FTR_OVERDUE_MS - 1000);
	assert_int_equal(resent[0][1], 0);
	lease(1, FTR_LONG_AGO, FTR_OVERDUE_MS);
	assert_int_equal(resent[0][1], 1);
}

TEST(a_large_debt_is_paid_in_batches)
{
	ftr_time next;

	start();
	for (uint64_t key = 0; key < KEYS; key++)
		offer(0, key, 0);
	next = lease(0, FTR_LONG_AGO, 0);
	assert_int_equal(resent[0][KEYS - 1], 0);
	while (next < 100)
		next = run(next);
	assert_int_equal(links[0].counters.resynchronized, KEYS);
}

TEST(no_run_of_masks_loses_anything)
{
	struct ftr_random random = { 3 };
	bool missed[LINKS][20] = { 0 };

	start();
	for (ftr_time now = 0; now < 20000; now++) {
		uint32_t key = ftr_random_below(&random, 20);
		uint32_t closed = ftr_random_below(&random, 1 << LINKS);

		for (size_t link = 0; link < LINKS; link++) {
			missed[link][key] = !offer(link, key, now);
			resent[link][key] = 0;
		}
		if (ftr_random_below(&random, 10))
			continue;
		lease(closed, FTR_LONG_AGO, now);
		for (size_t link = 0; link < LINKS; link++)
			for (key = 0; key < 20 && !(closed >> link & 1); key++)
				assert_true(!missed[link][key] || resent[link][key]);
	}
}

TEST(a_link_is_stalled_only_while_the_same_instance_waits)
{
	const struct ftr_host host = { .detection_seconds = 20 };
	struct ftr_instance pending = { .sequence = 1 };

	start();
	assert_false(ftr_gate_stalled(&links[0], &pending, &host, 0));
	assert_false(ftr_gate_stalled(&links[0], &pending, &host, 19000));
	assert_true(ftr_gate_stalled(&links[0], &pending, &host, 20000));
	pending.sequence++;
	assert_false(ftr_gate_stalled(&links[0], &pending, &host, 21000));
	assert_false(ftr_gate_stalled(&links[0], NULL, &host, 60000));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(only_a_closed_link_is_spared),
		cmocka_unit_test(a_lasting_mask_ends_soon_after_a_change_that_is_not_answered),
		cmocka_unit_test(a_link_that_joins_a_tree_is_paid_unless_it_leads_to_the_origin),
		cmocka_unit_test(a_significant_change_takes_a_closed_link),
		cmocka_unit_test(a_lease_lapses_within_three_seconds_and_the_debt_is_paid),
		cmocka_unit_test(a_key_is_owed_once_however_often_it_changed),
		cmocka_unit_test(only_what_is_old_enough_is_forgiven),
		cmocka_unit_test(a_neighbor_is_not_sent_back_what_it_sent),
		cmocka_unit_test(a_debt_that_is_never_forgiven_is_paid_in_the_end),
		cmocka_unit_test(a_large_debt_is_paid_in_batches),
		cmocka_unit_test(no_run_of_masks_loses_anything),
		cmocka_unit_test(a_link_is_stalled_only_while_the_same_instance_waits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
