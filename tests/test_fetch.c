// SPDX-License-Identifier: GPL-2.0-or-later
/* Fetching once: who is asked, how long anything can be kept waiting, and what is not described. */
#include "support/test.h"

#include "fetch/fetch.h"

#define LINKS 4
#define WAIT  1000

static struct ftr_fetch fetch;
static struct ftr_fetch_link links[LINKS];
static unsigned int retries[LINKS];
static unsigned int released[LINKS];
static unsigned int resumed[LINKS];
static struct ftr_hashes ours, theirs;
static ftr_time now;

static void retry(struct ftr_fetch_link *link)
{
	retries[link - links]++;
}

static void release(struct ftr_fetch_link *link, const struct ftr_instance *instance)
{
	released[link - links] |= 1U << instance->key.low;
}

static void resume(struct ftr_fetch_link *link)
{
	resumed[link - links]++;
}

static int set_up(void **unused __attribute__((unused)))
{
	fetch = (struct ftr_fetch){ .retry = retry, .release = release, .resume = resume };
	now = 0;
	for (size_t i = 0; i < LINKS; i++) {
		links[i] = (struct ftr_fetch_link){ 0 };
		retries[i] = released[i] = resumed[i] = 0;
		ftr_fetch_add(&fetch, &links[i]);
	}
	return 0;
}

static int tear_down(void **unused __attribute__((unused)))
{
	for (size_t i = 0; i < LINKS; i++)
		ftr_fetch_remove(&fetch, &links[i], now);
	ftr_hashes_clear(&ours);
	ftr_hashes_clear(&theirs);
	return fetch.claims.capacity || fetch.links.capacity || fetch.due != FTR_NEVER;
}

/* As a module does, it runs only when that is due. */
static void advance_to(ftr_time end)
{
	while (fetch.due <= end) {
		now = ftr_later(now, fetch.due);
		ftr_fetch_run(&fetch, now);
	}
	now = end;
}

static struct ftr_instance instance_of(uint64_t key, uint64_t sequence)
{
	return (struct ftr_instance){ .key = ftr_key_of(key), .sequence = sequence };
}

static bool ask(size_t link, uint64_t key, uint64_t sequence)
{
	struct ftr_instance instance = instance_of(key, sequence);

	return ftr_fetch_ask(&fetch, &links[link], &instance, WAIT, now);
}

static bool defer(size_t link, uint64_t key, uint64_t sequence)
{
	struct ftr_instance instance = instance_of(key, sequence);

	return ftr_fetch_defer(&fetch, &links[link], &instance, now);
}

TEST(one_neighbour_is_asked_once_for_each_link_state)
{
	assert_true(ask(0, 1, 5));
	assert_false(ask(0, 1, 5));
	assert_false(ask(1, 1, 5));
	assert_true(ask(1, 2, 5));
}

TEST(a_second_is_asked_after_one_wait_and_any_after_two)
{
	ask(0, 1, 5);
	ask(1, 1, 5);
	advance_to(WAIT - 1);
	assert_int_equal(retries[1], 0);
	advance_to(WAIT);
	assert_int_equal(retries[1], 1);
	assert_true(ask(0, 1, 5));
	assert_true(ask(1, 1, 5));
	assert_false(ask(2, 1, 5));
	advance_to(2 * WAIT);
	assert_int_equal(retries[2], 1);
	assert_true(ask(2, 1, 5));
	assert_true(ask(3, 1, 5));
	assert_int_equal(retries[0] + retries[3], 0);
}

TEST(overload_stretches_the_wait_only_so_far)
{
	struct ftr_instance instance = instance_of(1, 5);

	ftr_fetch_ask(&fetch, &links[0], &instance, 30000, now);
	advance_to(FTR_FETCH_MOST_WAIT_MS - 1);
	assert_false(ask(1, 1, 5));
	advance_to(FTR_FETCH_MOST_WAIT_MS);
	assert_true(ask(1, 1, 5));
}

TEST(what_a_lost_neighbour_was_asked_is_asked_of_another_at_once)
{
	ask(0, 1, 5);
	ask(1, 1, 5);
	ask(2, 2, 5);
	ftr_fetch_remove(&fetch, &links[0], now);
	advance_to(now);
	assert_int_equal(retries[1], 1);
	assert_true(ask(1, 1, 5));
	assert_false(ask(3, 1, 5));
	assert_false(ask(1, 2, 5));
}

