// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The SPF calculation of RFC 9815 6.3, once for each address family. A node is known
 * by its BGP identifier. Its next hops are a set of this router's links, as bits.
 */
#include "bgpspf/state.h"

#define UNREACHED UINT64_MAX

struct node {
	const struct ftb_entry *entry;
	uint64_t cost;
	uint64_t *hops;
	/* It is among the candidates. */
	bool waiting;
};

struct graph {
	struct node *nodes;
	size_t node_count;
	struct ftr_map by_id;
	/* Sorted by their ends. The root's begin at `first_own`. */
	const struct ftb_entry **links;
	size_t link_count;
	size_t first_own;
	size_t own_count;
	/* The size of a set of next hops. */
	size_t words;
	uint64_t *sets;
};

static uint64_t ends_of(const struct ftb_entry *link)
{
	return (uint64_t)link->nlri.origin.id << 32 | link->nlri.link.remote.id;
}

static int link_order(const void *left, const void *right)
{
	return ftr_order(ends_of(*(const struct ftb_entry *const *)left),
			 ends_of(*(const struct ftb_entry *const *)right));
}

/* The first link that does not sort before these ends. */
static size_t find_link(const struct graph *graph, uint32_t from, uint32_t to)
{
	size_t low = 0, high = graph->link_count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (ends_of(graph->links[middle]) < ((uint64_t)from << 32 | to))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static struct node *find_node(const struct graph *graph, uint32_t id)
{
	return ftr_map_get(&graph->by_id, ftr_key_of(id));
}

static void build(struct ftb_speaker *speaker, struct graph *graph)
{
	struct ftr_map systems = { 0 };
	size_t nodes = 0, links = 0;

	for (const struct ftb_entry *entry = speaker->first; entry; entry = entry->next) {
		nodes += entry->nlri.type == FTB_NODE;
		links += entry->nlri.type == FTB_LINK;
	}
	graph->nodes = FTR_NEW(struct node, nodes);
	graph->links = FTR_NEW(const struct ftb_entry *, links);
	speaker->status.shared_as = 0;
	for (const struct ftb_entry *entry = speaker->first; entry; entry = entry->next) {
		struct node *node = &graph->nodes[graph->node_count];

		if (entry->nlri.type == FTB_LINK && ftb_is_usable(entry)) {
			graph->links[graph->link_count++] = entry;
			graph->own_count += entry->own != NULL;
		} else if (entry->nlri.type == FTB_NODE && ftb_is_usable(entry)) {
			graph->nodes[graph->node_count++].entry = entry;
			ftr_map_put(&graph->by_id, ftr_key_of(entry->nlri.origin.id), node);
			if (ftr_map_put(&systems, ftr_key_of(entry->nlri.origin.as), node))
				speaker->status.shared_as = entry->nlri.origin.as;
		}
	}
	ftr_map_clear(&systems, NULL);
	qsort(graph->links, graph->link_count, sizeof(const struct ftb_entry *), link_order);
	graph->first_own = find_link(graph, speaker->self.id, 0);
	graph->words = (graph->own_count + 63) / 64;
	graph->sets = FTR_NEW(uint64_t, graph->node_count * graph->words);
}

/* Step 5: an unknown remote index matches any. */
static bool mirror(const struct ftb_ends *one, const struct ftb_ends *other, enum ftb_family family)
{
	if (!(other->families & family) || one->unnumbered != other->unnumbered)
		return false;
	if (one->unnumbered)
		return (!one->remote_index || one->remote_index == other->local_index) &&
		       (!other->remote_index || other->remote_index == one->local_index);
	return !memcmp(one->local[family - 1], other->remote[family - 1], 16) &&
	       !memcmp(one->remote[family - 1], other->local[family - 1], 16);
}

static bool is_two_way(const struct graph *graph, const struct ftb_nlri *link,
		       enum ftb_family family)
{
	uint64_t back = (uint64_t)link->link.remote.id << 32 | link->origin.id;

	for (size_t at = find_link(graph, link->link.remote.id, link->origin.id);
	     at < graph->link_count && ends_of(graph->links[at]) == back; at++)
		if (mirror(&link->link.ends, &graph->links[at]->nlri.link.ends, family))
			return true;
	return false;
}

/* Offers `to` the path through `from` and the link at `at`. True if that changed it. */
static bool relax(const struct graph *graph, const struct node *from, size_t at, struct node *to)
{
	uint64_t cost = from->cost + graph->links[at]->version->attribute.link_metric;
	size_t own = at - graph->first_own;
	bool changed = cost < to->cost;

	if (cost > to->cost)
		return false;
	for (size_t i = 0; i < graph->words; i++) {
		uint64_t hops = from->hops[i] | (cost == to->cost ? to->hops[i] : 0);

		if (from->entry->own && own / 64 == i)
			hops |= (uint64_t)1 << own % 64;
		changed |= hops != to->hops[i];
		to->hops[i] = hops;
	}
	to->cost = cost;
	return changed;
}

/* Steps 2, 3 and 5. Over links of metric 0, a node that gains next hops is taken again. */
static void search(struct graph *graph, struct node *root, enum ftb_family family)
{
	struct ftr_heap candidates = { 0 };

	for (size_t i = 0; i < graph->node_count; i++) {
		graph->nodes[i].cost = UNREACHED;
		graph->nodes[i].hops = graph->sets + i * graph->words;
	}
	root->cost = 0;
	root->waiting = true;
	ftr_heap_push(&candidates, 0, (uint64_t)(root - graph->nodes));
	while (candidates.count) {
		struct node *node = &graph->nodes[ftr_heap_pop(&candidates).value];
		uint32_t id = node->entry->nlri.origin.id;
		bool waited = node->waiting;

		node->waiting = false;
		if (!waited ||
		    (node != root && node->entry->version->attribute.status == FTB_NO_TRANSIT))
			continue;
		for (size_t at = find_link(graph, id, 0);
		     at < graph->link_count && graph->links[at]->nlri.origin.id == id; at++) {
			const struct ftb_nlri *link = &graph->links[at]->nlri;
			struct node *far = find_node(graph, link->link.remote.id);

			if (!far || far == root || !(link->link.ends.families & family) ||
			    !is_two_way(graph, link, family) || !relax(graph, node, at, far))
				continue;
			far->waiting = true;
			ftr_heap_push(&candidates, far->cost, (uint64_t)(far - graph->nodes));
		}
	}
	free(candidates.items);
}

/* Step 4. */
static void offer_prefixes(const struct ftb_speaker *speaker, const struct graph *graph,
			   enum ftb_family family, struct ftr_map *found)
{
	struct ftb_next_hop *hops = FTR_NEW(struct ftb_next_hop, graph->own_count);
	uint16_t type = family == FTB_IPV4 ? FTB_PREFIX4 : FTB_PREFIX6;

	for (const struct ftb_entry *entry = speaker->first; entry; entry = entry->next) {
		const struct node *node;
		size_t count = 0;

		if (entry->nlri.type != type || !ftb_is_usable(entry) ||
		    !entry->version->attribute.has_prefix_metric)
			continue;
		node = find_node(graph, entry->nlri.origin.id);
		if (!node || node->cost == UNREACHED)
			continue;
		for (size_t i = 0; i < graph->own_count; i++)
			if (node->hops[i / 64] >> i % 64 & 1)
				hops[count++] = graph->links[graph->first_own + i]->own->next_hop;
		ftb_routes_offer(found, &entry->nlri.prefix,
				 node->cost + entry->version->attribute.prefix_metric, hops, count);
	}
	free(hops);
}

void ftb_spf(struct ftb_speaker *speaker, bool install)
{
	struct graph graph = { 0 };
	struct ftr_map found = { 0 };
	struct node *root;

	build(speaker, &graph);
	root = find_node(&graph, speaker->self.id);
	ftr_map_clear(&speaker->reached, NULL);
	for (unsigned int family = FTB_IPV4; root && family <= FTB_IPV6; family++) {
		search(&graph, root, family);
		for (size_t i = 0; i < graph.node_count; i++)
			if (graph.nodes[i].cost != UNREACHED)
				ftr_map_put(&speaker->reached,
					    ftr_key_of(graph.nodes[i].entry->nlri.origin.id),
					    speaker);
		if (install)
			offer_prefixes(speaker, &graph, family, &found);
	}
	if (install)
		ftb_routes_install(speaker, &found);
	ftr_map_clear(&graph.by_id, NULL);
	free(graph.nodes);
	free(graph.links);
	free(graph.sets);
}
