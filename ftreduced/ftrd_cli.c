// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands. vtysh gets them from vtysh_module.py.
 *
 * libfrr commits the lines of a configuration file in groups, and one invalid
 * line would take its group with it. So a command checks first what its grammar
 * cannot, although the northbound checks it again.
 */
#include <zebra.h>

#include "command.h"
#include "frrstr.h"
#include "northbound_cli.h"
#include "vrf.h"

#include "algo/algo.h"
#include "ftrd_cli.h"
#include "ftrd_domain.h"
#include "ftrd_instance.h"
#include "ftrd_nb.h"
#include "ftrd_show.h"

#include "ftreduced/ftrd_cli_clippy.c" /* NOLINT: clippy's output is included */

/* clang-format off */
/* clippy expands only this file's macros, and only those of one string. */
#define OSPF_CMD "<ospf$protocol [(1-65535)$instance]|ospf6$protocol> area <A.B.C.D|(0-4294967295)>$scope [vrf NAME$vrf]"
#define ISIS_CMD "isis$protocol WORD$tag <level-1|level-2>$scope"
#define BGP_CMD "bgp$protocol [vrf NAME$vrf]"
#define DOMAIN_STR \
	"OSPFv2\n" \
	"Instance ID, as in 'router ospf'\n" \
	"OSPFv3\n" \
	"One area\n" \
	"Area ID as an address\n" \
	"Area ID as a number\n" \
	VRF_CMD_HELP_STR \
	"IS-IS\n" \
	"Area tag, as in 'router isis'\n" \
	"Level 1\n" \
	"Level 2\n" \
	"BGP-SPF\n" \
	VRF_CMD_HELP_STR
#define FTRD_TIMERS_STR "This router's timers\n"

static int refuse(struct vty *vty, const struct ftr_error *error)
{
	vty_out(vty, "%% %s\n", error->text);
	return CMD_WARNING_CONFIG_FAILED;
}

/* `instance` is 0 if the command gives none. */
static bool parse_domain(const char *protocol, long instance, const char *name, const char *scope,
			 struct ftr_domain_key *key, struct ftr_error *error)
{
	if (!ftrd_key_parse(protocol, name, scope, key, error))
		return false;
	if (!instance)
		return true;
	if (!strmatch(key->instance, VRF_DEFAULT_NAME))
		return ftr_fail(error, "An OSPF instance runs only in the default VRF, not in \"%s\"",
				name);
	*key = ftrd_instance_key(key, (uint16_t)instance);
	return true;
}

/* Sets a leaf of the current domain, or takes it back to its default. */
static int edit(struct vty *vty, const char *no, const char *leaf, const char *value)
{
	nb_cli_enqueue_change(vty, leaf, no ? NB_OP_DESTROY : NB_OP_MODIFY, no ? NULL : value);
	return nb_cli_apply_changes(vty, NULL);
}

/* False, with a message, in the domain of another protocol. */
static bool only_for(struct vty *vty, enum ftr_protocol protocol, const char *what)
{
	char key[32];

	snprintf(key, sizeof(key), "[protocol='%s']", ftr_protocol_name(protocol));
	if (strstr(VTY_CURR_XPATH, key))
		return true;
	vty_out(vty, "%% %s is only for 'flooding-reduction %s'\n", what,
		ftr_protocol_name(protocol));
	return false;
}

