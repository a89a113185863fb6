// SPDX-License-Identifier: GPL-2.0-or-later
/* Text for the shared types. */
#include "base/types.h"

#include <stdarg.h>
#include <stdio.h>

const char *ftr_protocol_name(enum ftr_protocol protocol)
{
	switch (protocol) {
	case FTR_OSPF:
		return "ospf";
	case FTR_OSPF6:
		return "ospf6";
	case FTR_ISIS:
		return "isis";
	case FTR_BGP:
		return "bgp";
	}
	return "unknown";
}

static unsigned int field(ftr_id id, unsigned int shift, unsigned int mask)
{
	return (unsigned int)(id >> shift) & mask;
}

struct ftr_id_text ftr_id_format(enum ftr_protocol protocol, ftr_id id)
{
	struct ftr_id_text out;
	bool lan = ftr_id_is_lan(id);
	ftr_id value = id & ~FTR_ID_LAN;

	if (protocol == FTR_ISIS && lan)
		snprintf(out.text, sizeof(out.text), "%04x.%04x.%04x.%02x", field(value, 40, 0xffff),
			 field(value, 24, 0xffff), field(value, 8, 0xffff), field(value, 0, 0xff));
	else if (protocol == FTR_ISIS)
		snprintf(out.text, sizeof(out.text), "%04x.%04x.%04x", field(value, 32, 0xffff),
			 field(value, 16, 0xffff), field(value, 0, 0xffff));
	else if (protocol == FTR_OSPF6 && lan)
		snprintf(out.text, sizeof(out.text), "lan-%u.%u.%u.%u-%u", field(value, 24, 0xff),
			 field(value, 16, 0xff), field(value, 8, 0xff), field(value, 0, 0xff),
			 field(value, 32, 0x7fffffff));
	else
		snprintf(out.text, sizeof(out.text), "%s%u.%u.%u.%u", lan ? "lan-" : "",
			 field(value, 24, 0xff), field(value, 16, 0xff), field(value, 8, 0xff),
			 field(value, 0, 0xff));
	return out;
}

bool ftr_fail(struct ftr_error *error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(error->text, sizeof(error->text), format, args);
	va_end(args);
	return false;
}
