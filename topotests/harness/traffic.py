# SPDX-License-Identifier: GPL-2.0-or-later
"""Counting what routers receive as it comes, so that no storm fills the memory."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, NamedTuple

from .fabric import Fabric
from .protocol import LinkState
from .router import Router
from .tap import Tap
from .topology import Port


class Frames(NamedTuple):
    packets: int
    size: int


def frames_received(fabric: Fabric) -> Frames:
    """All that has ever come over a link, by the kernel's counters, in whole frames."""
    packets = size = 0
    for router in fabric.routers.values():
        names = {f"{port.name}:" for port in router.node.ports}
        table = Path(f"/proc/{router.namespace.pid}/net/dev").read_text()
        for name, *columns in map(str.split, table.splitlines()):
            if name in names:
                size += int(columns[0])
                packets += int(columns[1])
    return Frames(packets, size)


@dataclass
class Spread:
    """When one instance was first seen, and when it last reached another router."""

    first: float
    last: float
    # A bit for each router that has had it, by its number.
    routers: int = 0


class Traffic(Tap):
    """The copies of link states that arrive, and how long each instance takes."""

    def __init__(self, fabric: Fabric, routers: Iterable[Router] = ()) -> None:
        super().__init__(fabric, routers)
        self.copies: Counter[str] = Counter()
        self.size = 0
        # The time of the last copy, by the real-time clock.
        self.latest = 0.0
        self._spreads: dict[LinkState, Spread] = {}
        self._ids = {
            router.node: router.protocol.node_id(router.node)
            for router in self._routers
        }

    def _take(self, when: float, port: Port, frame: bytes) -> None:
        node = port.node
        bit = 1 << node.number
        for link_state in self._fabric.protocol.link_states(frame):
            self.copies[node.name] += 1
            self.size += link_state.size
            self.latest = max(self.latest, when)
            spread = self._spreads.setdefault(link_state, Spread(when, when))
            spread.first = min(spread.first, when)
            if not spread.routers & bit and link_state.origin != self._ids[node]:
                spread.routers |= bit
                spread.last = max(spread.last, when)

    def spreads(self) -> list[Spread]:
        """Of the instances that have come to every live router but their origin."""
        others = len(self._fabric.live_routers()) - 1
        spreads = list(self._spreads.values())
        return [each for each in spreads if each.routers.bit_count() >= others]
