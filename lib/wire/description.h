// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the IGPs' own link states say of a node: its adjacencies and its name. Each
 * function takes a body, without the header. An entry that is cut short is left out.
 */
#ifndef FTR_DESCRIPTION_H
#define FTR_DESCRIPTION_H

#include "base/report.h"
#include "wire/buffer.h"

struct ftr_description {
	/* For free(). */
	struct ftr_adjacency *adjacencies;
	size_t count;
	size_t capacity;
	/* Fit to print; empty for none. */
	char name[FTR_NAME_SIZE];
	/* OSPF: some link's cost is below the highest (RFC 6987). */
	bool transit;
	/* OSPFv3: the R bit. */
	bool forwards;
};

struct ftr_description ftr_describe_ospf_router(struct ftr_reader body);
struct ftr_description ftr_describe_ospf6_router(struct ftr_reader body);
/* These two serve both versions of OSPF. */
struct ftr_description ftr_describe_network(struct ftr_reader body);
struct ftr_description ftr_describe_router_information(struct ftr_reader body);
struct ftr_description ftr_describe_lsp(struct ftr_reader body);

/* Of the DR. The LAN flag hides the interface ID's top bit. */
static inline ftr_id ftr_ospf6_lan(uint32_t router, uint32_t interface)
{
	return FTR_ID_LAN | (ftr_id)interface << 32 | router;
}

/* `id` is a system ID followed by the pseudonode number. */
static inline ftr_id ftr_isis_node(uint64_t id)
{
	return id & 0xff ? FTR_ID_LAN | id : id >> 8;
}

#endif
