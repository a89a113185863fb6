// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/speakers.h"

#include "support/test.h"

/* Beyond this, the speakers would never have come to rest. */
#define LONGEST_SETTLING_MS 120000

struct letter {
	struct letter *next;
	ftr_time arrival;
	struct ftr_writer body;
};

static void note_route(void *arg, const struct ftb_route *route, bool present)
{
	struct station *station = arg;
	size_t number = route->prefix.address.bytes[3] % MOST_PREFIXES;

	station->losses[number] += !present;
	station->costs[number] = present ? route->cost : 0;
	station->hops[number] = 0;
	for (size_t i = 0; present && i < route->hop_count; i++)
		station->hops[number] |= (uint64_t)1 << route->hops[i].interface % 64;
}

static void note_report(void *arg, struct ftr_key key, const struct ftr_ls *ls)
{
	struct station *station = arg;

	(void)key;
	if (ls)
		ftr_put_bytes(&station->tlvs, ls->tlvs, ls->tlv_size);
}

static struct ftb_node node_of(const struct speakers *net, size_t router)
{
	return (struct ftb_node){ net->stations[router].as, (uint32_t)router + 1 };
}

static void start(struct speakers *net, size_t router, uint64_t sequence)
{
	static const struct ftb_callbacks callbacks = { note_route, note_report };
	struct station *station = &net->stations[router];
	struct ftb_config config = ftb_defaults;

	config.spf.long_wait = 1000;
	station->speaker = ftb_speaker_new(node_of(net, router), sequence, &callbacks, station);
	ftb_configure(station->speaker, &config, net->now);
}

struct speakers *speakers_new(size_t count, bool internal, uint64_t seed)
{
	struct speakers *net = FTR_NEW(struct speakers, 1);

	net->random.state = seed;
	net->longest_delay = 20;
	net->count = count;
	for (size_t i = 0; i < count; i++) {
		net->stations[i].as = internal ? 65000 : 4200000000U + (uint32_t)i;
		start(net, i, 1000);
	}
	return net;
}

struct speakers *speakers_leaf_spine(size_t spines, size_t leaves, uint64_t seed)
{
	struct speakers *net = speakers_new(spines + leaves, false, seed);

	for (size_t spine = 0; spine < spines; spine++)
		for (size_t leaf = 0; leaf < leaves; leaf++)
			speakers_join(net, spine, spines + leaf, 1, false);
	return net;
}

static void drop_letter(struct letter **first)
{
	struct letter *letter = *first;

	*first = letter->next;
	ftr_writer_clear(&letter->body);
	free(letter);
}

void speakers_free(struct speakers *net)
{
	for (size_t i = 0; i < 2 * net->wire_count; i++)
		while (net->wires[i / 2].mail[i % 2])
			drop_letter(&net->wires[i / 2].mail[i % 2]);
	for (size_t i = 0; i < net->count; i++) {
		ftb_speaker_free(net->stations[i].speaker);
		ftr_writer_clear(&net->stations[i].tlvs);
	}
	free(net);
}

static void set_links(struct speakers *net, size_t router)
{
	struct ftb_link *links = FTR_NEW(struct ftb_link, net->wire_count);
	size_t count = 0;

	for (uint32_t i = 0; i < 2 * net->wire_count; i++) {
		const struct wire *wire = &net->wires[i / 2];

		if (!wire->up || wire->ends[i % 2] != router)
			continue;
		links[count++] = (struct ftb_link){
			.remote = node_of(net, wire->ends[1 - i % 2]),
			.ends = { FTB_IPV4, true, i / 2 + 1, i / 2 + 1, { { 0 } }, { { 0 } } },
			.metric = wire->metric,
			.next_hop.interface = i / 2,
		};
	}
	ftb_set_links(net->stations[router].speaker, links, count, net->now);
	free(links);
}

void speakers_set_wire(struct speakers *net, struct wire *wire, bool up)
{
	if (wire->up == up)
		return;
	wire->up = up;
	for (size_t end = 0; end < 2; end++) {
		struct station *station = &net->stations[wire->ends[end]];
		struct ftb_session session = {
			.remote = node_of(net, wire->ends[1 - end]),
			.internal = station->as == net->stations[wire->ends[1 - end]].as,
			.client = wire->reflected && end == 0,
			.local_address.family = FTB_IPV4,
			.largest_message = 4096,
		};

		if (!up)
			ftb_peer_lost(wire->peers[end], net->now);
		wire->peers[end] = up ? ftb_peer_new(station->speaker, &session) : NULL;
		while (wire->mail[end])
			drop_letter(&wire->mail[end]);
		set_links(net, wire->ends[end]);
	}
}

