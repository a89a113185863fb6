# SPDX-License-Identifier: GPL-2.0-or-later
"""The plan of a fabric: routers, links and addresses. Nothing here runs."""

from __future__ import annotations

import enum
import itertools
import random
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv4Interface
from pathlib import Path
from typing import Sequence

LINK_SUBNETS = IPv4Address("10.1.0.0")
ROUTER_IDS = IPv4Address("10.255.0.0")


class Software(enum.Enum):
    FTREDUCE = "FRR with the module and ftreduced"
    FRR = "FRR alone"
    BIRD = "BIRD"


@dataclass(eq=False)
class Node:
    name: str
    number: int
    software: Software = Software.FTREDUCE
    # The loopback's OSPF area.
    area: str = "0.0.0.0"
    # Lines for the protocol's `router` section, and for the end of frr.conf.
    router_config: list[str] = field(default_factory=list)
    config: list[str] = field(default_factory=list)
    # FRR's -N, for all its daemons and vtysh.
    pathspace: str = ""
    # The daemons that run under LeakSanitizer.
    leak_checked: list[str] = field(default_factory=list)
    # The installation that it runs from, if not build/stage.
    stage: Path | None = None
    ports: list[Port] = field(default_factory=list, repr=False)

    @property
    def router_id(self) -> str:
        return str(ROUTER_IDS + self.number)


@dataclass(eq=False)
class Port:
    node: Node
    name: str
    address: IPv4Interface
    link: Link = field(repr=False)

    @property
    def peers(self) -> list[Port]:
        return [port for port in self.link.ports if port is not self]

    def __repr__(self) -> str:
        return f"{self.node.name}:{self.name}"


@dataclass(eq=False)
class Link:
    number: int
    broadcast: bool
    cost: int
    area: str
    # Lines for the `interface` section at every end.
    config: list[str]
    # Its packets carry a digest, by the protocol's usual algorithm.
    authenticated: bool = False
    ports: list[Port] = field(default_factory=list)

    def __repr__(self) -> str:
        return "--".join(map(repr, self.ports))


class Topology:
    def __init__(self) -> None:
        self.nodes: dict[str, Node] = {}
        self.links: list[Link] = []

    def add_router(self, name: str, software: Software = Software.FTREDUCE) -> Node:
        if name in self.nodes:
            raise ValueError(f"there already is a router named {name}")
        self.nodes[name] = Node(name, len(self.nodes) + 1, software)
        return self.nodes[name]

    def add_link(
        self,
        *names: str,
        broadcast: bool = False,
        cost: int = 10,
        area: str = "0.0.0.0",
        config: Sequence[str] = (),
    ) -> Link:
        """Join routers, again if they are joined already. Three make a LAN."""
        if not 2 <= len(names) <= 254:
            raise ValueError(f"a link joins 2 to 254 routers, not {len(names)}")
        broadcast = broadcast or len(names) > 2
        link = Link(len(self.links), broadcast, cost, area, list(config))
        for host, name in enumerate(names, start=1):
            node = self.nodes[name]
            address = IPv4Interface(f"{LINK_SUBNETS + 256 * link.number + host}/24")
            port = Port(node, f"eth{len(node.ports)}", address, link)
            node.ports.append(port)
            link.ports.append(port)
        self.links.append(link)
        return link

    def add_mesh(
        self, names: Sequence[str], area: str = "0.0.0.0", config: Sequence[str] = ()
    ) -> Topology:
        """Join each of these routers to each other, adding those that are new."""
        for name in names:
            if name not in self.nodes:
                self.add_router(name).area = area
        for pair in itertools.combinations(names, 2):
            self.add_link(*pair, area=area, config=config)
        return self

    def names(self, prefix: str) -> list[str]:
        return [name for name in self.nodes if name.startswith(prefix)]


def leaf_spine(spines: int, leaves: int) -> Topology:
    """spine1 to spineN, each linked to all of leaf1 to leafM."""
    topology = Topology()
    for role, count in (("spine", spines), ("leaf", leaves)):
        for number in range(1, count + 1):
            topology.add_router(f"{role}{number}")
    for spine in topology.names("spine"):
        for leaf in topology.names("leaf"):
            topology.add_link(spine, leaf)
    return topology


def random_regular(routers: int, degree: int, seed: int = 1) -> Topology:
    """r1 to rN, each with `degree` links, which is even and below N."""
    chance = random.Random(seed)
    ring = range(routers)
    steps = range(1, degree // 2 + 1)
    pairs = [(near, (near + step) % routers) for near in ring for step in steps]
    linked = {frozenset(pair) for pair in pairs}
    # Two links that swap their ends leave every degree as it was.
    for _ in range(100 * len(pairs)):
        one, other = chance.sample(range(len(pairs)), 2)
        (a, b), (c, d) = pairs[one], chance.sample(pairs[other], 2)
        swapped = {frozenset((a, d)), frozenset((c, b))}
        if len({a, b, c, d}) == 4 and linked.isdisjoint(swapped):
            linked ^= {frozenset((a, b)), frozenset((c, d)), *swapped}
            pairs[one], pairs[other] = (a, d), (c, b)
    topology = Topology()
    names = [topology.add_router(f"r{number + 1}").name for number in ring]
    for near, far in sorted(pairs):
        topology.add_link(names[near], names[far])
    return topology
