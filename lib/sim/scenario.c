// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A scenario is one or two bursts of faults, each followed by rest; or it is routers and
 * links that swallow link states, while the delay of updates is checked. The timers are
 * as short as an operator can make them, so that debts without evidence are forgiven early.
 */
#include "sim/scenario.h"

#include "algo/algo.h"
#include "base/mem.h"
#include "graph/generate.h"

#define INSTRUCTION_HOLD_SECONDS 10
/* Far less than FTR_OVERDUE_MS, so that no payment of last resort hides a loss. */
#define REST_MS	  60000
#define PROMPT_MS 5000

struct scenario {
	struct ftr_random random;
	struct ftr_graph *graph;
	struct ftr_sim *sim;
	struct ftr_sim_options options;
	/* What most routers have. */
	enum ftr_signaling signaling;
};

static uint32_t below(struct scenario *scenario, uint32_t bound)
{
	return ftr_random_below(&scenario->random, bound);
}

static bool one_in(struct scenario *scenario, uint32_t count)
{
	return below(scenario, count) == 0;
}

static uint32_t any_router(struct scenario *scenario)
{
	return below(scenario, scenario->graph->vertex_count);
}

static struct ftr_graph *any_shape(struct scenario *scenario)
{
	uint32_t size = one_in(scenario, 20) ? 8 + below(scenario, 12) : below(scenario, 5);
	uint32_t width = 2 + below(scenario, 3);

	switch (below(scenario, 5)) {
	case 0:
		return ftr_generate_mesh(4 + size / 2);
	case 1:
		return ftr_generate_regular(6 + size, 4, &scenario->random);
	case 2:
		return ftr_generate_scale_free(5 + size, 2, &scenario->random);
	default:
		return ftr_generate_leaf_spine(width, 3 + size);
	}
}

static void instruct(struct scenario *scenario, uint32_t router)
{
	static const enum ftr_mode modes[] = { FTR_MODE_DISTRIBUTED, FTR_MODE_DISTRIBUTED,
					       FTR_MODE_CENTRALIZED, FTR_MODE_CENTRALIZED,
					       FTR_MODE_STATIC };
	struct ftr_config config = *ftr_sim_config(scenario->sim, router);
	const struct ftr_algorithm *algorithm = ftr_algorithm_at(below(scenario, 32));

	config.instruction.mode = modes[below(scenario, FTR_COUNT(modes))];
	if (one_in(scenario, 4)) {
		algorithm = ftr_algorithm_named("forest");
		config.instruction.mode = FTR_MODE_DISTRIBUTED;
	}
	config.instruction.algorithm = (algorithm ? algorithm : ftr_algorithm_default())->number;
	config.instruction.operation = one_in(scenario, 10) ? FTR_OPERATION_NORMAL
							    : FTR_OPERATION_REDUCE;
	config.priority += config.signaling == FTR_SIGNALING_RFC9667;
	ftr_sim_configure(scenario->sim, router, &config);
}

static void configure(struct scenario *scenario, uint32_t router)
{
	struct ftr_config config = *ftr_sim_config(scenario->sim, router);

	config.priority = one_in(scenario, 2) ? (uint8_t)below(scenario, 3) : 0;
	config.encoding = one_in(scenario, 2) ? FTR_ENCODING_LINKS : FTR_ENCODING_BLOCKS;
	config.protection = one_in(scenario, 2) ? FTR_PROTECTION_RADIUS
						: FTR_PROTECTION_BACKUP_PATHS;
	if (scenario->options.protocol == FTR_ISIS)
		config.signaling = scenario->signaling ^ one_in(scenario, 20);
	config.radius = (uint8_t)(1 + below(scenario, 3));
	config.hold_ms = one_in(scenario, 2) ? 100 : 2000;
	config.overlap_ms = one_in(scenario, 2) ? 100 : 5000;
	config.split_seconds = 1;
	config.instruction_hold_seconds = INSTRUCTION_HOLD_SECONDS;
	config.shutdown = one_in(scenario, 30);
	ftr_sim_configure(scenario->sim, router, &config);
	FTR_EACH_ARC (scenario->graph, router, arc)
		ftr_sim_set_static(scenario->sim, router, arc->edge, one_in(scenario, 4));
}

