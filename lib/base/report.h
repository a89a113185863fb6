// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a protocol daemon and the domain logic tell each other, in terms that
 * belong to no protocol. The protocol daemon reports itself, its links and its
 * database; it gets back a mask and the TLVs to advertise.
 */
#ifndef FTR_REPORT_H
#define FTR_REPORT_H

#include "base/types.h"

#define FTR_NAME_SIZE 64

/* One OSPF area, IS-IS level or BGP-SPF instance. */
struct ftr_domain_key {
	enum ftr_protocol protocol;
	/* The VRF's name ("default" for none), or the IS-IS area tag. */
	char instance[FTR_NAME_SIZE];
	/* The area ID in host order, the IS-IS level, or 0 for BGP. */
	uint32_t area;
};

/* The protocol daemon's own part in a domain. */
struct ftr_host {
	ftr_id id;
	/*
	 * The longest that a silent failure of one of its links can stay out of
	 * its link state: the dead interval plus the origination delay.
	 */
	uint16_t detection_seconds;
	/* The room for FT parts in an advertisement: how many, and how large. */
	uint16_t max_parts;
	uint16_t part_size;
	/* Why it cannot take part, as advice to the operator; else empty. */
	char obstacle[128];
	/* IS-IS: for the Router Capability TLV; 0 if there is none. */
	uint32_t router_id;
	/* It reads and sends database hashes. */
	bool hashes;
	/* Its own link states keep coming back newer: another router has its ID. */
	bool twin;
};

enum ftr_link_flag {
	/* The adjacency is complete. Without this it is still forming. */
	FTR_LINK_UP = 1 << 0,
	/* A broadcast or NBMA interface, whatever the number of routers. */
	FTR_LINK_BROADCAST = 1 << 1,
	/* Such an interface with more than one neighbour. */
	FTR_LINK_SHARED = 1 << 2,
	FTR_LINK_VIRTUAL = 1 << 3,
	/* The neighbour does not take every kind of link state. */
	FTR_LINK_PARTIAL = 1 << 4,
	/* The adjacency stands, but what is sent is not acknowledged. */
	FTR_LINK_STALLED = 1 << 5,
	/* BGP: no Link NLRI stands for this session. */
	FTR_LINK_SESSION = 1 << 6,
	/* BGP: the peer is a route-reflector client. */
	FTR_LINK_CLIENT = 1 << 7,
	/* BGP: an internal peer and no client, so what it sends is not passed on to all. */
	FTR_LINK_INTERNAL = 1 << 8,
	/* RFC 9667: a hello on this link has a Flooding Request TLV. */
	FTR_LINK_REQUESTED = 1 << 9,
	/* Another link leads to a different router with the same ID. */
	FTR_LINK_TWIN = 1 << 10,
};

/* One adjacency of this router. */
struct ftr_link {
	/* Never used again, so an old mask cannot close a new adjacency. */
	uint32_t number;
	uint32_t flags;
	ftr_id neighbor;
	char interface[FTR_NAME_SIZE];
	/* The neighbour's addresses on the link; all zero where unknown. */
	uint8_t address4[4];
	uint8_t address6[16];
	/* The interface's hello interval. It stays in the module. */
	uint32_t hello_ms;
};

struct ftr_adjacency {
	ftr_id neighbor;
	uint32_t cost;
};

enum ftr_ls_flag {
	/* A router or network LSA, or fragment zero: the node exists. */
	FTR_LS_NODE = 1 << 0,
	/* An overloaded or stub router. */
	FTR_LS_NON_TRANSIT = 1 << 1,
	/* For the domain's own use: the adjacencies are this router's BGP sessions. */
	FTR_LS_SESSIONS = 1 << 2,
};

/*
 * What one link state says about the topology. A node may have many; they add
 * up. Flushed and purged ones are deleted, not reported.
 */
