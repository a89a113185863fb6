// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What an LSP says about the topology. It is read from the PDU: isisd's parser
 * skips our TLVs, and the originator must see exactly what the others see.
 */
#include "modules/isis/adapter.h"

#include "base/mem.h"
#include "wire/tlv.h"

#define NARROW_METRIC_MASK 0x3f

struct reading {
	struct ftr_adjacency *adjacencies;
	size_t count;
	size_t capacity;
	char name[FTR_NAME_SIZE];
};

/* `id` is a system ID followed by the pseudonode number. */
static ftr_id node_of(uint64_t id)
{
	return id & 0xff ? FTR_ID_LAN | id : id >> 8;
}

static void add_adjacency(struct reading *reading, uint64_t id, uint32_t cost)
{
	reading->adjacencies = ftr_grow(reading->adjacencies, &reading->capacity,
					reading->count + 1, sizeof(*reading->adjacencies));
	reading->adjacencies[reading->count++] = (struct ftr_adjacency){ node_of(id), cost };
}

/* ISO 10589 9.8: the virtual flag, then four metrics and an ID for each neighbour. */
static void read_narrow(struct reading *reading, struct ftr_reader *value)
{
	ftr_get8(value);
	while (value->left) {
		uint32_t cost = ftr_get32(value) >> 24 & NARROW_METRIC_MASK;
		uint64_t id = ftr_get(value, FTM_ISIS_NODE_ID_SIZE);

		if (!value->failed)
			add_adjacency(reading, id, cost);
	}
}

/* RFC 5305 3: an ID, a metric and sub-TLVs for each neighbour. */
static void read_wide(struct reading *reading, struct ftr_reader *value)
{
	while (value->left) {
		uint64_t id = ftr_get(value, FTM_ISIS_NODE_ID_SIZE);
		uint32_t cost = (uint32_t)ftr_get(value, 3);

		ftr_get_span(value, ftr_get8(value));
		if (!value->failed)
			add_adjacency(reading, id, cost);
	}
}

/* RFC 5301 3. The name ends up on terminals, so only visible ASCII is kept. */
static void read_name(struct reading *reading, struct ftr_reader *value)
{
	size_t length = 0;

	while (value->left && length < sizeof(reading->name) - 1) {
		uint8_t byte = ftr_get8(value);

		reading->name[length++] = (char)(byte > ' ' && byte <= '~' ? byte : '?');
	}
	reading->name[length] = '\0';
}

static void read_body(struct reading *reading, struct ftr_reader body)
{
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_ISIS, &body, &tlv)) {
		switch (tlv.type) {
		case ISIS_TLV_OLDSTYLE_REACH:
			read_narrow(reading, &tlv.value);
			break;
		case ISIS_TLV_EXTENDED_REACH:
			read_wide(reading, &tlv.value);
			break;
		case ISIS_TLV_MT_REACH:
			/* RFC 5120 7.2. Flooding ignores topologies, so any one counts. */
			ftr_get16(&tlv.value);
			read_wide(reading, &tlv.value);
			break;
		case ISIS_TLV_DYNAMIC_HOSTNAME:
			read_name(reading, &tlv.value);
			break;
		}
	}
}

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
	struct reading reading = { 0 };
	struct ftr_writer ours = { 0 };
	bool changed;

	if (lsp->hdr.rem_lifetime && lsp->hdr.seqno) {
		struct ftr_reader body = body_of(lsp);

		read_body(&reading, body);
		ftr_tlv_select(FTR_IN_LSP, body.next, body.left, &ours);
		ls.node = node_of(ls.key.low >> 8);
		ls.flags = flags_of(lsp);
		ls.name = reading.name[0] ? reading.name : NULL;
		ls.adjacencies = reading.adjacencies;
		ls.adjacency_count = reading.count;
		ls.tlvs = ours.data;
		ls.tlv_size = ours.size;
	}
	if (ls.flags || ls.name || ls.adjacency_count || ls.tlv_size) {
		ftm_ls_update(level->domain, &ls);
		changed = ftm_ls_take_significant(level->domain, ls.key);
	} else {
		changed = ftm_ls_delete(level->domain, ls.key);
	}
	free(reading.adjacencies);
	ftr_writer_clear(&ours);
	return changed;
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

	if (level)
		ftm_ls_delete(level->domain, ftm_isis_key(lsp));
	return 0;
}

void ftm_isis_database_init(void)
{
	hook_register(isis_lsp_retain_hook, on_retain);
	hook_register(isis_lsp_destroy_hook, on_destroy);
}