TEST(a_newer_instance_does_not_wait_for_an_older)
{
	ask(0, 1, 5);
	assert_true(ask(1, 1, 6));
	assert_false(ask(2, 1, 6));
	assert_false(ask(3, 1, 5));
}

TEST(ever_newer_instances_that_never_come_keep_nobody_waiting)
{
	for (uint64_t sequence = 6; now < 2 * WAIT; advance_to(now + 100)) {
		ask(0, 1, sequence++);
		assert_false(ask(1, 1, 5));
	}
	ask(0, 1, 1000);
	assert_true(ask(1, 1, 5));
}

TEST(requests_are_forgotten_and_the_timer_stops)
{
	ask(0, 1, 5);
	advance_to(3000);
	ask(0, 2, 5);
	advance_to(20000);
	assert_int_equal(fetch.claims.count, 0);
	assert_true(fetch.due == FTR_NEVER);
}

TEST(what_was_fetched_goes_only_where_it_was_not_described)
{
	for (uint64_t key = 1; key <= 2; key++) {
		ask(0, key, 5);
		assert_true(defer(1, key, 5));
	}
	ftr_fetch_confirm(&links[1], ftr_key_of(1), now);
	advance_to(100);
	assert_int_equal(released[1], 0);
	ftr_fetch_described(&fetch, &links[1], now);
	advance_to(now);
	assert_int_equal(released[1], 1U << 2);
	assert_false(defer(1, 1, 5));
}

TEST(news_and_flushes_are_not_deferred_and_replace_what_was)
{
	struct ftr_instance flush = instance_of(2, 5);

	flush.flushed = true;
	for (uint64_t key = 1; key <= 2; key++) {
		ask(0, key, 5);
		defer(1, key, 5);
	}
	assert_false(defer(1, 1, 6));
	assert_false(ftr_fetch_defer(&fetch, &links[1], &flush, now));
	assert_false(defer(1, 3, 5));
	advance_to(FTR_FETCH_STALL_MS);
	assert_int_equal(released[1], 0);
}

TEST(a_description_that_stalls_holds_nothing_back)
{
	for (uint64_t key = 1; key <= 2; key++) {
		ask(0, key, 5);
		defer(1, key, 5);
	}
	advance_to(4000);
	ftr_fetch_confirm(&links[1], ftr_key_of(1), now);
	advance_to(8000);
	ftr_fetch_confirm(&links[1], ftr_key_of(1), now);
	advance_to(4000 + FTR_FETCH_STALL_MS - 1);
	assert_int_equal(released[1], 0);
	advance_to(now + 1);
	assert_int_equal(released[1], 1U << 2);
	ask(0, 3, 5);
	assert_false(defer(1, 3, 5));
}

static void describe_news(size_t link, size_t count)
{
	while (count--)
		ftr_fetch_lack(&fetch, &links[link], now);
}

static bool pauses(size_t link)
{
	return ftr_fetch_pause(&fetch, &links[link], now);
}

TEST(exchanges_pause_until_the_first_with_much_news_is_complete)
{
	describe_news(0, FTR_FETCH_MANY - 1);
	assert_false(pauses(1));
	describe_news(0, 1);
	describe_news(2, FTR_FETCH_MANY);
	assert_false(pauses(0));
	assert_true(pauses(1));
	ftr_fetch_complete(&fetch, &links[2], now);
	advance_to(100);
	assert_int_equal(resumed[1], 0);
	ftr_fetch_complete(&fetch, &links[0], now);
	/* It would overtake the description that waits. */
	assert_true(pauses(1));
	advance_to(now);
	assert_int_equal(resumed[1], 1);
	assert_false(pauses(1));
	assert_false(pauses(3));
}

TEST(a_pause_ends_when_the_leader_goes)
{
	describe_news(0, FTR_FETCH_MANY);
	pauses(1);
	ftr_fetch_remove(&fetch, &links[0], now);
	advance_to(now);
	assert_int_equal(resumed[1], 1);
}

TEST(leaders_that_hang_cost_an_exchange_one_pause)
{
	describe_news(0, FTR_FETCH_MANY);
	pauses(1);
	advance_to(FTR_FETCH_PAUSE_MS);
	assert_int_equal(resumed[1], 1);
	describe_news(2, FTR_FETCH_MANY);
	assert_false(pauses(1));
	assert_true(pauses(3));
}

static void hold(struct ftr_hashes *hashes, uint64_t key, uint64_t sequence)
{
	struct ftr_instance instance = instance_of(key, sequence);

	ftr_hashes_hold(hashes, &instance, now);
}

