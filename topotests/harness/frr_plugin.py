# SPDX-License-Identifier: GPL-2.0-or-later
"""A pytest plugin that runs FRR's own topotests on the daemons of FTREDUCE_STAGE."""

import contextlib
import functools
import importlib
import json
import re
import sys
from pathlib import Path
from typing import Any

from .framework import STAGE, load_framework
from .reduction import instruction
from .waiting import NotYet, eventually, require

HOSTS = ["ospfd", "ospf6d", "isisd", "bgpd"]
OPAQUE = "capability opaque"
# What that command adds to `show ip ospf route`, which tests compare as text.
REACHABLE_ROUTERS = re.compile(r"=+ OSPF reachable routers table =+\n(?:.+\n)*\n")

topotest, topogen = load_framework()
topotest.Router._config_frr = functools.partialmethod(
    topotest.Router._config_frr, frrdir=str(STAGE / "sbin")
)
# It insists on gdb, and on daemons that tools/setup leaves out.
topogen.diagnose_env = lambda rundir: True

_network: Any = importlib.import_module("lib.micronet_compat").Mininet
_popen = _network.popen


def _popen_from_stage(network: Any, command: Any, **options: Any) -> Any:
    """The framework knows frr-reload only by its path in FRR's packages."""
    if command[0] == "/usr/lib/frr/frr-reload.py":
        ours = [f"{STAGE}/sbin/frr-reload.py", f"--bindir={STAGE}/bin"]
        command = [sys.executable, *ours, *command[1:]]
    return _popen(network, command, **options)


_network.popen = _popen_from_stage


def pytest_addoption(parser: Any) -> None:
    parser.addoption("--modules", action="store_true", help="with ftreduced, too")
    parser.addoption("--reduce", metavar="FILE", help="and reducing; FILE gets states")


def pytest_configure(config: Any) -> None:
    original = topotest.Router.startRouterDaemons
    common: Any = importlib.import_module("lib.common_config")
    original_reset = common.reset_config_on_routers
    original_stop = topogen.Topogen.stop_topology
    original_ask = topogen.TopoRouter.vtysh_cmd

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

    def stop(fabric: Any) -> None:
        try:
            _report(fabric, Path(config.getoption("--reduce")))
        finally:
            original_stop(fabric)

    def ask(*arguments: Any, **options: Any) -> Any:
        answer = original_ask(*arguments, **options)
        return REACHABLE_ROUTERS.sub("", answer) if isinstance(answer, str) else answer

    def reset(fabric: Any, *arguments: Any, **options: Any) -> Any:
        result = original_reset(fabric, *arguments, **options)
        for router in fabric.routers().values():
            _instruct(router)
        return result

    if config.getoption("--modules"):
        topotest.Router.startRouterDaemons = start
    if config.getoption("--reduce"):
        topogen.Topogen.stop_topology = stop
        topogen.TopoRouter.vtysh_cmd = ask
        common.reset_config_on_routers = reset


def _domains(router: Any) -> list[dict[str, Any]]:
    command = "show flooding-reduction json"
    return list(router.vtysh_cmd(command, isjson=True, daemon="ftreduced")["domains"])


def _instruct(router: Any) -> None:
    """Have a router reduce in each domain that it is not yet told to."""
    configured = router.vtysh_cmd("show running-config")
    lines = []
    if re.search(r"(?m)^router ospf$", configured) and OPAQUE not in configured:
        lines += ["router ospf", OPAQUE, "exit"]
    for domain in _domains(router):
        area = "" if domain["protocol"] == "isis" else "area "
        node = f"flooding-reduction {domain['protocol']} {area}{domain['name']}"
        if node not in configured:
            lines += [node, *instruction(), "exit"]
    if lines:
        commands = " ".join(f"-c '{line}'" for line in ["configure", *lines])
        router.cmd_raises(f"vtysh {commands}")


def pytest_runtest_call(item: Any) -> None:
    """Before each test, as the one before it may have made a domain."""
    fabric = topogen.get_topogen()
    if item.config.getoption("--reduce") and fabric:
        for router in fabric.routers().values():
            _instruct(router)


def _report(fabric: Any, path: Path) -> None:
    """Write the summary of each router's domains, once all reduce or never will."""

    def reducing() -> None:
        summaries = {name: _domains(each) for name, each in fabric.routers().items()}
        path.write_text(json.dumps(summaries, indent=1))
        states = {domain["state"] for each in summaries.values() for domain in each}
        require(states <= {"reducing"}, f"{states}")

    with contextlib.suppress(NotYet):
        eventually(reducing, timeout=60, interval=1)
