// SPDX-License-Identifier: GPL-2.0-or-later
/* Splitting lines: RFC 4180's quotes, any common separator, and comments. */
#include "input/rows.h"

#include <string.h>

#include "input/source.h"

#define BLANKS	       " \t"
#define NO_BREAK_SPACE "\xc2\xa0"
#define ZERO_WIDTH     "\xe2\x80\x8b"
#define SAMPLE_LINES   100

static bool is_comment(const char *at)
{
	return *at == '#' || *at == '%' || strncmp(at, "//", 2) == 0;
}

/* Whether the separator stands before some further field, outside quotes and comments. */
static bool separates(const char *at, char separator)
{
	bool quoted = false;
	bool seen = false;

	for (; *at && *at != '\n' && (quoted || *at != '#' || !strchr(BLANKS, at[-1])); at++) {
		if (seen && !strchr(BLANKS, *at))
			return true;
		quoted ^= *at == '"';
		seen |= !quoted && *at == separator;
	}
	return false;
}

/* The one that most lines have, if half of them do. Commas come last: numbers hold them. */
static char separator_of(const char *text)
{
	static const char candidates[] = { ';', '|', '\t', ',' };
	size_t votes[FTR_COUNT(candidates)] = { 0 };
	size_t lines = 0;
	size_t best = 0;

	for (; *text && lines < SAMPLE_LINES; text = source_next_line(text)) {
		text += strspn(text, BLANKS);
		if (!*text || *text == '\n' || is_comment(text))
			continue;
		lines++;
		for (size_t i = 0; i < FTR_COUNT(candidates); i++)
			votes[i] += separates(text, candidates[i]);
	}
	for (size_t i = 0; i < FTR_COUNT(candidates); i++)
		if (votes[i] > votes[best])
			best = i;
	if (2 * votes[best] < lines)
		return ' ';
	return candidates[best];
}

struct rows rows_of(const char *text)
{
	/* Excel's way to name the separator. */
	if (strncmp(text, "sep=", 4) == 0 && text[4] && text[5] == '\n')
		return (struct rows){ text + 6, 1, text[4] };
	return (struct rows){ text, 0, separator_of(text) };
}

/* Copies a line, without the invisible characters that pasting brings. */
static void copy_line(char *out, const char *in)
{
	while (*in && *in != '\n') {
		if (strncmp(in, ZERO_WIDTH, 3) == 0) {
			in += 3;
		} else if (strncmp(in, NO_BREAK_SPACE, 2) == 0) {
			*out++ = ' ';
			in += 2;
		} else {
			*out++ = *in++;
		}
	}
	*out = '\0';
}

/* Adds the field at `in` to the row, in place. Returns the next one, or NULL. */
static char *take_field(struct row *row, char *in, const char *separators)
{
	char *field = in;
	char *out = in;
	bool more;

	if (*in == '"') {
		for (in++; *in && (*in != '"' || in[1] == '"'); in++) {
			in += *in == '"';
			*out++ = *in;
		}
		if (*in)
			in++;
		else
			row->problem = "a quote is not closed";
	}
	while (*in && !strchr(separators, *in) &&
	       !(*in == '#' && in > field && strchr(BLANKS, in[-1])))
		*out++ = *in++;
	more = *in && *in != '#';
	while (out > field && strchr(BLANKS, out[-1]))
		out--;
	*out = '\0';
	row->fields[row->count++] = field + strspn(field, BLANKS);
	return more ? in + 1 : NULL;
}

static void split(struct row *row, char separator)
{
	const char single[] = { separator, '\0' };
	char *at = row->buffer + strspn(row->buffer, BLANKS);
	/* Tabs and spaces get mixed in files that people type. */
	bool blanks = separator == ' ' || (separator == '\t' && !strchr(at, '\t'));

	if (is_comment(at))
		return;
	while (at && row->count < MAX_FIELDS) {
		at += strspn(at, separator == '\t' && !blanks ? " " : BLANKS);
		if (*at == '#')
			break;
		at = take_field(row, at, blanks ? BLANKS : single);
	}
	while (row->count && !row->fields[row->count - 1][0])
		row->count--;
}

bool rows_next(struct rows *rows, struct row *row)
{
	while (*rows->next) {
		const char *line = rows->next;

		rows->next = source_next_line(line);
		row->line = ++rows->line;
		row->problem = NULL;
		row->count = 0;
		if (rows->next - line > MAX_LINE) {
			row->problem = "the line is longer than the limit of 4096 bytes";
			return true;
		}
		copy_line(row->buffer, line);
		split(row, rows->separator);
		if (row->count || row->problem)
			return true;
	}
	return false;
}
