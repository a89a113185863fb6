// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The inside of a domain, and the steps of one run in their order. Each step
 * reads what the earlier ones left, and owns one group of fields.
 */
#ifndef FTR_STATE_H
#define FTR_STATE_H

#include "algo/algo.h"
#include "domain/view.h"
#include "wire/paths.h"
#include "wire/summary.h"

/* What is remembered of a link, beside its entry in `links`. */
struct ftr_link_memory {
	/* It has been decided on at least once; and when first. */
	bool known;
	ftr_time began;
	/* When it stops flooding, if nothing calls for it by then. */
	ftr_time hold_end;
};

/* The FT laid over the network as it is now. All arrays are NULL without one. */
struct ftr_cover {
	/* By edge of the view: on the FT. */
	bool *on_topology;
	/* By vertex of the view: what is left of the FT leads there from here. */
	bool *connected;
	/* By vertex of the view: the edge to it is on a backup path that is needed. */
	bool *backup;
	/* Some FT link has failed. The rest connects all that reliable edges can. Neither is amiss. */
	bool failed;
	bool spans;
	bool whole;
	bool split;
	/* This router is near enough to the split to flood on all links. */
	bool protecting;
};

/* The wait before a computation, which grows while the network keeps changing. */
struct ftr_backoff {
	/* When the last result became out of date, or FTR_NEVER. */
	ftr_time stale_since;
	ftr_time last_computed;
	ftr_time delay;
};

/* The routers in ascending order, which a leader's indices refer to. */
struct ftr_router_list {
	struct ftr_vertex *routers;
	uint32_t count;
	uint64_t digest;
};

#define FTR_KEPT_LISTS 4

/* What this router has from the leader. */
struct ftr_following {
	/* The last whole FT as it was advertised, or NULL; and by whom. */
	struct ftr_graph *plan;
	ftr_id author;
	uint64_t digest;
	/* The newest first. A leader's database may be behind this one. */
	struct ftr_router_list lists[FTR_KEPT_LISTS];
	/* Why there is no FT for the network as it is; else empty. */
	struct ftr_error problem;
	/* The leader says that there will be none. */
	bool refused;
	/* Since when the FT in use has been no good, or FTR_NEVER. */
	ftr_time behind_since;
};

/* What this router advertises as the leader. */
struct ftr_leading {
	/* The FT; NULL unless it leads. */
	struct ftr_graph *topology;
	uint8_t algorithm;
	/* The digest of the FT that was in use when this one was made. */
	uint64_t basis;
	struct ftr_backoff backoff;
	struct ftr_links_format format;
	uint16_t max_parts;
	uint16_t part_size;
	/* The first edge of each part, which stays so while the parts fit. */
	struct ftr_edge_list firsts;
	/* Where the FT goes as paths: their indices, and that they did not fit. */
	struct ftr_roster roster;
	bool refused;
	/* When the parts are withdrawn, once it no longer leads. */
	ftr_time until;
};

/* An FT that was in use for a while, to be judged by the failures that become known later. */
struct ftr_witness {
	/* Those of its links that have not failed since; NULL for no witness. */
	struct ftr_graph *remains;
	/* The domain's, when it was taken. */
	ftr_time whole_since;
	/* It was whole and in use between these. The second is FTR_NEVER while it still is. */
	ftr_time from;
	ftr_time until;
};

struct ftr_domain {
	enum ftr_protocol protocol;
	ftr_listener listener;
	void *listener_arg;
	ftr_runner runner;

	/* The inputs. The database holds struct ftr_ls. */
	struct ftr_config config;
	struct ftr_static *statics;
	size_t static_count;
	struct ftr_host host;
	struct ftr_map database;
	bool database_changed;
	struct ftr_link_status *links;
	struct ftr_link_memory *link_memory;
	size_t link_count;
	size_t link_capacity;

	/* This run. */
	ftr_time now;
	struct ftr_outcome outcome;
	struct ftr_status status;

	struct ftr_view view;
	/* Why the view has no graph. */
	struct ftr_error no_view;
	/* The view is new; and its graph or the marks on its edges differ from the last run's. */
	bool view_changed;
	bool graph_changed;

	/* topology.c */
	struct ftr_graph *topology;
	uint64_t digest;
	/* Empty unless the FT is made of trees. */
	struct ftr_forest forest;
	/* The mode and algorithm that it was made under. */
	struct ftr_instruction source;
	/* No link stops flooding before then. */
	ftr_time overlap_end;
	struct ftr_backoff backoff;
	/* An algorithm is running, and no input is heard meanwhile. */
	bool computing;
	/* The links that were added because the static ones do not span. */
	uint32_t added_to_static;

	struct ftr_following following;
	struct ftr_leading leading;

	/* cover.c */
	struct ftr_cover cover;

	/* links.c */
	struct ftr_mask mask;
	/* When temporary flooding last began on a link, and on how many since a pause. */
	ftr_time last_admitted;
	unsigned int admitted;
	/* Since when the same FT has been whole and in use, or FTR_NEVER. */
	ftr_time whole_since;
	/* This router floods on an FT that others have too, and no neighbour waits for its turn. */
	bool in_use;

	/* forgive.c */
	struct ftr_witness witness;

	/* advertise.c */
	struct ftr_advert advert;
	/* The Information TLV outlasts a withdrawn instruction until then. */
	ftr_time linger_end;
	/* Since when an advertised adjacency has had no link, or FTR_NEVER. */
	ftr_time missing_since;
};

