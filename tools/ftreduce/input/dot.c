// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Graphviz's DOT, through cgraph. Ports and directions make no difference. The
 * parser's callbacks take no argument of ours, so its state is a global.
 */
#include <cgraph.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/builder.h"
#include "input/formats.h"
#include "names.h"

#define BLANKS " \t\n"
/* cgraph scans a token again whenever it needs more of it. */
#define MAX_TOKEN 16384

static struct parsing {
	const struct source *source;
	const char *next;
	/* The graph being parsed, or NULL. */
	Agraph_t *root;
	size_t routers;
	size_t links;
	size_t subgraphs;
	char message[512];
} parsing;

static const char *skip_comments(const char *text)
{
	for (;;) {
		const char *end;

		text += strspn(text, BLANKS);
		if (*text == '#' || strncmp(text, "//", 2) == 0)
			text = source_next_line(text);
		else if (strncmp(text, "/*", 2) == 0 && (end = strstr(text, "*/")))
			text = end + 2;
		else
			return text;
	}
}

static const char *skip_word(const char *text, const char *word)
{
	size_t length = strlen(word);

	return strncasecmp(text, word, length) == 0 ? skip_comments(text + length) : text;
}

/* GML starts alike, with `graph [`, and had better fail here than pass as an edge list. */
bool dot_recognise(const char *text)
{
	const char *keyword = skip_word(skip_word(skip_comments(text), "strict"), "di");
	const char *name = skip_word(keyword, "graph");
	const char *brace = skip_comments(name + strcspn(name, "{[\n"));

	return name != keyword && (*brace == '{' || *brace == '[');
}

/* The end of the string, comment or word at `at`. */
static const char *token_end(const char *at)
{
	const char *end = at + 1;

	if (*at == '#' || strncmp(at, "//", 2) == 0)
		return source_next_line(at);
	if (strncmp(at, "/*", 2) == 0)
		return (end = strstr(at, "*/")) ? end : at + strlen(at);
	if (strchr(BLANKS, *at))
		return end;
	if (*at != '"')
		return end + strcspn(end, BLANKS "\"/#;,={}[]");
	while (*end && *end != '"')
		end += *end == '\\' && end[1] ? 2 : 1;
	return *end ? end + 1 : end;
}

static bool check_tokens(const struct source *source)
{
	for (const char *at = source->text, *end; *at; at = end) {
		end = token_end(at);
		if (end - at > MAX_TOKEN)
			return source_too_many(source, source_line(source, at), MAX_TOKEN,
					       "bytes in a word, string or comment");
	}
	return true;
}

static size_t line_now(void)
{
	return source_line(parsing.source, parsing.next - 1);
}

/* Each new name makes room in every node or edge. */
static bool check_attributes(void)
{
	static const int kinds[] = { AGRAPH, AGNODE, AGEDGE };
	size_t count = 0;

	for (size_t i = 0; parsing.root && i < FTR_COUNT(kinds); i++)
		for (Agsym_t *at = NULL; (at = agnxtattr(parsing.root, kinds[i], at));)
			count++;
	return count <= MAX_ATTRIBUTES ||
	       source_too_many(parsing.source, line_now(), MAX_ATTRIBUTES, "attributes");
}

/* A line at a time, so that `next` tells where the parser is. */
static int feed(void *channel, char *buffer, int size)
{
	size_t length = strnlen(parsing.next, (size_t)size);
	const char *end = memchr(parsing.next, '\n', length);

	(void)channel;
	if (!check_attributes())
		exit(EXIT_FAILURE);
	if (end)
		length = (size_t)(end + 1 - parsing.next);
	memcpy(buffer, parsing.next, length);
	parsing.next += length;
	return (int)length;
}

static int on_message(char *text)
{
	size_t used = strlen(parsing.message);

	snprintf(parsing.message + used, sizeof(parsing.message) - used, "%s", text);
	return 0;
}

