# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv2 on one point-to-multipoint segment, where a multicast reaches every router."""

import pytest

from harness.capture import Capture
from harness.measure import wait_for_rest
from harness.ospf import Ospf, lsa_name
from harness.reduction import Reduction, instruct_at_start
from harness.topology import Topology
from harness.waiting import eventually

NAMES = "abcdefgh"
MULTIPOINT = "ip ospf network point-to-multipoint"


@pytest.fixture(scope="session")
def protocol():
    return Ospf()


def measure(fabric, origins):
    """The copies per router of new externals, and the time until all had them."""
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        names = set()
        for origin in origins:
            address = fabric.add_prefix(origin, external=True).network.partition("/")[0]
            names.add(lsa_name(5, address, fabric[origin].node.router_id))
        eventually(fabric.check_routes)
        # Long enough for a retransmission, and for the payment of a debt.
        capture.wait_for_silence(fabric.protocol.retransmit + 0.5)
        fabric.check_acknowledged()
    copies = [copy for copy in capture.copies if copy.link_state.name in names]
    first = {(copy.link_state.name, copy.port): copy.time for copy in reversed(copies)}
    spread = max(first.values()) - min(first.values())
    return len(copies) / len(origins) / (len(NAMES) - 1), spread


def test_a_segment_reduces_whichever_routers_delay_reflooding(
    build, protocol, record_property
):
    topology = Topology()
    for name in NAMES:
        topology.add_router(name)
    topology.add_link(*NAMES, config=[MULTIPOINT])
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    fabric.power_on()
    reduction = Reduction(fabric)
    reduction.wait_settled()

    for delaying, most in ("", 2.0), ("bcdefg", 2.0), (NAMES, 1.0):
        for name in delaying:
            fabric[name].configure("interface eth0", f"{MULTIPOINT} delay-reflood")
        reduction.wait_settled()
        copies, spread = measure(fabric, "adh")
        record_property(f"copies, {len(delaying)} routers delaying", f"{copies:.2f}")
        assert copies <= most
        assert spread < protocol.retransmit - 1
