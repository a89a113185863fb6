// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FRR has no stable binary interface, and the modules reach into its daemons'
 * structures. So all of ours run only with the very build that they were made for.
 */
#ifndef FTZ_FRR_BUILD_H
#define FTZ_FRR_BUILD_H

#include <stdbool.h>

/*
 * False, with a message on standard error, if libfrr is of another build; or, for a
 * module, the program that loads it. `name` is the caller's. Nothing of FRR is used.
 */
bool ftz_frr_build_matches(const char *name, bool module);

#endif
