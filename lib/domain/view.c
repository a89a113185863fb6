// SPDX-License-Identifier: GPL-2.0-or-later
/* From link states to a graph: the two-way check, LANs and reachability. */
#include "domain/view.h"

#include "base/hash.h"
#include "base/mem.h"
#include "graph/measure.h"
#include "wire/capability.h"
#include "wire/summary.h"

/* The database, grouped by node. */
struct nodes {
	const struct ftr_ls **states;
	/* Node n has states[begin[n]] up to states[end[n]], in order of key. */
	size_t *begin;
	size_t *end;
	struct ftr_vertex *vertices;
	uint32_t count;
	size_t adjacency_count;
};

static int ls_order(const void *left, const void *right)
{
	const struct ftr_ls *one = *(const struct ftr_ls *const *)left;
	const struct ftr_ls *other = *(const struct ftr_ls *const *)right;

	return one->node != other->node ? ftr_order(one->node, other->node)
					: ftr_key_order(one->key, other->key);
}

/* `self` stands in for this router, which exists before its link state does. */
static void nodes_gather(struct nodes *nodes, const struct ftr_map *database,
			 const struct ftr_ls *self)
{
	size_t total = database->count + 1;
	size_t cursor = 0;

	*nodes = (struct nodes){
		.states = FTR_NEW(const struct ftr_ls *, total),
		.begin = FTR_NEW(size_t, total),
		.end = FTR_NEW(size_t, total),
		.vertices = FTR_NEW(struct ftr_vertex, total),
	};
	nodes->states[0] = self;
	for (size_t i = 1; i < total; i++)
		nodes->states[i] = ftr_map_next(database, &cursor);
	qsort(nodes->states, total, sizeof(const struct ftr_ls *), ls_order);

	for (size_t begin = 0, end = 0; begin < total; begin = end) {
		ftr_id id = nodes->states[begin]->node;
		uint32_t flags = 0;

		for (; end < total && nodes->states[end]->node == id; end++) {
			flags |= nodes->states[end]->flags;
			nodes->adjacency_count += nodes->states[end]->adjacency_count;
		}
		if (!(flags & FTR_LS_NODE))
			continue;
		nodes->begin[nodes->count] = begin;
		nodes->end[nodes->count] = end;
		nodes->vertices[nodes->count++] = (struct ftr_vertex){
			.id = id,
			.non_transit = flags & FTR_LS_NON_TRANSIT,
		};
	}
}

static void nodes_clear(struct nodes *nodes)
{
	free(nodes->begin);
	free(nodes->end);
	free(nodes->vertices);
}

static uint32_t nodes_find(const struct nodes *nodes, ftr_id id)
{
	const struct ftr_graph bare = { .vertex_count = nodes->count, .vertices = nodes->vertices };

	return ftr_graph_vertex(&bare, id);
}

/* The adjacencies that nodes advertise towards higher IDs, or towards lower. */
static struct ftr_graph *one_way(const struct nodes *nodes, bool upwards)
{
	struct ftr_edge *edges = FTR_NEW(struct ftr_edge, nodes->adjacency_count);
	uint32_t count = 0;
	struct ftr_graph *graph;

	for (uint32_t from = 0; from < nodes->count; from++) {
		for (size_t i = nodes->begin[from]; i < nodes->end[from]; i++) {
			const struct ftr_ls *ls = nodes->states[i];

			for (size_t k = 0;
			     k < ls->adjacency_count && !(ls->flags & FTR_LS_SESSIONS); k++) {
				struct ftr_adjacency far = ls->adjacencies[k];
				uint32_t to;

				if ((far.neighbor > ls->node) != upwards ||
				    ftr_id_is_lan(far.neighbor & ls->node))
					continue;
				to = nodes_find(nodes, far.neighbor);
				if (to != FTR_NONE)
					edges[count++] = (struct ftr_edge){ from, to, far.cost };
			}
		}
	}
	graph = ftr_graph_new(nodes->vertices, nodes->count, edges, count);
	free(edges);
	return graph;
}

static uint32_t dearer(uint32_t cost, uint32_t other)
{
	return cost > other ? cost : other;
}

/* The edges that both ends advertise, each at the dearer of its two costs. */
static struct ftr_graph *two_way(const struct nodes *nodes)
{
	struct ftr_graph *up = one_way(nodes, true);
	struct ftr_graph *down = one_way(nodes, false);
	bool *mutual = FTR_NEW(bool, up->edge_count);
	struct ftr_graph *graph;

