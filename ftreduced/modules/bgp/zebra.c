// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes to zebra, and prefixes to originate from it. The module connects as a BGP
 * instance of its own, so neither its routes nor what it redistributes can disturb
 * bgpd's other families, and zebra removes the routes if bgpd dies.
 */
#include "modules/bgp/adapter.h"

#include "zclient.h"

#define INSTANCE FTB_SAFI
/* RFC 9815 6.4: ahead of BGP's other families. */
#define DISTANCE 19

/* A zebra that has restarted has this long to confirm a redistributed route. */
#define SWEEP_MS 10000

#define NO_ROUTE ZEBRA_ROUTE_SYSTEM

DEFINE_MTYPE_STATIC(FTM_BGP, ORIGIN, "BGP-SPF originated prefix");

static struct zclient *client;

static bool can_send(const struct ftm_bgp *instance)
{
	return client->sock >= 0 && instance->vrf_id != VRF_UNKNOWN;
}

void ftm_bgp_route(void *arg, const struct ftb_route *route, bool present)
{
	const struct ftm_bgp *instance = arg;
	struct zapi_route api = {
		.type = ZEBRA_ROUTE_BGP,
		.instance = INSTANCE,
		.safi = SAFI_UNICAST,
		.vrf_id = instance->vrf_id,
		.prefix = ftm_bgp_prefix(&route->prefix.address, route->prefix.length),
		.message = ZAPI_MESSAGE_NEXTHOP | ZAPI_MESSAGE_DISTANCE | ZAPI_MESSAGE_METRIC,
		.distance = DISTANCE,
		.metric = (uint32_t)MIN(route->cost, UINT32_MAX),
		.nexthop_num = (uint16_t)MIN(route->hop_count, MULTIPATH_NUM),
	};

	if (!can_send(instance) || (present && bgp_option_check(BGP_OPT_NO_FIB)))
		return;
	for (size_t i = 0; i < api.nexthop_num; i++) {
		const struct ftb_next_hop *hop = &route->hops[i];
		struct zapi_nexthop *nexthop = &api.nexthops[i];

		nexthop->type = hop->gateway.family == FTB_IPV4 ? NEXTHOP_TYPE_IPV4_IFINDEX
								: NEXTHOP_TYPE_IPV6_IFINDEX;
		nexthop->vrf_id = instance->vrf_id;
		nexthop->ifindex = (ifindex_t)hop->interface;
		nexthop->flags = hop->on_link ? ZAPI_NEXTHOP_FLAG_ONLINK : 0;
		memcpy(&nexthop->gate, hop->gateway.bytes, sizeof(hop->gateway.bytes));
	}
	zclient_route_send(present ? ZEBRA_ROUTE_ADD : ZEBRA_ROUTE_DELETE, client, &api);
}

void ftm_bgp_routes_resend(struct ftm_bgp *instance, ifindex_t ifindex)
{
	size_t count;
	const struct ftb_route **routes = ftb_list_routes(instance->speaker, &count);

	for (size_t i = 0; i < count; i++) {
		bool wanted = ifindex == IFINDEX_INTERNAL;

		for (size_t k = 0; k < routes[i]->hop_count; k++)
			wanted |= routes[i]->hops[k].interface == (uint32_t)ifindex;
		if (wanted)
			ftm_bgp_route(instance, routes[i], true);
	}
	free(routes);
}

/* Prefixes to originate */

static struct route_node *origin_node(struct ftm_bgp *instance, const struct prefix *prefix)
{
	struct route_node *node = route_node_get(instance->origins[prefix->family == AF_INET6],
						 prefix);

	if (node->info)
		route_unlock_node(node);
	else
		node->info = XCALLOC(MTYPE_ORIGIN, sizeof(struct ftm_bgp_origin));
	return node;
}

/* Tells the speaker of the node's prefix, and drops the node if nothing is left of it. */
static void originate(struct ftm_bgp *instance, struct route_node *node)
{
	struct ftb_prefix prefix = { ftm_bgp_address(&node->p), (uint8_t)node->p.prefixlen };
	const struct ftm_bgp_origin *origin = node->info;
	uint32_t metric = instance->redistribution_metrics[origin->type];
	bool direct = origin->type == ZEBRA_ROUTE_CONNECT;
	ftr_time now = ftz_now();

	if (direct)
		ftb_add_prefix(instance->speaker, &prefix, FTB_DIRECT, metric, now);
	if (origin->network || (!direct && origin->type != NO_ROUTE))
		ftb_add_prefix(instance->speaker, &prefix, FTB_STATIC,
			       origin->network ? origin->metric : metric, now);
	else
		ftb_remove_prefix(instance->speaker, &prefix, FTB_STATIC, now);
	if (!direct)
		ftb_remove_prefix(instance->speaker, &prefix, FTB_DIRECT, now);
	ftm_bgp_wake(instance);

	if (!origin->network && origin->type == NO_ROUTE) {
		XFREE(MTYPE_ORIGIN, node->info);
		route_unlock_node(node);
	}
}

