// SPDX-License-Identifier: GPL-2.0-or-later
/* From names and links to a canonical graph. */
#include "input/builder.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/hash.h"
#include "base/mem.h"
#include "domain/view.h"
#include "names.h"

#define BLANKS " \t\n"

/* In the order of their IDs. */
enum kind {
	VALUE,
	WORD,
	LAN
};

struct builder_node {
	char *name;
	size_t line;
	enum kind kind;
	ftr_id value;
	bool declared;
	/* In the order of reading, and in the graph. */
	uint32_t index;
	uint32_t vertex;
	/* A LAN's first few routers. */
	uint32_t members[FTR_LARGE_LAN];
	uint32_t member_count;
};

static size_t line_of(const struct builder *builder, size_t line, const char *text)
{
	const char *at = line ? NULL : strstr(builder->source->text, text);

	return at ? source_line(builder->source, at) : line;
}

/* Copies `text` without the blanks around it; false if that is too long. */
static bool trim(const char *text, char out[MAX_NAME + 1])
{
	size_t length;

	text += strspn(text, BLANKS);
	length = strlen(text);
	while (length && strchr(BLANKS, text[length - 1]))
		length--;
	if (length > MAX_NAME)
		return false;
	memcpy(out, text, length);
	out[length] = '\0';
	return true;
}

static bool check_name(const struct builder *builder, size_t line, const char *name)
{
	if (!name[0])
		return source_fail(builder->source, line, "a name is empty");
	for (const char *at = name; *at; at++)
		if ((unsigned char)*at < ' ' || *at == '\x7f')
			return source_fail(builder->source, line_of(builder, line, name),
					   "the name '%s' holds a control character", name);
	return builder->node_count < MAX_ROUTERS ||
	       source_too_many(builder->source, line, MAX_ROUTERS, "routers");
}

/* Finds or adds a node; NULL on an error. */
static struct builder_node *node_named(struct builder *builder, size_t line, const char *text)
{
	char name[MAX_NAME + 1];
	struct ftr_key key = { 0 };
	struct builder_node *node;

	if (!trim(text, name)) {
		source_too_many(builder->source, line_of(builder, line, text), MAX_NAME,
				"bytes in a name");
		return NULL;
	}
	for (const char *at = name; *at; at++)
		key.low = ftr_digest(key.low, (unsigned char)*at);
	for (; (node = ftr_map_get(&builder->by_name, key)); key.high++)
		if (strcmp(node->name, name) == 0)
			return node;
	if (!check_name(builder, line, name))
		return NULL;

	node = FTR_NEW(struct builder_node, 1);
	node->name = name_copy(name);
	node->line = line;
	node->kind = name_value(name, &node->value) ? VALUE : WORD;
	node->index = builder->node_count;
	builder->nodes = ftr_grow(builder->nodes, &builder->node_capacity, builder->node_count + 1,
				  sizeof(struct builder_node *));
	builder->nodes[builder->node_count++] = node;
	ftr_map_put(&builder->by_name, key, node);
	return node;
}

bool builder_node(struct builder *builder, size_t line, const char *name, bool lan)
{
	struct builder_node *node = node_named(builder, line, name);

	if (!node)
		return false;
	if (node->declared)
		return source_fail(builder->source, line, "the node '%s' is declared twice",
				   node->name);
	node->declared = true;
	if (lan)
		node->kind = LAN;
	return true;
}

static void add_link(struct builder *builder, struct ftr_edge link)
{
	builder->links = ftr_grow(builder->links, &builder->link_capacity, builder->link_count + 1,
				  sizeof(*builder->links));
	builder->links[builder->link_count++] = link;
}

static void add_member(struct builder_node *lan, const struct builder_node *router)
{
	for (uint32_t i = 0; i < lan->member_count; i++)
		if (lan->members[i] == router->index)
			return;
	if (lan->kind == LAN && lan->member_count < FTR_LARGE_LAN)
		lan->members[lan->member_count++] = router->index;
}

bool builder_link(struct builder *builder, size_t line, const char *one, const char *other,
		  uint32_t cost)
{
	struct builder_node *near = node_named(builder, line, one);
	struct builder_node *far = near ? node_named(builder, line, other) : NULL;

	if (!far)
		return false;
	if (builder->link_count == MAX_LINKS)
		return source_too_many(builder->source, line, MAX_LINKS, "links");
	if (near->kind == LAN && far->kind == LAN)
		return source_fail(builder->source, line,
				   "'%s' and '%s' are linked bridges; make them one", near->name,
				   far->name);
	add_member(near, far);
	add_member(far, near);
	add_link(builder, (struct ftr_edge){ near->index, far->index, cost });
	return true;
}

const char *const builder_cost_names[COST_NAME_COUNT] = { "cost", "metric", "weight" };

size_t builder_cost_rank(const char *attribute)
{
	size_t rank = 0;

	while (rank < COST_NAME_COUNT && strcasecmp(attribute, builder_cost_names[rank]) != 0)
		rank++;
	return rank;
}

