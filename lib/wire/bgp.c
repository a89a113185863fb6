// SPDX-License-Identifier: GPL-2.0-or-later
/* draft-chen-lsvr-flood-reduction-01, section 5. */
#include "wire/bgp.h"

#include "wire/codes.h"
#include "wire/tlv.h"

/* Three of the TLVs are 3 reserved bytes and a number. */
static void number_encode(uint16_t type, uint8_t number, struct ftr_writer *out)
{
	size_t start = ftr_tlv_open(FTR_BGP, out, type);

	ftr_put(out, number, 4);
	ftr_tlv_close(FTR_BGP, out, start);
}

void ftr_bgp_instruction_encode(const struct ftr_instruction *instruction, struct ftr_writer *out)
{
	if (instruction->operation != FTR_OPERATION_REDUCE)
		return;
	if (instruction->mode == FTR_MODE_REFLECTOR)
		number_encode(FTR_BGP_TLV_NODE_FLOOD, instruction->behavior, out);
	else if (instruction->mode == FTR_MODE_CENTRALIZED)
		number_encode(FTR_BGP_TLV_NODE_ALGORITHM, FTR_ALGORITHM_LEADERS_OWN, out);
	else if (instruction->mode == FTR_MODE_DISTRIBUTED)
		number_encode(FTR_BGP_TLV_NODE_ALGORITHM, instruction->algorithm, out);
}

void ftr_bgp_information_encode(const struct ftr_information *information, struct ftr_writer *out)
{
	size_t start;

	if (information->candidate)
		number_encode(FTR_BGP_TLV_LEADER_PRIORITY, information->priority, out);
	start = ftr_tlv_open(FTR_BGP, out, FTR_BGP_TLV_ALGORITHMS);
	ftr_algorithms_encode(information, out);
	ftr_tlv_close(FTR_BGP, out, start);
}

void ftr_bgp_connection_encode(ftr_id local, ftr_id remote, struct ftr_writer *out)
{
	size_t start = ftr_tlv_open(FTR_BGP, out, FTR_BGP_TLV_CONNECTION);

	ftr_put(out, local, 4);
	ftr_put(out, remote, 4);
	ftr_tlv_close(FTR_BGP, out, start);
}

static void instruct(struct ftr_control *control, enum ftr_mode mode, uint8_t algorithm,
		     uint8_t behavior)
{
	if (control->instruction.mode == FTR_MODE_NONE)
		control->instruction = (struct ftr_instruction){
			.mode = mode,
			.operation = FTR_OPERATION_REDUCE,
			.algorithm = algorithm,
			.leaders = 1,
			.behavior = behavior,
		};
}

static bool number_decode(struct ftr_tlv tlv, struct ftr_control *control, struct ftr_error *error)
{
	size_t length = tlv.value.left;
	uint8_t number = (uint8_t)ftr_get32(&tlv.value);

	if (length != 4)
		return ftr_fail(error, "TLV %u of %zu bytes, not 4", tlv.type, length);
	if (tlv.type == FTR_BGP_TLV_NODE_FLOOD) {
		instruct(control, FTR_MODE_REFLECTOR, FTR_ALGORITHM_LEADERS_OWN, number);
	} else if (tlv.type == FTR_BGP_TLV_NODE_ALGORITHM) {
		instruct(control, number ? FTR_MODE_DISTRIBUTED : FTR_MODE_CENTRALIZED, number, 0);
	} else {
		control->information.candidate = true;
		control->information.priority = number;
	}
	control->has_information = true;
	return true;
}

bool ftr_bgp_control_decode(struct ftr_reader tlvs, struct ftr_control *control,
			    struct ftr_error *error)
{
	struct ftr_tlv tlv;
	bool good = true;

	while (ftr_tlv_next(FTR_BGP, &tlvs, &tlv)) {
		if (tlv.type >= FTR_BGP_TLV_LEADER_PRIORITY &&
		    tlv.type <= FTR_BGP_TLV_NODE_ALGORITHM)
			good &= number_decode(tlv, control, error);
		if (tlv.type != FTR_BGP_TLV_ALGORITHMS)
			continue;
		ftr_algorithms_decode(tlv.value, &control->information);
		control->has_information = true;
	}
	return good;
}
