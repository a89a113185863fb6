# SPDX-License-Identifier: GPL-2.0-or-later
"""Show flooding fall on a leaf-spine fabric of real FRR routers.

Builds what is missing, starts the routers in network namespaces, and counts
the copies of link states on the wire before and after one router's vtysh turns
reduction on.
"""

import argparse
import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable, Iterator

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "topotests"))

from harness.fabric import Fabric  # noqa: E402
from harness.framework import BUILD, STAGE  # noqa: E402
from harness.ledger import Ledger  # noqa: E402
from harness.measure import cost_of_new_prefixes  # noqa: E402
from harness.protocols import PROTOCOLS  # noqa: E402
from harness.reduction import Reduction, instruction  # noqa: E402
from harness.topology import leaf_spine  # noqa: E402
from harness.waiting import FabricError, NotYet  # noqa: E402

DIRECTORY = BUILD / "demo"
INSTRUCTOR = "spine1"
# What the instructor is told, by mode.
MODES = {
    "distributed": instruction(),
    "centralized": ["priority 1", "mode centralized", "operation reduce"],
}
PREFIXES = 10
TIMEOUT = 300


def count_between(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(
                f"'{text}' is not a number from {least} to {most}"
            )
        return int(text)

    return parse


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--protocol", choices=PROTOCOLS, default="ospf", help="default ospf")
    add("--mode", choices=MODES, default="distributed", help="default distributed")
    add("--algorithm", metavar="NAME", help="such as forest; default resilient")
    add("--spines", type=count_between(1, 32), default=8, help="default 8")
    add("--leaves", type=count_between(1, 128), default=24, help="default 24")
    exclusive = parser.add_mutually_exclusive_group().add_argument
    exclusive("--keep", action="store_true", help="leave the fabric running")
    exclusive("--down", action="store_true", help="take a kept fabric down")
    exclusive(
        "--vtysh",
        nargs=argparse.REMAINDER,
        help="ROUTER [OPTION]...: open vtysh on a router of the kept fabric",
    )
    arguments = parser.parse_args()
    if arguments.vtysh == []:
        parser.error("--vtysh needs the name of a router, such as leaf1")
    return arguments


@contextlib.contextmanager
def step(title: str) -> Iterator[None]:
    print(f"{title} ...", end="", flush=True)
    started = time.monotonic()
    try:
        yield
    except BaseException:
        print()
        raise
    print(f" {time.monotonic() - started:.0f} s", flush=True)


def measure(fabric: Fabric) -> float:
    with step(f"Adding {PREFIXES} prefixes and counting copies on the wire"):
        cost = cost_of_new_prefixes(fabric, fabric.topology.names("leaf"), PREFIXES)
    print(f"    {cost.per_router:.1f} copies per router", flush=True)
    return cost.per_router


def demonstrate(fabric: Fabric, commands: list[str]) -> None:
    reduction = Reduction(fabric)
    routers, links = len(fabric.routers), len(fabric.topology.links)
    with step(f"Starting zebra, {fabric.protocol.daemon} and ftreduced on each"):
        fabric.power_on()
    with step(f"Waiting for {links} adjacencies and all routes"):
        fabric.wait_in_step(TIMEOUT)
    standard = measure(fabric)

    print(f"In the vtysh of {INSTRUCTOR}, and of no other router:")
    print(f"    {reduction.node_command}")
    for command in commands:
        print(f"     {command}")
    with step("Waiting for all routers to reduce"):
        reduction.configure(INSTRUCTOR, *commands)
        reduction.wait_settled(TIMEOUT)
    reduced = measure(fabric)

    flooding = len(reduction.show(INSTRUCTOR, "topology")["links"])
    print(
        f"\n{'':18}{'flooding links':>16}{'copies per router':>20}\n"
        f"{'Standard flooding':18}{links:16}{standard:20.1f}\n"
        f"{'With ftreduced':18}{flooding:16}{reduced:20.1f}\n\n"
        f"The databases of all {routers} routers agree,"
        " and their routes are the shortest paths.\n"
    )


def run(arguments: argparse.Namespace) -> None:
    if Ledger(DIRECTORY).survivors():
        raise FabricError(f"a demo is running; end it with: sudo {sys.argv[0]} --down")
    if subprocess.run([ROOT / "tools" / "setup"]).returncode != 0:
        raise FabricError("tools/setup failed")
    topology = leaf_spine(arguments.spines, arguments.leaves)
    protocol = PROTOCOLS[arguments.protocol]().with_default_hellos()
    with step(f"Wiring {arguments.spines} spines to {arguments.leaves} leaves"):
        fabric = Fabric(topology, protocol, DIRECTORY)
    try:
        choice = [f"algorithm {arguments.algorithm}"] if arguments.algorithm else []
        demonstrate(fabric, choice + MODES[arguments.mode])
    except BaseException:
        take_down(fabric)
        raise
    if not arguments.keep:
        take_down(fabric)
        return
    fabric.keep()
    print(
        f"The fabric is still up; its logs are in {DIRECTORY}.\n"
        f"  Open vtysh on a router:  sudo {sys.argv[0]} --vtysh leaf1\n"
        "  Try there:               show flooding-reduction interfaces\n"
        f"  Take the fabric down:    sudo {sys.argv[0]} --down"
    )


def take_down(fabric: Fabric) -> None:
    with step("Taking the fabric down"):
        fabric.close()


def take_kept_fabric_down() -> None:
    ledger = Ledger(DIRECTORY)
    if not ledger.survivors():
        print("No fabric is up.")
        return
    with step("Taking the fabric down"):
        ledger.kill_all()


def open_vtysh(router: str, *options: str) -> None:
    running = Ledger(DIRECTORY).survivors()
    if not running:
        raise FabricError(f"no fabric is up; start one with: sudo {sys.argv[0]} --keep")
    pids = {path.stem: int(path.read_text()) for path in DIRECTORY.glob("*.pid")}
    if pids.get(router) not in running:
        names = ", ".join(sorted(pids, key=lambda name: (name[0], len(name), name)))
        raise FabricError(f"there is no router '{router}'; there are {names}")
    enter = ["nsenter", f"--target={pids[router]}", "--mount", "--net", "--uts"]
    os.execvp("nsenter", [*enter, str(STAGE / "bin" / "vtysh"), *options])


def main() -> int:
    arguments = parse_arguments()
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    try:
        if os.geteuid() != 0:
            raise FabricError("network namespaces need root: use sudo")
        if arguments.down:
            take_kept_fabric_down()
        elif arguments.vtysh:
            open_vtysh(*arguments.vtysh)
        else:
            run(arguments)
    except (FabricError, NotYet) as error:
        print(f"{sys.argv[0]}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 128 + signal.SIGINT
    return 0


if __name__ == "__main__":
    # tools/demo gives its own name first, for the messages.
    del sys.argv[0]
    sys.exit(main())