DEFPY_YANG_NOSH(ftrd_enter, ftrd_enter_cmd,
		"flooding-reduction <" OSPF_CMD "|" ISIS_CMD "|" BGP_CMD ">",
		FTRD_STR
		DOMAIN_STR)
{
	struct ftr_domain_key key;
	struct ftr_error error;
	char xpath[XPATH_MAXLEN];
	int result;

	if (!parse_domain(protocol, instance, tag ? tag : vrf, scope, &key, &error))
		return refuse(vty, &error);
	ftrd_key_xpath(&key, xpath, sizeof(xpath));

	nb_cli_enqueue_change(vty, ".", NB_OP_CREATE, NULL);
	/* frr-reload compares text: an area printed otherwise would be removed and added. */
	if (scope && all_digit(scope) && !yang_dnode_exists(vty->candidate_config->dnode, xpath))
		nb_cli_enqueue_change(vty, "./decimal-area", NB_OP_MODIFY, "true");
	result = nb_cli_apply_changes(vty, "%s", xpath);
	if (result == CMD_SUCCESS)
		VTY_PUSH_XPATH(FLOODING_REDUCTION_NODE, xpath);
	return result;
}

DEFPY_YANG(ftrd_remove, ftrd_remove_cmd,
	   "no flooding-reduction <" OSPF_CMD "|" ISIS_CMD "|" BGP_CMD ">",
	   NO_STR
	   FTRD_STR
	   DOMAIN_STR)
{
	struct ftr_domain_key key;
	struct ftr_error error;
	char xpath[XPATH_MAXLEN];

	if (!parse_domain(protocol, instance, tag ? tag : vrf, scope, &key, &error))
		return refuse(vty, &error);
	ftrd_key_xpath(&key, xpath, sizeof(xpath));

	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	return nb_cli_apply_changes_clear_pending(vty, "%s", xpath);
}

DEFPY_YANG(ftrd_mode, ftrd_mode_cmd,
	   "[no] mode ![<distributed|centralized|static|route-reflector>$mode]",
	   NO_STR
	   "Instruct the whole domain from this router\n"
	   "Every router computes the flooding topology\n"
	   "An elected leader computes it and advertises it\n"
	   "It is made of the routers' static links\n"
	   "BGP: it is the sessions with one or two route reflectors\n")
{
	if (!no && strmatch(mode, "route-reflector") && !only_for(vty, FTR_BGP, "This mode"))
		return CMD_WARNING_CONFIG_FAILED;
	return edit(vty, no, "./mode", mode);
}

DEFPY_YANG(ftrd_algorithm, ftrd_algorithm_cmd,
	   "[no] algorithm ![NAME$flooding_algorithm]",
	   NO_STR
	   "How the domain computes its flooding topology\n"
	   "Name of the algorithm\n")
{
	char message[BUFSIZ];

	if (!no && !ftrd_algorithm_check(flooding_algorithm, message, sizeof(message))) {
		vty_out(vty, "%% %s\n", message);
		return CMD_WARNING_CONFIG_FAILED;
	}
	return edit(vty, no, "./algorithm", flooding_algorithm);
}

DEFPY_YANG(ftrd_operation, ftrd_operation_cmd,
	   "[no] operation ![<reduce|normal>$operation]",
	   NO_STR
	   "Whether the domain uses its flooding topology\n"
	   "Flood on the flooding topology\n"
	   "Prepare it, but flood on all links (default)\n")
{
	return edit(vty, no, "./operation", operation);
}

DEFPY_YANG(ftrd_leaders, ftrd_leaders_cmd,
	   "[no] leaders ![(1-7)$count]",
	   NO_STR
	   "How many leaders centralized mode elects\n"
	   "The leader and those that stand ready\n")
{
	return edit(vty, no, "./leaders", count_str);
}

DEFPY_YANG(ftrd_behavior, ftrd_behavior_cmd,
	   "[no] flood-behavior ![<lowest|highest|two-lowest|two-highest>$behavior]",
	   NO_STR
	   "Which route reflectors get the link states\n"
	   "The one with the lowest ID (default)\n"
	   "The one with the highest ID\n"
	   "The two with the lowest IDs\n"
	   "The two with the highest IDs\n")
{
	if (!only_for(vty, FTR_BGP, "A flood behavior"))
		return CMD_WARNING_CONFIG_FAILED;
	return edit(vty, no, "./flood-behavior", behavior);
}

