// SPDX-License-Identifier: GPL-2.0-or-later
/* `address-family link-state spf`. Like the rest of bgpd's, these commands have no YANG model. */
#include "modules/bgp/adapter.h"

#include "bgpd/bgp_vty.h"

#include "ftreduced/modules/bgp/cli_clippy.c" /* NOLINT: clippy's output is included */

#define FAMILY_HELP                                                                                \
	"Enter Address Family command mode\n"                                                      \
	"Link state\n"                                                                             \
	"Shortest path first\n"
#define LINK_HELP                                                                                  \
	"A link of this router\n"                                                                  \
	"Its interface\n"

/* Declares `instance`. Another vty may have removed the family meanwhile. */
#define DECLARE_INSTANCE                                                                           \
	VTY_DECLVAR_CONTEXT(bgp, bgp);                                                             \
	struct ftm_bgp *instance = ftm_bgp_find(bgp) ? ftm_bgp_find(bgp) : ftm_bgp_new(bgp)

static const struct {
	enum ftm_bgp_option option;
	const char *word;
} option_words[] = {
	{ FTM_BGP_ACTIVE, "activate" },
	{ FTM_BGP_CLIENT, "route-reflector-client" },
	{ FTM_BGP_NO_LINK, "no-link" },
};

static int refuse(struct vty *vty, const char *why)
{
	vty_out(vty, "%% %s\n", why);
	return CMD_WARNING_CONFIG_FAILED;
}

/* clang-format off */

DEFUN_NOSH(ftm_bgp_enter, ftm_bgp_enter_cmd,
	   "address-family link-state spf",
	   FAMILY_HELP)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	if (bgp->inst_type == BGP_INSTANCE_TYPE_VIEW)
		return refuse(vty, "BGP-SPF needs interfaces and routes, which a view lacks");
	if (!ftm_bgp_find(bgp))
		ftm_bgp_new(bgp);
	vty->node = BGP_LS_SPF_NODE;
	return CMD_SUCCESS;
}

DEFUN_NOSH(ftm_bgp_leave, ftm_bgp_leave_cmd,
	   "exit-address-family",
	   "Exit from Address Family configuration mode\n")
{
	vty->node = BGP_NODE;
	return CMD_SUCCESS;
}

DEFPY(ftm_bgp_remove, ftm_bgp_remove_cmd,
      "no address-family link-state spf",
      NO_STR FAMILY_HELP)
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);
	struct ftm_bgp *instance = ftm_bgp_find(bgp);
	struct peer_group *group;
	struct listnode *node;
	struct peer *peer;

	if (!instance)
		return CMD_SUCCESS;
	for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group))
		ftm_bgp_set_options(instance, group->conf, 0);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		ftm_bgp_set_options(instance, peer, 0);
	ftm_bgp_free(instance);
	return CMD_SUCCESS;
}

DEFPY(ftm_bgp_neighbor, ftm_bgp_neighbor_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$name <activate|route-reflector-client|no-link>$word",
      NO_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2
      "Enable the Address Family for this Neighbor\n"
      "Configure a neighbor as Route Reflector client\n"
      "The session is no link, even if it has one hop\n")
{
	DECLARE_INSTANCE;
	struct peer *peer = peer_and_group_lookup_vty(vty, name);
	unsigned int option = 0, options;

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	for (size_t i = 0; i < FTR_COUNT(option_words); i++)
		if (strmatch(word, option_words[i].word))
			option = option_words[i].option;
	options = ftm_bgp_own_options(instance, peer);
	if (no && !(options & option) && ftm_bgp_options(instance, peer) & option)
		return refuse(vty, "The neighbor has this from its peer group");
	if (!no && option == FTM_BGP_CLIENT && peer_sort(peer) == BGP_PEER_EBGP)
		return refuse(vty, "Only an internal neighbor can be a client");
	ftm_bgp_set_options(instance, peer, no ? options & ~option : options | option);
	return CMD_SUCCESS;
}

DEFPY(ftm_bgp_network, ftm_bgp_network_cmd,
      "[no] network <A.B.C.D/M|X:X::X:X/M>$prefix [metric (0-4294967295)]",
      NO_STR
      "Advertise a prefix, whether or not there is a route to it\n"
      "IPv4 prefix\n" "IPv6 prefix\n"
      "Its metric\n" "Default 0\n")
{
	DECLARE_INSTANCE;
	struct prefix masked = *prefix;

	apply_mask(&masked);
	ftm_bgp_set_network(instance, &masked, !no, (uint32_t)metric);
	return CMD_SUCCESS;
}

DEFPY(ftm_bgp_redistribution, ftm_bgp_redistribution_cmd,
      "[no] redistribute <connected|kernel|static>$source [metric (0-4294967295)]",
      NO_STR
      "Advertise the IPv4 and IPv6 routes of another source\n"
      "Connected routes\n" "Kernel routes\n" "Static routes\n"
      "Their metric\n" "Default 0\n")
{
	DECLARE_INSTANCE;
	int type = proto_redistnum(AFI_IP, source);

	instance->redistribution_metrics[type] = (uint32_t)metric;
	ftm_bgp_redistribute(instance, type, !no);
	return CMD_SUCCESS;
}

