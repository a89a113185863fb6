// SPDX-License-Identifier: GPL-2.0-or-later
/* The arguments that all subcommands share, and their help. */
#include "command.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/mem.h"
#include "input/source.h"
#include "names.h"

/* Above the letters that commands use. */
enum {
	JSON = UCHAR_MAX + 1,
	FORMAT,
	DOMAIN,
	MAX_DEGREE,
	NON_TRANSIT
};

static const struct option shared_options[] = {
	{ "json", no_argument, NULL, JSON },
	{ "format", required_argument, NULL, FORMAT },
	{ "domain", required_argument, NULL, DOMAIN },
	{ "max-degree", required_argument, NULL, MAX_DEGREE },
	{ "non-transit", required_argument, NULL, NON_TRANSIT },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static const char shared_help[] =
	"  --json               print JSON\n"
	"  --max-degree NODE=N  let NODE flood on at most N links; may be repeated\n"
	"  --non-transit NODE   NODE is a stub router or overloaded; may be repeated\n"
	"  --domain NAME        which area or level of a dump: 0.0.0.1, level-2\n"
	"  --format NAME        edges, json, graphml, dot or containerlab; by default\n"
	"                       told from the file\n"
	"  -h, --help           print this help\n";

/* What the command line says about one router. */
struct trait {
	char *router;
	/* 0 for a non-transit router. */
	uint16_t max_degree;
};

struct arguments {
	struct origin origin;
	struct trait *traits;
	size_t trait_count;
	bool json;
	bool help;
};

bool usage_error(const char *format, ...)
{
	va_list args;

	fputs("ftreduce: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputs("\nTry 'ftreduce --help'.\n", stderr);
	return false;
}

bool command_algorithm(const char *name, const struct ftr_algorithm **algorithm)
{
	*algorithm = ftr_algorithm_named(name);
	return *algorithm || usage_error("there is no algorithm '%s'", name);
}

void command_print_reference(void)
{
	const struct ftr_algorithm *algorithm;

	printf("\nFILE is a path, - for standard input, or a generator: leaf-spine:8x24,\n"
	       "fat-tree:16, mesh:32. It may hold an edge list or CSV (two names and an\n"
	       "optional cost on each line), node-link JSON, GraphML, DOT, a containerlab\n"
	       "topology, or FRR's `show ip ospf|ipv6 ospf6|isis database detail json`.\n"
	       "Limits: %d MiB, %d routers, %d links, %d levels of nesting.\n"
	       "\nAlgorithms:\n",
	       MAX_FILE_MIB, MAX_ROUTERS, MAX_LINKS, MAX_NESTING);
	for (size_t i = 0; (algorithm = ftr_algorithm_at(i)); i++)
		printf("  %-28s %s\n", algorithm->name, algorithm->summary);
	puts("\nExit status: 0 on success, 1 for bad input or failed output, 2 for bad usage.");
}

static bool add_bound(struct arguments *arguments, const char *value)
{
	const char *equals = strrchr(value, '=');
	struct trait *trait = &arguments->traits[arguments->trait_count];
	uint64_t degree;

	if (!equals || !name_number(equals + 1, &degree) || !degree || degree > UINT16_MAX)
		return usage_error("--max-degree takes NODE=N with N from 1 to %d, not '%s'",
				   UINT16_MAX, value);
	*trait = (struct trait){ name_copy(value), (uint16_t)degree };
	trait->router[equals - value] = '\0';
	arguments->trait_count++;
	return true;
}

static bool take_shared(struct arguments *arguments, int option, const char *value)
{
	switch (option) {
	case MAX_DEGREE:
		return add_bound(arguments, value);
	case FORMAT:
		arguments->origin.format = format_named(value);
		return arguments->origin.format || usage_error("there is no format '%s'", value);
	case NON_TRANSIT:
		arguments->traits[arguments->trait_count++].router = name_copy(value);
		break;
	case DOMAIN:
		arguments->origin.domain = value;
		break;
	case JSON:
		arguments->json = true;
		break;
	default:
		arguments->help = true;
	}
	return true;
}

static struct option *all_options(const struct command *command)
{
	size_t own = 0;
	struct option *options;

	while (command->options[own].name)
		own++;
	options = FTR_NEW(struct option, own + FTR_COUNT(shared_options));
	memcpy(options, command->options, own * sizeof(*options));
	memcpy(options + own, shared_options, sizeof(shared_options));
	return options;
}

static bool parse(const struct command *command, int argc, char **argv, option_handler *handler,
		  void *settings, struct arguments *arguments)
{
	struct option *options = all_options(command);
	bool good = true;

	/* With the leading minus, option 1 is an operand, and `at` is always the word read. */
	while (good) {
		int at = optind;
		int option = getopt_long(argc, argv, "-:h", options, NULL);
		const char *value = optarg ? optarg : "";

		if (option == -1)
			break;
		if (option == '?')
			good = usage_error("%s has no option '%s'", command->name, argv[at]);
		else if (option == ':')
			good = usage_error("%s needs a value", argv[at]);
		else if (option == 1 && arguments->origin.file)
			good = usage_error("%s takes one FILE, and '%s' is a second", command->name,
					   value);
		else if (option == 1)
			arguments->origin.file = value;
		else if (option == 'h' || option >= JSON)
			good = take_shared(arguments, option, value);
		else
			good = handler(settings, option, value);
	}
	free(options);
	if (!good || arguments->help)
		return good;
	/* After a "--". */
	if (optind < argc && !arguments->origin.file)
		arguments->origin.file = argv[optind++];
	return (arguments->origin.file && optind == argc) ||
	       usage_error("%s takes one FILE", command->name);
}

static bool apply_traits(const struct arguments *arguments, struct network *network)
{
	for (size_t i = 0; i < arguments->trait_count; i++) {
		const struct trait *trait = &arguments->traits[i];
		uint32_t router = network_router(network, trait->router);

		if (router == FTR_NONE)
			return usage_error("%s has no router '%s'", arguments->origin.file,
					   trait->router);
		if (trait->max_degree)
			network->graph->vertices[router].max_degree = trait->max_degree;
		else
			network->graph->vertices[router].non_transit = true;
	}
	return true;
}

bool command_start(const struct command *command, int argc, char **argv, option_handler *handler,
		   void *settings, struct invocation *invocation)
{
	struct arguments arguments = { .traits = FTR_NEW(struct trait, (size_t)argc) };
	bool parsed = parse(command, argc, argv, handler, settings, &arguments);
	bool started = false;

	*invocation = (struct invocation){ .json = arguments.json, .status = EXIT_USAGE };
	if (parsed && arguments.help) {
		printf("Usage: ftreduce %s FILE [OPTION]...\n%s.\n\nOptions:\n%s%s", command->name,
		       command->summary, command->help, shared_help);
		command_print_reference();
		invocation->status = EXIT_SUCCESS;
	} else if (parsed && !network_load(&invocation->network, &arguments.origin)) {
		invocation->status = EXIT_FAILURE;
	} else if (parsed) {
		started = apply_traits(&arguments, &invocation->network);
	}
	if (!started)
		network_clear(&invocation->network);
	for (size_t i = 0; i < arguments.trait_count; i++)
		free(arguments.traits[i].router);
	free(arguments.traits);
	return started;
}
