// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * FRR's `show isis database detail json`, read as the module reads the LSPs.
 *
 * The dump names an LSP by a host name, cut to 14 characters, and a neighbour by
 * its system ID. Since LSPs are listed in the order of their IDs, the two can be
 * matched: by the output of `show isis hostname` if the file has that too, and
 * else by rank, which is trusted only if every adjacency then has its reverse.
 */
#include <stdio.h>
#include <string.h>

#include "base/mem.h"
#include "input/database.h"
#include "names.h"
#include "wire/description.h"

#define LABEL_LENGTH	 14
#define SYSTEM_ID_LENGTH 14
/* ".00-00" */
#define SUFFIX_LENGTH 6

struct lsp {
	json_object *json;
	char label[LABEL_LENGTH + 1];
	/* The pseudonode's number, then the fragment's. */
	unsigned int suffix;
	/* It is the first of its system. */
	bool first;
	ftr_id system;
};

/* A system that an LSP may belong to. The label is empty if it is unknown. */
struct system {
	ftr_id id;
	char label[LABEL_LENGTH + 1];
};

struct level {
	struct database database;
	struct lsp *lsps;
	size_t lsp_count;
	struct system *systems;
	size_t system_count;
	size_t system_capacity;
};

/* The lists of neighbours, and the key of each one's ID. */
static const char *const reach_keys[][2] = { { "extReach", "id" }, { "oldReachStyle", "isReach" } };

bool isis_recognise(json_object *root)
{
	json_object *areas = document_member(root, "areas");

	return document_length(areas) &&
	       document_member(json_object_array_get_idx(areas, 0), "levels");
}

static bool hex_byte(const char *text, unsigned int *byte)
{
	const char digits[] = { text[0], text[1], '\0' };

	*byte = (unsigned int)strtoul(digits, NULL, 16);
	return strspn(digits, "0123456789abcdefABCDEF") == 2;
}

static ftr_id node_of(ftr_id system, unsigned int pseudonode)
{
	return ftr_isis_node(system << 8 | pseudonode);
}

static ftr_id system_of(ftr_id node)
{
	return ftr_id_is_lan(node) ? (node & ~FTR_ID_LAN) >> 8 : node;
}

/* "0000.0000.0001.00" */
static bool parse_node(const char *text, ftr_id *node)
{
	char system_id[SYSTEM_ID_LENGTH + 1] = "";
	unsigned int pseudonode;

	if (!text || strlen(text) != SYSTEM_ID_LENGTH + 3)
		return false;
	memcpy(system_id, text, SYSTEM_ID_LENGTH);
	if (!name_system_id(system_id, node) || !hex_byte(text + SYSTEM_ID_LENGTH + 1, &pseudonode))
		return false;
	*node = node_of(*node, pseudonode);
	return true;
}

/* "spine1.00-00" */
static bool parse_lsp_id(const char *text, struct lsp *lsp)
{
	size_t length = text ? strlen(text) : 0;
	unsigned int pseudonode, fragment;

	if (length <= SUFFIX_LENGTH || length > LABEL_LENGTH + SUFFIX_LENGTH ||
	    !hex_byte(text + length - 5, &pseudonode) || !hex_byte(text + length - 2, &fragment))
		return false;
	memcpy(lsp->label, text, length - SUFFIX_LENGTH);
	lsp->suffix = pseudonode << 8 | fragment;
	return true;
}

/* A purge has its remaining age as text. */
static bool is_live(json_object *lsp)
{
	const char *sequence = document_text(lsp, "seqNumber");

	return !document_text(lsp, "holdtime") && !(sequence && !strcmp(sequence, "0x00000000"));
}

static bool list_lsps(struct level *level, json_object *lsps)
{
	level->lsps = FTR_NEW(struct lsp, document_length(lsps));
	for (size_t i = 0; i < document_length(lsps); i++) {
		json_object *json = json_object_array_get_idx(lsps, i);
		struct lsp *lsp = &level->lsps[level->lsp_count];

		if (!is_live(json))
			continue;
		lsp->json = json;
		if (!parse_lsp_id(document_text(document_member(json, "lsp"), "id"), lsp))
			return source_fail(level->database.source, document_line(json),
					   "an LSP has no ID of the form NAME.00-00");
		lsp->first = !level->lsp_count || strcmp(lsp->label, lsp[-1].label) != 0 ||
			     lsp->suffix <= lsp[-1].suffix;
		level->lsp_count++;
	}
	return true;
}