struct wire *speakers_join(struct speakers *net, size_t one, size_t other, uint32_t metric,
			   bool reflected)
{
	struct wire *wire = &net->wires[net->wire_count++];

	*wire = (struct wire){ .ends = { one, other }, .metric = metric, .reflected = reflected };
	speakers_set_wire(net, wire, true);
	return wire;
}

void speakers_close(struct wire *wire, bool closed)
{
	for (size_t end = 0; wire->up && end < 2; end++)
		ftb_peer_set_closed(wire->peers[end], closed);
}

void speakers_restart(struct speakers *net, size_t router, uint64_t sequence)
{
	bool cut[MOST_WIRES] = { false };

	for (size_t i = 0; i < net->wire_count; i++) {
		struct wire *wire = &net->wires[i];

		cut[i] = wire->up && (wire->ends[0] == router || wire->ends[1] == router);
		if (cut[i])
			speakers_set_wire(net, wire, false);
	}
	ftb_speaker_free(net->stations[router].speaker);
	start(net, router, sequence);
	for (size_t i = 0; i < net->wire_count; i++)
		if (cut[i])
			speakers_set_wire(net, &net->wires[i], true);
}

void speakers_prefix(struct speakers *net, size_t router, size_t number, uint32_t metric)
{
	struct ftb_prefix prefix = { { FTB_IPV4, { 10, 0, 0, (uint8_t)number } }, 32 };

	if (metric)
		ftb_add_prefix(net->stations[router].speaker, &prefix, FTB_DIRECT, metric, net->now);
	else
		ftb_remove_prefix(net->stations[router].speaker, &prefix, FTB_DIRECT, net->now);
}

static void deliver(struct speakers *net, struct wire *wire, size_t end)
{
	while (wire->mail[end] && wire->mail[end]->arrival <= net->now) {
		const struct ftr_writer *body = &wire->mail[end]->body;
		struct ftr_error error = { "" };
		struct ftb_update update;

		if (ftb_update_decode(ftr_reader_of(body->data, body->size), &update, &error) !=
			    FTB_SOUND ||
		    ftb_peer_receive(wire->peers[end], &update, FTB_SOUND, net->now, &error) !=
			    FTB_SOUND)
			fail_msg("an UPDATE was refused: %s", error.text);
		ftb_update_clear(&update);
		drop_letter(&wire->mail[end]);
	}
}

static void collect(struct speakers *net, struct wire *wire, size_t end)
{
	struct letter **last = &wire->mail[1 - end];
	struct ftr_writer body = { 0 };

	while (wire->up && ftb_peer_next(wire->peers[end], &body)) {
		while (*last)
			last = &(*last)->next;
		*last = FTR_NEW(struct letter, 1);
		(*last)->arrival = net->now + 1 + ftr_random_below(&net->random, net->longest_delay);
		(*last)->body = body;
		body = (struct ftr_writer){ 0 };
		net->messages++;
	}
	ftr_writer_clear(&body);
}

/* Does all that is due now, and returns when more will be. */
static ftr_time step(struct speakers *net)
{
	ftr_time next = FTR_NEVER;

	for (size_t i = 0; i < 2 * net->wire_count; i++)
		deliver(net, &net->wires[i / 2], i % 2);
	for (size_t i = 0; i < net->count; i++)
		next = ftr_earlier(next, ftb_run(net->stations[i].speaker, net->now));
	for (size_t i = 0; i < 2 * net->wire_count; i++)
		collect(net, &net->wires[i / 2], i % 2);
	for (size_t i = 0; i < 2 * net->wire_count; i++)
		if (net->wires[i / 2].mail[i % 2])
			next = ftr_earlier(next, net->wires[i / 2].mail[i % 2]->arrival);
	return next;
}

void speakers_run(struct speakers *net, ftr_time duration)
{
	ftr_time end = net->now + duration;

	for (ftr_time next; (next = step(net)) <= end;)
		net->now = next;
	net->now = end;
}

uint64_t speakers_settle(struct speakers *net)
{
	ftr_time end = net->now + LONGEST_SETTLING_MS;
	uint64_t before = net->messages;

	for (ftr_time next; (next = step(net)) != FTR_NEVER; net->now = next)
		assert_true(next < end);
	return net->messages - before;
}

uint64_t speakers_digest(const struct speakers *net, size_t router)
{
	size_t count;
	struct ftb_listing *listings = ftb_list_database(net->stations[router].speaker, &count);
	uint64_t digest = 0;

	for (size_t i = 0; i < count; i++) {
		while (listings[i].bytes.left)
			digest = ftr_digest(digest, ftr_get8(&listings[i].bytes));
		while (listings[i].tlvs.left)
			digest = ftr_digest(digest, ftr_get8(&listings[i].tlvs));
	}
	free(listings);
	return digest;
}
