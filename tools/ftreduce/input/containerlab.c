// SPDX-License-Identifier: GPL-2.0-or-later
/* containerlab's topology files, through libyaml. Bridges are LANs; other nodes, routers. */
#include <string.h>
#include <yaml.h>

#include "input/builder.h"
#include "input/formats.h"
#include "names.h"

/* libyaml searches them one by one. */
#define MAX_ANCHORS 1000

struct lab {
	struct builder builder;
	yaml_document_t document;
	const yaml_node_t *topology;
	const yaml_node_t *nodes;
	uint32_t outside_links;
};

bool containerlab_recognise(const char *text)
{
	for (; *text; text = source_next_line(text))
		if (strncmp(text, "topology:", strlen("topology:")) == 0)
			return true;
	return false;
}

static bool parser_fail(const struct source *source, const yaml_parser_t *parser)
{
	size_t line = parser->error == YAML_READER_ERROR
			      ? source_line(source, source->text + parser->problem_offset)
			      : parser->problem_mark.line + 1;

	return source_fail(source, line, "bad YAML: %s",
			   parser->problem ? parser->problem : "out of memory");
}

static void parser_start(yaml_parser_t *parser, const struct source *source)
{
	if (!yaml_parser_initialize(parser))
		abort();
	yaml_parser_set_input_string(parser, (const unsigned char *)source->text, source->size);
}

static bool has_anchor(const yaml_event_t *event)
{
	return (event->type == YAML_SCALAR_EVENT && event->data.scalar.anchor) ||
	       (event->type == YAML_MAPPING_START_EVENT && event->data.mapping_start.anchor) ||
	       (event->type == YAML_SEQUENCE_START_EVENT && event->data.sequence_start.anchor);
}

/* A pass that stores nothing, since the loader has no limits of its own. */
static bool check_limits(const struct source *source)
{
	size_t depth = 0, values = 0, anchors = 0, mappings = 0;
	yaml_event_type_t type = YAML_NO_EVENT;
	yaml_parser_t parser;
	bool good = true;

	parser_start(&parser, source);
	while (good && type != YAML_STREAM_END_EVENT) {
		yaml_event_t event;
		size_t line;

		if (!yaml_parser_parse(&parser, &event)) {
			good = parser_fail(source, &parser);
			break;
		}
		type = event.type;
		line = event.start_mark.line + 1;
		mappings += !depth && type == YAML_MAPPING_START_EVENT;
		depth += type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT;
		depth -= type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT;
		anchors += has_anchor(&event);
		yaml_event_delete(&event);
		if (depth > MAX_NESTING)
			good = source_too_deep(source, line);
		else if (++values > MAX_VALUES)
			good = source_too_many(source, line, MAX_VALUES, "values");
		else if (anchors > MAX_ANCHORS)
			good = source_too_many(source, line, MAX_ANCHORS, "anchors");
		else if (mappings > 1)
			good = source_fail(source, line, "a second document; give one at a time");
	}
	yaml_parser_delete(&parser);
	return good;
}

static const yaml_node_t *node_at(struct lab *lab, int index)
{
	return yaml_document_get_node(&lab->document, index);
}

static size_t line_of(const yaml_node_t *node)
{
	return node->start_mark.line + 1;
}

static const char *text_of(const yaml_node_t *node)
{
	return node && node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : NULL;
}

static const yaml_node_t *own_member(struct lab *lab, const yaml_node_t *map, const char *key)
{
	if (!key || !map || map->type != YAML_MAPPING_NODE)
		return NULL;
	for (const yaml_node_pair_t *pair = map->data.mapping.pairs.start;
	     pair < map->data.mapping.pairs.top; pair++) {
		const char *name = text_of(node_at(lab, pair->key));

		if (name && strcmp(name, key) == 0)
			return node_at(lab, pair->value);
	}
	return NULL;
}

/* Follows YAML's merge keys, which name one map or a list. They may form a circle. */
static const yaml_node_t *member(struct lab *lab, const yaml_node_t *map, const char *key)
{
	const yaml_node_t *waiting[MAX_NESTING] = { map };
	size_t count = 1;

	for (size_t seen = 0; count && seen < MAX_NESTING; seen++) {
		const yaml_node_t *next = waiting[--count];
		const yaml_node_t *value = own_member(lab, next, key);
		const yaml_node_t *merged = own_member(lab, next, "<<");
		size_t length;

		if (value)
			return value;
		if (!merged || merged->type != YAML_SEQUENCE_NODE) {
			waiting[count] = merged;
			count += merged != NULL;
			continue;
		}
		length = (size_t)(merged->data.sequence.items.top -
				  merged->data.sequence.items.start);
		if (length > MAX_NESTING - count)
			length = MAX_NESTING - count;
		while (length--)
			waiting[count++] = node_at(lab, merged->data.sequence.items.start[length]);
	}
	return NULL;
}

