// SPDX-License-Identifier: GPL-2.0-or-later
/* What libFuzzer calls. tools/fuzz builds and runs each file here. */
#ifndef TEST_FUZZ_H
#define TEST_FUZZ_H

#include <stdlib.h>

#include "wire/buffer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

static inline enum ftr_protocol any_protocol(struct ftr_reader *input)
{
	return FTR_OSPF + ftr_get8(input) % FTR_BGP;
}

#endif
