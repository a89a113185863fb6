// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP-SPF in bgpd. bgpd keeps the sessions, and lib/bgpspf is the speaker on top of
 * them; these files carry messages, links, prefixes and routes between the two.
 */
#ifndef FTM_BGP_ADAPTER_H
#define FTM_BGP_ADAPTER_H

#include <zebra.h>

#include "command.h"
#include "frrevent.h"
#include "if.h"
#include "linklist.h"
#include "log.h"
#include "memory.h"
#include "prefix.h"
#include "table.h"

#include "bgpd/bgpd.h"

#include "base/map.h"
#include "base/mem.h"
#include "bgpspf/speaker.h"
#include "modules/module.h"
#include "zapi.h"

DECLARE_MGROUP(FTM_BGP);

#define FTM_BGP_DEFAULT_METRIC 1

/* What is configured for a neighbour or a peer group. Members have their group's too. */
enum ftm_bgp_option {
	FTM_BGP_ACTIVE = 1 << 0,
	FTM_BGP_CLIENT = 1 << 1,
	FTM_BGP_NO_LINK = 1 << 2,
};

/* A `link` command: an interface's metric if `address` is of no family, or else a link. */
struct ftm_bgp_link {
	char interface[IFNAMSIZ];
	struct prefix address;
	uint32_t metric;
	/* The neighbour, as it was typed, whose session the link needs; or else `remote`. */
	char peer[INET6_ADDRSTRLEN];
	struct ftb_node remote;
};

/* Why this router originates a prefix. */
struct ftm_bgp_origin {
	bool network;
	uint32_t metric;
	/* A redistributed route's type, or ZEBRA_ROUTE_SYSTEM for none. */
	int type;
	/* A new connection to zebra has yet to confirm the route. */
	bool stale;
};

struct ftm_bgp_session {
	struct ftm_bgp *instance;
	struct peer *peer;
	struct ftb_peer *speaker_peer;
	struct ftm_link *link;
	/* bgpd's own pointer dangles once the interface is deleted. */
	ifindex_t ifindex;
	/* bgpd's output queue was too long for more. */
	bool backed_up;
	ftr_time complained;
	/* Some Link NLRI has stood for it. */
	bool has_had_link;
};

/* The address family of one `router bgp`. */
struct ftm_bgp {
	struct bgp *bgp;
	struct ftb_config config;
	/* Sets of enum ftm_bgp_option, by the address of bgpd's peer. */
	struct ftr_map options;
	/* struct ftm_bgp_link, in the order of the commands. */
	struct list *links;
	bool redistributed[ZEBRA_ROUTE_MAX];
	uint32_t redistribution_metrics[ZEBRA_ROUTE_MAX];
	/* struct ftm_bgp_origin, by family less one. */
	struct route_table *origins[2];

	struct ftb_speaker *speaker;
	struct ftm_domain *domain;
	/* By the address of bgpd's peer. */
	struct ftr_map sessions;
	/* What the speaker was last told. */
	struct ftb_link *working;
	size_t working_count;
	/* The VRF as zebra was last asked about it. */
	vrf_id_t vrf_id;

	struct event *work;
	struct event *timer;
	struct event *sweep_timer;
};

/* Of an established peer. Under `remote-as auto`, bgpd's own verdict may be behind. */
static inline bool ftm_bgp_is_internal(const struct peer *peer)
{
	return peer->as == peer->bgp->as;
}

/* main.c */
extern struct ftr_map ftm_bgp_instances;
struct ftm_bgp *ftm_bgp_find(const struct bgp *bgp);
struct ftm_bgp *ftm_bgp_new(struct bgp *bgp);
void ftm_bgp_free(struct ftm_bgp *instance);
/* Call after telling the speaker anything. */
void ftm_bgp_wake(struct ftm_bgp *instance);
/* Call after changing `config`. */
void ftm_bgp_configure(struct ftm_bgp *instance);

/* sessions.c */
void ftm_bgp_sessions_init(void);
void ftm_bgp_sessions_end(struct ftm_bgp *instance);
void ftm_bgp_session_flush(struct ftm_bgp_session *session);
void ftm_bgp_session_heed(void *link_arg, struct ftm_verdict verdict);
/* The options of the peer itself; and with those that it inherits. */
unsigned int ftm_bgp_own_options(const struct ftm_bgp *instance, const struct peer *peer);
unsigned int ftm_bgp_options(const struct ftm_bgp *instance, const struct peer *peer);
/* Resets the sessions that this changes. */
void ftm_bgp_set_options(struct ftm_bgp *instance, struct peer *peer, unsigned int options);

/* links.c. Cheap if nothing has changed. */
void ftm_bgp_links_update(struct ftm_bgp *instance);
struct ftb_address ftm_bgp_address(const struct prefix *prefix);
struct prefix ftm_bgp_prefix(const struct ftb_address *address, uint8_t length);

/* zebra.c */
void ftm_bgp_zebra_start(void);
void ftm_bgp_zebra_finish(void);
/* Sends all routes, and asks for what is redistributed. */
void ftm_bgp_zebra_synchronize(struct ftm_bgp *instance);
/* Sends the routes over one interface again, or all for IFINDEX_INTERNAL. */
void ftm_bgp_routes_resend(struct ftm_bgp *instance, ifindex_t ifindex);
void ftm_bgp_route(void *instance, const struct ftb_route *route, bool present);
void ftm_bgp_redistribute(struct ftm_bgp *instance, int type, bool wanted);
void ftm_bgp_set_network(struct ftm_bgp *instance, const struct prefix *prefix, bool wanted,
			 uint32_t metric);
/* Tells the speaker of every prefix again. */
void ftm_bgp_origins_renew(struct ftm_bgp *instance);
void ftm_bgp_origins_free(struct ftm_bgp *instance);

/* cli.c, show.c */
void ftm_bgp_cli_init(void);
void ftm_bgp_show_init(void);

#endif
