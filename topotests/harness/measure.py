# SPDX-License-Identifier: GPL-2.0-or-later
"""What a new prefix or a failure costs, for the tests, the demo and the manual."""

import itertools
from dataclasses import dataclass
from typing import Callable, Sequence

from .capture import Capture, Copy
from .fabric import Fabric
from .topology import Link
from .waiting import eventually, require

# Longer than a router with quick timers puts off a new instance of an LS.
QUIET = 1.2


def most_copies(links: int, routers: int) -> float:
    """What a new prefix can cost each router, on an FT of so many links.

    The origin sends it on all its links, and any other router on all but one.
    """
    return (2 * links - (routers - 1)) / (routers - 1)


# The default algorithm gives each leaf two links.
COPIES_AT_4_BY_8 = most_copies(16, 12)
COPIES_AT_8_BY_24 = most_copies(48, 32)


@dataclass(frozen=True)
class Cost:
    copies: list[Copy]
    events: int
    routers: int

    @property
    def per_router(self) -> float:
        """Copies for each event and each router but one; 1.0 is ideal for a prefix."""
        return len(self.copies) / self.events / (self.routers - 1)

    @property
    def links(self) -> set[Link]:
        return {copy.port.link for copy in self.copies}


def wait_for_rest(fabric: Fabric, capture: Capture) -> None:
    """Until no router has an LS to retransmit, one that it has put off, or a debt."""
    protocol = fabric.protocol
    eventually(fabric.check_acknowledged, timeout=60)
    longest = max(protocol.generation, 2 * protocol.hello + 1)
    capture.wait_for_silence(longest + 0.2, protocol.timeout)


def flood_prefix(fabric: Fabric, capture: Capture, origin: str) -> list[Copy]:
    """Add a prefix, see it reach every router on the wire, and return its copies."""
    start = len(capture.copies)
    origin_id = fabric.protocol.node_id(fabric[origin].node)
    others = {router.name for router in fabric.live_routers()} - {origin}
    fabric.add_prefix(origin)

    def copies() -> list[Copy]:
        recent = capture.copies[start:]
        return [copy for copy in recent if copy.link_state.origin == origin_id]

    def arrived() -> None:
        missing = others - {copy.port.node.name for copy in copies()}
        require(not missing, f"{origin}'s new prefix has not reached {sorted(missing)}")

    eventually(arrived, fabric.protocol.timeout, interval=0.05)
    capture.wait_for_silence(0.15)
    return copies()


def cost_of_new_prefixes(fabric: Fabric, origins: Sequence[str], count: int) -> Cost:
    """Add prefixes one by one at these routers in turn, and count every LS sent."""
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        start = len(capture.copies)
        for origin in itertools.islice(itertools.cycle(origins), count):
            flood_prefix(fabric, capture, origin)
        eventually(fabric.check_acknowledged)
        fabric.wait_in_step()
    return Cost(capture.copies[start:], count, len(fabric.live_routers()))


def cost_of_event(
    fabric: Fabric, steps: Sequence[Callable[[], None]], settle: Callable[[], None]
) -> Cost:
    """Take each step when the fabric has come to rest, and count every LS sent."""
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        start = len(capture.copies)
        for step in steps:
            step()
            settle()
            wait_for_rest(fabric, capture)
    return Cost(capture.copies[start:], 1, len(fabric.live_routers()))
