// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The leader's work: computing the FT and advertising it in parts. Each part holds
 * a range of the edges, and keeps its range while it can, so that a repair changes
 * only the parts that it touches and the first, which has the Summary.
 *
 * The leader floods on what it reads back from its database, like any router.
 */
#include "domain/state.h"

#include "base/mem.h"
#include "wire/codes.h"
#include "wire/tlv.h"

/* New parts leave room for repairs. */
#define FILL_PERCENT 85

void ftr_leading_clear(struct ftr_leading *leading)
{
	ftr_graph_free(leading->topology);
	free(leading->firsts.items);
	free(leading->roster.ids);
	*leading = (struct ftr_leading){ .until = leading->until };
}

static bool before(struct ftr_edge one, struct ftr_edge other)
{
	return one.low != other.low ? one.low < other.low : one.high < other.high;
}

/* Fills part `index` from `edges`, and returns how many it holds. */
static size_t fill_part(const struct ftr_leading *leading, const struct ftr_summary *summary,
			size_t index, const struct ftr_edge *edges, size_t count, size_t room,
			struct ftr_advert *parts)
{
	struct ftr_writer tlvs = { 0 };

	if (index == 1)
		ftr_summary_encode(leading->format.protocol, summary, &tlvs);
	count = ftr_links_encode(&leading->format, edges, count,
				 room > tlvs.size ? room - tlvs.size : 0, &tlvs);
	ftr_advert_set(parts, index, tlvs.data, tlvs.size);
	ftr_writer_clear(&tlvs);
	return count;
}

/* False if some part no longer holds its range. */
static bool keep_ranges(const struct ftr_leading *leading, const struct ftr_summary *summary,
			const struct ftr_graph *plan, struct ftr_advert *parts)
{
	const struct ftr_edge_list *firsts = &leading->firsts;
	size_t end = 0;

	for (size_t index = 1; index <= firsts->count; index++) {
		size_t begin = end;

		while (end < plan->edge_count &&
		       (index == firsts->count || before(plan->edges[end], firsts->items[index])))
			end++;
		if (fill_part(leading, summary, index, &plan->edges[begin], end - begin,
			      leading->part_size, parts) < end - begin)
			return false;
	}
	return firsts->count > 0;
}

/* False if there are too few parts. */
static bool new_ranges(struct ftr_leading *leading, const struct ftr_summary *summary,
		       const struct ftr_graph *plan, size_t room, struct ftr_advert *parts)
{
	size_t done = 0;

	ftr_advert_clear(parts);
	leading->firsts.count = 0;
	for (size_t index = 1; index <= leading->max_parts; index++) {
		struct ftr_edge first = plan->edge_count ? plan->edges[done]
							 : (struct ftr_edge){ 0 };

		ftr_edge_list_add(&leading->firsts, first.low, first.high);
		done += fill_part(leading, summary, index, &plan->edges[done],
				  plan->edge_count - done, room, parts);
		if (done == plan->edge_count)
			return true;
	}
	ftr_advert_clear(parts);
	leading->firsts.count = 0;
	return false;
}

static struct ftr_graph *without_lans(const struct ftr_graph *topology)
{
	bool *routers = FTR_NEW(bool, topology->vertex_count);
	struct ftr_graph *plan;

	for (uint32_t i = 0; i < topology->vertex_count; i++)
		routers[i] = !ftr_id_is_lan(topology->vertices[i].id);
	plan = ftr_graph_subgraph(topology, routers, NULL);
	free(routers);
	return plan;
}

static void publish_links(struct ftr_domain *domain)
{
	struct ftr_leading *leading = &domain->leading;
	struct ftr_graph *plan = without_lans(leading->topology);
	size_t size = leading->part_size;
	struct ftr_advert parts = { 0 };
	struct ftr_summary summary = {
		.router_count = (uint16_t)plan->vertex_count,
		.list_digest = domain->view.list_digest,
		.digest = ftr_graph_digest(plan),
	};

	if (!keep_ranges(leading, &summary, plan, &parts) &&
	    !new_ranges(leading, &summary, plan, size * FILL_PERCENT / 100, &parts) &&
	    !new_ranges(leading, &summary, plan, size, &parts)) {
		summary.refused = true;
		summary.digest = 0;
		fill_part(leading, &summary, 1, NULL, 0, size, &parts);
	}
	ftr_advert_set_parts(domain, &parts);
	ftr_graph_free(plan);
}

