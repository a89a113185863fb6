// SPDX-License-Identifier: GPL-2.0-or-later
/* cmocka, with what it needs before it, and a few assertions of our own. */
#ifndef TEST_H
#define TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/mem.h"
#include "base/random.h"
#include "base/types.h"

#define TEST(name) static void name(void **unused __attribute__((unused)))

#define assert_contains(text, part)                                                                \
	do {                                                                                       \
		if (!strstr((text), (part)))                                                       \
			fail_msg("\"%s\" lacks \"%s\"", (text), (part));                           \
	} while (0)

#define assert_bytes(writer, ...)                                                                  \
	do {                                                                                       \
		const uint8_t expected[] = { __VA_ARGS__ };                                        \
		assert_int_equal((writer).size, sizeof(expected));                                 \
		assert_memory_equal((writer).data, expected, sizeof(expected));                    \
	} while (0)

#endif
