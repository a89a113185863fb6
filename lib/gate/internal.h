// SPDX-License-Identifier: GPL-2.0-or-later
/* What the files of the gate call in each other: gate.c in both, and evidence.c in watch.c. */
#ifndef FTR_GATE_INTERNAL_H
#define FTR_GATE_INTERNAL_H

#include "gate/gate.h"

static inline uint32_t ftr_bucket_bit(struct ftr_key key)
{
	return (uint32_t)1 << ftr_key_bucket(key);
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

/* evidence.c */
ftr_time ftr_link_patience(const struct ftr_gate *gate, const struct ftr_gate_link *link,
			   ftr_time now);
/* How long a debt may wait while the link is closed. */
ftr_time ftr_link_bound(const struct ftr_gate *gate, const struct ftr_gate_link *link, ftr_time now);
/* Call when the mask or a hello may have changed what is known of the neighbour's database. */
void ftr_link_update_agreement(struct ftr_gate_link *link, ftr_time now);

/* watch.c. A closed link brought news that the FT had been given time to bring. */
void ftr_watch_repaired(struct ftr_gate *gate, struct ftr_key key, ftr_time now);
/* One of this router's own link states came back newer. */
void ftr_watch_outbid(struct ftr_gate *gate, ftr_time now);
/* For each hello with hashes, once `heard` has it. */
void ftr_watch_identity(struct ftr_gate *gate, const struct ftr_gate_link *link, ftr_time now);

#endif