/* Has `change` look at each origin, and tells the speaker of the result. */
static void revise(struct ftm_bgp *instance,
		   void (*change)(const struct ftm_bgp *, struct ftm_bgp_origin *))
{
	for (size_t i = 0; i < FTR_COUNT(instance->origins); i++)
		for (struct route_node *node = route_top(instance->origins[i]); node;
		     node = route_next(node)) {
			if (!node->info)
				continue;
			change(instance, node->info);
			originate(instance, node);
		}
}

static void drop_unwanted(const struct ftm_bgp *instance, struct ftm_bgp_origin *origin)
{
	if (!instance->redistributed[origin->type])
		origin->type = NO_ROUTE;
}

static void mark_stale(const struct ftm_bgp *instance, struct ftm_bgp_origin *origin)
{
	origin->stale = true;
}

static void drop_stale(const struct ftm_bgp *instance, struct ftm_bgp_origin *origin)
{
	if (origin->stale)
		origin->type = NO_ROUTE;
}

static void drop(const struct ftm_bgp *instance, struct ftm_bgp_origin *origin)
{
	*origin = (struct ftm_bgp_origin){ .type = NO_ROUTE };
}

void ftm_bgp_origins_renew(struct ftm_bgp *instance)
{
	revise(instance, drop_unwanted);
}

void ftm_bgp_set_network(struct ftm_bgp *instance, const struct prefix *prefix, bool wanted,
			 uint32_t metric)
{
	struct route_node *node = origin_node(instance, prefix);
	struct ftm_bgp_origin *origin = node->info;

	origin->network = wanted;
	origin->metric = metric;
	originate(instance, node);
}

static void request(const struct ftm_bgp *instance, int type, bool wanted)
{
	for (afi_t afi = AFI_IP; afi <= AFI_IP6 && can_send(instance); afi++)
		zebra_redistribute_send(wanted ? ZEBRA_REDISTRIBUTE_ADD : ZEBRA_REDISTRIBUTE_DELETE,
					client, afi, type, 0, instance->vrf_id);
}

void ftm_bgp_redistribute(struct ftm_bgp *instance, int type, bool wanted)
{
	instance->redistributed[type] = wanted;
	request(instance, type, wanted);
	ftm_bgp_origins_renew(instance);
}

void ftm_bgp_origins_free(struct ftm_bgp *instance)
{
	for (int type = 0; type < ZEBRA_ROUTE_MAX; type++)
		if (instance->redistributed[type])
			request(instance, type, false);
	revise(instance, drop);
	for (size_t i = 0; i < FTR_COUNT(instance->origins); i++)
		route_table_finish(instance->origins[i]);
	event_cancel(&instance->sweep_timer);
}

static int route_received(ZAPI_CALLBACK_ARGS)
{
	struct ftm_bgp *instance = ftm_bgp_find(bgp_lookup_by_vrf_id(vrf_id));
	struct ftm_bgp_origin *origin;
	struct route_node *node;
	struct zapi_route api;

	if (!instance || zapi_route_decode(zclient->ibuf, &api) < 0 ||
	    CHECK_FLAG(api.message, ZAPI_MESSAGE_SRCPFX) ||
	    (api.prefix.family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&api.prefix.u.prefix6)))
		return 0;
	apply_mask(&api.prefix);
	node = origin_node(instance, &api.prefix);
	origin = node->info;
	if (cmd == ZEBRA_REDISTRIBUTE_ROUTE_ADD || origin->type == api.type) {
		origin->type = cmd == ZEBRA_REDISTRIBUTE_ROUTE_ADD ? api.type : NO_ROUTE;
		origin->stale = false;
	}
	drop_unwanted(instance, origin);
	originate(instance, node);
	return 0;
}

/* The connection */

static void sweep(struct event *timer)
{
	if (client->sock >= 0)
		revise(EVENT_ARG(timer), drop_stale);
}

void ftm_bgp_zebra_synchronize(struct ftm_bgp *instance)
{
	instance->vrf_id = instance->bgp->vrf_id;
	ftm_bgp_routes_resend(instance, IFINDEX_INTERNAL);

	revise(instance, mark_stale);
	for (int type = 0; type < ZEBRA_ROUTE_MAX; type++)
		if (instance->redistributed[type])
			request(instance, type, true);
	ftz_schedule(&instance->sweep_timer, sweep, instance, ftz_now() + SWEEP_MS);
}

static void connected(struct zclient *zclient)
{
	struct ftm_bgp *instance;

	for (size_t at = 0; (instance = ftr_map_next(&ftm_bgp_instances, &at));)
		ftm_bgp_zebra_synchronize(instance);
}

void ftm_bgp_zebra_start(void)
{
	static zclient_handler *const handlers[] = {
		[ZEBRA_REDISTRIBUTE_ROUTE_ADD] = route_received,
		[ZEBRA_REDISTRIBUTE_ROUTE_DEL] = route_received,
	};

	if (client)
		return;
	client = zclient_new(bm->master, &zclient_options_auxiliary, handlers, FTR_COUNT(handlers));
	client->zebra_connected = connected;
	zclient_init(client, ZEBRA_ROUTE_BGP, INSTANCE, NULL);
}

void ftm_bgp_zebra_finish(void)
{
	if (!client)
		return;
	zclient_stop(client);
	zclient_free(client);
	client = NULL;
}
