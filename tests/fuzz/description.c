// SPDX-License-Identifier: GPL-2.0-or-later
/* The bodies of LSAs and LSPs. */
#include <ctype.h>

#include "fuzz/fuzz.h"
#include "wire/description.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ftr_reader body = ftr_reader_of(data, size);
	struct ftr_description found[] = {
		ftr_describe_ospf_router(body), ftr_describe_ospf6_router(body),
		ftr_describe_network(body),	ftr_describe_router_information(body),
		ftr_describe_lsp(body),
	};

	for (size_t i = 0; i < FTR_COUNT(found); i++) {
		REQUIRE(found[i].count * sizeof(uint32_t) <= size);
		for (const char *at = found[i].name; *at; at++)
			REQUIRE(isgraph((unsigned char)*at));
		free(found[i].adjacencies);
	}
	return 0;
}
