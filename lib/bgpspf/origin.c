// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The NLRIs of this router: its node, links and prefixes, and the pieces of the flooding
 * topology that it leads. One counter numbers all their versions. Whatever ends is first
 * advertised as down (RFC 9815 6.5.1), which overtakes the older copies everywhere.
 */
#include "bgpspf/state.h"

#include "wire/codes.h"
#include "wire/tlv.h"

/* BGP_LS_SPF_SELF_READVERTISEMENT_DELAY. */
#define OUTBID_DELAY_MS 5000

static struct ftb_copy *own_copy(struct ftb_attribute attribute, struct ftr_reader extra)
{
	struct ftr_writer tlvs = { 0 };
	struct ftb_copy *copy;

	ftb_attribute_encode(&attribute, &tlvs);
	ftr_put_bytes(&tlvs, extra.next, extra.left);
	copy = ftb_copy_new(&(struct ftb_path){ .tlvs = ftr_reader_of(tlvs.data, tlvs.size) });
	ftr_writer_clear(&tlvs);
	return copy;
}

/* The private TLVs, which come last. */
static struct ftr_reader extra_of(const struct ftb_copy *copy)
{
	struct ftr_reader tlvs = copy->path.tlvs;
	struct ftr_writer standard = { 0 };

	ftb_attribute_encode(&copy->attribute, &standard);
	ftr_get_span(&tlvs, standard.size);
	ftr_writer_clear(&standard);
	return tlvs;
}

static void issue(struct ftb_speaker *speaker, struct ftb_entry *entry,
		  struct ftb_attribute attribute, struct ftr_reader extra)
{
	struct ftb_copy *copy;

	attribute.sequence = ++speaker->sequence;
	/* A rival's number lifts this NLRI alone, so it cannot use up the counter. */
	if (entry->version && entry->version->attribute.sequence >= attribute.sequence)
		attribute.sequence = entry->version->attribute.sequence + 1;
	if (entry->own->rival >= attribute.sequence)
		attribute.sequence = entry->own->rival + 1;
	entry->own->rival = 0;
	entry->own->outbid_at = FTR_NEVER;

	copy = own_copy(attribute, extra);
	ftb_list(speaker, entry, copy);
	ftb_pass(speaker, entry, copy, NULL);
	ftb_copy_set(&copy, NULL);
}

static bool says(const struct ftb_entry *entry, struct ftb_attribute attribute,
		 struct ftr_reader extra)
{
	struct ftb_copy *copy;
	bool same;

	if (!entry->listed)
		return false;
	attribute.sequence = entry->version->attribute.sequence;
	copy = own_copy(attribute, extra);
	same = ftb_same_version(copy, entry->version);
	ftb_copy_set(&copy, NULL);
	return same;
}

static struct ftb_entry *entry_of(struct ftb_speaker *speaker, struct ftb_nlri nlri, bool create)
{
	struct ftr_writer bytes = { 0 };
	struct ftb_entry *entry;

	nlri.origin = speaker->self;
	ftb_nlri_encode(&nlri, &bytes);
	entry = create ? ftb_entry_get(speaker, ftr_reader_of(bytes.data, bytes.size))
		       : ftb_entry_find(speaker, ftr_reader_of(bytes.data, bytes.size));
	ftr_writer_clear(&bytes);
	return entry;
}

/* Issues a version unless the current one says the same. NULL if the hash is taken. */
static struct ftb_entry *originate(struct ftb_speaker *speaker, struct ftb_nlri nlri,
				   struct ftb_attribute attribute, const struct ftr_writer *tlvs)
{
	struct ftr_reader extra = ftr_reader_of(tlvs ? tlvs->data : NULL, tlvs ? tlvs->size : 0);
	struct ftb_entry *entry = entry_of(speaker, nlri, true);

	if (!entry)
		return NULL;
	if (!entry->own) {
		entry->own = FTR_NEW(struct ftb_own, 1);
		entry->own->outbid_at = FTR_NEVER;
	}
	entry->own->withdraw_at = FTR_NEVER;
	entry->own->round = speaker->round;
	if (nlri.type != FTB_PREFIX4 && nlri.type != FTB_PREFIX6)
		ftr_map_put(&speaker->described, ftr_key_of(entry->serial), entry);
	if (!says(entry, attribute, extra))
		issue(speaker, entry, attribute, extra);
	return entry;
}

