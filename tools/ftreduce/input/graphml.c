// SPDX-License-Identifier: GPL-2.0-or-later
/* GraphML, streamed through libxml2. Nodes go by their IDs; nothing outside is ever loaded. */
#include <libxml/parser.h>
#include <libxml/xmlreader.h>
#include <string.h>

#include "input/builder.h"
#include "input/formats.h"

/* libxml2 2.12 made the handler's argument const. */
#if LIBXML_VERSION >= 21200
typedef const xmlError xml_error;
#else
typedef xmlError xml_error;
#endif

struct reading {
	struct builder builder;
	xmlTextReader *reader;
	bool failed;
	bool has_graph;
	/* The <key> that holds the costs of edges: its ID, name and default. */
	char *cost_key;
	char *cost_name;
	uint32_t default_cost;
	bool in_cost_key;
	/* The <edge> being read: where it starts, or 0. */
	size_t edge_line;
	int edge_depth;
	char *ends[2];
	uint32_t cost;
};

bool graphml_recognise(const char *text)
{
	return text[strspn(text, " \t\n")] == '<';
}

static void on_error(void *context, xml_error *error)
{
	struct reading *reading = context;

	if (error->level != XML_ERR_FATAL || reading->failed)
		return;
	reading->failed = true;
	source_fail(reading->builder.source, (size_t)error->line, "bad XML: %s",
		    error->code == XML_ERR_DOCUMENT_END
			    ? "the file is cut short, or has text after its end"
			    : error->message);
}

static xmlParserInput *load_nothing(const char *url, const char *id, xmlParserCtxt *context)
{
	(void)url, (void)id, (void)context;
	return NULL;
}

/* A node's own line number has 16 bits; the parser is a little ahead of it. */
static size_t line_now(const struct reading *reading)
{
	long line = xmlGetLineNo(xmlTextReaderCurrentNode(reading->reader));

	if (line <= 0 || line >= UINT16_MAX)
		line = xmlTextReaderGetParserLineNumber(reading->reader);
	return (size_t)line;
}

/* For xmlFree(), or NULL. */
static char *attribute(const struct reading *reading, const char *name)
{
	return (char *)xmlTextReaderGetAttribute(reading->reader, (const xmlChar *)name);
}

static bool attribute_is(const struct reading *reading, const char *name, const char *value)
{
	char *text = attribute(reading, name);
	bool same = text && strcmp(text, value) == 0;

	xmlFree(text);
	return same;
}

static bool fail(const struct reading *reading, const char *cause)
{
	return source_fail(reading->builder.source, line_now(reading), "%s", cause);
}

static void read_key(struct reading *reading)
{
	char *name = attribute(reading, "attr.name");
	size_t best = reading->cost_name ? builder_cost_rank(reading->cost_name) : COST_NAME_COUNT;

	reading->in_cost_key = name && builder_cost_rank(name) < best &&
			       !attribute_is(reading, "for", "node") &&
			       !attribute_is(reading, "for", "graph");
	if (!reading->in_cost_key) {
		xmlFree(name);
		return;
	}
	xmlFree(reading->cost_key);
	xmlFree(reading->cost_name);
	reading->cost_key = attribute(reading, "id");
	reading->cost_name = name;
	reading->default_cost = DEFAULT_COST;
}

static bool read_cost(struct reading *reading, uint32_t *cost)
{
	size_t line = line_now(reading);
	char *text = (char *)xmlTextReaderReadString(reading->reader);
	bool read = !text || builder_cost(&reading->builder, line, reading->cost_name, text, cost);

	xmlFree(text);
	return read;
}

static bool read_node(struct reading *reading)
{
	char *id = attribute(reading, "id");
	bool read = id ? builder_node(&reading->builder, line_now(reading), id, false)
		       : fail(reading, "a <node> has no id");

	xmlFree(id);
	return read;
}

static bool start_edge(struct reading *reading, int depth)
{
	if (reading->edge_line)
		return fail(reading, "an <edge> is inside another");
	xmlFree(reading->ends[0]);
	xmlFree(reading->ends[1]);
	reading->ends[0] = attribute(reading, "source");
	reading->ends[1] = attribute(reading, "target");
	reading->edge_line = line_now(reading);
	reading->edge_depth = depth;
	reading->cost = reading->default_cost;
	return (reading->ends[0] && reading->ends[1]) ||
	       fail(reading, "an <edge> needs a source and a target");
}

