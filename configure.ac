# SPDX-License-Identifier: GPL-2.0-or-later
AC_PREREQ([2.69])
AC_INIT([ftreduced], [0.1])
AC_CONFIG_SRCDIR([lib/domain/domain.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign -Wno-portability subdir-objects tar-ustar])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG

WARNINGS="-Wall -Wextra -Wformat=2 -Wundef -Wpointer-arith -Wwrite-strings \
-Wmissing-prototypes -Wstrict-prototypes -Wvla"
AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers], [build with ASan and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
  [SANITIZERS="-fsanitize=address,undefined -fno-sanitize-recover=all \
-fno-omit-frame-pointer"])
AC_SUBST([SANITIZERS])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test "$have_cmocka" = yes])

# The ftreduce command. The daemon links only the first of these.
PKG_CHECK_MODULES([PLANNER], [json-c >= 0.15 libxml-2.0 libcgraph yaml-0.1],
  [have_planner=yes], [have_planner=no])
AM_CONDITIONAL([HAVE_PLANNER], [test "$have_planner" = yes])

AC_CACHE_CHECK([for a Python with pytest], [ac_cv_path_PYTEST_PYTHON],
  [AC_PATH_PROGS_FEATURE_CHECK([PYTEST_PYTHON], [python3],
    [AS_IF(["$ac_path_PYTEST_PYTHON" -c 'import pytest' 2>/dev/null],
      [ac_cv_path_PYTEST_PYTHON=$ac_path_PYTEST_PYTHON ac_path_PYTEST_PYTHON_found=:])],
    [ac_cv_path_PYTEST_PYTHON=no], [/usr/bin$PATH_SEPARATOR$PATH])])
AC_SUBST([PYTEST_PYTHON], [$ac_cv_path_PYTEST_PYTHON])
AM_CONDITIONAL([HAVE_PYTEST], [test "$PYTEST_PYTHON" != no])

# FRR installs neither its daemons' headers nor clippy, so a tree is needed.
AC_ARG_WITH([frr-source],
  [AS_HELP_STRING([--with-frr-source=DIR],
    [FRR 10.3 with our patches; without it, no daemon and no modules])],
  [], [with_frr_source=no])
AC_ARG_WITH([frr-build],
  [AS_HELP_STRING([--with-frr-build=DIR],
    [where that FRR was built, if not in its source tree])],
  [], [with_frr_build=$with_frr_source])
AC_ARG_WITH([moduledir],
  [AS_HELP_STRING([--with-moduledir=DIR],
    [FRR's module directory @<:@LIBDIR/frr/modules@:>@])],
  [moduledir=$withval], [moduledir='${libdir}/frr/modules'])
AC_SUBST([moduledir])

AS_IF([test "$with_frr_source" != no], [
  AS_IF([test -f "$with_frr_source/lib/libfrr.h"], [],
    [AC_MSG_ERROR([$with_frr_source is not an FRR source tree])])
  AS_IF([grep -q FTREDUCED_VTY_PORT "$with_frr_source/lib/libfrr.h"], [],
    [AC_MSG_ERROR([$with_frr_source lacks the patches in ftreduced/patches])])
  AS_IF([test -f "$with_frr_build/lib/libfrr.la"], [],
    [AC_MSG_ERROR([FRR has not been built in $with_frr_build])])
  FRR_SOURCE=`cd "$with_frr_source" && pwd`
  FRR_BUILD=`cd "$with_frr_build" && pwd`
  PKG_CHECK_MODULES([LIBYANG], [libyang >= 2.1.128])
  PKG_CHECK_MODULES([JSONC], [json-c])
])
AC_SUBST([FRR_SOURCE])
AC_SUBST([FRR_BUILD])
AM_CONDITIONAL([HAVE_FRR], [test "$with_frr_source" != no])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AS_IF([test "$have_planner" = no],
  [AC_MSG_WARN([the ftreduce command will not be built: it needs json-c, libxml2, cgraph and libyaml
$PLANNER_PKG_ERRORS])],
  [test "$PYTEST_PYTHON" = no],
  [AC_MSG_WARN([the ftreduce command will not be tested: that needs pytest])])