static void retire(struct ftb_speaker *speaker, struct ftb_entry *entry, uint32_t down_ms)
{
	struct ftb_attribute attribute = entry->version->attribute;

	if (entry->own->withdraw_at != FTR_NEVER)
		return;
	attribute.status = FTB_DOWN;
	issue(speaker, entry, attribute, ftr_reader_of(NULL, 0));
	entry->own->withdraw_at = speaker->now + down_ms;
	ftb_entry_wake(speaker, entry, entry->own->withdraw_at);
}

void ftb_own_review(struct ftb_speaker *speaker, struct ftb_entry *entry)
{
	if (speaker->now >= entry->own->withdraw_at) {
		ftb_list(speaker, entry, NULL);
		ftb_pass(speaker, entry, NULL, NULL);
		ftr_map_take(&speaker->described, ftr_key_of(entry->serial));
		free(entry->own);
		entry->own = NULL;
		return;
	}
	if (speaker->now >= entry->own->outbid_at)
		issue(speaker, entry, entry->version->attribute, extra_of(entry->version));
	ftb_entry_wake(speaker, entry, ftr_earlier(entry->own->withdraw_at, entry->own->outbid_at));
}

/* RFC 9815 6.1.1. */
void ftb_own_returned(struct ftb_speaker *speaker, struct ftb_entry *entry,
		      const struct ftb_copy *copy)
{
	struct ftb_own *own = entry->own;

	if (copy->attribute.sequence < entry->version->attribute.sequence ||
	    ftb_same_version(copy, entry->version))
		return;
	if (own->rival < copy->attribute.sequence)
		own->rival = copy->attribute.sequence;
	if (own->outbid_at == FTR_NEVER)
		own->outbid_at = speaker->now + (own->outbid_before ? OUTBID_DELAY_MS : 0);
	own->outbid_before = true;
	ftb_entry_wake(speaker, entry, own->outbid_at);
}

static struct ftb_nlri prefix_nlri(const struct ftb_prefix *prefix, uint8_t protocol)
{
	return (struct ftb_nlri){
		.type = prefix->address.family == FTB_IPV4 ? FTB_PREFIX4 : FTB_PREFIX6,
		.protocol = protocol,
		.prefix = *prefix,
	};
}

void ftb_add_prefix(struct ftb_speaker *speaker, const struct ftb_prefix *prefix, uint8_t protocol,
		    uint32_t metric, ftr_time now)
{
	speaker->now = now;
	originate(speaker, prefix_nlri(prefix, protocol),
		  (struct ftb_attribute){ .has_prefix_metric = true, .prefix_metric = metric },
		  NULL);
}

void ftb_remove_prefix(struct ftb_speaker *speaker, const struct ftb_prefix *prefix,
		       uint8_t protocol, ftr_time now)
{
	struct ftb_entry *entry = entry_of(speaker, prefix_nlri(prefix, protocol), false);

	speaker->now = now;
	if (entry && entry->own)
		retire(speaker, entry, speaker->config.prefix_down_ms);
}

/* Part 0's TLVs for the links to `remote`, or with 0 for the node. */
static struct ftr_writer control_tlvs(const struct ftb_speaker *speaker, uint32_t remote)
{
	struct ftr_part part = ftr_advert_part(&speaker->advert, 0);
	struct ftr_reader tlvs = ftr_reader_of(part.tlvs, part.size);
	struct ftr_writer out = { 0 };
	struct ftr_tlv tlv;

	while (ftr_tlv_next(FTR_BGP, &tlvs, &tlv)) {
		struct ftr_reader ends = tlv.value;
		uint32_t far = (uint32_t)ftr_get(&ends, 8);
		bool linked = false;

		if (tlv.type == FTR_BGP_TLV_CONNECTION && (!remote || far == remote))
			for (size_t i = 0; i < speaker->link_count && !linked; i++)
				linked = speaker->links[i].remote.id == far;
		if (linked == (remote != 0))
			ftb_private_wrap(tlv.type, tlv.value, speaker->config.enterprise, &out);
	}
	return out;
}

