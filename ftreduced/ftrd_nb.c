// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ties the model's nodes to their callbacks. A domain is applied whole, once per
 * transaction, and all state is read from one JSON tree. Most nodes thus need no
 * callback of their own, and get a common one by their kind.
 */
#include <zebra.h>

#include "ftrd_cli.h"
#include "ftrd_nb.h"

/* clang-format off */
#define SETTING(path) { .xpath = FTRD_DOMAIN_XPATH path, .cbs.cli_show = ftrd_cli_write_setting }

const struct frr_yang_module_info ftrd_nb_info = {
	.name = "frr-ftreduced",
	/* Only until ftrd_nb_init() has completed the callbacks. */
	.ignore_cfg_cbs = true,
	.nodes = {
		{
			.xpath = FTRD_DOMAIN_XPATH,
			.cbs.destroy = ftrd_nb_domain_destroy,
			.cbs.apply_finish = ftrd_nb_domain_apply,
			.cbs.cli_show = ftrd_cli_write_domain,
			.cbs.cli_show_end = ftrd_cli_write_domain_end,
		},
		{
			.xpath = FTRD_DOMAIN_XPATH "/algorithm",
			.cbs.modify = ftrd_nb_algorithm_modify,
			.cbs.cli_show = ftrd_cli_write_setting,
		},
		{
			.xpath = FTRD_DOMAIN_XPATH "/shutdown",
			.cbs.cli_show = ftrd_cli_write_switch,
		},
		SETTING("/mode"),
		SETTING("/operation"),
		SETTING("/leaders"),
		SETTING("/flood-behavior"),
		SETTING("/priority"),
		SETTING("/max-degree"),
		SETTING("/static/interface"),
		SETTING("/static/neighbor"),
		SETTING("/protection/radius"),
		SETTING("/encoding"),
		SETTING("/signaling"),
		SETTING("/timers/hold"),
		SETTING("/timers/overlap"),
		SETTING("/timers/csnp"),
		SETTING("/timers/split"),
		SETTING("/timers/instruction-hold"),
		SETTING("/timers/compute"),
		{ .xpath = NULL },
	},
};
/* clang-format on */

static int accept_create(struct nb_cb_create_args *args)
{
	return NB_OK;
}

static int accept_modify(struct nb_cb_modify_args *args)
{
	return NB_OK;
}

static int accept_destroy(struct nb_cb_destroy_args *args)
{
	return NB_OK;
}

static int complete_callbacks(const struct lysc_node *snode, void *arg)
{
	struct nb_node *node = snode->priv;
	struct nb_callbacks *callbacks = &node->cbs;

	if (!callbacks->create && nb_cb_operation_is_valid(NB_CB_CREATE, snode))
		callbacks->create = accept_create;
	if (!callbacks->modify && nb_cb_operation_is_valid(NB_CB_MODIFY, snode))
		callbacks->modify = accept_modify;
	if (!callbacks->destroy && nb_cb_operation_is_valid(NB_CB_DESTROY, snode))
		callbacks->destroy = accept_destroy;
	if (nb_cb_operation_is_valid(NB_CB_GET_ELEM, snode))
		callbacks->get = ftrd_nb_state_get;
	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
	return YANG_ITER_CONTINUE;
}

void ftrd_nb_init(struct event_loop *loop)
{
	yang_snodes_iterate(yang_module_find(ftrd_nb_info.name)->info, complete_callbacks, 0, NULL);
	ftrd_nb_state_init(loop);
	nb_validate_callbacks();
	ftrd_nb_check_defaults();
}
