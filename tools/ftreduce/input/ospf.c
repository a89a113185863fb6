// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FRR's `show ip ospf database detail json`, read as the module reads the LSAs; and
 * `... router json`, in which a LAN is known only by the routers that name it.
 */
#include "input/database.h"
#include "names.h"

#define ROUTER_LSAS  "routerLinkStates"
#define NETWORK_LSAS "networkLinkStates"

/* Also true of the summary, so that it gets a helpful error. */
static bool is_instance(json_object *object)
{
	return document_member(object, ROUTER_LSAS) || document_text(object, "routerId");
}

bool ospf_recognise(json_object *root)
{
	if (!json_object_is_type(root, json_type_object))
		return false;
	json_object_object_foreach (root, vrf, instance) {
		if (vrf && is_instance(instance))
			return true;
	}
	return is_instance(root);
}

static json_object *areas_of(json_object *instance, const char *kind)
{
	json_object *areas = document_member(document_member(instance, kind), "areas");

	return json_object_is_type(areas, json_type_object) ? areas : NULL;
}

static bool read_link(struct database *database, ftr_id router, json_object *link, bool infer_lans)
{
	bool transit = document_member(link, "designatedRouterAddress");
	struct ftr_adjacency far;

	if (document_member(link, "networkAddress"))
		return true;
	if (!database_router_id(database, link,
				transit ? "designatedRouterAddress" : "neighborRouterId",
				&far.neighbor) ||
	    !database_number(database, link, "tos0Metric", &far.cost))
		return false;
	far.neighbor |= transit ? FTR_ID_LAN : 0;
	database_adjacency(database, router, far, false);
	if (transit && infer_lans)
		database_imply_lan(database, far.neighbor, router);
	return true;
}

static bool read_router(struct database *database, json_object *lsa, bool infer_lans)
{
	json_object *links = document_member(lsa, "routerLinks");
	ftr_id router;

	if (!database_router_id(database, lsa, "advertisingRouter", &router))
		return false;
	if (!json_object_is_type(links, json_type_object))
		return source_fail(database->source, document_line(lsa),
				   "a router LSA has no \"routerLinks\"");
	json_object_object_foreach (links, name, link) {
		if (name && !read_link(database, router, link, infer_lans))
			return false;
	}
	database_state(database, router,
		       FTR_LS_NODE | (database_is_stub_router(database) ? FTR_LS_NON_TRANSIT : 0),
		       NULL);
	return true;
}

static bool read_network(struct database *database, json_object *lsa)
{
	/* FRR 10.3 misspells it. */
	json_object *routers = document_member(lsa, "attchedRouters");
	ftr_id lan;

	if (!routers)
		routers = document_member(lsa, "attachedRouters");
	if (!database_router_id(database, lsa, "linkStateId", &lan))
		return false;
	if (!json_object_is_type(routers, json_type_object))
		return source_fail(database->source, document_line(lsa),
				   "a network LSA has no attached routers");
	json_object_object_foreach (routers, name, router) {
		struct ftr_adjacency far = { 0 };

		if (name && !database_router_id(database, router, "attachedRouterId", &far.neighbor))
			return false;
		database_adjacency(database, FTR_ID_LAN | lan, far, false);
	}
	database_state(database, FTR_ID_LAN | lan, FTR_LS_NODE, NULL);
	return true;
}

static bool is_live(json_object *lsa)
{
	return json_object_get_int(document_member(lsa, "lsaAge")) < OSPF_MAX_AGE;
}

static bool read_area(struct database *database, json_object *instance, const char *area)
{
	json_object *routers = document_member(areas_of(instance, ROUTER_LSAS), area);
	json_object *networks = document_member(areas_of(instance, NETWORK_LSAS), area);
	const char *self = document_text(instance, "routerId");

	if (self)
		name_router_id(self, &database->self);
	for (size_t i = 0; i < document_length(routers); i++) {
		json_object *lsa = json_object_array_get_idx(routers, i);

		if (is_live(lsa) && !read_router(database, lsa, !networks))
			return false;
	}
	for (size_t i = 0; i < document_length(networks); i++) {
		json_object *lsa = json_object_array_get_idx(networks, i);

		if (is_live(lsa) && !read_network(database, lsa))
			return false;
	}
	return true;
}

/* The area that was picked last, and its instance. */
struct choice {
	json_object *instance;
	const char *area;
};

static void offer_areas(struct database *database, const char *vrf, json_object *instance,
			struct choice *choice)
{
	json_object *areas = areas_of(instance, ROUTER_LSAS);

	if (!areas)
		return;
	json_object_object_foreach (areas, area, lsas) {
		database_offer(database, vrf, area, lsas);
		if (database->domain == lsas)
			*choice = (struct choice){ instance, area };
	}
}

bool ospf_read(const struct document *document, struct network *network)
{
	struct database database = { .source = document->source, .protocol = FTR_OSPF };
	struct choice choice = { 0 };

	offer_areas(&database, NULL, document->root, &choice);
	json_object_object_foreach (document->root, vrf, instance)
		offer_areas(&database, vrf, instance, &choice);
	if (!database.offered[0])
		return source_fail(document->source, document_line(document->root),
				   "this dump has no links; use `show ip ospf database detail json`");
	return database_finish(&database,
			       database_choose(&database) &&
				       read_area(&database, choice.instance, choice.area),
			       network);
}
