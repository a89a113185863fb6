// SPDX-License-Identifier: GPL-2.0-or-later
/* A parsed JSON file, and the readers of its kinds. */
#ifndef FTREDUCE_DOCUMENT_H
#define FTREDUCE_DOCUMENT_H

#include <json.h>

#include "input/source.h"
#include "network.h"

struct document {
	const struct source *source;
	json_object *root;
};

/* The line on which an object starts, for as long as its document lives; else 0. */
size_t document_line(json_object *object);

/* These take anything, even NULL, and return NULL or 0 for what is not there. */
json_object *document_member(json_object *object, const char *key);
/* Only a string. */
const char *document_text(json_object *object, const char *key);
/* Only of an array. */
size_t document_length(json_object *array);

bool node_link_recognise(json_object *root);
bool node_link_read(const struct document *document, struct network *network);

/* FRR's database dumps. */
bool ospf_recognise(json_object *root);
bool ospf_read(const struct document *document, struct network *network);
bool ospf6_recognise(json_object *root);
bool ospf6_read(const struct document *document, struct network *network);
bool isis_recognise(json_object *root);
bool isis_read(const struct document *document, struct network *network);

#endif