static void describe_node(struct ftb_speaker *speaker)
{
	struct ftr_writer tlvs = control_tlvs(speaker, 0);
	struct ftb_attribute attribute = {
		.status = speaker->config.non_transit ? FTB_NO_TRANSIT : FTB_UP,
		.name = ftr_reader_of(speaker->config.name, strlen(speaker->config.name)),
	};

	originate(speaker, (struct ftb_nlri){ .type = FTB_NODE, .protocol = FTB_DIRECT }, attribute,
		  &tlvs);
	ftr_writer_clear(&tlvs);
}

static void describe_link(struct ftb_speaker *speaker, const struct ftb_link *link)
{
	struct ftb_nlri nlri = {
		.type = FTB_LINK,
		.protocol = FTB_DIRECT,
		.link = { link->remote, link->ends },
	};
	struct ftb_attribute attribute = { .has_link_metric = true, .link_metric = link->metric };
	struct ftr_writer tlvs = control_tlvs(speaker, link->remote.id);
	struct ftb_entry *entry = originate(speaker, nlri, attribute, &tlvs);

	if (entry && !ftb_same_next_hop(&entry->own->next_hop, &link->next_hop)) {
		entry->own->next_hop = link->next_hop;
		ftb_routes_schedule(speaker);
	}
	ftr_writer_clear(&tlvs);
}

/* BGP draft 5.2.2: each TLV is an NLRI, so only those that change are sent. */
static void describe_topology(struct ftb_speaker *speaker, bool node_ids)
{
	struct ftb_nlri nlri = { .type = FTB_FLOODING, .protocol = FTB_DIRECT };
	struct ftr_writer wrapped = { 0 };
	struct ftr_tlv tlv;

	nlri.flooding.enterprise = speaker->config.enterprise;
	for (size_t i = 1; i < speaker->advert.part_count; i++) {
		struct ftr_part part = speaker->advert.parts[i];
		struct ftr_reader tlvs = ftr_reader_of(part.tlvs, part.size);

		while (ftr_tlv_next(FTR_BGP, &tlvs, &tlv)) {
			if ((tlv.type == FTR_BGP_TLV_NODE_IDS) != node_ids)
				continue;
			wrapped.size = 0;
			ftb_private_wrap(tlv.type, tlv.value, speaker->config.enterprise, &wrapped);
			nlri.flooding.tlv = ftr_reader_of(wrapped.data, wrapped.size);
			originate(speaker, nlri, (struct ftb_attribute){ 0 }, NULL);
		}
	}
	ftr_writer_clear(&wrapped);
}

static void describe(struct ftb_speaker *speaker, ftr_time now)
{
	struct ftb_entry *entry;

	speaker->now = now;
	speaker->round++;
	describe_node(speaker);
	for (size_t i = 0; i < speaker->link_count; i++)
		describe_link(speaker, &speaker->links[i]);
	describe_topology(speaker, true);
	describe_topology(speaker, false);
	for (size_t at = 0; (entry = ftr_map_next(&speaker->described, &at));)
		if (entry->own->round != speaker->round)
			retire(speaker, entry, speaker->config.link_down_ms);
}

void ftb_configure(struct ftb_speaker *speaker, const struct ftb_config *config, ftr_time now)
{
	bool renumbered = config->enterprise != speaker->config.enterprise;

	speaker->config = *config;
	describe(speaker, now);
	for (struct ftb_entry *entry = speaker->first; renumbered && entry; entry = entry->next)
		ftb_report(speaker, entry);
}

void ftb_set_links(struct ftb_speaker *speaker, const struct ftb_link *links, size_t count,
		   ftr_time now)
{
	free(speaker->links);
	speaker->links = ftr_copy(links, count, sizeof(*links));
	speaker->link_count = count;
	describe(speaker, now);
}

void ftb_set_advert(struct ftb_speaker *speaker, const struct ftr_advert *advert, ftr_time now)
{
	ftr_advert_clear(&speaker->advert);
	for (size_t i = 0; i < advert->part_count; i++)
		ftr_advert_set(&speaker->advert, i, advert->parts[i].tlvs, advert->parts[i].size);
	describe(speaker, now);
}
