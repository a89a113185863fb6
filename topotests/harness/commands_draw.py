# SPDX-License-Identifier: GPL-2.0-or-later
"""Draws steps for `commands.Player` from a seed.

The commands are those that the running daemons list, and their arguments are the
fabric's own names and addresses. Nothing drawn depends on how a step turned out, so a
seed always gives the same steps. A command that a daemon gains changes few of them.
"""

from __future__ import annotations

import random
import re
from hashlib import sha256
from typing import Callable, Iterable, Iterator, Sequence, TypeVar

from .commands import EXTERNALS, RENAMED, Player, negation
from .commands_grammar import RANGE, sentence
from .commands_networks import link_local_address
from .isis import TAG
from .router import Router

Choice = TypeVar("Choice")

# The top nodes also have commands for files, logs, terminals and listeners, so there
# a command must be named here to be drawn.
NO = r"(\[no\] |no )?"
GLOBAL = re.compile(
    NO + r"(router|interface|vrf|hostname|route-map|access-list|ip|ipv6|key chain"
    r"|affinity-map|bgp(?! snmp)|flooding-reduction) "
)
CLEAR = re.compile(r"clear (\[ip\] )?(ip|ipv6|isis|bgp|route-map|flooding-reduction) ")
SHOW = re.compile(r"show (ip ospf|ipv6 ospf6|isis|flooding-reduction|.*link-state spf)")
# Elsewhere all are drawn, but those that every node has, and the sizes of sockets.
ANY = re.compile(
    f"(?!{NO}(exit|exit-.*|quit|end|help|list|find|write|show|socket buffer)( |$))."
)

# What all routers may be given at once.
SHARED = re.compile(r"configure / (router|flooding-reduction|key chain) .* / ")
IDENTITY = re.compile(r"router-id| net |router bgp \d")

# Commands that FRR does not get over, with or without the module, and why.
FRR_CANNOT = {
    r"ifmtu \d\d?$": "ospf6d writes its headers past a buffer of that size",
    r"/ flex-algo ": "isisd makes no trees for it at a level that is added later",
    r"/ fast-reroute ti-lfa": "ospfd follows a null next hop when it copies a tree",
}

# A timer that one of these has started runs on after its `no`, so they stay short.
LASTING_TIMERS = re.compile(
    r"timers|interval|delay|timer\b|on-startup|on-shutdown|holddown|-time\b"
)

MTUS = [68, 300, 576, 1280, 1400, 9000]
ALGORITHMS = ["resilient", "min-degree", "leaf-constraint", "breadth-first"]
# The nodes below a daemon's top node, with how often each gets a command.
NODES = {
    "ospfd": {"router ospf": 30, "interface {}": 25, "key chain one / key 1": 1},
    "ospf6d": {"router ospf6": 25, "interface {}": 25, "key chain one / key 1": 1},
    "isisd": {
        f"router isis {TAG}": 30,
        f"router isis {TAG} / segment-routing srv6": 1,
        "interface {}": 25,
    },
    "bgpd": {
        "router bgp": 35,
        "router bgp / address-family link-state spf": 20,
        "router bgp / address-family ipv4 unicast": 5,
    },
}


