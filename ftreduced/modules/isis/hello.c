// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our TLVs in hellos: the database hashes, and the Flooding Request of RFC 9667 5.1.5. A LAN hello
 * speaks for its own level, and a point-to-point one for each level at which there is a link.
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

/* False if the level has no hashes to send, or nobody on the circuit to send them to. */
static bool hashes_of(const struct ftm_isis_level *level, const struct isis_circuit *circuit,
		      struct ftr_hello *hello)
{
	bool heard = false;

	if (!ftm_hello_begin(level->domain, ftm_isis_hello_ms(circuit, level->number), hello))
		return false;
	FTM_ISIS_EACH_ADJACENCY (circuit, level->number, at) {
		const struct ftm_isis_link *link = ftm_isis_link_find(level, at.adjacency);

		if (link)
			ftm_hello_add(hello, link->link);
		heard |= link != NULL;
	}
	return heard;
}

static int on_build(struct isis_circuit *circuit, int hello_level)
{
	size_t room = STREAM_WRITEABLE(circuit->snd_stream);
	struct ftr_hello hellos[ISIS_LEVELS];
	struct ftr_writer out = { 0 };
	unsigned int asking = 0;
	size_t count = 0;

	for (int number = ISIS_LEVEL1; number <= ISIS_LEVEL2; number++) {
		const struct ftm_isis_level *level = level_in_hello(circuit, hello_level, number);

		if (level && ftm_isis_any_link(level, circuit, is_asking))
			asking |= (unsigned int)number;
		count += level && hashes_of(level, circuit, &hellos[count]);
	}
	ftr_request_encode(asking, &out);
	if (out.size > room)
		out.size = 0;
	/* Each level has its share of the room. */
	for (size_t i = 0; i < count; i++)
		ftr_hello_encode(FTR_ISIS, &hellos[i], (room - out.size) / (count - i), &out);
	stream_put(circuit->snd_stream, out.data, out.size);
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
		if (!link)
			continue;
		ftm_link_hear(link->link, ftr_reader_of(tlvs, size));
		if (link->requested == requested)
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

void ftm_isis_hello_init(void)
{
	hook_register(isis_hello_build_hook, on_build);
	hook_register(isis_hello_hook, on_hello);
}