static void set_up(struct scenario *scenario, enum ftr_sabotage sabotage)
{
	static const uint32_t unhashed_percents[] = { 0, 0, 0, 0, 50, 100 };
	struct ftr_sim_options *options = &scenario->options;
	struct ftr_graph *shape = any_shape(scenario);
	bool mixed = one_in(scenario, 4);

	scenario->graph = ftr_generate_shuffled(shape, &scenario->random);
	ftr_graph_free(shape);
	for (uint32_t i = 0; i < scenario->graph->vertex_count; i++) {
		scenario->graph->vertices[i].legacy = mixed && i && one_in(scenario, 3);
		scenario->graph->vertices[i].non_transit = one_in(scenario, 20);
	}

	*options = ftr_sim_default_options();
	options->protocol = FTR_OSPF + below(scenario, FTR_BGP);
	options->seed = ftr_random_next(&scenario->random);
	options->delay_ms = one_in(scenario, 2) ? 5 : 100;
	options->loss_percent = one_in(scenario, 3) ? 10 : 0;
	options->hello_ms = one_in(scenario, 3) ? 3000 : 1000;
	options->unhashed_percent = unhashed_percents[below(scenario, FTR_COUNT(unhashed_percents))];
	options->retransmit_ms = 500;
	options->throttle_ms = one_in(scenario, 4) ? 2000 : 100;
	/* The small one spreads an FT over several parts. */
	options->part_size = options->protocol <= FTR_OSPF6 && one_in(scenario, 2) ? 36 : 250;
	scenario->signaling = options->protocol == FTR_ISIS && one_in(scenario, 2);
	options->sabotage = sabotage;
	scenario->sim = ftr_sim_new(scenario->graph, options);

	for (uint32_t i = 0; i < scenario->graph->vertex_count; i++) {
		configure(scenario, i);
		ftr_sim_set_prefix(scenario->sim, i, 0, true);
	}
	instruct(scenario, 0);
	ftr_sim_warm_up(scenario->sim, 12000);
}

/* Cuts all links between a random set of routers and the rest. */
static void partition(struct scenario *scenario, bool silent)
{
	const struct ftr_graph *graph = scenario->graph;
	uint64_t side = ftr_random_next(&scenario->random);

	for (uint32_t i = 0; i < graph->edge_count; i++)
		if ((side >> graph->edges[i].low ^ side >> graph->edges[i].high) & 1)
			ftr_sim_fail_link(scenario->sim, i, silent);
}

static void heal_all(struct scenario *scenario)
{
	for (uint32_t i = 0; i < scenario->graph->edge_count; i++)
		ftr_sim_heal_link(scenario->sim, i);
	for (uint32_t i = 0; i < scenario->graph->vertex_count; i++) {
		ftr_sim_start_router(scenario->sim, i);
		ftr_sim_start_daemon(scenario->sim, i);
	}
}

/* The worst for the FT: several of its links at once, or all of one router's. */
static void cut_topology(struct scenario *scenario, uint32_t router, bool silent)
{
	const struct ftr_status *status = ftr_sim_status(scenario->sim, router);
	const struct ftr_graph *graph = scenario->graph;
	bool own = one_in(scenario, 2);
	bool *used;

	if (!status || !status->topology)
		return;
	used = ftr_graph_common_edges(graph, status->topology);
	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (used[i] && (own ? graph->edges[i].low == router || graph->edges[i].high == router
				    : one_in(scenario, 3)))
			ftr_sim_fail_link(scenario->sim, i, silent);
	free(used);
}

static uint32_t leader_or(struct scenario *scenario, uint32_t router)
{
	const struct ftr_status *status = ftr_sim_status(scenario->sim, router);

	return status && status->leaders.count
		       ? ftr_graph_vertex(scenario->graph, status->leaders.ids[0])
		       : router;
}

static void change_signaling(struct scenario *scenario)
{
	scenario->signaling = !scenario->signaling;
	for (uint32_t i = 0; i < scenario->graph->vertex_count; i++) {
		configure(scenario, i);
		ftr_sim_run(scenario->sim, below(scenario, 500));
	}
}

enum fault {
	CUT_TOPOLOGY,
	CUT_TOPOLOGY_TOO,
	FAIL_LINK,
	HEAL_LINK,
	PARTITION,
	HEAL_ALL,
	FAIL_ROUTER,
	RESTART_ROUTER,
	CRASH_DAEMON,
	RESTART_DAEMON,
	HANG_DAEMON,
	INSTRUCT,
	RECONFIGURE,
	CHANGE_SIGNALING,
	FAULT_COUNT
};

