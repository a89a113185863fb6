// SPDX-License-Identifier: GPL-2.0-or-later
/* From a dump's link states to a network. */
#include "input/database.h"

#include <stdio.h>
#include <string.h>

#include "base/mem.h"
#include "domain/view.h"
#include "names.h"

/* How many parts of a database are looked at to find the largest. */
#define MAX_VIEWS 16

static bool is_wanted(const char *wanted, const char *instance, const char *name, const char *whole)
{
	ftr_id wanted_area, area;

	if (!wanted || !strcmp(wanted, name) || !strcmp(wanted, whole))
		return true;
	if (instance && !strcmp(wanted, instance))
		return true;
	return name_value(wanted, &wanted_area) && name_value(name, &area) && wanted_area == area;
}

void database_offer(struct database *database, const char *instance, const char *name,
		    json_object *domain)
{
	size_t used = strlen(database->offered);
	char whole[128];

	snprintf(whole, sizeof(whole), "%s%s%s", instance ? instance : "", instance ? "/" : "",
		 name);
	snprintf(database->offered + used, sizeof(database->offered) - used, "%s%s",
		 used ? ", " : "", whole);
	if (is_wanted(database->source->domain, instance, name, whole)) {
		database->match_count++;
		database->domain = domain;
	}
}

json_object *database_choose(struct database *database)
{
	if (database->match_count == 1 && database->domain)
		return database->domain;
	if (!database->offered[0] || database->match_count == 1)
		source_fail(database->source, 0, "the database is empty");
	else
		source_fail(database->source, 0, "pick one of its domains with --domain: %s",
			    database->offered);
	return NULL;
}

static bool bad_member(const struct database *database, json_object *object, const char *key,
		       const char *expected)
{
	json_object *value = document_member(object, key);

	if (!value)
		return source_fail(database->source, document_line(object),
				   "\"%s\" is missing; is this the output of `database detail json`?",
				   key);
	return source_fail(database->source, document_line(object), "\"%s\" is '%s', not %s", key,
			   json_object_get_string(value), expected);
}

bool database_router_id(const struct database *database, json_object *object, const char *key,
			ftr_id *id)
{
	const char *text = document_text(object, key);

	return (text && name_router_id(text, id)) || bad_member(database, object, key, "A.B.C.D");
}

bool database_number(const struct database *database, json_object *object, const char *key,
		     uint32_t *number)
{
	json_object *value = document_member(object, key);
	int64_t whole = json_object_get_int64(value);

	*number = (uint32_t)whole;
	return (json_object_is_type(value, json_type_int) && whole >= 0 && whole <= MAX_COST) ||
	       bad_member(database, object, key, "a number in range");
}

void database_adjacency(struct database *database, ftr_id node, struct ftr_adjacency adjacency,
			bool repeated)
{
	database->adjacencies = ftr_grow(database->adjacencies, &database->adjacency_capacity,
					 database->adjacency_count + 1,
					 sizeof(*database->adjacencies));
	database->adjacencies[database->adjacency_count++] = adjacency;
	if (!repeated && node <= adjacency.neighbor)
		ftr_pair_list_add(&database->cables, node, adjacency.neighbor);
}

bool database_is_stub_router(const struct database *database)
{
	for (size_t i = 0; i < database->adjacency_count; i++)
		if (database->adjacencies[i].cost != OSPF_INFINITE_COST)
			return false;
	return database->adjacency_count > 0;
}

static void store(struct database *database, struct ftr_ls ls)
{
	ls.key = ftr_key_of(database->states.count + 1);
	ftr_map_put(&database->states, ls.key, ftr_ls_copy(&ls));
}

void database_state(struct database *database, ftr_id node, uint32_t flags, const char *name)
{
	const struct ftr_ls ls = {
		.node = node,
		.flags = flags,
		.name = name,
		.adjacencies = database->adjacencies,
		.adjacency_count = database->adjacency_count,
	};

	store(database, ls);
	database->adjacency_count = 0;
}

void database_imply_lan(struct database *database, ftr_id lan, ftr_id router)
{
	const struct ftr_adjacency member = { router, 0 };
	const struct ftr_ls ls = {
		.node = lan,
		.flags = FTR_LS_NODE,
		.adjacencies = &member,
		.adjacency_count = 1,
	};

	store(database, ls);
}

/* The link state that makes each router exist, by its ID, which is never 0. */
static struct ftr_map routers_of(const struct database *database)
{
	struct ftr_map routers = { 0 };
	struct ftr_ls *ls;

	for (size_t cursor = 0; (ls = ftr_map_next(&database->states, &cursor));)
		if (ls->flags & FTR_LS_NODE && ls->node && !ftr_id_is_lan(ls->node))
			ftr_map_put(&routers, ftr_key_of(ls->node), ls);
	return routers;
}

