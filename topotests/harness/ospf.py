# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv2, as ospfd speaks it."""

import re
import socket
import struct
from collections import Counter
from typing import Any, Iterator

from .protocol import SECRET, Database, LinkState, Protocol, Routes
from .router import Router
from .topology import Node

MAX_AGE = 3600
DO_NOT_AGE = 0x8000
ETHERNET_HEADER = 14
OSPF_HEADER = 24
LS_UPDATE = 4
LSA_HEADER = struct.Struct("!3xB4s4sI2xH")
QUICK_TIMERS = [" timers lsa min-arrival 0", " timers throttle spf 50 100 1000"]

AREA_LSAS = {
    "routerLinkStates": 1,
    "networkLinkStates": 2,
    "summaryLinkStates": 3,
    "asbrSummaryLinkStates": 4,
    "nssaExternalLinkStates": 7,
    "areaLocalOpaqueLsa": 10,
}
AS_LSAS = {"asExternalLinkStates": 5, "asExternalOpaqueLsa": 11}


def lsa_name(kind: int, identifier: str, origin: str) -> str:
    return f"type {kind} LSA {identifier} of {origin}"


def _live(listing: Any, kinds: dict[str, int]) -> dict[str, tuple[int, int]]:
    return {
        lsa_name(kind, lsa["lsId"], lsa["advertisedRouter"]): (
            int(lsa["sequenceNumber"], 16),
            int(lsa["checksum"], 16),
        )
        for key, kind in kinds.items()
        for lsa in listing.get(key, [])
        if lsa["lsaAge"] & ~DO_NOT_AGE < MAX_AGE
    }


class Ospf(Protocol):
    name = "ospf"
    domain_name = "0.0.0.0"
    domain = "ospf area 0.0.0.0"
    daemon = "ospfd"
    section = "router ospf"
    redistribute = "redistribute kernel"
    non_transit = "max-metric router-lsa administrative"
    authentication = [
        " ip ospf authentication message-digest",
        f" ip ospf message-digest-key 1 md5 {SECRET}",
    ]
    adjacency_loss = re.compile(r"AdjChg: .* on (\w+):\S+ Full -> ")

    def configuration(self, node: Node) -> list[str]:
        hellos = [
            f" ip ospf hello-interval {self.hello}",
            f" ip ospf dead-interval {self.dead}",
        ]
        lines = ["interface lo", f" ip ospf area {node.area}", "exit"]
        for port in node.ports:
            link = port.link
            lines += [
                f"interface {port.name}",
                *([] if link.broadcast else [" ip ospf network point-to-point"]),
                *([] if self.default_hellos else hellos),
                f" ip ospf cost {link.cost}",
                f" ip ospf area {link.area}",
                *(self.authentication if link.authenticated else []),
                *link.config,
                "exit",
            ]
        return lines + [
            self.section,
            f" ospf router-id {node.router_id}",
            " log-adjacency-changes",
            " capability opaque",
            *([" timers throttle lsa all 100", *QUICK_TIMERS] if self.quick else []),
            f" {self.redistribute}",
            *node.router_config,
            "exit",
        ]

    def node_id(self, node: Node) -> str:
        return node.router_id

    def _neighbors(self, router: Router) -> Iterator[Any]:
        listing = router.show_json(self.daemon, "show ip ospf neighbor")
        for neighbors in listing.get("neighbors", {}).values():
            yield from neighbors

    def adjacencies(self, router: Router) -> Counter[str]:
        # On a LAN, two routers that are neither DR nor BDR stop at 2-Way.
        return Counter(
            neighbor["ifaceName"].partition(":")[0]
            for neighbor in self._neighbors(router)
            if neighbor["nbrState"].startswith(("Full", "2-Way/DROther"))
        )

    def unacknowledged(self, router: Router) -> int:
        return sum(
            neighbor["linkStateRetransmissionListCounter"]
            for neighbor in self._neighbors(router)
        )

    def database(self, router: Router) -> Database:
        listing = router.show_json(self.daemon, "show ip ospf database")
        scopes = {
            f"area {area}": _live(lsas, AREA_LSAS)
            for area, lsas in listing.get("areas", {}).items()
        }
        return {**scopes, "the AS": _live(listing, AS_LSAS)}

    def routes(self, router: Router) -> Routes:
        listing = router.show_json(self.daemon, "show ip ospf route")
        return {
            network: frozenset(hop["via"] for hop in route["nexthops"] if "via" in hop)
            for network, route in listing.items()
            if "/" in network
        }

    def link_states(self, frame: bytes) -> list[LinkState]:
        packet = frame[ETHERNET_HEADER:]
        if frame[12:14] != b"\x08\x00" or packet[9] != 89:
            return []
        # An LSA larger than the MTU travels alone; its first fragment counts.
        if int.from_bytes(packet[6:8], "big") & 0x1FFF:
            return []
        offset = 4 * (packet[0] & 0x0F)
        if packet[offset + 1] != LS_UPDATE:
            return []
        (count,) = struct.unpack_from("!I", packet, offset + OSPF_HEADER)
        offset += OSPF_HEADER + 4
        found: list[LinkState] = []
        while len(found) < count and offset + LSA_HEADER.size <= len(packet):
            kind, identifier, router, sequence, size = LSA_HEADER.unpack_from(
                packet, offset
            )
            origin = socket.inet_ntoa(router)
            name = lsa_name(kind, socket.inet_ntoa(identifier), origin)
            found.append(LinkState(name, origin, sequence, size))
            offset += size
        return found

    def on_bird(self) -> Protocol:
        from .bird import BirdOspf  # which derives from this class

        return BirdOspf(self.hello, self.dead)
