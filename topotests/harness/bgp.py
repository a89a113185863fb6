# SPDX-License-Identifier: GPL-2.0-or-later
"""BGP-SPF, as bgpd speaks it with the module: an external session on each link."""

import json
import re
from collections import Counter
from typing import Any

from . import bgp_wire as wire
from .protocol import Database, LinkState, Protocol, Routes
from .router import Router
from .topology import Node, Port

FAMILY = "address-family link-state spf"
ETHERNET_HEADER = 14
TCP = 6


def kernel_routes(router: Router, version: int = 4) -> Routes:
    listing = router.namespace.run("ip", f"-{version}", "-j", "route")
    host = "/32" if version == 4 else "/128"
    return {
        route["dst"]
        + ("" if "/" in route["dst"] else host): frozenset(
            hop["dev"] for hop in route.get("nexthops", [route]) if "dev" in hop
        )
        for route in json.loads(listing)
        if route.get("protocol") in ("bgp", "186")
    }


class Bgp(Protocol):
    name = "bgp"
    domain_name = "default"
    domain = "bgp"
    daemon = "bgpd"
    section = f"router bgp\n{FAMILY}"
    redistribute = "redistribute kernel"
    non_transit = "non-transit"
    in_module = True
    frr_hellos = (60, 180)
    frr_generation = 1
    quick_timers = [
        "  timers spf 50 100 300 500 2000",
        "  timers hold 3000",
        "  timers prefix-down 500",
    ]
    peering = "external"
    # Group 1 is the neighbour.
    adjacency_loss = re.compile(r"ADJCHANGE: neighbor ([\w.:]+).* Down")

    def system(self, node: Node) -> int:
        return 65000 + node.number

    def neighbor(self, port: Port) -> str:
        """The name of the neighbour that a port leads to."""
        return str(port.peers[0].address.ip)

    def sessions(self, node: Node) -> list[str]:
        """The lines that put neighbours into the peer group."""
        return [f"neighbor {self.neighbor(port)} peer-group ALL" for port in node.ports]

    def family(self, node: Node) -> list[str]:
        """More lines for the address family."""
        return []

    def configuration(self, node: Node) -> list[str]:
        return [
            # With the kernel's next-hop groups, a link that is back may stay unused.
            "no zebra nexthop kernel enable",
            f"router bgp {self.system(node)}",
            f" bgp router-id {node.router_id}",
            " bgp log-neighbor-changes",
            " no bgp default ipv4-unicast",
            *([] if self.default_hellos else [f" timers bgp {self.hello} {self.dead}"]),
            " neighbor ALL peer-group",
            f" neighbor ALL remote-as {self.peering}",
            " neighbor ALL timers connect 1",
            *self.sessions(node),
            f" {FAMILY}",
            "  neighbor ALL activate",
            "  redistribute connected",
            f"  {self.redistribute}",
            *(self.quick_timers if self.quick else []),
            *(f"  link {port.name} metric {port.link.cost}" for port in node.ports),
            *self.family(node),
            *node.router_config,
            " exit-address-family",
            "exit",
        ]

    def node_id(self, node: Node) -> str:
        return node.router_id

    def show(self, router: Router, topic: str = "") -> Any:
        return router.show_json(self.daemon, f"show bgp link-state spf {topic}")

    def _interfaces(self, router: Router) -> dict[str, str]:
        return {self.neighbor(port): port.name for port in router.node.ports}

    def adjacencies(self, router: Router) -> Counter[str]:
        up = {
            neighbor["neighbor"]
            for neighbor in self.show(router, "summary").get("neighbors", [])
            if neighbor["state"] == "up"
        }
        return Counter(
            port.name for port in router.node.ports if self.neighbor(port) in up
        )

    def lost_adjacencies(self, router: Router) -> list[str]:
        interfaces = self._interfaces(router)
        return [interfaces[name] for name in super().lost_adjacencies(router)]

    def unacknowledged(self, router: Router) -> int:
        """TCP acknowledges. This is what a timer will yet withdraw."""
        listing = self.show(router)
        down = sum(nlri["status"] == "down" for nlri in listing["nlris"])
        return int(down + listing["heldSessions"])

    def database(self, router: Router) -> Database:
        return {
            "the domain": {
                f"{nlri['type']} NLRI {nlri['subject']} of {nlri['origin']}"
                f" ({nlri['nlri'][-24:]})": (nlri["sequence"], hash(nlri["nlri"]))
                for nlri in self.show(router).get("nlris", [])
                if nlri["status"] != "down"
            }
        }

    def routes(self, router: Router) -> Routes:
        return kernel_routes(router)

    def link_states(self, frame: bytes) -> list[LinkState]:
        """Withdrawals too. A message is seen if one segment holds it whole."""
        packet = frame[ETHERNET_HEADER:]
        if frame[12:14] == b"\x08\x00" and packet[9] == TCP:
            header = 4 * (packet[0] & 0x0F)
        elif frame[12:14] == b"\x86\xdd" and packet[6] == TCP:
            header = 40
        else:
            return []
        payload = packet[header + 4 * (packet[header + 12] >> 4) :]
        return [
            LinkState(nlri.hex(), wire.origin_of(nlri), update.sequence, len(nlri))
            for kind, body in wire.split(payload)[0]
            if kind == wire.UPDATE
            for update in [wire.Update(body)]
            for nlri in update.announced + update.withdrawn
        ]


