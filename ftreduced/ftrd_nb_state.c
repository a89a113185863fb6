// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The model's state, read from the JSON of the show commands. A node's value is
 * under its name in camel case, with an "s" for a list or leaf-list. A list entry
 * is a JSON object or, if it has nothing but keys, an array of them.
 *
 * No list here lets libfrr yield, so a walk ends within one event and sees one
 * snapshot.
 */
#include <zebra.h>

#include "json.h"

#include "ftrd_instance.h"
#include "ftrd_nb.h"
#include "ftrd_show.h"

#define STATUS_XPATH FTRD_DOMAIN_XPATH "/status"

static struct event_loop *event_loop;
static json_object *snapshot;
static struct event *snapshot_expiry;

/* Of another topic, but in the model under a container of that name. */
static void add_topic(json_object *status, const char *name, const struct ftrd_domain *domain,
		      void (*fill)(json_object *out, const struct ftrd_domain *domain))
{
	json_object *topic = json_object_new_object();

	fill(topic, domain);
	json_object_object_add(status, name, topic);
}

static json_object *domain_state(const struct ftrd_domain *domain)
{
	json_object *entry = json_object_new_object();
	json_object *status = json_object_new_object();

	json_object_string_add(entry, "protocol", ftr_protocol_name(domain->key.protocol));
	json_object_string_add(entry, "instance", ftrd_instance_shown_key(domain).instance);
	json_object_string_add(entry, "scope", ftrd_key_scope(&domain->key).text);
	json_object_object_add(entry, "status", status);
	ftrd_json_summary(status, domain);
	ftrd_json_interfaces(status, domain);
	ftrd_json_routers(status, domain);
	ftrd_json_history(status, domain);
	add_topic(status, "topology", domain, ftrd_json_topology);
	add_topic(status, "statistics", domain, ftrd_json_statistics);
	return entry;
}

static void drop_snapshot(struct event *event)
{
	json_object_put(snapshot);
	snapshot = NULL;
}

static json_object *take_snapshot(void)
{
	struct ftrd_domain *domain;
	json_object *domains;

	if (snapshot)
		return snapshot;
	domains = json_object_new_array();
	frr_each (ftrd_domains, &ftrd_domains, domain) {
		struct ftr_domain_key key;
		struct ftr_error error;

		if (ftrd_instance_hides(domain))
			continue;
		/* A protocol daemon may report a name that the model cannot hold. */
		if (ftrd_key_parse(ftr_protocol_name(domain->key.protocol), domain->key.instance,
				   ftrd_key_scope(&domain->key).text, &key, &error))
			json_object_array_add(domains, domain_state(domain));
	}
	snapshot = json_object_new_object();
	json_object_object_add(snapshot, "domains", domains);
	event_add_event(event_loop, drop_snapshot, NULL, 0, &snapshot_expiry);
	return snapshot;
}

/* The value of `snode` within the list entry around it, or NULL. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the model, which is ours */
static json_object *find(const json_object *entry, const struct lysc_node *snode)
{
	char name[64];
	size_t length = 0;

	if (!snode->parent)
		return take_snapshot();
	if (snode->parent->nodetype != LYS_LIST)
		entry = find(entry, snode->parent);

	for (const char *at = snode->name; *at && length < sizeof(name) - 2; at++)
		name[length++] = (char)(*at == '-' ? toupper((unsigned char)*++at) : *at);
	if (snode->nodetype & (LYS_LIST | LYS_LEAFLIST))
		name[length++] = 's';
	name[length] = '\0';
	return json_object_object_get(entry, name);
}

static bool add_term(struct lyd_node *parent, const struct lysc_node *snode, json_object *value)
{
	return lyd_new_term(parent, snode->module, snode->name, json_object_get_string(value), 0,
			    NULL) == LY_SUCCESS;
}

enum nb_error ftrd_nb_state_get(const struct nb_node *node, const void *entry,
				struct lyd_node *parent)
{
	json_object *value = find(entry, node->snode);

