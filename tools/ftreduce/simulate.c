// SPDX-License-Identifier: GPL-2.0-or-later
/* `ftreduce simulate`: the same events under standard flooding and under reduction. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/mem.h"
#include "command.h"
#include "graph/measure.h"
#include "names.h"
#include "output.h"
#include "sim/sim.h"

/* Every router holds the whole network, at about 100 bytes for each link. */
#define MAX_ROUTERS_BY_LINKS 100000000
#define LARGEST_SYSTEM_ID    ((UINT64_C(1) << 48) - 1)

/* Long enough for all holds to end. */
#define SETTLE_MS	 20000
#define STEP_MS		 10
#define PROGRESS_SECONDS 2

struct settings {
	const struct ftr_algorithm *algorithm;
	enum ftr_mode mode;
	uint64_t seed;
	const char **failures;
	size_t failure_count;
};

/* By vertex and by edge. */
struct failures {
	bool *routers;
	bool *links;
};

enum event {
	NEW_PREFIX,
	FAILURE,
	PREFIX_AFTERWARDS,
	EVENT_COUNT
};

static const char *const event_names[] = { "new prefix", "failure", "prefix afterwards" };

struct simulation {
	const struct settings *settings;
	const struct network *network;
	struct failures failures;
	/* Under standard flooding, and under reduction. */
	struct ftr_sim_figures figures[EVENT_COUNT][2];
	time_t last_progress;
};

static bool take_option(void *arg, int option, const char *value)
{
	struct settings *settings = arg;

	if (option == 'a')
		return command_algorithm(value, &settings->algorithm);
	if (option == 's')
		return name_number(value, &settings->seed) ||
		       usage_error("--seed takes a number, not '%s'", value);
	if (option == 'f') {
		settings->failures[settings->failure_count++] = value;
		return true;
	}
	for (settings->mode = FTR_MODE_CENTRALIZED; settings->mode <= FTR_MODE_DISTRIBUTED;
	     settings->mode++)
		if (strcmp(value, ftr_mode_name(settings->mode)) == 0)
			return true;
	return usage_error("--mode takes distributed or centralized, not '%s'", value);
}

/* A router's name, or two names with a comma between them. A name may have commas too. */
static bool mark_failure(const struct network *network, const char *text, struct failures *failures)
{
	uint32_t router = network_router(network, text);
	char *names = name_copy(text);
	uint32_t link = FTR_NONE;

	for (char *comma = strchr(names, ','); comma && link == FTR_NONE;
	     comma = strchr(comma + 1, ',')) {
		uint32_t one;

		*comma = '\0';
		one = network_router(network, names);
		if (one != FTR_NONE)
			link = ftr_graph_edge(network->graph, one,
					      network_router(network, comma + 1));
		*comma = ',';
	}
	free(names);
	if (router != FTR_NONE)
		failures->routers[router] = true;
	else if (link != FTR_NONE)
		failures->links[link] = true;
	return router != FTR_NONE || link != FTR_NONE ||
	       usage_error("--fail: there is no router or link '%s'", text);
}

static bool can_simulate(const struct network *network)
{
	const struct ftr_graph *graph = network->graph;
	uint64_t size = (uint64_t)graph->vertex_count * (graph->edge_count + graph->vertex_count);

	if (network->router_count < graph->vertex_count)
		fprintf(stderr, "ftreduce: the simulator has no LANs, and %s is one\n",
			network->names[network->router_count]);
	else if (size > MAX_ROUTERS_BY_LINKS)
		fprintf(stderr,
			"ftreduce: %u routers with %u links are too many to simulate: routers times "
			"(routers + links) may be %d\n",
			graph->vertex_count, graph->edge_count, MAX_ROUTERS_BY_LINKS);
	else
		return true;
	return false;
}

static bool needs_renumbering(const struct ftr_graph *graph)
{
	return !graph->vertices[0].id ||
	       graph->vertices[graph->vertex_count - 1].id > LARGEST_SYSTEM_ID;
}

/* The graph with IDs that routers can have. For ftr_graph_free(). */
static struct ftr_graph *routers_of(const struct ftr_graph *graph, bool reducing)
{
	struct ftr_graph *copy = ftr_graph_subgraph(graph, NULL, NULL);

	for (uint32_t i = 0; i < copy->vertex_count; i++) {
		copy->vertices[i].legacy = !reducing;
		if (needs_renumbering(graph))
			copy->vertices[i].id = i + 1;
	}
	return copy;
}

/* The first two routers of each part instruct, and can lead. */
static void instruct(struct ftr_sim *sim, const struct ftr_graph *graph,
		     const struct settings *settings)
{
	uint32_t part_count;
	uint32_t *parts = ftr_graph_parts(graph, NULL, &part_count);
	uint32_t *seen = FTR_NEW(uint32_t, part_count);

	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		struct ftr_config config = *ftr_sim_config(sim, i);

		if (seen[parts[i]] == 2)
			continue;
		config.priority = (uint8_t)(2 - seen[parts[i]]++);
		config.instruction.mode = settings->mode;
		config.instruction.operation = FTR_OPERATION_REDUCE;
		config.instruction.algorithm = settings->algorithm->number;
		ftr_sim_configure(sim, i, &config);
	}
	free(seen);
	free(parts);
}

