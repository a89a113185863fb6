// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * This router's links, in the three peering models of RFC 9815 4: a single-hop external
 * session is one, and a `link` command makes one that needs a session or only its interface.
 */
#include "modules/bgp/adapter.h"

struct link_list {
	struct ftb_link *items;
	size_t count;
};

struct ftb_address ftm_bgp_address(const struct prefix *prefix)
{
	struct ftb_address address = { prefix->family == AF_INET ? FTB_IPV4 : FTB_IPV6 };

	memcpy(address.bytes, &prefix->u.prefix, ftb_address_size(address.family));
	return address;
}

struct prefix ftm_bgp_prefix(const struct ftb_address *address, uint8_t length)
{
	struct prefix prefix = { address->family == FTB_IPV4 ? AF_INET : AF_INET6, length };

	memcpy(&prefix.u.prefix6, address->bytes, sizeof(address->bytes));
	return prefix;
}

static bool is_link_local(const struct prefix *address)
{
	return address->family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&address->u.prefix6);
}

/* The interface's address on the subnet of `remote`, or NULL. */
static const struct prefix *address_towards(struct interface *interface, const struct prefix *remote)
{
	struct connected *connected;

	frr_each (if_connected, interface->connected, connected)
		if (connected->address->family == remote->family &&
		    prefix_match(CONNECTED_PREFIX(connected), remote))
			return connected->address;
	return NULL;
}

static uint32_t metric_of(const struct ftm_bgp *instance, const struct interface *interface)
{
	struct ftm_bgp_link *link;
	struct listnode *node;

	for (ALL_LIST_ELEMENTS_RO(instance->links, node, link))
		if (!link->address.family && strcmp(link->interface, interface->name) == 0)
			return link->metric;
	return FTM_BGP_DEFAULT_METRIC;
}

static void add_link(const struct ftm_bgp *instance, struct link_list *list,
		     struct interface *interface, const struct prefix *local,
		     const struct prefix *remote, struct ftb_node node)
{
	struct ftb_link *link = &list->items[list->count++];
	struct ftb_address gateway = ftm_bgp_address(remote);

	link->remote = node;
	link->metric = metric_of(instance, interface);
	link->next_hop.interface = (uint32_t)interface->ifindex;
	link->next_hop.gateway = gateway;
	link->next_hop.on_link = !local && !is_link_local(remote);
	/* IPv4 can take a link-local IPv6 next hop (RFC 8950). */
	link->ends.families = is_link_local(remote) ? FTB_IPV4 | FTB_IPV6 : gateway.family;
	link->ends.unnumbered = !local || is_link_local(remote);
	if (link->ends.unnumbered) {
		link->ends.local_index = link->next_hop.interface;
		return;
	}
	memcpy(link->ends.local[gateway.family - 1], ftm_bgp_address(local).bytes, 16);
	memcpy(link->ends.remote[gateway.family - 1], gateway.bytes, 16);
}

static struct ftb_node node_of(const struct peer *peer)
{
	return (struct ftb_node){ peer->as, ntohl(peer->remote_id.s_addr) };
}

/* The interface of a single-hop session, or NULL. */
static struct interface *interface_of(const struct ftm_bgp_session *session)
{
	const struct peer *peer = session->peer;
	struct interface *interface = if_lookup_by_index(session->ifindex, peer->bgp->vrf_id);
	struct prefix remote;

	sockunion2hostprefix(&peer->connection->su, &remote);
	if (!interface || if_is_loopback(interface))
		return NULL;
	return is_link_local(&remote) || address_towards(interface, &remote) ? interface : NULL;
}

static void add_session(const struct ftm_bgp *instance, struct link_list *list,
			const struct ftm_bgp_session *session)
{
	const struct peer *peer = session->peer;
	struct interface *interface = interface_of(session);
	struct prefix local, remote;

	if (!interface || !if_is_operative(interface) || ftm_bgp_is_internal(peer) ||
	    ftm_bgp_options(instance, peer) & FTM_BGP_NO_LINK || !peer->connection->su_local)
		return;
	sockunion2hostprefix(peer->connection->su_local, &local);
	sockunion2hostprefix(&peer->connection->su, &remote);
	add_link(instance, list, interface, &local, &remote, node_of(peer));
}

