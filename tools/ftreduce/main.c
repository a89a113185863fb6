// SPDX-License-Identifier: GPL-2.0-or-later
/* ftreduce: flooding topologies offline, without FRR or root. The table of subcommands. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "command.h"

static const struct command *const commands[] = {
	&plan_command,
	&compare_command,
	&simulate_command,
};

static void print_help(void)
{
	puts("Usage: ftreduce COMMAND FILE [OPTION]...\n"
	     "Shows what flooding reduction would do to a network.\n\nCommands:");
	for (size_t i = 0; i < FTR_COUNT(commands); i++)
		printf("  %-9s %s\n", commands[i]->name, commands[i]->summary);
	puts("\n`ftreduce COMMAND --help` lists a command's options.");
	command_print_reference();
}

static int run(int argc, char **argv)
{
	if (argc < 2) {
		usage_error("give a command, as in `ftreduce plan leaf-spine:8x24`");
		return EXIT_USAGE;
	}
	for (size_t i = 0; i < FTR_COUNT(commands); i++)
		if (strcmp(argv[1], commands[i]->name) == 0)
			return commands[i]->run(argc - 1, argv + 1);
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		print_help();
	} else if (!strcmp(argv[1], "--version")) {
		puts("ftreduce " FTR_VERSION);
	} else {
		usage_error("there is no command '%s'", argv[1]);
		return EXIT_USAGE;
	}
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	int status = run(argc, argv);

	if (fflush(stdout) == 0 && !ferror(stdout))
		return status;
	fprintf(stderr, "ftreduce: cannot write the output: %s\n", strerror(errno));
	return EXIT_FAILURE;
}