static void advance(struct simulation *simulation, struct ftr_sim *sim, const char *doing,
		    void (*run)(struct ftr_sim *sim, ftr_time milliseconds), int milliseconds)
{
	for (int done = 0; done < milliseconds; done += STEP_MS) {
		run(sim, STEP_MS);
		if (time(NULL) - simulation->last_progress < PROGRESS_SECONDS)
			continue;
		simulation->last_progress = time(NULL);
		fprintf(stderr, "ftreduce: %s: %.2f of %d simulated seconds\n", doing,
			done / 1000.0, milliseconds / 1000);
	}
}

/* Of the prefixes: the last router that does not fail. */
static uint32_t origin_of(const struct simulation *simulation)
{
	uint32_t origin = simulation->network->graph->vertex_count - 1;

	while (origin && simulation->failures.routers[origin])
		origin--;
	return origin;
}

static void cause(const struct simulation *simulation, struct ftr_sim *sim, enum event event)
{
	const struct ftr_graph *graph = simulation->network->graph;

	if (event != FAILURE) {
		ftr_sim_set_prefix(sim, origin_of(simulation), event, true);
		return;
	}
	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (simulation->failures.links[i])
			ftr_sim_fail_link(sim, i, false);
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		if (simulation->failures.routers[i])
			ftr_sim_fail_router(sim, i, false);
}

static enum event event_count(const struct simulation *simulation)
{
	return simulation->settings->failure_count ? EVENT_COUNT : NEW_PREFIX + 1;
}

/* False, with a message, if some router's database differs in the end. */
static bool simulate(struct simulation *simulation, bool reducing)
{
	struct ftr_graph *graph = routers_of(simulation->network->graph, reducing);
	struct ftr_sim_options options = ftr_sim_default_options();
	struct ftr_error error;
	struct ftr_sim *sim;
	bool agree;

	options.protocol = FTR_ISIS;
	options.seed = simulation->settings->seed;
	sim = ftr_sim_new(graph, &options);
	if (reducing) {
		instruct(sim, graph, simulation->settings);
		advance(simulation, sim, "starting", ftr_sim_warm_up, SETTLE_MS);
	}
	ftr_sim_run(sim, options.throttle_ms);
	for (enum event event = 0; event < event_count(simulation); event++) {
		ftr_sim_take_figures(sim);
		cause(simulation, sim, event);
		advance(simulation, sim, event_names[event], ftr_sim_run, SETTLE_MS);
		simulation->figures[event][reducing] = ftr_sim_take_figures(sim);
	}
	agree = ftr_sim_check_databases(sim, &error);
	if (!agree)
		fprintf(stderr, "ftreduce: %s; please report this\n", error.text);
	ftr_sim_free(sim);
	ftr_graph_free(graph);
	return agree;
}

/* The other routers that a prefix can reach; for a failure, the others that are left. */
static uint32_t count_receivers(const struct simulation *simulation, enum event event)
{
	const struct ftr_graph *graph = simulation->network->graph;
	const struct failures *failed = &simulation->failures;
	bool *standing = FTR_NEW(bool, graph->edge_count);
	uint32_t origin = origin_of(simulation);
	uint32_t count = 0;
	uint32_t *hops;

	for (uint32_t i = 0; i < graph->edge_count; i++)
		standing[i] = !failed->links[i] && !failed->routers[graph->edges[i].low] &&
			      !failed->routers[graph->edges[i].high];
	hops = ftr_graph_hops(graph, event == NEW_PREFIX ? NULL : standing, &origin, 1);
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		count += i != origin &&
			 (event == FAILURE ? !failed->routers[i] : hops[i] != FTR_NONE);
	free(hops);
	free(standing);
	return count;
}

static double copies_each(const struct simulation *simulation, enum event event, bool reducing)
{
	uint32_t receivers = count_receivers(simulation, event);

	return receivers ? (double)simulation->figures[event][reducing].copies / receivers : 0;
}

