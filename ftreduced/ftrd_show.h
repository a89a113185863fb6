// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The show commands. Each topic's facts are gathered once, as JSON; the text and
 * the YANG state are both made from that.
 */
#ifndef FTRD_SHOW_H
#define FTRD_SHOW_H

#include "json.h"
#include "vty.h"

#include "ftrd_domain.h"

/* All domains if `key` is NULL; the summary if `topic` is. Returns a CMD_ code. */
int ftrd_show(struct vty *vty, const struct ftr_domain_key *key, const char *topic, bool json);

/* ftrd_show_dot.c. It is the topic "dot", which has no JSON. */
void ftrd_print_dot(struct vty *vty, const struct ftrd_domain *domain);

/* ftrd_show_json.c: each adds a topic's members to `out`, leaving out what does not apply. */
void ftrd_json_summary(json_object *out, const struct ftrd_domain *domain);
void ftrd_json_interfaces(json_object *out, const struct ftrd_domain *domain);
void ftrd_json_routers(json_object *out, const struct ftrd_domain *domain);
void ftrd_json_topology(json_object *out, const struct ftrd_domain *domain);
void ftrd_json_statistics(json_object *out, const struct ftrd_domain *domain);
void ftrd_json_history(json_object *out, const struct ftrd_domain *domain);

/* A router's host name, made safe for a terminal and for YANG; empty if unknown. */
struct ftrd_hostname {
	char text[FTR_NAME_SIZE];
};
struct ftrd_hostname ftrd_hostname(const struct ftr_status *status, ftr_id id);

#endif
