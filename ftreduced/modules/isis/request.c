// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The Flooding Request TLV in hellos (RFC 9667 5.1.5). A LAN hello speaks for its own
 * level, and a point-to-point one for each level at which there is a link.
 */
#include "modules/isis/adapter.h"

#include "wire/request.h"

/* NULL unless a hello of `hello_level`, which is 0 for point-to-point, speaks for `number`. */
static struct ftm_isis_level *level_in_hello(const struct isis_circuit *circuit, int hello_level,
					     int number)
{
	return hello_level && hello_level != number ? NULL
						    : ftm_isis_level_find(circuit->area, number);
}

static bool is_asking(const struct ftm_isis_link *link)
{
	return link->verdict.asking;
}

static int on_build(struct isis_circuit *circuit, int hello_level, struct isis_tlvs *tlvs)
{
	struct ftr_writer out = { 0 };
	unsigned int levels = 0;

	for (int number = ISIS_LEVEL1; number <= ISIS_LEVEL2; number++) {
		const struct ftm_isis_level *level = level_in_hello(circuit, hello_level, number);

		if (level && ftm_isis_any_link(level, circuit, is_asking))
			levels |= (unsigned int)number;
	}
	ftr_request_encode(levels, &out);
	isis_tlvs_set_encoded(tlvs, out.data, out.size);
	ftr_writer_clear(&out);
	return 0;
}

static int on_hello(struct isis_circuit *circuit, int hello_level, const uint8_t *snpa,
		    const uint8_t *tlvs, size_t size)
{
	unsigned int levels = ftr_request_decode(ftr_reader_of(tlvs, size));

	for (int number = ISIS_LEVEL1; number <= ISIS_LEVEL2; number++) {
		struct ftm_isis_level *level = level_in_hello(circuit, hello_level, number);
		bool requested = levels & (unsigned int)number;
		struct ftm_isis_link *link;

		link = level ? ftm_isis_link_of_sender(level, circuit, snpa) : NULL;
		if (!link || link->requested == requested)
			continue;
		link->requested = requested;
		ftm_isis_circuit_refresh(level, circuit);
	}
	return 0;
}

void ftm_isis_request_changed(const struct ftm_isis_link *link)
{
	send_hello_sched(link->adjacency->circuit, link->level->number, TRIGGERED_IIH_DELAY);
}

void ftm_isis_request_init(void)
{
	hook_register(isis_hello_build_hook, on_build);
	hook_register(isis_hello_hook, on_hello);
}
