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
 * Under RFC 9667, a link that starts to flood is resynchronised too: the gate pays what
 * this end owes, but another vendor's router keeps no account of what it owes us.
 *
 * After the exchange, a closed link leaves most periodic CSNPs out. isisd's timer
 * keeps running, so the next one goes out on time when the link floods again.
 */
#include "modules/isis/adapter.h"

/* The pause before each CSNP set. The last is only for a silent neighbour. */
static const long pauses_ms[] = { 200, 1000, 5000 };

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

static void take_step(struct event *event)
{
	struct ftm_isis_link *link = EVENT_ARG(event);

	if (++link->exchange_step < array_size(pauses_ms)) {
		describe_database(link);
		event_add_timer_msec(master, take_step, link, pauses_ms[link->exchange_step],
				     &link->exchange_timer);
	} else if (!is_shared(link) && !link->described) {
		describe_database(link);
		send_database(link);
	}
}

void ftm_isis_exchange_start(struct ftm_isis_link *link)
{
	event_add_timer_msec(master, take_step, link, pauses_ms[0], &link->exchange_timer);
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
		event_cancel(&link->exchange_timer);
		link->exchange_step = 0;
		link->described_below = 0;
		link->described = false;
		ftm_isis_exchange_start(link);
		return;
	}
	/* 6.8.7. One set serves a whole LAN. */
	if (!ftm_isis_any_link(link->level, link->adjacency->circuit, awaits_csnp))
		event_add_timer_msec(master, on_csnp_timer, link, pauses_ms[0], &link->csnp_timer);
}

static int on_csnp(struct isis_circuit *circuit, int number, const uint8_t *snpa,
		   const uint8_t *start, const uint8_t *stop)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(circuit->area, number);
	struct ftm_isis_link *link = level ? ftm_isis_link_of_sender(level, circuit, snpa) : NULL;
	uint64_t last = ftm_isis_number(stop, FTM_ISIS_LSP_ID_SIZE);

	/* A gap means that a CSNP of the set was lost. */
	if (!link || ftm_isis_number(start, FTM_ISIS_LSP_ID_SIZE) > link->described_below)
		return 0;
	if (last == UINT64_MAX)
		link->described = true;
	else if (last >= link->described_below)
		link->described_below = last + 1;
	return 0;
}

static int on_periodic_csnp(struct isis_circuit *circuit, int number)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(circuit->area, number);
	const struct ftm_isis_link *link =
		level ? ftm_isis_link_find(level, ftm_isis_sole_adjacency(level, circuit)) : NULL;

	return link && !link->exchange_timer &&
	       ftm_link_skip_repair(link->link, circuit->csnp_interval[number - 1]);
}

void ftm_isis_exchange_init(void)
{
	hook_register(isis_csnp_skip_hook, on_periodic_csnp);
	hook_register(isis_csnp_hook, on_csnp);
}