static void add_system(struct level *level, struct system system)
{
	level->systems = ftr_grow(level->systems, &level->system_capacity, level->system_count + 1,
				  sizeof(*level->systems));
	level->systems[level->system_count++] = system;
}

/* The rows of `show isis hostname`: a level or a star, a system ID and a name. */
static void list_hostnames(struct level *level)
{
	for (const char *at = level->database.source->text; *at; at = source_next_line(at)) {
		struct system system = { 0 };
		char row[64] = "";
		char id[SYSTEM_ID_LENGTH + 2];

		memcpy(row, at, strnlen(at, sizeof(row) - 1));
		row[strcspn(row, "\n")] = '\0';
		if (sscanf(row, " %*1[012*] %15s %14s", id, system.label) == 2 &&
		    name_system_id(id, &system.id))
			add_system(level, system);
	}
}

/* The topology that a neighbour is listed in. One link may be in several. */
static const char *topology_of(json_object *reach, size_t style)
{
	const char *name = document_text(reach, "mtName");

	return name ? name : reach_keys[style][0];
}

/* Leaves an LSP's neighbours in the database's adjacencies. */
static bool read_neighbors(struct database *database, const struct lsp *lsp, bool count_links)
{
	ftr_id node = node_of(lsp->system, lsp->suffix >> 8);
	const char *first = NULL;

	database->adjacency_count = 0;
	for (size_t style = 0; style < FTR_COUNT(reach_keys); style++) {
		json_object *list = document_member(lsp->json, reach_keys[style][0]);

		for (size_t i = 0; i < document_length(list); i++) {
			json_object *reach = json_object_array_get_idx(list, i);
			const char *topology = topology_of(reach, style);
			struct ftr_adjacency far;

			if (!parse_node(document_text(reach, reach_keys[style][1]), &far.neighbor))
				return source_fail(database->source, document_line(reach),
						   "a neighbour has no ID of the form 0000.0000.0001.00");
			if (!database_number(database, reach, "metric", &far.cost))
				return false;
			first = first ? first : topology;
			database_adjacency(database, node, far,
					   !count_links || strcmp(first, topology) != 0);
		}
	}
	return true;
}

/* Every system that is someone's neighbour, or whose LSP shows its ID. */
static bool list_neighbors(struct level *level)
{
	struct database *database = &level->database;

	for (const struct lsp *lsp = level->lsps; lsp < level->lsps + level->lsp_count; lsp++) {
		struct system own = { 0 };

		if (!read_neighbors(database, lsp, false))
			return false;
		for (size_t i = 0; i < database->adjacency_count; i++)
			add_system(level,
				   (struct system){
					   .id = system_of(database->adjacencies[i].neighbor) });
		if (name_system_id(lsp->label, &own.id))
			add_system(level, own);
	}
	return true;
}

static int system_order(const void *left, const void *right)
{
	return ftr_order(((const struct system *)left)->id, ((const struct system *)right)->id);
}

/* Gives each LSP the next system that fits its label. Returns the first that has none. */
static const struct lsp *match(struct level *level)
{
	const struct system *systems = level->systems;
	size_t next = 0;

	if (level->system_count)
		qsort(level->systems, level->system_count, sizeof(*systems), system_order);
	for (struct lsp *lsp = level->lsps; lsp < level->lsps + level->lsp_count; lsp++) {
		if (!lsp->first) {
			lsp->system = lsp[-1].system;
		} else if (!name_system_id(lsp->label, &lsp->system)) {
			while (next < level->system_count && systems[next].label[0] &&
			       strcmp(systems[next].label, lsp->label) != 0)
				next++;
			if (next == level->system_count)
				return lsp;
			lsp->system = systems[next].id;
		}
		while (next < level->system_count && systems[next].id <= lsp->system)
			next++;
	}
	return NULL;
}

