// SPDX-License-Identifier: GPL-2.0-or-later
/* `show bgp link-state spf`. Each view is built as JSON, and the text is made from that. */
#include "modules/bgp/adapter.h"

#include "lib/json.h"

#include "ftreduced/modules/bgp/show_clippy.c" /* NOLINT: clippy's output is included */

struct text {
	char text[256];
};

static struct text address_text(enum ftb_family family, const uint8_t *bytes)
{
	struct text out;

	inet_ntop(family == FTB_IPV4 ? AF_INET : AF_INET6, bytes, out.text, sizeof(out.text));
	return out;
}

static void add_id(json_object *json, const char *key, uint32_t id)
{
	json_object_string_add(json, key, ftr_id_format(FTR_BGP, id).text);
}

static void add_prefix(json_object *json, const char *key, const struct ftb_prefix *prefix)
{
	json_object_string_addf(json, key, "%s/%u",
				address_text(prefix->address.family, prefix->address.bytes).text,
				prefix->length);
}

static void add_hex(json_object *json, const char *key, struct ftr_reader bytes)
{
	char *text = FTR_NEW(char, 2 * bytes.left + 1);

	for (size_t i = 0; i < bytes.left; i++)
		snprintf(text + 2 * i, 3, "%02x", bytes.next[i]);
	json_object_string_add(json, key, text);
	free(text);
}

static json_object *add_row(json_object *rows)
{
	json_object *row = json_object_new_object();

	json_object_array_add(rows, row);
	return row;
}

static void describe_link(json_object *row, const struct ftb_nlri *nlri)
{
	const struct ftb_ends *ends = &nlri->link.ends;
	enum ftb_family family = ends->families & FTB_IPV4 ? FTB_IPV4 : FTB_IPV6;
	struct ftr_id_text remote = ftr_id_format(FTR_BGP, nlri->link.remote.id);

	if (ends->unnumbered)
		json_object_string_addf(row, "subject", "to %s on index %u", remote.text,
					ends->local_index);
	else
		json_object_string_addf(row, "subject", "to %s at %s", remote.text,
					address_text(family, ends->remote[family - 1]).text);
}

static void describe_nlri(json_object *row, const struct ftb_nlri *nlri)
{
	const char *type = "prefix";

	if (!nlri->known) {
		type = "unknown";
		json_object_string_addf(row, "subject", "type %u", nlri->type);
	} else if (nlri->type == FTB_NODE) {
		type = "node";
		json_object_string_addf(row, "subject", "AS %u", nlri->origin.as);
	} else if (nlri->type == FTB_LINK) {
		type = "link";
		describe_link(row, nlri);
	} else if (nlri->type == FTB_FLOODING) {
		struct ftr_reader tlv = nlri->flooding.tlv;

		type = "flooding";
		json_object_string_addf(row, "subject", "TLV %u", ftr_get16(&tlv));
	} else {
		add_prefix(row, "subject", &nlri->prefix);
	}
	json_object_string_add(row, "type", type);
	add_id(row, "origin", nlri->origin.id);
}

static const char *status_text(const struct ftb_listing *listing)
{
	if (!listing->attribute->present)
		return "no-attribute";
	if (listing->attribute->status == FTB_NO_TRANSIT && listing->nlri->type == FTB_NODE)
		return "non-transit";
	return listing->attribute->status == FTB_DOWN ? "down" : "up";
}

static void list_database(const struct ftm_bgp *instance, json_object *rows)
{
	size_t count;
	struct ftb_listing *listings = ftb_list_database(instance->speaker, &count);

	for (size_t i = 0; i < count; i++) {
		const struct ftb_attribute *attribute = listings[i].attribute;
		json_object *row = add_row(rows);

		describe_nlri(row, listings[i].nlri);
		json_object_string_add(row, "status", status_text(&listings[i]));
		if (attribute->has_link_metric || attribute->has_prefix_metric)
			json_object_int_add(row, "metric",
					    attribute->has_link_metric ? attribute->link_metric
								       : attribute->prefix_metric);
		json_object_object_add(row, "sequence", json_object_new_uint64(attribute->sequence));
		if (listings[i].from)
			add_id(row, "from", listings[i].from);
		json_object_int_add(row, "copies", (int64_t)listings[i].copies);
		add_hex(row, "nlri", listings[i].bytes);
		add_hex(row, "attribute", listings[i].tlvs);
	}
	free(listings);
}

/* A row for each next hop. */
static void list_routes(const struct ftm_bgp *instance, json_object *rows)
{
	size_t count;
	const struct ftb_route **routes = ftb_list_routes(instance->speaker, &count);

	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < routes[i]->hop_count; j++) {
			const struct ftb_next_hop *hop = &routes[i]->hops[j];
			json_object *row = add_row(rows);

			add_prefix(row, "prefix", &routes[i]->prefix);
			json_object_int_add(row, "cost", (int64_t)routes[i]->cost);
			json_object_string_add(row, "via",
					       address_text(hop->gateway.family, hop->gateway.bytes)
						       .text);
			json_object_string_add(row, "interface",
					       ifindex2ifname((ifindex_t)hop->interface,
							      instance->bgp->vrf_id));
		}
	free(routes);
}

