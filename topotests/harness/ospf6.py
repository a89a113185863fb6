# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv3, as ospf6d speaks it."""

import re
import socket
import struct
from collections import Counter
from ipaddress import IPv6Address
from typing import Any

from .ospf import ETHERNET_HEADER, LS_UPDATE, MAX_AGE, QUICK_TIMERS
from .protocol import SECRET, Database, LinkState, Protocol, Routes
from .router import Router
from .topology import Node

IPV6_HEADER = 40
OSPF_HEADER = 16
LSA_HEADER = struct.Struct("!HH4s4sIHH")
BEST_ROUTE = re.compile(r"^\*N \w\w (\S+)(.*(?:\n {4}.*)*)", re.MULTILINE)

LOOPBACKS = IPv6Address("fd00:255::")
TEST_PREFIXES = IPv6Address("fd00:200::")


def lsa_name(kind: int, identifier: str, origin: str) -> str:
    return f"type {kind:#06x} LSA {identifier} of {origin}"


def _live(listing: Any) -> dict[str, tuple[int, int]]:
    headers = (
        LSA_HEADER.unpack_from(bytes.fromhex(lsa["header"])) for lsa in listing["lsa"]
    )
    return {
        lsa_name(kind, *map(socket.inet_ntoa, (identifier, origin))): (number, checksum)
        for age, kind, identifier, origin, number, checksum, _ in headers
        if age < MAX_AGE
    }


class Ospf6(Protocol):
    name = "ospf6"
    domain_name = "0.0.0.0"
    domain = "ospf6 area 0.0.0.0"
    daemon = "ospf6d"
    section = "router ospf6"
    redistribute = "redistribute kernel"
    # Linux may announce the route of an IPv6 address well before the address.
    # ospf6d would redistribute it meanwhile, which costs an LSA and its flush.
    address_flags = "noprefixroute"
    non_transit = "stub-router administrative"
    authentication = [
        f" ipv6 ospf6 authentication key-id 1 hash-algo hmac-sha-256 key {SECRET}"
    ]
    # When an interface goes down, ospf6d logs nothing of its neighbours.
    adjacency_loss = re.compile(
        r"(?:AdjChg: .*%|Interface state change )"
        r"(\w+): (?:Full -> |(?:P\w+|B?DR\w*) -> Down)"
    )

    sysctls = {
        "net/ipv6/conf/all/forwarding": 1,
        "net/ipv6/conf/default/forwarding": 1,
        "net/ipv6/conf/all/accept_dad": 0,
        "net/ipv6/conf/default/accept_dad": 0,
    }

    def configuration(self, node: Node) -> list[str]:
        hellos = [
            f" ipv6 ospf6 hello-interval {self.hello}",
            f" ipv6 ospf6 dead-interval {self.dead}",
        ]
        # The section comes first: setting the router ID resets the process.
        lines = [
            "debug ospf6 interface",
            self.section,
            f" ospf6 router-id {node.router_id}",
            " log-adjacency-changes",
            *(QUICK_TIMERS if self.quick else []),
            f" {self.redistribute}",
            *node.router_config,
            "exit",
            "interface lo",
            f" ipv6 ospf6 area {node.area}",
            "exit",
        ]
        for port in node.ports:
            link = port.link
            lines += [
                f"interface {port.name}",
                *([] if link.broadcast else [" ipv6 ospf6 network point-to-point"]),
                *([] if self.default_hellos else hellos),
                f" ipv6 ospf6 cost {link.cost}",
                *(self.authentication if link.authenticated else []),
                *link.config,
                f" ipv6 ospf6 area {link.area}",
                "exit",
            ]
        return lines

    def node_id(self, node: Node) -> str:
        return node.router_id

    def adjacencies(self, router: Router) -> Counter[str]:
        listing = router.show_json(self.daemon, "show ipv6 ospf6 neighbor")
        # On a LAN, two routers that are neither DR nor BDR stop at 2-Way.
        return Counter(
            neighbor["interfaceName"]
            for neighbor in listing.get("neighbors", [])
            if neighbor["state"] == "Full"
            or (neighbor["state"], neighbor["ifState"], neighbor["interfaceState"])
            == ("Twoway", "DROther", "DROther")
        )

    def unacknowledged(self, router: Router) -> int:
        listing = router.show_json(self.daemon, "show ipv6 ospf6 neighbor detail")
        return sum(neighbor["reTransListCount"] for neighbor in listing.values())

    def database(self, router: Router) -> Database:
        listing = router.show_json(self.daemon, "show ipv6 ospf6 database dump")
        database = {
            f"area {area['areaId']}": _live(area)
            for area in listing.get("areaScopedLinkStateDb", [])
        }
        for scope in listing.get("asScopedLinkStateDb", []):
            database["the AS"] = _live(scope)
        return database

    def routes(self, router: Router) -> Routes:
        # The JSON has one route for each prefix, and that need not be the best.
        listing = router.show(self.daemon, "show ipv6 ospf6 route")
        return {
            network: frozenset(re.findall(r"fe80:\S* +(\w+)", hops))
            for network, hops in BEST_ROUTE.findall(listing)
        }

    def link_states(self, frame: bytes) -> list[LinkState]:
        packet = frame[ETHERNET_HEADER:]
        if frame[12:14] != b"\x86\xdd" or packet[6] != 89:
            return []
        if packet[IPV6_HEADER + 1] != LS_UPDATE:
            return []
        (count,) = struct.unpack_from("!I", packet, IPV6_HEADER + OSPF_HEADER)
        offset = IPV6_HEADER + OSPF_HEADER + 4
        found: list[LinkState] = []
        for _ in range(count):
            _, kind, identifier, router, sequence, _, size = LSA_HEADER.unpack_from(
                packet, offset
            )
            origin = socket.inet_ntoa(router)
            name = lsa_name(kind, socket.inet_ntoa(identifier), origin)
            found.append(LinkState(name, origin, sequence, size))
            offset += size
        return found

    def on_bird(self) -> Protocol:
        from .bird import BirdOspf6  # which derives from this class

        return BirdOspf6(self.hello, self.dead)

    def loopback(self, node: Node) -> str:
        return f"{LOOPBACKS + node.number}/128"

    def test_network(self, serial: int) -> str:
        return f"{TEST_PREFIXES + serial}/128"

    def is_host_route(self, network: str) -> bool:
        return network.startswith((str(LOOPBACKS), str(TEST_PREFIXES)))
