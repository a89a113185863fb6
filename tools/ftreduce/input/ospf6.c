// SPDX-License-Identifier: GPL-2.0-or-later
/* FRR's `show ipv6 ospf6 database detail json`, read as the module reads the LSAs. */
#include <string.h>

#include "input/database.h"
#include "names.h"
#include "wire/description.h"

#define AREAS "areaScopedLinkStateDb"

bool ospf6_recognise(json_object *root)
{
	return document_member(root, AREAS) != NULL;
}

static bool has_type(json_object *object, const char *type)
{
	const char *text = document_text(object, "type");

	return text && strcmp(text, type) == 0;
}

static bool read_link(struct database *database, ftr_id router, json_object *link)
{
	bool transit = has_type(link, "Transit-Network");
	struct ftr_adjacency far;
	ftr_id interface;

	if (!transit && !has_type(link, "Point-To-Point") && !has_type(link, "Virtual-Link"))
		return true;
	if (!database_router_id(database, link, "neighborRouterId", &far.neighbor) ||
	    !database_router_id(database, link, "neighborInterfaceId", &interface) ||
	    !database_number(database, link, "metric", &far.cost))
		return false;
	if (transit)
		far.neighbor = ftr_ospf6_lan(far.neighbor, interface);
	database_adjacency(database, router, far, false);
	return true;
}

static bool is_live(json_object *lsa)
{
	return json_object_get_int(document_member(lsa, "age")) < OSPF_MAX_AGE;
}

static bool is_router_lsa_of(json_object *lsa, const char *router)
{
	const char *origin = document_text(lsa, "advertisingRouter");

	return has_type(lsa, "Router") && origin && strcmp(origin, router) == 0;
}

/* A router's LSAs follow each other and count as one. Leaves `*index` at the last. */
static bool read_router(struct database *database, json_object *lsas, size_t *index)
{
	json_object *first = json_object_array_get_idx(lsas, *index);
	const char *name = document_text(first, "advertisingRouter");
	const char *options = document_text(first, "options");
	ftr_id router;
	bool stub;

	if (!database_router_id(database, first, "advertisingRouter", &router))
		return false;
	for (size_t i = *index; is_router_lsa_of(json_object_array_get_idx(lsas, i), name); i++) {
		json_object *lsa = json_object_array_get_idx(lsas, i);
		json_object *links = is_live(lsa) ? document_member(lsa, "lsaDescription") : NULL;

		for (size_t k = 0; k < document_length(links); k++)
			if (!read_link(database, router, json_object_array_get_idx(links, k)))
				return false;
		*index = i;
	}
	/* RFC 6987 2: by the R-bit, or by the costs. */
	stub = (options && !strstr(options, "|R|")) || database_is_stub_router(database);
	database_state(database, router, FTR_LS_NODE | (stub ? FTR_LS_NON_TRANSIT : 0), NULL);
	return true;
}

static bool read_network(struct database *database, json_object *lsa)
{
	json_object *routers = document_member(lsa, "attachedRouter");
	ftr_id router, interface;

	if (!database_router_id(database, lsa, "advertisingRouter", &router) ||
	    !database_router_id(database, lsa, "linkStateId", &interface))
		return false;
	for (size_t i = 0; i < document_length(routers); i++) {
		const char *text = json_object_get_string(json_object_array_get_idx(routers, i));
		struct ftr_adjacency far = { 0 };

		if (!text || !name_router_id(text, &far.neighbor))
			return source_fail(database->source, document_line(lsa),
					   "the attached router '%s' is not A.B.C.D",
					   text ? text : "null");
		database_adjacency(database, ftr_ospf6_lan(router, interface), far, false);
	}
	database_state(database, ftr_ospf6_lan(router, interface), FTR_LS_NODE, NULL);
	return true;
}

static bool read_lsas(struct database *database, json_object *lsas)
{
	for (size_t i = 0; i < document_length(lsas); i++) {
		json_object *lsa = json_object_array_get_idx(lsas, i);

		if (has_type(lsa, "Rtr") ||
		    (has_type(lsa, "Router") && !document_member(lsa, "lsaDescription")))
			return source_fail(database->source, document_line(lsa),
					   "this dump has no links; use `show ipv6 ospf6 database detail json`");
		if (!is_live(lsa))
			continue;
		if (has_type(lsa, "Router") && !read_router(database, lsas, &i))
			return false;
		if (has_type(lsa, "Network") && !read_network(database, lsa))
			return false;
	}
	return true;
}

bool ospf6_read(const struct document *document, struct network *network)
{
	struct database database = { .source = document->source, .protocol = FTR_OSPF6 };
	json_object *areas = document_member(document->root, AREAS);
	json_object *lsas;

	for (size_t i = 0; i < document_length(areas); i++) {
		json_object *area = json_object_array_get_idx(areas, i);
		const char *name = document_text(area, "areaId");

		if (name)
			database_offer(&database, NULL, name, document_member(area, "lsa"));
	}
	lsas = database_choose(&database);
	return database_finish(&database, lsas && read_lsas(&database, lsas), network);
}
