// SPDX-License-Identifier: GPL-2.0-or-later
/* A domain's inputs, the order of one run, and the state that results. */
#include "domain/state.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "algo/algo.h"
#include "base/mem.h"

struct ftr_config ftr_config_default(void)
{
	return (struct ftr_config){
		.instruction = {
			.mode = FTR_MODE_NONE,
			.operation = FTR_OPERATION_NORMAL,
			.algorithm = ftr_algorithm_default()->number,
			.leaders = 2,
		},
		.protection = FTR_PROTECTION_BACKUP_PATHS,
		.radius = 3,
		.hold_ms = 2000,
		.overlap_ms = 5000,
		.repair_seconds = 300,
		.split_seconds = 120,
		.instruction_hold_seconds = 300,
		.compute_initial_ms = 50,
		.compute_max_ms = 2000,
	};
}

const char *ftr_state_name(enum ftr_state state)
{
	static const char *const names[] = { "standard", "ready", "reducing" };

	return names[state];
}

const char *ftr_event_name(enum ftr_event event)
{
	static const char *const names[] = {
		[FTR_EVENT_INSTRUCTION] = "instruction", [FTR_EVENT_STATE] = "state",
		[FTR_EVENT_FALLBACK] = "fallback",	 [FTR_EVENT_LEADER] = "leader",
		[FTR_EVENT_TOPOLOGY] = "topology",	 [FTR_EVENT_SPLIT] = "split",
		[FTR_EVENT_WARNING] = "warning",	 [FTR_EVENT_DIFFERENCE] = "difference",
	};

	return names[event];
}

struct ftr_domain *ftr_domain_new(enum ftr_protocol protocol, ftr_listener listener, void *arg)
{
	struct ftr_domain *domain = FTR_NEW(struct ftr_domain, 1);

	*domain = (struct ftr_domain){
		.protocol = protocol,
		.listener = listener,
		.listener_arg = arg,
		.config = ftr_config_default(),
		.database_changed = true,
		.overlap_end = FTR_LONG_AGO,
		.backoff = { FTR_NEVER, FTR_LONG_AGO, 0 },
		.following.behind_since = FTR_NEVER,
		.mask.forgive_before = FTR_LONG_AGO,
		.last_admitted = FTR_LONG_AGO,
		.whole_since = FTR_NEVER,
		.linger_end = FTR_LONG_AGO,
		.missing_since = FTR_NEVER,
	};
	ftr_leading_clear(&domain->leading);
	return domain;
}

void ftr_domain_free(struct ftr_domain *domain)
{
	if (!domain)
		return;
	ftr_domain_forget(domain);
	free(domain->statics);
	free(domain->links);
	free(domain->link_memory);
	ftr_view_clear(&domain->view);
	ftr_graph_free(domain->topology);
	ftr_forest_clear(&domain->forest);
	ftr_following_clear(&domain->following);
	ftr_leading_clear(&domain->leading);
	ftr_cover_clear(&domain->cover);
	free(domain->mask.closed);
	free(domain->mask.asking);
	free(domain->mask.marked);
	free(domain->mask.unhashed);
	free(domain->mask.on_trees);
	ftr_advert_clear(&domain->advert);
	free(domain);
}

void ftr_domain_set_runner(struct ftr_domain *domain, ftr_runner runner)
{
	domain->runner = runner;
}

void ftr_domain_configure(struct ftr_domain *domain, const struct ftr_config *config)
{
	/* What was heard in the other signalling no longer counts. */
	if (config->signaling != domain->config.signaling) {
		domain->database_changed = true;
		domain->status.instruction.operation = FTR_OPERATION_NORMAL;
		domain->linger_end = FTR_LONG_AGO;
		ftr_leading_clear(&domain->leading);
		ftr_following_clear(&domain->following);
	}
	domain->config = *config;
}

void ftr_domain_set_statics(struct ftr_domain *domain, const struct ftr_static *statics,
			    size_t count)
{
	free(domain->statics);
	domain->statics = ftr_copy(statics, count, sizeof(*statics));
	domain->static_count = count;
}

void ftr_domain_set_host(struct ftr_domain *domain, const struct ftr_host *host)
{
	domain->database_changed |= host->id != domain->host.id;
	domain->host = *host;
}

/* Where the link with this number is, or belongs. New numbers come last. */
static size_t link_place(const struct ftr_domain *domain, uint32_t number)
{
	size_t at = domain->link_count;

	while (at && domain->links[at - 1].link.number >= number)
		at--;
	return at;
}