/* The dumping router's view. If that is unknown, the largest; the rest is stale. */
static bool find_view(const struct database *database, struct ftr_map *unseen, struct ftr_view *best)
{
	bool known = ftr_map_get(unseen, ftr_key_of(database->self)) != NULL;

	if (!unseen->count)
		return source_fail(database->source, 0, "there are no routers in it");
	for (size_t i = 0; i < (known ? 1 : MAX_VIEWS) && unseen->count > best->router_count; i++) {
		size_t cursor = 0;
		const struct ftr_ls *any = ftr_map_next(unseen, &cursor);
		struct ftr_error error;
		struct ftr_view view;

		if (!ftr_view_build(&view, database->protocol, FTR_SIGNALING_DRAFT,
				    &database->states, known ? database->self : any->node, &error)) {
			ftr_view_clear(&view);
			return source_fail(database->source, 0, "%s", error.text);
		}
		for (uint32_t k = 0; k < view.router_count; k++)
			ftr_map_take(unseen, ftr_key_of(view.routers[k].id));
		if (view.router_count > best->router_count) {
			ftr_view_clear(best);
			*best = view;
		} else {
			ftr_view_clear(&view);
		}
	}
	return true;
}

static int text_order(const void *left, const void *right)
{
	return strcmp(*(char *const *)left, *(char *const *)right);
}

static bool all_differ(char *const *names, uint32_t count)
{
	char **sorted = ftr_copy(names, count, sizeof(*names));
	bool differ = true;

	qsort(sorted, count, sizeof(*sorted), text_order);
	for (uint32_t i = 1; i < count; i++)
		differ &= strcmp(sorted[i - 1], sorted[i]) != 0;
	free(sorted);
	return differ;
}

static void set_names(struct network *network, enum ftr_protocol protocol,
		      const struct ftr_view *view, bool hostnames)
{
	for (uint32_t i = 0; i < view->graph->vertex_count; i++) {
		struct ftr_id_text id = ftr_id_format(protocol, view->graph->vertices[i].id);
		const char *name = hostnames && i < view->router_count ? view->routers[i].name
								       : NULL;

		free(network->names[i]);
		network->names[i] = name_copy(name ? name : id.text);
		for (char *at = network->names[i]; *at; at++)
			if (*at <= ' ' || *at > '~')
				*at = '?';
	}
}

static void count_cables(const struct database *database, struct network *network)
{
	bool *seen = FTR_NEW(bool, network->graph->edge_count);
	struct ftr_map first_ends = { 0 };

	for (size_t i = 0; i < database->cables.count; i++) {
		ftr_id *near = &database->cables.items[i].one;
		ftr_id far = database->cables.items[i].other;
		uint32_t edge;

		network->self_loops += *near == far;
		/* A LAN that is no vertex joins its two routers. */
		if (ftr_id_is_lan(far) && ftr_graph_vertex(network->graph, far) == FTR_NONE) {
			const ftr_id *first = ftr_map_put(&first_ends, ftr_key_of(far), near);

			if (first)
				far = *first;
		}
		edge = ftr_graph_edge_by_id(network->graph, *near, far);
		if (edge == FTR_NONE)
			continue;
		network->parallel_links += seen[edge];
		seen[edge] = true;
	}
	ftr_map_clear(&first_ends, NULL);
	free(seen);
}

static bool fill(const struct database *database, struct network *network)
{
	struct ftr_map routers = routers_of(database);
	size_t router_count = routers.count;
	struct ftr_view view = { 0 };
	bool found = find_view(database, &routers, &view);

	if (found && view.graph) {
		network->graph = ftr_graph_subgraph(view.graph, NULL, NULL);
		network->router_count = view.router_count;
		network->real_ids = true;
		network->names = FTR_NEW(char *, view.graph->vertex_count);
		set_names(network, database->protocol, &view, true);
		if (!all_differ(network->names, view.graph->vertex_count))
			set_names(network, database->protocol, &view, false);
		/* The plan is for the day when all routers take part. */
		for (uint32_t i = 0; i < view.router_count; i++)
			network->graph->vertices[i].legacy = false;
		count_cables(database, network);
		if (router_count > view.router_count)
			network_note(network,
				     "Routers that cannot be reached, and are left out: %zu.",
				     router_count - view.router_count);
	}
	ftr_view_clear(&view);
	ftr_map_clear(&routers, NULL);
	return found;
}

bool database_finish(struct database *database, bool read, struct network *network)
{
	read = read && fill(database, network);
	ftr_map_clear(&database->states, free);
	free(database->adjacencies);
	free(database->cables.items);
	return read;
}