	for (uint32_t i = 0; i < up->edge_count; i++) {
		struct ftr_edge *edge = &up->edges[i];
		uint32_t back = ftr_graph_edge(down, edge->low, edge->high);

		mutual[i] = back != FTR_NONE;
		if (mutual[i])
			edge->cost = dearer(edge->cost, down->edges[back].cost);
	}
	graph = ftr_graph_subgraph(up, NULL, mutual);
	free(mutual);
	ftr_graph_free(up);
	ftr_graph_free(down);
	return graph;
}

/* A LAN of two routers becomes an ordinary edge; one of fewer, nothing. Adds the edges of `more`. */
static struct ftr_graph *without_small_lans(const struct ftr_graph *graph,
					    const struct ftr_graph *more)
{
	struct ftr_edge *edges = FTR_NEW(struct ftr_edge,
					 (size_t)graph->edge_count + more->edge_count);
	uint32_t count = 0;
	struct ftr_graph *result;

	for (uint32_t i = 0; i < more->edge_count; i++)
		edges[count++] = more->edges[i];
	for (uint32_t i = 0; i < graph->edge_count; i++) {
		struct ftr_edge edge = graph->edges[i];
		uint32_t members = ftr_graph_degree(graph, edge.high);
		struct ftr_arc first = graph->arcs[graph->first_arc[edge.high]];

		if (!ftr_id_is_lan(graph->vertices[edge.high].id) || members >= FTR_LARGE_LAN)
			edges[count++] = edge;
		else if (first.edge != i)
			edges[count++] = (struct ftr_edge){
				first.to, edge.low, dearer(edge.cost, graph->edges[first.edge].cost)
			};
	}
	result = ftr_graph_new(graph->vertices, graph->vertex_count, edges, count);
	free(edges);
	return result;
}

static struct ftr_information information_of(const struct nodes *nodes, uint32_t node)
{
	struct ftr_control control = { 0 };
	struct ftr_error error;

	for (size_t i = nodes->begin[node]; i < nodes->end[node]; i++)
		ftr_control_decode(FTR_BGP, nodes->states[i]->tlvs, nodes->states[i]->tlv_size,
				   &control, &error);
	return control.information;
}

/* One end's word is enough. This router's own count before it has advertised them. */
static struct ftr_graph *reflector_sessions(const struct nodes *nodes, enum ftr_protocol protocol)
{
	struct ftr_edge_list edges = { 0 };
	struct ftr_graph *graph;

	for (uint32_t from = 0; protocol == FTR_BGP && from < nodes->count; from++) {
		struct ftr_id_list listed = information_of(nodes, from).reflectors;
		/* It has the highest key. */
		const struct ftr_ls *own = nodes->states[nodes->end[from] - 1];
		size_t own_count = own->flags & FTR_LS_SESSIONS ? own->adjacency_count : 0;

		for (size_t i = 0; i < listed.count + own_count; i++) {
			uint32_t to = nodes_find(nodes, i < own_count ? own->adjacencies[i].neighbor
								      : listed.ids[i - own_count]);

			if (to != FTR_NONE &&
			    (i >= own_count || information_of(nodes, to).candidate))
				ftr_edge_list_add(&edges, from, to);
		}
	}
	graph = ftr_graph_new(nodes->vertices, nodes->count, edges.items, (uint32_t)edges.count);
	free(edges.items);
	return graph;
}

static struct ftr_graph *reachable(const struct ftr_graph *advertised,
				   const struct ftr_graph *sessions, ftr_id self)
{
	struct ftr_graph *all = without_small_lans(advertised, sessions);
	uint32_t source = ftr_graph_vertex(all, self);
	uint32_t *hops = ftr_graph_hops(all, NULL, &source, 1);
	bool *reached = FTR_NEW(bool, all->vertex_count);
	struct ftr_graph *graph;

	for (uint32_t i = 0; i < all->vertex_count; i++)
		reached[i] = hops[i] != FTR_NONE;
	graph = ftr_graph_subgraph(all, reached, NULL);
	free(reached);
	free(hops);
	ftr_graph_free(all);
	return graph;
}