DEFPY_YANG(ftrd_priority, ftrd_priority_cmd,
	   "[no] priority ![(0-255)$priority]",
	   NO_STR
	   "This router's rank among leaders and instructors\n"
	   "The highest wins; 0 never leads\n")
{
	return edit(vty, no, "./priority", priority_str);
}

DEFPY_YANG(ftrd_max_degree, ftrd_max_degree_cmd,
	   "[no] max-degree ![(1-65535)$degree]",
	   NO_STR
	   "Bound this router's share of the flooding topology\n"
	   "Most neighbors on it\n")
{
	return edit(vty, no, "./max-degree", degree_str);
}

DEFPY_YANG(ftrd_static, ftrd_static_cmd,
	   "[no] static <interface IFNAME$interface|neighbor <A.B.C.D|X:X::X:X>$neighbor>",
	   NO_STR
	   "A link that floods in static mode\n"
	   "By its interface\n"
	   INTERFACE_STR
	   "By its neighbor\n"
	   "The neighbor's IPv4 address or router ID\n"
	   "The neighbor's IPv6 address\n")
{
	char xpath[XPATH_MAXLEN];
	struct ftr_error error;

	if (interface && !ftrd_name_check(interface, &error))
		return refuse(vty, &error);
	if (interface)
		snprintf(xpath, sizeof(xpath), "./static/interface[.='%s']", interface);
	else
		snprintfrr(xpath, sizeof(xpath), "./static/neighbor[.='%pSU']", neighbor);
	nb_cli_enqueue_change(vty, xpath, no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, NULL);
}

DEFPY_YANG(ftrd_protection, ftrd_protection_cmd,
	   "[no] protection ![<radius ![(1-255)$radius]|backup-paths$paths>]",
	   NO_STR
	   "What to do when the flooding topology splits\n"
	   "Flood on all links if near the split\n"
	   "Hops from the split\n"
	   "Flood along the shortest ways round it (default)\n")
{
	return edit(vty, no ? no : paths, "./protection/radius", radius_str);
}

DEFPY_YANG(ftrd_encoding, ftrd_encoding_cmd,
	   "[no] encoding ![<blocks|links>$encoding]",
	   NO_STR
	   "How this router writes the topology when it leads\n"
	   "In Blocks TLVs (default)\n"
	   "In Links TLVs\n")
{
	return edit(vty, no, "./encoding", encoding);
}

DEFPY_YANG(ftrd_signaling, ftrd_signaling_cmd,
	   "[no] signaling ![<draft|rfc9667>$signaling]",
	   NO_STR
	   "Which TLVs this router speaks\n"
	   "Those of the drafts (default)\n"
	   "IS-IS: those of RFC 9667, Dynamic Flooding\n")
{
	if (!no && strmatch(signaling, "rfc9667") && !only_for(vty, FTR_ISIS, "RFC 9667"))
		return CMD_WARNING_CONFIG_FAILED;
	return edit(vty, no, "./signaling", signaling);
}

DEFPY_YANG(ftrd_timers_overlap, ftrd_timers_overlap_cmd,
	   "[no] timers overlap ![(100-60000)$delay]",
	   NO_STR
	   FTRD_TIMERS_STR
	   "How long the old topology outlasts a new instruction\n"
	   "Milliseconds\n")
{
	return edit(vty, no, "./timers/overlap", delay_str);
}

DEFPY_YANG(ftrd_timers_csnp, ftrd_timers_csnp_cmd,
	   "[no] timers csnp ![(0-3600)$delay]",
	   NO_STR
	   FTRD_TIMERS_STR
	   "The interval of IS-IS's CSNPs on links that do not flood\n"
	   "Seconds; 0 leaves it as it is\n")
{
	return edit(vty, no, "./timers/csnp", delay_str);
}

