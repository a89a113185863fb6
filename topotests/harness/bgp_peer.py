# SPDX-License-Identifier: GPL-2.0-or-later
"""A scripted BGP-SPF peer in the namespace of a router that is powered off."""

import socket
import struct

from . import bgp_wire as wire
from .router import Router
from .waiting import NotYet, eventually, require

IPV4_UNICAST = struct.pack("!HB", 1, 1)


class ScriptedPeer:
    """It has no hold timer, so it may stay silent."""

    def __init__(self, router: Router, system: int) -> None:
        self.router = router
        self.system = system
        self.port = router.node.ports[0]
        self.node = wire.descriptor(256, system, router.node.router_id)
        self.messages: list[tuple[int, bytes]] = []
        self._socket = socket.socket()
        self._pending = b""
        router.namespace.ip([f"link set {self.port.name} up"])

    def connect(self, *families: bytes) -> None:
        capabilities = [
            b"\x01\x04" + family[:2] + b"\0" + family[2:] for family in families
        ] + [b"\x41\x04" + struct.pack("!I", self.system), b"\x02\0"]
        options = b"".join(bytes([2, len(each)]) + each for each in capabilities)
        identifier = socket.inet_aton(self.router.node.router_id)
        greeting = struct.pack("!BHH4sB", 4, self.system, 0, identifier, len(options))

        def attempt() -> None:
            self.close()
            with self.router.namespace.network():
                self._socket = socket.socket()
            self._socket.settimeout(2)
            try:
                self._socket.connect((str(self.port.peers[0].address.ip), 179))
                self.send(wire.message(wire.OPEN, greeting + options))
                self.send(wire.message(wire.KEEPALIVE))
                while not self.received(wire.UPDATE):
                    require(self._read(), "the router closed the connection")
            except OSError as error:
                raise NotYet(f"no session: {error}") from None

        eventually(attempt)

    def close(self) -> None:
        self._socket.close()
        self.messages, self._pending = [], b""

    def send(self, message: bytes) -> None:
        self._socket.sendall(message)

    def _read(self) -> bool:
        data = self._socket.recv(1 << 20)
        messages, self._pending = wire.split(self._pending + data)
        self.messages += messages
        return bool(data)

    def received(self, kind: int) -> list[bytes]:
        """The bodies of all such messages so far."""
        self._socket.setblocking(False)
        try:
            while self._read():
                pass
        except (BlockingIOError, ConnectionResetError):
            pass
        self._socket.settimeout(2)
        return [body for each, body in self.messages if each == kind]

    def updates(self) -> list[wire.Update]:
        return [wire.Update(body) for body in self.received(wire.UPDATE)]

    def path(self) -> list[bytes]:
        return [
            wire.attribute(0x40, 1, b"\0"),
            wire.attribute(0x40, 2, struct.pack("!BBI", 2, 1, self.system)),
        ]

    def reach(self, nlris: bytes) -> bytes:
        next_hop = self.port.address.ip.packed
        value = wire.FAMILY + b"\4" + next_hop + b"\0" + nlris
        return wire.attribute(0x80, wire.MP_REACH, value)

    def announce(self, nlris: bytes, tlvs: bytes | None) -> None:
        """With None, there is no BGP-LS attribute."""
        more = [] if tlvs is None else [wire.attribute(0x80, wire.LINK_STATE, tlvs)]
        self.send(wire.update(self.reach(nlris), *self.path(), *more))
