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

static void take_step(struct event *event)
{
	struct ftm_isis_link *link = EVENT_ARG(event);
	struct isis_circuit *circuit = link->adjacency->circuit;
	int number = link->level->number;
	bool shared = circuit->circ_type == CIRCUIT_T_BROADCAST &&
		      circuit->upadjcount[number - 1] > 1;

	if (++link->exchange_step < array_size(pauses_ms)) {
		/* Among more than two routers, CSNPs are the designated one's job. */
		if (!shared || circuit->u.bc.is_dr[number - 1])
			send_csnp(circuit, number);
		event_add_timer_msec(master, take_step, link, pauses_ms[link->exchange_step],
				     &link->exchange_timer);
	} else if (!shared && !link->described) {
		send_csnp(circuit, number);
		send_database(link);
	}
}

void ftm_isis_exchange_start(struct ftm_isis_link *link)
{
	event_add_timer_msec(master, take_step, link, pauses_ms[0], &link->exchange_timer);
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
