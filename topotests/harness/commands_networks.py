# SPDX-License-Identifier: GPL-2.0-or-later
"""A small reducing network of each type, for random commands to be tried on."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from ipaddress import IPv6Address
from typing import Callable, Sequence

from .bgp import Bgp, PerNeighbor, Reflected, Unnumbered
from .fabric import Fabric
from .isis import TAG, Isis
from .ospf import Ospf
from .ospf6 import Ospf6
from .protocol import Database, Protocol
from .reduction import LASTING_REASONS, TIMERS, Reduction, instruction
from .router import Router
from .topology import Node, Port, Topology
from .waiting import require

BACKBONE = "0.0.0.0"


def hardware_address(port: Port) -> str:
    """Fixed, so that a link-local address outlives its interface."""
    return f"02:00:00:00:{port.link.number:02x}:{port.node.number:02x}"


def link_local_address(port: Port) -> str:
    host = 256 * port.link.number + port.node.number
    return str(IPv6Address("fe80::ff:fe00:0") + host)


@dataclass
class Network:
    topology: Topology
    protocol: Protocol
    # The members of each domain, by its name in the show commands.
    domains: dict[str, Sequence[str]] = field(default_factory=dict)
    # Whether the routes are the shortest paths through the wiring.
    flat: bool = True
    stub_areas: Sequence[str] = ()
    # For each router, the `ip` commands that it needs beyond its links' addresses.
    kernel: dict[str, list[str]] = field(default_factory=dict)

    def reduce(self, name: str, members: Sequence[str], *commands: str) -> Network:
        """The first two members give the instruction, which so outlasts one of them."""
        self.domains[name] = members
        for member in members:
            own = (commands or instruction()) if member in members[:2] else []
            lines = [self.domain_node(name), *own, "exit"]
            self.topology.nodes[member].config += lines
        return self

    def reduce_everywhere(self) -> Network:
        return self.reduce(self.protocol.domain_name, list(self.topology.nodes))

    def hasten(self) -> None:
        """Quick timers, so that more commands fit into a run."""
        self.protocol = self.protocol.with_quick_timers()
        for name, members in self.domains.items():
            for member in members:
                lines = [self.domain_node(name), *TIMERS, "exit"]
                self.topology.nodes[member].config += lines

    def domain_node(self, name: str) -> str:
        domain = self.protocol.domain.replace(self.protocol.domain_name, name)
        return f"flooding-reduction {domain}"

    def check_in_step(self, fabric: Fabric) -> None:
        if not isinstance(self.protocol, Reflected):
            fabric.check_adjacencies()
        self._check_databases(fabric)
        # In OSPF, routes are the host's work alone, and not every `no` restores them.
        if self.flat and not isinstance(self.protocol, (Ospf, Ospf6)):
            fabric.check_routes()

    def _holds(self, router: Router, scope: str) -> bool:
        """False for an area that a daemon keeps though it has left it."""
        if scope.startswith("area "):
            return router.name in self.domains.get(scope.removeprefix("area "), ())
        return scope != "the AS" or router.node.area not in self.stub_areas

    def _check_databases(self, fabric: Fabric) -> None:
        first: dict[str, tuple[Router, dict[str, tuple[int, int]]]] = {}
        for router in fabric.routers.values():
            for scope, held in self.protocol.database(router).items():
                # ospf6d names an area as it was first typed.
                scope = re.sub(r"^area (\d)$", r"area 0.0.0.\1", scope)
                if self._holds(router, scope):
                    other, wanted = first.setdefault(scope, (router, held))
                    odd = sorted(held.items() ^ wanted.items())[:6]
                    require(not odd, f"{router} and {other} differ in {scope}: {odd}")
        filled = [scope for scope, (_, held) in first.items() if held]
        require(len(filled) >= len(self.domains), f"only {filled} hold anything")

    def check_reducing(self, fabric: Fabric) -> None:
        for name, members in self.domains.items():
            reduction = Reduction(fabric, name=name)
            reduction.check_state("reducing", members)
            if isinstance(self.protocol, Reflected):
                continue
            topologies = {each: reduction.show(each, "topology") for each in members}
            digests = {each["topologyDigest"] for each in topologies.values()}
            require(len(digests) == 1, f"the FTs of {name} differ")
            for member, topology in topologies.items():
                count = topology["routers"]
                require(count == len(members), f"{member}'s FT has {count} routers")
                require(reduction.show(member)["leased"], f"{member} has no mask")
                for link in reduction.show(member, "interfaces")["interfaces"]:
                    require(link["reason"] in LASTING_REASONS, f"{member}: {link}")


def _mesh_and_segment(*config: str) -> Topology:
    """A mesh of four, and a segment of four. All but a's links are of one type."""
    topology = Topology().add_mesh("abcd")
    topology.add_router("e")
    topology.add_link(*"bcde")
    for link in topology.links[3:]:
        link.broadcast = True
        link.config += config
    return topology


