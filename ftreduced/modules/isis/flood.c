// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Flooding: which circuits get the SRM flag for a new LSP. What SNPs ask for
 * and what is retransmitted is never offered to the gate.
 *
 * A suppressed flood leaves both flags of the circuit alone. A pending
 * acknowledgement still goes out, and a pending retransmission carries the new
 * instance, since isisd queues the database entry and not a copy.
 *
 * A broadcast circuit has no acknowledgements. A loss there is repaired by the
 * designated router's CSNPs, as it is without reduction.
 */
#include "modules/isis/adapter.h"

/* False if the circuit has links, and none of them takes the flood. */
static bool offer(const struct ftm_isis_level *level, const struct isis_circuit *circuit,
		  const struct ftr_instance *instance, bool significant)
{
	bool asked = false;
	bool taken = false;

	FTM_ISIS_EACH_ADJACENCY (circuit, level->number, at) {
		const struct ftm_isis_link *link = ftm_isis_link_find(level, at.adjacency);

		if (link) {
			asked = true;
			taken |= ftm_link_offer(link->link, instance, significant);
		}
	}
	return taken || !asked;
}

static bool is_own(const struct isis_lsp *lsp)
{
	return memcmp(lsp->hdr.lsp_id, lsp->area->isis->sysid, ISIS_SYS_ID_LEN) == 0;
}

/* True if the exchange on this circuit makes the flood needless. */
static bool spare(const struct isis_circuit *circuit, const struct ftm_isis_link *from,
		  const struct isis_lsp *lsp, const struct ftr_instance *instance)
{
	struct ftm_isis_link *link = ftm_isis_p2p_link(circuit, lsp->level);

	if (!link)
		return false;
	/* A CSNP set shows nothing of a purge whose LSP it has not. */
	return ftm_isis_requests_settle(link, instance) ||
	       (!instance->flushed && ftm_isis_exchange_covers(link, from));
}

/* Each new instance is flooded, so this is also where the database is followed. */
static int on_flood(struct isis_lsp *lsp, struct isis_circuit *from)
{
	struct ftm_isis_level *level = ftm_isis_level_find(lsp->area, lsp->level);
	struct ftr_instance instance = ftm_isis_instance(&lsp->hdr);
	const struct ftm_isis_link *sender = from ? ftm_isis_p2p_link(from, lsp->level) : NULL;
	struct isis_circuit *circuit;
	struct listnode *node;
	bool significant;

	if (!level)
		return 0;
	ftm_ls_hold(level->domain, &instance);
	significant = ftm_isis_report(level, lsp) && is_own(lsp);
	if (sender)
		ftm_isis_exchange_news(sender);
	for (ALL_LIST_ELEMENTS_RO(lsp->area->circuit_list, node, circuit)) {
		if (spare(circuit, sender, lsp, &instance) || circuit == from ||
		    !circuit->tx_queue || !offer(level, circuit, &instance, significant))
			continue;
		/* A new instance must not pass for a retransmission of the last. */
		isis_tx_queue_del(circuit->tx_queue, lsp);
		isis_tx_queue_add(circuit->tx_queue, lsp, TX_LSP_NORMAL);
	}
	return 1;
}

/*
 * In two cases isisd leaves a new instance of its own LSP to CSNPs, or to ways
 * round this router that the FT need not have. These two hooks flood it.
 */
static int on_renumber(struct isis_lsp *lsp)
{
	lsp_flood(lsp, NULL);
	return 0;
}

static int on_generate(struct isis_lsp *lsp)
{
	struct isis_lsp *fragment;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(lsp->lspu.frags, node, fragment))
		lsp_flood(fragment, NULL);
	return 0;
}

static struct ftm_isis_link *sender_of(const struct isis_circuit *circuit, int number,
				       const uint8_t *snpa)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(circuit->area, number);

	return level ? ftm_isis_link_of_sender(level, circuit, snpa) : NULL;
}

static int on_receive(struct isis_circuit *circuit, int number, const uint8_t *snpa,
		      const struct isis_lsp_hdr *header, struct isis_lsp *lsp, int comparison)
{
	struct ftm_isis_link *link = sender_of(circuit, number, snpa);
	struct ftr_instance instance = ftm_isis_instance(header);

	if (!link)
		return 0;
	ftm_link_receive(link->link, &instance, !lsp || comparison == LSP_NEWER);

	/* This stops the retransmissions, where on_outdated() leaves the answer out. */
	if (lsp && comparison == LSP_OLDER && !is_own(lsp) && circuit->circ_type == CIRCUIT_T_P2P)
		ISIS_SET_FLAG(lsp->SSNflags, circuit);

	/*
	 * isisd does not acknowledge its own purge when that comes back. It
	 * counts on the copy that it sent, which we may have suppressed.
	 */
	if (lsp && comparison == LSP_EQUAL && !lsp->hdr.rem_lifetime && is_own(lsp) &&
	    circuit->circ_type == CIRCUIT_T_P2P)
		ISIS_SET_FLAG(lsp->SSNflags, circuit);
	return 0;
}

