// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fetching the database once, as an adapter sees it; lib/fetch decides. It needs no mask and no
 * instruction. Use it only for link states that all of the domain's routers hold. The adapter's
 * `request` and `resend` are called from an event of their own.
 */
#ifndef FTM_FETCH_H
#define FTM_FETCH_H

#include "modules/module.h"

/* The first comes right after ftm_link_new(), and the second right before ftm_link_free(). */
void ftm_fetch_begin(struct ftm_link *link);
void ftm_fetch_end(struct ftm_link *link);

/*
 * Asked as `instance`, which the neighbour has described, is about to go into a request. False to
 * leave it out, because an answer is awaited: `request` is then called when that wait is over.
 */
bool ftm_fetch_ask(struct ftm_link *link, const struct ftr_instance *instance);

/*
 * Asked before each ftm_link_offer(). True to leave the flood out, because the link state was
 * fetched and this neighbour is still describing its database. It is offered and resent once the
 * description is over or has stalled, unless it has been confirmed.
 */
bool ftm_fetch_defer(struct ftm_link *link, const struct ftr_instance *instance);
/* The neighbour has described or sent `key`, at least as recent as the database's copy. */
void ftm_fetch_confirm(struct ftm_link *link, struct ftr_key key);
/* The neighbour has described its whole database. */
void ftm_fetch_described(struct ftm_link *link);

/* For a protocol that describes its database packet by packet, each in answer to the last. */

/* The neighbour has described a link state that is to be requested. */
void ftm_fetch_lack(struct ftm_link *link);
/* For each description. True to put it off: the adapter's `resume` gets a copy of the latest. */
bool ftm_fetch_pause(struct ftm_link *link, const void *description, size_t size);
/* All that the neighbour described has come. */
void ftm_fetch_complete(struct ftm_link *link);

/*
 * Call it as the exchange begins, after a pause and after ftm_fetch_hear(). If true, send the
 * neighbour what it has appended, ahead of the next description. That need not arrive.
 */
bool ftm_fetch_tell(struct ftm_link *link, struct ftr_writer *tlvs);
void ftm_fetch_hear(struct ftm_link *link, struct ftr_reader tlvs);
/* True if an entry of the summary list need not be described: the neighbour's hashes show it. */
bool ftm_fetch_agreed(const struct ftm_link *link, const struct ftr_instance *instance);

/* False under `shutdown`. The calls above then put nothing off. */
bool ftm_fetch_is_on(const struct ftm_link *link);

#endif
