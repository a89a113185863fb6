// SPDX-License-Identifier: GPL-2.0-or-later
/* `isisd -M ftreduce`: the module's life, and a domain for each level of an area. */
#include "modules/isis/adapter.h"

#include "lib/version.h"
#include "libfrr.h"

DEFINE_MTYPE_STATIC(ISISD, FTM_LEVEL, "Flooding reduction level");

/* Of struct ftm_isis_level. */
static struct ftr_map levels;

static struct ftr_key level_key(const struct isis_area *area, int number)
{
	return (struct ftr_key){ .high = (uintptr_t)area, .low = (uint64_t)number };
}

struct ftm_isis_level *ftm_isis_level_find(const struct isis_area *area, int number)
{
	return ftr_map_get(&levels, level_key(area, number));
}

static int on_tick(struct isis_area *area)
{
	for (int number = ISIS_LEVEL1; number <= ISIS_LEVEL2; number++) {
		struct ftm_isis_level *level = ftm_isis_level_find(area, number);

		if (level) {
			ftm_isis_links_refresh(level);
			ftm_isis_advert_refresh(level);
		}
	}
	return 0;
}

static bool is_taken(const struct ftr_domain_key *key)
{
	const struct ftm_isis_level *level;

	for (size_t at = 0; (level = ftr_map_next(&levels, &at));)
		if (level->key.area == key->area && strmatch(level->key.instance, key->instance))
			return true;
	return false;
}

/* The tag names the domain. Where VRFs share a tag, the later ones are TAG@VRF. */
static bool choose_key(const struct isis_area *area, int number, struct ftr_domain_key *key)
{
	*key = (struct ftr_domain_key){ .protocol = FTR_ISIS, .area = (uint32_t)number };
	strlcpy(key->instance, area->area_tag, sizeof(key->instance));
	if (is_taken(key)) {
		strlcat(key->instance, "@", sizeof(key->instance));
		strlcat(key->instance, area->isis->name, sizeof(key->instance));
	}
	return !is_taken(key);
}

static void level_new(struct isis_area *area, int number)
{
	struct ftm_isis_level *level;
	struct ftr_domain_key key;

	if (!choose_key(area, number, &key)) {
		zlog_warn("IS-IS %s level-%d cannot reduce flooding: another tag has the same first %d characters",
			  area->area_tag, number, FTR_NAME_SIZE - 1);
		return;
	}
	level = XCALLOC(MTYPE_FTM_LEVEL, sizeof(*level));
	level->area = area;
	level->number = number;
	level->key = key;
	level->domain = ftm_domain_new(&key, level);
	ftr_map_put(&levels, level_key(area, number), level);
}

static void level_free(void *level_arg)
{
	struct ftm_isis_level *level = level_arg;

	event_cancel(&level->round_timer);
	event_cancel(&level->advert_pause);
	ftm_isis_links_clear(level);
	event_cancel(&level->marks_timer);
	ftm_domain_free(level->domain);
	XFREE(MTYPE_FTM_LEVEL, level);
}

static int on_area_levels(struct isis_area *area, int running)
{
	for (int number = ISIS_LEVEL1; number <= ISIS_LEVEL2; number++) {
		bool exists = ftm_isis_level_find(area, number) != NULL;

		if (!exists && running & number)
			level_new(area, number);
		else if (exists && !(running & number))
			level_free(ftr_map_take(&levels, level_key(area, number)));
	}
	return 0;
}

/*
 * The neighbours' hold times are the ones that count. Ours are likely to be the
 * same, and keep the advertised figure still while adjacencies come and go.
 */
static uint32_t longest_hold_time(const struct ftm_isis_level *level)
{
	const struct ftm_isis_link *link;
	struct isis_circuit *circuit;
	struct listnode *node;
	uint32_t longest = 0;

	for (ALL_LIST_ELEMENTS_RO(level->area->circuit_list, node, circuit)) {
		int index = ftm_isis_hello_index(circuit, level->number);
		uint32_t hold = circuit->hello_interval[index] * circuit->hello_multiplier[index];

		if (!circuit->is_passive && circuit->is_type & level->number && hold > longest)
			longest = hold;
	}
	for (size_t at = 0; (link = ftr_map_next(&level->links, &at));)
		if (link->adjacency->hold_time > longest)
			longest = link->adjacency->hold_time;
	return longest;
}

static void describe(void *level_arg, struct ftr_host *host)
{
	const struct ftm_isis_level *level = level_arg;
	const struct isis_area *area = level->area;
	uint32_t seconds = longest_hold_time(level) + area->lsp_gen_interval[level->number - 1];

	host->detection_seconds = seconds < UINT16_MAX ? (uint16_t)seconds : UINT16_MAX;
	host->router_id = ntohl(area->isis->router_id);
	ftm_isis_advert_room(level, host);
	if (area->isis->sysid_set && listcount(area->area_addrs))
		host->id = ftm_isis_system(area->isis->sysid);
	else
		snprintf(host->obstacle, sizeof(host->obstacle),
			 "IS-IS has no system ID: configure 'net' under 'router isis %s'",
			 area->area_tag);
}

static void start(void)
{
	ftm_isis_database_init();
	ftm_isis_links_init();
	ftm_isis_exchange_init();
	ftm_isis_requests_init();
	ftm_isis_hello_init();
	ftm_isis_flood_init();
	ftm_isis_advertise_init();
	hook_register(isis_area_levels_hook, on_area_levels);
	hook_register(isis_lsp_tick_hook, on_tick);
}

static void finish(void)
{
	ftr_map_clear(&levels, level_free);
}

static const struct ftm_adapter adapter = {
	.protocol = FTR_ISIS,
	.start = start,
	.finish = finish,
	.describe = describe,
	.advertise = ftm_isis_advertise,
	.resend = ftm_isis_resend,
	.unacknowledged = ftm_isis_unacknowledged,
	.request = ftm_isis_request_again,
	.scan = ftm_isis_scan,
	.heed = ftm_isis_heed,
};

FTM_MODULE_SETUP(adapter, "isisd_ftreduce", "IS-IS flooding reduction");
