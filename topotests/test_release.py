# SPDX-License-Identifier: GPL-2.0-or-later
"""Beside the routers of our earlier release, which tools/setup-release builds."""

import itertools

import pytest

from harness.churn import Churn
from harness.framework import RELEASE
from harness.measure import cost_of_new_prefixes, most_copies
from harness.modes import Modes
from harness.reduction import Reduction, configure_at_start, instruct_at_start, start
from harness.topology import Software, leaf_spine

pytestmark = pytest.mark.usually()

# Each setting of that release that a router of any protocol can have for itself.
SETTINGS = [
    "max-degree 8",
    "protection radius 2",
    "encoding links",
    "timers hold 1500",
    "timers overlap 4000",
    "timers csnp 200",
    "timers split 90",
    "timers instruction-hold 200",
    "timers compute 60 1500",
]


def instruct(topology, protocol, mode):
    """spine1 leads, if a router does, and spine2 stands ready."""
    for name, priority in {"spine1": 2, "spine2": 1}.items():
        commands = f"priority {priority}", f"mode {mode}", "operation reduce"
        configure_at_start(topology.nodes[name], protocol, *commands)


@pytest.mark.parametrize("mode", ["distributed", "centralized"])
def test_half_the_routers_are_of_the_earlier_release(
    build, protocol, mode, record_property
):
    topology = leaf_spine(4, 8)
    for node in topology.nodes.values():
        node.stage = RELEASE if node.number % 2 else None
    instruct(topology, protocol, mode)
    fabric = build(topology)
    reduction = start(fabric)
    Modes(reduction).wait_for(mode, ["spine1", "spine2"] * (mode == "centralized"))
    reduction.wait_settled()
    lost = fabric.lost_adjacencies()

    cost = cost_of_new_prefixes(fabric, ["leaf1", "leaf2", "spine3", "spine4"], 4)
    record_property("copies per router at 4 by 8", f"{cost.per_router:.2f}")
    assert cost.links <= reduction.all_flooding_links()
    # A leader mends its FT as the routers start, and keeps a few links more.
    assert cost.per_router <= most_copies(16 if mode == "distributed" else 20, 12)

    # Odd numbers are of the earlier release.
    churn = Churn(fabric, "leaf7", "leaf8")
    for fail, leaves in {fabric.cut: "12", fabric.drop_packets: "34"}.items():
        # A leader's FT may have all four links of a leaf, which needs to keep one.
        links = [reduction.flooding_links(f"leaf{n}")[:3] for n in leaves]
        fail(*itertools.chain(*links))
        churn.replace()
        reduction.wait_settled()
        fabric.repair()
        churn.replace()
        reduction.wait_settled()
    assert {port.link for port in fabric.lost_adjacencies() - lost} <= fabric.disturbed

    # A router of each release leads in turn.
    fabric.power_off("spine1")
    churn.replace()
    reduction.wait_settled()


@pytest.mark.parametrize("mode", ["distributed", "centralized"])
def test_a_reducing_fabric_is_upgraded_one_router_at_a_time(build, protocol, mode):
    topology = leaf_spine(3, 3)
    for node in topology.nodes.values():
        node.stage = RELEASE
        configure_at_start(node, protocol, *SETTINGS)
    instruct(topology, protocol, mode)
    fabric = build(topology)
    reduction = start(fabric)
    modes = Modes(reduction)
    churn = Churn(fabric, "leaf1", "spine3")

    for name in ("leaf2", "spine1", "leaf1", "spine3", "spine2", "leaf3"):
        router = fabric[name]
        # As the earlier release writes it.
        router.vtysh("write memory")
        settings = router.show("ftreduced", "show running-config")
        lost = fabric.lost_adjacencies()
        modes.mark()

        churn.replace()
        router.restart_as(Software.FTREDUCE)
        churn.replace()
        reduction.wait_settled()

        assert router.show("ftreduced", "show running-config") == settings
        assert reduction.all_flooding_links() < set(topology.links)
        modes.check_never_stopped_reducing(name)
        reset = {port.link for port in fabric.lost_adjacencies() - lost}
        assert reset <= {port.link for port in router.node.ports}


@pytest.mark.quick_timers
def test_a_router_of_the_earlier_release_floods_everywhere_in_a_forest(build, protocol):
    topology = leaf_spine(4, 6)
    earlier = ["spine2", "leaf3"]
    for name in earlier:
        topology.nodes[name].stage = RELEASE
    instruct_at_start(topology.nodes["spine1"], protocol, "forest")
    fabric = build(topology)
    fabric.power_on()
    reduction = Reduction(fabric)
    reduction.wait_state("reducing", set(topology.nodes) - set(earlier))
    fabric.wait_in_step()
    assert "which this router lacks" in reduction.show("leaf3")["reason"]
    assert "assumed" not in reduction.agreements("leaf1").values()
    # Standard flooding takes 4.3.
    cost = cost_of_new_prefixes(fabric, ["leaf1", "leaf3", "spine2", "spine4"], 4)
    assert cost.per_router <= 2.5
    fabric.power_off("spine2")
    fabric.add_prefix("leaf1")
    fabric.wait_in_step()
