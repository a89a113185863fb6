// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A BGP-SPF speaker under any UPDATEs: raw ones, and a real neighbour's with some bytes
 * changed. Whatever it takes in, what it passes on must be an UPDATE that can be read.
 */
#include "bgpspf/speaker.h"
#include "fuzz/fuzz.h"

#define STEP_MS 700

static void ignore_route(void *arg, const struct ftb_route *route, bool present)
{
	(void)arg;
	(void)route;
	(void)present;
}

static void ignore_report(void *arg, struct ftr_key key, const struct ftr_ls *ls)
{
	(void)arg;
	(void)key;
	(void)ls;
}

static struct ftb_node node_of(uint32_t number)
{
	return (struct ftb_node){ 65000 + number, number };
}

/* With a link to `other`, a prefix, and an FT's TLV. */
static struct ftb_speaker *speaker_new(uint32_t number, uint32_t other)
{
	static const struct ftb_callbacks callbacks = { ignore_route, ignore_report };
	static const uint8_t paths[] = { 0xfd, 0xee, 0, 4, 0, 0, 0, 1 };
	const struct ftb_link link = { node_of(other),
				       { FTB_IPV4, true, 1, 1, { { 0 } }, { { 0 } } },
				       .metric = 1 };
	struct ftb_speaker *speaker = ftb_speaker_new(node_of(number), 1, &callbacks, NULL);
	struct ftb_prefix prefix = { { FTB_IPV4, { (uint8_t)number } }, 8 };
	struct ftr_advert advert = { 0 };

	ftb_configure(speaker, &ftb_defaults, 0);
	ftb_set_links(speaker, &link, 1, 0);
	ftb_add_prefix(speaker, &prefix, 4, 0, 0);
	ftr_advert_set(&advert, 1, paths, sizeof(paths));
	ftb_set_advert(speaker, &advert, 0);
	ftr_advert_clear(&advert);
	ftb_run(speaker, 0);
	return speaker;
}

static struct ftb_peer *peer_new(struct ftb_speaker *speaker, uint32_t number)
{
	return ftb_peer_new(speaker, &(struct ftb_session){ .remote = node_of(number),
							    .largest_message = 4096 });
}

/* Without a peer, it is only decoded. */
static enum ftb_verdict deliver(struct ftb_peer *peer, struct ftr_reader body, ftr_time now)
{
	struct ftb_update update;
	struct ftr_error error;
	enum ftb_verdict verdict = ftb_update_decode(body, &update, &error);

	if (peer && (verdict == FTB_SOUND || verdict == FTB_FLAWED))
		verdict = ftb_peer_receive(peer, &update, verdict, now, &error);
	ftb_update_clear(&update);
	return verdict;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ftr_reader input = ftr_reader_of(data, size);
	struct ftb_speaker *speaker = speaker_new(1, 2);
	struct ftb_speaker *neighbor = speaker_new(2, 1);
	struct ftb_peer *peers[] = { peer_new(speaker, 2), peer_new(speaker, 3) };
	struct ftb_peer *source = peer_new(neighbor, 1);
	struct ftr_writer body = { 0 };
	size_t count;

	for (ftr_time now = 0; input.left && now < 30 * STEP_MS; now += STEP_MS) {
		uint8_t step = ftr_get8(&input);
		struct ftr_reader message;

		if (step % 8 == 0) {
			message = ftr_get_span(&input, ftr_get8(&input));
		} else if (ftb_peer_next(source, &body)) {
			for (unsigned int changes = step / 16 % 4; changes--;) {
				uint16_t change = ftr_get16(&input);

				body.data[(change >> 8) % body.size] ^= (uint8_t)change;
			}
			message = ftr_reader_of(body.data, body.size);
		} else {
			ftb_peer_refresh(source);
			continue;
		}
		deliver(peers[step / 8 % 2], message, now);
		ftb_run(speaker, now);
		for (size_t i = 0; i < FTR_COUNT(peers); i++)
			while (ftb_peer_next(peers[i], &body))
				REQUIRE(deliver(NULL, ftr_reader_of(body.data, body.size), now) !=
					FTB_BROKEN);
	}
	free(ftb_list_database(speaker, &count));
	ftr_writer_clear(&body);
	ftb_speaker_free(speaker);
	ftb_speaker_free(neighbor);
	return 0;
}
