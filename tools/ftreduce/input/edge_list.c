// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Edge lists and CSV: two names and an optional cost in each row. Titles and a
 * header may come first, and a header may pick the columns from among others.
 */
#include <ctype.h>
#include <string.h>

#include "input/builder.h"
#include "input/formats.h"
#include "input/rows.h"
#include "names.h"

#define MAX_HEADINGS 8
#define NO_COLUMN    MAX_FIELDS

struct columns {
	size_t ends[2];
	size_t cost;
	size_t cost_rank;
	/* A header named them, so there may be others. */
	bool named;
	/* That header might as well be a link. */
	bool doubtful;
};

/* Headers, in lower case and without punctuation. Routers may be called like the last few. */
#define DOUBTFUL_NAMES 4
static const char *const end_names[][2] = {
	{ "source", "target" },
	{ "source", "destination" },
	{ "source", "dest" },
	{ "src", "dst" },
	{ "src", "dest" },
	{ "from", "to" },
	{ "local", "remote" },
	{ "aend", "zend" },
	{ "aend", "bend" },
	{ "router", "neighbor" },
	{ "router", "neighbour" },
	{ "localdevice", "remotedevice" },
	{ "sourcenode", "targetnode" },
	{ "devicea", "deviceb" },
	{ "nodea", "nodeb" },
	{ "routera", "routerb" },
	{ "node1", "node2" },
	{ "router1", "router2" },
};

static size_t column_named(const struct row *row, const char *name)
{
	for (size_t i = 0; i < row->count; i++) {
		const char *want = name;
		const char *at = row->fields[i];

		for (; *at; at++) {
			if (strchr(" _-.", *at))
				continue;
			if (tolower((unsigned char)*at) != *want)
				break;
			want++;
		}
		if (!*at && !*want)
			return i;
	}
	return NO_COLUMN;
}

static bool same_row(const struct row *one, const struct row *other)
{
	for (size_t i = 0; i < one->count && i < other->count; i++)
		if (strcmp(one->fields[i], other->fields[i]) != 0)
			return false;
	return one->count == other->count;
}

/*
 * Whether any later row holds the text; a router's name nearly always recurs. Rows that
 * repeat `header` do not count, since joined files have it several times.
 */
static bool recurs(struct rows rest, const char *text, const struct row *header)
{
	struct row row;

	if (!text[0] || !strstr(rest.next, text))
		return false;
	while (rows_next(&rest, &row))
		for (size_t i = 0; i < row.count; i++)
			if (strcmp(row.fields[i], text) == 0 && !(header && same_row(&row, header)))
				return true;
	return false;
}

static bool read_header(const struct row *row, struct rows rest, struct columns *columns)
{
	for (size_t i = 0; i < FTR_COUNT(end_names); i++) {
		size_t one = column_named(row, end_names[i][0]);
		size_t other = column_named(row, end_names[i][1]);
		bool doubtful = row->count == 2 && i >= FTR_COUNT(end_names) - DOUBTFUL_NAMES;
		const struct row *header = doubtful ? NULL : row;

		if (one == NO_COLUMN || other == NO_COLUMN)
			continue;
		if (recurs(rest, row->fields[one], header) ||
		    recurs(rest, row->fields[other], header))
			return false;
		*columns = (struct columns){ { one, other },
					     NO_COLUMN,
					     COST_NAME_COUNT,
					     true,
					     doubtful };
		for (size_t k = 0; k < row->count; k++) {
			if (builder_cost_rank(row->fields[k]) >= columns->cost_rank)
				continue;
			columns->cost = k;
			columns->cost_rank = builder_cost_rank(row->fields[k]);
		}
		return true;
	}
	return false;
}

/* Without a header, empty fields are a margin, or tabs that align. */
static void close_gaps(struct row *row, char separator)
{
	size_t count = 0;

	for (size_t i = 0; i < row->count; i++)
		if (row->fields[i][0] || (count && separator != '\t'))
			row->fields[count++] = row->fields[i];
	/* NetworkX ends a link that has no attributes so. */
	row->count = count - (count == 3 && strcmp(row->fields[2], "{}") == 0);
}

