// SPDX-License-Identifier: GPL-2.0-or-later
/* `ftreduce compare`: all algorithms side by side. */
#include <stdio.h>
#include <stdlib.h>

#include "command.h"
#include "output.h"

static void compare_as_text(const struct network *network, const struct figures *standard)
{
	const struct ftr_algorithm *algorithm;

	print_network(network, standard);
	print_figures_heading();
	print_figures(standard);
	for (size_t i = 0; (algorithm = ftr_algorithm_at(i)); i++) {
		struct figures figures = figures_of_algorithm(network, algorithm, standard);

		print_figures(&figures);
		figures_clear(&figures);
	}
	puts("\nCopies each: how often a router receives one update, on average.\n"
	     "Cut routers and links: those whose failure splits the flooding topology.\n"
	     "Forest has a tree for each router's updates, and so uses all links.");
}

static void compare_as_json(const struct network *network, const struct figures *standard)
{
	json_object *root = json_object_new_object();
	json_object *rows = json_object_new_array();
	const struct ftr_algorithm *algorithm;

	for (size_t i = 0; (algorithm = ftr_algorithm_at(i)); i++) {
		struct figures figures = figures_of_algorithm(network, algorithm, standard);
		json_object *row = json_object_new_object();

		figures_add_json(row, &figures);
		json_object_array_add(rows, row);
		figures_clear(&figures);
	}
	json_object_object_add(root, "network", network_json(network, standard));
	json_object_object_add(root, "algorithms", rows);
	print_json(root);
}

static int run(int argc, char **argv)
{
	struct invocation invocation;
	struct figures standard;

	if (!command_start(&compare_command, argc, argv, NULL, NULL, &invocation))
		return invocation.status;
	standard = figures_of_standard(&invocation.network);
	if (invocation.json)
		compare_as_json(&invocation.network, &standard);
	else
		compare_as_text(&invocation.network, &standard);
	figures_clear(&standard);
	network_clear(&invocation.network);
	return EXIT_SUCCESS;
}

const struct command compare_command = {
	.name = "compare",
	.summary = "Set all algorithms side by side",
	.options = (const struct option[]){ { 0 } },
	.help = "",
	.run = run,
};
