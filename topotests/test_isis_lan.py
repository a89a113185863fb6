# SPDX-License-Identifier: GPL-2.0-or-later
"""A router leaves an IS-IS LAN, on which isisd frees all adjacencies at once."""

import pytest

from harness.isis import TAG
from harness.topology import Topology
from harness.waiting import eventually, require

pytestmark = [
    pytest.mark.parametrize("protocol", ["isis"], indirect=True),
    pytest.mark.quick_timers,
]


def test_isisd_outlives_each_way_of_leaving_a_lan(build, protocol):
    topology = Topology()
    for name in "abcde":
        topology.add_router(name)
    topology.add_link(*"abcde")
    fabric = build(topology)
    fabric.power_on()
    fabric.wait_in_step()

    fabric["a"].namespace.ip(["link set eth0 down"])
    fabric["b"].configure("interface eth0", f"no ip router isis {TAG}")
    fabric["c"].configure(f"no {protocol.section}")

    def check_left():
        counts = [protocol.adjacencies(fabric[name])["eth0"] for name in "abcde"]
        require(counts == [0, 0, 0, 1, 1], f"the adjacencies number {counts}")

    eventually(check_left)