static void inject(struct scenario *scenario, enum fault fault)
{
	struct ftr_sim *sim = scenario->sim;
	uint32_t link = below(scenario, scenario->graph->edge_count);
	uint32_t router = any_router(scenario);
	bool silent = one_in(scenario, 2);

	if (one_in(scenario, 3))
		router = leader_or(scenario, router);
	if (fault == CUT_TOPOLOGY || fault == CUT_TOPOLOGY_TOO)
		cut_topology(scenario, router, silent);
	if (fault == FAIL_LINK)
		ftr_sim_fail_link(sim, link, silent);
	if (fault == HEAL_LINK)
		ftr_sim_heal_link(sim, link);
	if (fault == PARTITION)
		partition(scenario, silent);
	if (fault == HEAL_ALL)
		heal_all(scenario);
	if (fault == FAIL_ROUTER || fault == RESTART_ROUTER)
		ftr_sim_fail_router(sim, router, silent);
	if (fault == RESTART_ROUTER)
		ftr_sim_start_router(sim, router);
	if (fault == CRASH_DAEMON || fault == RESTART_DAEMON)
		ftr_sim_crash_daemon(sim, router);
	if (fault == RESTART_DAEMON)
		ftr_sim_start_daemon(sim, router);
	if (fault == HANG_DAEMON)
		ftr_sim_hang_daemon(sim, router, below(scenario, 14000));
	if (fault == INSTRUCT)
		instruct(scenario, one_in(scenario, 3) ? router : 0);
	if (fault == RECONFIGURE)
		configure(scenario, router);
	if (fault == CHANGE_SIGNALING && scenario->options.protocol == FTR_ISIS)
		change_signaling(scenario);
}

static void burst(struct scenario *scenario)
{
	static const uint32_t pauses[] = { 1, 10, 100, 1000, 5000, 12000 };

	for (uint32_t faults = 1 + below(scenario, 6); faults--;) {
		inject(scenario, below(scenario, FAULT_COUNT));
		for (uint32_t updates = below(scenario, 4); updates--;) {
			uint32_t router = any_router(scenario);
			uint32_t prefix = below(scenario, 2);

			ftr_sim_set_prefix(scenario->sim, router, prefix, one_in(scenario, 2));
			ftr_sim_run(scenario->sim,
				    below(scenario, pauses[below(scenario, FTR_COUNT(pauses))]));
		}
	}
}

/*
 * Once a failure is known, an update does not wait for a new FT, even if the leader
 * hangs: the longest that it waits is a lease, and the pacing of temporary flooding.
 */
static bool update_is_prompt(struct scenario *scenario, struct ftr_error *error)
{
	uint32_t router = any_router(scenario);

	ftr_sim_hang_daemon(scenario->sim, leader_or(scenario, router), 9000);
	cut_topology(scenario, any_router(scenario), false);
	ftr_sim_set_prefix(scenario->sim, router, 2, true);
	ftr_sim_run(scenario->sim, PROMPT_MS);
	return ftr_sim_prefix_arrived(scenario->sim, router, 2) ||
	       ftr_fail(error, "an update was held back for more than %d ms", PROMPT_MS);
}

/* Swallowing */

static struct ftr_fault any_fault(struct scenario *scenario, bool acknowledged)
{
	return (struct ftr_fault){
		.kinds = one_in(scenario, 2) ? FTR_KIND_ALL : 1 + below(scenario, FTR_KIND_ALL),
		.acknowledged = acknowledged && one_in(scenario, 2),
		.hellos = one_in(scenario, 3),
	};
}

/*
 * The whole FT, or a part of it; or links of one router, which may hang, hear nothing, or
 * pass nothing on.
 */
