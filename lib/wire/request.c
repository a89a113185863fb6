// SPDX-License-Identifier: GPL-2.0-or-later
/* The Flooding Request TLV: a byte of levels, and then any scopes. */
#include "wire/request.h"

#include "wire/codes.h"
#include "wire/tlv.h"

/* The other bits of a circuit type are reserved. */
#define LEVEL_BITS 0x03

void ftr_request_encode(unsigned int levels, struct ftr_writer *out)
{
	size_t start;

	if (!levels)
		return;
	start = ftr_tlv_open(FTR_ISIS, out, FTR_ISIS_TLV_REQUEST);
	ftr_put(out, levels, 1);
	ftr_tlv_close(FTR_ISIS, out, start);
}

unsigned int ftr_request_decode(struct ftr_reader tlvs)
{
	unsigned int levels = 0;
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_ISIS, &tlvs, &tlv))
		if (tlv.type == FTR_ISIS_TLV_REQUEST)
			levels |= ftr_get8(&tlv.value) & LEVEL_BITS;
	return levels;
}
