// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What this router advertises: its Instruction TLV, if it has one, and its
 * Information TLV once any router has given an instruction (LS draft 9.2); then
 * its FT if it leads, or its static links.
 */
#include "domain/state.h"

#include "algo/algo.h"
#include "base/mem.h"
#include "wire/bgp.h"
#include "wire/capability.h"

/* Long enough for every router to hear that an instruction was withdrawn. */
#define LINGER_MS 5000

/* Longer than a router LSA waits to be originated. */
#define MISSING_MS 10000

/* Some link to a member of a LAN has all the flags in `set`, and does not deliver. */
static bool lan_fails(const struct ftr_domain *domain, uint32_t set)
{
	set |= FTR_LINK_SHARED;
	for (size_t i = 0; i < domain->link_count; i++)
		if ((domain->links[i].link.flags & set) == set &&
		    !ftr_link_delivers(&domain->links[i].link))
			return true;
	return false;
}

/*
 * Lists the neighbours to which no link delivers. Where the adjacency is simply
 * down, the link state soon says so; only graceful restart hides that for long.
 */
static void list_unreliable(struct ftr_domain *domain, struct ftr_id_list *list)
{
	const struct ftr_view *view = &domain->view;
	bool *up = ftr_links_up_without(domain, 0);
	bool reflected = domain->status.instruction.mode == FTR_MODE_REFLECTOR;
	uint32_t internal = reflected ? 0 : FTR_LINK_INTERNAL;
	bool *delivers = ftr_links_up_without(domain, FTR_LINK_DOUBTS | internal);
	bool missing = lan_fails(domain, 0);

	/* Among reflectors, links have no sessions, and a session that ends is soon off the list. */
	FTR_EACH_ARC (view->graph, view->self, arc)
		missing |= arc->to < view->router_count && !up[arc->to] && !reflected;
	if (!missing)
		domain->missing_since = FTR_NEVER;
	else if (domain->missing_since == FTR_NEVER)
		domain->missing_since = domain->now;
	missing = missing && ftr_domain_due(domain, domain->missing_since + MISSING_MS);

	/* A LAN's ID does not fit the list, so this router's own stands for all its LANs. */
	if (lan_fails(domain, missing ? 0 : FTR_LINK_UP))
		list->ids[list->count++] = domain->host.id;
	FTR_EACH_ARC (view->graph, view->self, arc)
		if (arc->to < view->router_count && !delivers[arc->to] &&
		    (up[arc->to] || missing) && list->count < FTR_MAX_LISTED)
			list->ids[list->count++] = view->routers[arc->to].id;
	free(up);
	free(delivers);
}

static struct ftr_information own_information(struct ftr_domain *domain)
{
	struct ftr_information information = {
		.priority = domain->config.priority,
		.max_degree = domain->config.max_degree,
		.detection_seconds = domain->host.detection_seconds,
		.hashes = domain->host.hashes,
	};

	for (size_t i = 0; ftr_algorithm_at(i); i++)
		if (ftr_algorithm_runs_on(ftr_algorithm_at(i), &domain->host))
			ftr_information_add_algorithm(&information, ftr_algorithm_at(i)->number);
	/* 6.2.2: the n-th leader lists the first n. */
	for (uint8_t i = 0; i < domain->status.leaders.count; i++) {
		if (domain->status.leaders.ids[i] == domain->host.id) {
			information.leaders = domain->status.leaders;
			information.leaders.count = i + 1;
		}
	}
	if (domain->view.graph)
		list_unreliable(domain, &information.unreliable);
	if (domain->protocol == FTR_BGP)
		ftr_sessions_describe(domain, &information);
	return information;
}

static void put_control(struct ftr_domain *domain, bool instructs, struct ftr_writer *out)
{
	struct ftr_control control = { .information = own_information(domain) };

	if (instructs)
		control.instruction = domain->config.instruction;
	if (ftr_domain_speaks_rfc(domain)) {
		ftr_capability_encode(domain->host.router_id, &control, out);
		return;
	}
	if (instructs)
		ftr_instruction_encode(domain->protocol, &control.instruction, out);
	ftr_information_encode(domain->protocol, &control.information, out);
}

/* A reflector's would be too many, and its clients tell the same. */
static void put_connections(const struct ftr_domain *domain, struct ftr_writer *out)
{
	const struct ftr_view *view = &domain->view;

	FTR_EACH_ARC (view->graph, view->self, arc)
		if (domain->cover.on_topology[arc->edge] &&
		    (!view->sessions[arc->edge] || view->routers[arc->to].information.candidate))
			ftr_bgp_connection_encode(domain->host.id, view->routers[arc->to].id, out);
}

/* Without the Information TLV, a withdrawal would look like a router's death. */
static bool lingering(struct ftr_domain *domain, bool instructs)
{
	const struct ftr_router *self = ftr_view_router(&domain->view, domain->host.id);
	bool still_heard = self && self->instruction.mode != FTR_MODE_NONE;

	if (instructs || (domain->linger_end == FTR_NEVER && still_heard))
		domain->linger_end = FTR_NEVER;
	else if (domain->linger_end == FTR_NEVER)
		domain->linger_end = domain->now + LINGER_MS;
	return !ftr_domain_due(domain, domain->linger_end);
}

void ftr_advert_set_parts(struct ftr_domain *domain, struct ftr_advert *parts)
{
	for (size_t i = 1; i < parts->part_count || i < domain->advert.part_count; i++) {
		struct ftr_part part = ftr_advert_part(parts, i);

		domain->outcome.advert_changed |= ftr_advert_set(&domain->advert, i, part.tlvs,
								 part.size);
	}
	ftr_advert_clear(parts);
}

void ftr_advert_update(struct ftr_domain *domain)
{
	bool takes_part = ftr_domain_takes_part(domain);
	bool instructs = takes_part && domain->config.instruction.mode != FTR_MODE_NONE &&
			 !ftr_instruction_obstacle(domain);
	struct ftr_writer tlvs = { 0 };

	if (lingering(domain, instructs) ||
	    (takes_part && domain->status.instruction.mode != FTR_MODE_NONE))
		put_control(domain, instructs, &tlvs);
	if (domain->protocol == FTR_BGP && domain->status.state == FTR_REDUCING)
		put_connections(domain, &tlvs);

	domain->outcome.advert_changed |= ftr_advert_set(&domain->advert, 0, tlvs.data, tlvs.size);
	ftr_writer_clear(&tlvs);

	if (takes_part && domain->status.instruction.mode == FTR_MODE_STATIC)
		ftr_static_advertise(domain);
	else
		ftr_leading_update(domain);
}
