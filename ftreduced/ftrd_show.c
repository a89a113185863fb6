// SPDX-License-Identifier: GPL-2.0-or-later
/* `show flooding-reduction`: picks domains and topic, and lays the facts out in 80 columns. */
#include <zebra.h>

#include "command.h"
#include "frrstr.h"
#include "termtable.h"

#include "algo/algo.h"
#include "ftrd_evidence.h"
#include "ftrd_instance.h"
#include "ftrd_show.h"
#include "gate/gate.h"
#include "zapi.h"

#define SCREEN_WIDTH 80
#define LABEL_WIDTH  15
/* Room for a router ID and the longest name of an interface. */
#define ADJACENCY_WIDTH 33

/* A member as text; empty if it is absent. */
static const char *text(const json_object *object, const char *key)
{
	json_object *value = json_object_object_get(object, key);

	return value ? json_object_get_string(value) : "";
}

static const char *text_or(const json_object *object, const char *key, const char *otherwise)
{
	return text(object, key)[0] ? text(object, key) : otherwise;
}

static bool flag(const json_object *object, const char *key)
{
	return json_object_get_boolean(json_object_object_get(object, key));
}

static size_t count(const json_object *object, const char *key)
{
	return json_object_array_length(json_object_object_get(object, key));
}

static json_object *item(const json_object *object, const char *key, size_t index)
{
	return json_object_array_get_idx(json_object_object_get(object, key), index);
}

/* Running text after a label, wrapped under its first word. */
struct paragraph {
	struct vty *vty;
	int indent;
	int column;
};

static struct paragraph start_paragraph(struct vty *vty, int width, const char *label)
{
	vty_out(vty, "  %-*s", width, label);
	return (struct paragraph){ vty, width + 2, MAX(width, (int)strlen(label)) + 2 };
}

static void add_words(struct paragraph *paragraph, const char *words)
{
	for (words += strspn(words, " "); *words; words += strspn(words, " ")) {
		int length = (int)strcspn(words, " ");

		if (paragraph->column > paragraph->indent &&
		    paragraph->column + 1 + length >= SCREEN_WIDTH) {
			vty_out(paragraph->vty, "\n%*s", paragraph->indent, "");
			paragraph->column = paragraph->indent;
		}
		vty_out(paragraph->vty, " %.*s", length, words);
		paragraph->column += 1 + length;
		words += length;
	}
}

/* A labelled line, unless it comes out empty. */
static void FTR_PRINTF(3, 4) field(struct vty *vty, const char *label, const char *format, ...)
{
	struct paragraph paragraph;
	char words[512];
	va_list args;

	va_start(args, format);
	vsnprintf(words, sizeof(words), format, args);
	va_end(args);
	if (!words[0])
		return;
	paragraph = start_paragraph(vty, LABEL_WIDTH, label);
	add_words(&paragraph, words);
	vty_out(vty, "\n");
}

/* A router's ID, and its host name if it has one. */
struct label {
	char text[sizeof(struct ftr_id_text) + FTR_NAME_SIZE + 4];
};

static struct label label(const char *id, const char *hostname)
{
	struct label out;

	snprintf(out.text, sizeof(out.text), hostname[0] ? "%s (%s)" : "%s%s", id, hostname);
	return out;
}

static struct label node_label(const struct ftrd_domain *domain, ftr_id id)
{
	return label(ftr_id_format(domain->key.protocol, id).text,
		     ftrd_hostname(ftrd_domain_status(domain), id).text);
}

/* The library's texts name routers by their IDs. */
struct sentence {
	char text[512];
};

static struct ftrd_hostname hostname_of_word(const struct ftrd_domain *domain, const char *word)
{
	const struct ftr_status *status = ftrd_domain_status(domain);

	for (size_t i = 0; strchr(word, '.') && i < status->router_count; i++)
		if (status->routers[i].name &&
		    strmatch(word, ftr_id_format(domain->key.protocol, status->routers[i].id).text))
			return ftrd_hostname(status, status->routers[i].id);
	return (struct ftrd_hostname){ "" };
}

static struct sentence with_hostnames(const struct ftrd_domain *domain, const char *words)
{
	struct sentence out = { "" };

	while (*words) {
		int length = MAX((int)strcspn(words, " ,:;"), 1);
		struct ftrd_hostname name;
		struct sentence word;

		snprintf(word.text, sizeof(word.text), "%.*s", length, words);
		name = hostname_of_word(domain, word.text);
		strlcat(out.text, name.text[0] ? name.text : word.text, sizeof(out.text));
		words += length;
	}
	return out;
}

