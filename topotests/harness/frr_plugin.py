# SPDX-License-Identifier: GPL-2.0-or-later
"""A pytest plugin that runs FRR's own topotests on the daemons of FTREDUCE_STAGE."""

import functools
from typing import Any

from .framework import STAGE, load_framework

HOSTS = ["ospfd", "ospf6d", "isisd", "bgpd"]

topotest, topogen = load_framework()
topotest.Router._config_frr = functools.partialmethod(
    topotest.Router._config_frr, frrdir=str(STAGE / "sbin")
)
# It insists on gdb, and on daemons that tools/setup leaves out.
topogen.diagnose_env = lambda rundir: True


def pytest_addoption(parser: Any) -> None:
    parser.addoption("--modules", action="store_true", help="with ftreduced, too")


def pytest_configure(config: Any) -> None:
    original = topotest.Router.startRouterDaemons

    def start(router: Any, *arguments: Any, **options: Any) -> Any:
        for daemon in HOSTS:
            given = router.daemons_options.get(daemon, "")
            if "-M ftreduce" not in given:
                router.daemons_options[daemon] = f"{given} -M ftreduce"
        result = original(router, *arguments, **options)
        running = dict(router.listDaemons())
        for daemon in running.keys() & HOSTS:
            router.cmd_raises(f"grep -q _ftreduce.so /proc/{running[daemon]}/maps")
        if "ftreduced" not in running:
            router.cmd_raises(f"{STAGE}/sbin/ftreduced -d >ftreduced.out 2>&1")
        return result

    if config.getoption("--modules"):
        topotest.Router.startRouterDaemons = start