DEFPY_YANG(ftrd_timers_hold, ftrd_timers_hold_cmd,
	   "[no] timers hold ![(100-60000)$delay]",
	   NO_STR
	   FTRD_TIMERS_STR
	   "How long a link floods after leaving the topology\n"
	   "Milliseconds\n")
{
	return edit(vty, no, "./timers/hold", delay_str);
}

DEFPY_YANG(ftrd_timers_split, ftrd_timers_split_cmd,
	   "[no] timers split ![(1-3600)$delay]",
	   NO_STR
	   FTRD_TIMERS_STR
	   "When link states count as delivered to a neighbor that sends no hashes\n"
	   "Seconds\n")
{
	return edit(vty, no, "./timers/split", delay_str);
}

DEFPY_YANG(ftrd_timers_instruction, ftrd_timers_instruction_cmd,
	   "[no] timers instruction-hold ![(0-86400)$delay]",
	   NO_STR
	   FTRD_TIMERS_STR
	   "How long an instruction outlives its router\n"
	   "Seconds\n")
{
	return edit(vty, no, "./timers/instruction-hold", delay_str);
}

DEFPY_YANG(ftrd_timers_compute, ftrd_timers_compute_cmd,
	   "[no] timers compute ![(1-60000)$initial (1-60000)$maximum]",
	   NO_STR
	   FTRD_TIMERS_STR
	   "The wait before computing the topology\n"
	   "Initial wait in milliseconds\n"
	   "Longest wait in milliseconds, while changes go on\n")
{
	if (!no && initial > maximum) {
		vty_out(vty, "%% The initial wait, %s ms, exceeds the longest, %s ms\n",
			initial_str, maximum_str);
		return CMD_WARNING_CONFIG_FAILED;
	}
	nb_cli_enqueue_change(vty, "./timers/compute/initial", NB_OP_MODIFY,
			      no ? NULL : initial_str);
	return edit(vty, no, "./timers/compute/maximum", maximum_str);
}

DEFPY_YANG(ftrd_shutdown, ftrd_shutdown_cmd,
	   "[no] shutdown",
	   NO_STR
	   "Take no part: this router floods on all links\n")
{
	return edit(vty, no, "./shutdown", "true");
}

DEFPY(ftrd_show_domains, ftrd_show_domains_cmd,
      "show flooding-reduction [<" OSPF_CMD "|" ISIS_CMD "|" BGP_CMD ">]"
      " [<interfaces|routers|topology|statistics|history>$topic] [json$json]",
      SHOW_STR
      FTRD_STR
      DOMAIN_STR
      "Why each link floods or does not, and whether the databases agree\n"
      "Who takes part, instructs and leads\n"
      "The flooding topology\n"
      "Copies sent, suppressed and received twice\n"
      "What changed lately, and why\n"
      JSON_STR)
{
	struct ftr_domain_key key;
	struct ftr_error error;

	if (protocol && !parse_domain(protocol, instance, tag ? tag : vrf, scope, &key, &error))
		return refuse(vty, &error);
	return ftrd_show(vty, protocol ? &key : NULL, topic, json != NULL);
}

DEFPY(ftrd_show_dot, ftrd_show_dot_cmd,
      "show flooding-reduction [<" OSPF_CMD "|" ISIS_CMD "|" BGP_CMD ">] topology dot",
      SHOW_STR
      FTRD_STR
      DOMAIN_STR
      "The flooding topology\n"
      "Over the whole network, for Graphviz\n")
{
	struct ftr_domain_key key;
	struct ftr_error error;

	if (protocol && !parse_domain(protocol, instance, tag ? tag : vrf, scope, &key, &error))
		return refuse(vty, &error);
	return ftrd_show(vty, protocol ? &key : NULL, "dot", false);
}

DEFPY(ftrd_clear, ftrd_clear_cmd,
      "clear flooding-reduction statistics",
      CLEAR_STR
      FTRD_STR
      "The counters of all domains\n")
{
	struct ftrd_domain *domain;

	frr_each (ftrd_domains, &ftrd_domains, domain)
		ftrd_domain_clear_counters(domain);
	return CMD_SUCCESS;
}
/* clang-format on */

