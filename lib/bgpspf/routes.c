// SPDX-License-Identifier: GPL-2.0-or-later
/* The Local-RIB (RFC 9815 6.3, steps 4 and 6), and when SPF renews it (RFC 8405). */
#include "bgpspf/state.h"

void ftb_routes_schedule(struct ftb_speaker *speaker)
{
	const struct ftb_backoff_timers *timers = &speaker->config.spf;
	struct ftb_backoff *backoff = &speaker->backoff;
	uint32_t delay = speaker->now < backoff->learned_at ? timers->short_wait : timers->long_wait;

	/* The state is QUIET from `quiet_at` on, and LONG_WAIT from `learned_at` until then. */
	if (speaker->now >= backoff->quiet_at) {
		delay = timers->initial;
		backoff->learned_at = speaker->now + timers->time_to_learn;
	}
	backoff->quiet_at = speaker->now + timers->holddown;
	if (backoff->run_at == FTR_NEVER)
		backoff->run_at = speaker->now + delay;
}

static struct ftr_key key_of(const struct ftb_prefix *prefix)
{
	return ftb_hash(ftr_reader_of(prefix, sizeof(*prefix)));
}

static int hop_order(const void *left, const void *right)
{
	const struct ftb_next_hop *one = left, *other = right;

	if (one->interface != other->interface)
		return ftr_order(one->interface, other->interface);
	if (one->on_link != other->on_link)
		return ftr_order(one->on_link, other->on_link);
	return memcmp(&one->gateway, &other->gateway, sizeof(one->gateway));
}

bool ftb_same_next_hop(const struct ftb_next_hop *one, const struct ftb_next_hop *other)
{
	return hop_order(one, other) == 0;
}

void ftb_routes_offer(struct ftr_map *found, const struct ftb_prefix *prefix, uint64_t cost,
		      const struct ftb_next_hop *hops, size_t hop_count)
{
	const struct ftb_route *old = ftr_map_get(found, key_of(prefix));
	size_t kept = old && old->cost == cost ? old->hop_count : 0;
	struct ftb_route *route;

	/* A route without next hops is this router's own, and wins a tie. */
	if (old && (old->cost < cost || (old->cost == cost && !old->hop_count)))
		return;
	if (!hop_count)
		kept = 0;
	route = ftr_alloc(1, sizeof(*route) + (kept + hop_count) * sizeof(*hops));
	route->prefix = *prefix;
	route->cost = cost;
	for (size_t i = 0; i < kept + hop_count; i++)
		route->hops[i] = i < kept ? old->hops[i] : hops[i - kept];
	qsort(route->hops, kept + hop_count, sizeof(*hops), hop_order);
	for (size_t i = 0; i < kept + hop_count; i++)
		if (!i || !ftb_same_next_hop(&route->hops[i], &route->hops[route->hop_count - 1]))
			route->hops[route->hop_count++] = route->hops[i];
	free(ftr_map_put(found, key_of(prefix), route));
}

static bool same_route(const struct ftb_route *one, const struct ftb_route *other)
{
	bool same = one->cost == other->cost && one->hop_count == other->hop_count;

	for (size_t i = 0; same && i < one->hop_count; i++)
		same = ftb_same_next_hop(&one->hops[i], &other->hops[i]);
	return same;
}

void ftb_routes_install(struct ftb_speaker *speaker, struct ftr_map *found)
{
	struct ftr_map stale = speaker->routes;
	struct ftb_route *route;

	speaker->routes = (struct ftr_map){ 0 };
	for (size_t at = 0; (route = ftr_map_next(found, &at));) {
		const struct ftb_route *old = ftr_map_get(&stale, key_of(&route->prefix));

		if (!route->hop_count) {
			free(route);
			continue;
		}
		ftr_map_put(&speaker->routes, key_of(&route->prefix), route);
		if (!old || !same_route(old, route))
			speaker->callbacks->route(speaker->arg, route, true);
	}
	for (size_t at = 0; (route = ftr_map_next(&stale, &at));)
		if (!ftr_map_get(&speaker->routes, key_of(&route->prefix)))
			speaker->callbacks->route(speaker->arg, route, false);
	ftr_map_clear(&stale, free);
	ftr_map_clear(found, NULL);
}
