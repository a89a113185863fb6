# SPDX-License-Identifier: GPL-2.0-or-later
"""IS-IS's periodic CSNPs: rare where hashes do their work, else as configured."""

from collections import Counter

import pytest

from harness.capture import Capture
from harness.isis import LLC_AND_DISCRIMINATOR, PDU_START, Isis
from harness.protocol import LinkState
from harness.reduction import TIMERS, Reduction, configure_at_start, instruct_at_start
from harness.topology import Software, leaf_spine
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

LEVEL_2_CSNP = 25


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
def test_csnps_are_slow_only_where_hashes_stand_in(build, protocol, broadcast):
    topology = leaf_spine(3, 3)
    for node in topology.nodes.values():
        configure_at_start(node, protocol, *TIMERS)
    topology.add_router("stock", Software.FRR)
    unhashed = topology.add_link("leaf1", "stock")
    for link in topology.links:
        link.broadcast = broadcast
        link.config.append("isis csnp-interval 1")
    instruct_at_start(topology.nodes["spine1"], protocol)
    fabric = build(topology)
    fabric.power_on()
    reduction = Reduction(fabric)
    reduction.wait_settled()
    # A broadcast link that floods has no other acknowledgement.
    usual = reduction.all_flooding_links() if broadcast else {unhashed}
    slow = set(topology.links) - usual
    assert slow

    def check_only_usual_links():
        used = {copy.port.link for copy in watch(fabric, usual, 4)}
        require(used == usual, f"CSNPs on {used - usual}")

    eventually(check_only_usual_links)

    reduction.configure_all("timers csnp 4")
    seen = Counter(copy.port.link for copy in watch(fabric, slow, 3))
    assert max(seen[link] for link in slow) < min(seen[link] for link in usual)

    reduction.configure_all("no timers csnp")
    eventually(check_only_usual_links)
    for name in reduction.participants():
        fabric[name].stop("ftreduced")
    watch(fabric, slow, 3)
    assert not fabric.lost_adjacencies()