def _ports(topology: Topology) -> list[Port]:
    return [port for link in topology.links if link.broadcast for port in link.ports]


def _point_to_point(protocol: Callable[[], Protocol]) -> Network:
    topology = Topology().add_mesh("abcd")
    topology.add_link("a", "b")
    return Network(topology, protocol()).reduce_everywhere()


def _broadcast(protocol: Callable[[], Protocol]) -> Network:
    return Network(_mesh_and_segment(), protocol()).reduce_everywhere()


def _signed(protocol: Callable[[], Protocol]) -> Network:
    network = _broadcast(protocol)
    for link in network.topology.links:
        link.authenticated = True
    return network


def _ospf_segment(kind: str) -> Network:
    topology = _mesh_and_segment(f"ip ospf network {kind}")
    for port in _ports(topology) if "non-broadcast" in kind else []:
        port.node.router_config += [
            f"neighbor {far.address.ip} priority 1 poll-interval 1"
            for far in port.peers
        ]
    return Network(topology, Ospf()).reduce_everywhere()


def _ospf6_multipoint(unicast: bool) -> Network:
    topology = _mesh_and_segment("ipv6 ospf6 network point-to-multipoint")
    for port in _ports(topology) if unicast else []:
        port.node.config += [
            f"interface {port.name}",
            "ipv6 ospf6 p2p-p2mp config-neighbors-only",
            "ipv6 ospf6 p2p-p2mp disable-multicast-hello",
            *(
                f"ipv6 ospf6 neighbor {link_local_address(far)} poll-interval 1"
                for far in port.peers
            ),
            "exit",
        ]
    return Network(topology, Ospf6()).reduce_everywhere()


def _stub_and_nssa(protocol: Callable[[], Protocol]) -> Network:
    network = Network(Topology(), protocol(), flat=False)
    areas = {BACKBONE: "abcd", "0.0.0.1": "eab", "0.0.0.2": "fbc"}
    network.stub_areas = list(areas)[1:]
    for (area, members), kind in zip(areas.items(), ["", "stub", "nssa"]):
        network.topology.add_mesh(members, area)
        network.reduce(area, members)
        for name in members if kind else "":
            network.topology.nodes[name].router_config.append(f"area {area} {kind}")
    return network


class VirtualLinks(Ospf):
    def adjacencies(self, router: Router) -> Counter[str]:
        names = super().adjacencies(router).elements()
        return Counter(name for name in names if not name.startswith("VLINK"))

    def database(self, router: Router) -> Database:
        """ospfd leaves ASBR summaries out of a virtual link's database exchange."""
        database = super().database(router)
        backbone = database.get(f"area {BACKBONE}", {})
        for name in [name for name in backbone if name.startswith("type 4 ")]:
            del backbone[name]
        return database


