// SPDX-License-Identifier: GPL-2.0-or-later
/* The Instruction and Information TLVs, each encoder beside its decoder. */
#include "wire/control.h"

#include "wire/bgp.h"
#include "wire/codes.h"
#include "wire/tlv.h"

/* OP (3 bits), MOD (3), Algorithm (8), reserved (15), NL (3). BGP takes 8 of the 15. */
#define OPERATION_SHIFT 29
#define MODE_SHIFT	26
#define ALGORITHM_SHIFT 18
#define BEHAVIOR_SHIFT	8
#define THREE_BITS	7

const char *ftr_mode_name(enum ftr_mode mode)
{
	switch (mode) {
	case FTR_MODE_CENTRALIZED:
		return "centralized";
	case FTR_MODE_DISTRIBUTED:
		return "distributed";
	case FTR_MODE_STATIC:
		return "static";
	case FTR_MODE_REFLECTOR:
		return "route-reflector";
	case FTR_MODE_NONE:
		break;
	}
	return "none";
}

const char *ftr_behavior_name(unsigned int behavior)
{
	static const char *const names[] = { NULL, "lowest", "highest", "two-lowest",
					     "two-highest" };

	return behavior < FTR_COUNT(names) ? names[behavior] : NULL;
}

const char *ftr_operation_name(enum ftr_operation operation)
{
	return operation == FTR_OPERATION_REDUCE ? "reduce" : "normal";
}

bool ftr_instruction_equal(const struct ftr_instruction *left, const struct ftr_instruction *right)
{
	return left->mode == right->mode && left->operation == right->operation &&
	       left->algorithm == right->algorithm && left->leaders == right->leaders &&
	       left->behavior == right->behavior;
}

static uint16_t instruction_type(enum ftr_protocol protocol)
{
	if (protocol == FTR_BGP)
		return FTR_BGP_TLV_INSTRUCTION;
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_INSTRUCTION : FTR_OSPF_TLV_INSTRUCTION;
}

static uint16_t information_type(enum ftr_protocol protocol)
{
	if (protocol == FTR_BGP)
		return FTR_BGP_TLV_INFORMATION;
	return protocol == FTR_ISIS ? FTR_ISIS_TLV_INFORMATION : FTR_OSPF_TLV_INFORMATION;
}

void ftr_instruction_encode(enum ftr_protocol protocol, const struct ftr_instruction *instruction,
			    struct ftr_writer *out)
{
	size_t start;

	if (protocol == FTR_BGP)
		ftr_bgp_instruction_encode(instruction, out);
	start = ftr_tlv_open(protocol, out, instruction_type(protocol));
	ftr_put(out,
		(uint32_t)instruction->operation << OPERATION_SHIFT |
			(uint32_t)instruction->mode << MODE_SHIFT |
			(uint32_t)instruction->algorithm << ALGORITHM_SHIFT |
			(uint32_t)instruction->behavior << BEHAVIOR_SHIFT |
			(instruction->leaders & THREE_BITS),
		4);
	ftr_tlv_close(protocol, out, start);
}

static bool instruction_decode(enum ftr_protocol protocol, struct ftr_reader value,
			       struct ftr_instruction *instruction, struct ftr_error *error)
{
	size_t length = value.left;
	uint32_t word = ftr_get32(&value);
	unsigned int operation = word >> OPERATION_SHIFT;
	unsigned int mode = word >> MODE_SHIFT & THREE_BITS;

	if (value.failed)
		return ftr_fail(error, "Instruction TLV of %zu bytes, not 4", length);

	/* 6.1: "When any of the other values is received, it is ignored." */
	if (operation != FTR_OPERATION_REDUCE && operation != FTR_OPERATION_NORMAL)
		return ftr_fail(error, "Instruction TLV with unknown OP %u", operation);
	if (mode < FTR_MODE_CENTRALIZED ||
	    mode > (protocol == FTR_BGP ? FTR_MODE_REFLECTOR : FTR_MODE_STATIC))
		return ftr_fail(error, "Instruction TLV with unknown MOD %u", mode);

	*instruction = (struct ftr_instruction){
		.mode = mode,
		.operation = operation,
		.algorithm = (uint8_t)(word >> ALGORITHM_SHIFT),
		.leaders = word & THREE_BITS,
		.behavior = mode == FTR_MODE_REFLECTOR ? (uint8_t)(word >> BEHAVIOR_SHIFT) : 0,
	};
	return true;
}

bool ftr_information_supports(const struct ftr_information *information, uint8_t algorithm)
{
	return information->algorithms[algorithm / 8] >> algorithm % 8 & 1;
}

void ftr_information_add_algorithm(struct ftr_information *information, uint8_t algorithm)
{
	information->algorithms[algorithm / 8] |= (uint8_t)(1 << algorithm % 8);
}

void ftr_algorithms_encode(const struct ftr_information *information, struct ftr_writer *out)
{
	for (unsigned int number = 0; number <= UINT8_MAX; number++)
		if (ftr_information_supports(information, (uint8_t)number))
			ftr_put(out, number, 1);
}

void ftr_algorithms_decode(struct ftr_reader value, struct ftr_information *information)
{
	while (value.left)
		ftr_information_add_algorithm(information, ftr_get8(&value));
}

