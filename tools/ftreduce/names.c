// SPDX-License-Identifier: GPL-2.0-or-later
/* Router names. An ID gets the value that the adapters give it, since algorithms hash IDs. */
#include "names.h"

#include <ctype.h>
#include <string.h>

#include "base/mem.h"

#define DIGITS	   "0123456789"
#define MAX_DIGITS 18

bool name_number(const char *text, uint64_t *value)
{
	size_t length = strspn(text, DIGITS);

	if (!length || length > MAX_DIGITS || text[length])
		return false;
	*value = strtoull(text, NULL, 10);
	return true;
}

/* `count` groups of `bits` bits between dots; hexadecimal ones have all four digits. */
static bool dotted(const char *text, unsigned int count, unsigned int bits, bool hex, ftr_id *id)
{
	ftr_id value = 0;

	while (count--) {
		size_t length = strspn(text, hex ? DIGITS "abcdefABCDEF" : DIGITS);
		unsigned long group = strtoul(text, NULL, hex ? 16 : 10);

		if (hex ? length != 4 : !length || length > 3)
			return false;
		if (group >> bits || text[length] != (count ? '.' : '\0'))
			return false;
		value = value << bits | group;
		text += length + 1;
	}
	*id = value;
	return true;
}

bool name_router_id(const char *text, ftr_id *id)
{
	return dotted(text, 4, 8, false, id);
}

bool name_system_id(const char *text, ftr_id *id)
{
	return dotted(text, 3, 16, true, id);
}

bool name_value(const char *text, ftr_id *id)
{
	return name_number(text, id) || name_router_id(text, id) || name_system_id(text, id);
}

/* Compares two runs of digits, and steps over them. */
static int number_order(const char **left, const char **right)
{
	const char *one = *left + strspn(*left, "0");
	const char *other = *right + strspn(*right, "0");
	size_t length = strspn(one, DIGITS);
	size_t other_length = strspn(other, DIGITS);

	*left = one + length;
	*right = other + other_length;
	return length != other_length ? ftr_order(length, other_length) : memcmp(one, other, length);
}

int name_order(const char *left, const char *right)
{
	const char *one = left;
	const char *other = right;
	int order = 0;

	while (!order && (*one || *other)) {
		if (isdigit((unsigned char)*one) && isdigit((unsigned char)*other))
			order = number_order(&one, &other);
		else
			order = tolower((unsigned char)*one++) - tolower((unsigned char)*other++);
	}
	return order ? order : strcmp(left, right);
}

char *name_copy(const char *text)
{
	return ftr_copy(text, strlen(text) + 1, 1);
}