class Unnumbered(Bgp):
    """The sessions run between link-local addresses, and IPv6 is routed too."""

    sysctls = {
        "net/ipv4/ip_forward": 1,
        "net/ipv4/conf/all/rp_filter": 0,
        "net/ipv4/conf/default/rp_filter": 0,
        "net/ipv6/conf/all/forwarding": 1,
        "net/ipv6/conf/default/forwarding": 1,
        "net/ipv6/conf/all/accept_dad": 0,
        "net/ipv6/conf/default/accept_dad": 0,
    }

    def neighbor(self, port: Port) -> str:
        return port.name

    def sessions(self, node: Node) -> list[str]:
        return [
            f"neighbor {port.name} interface v6only peer-group ALL"
            for port in node.ports
        ]


class PerNeighbor(Bgp):
    """One session for all the links to a neighbour. A test must route its addresses."""

    @staticmethod
    def address(node: Node) -> str:
        return f"10.254.0.{node.number}"

    def neighbor(self, port: Port) -> str:
        return self.address(port.peers[0].node)

    def sessions(self, node: Node) -> list[str]:
        return [
            f"neighbor ALL update-source {self.address(node)}",
            "neighbor ALL disable-connected-check",
            *dict.fromkeys(super().sessions(node)),
        ]

    def family(self, node: Node) -> list[str]:
        return [
            f"link {port.name} address {port.peers[0].address.ip}"
            f" neighbor {self.neighbor(port)}"
            for port in node.ports
        ]


class Reflected(Bgp):
    """One AS. A wire to a router named rr... has a session; any other is a link."""

    peering = "internal"

    @staticmethod
    def is_link(port: Port) -> bool:
        return not any(end.node.name.startswith("rr") for end in port.link.ports)

    def system(self, node: Node) -> int:
        return 65000

    def sessions(self, node: Node) -> list[str]:
        return [
            f"neighbor {self.neighbor(port)} peer-group ALL"
            for port in node.ports
            if not self.is_link(port)
        ]

    def family(self, node: Node) -> list[str]:
        lines = []
        for port in node.ports:
            (far,) = port.peers
            if self.is_link(port):
                lines.append(
                    f"link {port.name} address {far.address.ip}"
                    f" router-id {far.node.router_id} remote-as 65000"
                )
            elif not far.node.name.startswith("rr"):
                lines.append(f"neighbor {far.address.ip} route-reflector-client")
        return lines
