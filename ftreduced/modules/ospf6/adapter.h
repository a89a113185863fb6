// SPDX-License-Identifier: GPL-2.0-or-later
/* What the files of the OSPFv3 adapter share. Each registers its own hooks. */
#ifndef FTM_OSPF6_ADAPTER_H
#define FTM_OSPF6_ADAPTER_H

#include <zebra.h>

#include "frrevent.h"
#include "if.h"
#include "linklist.h"
#include "memory.h"
#include "vty.h"

#include "ospf6d/ospf6d.h"
#include "ospf6d/ospf6_proto.h"
#include "ospf6d/ospf6_lsa.h"
#include "ospf6d/ospf6_lsdb.h"
#include "ospf6d/ospf6_message.h"
#include "ospf6d/ospf6_top.h"
#include "ospf6d/ospf6_area.h"
#include "ospf6d/ospf6_interface.h"
#include "ospf6d/ospf6_neighbor.h"
#include "ospf6d/ospf6_flood.h"

#include "modules/attach.h"
#include "modules/module.h"
#include "modules/ospf/lsa.h"
#include "wire/buffer.h"
#include "wire/codes.h"

DECLARE_MGROUP(FTM_OSPF6);

/* With the U bit, a router that does not know a type floods it (RFC 5340 A.4.2.1). */
#define FTM_OSPF6_TYPE(function_code) (OSPF6_LSTYPE_UBIT_MASK | OSPF6_SCOPE_AREA | (function_code))
/* RFC 7770 2.2. */
#define FTM_OSPF6_RI_LSA FTM_OSPF6_TYPE(12)
#define FTM_OSPF6_FT_LSA FTM_OSPF6_TYPE(FTR_OSPF6_FUNCTION_CODE)

/*
 * The room for a leader's FT. ospf6d aborts on an LSA that exceeds a link's MTU,
 * so a part fits IPv6's least, 1280 bytes, with the largest authentication trailer.
 */
#define FTM_OSPF6_MAX_PARTS 256
#define FTM_OSPF6_PART_SIZE 1120

struct ftm_ospf6_area {
	struct ospf6_area *area;
	struct ftm_domain *domain;

	/* The router's own newest LSA, if it changed adjacencies. Only compared. */
	const struct ospf6_lsa *significant;

	/* The router ID in our LSAs, and how many parts have ever had one. */
	in_addr_t advertised_as;
	size_t parts_used;
	struct event *advertise_timer;
};

/* NULL for an area that is being freed, and for NULL. */
static inline struct ftm_ospf6_area *ftm_ospf6_area(const struct ospf6_area *area)
{
	return ftm_attached(area);
}

/* links.c */
struct ftm_ospf6_link {
	struct ospf6_neighbor *neighbor;
	struct ftm_ospf6_area *area;
	struct ftm_link *link;
	/* Received LSAs that repair.c is about to answer; NULL for none. */
	struct ospf6_lsdb *to_answer;
	struct event *answer_event;
};

/* NULL for a neighbour that is short of ExStart. */
static inline struct ftm_ospf6_link *ftm_ospf6_link(const struct ospf6_neighbor *neighbor)
{
	return ftm_attached(neighbor);
}

void ftm_ospf6_links_init(void);
/* Reports what has changed about an interface's links. */
void ftm_ospf6_links_update(struct ospf6_interface *interface);

/* flooding.c */
void ftm_ospf6_flooding_init(void);
bool ftm_ospf6_resend(void *link_arg, struct ftr_key key);
bool ftm_ospf6_unacknowledged(void *link_arg, struct ftr_instance *pending);

/* repair.c */
void ftm_ospf6_repair_init(void);

/* database.c */
void ftm_ospf6_database_init(void);
struct ftr_key ftm_ospf6_key(const struct ospf6_lsa *lsa);
/* NULL if `lsdb` lacks it. */
struct ospf6_lsa *ftm_ospf6_find(struct ospf6_lsdb *lsdb, struct ftr_key key);
struct ftr_reader ftm_ospf6_body(const struct ospf6_lsa *lsa);

/* advertise.c */
void ftm_ospf6_advertise_init(void);
/* Soon brings the router's LSAs in line with the domain's advertisement. */
void ftm_ospf6_advertise(struct ftm_ospf6_area *area);

/* show.c */
void ftm_ospf6_show_init(void);

#endif