static void hold_alike(void)
{
	for (uint64_t key = 1; key <= FTR_FETCH_MANY; key++) {
		hold(&ours, key, 5);
		hold(&theirs, key, 5);
	}
}

static bool agreed(uint64_t key, uint64_t sequence)
{
	struct ftr_instance instance = instance_of(key, sequence);

	return ftr_fetch_agreed(&links[1], &ours, &instance);
}

static unsigned int bucket_of(uint64_t key)
{
	return ftr_key_bucket(ftr_key_of(key));
}

TEST(only_the_buckets_that_differ_are_described)
{
	hold_alike();
	ftr_hashes_drop(&theirs, ftr_key_of(1), now);
	ftr_fetch_hear(&links[1], theirs.buckets);
	assert_true(ftr_fetch_tell(&links[1], &ours));
	for (uint64_t key = 1; key <= FTR_FETCH_MANY; key++) {
		assert_int_equal(agreed(key, 5), bucket_of(key) != bucket_of(1));
		/* The hashes say nothing of what they do not cover. */
		assert_false(agreed(key + FTR_FETCH_MANY, 5));
	}
}

TEST(hashes_end_only_the_deferrals_that_they_cover)
{
	hold_alike();
	hold(&theirs, 1, 4);
	assert_int_not_equal(bucket_of(1), bucket_of(2));
	assert_int_not_equal(bucket_of(1), bucket_of(3));
	for (uint64_t key = 1; key <= 2; key++) {
		ask(0, key, 5);
		defer(1, key, 5);
	}
	ftr_fetch_tell(&links[1], &ours);
	ask(0, 3, 6);
	defer(1, 3, 6);
	hold(&ours, 3, 6);
	ftr_fetch_hear(&links[1], theirs.buckets);
	ftr_fetch_described(&fetch, &links[1], now);
	advance_to(now);
	assert_int_equal(released[1], 1U << 1 | 1U << 3);
}

TEST(hashes_are_told_of_a_large_database_when_they_change_and_not_for_ever)
{
	unsigned int times = 0;

	hold(&ours, 1, 5);
	assert_false(ftr_fetch_tell(&links[1], &ours));
	hold_alike();
	assert_true(ftr_fetch_tell(&links[1], &ours));
	assert_false(ftr_fetch_tell(&links[1], &ours));
	for (uint64_t sequence = 6; sequence < 100; sequence++) {
		hold(&ours, 1, sequence);
		times += ftr_fetch_tell(&links[1], &ours);
	}
	assert_int_equal(times, 3);
}

TEST(the_first_hashes_of_a_neighbour_are_answered_since_it_may_have_missed_ours)
{
	hold_alike();
	ftr_fetch_tell(&links[1], &ours);
	ftr_fetch_hear(&links[1], theirs.buckets);
	assert_true(ftr_fetch_tell(&links[1], &ours));
	ftr_fetch_hear(&links[1], theirs.buckets);
	assert_false(ftr_fetch_tell(&links[1], &ours));
}

#define FETCH_TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		FETCH_TEST(one_neighbour_is_asked_once_for_each_link_state),
		FETCH_TEST(a_second_is_asked_after_one_wait_and_any_after_two),
		FETCH_TEST(overload_stretches_the_wait_only_so_far),
		FETCH_TEST(what_a_lost_neighbour_was_asked_is_asked_of_another_at_once),
		FETCH_TEST(a_newer_instance_does_not_wait_for_an_older),
		FETCH_TEST(ever_newer_instances_that_never_come_keep_nobody_waiting),
		FETCH_TEST(requests_are_forgotten_and_the_timer_stops),
		FETCH_TEST(what_was_fetched_goes_only_where_it_was_not_described),
		FETCH_TEST(news_and_flushes_are_not_deferred_and_replace_what_was),
		FETCH_TEST(a_description_that_stalls_holds_nothing_back),
		FETCH_TEST(exchanges_pause_until_the_first_with_much_news_is_complete),
		FETCH_TEST(a_pause_ends_when_the_leader_goes),
		FETCH_TEST(leaders_that_hang_cost_an_exchange_one_pause),
		FETCH_TEST(only_the_buckets_that_differ_are_described),
		FETCH_TEST(hashes_end_only_the_deferrals_that_they_cover),
		FETCH_TEST(hashes_are_told_of_a_large_database_when_they_change_and_not_for_ever),
		FETCH_TEST(
			the_first_hashes_of_a_neighbour_are_answered_since_it_may_have_missed_ours),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
