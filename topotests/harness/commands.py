# SPDX-License-Identifier: GPL-2.0-or-later
"""Plays steps, which are lines of text, on a network, and takes them back.

    a ospfd configure / interface eth0 / ip ospf cost 5    commands for one daemon
    a ip link set eth0 down / link set eth0 up             commands for ip(8)
    a restart ospfd                                        it must exit cleanly
    a restore                                              a's first state again
    wait 0.3                                               seconds
    settle                                                 restore all, and check

A command may be refused. No daemon may end, or fail to answer.
"""

from __future__ import annotations

import contextlib
import itertools
import json
import re
import socket
import time
from typing import Any, Iterable

from .commands_networks import Network, hardware_address, link_local_address
from .fabric import Fabric, in_parallel
from .router import VTY_TIMEOUT, Router, _exchange
from .topology import Port
from .waiting import FabricError, NotYet, eventually

# Put before the name of an interface to rename it.
RENAMED = "x"
MTU = 1500
# The test networks that a step may add as routes.
EXTERNALS = range(1, 5)
SETTLING_TIME = 120

# A line of a configuration, after the lines that open its nodes.
Line = tuple[str, ...]
NO_SETTING = re.compile(
    r"!|exit|end$|frr |log |debug |service |line vty|domainname|Building|Current|$"
)

# OSPF takes a new router ID only when it is cleared.
NEW_IDENTITY = re.compile(r"router-id|router ospf")
CLEAR_PROCESS = {"ospfd": "clear ip ospf process", "ospf6d": "clear ipv6 ospf6 process"}


def negation(command: str) -> str:
    return command[3:] if command.startswith("no ") else f"no {command}"


def _lines(configuration: str) -> list[Line]:
    lines: list[Line] = []
    nodes: list[tuple[int, str]] = []
    for text in configuration.splitlines():
        command, depth = text.strip(), len(text) - len(text.lstrip())
        if not NO_SETTING.match(command):
            nodes = [node for node in nodes if node[0] < depth] + [(depth, command)]
            lines.append(tuple(command for _, command in nodes))
    return lines


