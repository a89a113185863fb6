// SPDX-License-Identifier: GPL-2.0-or-later
/* The TLVs that a router says of itself. What is decoded must come back when encoded. */
#include "wire/control.h"
#include "fuzz/fuzz.h"
#include "wire/capability.h"
#include "wire/request.h"
#include "wire/tlv.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ftr_reader input = ftr_reader_of(data, size);
	enum ftr_protocol protocol = any_protocol(&input);
	struct ftr_control control = { 0 };
	struct ftr_control again = { 0 };
	struct ftr_writer out = { 0 };
	struct ftr_error error;

	for (enum ftr_container container = 0; container <= FTR_IN_LSP; container++)
		ftr_tlv_select(container, input.next, input.left, &out);
	out.size = 0;
	ftr_request_encode(ftr_request_decode(input), &out);
	REQUIRE(ftr_request_decode(ftr_reader_of(out.data, out.size)) == ftr_request_decode(input));
	out.size = 0;
	ftr_capability_decode(input, &(struct ftr_control){ 0 }, &error);
	ftr_control_decode(protocol, input.next, input.left, &control, &error);
	if (control.instruction.mode != FTR_MODE_NONE) {
		ftr_instruction_encode(protocol, &control.instruction, &out);
		REQUIRE(ftr_control_decode(protocol, out.data, out.size, &again, &error));
		REQUIRE(ftr_instruction_equal(&control.instruction, &again.instruction));
	}
	ftr_writer_clear(&out);
	return 0;
}
