// SPDX-License-Identifier: GPL-2.0-or-later
/* Parsing JSON through json-c, and telling its kinds apart. */
#include "input/document.h"

#include <json_visit.h>
#include <string.h>

#include "input/formats.h"

static const struct kind {
	bool (*recognise)(json_object *root);
	bool (*read)(const struct document *document, struct network *network);
	/* It may be saved from a terminal, with prompts and other output around it. */
	bool from_terminal;
} kinds[] = {
	{ node_link_recognise, node_link_read, false },
	{ ospf_recognise, ospf_read, true },
	{ ospf6_recognise, ospf6_read, true },
	{ isis_recognise, isis_read, true },
};

json_object *document_member(json_object *object, const char *key)
{
	return json_object_is_type(object, json_type_object) ? json_object_object_get(object, key)
							     : NULL;
}

const char *document_text(json_object *object, const char *key)
{
	json_object *value = document_member(object, key);

	return json_object_is_type(value, json_type_string) ? json_object_get_string(value) : NULL;
}

size_t document_length(json_object *array)
{
	return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

size_t document_line(json_object *object)
{
	if (!json_object_is_type(object, json_type_object))
		return 0;
	return (uintptr_t)json_object_get_userdata(object);
}

/* The first line that starts an object or an array, or NULL. */
static const char *find_start(const char *text)
{
	for (; *text; text = source_next_line(text)) {
		text += strspn(text, " \t");
		if (*text == '{' ||
		    (*text == '[' && strchr("[]{\"", text[1 + strspn(text + 1, " \t\n")])))
			return text;
	}
	return NULL;
}

bool document_recognise(const char *text)
{
	return find_start(text) != NULL;
}

struct cursor {
	const char *at;
	size_t line;
};

/* Steps past the next of `marks` that is outside strings; false at the end. */
static bool advance(struct cursor *cursor, const char *marks)
{
	bool quoted = false;

	while (*cursor->at) {
		char byte = *cursor->at++;

		cursor->line += byte == '\n';
		if (byte == '"')
			quoted = !quoted;
		else if (byte == '\\' && *cursor->at)
			cursor->at++;
		else if (!quoted && strchr(marks, byte))
			return true;
	}
	return false;
}

/* json-c keeps no lines, but it keeps the order: the nth object is at the nth brace. */
static int mark_line(json_object *value, int flags, json_object *parent, const char *key,
		     size_t *index, void *context)
{
	struct cursor *cursor = context;

	(void)parent, (void)key, (void)index;
	if (!(flags & JSON_C_VISIT_SECOND) && json_object_is_type(value, json_type_object) &&
	    advance(cursor, "{"))
		json_object_set_userdata(value, (void *)(uintptr_t)cursor->line, NULL);
	return JSON_C_VISIT_RETURN_CONTINUE;
}

static bool check_size(const struct source *source, struct cursor cursor)
{
	for (size_t values = 0; advance(&cursor, "{[,");)
		if (++values > MAX_VALUES)
			return source_too_many(source, cursor.line, MAX_VALUES, "values");
	return true;
}

/* Moves `*at` to where parsing stopped. */
static json_object *parse(const struct source *source, const char **at)
{
	json_tokener *tokener = json_tokener_new_ex(MAX_NESTING);
	json_object *root;
	enum json_tokener_error error;

	if (!tokener)
		abort();
	root = json_tokener_parse_ex(tokener, *at, (int)strlen(*at));
	error = json_tokener_get_error(tokener);
	*at += json_tokener_get_parse_end(tokener);
	json_tokener_free(tokener);
	if (error == json_tokener_error_depth)
		source_too_deep(source, source_line(source, *at));
	else if (error == json_tokener_continue)
		source_fail(source, source_line(source, *at - 1), "bad JSON: the file is cut short");
	else if (!root)
		source_fail(source, source_line(source, *at), "bad JSON: %s",
			    error ? json_tokener_error_desc(error) : "it holds only null");
	return root;
}

static bool read_kind(const struct document *document, const char *rest, struct network *network)
{
	const struct source *source = document->source;

	for (const struct kind *kind = kinds; kind < kinds + FTR_COUNT(kinds); kind++) {
		const char *more = kind->from_terminal ? find_start(rest) : rest;

		if (!kind->recognise(document->root))
			continue;
		if (more && *more)
			return source_fail(source, source_line(source, more),
					   "more follows the JSON document; give one at a time");
		return kind->read(document, network);
	}
	return source_fail(source, document_line(document->root),
			   "this JSON has no \"links\" or \"edges\", and is not FRR's `show ip ospf|ipv6 ospf6|isis database detail json`");
}

bool document_read(const struct source *source, struct network *network)
{
	const char *start = find_start(source->text);
	const char *rest = start ? start : source->text;
	struct cursor cursor = { rest, source_line(source, rest) };
	struct document document = { .source = source };
	bool read;

	if (!check_size(source, cursor))
		return false;
	document.root = parse(source, &rest);
	if (!document.root)
		return false;
	json_c_visit(document.root, 0, mark_line, &cursor);
	read = read_kind(&document, rest, network);
	json_object_put(document.root);
	return read;
}
