// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The readers. Each fills an empty network, or says why not and returns false.
 * A recogniser tells from a text's looks whether it is meant for its reader.
 */
#ifndef FTREDUCE_FORMATS_H
#define FTREDUCE_FORMATS_H

#include "input/source.h"
#include "network.h"

bool edge_list_read(const struct source *source, struct network *network);

bool graphml_recognise(const char *text);
bool graphml_read(const struct source *source, struct network *network);

bool dot_recognise(const char *text);
bool dot_read(const struct source *source, struct network *network);

bool containerlab_recognise(const char *text);
bool containerlab_read(const struct source *source, struct network *network);

/* All formats that are JSON. */
bool document_recognise(const char *text);
bool document_read(const struct source *source, struct network *network);

/* These two go by the source's name alone. */
bool generator_recognise(const char *name);
bool generator_read(const struct source *source, struct network *network);

#endif
