// SPDX-License-Identifier: GPL-2.0-or-later
/* Graphs of known shapes, for planning, simulation and tests. */
#include "graph/generate.h"

#include "base/mem.h"

struct wiring {
	struct ftr_edge *edges;
	uint32_t count;
	size_t capacity;
};

static void wire(struct wiring *wiring, uint32_t one, uint32_t other)
{
	wiring->edges = ftr_grow(wiring->edges, &wiring->capacity, wiring->count + 1,
				 sizeof(*wiring->edges));
	wiring->edges[wiring->count++] = (struct ftr_edge){ one, other, 1 };
}

static struct ftr_graph *finish(struct wiring *wiring, uint32_t count)
{
	struct ftr_vertex *vertices = FTR_NEW(struct ftr_vertex, count);
	struct ftr_graph *graph;

	for (uint32_t i = 0; i < count; i++)
		vertices[i].id = i + 1;
	graph = ftr_graph_new(vertices, count, wiring->edges, wiring->count);
	free(vertices);
	free(wiring->edges);
	return graph;
}

static uint32_t *permutation(uint32_t count, struct ftr_random *random)
{
	uint32_t *order = FTR_NEW(uint32_t, count);

	for (uint32_t i = 0; i < count; i++) {
		uint32_t place = ftr_random_below(random, i + 1);

		order[i] = order[place];
		order[place] = i;
	}
	return order;
}

struct ftr_graph *ftr_generate_mesh(uint32_t count)
{
	struct wiring wiring = { 0 };

	for (uint32_t one = 0; one < count; one++)
		for (uint32_t other = one + 1; other < count; other++)
			wire(&wiring, one, other);
	return finish(&wiring, count);
}

struct ftr_graph *ftr_generate_leaf_spine(uint32_t spines, uint32_t leaves)
{
	struct wiring wiring = { 0 };

	for (uint32_t spine = 0; spine < spines; spine++)
		for (uint32_t leaf = 0; leaf < leaves; leaf++)
			wire(&wiring, spine, spines + leaf);
	return finish(&wiring, spines + leaves);
}

struct ftr_graph *ftr_generate_fat_tree(uint32_t ports)
{
	uint32_t half = ports / 2;
	uint32_t count = half * half + ports * ports;
	struct wiring wiring = { 0 };

	for (uint32_t pod = half * half; pod < count; pod += ports) {
		for (uint32_t plane = 0; plane < half; plane++) {
			for (uint32_t i = 0; i < half; i++) {
				wire(&wiring, pod + plane, plane * half + i);
				wire(&wiring, pod + plane, pod + half + i);
			}
		}
	}
	return finish(&wiring, count);
}

struct ftr_graph *ftr_generate_torus(uint32_t rows, uint32_t columns)
{
	struct wiring wiring = { 0 };

	for (uint32_t row = 0; row < rows; row++) {
		for (uint32_t column = 0; column < columns; column++) {
			uint32_t here = row * columns + column;

			wire(&wiring, here, row * columns + (column + 1) % columns);
			wire(&wiring, here, (row + 1) % rows * columns + column);
		}
	}
	return finish(&wiring, rows * columns);
}

struct ftr_graph *ftr_generate_regular(uint32_t count, uint32_t degree, struct ftr_random *random)
{
	struct wiring wiring = { 0 };

	for (uint32_t ring = 0; ring < degree / 2; ring++) {
		uint32_t *order = permutation(count, random);

		for (uint32_t i = 0; i < count; i++)
			wire(&wiring, order[i], order[(i + 1) % count]);
		free(order);
	}
	return finish(&wiring, count);
}

struct ftr_graph *ftr_generate_small_world(uint32_t count, uint32_t degree,
					   struct ftr_random *random)
{
	struct wiring wiring = { 0 };

	for (uint32_t vertex = 0; vertex < count; vertex++) {
		for (uint32_t step = 1; step <= degree / 2; step++) {
			bool rewired = !ftr_random_below(random, 10);

			wire(&wiring, vertex,
			     rewired ? ftr_random_below(random, count) : (vertex + step) % count);
		}
	}
	return finish(&wiring, count);
}

struct ftr_graph *ftr_generate_scale_free(uint32_t count, uint32_t links, struct ftr_random *random)
{
	uint32_t *taken_by = FTR_NEW(uint32_t, count);
	struct wiring wiring = { 0 };

	for (uint32_t vertex = 1; vertex < count; vertex++) {
		uint32_t earlier = wiring.count;

		for (uint32_t made = 0; made < links && made < vertex;) {
			uint32_t end = ftr_random_below(random, 2 * earlier);
			uint32_t target = made;

			/* An end of a random edge is a vertex drawn by degree. */
			if (vertex > links && end < 2 * earlier)
				target = end % 2 ? wiring.edges[end / 2].low
						 : wiring.edges[end / 2].high;
			if (taken_by[target] == vertex)
				continue;
			taken_by[target] = vertex;
			wire(&wiring, target, vertex);
			made++;
		}
	}
	free(taken_by);
	return finish(&wiring, count);
}

struct ftr_graph *ftr_generate_shuffled(const struct ftr_graph *graph, struct ftr_random *random)
{
	uint32_t *order = permutation(graph->vertex_count, random);
	struct wiring wiring = { 0 };

	for (uint32_t i = 0; i < graph->edge_count; i++)
		wire(&wiring, order[graph->edges[i].low], order[graph->edges[i].high]);
	free(order);
	return finish(&wiring, graph->vertex_count);
}