class Dealer:
    def __init__(self, player: Player, seed: str) -> None:
        self._player = player
        self._seeds = random.Random(seed)
        self._chance = random.Random()
        self._routers = list(player.fabric.routers.values())
        self._router = self._routers[0]
        self._given: list[tuple[Router, str, str]] = []

        network = player.network
        host = network.protocol.daemon
        domain = network.domain_node(next(iter(network.domains)))
        self._kinds: list[tuple[Callable[[], str], int]] = [
            (self._listed(host, "configure", GLOBAL), 5),
            (self._listed(host, "", CLEAR), 5),
            (self._listed(host, "", SHOW), 6),
            *(
                (self._listed(host, f"configure / {node}", ANY), weight)
                for node, weight in NODES[host].items()
            ),
            (self._listed("ftreduced", "configure", GLOBAL), 1),
            (self._listed("ftreduced", f"configure / {domain}", ANY), 10),
            (self._listed("ftreduced", "", CLEAR), 1),
            (self._listed("ftreduced", "", SHOW), 3),
            (self._remove_configured, 6),
            (self._take_back, 8),
            (self._interface_event, 12),
            (self._prefix_event, 4),
            (lambda: f"{self._router} restore", 5),
            (lambda: f"{self._router} restart {host}", 1),
        ]

    def burst(self, count: int) -> Iterator[str]:
        """Half of the steps go to one router, so that they meet."""
        kinds, weights = zip(*self._kinds)
        favourite = self._seeds.choice(self._routers)
        self._given.clear()
        for _ in range(count):
            self._chance.seed(self._seeds.random())
            self._router = self._pick(favourite, self._chance.choice(self._routers))
            step = self._chance.choices(kinds, weights)[0]()
            if not any(re.search(pattern, step) for pattern in FRR_CANNOT):
                yield step
                if self._chance.random() < 0.25:
                    yield from self._at_the_others(step)
            if self._chance.random() < 0.15:
                yield f"wait {self._chance.choice([0.1, 0.3, 1.1])}"

    def _at_the_others(self, step: str) -> Iterator[str]:
        """Many settings keep an adjacency only if both its ends have them."""
        name, rest = step.split(maxsplit=1)
        for port in self._player.fabric[name].node.ports:
            if f"interface {port.name} /" in rest:
                for far in port.peers:
                    yield f"{far.node.name} {rest.replace(port.name, far.name, 1)}"
        if SHARED.search(rest) and not IDENTITY.search(rest):
            yield from (f"{each} {rest}" for each in self._routers if each.name != name)

    def _pick(self, *choices: Choice) -> Choice:
        return self._chance.choice(choices)

    def _pick_steadily(self, choices: Iterable[Choice]) -> Choice:
        """A further choice either wins, or changes nothing."""
        salt = self._chance.random()
        return min(choices, key=lambda each: sha256(f"{salt}{each}".encode()).digest())

    # Kinds of steps

    def _listed(
        self, daemon: str, node: str, wanted: re.Pattern[str]
    ) -> Callable[[], str]:
        """Makes the kind of step that is one of a node's commands."""
        listing = self._player.listing(daemon, node.format("lo"))
        syntaxes = list(filter(wanted.match, listing))
        assert syntaxes, f"{daemon} lists nothing in '{node}'"

        def draw() -> str:
            path = node.format(self._interface())
            command = sentence(self._pick_steadily(syntaxes), self._chance, self._value)
            path = f"{path} / " if path else ""
            if node:
                self._given.append((self._router, f"{daemon} {path}", command))
            return f"{self._router} {daemon} {path}{command}"

        return draw

    def _take_back(self) -> str:
        if not self._given:
            return self._remove_configured()
        router, place, command = self._pick(*self._given[-8:])
        return f"{router} {place}{negation(command)}"

    def _remove_configured(self) -> str:
        daemon = self._router.protocol.daemon
        *path, line = self._pick_steadily(self._player.configured(self._router, daemon))
        place = " / ".join(["configure", *path])
        return f"{self._router} {daemon} {place} / {negation(line)}"

    def _interface_event(self) -> str:
        port = self._pick(*self._router.node.ports)
        name, number = port.name, self._router.node.number
        address = self._pick(
            str(port.address),
            f"{port.address.ip + 100}/24",
            f"10.2.{port.link.number}.{number}/24",
            f"{self._router.node.router_id}/32",
            f"{link_local_address(port)}/64",
            f"fd00:2:{port.link.number}::{number}/64",
        )
        down, up = f"link set {name} down", f"link set {name} up"
        event = self._pick(
            down,
            f"{down} / {up}",
            f"link set {name} mtu {self._pick(*MTUS)}",
            f"address add {address} dev {name}",
            f"address del {address} dev {name}",
            f"address flush dev {self._pick(name, name, 'lo')}",
            f"link del {name}",
            f"{down} / link set {name} name {RENAMED}{name}"
            f" / link set {RENAMED}{name} up",
        )
        return f"{self._router} ip {event}"

    def _prefix_event(self) -> str:
        network = self._router.protocol.test_network(self._pick(*EXTERNALS))
        verb = self._pick("add", "add", "del")
        return f"{self._router} ip route {verb} blackhole {network}"

    # Arguments

    def _interface(self) -> str:
        names = [port.name for port in self._router.node.ports]
        return self._pick(*names, *names, *names, "lo", f"{RENAMED}eth0")

    def _number(self, low: int, high: int, words: list[str]) -> int:
        if words[-1] == "ifmtu":
            return self._pick(*MTUS)
        small = min(high, low + self._pick(0, 0, 1, 2, 4))
        if words[-1] == "area" or LASTING_TIMERS.search(" ".join(words)):
            return small
        return self._pick(small, small, high, self._chance.randint(low, high))

    def _value(self, placeholder: str, words: list[str]) -> str:
        if bounds := RANGE.fullmatch(placeholder):
            return str(self._number(int(bounds[1]), int(bounds[2]), words))
        node = self._router.node
        port = self._pick(*node.ports)
        far = self._pick(*port.peers)
        anyone = self._pick(*self._routers).node
        neighbor = getattr(self._router.protocol, "neighbor", None)
        peer = neighbor(port) if neighbor else str(far.address.ip)
        identifiers = [anyone.router_id, f"10.255.0.{100 + node.number}"]
        systems = [f"0000.0000.{number:04d}" for number in (anyone.number, node.number)]
        systems.append(f"0000.0000.{100 + node.number:04d}")

        by_keyword: dict[tuple[str, str], Sequence[object]] = {
            ("area", "A.B.C.D"): ["0.0.0.0", "0.0.0.0", "0.0.0.1", "0.0.0.2"],
            ("router-id", "A.B.C.D"): identifiers,
            ("virtual-link", "A.B.C.D"): identifiers,
            ("neighbor", "A.B.C.D"): [peer, peer, peer, far.node.router_id],
            ("neighbor", "X:X::X:X"): [link_local_address(far), peer],
            ("neighbor", "WORD"): ["ALL", "ALL", peer, "one", far.node.name],
            ("peer-group", "PGNAME"): ["ALL", "one"],
            ("isis", "WORD"): [TAG, TAG, TAG, "one"],
            ("net", "WORD"): [f"49.000{self._pick(1, 2)}.{id}.00" for id in systems],
            ("algorithm", "NAME"): ALGORITHMS,
            ("vrf", "NAME"): ["default", "default", "one"],
            ("interface", "WORD"): [self._interface()],
            ("update-source", "WORD"): [self._interface()],
        }
        by_placeholder: dict[str, Sequence[object]] = {
            "A.B.C.D": [port.address.ip, peer, anyone.router_id],
            "A.B.C.D/M": [port.address.network, f"{node.router_id}/32", "10.0.0.0/8"],
            "X:X::X:X": [link_local_address(far), f"fd00:255::{anyone.number}"],
            "X:X::X:X/M": [f"fd00:255::{node.number}/128", "fd00::/16"],
            "IFNAME": [self._interface()],
            "INTERFACE": [self._interface()],
            "ASNUM": [65000, 65000 + node.number, 65000 + far.node.number],
            "AA:NN": ["65000:1"],
            "BITPATTERN": ["0x1"],
        }
        usual = by_placeholder.get(placeholder, ["one", "one", "two"])
        return str(self._pick(*by_keyword.get((words[-1], placeholder), usual)))
