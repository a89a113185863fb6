// SPDX-License-Identifier: GPL-2.0-or-later
/* TLV framing for each protocol. */
#include "wire/tlv.h"

#include "wire/capability.h"
#include "wire/codes.h"

static size_t field_size(enum ftr_protocol protocol)
{
	return protocol == FTR_ISIS ? 1 : 2;
}

static size_t padding(enum ftr_protocol protocol, size_t length)
{
	return protocol == FTR_OSPF || protocol == FTR_OSPF6 ? -length % 4 : 0;
}

size_t ftr_id_size(enum ftr_protocol protocol)
{
	return protocol == FTR_ISIS ? 6 : 4;
}

size_t ftr_tlv_header_size(enum ftr_protocol protocol)
{
	return 2 * field_size(protocol);
}

size_t ftr_tlv_largest(enum ftr_protocol protocol)
{
	return ftr_tlv_header_size(protocol) + (protocol == FTR_ISIS ? UINT8_MAX : UINT16_MAX - 3);
}

bool ftr_tlv_next(enum ftr_protocol protocol, struct ftr_reader *reader, struct ftr_tlv *tlv)
{
	size_t length;
	size_t pad;

	if (!reader->left)
		return false;
	tlv->type = (uint16_t)ftr_get(reader, field_size(protocol));
	length = (size_t)ftr_get(reader, field_size(protocol));
	tlv->value = ftr_get_span(reader, length);

	/* The last TLV may come without its padding. */
	pad = padding(protocol, length);
	ftr_get_span(reader, pad < reader->left ? pad : reader->left);
	return !reader->failed;
}

size_t ftr_tlvs_fitting(enum ftr_protocol protocol, struct ftr_reader tlvs, size_t room)
{
	size_t total = tlvs.left;
	struct ftr_tlv tlv;
	size_t size = 0;

	while (ftr_tlv_next(protocol, &tlvs, &tlv) && total - tlvs.left <= room)
		size = total - tlvs.left;
	return size;
}

size_t ftr_tlv_open(enum ftr_protocol protocol, struct ftr_writer *writer, uint16_t type)
{
	ftr_put(writer, type, field_size(protocol));
	ftr_put(writer, 0, field_size(protocol));
	return writer->size;
}

void ftr_tlv_close(enum ftr_protocol protocol, struct ftr_writer *writer, size_t start)
{
	size_t length = writer->size - start;

	ftr_put_at(writer, start - field_size(protocol), length, field_size(protocol));
	ftr_put(writer, 0, padding(protocol, length));
}

static bool is_ours(enum ftr_container container, struct ftr_tlv tlv)
{
	uint16_t type = tlv.type;

	switch (container) {
	case FTR_IN_ROUTER_INFORMATION_LSA:
		return type == FTR_OSPF_TLV_INSTRUCTION || type == FTR_OSPF_TLV_INFORMATION;
	case FTR_IN_TOPOLOGY_LSA:
		return type >= FTR_OSPF_TLV_LINKS && type <= FTR_OSPF_TLV_STATIC;
	case FTR_IN_LSP:
		return (type >= FTR_ISIS_TLV_LINKS && type <= FTR_ISIS_TLV_STATIC) ||
		       type == FTR_ISIS_TLV_NODE_IDS || type == FTR_ISIS_TLV_PATH ||
		       (type == FTR_ISIS_TLV_CAPABILITY && ftr_capability_is_ours(tlv.value));
	}
	return false;
}

void ftr_tlv_select(enum ftr_container container, const uint8_t *body, size_t size,
		    struct ftr_writer *out)
{
	enum ftr_protocol protocol = container == FTR_IN_LSP ? FTR_ISIS : FTR_OSPF;
	struct ftr_reader reader = ftr_reader_of(body, size);

	while (reader.left) {
		struct ftr_reader start = reader;
		struct ftr_tlv tlv;

		ftr_tlv_next(protocol, &reader, &tlv);
		if (is_ours(container, tlv))
			ftr_put_bytes(out, start.next, start.left - reader.left);
	}
}
