// SPDX-License-Identifier: GPL-2.0-or-later
/* `ftreduce plan`: one algorithm's flooding topology, as text, JSON or a drawing. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/forest.h"
#include "command.h"
#include "output.h"

/* Longer names do not widen the column of routers. */
#define MAX_NAME_COLUMN 24

struct plan {
	const struct ftr_algorithm *algorithm;
	bool dot;
	/* The router whose tree is wanted, or NULL. */
	const char *origin;
	const struct network *network;
	struct figures standard;
	struct figures reduced;
};

static const char *mark(const struct cuts *standard, uint32_t index)
{
	return standard->flags[index] ? "" : "*";
}

static void print_cuts(const struct plan *plan)
{
	const struct ftr_graph *graph = plan->network->graph;
	char *const *names = plan->network->names;
	const struct cuts *routers = &plan->reduced.cut_routers;
	const struct cuts *links = &plan->reduced.cut_links;
	struct paragraph list;
	uint32_t left;

	if (!routers->count && !links->count) {
		puts("\nNo single failure splits the flooding topology.");
		return;
	}
	printf("\nSingle failures that split the flooding topology%s:\n",
	       routers->added || links->added ? " (*: but not the network)" : " and the network");
	list = paragraph_start("  Routers:", 10);
	left = routers->count;
	for (uint32_t i = 0; i < graph->vertex_count; i++)
		if (routers->flags[i])
			paragraph_add(&list, "%s%s%s", names[i],
				      mark(&plan->standard.cut_routers, i), --left ? "," : "");
	if (!routers->count)
		paragraph_add(&list, "none");
	putchar('\n');

	list = paragraph_start("  Links:", 10);
	left = links->count;
	for (uint32_t i = 0; i < graph->edge_count; i++)
		if (links->flags[i])
			paragraph_add(&list, "%s -- %s%s%s", names[graph->edges[i].low],
				      names[graph->edges[i].high],
				      mark(&plan->standard.cut_links, i), --left ? "," : "");
	if (!links->count)
		paragraph_add(&list, "none");
	putchar('\n');
}

static void print_routers(const struct plan *plan)
{
	const struct network *network = plan->network;
	const struct ftr_graph *topology = plan->reduced.topology;
	size_t width = text_width("Router");

	for (uint32_t i = 0; i < topology->vertex_count; i++)
		if (text_width(network->names[i]) > width &&
		    text_width(network->names[i]) <= MAX_NAME_COLUMN)
			width = text_width(network->names[i]);
	printf("\n%-*s  Floods to\n", (int)width, "Router");
	for (uint32_t i = 0; i < topology->vertex_count; i++) {
		struct paragraph list = paragraph_start(network->names[i], width + 1);
		uint32_t left = ftr_graph_degree(topology, i);

		if (!left)
			paragraph_add(&list, "(has no links)");
		FTR_EACH_ARC (topology, i, arc)
			paragraph_add(&list, "%s%s", network->names[arc->to], --left ? "," : "");
		putchar('\n');
	}
}

/* The one that routers would show. */
static bool has_digest(const struct plan *plan)
{
	return plan->network->real_ids && plan->standard.parts == 1 && !plan->origin;
}

static void plan_as_text(const struct plan *plan)
{
	const struct network *network = plan->network;
	const struct ftr_graph *topology = plan->reduced.topology;
	bool bounded = plan->algorithm->bounded && !figures_have_trees(network, plan->algorithm);

	print_network(network, &plan->standard);
	for (uint32_t i = 0; i < network->router_count; i++)
		if (figures_over_bound(&plan->reduced, i))
			print_sentence("Warning:", "%s floods on %u links: %s its max-degree %u.",
				       network->names[i], ftr_graph_degree(topology, i),
				       bounded ? "the algorithm cannot meet"
					       : "this algorithm ignores",
				       topology->vertices[i].max_degree);
	print_figures_heading();
	print_figures(&plan->standard);
	print_figures(&plan->reduced);
	if (plan->standard.copies > 0)
		printf("\nEach update is sent %.0f%% less often.\n",
		       100 * (1 - plan->reduced.copies / plan->standard.copies));
	if (has_digest(plan))
		printf("Topology digest: %016" PRIx64 "\n", ftr_graph_digest(topology));
	if (plan->reduced.trees) {
		putchar('\n');
		print_sentence("Trees:",
			       "Each router's updates follow a tree of its own, which --origin shows. "
			       "A failure that is announced moves the trees. One that is silent delays "
			       "some updates by up to two hellos and a second.");
		return;
	}
	print_cuts(plan);
	print_routers(plan);
}

static json_object *name_json(const struct network *network, uint32_t vertex)
{
	return json_object_new_string(network->names[vertex]);
}

static json_object *links_json(const struct network *network, const bool *picked)
{
	json_object *links = json_object_new_array();

	for (uint32_t i = 0; i < network->graph->edge_count; i++) {
		json_object *pair;

		if (!picked[i])
			continue;
		pair = json_object_new_array_ext(2);
		json_object_array_add(pair, name_json(network, network->graph->edges[i].low));
		json_object_array_add(pair, name_json(network, network->graph->edges[i].high));
		json_object_array_add(links, pair);
	}
	return links;
}