/* clang-format on */

/* Replaces or removes the command with the same interface and address. */
static int set_link(struct vty *vty, const char *interface, struct ftm_bgp_link link, bool wanted)
{
	DECLARE_INSTANCE;
	struct listnode *node, *next;
	struct ftm_bgp_link *old;

	if (strlcpy(link.interface, interface, sizeof(link.interface)) >= sizeof(link.interface))
		return refuse(vty, "The interface's name is too long");
	for (ALL_LIST_ELEMENTS(instance->links, node, next, old))
		if (strmatch(old->interface, interface) &&
		    old->address.family == link.address.family &&
		    (!link.address.family || prefix_same(&old->address, &link.address))) {
			list_delete_node(instance->links, node);
			free(old);
		}
	if (wanted)
		listnode_add(instance->links, ftr_copy(&link, 1, sizeof(link)));
	ftm_bgp_links_update(instance);
	return CMD_SUCCESS;
}

/* clang-format off */

DEFPY(ftm_bgp_metric, ftm_bgp_metric_cmd,
      "[no] link IFNAME metric ![(1-4294967295)]",
      NO_STR LINK_HELP
      "The metric of all links on the interface\n" "Default 1\n")
{
	return set_link(vty, ifname, (struct ftm_bgp_link){ .metric = (uint32_t)metric },
			!no && metric != FTM_BGP_DEFAULT_METRIC);
}

DEFPY(ftm_bgp_link, ftm_bgp_link_cmd,
      "[no] link IFNAME address <A.B.C.D|X:X::X:X>$address"
      " ![<neighbor <A.B.C.D|X:X::X:X>$peer|router-id A.B.C.D$id remote-as (1-4294967295)$as>]",
      NO_STR LINK_HELP
      "The address of the far end\n" "IPv4 address\n" "IPv6 address\n"
      "The link is up while this neighbor's session is\n" "IPv4 address\n" "IPv6 address\n"
      "The link is up while its interface is\n" "The far end's BGP identifier\n"
      "The far end's AS\n" "AS number\n")
{
	struct ftm_bgp_link link = { .remote = { (uint32_t)as, ntohl(id.s_addr) } };

	if (!no && !peer_str && !link.remote.id)
		return refuse(vty, "0.0.0.0 is no BGP identifier");
	sockunion2hostprefix(address, &link.address);
	if (peer_str)
		sockunion2str(peer, link.peer, sizeof(link.peer));
	return set_link(vty, ifname, link, !no);
}

DEFPY(ftm_bgp_non_transit, ftm_bgp_non_transit_cmd,
      "[no] non-transit",
      NO_STR "Keep other routers' traffic away\n")
{
	DECLARE_INSTANCE;

	instance->config.non_transit = !no;
	ftm_bgp_configure(instance);
	return CMD_SUCCESS;
}

DEFPY(ftm_bgp_enterprise, ftm_bgp_enterprise_cmd,
      "[no] enterprise-number ![(1-4294967295)$number]",
      NO_STR "The number in the private TLVs of flooding reduction\n" "Default 32473\n")
{
	DECLARE_INSTANCE;

	instance->config.enterprise = no ? ftb_defaults.enterprise : (uint32_t)number;
	ftm_bgp_configure(instance);
	return CMD_SUCCESS;
}

DEFPY(ftm_bgp_timer, ftm_bgp_timer_cmd,
      "[no] timers <hold|link-down|prefix-down>$timer ![(0-600000)$time]",
      NO_STR "Timers of BGP-SPF\n"
      "How long NLRIs outlive their session\n"
      "How long a lost link is advertised as down\n"
      "How long a lost prefix is advertised as down\n"
      "Milliseconds\n")
{
	DECLARE_INSTANCE;
	struct ftb_config *config = &instance->config;

	if (strmatch(timer, "hold"))
		config->hold_ms = no ? ftb_defaults.hold_ms : (uint32_t)time;
	else if (strmatch(timer, "link-down"))
		config->link_down_ms = no ? ftb_defaults.link_down_ms : (uint32_t)time;
	else
		config->prefix_down_ms = no ? ftb_defaults.prefix_down_ms : (uint32_t)time;
	ftm_bgp_configure(instance);
	return CMD_SUCCESS;
}

DEFPY(ftm_bgp_spf_timers, ftm_bgp_spf_timers_cmd,
      "[no] timers spf ![(0-60000)$initial (0-60000)$brief (0-60000)$lengthy"
      " (0-60000)$learn (0-60000)$holddown]",
      NO_STR "Timers of BGP-SPF\n" "SPF back-off (RFC 8405), in milliseconds\n"
      "Initial delay\n" "Short delay\n" "Long delay\n" "Time to learn\n" "Hold-down\n")
{
	DECLARE_INSTANCE;
	struct ftb_backoff_timers timers = { initial, brief, lengthy, learn, holddown };

	if (!no && holddown <= learn)
		return refuse(vty, "The hold-down must be longer than the time to learn");
	instance->config.spf = no ? ftb_defaults.spf : timers;
	ftm_bgp_configure(instance);
	return CMD_SUCCESS;
}