void ftrd_cli_write_domain(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	struct ftr_domain_key key = ftrd_key_read(dnode);
	uint16_t instance = ftrd_instance_of(&key);

	vty_out(vty, "flooding-reduction %s", ftr_protocol_name(key.protocol));
	if (instance)
		vty_out(vty, " %u", instance);
	if (key.protocol == FTR_ISIS) {
		vty_out(vty, " %s %s\n", key.instance, ftrd_key_scope(&key).text);
		return;
	}
	if (yang_dnode_get_bool(dnode, "decimal-area"))
		vty_out(vty, " area %u", key.area);
	else if (key.protocol != FTR_BGP)
		vty_out(vty, " area %s", ftrd_key_scope(&key).text);
	if (!instance && !strmatch(key.instance, VRF_DEFAULT_NAME))
		vty_out(vty, " vrf %s", key.instance);
	vty_out(vty, "\n");
}

void ftrd_cli_write_domain_end(struct vty *vty, const struct lyd_node *dnode)
{
	vty_out(vty, "exit\n!\n");
}

void ftrd_cli_write_setting(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	const struct lysc_node *group = dnode->schema->parent;

	if (group->nodetype == LYS_CONTAINER)
		vty_out(vty, " %s", group->name);
	vty_out(vty, " %s", dnode->schema->name);
	if (dnode->schema->nodetype & LYD_NODE_TERM)
		vty_out(vty, " %s", lyd_get_value(dnode));
	for (const struct lyd_node *leaf = lyd_child(dnode); leaf; leaf = leaf->next)
		vty_out(vty, " %s", lyd_get_value(leaf));
	vty_out(vty, "\n");
}

void ftrd_cli_write_switch(struct vty *vty, const struct lyd_node *dnode, bool defaults)
{
	vty_out(vty, " %s%s\n", yang_dnode_get_bool(dnode, NULL) ? "" : "no ", dnode->schema->name);
}

static int write_config(struct vty *vty)
{
	const struct lyd_node *dnode = yang_dnode_get(running_config->dnode, FTRD_XPATH);

	if (dnode)
		nb_cli_show_dnode_cmds(vty, dnode, false);
	return 0;
}

static void complete_algorithm(vector completions, struct cmd_token *token)
{
	for (size_t i = 0; ftr_algorithm_at(i); i++)
		vector_set(completions, XSTRDUP(MTYPE_COMPLETION, ftr_algorithm_at(i)->name));
}

void ftrd_cli_init(void)
{
	static struct cmd_node node = {
		.name = "flooding-reduction",
		.node = FLOODING_REDUCTION_NODE,
		.parent_node = CONFIG_NODE,
		.prompt = "%s(config-flooding-reduction)# ",
		.config_write = write_config,
	};
	static const struct cmd_variable_handler completers[] = {
		{ .varname = "flooding_algorithm", .completions = complete_algorithm },
		{ .completions = NULL },
	};

	install_node(&node);
	install_default(FLOODING_REDUCTION_NODE);
	cmd_variable_handler_register(completers);

	install_element(VIEW_NODE, &ftrd_show_domains_cmd);
	install_element(VIEW_NODE, &ftrd_show_dot_cmd);
	install_element(ENABLE_NODE, &ftrd_clear_cmd);
	install_element(CONFIG_NODE, &ftrd_enter_cmd);
	install_element(CONFIG_NODE, &ftrd_remove_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_mode_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_algorithm_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_operation_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_priority_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_max_degree_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_protection_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_timers_hold_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_timers_split_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_timers_instruction_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_timers_compute_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_leaders_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_static_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_encoding_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_timers_overlap_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_timers_csnp_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_behavior_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_signaling_cmd);
	install_element(FLOODING_REDUCTION_NODE, &ftrd_shutdown_cmd);
}