static void print_as_text(const struct simulation *simulation, const struct figures *standard)
{
	print_network(simulation->network, standard);
	printf("%-19s %-8s %8s %8s %8s %6s  %s\n", "", "", "", "", "Copies", "Done", "Busiest");
	printf("%-19s %-8s %8s %8s %8s %6s  %s\n", "Event", "Flooding", "Updates", "Copies", "each",
	       "in ms", "router");
	for (enum event event = 0; event < event_count(simulation); event++) {
		for (int reducing = 0; reducing < 2; reducing++) {
			const struct ftr_sim_figures *figures =
				&simulation->figures[event][reducing];

			printf("%-19s %-8s %8llu %8llu %8.2f %6lld  %s (%llu)\n",
			       reducing ? "" : event_names[event], reducing ? "reduced" : "standard",
			       (unsigned long long)figures->updates,
			       (unsigned long long)figures->copies,
			       copies_each(simulation, event, reducing),
			       (long long)figures->convergence_ms,
			       simulation->network->names[figures->busiest],
			       (unsigned long long)figures->busiest_copies);
		}
	}
	putchar('\n');
	print_sentence("Reduced:",
		       "%s, in %s mode. Copies include all repair traffic. The busiest "
		       "router sent and received the most. All databases agree.",
		       simulation->settings->algorithm->name,
		       ftr_mode_name(simulation->settings->mode));
}

static json_object *figures_json(const struct simulation *simulation, enum event event,
				 bool reducing)
{
	const struct ftr_sim_figures *figures = &simulation->figures[event][reducing];
	json_object *out = json_object_new_object();

	json_object_object_add(out, "updates", json_object_new_uint64(figures->updates));
	json_object_object_add(out, "copies", json_object_new_uint64(figures->copies));
	json_object_object_add(out, "copiesEach",
			       json_object_new_double(copies_each(simulation, event, reducing)));
	json_object_object_add(out, "convergenceMs", json_object_new_int64(figures->convergence_ms));
	json_object_object_add(out, "busiest",
			       json_object_new_string(simulation->network->names[figures->busiest]));
	json_object_object_add(out, "busiestCopies",
			       json_object_new_uint64(figures->busiest_copies));
	return out;
}

static void print_as_json(const struct simulation *simulation, const struct figures *standard)
{
	json_object *root = json_object_new_object();
	json_object *events = json_object_new_array();

	for (enum event event = 0; event < event_count(simulation); event++) {
		json_object *row = json_object_new_object();

		json_object_object_add(row, "event", json_object_new_string(event_names[event]));
		json_object_object_add(row, "standard", figures_json(simulation, event, false));
		json_object_object_add(row, "reduced", figures_json(simulation, event, true));
		json_object_array_add(events, row);
	}
	json_object_object_add(root, "network", network_json(simulation->network, standard));
	json_object_object_add(root, "algorithm",
			       json_object_new_string(simulation->settings->algorithm->name));
	json_object_object_add(root, "mode",
			       json_object_new_string(ftr_mode_name(simulation->settings->mode)));
	json_object_object_add(root, "events", events);
	print_json(root);
}

static int run_on(struct simulation *simulation, bool json)
{
	struct figures standard;

	for (size_t i = 0; i < simulation->settings->failure_count; i++)
		if (!mark_failure(simulation->network, simulation->settings->failures[i],
				  &simulation->failures))
			return EXIT_USAGE;
	if (!can_simulate(simulation->network) || !simulate(simulation, false) ||
	    !simulate(simulation, true))
		return EXIT_FAILURE;
	standard = figures_of_standard(simulation->network);
	(json ? print_as_json : print_as_text)(simulation, &standard);
	figures_clear(&standard);
	return EXIT_SUCCESS;
}

static int run(int argc, char **argv)
{
	struct settings settings = {
		.algorithm = ftr_algorithm_default(),
		.mode = FTR_MODE_DISTRIBUTED,
		.seed = 1,
		.failures = FTR_NEW(const char *, (size_t)argc),
	};
	struct invocation invocation;

	if (command_start(&simulate_command, argc, argv, take_option, &settings, &invocation)) {
		struct simulation simulation = {
			.settings = &settings,
			.network = &invocation.network,
			.failures.routers = FTR_NEW(bool, invocation.network.graph->vertex_count),
			.failures.links = FTR_NEW(bool, invocation.network.graph->edge_count),
			.last_progress = time(NULL),
		};

		if (needs_renumbering(invocation.network.graph))
			network_note(&invocation.network,
				     "An ID is 0 or passes 48 bits, so the routers are numbered from 1. "
				     "Their flooding topology may differ from the plan's.");
		invocation.status = run_on(&simulation, invocation.json);
		free(simulation.failures.routers);
		free(simulation.failures.links);
		network_clear(&invocation.network);
	}
	free(settings.failures);
	return invocation.status;
}

const struct command simulate_command = {
	.name = "simulate",
	.summary = "Count copies and time, beside standard flooding",
	.options = (const struct option[]){ { "algorithm", required_argument, NULL, 'a' },
					    { "mode", required_argument, NULL, 'm' },
					    { "fail", required_argument, NULL, 'f' },
					    { "seed", required_argument, NULL, 's' },
					    { 0 } },
	.help = "  --algorithm NAME     by default resilient\n"
		"  --mode MODE          distributed (default) or centralized\n"
		"  --fail NODE[,NODE]   a router or a link that fails; may be repeated\n"
		"  --seed N             decides the links' delays\n",
	.run = run,
};
