# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv3 by the byte: made-up LSAs, and the hellos and LSAs of real routers."""

import itertools
import socket
import struct
from dataclasses import dataclass
from typing import Iterator

from .tap import ETH_P_ALL
from .fabric import Fabric
from .ospf import ETHERNET_HEADER, LS_UPDATE
from .ospf6 import IPV6_HEADER, LSA_HEADER, OSPF_HEADER, lsa_name
from .router import Router
from .topology import Port
from .waiting import eventually, require

OSPF = 89
HELLO = 1
RI_LSA = 0xA00C
FT_LSA = 0xBFF0
FIRST_SEQUENCE = 0x80000001
# In the second byte of a hello's options.
L_BIT = 0x02
L_BIT_AT = OSPF_HEADER + 6


def fletcher(data: bytes, offset: int) -> int:
    """The checksum of RFC 905 annex B, for the two zero bytes at `offset`."""
    plain, weighted = sum(data), sum(itertools.accumulate(data))
    high = ((len(data) - offset - 1) * plain - weighted) % 255 or 255
    return high << 8 | ((-plain - high) % 255 or 255)


def sums_to_zero(data: bytes) -> bool:
    """True if the data hold their own Internet checksum."""
    return int.from_bytes(data, "big") % 0xFFFF == 0


class Lsa:
    """An LSA with one unassigned TLV; by default of a router that does not exist."""

    def __init__(
        self,
        number: int,
        origin: str = "10.9.9.9",
        kind: int = FT_LSA,
        sequence: int = 5,
        value: int = 0,
        size: int = 4,
    ) -> None:
        identifier = number.to_bytes(4, "big")
        self.name = lsa_name(kind, socket.inet_ntoa(identifier), origin)
        self._body = struct.pack("!HH", 999, size) + value.to_bytes(size, "big")
        self._fields = (kind, identifier, socket.inet_aton(origin), sequence)
        self.checksum = 0
        self.checksum = fletcher(self.encode()[2:], 14)
        self.version = sequence, self.checksum

    def encode(self, age: int = 1) -> bytes:
        size = LSA_HEADER.size + len(self._body)
        return LSA_HEADER.pack(age, *self._fields, self.checksum, size) + self._body


def port_to(router: Router, neighbor: str) -> Port:
    return next(
        port
        for port in router.node.ports
        if any(peer.node.name == neighbor for peer in port.peers)
    )


def send_packet(router: Router, port: Port, packet: bytes) -> None:
    """To all routers on the link, with the sender's daemon knowing nothing."""
    with router.namespace.network():
        with socket.socket(socket.AF_INET6, socket.SOCK_RAW, OSPF) as raw:
            raw.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_CHECKSUM, 12)
            raw.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
            raw.sendto(packet, ("ff02::5", 0, 0, socket.if_nametoindex(port.name)))


def send(fabric: Fabric, sender: str, receiver: str, *lsas: bytes) -> None:
    """An update on the link between two routers."""
    port = port_to(fabric[sender], receiver)
    body = struct.pack("!I", len(lsas)) + b"".join(lsas)
    names = map(socket.inet_aton, (port.node.router_id, port.link.area))
    header = struct.pack("!BBH4s4s4x", 3, LS_UPDATE, OSPF_HEADER + len(body), *names)
    send_packet(fabric[sender], port, header + body)


def wait_live(router: Router, name: str, timeout: float = 30) -> None:
    eventually(lambda: require(router.live(name), f"{router} lacks {name}"), timeout)


def wait_flushed(router: Router, name: str) -> None:
    eventually(lambda: require(not router.live(name), f"{router} has {name}"))


def held(router: Router) -> dict[str, bytes]:
    """The header of each LSA of area or AS scope, flushed ones too."""
    listing = router.show_json("ospf6d", "show ipv6 ospf6 database dump")
    found = {}
    for scopes in ("areaScopedLinkStateDb", "asScopedLinkStateDb"):
        for lsa in (lsa for scope in listing.get(scopes, []) for lsa in scope["lsa"]):
            header = bytes.fromhex(lsa["header"])
            _, kind, *names = LSA_HEADER.unpack_from(header)[:4]
            found[lsa_name(kind, *map(socket.inet_ntoa, names))] = header
    return found


@dataclass(frozen=True)
class Hello:
    # The source's and the destination's, as in the IPv6 header.
    addresses: bytes
    packet: bytes
    # The LLS block, or nothing; and the authentication trailer, or nothing.
    block: bytes
    trailer: bytes

    @property
    def multicast(self) -> bool:
        return self.addresses[16] == 0xFF

    @property
    def checksum_is_right(self) -> bool:
        """RFC 5340 A.3.1: the pseudo-header has the length of the OSPF header."""
        lengths = struct.pack("!II", len(self.packet), OSPF)
        return sums_to_zero(self.addresses + lengths + self.packet)


def hellos_from(router: Router, port: Port) -> Iterator[Hello]:
    """The hellos that a router sends on a port, from the first call of next()."""
    with router.namespace.network():
        tap = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        tap.bind((port.name, ETH_P_ALL))
    with tap:
        tap.settimeout(30)
        while True:
            frame, address = tap.recvfrom(1 << 16)
            ip, rest = frame[ETHERNET_HEADER:], frame[ETHERNET_HEADER + IPV6_HEADER :]
            if address[1:3] != (0x86DD, socket.PACKET_OUTGOING):
                continue
            if ip[6] != OSPF or rest[1] != HELLO:
                continue
            end = block_end = int.from_bytes(rest[2:4], "big")
            if rest[L_BIT_AT] & L_BIT:
                block_end += 4 * int.from_bytes(rest[end + 2 : end + 4], "big")
            yield Hello(ip[8:40], rest[:end], rest[end:block_end], rest[block_end:])
