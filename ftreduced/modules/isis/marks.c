// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The LEEF bit (RFC 9667 4.6 and 5.1.6). It only serves diagnosis, so it must cost little.
 *
 * Every neighbour has a Link Attributes sub-TLV, with or without the bit. A change then
 * moves no neighbour to another fragment, which would send the LSP on all links. Once the
 * marks have stood for lsp-gen-interval, only the fragments that differ are reissued, and
 * isisd's own wait before a real change does not start again.
 */
#include "modules/isis/adapter.h"

#include "isisd/isis_mt.h"

#include "wire/codes.h"

/* What is to be advertised, and how the entries seen so far differed from it. */
struct marking {
	bool wanted;
	/* By node ID, as in the LSP. */
	struct ftr_map marked;
	bool changed;
	bool resized;
};

static uint64_t node_id_of(const struct ftm_isis_link *link)
{
	const struct isis_circuit *circuit = link->adjacency->circuit;

	if (circuit->circ_type != CIRCUIT_T_BROADCAST)
		return ftm_isis_system(link->adjacency->sysid) << 8;
	return ftm_isis_number(link->level->number == ISIS_LEVEL1 ? circuit->u.bc.l1_desig_is
								  : circuit->u.bc.l2_desig_is,
			       FTM_ISIS_NODE_ID_SIZE);
}

static struct marking marking_of(const struct ftm_isis_level *level)
{
	struct marking marking = { .wanted = ftm_isis_speaks_rfc(level) };
	struct ftm_isis_link *link;

	for (size_t at = 0; (link = ftr_map_next(&level->links, &at));)
		if (link->verdict.marked)
			ftr_map_put(&marking.marked, ftr_key_of(node_id_of(link)), link);
	return marking;
}

/* Only a build may resize, since the fragments have been laid out by any other time. */
static void mark_list(struct marking *marking, const struct isis_item_list *list, bool building)
{
	for (struct isis_item *item = list ? list->head : NULL; item; item = item->next) {
		struct isis_extended_reach *entry = (struct isis_extended_reach *)item;
		struct ftr_key node = ftr_key_of(ftm_isis_number(entry->id, sizeof(entry->id)));
		uint8_t flags = ftr_map_get(&marking->marked, node) ? FTR_ISIS_LINK_LEEF : 0;
		/* RFC 5029 2: the type, the length, and 16 bits of flags. */
		const uint8_t sub_tlv[] = { FTR_ISIS_SUB_LINK_ATTRIBUTES, 2, 0, flags };
		uint8_t size = marking->wanted ? sizeof(sub_tlv) : 0;

		if (entry->encoded_len != size && !building) {
			marking->resized = true;
			continue;
		}
		marking->changed |= memcmp(entry->encoded, sub_tlv, size) != 0;
		memcpy(entry->encoded, sub_tlv, size);
		entry->encoded_len = size;
	}
}

static void mark(struct marking *marking, struct isis_lsp *lsp, bool building)
{
	unsigned int count;
	struct isis_area_mt_setting **topologies = area_mt_settings(lsp->area, &count);

	mark_list(marking, &lsp->tlvs->extended_reach, building);
	for (unsigned int i = 0; i < count; i++)
		mark_list(marking, isis_lookup_mt_items(&lsp->tlvs->mt_reach, topologies[i]->mtid),
			  building);
}

static void update_fragment(struct marking *marking, struct isis_lsp *fragment)
{
	if (!fragment->tlvs || !fragment->hdr.rem_lifetime)
		return;
	marking->changed = false;
	mark(marking, fragment, false);
	if (marking->changed) {
		lsp_inc_seqno(fragment, 0);
		lsp_flood(fragment, NULL);
	}
}

static void update(struct event *event)
{
	const struct ftm_isis_level *level = EVENT_ARG(event);
	struct isis_lsp *zero = ftm_isis_own_lsp(level);
	struct isis_lsp *fragment;
	struct marking marking;
	struct listnode *node;

	/* The build that is to come takes the marks along. */
	if (!zero || level->area->lsp_regenerate_pending[level->number - 1])
		return;
	marking = marking_of(level);
	update_fragment(&marking, zero);
	for (ALL_LIST_ELEMENTS_RO(zero->lspu.frags, node, fragment))
		update_fragment(&marking, fragment);
	if (marking.resized)
		lsp_regenerate_schedule(level->area, level->number, 0);
	ftr_map_clear(&marking.marked, NULL);
}

void ftm_isis_marks_changed(struct ftm_isis_level *level)
{
	event_cancel(&level->marks_timer);
	event_add_timer(master, update, level, level->area->lsp_gen_interval[level->number - 1],
			&level->marks_timer);
}

void ftm_isis_marks_build(const struct ftm_isis_level *level, struct isis_lsp *lsp)
{
	struct marking marking = marking_of(level);

	mark(&marking, lsp, true);
	ftr_map_clear(&marking.marked, NULL);
}
