// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The algorithms that compute a flooding topology (FT), by name and by number.
 * Each is a pure function of the graph, and a released number never changes its
 * output: routers of different releases must compute the same FT.
 */
#ifndef FTR_ALGO_H
#define FTR_ALGO_H

#include "base/report.h"
#include "graph/graph.h"

struct ftr_algorithm {
	const char *name;
	/* In the Instruction TLV. */
	uint8_t number;
	const char *summary;
	/*
	 * Sets the flag of each FT edge in `chosen`, which comes zeroed. The
	 * graph is connected and has at least two vertices.
	 */
	void (*compute)(const struct ftr_graph *graph, unsigned int variant, bool *chosen);
	unsigned int variant;
	/* It heeds the vertices' `max_degree`, where the graph allows. */
	bool bounded;
	/* For a leader: an FT of a connected graph that is close to `old`, for free(). May be NULL. */
	bool *(*repair)(const struct ftr_graph *graph, const struct ftr_graph *old);
	/*
	 * Each originator has a tree of its own, as algo/breadth.h describes. That takes distributed
	 * mode and a domain within a limit. Elsewhere the FT above stands in.
	 */
	bool forest;
};

/* By index from 0, by number and by name; NULL where there is none. */
const struct ftr_algorithm *ftr_algorithm_at(size_t index);
const struct ftr_algorithm *ftr_algorithm_numbered(unsigned int number);
const struct ftr_algorithm *ftr_algorithm_named(const char *name);
const struct ftr_algorithm *ftr_algorithm_default(void);

/* Trees leave no spare way, so they need the hashes to bound the delay after a silent failure. */
static inline bool ftr_algorithm_runs_on(const struct ftr_algorithm *algorithm,
					 const struct ftr_host *host)
{
	return !algorithm->forest || host->hashes;
}

/*
 * The FT of any graph, as one flag per edge, for free(). Each connected part is
 * computed alone. A LAN always floods, so all edges of a pseudonode are on it.
 */
bool *ftr_algorithm_run(const struct ftr_algorithm *algorithm, const struct ftr_graph *graph);

/* The first vertex of an FT with more edges than its `max_degree`, or FTR_NONE. */
uint32_t ftr_algorithm_overloaded(const struct ftr_graph *topology);

#endif
