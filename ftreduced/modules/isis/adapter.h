// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The IS-IS adapter's own state, and what its files call in each other. Each
 * level of each area is a domain, so an adjacency of both levels is two links.
 */
#ifndef FTM_ISIS_ADAPTER_H
#define FTM_ISIS_ADAPTER_H

#include <zebra.h>

#include "frrevent.h"
#include "if.h"
#include "linklist.h"
#include "memory.h"
#include "stream.h"
#include "vty.h"

#include "isisd/isisd.h"
#include "isisd/isis_adjacency.h"
#include "isisd/isis_circuit.h"
#include "isisd/isis_lsp.h"
#include "isisd/isis_tlvs.h"

#include "base/map.h"
#include "modules/fetch.h"
#include "modules/module.h"
#include "wire/buffer.h"

#define FTM_ISIS_NODE_ID_SIZE (ISIS_SYS_ID_LEN + 1)
#define FTM_ISIS_LSP_ID_SIZE  (ISIS_SYS_ID_LEN + 2)
#define FTM_ISIS_HEADER_SIZE  (ISIS_FIXED_HDR_LEN + ISIS_LSP_HDR_LEN)

struct ftm_isis_level {
	struct isis_area *area;
	/* 1 or 2. */
	int number;
	struct ftr_domain_key key;
	struct ftm_domain *domain;
	/* Of struct ftm_isis_link, by the address of the adjacency. */
	struct ftr_map links;

	/* Runs while an exchange waits for something. */
	struct event *round_timer;
	/* The link whose neighbour may be sending all that we lack, for so many more rounds. */
	const struct ftm_isis_link *turn;
	unsigned int turn_rounds;

	/* Runs after a change of our TLVs; the next change waits for it. */
	struct event *advert_pause;
	/* Part 0 has changed since it was put into the LSP. */
	bool part_zero_due;
	/* The highest part that has a fragment, and the key that signed them. */
	size_t last_part;
	struct isis_passwd password;

	/* Runs until the LEEF bits have stood for long enough to be advertised. */
	struct event *marks_timer;
};

/* exchange.c writes it. */
struct ftm_isis_exchange {
	/* Our first CSNP set has waited for so many rounds. */
	bool waiting;
	unsigned int rounds;
	/* After that set: runs until the next step. */
	struct event *timer;
	size_t step;
	/* The neighbour's CSNPs have covered all LSP IDs below this one, or all. */
	uint64_t described_below;
	bool described;
};

/* requests.c writes it. */
struct ftm_isis_requests {
	/* What the neighbour has described in the exchange and we lack: struct ftr_instance by key. */
	struct ftr_map lacking;
	/* Some of it may be asked for now. */
	bool due;
};

/* An adjacency that is up. isisd sends nothing on any other. */
struct ftm_isis_link {
	struct ftm_isis_level *level;
	struct isis_adjacency *adjacency;
	struct ftm_link *link;
	struct ftm_verdict verdict;
	/* The neighbour's last hello asked for flooding at this level. */
	bool requested;

	/* The first LSP that was retransmitted, until it is acknowledged. */
	bool has_overdue;
	struct ftr_instance overdue;

	struct ftm_isis_exchange exchange;
	struct ftm_isis_requests requests;
	/* For the one CSNP set of a link that joins the FT. */
	struct event *csnp_timer;
};

static inline uint64_t ftm_isis_number(const uint8_t *bytes, size_t size)
{
	struct ftr_reader reader = ftr_reader_of(bytes, size);

	return ftr_get(&reader, size);
}

static inline ftr_id ftm_isis_system(const uint8_t *system_id)
{
	return ftm_isis_number(system_id, ISIS_SYS_ID_LEN);
}

/* An LSP's key is its ID, as a number. */
static inline struct ftr_key ftm_isis_key(const struct isis_lsp *lsp)
{
	return ftr_key_of(ftm_isis_number(lsp->hdr.lsp_id, FTM_ISIS_LSP_ID_SIZE));
}

static inline struct ftr_instance ftm_isis_instance(const struct isis_lsp_hdr *header)
{
	return (struct ftr_instance){
		.key = ftr_key_of(ftm_isis_number(header->lsp_id, FTM_ISIS_LSP_ID_SIZE)),
		.origin = ftm_isis_system(header->lsp_id),
		.sequence = header->seqno,
		.checksum = header->checksum,
		/* One that is known only from an SNP has no sequence number, and is not held either. */
		.flushed = !header->rem_lifetime || !header->seqno,
	};
}

/* A point-to-point circuit has one hello, timed as level 1's. */
static inline int ftm_isis_hello_index(const struct isis_circuit *circuit, int number)
{
	return circuit->circ_type == CIRCUIT_T_P2P ? 0 : number - 1;
}

static inline uint32_t ftm_isis_hello_ms(const struct isis_circuit *circuit, int number)
{
	return 1000 * circuit->hello_interval[ftm_isis_hello_index(circuit, number)];
}

static inline struct lspdb_head *ftm_isis_database(const struct ftm_isis_level *level)
{
	return &level->area->lspdb[level->number - 1];
}

/* What is left of a circuit's adjacencies at one level, whether they are up or not. */
struct ftm_isis_walk {
	struct isis_adjacency *adjacency;
	struct listnode *rest;
};

static inline struct ftm_isis_walk ftm_isis_walk_from(struct listnode *node)
{
	return (struct ftm_isis_walk){ node ? node->data : NULL, listnextnode(node) };
}

