# SPDX-License-Identifier: GPL-2.0-or-later
"""IS-IS's periodic CSNPs: rare on a closed link, and as configured on any other."""

from collections import Counter

import pytest

from harness.capture import Capture
from harness.isis import LLC_AND_DISCRIMINATOR, PDU_START, Isis
from harness.protocol import LinkState
from harness.reduction import TIMERS, Reduction, configure_at_start, instruct_at_start
from harness.topology import leaf_spine
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

LEVEL_2_CSNP = 25
# The defaults of `isis csnp-interval` and of `timers csnp`.
USUAL_SECONDS = 10
SLOW_SECONDS = 300


class Csnps(Isis):
    """A capture counts CSNPs in place of LSPs."""

    def link_states(self, frame):
        if frame[14:18] != LLC_AND_DISCRIMINATOR:
            return []
        if frame[PDU_START + 4] & 0x1F != LEVEL_2_CSNP:
            return []
        return [LinkState("CSNP", "", 0, len(frame))]


@pytest.fixture(scope="session")
def protocol():
    return Csnps()


def watch(fabric, links, count):
    """The CSNPs that arrive anywhere, until each of these links has carried `count`."""
    with Capture(fabric) as capture:

        def enough():
            seen = Counter(copy.port.link for copy in capture.copies)
            short = [link for link in links if seen[link] < count]
            require(not short, f"too few CSNPs on {short}")

        eventually(enough, timeout=20 * count)
    return capture.copies


@pytest.mark.parametrize("broadcast", [False, True], ids=["p2p", "broadcast"])
@pytest.mark.usually("p2p")
def test_csnps_are_slow_only_on_closed_links(build, protocol, broadcast):
    topology = leaf_spine(3, 3)
    for link in topology.links:
        link.broadcast = broadcast
        link.config.append("isis csnp-interval 1")
    for node in topology.nodes.values():
        configure_at_start(node, protocol, *TIMERS)
    instruct_at_start(topology.nodes["spine1"], protocol)
    fabric = build(topology)
    fabric.power_on()
    reduction = Reduction(fabric)
    reduction.wait_settled()
    flooding = reduction.all_flooding_links()
    closed = set(topology.links) - flooding
    assert closed

    def check_only_flooding_links():
        used = {copy.port.link for copy in watch(fabric, flooding, 4)}
        require(used == flooding, f"CSNPs on {used - flooding}")

    eventually(check_only_flooding_links)

    reduction.configure_all("timers csnp 4")
    seen = Counter(copy.port.link for copy in watch(fabric, closed, 3))
    assert max(seen[link] for link in closed) < min(seen[link] for link in flooding)

    reduction.configure_all("no timers csnp")
    eventually(check_only_flooding_links)
    for router in fabric.routers.values():
        router.freeze("ftreduced")
    watch(fabric, closed, 3)
    assert not fabric.lost_adjacencies()


@pytest.mark.large
def test_csnp_bytes_fall_three_times_at_8_by_24(build, record_property):
    topology = leaf_spine(8, 24)
    for link in topology.links:
        link.config.append(f"isis csnp-interval {USUAL_SECONDS}")
    fabric = build(topology, Csnps(hello=3, dead=30))
    reduction = Reduction(fabric)
    fabric.power_on()
    fabric.wait_in_step(timeout=240)

    def rates(links):
        """Bytes a second at each port, from its first CSNP to its last."""
        arrivals = {}
        for copy in watch(fabric, links, 8):
            arrivals.setdefault(copy.port, []).append(copy)
        return {
            port: sum(copy.link_state.size for copy in rest)
            / (rest[-1].time - first.time)
            for port, (first, *rest) in arrivals.items()
            if rest
        }

    # The first round holds the CSNPs of the adjacencies' exchanges.
    watch(fabric, topology.links, 2)
    standard = rates(topology.links)
    reduction.turn_on("spine1")
    reduction.wait_settled(timeout=120)
    flooding = reduction.all_flooding_links()
    reduced = rates(flooding)
    # Too rare to wait for, so each silent port is charged for its slow CSNPs.
    share = USUAL_SECONDS / (SLOW_SECONDS - USUAL_SECONDS)
    slow = sum(rate * share for port, rate in standard.items() if port not in reduced)

    before, after = sum(standard.values()), sum(reduced.values())
    record_property("standard", f"{before:.0f} B/s")
    record_property("reduced", f"{after:.0f} + {slow:.0f} B/s, {len(reduced)} ports")
    assert before / (after + slow) >= 3
    assert not fabric.lost_adjacencies()
