// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the modules share, as their adapters see it. An adapter tells this side
 * what its protocol daemon has, and asks before each flood; it decides nothing.
 * This side talks to ftreduced, keeps the lease, and pays what a link is owed.
 *
 * All calls are cheap and local. None but the two that pay calls back into the
 * adapter: the callbacks run from events of their own, and may call anything
 * here except ftm_domain_free() and ftm_link_free().
 */
#ifndef FTM_MODULE_H
#define FTM_MODULE_H

#include "base/report.h"
#include "gate/flood.h"
#include "wire/hello.h"

struct event_loop;
struct ftm_domain;
struct ftm_link;

/* What the mask says of a link. Zeroed, it is a new link's. */
struct ftm_verdict {
	bool closed;
	/* RFC 9667: ask the neighbour to flood; set the LEEF bit. */
	bool asking;
	bool marked;
};

struct ftm_adapter {
	enum ftr_protocol protocol;
	/* The daemon's instance number, if it has one. */
	const unsigned short *instance;

	/* Registers the adapter's hooks, before any configuration is read. */
	void (*start)(void);
	/* Optional, at exit. No domain may be left afterwards. */
	void (*finish)(void);

	/*
	 * Fills in `host`, which comes zeroed. Called every few seconds, so
	 * that a change of configuration needs no hook.
	 */
	void (*describe)(void *domain_arg, struct ftr_host *host);

	/*
	 * Makes the daemon advertise exactly this, originating and flushing
	 * only the parts that changed. Called on each change; an empty one
	 * withdraws all. ftm_domain_advert() gives the same at any time.
	 */
	void (*advertise)(void *domain_arg, const struct ftr_advert *advert);

	/*
	 * Floods the database's copy of `key`, even a flushed one, reliably on
	 * this one adjacency. False if the database no longer has it.
	 */
	bool (*resend)(void *link_arg, struct ftr_key key);

	/*
	 * Finds a link state that the neighbour has yet to acknowledge: the one
	 * in `*pending` if that still waits, otherwise the oldest. False if
	 * nothing waits. Called once a second while link states flood or wait.
	 */
	bool (*unacknowledged)(void *link_arg, struct ftr_instance *pending);

	/*
	 * Calls ftm_ls_hold() for every live link state of the domain. An adapter that
	 * has this reports each change too, and carries the hashes in its hellos.
	 */
	void (*scan)(void *domain_arg);

	/* For an adapter that uses fetch.h. Has the daemon request what it still lacks of this link. */
	void (*request)(void *link_arg);
	/* For one that uses ftm_fetch_pause(). Has the daemon read this description now. */
	void (*resume)(void *link_arg, void *description, size_t size);

	/* Optional. Called for each link when a mask is taken, renewed or lost. */
	void (*heed)(void *link_arg, struct ftm_verdict verdict);
};

void ftm_load(const struct ftm_adapter *adapter);

/* Makes the file's shared object an FRR module, for loader.c to load. */
#define FTM_MODULE_SETUP(adapter, module_name, text)                                               \
	static int load(void)                                                                      \
	{                                                                                          \
		ftm_load(&(adapter));                                                              \
		return 0;                                                                          \
	}                                                                                          \
	FRR_MODULE_SETUP(.name = (module_name), .version = FTR_VERSION, .description = (text),     \
			 .init = load)

struct ftm_domain *ftm_domain_new(const struct ftr_domain_key *key, void *arg);
/* The domain's links must have been freed. */
void ftm_domain_free(struct ftm_domain *domain);
const struct ftr_advert *ftm_domain_advert(const struct ftm_domain *domain);

/*
 * Report a link state whenever one is installed, this router's own too, and
 * delete it when it is flushed, purged or removed. ftreduced hears only of real
 * changes. `ls` is copied; deleting an unknown key is harmless. Deleting gives
 * true if the link state had adjacencies.
 */
void ftm_ls_update(struct ftm_domain *domain, const struct ftr_ls *ls);
bool ftm_ls_delete(struct ftm_domain *domain, struct ftr_key key);

/*
 * For the hashes: the database now has this instance. Call it for every link state that
 * a neighbour in the domain must hold too, whenever one is installed, edited in place or
 * flushed; before or after its flood. Drop one that leaves the database without a flush.
 */
