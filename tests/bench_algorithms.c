// SPDX-License-Identifier: GPL-2.0-or-later
/* The figures of doc/algorithms.md: quality, steadiness, time and memory. */
#include <malloc.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "algo/algo.h"
#include "base/heap.h"
#include "support/compare.h"
#include "support/graphs.h"

#define REPEATS 15

static void print_quality(void)
{
	printf("resilient against min-degree   links  degree  diameter\n");
	for (unsigned int family = 0; family <= FAMILY_COUNT; family++) {
		struct ratios ratios = compare_family(family);

		printf("%-28s %7.2f %7.2f %9.2f\n",
		       family < FAMILY_COUNT ? family_names[family] : "all", ratios.links,
		       ratios.degree, ratios.diameter);
	}
}

/* The first `tops` vertices are the spines or cores. Frees the graph. */
static void print_churn(const char *name, struct ftr_graph *graph, uint32_t tops)
{
	static const char *const algorithms[] = { "resilient", "min-degree" };

	for (size_t i = 0; i < FTR_COUNT(algorithms); i++)
		printf("%-18s %-11s %7.1f %14.1f %13.1f\n", name, algorithms[i],
		       churn_by_link(algorithms[i], graph),
		       churn_by_router(algorithms[i], graph, 0, tops),
		       churn_by_router(algorithms[i], graph, tops, graph->vertex_count));
	ftr_graph_free(graph);
}

/* The yardstick, with a binary heap. */
static void *dijkstra(const struct ftr_graph *graph)
{
	uint64_t *costs = FTR_NEW(uint64_t, graph->vertex_count);
	struct ftr_heap heap = { 0 };

	memset(costs + 1, 0xff, (graph->vertex_count - 1) * sizeof(*costs));
	ftr_heap_push(&heap, 0, 0);
	while (heap.count) {
		struct ftr_heap_item next = ftr_heap_pop(&heap);

		if (next.key > costs[next.value])
			continue;
		FTR_EACH_ARC (graph, next.value, arc) {
			uint64_t cost = next.key + graph->edges[arc->edge].cost;

			if (cost < costs[arc->to]) {
				costs[arc->to] = cost;
				ftr_heap_push(&heap, cost, arc->to);
			}
		}
	}
	free(heap.items);
	return costs;
}

/* The best of several runs, in CPU time. NULL stands for the yardstick. */
static double milliseconds(const struct ftr_algorithm *algorithm, const struct ftr_graph *graph)
{
	double best = 1e9;

	for (int i = 0; i < REPEATS; i++) {
		clock_t start = clock();
		void *volatile result = algorithm ? ftr_algorithm_run(algorithm, graph)
						  : dijkstra(graph);
		double taken = (double)(clock() - start) * 1000 / CLOCKS_PER_SEC;

		free(result);
		best = taken < best ? taken : best;
	}
	return best;
}

/* By how much a run grows a heap that has no free room, in a child process. */
static double kilobytes(const struct ftr_algorithm *algorithm, const struct ftr_graph *graph)
{
	size_t grown = 0;
	int ends[2];

	if (pipe(ends) != 0)
		abort();
	if (fork() == 0) {
		void *volatile held = NULL;

		mallopt(M_TOP_PAD, 0);
		for (size_t full = mallinfo2().arena; mallinfo2().arena == full;)
			held = malloc(1024);
		grown = mallinfo2().arena;
		held = ftr_algorithm_run(algorithm, graph);
		grown = mallinfo2().arena - grown;
		_exit(!held || write(ends[1], &grown, sizeof(grown)) < 0);
	}
	if (read(ends[0], &grown, sizeof(grown)) < 0 || wait(NULL) < 0)
		abort();
	close(ends[0]);
	close(ends[1]);
	return (double)grown / 1024;
}

/* `small` has a tenth of the links. Frees both. */
static void print_speed(const char *name, struct ftr_graph *large, struct ftr_graph *small)
{
	double yardstick = milliseconds(NULL, large);
	const struct ftr_algorithm *algorithm;

	printf("\n%s: %u links, Dijkstra %.2f ms; growth from %u links\n", name, large->edge_count,
	       yardstick, small->edge_count);
	printf("%28s %7s %11s %7s %7s %8s\n", "", "ms", "x Dijkstra", "kB", "x time", "x memory");
	for (size_t i = 0; (algorithm = ftr_algorithm_at(i)); i++) {
		double taken = milliseconds(algorithm, large);
		double memory = kilobytes(algorithm, large);

		printf("%-28s %7.2f %11.1f %7.0f %7.1f %8.1f\n", algorithm->name, taken,
		       taken / yardstick, memory, taken / milliseconds(algorithm, small),
		       memory / kilobytes(algorithm, small));
	}
	ftr_graph_free(large);
	ftr_graph_free(small);
}

int main(void)
{
	/* All memory comes from the heap and stays there, as in a daemon that is warm. */
	mallopt(M_MMAP_MAX, 0);
	mallopt(M_TRIM_THRESHOLD, -1);

	print_quality();
	printf("\nNew links after a failure of an FT link, a spine or core, another router\n");
	print_churn("leaf-spine 8x24", ftr_generate_leaf_spine(8, 24), 8);
	print_churn("leaf-spine 16x48", ftr_generate_leaf_spine(16, 48), 16);
	print_churn("leaf-spine 16x128", ftr_generate_leaf_spine(16, 128), 16);
	print_churn("fat tree 16", ftr_generate_fat_tree(16), 64);
	print_churn("mesh 32", ftr_generate_mesh(32), 16);

	print_speed("leaf-spine 64x2048", ftr_generate_leaf_spine(64, 2048),
		    ftr_generate_leaf_spine(20, 655));
	print_speed("fat tree 48", ftr_generate_fat_tree(48), ftr_generate_fat_tree(22));
	return 0;
}