	if (!value)
		return NB_OK;
	if (node->snode->nodetype == LYS_LEAF)
		return add_term(parent, node->snode, value) ? NB_OK : NB_ERR;
	for (size_t i = 0; i < json_object_array_length(value); i++)
		if (!add_term(parent, node->snode, json_object_array_get_idx(value, i)))
			return NB_ERR;
	return NB_OK;
}

/* Starting a list chains its entries by their user data, so that each step is cheap. */
static const void *next_entry(const struct lysc_node *list, const void *parent, const void *entry)
{
	json_object *entries;
	json_object *next = NULL;

	if (entry)
		return json_object_get_userdata((json_object *)entry);
	entries = find(parent, list);
	for (size_t i = entries ? json_object_array_length(entries) : 0; i > 0; i--) {
		json_object *each = json_object_array_get_idx(entries, i - 1);

		json_object_set_userdata(each, next, NULL);
		next = each;
	}
	return next;
}

static int read_keys(const struct lysc_node *list, const json_object *entry,
		     struct yang_list_keys *keys)
{
	keys->num = 0;
	for (const struct lysc_node *key = lysc_node_child(list); lysc_is_key(key);
	     key = key->next) {
		json_object *value = json_object_is_type(entry, json_type_array)
					     ? json_object_array_get_idx(entry, keys->num)
					     : find(entry, key);

		strlcpy(keys->key[keys->num++], json_object_get_string(value), sizeof(keys->key[0]));
	}
	return NB_OK;
}

static const void *lookup_entry(const struct lysc_node *list, const void *parent,
				const struct yang_list_keys *wanted)
{
	const void *entry = NULL;

	while ((entry = next_entry(list, parent, entry))) {
		struct yang_list_keys keys;
		uint8_t same = 0;

		read_keys(list, entry, &keys);
		while (same < keys.num && strmatch(keys.key[same], wanted->key[same]))
			same++;
		if (same == keys.num)
			break;
	}
	return entry;
}

/* libfrr does not tell a list's callbacks which list they serve, so each has its own. */
#define DEFINE_LIST(name, xpath)                                                                   \
	static const struct lysc_node *name##_list;                                                \
	static const void *name##_next(struct nb_cb_get_next_args *args)                           \
	{                                                                                          \
		return next_entry(name##_list, args->parent_list_entry, args->list_entry);         \
	}                                                                                          \
	static int name##_keys(struct nb_cb_get_keys_args *args)                                   \
	{                                                                                          \
		return read_keys(name##_list, args->list_entry, args->keys);                       \
	}                                                                                          \
	static const void *name##_lookup(struct nb_cb_lookup_entry_args *args)                     \
	{                                                                                          \
		return lookup_entry(name##_list, args->parent_list_entry, args->keys);             \
	}                                                                                          \
	static void name##_register(void)                                                          \
	{                                                                                          \
		struct nb_node *node = nb_node_find(xpath);                                        \
                                                                                                   \
		name##_list = node->snode;                                                         \
		node->cbs.get_next = name##_next;                                                  \
		node->cbs.get_keys = name##_keys;                                                  \
		node->cbs.lookup_entry = name##_lookup;                                            \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

DEFINE_LIST(domain, FTRD_DOMAIN_XPATH);
DEFINE_LIST(interface, STATUS_XPATH "/interface");
DEFINE_LIST(router, STATUS_XPATH "/router");
DEFINE_LIST(history, STATUS_XPATH "/event");
DEFINE_LIST(link, STATUS_XPATH "/topology/link");
DEFINE_LIST(counters, STATUS_XPATH "/statistics/interface");

void ftrd_nb_state_init(struct event_loop *loop)
{
	event_loop = loop;
	domain_register();
	interface_register();
	router_register();
	history_register();
	link_register();
	counters_register();
}

void ftrd_nb_state_finish(void)
{
	event_cancel(&snapshot_expiry);
	drop_snapshot(NULL);
}
