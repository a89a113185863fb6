// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Requests during the exchange on a point-to-point link. isisd would ask each neighbour that
 * describes an LSP for it, and keeps no list of them. Here each link has such a list, and fetch.h
 * chooses who is asked. The list also shows which neighbours need no flood of the answer.
 */
#include "modules/isis/adapter.h"

#include "base/mem.h"

static int on_request(struct isis_circuit *circuit, int number, const struct isis_lsp_entry *entry)
{
	struct ftm_isis_link *link = ftm_isis_p2p_link(circuit, number);
	struct isis_lsp_hdr header = { .rem_lifetime = entry->rem_lifetime,
				       .seqno = entry->seqno,
				       .checksum = entry->checksum };
	struct ftr_instance instance;

	if (circuit->circ_type != CIRCUIT_T_P2P || !ftm_isis_level_find(circuit->area, number))
		return 0;
	/* This end is not up yet. Once it is, its own CSNPs ask for all that it lacks. */
	if (!link)
		return 1;
	if (!ftm_isis_is_exchanging(link) || !entry->seqno)
		return 0;

	memcpy(header.lsp_id, entry->id, sizeof(header.lsp_id));
	instance = ftm_isis_instance(&header);
	free(ftr_map_put(&link->requests.lacking, instance.key,
			 ftr_copy(&instance, 1, sizeof(instance))));
	ftm_isis_request_again(link);
	return 1;
}

void ftm_isis_request_again(void *link_arg)
{
	struct ftm_isis_link *link = link_arg;

	link->requests.due = true;
	ftm_isis_exchange_wake(link->level);
}

/* The neighbour's time to answer has begun, so the request must not wait for isisd's timer. */
static void send_psnp_now(struct isis_circuit *circuit, int number)
{
	struct event **timer = &circuit->t_send_psnp[number - 1];

	event_cancel(timer);
	event_add_timer(master, number == ISIS_LEVEL1 ? send_l1_psnp : send_l2_psnp, circuit, 0,
			timer);
}

void ftm_isis_requests_send(struct ftm_isis_link *link)
{
	struct isis_circuit *circuit = link->adjacency->circuit;
	const struct ftr_instance *instance;
	bool asked = false;

	link->requests.due = false;
	for (size_t at = 0; (instance = ftr_map_next(&link->requests.lacking, &at));) {
		uint64_t id = htobe64(instance->key.low);
		struct isis_lsp *lsp = lsp_search(ftm_isis_database(link->level), (uint8_t *)&id);

		if (lsp && ftm_fetch_ask(link->link, instance)) {
			ISIS_SET_FLAG(lsp->SSNflags, circuit);
			asked = true;
		}
	}
	if (asked)
		send_psnp_now(circuit, link->level->number);
}

bool ftm_isis_requests_settle(struct ftm_isis_link *link, const struct ftr_instance *instance)
{
	struct ftr_instance *theirs = ftr_map_get(&link->requests.lacking, instance->key);
	bool same;

	if (!theirs)
		return false;
	if (theirs->sequence > instance->sequence)
		return true;
	same = theirs->sequence == instance->sequence && theirs->checksum == instance->checksum &&
	       theirs->flushed == instance->flushed;
	free(ftr_map_take(&link->requests.lacking, instance->key));
	return same;
}

void ftm_isis_requests_clear(struct ftm_isis_link *link)
{
	ftr_map_clear(&link->requests.lacking, free);
	link->requests.due = false;
}

void ftm_isis_requests_init(void)
{
	hook_register(isis_lsp_request_hook, on_request);
}
