// SPDX-License-Identifier: GPL-2.0-or-later
/* Each event goes into the history. Its kind decides on its log line and its notification. */
#include <zebra.h>

#include "debug.h"
#include "ferr.h"

#include "ftrd_debug.h"
#include "ftrd_domain.h"
#include "ftrd_errors.h"
#include "ftrd_instance.h"
#include "ftrd_nb.h"
#include "ftrd_notify.h"

#define PREFIX "/frr-ftreduced:"

static void log_event(const struct ftrd_domain *domain, enum ftr_event event, const char *text)
{
	const char *protocol = ftr_protocol_name(domain->key.protocol);

	if (event == FTR_EVENT_FALLBACK)
		flog_warn(EC_FTREDUCED_FALLBACK, "%s %s: %s", protocol, domain->name, text);
	else if (event == FTR_EVENT_SPLIT)
		flog_warn(EC_FTREDUCED_SPLIT, "%s %s: %s", protocol, domain->name, text);
	else if (event == FTR_EVENT_LEADER)
		flog_warn(EC_FTREDUCED_LEADER, "%s %s: %s", protocol, domain->name, text);
	else if (event == FTR_EVENT_WARNING)
		flog_warn(EC_FTREDUCED_WARNING, "%s %s: %s", protocol, domain->name, text);
	else if (event == FTR_EVENT_DIFFERENCE)
		flog_warn(EC_FTREDUCED_DIFFERENCE, "%s %s: %s", protocol, domain->name, text);
	else if (event == FTR_EVENT_TOPOLOGY)
		DEBUGD(&ftrd_debug_events, "%s %s: %s", protocol, domain->name, text);
	else
		zlog_info("%s %s: %s", protocol, domain->name, text);
}

static void add_leaf(struct list *leaves, const char *parent, const char *name, const char *value)
{
	char xpath[XPATH_MAXLEN];

	snprintf(xpath, sizeof(xpath), "%s/%s", parent, name);
	listnode_add(leaves, yang_data_new(xpath, value));
}

/* The leaves that every notification has. nb_notification_send() frees the list. */
static struct list *new_leaves(const struct ftrd_domain *domain, const char *xpath, const char *text)
{
	struct list *leaves = yang_data_list_new();

	add_leaf(leaves, xpath, "protocol", ftr_protocol_name(domain->key.protocol));
	add_leaf(leaves, xpath, "instance", ftrd_instance_shown_key(domain).instance);
	add_leaf(leaves, xpath, "scope", ftrd_key_scope(&domain->key).text);
	add_leaf(leaves, xpath, "text", text);
	return leaves;
}

static void send_notification(const struct ftrd_domain *domain, const char *xpath, const char *text,
			      ftr_id leader)
{
	struct list *leaves = new_leaves(domain, xpath, text);

	if (leader)
		add_leaf(leaves, xpath, "leader", ftr_id_format(domain->key.protocol, leader).text);
	nb_notification_send(xpath, leaves);
}

/* Returns the text, as the history has it. */
static const char *FTR_PRINTF(3, 4)
	remember(struct ftrd_domain *domain, enum ftr_event event, const char *format, ...)
{
	struct ftrd_event *entry = &domain->history[domain->event_count++ % FTRD_HISTORY_SIZE];
	va_list args;

	*entry = (struct ftrd_event){ .when = time(NULL), .kind = event };
	va_start(args, format);
	vsnprintf(entry->text, sizeof(entry->text), format, args);
	va_end(args);
	return entry->text;
}

void ftrd_notify(void *arg, enum ftr_event event, const char *text)
{
	struct ftrd_domain *domain = arg;

	remember(domain, event, "%s", text);
	log_event(domain, event, text);

	if (event == FTR_EVENT_LEADER)
		send_notification(domain, PREFIX "leader-change", text,
				  ftrd_domain_status(domain)->leaders.ids[0]);
	else if (event == FTR_EVENT_SPLIT)
		send_notification(domain, PREFIX "topology-split", text, 0);
	else if (event == FTR_EVENT_FALLBACK)
		send_notification(domain, PREFIX "standard-flooding", text, 0);
}

void ftrd_notify_difference(struct ftrd_domain *domain, const struct ftr_link *link, int64_t seconds)
{
	const char *xpath = PREFIX "database-difference";
	struct ftr_id_text neighbor = ftr_id_format(domain->key.protocol, link->neighbor);
	const char *text = remember(domain, FTR_EVENT_DIFFERENCE,
				    "the database of %s on %s has differed from ours for %" PRId64
				    " s, and sending has not mended it",
				    neighbor.text, link->interface, seconds);
	struct list *leaves = new_leaves(domain, xpath, text);

	log_event(domain, FTR_EVENT_DIFFERENCE, text);
	add_leaf(leaves, xpath, "neighbor", neighbor.text);
	add_leaf(leaves, xpath, "interface", link->interface);
	nb_notification_send(xpath, leaves);
}

void ftrd_notify_difference_end(struct ftrd_domain *domain, const struct ftr_link *link,
				const char *why)
{
	const char *text = remember(domain, FTR_EVENT_DIFFERENCE,
				    "the lasting difference with %s on %s has ended: %s",
				    ftr_id_format(domain->key.protocol, link->neighbor).text,
				    link->interface, why);

	zlog_notice("%s %s: %s", ftr_protocol_name(domain->key.protocol), domain->name, text);
}

static int debug_notification(const char *xpath, const struct lyd_node *tree)
{
	char *json = NULL;

	if (DEBUG_MODE_CHECK(&ftrd_debug_events, DEBUG_MODE_ALL) &&
	    lyd_print_mem(&json, tree, LYD_JSON, LYD_PRINT_SHRINK) == LY_SUCCESS)
		zlog_debug("notification %s", json);
	free(json);
	return 0;
}

void ftrd_notify_init(void)
{
	hook_register(nb_notification_tree_send, debug_notification);
}
