// SPDX-License-Identifier: GPL-2.0-or-later
/* What the files of the OSPFv2 adapter share. Each registers its own hooks. */
#ifndef FTM_OSPF_ADAPTER_H
#define FTM_OSPF_ADAPTER_H

#include <zebra.h>

#include "frrevent.h"
#include "if.h"
#include "linklist.h"
#include "memory.h"
#include "prefix.h"
#include "table.h"

#include "ospfd/ospfd.h"
#include "ospfd/ospf_interface.h"
#include "ospfd/ospf_asbr.h"
#include "ospfd/ospf_lsa.h"
#include "ospfd/ospf_lsdb.h"
#include "ospfd/ospf_neighbor.h"
#include "ospfd/ospf_nsm.h"

#include "modules/attach.h"
#include "modules/fetch.h"
#include "modules/module.h"
#include "modules/ospf/lsa.h"
#include "wire/buffer.h"

DECLARE_MGROUP(FTM_OSPF);

/* The room for a leader's FT. A part crosses a 1500-byte link whole, with a digest. */
#define FTM_OSPF_MAX_PARTS 256
#define FTM_OSPF_PART_SIZE 1360

/* The LSA that carries one part of the advertisement. */
struct ftm_ospf_slot {
	/* The highest sequence number that is known to have been used, if any. */
	bool used;
	int32_t sequence;
	/* A new instance is due, even with the same contents. */
	bool refresh;
	/* MinLSInterval ends then. */
	ftr_time quiet_until;
};

struct ftm_ospf_area {
	struct ospf_area *area;
	struct ftm_domain *domain;

	/* The router's own newest LSA, if it changed adjacencies. Only compared. */
	const struct ospf_lsa *significant;

	/* Slots from `slot_count` on have never been in use. */
	struct ftm_ospf_slot slots[1 + FTM_OSPF_MAX_PARTS];
	size_t slot_count;
	struct event *advertise_timer;
	/* The LSA that the adapter is installing. */
	const struct ospf_lsa *installing;

	/* The area's `external_routing` when the hashes were last made from the whole database. */
	int scanned_type;

	/* Flushes that ospfd's remover had to leave because they were owed. Each is locked. */
	struct list overdue;
	struct event *overdue_timer;
};

/* NULL for an area that is being freed, and for NULL. */
static inline struct ftm_ospf_area *ftm_ospf_area(const struct ospf_area *area)
{
	return ftm_attached(area);
}

/* links.c */
struct ftm_ospf_link {
	struct ospf_neighbor *neighbor;
	struct ftm_ospf_area *area;
	struct ftm_link *link;

	/* The area's `external_routing` that both ends were last known to have. */
	int area_type;
	/* Until then the neighbour may come back as a router that does not read LLS. */
	ftr_time restarting_until;
	/* Until then a bad LLS block is not logged. */
	ftr_time next_complaint;
};

/* NULL for a neighbour that is short of ExStart. */
static inline struct ftm_ospf_link *ftm_ospf_link(const struct ospf_neighbor *neighbor)
{
	return ftm_attached(neighbor);
}

void ftm_ospf_links_init(void);
/* Reports what has changed about an interface's links. */
void ftm_ospf_links_update(struct ospf_interface *interface);

/* exchange.c */
void ftm_ospf_exchange_init(void);
void ftm_ospf_request(void *link_arg);
void ftm_ospf_resume(void *link_arg, void *description, size_t size);
/* The neighbour's state has changed, and is ExStart or above. */
void ftm_ospf_exchange_follow(struct ftm_ospf_link *link, int old_state);

/* flooding.c */
void ftm_ospf_flooding_init(void);
bool ftm_ospf_resend(void *link_arg, struct ftr_key key);
bool ftm_ospf_unacknowledged(void *link_arg, struct ftr_instance *pending);

/* flush.c */
void ftm_ospf_flush_init(void);
void ftm_ospf_flush_finish(struct ftm_ospf_area *area);

/* hello.c */
void ftm_ospf_hello_init(void);
uint32_t ftm_ospf_hello_ms(struct ospf_interface *interface);
/* The neighbour has shown that it restarts, or that it has finished. */
void ftm_ospf_note_restart(struct ftm_ospf_link *link, bool restarting);

/* contents.c */
void ftm_ospf_contents_init(void);
void ftm_ospf_scan(void *domain_arg);
/* Notices a change of the area's type. */
void ftm_ospf_contents_check(struct ftm_ospf_area *area);
/* For each accepted hello, which shows that the neighbour has the same type of area. */
void ftm_ospf_catch_up(struct ftm_ospf_link *link);
/* True for a type of LSA that all the area's routers must hold, and so is in its hashes. */
bool ftm_ospf_shared(const struct ospf_area *area, unsigned int type);
struct ftr_instance ftm_ospf_instance(struct ospf_lsa *lsa);
/* Before an LSA is sent or compared: one of our own with DoNotAge must not pass for a flush. */
void ftm_ospf_keep_live(struct ospf_lsa *lsa);

/* multipoint.c */
void ftm_ospf_multipoint_init(void);

/* database.c */
static inline bool ftm_ospf_as_scope(unsigned int type)
{
	return type == OSPF_AS_EXTERNAL_LSA || type == OSPF_OPAQUE_AS_LSA;
}

void ftm_ospf_database_init(void);
struct ftr_key ftm_ospf_key(const struct ospf_lsa *lsa);
/* NULL if `lsdb` lacks it, whatever the key. */
struct ospf_lsa *ftm_ospf_find(struct ospf_lsdb *lsdb, struct ftr_key key);
/* The area's database or the AS's, by the type; and an LSA in it, or NULL. */
struct ospf_lsdb *ftm_ospf_lsdb(const struct ospf_area *area, unsigned int type);
struct ospf_lsa *ftm_ospf_lookup(const struct ospf_area *area, struct ftr_key key);
struct ftr_reader ftm_ospf_body(const struct ospf_lsa *lsa);

/* advertise.c */
void ftm_ospf_advertise_init(void);
/* Soon brings the router's LSAs in line with the domain's advertisement. */
void ftm_ospf_advertise(struct ftm_ospf_area *area);
/* Why the area cannot carry an advertisement, as advice; or NULL. */
const char *ftm_ospf_obstacle(const struct ftm_ospf_area *area);

#endif
