// SPDX-License-Identifier: GPL-2.0-or-later
/* An input file as clean text, the limits on it, and errors that point into it. */
#ifndef FTREDUCE_SOURCE_H
#define FTREDUCE_SOURCE_H

#include "domain/domain.h"

/* A network may be as large as the daemon's. */
#define MAX_ROUTERS  FTR_MAX_NODES
#define MAX_LINKS    (FTR_MAX_ADJACENCIES / 2)
#define MAX_FILE_MIB 64
#define MAX_NESTING  32
/* JSON and YAML are held whole, at some hundred bytes for each value. */
#define MAX_VALUES 4000000
/* The time of cgraph and libxml2 grows with the square of their number. */
#define MAX_ATTRIBUTES 500
/* IS-IS's wide metric. */
#define MAX_COST 16777215

struct source {
	const char *name;
	/* As in struct origin. */
	const char *domain;
	/* Valid UTF-8 with LF line ends, and no NUL before the last. For free(). */
	char *text;
	size_t size;
};

/* Reads the file `source->name`, or standard input for "-". */
bool source_load(struct source *source);

/* The number of the line that `at` points into. Linear time. */
size_t source_line(const struct source *source, const char *at);

/* The start of the line after the one at `at`, or the end of the text. */
const char *source_next_line(const char *at);

/* Prints file, line (unless 0) and cause to standard error, and returns false. */
bool source_fail(const struct source *source, size_t line, const char *format, ...) FTR_PRINTF(3, 4);
bool source_too_deep(const struct source *source, size_t line);
bool source_too_many(const struct source *source, size_t line, unsigned int limit,
		     const char *things);

#endif
