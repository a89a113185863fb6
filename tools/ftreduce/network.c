// SPDX-License-Identifier: GPL-2.0-or-later
/* Choosing the reader for a file, and the life of a network. */
#include "network.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/mem.h"
#include "input/formats.h"
#include "names.h"

struct format {
	const char *name;
	const char *extensions[2];
	bool (*recognise)(const char *text);
	bool (*read)(const struct source *source, struct network *network);
};

/* In the order in which they are tried. The last takes what is left. */
static const struct format formats[] = {
	{ "graphml", { ".graphml", ".xml" }, graphml_recognise, graphml_read },
	{ "dot", { ".dot", ".gv" }, dot_recognise, dot_read },
	{ "containerlab", { ".yml", ".yaml" }, containerlab_recognise, containerlab_read },
	{ "json", { ".json" }, document_recognise, document_read },
	{ "edges", { ".csv", ".tsv" }, NULL, edge_list_read },
};

const struct format *format_named(const char *name)
{
	for (size_t i = 0; i < FTR_COUNT(formats); i++)
		if (strcmp(formats[i].name, name) == 0)
			return &formats[i];
	return NULL;
}

static const struct format *format_of(const struct source *source)
{
	const char *extension = strrchr(source->name, '.');
	const struct format *format;

	for (format = formats; extension && format < formats + FTR_COUNT(formats); format++)
		for (size_t i = 0; i < FTR_COUNT(format->extensions); i++)
			if (format->extensions[i] && !strcasecmp(format->extensions[i], extension))
				return format;
	format = formats;
	while (format->recognise && !format->recognise(source->text))
		format++;
	return format;
}

bool network_load(struct network *network, const struct origin *origin)
{
	struct source source = { .name = origin->file, .domain = origin->domain };
	bool done;

	*network = (struct network){ 0 };
	if (generator_recognise(origin->file))
		done = generator_read(&source, network);
	else
		done = source_load(&source) &&
		       (origin->format ? origin->format : format_of(&source))->read(&source, network);
	free(source.text);
	if (!done)
		network_clear(network);
	return done;
}

void network_clear(struct network *network)
{
	for (uint32_t i = 0; network->names && i < network->graph->vertex_count; i++)
		free(network->names[i]);
	for (size_t i = 0; i < network->note_count; i++)
		free(network->notes[i]);
	free(network->names);
	free(network->notes);
	ftr_graph_free(network->graph);
	*network = (struct network){ 0 };
}

uint32_t network_router(const struct network *network, const char *name)
{
	ftr_id id;

	for (uint32_t i = 0; i < network->router_count; i++)
		if (strcmp(network->names[i], name) == 0)
			return i;
	if (network->real_ids && name_value(name, &id))
		return ftr_graph_vertex(network->graph, id);
	return FTR_NONE;
}

void network_note(struct network *network, const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	network->notes = ftr_grow(network->notes, &network->note_capacity, network->note_count + 1,
				  sizeof(*network->notes));
	network->notes[network->note_count++] = name_copy(text);
}
