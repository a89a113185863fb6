// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our TLVs in this router's LSP. Part 0 is in fragment zero. Parts 1, 2, ... are
 * fragments 255, 254, ..., which stay off isisd's list of fragments so that it
 * does not reissue them with each change of its own. isisd still signs, ages
 * and renumbers them, and purges those of an earlier run when it meets them.
 *
 * A change does not wait out a long lsp-gen-interval. Only our TLVs are replaced, so
 * whatever isisd is holding back stays held back.
 */
#include "modules/isis/adapter.h"

#include "isisd/isis_te.h"

#include "wire/codes.h"

#define LAST_FRAGMENT 255
/* The lower half of the fragments is left to isisd. */
#define MAX_PARTS 128
#define PAUSE_MS  1000
/* A change waits this long for an instance that isisd is about to build anyway. */
#define RIDE_ALONG_MS 2000

#define MAX_TLV_SIZE (2 + UINT8_MAX)
/* isisd packs a neighbour only with this much room left, however little it takes. */
#define NEIGHBOR_ROOM (11 + ISIS_SUBTLV_MAX_SIZE)
/* The header, and a whole TLV each for the password and for us. */
#define MIN_LSP_SIZE (FTM_ISIS_HEADER_SIZE + 2 * MAX_TLV_SIZE)

static const struct isis_passwd *password_of(const struct ftm_isis_level *level)
{
	return level->number == ISIS_LEVEL1 ? &level->area->area_passwd
					    : &level->area->domain_passwd;
}

static struct isis_lsp *own_fragment(const struct ftm_isis_level *level, size_t number)
{
	ftr_id self = ftm_isis_system(level->area->isis->sysid);

	return ftm_isis_lsp_find(level, ftr_key_of(self << 16 | number));
}

struct isis_lsp *ftm_isis_own_lsp(const struct ftm_isis_level *level)
{
	struct isis_lsp *zero = own_fragment(level, 0);

	return zero && zero->own_lsp && zero->tlvs && zero->hdr.rem_lifetime ? zero : NULL;
}

bool ftm_isis_speaks_rfc(const struct ftm_isis_level *level)
{
	struct ftr_part part = ftr_advert_part(ftm_domain_advert(level->domain), 0);

	return part.size && part.tlvs[0] == FTR_ISIS_TLV_CAPABILITY;
}

static bool carries(const struct isis_lsp *lsp, struct ftr_part part)
{
	return lsp->tlvs && lsp->tlvs->encoded_len == part.size &&
	       (!part.size || memcmp(lsp->tlvs->encoded, part.tlvs, part.size) == 0);
}

static void reissue(struct isis_lsp *lsp, struct ftr_part part)
{
	isis_tlvs_set_encoded(lsp->tlvs, part.tlvs, part.size);
	lsp_inc_seqno(lsp, 0);
	lsp_flood(lsp, NULL);
}

static bool is_built_soon(const struct ftm_isis_level *level)
{
	struct event *timer = level->area->t_lsp_refresh[level->number - 1];

	return level->area->lsp_regenerate_pending[level->number - 1] && timer &&
	       event_timer_remain_msec(timer) <= RIDE_ALONG_MS;
}

/* True if it sent an LSP. */
static bool update_part_zero(struct ftm_isis_level *level, struct isis_lsp *zero,
			     struct ftr_part part)
{
	struct isis_area *area = level->area;
	size_t size = zero->hdr.pdu_len - zero->tlvs->encoded_len + part.size;

	if (carries(zero, part) || is_built_soon(level))
		return false;
	/* Among the changes that isisd is holding back may be a longer password. */
	if (area->lsp_regenerate_pending[level->number - 1] && password_of(level)->type)
		size += MAX_TLV_SIZE;
	if (part.size > zero->tlvs->encoded_len)
		size += NEIGHBOR_ROOM;
	if (size > area->lsp_mtu || size > STREAM_SIZE(zero->pdu)) {
		lsp_regenerate_schedule(area, level->number, 0);
		return false;
	}
	reissue(zero, part);
	return true;
}

/* How many parts fit above the fragments that isisd has. */
static size_t free_fragments(const struct isis_lsp *zero)
{
	size_t count = MAX_PARTS;
	struct isis_lsp *fragment;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(zero->lspu.frags, node, fragment)) {
		size_t above = LAST_FRAGMENT - LSP_FRAGMENT(fragment->hdr.lsp_id);

		if (above < count)
			count = above;
	}
	return count;
}

/* The room in a fragment, beside the header and the Authentication TLV. */
static size_t part_room(const struct ftm_isis_level *level)
{
	const struct isis_passwd *password = password_of(level);
	size_t taken = FTM_ISIS_HEADER_SIZE;

	if (password->type == ISIS_PASSWD_TYPE_HMAC_MD5)
		taken += 3 + ISIS_AUTH_MD5_SIZE;
	else if (password->type)
		taken += 3 + password->len;
	return level->area->lsp_mtu > taken ? level->area->lsp_mtu - taken : 0;
}