static bool read_lsp(struct database *database, const struct lsp *lsp)
{
	const char *bits = document_text(lsp->json, "attPOl");
	const char *name = document_text(lsp->json, "hostname");
	uint32_t flags = lsp->suffix & 0xff ? 0 : FTR_LS_NODE;

	/* ISO 10589 7.2.5: fragment zero alone speaks for the node. */
	if (!lsp->suffix && bits && strlen(bits) == strlen("0/0/1") && bits[4] == '1')
		flags |= FTR_LS_NON_TRANSIT;
	if (document_member(document_member(lsp->json, "lsp"), "ownLSP"))
		database->self = lsp->system;
	if (!read_neighbors(database, lsp, true))
		return false;
	database_state(database, node_of(lsp->system, lsp->suffix >> 8), flags,
		       name && name[0] && strlen(name) <= MAX_NAME ? name : NULL);
	return true;
}

static bool all_two_way(const struct database *database)
{
	struct ftr_map listed = { 0 };
	struct ftr_ls *ls;
	bool all = true;

	for (size_t cursor = 0; (ls = ftr_map_next(&database->states, &cursor));)
		for (size_t i = 0; i < ls->adjacency_count; i++)
			ftr_map_put(&listed,
				    (struct ftr_key){ ls->node, ls->adjacencies[i].neighbor }, ls);
	for (size_t cursor = 0; (ls = ftr_map_next(&database->states, &cursor));)
		for (size_t i = 0; i < ls->adjacency_count; i++)
			all &= ftr_map_get(&listed, (struct ftr_key){ ls->adjacencies[i].neighbor,
								      ls->node }) != NULL;
	ftr_map_clear(&listed, NULL);
	return all;
}

static bool read_level(struct level *level)
{
	const struct source *source = level->database.source;
	const struct lsp *stranger;
	bool detailed = false;
	bool by_rank = false;
	ftr_id id;

	list_hostnames(level);
	for (size_t i = 0; i < level->lsp_count; i++) {
		by_rank |= !level->system_count && !name_system_id(level->lsps[i].label, &id);
		detailed |= document_member(level->lsps[i].json, "areaAddr") != NULL;
	}
	if (!detailed)
		return source_fail(source, 0,
				   "this dump has no links; use `show isis database detail json`");
	if (by_rank && !list_neighbors(level))
		return false;
	stranger = match(level);
	if (stranger && !by_rank)
		return source_fail(source, document_line(stranger->json),
				   "the table of host names has no system ID for '%s'",
				   stranger->label);
	for (size_t i = 0; !stranger && i < level->lsp_count; i++)
		if (!read_lsp(&level->database, &level->lsps[i]))
			return false;
	if (stranger || (by_rank && !all_two_way(&level->database)))
		return source_fail(source, 0,
				   "cannot tell which system ID each host name has; append the output of `show isis hostname` to the file");
	return true;
}

static void offer_levels(struct database *database, json_object *area)
{
	json_object *levels = document_member(area, "levels");

	for (size_t i = 0; i < document_length(levels); i++) {
		json_object *level = json_object_array_get_idx(levels, i);
		bool first = json_object_get_int(document_member(level, "id")) == 1;

		database_offer(database, document_text(document_member(area, "area"), "name"),
			       first ? "level-1" : "level-2", document_member(level, "lsps"));
	}
}

bool isis_read(const struct document *document, struct network *network)
{
	struct level level = { .database = { .source = document->source, .protocol = FTR_ISIS } };
	json_object *areas = document_member(document->root, "areas");
	json_object *lsps;
	bool read;

	for (size_t i = 0; i < document_length(areas); i++)
		offer_levels(&level.database, json_object_array_get_idx(areas, i));
	lsps = database_choose(&level.database);
	read = lsps && list_lsps(&level, lsps) && read_level(&level);
	free(level.lsps);
	free(level.systems);
	return database_finish(&level.database, read, network);
}