static void plan_as_json(const struct plan *plan)
{
	const struct network *network = plan->network;
	const struct figures *reduced = &plan->reduced;
	json_object *root = json_object_new_object();
	json_object *nodes = json_object_new_array();
	json_object *cut = json_object_new_array();
	json_object *over = json_object_new_array();
	char digest[17];

	for (uint32_t i = 0; i < network->graph->vertex_count; i++) {
		json_object_array_add(nodes, name_json(network, i));
		if (reduced->cut_routers.flags[i])
			json_object_array_add(cut, name_json(network, i));
		if (figures_over_bound(reduced, i))
			json_object_array_add(over, name_json(network, i));
	}
	figures_add_json(root, reduced);
	snprintf(digest, sizeof(digest), "%016" PRIx64, ftr_graph_digest(reduced->topology));
	if (has_digest(plan))
		json_object_object_add(root, "topologyDigest", json_object_new_string(digest));
	json_object_object_add(root, "network", network_json(network, &plan->standard));
	json_object_object_add(root, "overMaxDegree", over);
	json_object_object_add(root, "cutRouters", cut);
	json_object_object_add(root, "cutLinks", links_json(network, reduced->cut_links.flags));
	json_object_object_add(root, "nodes", nodes);
	json_object_object_add(root, "links", links_json(network, reduced->chosen));
	print_json(root);
}

static void print_quoted(const char *name)
{
	putchar('"');
	for (; *name; name++) {
		if (*name == '"' || *name == '\\')
			putchar('\\');
		putchar(*name);
	}
	putchar('"');
}

/* The whole network: links that flood are bold, and cut points red. */
static void plan_as_dot(const struct plan *plan)
{
	const struct network *network = plan->network;
	const struct ftr_graph *graph = network->graph;
	const struct figures *reduced = &plan->reduced;

	printf("graph flooding {\n\tlabel=\"%s: %u of %u links flood\";\n"
	       "\tnode [shape=box];\n\tedge [color=gray, style=dashed];\n",
	       plan->algorithm->name, reduced->topology->edge_count, graph->edge_count);
	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		putchar('\t');
		print_quoted(network->names[i]);
		printf("%s%s;\n", i >= network->router_count ? " [shape=ellipse]" : "",
		       reduced->cut_routers.flags[i] ? " [color=red]" : "");
	}
	for (uint32_t i = 0; i < graph->edge_count; i++) {
		putchar('\t');
		print_quoted(network->names[graph->edges[i].low]);
		fputs(" -- ", stdout);
		print_quoted(network->names[graph->edges[i].high]);
		if (reduced->chosen[i])
			printf(" [color=%s, style=bold]",
			       reduced->cut_links.flags[i] ? "red" : "black");
		puts(";");
	}
	puts("}");
}

static bool take_option(void *settings, int option, const char *value)
{
	struct plan *plan = settings;

	plan->dot |= option == 'd';
	if (option == 'o')
		plan->origin = value;
	return option != 'a' || command_algorithm(value, &plan->algorithm);
}

static bool options_agree(const struct plan *plan, bool json)
{
	if (json && plan->dot)
		return usage_error("give --json or --dot, not both");
	if (plan->origin && !figures_have_trees(plan->network, plan->algorithm))
		return usage_error("--origin needs --algorithm forest, and at most %d routers and LANs",
				   FTR_FOREST_MOST_NODES);
	return !plan->origin || network_router(plan->network, plan->origin) != FTR_NONE ||
	       usage_error("--origin: there is no router '%s'", plan->origin);
}

static int run(int argc, char **argv)
{
	struct invocation invocation;
	struct plan plan = { .algorithm = ftr_algorithm_default(), .network = &invocation.network };

	if (!command_start(&plan_command, argc, argv, take_option, &plan, &invocation))
		return invocation.status;
	if (!options_agree(&plan, invocation.json)) {
		network_clear(&invocation.network);
		return EXIT_USAGE;
	}
	plan.standard = figures_of_standard(plan.network);
	if (plan.origin)
		plan.reduced = figures_of_tree(plan.network, plan.algorithm,
					       network_router(plan.network, plan.origin),
					       &plan.standard);
	else
		plan.reduced = figures_of_algorithm(plan.network, plan.algorithm, &plan.standard);
	if (plan.algorithm->forest && !figures_have_trees(plan.network, plan.algorithm))
		network_note(&invocation.network,
			     "Past %d routers and LANs, forest floods as resilient does.",
			     FTR_FOREST_MOST_NODES);
	if (invocation.json)
		plan_as_json(&plan);
	else if (plan.dot)
		plan_as_dot(&plan);
	else
		plan_as_text(&plan);
	figures_clear(&plan.reduced);
	figures_clear(&plan.standard);
	network_clear(&invocation.network);
	return EXIT_SUCCESS;
}

const struct command plan_command = {
	.name = "plan",
	.summary = "Show the flooding topology, and what it saves",
	.options = (const struct option[]){ { "algorithm", required_argument, NULL, 'a' },
					    { "origin", required_argument, NULL, 'o' },
					    { "dot", no_argument, NULL, 'd' },
					    { 0 } },
	.help = "  --algorithm NAME     one of those below; by default the first\n"
		"  --origin ROUTER      under forest: the tree of this router's updates\n"
		"  --dot                print a Graphviz drawing\n",
	.run = run,
};
