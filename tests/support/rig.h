// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One router's domain, in a network that the test writes into its database.
 * Routers are numbered from 1, and the link to router N has the number N.
 */
#ifndef TEST_RIG_H
#define TEST_RIG_H

#include "domain/domain.h"

#define RIG_ROUTERS 32
#define RIG_LAN	    (FTR_ID_LAN | 0x309)

struct rig {
	enum ftr_protocol protocol;
	struct ftr_domain *domain;
	ftr_id self;
	struct ftr_config config;
	ftr_time now;
	bool adjacent[RIG_ROUTERS][RIG_ROUTERS];
	/* The events so far, a line each. */
	char log[4096];
};

/* `network` is as for graph_of(). The other routers take part, and give no instruction. */
struct rig *rig_new(enum ftr_protocol protocol, const char *network, ftr_id self);
void rig_free(struct rig *rig);

/* Changes both routers' link states, and this router's link if it is one of them. */
void rig_connect(struct rig *rig, ftr_id one, ftr_id other, bool up);
void rig_set_link(struct rig *rig, uint32_t number, ftr_id neighbor, uint32_t flags);
/* A LAN of the first routers, for router 1. Its link to member N has the number 20 + N. */
void rig_add_lan(struct rig *rig, ftr_id members);
void rig_remove_lan(struct rig *rig, ftr_id members);

/* Replaces one part of what another router advertises. */
void rig_set_tlvs(struct rig *rig, ftr_id router, size_t part, const uint8_t *tlvs, size_t size);
void rig_advertise(struct rig *rig, ftr_id router, const struct ftr_instruction *instruction,
		   struct ftr_information information);
/* An instruction for distributed mode with min-degree. */
void rig_instruct(struct rig *rig, ftr_id router, enum ftr_operation operation);

/* Runs the domain for this long, with `config`. What it advertises enters its database. */
const struct ftr_status *rig_run(struct rig *rig, ftr_time milliseconds);

/* Fails the test if the mask disagrees with the reason. */
enum ftr_why rig_why(struct rig *rig, uint32_t link);
/* What this router advertises. */
struct ftr_control rig_control(const struct rig *rig);

#endif