static struct ttable *new_table(void)
{
	struct ttable *table = ttable_new(&ttable_styles[TTSTYLE_BLANK]);

	table->style.indent = 0;
	table->style.cell.rpad = 2;
	return table;
}

/* Frees the table. The last column's padding could make a line wrap, so it goes. */
static void print_table(struct vty *vty, struct ttable *table)
{
	char *dump = ttable_dump(table, "\n");
	char *rest = dump;
	const char *line;

	while ((line = strsep(&rest, "\n"))) {
		int length = (int)strlen(line);

		while (length && line[length - 1] == ' ')
			length--;
		if (length)
			vty_out(vty, "  %.*s\n", length, line);
	}
	XFREE(MTYPE_TMP_TTABLE, dump);
	ttable_del(table);
}

static void print_summary(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	static const char *const meanings[] = {
		[FTR_STANDARD] = "flooding on all links",
		[FTR_READY] = "flooding on all links until 'operation reduce'",
		[FTR_REDUCING] = "flooding on the flooding topology",
	};
	const struct ftr_status *status = ftrd_domain_status(domain);

	field(vty, "State:", "%s (%s)", text(facts, "state"), meanings[status->state]);
	field(vty, "Reason:", "%s", with_hostnames(domain, text(facts, "reason")).text);
	field(vty, "Warning:", "%s", with_hostnames(domain, text(facts, "warning")).text);
	field(vty, "Mode:", "%s", text(facts, "mode"));
	field(vty, "Algorithm:", "%s", text(facts, "algorithm"));
	field(vty, "Flood behavior:", "%s", text(facts, "floodBehavior"));
	field(vty, "Operation:", "%s", text(facts, "operation"));
	field(vty, "Instructed by:", "%s",
	      label(text(facts, "instructor"), text(facts, "instructorHostname")).text);
	if (text(facts, "instructionLapsesIn")[0])
		field(vty, "", "which is unreachable; its instruction lapses in %s s",
		      text(facts, "instructionLapsesIn"));
	for (size_t i = 0; i < status->leaders.count; i++)
		field(vty, i ? "Backup leader:" : "Leader:", "%s",
		      node_label(domain, status->leaders.ids[i]).text);
	field(vty, "Digest:", "%s", text(facts, "topologyDigest"));
	field(vty, "Flooding links:", "%s of %s", text(facts, "floodingLinks"),
	      text(facts, "links"));
	if (!flag(facts, "leased") && !strmatch(text(facts, "floodingLinks"), text(facts, "links")))
		field(vty, "", "but all of them until the protocol daemon confirms this");
}

/* "spine1 (eth0)"; by its ID if the host name is too long. */
static struct label adjacency_label(const json_object *link)
{
	struct label named = label(text_or(link, "neighborHostname", text(link, "neighbor")),
				   text(link, "name"));

	return strlen(named.text) <= ADJACENCY_WIDTH
		       ? named
		       : label(text(link, "neighbor"), text(link, "name"));
}

/* Rounded up to a tenth, as befits a bound. */
static struct label seconds(uint32_t milliseconds, const char *otherwise)
{
	unsigned int tenths = milliseconds / 100 + (milliseconds % 100 != 0);
	struct label out;

	if (milliseconds)
		snprintf(out.text, sizeof(out.text), "%u.%u s", tenths / 10, tenths % 10);
	else
		strlcpy(out.text, otherwise, sizeof(out.text));
	return out;
}

static bool is_overloaded(const struct ftrd_evidence *evidence)
{
	return evidence->values.patience_ms > FTR_PATIENCE_MS;
}

static void add_evidence_row(struct ttable *table, const json_object *link,
			     const struct ftrd_evidence *evidence)
{
	static const char *const words[] = {
		[FTR_AGREEMENT_UNKNOWN] = "unknown", [FTR_AGREEMENT_ASSUMED] = "no evidence",
		[FTR_AGREEMENT_SAME] = "agree",	     [FTR_AGREEMENT_DIFFERENT] = "differ",
		[FTR_AGREEMENT_LASTING] = "DIFFER",
	};
	const struct ftr_evidence *values = &evidence->values;
	bool assumed = values->agreement == FTR_AGREEMENT_ASSUMED;
	char age[MONOTIME_STRLEN];

	frrtime_to_interval(MAX(ftz_now() - values->since, 0) / 1000, age, sizeof(age));
	ttable_add_row(table, "%s|%s|%s|%s%s|%s", adjacency_label(link).text,
		       words[values->agreement], age, seconds(values->patience_ms, "-").text,
		       is_overloaded(evidence) ? "*" : "",
		       seconds(ftrd_evidence_bound(evidence), assumed ? "none" : "-").text);
}

