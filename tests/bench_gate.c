// SPDX-License-Identifier: GPL-2.0-or-later
/* A spine's gate under a burst of externals: how its time and memory grow with their number. */
#include <malloc.h>
#include <stdio.h>
#include <time.h>

#include "gate/gate.h"

#define LINKS	   24
#define OPEN_LINKS 6
#define HELLO_MS   10000
#define ROUNDS	   9

struct cost {
	double milliseconds;
	double megabytes;
};

static bool send_nothing(struct ftr_gate_link *link, struct ftr_key key)
{
	(void)link;
	(void)key;
	return true;
}

static double megabytes_in_use(void)
{
	struct mallinfo2 info = mallinfo2();

	return (double)(info.uordblks + info.hblkhd) / 1e6;
}

/* All come within one hello interval, so all are owed at once. Then the neighbours confirm them. */
static struct cost burst(uint32_t count)
{
	struct ftr_gate gate = { .send = send_nothing, .self = 1 };
	struct ftr_gate_link links[LINKS];
	uint32_t numbers[LINKS];
	double before = megabytes_in_use();
	clock_t start = clock();
	struct ftr_hello hello;
	struct cost cost;

	for (uint32_t i = 0; i < LINKS; i++) {
		numbers[i] = i + 1;
		links[i] = (struct ftr_gate_link){ i + 1, 100 + i, .hello_ms = HELLO_MS };
		ftr_gate_add(&gate, &links[i], 0);
	}
	ftr_gate_lease(&gate, &(struct ftr_mask){ numbers, LINKS - OPEN_LINKS, .lasting = true }, 0);
	for (uint32_t i = 0; i < count; i++) {
		const struct ftr_instance instance = { ftr_key_of(i), 7, 1, 0, false };

		ftr_gate_receive(&gate, &links[LINKS - 1], &instance, true, 1);
		ftr_gate_hold(&gate, &instance, 1);
		for (uint32_t link = 0; link < LINKS - 1; link++)
			ftr_gate_offer(&gate, &links[link], &instance, false, 1);
	}
	cost.megabytes = megabytes_in_use() - before;
	hello = ftr_gate_hello(&gate, HELLO_MS, HELLO_MS);
	for (uint32_t i = 0; i < LINKS; i++)
		ftr_gate_hear(&gate, &links[i], &hello, HELLO_MS);
	ftr_gate_run(&gate, HELLO_MS);
	ftr_gate_clear(&gate);
	cost.milliseconds = (double)(clock() - start) * 1000 / CLOCKS_PER_SEC;
	return cost;
}

int main(void)
{
	printf("\n%10s %10s %12s\n", "Externals", "ms, best", "MB at most");
	for (uint32_t count = 10000; count <= 100000; count *= 10) {
		struct cost best = burst(count);

		for (int round = 1; round < ROUNDS; round++) {
			struct cost cost = burst(count);

			if (cost.milliseconds < best.milliseconds)
				best = cost;
		}
		printf("%10u %10.1f %12.2f\n", count, best.milliseconds, best.megabytes);
	}
	return 0;
}
