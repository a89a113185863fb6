// SPDX-License-Identifier: GPL-2.0-or-later
/* A link for each adjacency that is up, at each of its levels. */
#include "modules/isis/adapter.h"

DEFINE_MTYPE_STATIC(ISISD, FTM_ADJACENCY, "Flooding reduction adjacency");

static struct ftr_key adjacency_key(const struct isis_adjacency *adjacency)
{
	return ftr_key_of((uintptr_t)adjacency);
}

struct ftm_isis_link *ftm_isis_link_find(const struct ftm_isis_level *level,
					 const struct isis_adjacency *adjacency)
{
	return ftr_map_get(&level->links, adjacency_key(adjacency));
}

struct ftm_isis_link *ftm_isis_link_of_sender(const struct ftm_isis_level *level,
					      const struct isis_circuit *circuit,
					      const uint8_t *snpa)
{
	struct list *neighbors;

	if (circuit->circ_type != CIRCUIT_T_BROADCAST)
		return ftm_isis_link_find(level, circuit->u.p2p.neighbor);
	neighbors = circuit->u.bc.adjdb[level->number - 1];
	return ftm_isis_link_find(level, isis_adj_lookup_snpa(snpa, neighbors));
}

struct ftm_isis_link *ftm_isis_p2p_link(const struct isis_circuit *circuit, int number)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(circuit->area, number);

	if (!level || circuit->circ_type != CIRCUIT_T_P2P)
		return NULL;
	return ftm_isis_link_find(level, circuit->u.p2p.neighbor);
}

const struct isis_adjacency *ftm_isis_sole_adjacency(const struct ftm_isis_level *level,
						     const struct isis_circuit *circuit)
{
	struct ftm_isis_walk first = ftm_isis_walk_of(circuit, level->number);

	return first.rest ? NULL : first.adjacency;
}

bool ftm_isis_any_link(const struct ftm_isis_level *level, const struct isis_circuit *circuit,
		       bool (*test)(const struct ftm_isis_link *link))
{
	FTM_ISIS_EACH_ADJACENCY (circuit, level->number, at) {
		const struct ftm_isis_link *link = ftm_isis_link_find(level, at.adjacency);

		if (link && test(link))
			return true;
	}
	return false;
}

bool ftm_isis_is_shared(const struct ftm_isis_level *level, const struct isis_circuit *circuit)
{
	return circuit->circ_type == CIRCUIT_T_BROADCAST &&
	       circuit->upadjcount[level->number - 1] > 1;
}

static bool is_requested(const struct ftm_isis_link *link)
{
	return link->requested;
}

static uint32_t flags_of(const struct ftm_isis_level *level, struct isis_circuit *circuit)
{
	uint32_t flags = FTR_LINK_UP;

	if (circuit->circ_type == CIRCUIT_T_BROADCAST)
		flags |= FTR_LINK_BROADCAST;
	if (ftm_isis_is_shared(level, circuit))
		flags |= FTR_LINK_SHARED;
	/* isisd cannot send an LSP that is too large for the circuit. */
	if (isis_circuit_pdu_size(circuit) < level->area->lsp_mtu)
		flags |= FTR_LINK_PARTIAL;
	/* RFC 9667 6.6.2.1: one member's request is for the whole LAN. */
	if (ftm_isis_any_link(level, circuit, is_requested))
		flags |= FTR_LINK_REQUESTED;
	return flags;
}

static struct ftr_link report_of(const struct ftm_isis_level *level,
				 const struct isis_adjacency *adjacency)
{
	struct ftr_link report = {
		.flags = flags_of(level, adjacency->circuit),
		.neighbor = ftm_isis_system(adjacency->sysid),
		.hello_ms = ftm_isis_hello_ms(adjacency->circuit, level->number),
	};

	strlcpy(report.interface, adjacency->circuit->interface->name, sizeof(report.interface));
	if (adjacency->ipv4_address_count)
		memcpy(report.address4, adjacency->ipv4_addresses, sizeof(report.address4));
	if (adjacency->global_ipv6_count)
		memcpy(report.address6, adjacency->global_ipv6_addrs, sizeof(report.address6));
	else if (adjacency->ll_ipv6_count)
		memcpy(report.address6, adjacency->ll_ipv6_addrs, sizeof(report.address6));
	return report;
}

