// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The database exchange of a new adjacency. isisd leaves much of it to the
 * periodic CSNPs: it sends no first one when an adjacency returns on a circuit
 * that stayed up, nor on a LAN, and it ignores what the neighbour's first one
 * shows if that comes before this end is up. Reduction counts on a new link
 * being in step, however rare the periodic CSNPs are.
 *
 * A whole CSNP set from the neighbour makes isisd send all that the neighbour
 * lacks. So each end describes its database, and an end that hears no such
 * description sends everything, as ISO 10589 7.3.17 c) has it.
 *
 * A CSNP set is thus a request too, and a router that returns would be sent the
 * database by every neighbour. So on a point-to-point link our set waits until
 * requests.c has fetched what the neighbour described. Neighbours that describe
 * nothing get it in turn, each once the one before has stopped sending. The
 * waits are counted in rounds of a timer, so overload stretches them.
 *
 * Under RFC 9667, a link that starts to flood is resynchronised too: the gate pays what
 * this end owes, but another vendor's router keeps no account of what it owes us.
 *
 * After the exchange, a closed link leaves most periodic CSNPs out. isisd's timer
 * keeps running, so the next one goes out on time when the link floods again.
 */
#include "modules/isis/adapter.h"

#define ROUND_MS 100
/* By then our hello has brought the other end up. */
#define LEAST_ROUNDS 3
/* An earlier release sends everything to a neighbour that is silent for 6 s. */
#define MOST_ROUNDS 40
/* A turn ends after so many rounds without news. */
#define TURN_ROUNDS 3

#define RESYNCHRONIZE_MS 200

/*
 * The pauses after the first CSNP set. It is sent again only while the exchange is incomplete.
 * Together they outlast a stock neighbour's interval between periodic CSNPs.
 */
static const long pauses_ms[] = { 1000, 4000, 6000 };

static void send_database(const struct ftm_isis_link *link)
{
	struct isis_lsp *lsp;

	frr_each (lspdb, ftm_isis_database(link->level), lsp)
		if (lsp->hdr.seqno)
			isis_tx_queue_add(link->adjacency->circuit->tx_queue, lsp, TX_LSP_NORMAL);
}

static bool is_shared(const struct ftm_isis_link *link)
{
	return ftm_isis_is_shared(link->level, link->adjacency->circuit);
}

/* Among more than two routers, CSNPs are the designated one's job. */
static void describe_database(const struct ftm_isis_link *link)
{
	struct isis_circuit *circuit = link->adjacency->circuit;

	if (!is_shared(link) || circuit->u.bc.is_dr[link->level->number - 1])
		send_csnp(circuit, link->level->number);
}

static bool is_p2p(const struct ftm_isis_link *link)
{
	return link->adjacency->circuit->circ_type == CIRCUIT_T_P2P;
}

static bool lacks_some(const struct ftm_isis_link *link)
{
	return link->requests.lacking.count > 0;
}

bool ftm_isis_is_exchanging(const struct ftm_isis_link *link)
{
	return link->exchange.waiting || link->exchange.timer;
}

/* After the first CSNP set */

static void take_step(struct event *event)
{
	struct ftm_isis_link *link = EVENT_ARG(event);
	struct ftm_isis_exchange *exchange = &link->exchange;
	bool last = ++exchange->step == array_size(pauses_ms);

	if (is_p2p(link) && exchange->described && !lacks_some(link)) {
		ftm_isis_exchange_stop(link);
		return;
	}
	/* A LAN loses LSPs unnoticed. Elsewhere, the neighbour's set may just be waiting as ours did. */
	if (is_p2p(link) ? exchange->step > 1 : exchange->step == 1 || !exchange->described)
		describe_database(link);
	if (!last) {
		event_add_timer_msec(master, take_step, link, pauses_ms[exchange->step],
				     &exchange->timer);
		return;
	}
	if (!is_shared(link) && !exchange->described)
		send_database(link);
	ftm_isis_exchange_stop(link);
}

/* Before it */

static void end_wait(struct ftm_isis_link *link)
{
	link->exchange.waiting = false;
	describe_database(link);
	event_add_timer_msec(master, take_step, link, pauses_ms[0], &link->exchange.timer);
}

static void take_round(struct ftm_isis_link *link, bool fetching)
{
	struct ftm_isis_exchange *exchange = &link->exchange;
	struct ftm_isis_level *level = link->level;

	if (++exchange->rounds < LEAST_ROUNDS)
		return;
	if (!is_p2p(link) || exchange->rounds >= MOST_ROUNDS ||
	    (exchange->described && !lacks_some(link))) {
		end_wait(link);
	} else if (!fetching && !level->turn) {
		level->turn = link;
		level->turn_rounds = TURN_ROUNDS;
		end_wait(link);
	}
}

