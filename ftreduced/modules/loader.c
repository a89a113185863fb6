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

/* FRR puts the daemon's name before ours, which picks the adapter. */
static int load_adapter(void)
{
	char directory[PATH_MAX + sizeof("/" NAME)];

	if (!ftz_frr_build_matches("The module " NAME, true))
		return 0;
	if (dlinfo(THIS_MODULE->dl_handle, RTLD_DI_ORIGIN, directory) != 0) {
		complain(NULL, dlerror());
		return 0;
	}
	strlcat(directory, "/" NAME, sizeof(directory));
	frrmod_load(NAME, directory, complain, NULL);
	return 0;
}

FRR_MODULE_SETUP(.name = NAME, .version = FTR_VERSION,
		 .description = "Loads flooding reduction for this daemon", .init = load_adapter);