static void link_free(void *link_arg)
{
	struct ftm_isis_link *link = link_arg;

	if (link->verdict.marked)
		ftm_isis_marks_changed(link->level);
	ftm_isis_exchange_stop(link);
	event_cancel(&link->csnp_timer);
	ftm_fetch_end(link->link);
	ftm_link_free(link->link);
	XFREE(MTYPE_FTM_ADJACENCY, link);
}

static void forget(struct ftm_isis_level *level, const struct isis_adjacency *adjacency)
{
	struct ftm_isis_link *link = ftr_map_take(&level->links, adjacency_key(adjacency));

	if (link)
		link_free(link);
}

static bool is_up(const struct isis_adjacency *adjacency, int number)
{
	return adjacency->adj_state == ISIS_ADJ_UP && adjacency->level & number;
}

static void follow(struct ftm_isis_level *level, struct isis_adjacency *adjacency)
{
	struct ftm_isis_link *link = ftm_isis_link_find(level, adjacency);
	struct ftr_link report;

	if (!is_up(adjacency, level->number & adjacency->circuit->is_type)) {
		forget(level, adjacency);
		return;
	}
	report = report_of(level, adjacency);
	if (link) {
		ftm_link_update(link->link, &report);
		return;
	}
	link = XCALLOC(MTYPE_FTM_ADJACENCY, sizeof(*link));
	link->level = level;
	link->adjacency = adjacency;
	link->link = ftm_link_new(level->domain, &report, link);
	ftr_map_put(&level->links, adjacency_key(adjacency), link);
	ftm_fetch_begin(link->link);
	ftm_isis_exchange_start(link);
}

void ftm_isis_heed(void *link_arg, struct ftm_verdict verdict)
{
	struct ftm_isis_link *link = link_arg;
	struct ftm_verdict old = link->verdict;

	link->verdict = verdict;
	if (verdict.asking != old.asking)
		ftm_isis_request_changed(link);
	if (verdict.marked != old.marked)
		ftm_isis_marks_changed(link->level);
	if (old.closed && !verdict.closed && ftm_isis_speaks_rfc(link->level))
		ftm_isis_resynchronize(link);
}

void ftm_isis_circuit_refresh(struct ftm_isis_level *level, const struct isis_circuit *circuit)
{
	struct isis_adjacency *adjacency;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(level->area->adjacency_list, node, adjacency))
		if (adjacency->circuit == circuit)
			follow(level, adjacency);
}

void ftm_isis_links_refresh(struct ftm_isis_level *level)
{
	struct isis_adjacency *adjacency;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(level->area->adjacency_list, node, adjacency))
		follow(level, adjacency);
}

void ftm_isis_links_clear(struct ftm_isis_level *level)
{
	ftr_map_clear(&level->links, link_free);
}

/*
 * isisd miscounts a circuit's adjacencies when its levels change, and sends no LSP where
 * it counts none. Standard flooding hides that behind the other links.
 *
 * This goes by the area's list: isis_circuit_down() calls the hook while it frees a LAN's own
 * lists node by node.
 */
static void recount(struct isis_circuit *circuit, int number)
{
	struct isis_adjacency *adjacency;
	struct listnode *node;
	uint16_t count = 0;

	for (ALL_LIST_ELEMENTS_RO(circuit->area->adjacency_list, node, adjacency))
		count += adjacency->circuit == circuit && is_up(adjacency, number);
	circuit->upadjcount[number - 1] = count;
}

/* Whatever happened to the adjacency, its old exchange is over. */
static int on_adjacency(struct isis_adjacency *adjacency)
{
	struct isis_circuit *circuit = adjacency->circuit;

	for (int number = ISIS_LEVEL1; number <= ISIS_LEVEL2; number++) {
		struct ftm_isis_level *level = ftm_isis_level_find(circuit->area, number);

		recount(circuit, number);
		if (!level)
			continue;
		forget(level, adjacency);
		/* A third router makes the LAN's other links shared at once. */
		if (circuit->circ_type == CIRCUIT_T_BROADCAST && adjacency->adj_state == ISIS_ADJ_UP)
			ftm_isis_links_refresh(level);
		else
			follow(level, adjacency);
	}
	return 0;
}

void ftm_isis_links_init(void)
{
	hook_register(isis_adj_state_change_hook, on_adjacency);
	hook_register(isis_adj_restart_hook, on_adjacency);
}
