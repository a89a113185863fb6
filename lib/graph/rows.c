// SPDX-License-Identifier: GPL-2.0-or-later
/* Packs a graph's arcs into rows of bits. */
#include "graph/rows.h"

#include "base/mem.h"

/* At least as many as there are. */
static size_t count_spans(const struct ftr_graph *graph)
{
	size_t count = graph->vertex_count;

	for (size_t at = 1; at < 2 * (size_t)graph->edge_count; at++)
		count += graph->arcs[at].to / 64 != graph->arcs[at - 1].to / 64;
	return count;
}

struct ftr_rows ftr_rows_of(const struct ftr_graph *graph)
{
	struct ftr_rows rows = {
		.first_span = FTR_NEW(uint32_t, graph->vertex_count + 1),
		.spans = FTR_NEW(struct ftr_span, count_spans(graph)),
	};
	uint32_t count = 0;

	for (uint32_t vertex = 0; vertex < graph->vertex_count; vertex++) {
		uint32_t end = graph->first_arc[vertex + 1];

		for (uint32_t at = graph->first_arc[vertex]; at < end;) {
			struct ftr_span span = { 0, graph->arcs[at].to / 64, at };

			for (; at < end && graph->arcs[at].to / 64 == span.word; at++)
				span.bits |= FTR_BIT(graph->arcs[at].to);
			rows.spans[count++] = span;
		}
		rows.first_span[vertex + 1] = count;
	}
	return rows;
}

void ftr_rows_clear(struct ftr_rows *rows)
{
	free(rows->first_span);
	free(rows->spans);
}