static struct isis_lsp *fragment_new(const struct ftm_isis_level *level, struct isis_lsp *zero,
				     size_t number)
{
	uint8_t id[FTM_ISIS_LSP_ID_SIZE];
	struct isis_lsp *fragment;

	memcpy(id, zero->hdr.lsp_id, sizeof(id));
	LSP_FRAGMENT(id) = (uint8_t)number;
	fragment = lsp_search(ftm_isis_database(level), id);
	if (fragment)
		return fragment;

	fragment = lsp_new(level->area, id, 0, 0, 0, 0, zero, level->number);
	listnode_delete(zero->lspu.frags, fragment);
	fragment->lspu.zero_lsp = NULL;
	lsp_insert(ftm_isis_database(level), fragment);
	return fragment;
}

/* The fragment may be new, live, or the purge of an earlier one. */
static void originate(const struct ftm_isis_level *level, struct isis_lsp *zero, size_t number,
		      struct ftr_part part)
{
	struct isis_lsp *fragment = fragment_new(level, zero, number);

	stream_free(fragment->pdu);
	fragment->pdu = stream_new(LLC_LEN + level->area->lsp_mtu);
	isis_free_tlvs(fragment->tlvs);
	fragment->tlvs = isis_alloc_tlvs();
	fragment->own_lsp = 1;
	fragment->age_out = ZERO_AGE_LIFETIME;
	fragment->hdr.lsp_bits = zero->hdr.lsp_bits & LSPBIT_IST;
	fragment->hdr.rem_lifetime = level->area->max_lsp_lifetime[level->number - 1];
	reissue(fragment, part);
}

/* isisd keeps the refresh interval at least 300 s short of the lifetime. */
static bool grows_old(const struct ftm_isis_level *level, const struct isis_lsp *fragment)
{
	int index = level->number - 1;
	int least = level->area->max_lsp_lifetime[index] - level->area->lsp_refresh[index];

	return fragment->hdr.rem_lifetime <= (least > ZERO_AGE_LIFETIME ? least : ZERO_AGE_LIFETIME);
}

/*
 * When a purged fragment leaves its database, isisd drops the whole router from its TE
 * database. So with TE, a fragment that is no longer needed is left empty.
 */
static bool must_stay(const struct isis_lsp *fragment)
{
	return fragment && fragment->hdr.rem_lifetime && IS_MPLS_TE(fragment->area->mta);
}

/* True if it sent an LSP. */
static bool update_fragments(struct ftm_isis_level *level, struct isis_lsp *zero,
			     const struct ftr_advert *advert)
{
	bool new_password = memcmp(&level->password, password_of(level), sizeof(level->password));
	size_t limit = free_fragments(zero);
	size_t last = level->last_part;
	bool sent = false;

	level->password = *password_of(level);
	level->last_part = 0;
	for (size_t index = 1; index <= limit && (index <= last || index < advert->part_count);
	     index++) {
		struct ftr_part part = ftr_advert_part(advert, index);
		size_t number = LAST_FRAGMENT + 1 - index;
		struct isis_lsp *fragment = own_fragment(level, number);

		if (part.size > part_room(level))
			part = (struct ftr_part){ 0 };
		if (part.size || must_stay(fragment)) {
			level->last_part = index;
			if (fragment && carries(fragment, part) && !new_password &&
			    !grows_old(level, fragment))
				continue;
			originate(level, zero, number, part);
			sent = true;
		} else if (fragment && fragment->hdr.rem_lifetime) {
			lsp_purge(fragment, level->number, NULL);
			sent = true;
		}
	}
	return sent;
}

static void on_pause_end(struct event *event)
{
	ftm_isis_advert_refresh(EVENT_ARG(event));
}

void ftm_isis_advert_refresh(struct ftm_isis_level *level)
{
	const struct ftr_advert *advert = ftm_domain_advert(level->domain);
	struct isis_lsp *zero = ftm_isis_own_lsp(level);
	bool sent = false;

	if (!zero || level->advert_pause)
		return;
	if (level->part_zero_due)
		sent = update_part_zero(level, zero, ftr_advert_part(advert, 0));
	level->part_zero_due = false;
	sent |= update_fragments(level, zero, advert);
	if (sent)
		event_add_timer_msec(master, on_pause_end, level, PAUSE_MS, &level->advert_pause);
}

void ftm_isis_advertise(void *level_arg, const struct ftr_advert *advert)
{
	struct ftm_isis_level *level = level_arg;

	level->part_zero_due = true;
	ftm_isis_marks_changed(level);
	ftm_isis_advert_refresh(level);
}

void ftm_isis_advert_room(const struct ftm_isis_level *level, struct ftr_host *host)
{
	const struct isis_lsp *zero = ftm_isis_own_lsp(level);

	host->max_parts = (uint16_t)(zero ? free_fragments(zero) : MAX_PARTS);
	host->part_size = (uint16_t)part_room(level);
	if (level->area->lsp_mtu < MIN_LSP_SIZE)
		snprintf(host->obstacle, sizeof(host->obstacle),
			 "LSPs of %u bytes are too small: configure an 'lsp-mtu' of %d or more",
			 level->area->lsp_mtu, MIN_LSP_SIZE);
}

static int on_build(struct isis_lsp *lsp)
{
	const struct ftm_isis_level *level = ftm_isis_level_find(lsp->area, lsp->level);

	if (level) {
		struct ftr_part part = ftr_advert_part(ftm_domain_advert(level->domain), 0);

		isis_tlvs_set_encoded(lsp->tlvs, part.tlvs, part.size);
		ftm_isis_marks_build(level, lsp);
	}
	return 0;
}

void ftm_isis_advertise_init(void)
{
	hook_register(isis_lsp_build_hook, on_build);
}
