// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands, and how the configuration is printed as commands again. */
#ifndef FTRD_CLI_H
#define FTRD_CLI_H

#include "northbound.h"

#define FTRD_STR "Link-state flooding reduction\n"

void ftrd_cli_init(void);

/* The northbound's cli_show and cli_show_end callbacks. */
void ftrd_cli_write_domain(struct vty *vty, const struct lyd_node *dnode, bool defaults);
void ftrd_cli_write_domain_end(struct vty *vty, const struct lyd_node *dnode);
/* For a node whose command is its path within the domain, then its values. */
void ftrd_cli_write_setting(struct vty *vty, const struct lyd_node *dnode, bool defaults);
/* For a boolean leaf whose command is its name. */
void ftrd_cli_write_switch(struct vty *vty, const struct lyd_node *dnode, bool defaults);

#endif