def _virtual_link() -> Network:
    topology = Topology().add_mesh("abe").add_mesh("abcd", "0.0.0.1").add_mesh("fd")
    for one, other in itertools.permutations("ad"):
        topology.nodes[one].router_config.append(
            f"area 0.0.0.1 virtual-link {topology.nodes[other].router_id}"
            " hello-interval 1 retransmit-interval 2 dead-interval 5"
        )
    network = Network(topology, VirtualLinks(), flat=False)
    return network.reduce(BACKBONE, "efabd").reduce("0.0.0.1", "cabd")


class BothLevels(Isis):
    """a is in level 1 alone, and e in level 2."""

    def database(self, router: Router) -> Database:
        """An LSP that a has left in level 2 goes by a's name only beside level 1."""
        return {
            level: {
                name.replace("LSP 0000.0000.0001.", "LSP a."): instance
                for name, instance in held.items()
            }
            for level, held in super().database(router).items()
        }

    def configuration(self, node: Node) -> list[str]:
        levels = {"a": "level-1", "e": "level-2-only"}.get(node.name, "level-1-2")
        return [
            line.replace("level-2-only", levels)
            for line in super().configuration(node)
            if node.name != "a" or self.redistribute not in line
        ]


def _both_levels() -> Network:
    topology = _mesh_and_segment()
    topology.add_link("b", "c")
    network = Network(topology, BothLevels(), flat=False)
    return network.reduce(f"{TAG} level-1", "abcd").reduce(f"{TAG} level-2", "ebcd")


def _per_neighbor() -> Network:
    network = _point_to_point(PerNeighbor)
    for name, node in network.topology.nodes.items():
        network.kernel[name] = [f"address add {PerNeighbor.address(node)}/32 dev lo"]
        network.kernel[name] += [
            f"route add {PerNeighbor.address(far.node)} via {far.address.ip}"
            f" metric {port.link.number}"
            for port in node.ports
            for far in port.peers
        ]
    return network


def _reflected() -> Network:
    reflectors = ["rr1", "rr2"]
    topology = Topology().add_mesh([*reflectors, *"abc"])
    return Network(topology, Reflected(), flat=False).reduce(
        Bgp.domain_name,
        list(topology.nodes),
        *("priority 1", "mode route-reflector", "flood-behavior lowest"),
        "operation reduce",
    )


NETWORKS: dict[str, Callable[[], Network]] = {
    "ospf-p2p": partial(_point_to_point, Ospf),
    "ospf-broadcast": partial(_broadcast, Ospf),
    "ospf-signed": partial(_signed, Ospf),
    "ospf-nbma": partial(_ospf_segment, "non-broadcast"),
    "ospf-p2mp": partial(_ospf_segment, "point-to-multipoint"),
    "ospf-p2mp_delayed": partial(_ospf_segment, "point-to-multipoint delay-reflood"),
    "ospf-p2mp_unicast": partial(_ospf_segment, "point-to-multipoint non-broadcast"),
    "ospf-stubs": partial(_stub_and_nssa, Ospf),
    "ospf-virtual": _virtual_link,
    "ospf6-p2p": partial(_point_to_point, Ospf6),
    "ospf6-broadcast": partial(_broadcast, Ospf6),
    "ospf6-signed": partial(_signed, Ospf6),
    "ospf6-p2mp": partial(_ospf6_multipoint, unicast=False),
    "ospf6-p2mp_unicast": partial(_ospf6_multipoint, unicast=True),
    "ospf6-stubs": partial(_stub_and_nssa, Ospf6),
    "isis-p2p": partial(_point_to_point, Isis),
    "isis-broadcast": partial(_broadcast, Isis),
    "isis-signed": partial(_signed, Isis),
    "isis-levels": _both_levels,
    "bgp-numbered": partial(_point_to_point, Bgp),
    "bgp-unnumbered": partial(_point_to_point, Unnumbered),
    "bgp-loopbacks": _per_neighbor,
    "bgp-reflected": _reflected,
}
