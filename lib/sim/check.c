// SPDX-License-Identifier: GPL-2.0-or-later
/* What must hold at rest. It judges by the wires, not by what any router believes. */
#include "sim/model.h"

#include "algo/algo.h"
#include "graph/measure.h"

#define ID(sim, node) (ftr_id_format((sim)->options.protocol, (node)->id).text)

/* A flush is as good as nothing. */
static const struct ftr_version *live(const struct ftr_node *node, uint32_t name)
{
	const struct ftr_version *version = ftr_sim_lookup(node, name);

	return version && !version->flush ? version : NULL;
}

static bool same_database(const struct ftr_sim *sim, const struct ftr_node *node,
			  const struct ftr_node *first, struct ftr_error *error)
{
	for (uint32_t name = 0; name < sim->name_count; name++) {
		const struct ftr_version *one = live(node, name);
		const struct ftr_version *other = live(first, name);
		const struct ftr_version *either = one ? one : other;

		if (one != other)
			return ftr_fail(error, "the databases of %s and %s differ in state %u of %s",
					ID(sim, node), ID(sim, first), either->slot,
					ID(sim, &sim->nodes[either->origin]));
	}
	return true;
}

static bool links_at_rest(const struct ftr_sim *sim, const struct ftr_node *node,
			  const struct ftr_status *status, struct ftr_error *error)
{
	for (size_t i = 0; i < status->link_count; i++) {
		enum ftr_why why = status->links[i].why;

		if (why != FTR_WHY_STANDARD && why != FTR_WHY_TOPOLOGY &&
		    why != FTR_WHY_OFF_TOPOLOGY && why != FTR_WHY_UNRELIABLE &&
		    why != FTR_WHY_LEGACY && why != FTR_WHY_TREES)
			return ftr_fail(error, "%s still has %s as \"%s\"", ID(sim, node),
					status->links[i].link.interface, ftr_why_name(why));
	}
	return true;
}

/* Of one connected part. The arrays are by signalling. */
struct part {
	const struct ftr_status *status;
	const struct ftr_config *instructors[2];
	/* Of the routers that can lead: any; and any that has the database hashes. */
	bool has_leader;
	bool has_hashing_leader;
};

static void note_config(struct part *part, const struct ftr_node *node)
{
	const struct ftr_config *config = &node->config;
	const struct ftr_config **instructor = &part->instructors[config->signaling];
	enum ftr_mode mode = config->instruction.mode;

	if (!node->domain || config->shutdown)
		return;
	if (config->signaling == FTR_SIGNALING_DRAFT) {
		part->has_leader |= config->priority > 0;
		part->has_hashing_leader |= config->priority > 0 && node->has_hashes;
	} else if (!config->priority || mode == FTR_MODE_STATIC) {
		return;
	}
	if (mode != FTR_MODE_NONE && (!*instructor || config->priority >= (*instructor)->priority))
		*instructor = config;
}

static bool can_follow(const struct part *part, const struct ftr_node *node,
		       const struct ftr_instruction *instruction)
{
	bool needs_hashes = ftr_algorithm_numbered(instruction->algorithm)->forest;

	if (instruction->mode == FTR_MODE_DISTRIBUTED)
		return !needs_hashes || node->has_hashes;
	if (instruction->mode == FTR_MODE_CENTRALIZED &&
	    node->config.signaling == FTR_SIGNALING_DRAFT)
		return needs_hashes ? part->has_hashing_leader : part->has_leader;
	return true;
}

static enum ftr_state state_called_for(const struct part *part, const struct ftr_node *node)
{
	enum ftr_signaling signaling = node->config.signaling;
	const struct ftr_config *instructor = part->instructors[signaling];
	bool draft = signaling == FTR_SIGNALING_DRAFT;

	if (!instructor || part->instructors[!signaling] ||
	    !can_follow(part, node, &instructor->instruction))
		return FTR_STANDARD;
	if (instructor->instruction.operation == FTR_OPERATION_REDUCE)
		return FTR_REDUCING;
	return draft ? FTR_READY : FTR_STANDARD;
}

static bool check_router(const struct ftr_sim *sim, const struct ftr_node *node, struct part *part,
			 struct ftr_error *error)
{
	const struct ftr_status *status = ftr_sim_status(sim, node->index);

	if (!node->domain || node->config.shutdown)
		return true;
	if (!status)
		return ftr_fail(error, "%s is still busy", ID(sim, node));
	if (status->state != state_called_for(part, node))
		return ftr_fail(error, "%s is %s: %s", ID(sim, node), ftr_state_name(status->state),
				status->reason);
	if (status->state == FTR_STANDARD)
		return true;
	if (!part->status)
		part->status = status;
	if (status->digest != part->status->digest)
		return ftr_fail(error, "%s has another flooding topology", ID(sim, node));
	return links_at_rest(sim, node, status, error);
}

/* By router. For free(). */
static uint32_t *connected_parts(const struct ftr_sim *sim)
{
	bool *carries = FTR_NEW(bool, sim->graph->edge_count);
	uint32_t part_count;
	uint32_t *part_of;

	for (size_t i = 0; i < 2 * (size_t)sim->graph->edge_count; i++)
		carries[sim->ports[i].link] = ftr_sim_carries(&sim->ports[i]);
	part_of = ftr_graph_parts(sim->graph, carries, &part_count);
	free(carries);
	return part_of;
}

bool ftr_sim_prefix_arrived(const struct ftr_sim *sim, uint32_t router, uint32_t prefix)
{
	const struct ftr_node *origin = &sim->nodes[router];
	uint32_t name = origin->slots[FTR_SLOT_PREFIX + prefix].name;
	uint32_t *part_of = connected_parts(sim);
	bool arrived = true;

	for (uint32_t i = 0; i < sim->graph->vertex_count; i++)
		arrived &= part_of[i] != part_of[router] ||
			   live(&sim->nodes[i], name) == live(origin, name);
	free(part_of);
	return arrived;
}

bool ftr_sim_check_databases(const struct ftr_sim *sim, struct ftr_error *error)
{
	const struct ftr_node **firsts = FTR_NEW(const struct ftr_node *, sim->graph->vertex_count);
	uint32_t *part_of = connected_parts(sim);
	bool good = true;

	for (uint32_t i = 0; good && i < sim->graph->vertex_count; i++) {
		if (!firsts[part_of[i]])
			firsts[part_of[i]] = &sim->nodes[i];
		good = same_database(sim, &sim->nodes[i], firsts[part_of[i]], error);
	}
	free(part_of);
	free(firsts);
	return good;
}

bool ftr_sim_check(const struct ftr_sim *sim, struct ftr_error *error)
{
	const struct ftr_graph *graph = sim->graph;
	struct part *parts = FTR_NEW(struct part, graph->vertex_count);
	uint32_t *part_of = connected_parts(sim);
	bool good = ftr_sim_check_databases(sim, error);

	for (uint32_t i = 0; i < graph->vertex_count; i++)
		note_config(&parts[part_of[i]], &sim->nodes[i]);
	for (uint32_t i = 0; good && i < graph->vertex_count; i++)
		good = check_router(sim, &sim->nodes[i], &parts[part_of[i]], error);
	free(part_of);
	free(parts);
	return good;
}