static bool within_limits(int kind, void *object)
{
	const struct source *source = parsing.source;
	size_t depth = 0;

	if (kind == AGNODE)
		return ++parsing.routers <= MAX_ROUTERS ||
		       source_too_many(source, line_now(), MAX_ROUTERS, "routers");
	if (kind != AGRAPH)
		return ++parsing.links <= MAX_LINKS ||
		       source_too_many(source, line_now(), MAX_LINKS, "links");
	for (Agraph_t *graph = object; graph; graph = agparent(graph))
		depth++;
	if (depth > MAX_NESTING)
		return source_too_deep(source, line_now());
	return ++parsing.subgraphs <= MAX_ROUTERS ||
	       source_too_many(source, line_now(), MAX_ROUTERS, "subgraphs");
}

/* A short `{...} -- {...}` can make millions of edges, and cgraph cannot be told to stop. */
static void on_object(void *state, int kind, void *object)
{
	(void)state;
	if (!within_limits(kind, object))
		exit(EXIT_FAILURE);
	parsing.root = agroot(object);
}

static void on_close(void *state)
{
	AgIdDisc.close(state);
	parsing.root = NULL;
}

static bool read_edge(struct builder *builder, Agedge_t *edge)
{
	/* DOT's own `weight` is for the layout. */
	char attributes[][8] = { "metric", "cost" };
	uint32_t cost = DEFAULT_COST;
	char tail[MAX_NAME + 1];

	for (size_t i = 0; i < FTR_COUNT(attributes); i++) {
		const char *text = agget(edge, attributes[i]);

		if (text && !builder_cost(builder, 0, attributes[i], text, &cost))
			return false;
	}
	/* agnameof() may return one buffer twice. */
	snprintf(tail, sizeof(tail), "%s", agnameof(agtail(edge)));
	return builder_link(builder, 0, tail, agnameof(aghead(edge)), cost);
}

static bool read_graph(struct builder *builder, Agraph_t *graph)
{
	for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node))
		if (!builder_node(builder, 0, agnameof(node), false))
			return false;
	for (Agnode_t *node = agfstnode(graph); node; node = agnxtnode(graph, node))
		for (Agedge_t *edge = agfstout(graph, node); edge; edge = agnxtout(graph, edge))
			if (!read_edge(builder, edge))
				return false;
	return true;
}

/* A warning is an error too: it means that an unquoted 10.0.0.1 became several nodes. */
static bool report_message(void)
{
	const char *line = strstr(parsing.message, "in line ");
	const char *cause = strstr(parsing.message, ": ");
	size_t number = line ? strtoul(line + strlen("in line "), NULL, 10) : line_now();

	if (strstr(parsing.message, "memory exhausted"))
		return source_fail(parsing.source, number, "a statement is too long for cgraph");
	if (strstr(parsing.message, "badly delimited number"))
		return source_fail(parsing.source, number,
				   "bad DOT: a name that starts with a digit needs quotes");
	return source_fail(parsing.source, number, "bad DOT: %s",
			   cause ? cause + 2 : "there is no graph");
}

bool dot_read(const struct source *source, struct network *network)
{
	struct builder builder = { .source = source, .network = network };
	Agiddisc_t ids = AgIdDisc;
	Agiodisc_t io = AgIoDisc;
	Agdisc_t discipline = AgDefaultDisc;
	Agraph_t *graph, *second;
	bool read;

	if (!check_tokens(source))
		return false;
	parsing = (struct parsing){ .source = source, .next = source->text };
	ids.idregister = on_object;
	ids.close = on_close;
	io.afread = feed;
	discipline.id = &ids;
	discipline.io = &io;
	agseterrf(on_message);
	graph = agread(&parsing, &discipline);
	second = graph ? agread(&parsing, &discipline) : NULL;

	if (!graph || parsing.message[0])
		read = report_message();
	else if (second)
		read = source_fail(source, line_now(),
				   "a second graph ends here; give one at a time");
	else
		read = read_graph(&builder, graph);
	if (second)
		agclose(second);
	if (graph)
		agclose(graph);
	return builder_finish(&builder, read);
}
