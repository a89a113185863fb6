// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Step 1: groups of routers with nearly the same neighbours, such as the leaves
 * of a pod. Each is planned as if all its cables were there, and a missing one is
 * replaced afterwards. So a failed link moves that one link, and nothing else.
 */
#include "algo/resilient/build.h"

#include "base/heap.h"

#define LEAST_MEMBERS 3
/* How many founders a router can vouch for. It keeps the search linear. */
#define WITNESSED 8

enum role {
	FREE,
	MEMBER,
	HUB
};

struct search {
	struct ftr_build *build;
	/* By vertex. A founder's group is a list through `next`. */
	uint32_t *next;
	uint32_t *size;
	uint8_t *roles;
	/* Zero between uses, with the vertices in `counted` meanwhile. */
	uint32_t *counts;
	uint32_t *counted;
	/* The group at hand. */
	uint32_t *members;
	uint32_t *hubs;
	struct ftr_heap sorter;
};

struct witness {
	uint32_t count;
	uint32_t founders[WITNESSED];
};

static bool two_thirds(uint64_t part, uint64_t whole)
{
	return 3 * part >= 2 * whole;
}

/* The first founder that shares two thirds of both routers' neighbours. */
static uint32_t find_founder(struct search *search, const struct witness *witnesses, uint32_t vertex)
{
	const struct ftr_graph *graph = search->build->graph;
	uint32_t *counts = search->counts;
	uint32_t best = FTR_NONE;
	uint32_t count = 0;

	FTR_EACH_ARC (graph, vertex, arc) {
		const struct witness *witness = &witnesses[arc->to];

		for (uint32_t i = 0; i < witness->count; i++)
			if (!counts[witness->founders[i]]++)
				search->counted[count++] = witness->founders[i];
	}
	while (count--) {
		uint32_t founder = search->counted[count];

		if (founder < best && two_thirds(counts[founder], ftr_graph_degree(graph, vertex)) &&
		    two_thirds(counts[founder], ftr_graph_degree(graph, founder)))
			best = founder;
		counts[founder] = 0;
	}
	return best;
}

static void gather(struct search *search)
{
	const struct ftr_graph *graph = search->build->graph;
	struct witness *witnesses = FTR_NEW(struct witness, graph->vertex_count);

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
		uint32_t founder;

		if (ftr_id_is_lan(graph->vertices[vertex].id) || ftr_graph_degree(graph, vertex) < 2)
			continue;
		founder = find_founder(search, witnesses, vertex);
		if (founder != FTR_NONE) {
			search->next[vertex] = search->next[founder];
			search->next[founder] = vertex;
			search->size[founder]++;
			continue;
		}
		search->next[vertex] = FTR_NONE;
		search->size[vertex] = 1;
		FTR_EACH_ARC (graph, vertex, arc)
			if (witnesses[arc->to].count < WITNESSED)
				witnesses[arc->to].founders[witnesses[arc->to].count++] = vertex;
	}
	free(witnesses);
}

static void sort_by_rank(struct search *search, uint32_t *vertices, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++)
		ftr_heap_push(&search->sorter, search->build->rank[vertices[i]], vertices[i]);
	for (uint32_t i = 0; i < count; i++)
		vertices[i] = (uint32_t)ftr_heap_pop(&search->sorter).value;
}

/*
 * Hubs are next to more than half of the members. It is no group unless they have
 * two thirds of the members' edges, and most members are no neighbours of each other.
 */
static bool find_hubs(struct search *search, struct ftr_group *group)
{
	const struct ftr_graph *graph = search->build->graph;
	uint64_t all_edges = 0;
	uint64_t hub_edges = 0;
	uint64_t inner_ends = 0;
	uint32_t count = 0;

	for (uint32_t i = 0; i < group->member_count; i++) {
		all_edges += ftr_graph_degree(graph, group->members[i]);
		FTR_EACH_ARC (graph, group->members[i], arc)
			if (!search->counts[arc->to]++)
				search->counted[count++] = arc->to;
	}
	for (uint32_t i = 0; i < group->member_count; i++) {
		inner_ends += search->counts[group->members[i]];
		search->counts[group->members[i]] = 0;
	}
	while (count--) {
		uint32_t vertex = search->counted[count];

		if (search->counts[vertex] > group->member_count / 2 &&
		    search->roles[vertex] != MEMBER) {
			search->hubs[group->hub_count++] = vertex;
			hub_edges += search->counts[vertex];
		}
		search->counts[vertex] = 0;
	}
	return group->hub_count >= 2 && two_thirds(hub_edges, all_edges) &&
	       2 * inner_ends < (uint64_t)group->member_count * (group->member_count - 1);
}

