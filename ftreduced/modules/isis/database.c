// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an LSP says about the topology. It is read from the PDU: isisd's parser
 * skips our TLVs, and the originator must see exactly what the others see.
 */
#include "modules/isis/adapter.h"

#include "wire/description.h"
#include "wire/tlv.h"

static struct ftr_reader body_of(const struct isis_lsp *lsp)
{
	size_t size = stream_get_endp(lsp->pdu);
	struct ftr_reader pdu = ftr_reader_of(STREAM_DATA(lsp->pdu),
					      size < lsp->hdr.pdu_len ? size : lsp->hdr.pdu_len);

	ftr_get_span(&pdu, FTM_ISIS_HEADER_SIZE);
	return pdu;
}

/* ISO 10589 7.2.5: fragment zero alone speaks for the node. */
static uint32_t flags_of(const struct isis_lsp *lsp)
{
	if (LSP_FRAGMENT(lsp->hdr.lsp_id))
		return 0;
	if (!LSP_PSEUDO_ID(lsp->hdr.lsp_id) && ISIS_MASK_LSP_OL_BIT(lsp->hdr.lsp_bits))
		return FTR_LS_NODE | FTR_LS_NON_TRANSIT;
	return FTR_LS_NODE;
}

bool ftm_isis_report(struct ftm_isis_level *level, const struct isis_lsp *lsp)
{
	struct ftr_ls ls = { .key = ftm_isis_key(lsp) };
	struct ftr_description found = { 0 };
	struct ftr_writer ours = { 0 };
	bool changed;

	if (lsp->hdr.rem_lifetime && lsp->hdr.seqno) {
		struct ftr_reader body = body_of(lsp);

		found = ftr_describe_lsp(body);
		ftr_tlv_select(FTR_IN_LSP, body.next, body.left, &ours);
		ls.node = ftr_isis_node(ls.key.low >> 8);
		ls.flags = flags_of(lsp);
		ls.name = found.name[0] ? found.name : NULL;
		ls.adjacencies = found.adjacencies;
		ls.adjacency_count = found.count;
		ls.tlvs = ours.data;
		ls.tlv_size = ours.size;
	}
	if (ls.flags || ls.name || ls.adjacency_count || ls.tlv_size) {
		ftm_ls_update(level->domain, &ls);
		changed = ftm_ls_take_significant(level->domain, ls.key);
	} else {
		changed = ftm_ls_delete(level->domain, ls.key);
	}
	free(found.adjacencies);
	ftr_writer_clear(&ours);
	return changed;
}

void ftm_isis_scan(void *level_arg)
{
	const struct ftm_isis_level *level = level_arg;
	struct isis_lsp *lsp;

	frr_each (lspdb, ftm_isis_database(level), lsp) {
		struct ftr_instance instance = ftm_isis_instance(&lsp->hdr);

		ftm_ls_hold(level->domain, &instance);
	}
}

struct isis_lsp *ftm_isis_lsp_find(const struct ftm_isis_level *level, struct ftr_key key)
{
	uint64_t id = htobe64(key.low);
	struct isis_lsp *lsp = lsp_search(ftm_isis_database(level), (const uint8_t *)&id);

	return lsp && lsp->hdr.seqno ? lsp : NULL;
}

static int on_retain(struct isis_lsp *lsp)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(lsp->area, lsp->level);

	return level && ftm_domain_owes(level->domain, ftm_isis_key(lsp));
}

static int on_destroy(struct isis_lsp *lsp)
{
	struct ftm_isis_level *level = ftm_isis_level_find(lsp->area, lsp->level);

	if (!level)
		return 0;
	ftm_ls_delete(level->domain, ftm_isis_key(lsp));
	ftm_ls_drop(level->domain, ftm_isis_key(lsp));
	return 0;
}

void ftm_isis_database_init(void)
{
	hook_register(isis_lsp_retain_hook, on_retain);
	hook_register(isis_lsp_destroy_hook, on_destroy);
}