static void mark_configured(struct ftr_view *view, enum ftr_protocol protocol, uint32_t index,
			    const struct ftr_ls *ls)
{
	struct ftr_reader tlvs = ftr_reader_of(ls->tlvs, ls->tlv_size);
	struct ftr_reader value = { 0 };
	ftr_id id;

	while (ftr_static_next(protocol, &tlvs, &value, &id)) {
		uint32_t edge = ftr_graph_edge(view->graph, index,
					       ftr_graph_vertex(view->graph, id));

		if (edge != FTR_NONE)
			view->configured[edge] = true;
	}
}

static bool decode_both(enum ftr_protocol protocol, const struct ftr_ls *ls,
			struct ftr_control *controls, struct ftr_error *error)
{
	bool good = ftr_control_decode(protocol, ls->tlvs, ls->tlv_size,
				       &controls[FTR_SIGNALING_DRAFT], error);

	if (protocol == FTR_ISIS)
		good &= ftr_capability_decode(ftr_reader_of(ls->tlvs, ls->tlv_size),
					      &controls[FTR_SIGNALING_RFC9667], error);
	return good;
}

static void read_router(struct ftr_view *view, enum ftr_protocol protocol,
			const struct nodes *nodes, uint32_t index)
{
	struct ftr_vertex *vertex = &view->graph->vertices[index];
	struct ftr_router *router = &view->routers[index];
	uint32_t node = nodes_find(nodes, vertex->id);
	/* By signalling. */
	struct ftr_control controls[2] = { 0 };
	const struct ftr_control *control = &controls[view->signaling];
	struct ftr_error error;

	for (size_t i = nodes->begin[node]; i < nodes->end[node]; i++) {
		const struct ftr_ls *ls = nodes->states[i];

		if (!router->name)
			router->name = ls->name;
		mark_configured(view, protocol, index, ls);
		if (!decode_both(protocol, ls, controls, &error) && !view->bad_tlv.text[0])
			ftr_fail(&view->bad_tlv, "ignored from %s: %s",
				 ftr_id_format(protocol, vertex->id).text, error.text);
	}
	view->states[index] = (struct ftr_view_states){ &nodes->states[nodes->begin[node]],
							nodes->end[node] - nodes->begin[node] };
	view->list_digest = ftr_digest(view->list_digest, vertex->id);
	if (controls[!view->signaling].instruction.mode != FTR_MODE_NONE)
		view->dissenter = vertex->id;
	router->id = vertex->id;
	router->instruction = control->instruction;
	router->takes_part = control->has_information;
	router->information = control->information;

	vertex->legacy = !router->takes_part;
	vertex->max_degree = router->information.max_degree;
	if (router->information.detection_seconds > view->detection_seconds)
		view->detection_seconds = router->information.detection_seconds;
}

static bool lists(const struct ftr_id_list *list, ftr_id id)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->ids[i] == id)
			return true;
	return list->count == FTR_MAX_LISTED;
}

static void mark_unreliable(struct ftr_view *view, enum ftr_protocol protocol, uint32_t index)
{
	const struct ftr_graph *graph = view->graph;
	const struct ftr_router *router = &view->routers[index];
	const struct ftr_id_list *list = &router->information.unreliable;

	if (router->takes_part && !list->count)
		return;
	FTR_EACH_ARC (graph, index, arc) {
		const struct ftr_vertex *far = &graph->vertices[arc->to];
		bool doubt = lists(list, far->id);

		/* No router of ours can tell if opaque LSAs cross this edge. */
		doubt |= protocol == FTR_OSPF && !router->takes_part &&
			 (far->legacy || ftr_id_is_lan(far->id));
		view->unreliable[arc->edge] |= doubt;
	}
}

/* A member that lists itself cannot tell who else is missing link states. */
static void mark_unreliable_lan(struct ftr_view *view, uint32_t lan)
{
	bool doubt = false;

	FTR_EACH_ARC (view->graph, lan, arc)
		doubt |= arc->to < view->router_count &&
			 lists(&view->routers[arc->to].information.unreliable,
			       view->routers[arc->to].id);
	FTR_EACH_ARC (view->graph, lan, arc)
		view->unreliable[arc->edge] |= doubt;
}

/*
 * A BGP speaker without reduction is sent everything. One that has sessions with
 * reflectors may have none on its links.
 */
static void mark_unreliable_bgp(struct ftr_view *view, uint32_t index)
{
	bool legacy = view->graph->vertices[index].legacy;
	bool reflected = false;

	FTR_EACH_ARC (view->graph, index, arc)
		reflected |= view->sessions[arc->edge];
	FTR_EACH_ARC (view->graph, index, arc)
		view->unreliable[arc->edge] |= legacy || (reflected && !view->sessions[arc->edge]);
	view->any_session |= reflected;
}

