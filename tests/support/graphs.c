// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/graphs.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/mem.h"

struct ftr_graph *graph_of(const char *text)
{
	struct ftr_edge *edges = FTR_NEW(struct ftr_edge, strlen(text));
	struct ftr_vertex *vertices;
	struct ftr_graph *graph;
	uint32_t edge_count = 0;
	uint32_t count = 0;

	for (char *rest = (char *)text; *rest;) {
		struct ftr_edge *edge = &edges[edge_count++];

		edge->low = (uint32_t)strtoul(rest, &rest, 10);
		edge->high = (uint32_t)strtoul(rest + 1, &rest, 10);
		edge->cost = *rest == ':' ? (uint32_t)strtoul(rest + 1, &rest, 10) : 1;
		while (count <= edge->low || count <= edge->high)
			count++;
	}
	vertices = FTR_NEW(struct ftr_vertex, count);
	for (uint32_t i = 0; i < count; i++)
		vertices[i].id = i;
	graph = ftr_graph_new(vertices, count, edges, edge_count);
	free(vertices);
	free(edges);
	return graph;
}

const char *text_of(const struct ftr_graph *graph, const bool *chosen)
{
	static char text[4096];
	size_t length = 0;

	text[0] = '\0';
	for (uint32_t i = 0; i < graph->edge_count && length < sizeof(text); i++)
		if (!chosen || chosen[i])
			length += (size_t)snprintf(text + length, sizeof(text) - length,
						   "%s%" PRIu64 "-%" PRIu64, length ? " " : "",
						   graph->vertices[graph->edges[i].low].id,
						   graph->vertices[graph->edges[i].high].id);
	return text;
}
