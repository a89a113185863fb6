// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Node-link JSON, as NetworkX, D3 and NetJSON write it. A link may also be a
 * pair of names, as in our own output.
 */
#include <string.h>

#include "input/builder.h"
#include "input/document.h"

static json_object *either(json_object *object, const char *key, const char *other_key)
{
	json_object *value = document_member(object, key);

	return value ? value : document_member(object, other_key);
}

bool node_link_recognise(json_object *root)
{
	return json_object_is_type(either(root, "links", "edges"), json_type_array);
}

/* NULL if it cannot be a name. NetworkX writes a grid's tuples as arrays. */
static const char *name_of(json_object *value)
{
	const char *text;

	if (json_object_is_type(value, json_type_object))
		value = either(value, "id", "name");
	if (json_object_is_type(value, json_type_object))
		return NULL;
	text = json_object_get_string(value);
	if (json_object_is_type(value, json_type_string) &&
	    strlen(text) != (size_t)json_object_get_string_len(value))
		return NULL;
	return text;
}

/* In D3's older form nodes have no IDs, and links give their positions. */
static const char *end_name(json_object *end, json_object *nodes)
{
	size_t index = (size_t)json_object_get_int64(end);

	if (json_object_is_type(end, json_type_int) && index < document_length(nodes)) {
		json_object *node = json_object_array_get_idx(nodes, index);

		if (document_member(node, "name") && !document_member(node, "id"))
			return name_of(node);
	}
	return name_of(end);
}

static bool read_link(struct builder *builder, json_object *link, json_object *nodes, size_t index)
{
	size_t line = document_line(link);
	bool pair = document_length(link) == 2;
	const char *one = end_name(pair ? json_object_array_get_idx(link, 0)
					: either(link, "source", "from"),
				   nodes);
	const char *other = end_name(pair ? json_object_array_get_idx(link, 1)
					  : either(link, "target", "to"),
				     nodes);
	uint32_t cost = DEFAULT_COST;

	if (!one || !other)
		return source_fail(builder->source, line,
				   "link %zu needs names as its \"source\" and \"target\"",
				   index + 1);
	for (size_t i = 0; i < COST_NAME_COUNT; i++) {
		const char *name = builder_cost_names[i];
		const char *text = json_object_get_string(document_member(link, name));

		if (!text || !text[0])
			continue;
		if (!builder_cost(builder, line, name, text, &cost))
			return false;
		break;
	}
	return builder_link(builder, line, one, other, cost);
}

bool node_link_read(const struct document *document, struct network *network)
{
	json_object *nodes = document_member(document->root, "nodes");
	json_object *links = either(document->root, "links", "edges");
	struct builder builder = { .source = document->source,
				   .network = network,
				   .closed = document_length(nodes) > 0 };
	bool read = true;

	for (size_t i = 0; read && i < document_length(nodes); i++) {
		json_object *node = json_object_array_get_idx(nodes, i);
		const char *name = name_of(node);

		read = name ? builder_node(&builder, document_line(node), name, false)
			    : source_fail(builder.source, document_line(node),
					  "node %zu needs a name as its \"id\"", i + 1);
	}
	for (size_t i = 0; read && i < document_length(links); i++)
		read = read_link(&builder, json_object_array_get_idx(links, i), nodes, i);
	return builder_finish(&builder, read);
}
