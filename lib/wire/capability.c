// SPDX-License-Identifier: GPL-2.0-or-later
/* The Router Capability TLV (RFC 7981): a router ID, flags and sub-TLVs. */
#include "wire/capability.h"

#include "wire/codes.h"
#include "wire/tlv.h"

#define HEADER_SIZE 5
/* S and D: it may have been leaked from another level, and be another router's. */
#define FLAGS_DOMAIN_WIDE  0x03
#define SUB_IPV6_ROUTER_ID 12

/* The degree draft's two numbers are others' in the RFC's registry, so ours are private. */
uint8_t ftr_capability_algorithm(uint8_t number)
{
	const int shift = FTR_RFC9667_MIN_DEGREE - FTR_ALGORITHM_MIN_DEGREE;

	if (number == FTR_ALGORITHM_MIN_DEGREE || number == FTR_ALGORITHM_LEAF_CONSTRAINT)
		return (uint8_t)(number + shift);
	if (number == FTR_RFC9667_MIN_DEGREE || number == FTR_RFC9667_LEAF_CONSTRAINT)
		return (uint8_t)(number - shift);
	return number;
}

/* 4.1: algorithm 0 with no FT turns reduction off, which serves for `operation normal`. */
static uint8_t algorithm_of(const struct ftr_instruction *instruction)
{
	if (instruction->mode != FTR_MODE_DISTRIBUTED ||
	    instruction->operation != FTR_OPERATION_REDUCE)
		return FTR_ALGORITHM_LEADERS_OWN;
	return ftr_capability_algorithm(instruction->algorithm);
}

void ftr_capability_encode(uint32_t router_id, const struct ftr_control *control,
			   struct ftr_writer *out)
{
	size_t start = ftr_tlv_open(FTR_ISIS, out, FTR_ISIS_TLV_CAPABILITY);
	size_t sub;

	ftr_put(out, router_id, 4);
	ftr_put(out, 0, 1);
	if (control->instruction.mode != FTR_MODE_NONE) {
		sub = ftr_tlv_open(FTR_ISIS, out, FTR_ISIS_SUB_AREA_LEADER);
		ftr_put(out, control->information.priority, 1);
		ftr_put(out, algorithm_of(&control->instruction), 1);
		ftr_tlv_close(FTR_ISIS, out, sub);
	}
	sub = ftr_tlv_open(FTR_ISIS, out, FTR_ISIS_SUB_DYNAMIC_FLOODING);
	for (unsigned int number = 0; number <= UINT8_MAX; number++)
		if (!number || ftr_information_supports(&control->information,
							ftr_capability_algorithm((uint8_t)number)))
			ftr_put(out, number, 1);
	ftr_tlv_close(FTR_ISIS, out, sub);
	ftr_tlv_close(FTR_ISIS, out, start);
}

static bool has_sub_tlv(struct ftr_reader value, uint16_t type)
{
	struct ftr_tlv sub;

	ftr_get_span(&value, HEADER_SIZE);
	while (ftr_tlv_next(FTR_ISIS, &value, &sub))
		if (sub.type == type)
			return true;
	return false;
}

bool ftr_capability_is_ours(struct ftr_reader value)
{
	return has_sub_tlv(value, FTR_ISIS_SUB_AREA_LEADER) ||
	       has_sub_tlv(value, FTR_ISIS_SUB_DYNAMIC_FLOODING);
}

static bool leader_decode(struct ftr_reader value, struct ftr_control *control,
			  struct ftr_error *error)
{
	uint8_t algorithm;

	if (value.left != 2)
		return ftr_fail(error, "Area Leader sub-TLV of %zu bytes, not 2", value.left);
	control->information.candidate = true;
	control->information.priority = ftr_get8(&value);
	algorithm = ftr_capability_algorithm(ftr_get8(&value));
	/* 6.3: the runner-up stands ready. */
	control->instruction = (struct ftr_instruction){
		.mode = algorithm ? FTR_MODE_DISTRIBUTED : FTR_MODE_CENTRALIZED,
		.operation = FTR_OPERATION_REDUCE,
		.algorithm = algorithm,
		.leaders = 2,
	};
	return true;
}

static bool value_decode(struct ftr_reader value, struct ftr_control *control,
			 struct ftr_error *error)
{
	bool named = has_sub_tlv(value, SUB_IPV6_ROUTER_ID);
	struct ftr_tlv sub;
	bool good = true;

	/* RFC 7981, section 3. */
	if (!ftr_get32(&value) && !named)
		return ftr_fail(error, "Router Capability TLV without a router ID");
	if (ftr_get8(&value) & FLAGS_DOMAIN_WIDE)
		return true;
	while (ftr_tlv_next(FTR_ISIS, &value, &sub)) {
		if (sub.type == FTR_ISIS_SUB_AREA_LEADER && !control->information.candidate)
			good &= leader_decode(sub.value, control, error);
		if (sub.type != FTR_ISIS_SUB_DYNAMIC_FLOODING)
			continue;
		control->has_information = true;
		while (sub.value.left)
			ftr_information_add_algorithm(&control->information,
						      ftr_capability_algorithm(ftr_get8(&sub.value)));
	}
	control->has_information |= control->information.candidate;
	return good;
}

bool ftr_capability_decode(struct ftr_reader tlvs, struct ftr_control *control,
			   struct ftr_error *error)
{
	struct ftr_tlv tlv;
	bool good = true;

	while (ftr_tlv_next(FTR_ISIS, &tlvs, &tlv))
		if (tlv.type == FTR_ISIS_TLV_CAPABILITY)
			good &= value_decode(tlv.value, control, error);
	return good;
}
