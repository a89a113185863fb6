// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each vertex's neighbours as words of 64 bits, the empty words left out. A
 * fabric's routers are numbered in runs, so a row is much shorter than its arcs.
 */
#ifndef FTR_ROWS_H
#define FTR_ROWS_H

#include "graph/graph.h"

/* A vertex's bit in word `vertex / 64`. */
#define FTR_BIT(vertex) (UINT64_C(1) << (vertex) % 64)

struct ftr_span {
	uint64_t bits;
	uint32_t word;
	/* The arc of the lowest bit. */
	uint32_t first_arc;
};

struct ftr_rows {
	uint32_t *first_span;
	struct ftr_span *spans;
};

#define FTR_EACH_SPAN(rows, vertex, span)                                                          \
	for (const struct ftr_span *span = /* NOLINT: a declaration */                             \
	     &(rows)->spans[(rows)->first_span[vertex]];                                           \
	     (span) < &(rows)->spans[(rows)->first_span[(vertex) + 1]]; (span)++)

/* Linear time. */
struct ftr_rows ftr_rows_of(const struct ftr_graph *graph);
void ftr_rows_clear(struct ftr_rows *rows);

/* The words that hold a bit for each vertex. */
static inline uint32_t ftr_rows_width(const struct ftr_graph *graph)
{
	return graph->vertex_count / 64 + 1;
}

/* The lowest vertex in `bits`, which are some of the span's and not none. */
static inline uint32_t ftr_span_vertex(const struct ftr_span *span, uint64_t bits)
{
	return 64 * span->word + (uint32_t)__builtin_ctzll(bits);
}

/* The arc to a vertex of the span. */
static inline const struct ftr_arc *ftr_span_arc(const struct ftr_graph *graph,
						 const struct ftr_span *span, uint32_t vertex)
{
	return &graph->arcs[span->first_arc +
			    __builtin_popcountll(span->bits & (FTR_BIT(vertex) - 1))];
}

#endif