class Player:
    """Starts the fabric, and waits until it reduces."""

    def __init__(self, network: Network, fabric: Fabric) -> None:
        self.network = network
        self.fabric = fabric
        self.played: list[str] = []
        self.accepted = 0
        self._routers = list(fabric.routers.values())
        self._touched: set[Router] = set()
        self._renamed: set[Router] = set()
        self._indices = itertools.count(1000)

        for router in self._routers:
            router.namespace.ip(
                [
                    f"link set {port.name} address {hardware_address(port)}"
                    for port in router.node.ports
                ]
            )
        fabric.power_on()
        for router in self._routers:
            self._ip(router, network.kernel.get(router.name, []))
        self._first = {
            (router, daemon): self._running(router, daemon)
            for router in self._routers
            for daemon in router.daemons[1:]
        }
        self._wait_settled()

    def configured(self, router: Router, daemon: str) -> list[Line]:
        """The configuration that a daemon started with."""
        return self._first[router, daemon]

    def listing(self, daemon: str, node: str) -> list[str]:
        """The syntax of each command in a node. Entering one may create it."""
        router = self._routers[0]
        self._touched.add(router)
        path = node.split(" / ") if node else []
        listing = self._ask(router, daemon, *path, "list")
        return [line.strip() for line in listing.splitlines()]

    def play(self, steps: Iterable[str]) -> None:
        for step in filter(None, map(str.strip, steps)):
            self.played.append(step)
            print(step)
            with (self.fabric.directory / "steps").open("a") as record:
                print(step, file=record)
            self._play(step)
            for router in self._routers:
                router.check_alive()

    def finish(self) -> None:
        """A daemon that has been through all this must still exit cleanly."""

        def stop_all(router: Router) -> None:
            for daemon in router.daemons[1:]:
                self._stop(router, daemon)

        in_parallel(stop_all, self._routers)

    def _play(self, step: str) -> None:
        match step.split(maxsplit=2):
            case ["#", *_]:
                pass
            case ["wait", seconds]:
                time.sleep(float(seconds))
            case ["settle"]:
                self._settle()
            case [name, "restore"]:
                self._restore_interfaces(self.fabric[name])
                self._restore_configuration(self.fabric[name])
            case [name, "restart", daemon]:
                self._restart(self.fabric[name], daemon)
            case [name, "ip", commands]:
                self._touched.add(self.fabric[name])
                self._ip(self.fabric[name], commands.split(" / "))
            case [name, daemon, commands]:
                router = self.fabric[name]
                self._touched.add(router)
                if NEW_IDENTITY.search(commands.split(" / ")[-1]):
                    self._renamed.add(router)
                if router.runs(daemon):
                    self.accepted += self._try(router, daemon, *commands.split(" / "))
            case _:
                raise ValueError(f"'{step}' is no step")

    # Talking to a router

    def _converse(self, router: Router, daemon: str, *lines: str) -> tuple[int, str]:
        """Stops at a command that is refused. vtysh would be ten times as slow."""
        try:
            with socket.socket(socket.AF_UNIX) as vty:
                vty.settimeout(VTY_TIMEOUT)
                vty.connect(str(router.namespace.path(f"/run/frr/{daemon}.vty")))
                for line in ["enable", *lines]:
                    status, answer = _exchange(vty, line)
                    if status:
                        break
                _exchange(vty, "end")
        except OSError as error:
            # A sanitizer takes a while to write its report.
            with contextlib.suppress(NotYet):
                eventually(lambda: _still_runs(router), timeout=10)
            raise FabricError(f"{router}: {daemon} hangs: {error}") from None
        return status, answer

    def _try(self, router: Router, daemon: str, *commands: str) -> bool:
        return self._converse(router, daemon, *commands)[0] == 0

    def _ask(self, router: Router, daemon: str, *commands: str) -> str:
        status, answer = self._converse(router, daemon, *commands)
        if status:
            raise FabricError(f"{router}: {daemon} refuses {commands}: {answer}")
        return answer

    def _ip(self, router: Router, commands: list[str]) -> None:
        """What the kernel refuses is skipped."""
        if commands:
            with contextlib.suppress(FabricError):
                batch = "\n".join([*commands, ""])
                router.namespace.run("ip", "-force", "-batch", "-", stdin=batch)

    def _stop(self, router: Router, daemon: str) -> None:
        status = router.stop(daemon)
        if status:
            report = router.output(daemon)[:4000]
            raise FabricError(f"{router}: {daemon} exits with {status}\n{report}")

    def _restart(self, router: Router, daemon: str) -> None:
        self._stop(router, daemon)
        # Or it would begin a graceful restart that its start-up configuration lacks.
        for state in router.namespace.path("/var/lib/frr").glob(f"{daemon}*.json"):
            state.unlink()
        router.start(daemon)

    # Taking steps back

    def _running(self, router: Router, daemon: str) -> list[Line]:
        return _lines(self._ask(router, daemon, "show running-config"))

    def _remove(self, router: Router, daemon: str, line: Line) -> None:
        """As frr-reload does, leaves out last words until the `no` form is taken."""
        *path, command = line
        words = negation(command).split()
        while words and not self._try(
            router, daemon, "configure", *path, " ".join(words)
        ):
            words.pop()

    def _differences(self, router: Router, daemon: str) -> set[Line]:
        """Brings a daemon towards its first configuration, and returns what is left."""
        first = self._first[router, daemon]
        # Some lines can go, or come, only after others.
        for _ in range(4):
            running = self._running(router, daemon)
            if set(running) == set(first):
                break
            for line in reversed(running):
                if line not in first:
                    self._remove(router, daemon, line)
            running = self._running(router, daemon)
            for line in first:
                if line not in running:
                    self._try(router, daemon, "configure", *line)
        return set(first) ^ set(self._running(router, daemon))

    def _restore_configuration(self, router: Router) -> None:
        host = router.protocol.daemon
        for daemon in router.daemons[1:]:
            left = self._differences(router, daemon)
            if any(daemon != host or "link-state" in " ".join(line) for line in left):
                raise FabricError(f"{router}: {daemon} cannot undo {left}")
            if left:
                # Some of FRR's commands have no `no` form that works.
                print(f"# {router}: {daemon} is restarted to undo {sorted(left)}")
                self._restart(router, daemon)
        if router in self._renamed and host in CLEAR_PROCESS:
            self._ask(router, host, CLEAR_PROCESS[host])
        self._renamed.discard(router)

    def _interfaces(self, router: Router) -> dict[str, Any]:
        listing = json.loads(router.namespace.run("ip", "-json", "address"))
        return {interface["ifname"]: interface for interface in listing}

    def _recreate(self, port: Port) -> None:
        def end(port: Port) -> str:
            return (
                f"name {port.name} index {next(self._indices)}"
                f" address {hardware_address(port)}"
                f" netns {self.fabric[port.node.name].namespace.pid}"
            )

        link = port.link
        if len(link.ports) == 2:
            near = end(port.peers[0])
        else:
            bridge = f"lan{link.number}"
            near = f"{bridge}p{link.ports.index(port)} up master {bridge}"
        self.fabric.switchroom.ip([f"link add {near} type veth peer {end(port)}"])

    def _restore_interfaces(self, router: Router) -> None:
        """A link that was deleted comes back at both ends."""
        present = self._interfaces(router)
        far_ends = []
        for port in router.node.ports:
            if (other := RENAMED + port.name) in present:
                rename = f"link set {other} name {port.name}"
                router.namespace.ip([f"link set {other} down", rename])
            elif port.name not in present:
                self._recreate(port)
                far_ends += port.peers if len(port.peers) == 1 else []
        for port in far_ends:
            commands = [f"address add {port.address} dev {port.name}"]
            commands += [f"link set {port.name} up"]
            commands += self.network.kernel.get(port.node.name, [])
            self._ip(self.fabric[port.node.name], commands)

        present = self._interfaces(router)
        commands = [f"address add {router.protocol.loopback(router.node)} dev lo"]
        commands += ["address add 127.0.0.1/8 dev lo"]
        for port in router.node.ports:
            commands += _mending(port, present[port.name])
        commands += [
            f"route del blackhole {router.protocol.test_network(serial)}"
            for serial in EXTERNALS
        ]
        self._ip(router, commands + self.network.kernel.get(router.name, []))

    def _settle(self) -> None:
        for router in self._routers:
            self._restore_interfaces(router)
        in_parallel(self._restore_configuration, self._touched)
        self._touched.clear()
        self._wait_settled()

    def _wait_settled(self) -> None:
        def settled() -> None:
            self.network.check_in_step(self.fabric)
            if "ftreduced" in self._routers[0].daemons:
                self.network.check_reducing(self.fabric)

        eventually(settled, SETTLING_TIME, interval=0.5)


def _still_runs(router: Router) -> None:
    router.check_alive()
    raise NotYet(f"{router}'s daemons run")


def _mending(port: Port, interface: Any) -> list[str]:
    """The commands that give an interface its first state."""
    held = [f"{each['local']}/{each['prefixlen']}" for each in interface["addr_info"]]
    wanted = [str(port.address), f"{link_local_address(port)}/64"]
    return [
        f"link set {port.name} mtu {MTU} up",
        *(f"address del {each} dev {port.name}" for each in held if each not in wanted),
        *(f"address add {each} dev {port.name}" for each in wanted),
    ]
