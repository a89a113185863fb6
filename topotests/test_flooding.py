# SPDX-License-Identifier: GPL-2.0-or-later
"""What reduction saves on the wire, and how it is turned on and off."""

from collections import Counter

import pytest

from harness.capture import Capture
from harness.measure import (
    COPIES_AT_4_BY_8,
    COPIES_AT_8_BY_24,
    cost_of_new_prefixes,
    most_copies,
    wait_for_rest,
)
from harness.reduction import DEFAULT_ALGORITHM, Reduction, instruction
from harness.topology import leaf_spine
from harness.waiting import eventually, require


def test_a_new_prefix_travels_only_on_the_flooding_topology(
    fabric, reduction, record_property
):
    origins = ["leaf1", "leaf4", "leaf8", "spine1", "spine4"]
    cost = cost_of_new_prefixes(fabric, origins, len(origins))
    record_property("copies per router at 4 by 8", f"{cost.per_router:.2f}")
    assert cost.links <= reduction.all_flooding_links()
    assert 1 <= cost.per_router <= COPIES_AT_4_BY_8


def test_a_copy_on_a_closed_link_is_acknowledged(fabric, reduction, modes, protocol):
    modes.set("leaf5", "shutdown")
    closed = {
        port
        for spine in fabric.topology.names("spine")
        for port in {*fabric[spine].node.ports} - {*reduction.flooding_ports(spine)}
    }
    eventually(lambda: require(not reduction.show("leaf5")["topologyDigest"], "early"))
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        start = len(capture.copies)
        fabric.add_prefix("leaf5")
        fabric.add_prefix("leaf5", external=True)
        capture.wait_for_silence(protocol.retransmit + 1)
    copies = Counter((copy.port, copy.link_state) for copy in capture.copies[start:])
    assert closed & {port for port, _ in copies}
    assert max(copies.values()) == 1
    fabric.check_acknowledged()


@pytest.mark.usually()
def test_one_router_migrates_the_domain_and_rolls_it_back(build):
    fabric = build(leaf_spine(4, 8))
    reduction = Reduction(fabric)
    leaves = fabric.topology.names("leaf")
    fabric.power_on()
    fabric.wait_in_step()

    def check_standard_flooding():
        cost = cost_of_new_prefixes(fabric, leaves, len(leaves))
        assert cost.links == set(fabric.topology.links)

    def change_amid_prefixes(*commands):
        doomed = fabric.add_prefix("leaf7", external=True)
        reduction.configure("leaf2", *commands)
        fabric.add_prefix("leaf5", external=True)
        fabric.withdraw(doomed)

    reduction.wait_state("standard")
    assert all(reduction.show(name)["reason"] for name in fabric.routers)
    check_standard_flooding()

    change_amid_prefixes(*instruction("min-degree")[:-1])
    reduction.wait_state("ready")
    assert reduction.all_flooding_links() == set(fabric.topology.links)

    change_amid_prefixes("operation reduce")
    reduction.wait_settled()
    assert cost_of_new_prefixes(fabric, leaves, 4).per_router <= most_copies(18, 12)

    change_amid_prefixes("operation normal")
    reduction.wait_state("ready")
    check_standard_flooding()

    fabric["leaf2"].configure(f"no {reduction.node_command}")
    reduction.wait_state("standard")
    fabric.wait_in_step()
    assert not fabric.lost_adjacencies()


@pytest.mark.large
def test_a_new_prefix_costs_about_two_copies_at_8_by_24(
    build, protocol, record_property
):
    fabric = build(leaf_spine(8, 24), protocol.patient())
    reduction = Reduction(fabric)
    leaves = fabric.topology.names("leaf")
    fabric.power_on()
    fabric.wait_in_step(timeout=240)

    def measure(name):
        cost = cost_of_new_prefixes(fabric, leaves, 10)
        links = len(reduction.all_flooding_links())
        record_property(name, f"{cost.per_router:.2f} copies per router, {links} links")
        return cost.per_router

    assert measure("standard") > 3 * COPIES_AT_8_BY_24
    bounds = {"min-degree": most_copies(53, 32), DEFAULT_ALGORITHM: COPIES_AT_8_BY_24}
    for algorithm, bound in bounds.items():
        reduction.turn_on("spine1", algorithm)
        eventually(lambda: reduction.check_algorithm(algorithm))
        reduction.wait_settled(timeout=120)
        assert measure(algorithm) <= bound
    assert not fabric.lost_adjacencies()
