// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * LANs in a leader's FT. The drafts' encodings leave them out, since all are on it.
 * Under RFC 9667 (4.5) a path names each LAN that is on it, which brings in all the
 * LAN's members; and a LAN of two routers is a node too, where the view has an edge.
 */
#include "domain/state.h"

#include "base/mem.h"

static ftr_id id_of(const struct ftr_graph *graph, uint32_t vertex)
{
	return graph->vertices[vertex].id;
}

/* Adds the edges of a LAN as the database has it now. */
static void add_lan(const struct ftr_domain *domain, const struct ftr_graph *plan, ftr_id id,
		    struct ftr_pair_list *pairs)
{
	const struct ftr_graph *graph = domain->view.graph;
	uint32_t lan = ftr_graph_vertex(graph, id);

	if (lan != FTR_NONE) {
		FTR_EACH_ARC (graph, lan, arc)
			if (ftr_domain_speaks_rfc(domain) ||
			    ftr_graph_vertex(plan, id_of(graph, arc->to)) != FTR_NONE)
				ftr_pair_list_add(pairs, id, id_of(graph, arc->to));
		return;
	}
	graph = domain->view.advertised;
	lan = graph ? ftr_graph_vertex(graph, id) : FTR_NONE;
	if (lan != FTR_NONE && ftr_graph_degree(graph, lan) == 2)
		ftr_pair_list_add(pairs, id_of(graph, graph->arcs[graph->first_arc[lan]].to),
				  id_of(graph, graph->arcs[graph->first_arc[lan] + 1].to));
}

/* RFC 9667 5.1.3: a leader may keep the index of a router that has gone, on no path. */
static bool is_vacant(const struct ftr_domain *domain, const struct ftr_graph *plan, uint32_t vertex)
{
	return ftr_domain_speaks_rfc(domain) && !ftr_graph_degree(plan, vertex) &&
	       ftr_graph_vertex(domain->view.graph, id_of(plan, vertex)) == FTR_NONE;
}

struct ftr_graph *ftr_topology_of_plan(const struct ftr_domain *domain, const struct ftr_graph *plan)
{
	const struct ftr_graph *graph = domain->view.graph;
	struct ftr_pair_list pairs = { 0 };
	struct ftr_graph *topology;

	for (uint32_t i = 0; i < plan->vertex_count; i++) {
		if (is_vacant(domain, plan, i))
			continue;
		if (!ftr_id_is_lan(id_of(plan, i)))
			ftr_pair_list_add(&pairs, id_of(plan, i), id_of(plan, i));
		else if (ftr_graph_degree(plan, i))
			add_lan(domain, plan, id_of(plan, i), &pairs);
	}
	for (uint32_t i = 0; i < plan->edge_count; i++)
		if (!ftr_id_is_lan(id_of(plan, plan->edges[i].high)))
			ftr_pair_list_add(&pairs, id_of(plan, plan->edges[i].low),
					  id_of(plan, plan->edges[i].high));
	if (!ftr_domain_speaks_rfc(domain))
		for (uint32_t lan = domain->view.router_count; lan < graph->vertex_count; lan++)
			add_lan(domain, plan, id_of(graph, lan), &pairs);
	topology = ftr_graph_of_pairs(pairs.items, pairs.count);
	free(pairs.items);

	/* What the routers say of themselves is as the view has it. */
	for (uint32_t i = 0; i < topology->vertex_count; i++) {
		uint32_t vertex = ftr_graph_vertex(graph, id_of(topology, i));

		if (vertex != FTR_NONE)
			topology->vertices[i] = graph->vertices[vertex];
	}
	return topology;
}

/* The LAN that an edge between two routers stands for; 0 if they have a link of their own. */
static ftr_id lan_between(const struct ftr_graph *advertised, ftr_id one, ftr_id other)
{
	if (!advertised || ftr_graph_edge_by_id(advertised, one, other) != FTR_NONE)
		return 0;
	FTR_EACH_ARC (advertised, ftr_graph_vertex(advertised, one), arc) {
		ftr_id lan = id_of(advertised, arc->to);

		if (ftr_id_is_lan(lan) && ftr_graph_degree(advertised, arc->to) == 2 &&
		    ftr_graph_edge_by_id(advertised, lan, other) != FTR_NONE)
			return lan;
	}
	return 0;
}

struct ftr_graph *ftr_plan_of_topology(const struct ftr_domain *domain,
				       const struct ftr_graph *topology)
{
	bool with_lans = ftr_domain_speaks_rfc(domain);
	struct ftr_pair_list pairs = { 0 };
	struct ftr_graph *plan;

	for (uint32_t i = 0; i < topology->vertex_count; i++)
		if (!ftr_id_is_lan(id_of(topology, i)))
			ftr_pair_list_add(&pairs, id_of(topology, i), id_of(topology, i));
	for (uint32_t i = 0; i < topology->edge_count; i++) {
		ftr_id low = id_of(topology, topology->edges[i].low);
		ftr_id high = id_of(topology, topology->edges[i].high);
		ftr_id lan = with_lans ? lan_between(domain->view.advertised, low, high) : 0;

		if (lan)
			ftr_pair_list_add(&pairs, low, lan);
		if (with_lans || !ftr_id_is_lan(high))
			ftr_pair_list_add(&pairs, lan ? lan : low, high);
	}
	plan = ftr_graph_of_pairs(pairs.items, pairs.count);
	free(pairs.items);
	return plan;
}
