// SPDX-License-Identifier: GPL-2.0-or-later
/* Networks given by a formula, such as leaf-spine:8x24. Routers are numbered from 1. */
#include <stdio.h>
#include <string.h>

#include "base/mem.h"
#include "graph/generate.h"
#include "input/formats.h"
#include "names.h"

/* Takes a number from 1, and then the character `next`. Large ones saturate. */
static uint64_t take(const char **text, char next)
{
	size_t length = strspn(*text, "0123456789");
	uint64_t value = strtoull(*text, NULL, 10);

	if (!length || (*text)[length] != next)
		return 0;
	*text += length + (next != '\0');
	return value > MAX_LINKS ? MAX_LINKS : value;
}

static bool fits(const struct source *source, uint64_t routers, uint64_t links)
{
	if (routers > MAX_ROUTERS)
		return source_too_many(source, 0, MAX_ROUTERS, "routers");
	return links <= MAX_LINKS || source_too_many(source, 0, MAX_LINKS, "links");
}

static struct ftr_graph *leaf_spine(const struct source *source, const char *sizes)
{
	uint64_t spines = take(&sizes, 'x');
	uint64_t leaves = take(&sizes, '\0');

	if (!spines || !leaves)
		source_fail(source, 0, "expected spines and leaves, as in leaf-spine:8x24");
	else if (fits(source, spines + leaves, spines * leaves))
		return ftr_generate_leaf_spine((uint32_t)spines, (uint32_t)leaves);
	return NULL;
}

static struct ftr_graph *fat_tree(const struct source *source, const char *sizes)
{
	uint64_t ports = take(&sizes, '\0');

	if (!ports || ports % 2)
		source_fail(source, 0, "expected an even number of ports, as in fat-tree:16");
	else if (fits(source, ports * ports / 4 * 5, ports * ports * ports / 2))
		return ftr_generate_fat_tree((uint32_t)ports);
	return NULL;
}

static struct ftr_graph *mesh(const struct source *source, const char *sizes)
{
	uint64_t count = take(&sizes, '\0');

	if (!count)
		source_fail(source, 0, "expected a number of routers, as in mesh:32");
	else if (fits(source, count, count * (count - 1) / 2))
		return ftr_generate_mesh((uint32_t)count);
	return NULL;
}

static const struct generator {
	const char *prefix;
	struct ftr_graph *(*generate)(const struct source *source, const char *sizes);
} generators[] = {
	{ "leaf-spine:", leaf_spine },
	{ "fat-tree:", fat_tree },
	{ "mesh:", mesh },
};

static const struct generator *generator_of(const char *name)
{
	for (size_t i = 0; i < FTR_COUNT(generators); i++)
		if (strncmp(name, generators[i].prefix, strlen(generators[i].prefix)) == 0)
			return &generators[i];
	return NULL;
}

bool generator_recognise(const char *name)
{
	return generator_of(name) != NULL;
}

bool generator_read(const struct source *source, struct network *network)
{
	const struct generator *generator = generator_of(source->name);

	network->graph = generator->generate(source, source->name + strlen(generator->prefix));
	if (!network->graph)
		return false;
	network->router_count = network->graph->vertex_count;
	network->real_ids = true;
	network->names = FTR_NEW(char *, network->router_count);
	for (uint32_t i = 0; i < network->router_count; i++) {
		char name[16];

		snprintf(name, sizeof(name), "%u", i + 1);
		network->names[i] = name_copy(name);
	}
	return true;
}
