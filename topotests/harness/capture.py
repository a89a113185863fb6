# SPDX-License-Identifier: GPL-2.0-or-later
"""Counting the copies of link states that routers receive, from real packets."""

import selectors
import socket
import struct
import threading
import time
from collections import deque
from typing import NamedTuple

from .fabric import Fabric
from .protocol import LinkState
from .router import Router
from .topology import Port
from .waiting import FabricError, require

ETH_P_ALL = 3
SO_RCVBUFFORCE = 33
SO_TIMESTAMPNS = 35
SOL_PACKET = 263
PACKET_STATISTICS = 6
PACKET_IGNORE_OUTGOING = 23
TIMESPEC = struct.Struct("@ll")
# Reading in batches disturbs the flooding less than waking for each packet.
BATCH_SECONDS = 0.05


class Copy(NamedTuple):
    """An LS arriving at a port, at a time by the kernel's real-time clock."""

    time: float
    port: Port
    link_state: LinkState


class Capture:
    """A packet socket in every router, for the length of a `with` block.

    `copies` grows meanwhile; frames are decoded only when it is read. Leaving the
    block raises if the kernel dropped a packet, so a count is never too low.
    """

    def __init__(self, fabric: Fabric) -> None:
        self._copies: list[Copy] = []
        self._frames: deque[tuple[float, Port, bytes]] = deque()
        self._latest = 0.0
        self._fabric = fabric
        self._selector = selectors.DefaultSelector()
        self._stopping = threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._complete = False

    def __enter__(self) -> "Capture":
        for router in self._fabric.routers.values():
            with router.namespace.network():
                tap = socket.socket(
                    socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL)
                )
            tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 32 << 20)
            tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
            tap.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
            tap.setblocking(False)
            self._selector.register(tap, selectors.EVENT_READ, (tap, router))
        self._reader.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping.set()
        self._reader.join()
        dropped = 0
        for key in self._selector.get_map().values():
            with key.data[0] as tap:
                statistics = tap.getsockopt(SOL_PACKET, PACKET_STATISTICS, 8)
                dropped += struct.unpack("II", statistics)[1]
        self._selector.close()
        if dropped or not self._complete:
            raise FabricError(f"the capture is incomplete ({dropped} packets dropped)")

    @property
    def copies(self) -> list[Copy]:
        for _ in range(len(self._frames)):
            when, port, frame = self._frames.popleft()
            for link_state in self._fabric[port.node.name].protocol.link_states(frame):
                self._copies.append(Copy(when, port, link_state))
                self._latest = max(self._latest, when)
        return self._copies

    def _read(self) -> None:
        while not self._complete:
            last_round = self._stopping.wait(BATCH_SECONDS)
            for key, _ in self._selector.select(0):
                self._drain(*key.data)
            self._complete = last_round

    def _drain(self, tap: socket.socket, router: Router) -> None:
        ports = {port.name: port for port in router.node.ports}
        while True:
            try:
                frame, ancillary, _, address = tap.recvmsg(1 << 16, 64)
            except BlockingIOError:
                return
            if address[0] in ports and address[2] != socket.PACKET_OUTGOING:
                seconds, nanoseconds = TIMESPEC.unpack(ancillary[0][2])
                when = seconds + nanoseconds / 1e9
                self._frames.append((when, ports[address[0]], frame))

    def wait_for_silence(self, seconds: float, timeout: float = 60) -> None:
        """Wait until no LS has been on any link for so long."""
        began = since = time.time()
        while True:
            require(since - began < timeout, "link states are still flooding")
            time.sleep(max(since + seconds + BATCH_SECONDS - time.time(), 0))
            if not self.copies or self._latest <= since:
                return
            since = self._latest
