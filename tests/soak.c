// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs many scenarios of the simulator: soak FIRST_SEED COUNT. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/scenario.h"

#define PROGRESS_EVERY 50000

int main(int argc, char **argv)
{
	uint64_t first = argc == 3 ? strtoull(argv[1], NULL, 10) : 0;
	uint64_t count = argc == 3 ? strtoull(argv[2], NULL, 10) : 0;
	uint64_t failures = 0;

	if (!count) {
		fprintf(stderr, "usage: %s FIRST_SEED COUNT\n", argv[0]);
		return 2;
	}
	for (uint64_t done = 1; done <= count; done++) {
		struct ftr_error error;

		if (!ftr_scenario_run(first + done - 1, FTR_SABOTAGE_NONE, &error)) {
			printf("seed %" PRIu64 ": %s\n", first + done - 1, error.text);
			failures++;
		}
		if (done % PROGRESS_EVERY == 0 || done == count)
			printf("%" PRIu64 " scenarios, %" PRIu64 " failed\n", done, failures);
		fflush(stdout);
	}
	return failures > 0;
}