static int on_described(struct isis_circuit *circuit, int number, const uint8_t *snpa,
			struct isis_lsp *lsp)
{
	struct ftm_isis_link *link = sender_of(circuit, number, snpa);
	struct ftr_instance instance = ftm_isis_instance(&lsp->hdr);

	if (link)
		ftm_link_confirm(link->link, &instance);
	return 0;
}

/*
 * isisd answers an older instance with the newer one at once, even a late acknowledgement. While
 * an LSP keeps changing, each answer then draws another, on closed links too. So none is given if
 * the newer instance is on its way: owed within the bound, or queued until it is acknowledged.
 * A neighbour that has no instance at all is always answered.
 */
static int on_outdated(struct isis_circuit *circuit, struct isis_lsp *lsp, uint32_t sequence)
{
	const struct ftm_isis_link *link = ftm_isis_p2p_link(circuit, lsp->level);

	if (!link || !sequence)
		return 0;
	if (!ftm_link_withholds(link->link, ftm_isis_key(lsp)))
		return isis_tx_queue_has(circuit->tx_queue, lsp);
	/* What is queued is from before the debt, and its retransmission would pay that early. */
	isis_tx_queue_del(circuit->tx_queue, lsp);
	return 1;
}

bool ftm_isis_resend(void *link_arg, struct ftr_key key)
{
	const struct ftm_isis_link *link = link_arg;
	struct isis_lsp *lsp = ftm_isis_lsp_find(link->level, key);

	if (!lsp)
		return false;
	/* A purge that was kept for this needs time for retransmissions too. */
	if (lsp->age_out < ZERO_AGE_LIFETIME)
		lsp->age_out = ZERO_AGE_LIFETIME;
	isis_tx_queue_add(link->adjacency->circuit->tx_queue, lsp, TX_LSP_NORMAL);
	return true;
}

static bool overdue_waits(const struct ftm_isis_link *link)
{
	struct isis_lsp *lsp = link->has_overdue ? ftm_isis_lsp_find(link->level, link->overdue.key)
						 : NULL;

	return lsp && lsp->hdr.seqno == link->overdue.sequence &&
	       isis_tx_queue_has(link->adjacency->circuit->tx_queue, lsp);
}

/* On a LAN, only an LSP that could not be sent is retransmitted. */
static int on_retransmit(struct isis_lsp *lsp, struct isis_circuit *circuit)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(lsp->area, lsp->level);
	struct ftm_isis_link *link;

	if (!level || !(circuit->is_type & lsp->level))
		return 0;
	link = ftm_isis_link_find(level, ftm_isis_sole_adjacency(level, circuit));
	if (link && !overdue_waits(link)) {
		link->overdue = ftm_isis_instance(&lsp->hdr);
		link->has_overdue = true;
	}
	return 0;
}

/*
 * isisd gives up on an LSP when the kernel has no buffer for it, or when it exceeds the
 * circuit's MTU. The FT may have no other way, so it stays queued: it either gets through,
 * or stalls the link.
 */
static int on_send_failed(struct isis_lsp *lsp, struct isis_circuit *circuit)
{
	return 1;
}

/* The queue has no order and holds both levels, so only retransmissions count. */
bool ftm_isis_unacknowledged(void *link_arg, struct ftr_instance *pending)
{
	struct ftm_isis_link *link = link_arg;

	link->has_overdue = overdue_waits(link);
	if (link->has_overdue)
		*pending = link->overdue;
	return link->has_overdue;
}

void ftm_isis_flood_init(void)
{
	hook_register(isis_lsp_flood_hook, on_flood);
	hook_register(isis_lsp_renumber_hook, on_renumber);
	hook_register(isis_lsp_generate_hook, on_generate);
	hook_register(isis_lsp_receive_hook, on_receive);
	hook_register(isis_lsp_described_hook, on_described);
	hook_register(isis_lsp_outdated_hook, on_outdated);
	hook_register(isis_lsp_retransmit_hook, on_retransmit);
	hook_register(isis_lsp_send_failed_hook, on_send_failed);
}