static inline struct ftm_isis_walk ftm_isis_walk_of(const struct isis_circuit *circuit, int number)
{
	if (circuit->circ_type != CIRCUIT_T_BROADCAST)
		return (struct ftm_isis_walk){ circuit->u.p2p.neighbor, NULL };
	return ftm_isis_walk_from(listhead(circuit->u.bc.adjdb[number - 1]));
}

#define FTM_ISIS_EACH_ADJACENCY(circuit, number, at)                                               \
	for (struct ftm_isis_walk at = ftm_isis_walk_of(circuit, number); (at).adjacency;          \
	     (at) = ftm_isis_walk_from((at).rest))

/* main.c. NULL if the area does not run that level. */
struct ftm_isis_level *ftm_isis_level_find(const struct isis_area *area, int number);

/* database.c */
void ftm_isis_database_init(void);
/* True if the LSP's adjacencies have changed. */
bool ftm_isis_report(struct ftm_isis_level *level, const struct isis_lsp *lsp);
void ftm_isis_scan(void *level_arg);
/* NULL too for an LSP that is known only from an SNP. */
struct isis_lsp *ftm_isis_lsp_find(const struct ftm_isis_level *level, struct ftr_key key);

/* links.c. Both lookups return NULL for no link; the first takes NULL too. */
void ftm_isis_links_init(void);
struct ftm_isis_link *ftm_isis_link_find(const struct ftm_isis_level *level,
					 const struct isis_adjacency *adjacency);
struct ftm_isis_link *ftm_isis_link_of_sender(const struct ftm_isis_level *level,
					      const struct isis_circuit *circuit,
					      const uint8_t *snpa);
/* NULL on a broadcast circuit. */
struct ftm_isis_link *ftm_isis_p2p_link(const struct isis_circuit *circuit, int number);
/* NULL if the circuit has no neighbour, or several. */
const struct isis_adjacency *ftm_isis_sole_adjacency(const struct ftm_isis_level *level,
						     const struct isis_circuit *circuit);
/* A LAN with more than two routers. */
bool ftm_isis_is_shared(const struct ftm_isis_level *level, const struct isis_circuit *circuit);
bool ftm_isis_any_link(const struct ftm_isis_level *level, const struct isis_circuit *circuit,
		       bool (*test)(const struct ftm_isis_link *link));
void ftm_isis_heed(void *link_arg, struct ftm_verdict verdict);
/* Reports the links of one circuit again. */
void ftm_isis_circuit_refresh(struct ftm_isis_level *level, const struct isis_circuit *circuit);
/* Catches up with what no hook announces: addresses, MTUs, a level added. */
void ftm_isis_links_refresh(struct ftm_isis_level *level);
void ftm_isis_links_clear(struct ftm_isis_level *level);

/* exchange.c */
void ftm_isis_exchange_init(void);
void ftm_isis_exchange_start(struct ftm_isis_link *link);
void ftm_isis_exchange_stop(struct ftm_isis_link *link);
bool ftm_isis_is_exchanging(const struct ftm_isis_link *link);
/* Soon makes the requests that are due, and sends the CSNPs that need wait no longer. */
void ftm_isis_exchange_wake(struct ftm_isis_level *level);
/* The neighbour has sent an LSP that we lacked. */
void ftm_isis_exchange_news(const struct ftm_isis_link *link);
/* True if an LSP that came over `from`, which may be NULL, is left to this link's exchange. */
bool ftm_isis_exchange_covers(const struct ftm_isis_link *link, const struct ftm_isis_link *from);
/* For a link that has started to flood under RFC 9667. */
void ftm_isis_resynchronize(struct ftm_isis_link *link);

/* requests.c */
void ftm_isis_requests_init(void);
/* Asks for what this neighbour has and no other is being asked for. */
void ftm_isis_requests_send(struct ftm_isis_link *link);
void ftm_isis_request_again(void *link_arg);
/* The database has a new instance. True if the neighbour has described that one, or a newer. */
bool ftm_isis_requests_settle(struct ftm_isis_link *link, const struct ftr_instance *instance);
void ftm_isis_requests_clear(struct ftm_isis_link *link);

/* hello.c */
void ftm_isis_hello_init(void);
void ftm_isis_request_changed(const struct ftm_isis_link *link);

/* marks.c */
void ftm_isis_marks_changed(struct ftm_isis_level *level);
/* For this router's LSP, before it is fragmented. */
void ftm_isis_marks_build(const struct ftm_isis_level *level, struct isis_lsp *lsp);

/* flood.c */
void ftm_isis_flood_init(void);
bool ftm_isis_resend(void *link_arg, struct ftr_key key);
bool ftm_isis_unacknowledged(void *link_arg, struct ftr_instance *pending);

/* advertise.c */
void ftm_isis_advertise_init(void);
/* Fragment zero; NULL until isisd has generated it. */
struct isis_lsp *ftm_isis_own_lsp(const struct ftm_isis_level *level);
/* True while this router advertises that it supports RFC 9667. */
bool ftm_isis_speaks_rfc(const struct ftm_isis_level *level);
void ftm_isis_advertise(void *level_arg, const struct ftr_advert *advert);
/* Originates what has changed, is missing or grows old. Cheap if nothing does. */
void ftm_isis_advert_refresh(struct ftm_isis_level *level);
/* Fills in the room for parts, or the obstacle if there is too little. */
void ftm_isis_advert_room(const struct ftm_isis_level *level, struct ftr_host *host);

#endif
