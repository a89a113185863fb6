// SPDX-License-Identifier: GPL-2.0-or-later
/* An edge outside the forest closes a cycle, and all blocks on that cycle become one. */
#include "graph/blocks.h"

#include "graph/sets.h"

struct ftr_blocks_node {
	/* A root is its own parent. */
	uint32_t parent;
	/* From 1. */
	uint32_t depth;
	/* An ancestor, such that any other is a logarithmic number of steps away. */
	uint32_t jump;
	/* For the set that this vertex names: the block's vertex nearest to the root. */
	uint32_t top;
};

static void adopt(struct ftr_blocks_node *nodes, uint32_t parent, uint32_t child)
{
	const struct ftr_blocks_node *above = &nodes[nodes[parent].jump];
	bool even = nodes[parent].depth - above->depth == above->depth - nodes[above->jump].depth;

	nodes[child] = (struct ftr_blocks_node){
		.parent = parent,
		.depth = nodes[parent].depth + 1,
		.jump = even ? above->jump : parent,
		.top = parent,
	};
}

static void grow_forest(struct ftr_blocks *blocks, const struct ftr_graph *graph, const bool *edges)
{
	uint32_t *queue = FTR_NEW(uint32_t, graph->vertex_count);

	for (uint32_t root = 0; root < graph->vertex_count; root++) {
		uint32_t queued = 0;

		if (blocks->nodes[root].depth)
			continue;
		blocks->nodes[root] = (struct ftr_blocks_node){ root, 1, root, FTR_NONE };
		queue[queued++] = root;
		for (uint32_t head = 0; head < queued; head++) {
			FTR_EACH_ARC (graph, queue[head], arc) {
				if ((edges && !edges[arc->edge]) || blocks->nodes[arc->to].depth)
					continue;
				adopt(blocks->nodes, queue[head], arc->to);
				queue[queued++] = arc->to;
			}
		}
		blocks->count += queued - 1;
	}
	free(queue);
}

struct ftr_blocks ftr_blocks_find(const struct ftr_graph *graph, const bool *edges)
{
	struct ftr_blocks blocks = {
		.nodes = FTR_NEW(struct ftr_blocks_node, graph->vertex_count),
		.sets = ftr_sets_new(graph->vertex_count),
	};

	grow_forest(&blocks, graph, edges);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (!edges || edges[i])
			ftr_blocks_join(&blocks, graph->edges[i].low, graph->edges[i].high);
	return blocks;
}

void ftr_blocks_clear(struct ftr_blocks *blocks)
{
	free(blocks->nodes);
	free(blocks->sets);
}

bool ftr_blocks_shared(struct ftr_blocks *blocks, uint32_t one, uint32_t other)
{
	uint32_t block = ftr_sets_find(blocks->sets, one);
	uint32_t other_block = ftr_sets_find(blocks->sets, other);

	return block == other_block || blocks->nodes[block].top == other ||
	       blocks->nodes[other_block].top == one;
}

/* The depth of the top of the block above a vertex; 0 for a root. */
static uint32_t height(struct ftr_blocks *blocks, uint32_t vertex)
{
	uint32_t top = blocks->nodes[ftr_sets_find(blocks->sets, vertex)].top;

	return top == FTR_NONE ? 0 : blocks->nodes[top].depth;
}

/* Returns the name of the merged set. */
static uint32_t merge(struct ftr_blocks *blocks, uint32_t block, uint32_t other)
{
	uint32_t top =
		blocks->nodes[height(blocks, block) <= height(blocks, other) ? block : other].top;

	blocks->count -= ftr_sets_join(blocks->sets, block, other);
	block = ftr_sets_find(blocks->sets, block);
	blocks->nodes[block].top = top;
	return block;
}

void ftr_blocks_join(struct ftr_blocks *blocks, uint32_t one, uint32_t other)
{
	/* Each end climbs block by block, merging its own as it goes. */
	uint32_t ends[] = { one, other };
	uint32_t merged[] = { FTR_NONE, FTR_NONE };

	while (ends[0] != ends[1]) {
		size_t side = height(blocks, ends[1]) > height(blocks, ends[0]);
		uint32_t block = ftr_sets_find(blocks->sets, ends[side]);

		ends[side] = blocks->nodes[block].top;
		if (ftr_sets_find(blocks->sets, ends[!side]) == block)
			ends[!side] = ends[side];
		merged[side] = merged[side] == FTR_NONE ? block : merge(blocks, merged[side], block);
	}
	if (merged[0] != FTR_NONE && merged[1] != FTR_NONE)
		merge(blocks, merged[0], merged[1]);
}

uint32_t ftr_blocks_distance(const struct ftr_blocks *blocks, uint32_t one, uint32_t other)
{
	const struct ftr_blocks_node *nodes = blocks->nodes;
	uint32_t depths = nodes[one].depth + nodes[other].depth;
	uint32_t deep = nodes[one].depth > nodes[other].depth ? one : other;
	uint32_t high = deep == one ? other : one;

	while (nodes[deep].depth > nodes[high].depth)
		deep = nodes[nodes[deep].jump].depth >= nodes[high].depth ? nodes[deep].jump
									  : nodes[deep].parent;
	while (deep != high) {
		bool far = nodes[deep].jump != nodes[high].jump;

		deep = far ? nodes[deep].jump : nodes[deep].parent;
		high = far ? nodes[high].jump : nodes[high].parent;
	}
	return depths - 2 * nodes[deep].depth;
}

void ftr_graph_cuts(const struct ftr_graph *graph, const bool *edges, bool *cut_vertices,
		    bool *cut_edges)
{
	struct ftr_blocks blocks = ftr_blocks_find(graph, edges);
	/* By vertex: the blocks that it is in. By block: its edges in the forest. */
	uint32_t *memberships = FTR_NEW(uint32_t, graph->vertex_count);
	uint32_t *sizes = FTR_NEW(uint32_t, graph->vertex_count);

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
		uint32_t block = ftr_sets_find(blocks.sets, vertex);

		if (blocks.nodes[vertex].parent == vertex)
			continue;
		memberships[vertex]++;
		memberships[blocks.nodes[block].top] += !sizes[block]++;
	}
	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
		cut_vertices[vertex] = memberships[vertex] > 1;
		if (sizes[vertex] == 1)
			cut_edges[ftr_graph_edge(graph, vertex, blocks.nodes[vertex].parent)] = true;
	}
	free(memberships);
	free(sizes);
	ftr_blocks_clear(&blocks);
}
