// SPDX-License-Identifier: GPL-2.0-or-later
/* `bgpd -M ftreduce`: the module's start and end, and a speaker and a domain for each instance. */
#include "modules/bgp/adapter.h"

#include "libfrr.h"
#include "lib/module.h"

/* A part's TLV, with its NLRI and a long path, fits a message of 4096 bytes. */
#define MAX_PARTS 4096
#define PART_SIZE 3000

DEFINE_MGROUP(FTM_BGP, "bgpd BGP-SPF");
DEFINE_MTYPE_STATIC(FTM_BGP, INSTANCE, "BGP-SPF instance");

/* By the address of bgpd's instance. */
struct ftr_map ftm_bgp_instances;

struct ftm_bgp *ftm_bgp_find(const struct bgp *bgp)
{
	return ftr_map_get(&ftm_bgp_instances, ftr_key_of((uintptr_t)bgp));
}

static void run(struct event *event)
{
	struct ftm_bgp *instance = EVENT_ARG(event);
	struct ftm_bgp_session *session;

	ftz_schedule(&instance->timer, run, instance, ftb_run(instance->speaker, ftz_now()));
	for (size_t at = 0; (session = ftr_map_next(&instance->sessions, &at));)
		ftm_bgp_session_flush(session);
}

void ftm_bgp_wake(struct ftm_bgp *instance)
{
	event_add_event(bm->master, run, instance, 0, &instance->work);
}

static const char *host_name(void)
{
	return cmd_hostname_get() ? cmd_hostname_get() : "";
}

void ftm_bgp_configure(struct ftm_bgp *instance)
{
	strlcpy(instance->config.name, host_name(), sizeof(instance->config.name));
	ftb_configure(instance->speaker, &instance->config, ftz_now());
	ftm_bgp_wake(instance);
}

static void report(void *arg, struct ftr_key key, const struct ftr_ls *ls)
{
	struct ftm_bgp *instance = arg;

	if (ls)
		ftm_ls_update(instance->domain, ls);
	else
		ftm_ls_delete(instance->domain, key);
}

static void start_speaker(struct ftm_bgp *instance)
{
	static const struct ftb_callbacks callbacks = { ftm_bgp_route, report };
	struct ftb_node self = { instance->bgp->as, ntohl(instance->bgp->router_id.s_addr) };
	struct timeval now;

	/* RFC 9815 5.2.4. No run issues a million versions a second, so none overtakes the next. */
	gettimeofday(&now, NULL);
	instance->speaker = ftb_speaker_new(self, (uint64_t)now.tv_sec * 1000000 + now.tv_usec,
					    &callbacks, instance);
	ftm_bgp_configure(instance);
	ftb_set_advert(instance->speaker, ftm_domain_advert(instance->domain), ftz_now());
	ftm_bgp_links_update(instance);
	ftm_bgp_origins_renew(instance);
}

static void stop_speaker(struct ftm_bgp *instance)
{
	ftm_bgp_sessions_end(instance);
	ftb_speaker_free(instance->speaker);
	free(instance->working);
	instance->working = NULL;
	instance->working_count = 0;
}

struct ftm_bgp *ftm_bgp_new(struct bgp *bgp)
{
	struct ftm_bgp *instance = XCALLOC(MTYPE_INSTANCE, sizeof(*instance));
	struct ftr_domain_key key = { .protocol = FTR_BGP };

	strlcpy(key.instance, bgp->name ? bgp->name : VRF_DEFAULT_NAME, sizeof(key.instance));
	instance->bgp = bgp;
	instance->vrf_id = bgp->vrf_id;
	instance->config = ftb_defaults;
	instance->links = list_new();
	instance->links->del = free;
	for (size_t i = 0; i < FTR_COUNT(instance->origins); i++)
		instance->origins[i] = route_table_init();
	instance->domain = ftm_domain_new(&key, instance);
	ftr_map_put(&ftm_bgp_instances, ftr_key_of((uintptr_t)bgp), instance);
	ftm_bgp_zebra_start();
	start_speaker(instance);
	return instance;
}

void ftm_bgp_free(struct ftm_bgp *instance)
{
	ftr_map_take(&ftm_bgp_instances, ftr_key_of((uintptr_t)instance->bgp));
	ftm_bgp_origins_free(instance);
	stop_speaker(instance);
	ftm_domain_free(instance->domain);
	event_cancel(&instance->work);
	event_cancel(&instance->timer);
	ftr_map_clear(&instance->options, free);
	list_delete(&instance->links);
	XFREE(MTYPE_INSTANCE, instance);
}

static int instance_deleted(struct bgp *bgp)
{
	if (ftm_bgp_find(bgp))
		ftm_bgp_free(ftm_bgp_find(bgp));
	return 0;
}

/* bgpd resets the sessions itself. */
static int identifier_changed(struct bgp *bgp, bool withdraw)
{
	struct ftm_bgp *instance = ftm_bgp_find(bgp);

	if (instance && !withdraw) {
		stop_speaker(instance);
		start_speaker(instance);
	}
	return 0;
}

static int interface_changed(struct bgp *bgp, struct interface *interface)
{
	if (ftm_bgp_find(bgp))
		ftm_bgp_links_update(ftm_bgp_find(bgp));
	return 0;
}

static void describe(void *domain_arg, struct ftr_host *host)
{
	struct ftm_bgp *instance = domain_arg;
	uint32_t shared_as = ftb_status(instance->speaker).shared_as;

	host->id = ntohl(instance->bgp->router_id.s_addr);
	host->detection_seconds = (uint16_t)MIN(instance->bgp->default_holdtime, UINT16_MAX);
	host->max_parts = MAX_PARTS;
	host->part_size = PART_SIZE;
	/* Loop detection would stop an NLRI on its way along the flooding topology. */
	if (shared_as)
		snprintf(host->obstacle, sizeof(host->obstacle),
			 "several routers are in AS %u: with external sessions, each needs its own",
			 shared_as);

	/* No hook tells of addresses, the host name or a VRF's number. */
	ftm_bgp_links_update(instance);
	if (strncmp(instance->config.name, host_name(), sizeof(instance->config.name) - 1) != 0)
		ftm_bgp_configure(instance);
	if (instance->vrf_id != instance->bgp->vrf_id)
		ftm_bgp_zebra_synchronize(instance);
}

static void advertise(void *domain_arg, const struct ftr_advert *advert)
{
	struct ftm_bgp *instance = domain_arg;

	ftb_set_advert(instance->speaker, advert, ftz_now());
	ftm_bgp_wake(instance);
}

static void start(void)
{
	hook_register(bgp_inst_delete, instance_deleted);
	hook_register(bgp_routerid_update, identifier_changed);
	hook_register(bgp_vrf_status_changed, interface_changed);
	ftm_bgp_sessions_init();
	ftm_bgp_cli_init();
	ftm_bgp_show_init();
}

static void finish(void)
{
	ftr_map_clear(&ftm_bgp_instances, NULL);
	ftm_bgp_zebra_finish();
}

static const struct ftm_adapter adapter = {
	.protocol = FTR_BGP,
	.start = start,
	.finish = finish,
	.describe = describe,
	.advertise = advertise,
	.heed = ftm_bgp_session_heed,
};

FTM_MODULE_SETUP(adapter, "bgpd_ftreduce", "BGP-SPF with flooding reduction");
