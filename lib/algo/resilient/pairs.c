// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two hubs for each member of a group. A member joins its two hubs like an edge,
 * so some pairs of hubs are wanted: a ring leaves no cut, and all pairs but a
 * matching give diameter 4. The other members only spread the load.
 *
 * Each member takes the hubs that it likes best among those still to be had, so
 * most keep theirs when another router comes or goes.
 */
#include "algo/resilient/build.h"

#include "base/mem.h"

struct plan {
	const struct ftr_build *build;
	const struct ftr_group *group;
	uint32_t hub_count;
	uint32_t (*pairs)[2];
	/* By hub: the edges that it can still take, its wanted pairs set aside. */
	uint32_t *room;
	/* By two hubs: the pair is wanted and has no member. By hub: how many such. */
	bool *wanted;
	uint32_t *wants;
};

static uint32_t allowed(const struct plan *plan, uint32_t hub, uint32_t share, uint32_t excess)
{
	uint32_t vertex = plan->group->hubs[hub];
	uint32_t bound = plan->build->graph->vertices[vertex].max_degree;
	uint32_t degree = plan->build->degree[vertex];

	if (!bound || bound + excess >= degree + share)
		return share;
	return bound + excess > degree ? bound + excess - degree : 0;
}

static bool suffices(struct plan *plan, uint32_t share, uint32_t excess)
{
	uint64_t total = 0;

	for (uint32_t hub = 0; hub < plan->hub_count; hub++)
		total += plan->room[hub] = allowed(plan, hub, share, excess);
	return total >= 2 * (uint64_t)plan->group->member_count;
}

/* The least equal share that holds all edges. Bounds give way only if they must. */
static void share_out(struct plan *plan)
{
	uint32_t members = plan->group->member_count;
	uint32_t share = 2 * members / plan->hub_count;
	uint32_t excess = 0;

	while (!suffices(plan, members, excess))
		excess++;
	while (!suffices(plan, share, excess))
		share++;
}

static bool *wanted(const struct plan *plan, uint32_t one, uint32_t other)
{
	return &plan->wanted[(size_t)one * plan->hub_count + other];
}

static void set_wanted(struct plan *plan, uint32_t one, uint32_t other, bool value)
{
	*wanted(plan, one, other) = *wanted(plan, other, one) = value;
	plan->wants[one] += value ? 1 : UINT32_MAX;
	plan->wants[other] += value ? 1 : UINT32_MAX;
}

static void want(struct plan *plan, uint32_t one, uint32_t other, uint32_t *members_left)
{
	if (!*members_left || *wanted(plan, one, other) || !plan->room[one] || !plan->room[other])
		return;
	set_wanted(plan, one, other, true);
	plan->room[one]--;
	plan->room[other]--;
	--*members_left;
}

static void want_pairs(struct plan *plan)
{
	uint64_t hubs = plan->hub_count;
	uint32_t left = plan->group->member_count;
	bool all = left >= hubs * (hubs - 1) / 2;
	bool nearly_all = hubs > 4 && 2 * (uint64_t)left >= hubs * (hubs - 2);

	for (uint32_t hub = 0; hub < hubs; hub++)
		want(plan, hub, (uint32_t)((hub + 1) % hubs), &left);
	/* The matching left out joins hubs half the ring apart. */
	for (uint32_t one = 0; one < hubs && (all || nearly_all); one++)
		for (uint32_t other = one + 1; other < hubs; other++)
			if (all || one >= hubs / 2 || other != one + hubs / 2)
				want(plan, one, other, &left);
}

enum filter {
	ANY_HUB,
	WITH_WANTS,
	WANTED_WITH,
	WITH_ROOM
};

/* The hub that `member` likes best, apart from `partner`; or FTR_NONE. */
static inline uint32_t favourite(const struct plan *plan, uint32_t member, uint32_t partner,
				 enum filter filter)
{
	uint64_t least = UINT64_MAX;
	uint32_t best = FTR_NONE;

	for (uint32_t hub = 0; hub < plan->hub_count; hub++) {
		uint64_t liking;

		if (hub == partner || (filter == WITH_WANTS && !plan->wants[hub]) ||
		    (filter == WANTED_WITH && !*wanted(plan, partner, hub)) ||
		    (filter == WITH_ROOM && !plan->room[hub]))
			continue;
		liking = ftr_build_liking(plan->build, plan->group->members[member],
					  plan->group->hubs[hub]);
		if (liking <= least) {
			least = liking;
			best = hub;
		}
	}
	return best;
}

/* Rounds: both favourites, the first, the second, neither. */
static bool take_wanted(struct plan *plan, uint32_t member, int round)
{
	uint32_t *pair = plan->pairs[member];
	uint32_t one = round == 3 ? favourite(plan, member, FTR_NONE, WITH_WANTS) : pair[round == 2];

	if (one == FTR_NONE || !plan->wants[one] || (round == 0 && !*wanted(plan, one, pair[1])))
		return false;
	if (round)
		pair[1] = favourite(plan, member, one, WANTED_WITH);
	pair[0] = one;
	set_wanted(plan, pair[0], pair[1], false);
	return true;
}

/* Only the member's first hub has room. Another member moves there, and frees one. */
static uint32_t trade(struct plan *plan, const bool *fixed, uint32_t member)
{
	uint32_t spare = plan->pairs[member][0];

	for (uint32_t other = member; other-- && plan->room[spare];) {
		uint32_t *pair = plan->pairs[other];
		uint32_t freed = pair[1];

		if (fixed[other] || pair[0] == spare || pair[1] == spare)
			continue;
		pair[1] = spare;
		plan->room[spare]--;
		plan->room[freed]++;
		return freed;
	}
	return favourite(plan, member, spare, ANY_HUB);
}

static void take_room(struct plan *plan, const bool *fixed, uint32_t member, size_t end)
{
	uint32_t *pair = plan->pairs[member];
	uint32_t hub = pair[end];

	if (!plan->room[hub] || (end && hub == pair[0]))
		hub = favourite(plan, member, end ? pair[0] : FTR_NONE, WITH_ROOM);
	if (hub == FTR_NONE)
		hub = end ? trade(plan, fixed, member) : pair[0];
	plan->room[hub] -= plan->room[hub] > 0;
	pair[end] = hub;
}

void ftr_build_pairs(const struct ftr_build *build, const struct ftr_group *group,
		     uint32_t (*pairs)[2])
{
	uint32_t members = group->member_count;
	size_t hubs = group->hub_count;
	bool *fixed = FTR_NEW(bool, members);
	struct plan plan = {
		.build = build,
		.group = group,
		.hub_count = group->hub_count,
		.pairs = pairs,
		.room = FTR_NEW(uint32_t, hubs),
		.wanted = FTR_NEW(bool, hubs *hubs),
		.wants = FTR_NEW(uint32_t, hubs),
	};

	share_out(&plan);
	want_pairs(&plan);
	for (uint32_t member = 0; member < members; member++) {
		pairs[member][0] = favourite(&plan, member, FTR_NONE, ANY_HUB);
		pairs[member][1] = favourite(&plan, member, pairs[member][0], ANY_HUB);
	}
	for (int round = 0; round < 4; round++)
		for (uint32_t member = 0; member < members; member++)
			fixed[member] = fixed[member] || take_wanted(&plan, member, round);
	for (uint32_t member = 0; member < members; member++)
		for (size_t end = 0; end < 2 && !fixed[member]; end++)
			take_room(&plan, fixed, member, end);

	free(fixed);
	free(plan.room);
	free(plan.wanted);
	free(plan.wants);
}