/* A whole number, also as programs write one: 10.0, 10,00 or 1.0E+01. */
static bool parse_cost(const char *text, uint32_t *cost)
{
	char number[MAX_NAME + 1];
	char *point, *end;
	double value;

	if (!trim(text, number) || !isdigit((unsigned char)number[0]) ||
	    number[strspn(number, "0123456789.,eE+")])
		return false;
	point = strpbrk(number, ".,");
	/* 10.000 may be ten thousand. */
	if (point && strspn(point + 1, "0123456789") == 3 && !point[4])
		return false;
	if (point)
		*point = '.';
	value = strtod(number, &end);
	if (*end || value > MAX_COST || value != (uint32_t)value)
		return false;
	*cost = (uint32_t)value;
	return true;
}

bool builder_cost(struct builder *builder, size_t line, const char *attribute, const char *text,
		  uint32_t *cost)
{
	if (!text[strspn(text, BLANKS)] || parse_cost(text, cost))
		return true;
	if (strcasecmp(attribute, "weight") != 0)
		return source_fail(builder->source, line_of(builder, line, text),
				   "the cost '%s' is not a whole number from 0 to %d", text,
				   MAX_COST);
	builder->odd_weights++;
	return true;
}

static int node_order(const void *left, const void *right)
{
	const struct builder_node *one = *(struct builder_node *const *)left;
	const struct builder_node *other = *(struct builder_node *const *)right;

	if (one->kind != other->kind)
		return ftr_order(one->kind, other->kind);
	if (one->kind == VALUE && one->value != other->value)
		return ftr_order(one->value, other->value);
	return one->kind == VALUE ? ftr_order(one->index, other->index)
				  : name_order(one->name, other->name);
}

static bool check_nodes(const struct builder *builder, struct builder_node *const *sorted)
{
	for (uint32_t i = 0; i < builder->node_count; i++) {
		const struct builder_node *node = sorted[i];

		if (builder->closed && !node->declared)
			return source_fail(builder->source, node->line,
					   "a link names '%s', which is not among the nodes",
					   node->name);
		if (i && node->kind == VALUE && node->value == sorted[i - 1]->value)
			return source_fail(builder->source, line_of(builder, node->line, node->name),
					   "'%s' and '%s' are the same ID; write it one way",
					   node->name, sorted[i - 1]->name);
	}
	return true;
}

/* Names that are no IDs are numbered on from the highest that is. */
static uint32_t set_vertices(struct builder *builder, struct builder_node *const *sorted,
			     struct ftr_vertex *vertices)
{
	struct network *network = builder->network;
	uint32_t count = 0;
	ftr_id id = 0;

	network->real_ids = true;
	network->names = FTR_NEW(char *, builder->node_count);
	for (uint32_t i = 0; i < builder->node_count; i++) {
		struct builder_node *node = sorted[i];

		node->vertex = FTR_NONE;
		if (node->kind == LAN && node->member_count == 2)
			add_link(builder, (struct ftr_edge){ node->members[0], node->members[1],
							     DEFAULT_COST });
		if (node->kind == LAN && node->member_count < FTR_LARGE_LAN)
			continue;
		id = node->kind == VALUE ? node->value : id + 1;
		node->vertex = count++;
		vertices[node->vertex].id = node->kind == LAN ? FTR_ID_LAN | id : id;
		network->names[node->vertex] = name_copy(node->name);
		network->router_count += node->kind != LAN;
		network->real_ids &= node->kind == VALUE;
	}
	return count;
}

static void set_graph(struct builder *builder, struct builder_node *const *sorted)
{
	struct network *network = builder->network;
	struct ftr_vertex *vertices = FTR_NEW(struct ftr_vertex, builder->node_count);
	uint32_t vertex_count = set_vertices(builder, sorted, vertices);
	uint32_t count = 0;

	for (uint32_t i = 0; i < builder->link_count; i++) {
		struct ftr_edge link = builder->links[i];

		link.low = builder->nodes[link.low]->vertex;
		link.high = builder->nodes[link.high]->vertex;
		if (link.low == link.high)
			network->self_loops++;
		else if (link.low != FTR_NONE && link.high != FTR_NONE)
			builder->links[count++] = link;
	}
	network->graph = ftr_graph_new(vertices, vertex_count, builder->links, count);
	network->parallel_links = count - network->graph->edge_count;
	free(vertices);
	if (builder->odd_weights)
		network_note(network, "Weights that are not whole numbers, and count as %d: %u.",
			     DEFAULT_COST, builder->odd_weights);
}

bool builder_finish(struct builder *builder, bool read)
{
	struct builder_node **sorted = ftr_copy(builder->nodes, builder->node_count,
						sizeof(struct builder_node *));

	qsort(sorted, builder->node_count, sizeof(struct builder_node *), node_order);
	read = read && check_nodes(builder, sorted);
	if (read)
		set_graph(builder, sorted);
	if (read && !builder->network->router_count)
		read = source_fail(builder->source, 0, "there are no routers in it");

	for (uint32_t i = 0; i < builder->node_count; i++) {
		free(sorted[i]->name);
		free(sorted[i]);
	}
	free(sorted);
	free(builder->nodes);
	free(builder->links);
	ftr_map_clear(&builder->by_name, NULL);
	return read;
}
