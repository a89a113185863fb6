# SPDX-License-Identifier: GPL-2.0-or-later
"""Keeping each copy of a link state that routers receive, from real packets."""

import time
from collections import deque
from typing import NamedTuple

from .fabric import Fabric
from .protocol import LinkState
from .tap import BATCH_SECONDS, Tap
from .topology import Port
from .waiting import require


class Copy(NamedTuple):
    """An LS arriving at a port, at a time by the kernel's real-time clock."""

    time: float
    port: Port
    link_state: LinkState


class Capture(Tap):
    """`copies` grows meanwhile; frames are decoded only when it is read.

    A storm would fill the memory. Traffic, in traffic.py, only counts.
    """

    def __init__(self, fabric: Fabric) -> None:
        super().__init__(fabric)
        self._copies: list[Copy] = []
        self._frames: deque[tuple[float, Port, bytes]] = deque()
        self._latest = 0.0

    def _take(self, when: float, port: Port, frame: bytes) -> None:
        self._frames.append((when, port, frame))

    @property
    def copies(self) -> list[Copy]:
        for _ in range(len(self._frames)):
            when, port, frame = self._frames.popleft()
            for link_state in self._fabric[port.node.name].protocol.link_states(frame):
                self._copies.append(Copy(when, port, link_state))
                self._latest = max(self._latest, when)
        return self._copies

    def wait_for_silence(self, seconds: float, timeout: float = 60) -> None:
        """Wait until no LS has been on any link for so long."""
        began = since = time.time()
        while True:
            require(since - began < timeout, "link states are still flooding")
            time.sleep(max(since + seconds + BATCH_SECONDS - time.time(), 0))
            if not self.copies or self._latest <= since:
                return
            since = self._latest
