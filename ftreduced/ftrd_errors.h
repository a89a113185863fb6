// SPDX-License-Identifier: GPL-2.0-or-later
/* The error codes of log lines, which `show error` explains. Add new ones last. */
#ifndef FTRD_ERRORS_H
#define FTRD_ERRORS_H

#include "ferr.h"

enum ftrd_log_refs {
	EC_FTREDUCED_MESSAGE = FTREDUCED_FERR_START,
	EC_FTREDUCED_FALLBACK,
	EC_FTREDUCED_SPLIT,
	EC_FTREDUCED_WARNING,
	EC_FTREDUCED_MODULE_LOST,
	EC_FTREDUCED_LEADER,
	EC_FTREDUCED_DIFFERENCE,
};

void ftrd_errors_init(void);

#endif