static bool is_link(const struct row *row)
{
	return !row->problem &&
	       (row->count == 2 || (row->count == 3 && isdigit((unsigned char)row->fields[2][0])));
}

static bool has_ids(const struct row *row)
{
	ftr_id id;

	return name_value(row->fields[0], &id) || name_value(row->fields[1], &id);
}

/* Whether the row shares no name with the later ones. */
static bool stands_apart(const struct row *row, struct rows rest)
{
	for (size_t i = 0; i < row->count && i < 2; i++)
		if (recurs(rest, row->fields[i], NULL))
			return false;
	return true;
}

/* If there is one, it is left in `row`. */
static bool skip_to_header(struct rows *rows, struct row *row, struct columns *columns)
{
	struct rows ahead = *rows;

	for (size_t i = 0; i < MAX_HEADINGS && rows_next(&ahead, row); i++) {
		if (read_header(row, ahead, columns)) {
			*rows = ahead;
			return true;
		}
		close_gaps(row, ahead.separator);
		if (is_link(row) && !stands_apart(row, ahead))
			break;
	}
	return false;
}

/* Steps over rows that cannot be links, or that have words above a list of IDs. */
static void skip_titles(struct rows *rows, struct network *network)
{
	struct rows ahead = *rows;
	struct row row, next;

	for (size_t i = 0; i < MAX_HEADINGS; i++) {
		struct rows before = ahead;
		struct rows after;

		if (!rows_next(&ahead, &row))
			return;
		close_gaps(&row, ahead.separator);
		after = ahead;
		if (!stands_apart(&row, ahead) || !rows_next(&after, &next)) {
			if (is_link(&row))
				*rows = before;
			return;
		}
		close_gaps(&next, ahead.separator);
		if (!is_link(&row) || (!has_ids(&row) && (!is_link(&next) || has_ids(&next))))
			continue;
		if (row.count == 2 && !has_ids(&row))
			network_note(network,
				     "Line %zu was read as a link. If it is a heading, start it with #.",
				     row.line);
		*rows = before;
		return;
	}
}

/* Under a header such as "source,cost", the costs would pass for names. */
static bool check_columns(const struct source *source, struct rows rows)
{
	struct row row;

	if (rows_next(&rows, &row) && row.count == 2 &&
	    builder_cost_rank(row.fields[1]) < COST_NAME_COUNT)
		return source_fail(source, row.line, "the header has a cost, but not two names");
	return true;
}

static bool read_row(struct builder *builder, const struct row *row, const struct columns *columns)
{
	const struct source *source = builder->source;
	uint32_t cost = DEFAULT_COST;

	if (row->problem)
		return source_fail(source, row->line, "%s", row->problem);
	if (row->count <= columns->ends[0] || row->count <= columns->ends[1])
		return source_fail(source, row->line, "a link needs two names, and this has '%s'",
				   row->fields[0]);
	if (!columns->named && row->count > 3)
		return source_fail(source, row->line,
				   "%zu fields, where a link has two names and a cost; quote names with spaces, or add a header with source and target",
				   row->count);
	if (columns->cost < row->count &&
	    !builder_cost(builder, row->line, builder_cost_names[columns->cost_rank],
			  row->fields[columns->cost], &cost))
		return false;
	return builder_link(builder, row->line, row->fields[columns->ends[0]],
			    row->fields[columns->ends[1]], cost);
}

bool edge_list_read(const struct source *source, struct network *network)
{
	struct builder builder = { .source = source, .network = network };
	struct columns columns = { .ends = { 0, 1 }, .cost = 2 };
	struct rows start = rows_of(source->text);
	struct rows rows = start;
	struct row header, row;
	bool read = true;

	if (!skip_to_header(&rows, &header, &columns)) {
		read = check_columns(source, rows);
		skip_titles(&rows, network);
	}
	if (rows.line != start.line && (!columns.named || columns.doubtful))
		network_note(network, "The text up to line %zu was skipped as a heading.",
			     rows.line);
	while (read && rows_next(&rows, &row)) {
		if (!columns.named)
			close_gaps(&row, rows.separator);
		else if (same_row(&row, &header))
			continue;
		read = read_row(&builder, &row, &columns);
	}
	return builder_finish(&builder, read);
}