/* A node's kind is its own, its group's or the default. */
static bool is_bridge(struct lab *lab, const yaml_node_t *node)
{
	const yaml_node_t *places[] = {
		node,
		member(lab, member(lab, lab->topology, "groups"),
		       text_of(member(lab, node, "group"))),
		member(lab, lab->topology, "defaults"),
	};

	for (size_t i = 0; i < FTR_COUNT(places); i++) {
		const char *kind = text_of(member(lab, places[i], "kind"));

		if (kind)
			return strcmp(kind, "bridge") == 0 || strcmp(kind, "ovs-bridge") == 0;
	}
	return false;
}

static bool fail(const struct lab *lab, const yaml_node_t *node, const char *cause)
{
	return source_fail(lab->builder.source, node ? line_of(node) : 1, "%s", cause);
}

static bool read_nodes(struct lab *lab)
{
	for (const yaml_node_pair_t *pair = lab->nodes->data.mapping.pairs.start;
	     pair < lab->nodes->data.mapping.pairs.top; pair++) {
		const yaml_node_t *key = node_at(lab, pair->key);

		if (!text_of(key))
			return fail(lab, key, "a node's name is not text");
		if (!builder_node(&lab->builder, line_of(key), text_of(key),
				  is_bridge(lab, node_at(lab, pair->value))))
			return false;
	}
	return true;
}

/* From "node:interface" or {node: ...}. A name that is too long stays so. */
static bool endpoint_name(struct lab *lab, const yaml_node_t *end, char name[MAX_NAME + 2])
{
	const char *text = text_of(end) ? text_of(end) : text_of(member(lab, end, "node"));
	size_t length;

	if (!text)
		return fail(lab, end, "an endpoint names no node");
	length = strcspn(text, ":");
	snprintf(name, MAX_NAME + 2, "%.*s", (int)length, text);
	return true;
}

static bool is_outside(struct lab *lab, const char *name)
{
	return (!strcmp(name, "host") || !strcmp(name, "mgmt-net") || !strcmp(name, "macvlan")) &&
	       !own_member(lab, lab->nodes, name);
}

static bool read_link(struct lab *lab, const yaml_node_t *link)
{
	const yaml_node_t *ends = member(lab, link, "endpoints");
	char names[2][MAX_NAME + 2];

	if (!ends && member(lab, link, "endpoint")) {
		lab->outside_links++;
		return true;
	}
	if (!ends || ends->type != YAML_SEQUENCE_NODE ||
	    ends->data.sequence.items.top - ends->data.sequence.items.start != 2)
		return fail(lab, link, "a link needs a list of two endpoints");
	for (size_t i = 0; i < FTR_COUNT(names); i++)
		if (!endpoint_name(lab, node_at(lab, ends->data.sequence.items.start[i]), names[i]))
			return false;
	if (is_outside(lab, names[0]) || is_outside(lab, names[1])) {
		lab->outside_links++;
		return true;
	}
	return builder_link(&lab->builder, line_of(link), names[0], names[1], DEFAULT_COST);
}

static bool read_lab(struct lab *lab)
{
	const yaml_node_t *links;

	lab->topology = member(lab, yaml_document_get_root_node(&lab->document), "topology");
	lab->nodes = member(lab, lab->topology, "nodes");
	links = member(lab, lab->topology, "links");
	if (!lab->nodes || lab->nodes->type != YAML_MAPPING_NODE)
		return fail(lab, lab->topology, "not a containerlab file: it has no topology.nodes");
	if (!read_nodes(lab))
		return false;
	if (!links || (text_of(links) && !text_of(links)[0]))
		return true;
	if (links->type != YAML_SEQUENCE_NODE)
		return fail(lab, links, "topology.links is not a list");
	for (const yaml_node_item_t *item = links->data.sequence.items.start;
	     item < links->data.sequence.items.top; item++)
		if (!read_link(lab, node_at(lab, *item)))
			return false;
	if (lab->outside_links)
		network_note(lab->builder.network,
			     "Links that leave the lab, and are left out: %u.", lab->outside_links);
	return true;
}

bool containerlab_read(const struct source *source, struct network *network)
{
	struct lab lab = { .builder = { .source = source, .network = network, .closed = true } };
	yaml_parser_t parser;
	bool read;

	if (!check_limits(source))
		return false;
	parser_start(&parser, source);
	if (yaml_parser_load(&parser, &lab.document)) {
		read = read_lab(&lab);
		yaml_document_delete(&lab.document);
	} else {
		read = parser_fail(source, &parser);
	}
	yaml_parser_delete(&parser);
	return builder_finish(&lab.builder, read);
}
