// SPDX-License-Identifier: GPL-2.0-or-later
/* A router's own link states: what is in them, their numbers, and how often they change. */
#include "sim/model.h"

static struct ftr_slot *slot_at(struct ftr_node *node, uint32_t slot)
{
	size_t count = node->slot_count;

	node->slots = ftr_grow(node->slots, &node->slot_count, slot + 1, sizeof(*node->slots));
	while (count < node->slot_count)
		node->slots[count++] = (struct ftr_slot){ .name = FTR_NONE };
	return &node->slots[slot];
}

static struct ftr_ls *describe_router(const struct ftr_sim *sim, const struct ftr_node *node,
				      struct ftr_ls ls)
{
	struct ftr_adjacency *adjacencies = FTR_NEW(struct ftr_adjacency, node->port_count);
	struct ftr_ls *copy;

	for (uint32_t i = 0; i < node->port_count; i++)
		if (node->ports[i].full)
			adjacencies[ls.adjacency_count++] = (struct ftr_adjacency){
				node->ports[i].gate.neighbor,
				sim->graph->edges[node->ports[i].link].cost
			};
	ls.adjacencies = adjacencies;
	ls.flags = FTR_LS_NODE |
		   (sim->graph->vertices[node->index].non_transit ? FTR_LS_NON_TRANSIT : 0);
	copy = ftr_ls_copy(&ls);
	free(adjacencies);
	return copy;
}

static struct ftr_ls *describe(const struct ftr_sim *sim, const struct ftr_node *node, uint32_t slot)
{
	struct ftr_ls ls = { .key = { node->index, slot }, .node = node->id };
	struct ftr_part part;

	if (slot == FTR_SLOT_ROUTER)
		return describe_router(sim, node, ls);
	if (slot < FTR_SLOT_PART)
		return NULL;
	part = ftr_advert_part(&node->advert, slot - FTR_SLOT_PART);
	ls.tlvs = part.tlvs;
	ls.tlv_size = part.size;
	return ftr_ls_copy(&ls);
}

static const struct ftr_version *version_new(struct ftr_sim *sim, struct ftr_node *node,
					     uint32_t index)
{
	struct ftr_version *version = FTR_NEW(struct ftr_version, 1);
	struct ftr_slot *slot = &node->slots[index];

	if (slot->name == FTR_NONE)
		slot->name = sim->name_count++;
	slot->sequence += slot->wanted;
	*version = (struct ftr_version){
		.older_in_sim = sim->versions,
		.name = slot->name,
		.origin = node->index,
		.slot = index,
		.order = (uint64_t)slot->sequence << 32 | (uint64_t)!slot->wanted << 31 |
			 ftr_random_next(&sim->random) >> 33,
		.flush = !slot->wanted,
		.born = sim->now,
		.warm = sim->warming_up,
		.ls = slot->wanted ? describe(sim, node, index) : NULL,
	};
	sim->versions = version;
	sim->figures.updates++;
	return version;
}

static void issue(struct ftr_sim *sim, const struct ftr_sim_event *event)
{
	struct ftr_node *node = event->node;
	struct ftr_slot *slot = &node->slots[event->number];
	const struct ftr_version *old = ftr_sim_lookup(node, slot->name);
	const struct ftr_version *version;

	slot->scheduled = false;
	if (!slot->wanted && (!old || old->flush))
		return;
	slot->quiet_until = sim->now + sim->options.throttle_ms;
	version = version_new(sim, node, event->number);
	if (sim->warming_up) {
		for (uint32_t i = 0; i < sim->graph->vertex_count; i++)
			if (sim->nodes[i].powered)
				ftr_sim_install(sim, &sim->nodes[i], version);
		return;
	}
	ftr_sim_install(sim, node, version);
	ftr_sim_flood(sim, node, version, NULL,
		      event->number == FTR_SLOT_ROUTER &&
			      (!old || !ftr_ls_same_adjacencies(old->ls, version->ls)));
}

void ftr_sim_originate(struct ftr_sim *sim, struct ftr_node *node, uint32_t index, bool wanted)
{
	struct ftr_slot *slot = slot_at(node, index);

	if (!node->powered)
		return;
	slot->wanted = wanted;
	if (!slot->scheduled)
		ftr_sim_schedule(sim, slot->quiet_until - sim->now,
				 (struct ftr_sim_event){ issue, node, .number = index });
	slot->scheduled = true;
}

void ftr_sim_reclaim(struct ftr_sim *sim, struct ftr_node *node, const struct ftr_version *version)
{
	struct ftr_slot *slot = &node->slots[version->slot];

	if (slot->sequence < version->order >> 32)
		slot->sequence = (uint32_t)(version->order >> 32);
	ftr_sim_originate(sim, node, version->slot, slot->wanted);
}
