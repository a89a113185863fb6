// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What `-M ftreduce` loads. An adapter needs symbols that another FRR may lack, and a daemon
 * exits if a module cannot be linked. This needs next to none, so it can refuse in words, and
 * leave the daemon to flood as standard.
 */
#include <zebra.h>

#include <dlfcn.h>

#include "lib/module.h"

#include "frr_build.h"

#define NAME "ftreduce"

static void complain(const void *arg, const char *text)
{
	fprintf(stderr, "%% The module " NAME " is not in use: %s\n", text);
}

/* The adapters are in a directory beside this file, each under its daemon's name. */
static int load_adapter(void)
{
	/* The list starts with libfrr and the daemon itself. */
	const char *daemon = frrmod_list->next->info->name;
	char directory[PATH_MAX];
	char path[2 * PATH_MAX];

	if (dlinfo(THIS_MODULE->dl_handle, RTLD_DI_ORIGIN, directory) != 0) {
		complain(NULL, dlerror());
		return 0;
	}
	snprintf(path, sizeof(path), "%s/" NAME "/%s_" NAME ".so", directory, daemon);
	if (access(path, F_OK) != 0)
		complain(NULL, "it has no adapter for this daemon");
	else if (ftz_frr_build_matches("The module " NAME, true))
		frrmod_load(path, NULL, complain, NULL);
	return 0;
}

FRR_MODULE_SETUP(.name = NAME, .version = FTR_VERSION,
		 .description = "Loads flooding reduction for this daemon", .init = load_adapter);
