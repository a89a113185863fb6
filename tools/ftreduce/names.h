// SPDX-License-Identifier: GPL-2.0-or-later
/* Router names: which of them are IDs, and the order of the others. */
#ifndef FTREDUCE_NAMES_H
#define FTREDUCE_NAMES_H

#include "base/types.h"

/* In bytes. */
#define MAX_NAME 255

/* Each takes the whole text or fails. A number has at most 18 digits. */
bool name_number(const char *text, uint64_t *value);
bool name_router_id(const char *text, ftr_id *id);
bool name_system_id(const char *text, ftr_id *id);
/* Any of the three. */
bool name_value(const char *text, ftr_id *id);

/* As strcmp(), but runs of digits compare as numbers: leaf2 is before leaf10. */
int name_order(const char *left, const char *right);

/* For free(). */
char *name_copy(const char *text);

#endif