static void add_configured(const struct ftm_bgp *instance, struct link_list *list,
			   const struct ftm_bgp_link *link)
{
	struct interface *interface = if_lookup_by_name(link->interface, instance->bgp->vrf_id);
	struct ftb_node remote = link->remote;
	struct ftm_bgp_session *session;

	for (size_t at = 0; link->peer[0] && (session = ftr_map_next(&instance->sessions, &at));)
		if (strcmp(session->peer->host, link->peer) == 0)
			remote = node_of(session->peer);
	if (interface && if_is_operative(interface) && remote.id)
		add_link(instance, list, interface, address_towards(interface, &link->address),
			 &link->address, remote);
}

static void report_session(struct ftm_bgp_session *session, const struct link_list *list)
{
	const struct peer *peer = session->peer;
	const struct interface *interface = interface_of(session);
	struct ftr_link report = { .neighbor = node_of(peer).id };
	bool client = ftm_bgp_options(session->instance, peer) & FTM_BGP_CLIENT;
	const union sockunion *remote = &peer->connection->su;

	/* A session that outlives its links does not become one with a route reflector. */
	for (size_t i = 0; i < list->count; i++)
		session->has_had_link |= list->items[i].remote.id == report.neighbor;
	if (ftm_bgp_options(session->instance, peer) & FTM_BGP_NO_LINK)
		session->has_had_link = false;

	report.flags = FTR_LINK_UP | (session->has_had_link ? 0 : FTR_LINK_SESSION) |
		       (client ? FTR_LINK_CLIENT : 0);
	if (ftm_bgp_is_internal(peer) && !client)
		report.flags |= FTR_LINK_INTERNAL;
	strlcpy(report.interface, interface ? interface->name : peer->host,
		sizeof(report.interface));
	memcpy(sockunion_family(remote) == AF_INET ? report.address4 : report.address6,
	       sockunion_get_addr(remote), sockunion_get_addrlen(remote));

	if (session->link)
		ftm_link_update(session->link, &report);
	else
		session->link = ftm_link_new(session->instance->domain, &report, session);
}

static bool was_working(const struct ftm_bgp *instance, uint32_t ifindex)
{
	for (size_t i = 0; i < instance->working_count; i++)
		if (instance->working[i].next_hop.interface == ifindex)
			return true;
	return false;
}

/* A link may be back before SPF has noticed its loss, but the kernel has dropped its routes. */
static void restore_routes(struct ftm_bgp *instance, const struct link_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		if (!was_working(instance, list->items[i].next_hop.interface))
			ftm_bgp_routes_resend(instance,
					      (ifindex_t)list->items[i].next_hop.interface);
}

void ftm_bgp_links_update(struct ftm_bgp *instance)
{
	struct link_list list = {
		FTR_NEW(struct ftb_link, instance->sessions.count + listcount(instance->links)),
	};
	struct ftm_bgp_session *session;
	struct ftm_bgp_link *link;
	struct listnode *node;

	for (size_t at = 0; (session = ftr_map_next(&instance->sessions, &at));)
		add_session(instance, &list, session);
	for (ALL_LIST_ELEMENTS_RO(instance->links, node, link))
		if (link->address.family)
			add_configured(instance, &list, link);
	for (size_t at = 0; (session = ftr_map_next(&instance->sessions, &at));)
		report_session(session, &list);

	if (list.count != instance->working_count ||
	    (list.count &&
	     memcmp(list.items, instance->working, list.count * sizeof(*list.items)) != 0)) {
		restore_routes(instance, &list);
		ftb_set_links(instance->speaker, list.items, list.count, ftz_now());
		ftm_bgp_wake(instance);
	}
	free(instance->working);
	instance->working = list.items;
	instance->working_count = list.count;
}
