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

#include "base/map.h"
#include "modules/attach.h"
#include "modules/fetch.h"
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

/* RFC 7770 2.4. */
#define FTM_OSPF6_TLV_CAPABILITIES 1

/* RFC 7770 2.5. */
#define FTM_OSPF6_GRACEFUL_RESTART	  0x80000000U
#define FTM_OSPF6_GRACEFUL_RESTART_HELPER 0x40000000U
#define FTM_OSPF6_STUB_ROUTER		  0x20000000U
#define FTM_OSPF6_TRAFFIC_ENGINEERING	  0x10000000U
#define FTM_OSPF6_POINT_TO_POINT_OVER_LAN 0x08000000U
#define FTM_OSPF6_EXPERIMENTAL_TE	  0x04000000U

/*
 * The room for a leader's FT. A stock ospf6d garbles an LSA that exceeds a link's MTU,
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

	/* The least MTU in any Router Information LSA; 0 until it is looked up again. */
	uint32_t reported_mtu;
	/* The neighbours that have sent a grace LSA, and not shown since what they run; by ID. */
	struct ftr_map restarted;
};

/* NULL for an area that is being freed, and for NULL. */
static inline struct ftm_ospf6_area *ftm_ospf6_area(const struct ospf6_area *area)
{
	return ftm_attached(area);
}

/* ospf6d's clock is that of ftz_now(). */
static inline ftr_time ftm_ospf6_time(const struct timeval *time)
{
	return (ftr_time)time->tv_sec * 1000 + time->tv_usec / 1000;
}

/* links.c */
struct ftm_ospf6_link {
	struct ospf6_neighbor *neighbor;
	struct ftm_ospf6_area *area;
	struct ftm_link *link;
	/* Received LSAs that repair.c is about to answer; NULL for none. */
	struct ospf6_lsdb *to_answer;
	struct event *answer_event;
	/* Received LSAs that arrival.c keeps until MinLSArrival is over; NULL for none. */
	struct ospf6_lsdb *early;
	struct event *early_timer;
	ftr_time early_due;
};

/* NULL for a neighbour that is short of ExStart. */
static inline struct ftm_ospf6_link *ftm_ospf6_link(const struct ospf6_neighbor *neighbor)
{
	return ftm_attached(neighbor);
}

void ftm_ospf6_links_init(void);
/* Reports what has changed about an interface's links. */
void ftm_ospf6_links_update(struct ospf6_interface *interface);

/* exchange.c */
void ftm_ospf6_exchange_init(void);
void ftm_ospf6_request(void *link_arg);
void ftm_ospf6_resume(void *link_arg, void *description, size_t size);
/* The neighbour's state has changed, and is ExStart or above. */
void ftm_ospf6_exchange_follow(struct ftm_ospf6_link *link, int old_state);

/* flooding.c */
void ftm_ospf6_flooding_init(void);
bool ftm_ospf6_resend(void *link_arg, struct ftr_key key);
bool ftm_ospf6_unacknowledged(void *link_arg, struct ftr_instance *pending);

/* arrival.c. `current` is the database's copy, or NULL. */
void ftm_ospf6_arrival_init(void);
bool ftm_ospf6_is_news(struct ospf6_lsa *lsa, struct ospf6_lsa *current);
/* From when MinLSArrival lets a received instance take its place. */
ftr_time ftm_ospf6_replaceable(struct ospf6_lsa *current);

/* repair.c */
void ftm_ospf6_repair_init(void);

/* database.c */
void ftm_ospf6_database_init(void);
struct ftr_key ftm_ospf6_key(const struct ospf6_lsa *lsa);
/* NULL if `lsdb` lacks it. */
struct ospf6_lsa *ftm_ospf6_find(struct ospf6_lsdb *lsdb, struct ftr_key key);
struct ftr_reader ftm_ospf6_body(const struct ospf6_lsa *lsa);

/* holdings.c */
void ftm_ospf6_holdings_init(void);
/* True if every neighbour in the area must hold this LSA. No other is hashed or held back. */
bool ftm_ospf6_is_shared(const struct ospf6_area *area, const struct ospf6_lsa *lsa);
struct ftr_instance ftm_ospf6_instance(struct ospf6_lsa *lsa);
void ftm_ospf6_scan(void *domain_arg);

/* hello.c */
void ftm_ospf6_hello_init(void);
/* The Router Information LSA of `router` has changed. */
void ftm_ospf6_hello_informed(struct ftm_ospf6_area *area, in_addr_t router);

/* advertise.c */
void ftm_ospf6_advertise_init(void);
/* Soon brings the router's LSAs in line with the domain's advertisement. */
void ftm_ospf6_advertise(struct ftm_ospf6_area *area);

/* information.c */
void ftm_ospf6_information_init(void);
/* Appends the TLVs that open our Router Information LSA. */
void ftm_ospf6_information_put(const struct ospf6_area *area, struct ftr_writer *out);
/* For an FT LSA that fits the least MTU of which any router in the area tells. */
uint16_t ftm_ospf6_part_size(struct ftm_ospf6_area *area);
/*
 * True if a neighbour's Router Information LSA is of the process that now signs
 * its hellos. A stock ospf6d that restarts gracefully leaves the old one standing.
 */
bool ftm_ospf6_information_is_fresh(const struct ospf6_neighbor *neighbor);

/* show.c */
void ftm_ospf6_show_init(void);

#endif
