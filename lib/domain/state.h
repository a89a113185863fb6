// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The inside of a domain, and the steps of one run in their order. Each step
 * reads what the earlier ones left, and owns one group of fields.
 */
#ifndef FTR_STATE_H
#define FTR_STATE_H

#include "domain/view.h"

/* What is remembered of a link, beside its entry in `links`. */
struct ftr_link_memory {
	/* It has been decided on at least once. */
	bool known;
	/* When it stops flooding, if nothing calls for it by then. */
	ftr_time hold_end;
};

/* The FT laid over the network as it is now. All arrays are NULL without one. */
struct ftr_cover {
	/* By edge of the view: on the FT. */
	bool *on_topology;
	/* By vertex of the view: what is left of the FT leads there from here. */
	bool *connected;
	/* No FT link has failed, and every reachable router is connected. */
	bool whole;
	bool split;
	/* This router is near enough to the split to flood on all links. */
	bool protecting;
};

struct ftr_domain {
	enum ftr_protocol protocol;
	ftr_listener listener;
	void *listener_arg;

	/* The inputs. The database holds struct ftr_ls. */
	struct ftr_config config;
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
	/* The graph or its unreliable edges differ from the last run's. */
	bool graph_changed;

	/* topology.c */
	struct ftr_graph *topology;
	uint8_t topology_algorithm;
	/* When the FT became out of date, or FTR_NEVER. */
	ftr_time stale_since;
	ftr_time last_computed;
	ftr_time compute_delay;

	/* cover.c */
	struct ftr_cover cover;

	/* links.c */
	struct ftr_mask mask;
	/* Temporary flooding is admitted as fast as this clock may advance. */
	ftr_time pace;
	/* Since when the same FT has been whole and in use, or FTR_NEVER. */
	ftr_time whole_since;

	/* advertise.c */
	struct ftr_advert advert;
	/* The Information TLV outlasts a withdrawn instruction until then. */
	ftr_time linger_end;
	/* Since when an advertised adjacency has had no link, or FTR_NEVER. */
	ftr_time missing_since;
};

void ftr_instruction_update(struct ftr_domain *domain);
void ftr_topology_update(struct ftr_domain *domain);
void ftr_cover_update(struct ftr_domain *domain);
void ftr_links_update(struct ftr_domain *domain);
void ftr_advert_update(struct ftr_domain *domain);

void ftr_cover_clear(struct ftr_cover *cover);

/* The link is up and delivers every link state. */
static inline bool ftr_link_delivers(const struct ftr_link *link)
{
	return (link->flags & (FTR_LINK_UP | FTR_LINK_PARTIAL | FTR_LINK_STALLED)) == FTR_LINK_UP;
}

/*
 * By vertex of the view: some link to that router has all the flags in `set`
 * and none in `clear`. For free().
 */
bool *ftr_links_to(const struct ftr_domain *domain, uint32_t set, uint32_t clear);

/* False if this router is shut down, or its protocol daemon cannot take part. */
static inline bool ftr_domain_takes_part(const struct ftr_domain *domain)
{
	return !domain->config.shutdown && !domain->host.obstacle[0];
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
