# SPDX-License-Identifier: GPL-2.0-or-later
"""Made-up routers behind a real one: a large domain at the cost of a small one.

The gateway's daemon brings up an adjacency with a long dead interval and is killed.
A script then takes its place, and floods its link state and those of the others.
"""

import abc
import socket
import struct
from collections import defaultdict
from ipaddress import IPv4Address
from typing import Iterable

from .router import Router
from .waiting import eventually, require

FIRST_ID = int(IPv4Address("10.254.0.0"))
GATEWAY = -1
# Small enough for a daemon's socket buffer.
BATCH = 100
COST = 10
OSPF = 89
LS_UPDATE = 4


def _with_checksum(data: bytes, at: int) -> bytes:
    """Fills in the two zero bytes at `at`, as ISO 8473 says."""
    total = sum(data)
    weighted = sum((len(data) - place) * byte for place, byte in enumerate(data))
    first = ((len(data) - at - 1) * total - weighted) % 255 or 255
    second = (-total - first) % 255 or 255
    return data[:at] + bytes([first, second]) + data[at + 2 :]


class Hinterland(abc.ABC):
    """The made-up routers are numbered from 0; the gateway has one real link."""

    # For both ends of that link.
    long_dead_interval: str

    def __init__(self, gateway: Router, witness: Router) -> None:
        self._gateway = gateway
        self._witness = witness
        (self._port,) = gateway.node.ports
        self._sequence = 0x1000
        self._advertised: dict[int, set[int]] = {}
        gateway.kill(gateway.protocol.daemon)

    def advertise(self, links: Iterable[tuple[int, int]]) -> None:
        """Flood what has changed. Routers that have no link left say nothing."""
        neighbors = defaultdict(set)
        for one, other in links:
            neighbors[one].add(other)
            neighbors[other].add(one)
        changed = [
            number
            for number in sorted(neighbors, reverse=True)
            if neighbors[number] != self._advertised.get(number)
        ]
        self._advertised.update(neighbors)
        for start in range(0, len(changed), BATCH):
            self._sequence += 1
            eventually(lambda: self._flood(changed[start : start + BATCH]))

    def _flood(self, numbers: list[int]) -> None:
        def held() -> int:
            return sum(
                sequence & 0xFFFF == self._sequence
                for scope in self._witness.protocol.database(self._witness).values()
                for sequence, _ in scope.values()
            )

        if held() < len(numbers):
            with self._gateway.namespace.network():
                self._send([self._link_state(number) for number in numbers])
        require(held() == len(numbers), f"{self._witness} lacks made-up link states")

    @abc.abstractmethod
    def _link_state(self, number: int) -> bytes:
        """That router's LS."""

    @abc.abstractmethod
    def _send(self, link_states: list[bytes]) -> None:
        """Called in the gateway's namespace."""


class OspfHinterland(Hinterland):
    long_dead_interval = " ip ospf dead-interval 600"

    def _id(self, number: int) -> int:
        if number == GATEWAY:
            return int(IPv4Address(self._gateway.node.router_id))
        return FIRST_ID + number

    def _neighbors(self, number: int) -> list[int]:
        real = int(IPv4Address(self._port.peers[0].node.router_id))
        made_up = [self._id(each) for each in sorted(self._advertised[number])]
        return [real, *made_up] if number == GATEWAY else made_up

    def _lsa(self, kind: int, identifier: int, number: int, body: bytes) -> bytes:
        sequence = 0x80000000 + self._sequence
        header = struct.pack(
            "!HIII2xH", kind, identifier, self._id(number), sequence, 20 + len(body)
        )
        return b"\0\1" + _with_checksum(header + body, 14)

    def _link_state(self, number: int) -> bytes:
        links = [
            struct.pack("!IIBxH", far, int(self._port.address.ip), 1, COST)
            for far in self._neighbors(number)
        ]
        body = struct.pack("!2xH", len(links)) + b"".join(links)
        return self._lsa(0x0201, self._id(number), number, body)

    def _updates(self, lsas: list[bytes], version: int, padding: int) -> list[bytes]:
        """Without their checksums."""
        groups = [lsas[start : start + 10] for start in range(0, len(lsas), 10)]
        bodies = [struct.pack("!I", len(each)) + b"".join(each) for each in groups]
        header = struct.Struct(f"!BBHI{padding}x")
        return [
            header.pack(version, LS_UPDATE, header.size + len(body), self._id(GATEWAY))
            + body
            for body in bodies
        ]

    def _send(self, link_states: list[bytes]) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_RAW, OSPF) as raw:
            for packet in self._updates(link_states, version=2, padding=16):
                checksum = (-int.from_bytes(packet, "big") % 0xFFFF).to_bytes(2, "big")
                peer = str(self._port.peers[0].address.ip)
                raw.sendto(packet[:12] + checksum + packet[14:], (peer, 0))


class Ospf6Hinterland(OspfHinterland):
    long_dead_interval = " ipv6 ospf6 dead-interval 600"

    def _link_state(self, number: int) -> bytes:
        # An interface is numbered after the router that it leads to.
        links = [
            struct.pack("!BxHIII", 1, COST, far, self._id(number), far)
            for far in self._neighbors(number)
        ]
        return self._lsa(0x2001, 0, number, b"\0\0\0\x13" + b"".join(links))

    def _send(self, link_states: list[bytes]) -> None:
        all_routers = "ff02::5", 0, 0, socket.if_nametoindex(self._port.name)
        with socket.socket(socket.AF_INET6, socket.SOCK_RAW, OSPF) as raw:
            raw.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_CHECKSUM, 12)
            for packet in self._updates(link_states, version=3, padding=8):
                raw.sendto(packet, all_routers)


class IsisHinterland(Hinterland):
    long_dead_interval = " isis hello-multiplier 100"

    def _id(self, number: int) -> bytes:
        if number == GATEWAY:
            return self._system(self._gateway.protocol.node_id(self._gateway.node))
        return (FIRST_ID + number).to_bytes(6, "big")

    @staticmethod
    def _system(text: str) -> bytes:
        return bytes.fromhex(text.replace(".", ""))

    def _link_state(self, number: int) -> bytes:
        neighbors = [self._id(each) for each in sorted(self._advertised[number])]
        if number == GATEWAY:
            real = self._gateway.protocol.node_id(self._port.peers[0].node)
            neighbors.append(self._system(real))
        reach = b"".join(struct.pack("!6sIx", far, COST) for far in neighbors)
        # Level 2; the TLVs Protocols Supported and Extended IS Reachability.
        rest = struct.pack("!6s2xI2xB", self._id(number), self._sequence, 3)
        rest += b"\x81\x01\xcc" + bytes([22, len(reach)]) + reach
        header = b"\x83\x1b\x01\x00\x14\x01\x00\x00"
        header += struct.pack("!HH", 12 + len(rest), 1200)
        return header + _with_checksum(rest, 12)

    def _send(self, link_states: list[bytes]) -> None:
        all_systems = bytes.fromhex("09002b000005")
        with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
            raw.bind((self._port.name, 0))
            addresses = all_systems + raw.getsockname()[4]
            for lsp in link_states:
                llc = struct.pack("!H", 3 + len(lsp)) + b"\xfe\xfe\x03"
                raw.send(addresses + llc + lsp)


HINTERLANDS = {"ospf": OspfHinterland, "ospf6": Ospf6Hinterland, "isis": IsisHinterland}
