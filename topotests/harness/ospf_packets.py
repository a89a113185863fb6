# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv2's packets by their type: hearing them, dropping them, and sending one."""

import socket
import struct
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Iterator

from .ospf import OSPF_HEADER
from .router import Router
from .topology import Port

OSPF = 89
HELLO = 1
LS_ACKNOWLEDGMENT = 5
CRYPTOGRAPHIC = 2
OPTION_L = 0x10


@dataclass(frozen=True)
class Packet:
    source: str
    destination: str
    # From the OSPF header to the end of the IP packet.
    data: bytes

    @property
    def kind(self) -> int:
        return self.data[1]

    @property
    def length(self) -> int:
        return int.from_bytes(self.data[2:4], "big")

    @property
    def announces_lls(self) -> bool:
        return self.kind == HELLO and bool(self.data[OSPF_HEADER + 6] & OPTION_L)

    @property
    def lls(self) -> bytes:
        """What follows the packet and its digest."""
        digest = self.data[19] if self.data[15] == CRYPTOGRAPHIC else 0
        return self.data[self.length + digest :]


class Listener:
    """The packets that a router's daemon gets on one port, during a `with` block."""

    def __init__(self, router: Router, port: Port) -> None:
        self._packets: list[Packet] = []
        with router.namespace.network():
            self._socket = socket.socket(socket.AF_INET, socket.SOCK_RAW, OSPF)
        self._socket.setsockopt(
            socket.SOL_SOCKET, socket.SO_BINDTODEVICE, port.name.encode()
        )
        self._socket.setblocking(False)

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *exception: object) -> None:
        self._socket.close()

    @property
    def packets(self) -> list[Packet]:
        while True:
            try:
                data = self._socket.recv(1 << 16)
            except BlockingIOError:
                return self._packets
            ends = socket.inet_ntoa(data[12:16]), socket.inet_ntoa(data[16:20])
            self._packets.append(Packet(*ends, data[4 * (data[0] & 0x0F) :]))

    @property
    def hellos(self) -> list[Packet]:
        return [packet for packet in self.packets if packet.kind == HELLO]


@contextmanager
def treating(router: Router, kind: int, statement: str = "drop") -> Iterator[None]:
    """Apply an nft statement to the packets of one type that a router receives."""
    chain = "type filter hook input priority 0;"
    rule = f"ip protocol {OSPF} @th,8,8 {kind} {statement};"
    table = f"table ip ospf{kind} {{\nchain input {{ {chain} {rule} }}\n}}\n"
    router.namespace.run("nft", "-f", "-", stdin=table)
    yield
    router.namespace.run("nft", "delete", "table", "ip", f"ospf{kind}")


def send(router: Router, port: Port, kind: int, body: bytes) -> None:
    """To the far end of a backbone link without authentication, as this router."""
    router_id = socket.inet_aton(router.node.router_id)
    header = struct.pack("!BBH4s16x", 2, kind, OSPF_HEADER + len(body), router_id)
    packet = header + body
    checksum = (-int.from_bytes(packet, "big") % 0xFFFF).to_bytes(2, "big")
    with router.namespace.network():
        with socket.socket(socket.AF_INET, socket.SOCK_RAW, OSPF) as raw:
            peer = str(port.peers[0].address.ip)
            raw.sendto(packet[:12] + checksum + packet[14:], (peer, 0))
