# SPDX-License-Identifier: GPL-2.0-or-later
"""What the harness needs to know of a routing protocol."""

import abc
import copy
import re
from collections import Counter
from dataclasses import dataclass
from ipaddress import IPv4Address
from typing import NamedTuple, Self

from .router import Router
from .topology import Node

# Scope (an area, a level) -> name of an LS -> its sequence number and checksum.
Database = dict[str, dict[str, tuple[int, int]]]
# Prefix -> outgoing interfaces.
Routes = dict[str, frozenset[str]]

SECRET = "secret"
TEST_PREFIXES = IPv4Address("10.200.0.0")


class LinkState(NamedTuple):
    """One instance of an LS, as seen in a packet."""

    name: str
    origin: str
    sequence: int
    size: int


@dataclass(frozen=True)
class Prefix:
    """A host route: on the loopback, or redistributed from the kernel."""

    network: str
    origin: str
    external: bool


class Protocol(abc.ABC):
    # As in `show flooding-reduction json`.
    name: str
    domain_name: str
    # As after `flooding-reduction`.
    domain: str
    daemon: str
    # Matches the log line of an adjacency that goes down; group 1 is its interface.
    adjacency_loss: re.Pattern[str]
    # The `router` section; its commands that advertise the kernel's routes, and
    # that keep transit traffic away.
    section: str
    redistribute: str
    non_transit: str
    # For the `interface` section on an authenticated link.
    authentication: list[str]
    # For `ip address`, on a test prefix.
    address_flags = ""
    # The class of the routers that speak it.
    router_class = Router
    # The module has the protocol itself, so even standard flooding needs it.
    in_module = False
    # FRR's defaults in seconds: the hello and dead intervals, the least time
    # between two instances of an LS, and the time until one is retransmitted.
    frr_hellos = (10, 40)
    frr_generation = 5
    retransmit = 5

    sysctls = {
        "net/ipv4/ip_forward": 1,
        "net/ipv4/conf/all/rp_filter": 0,
        "net/ipv4/conf/default/rp_filter": 0,
        "net/ipv4/igmp_max_memberships": 4096,
        "net/ipv6/conf/default/disable_ipv6": 1,
    }

    def __init__(self, hello: int = 1, dead: int = 5) -> None:
        """In seconds. Every timer that concerns link states is FRR's default."""
        self.hello = hello
        self.dead = dead
        self.quick = False
        self.own_generation = 0
        self.default_hellos = False

    def with_hellos(self, hello: int = 1, dead: int = 5) -> Self:
        return self._changed(hello=hello, dead=dead, default_hellos=False)

    def with_default_hellos(self) -> Self:
        """FRR's own hello and dead intervals, and in IS-IS its periodic CSNPs."""
        hello, dead = self.frr_hellos
        return self._changed(hello=hello, dead=dead, default_hellos=True)

    def with_quick_timers(self) -> Self:
        """Short LSA, LSP and SPF timers, for a test that they have no bearing on."""
        return self._changed(quick=True)

    def with_generation(self, seconds: int) -> Self:
        """In IS-IS, with this `lsp-gen-interval`."""
        return self._changed(own_generation=seconds)

    def _changed(self, **attributes: object) -> Self:
        changed = copy.copy(self)
        vars(changed).update(attributes)
        return changed

    @classmethod
    def patient(cls) -> Self:
        """With hellos for a fabric so large that it keeps all cores busy."""
        return cls(hello=2, dead=20)

    @property
    def generation(self) -> int:
        """The longest that a router puts off a new instance of an LS, in seconds."""
        return self.own_generation or (1 if self.quick else self.frr_generation)

    @property
    def timeout(self) -> float:
        """Ample for a fabric to come into step: each of its phases may be put off."""
        return 35 + self.dead + 3 * (self.generation + self.hello)

    @abc.abstractmethod
    def configuration(self, node: Node) -> list[str]:
        """The protocol's part of the start-up configuration."""

    @abc.abstractmethod
    def node_id(self, node: Node) -> str:
        """A router's name in the protocol."""

    @abc.abstractmethod
    def adjacencies(self, router: Router) -> Counter[str]:
        """How many neighbours are fully up, by interface."""

    @abc.abstractmethod
    def database(self, router: Router) -> Database:
        """The live LSs: no flushes or purges, and none of link scope."""

    @abc.abstractmethod
    def routes(self, router: Router) -> Routes:
        """The routes through neighbours that the protocol has computed."""

    @abc.abstractmethod
    def link_states(self, frame: bytes) -> list[LinkState]:
        """The whole LSs that an Ethernet frame carries."""

    def unacknowledged(self, router: Router) -> int:
        """How many LSs wait for retransmission, if the daemon tells."""
        return 0

    def lost_adjacencies(self, router: Router) -> list[str]:
        """The interface of each adjacency that ever went down, oldest first."""
        return self.adjacency_loss.findall(router.log(self.daemon))

    def on_bird(self) -> "Protocol":
        raise ValueError(f"BIRD does not speak {self.name}")

    def loopback(self, node: Node) -> str:
        return f"{node.router_id}/32"

    def test_network(self, serial: int) -> str:
        return f"{TEST_PREFIXES + serial}/32"

    def is_host_route(self, network: str) -> bool:
        """True for a loopback or a test prefix, but for no address of a link."""
        return network.startswith(("10.200.", "10.255."))

    def change_prefix(self, router: Router, prefix: Prefix, present: bool) -> None:
        verb = "add" if present else "del"
        if prefix.external:
            router.namespace.ip([f"route {verb} blackhole {prefix.network}"])
        else:
            address = f"{prefix.network} dev lo {self.address_flags}"
            router.namespace.ip([f"address {verb} {address}"])