static bool link_is_at(const struct ftr_domain *domain, size_t at, uint32_t number)
{
	return at < domain->link_count && domain->links[at].link.number == number;
}

static void move_links(struct ftr_domain *domain, size_t to, size_t from)
{
	size_t count = domain->link_count - from;

	memmove(&domain->links[to], &domain->links[from], count * sizeof(*domain->links));
	memmove(&domain->link_memory[to], &domain->link_memory[from],
		count * sizeof(*domain->link_memory));
	domain->link_count = to + count;
}

void ftr_domain_set_link(struct ftr_domain *domain, const struct ftr_link *link)
{
	size_t at = link_place(domain, link->number);

	if (!link_is_at(domain, at, link->number)) {
		size_t capacity = domain->link_capacity;

		domain->links = ftr_grow(domain->links, &capacity, domain->link_count + 1,
					 sizeof(*domain->links));
		domain->link_memory = ftr_grow(domain->link_memory, &domain->link_capacity,
					       domain->link_count + 1, sizeof(*domain->link_memory));
		move_links(domain, at + 1, at);
		domain->links[at].why = FTR_WHY_STANDARD;
		domain->link_memory[at] = (struct ftr_link_memory){ 0 };
	}
	domain->links[at].link = *link;
}

void ftr_domain_delete_link(struct ftr_domain *domain, uint32_t number)
{
	size_t at = link_place(domain, number);

	if (link_is_at(domain, at, number))
		move_links(domain, at, at + 1);
}

void ftr_domain_set_ls(struct ftr_domain *domain, const struct ftr_ls *ls)
{
	free(ftr_map_put(&domain->database, ls->key, ftr_ls_copy(ls)));
	domain->database_changed = true;
}

void ftr_domain_delete_ls(struct ftr_domain *domain, struct ftr_key key)
{
	free(ftr_map_take(&domain->database, key));
	domain->database_changed = true;
}

void ftr_domain_forget(struct ftr_domain *domain)
{
	ftr_map_clear(&domain->database, free);
	domain->database_changed = true;
	domain->link_count = 0;
	/* The FT may have been split while nothing was heard. */
	domain->whole_since = FTR_NEVER;
	ftr_witness_clear(&domain->witness);
}

bool ftr_domain_due(struct ftr_domain *domain, ftr_time when)
{
	if (when <= domain->now)
		return true;
	domain->outcome.next_run = ftr_earlier(domain->outcome.next_run, when);
	return false;
}

void ftr_domain_tell(struct ftr_domain *domain, enum ftr_event event, const char *format, ...)
{
	char text[256];
	va_list args;

	if (!domain->listener)
		return;
	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	domain->listener(domain->listener_arg, event, text);
}

void ftr_domain_reason(struct ftr_domain *domain, const char *format, ...)
{
	char *reason = domain->status.reason;
	va_list args;

	va_start(args, format);
	if (!reason[0])
		vsnprintf(reason, sizeof(domain->status.reason), format, args);
	va_end(args);
}

void ftr_domain_warn(struct ftr_domain *domain, const char *format, ...)
{
	char *warning = domain->status.warning;
	va_list args;

	va_start(args, format);
	if (!warning[0])
		vsnprintf(warning, sizeof(domain->status.warning), format, args);
	va_end(args);
}

static bool same_network(const struct ftr_view *one, const struct ftr_view *other)
{
	size_t size = one->graph ? one->graph->edge_count * sizeof(bool) : 0;

	return one->graph && other->graph && ftr_graph_equal(one->graph, other->graph) &&
	       memcmp(one->unreliable, other->unreliable, size) == 0 &&
	       memcmp(one->sessions, other->sessions, size) == 0 &&
	       memcmp(one->configured, other->configured, size) == 0;
}

static void warn_of_twins(struct ftr_domain *domain)
{
	const struct ftr_link *first = NULL;

	if (domain->host.twin)
		ftr_domain_warn(domain,
				"the ID %s is used twice: this router's link states keep coming back newer",
				FTR_ID_TEXT(domain, domain->host.id));
	for (size_t i = 0; i < domain->link_count; i++) {
		const struct ftr_link *link = &domain->links[i].link;

		if (link->flags & FTR_LINK_TWIN && !first)
			first = link;
		else if (first && link->neighbor == first->neighbor)
			ftr_domain_warn(domain, "the ID %s is used twice: see %.40s and %.40s",
					FTR_ID_TEXT(domain, link->neighbor), first->interface,
					link->interface);
	}
}