/* A table of its own, with a note on each thing in it that is out of the ordinary. */
static void print_evidence(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	struct ttable *table = new_table();
	bool overloaded = false;
	bool assumed = false;
	bool lasting = false;

	ttable_add_row(table, "Neighbor|Databases|For|Patience|Bound");
	for (size_t i = 0; i < count(facts, "interfaces"); i++) {
		const json_object *link = item(facts, "interfaces", i);
		uint32_t number = json_object_get_int64(json_object_object_get(link, "number"));
		const struct ftrd_evidence *evidence = ftrd_evidence_find(domain, number);

		if (!evidence)
			continue;
		add_evidence_row(table, link, evidence);
		overloaded |= is_overloaded(evidence);
		assumed |= evidence->values.agreement == FTR_AGREEMENT_ASSUMED;
		lasting |= evidence->values.agreement == FTR_AGREEMENT_LASTING;
	}
	vty_out(vty, "\n");
	print_table(vty, table);
	if (lasting || assumed || overloaded)
		vty_out(vty, "\n");
	if (lasting)
		field(vty, "DIFFER:", "a lasting difference, which sending has not mended");
	if (assumed)
		field(vty, "No evidence:",
		      "one end sends no hashes, so the bound on delay does not cover the link; 'timers split' applies");
	if (overloaded)
		field(vty,
		      "* Overload:", "it has raised the patience from %s, and the bound with it",
		      seconds(FTR_PATIENCE_MS, "").text);
}

static struct label floods(const json_object *link)
{
	const char *trees = text(link, "trees");
	struct label out;

	if (trees[0])
		snprintf(out.text, sizeof(out.text), "%s tree%s", trees,
			 strmatch(trees, "1") ? "" : "s");
	else
		strlcpy(out.text, flag(link, "flooding") ? "yes" : "no", sizeof(out.text));
	return out;
}

static void print_interfaces(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	struct ttable *table;

	if (!count(facts, "interfaces")) {
		vty_out(vty, "  No adjacencies\n");
		return;
	}
	table = new_table();
	ttable_add_row(table, "Interface|Neighbor|Floods|Why");
	for (size_t i = 0; i < count(facts, "interfaces"); i++) {
		const json_object *link = item(facts, "interfaces", i);

		ttable_add_row(table, "%s|%s|%s|%s", text(link, "name"),
			       label(text(link, "neighbor"), text(link, "neighborHostname")).text,
			       floods(link).text, text(link, "explanation"));
	}
	print_table(vty, table);
	if (domain->key.protocol != FTR_BGP)
		print_evidence(vty, domain, facts);
}

static void print_instructions(struct vty *vty, json_object *facts)
{
	for (size_t i = 0; i < count(facts, "routers"); i++) {
		const json_object *router = item(facts, "routers", i);

		if (!text(router, "mode")[0])
			continue;
		vty_out(vty, "\n");
		field(vty, "Instruction:", "from %s: mode %s, %s %s, operation %s",
		      text_or(router, "hostname", text(router, "id")), text(router, "mode"),
		      text(router, "floodBehavior")[0] ? "flood-behavior" : "algorithm",
		      text_or(router, "floodBehavior", text_or(router, "algorithm", "of its own")),
		      text(router, "operation"));
	}
}

static bool has_all_algorithms(const struct ftrd_domain *domain, const struct ftr_router *router)
{
	const struct ftr_algorithm *algorithm;

	for (size_t i = 0; (algorithm = ftr_algorithm_at(i)); i++)
		if (ftr_algorithm_runs_on(algorithm, &domain->host) &&
		    !ftr_information_supports(&router->information, algorithm->number))
			return false;
	return true;
}

