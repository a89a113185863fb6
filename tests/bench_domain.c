// SPDX-License-Identifier: GPL-2.0-or-later
/* One router's domain and gate: the time that a change takes, and memory over many. */
#include <malloc.h>
#include <stdio.h>
#include <time.h>

#include "algo/algo.h"
#include "base/mem.h"
#include "domain/domain.h"
#include "gate/gate.h"
#include "graph/generate.h"

#define CHANGE_MS 3000

/* The first spine, which instructs and leads. */
struct router {
	const struct ftr_graph *graph;
	bool *failed;
	struct ftr_domain *domain;
	struct ftr_gate gate;
	struct ftr_gate_link *links;
	ftr_time now;
};

static void publish(struct router *router, uint32_t vertex)
{
	const struct ftr_graph *graph = router->graph;
	struct ftr_adjacency *adjacencies = FTR_NEW(struct ftr_adjacency,
						    ftr_graph_degree(graph, vertex));
	struct ftr_ls ls = { { 0, vertex },
			     graph->vertices[vertex].id,
			     FTR_LS_NODE,
			     .adjacencies = adjacencies };

	FTR_EACH_ARC (graph, vertex, arc)
		if (!router->failed[arc->edge])
			adjacencies[ls.adjacency_count++].neighbor = graph->vertices[arc->to].id;
	ftr_domain_set_ls(router->domain, &ls);
	free(adjacencies);
}

static bool send_nothing(struct ftr_gate_link *link, struct ftr_key key)
{
	(void)link;
	(void)key;
	return true;
}

static void settle(struct router *router)
{
	ftr_time end = router->now + CHANGE_MS;

	while (router->now < end) {
		struct ftr_outcome outcome = ftr_domain_run(router->domain, router->now);
		const struct ftr_advert *advert = ftr_domain_advert(router->domain);

		for (size_t i = 0; outcome.advert_changed && i < advert->part_count; i++)
			ftr_domain_set_ls(router->domain,
					  &(struct ftr_ls){ { 1, i },
							    1,
							    .tlvs = advert->parts[i].tlvs,
							    .tlv_size = advert->parts[i].size });
		ftr_gate_lease(&router->gate, ftr_domain_mask(router->domain, router->now),
			       router->now);
		ftr_gate_run(&router->gate, router->now);
		router->now = outcome.advert_changed ? router->now
						     : ftr_earlier(outcome.next_run, end);
	}
}

static struct router router_new(const struct ftr_graph *graph, enum ftr_mode mode,
				const char *algorithm)
{
	struct ftr_config config = ftr_config_default();
	struct router router = {
		.graph = graph,
		.failed = FTR_NEW(bool, graph->edge_count),
		.domain = ftr_domain_new(FTR_ISIS, NULL, NULL),
		.gate.send = send_nothing,
		.links = FTR_NEW(struct ftr_gate_link, ftr_graph_degree(graph, 0)),
	};

	config.priority = 1;
	config.instruction.mode = mode;
	config.instruction.algorithm = ftr_algorithm_named(algorithm)->number;
	config.instruction.operation = FTR_OPERATION_REDUCE;
	ftr_domain_configure(router.domain, &config);
	ftr_domain_set_host(router.domain, &(struct ftr_host){ .id = 1,
							       .max_parts = 128,
							       .part_size = 1400,
							       .hashes = true });
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		publish(&router, i);
	FTR_EACH_ARC (graph, 0, arc) {
		struct ftr_link link = { arc->to, FTR_LINK_UP,
					 .neighbor = graph->vertices[arc->to].id };

		ftr_domain_set_link(router.domain, &link);
		router.links[arc - graph->arcs].number = link.number;
		ftr_gate_add(&router.gate, &router.links[arc - graph->arcs], router.now);
	}
	settle(&router);
	return router;
}

/* Another spine's link fails, or heals; and a link state that was never seen is flooded. */
static void change(struct router *router, struct ftr_random *random, uint32_t *link)
{
	uint32_t own = ftr_graph_degree(router->graph, 0);
	struct ftr_instance instance = { .key = ftr_key_of((uint64_t)router->now) };

	if (!router->failed[*link])
		*link = own + ftr_random_below(random, router->graph->edge_count - own);
	router->failed[*link] = !router->failed[*link];
	publish(router, router->graph->edges[*link].low);
	publish(router, router->graph->edges[*link].high);
	for (uint32_t i = 0; i < own; i++)
		ftr_gate_offer(&router->gate, &router->links[i], &instance, false, router->now);
	settle(router);
}

static size_t in_use(void)
{
	return mallinfo2().uordblks + mallinfo2().hblkhd;
}

static void measure(uint32_t spines, uint32_t leaves, enum ftr_mode mode, const char *algorithm,
		    unsigned int changes)
{
	struct ftr_graph *graph = ftr_generate_leaf_spine(spines, leaves);
	size_t before = in_use();
	struct router router = router_new(graph, mode, algorithm);
	struct ftr_random random = { 1 };
	clock_t start = clock();
	uint32_t link = 0;
	size_t early = 0;

	for (unsigned int done = 1; done <= changes; done++) {
		change(&router, &random, &link);
		if (done == changes / 10)
			early = in_use();
	}
	printf("%3ux%-6u %-12s %-10s %8u %10.2f %12zu %10zu\n", spines, leaves, ftr_mode_name(mode),
	       algorithm, changes, (double)(clock() - start) * 1000 / CLOCKS_PER_SEC / changes,
	       (early - before) / 1024, (in_use() - before) / 1024);
	ftr_gate_clear(&router.gate);
	ftr_domain_free(router.domain);
	free(router.links);
	free(router.failed);
	ftr_graph_free(graph);
}

int main(void)
{
	printf("\n%-34s %8s %10s %12s %10s\n", "Leaf-spine", "Changes", "ms each", "kB at 1/10",
	       "kB at end");
	for (enum ftr_mode mode = FTR_MODE_CENTRALIZED; mode <= FTR_MODE_DISTRIBUTED; mode++) {
		measure(8, 24, mode, "resilient", 100000);
		measure(64, 2048, mode, "resilient", 100);
		measure(50, 19950, mode, "resilient", 10);
	}
	measure(8, 24, FTR_MODE_DISTRIBUTED, "forest", 100000);
	measure(64, 1984, FTR_MODE_DISTRIBUTED, "forest", 20);
	return 0;
}