static void update_view(struct ftr_domain *domain)
{
	struct ftr_view old = domain->view;

	if (domain->protocol == FTR_BGP)
		ftr_sessions_note(domain);
	domain->view_changed = domain->database_changed;
	domain->graph_changed = false;
	if (domain->database_changed) {
		ftr_view_build(&domain->view, domain->protocol, domain->config.signaling,
			       &domain->database, domain->host.id, &domain->no_view);
		domain->graph_changed = !same_network(&old, &domain->view);
		domain->database_changed = false;
		ftr_view_clear(&old);
	}
	domain->status.network = domain->view.graph;
	domain->status.routers = domain->view.routers;
	domain->status.router_count = domain->view.router_count;

	if (domain->config.shutdown)
		ftr_domain_reason(domain, "shut down on this router");
	if (domain->host.obstacle[0])
		ftr_domain_reason(domain, "%s", domain->host.obstacle);
	if (!ftr_domain_takes_part(domain))
		ftr_domain_reason(domain, "RFC 9667 needs an IPv4 router ID, and zebra has none");
	if (!domain->view.graph)
		ftr_domain_reason(domain, "%s", domain->no_view.text);
	if (domain->view.dissenter && domain->view.dissenter != domain->host.id)
		ftr_domain_reason(domain, "%s instructs with `signaling %s`, unlike this router",
				  FTR_ID_TEXT(domain, domain->view.dissenter),
				  ftr_domain_speaks_rfc(domain) ? "draft" : "rfc9667");
	warn_of_twins(domain);
	if (domain->view.bad_tlv.text[0])
		ftr_domain_warn(domain, "%s", domain->view.bad_tlv.text);
}

static void update_state(struct ftr_domain *domain)
{
	struct ftr_status *status = &domain->status;

	if (status->reason[0])
		status->state = FTR_STANDARD;
	else if (status->instruction.operation == FTR_OPERATION_REDUCE)
		status->state = FTR_REDUCING;
	else
		status->state = FTR_READY;
}

/* Under a leader, another mode's FT is not kept current; but a distributed one is. */
static bool computation_due(const struct ftr_domain *domain)
{
	bool computes = domain->status.instruction.mode != FTR_MODE_CENTRALIZED ||
			domain->source.mode == FTR_MODE_DISTRIBUTED;

	return (computes && domain->backoff.stale_since != FTR_NEVER) ||
	       (domain->leading.topology && domain->leading.backoff.stale_since != FTR_NEVER);
}

static void tell_changes(struct ftr_domain *domain, const struct ftr_status *old)
{
	const struct ftr_status *status = &domain->status;
	bool against_orders = !domain->config.shutdown &&
			      (old->held_until ||
			       status->instruction.operation == FTR_OPERATION_REDUCE);

	if (status->state != old->state && status->state != FTR_STANDARD)
		ftr_domain_tell(domain, FTR_EVENT_STATE, "now %s", ftr_state_name(status->state));
	else if (status->state != old->state)
		ftr_domain_tell(domain, against_orders ? FTR_EVENT_FALLBACK : FTR_EVENT_STATE,
				"standard flooding: %s", status->reason);
	if (status->warning[0] && strcmp(status->warning, old->warning) != 0)
		ftr_domain_tell(domain, FTR_EVENT_WARNING, "%s", status->warning);
}

struct ftr_outcome ftr_domain_run(struct ftr_domain *domain, ftr_time now)
{
	const struct ftr_status old = domain->status;

	domain->now = now;
	domain->outcome = (struct ftr_outcome){ .next_run = FTR_NEVER };
	domain->status.reason[0] = '\0';
	domain->status.warning[0] = '\0';

	update_view(domain);
	ftr_instruction_update(domain);
	ftr_leaders_update(domain);
	ftr_topology_update(domain);
	update_state(domain);
	ftr_links_update(domain);
	ftr_witness_update(domain);
	ftr_advert_update(domain);
	domain->status.computation_due = computation_due(domain);

	tell_changes(domain, &old);
	return domain->outcome;
}

const struct ftr_forest *ftr_domain_forest(const struct ftr_domain *domain)
{
	return &domain->forest;
}

const struct ftr_advert *ftr_domain_advert(const struct ftr_domain *domain)
{
	return &domain->advert;
}

const struct ftr_status *ftr_domain_status(const struct ftr_domain *domain)
{
	return &domain->status;
}
