// SPDX-License-Identifier: GPL-2.0-or-later
/* The facts of each show topic. A member added here belongs in the YANG model too. */
#include <zebra.h>

#include "if.h"

#include "algo/algo.h"
#include "ftrd_evidence.h"
#include "ftrd_instance.h"
#include "ftrd_show.h"
#include "graph/measure.h"
#include "wire/capability.h"
#include "zapi.h"

static int order_router(const void *id, const void *router)
{
	return ftr_order(*(const ftr_id *)id, ((const struct ftr_router *)router)->id);
}

struct ftrd_hostname ftrd_hostname(const struct ftr_status *status, ftr_id id)
{
	struct ftrd_hostname name = { "" };
	const struct ftr_router *router = NULL;

	if (status->router_count)
		router = bsearch(&id, status->routers, status->router_count, sizeof(*router),
				 order_router);
	if (router && router->name)
		strlcpy(name.text, router->name, sizeof(name.text));
	/* Any bytes may come off the wire, and a bar would end a table's cell. */
	for (char *at = name.text; *at; at++)
		if (*at < ' ' || *at > '~' || *at == '|')
			*at = '?';
	return name;
}

static json_object *add_array(json_object *out, const char *key)
{
	json_object *array = json_object_new_array();

	json_object_object_add(out, key, array);
	return array;
}

static json_object *append_object(json_object *array)
{
	json_object *object = json_object_new_object();

	json_object_array_add(array, object);
	return object;
}

static void add_count(json_object *out, const char *key, uint64_t count)
{
	json_object_object_add(out, key, json_object_new_uint64(count));
}

static void add_unless_empty(json_object *out, const char *key, const char *text)
{
	if (text[0])
		json_object_string_add(out, key, text);
}

static void add_time(json_object *out, const char *key, time_t when)
{
	char text[sizeof("2000-01-01T00:00:00Z")];
	struct tm parts;

	if (gmtime_r(&when, &parts) && strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%SZ", &parts))
		json_object_string_add(out, key, text);
}

static json_object *new_id(const struct ftrd_domain *domain, ftr_id id)
{
	return json_object_new_string(ftr_id_format(domain->key.protocol, id).text);
}

static void add_router(json_object *out, const char *id_key, const char *name_key,
		       const struct ftrd_domain *domain, ftr_id id)
{
	json_object_object_add(out, id_key, new_id(domain, id));
	add_unless_empty(out, name_key, ftrd_hostname(ftrd_domain_status(domain), id).text);
}

/* Its name; or else its number, as on the wire. */
static json_object *new_algorithm(const struct ftrd_domain *domain, unsigned int number)
{
	const struct ftr_algorithm *algorithm = ftr_algorithm_numbered(number);

	if (domain->config.signaling == FTR_SIGNALING_RFC9667)
		number = ftr_capability_algorithm(number);
	return algorithm ? json_object_new_string(algorithm->name)
			 : json_object_new_stringf("%u", number);
}

static void add_instruction(json_object *out, const struct ftrd_domain *domain,
			    const struct ftr_instruction *instruction)
{
	if (instruction->mode == FTR_MODE_NONE)
		return;
	json_object_string_add(out, "mode", ftr_mode_name(instruction->mode));
	if (instruction->mode == FTR_MODE_REFLECTOR && ftr_behavior_name(instruction->behavior))
		json_object_string_add(out, "floodBehavior",
				       ftr_behavior_name(instruction->behavior));
	if (instruction->mode != FTR_MODE_REFLECTOR && instruction->algorithm)
		json_object_object_add(out, "algorithm",
				       new_algorithm(domain, instruction->algorithm));
	json_object_string_add(out, "operation", ftr_operation_name(instruction->operation));
}

/* Null without an FT, so that routers can always be compared by it. */
static void add_digest(json_object *out, const struct ftr_status *status)
{
	json_object_object_add(out, "topologyDigest",
			       status->topology
				       ? json_object_new_stringf("%016" PRIx64, status->digest)
				       : NULL);
}

void ftrd_json_summary(json_object *out, const struct ftrd_domain *domain)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	size_t flooding = 0;
	json_object *leaders;

	if (ftrd_instance_of(&domain->key))
		add_count(out, "ospfInstance", ftrd_instance_of(&domain->key));
	json_object_string_add(out, "state", ftr_state_name(status->state));
	add_unless_empty(out, "reason", status->reason);
	add_unless_empty(out, "warning", status->warning);
	add_instruction(out, domain, &status->instruction);
	if (status->instruction.mode != FTR_MODE_NONE)
		add_router(out, "instructor", "instructorHostname", domain, status->instructor);
	if (status->held_until)
		add_count(out, "instructionLapsesIn",
			  (MAX(status->held_until - ftz_now(), 0) + 999) / 1000);
	leaders = add_array(out, "leaders");
	for (size_t i = 0; i < status->leaders.count; i++)
		json_object_array_add(leaders, new_id(domain, status->leaders.ids[i]));
	add_digest(out, status);

	for (size_t i = 0; i < status->link_count; i++)
		flooding += ftr_why_floods(status->links[i].why);
	add_count(out, "links", status->link_count);
	add_count(out, "floodingLinks", flooding);
	json_object_boolean_add(out, "leased", domain->leased && ftz_connected());
}