/* clang-format on */

static void write_neighbor(struct vty *vty, const struct ftm_bgp *instance, const struct peer *peer)
{
	for (size_t i = 0; i < FTR_COUNT(option_words); i++)
		if (ftm_bgp_own_options(instance, peer) & option_words[i].option)
			vty_out(vty, "  neighbor %s %s\n",
				peer->conf_if ? peer->conf_if : peer->host, option_words[i].word);
}

static void write_link(struct vty *vty, const struct ftm_bgp_link *link)
{
	struct in_addr id = { htonl(link->remote.id) };
	char address[INET6_ADDRSTRLEN], id_text[INET_ADDRSTRLEN];

	if (!link->address.family) {
		vty_out(vty, "  link %s metric %u\n", link->interface, link->metric);
		return;
	}
	inet_ntop(link->address.family, &link->address.u.prefix, address, sizeof(address));
	vty_out(vty, "  link %s address %s", link->interface, address);
	if (link->peer[0])
		vty_out(vty, " neighbor %s\n", link->peer);
	else
		vty_out(vty, " router-id %s remote-as %u\n",
			inet_ntop(AF_INET, &id, id_text, sizeof(id_text)), link->remote.as);
}

static void write_origin(struct vty *vty, const char *command, const char *what, uint32_t metric)
{
	vty_out(vty, "  %s %s", command, what);
	if (metric)
		vty_out(vty, " metric %u", metric);
	vty_out(vty, "\n");
}

static void write_origins(struct vty *vty, const struct ftm_bgp *instance)
{
	char text[PREFIX_STRLEN];

	for (size_t i = 0; i < FTR_COUNT(instance->origins); i++)
		for (struct route_node *node = route_top(instance->origins[i]); node;
		     node = route_next(node)) {
			const struct ftm_bgp_origin *origin = node->info;

			if (origin && origin->network)
				write_origin(vty, "network",
					     prefix2str(&node->p, text, sizeof(text)),
					     origin->metric);
		}
	for (int type = 0; type < ZEBRA_ROUTE_MAX; type++)
		if (instance->redistributed[type])
			write_origin(vty, "redistribute", zebra_route_string(type),
				     instance->redistribution_metrics[type]);
}

static void write_settings(struct vty *vty, const struct ftb_config *config)
{
	const struct ftb_backoff_timers *spf = &config->spf;

	if (config->non_transit)
		vty_out(vty, "  non-transit\n");
	if (config->enterprise != ftb_defaults.enterprise)
		vty_out(vty, "  enterprise-number %u\n", config->enterprise);
	if (config->hold_ms != ftb_defaults.hold_ms)
		vty_out(vty, "  timers hold %u\n", config->hold_ms);
	if (config->link_down_ms != ftb_defaults.link_down_ms)
		vty_out(vty, "  timers link-down %u\n", config->link_down_ms);
	if (config->prefix_down_ms != ftb_defaults.prefix_down_ms)
		vty_out(vty, "  timers prefix-down %u\n", config->prefix_down_ms);
	if (memcmp(spf, &ftb_defaults.spf, sizeof(*spf)) != 0)
		vty_out(vty, "  timers spf %u %u %u %u %u\n", spf->initial, spf->short_wait,
			spf->long_wait, spf->time_to_learn, spf->holddown);
}

static int write_family(struct bgp *bgp, struct vty *vty)
{
	const struct ftm_bgp *instance = ftm_bgp_find(bgp);
	struct peer_group *group;
	struct ftm_bgp_link *link;
	struct listnode *node;
	struct peer *peer;

	if (!instance)
		return 0;
	/* As with bgpd's own families, an empty one is not shown. */
	vty_frame(vty, " !\n address-family link-state spf\n");
	write_origins(vty, instance);
	for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group))
		write_neighbor(vty, instance, group->conf);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		write_neighbor(vty, instance, peer);
	for (ALL_LIST_ELEMENTS_RO(instance->links, node, link))
		write_link(vty, link);
	write_settings(vty, &instance->config);
	vty_endframe(vty, " exit-address-family\n");
	return 0;
}

void ftm_bgp_cli_init(void)
{
	static struct cmd_node node = {
		.name = "bgp link-state spf",
		.node = BGP_LS_SPF_NODE,
		.parent_node = BGP_NODE,
		.prompt = "%s(config-router-af)# ",
		.no_xpath = true,
	};

	install_node(&node);
	install_default(BGP_LS_SPF_NODE);
	install_element(BGP_NODE, &ftm_bgp_enter_cmd);
	install_element(BGP_NODE, &ftm_bgp_remove_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_leave_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_neighbor_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_network_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_redistribution_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_metric_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_link_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_non_transit_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_enterprise_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_timer_cmd);
	install_element(BGP_LS_SPF_NODE, &ftm_bgp_spf_timers_cmd);
	hook_register(bgp_inst_config_write, write_family);
}