void ftr_instruction_update(struct ftr_domain *domain);
void ftr_leaders_update(struct ftr_domain *domain);
void ftr_topology_update(struct ftr_domain *domain);
void ftr_cover_update(struct ftr_domain *domain);
void ftr_links_update(struct ftr_domain *domain);
void ftr_witness_update(struct ftr_domain *domain);
void ftr_advert_update(struct ftr_domain *domain);

void ftr_cover_clear(struct ftr_cover *cover);
void ftr_witness_clear(struct ftr_witness *witness);

/* Time for all routers to hear of a change, and to compute the FT that follows. */
static inline ftr_time ftr_domain_settling_ms(const struct ftr_domain *domain)
{
	return (ftr_time)domain->config.compute_max_ms + 2000;
}

/* instruction.c. Why this router cannot give the instruction that it has, or NULL. */
const char *ftr_instruction_obstacle(const struct ftr_domain *domain);

/* compute.c. The FTs are for ftr_graph_free(); `old` is one to repair, or NULL. */
void ftr_backoff_start(struct ftr_domain *domain, struct ftr_backoff *backoff);
/* True once for each start; the caller then computes. */
bool ftr_backoff_due(struct ftr_domain *domain, struct ftr_backoff *backoff);
struct ftr_graph *ftr_compute(struct ftr_domain *domain, const struct ftr_algorithm *algorithm,
			      const struct ftr_graph *old);
/* The FT has every edge that can be counted on. `forest` is for ftr_forest_clear(). */
struct ftr_graph *ftr_compute_forest(struct ftr_domain *domain, struct ftr_forest *forest);
struct ftr_graph *ftr_compute_static(struct ftr_domain *domain);
struct ftr_graph *ftr_compute_reflected(struct ftr_domain *domain, enum ftr_behavior behavior);

/* reflect.c. By edge of the view, for free(). */
bool *ftr_reflector_edges(const struct ftr_view *view, enum ftr_behavior behavior);

/* sessions.c. Puts this router's sessions in its database; and in its Information TLV. */
void ftr_sessions_note(struct ftr_domain *domain);
void ftr_sessions_describe(struct ftr_domain *domain, struct ftr_information *information);

/* follow.c. True if the leader's FT is new. */
bool ftr_following_update(struct ftr_domain *domain);
void ftr_following_clear(struct ftr_following *following);

/* lans.c. From what a leader advertises to the FT, and back. For ftr_graph_free(). */
struct ftr_graph *ftr_topology_of_plan(const struct ftr_domain *domain,
				       const struct ftr_graph *plan);
struct ftr_graph *ftr_plan_of_topology(const struct ftr_domain *domain,
				       const struct ftr_graph *topology);

/* lead.c. Sets the parts from 1 on, in any mode but static. */
void ftr_leading_update(struct ftr_domain *domain);
void ftr_leading_clear(struct ftr_leading *leading);

/* static.c. Sets the parts from 1 on, in static mode. */
void ftr_static_advertise(struct ftr_domain *domain);
bool ftr_link_is_static(const struct ftr_domain *domain, const struct ftr_link *link);

/* protect.c. `parts` numbers the pieces of the split FT, by vertex of the view. */
void ftr_protect(struct ftr_domain *domain, const bool *failed, const uint32_t *parts);

/* advertise.c. Replaces the parts from 1 on with those of `parts`, which it clears. */
void ftr_advert_set_parts(struct ftr_domain *domain, struct ftr_advert *parts);

/* A link that is up, but has one of these, may lose a link state. */
#define FTR_LINK_DOUBTS (FTR_LINK_PARTIAL | FTR_LINK_STALLED)

static inline bool ftr_link_delivers(const struct ftr_link *link)
{
	return (link->flags & (FTR_LINK_UP | FTR_LINK_DOUBTS)) == FTR_LINK_UP;
}

/* By vertex of the view: some link to that router is up, and has none of `flags`. For free(). */
bool *ftr_links_up_without(const struct ftr_domain *domain, uint32_t flags);

/* False if this router is shut down, or its protocol daemon cannot take part. */
static inline bool ftr_domain_takes_part(const struct ftr_domain *domain)
{
	return !domain->config.shutdown && !domain->host.obstacle[0] &&
	       (domain->config.signaling != FTR_SIGNALING_RFC9667 || domain->host.router_id);
}

static inline bool ftr_domain_speaks_rfc(const struct ftr_domain *domain)
{
	return domain->config.signaling == FTR_SIGNALING_RFC9667;
}

/* The FT goes as node IDs and paths, not as the LS draft has it. */
static inline bool ftr_domain_uses_paths(const struct ftr_domain *domain)
{
	return domain->protocol == FTR_BGP || ftr_domain_speaks_rfc(domain);
}

/* True if `when` has come; if not, asks for a run then. */
bool ftr_domain_due(struct ftr_domain *domain, ftr_time when);

void ftr_domain_tell(struct ftr_domain *domain, enum ftr_event event, const char *format, ...)
	FTR_PRINTF(3, 4);

/* Each keeps the first text of a run. A reason means standard flooding. */
void ftr_domain_reason(struct ftr_domain *domain, const char *format, ...) FTR_PRINTF(2, 3);
void ftr_domain_warn(struct ftr_domain *domain, const char *format, ...) FTR_PRINTF(2, 3);

#define FTR_ID_TEXT(domain, id) (ftr_id_format((domain)->protocol, (id)).text)

#endif