/* Each TLV travels alone, so it does not matter which part has it. */
static void publish_paths(struct ftr_domain *domain)
{
	struct ftr_leading *leading = &domain->leading;
	struct ftr_advert parts = { 0 };
	struct ftr_writer tlvs = { 0 };

	ftr_roster_update(&leading->roster, leading->topology);
	ftr_paths_encode(domain->protocol, &leading->roster, leading->topology, &tlvs);
	for (size_t done = 0, index = 1; done < tlvs.size; index++) {
		size_t size = ftr_tlvs_fitting(domain->protocol,
					       ftr_reader_of(tlvs.data + done, tlvs.size - done),
					       leading->part_size);

		if (!size || index > leading->max_parts) {
			ftr_advert_clear(&parts);
			break;
		}
		ftr_advert_set(&parts, index, tlvs.data + done, size);
		done += size;
	}
	leading->refused = !parts.part_count;
	ftr_advert_set_parts(domain, &parts);
	ftr_writer_clear(&tlvs);
}

/* True if the parts must be laid out anew. */
static bool take_format(struct ftr_domain *domain)
{
	struct ftr_leading *leading = &domain->leading;
	bool same = leading->format.encoding == domain->config.encoding &&
		    leading->max_parts == domain->host.max_parts &&
		    leading->part_size == domain->host.part_size;

	leading->format.protocol = domain->protocol;
	leading->format.encoding = domain->config.encoding;
	leading->max_parts = domain->host.max_parts;
	leading->part_size = domain->host.part_size;
	if (!same)
		leading->firsts.count = 0;
	return !same;
}

/* The FT to stay close to: its own, or else the one in use. NULL for none. */
static const struct ftr_graph *predecessor(const struct ftr_domain *domain, uint8_t algorithm)
{
	if (domain->leading.topology)
		return domain->leading.algorithm == algorithm ? domain->leading.topology : NULL;
	return domain->source.algorithm == algorithm && domain->source.mode != FTR_MODE_STATIC
		       ? domain->topology
		       : NULL;
}

static void lead(struct ftr_domain *domain, const struct ftr_algorithm *algorithm)
{
	struct ftr_leading *leading = &domain->leading;
	const struct ftr_graph *old = predecessor(domain, algorithm->number);
	/* A backup that moves up, or a leader that restarts, has an FT ready. */
	bool at_once = old && !leading->topology;
	struct ftr_graph *topology;

	if (take_format(domain) || domain->graph_changed || !leading->topology ||
	    leading->algorithm != algorithm->number)
		ftr_backoff_start(domain);
	if (!at_once && !ftr_backoff_due(domain))
		return;

	topology = ftr_compute(domain, algorithm, old);
	if (leading->format.router_count != domain->view.router_count)
		leading->firsts.count = 0;
	leading->format.router_count = domain->view.router_count;
	ftr_graph_free(leading->topology);
	leading->topology = topology;
	leading->algorithm = algorithm->number;
	if (domain->protocol == FTR_BGP)
		publish_paths(domain);
	else
		publish_links(domain);
}

void ftr_leading_update(struct ftr_domain *domain)
{
	const struct ftr_status *status = &domain->status;
	const struct ftr_algorithm *algorithm =
		ftr_algorithm_numbered(status->instruction.algorithm);
	struct ftr_leading *leading = &domain->leading;
	bool takes_part = ftr_domain_takes_part(domain) && status->instruction.mode != FTR_MODE_NONE;

	if (status->instruction.algorithm == FTR_ALGORITHM_LEADERS_OWN)
		algorithm = ftr_algorithm_numbered(domain->config.instruction.algorithm);
	if (takes_part && algorithm && !domain->view.any_session && status->leaders.count &&
	    status->leaders.ids[0] == domain->host.id) {
		lead(domain, algorithm);
		if (leading->refused)
			ftr_domain_warn(domain, "the flooding topology is too large to advertise");
		return;
	}
	/* 9.5: the old FT stays while the new one takes over. */
	if (leading->topology) {
		leading->until = domain->now + domain->config.overlap_ms;
		ftr_leading_clear(leading);
	}
	if (!takes_part || ftr_domain_due(domain, leading->until))
		ftr_advert_set_parts(domain, &(struct ftr_advert){ 0 });
}
