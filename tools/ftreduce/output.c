// SPDX-License-Identifier: GPL-2.0-or-later
/* Text for 80 columns, and JSON. */
#include "output.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define COLUMNS 79
/* Room for two names and some words. */
#define TEXT_SIZE 1024
#define ROW	  "%-28s"

size_t text_width(const char *text)
{
	size_t width = 0;

	for (; *text; text++)
		width += (*text & 0xc0) != 0x80;
	return width;
}

struct paragraph paragraph_start(const char *label, size_t indent)
{
	size_t width = text_width(label);

	printf("%s%*s", label, width < indent ? (int)(indent - width) : 0, "");
	return (struct paragraph){ width < indent ? indent : width, indent };
}

void paragraph_add(struct paragraph *paragraph, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (paragraph->column > paragraph->indent &&
	    paragraph->column + 1 + text_width(text) > COLUMNS) {
		printf("\n%*s", (int)paragraph->indent, "");
		paragraph->column = paragraph->indent;
	}
	printf(" %s", text);
	paragraph->column += 1 + text_width(text);
}

void print_sentence(const char *label, const char *format, ...)
{
	struct paragraph paragraph = paragraph_start(label, text_width(label));
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (const char *word = text; *word; word += strspn(word, " ")) {
		size_t length = strcspn(word, " ");

		paragraph_add(&paragraph, "%.*s", (int)length, word);
		word += length;
	}
	putchar('\n');
}

static const char *plural(uint32_t count)
{
	return count == 1 ? "" : "s";
}

static uint32_t non_transit_count(const struct network *network)
{
	uint32_t count = 0;

	for (uint32_t i = 0; i < network->router_count; i++)
		count += network->graph->vertices[i].non_transit;
	return count;
}

void print_network(const struct network *network, const struct figures *standard)
{
	uint32_t lans = network->graph->vertex_count - network->router_count;
	uint32_t non_transit = non_transit_count(network);

	printf("Network: %u router%s", network->router_count, plural(network->router_count));
	if (non_transit)
		printf(" (%u non-transit)", non_transit);
	if (lans)
		printf(", %u LAN%s", lans, plural(lans));
	printf(", %u link%s\n", network->graph->edge_count, plural(network->graph->edge_count));
	if (network->parallel_links)
		print_sentence("Note:", "Merged %u parallel link%s: two routers flood on just one.",
			       network->parallel_links, plural(network->parallel_links));
	if (network->self_loops)
		print_sentence("Note:", "Left out %u self-loop%s.", network->self_loops,
			       plural(network->self_loops));
	if (standard->parts > 1)
		print_sentence("Note:", "The network is in %u disconnected parts; each floods alone.",
			       standard->parts);
	for (size_t i = 0; i < network->note_count; i++)
		print_sentence("Note:", "%s", network->notes[i]);
	if (!network->real_ids)
		print_sentence("Note:",
			       "Real routers go by their IDs, not by names, and may pick other links.");
}

static void add_count(json_object *object, const char *key, uint32_t count)
{
	json_object_object_add(object, key, json_object_new_int64(count));
}

json_object *network_json(const struct network *network, const struct figures *standard)
{
	json_object *object = json_object_new_object();
	json_object *notes = json_object_new_array();

	add_count(object, "routers", network->router_count);
	add_count(object, "nonTransitRouters", non_transit_count(network));
	add_count(object, "lans", network->graph->vertex_count - network->router_count);
	add_count(object, "parts", standard->parts);
	add_count(object, "parallelLinks", network->parallel_links);
	add_count(object, "selfLoops", network->self_loops);
	figures_add_json(object, standard);
	for (size_t i = 0; i < network->note_count; i++)
		json_object_array_add(notes, json_object_new_string(network->notes[i]));
	json_object_object_add(object, "notes", notes);
	return object;
}

void print_figures_heading(void)
{
	printf("\n" ROW "%33s%9s%7s\n", "", "Copies", "Cut", "Cut");
	printf(ROW "%7s%8s%10s%8s%9s%7s\n", "Flooding", "Links", "Degree", "Diameter", "each",
	       "routers", "links");
}

void print_figures(const struct figures *figures)
{
	printf(ROW "%7u%8u%10u%8.2f%9u%7u\n",
	       figures->algorithm ? figures->algorithm->name : "standard",
	       figures->topology->edge_count, figures->degree, figures->diameter, figures->copies,
	       figures->cut_routers.count, figures->cut_links.count);
}

void figures_add_json(json_object *object, const struct figures *figures)
{
	char copies[32];

	snprintf(copies, sizeof(copies), "%.3f", figures->copies);
	if (figures->algorithm)
		json_object_object_add(object, "algorithm",
				       json_object_new_string(figures->algorithm->name));
	add_count(object, "linkCount", figures->topology->edge_count);
	add_count(object, "degree", figures->degree);
	add_count(object, "diameter", figures->diameter);
	json_object_object_add(object, "copies", json_object_new_double_s(figures->copies, copies));
	add_count(object, "cutRouterCount", figures->cut_routers.count);
	add_count(object, "cutLinkCount", figures->cut_links.count);
	if (figures->algorithm) {
		add_count(object, "addedCutRouters", figures->cut_routers.added);
		add_count(object, "addedCutLinks", figures->cut_links.added);
	}
}

void print_json(json_object *object)
{
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_PRETTY |
							    JSON_C_TO_STRING_SPACED |
							    JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}