void ftm_ls_hold(struct ftm_domain *domain, const struct ftr_instance *instance);
void ftm_ls_drop(struct ftm_domain *domain, struct ftr_key key);
/* Soon calls `scan`, after a change of many at once. */
void ftm_domain_rescan(struct ftm_domain *domain);

/*
 * One adjacency, from before its database exchange until it falls back or ends.
 * A new exchange needs a new link. `report->number`, FTR_LINK_STALLED and
 * FTR_LINK_TWIN are set on this side. An update that changes nothing costs nothing.
 */
struct ftm_link *ftm_link_new(struct ftm_domain *domain, const struct ftr_link *report, void *arg);
void ftm_link_update(struct ftm_link *link, const struct ftr_link *report);
void ftm_link_free(struct ftm_link *link);

/*
 * The flood decision: true to send. Ask only where the protocol itself would
 * send; what is refused is remembered as owed. Never ask for link-scope link
 * states, or for answers to requests and retransmissions.
 */
bool ftm_link_offer(struct ftm_link *link, const struct ftr_instance *instance, bool significant);

/*
 * For each link state that the neighbour sends, before it is flooded. It is `news` if the
 * database has no copy as recent.
 */
void ftm_link_receive(struct ftm_link *link, const struct ftr_instance *instance, bool news);
/* The neighbour has acknowledged or described this instance. */
void ftm_link_confirm(struct ftm_link *link, const struct ftr_instance *instance);

/* True if the link is owed `key`, and so gets it within the bound unless it shows that it has it. */
bool ftm_link_withholds(const struct ftm_link *link, struct ftr_key key);

/*
 * True once after ftm_ls_update() changed the adjacencies of `key`. For one of
 * this router's own link states, that is the significant change of LS draft
 * 8.1.2: ask once per flood, and give the answer to ftm_link_offer().
 */
bool ftm_ls_take_significant(struct ftm_domain *domain, struct ftr_key key);

/*
 * Asked each time that the protocol's periodic repair is due on a link, which
 * is every `period_seconds`. True to leave this one out: the FT is whole, the next
 * one is still within the mask's interval, and the link is closed with hashes that
 * do not differ, or point-to-point with hashes that agree.
 */
bool ftm_link_skip_repair(struct ftm_link *link, uint32_t period_seconds);

/*
 * For a protocol that knows what each neighbour holds. It closes links by `heed`, offers
 * nothing and counts for itself, and needs neither `resend` nor `unacknowledged`.
 */
void ftm_link_count(struct ftm_link *link, const struct ftr_counters *more);

/* True while a flushed link state must stay in the database for `resend`. */
bool ftm_domain_owes(const struct ftm_domain *domain, struct ftr_key key);
/* Each calls `resend` at once: for all that a link is owed; or for one key, true if it was owed. */
void ftm_link_pay(struct ftm_link *link);
bool ftm_domain_pay(struct ftm_domain *domain, struct ftr_key key);

/*
 * The hashes for a hello; false while this router takes no part. Add each link that will
 * hear it, and then encode it with ftr_hello_encode().
 */
bool ftm_hello_begin(const struct ftm_domain *domain, uint32_t hello_ms, struct ftr_hello *hello);
void ftm_hello_add(struct ftr_hello *hello, const struct ftm_link *link);
/* For every hello that has passed authentication: its TLVs, or those of its LLS block, or none. */
void ftm_link_hear(struct ftm_link *link, struct ftr_reader tlvs);
/* Limits the log lines about what neighbours send: true once a minute. `*quiet_until` starts as 0. */
bool ftm_may_complain(ftr_time *quiet_until);

/*
 * For a protocol in which hashes could cost a stranger its adjacency: true if the next hello may
 * have them. An advertisement can be from before a restart, so until the neighbour sends hashes
 * itself, only every other hello may; the second call keeps count. `link` may be NULL in the first.
 */
bool ftm_neighbor_takes_hashes(const struct ftm_domain *domain, ftr_id id, struct ftm_link *link);
void ftm_link_hello_sent(struct ftm_link *link, bool with_hashes);

#endif