static void find_regions(struct ftr_view *view)
{
	bool *reliable = FTR_NEW(bool, view->graph->edge_count);

	for (uint32_t i = 0; i < view->graph->edge_count; i++)
		reliable[i] = !view->unreliable[i];
	view->regions = ftr_graph_parts(view->graph, reliable, &view->region_count);
	free(reliable);
}

static void fill(struct ftr_view *view, enum ftr_protocol protocol, const struct nodes *nodes,
		 ftr_id self)
{
	struct ftr_graph *sessions = reflector_sessions(nodes, protocol);
	struct ftr_graph *advertised = two_way(nodes);
	struct ftr_graph *graph = reachable(advertised, sessions, self);

	if (protocol == FTR_ISIS && ftr_id_is_lan(nodes->vertices[nodes->count - 1].id))
		view->advertised = advertised;
	else
		ftr_graph_free(advertised);
	view->sessions = ftr_graph_common_edges(graph, sessions);
	ftr_graph_free(sessions);
	view->graph = graph;
	view->self = ftr_graph_vertex(graph, self);
	while (view->router_count < graph->vertex_count &&
	       !ftr_id_is_lan(graph->vertices[view->router_count].id))
		view->router_count++;
	view->routers = FTR_NEW(struct ftr_router, view->router_count);
	view->states = FTR_NEW(struct ftr_view_states, view->router_count);
	view->configured = FTR_NEW(bool, graph->edge_count);
	view->unreliable = FTR_NEW(bool, graph->edge_count);
	for (uint32_t i = 0; i < view->router_count; i++)
		read_router(view, protocol, nodes, i);
	for (uint32_t i = 0; i < view->router_count; i++)
		mark_unreliable(view, protocol, i);
	for (uint32_t i = view->router_count; i < graph->vertex_count; i++)
		mark_unreliable_lan(view, i);
	for (uint32_t i = 0; protocol == FTR_BGP && i < view->router_count; i++)
		mark_unreliable_bgp(view, i);
	find_regions(view);
}

bool ftr_view_build(struct ftr_view *view, enum ftr_protocol protocol, enum ftr_signaling signaling,
		    const struct ftr_map *database, ftr_id self, struct ftr_error *error)
{
	struct nodes nodes;

	*view = (struct ftr_view){
		.signaling = signaling,
		.own = ftr_ls_copy(&(struct ftr_ls){ .node = self, .flags = FTR_LS_NODE }),
	};
	nodes_gather(&nodes, database, view->own);
	view->sorted = nodes.states;
	if (nodes.count > FTR_MAX_NODES)
		ftr_fail(error, "%u routers and LANs pass the limit of %u", nodes.count,
			 FTR_MAX_NODES);
	else if (nodes.adjacency_count > FTR_MAX_ADJACENCIES)
		ftr_fail(error, "%zu adjacencies pass the limit of %u", nodes.adjacency_count,
			 FTR_MAX_ADJACENCIES);
	else if (!self || ftr_id_is_lan(self))
		ftr_fail(error, "this router has no ID yet");
	else
		fill(view, protocol, &nodes, self);
	nodes_clear(&nodes);
	return view->graph != NULL;
}

void ftr_view_clear(struct ftr_view *view)
{
	ftr_graph_free(view->graph);
	ftr_graph_free(view->advertised);
	free(view->routers);
	free(view->states);
	free(view->sorted);
	free(view->own);
	free(view->configured);
	free(view->sessions);
	free(view->regions);
	free(view->unreliable);
	*view = (struct ftr_view){ 0 };
}

const struct ftr_router *ftr_view_router(const struct ftr_view *view, ftr_id id)
{
	uint32_t index = view->graph ? ftr_graph_vertex(view->graph, id) : FTR_NONE;

	return index < view->router_count ? &view->routers[index] : NULL;
}

void ftr_view_tlvs(const struct ftr_view *view, ftr_id id, struct ftr_writer *out)
{
	struct ftr_view_states states = view->states[ftr_graph_vertex(view->graph, id)];

	for (size_t i = 0; i < states.count; i++)
		ftr_put_bytes(out, states.items[i]->tlvs, states.items[i]->tlv_size);
}