/* The least loaded hub that the member has a cable to, and no edge yet. */
static void replace_edge(struct ftr_build *build, const struct ftr_group *group, uint32_t member)
{
	struct ftr_heap_item best = { UINT64_MAX, UINT64_MAX };
	uint32_t best_edge = FTR_NONE;

	for (uint32_t i = 0; i < group->hub_count; i++) {
		uint32_t hub = group->hubs[i];
		uint32_t edge = ftr_graph_edge(build->graph, member, hub);
		struct ftr_heap_item offer = { ftr_build_load(build, hub),
					       ftr_build_liking(build, member, hub) };

		if (edge != FTR_NONE && !build->chosen[edge] && ftr_heap_before(offer, best)) {
			best = offer;
			best_edge = edge;
		}
	}
	if (best_edge != FTR_NONE)
		ftr_build_set(build, best_edge, true);
}

static void connect_members(struct ftr_build *build, const struct ftr_group *group)
{
	uint32_t(*pairs)[2] = ftr_alloc(group->member_count, sizeof(*pairs));
	uint8_t *lacking = FTR_NEW(uint8_t, group->member_count);

	ftr_build_pairs(build, group, pairs);
	for (uint32_t i = 0; i < group->member_count; i++) {
		for (size_t end = 0; end < 2; end++) {
			uint32_t edge = ftr_graph_edge(build->graph, group->members[i],
						       group->hubs[pairs[i][end]]);

			if (edge != FTR_NONE)
				ftr_build_set(build, edge, true);
			else
				lacking[i]++;
		}
	}
	for (uint32_t i = 0; i < group->member_count; i++)
		while (lacking[i]--)
			replace_edge(build, group, group->members[i]);
	free(lacking);
	free(pairs);
}

/* Where the hubs are clearly more, as under a fat tree's cores, and can take two edges each. */
static bool sides_swap(const struct ftr_build *build, const struct ftr_group *group)
{
	for (uint32_t i = 0; i < group->hub_count; i++) {
		uint32_t bound = build->graph->vertices[group->hubs[i]].max_degree;

		if (bound && build->degree[group->hubs[i]] + 2 > bound)
			return false;
	}
	return 4 * (uint64_t)group->member_count <= 3 * (uint64_t)group->hub_count;
}

static void take_group(struct search *search, uint32_t founder)
{
	struct ftr_group group = { .members = search->members, .hubs = search->hubs };

	for (uint32_t at = founder; at != FTR_NONE; at = search->next[at])
		if (search->roles[at] == FREE)
			search->members[group.member_count++] = at;
	if (group.member_count < LEAST_MEMBERS || !find_hubs(search, &group))
		return;
	for (uint32_t i = 0; i < group.member_count; i++)
		search->roles[group.members[i]] = MEMBER;
	for (uint32_t i = 0; i < group.hub_count; i++)
		search->roles[group.hubs[i]] = HUB;
	sort_by_rank(search, search->members, group.member_count);
	sort_by_rank(search, search->hubs, group.hub_count);

	if (sides_swap(search->build, &group))
		group = (struct ftr_group){ group.hubs, group.hub_count, group.members,
					    group.member_count };
	connect_members(search->build, &group);
}

/* Fewest neighbours per member first: the leaves, and so not the spines. */
static void take_groups(struct search *search)
{
	const struct ftr_graph *graph = search->build->graph;
	struct ftr_heap order = { 0 };

	for (uint32_t founder = 0; founder < graph->vertex_count; founder++) {
		uint64_t most = 0;

		if (search->size[founder] < LEAST_MEMBERS)
			continue;
		for (uint32_t at = founder; at != FTR_NONE; at = search->next[at])
			if (ftr_graph_degree(graph, at) > most)
				most = ftr_graph_degree(graph, at);
		ftr_heap_push(&order, (most << 32) / search->size[founder], founder);
	}
	while (order.count)
		take_group(search, (uint32_t)ftr_heap_pop(&order).value);
	free(order.items);
}

void ftr_build_groups(struct ftr_build *build)
{
	size_t count = build->graph->vertex_count;
	struct search search = {
		.build = build,
		.next = FTR_NEW(uint32_t, count),
		.size = FTR_NEW(uint32_t, count),
		.roles = FTR_NEW(uint8_t, count),
		.counts = FTR_NEW(uint32_t, count),
		.counted = FTR_NEW(uint32_t, count),
		.members = FTR_NEW(uint32_t, count),
		.hubs = FTR_NEW(uint32_t, count),
	};

	gather(&search);
	take_groups(&search);

	free(search.next);
	free(search.size);
	free(search.roles);
	free(search.counts);
	free(search.counted);
	free(search.members);
	free(search.hubs);
	free(search.sorter.items);
}
