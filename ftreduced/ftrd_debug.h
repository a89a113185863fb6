// SPDX-License-Identifier: GPL-2.0-or-later
/* The switches of `debug flooding-reduction`, for libfrr's DEBUGD(). */
#ifndef FTRD_DEBUG_H
#define FTRD_DEBUG_H

#include "debug.h"

extern struct debug ftrd_debug_events;
extern struct debug ftrd_debug_zebra;
extern struct debug ftrd_debug_masks;

void ftrd_debug_init(void);

#endif