static void on_round(struct event *event)
{
	struct ftm_isis_level *level = EVENT_ARG(event);
	struct ftm_isis_link *link;
	bool fetching = false;
	bool more = false;

	if (level->turn && !--level->turn_rounds)
		level->turn = NULL;
	for (size_t at = 0; (link = ftr_map_next(&level->links, &at));) {
		/* The neighbour whose turn it is has been asked for everything. */
		if (link->requests.due && !level->turn)
			ftm_isis_requests_send(link);
		fetching |= lacks_some(link);
	}
	for (size_t at = 0; (link = ftr_map_next(&level->links, &at));) {
		if (link->exchange.waiting)
			take_round(link, fetching);
		more |= link->exchange.waiting || link->requests.due;
	}
	if (more || level->turn)
		ftm_isis_exchange_wake(level);
}

void ftm_isis_exchange_wake(struct ftm_isis_level *level)
{
	event_add_timer_msec(master, on_round, level, ROUND_MS, &level->round_timer);
}

/* Once the neighbour has described its database, the requests know what more is to come. */
void ftm_isis_exchange_news(const struct ftm_isis_link *link)
{
	if (link->level->turn == link && (!link->exchange.described || lacks_some(link)))
		link->level->turn_rounds = TURN_ROUNDS;
}

/*
 * What another exchange has brought, this neighbour most likely has. Our CSNP set is still to tell
 * it of the LSP, and its own set, or the lack of one, makes us send what it has not.
 */
bool ftm_isis_exchange_covers(const struct ftm_isis_link *link, const struct ftm_isis_link *from)
{
	return from && ftm_isis_is_exchanging(from) && link->exchange.waiting &&
	       !link->exchange.described && !link->exchange.described_below;
}

void ftm_isis_exchange_start(struct ftm_isis_link *link)
{
	ftm_isis_exchange_stop(link);
	link->exchange = (struct ftm_isis_exchange){ .waiting = true };
	ftm_isis_exchange_wake(link->level);
}

void ftm_isis_exchange_stop(struct ftm_isis_link *link)
{
	event_cancel(&link->exchange.timer);
	ftm_isis_requests_clear(link);
	if (link->level->turn == link)
		link->level->turn = NULL;
}

static void on_csnp_timer(struct event *event)
{
	describe_database(EVENT_ARG(event));
}

static bool awaits_csnp(const struct ftm_isis_link *link)
{
	return link->csnp_timer != NULL;
}

void ftm_isis_resynchronize(struct ftm_isis_link *link)
{
	/* 5.1.5 and 6.8.1: temporary flooding begins as a new adjacency does. */
	if ((link->requested || link->verdict.asking) && !is_shared(link)) {
		ftm_isis_exchange_start(link);
		return;
	}
	/* 6.8.7. One set serves a whole LAN. */
	if (!ftm_isis_any_link(link->level, link->adjacency->circuit, awaits_csnp))
		event_add_timer_msec(master, on_csnp_timer, link, RESYNCHRONIZE_MS,
				     &link->csnp_timer);
}

static int on_csnp(struct isis_circuit *circuit, int number, const uint8_t *snpa,
		   const uint8_t *start, const uint8_t *stop)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(circuit->area, number);
	struct ftm_isis_link *link = level ? ftm_isis_link_of_sender(level, circuit, snpa) : NULL;
	uint64_t last = ftm_isis_number(stop, FTM_ISIS_LSP_ID_SIZE);

	/* A gap means that a CSNP of the set was lost. */
	if (!link || ftm_isis_number(start, FTM_ISIS_LSP_ID_SIZE) > link->exchange.described_below)
		return 0;
	if (last == UINT64_MAX)
		link->exchange.described = true;
	else if (last >= link->exchange.described_below)
		link->exchange.described_below = last + 1;
	return 0;
}

static int on_periodic_csnp(struct isis_circuit *circuit, int number)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(circuit->area, number);
	const struct ftm_isis_link *link =
		level ? ftm_isis_link_find(level, ftm_isis_sole_adjacency(level, circuit)) : NULL;

	if (!link)
		return 0;
	if (ftm_isis_is_exchanging(link))
		return link->exchange.waiting && is_p2p(link);
	return ftm_link_skip_repair(link->link, circuit->csnp_interval[number - 1]);
}

void ftm_isis_exchange_init(void)
{
	hook_register(isis_csnp_skip_hook, on_periodic_csnp);
	hook_register(isis_csnp_hook, on_csnp);
}
