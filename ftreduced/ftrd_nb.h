// SPDX-License-Identifier: GPL-2.0-or-later
/* The northbound: frr-ftreduced.yang's configuration and state. */
#ifndef FTRD_NB_H
#define FTRD_NB_H

#include "frrevent.h"
#include "northbound.h"

#include "base/report.h"

#define FTRD_XPATH	  "/frr-ftreduced:flooding-reduction"
#define FTRD_DOMAIN_XPATH FTRD_XPATH "/domain"

extern const struct frr_yang_module_info ftrd_nb_info;

/* Call after frr_init() and before any configuration is read. */
void ftrd_nb_init(struct event_loop *loop);

/*
 * ftrd_nb_key.c: a domain's key as the three strings of the model's list. In
 * ftrd_key_parse(), a NULL instance is the default VRF and an area may be a number.
 */
bool ftrd_key_parse(const char *protocol, const char *instance, const char *scope,
		    struct ftr_domain_key *key, struct ftr_error *error);
bool ftrd_name_check(const char *name, struct ftr_error *error);
struct ftr_domain_key ftrd_key_read(const struct lyd_node *domain);
struct ftr_id_text ftrd_key_scope(const struct ftr_domain_key *key);
void ftrd_key_xpath(const struct ftr_domain_key *key, char *xpath, size_t size);

/* ftrd_nb_config.c */
bool ftrd_algorithm_check(const char *name, char *message, size_t size);
int ftrd_nb_algorithm_modify(struct nb_cb_modify_args *args);
int ftrd_nb_domain_destroy(struct nb_cb_destroy_args *args);
void ftrd_nb_domain_apply(struct nb_cb_apply_finish_args *args);
/* Aborts unless the model's defaults are those of an unconfigured domain. */
void ftrd_nb_check_defaults(void);

/* ftrd_nb_state.c. One callback serves every leaf and leaf-list. */
void ftrd_nb_state_init(struct event_loop *loop);
void ftrd_nb_state_finish(void);
enum nb_error ftrd_nb_state_get(const struct nb_node *node, const void *entry,
				struct lyd_node *parent);

#endif
