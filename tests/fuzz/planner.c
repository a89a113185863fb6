// SPDX-License-Identifier: GPL-2.0-or-later
/* Every file format of the ftreduce command, from standard input. */
#include <stdio.h>
#include <unistd.h>

#include "fuzz/fuzz.h"
#include "network.h"

static void feed(const uint8_t *data, size_t size)
{
	FILE *file = tmpfile();

	REQUIRE(file && fwrite(data, 1, size, file) == size && fflush(file) == 0);
	REQUIRE(dup2(fileno(file), STDIN_FILENO) >= 0);
	fclose(file);
	REQUIRE(fseek(stdin, 0, SEEK_SET) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct network network;

	feed(data, size);
	if (!network_load(&network, &(struct origin){ .file = "-" }))
		return 0;
	for (uint32_t i = 0; i < network.router_count; i++)
		REQUIRE(network_router(&network, network.names[i]) != FTR_NONE);
	network_clear(&network);
	return 0;
}
