# SPDX-License-Identifier: GPL-2.0-or-later
"""BGP-LS-SPF messages, built and read without any of the product's code."""

import socket
import struct
from ipaddress import ip_network

MARKER = b"\xff" * 16
OPEN, UPDATE, NOTIFICATION, KEEPALIVE, ROUTE_REFRESH = range(1, 6)
MP_REACH, MP_UNREACH, LINK_STATE = 14, 15, 29
FAMILY = struct.pack("!HB", 16388, 80)
NODE, LINK, PREFIX4, PREFIX6, FLOODING = 1, 2, 3, 4, 65001
LINK_METRIC, PREFIX_METRIC, SEQUENCE, STATUS = 1095, 1155, 1181, 1184


def message(kind: int, body: bytes = b"") -> bytes:
    return MARKER + struct.pack("!HB", 19 + len(body), kind) + body


def split(stream: bytes) -> tuple[list[tuple[int, bytes]], bytes]:
    """The types and bodies of the whole messages, and what is left."""
    messages = []
    while len(stream) >= 19 and stream.startswith(MARKER):
        size, kind = struct.unpack_from("!HB", stream, 16)
        if not 19 <= size <= len(stream):
            break
        messages.append((kind, stream[19:size]))
        stream = stream[size:]
    return messages, stream


def tlv(kind: int, value: bytes) -> bytes:
    return struct.pack("!HH", kind, len(value)) + value


def number(kind: int, value: int, size: int) -> bytes:
    return tlv(kind, value.to_bytes(size, "big"))


def tlvs(data: bytes) -> list[tuple[int, bytes]]:
    found = []
    while data:
        kind, size = struct.unpack_from("!HH", data)
        found.append((kind, data[4 : 4 + size]))
        data = data[4 + size :]
    return found


def descriptor(kind: int, system: int, identifier: str) -> bytes:
    return tlv(kind, number(512, system, 4) + tlv(516, socket.inet_aton(identifier)))


def nlri(kind: int, *descriptors: bytes, protocol: int = 4) -> bytes:
    return tlv(kind, bytes([protocol]) + bytes(8) + b"".join(descriptors))


def reachability(network: str) -> bytes:
    parsed = ip_network(network)
    significant = parsed.network_address.packed[: (parsed.prefixlen + 7) // 8]
    return tlv(265, bytes([parsed.prefixlen]) + significant)


def descriptors_of(whole: bytes) -> dict[int, bytes]:
    private = int.from_bytes(whole[:2], "big") == FLOODING
    return dict(tlvs(whole[17 if private else 13 :]))


def origin_of(whole: bytes) -> str:
    return socket.inet_ntoa(dict(tlvs(descriptors_of(whole)[256]))[516])


def attribute(flags: int, kind: int, value: bytes) -> bytes:
    return struct.pack("!BBH", flags | 0x10, kind, len(value)) + value


def update(*attributes: bytes, unicast: bytes = b"") -> bytes:
    joined = b"".join(attributes)
    return message(UPDATE, struct.pack("!HH", 0, len(joined)) + joined + unicast)


class Update:
    """What the body of an UPDATE says in our family."""

    def __init__(self, body: bytes) -> None:
        self.body = body
        self.attributes: dict[int, bytes] = {}
        rest = body[2 + int.from_bytes(body[:2], "big") :]
        rest = rest[2 : 2 + int.from_bytes(rest[:2], "big")]
        while rest:
            start = 4 if rest[0] & 0x10 else 3
            end = start + int.from_bytes(rest[2:start], "big")
            self.attributes[rest[1]] = rest[start:end]
            rest = rest[end:]
        self.tlvs = dict(tlvs(self.attributes.get(LINK_STATE, b"")))
        self.sequence = int.from_bytes(self.tlvs.get(SEQUENCE, b""), "big")
        self.announced = self._nlris(MP_REACH)
        self.withdrawn = self._nlris(MP_UNREACH)

    def _nlris(self, kind: int) -> list[bytes]:
        value = self.attributes.get(kind, b"")
        if not value.startswith(FAMILY):
            return []
        start = 5 + value[3] if kind == MP_REACH else 3
        return [tlv(*each) for each in tlvs(value[start:])]
