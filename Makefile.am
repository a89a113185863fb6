# SPDX-License-Identifier: GPL-2.0-or-later
#
# One make for the whole tree. Each directory's subdir.am adds to these lists.

ACLOCAL_AMFLAGS = -I m4

# FRR's config.h has the same PACKAGE macros that configure would pass here.
DEFS = -DFTR_VERSION='"$(PACKAGE_VERSION)"'
AM_CPPFLAGS = -I$(top_srcdir)/lib -I$(top_srcdir)/tests $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 $(WARNINGS) $(SANITIZERS)
AM_LDFLAGS = $(SANITIZERS)

# For what runs on libfrr. FRR's headers count as the system's: their warnings
# are not ours. json-c comes last, since it too has a json.h and a debug.h.
FRR_CPPFLAGS = -DHAVE_CONFIG_H $(AM_CPPFLAGS) \
	-I$(top_srcdir)/ftreduced -I$(top_builddir) \
	-isystem $(FRR_SOURCE)/lib/assert \
	-isystem $(FRR_BUILD) -isystem $(FRR_BUILD)/lib \
	-isystem $(FRR_SOURCE) -isystem $(FRR_SOURCE)/lib \
	-isystem $(FRR_SOURCE)/include \
	$(LIBYANG_CFLAGS) $(JSONC_CFLAGS:-I%=-idirafter %)
FRR_CFLAGS = -std=gnu11 -fms-extensions -fno-omit-frame-pointer -pthread \
	$(WARNINGS) -Wno-unused-parameter -Wno-missing-field-initializers \
	$(SANITIZERS)
FRR_LIBS = $(FRR_BUILD)/lib/libfrr.la $(LIBYANG_LIBS) $(JSONC_LIBS)
MODULE_LDFLAGS = -module -avoid-version -shared -export-dynamic $(AM_LDFLAGS)

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
noinst_LTLIBRARIES =
module_LTLIBRARIES =
BUILT_SOURCES =
CLEANFILES =
TESTS =
# Not all of tools: the build has a tools/ftreduce too, with objects in it.
EXTRA_DIST = README.md debian doc examples ftreduced/patches topotests \
	$(filter-out %/ftreduce,$(wildcard $(srcdir)/tools/*)) \
	.ci .clang-format .clang-tidy setup.cfg

AM_DISTCHECK_CONFIGURE_FLAGS = --enable-werror

include lib/subdir.am
include lib/bgpspf/subdir.am
include tests/subdir.am
include tests/cli/subdir.am
include tools/ftreduce/subdir.am

if HAVE_FRR
AM_DISTCHECK_CONFIGURE_FLAGS += --with-frr-source=$(FRR_SOURCE) \
	--with-frr-build=$(FRR_BUILD) PKG_CONFIG_PATH='$(PKG_CONFIG_PATH)'

include ftreduced/subdir.am
include ftreduced/modules/subdir.am
endif

# For tools/lint.
.PHONY: bench soak print-flags print-frr-flags
print-flags:
	@echo $(DEFS) $(AM_CPPFLAGS) $(PLANNER_CPPFLAGS) $(CPPFLAGS) $(AM_CFLAGS)
print-frr-flags:
	@echo $(DEFS) $(FRR_CPPFLAGS) -I$(abs_builddir) -I$(abs_builddir)/ftreduced $(CPPFLAGS) \
		$(FRR_CFLAGS) -Wno-microsoft-anon-tag