static void list_neighbors(const struct ftm_bgp *instance, json_object *rows)
{
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(instance->bgp->peer, node, peer)) {
		const struct ftm_bgp_session *session = ftr_map_get(&instance->sessions,
								    ftr_key_of((uintptr_t)peer));
		struct ftb_peer_status status;
		json_object *row;

		if (!CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) ||
		    !(ftm_bgp_options(instance, peer) & FTM_BGP_ACTIVE))
			continue;
		row = add_row(rows);
		json_object_string_add(row, "neighbor", peer->host);
		json_object_int_add(row, "as", peer->as);
		if (!session) {
			json_object_string_add(row, "state",
					       peer_established(peer->connection) ? "no-family"
										  : "down");
			continue;
		}
		status = ftb_peer_status(session->speaker_peer);
		add_id(row, "identifier", ntohl(peer->remote_id.s_addr));
		json_object_string_add(row, "state", status.end_of_rib ? "up" : "exchanging");
		json_object_boolean_add(row, "flooding", !status.closed);
		json_object_int_add(row, "received", (int64_t)status.received);
		json_object_int_add(row, "advertised", (int64_t)status.advertised);
		json_object_int_add(row, "malformed", (int64_t)status.malformed);
		json_object_int_add(row, "oversized", (int64_t)status.oversized);
	}
}

static const struct view {
	const char *key;
	void (*list)(const struct ftm_bgp *instance, json_object *rows);
	/* The keys of a row that the text has. */
	const char *columns[10];
} database = { "nlris",
	       list_database,
	       { "origin", "type", "subject", "status", "metric", "sequence", "from", "copies" } },
  routes = { "routes", list_routes, { "prefix", "cost", "via", "interface" } },
  neighbors = { "neighbors",
		list_neighbors,
		{ "neighbor", "as", "identifier", "state", "flooding", "received", "advertised",
		  "malformed", "oversized" } };

/* Line 0 is the heading. */
static const char *cell(const struct view *view, json_object *rows, size_t line, size_t column)
{
	json_object *value;

	if (!line)
		return view->columns[column];
	value = json_object_object_get(json_object_array_get_idx(rows, line - 1),
				       view->columns[column]);
	return value ? json_object_get_string(value) : "-";
}

static void print_rows(struct vty *vty, const struct view *view, json_object *rows)
{
	size_t lines = 1 + json_object_array_length(rows);
	int widths[FTR_COUNT(view->columns)] = { 0 };

	for (size_t line = 0; line < lines; line++)
		for (size_t i = 0; view->columns[i + 1]; i++)
			widths[i] = MAX(widths[i], (int)strlen(cell(view, rows, line, i)) + 2);
	for (size_t line = 0; line < lines; line++)
		for (size_t i = 0; view->columns[i]; i++)
			vty_out(vty, "%-*s%s", widths[i], cell(view, rows, line, i),
				view->columns[i + 1] ? "" : "\n");
}

static int show(struct vty *vty, const struct ftm_bgp *instance, const struct view *view,
		bool as_json)
{
	struct ftb_status status = ftb_status(instance->speaker);
	uint32_t id = ntohl(instance->bgp->router_id.s_addr);
	json_object *json = json_object_new_object();
	json_object *rows = json_object_new_array();

	add_id(json, "routerId", id);
	json_object_int_add(json, "as", instance->bgp->as);
	json_object_int_add(json, "nlriCount", (int64_t)status.nlris);
	json_object_int_add(json, "routeCount", (int64_t)status.routes);
	json_object_int_add(json, "spfRuns", (int64_t)status.spf_runs);
	json_object_int_add(json, "heldSessions", (int64_t)status.held_sessions);
	json_object_object_add(json, view->key, rows);
	view->list(instance, rows);
	if (as_json)
		return vty_json(vty, json);

	vty_out(vty, "BGP-SPF router %s, AS %u: %zu NLRIs, %zu routes, %llu SPF runs\n\n",
		ftr_id_format(FTR_BGP, id).text, instance->bgp->as, status.nlris, status.routes,
		(unsigned long long)status.spf_runs);
	print_rows(vty, view, rows);
	json_object_free(json);
	return CMD_SUCCESS;
}

/* clang-format off */

DEFPY(ftm_bgp_show, ftm_bgp_show_cmd,
      "show bgp [vrf VIEWVRFNAME$vrf] link-state spf [<summary|routes>$topic] [json$json]",
      SHOW_STR BGP_STR VRF_CMD_HELP_STR
      "Link state\n" "The database of BGP-SPF\n" "Its neighbors\n" "Its routes\n" JSON_STR)
{
	bool named = vrf && !strmatch(vrf, VRF_DEFAULT_NAME);
	const struct ftm_bgp *instance =
		ftm_bgp_find(named ? bgp_lookup_by_name(vrf) : bgp_get_default());

	if (!instance) {
		vty_out(vty, json ? "{}\n" : "%% No address-family link-state spf is configured\n");
		return json ? CMD_SUCCESS : CMD_WARNING;
	}
	if (!topic)
		return show(vty, instance, &database, json);
	return show(vty, instance, strmatch(topic, "routes") ? &routes : &neighbors, json);
}

/* clang-format on */

void ftm_bgp_show_init(void)
{
	install_element(VIEW_NODE, &ftm_bgp_show_cmd);
}
