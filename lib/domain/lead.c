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
	*leading = (struct ftr_leading){ .backoff = { FTR_NEVER, FTR_LONG_AGO, 0 },
					 .until = FTR_LONG_AGO };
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

static void publish_links(struct ftr_domain *domain)
{
	struct ftr_leading *leading = &domain->leading;
	struct ftr_graph *plan = ftr_plan_of_topology(domain, leading->topology);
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

/* A repair mostly replaces a TLV with one of the same size, which changes one part. */
static void publish_paths(struct ftr_domain *domain)
{
	struct ftr_leading *leading = &domain->leading;
	struct ftr_advert parts = { 0 };
	struct ftr_writer tlvs = { 0 };
	struct ftr_graph *plan = ftr_plan_of_topology(domain, leading->topology);

	ftr_roster_update(domain->protocol, &leading->roster, plan);
	ftr_paths_encode(domain->protocol, &leading->roster, plan, &tlvs);
	ftr_graph_free(plan);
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

/* RFC 9667 6.8.10: the runner-up's FT follows the leader's, so that taking over changes little. */
static bool shadows(const struct ftr_domain *domain)
{
	return domain->status.leaders.ids[0] != domain->host.id &&
	       domain->source.mode == FTR_MODE_CENTRALIZED;
}

/* The FT to stay close to: its own, or else the one in use. NULL for none. */
static const struct ftr_graph *predecessor(const struct ftr_domain *domain, uint8_t algorithm)
{
	if (shadows(domain))
		return domain->topology;
	if (domain->leading.topology)
		return domain->leading.algorithm == algorithm ? domain->leading.topology : NULL;
	if (domain->source.mode == FTR_MODE_STATIC ||
	    (domain->source.algorithm != algorithm &&
	     domain->source.algorithm != FTR_ALGORITHM_LEADERS_OWN))
		return NULL;
	return domain->topology;
}

static void lead(struct ftr_domain *domain, const struct ftr_algorithm *algorithm)
{
	struct ftr_leading *leading = &domain->leading;
	const struct ftr_graph *old = predecessor(domain, algorithm->number);
	struct ftr_graph *topology;

	/* Under RFC 9667 the paths also name the LANs of two routers, which the graph hides. */
	if (take_format(domain) || domain->graph_changed ||
	    (domain->view_changed && domain->view.advertised && ftr_domain_speaks_rfc(domain)) ||
	    (shadows(domain) && leading->basis != domain->digest) || !leading->topology ||
	    leading->algorithm != algorithm->number)
		ftr_backoff_start(domain, &leading->backoff);
	/* A backup that moves up, or a leader that restarts, has an FT ready. */
	if (old && !leading->topology)
		leading->backoff.stale_since = FTR_LONG_AGO;
	if (!ftr_backoff_due(domain, &leading->backoff))
		return;

	topology = ftr_compute(domain, algorithm, old);
	if (leading->format.router_count != domain->view.router_count)
		leading->firsts.count = 0;
	leading->format.router_count = domain->view.router_count;
	ftr_graph_free(leading->topology);
	leading->topology = topology;
	leading->algorithm = algorithm->number;
	leading->basis = domain->digest;
	if (ftr_domain_uses_paths(domain))
		publish_paths(domain);
	else
		publish_links(domain);
}

static bool called_for(const struct ftr_domain *domain)
{
	const struct ftr_instruction *own = &domain->config.instruction;
	const struct ftr_status *status = &domain->status;

	if (status->instruction.mode != FTR_MODE_CENTRALIZED || !status->leaders.count ||
	    !ftr_domain_takes_part(domain) || domain->view.any_session)
		return false;
	if (!ftr_domain_speaks_rfc(domain))
		return status->leaders.ids[0] == domain->host.id;
	/* RFC 9667 6.8.10: the runner-up has a standing FT. */
	return own->mode == FTR_MODE_CENTRALIZED && own->operation == FTR_OPERATION_REDUCE &&
	       (status->leaders.ids[0] == domain->host.id ||
		status->leaders.ids[1] == domain->host.id);
}

void ftr_leading_update(struct ftr_domain *domain)
{
	const struct ftr_instruction *own = &domain->config.instruction;
	uint8_t number = domain->status.instruction.algorithm;
	const struct ftr_algorithm *algorithm = ftr_algorithm_numbered(
		number == FTR_ALGORITHM_LEADERS_OWN ? own->algorithm : number);
	struct ftr_leading *leading = &domain->leading;
	bool rolls_back = ftr_domain_speaks_rfc(domain) && own->operation != FTR_OPERATION_REDUCE;

	if (algorithm && called_for(domain)) {
		lead(domain, algorithm);
		if (leading->refused)
			ftr_domain_warn(domain, "the flooding topology is too large to advertise");
		return;
	}
	/* 9.5: the old FT stays while the new one takes over. */
	if (leading->topology) {
		ftr_leading_clear(leading);
		leading->until = domain->now + domain->config.overlap_ms;
	}
	if (rolls_back || !ftr_domain_takes_part(domain) ||
	    domain->status.instruction.mode == FTR_MODE_NONE ||
	    ftr_domain_due(domain, leading->until))
		ftr_advert_set_parts(domain, &(struct ftr_advert){ 0 });
}
