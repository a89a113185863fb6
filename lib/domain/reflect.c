// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The FT of BGP's route-reflector model (BGP draft 4.1 and 5.1): the sessions with
 * the one or two reflectors that the flood behaviour picks. A client need not pass
 * anything on, so only a reflector that has a session with every client can be picked.
 */
#include "domain/state.h"

#include "base/mem.h"

static bool reflects(const struct ftr_view *view, uint32_t vertex)
{
	return view->routers[vertex].information.candidate;
}

static uint32_t count_sessions(const struct ftr_view *view, uint32_t vertex, const bool *among)
{
	uint32_t count = 0;

	FTR_EACH_ARC (view->graph, vertex, arc)
		count += view->sessions[arc->edge] && (!among || among[arc->to]);
	return count;
}

/* By vertex. For free(). */
static bool *pick_reflectors(const struct ftr_view *view, enum ftr_behavior behavior)
{
	bool highest = behavior == FTR_BEHAVIOR_HIGHEST || behavior == FTR_BEHAVIOR_TWO_HIGHEST;
	uint32_t wanted = behavior >= FTR_BEHAVIOR_TWO_LOWEST ? 2 : 1;
	bool *clients = FTR_NEW(bool, view->router_count);
	bool *picked = FTR_NEW(bool, view->router_count);
	uint32_t client_count = 0;

	for (uint32_t i = 0; i < view->router_count; i++)
		client_count += clients[i] = !reflects(view, i) && count_sessions(view, i, NULL);
	for (uint32_t i = 0; i < view->router_count && wanted; i++) {
		uint32_t vertex = highest ? view->router_count - 1 - i : i;

		picked[vertex] = reflects(view, vertex) &&
				 count_sessions(view, vertex, clients) == client_count;
		wanted -= picked[vertex];
	}
	free(clients);
	return picked;
}

bool *ftr_reflector_edges(const struct ftr_view *view, enum ftr_behavior behavior)
{
	bool *chosen = FTR_NEW(bool, view->graph->edge_count);
	bool *picked = pick_reflectors(view, behavior);

	for (uint32_t vertex = 0; vertex < view->router_count; vertex++) {
		/* One with no session to a picked reflector can only hear from the clients. */
		bool used = picked[vertex] || !count_sessions(view, vertex, picked);

		FTR_EACH_ARC (view->graph, vertex, arc)
			chosen[arc->edge] |= view->sessions[arc->edge] && reflects(view, vertex) &&
					     (used || reflects(view, arc->to));
	}
	free(picked);
	return chosen;
}