static json_object *append_link(json_object *array, const struct ftrd_domain *domain,
				const struct ftr_link *link)
{
	json_object *entry = append_object(array);

	add_count(entry, "number", link->number);
	json_object_string_add(entry, "name", link->interface);
	add_router(entry, "neighbor", "neighborHostname", domain, link->neighbor);
	return entry;
}

static const char *member(const json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key));
}

/* As FRR sorts interfaces, and then by neighbor. */
static int order_links(const void *left_entry, const void *right_entry)
{
	const json_object *left = *(json_object *const *)left_entry;
	const json_object *right = *(json_object *const *)right_entry;
	int by_name = if_cmp_name_func(member(left, "name"), member(right, "name"));

	return by_name ? by_name : strcmp(member(left, "neighbor"), member(right, "neighbor"));
}

static void add_evidence(json_object *out, const struct ftrd_evidence *evidence)
{
	static const char *const names[] = {
		[FTR_AGREEMENT_UNKNOWN] = "unknown",
		[FTR_AGREEMENT_ASSUMED] = "assumed",
		[FTR_AGREEMENT_SAME] = "same",
		[FTR_AGREEMENT_DIFFERENT] = "different",
		[FTR_AGREEMENT_LASTING] = "lasting-difference",
	};

	if (!evidence)
		return;
	json_object_string_add(out, "agreement", names[evidence->values.agreement]);
	add_time(out, "agreementSince", evidence->since);
	if (evidence->values.patience_ms)
		add_count(out, "patience", evidence->values.patience_ms);
	if (ftrd_evidence_bound(evidence))
		add_count(out, "delayBound", ftrd_evidence_bound(evidence));
}

static size_t trees_on(const struct ftr_forest *forest, const struct ftr_link *link)
{
	return ftr_forest_trees_to(forest, ftr_forest_place_of(forest, link->neighbor));
}

void ftrd_json_interfaces(json_object *out, const struct ftrd_domain *domain)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	json_object *interfaces = add_array(out, "interfaces");

	for (size_t i = 0; i < status->link_count; i++) {
		enum ftr_why why = status->links[i].why;
		json_object *entry = append_link(interfaces, domain, &status->links[i].link);

		json_object_boolean_add(entry, "flooding", ftr_why_floods(why));
		json_object_string_add(entry, "reason", ftr_why_name(why));
		json_object_string_add(entry, "explanation", ftr_why_text(why));
		if (why == FTR_WHY_TREES)
			add_count(entry, "trees", trees_on(status->forest, &status->links[i].link));
		add_evidence(entry, ftrd_evidence_find(domain, status->links[i].link.number));
	}
	json_object_array_sort(interfaces, order_links);
}

static void add_information(json_object *out, const struct ftrd_domain *domain,
			    const struct ftr_information *information)
{
	json_object *algorithms;

	add_count(out, "priority", information->priority);
	if (information->max_degree)
		add_count(out, "maxDegree", information->max_degree);
	algorithms = add_array(out, "supportedAlgorithms");
	for (unsigned int number = 0; number <= UINT8_MAX; number++)
		if (ftr_information_supports(information, number))
			json_object_array_add(algorithms, new_algorithm(domain, number));
}