/* Those that lack one of this router's algorithms, each with all that it has. */
static void print_algorithms(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	const struct ftr_status *status = ftrd_domain_status(domain);

	for (size_t i = 0; i < status->router_count; i++) {
		const json_object *router = item(facts, "routers", i);
		struct paragraph paragraph;

		if (!status->routers[i].takes_part ||
		    has_all_algorithms(domain, &status->routers[i]))
			continue;
		vty_out(vty, "\n");
		paragraph = start_paragraph(vty, LABEL_WIDTH, "Algorithms:");
		add_words(&paragraph, text_or(router, "hostname", text(router, "id")));
		add_words(&paragraph, "has only");
		for (size_t at = 0; at < count(router, "supportedAlgorithms"); at++)
			add_words(&paragraph,
				  json_object_get_string(item(router, "supportedAlgorithms", at)));
		vty_out(vty, "\n");
	}
}

static void add_router_row(struct ttable *table, const struct ftrd_domain *domain,
			   const json_object *facts, const struct ftr_router *router)
{
	const char *algorithms = has_all_algorithms(domain, router) ? "all" : "some";

	ttable_add_row(table, "%s|%s|%s|%s|%s",
		       label(text(facts, "id"), text(facts, "hostname")).text,
		       text_or(facts, "priority", "-"), text_or(facts, "maxDegree", "-"),
		       router->takes_part ? algorithms : "-",
		       text_or(facts, "holdsUp", text(facts, "role")));
}

static void print_routers(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	struct ttable *table;

	if (!count(facts, "routers")) {
		vty_out(vty, "  No routers\n");
		return;
	}
	table = new_table();
	ttable_add_row(table, "Router|Priority|Max degree|Algorithms|Note");
	for (size_t i = 0; i < count(facts, "routers"); i++)
		add_router_row(table, domain, item(facts, "routers", i),
			       &ftrd_domain_status(domain)->routers[i]);
	print_table(vty, table);
	print_instructions(vty, facts);
	print_algorithms(vty, domain, facts);
}

/* The links by router, which the graph has ready. */
static void print_neighbors(struct vty *vty, const struct ftrd_domain *domain)
{
	const struct ftr_status *status = ftrd_domain_status(domain);
	const struct ftr_graph *graph = status->topology;
	int width = (int)strlen("Router");

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		width = MAX(width, (int)strlen(node_label(domain, graph->vertices[i].id).text));
	width = MIN(width, SCREEN_WIDTH / 2) + 1;

	vty_out(vty, "\n  %-*s Neighbors on the topology\n", width, "Router");
	for (uint32_t i = 0; i < graph->vertex_count; i++) {
		struct paragraph row =
			start_paragraph(vty, width, node_label(domain, graph->vertices[i].id).text);

		FTR_EACH_ARC (graph, i, arc) {
			ftr_id id = graph->vertices[arc->to].id;
			struct ftrd_hostname name = ftrd_hostname(status, id);

			add_words(&row, name.text[0] ? name.text
						     : ftr_id_format(domain->key.protocol, id).text);
		}
		vty_out(vty, "\n");
	}
}

static void print_topology(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	if (!ftrd_domain_status(domain)->topology) {
		vty_out(vty, "  No flooding topology\n");
		field(vty, "Reason:", "%s",
		      with_hostnames(domain, ftrd_domain_status(domain)->reason).text);
		return;
	}
	field(vty, "Digest:", "%s", text(facts, "topologyDigest"));
	field(vty, "Size:", "%s routers, %zu links", text(facts, "routers"), count(facts, "links"));
	if (text(facts, "trees")[0])
		field(vty, "Trees:", "%s over these links; a link state follows its originator's",
		      text(facts, "trees"));
	field(vty, "Whole network:", "%s links", text(facts, "networkLinks"));
	field(vty, "Largest degree:", "%s", text(facts, "degree"));
	field(vty, "Diameter:", "%s hops", text(facts, "diameter"));
	if (flag(facts, "split"))
		field(vty, "Warning:", "failures have split it; it is being replaced");
	if (flag(facts, "computationDue"))
		field(vty, "Note:", "it will be computed again, after 'timers compute'");
	print_neighbors(vty, domain);
}

static void add_counter_row(struct ttable *table, const char *name, const char *neighbor,
			    const json_object *counters)
{
	ttable_add_row(table, "%s|%s|%s|%s|%s|%s", name, neighbor, text(counters, "sent"),
		       text(counters, "suppressed"), text(counters, "resynchronized"),
		       text(counters, "duplicates"));
}

