// SPDX-License-Identifier: GPL-2.0-or-later
/* What the files of the gate share. gate.c calls lease.c, both call evidence.c, and watch.c is last. */
#ifndef FTR_GATE_INTERNAL_H
#define FTR_GATE_INTERNAL_H

#include "gate/gate.h"

static inline uint32_t ftr_bucket_bit(struct ftr_key key)
{
	return (uint32_t)1 << ftr_key_bucket(key);
}

/* The link is closed to the link states of `origin`. */
static inline bool ftr_link_spares(const struct ftr_gate *gate, const struct ftr_gate_link *link,
				   ftr_id origin)
{
	if (!link->closed || !link->on_trees || link->place == FTR_NO_PLACE)
		return link->closed;
	return !ftr_forest_joins(&gate->forest, ftr_forest_tree_of(&gate->forest, origin),
				 link->place);
}

/* The neighbour reduces and sends no hashes, so its debts end by `timers split`. */
static inline bool ftr_link_is_assumed(const struct ftr_gate_link *link)
{
	return link->unhashed && !link->heard.hashes;
}

/* The neighbour's hello interval, as far as it is known. */
static inline ftr_time ftr_link_hello_ms(const struct ftr_gate_link *link)
{
	return link->heard.interval_ms ? link->heard.interval_ms : link->hello_ms;
}

/* evidence.c. The patience by this router's own delays; and by those of both ends. */
ftr_time ftr_gate_patience(const struct ftr_gate *gate, ftr_time now);
ftr_time ftr_link_patience(const struct ftr_gate *gate, const struct ftr_gate_link *link,
			   ftr_time now);
/* How long a debt may wait while the link is closed. */
ftr_time ftr_link_bound(const struct ftr_gate *gate, const struct ftr_gate_link *link, ftr_time now);

/* watch.c. A closed link brought news that the FT had been given time to bring. */
void ftr_watch_repaired(struct ftr_gate *gate, const struct ftr_instance *instance, ftr_time now);
/* One of this router's own link states came back newer. */
void ftr_watch_outbid(struct ftr_gate *gate, ftr_time now);
/* For each hello with hashes, once `heard` has it. */
void ftr_watch_identity(struct ftr_gate *gate, const struct ftr_gate_link *link, ftr_time now);

#endif