static const char *role_of(const struct ftr_status *status, const struct ftr_router *router)
{
	for (size_t i = 0; i < status->leaders.count; i++)
		if (status->leaders.ids[i] == router->id)
			return i ? "backup" : "leader";
	return status->instruction.mode == FTR_MODE_REFLECTOR && router->information.candidate
		       ? "reflector"
		       : "";
}

/* What keeps the router flooding on all its links, once there is an instruction. */
static const char *hindrance_of(const struct ftr_status *status, const struct ftr_router *router)
{
	if (status->instruction.mode != FTR_MODE_NONE && !router->takes_part)
		return "takes no part";
	return ftr_router_lacks_algorithm(router, &status->instruction) ? "lacks the algorithm" : "";
}

void ftrd_json_routers(json_object *out, const struct ftrd_domain *domain)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	json_object *routers = add_array(out, "routers");

	for (size_t i = 0; i < status->router_count; i++) {
		const struct ftr_router *router = &status->routers[i];
		json_object *entry = append_object(routers);

		add_router(entry, "id", "hostname", domain, router->id);
		json_object_boolean_add(entry, "takesPart", router->takes_part);
		if (router->takes_part)
			add_information(entry, domain, &router->information);
		add_instruction(entry, domain, &router->instruction);
		add_unless_empty(entry, "role", role_of(status, router));
		add_unless_empty(entry, "holdsUp", hindrance_of(status, router));
	}
}

void ftrd_json_topology(json_object *out, const struct ftrd_domain *domain)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	const struct ftr_graph *graph = status->topology;
	uint32_t routers = 0;
	json_object *links;

	for (uint32_t i = 0; graph && i < graph->vertex_count; i++)
		routers += !ftr_id_is_lan(graph->vertices[i].id);
	add_digest(out, status);
	add_count(out, "routers", routers);
	if (status->forest)
		add_count(out, "trees", status->forest->tree_count);
	add_count(out, "degree", graph ? ftr_graph_max_degree(graph) : 0);
	add_count(out, "diameter", graph ? ftr_graph_diameter(graph) : 0);
	json_object_boolean_add(out, "split", status->split);
	json_object_boolean_add(out, "computationDue", status->computation_due);
	add_count(out, "networkLinks", status->network ? status->network->edge_count : 0);

	links = add_array(out, "links");
	for (uint32_t i = 0; graph && i < graph->edge_count; i++) {
		json_object *ends = json_object_new_array_ext(2);

		json_object_array_add(ends, new_id(domain, graph->vertices[graph->edges[i].low].id));
		json_object_array_add(ends,
				      new_id(domain, graph->vertices[graph->edges[i].high].id));
		json_object_array_add(links, ends);
	}
}

static void add_counters(json_object *out, struct ftr_counters counters)
{
	add_count(out, "sent", counters.sent);
	add_count(out, "suppressed", counters.suppressed);
	add_count(out, "resynchronized", counters.resynchronized);
	add_count(out, "duplicates", counters.duplicates);
	add_count(out, "repaired", counters.repaired);
	add_count(out, "differences", counters.differences);
}

void ftrd_json_statistics(json_object *out, const struct ftrd_domain *domain)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	json_object *interfaces;

	add_counters(out, domain->totals);
	add_count(out, "computations", status->computations);
	interfaces = add_array(out, "interfaces");
	for (size_t i = 0; i < status->link_count; i++) {
		const struct ftr_link *link = &status->links[i].link;

		add_counters(append_link(interfaces, domain, link),
			     ftrd_domain_counters(domain, link->number));
	}
	json_object_array_sort(interfaces, order_links);
}

void ftrd_json_history(json_object *out, const struct ftrd_domain *domain)
{
	json_object *events = add_array(out, "events");

	for (uint64_t number = domain->event_count - MIN(domain->event_count, FTRD_HISTORY_SIZE);
	     number < domain->event_count; number++) {
		const struct ftrd_event *event = &domain->history[number % FTRD_HISTORY_SIZE];
		json_object *entry = append_object(events);

		add_count(entry, "number", number + 1);
		add_time(entry, "time", event->when);
		json_object_string_add(entry, "kind", ftr_event_name(event->kind));
		json_object_string_add(entry, "text", event->text);
	}
}
