// SPDX-License-Identifier: GPL-2.0-or-later
/* A subcommand, and the arguments that all of them take. */
#ifndef FTREDUCE_COMMAND_H
#define FTREDUCE_COMMAND_H

#include <getopt.h>

#include "algo/algo.h"
#include "network.h"

/* EXIT_FAILURE is for input that cannot be read, and output that cannot be written. */
#define EXIT_USAGE 2

struct command {
	const char *name;
	const char *summary;
	/* Its own options, ended by a zeroed one, each with a letter as `val`. */
	const struct option *options;
	/* Their lines in --help. */
	const char *help;
	/* `argv[0]` is the command's name. Returns the exit status. */
	int (*run)(int argc, char **argv);
};

extern const struct command plan_command;
extern const struct command compare_command;
extern const struct command simulate_command;

/* Takes one of a command's own options, or returns usage_error(). */
typedef bool option_handler(void *settings, int option, const char *value);

struct invocation {
	struct network network;
	bool json;
	/* The exit status, if the command has nothing left to do. */
	int status;
};

/*
 * Reads the arguments and loads the network, for network_clear(). Returns false
 * after --help or an error. `handler` may be NULL if there are no own options.
 */
bool command_start(const struct command *command, int argc, char **argv, option_handler *handler,
		   void *settings, struct invocation *invocation);

/* Prints a mistake in the arguments, and returns false. */
bool usage_error(const char *format, ...) FTR_PRINTF(1, 2);

/* For an --algorithm option. */
bool command_algorithm(const char *name, const struct ftr_algorithm **algorithm);

/* The parts of --help that do not depend on the command. */
void command_print_reference(void);

#endif