struct ftr_ls {
	struct ftr_key key;
	/* The router or pseudonode that it describes. */
	ftr_id node;
	uint32_t flags;
	/* The router's host name, or NULL. */
	const char *name;
	const struct ftr_adjacency *adjacencies;
	size_t adjacency_count;
	/* Our TLVs in it, whole and as on the wire: see ftr_tlv_select(). */
	const uint8_t *tlvs;
	size_t tlv_size;
};

/* A copy in one allocation, for free(). */
struct ftr_ls *ftr_ls_copy(const struct ftr_ls *ls);
bool ftr_ls_same_adjacencies(const struct ftr_ls *left, const struct ftr_ls *right);
bool ftr_ls_equal(const struct ftr_ls *left, const struct ftr_ls *right);

/* Copies of link states on one link. */
struct ftr_counters {
	uint64_t sent;
	uint64_t suppressed;
	/* Sent late, when the link started to flood. */
	uint64_t resynchronized;
	/* Received when the database had them already. */
	uint64_t duplicates;
	/* Sent late, because the neighbour did not show that it had them. */
	uint64_t repaired;
	/* Not copies: how often a difference between the databases outlasted its repair. */
	uint64_t differences;
};

/* What is known of a neighbour's database. The values travel in ZAPI messages. */
enum ftr_agreement {
	/* It sends no hashes. It is sent what it does not show otherwise, so the bound holds. */
	FTR_AGREEMENT_UNKNOWN,
	/* It reduces too, but gives no evidence: debts end by time, and the bound does not hold. */
	FTR_AGREEMENT_ASSUMED,
	FTR_AGREEMENT_SAME,
	FTR_AGREEMENT_DIFFERENT,
	/* It is different, and sending has not mended that. */
	FTR_AGREEMENT_LASTING,
};

struct ftr_evidence {
	enum ftr_agreement agreement;
	ftr_time since;
	/* The time that the FT is given to deliver, which grows under overload. */
	uint32_t patience_ms;
	/* The most that the link adds to a delay: two hellos and the patience. 0 if it is assumed. */
	uint32_t bound_ms;
};

/* The links that need not flood. Any other link floods. */
struct ftr_mask {
	/* Link numbers, ascending. */
	uint32_t *closed;
	size_t closed_count;
	/* On the `unhashed` links, what was suppressed before this time counts as delivered. */
	ftr_time forgive_before;
	/* Periodic repair on the closed links may slow to this interval; 0 if it may not. */
	uint16_t repair_seconds;
	/* Under RFC 9667, more link numbers: to ask for flooding on, and to set the LEEF bit on. */
	uint32_t *asking;
	size_t asking_count;
	uint32_t *marked;
	size_t marked_count;
	/* The links to neighbours that reduce, but do not advertise database hashes. */
	uint32_t *unhashed;
	size_t unhashed_count;
	/* The FT has been whole and the same for long enough that the neighbours use it too. */
	bool steady;
	/* Those of the closed links that flood what the forest sends their way. */
	uint32_t *on_trees;
	size_t on_trees_count;
	/*
	 * Every router that reduces sends hashes, so a stale mask does no harm. It then lasts for long,
	 * unless the module reports a change.
	 */
	bool lasting;
	/* The operator has turned reduction off on this router. */
	bool shutdown;
};

/* Whole TLVs, as on the wire. Empty means that there are none to advertise. */
struct ftr_part {
	uint8_t *tlvs;
	size_t size;
};

/*
 * All that this router advertises. Part 0 has the Instruction and Information
 * TLVs. Each later part is a piece of a leader's FT, and goes in an LSA or
 * fragment of its own, so that it can change alone. Zeroed, it is empty.
 */
struct ftr_advert {
	struct ftr_part *parts;
	size_t part_count;
};

/* Sets one part to a copy of `tlvs`; true if that changed it. */
bool ftr_advert_set(struct ftr_advert *advert, size_t index, const uint8_t *tlvs, size_t size);
/* A part by its index; an empty one past the end. */
struct ftr_part ftr_advert_part(const struct ftr_advert *advert, size_t index);
void ftr_advert_clear(struct ftr_advert *advert);

#endif
