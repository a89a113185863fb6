// SPDX-License-Identifier: GPL-2.0-or-later
/* A run of hellos, bare or in LLS blocks, heard by a gate whose database changes meanwhile. */
#include "wire/hello.h"
#include "fuzz/fuzz.h"
#include "gate/gate.h"
#include "wire/lls.h"

static bool send_nothing(struct ftr_gate_link *link, struct ftr_key key)
{
	(void)link;
	(void)key;
	return true;
}

/* What is decoded must come back when encoded. */
static bool decode(enum ftr_protocol protocol, struct ftr_reader packet, struct ftr_hello *hello)
{
	struct ftr_reader tlvs = packet;
	struct ftr_writer out = { 0 };
	struct ftr_error error;
	struct ftr_hello again;

	if (protocol != FTR_ISIS && !ftr_lls_decode(&packet, protocol == FTR_OSPF6, &tlvs, &error))
		return false;
	if (ftr_hello_decode(protocol, tlvs, 0, hello, &error) != FTR_HELLO_FOUND)
		return false;
	ftr_hello_encode(protocol, hello, SIZE_MAX, &out);
	REQUIRE(ftr_hello_decode(protocol, ftr_reader_of(out.data, out.size), 0, &again, &error) ==
		FTR_HELLO_FOUND);
	REQUIRE(again.whole == hello->whole && again.has_buckets == hello->has_buckets);
	ftr_writer_clear(&out);
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ftr_reader input = ftr_reader_of(data, size);
	enum ftr_protocol protocol = FTR_OSPF + ftr_get8(&input) % FTR_ISIS;
	struct ftr_gate_link links[] = { { 1, 10, .hello_ms = 1000, .closed = true },
					 { 2, 10, .hello_ms = 1000 } };
	struct ftr_gate gate = { .send = send_nothing, .steady = true };
	ftr_time now = 0;

	for (size_t i = 0; i < FTR_COUNT(links); i++)
		ftr_gate_add(&gate, &links[i], now);
	while (input.left) {
		uint8_t step = ftr_get8(&input);
		struct ftr_gate_link *link = &links[step & 1];
		struct ftr_instance instance = { ftr_key_of(step >> 5), .flushed = step & 2 };
		struct ftr_hello hello;
		bool found = decode(protocol, ftr_get_span(&input, ftr_get8(&input)), &hello);

		now += (ftr_time)50 << (step >> 2 & 7);
		ftr_gate_receive(&gate, link, &instance, true, now);
		ftr_gate_offer(&gate, &links[0], &instance, false, now);
		ftr_gate_hold(&gate, &instance, now);
		ftr_gate_hear(&gate, link, found ? &hello : NULL, now);
		ftr_gate_run(&gate, now);
	}
	/* No hello can put a debt off for ever. */
	now += FTR_OVERDUE_MS;
	ftr_gate_run(&gate, now);
	REQUIRE(!links[0].account.debts);
	ftr_gate_clear(&gate);
	return 0;
}
