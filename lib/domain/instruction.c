// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which instruction is in force (LS draft 6.1, 9.2 and 9.3). The draft expects
 * one router to give it; here several may, and one may vanish.
 */
#include "domain/state.h"

#include "algo/algo.h"

const char *ftr_instruction_obstacle(const struct ftr_domain *domain)
{
	enum ftr_mode mode = domain->config.instruction.mode;

	if (!ftr_domain_speaks_rfc(domain) || mode == FTR_MODE_NONE)
		return NULL;
	if (mode == FTR_MODE_STATIC)
		return "RFC 9667 has no static mode";
	return domain->config.priority ? NULL : "under RFC 9667, `mode` needs a `priority`";
}

/*
 * What a router says. This router's own word counts as the others hear it, from
 * the database, so that all change their FT together. A roll back (9.3) and a
 * first instruction do not wait for that.
 */
static struct ftr_instruction word_of(const struct ftr_domain *domain,
				      const struct ftr_router *router)
{
	const struct ftr_instruction *own = &domain->config.instruction;

	if (router->id != domain->host.id)
		return router->instruction;
	if (own->mode == FTR_MODE_NONE || !ftr_domain_takes_part(domain) ||
	    ftr_instruction_obstacle(domain))
		return (struct ftr_instruction){ .mode = FTR_MODE_NONE };
	if (ftr_domain_speaks_rfc(domain))
		return router->instruction;
	if (own->operation == FTR_OPERATION_NORMAL || router->instruction.mode == FTR_MODE_NONE)
		return *own;
	return router->instruction;
}

/* The highest priority, then the highest ID. */
static const struct ftr_router *find_instructor(const struct ftr_domain *domain)
{
	const struct ftr_router *best = NULL;

	for (uint32_t i = 0; i < domain->view.router_count; i++) {
		const struct ftr_router *router = &domain->view.routers[i];

		if (word_of(domain, router).mode != FTR_MODE_NONE &&
		    (!best || router->information.priority >= best->information.priority))
			best = router;
	}
	return best;
}

static void warn_of_conflict(struct ftr_domain *domain)
{
	const struct ftr_status *status = &domain->status;

	for (uint32_t i = 0; i < domain->view.router_count; i++) {
		const struct ftr_router *router = &domain->view.routers[i];
		struct ftr_instruction word = word_of(domain, router);

		if (word.mode == FTR_MODE_NONE || ftr_instruction_equal(&word, &status->instruction))
			continue;
		ftr_domain_warn(domain, "conflicting instructions: %s overrules %s",
				FTR_ID_TEXT(domain, status->instructor),
				FTR_ID_TEXT(domain, router->id));
		return;
	}
}

static void follow(struct ftr_domain *domain, const struct ftr_router *router)
{
	struct ftr_status *status = &domain->status;
	struct ftr_instruction word = word_of(domain, router);
	const struct ftr_algorithm *algorithm = ftr_algorithm_numbered(word.algorithm);
	const char *name = word.algorithm ? NULL : "of its own";

	if (word.behavior)
		name = ftr_behavior_name(word.behavior);
	else if (algorithm)
		name = algorithm->name;
	if (!ftr_instruction_equal(&word, &status->instruction) ||
	    router->id != status->instructor || status->held_until)
		ftr_domain_tell(domain, FTR_EVENT_INSTRUCTION,
				"%s instructs: mode %s, %s %s, operation %s",
				FTR_ID_TEXT(domain, router->id), ftr_mode_name(word.mode),
				word.behavior ? "flood-behavior" : "algorithm",
				name ? name : "unknown", ftr_operation_name(word.operation));
	status->instruction = word;
	status->instructor = router->id;
	status->held_until = 0;
	warn_of_conflict(domain);
}

/*
 * A router that withdraws its instruction goes on advertising its Information
 * TLV for a while. One that is unreachable, or advertises neither, has vanished,
 * and its instruction is held: a spine's death is no time for a storm.
 */
static bool hold(struct ftr_domain *domain)
{
	struct ftr_status *status = &domain->status;
	const struct ftr_router *router = ftr_view_router(&domain->view, status->instructor);
	ftr_time seconds = domain->config.instruction_hold_seconds;

	if (status->instruction.operation != FTR_OPERATION_REDUCE ||
	    status->instructor == domain->host.id || !seconds ||
	    (router && router->takes_part && !status->held_until) ||
	    (router && ftr_domain_speaks_rfc(domain)) || domain->view.dissenter)
		return false;
	if (!status->held_until) {
		status->held_until = domain->now + seconds * 1000;
		ftr_domain_tell(domain, FTR_EVENT_INSTRUCTION,
				"%s has vanished; its instruction holds for %d s",
				FTR_ID_TEXT(domain, status->instructor), (int)seconds);
	}
	return !ftr_domain_due(domain, status->held_until);
}

static void drop(struct ftr_domain *domain)
{
	struct ftr_status *status = &domain->status;

	if (status->instruction.mode != FTR_MODE_NONE)
		ftr_domain_tell(domain, FTR_EVENT_INSTRUCTION, "the instruction of %s %s",
				FTR_ID_TEXT(domain, status->instructor),
				status->held_until ? "has lapsed" : "is withdrawn");
	status->instruction = (struct ftr_instruction){ .mode = FTR_MODE_NONE };
	status->instructor = 0;
	status->held_until = 0;

	if (ftr_instruction_obstacle(domain))
		ftr_domain_reason(domain, "no instruction: %s", ftr_instruction_obstacle(domain));
	if (domain->config.instruction.operation == FTR_OPERATION_REDUCE &&
	    domain->config.instruction.mode == FTR_MODE_NONE)
		ftr_domain_reason(domain, "no instruction: `operation reduce` needs a `mode`");
	ftr_domain_reason(domain, "no router gives an instruction");
}

void ftr_instruction_update(struct ftr_domain *domain)
{
	const struct ftr_router *instructor = find_instructor(domain);

	if (instructor && ftr_instruction_obstacle(domain))
		ftr_domain_warn(domain, "%s", ftr_instruction_obstacle(domain));
	if (instructor)
		follow(domain, instructor);
	else if (!hold(domain))
		drop(domain);
}

bool ftr_router_lacks_algorithm(const struct ftr_router *router,
				const struct ftr_instruction *instruction)
{
	return router->takes_part && instruction->mode == FTR_MODE_DISTRIBUTED &&
	       !ftr_information_supports(&router->information, instruction->algorithm);
}