/* Beside the other counters, these would not fit. */
static void print_repairs(struct vty *vty, json_object *facts)
{
	struct ttable *table = new_table();

	ttable_add_row(table, "Neighbor|Repaired|Differences");
	for (size_t i = 0; i < count(facts, "interfaces"); i++) {
		const json_object *link = item(facts, "interfaces", i);

		ttable_add_row(table, "%s|%s|%s", adjacency_label(link).text,
			       text(link, "repaired"), text(link, "differences"));
	}
	ttable_add_row(table, "All|%s|%s", text(facts, "repaired"), text(facts, "differences"));
	ttable_align(table, 0, 1, table->nrows, table->ncols - 1, RIGHT);
	vty_out(vty, "\n");
	print_table(vty, table);
}

static void print_statistics(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	struct ttable *table = new_table();

	ttable_add_row(table, "Interface|Neighbor|Sent|Suppressed|Resynced|Duplicates");
	for (size_t i = 0; i < count(facts, "interfaces"); i++) {
		const json_object *link = item(facts, "interfaces", i);

		add_counter_row(table, text(link, "name"),
				text_or(link, "neighborHostname", text(link, "neighbor")), link);
	}
	add_counter_row(table, "Total", "", facts);
	ttable_align(table, 0, 2, table->nrows, table->ncols - 2, RIGHT);
	print_table(vty, table);
	print_repairs(vty, facts);
	vty_out(vty, "\n");
	field(vty, "Computations:", "%s", text(facts, "computations"));
}

static void print_history(struct vty *vty, const struct ftrd_domain *domain, json_object *facts)
{
	if (!count(facts, "events"))
		vty_out(vty, "  Nothing has happened\n");
	for (size_t i = 0; i < count(facts, "events"); i++) {
		const json_object *event = item(facts, "events", i);
		const char *when = text(event, "time");
		struct paragraph paragraph = start_paragraph(vty, (int)strlen(when) + 1, when);

		add_words(&paragraph, with_hostnames(domain, text(event, "text")).text);
		vty_out(vty, "\n");
	}
}

static const struct topic {
	const char *name;
	void (*gather)(json_object *out, const struct ftrd_domain *domain);
	void (*print)(struct vty *vty, const struct ftrd_domain *domain, json_object *facts);
} topics[] = {
	{ "summary", ftrd_json_summary, print_summary },
	{ "interfaces", ftrd_json_interfaces, print_interfaces },
	{ "routers", ftrd_json_routers, print_routers },
	{ "topology", ftrd_json_topology, print_topology },
	{ "statistics", ftrd_json_statistics, print_statistics },
	{ "history", ftrd_json_history, print_history },
};

static const struct topic *find_topic(const char *name)
{
	for (size_t i = 0; name && i < array_size(topics); i++)
		if (strmatch(topics[i].name, name))
			return &topics[i];
	return &topics[0];
}

static void print_heading(struct vty *vty, const struct ftrd_domain *domain, bool first)
{
	static const char *const kinds[] = {
		[FTR_OSPF] = "OSPF area",
		[FTR_OSPF6] = "OSPFv3 area",
		[FTR_ISIS] = "IS-IS",
		[FTR_BGP] = "BGP",
	};

	vty_out(vty, "%s%s %s\n", first ? "" : "\n", kinds[domain->key.protocol], domain->name);
}

int ftrd_show(struct vty *vty, const struct ftr_domain_key *key, const char *topic, bool json)
{
	const struct topic *chosen = find_topic(topic);
	json_object *answer = json_object_new_object();
	json_object *shown = json_object_new_array();
	struct ftrd_domain *domain;
	bool none = true;

	json_object_object_add(answer, "domains", shown);
	frr_each (ftrd_domains, &ftrd_domains, domain) {
		json_object *facts;

		if (ftrd_instance_hides(domain) ||
		    (key && !ftrd_instance_matches(key, &domain->key)))
			continue;
		facts = json_object_new_object();
		json_object_array_add(shown, facts);
		json_object_string_add(facts, "protocol", ftr_protocol_name(domain->key.protocol));
		json_object_string_add(facts, "name", domain->name);
		chosen->gather(facts, domain);
		if (topic && strmatch(topic, "dot")) {
			ftrd_print_dot(vty, domain);
		} else if (!json) {
			print_heading(vty, domain, none);
			chosen->print(vty, domain, facts);
		}
		none = false;
	}
	if (json)
		return vty_json(vty, answer);

	json_object_put(answer);
	if (none && key) {
		vty_out(vty, "%% No such domain; 'show flooding-reduction' lists them\n");
		return CMD_WARNING;
	}
	if (none)
		vty_out(vty,
			"No domains. A protocol daemon reports its own if run with -M ftreduce.\n");
	return CMD_SUCCESS;
}
