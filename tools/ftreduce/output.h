// SPDX-License-Identifier: GPL-2.0-or-later
/* The pieces of text and JSON that subcommands share. Text goes to standard output. */
#ifndef FTREDUCE_OUTPUT_H
#define FTREDUCE_OUTPUT_H

#include <json.h>

#include "figures.h"

/* Words that wrap at 80 columns. */
struct paragraph {
	size_t column;
	/* Of the lines after the first. */
	size_t indent;
};

/* The columns that UTF-8 takes, at one for each character. */
size_t text_width(const char *text);

/* Starts a line with `label`, padded to `indent`. The caller ends the last one. */
struct paragraph paragraph_start(const char *label, size_t indent);
/* Adds a space and text that is never broken. */
void paragraph_add(struct paragraph *paragraph, const char *format, ...) FTR_PRINTF(2, 3);

/* A whole paragraph of prose. */
void print_sentence(const char *label, const char *format, ...) FTR_PRINTF(2, 3);

/* What was read, with the notes. */
void print_network(const struct network *network, const struct figures *standard);
json_object *network_json(const struct network *network, const struct figures *standard);

/* The table of figures. */
void print_figures_heading(void);
void print_figures(const struct figures *figures);
/* Adds the members that are numbers. */
void figures_add_json(json_object *object, const struct figures *figures);

/* Prints it and releases it. */
void print_json(json_object *object);

#endif
