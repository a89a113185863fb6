// SPDX-License-Identifier: GPL-2.0-or-later
/* What `show error` says about each of our codes. */
#include <zebra.h>

#include "ftrd_errors.h"

static struct log_ref references[] = {
	{
		.code = EC_FTREDUCED_MESSAGE,
		.title = "Bad message from a protocol daemon",
		.description = "A message from an ftreduce module could not be read.",
		.suggestion =
			"Install ftreduced and its modules from one release, then restart them.",
	},
	{
		.code = EC_FTREDUCED_FALLBACK,
		.title = "Back to standard flooding",
		.description =
			"The domain is told to reduce, but this router floods on all links. No link state is lost.",
		.suggestion =
			"'show flooding-reduction' gives the reason. Reduction resumes once the cause is gone.",
	},
	{
		.code = EC_FTREDUCED_SPLIT,
		.title = "Flooding topology split",
		.description =
			"Failures have split the flooding topology. More links flood until it is replaced.",
		.suggestion = "Look for the links or routers that failed.",
	},
	{
		.code = EC_FTREDUCED_WARNING,
		.title = "Flooding reduction needs attention",
		.description =
			"Routers disagree, an ID is used twice, a bound cannot be met, or a router advertises a bad TLV.",
		.suggestion = "See 'show flooding-reduction' and 'show flooding-reduction routers'.",
	},
	{
		.code = EC_FTREDUCED_MODULE_LOST,
		.title = "Protocol daemon lost",
		.description =
			"A protocol daemon's ftreduce module no longer answers. If it still runs, it floods on all links.",
		.suggestion =
			"Check that zebra and the protocol daemon run, the latter with -M ftreduce.",
	},
	{
		.code = EC_FTREDUCED_LEADER,
		.title = "Change of leader",
		.description = "Another router leads the domain's flooding reduction, or none does.",
		.suggestion =
			"Unless priorities were changed, check the router that led before. Keep two with a priority.",
	},
	{
		.code = EC_FTREDUCED_DIFFERENCE,
		.title = "Lasting difference between databases",
		.description =
			"A neighbor's link-state database differs from this router's, and sending the link states again has not mended that. Routes may be wrong.",
		.suggestion =
			"Compare the two databases. Check the link for loss of large packets, and both routers for filters and overload.",
	},
	{
		.code = END_FERR,
	},
};

void ftrd_errors_init(void)
{
	log_ref_add(references);
}