static void swallow(struct scenario *scenario, struct ftr_fault fault)
{
	const struct ftr_graph *graph = scenario->graph;
	uint32_t router = any_router(scenario);
	const struct ftr_status *status = ftr_sim_status(scenario->sim, router);
	bool *used = status && status->topology && !one_in(scenario, 3)
			     ? ftr_graph_common_edges(graph, status->topology)
			     : NULL;
	bool own = !used || one_in(scenario, 2);
	uint32_t share = one_in(scenario, 2) ? 1 : 2;
	/* Bit 0 is for what the router sends, or the lower end; bit 1 for the other way. */
	uint32_t ways = 1 + below(scenario, 3);

	for (uint32_t i = 0; i < graph->edge_count; i++) {
		struct ftr_edge edge = graph->edges[i];
		uint32_t near = own && edge.high == router ? edge.high : edge.low;

		if ((used && !used[i]) || (own && near != router) || !one_in(scenario, share))
			continue;
		if (ways & 1)
			ftr_sim_swallow(scenario->sim, near, i, fault);
		if (ways & 2)
			ftr_sim_swallow(scenario->sim, edge.low + edge.high - near, i, fault);
	}
	free(used);
}

/*
 * Traces a new instance or a flush of a prefix that all routers have. Other prefixes change
 * meanwhile, and so may a live one itself, which must not start its wait again.
 */
static bool update_is_in_time(struct scenario *scenario, uint32_t prefix, struct ftr_error *error)
{
	ftr_time bound = 2 * (ftr_time)scenario->options.hello_ms + 1000;
	uint32_t router = any_router(scenario);
	bool present = !one_in(scenario, 3);
	bool repeated = present && one_in(scenario, 2);

	ftr_sim_trace(scenario->sim, router, prefix, present);
	ftr_sim_run(scenario->sim, scenario->options.throttle_ms);
	for (ftr_time passed = 0; passed < 5 * bound; passed += 700) {
		if (repeated)
			ftr_sim_set_prefix(scenario->sim, router, prefix, true);
		if (one_in(scenario, 4))
			ftr_sim_set_prefix(scenario->sim, any_router(scenario), below(scenario, 2),
					   one_in(scenario, 2));
		ftr_sim_run(scenario->sim, 700);
	}
	return ftr_sim_check_delay(scenario->sim, error);
}

static bool swallowing_delays_little(struct scenario *scenario, struct ftr_error *error)
{
	const struct ftr_graph *graph = scenario->graph;
	/* What is acknowledged and lost may stay lost, as it would with standard flooding. */
	bool acknowledged = scenario->options.unhashed_percent ||
			    scenario->options.protocol == FTR_BGP || one_in(scenario, 2);

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		for (uint32_t prefix = 2; prefix < FTR_SIM_PREFIXES; prefix++)
			ftr_sim_set_prefix(scenario->sim, i, prefix, true);
	ftr_sim_run(scenario->sim, 10000);
	for (uint32_t prefix = 2; prefix < FTR_SIM_PREFIXES; prefix++) {
		for (uint32_t faults = 1 + below(scenario, 2); faults--;)
			swallow(scenario, any_fault(scenario, acknowledged));
		ftr_sim_run(scenario->sim, below(scenario, 3000));
		if (!update_is_in_time(scenario, prefix, error))
			return false;
	}
	if (acknowledged)
		return true;
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		FTR_EACH_ARC (graph, i, arc)
			ftr_sim_swallow(scenario->sim, i, arc->edge, (struct ftr_fault){ 0 });
	ftr_sim_run(scenario->sim, REST_MS);
	return ftr_sim_check_databases(scenario->sim, error);
}

static bool faults_lose_nothing(struct scenario *scenario, struct ftr_error *error)
{
	bool good = true;

	if (!scenario->options.loss_percent && one_in(scenario, 3))
		good = update_is_prompt(scenario, error);
	for (uint32_t bursts = 1 + below(scenario, 2); good && bursts--;) {
		burst(scenario);
		ftr_sim_run(scenario->sim, REST_MS);
		good = ftr_sim_check(scenario->sim, error);
	}
	return good;
}

bool ftr_scenario_run(uint64_t seed, enum ftr_sabotage sabotage, struct ftr_error *error)
{
	struct scenario scenario = { .random = { ftr_scatter(seed) } };
	bool good;

	set_up(&scenario, sabotage);
	if (!scenario.options.loss_percent && one_in(&scenario, 2))
		good = swallowing_delays_little(&scenario, error);
	else
		good = faults_lose_nothing(&scenario, error);
	ftr_sim_free(scenario.sim);
	ftr_graph_free(scenario.graph);
	return good;
}