static void number_encode(enum ftr_protocol protocol, uint16_t type, uint16_t number,
			  struct ftr_writer *out)
{
	size_t start;

	if (!number)
		return;
	start = ftr_tlv_open(protocol, out, type);
	ftr_put(out, number, 2);
	ftr_tlv_close(protocol, out, start);
}

static bool number_decode(struct ftr_reader value, uint16_t *number)
{
	*number = ftr_get16(&value);
	return !value.failed && !value.left;
}

static void list_encode(enum ftr_protocol protocol, uint16_t type, const struct ftr_id_list *list,
			struct ftr_writer *out)
{
	size_t start;

	if (!list->count)
		return;
	start = ftr_tlv_open(protocol, out, type);
	for (size_t i = 0; i < list->count; i++)
		ftr_put(out, list->ids[i], ftr_id_size(protocol));
	ftr_tlv_close(protocol, out, start);
}

static bool list_decode(enum ftr_protocol protocol, struct ftr_reader value,
			struct ftr_id_list *list)
{
	list->count = 0;
	while (value.left && list->count < FTR_MAX_LISTED)
		list->ids[list->count++] = ftr_get(&value, ftr_id_size(protocol));
	return !value.failed && !value.left;
}

void ftr_information_encode(enum ftr_protocol protocol, const struct ftr_information *information,
			    struct ftr_writer *out)
{
	size_t start;

	if (protocol == FTR_BGP)
		ftr_bgp_information_encode(information, out);
	start = ftr_tlv_open(protocol, out, information_type(protocol));
	ftr_put(out, information->priority, 1);
	ftr_put(out, 0, 3);

	list_encode(protocol, FTR_SUB_LEADERS, &information->leaders, out);
	if (protocol != FTR_BGP) {
		size_t algorithms = ftr_tlv_open(protocol, out, FTR_SUB_ALGORITHMS);

		ftr_algorithms_encode(information, out);
		ftr_tlv_close(protocol, out, algorithms);
	}
	number_encode(protocol, FTR_SUB_MAX_DEGREE, information->max_degree, out);
	number_encode(protocol, FTR_SUB_DETECTION, information->detection_seconds, out);
	list_encode(protocol, FTR_SUB_UNRELIABLE, &information->unreliable, out);
	list_encode(protocol, FTR_SUB_REFLECTORS, &information->reflectors, out);
	if (information->hashes)
		ftr_tlv_close(protocol, out, ftr_tlv_open(protocol, out, FTR_SUB_HASHES));
	ftr_tlv_close(protocol, out, start);
}

static bool sub_tlv_decode(enum ftr_protocol protocol, struct ftr_tlv sub,
			   struct ftr_information *information)
{
	switch (sub.type) {
	case FTR_SUB_LEADERS:
		return list_decode(protocol, sub.value, &information->leaders);
	case FTR_SUB_ALGORITHMS:
		ftr_algorithms_decode(sub.value, information);
		return true;
	case FTR_SUB_MAX_DEGREE:
		return number_decode(sub.value, &information->max_degree);
	case FTR_SUB_DETECTION:
		return number_decode(sub.value, &information->detection_seconds);
	case FTR_SUB_UNRELIABLE:
		return list_decode(protocol, sub.value, &information->unreliable);
	case FTR_SUB_REFLECTORS:
		return list_decode(protocol, sub.value, &information->reflectors);
	case FTR_SUB_HASHES:
		information->hashes = true;
		return true;
	default:
		/* From a later release. */
		return true;
	}
}

static bool information_decode(enum ftr_protocol protocol, struct ftr_reader value,
			       struct ftr_control *control, struct ftr_error *error)
{
	struct ftr_information information = { 0 };
	size_t length = value.left;
	struct ftr_tlv sub;

	information.priority = ftr_get8(&value);
	ftr_get_span(&value, 3);
	while (ftr_tlv_next(protocol, &value, &sub))
		if (!sub_tlv_decode(protocol, sub, &information))
			return ftr_fail(error, "Information sub-TLV %u has a wrong length, %zu",
					sub.type, sub.value.left);
	if (value.failed)
		return ftr_fail(error, "Information TLV of %zu bytes is cut short", length);
	control->information = information;
	control->has_information = true;
	return true;
}

bool ftr_control_decode(enum ftr_protocol protocol, const uint8_t *tlvs, size_t size,
			struct ftr_control *control, struct ftr_error *error)
{
	struct ftr_reader reader = ftr_reader_of(tlvs, size);
	struct ftr_tlv tlv = { 0 };
	bool good = true;

	while (ftr_tlv_next(protocol, &reader, &tlv)) {
		if (tlv.type == instruction_type(protocol) &&
		    control->instruction.mode == FTR_MODE_NONE)
			good &= instruction_decode(protocol, tlv.value, &control->instruction,
						   error);
		else if (tlv.type == information_type(protocol) && !control->has_information)
			good &= information_decode(protocol, tlv.value, control, error);
	}
	if (reader.failed)
		return ftr_fail(error, "TLV %u runs past the end", tlv.type);
	if (protocol == FTR_BGP)
		good &= ftr_bgp_control_decode(ftr_reader_of(tlvs, size), control, error);
	return good;
}
