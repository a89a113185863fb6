// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts and stops ftreduced. */
#include <zebra.h>

#include "lib/version.h"
#include "libfrr.h"
#include "log.h"
#include "privs.h"
#include "sigevent.h"

#include "frr_build.h"
#include "ftrd_cli.h"
#include "ftrd_debug.h"
#include "ftrd_domain.h"
#include "ftrd_errors.h"
#include "ftrd_nb.h"
#include "ftrd_notify.h"
#include "ftrd_session.h"

/* The daemon talks only to zebra and vtysh, so it keeps no capability. */
static struct zebra_privs_t privileges = {
#if defined(FRR_USER) && defined(FRR_GROUP)
	.user = FRR_USER,
	.group = FRR_GROUP,
#endif
#if defined(VTY_GROUP)
	.vty_group = VTY_GROUP,
#endif
};

static void ignore_hangup(void)
{
	zlog_info("SIGHUP ignored: frr-reload applies a changed configuration");
}

static void terminate(void)
{
	zlog_notice("Terminating on signal");
	frr_early_fini();
	ftrd_session_finish();
	ftrd_nb_state_finish();
	ftrd_domain_finish();
	frr_fini();
	exit(0);
}

static struct frr_signal_t signals[] = {
	{ .signal = SIGHUP, .handler = ignore_hangup },
	{ .signal = SIGUSR1, .handler = zlog_rotate },
	{ .signal = SIGINT, .handler = terminate },
	{ .signal = SIGTERM, .handler = terminate },
};

static const struct frr_yang_module_info *const models[] = { &ftrd_nb_info };

/* clang-format off */
FRR_DAEMON_INFO(ftreduced, FTREDUCED,
	.vty_port = FTREDUCED_VTY_PORT,
	.proghelp = "Link-state flooding reduction, release " FTR_VERSION ".",
	.signals = signals,
	.n_signals = array_size(signals),
	.privs = &privileges,
	.yang_modules = models,
	.n_yang_modules = array_size(models),
);
/* clang-format on */

int main(int argc, char **argv)
{
	static const struct option no_options[] = { { 0 } };
	struct event_loop *loop;
	int option;

	if (!ftz_frr_build_matches("ftreduced", false))
		return EXIT_FAILURE;
	frr_preinit(&ftreduced_di, argc, argv);
	frr_opt_add("", no_options, "");
	while ((option = frr_getopt(argc, argv, NULL)) != EOF)
		if (option != 0)
			frr_help_exit(1);

	loop = frr_init();
	ftrd_errors_init();
	ftrd_debug_init();
	ftrd_nb_init(loop);
	ftrd_notify_init();
	ftrd_cli_init();
	ftrd_session_init(loop);

	frr_config_fork();
	frr_run(loop);
	return 0;
}
