// SPDX-License-Identifier: GPL-2.0-or-later
/* A random network under random faults, all from one seed. */
#ifndef FTR_SCENARIO_H
#define FTR_SCENARIO_H

#include "sim/sim.h"

/* False, with what went wrong, unless all is well each time that the network comes to rest. */
bool ftr_scenario_run(uint64_t seed, enum ftr_sabotage sabotage, struct ftr_error *error);

#endif
