// SPDX-License-Identifier: GPL-2.0-or-later
/* A text as rows of fields, split as spreadsheets and people write them. */
#ifndef FTREDUCE_ROWS_H
#define FTREDUCE_ROWS_H

#include "base/types.h"

#define MAX_LINE   4096
#define MAX_FIELDS 64

struct rows {
	const char *next;
	size_t line;
	/* A space stands for any run of blanks. */
	char separator;
};

struct row {
	size_t line;
	/* Why the line could not be split, or NULL. */
	const char *problem;
	/* Trimmed and unquoted. The last is not empty. */
	const char *fields[MAX_FIELDS];
	size_t count;
	char buffer[MAX_LINE + 1];
};

/* Finds the separator. A copy of the result reads on independently. */
struct rows rows_of(const char *text);

/* The next row that is neither empty nor a comment; false at the end. */
bool rows_next(struct rows *rows, struct row *row);

#endif
