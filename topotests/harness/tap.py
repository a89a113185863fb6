# SPDX-License-Identifier: GPL-2.0-or-later
"""Packet sockets in routers, and a thread that hands over the frames that arrive."""

import abc
import selectors
import socket
import struct
import threading
from typing import Iterable, Self

from .fabric import Fabric
from .router import Router
from .topology import Port
from .waiting import FabricError

ETH_P_ALL = 3
SO_RCVBUFFORCE = 33
SO_TIMESTAMPNS = 35
SOL_PACKET = 263
PACKET_STATISTICS = 6
PACKET_IGNORE_OUTGOING = 23
TIMESPEC = struct.Struct("@ll")
# Reading in batches disturbs the flooding less than waking for each packet.
BATCH_SECONDS = 0.05


class Tap(abc.ABC):
    """A socket in each of `routers`, or in all, for the length of a `with` block.

    Leaving the block raises if the kernel dropped a packet, so a count is never
    too low.
    """

    def __init__(self, fabric: Fabric, routers: Iterable[Router] = ()) -> None:
        self._fabric = fabric
        self._routers = list(routers or fabric.routers.values())
        self._selector = selectors.DefaultSelector()
        self._stopping = threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._complete = False

    @abc.abstractmethod
    def _take(self, when: float, port: Port, frame: bytes) -> None:
        """On the reader's thread. The time is by the kernel's real-time clock."""

    def __enter__(self) -> Self:
        for router in self._routers:
            with router.namespace.network():
                tap = socket.socket(
                    socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL)
                )
            tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 32 << 20)
            tap.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
            tap.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
            tap.setblocking(False)
            ports = {port.name: port for port in router.node.ports}
            self._selector.register(tap, selectors.EVENT_READ, (tap, ports))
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

    def _read(self) -> None:
        while not self._complete:
            last_round = self._stopping.wait(BATCH_SECONDS)
            for key, _ in self._selector.select(0):
                self._drain(*key.data)
            self._complete = last_round

    def _drain(self, tap: socket.socket, ports: dict[str, Port]) -> None:
        while True:
            try:
                frame, ancillary, _, address = tap.recvmsg(1 << 16, 64)
            except BlockingIOError:
                return
            if address[0] in ports and address[2] != socket.PACKET_OUTGOING:
                seconds, nanoseconds = TIMESPEC.unpack(ancillary[0][2])
                self._take(seconds + nanoseconds / 1e9, ports[address[0]], frame)
