// SPDX-License-Identifier: GPL-2.0-or-later
/* The debug switches and their commands. libfrr writes them to the configuration. */
#include <zebra.h>

#include "command.h"

#include "ftrd_cli.h"
#include "ftrd_debug.h"

#include "ftreduced/ftrd_debug_clippy.c" /* NOLINT: clippy's output is included */

struct debug ftrd_debug_events = {
	.conf = "debug flooding-reduction events",
	.desc = "Flooding reduction events",
};
struct debug ftrd_debug_zebra = {
	.conf = "debug flooding-reduction zebra",
	.desc = "Flooding reduction zebra",
};
struct debug ftrd_debug_masks = {
	.conf = "debug flooding-reduction masks",
	.desc = "Flooding reduction masks",
};

/* clang-format off */
DEFPY(ftrd_debug, ftrd_debug_cmd,
      "[no] debug flooding-reduction [<events$events|zebra$zebra|masks$masks>]",
      NO_STR
      DEBUG_STR
      FTRD_STR
      "Changes of instruction, state and topology\n"
      "Messages to and from the protocol daemons\n"
      "Which links flood\n")
/* clang-format on */
{
	uint32_t mode = DEBUG_NODE2MODE(vty->node);
	bool all = !events && !zebra && !masks;

	if (all || events)
		DEBUG_MODE_SET(&ftrd_debug_events, mode, !no);
	if (all || zebra)
		DEBUG_MODE_SET(&ftrd_debug_zebra, mode, !no);
	if (all || masks)
		DEBUG_MODE_SET(&ftrd_debug_masks, mode, !no);
	return CMD_SUCCESS;
}

/* vtysh has its own, which asks every daemon. */
DEFUN_NOSH(ftrd_show_debugging, ftrd_show_debugging_cmd, "show debugging", SHOW_STR DEBUG_STR)
{
	vty_out(vty, "Flooding reduction debugging status:\n");
	cmd_show_lib_debugs(vty);
	return CMD_SUCCESS;
}

void ftrd_debug_init(void)
{
	debug_install(&ftrd_debug_events);
	debug_install(&ftrd_debug_zebra);
	debug_install(&ftrd_debug_masks);

	install_element(ENABLE_NODE, &ftrd_debug_cmd);
	install_element(CONFIG_NODE, &ftrd_debug_cmd);
	install_element(ENABLE_NODE, &ftrd_show_debugging_cmd);
}