static bool end_edge(struct reading *reading)
{
	size_t line = reading->edge_line;

	reading->edge_line = 0;
	return builder_link(&reading->builder, line, reading->ends[0], reading->ends[1],
			    reading->cost);
}

static bool read_element(struct reading *reading, int depth)
{
	const char *name = (const char *)xmlTextReaderConstLocalName(reading->reader);
	const char *space = (const char *)xmlTextReaderConstNamespaceUri(reading->reader);

	if (depth >= MAX_NESTING)
		return source_too_deep(reading->builder.source, line_now(reading));
	if (!depth && strcmp(name, "graphml") != 0)
		return source_fail(reading->builder.source, line_now(reading),
				   "this XML is <%s>, not <graphml>", name);
	/* Drawing programs add elements of their own. */
	if (space && !strstr(space, "graphml.graphdrawing.org"))
		return true;
	if (strcmp(name, "graph") == 0 && depth == 1) {
		if (reading->has_graph)
			return fail(reading, "a second <graph>; give one at a time");
		reading->has_graph = true;
	}
	if (strcmp(name, "key") == 0)
		read_key(reading);
	if (strcmp(name, "default") == 0 && reading->in_cost_key)
		return read_cost(reading, &reading->default_cost);
	if (strcmp(name, "node") == 0)
		return read_node(reading);
	if (strcmp(name, "edge") == 0)
		return start_edge(reading, depth) &&
		       (!xmlTextReaderIsEmptyElement(reading->reader) || end_edge(reading));
	if (strcmp(name, "data") == 0 && reading->edge_line && reading->cost_key &&
	    attribute_is(reading, "key", reading->cost_key))
		return read_cost(reading, &reading->cost);
	if (strcmp(name, "hyperedge") == 0)
		return fail(reading, "a <hyperedge> cannot be read; use edges");
	return true;
}

static bool read_item(struct reading *reading)
{
	int depth = xmlTextReaderDepth(reading->reader);

	switch (xmlTextReaderNodeType(reading->reader)) {
	case XML_READER_TYPE_ELEMENT:
		return read_element(reading, depth);
	case XML_READER_TYPE_END_ELEMENT:
		return !reading->edge_line || depth != reading->edge_depth || end_edge(reading);
	default:
		return true;
	}
}

static bool check_text(const struct source *source)
{
	const char *entity = strstr(source->text, "<!ENTITY");
	size_t attributes = 0;

	/* GraphML has no use for them, and they can name files or grow without bound. */
	if (entity)
		return source_fail(source, source_line(source, entity),
				   "XML entities are not allowed");
	for (const char *at = source->text; *at; at++) {
		if (*at == '<')
			attributes = 0;
		else if (*at == '=' && ++attributes > MAX_ATTRIBUTES)
			return source_too_many(source, source_line(source, at), MAX_ATTRIBUTES,
					       "attributes");
	}
	return true;
}

bool graphml_read(const struct source *source, struct network *network)
{
	struct reading reading = {
		.builder = { .source = source, .network = network, .closed = true },
		.default_cost = DEFAULT_COST,
	};
	int status = 1;

	if (!check_text(source))
		return false;
	xmlSetExternalEntityLoader(load_nothing);
	reading.reader = xmlReaderForMemory(source->text, (int)source->size, NULL, "UTF-8",
					    XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
	if (!reading.reader)
		return source_fail(source, 0, "libxml2 could not start");
	xmlTextReaderSetStructuredErrorHandler(reading.reader, on_error, &reading);
	while (!reading.failed && (status = xmlTextReaderRead(reading.reader)) == 1)
		if (!reading.failed && !read_item(&reading))
			reading.failed = true;
	if (status < 0 && !reading.failed)
		reading.failed = !fail(&reading, "bad XML");

	xmlFree(reading.cost_key);
	xmlFree(reading.cost_name);
	xmlFree(reading.ends[0]);
	xmlFree(reading.ends[1]);
	xmlFreeTextReader(reading.reader);
	return builder_finish(&reading.builder, !reading.failed);
}
