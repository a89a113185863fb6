# SPDX-License-Identifier: GPL-2.0-or-later
"""`algorithm forest`: a tree for each originator, and so one copy for each router."""

import pytest

from harness.capture import Capture
from harness.measure import cost_of_event, cost_of_new_prefixes, wait_for_rest
from harness.reduction import Reduction, instruct_at_start, start
from harness.topology import Software, leaf_spine, random_regular
from harness.waiting import eventually, require


def forest(build, topology, protocol):
    instruct_at_start(next(iter(topology.nodes.values())), protocol, "forest")
    fabric = build(topology, protocol)
    return fabric, start(fabric)


def slowest_news(cost):
    """The longest from a router's first new instance until all others have one."""
    firsts = {}
    for copy in cost.copies:
        arrivals = firsts.setdefault(copy.link_state.name, {})
        name = copy.port.node.name
        arrivals[name] = min(copy.time, arrivals.get(name, copy.time))
    return max(max(each.values()) - min(each.values()) for each in firsts.values())


def needless_share(cost):
    """Of the copies, those that are not the first of their instance at a router."""
    needed = {(copy.port.node, copy.link_state) for copy in cost.copies}
    return 1 - len(needed) / len(cost.copies)


def test_on_default_timers_a_prefix_and_a_failure_come_once_and_soon(
    build, protocol, record_property
):
    protocol = protocol.with_default_hellos()
    fabric, reduction = forest(build, leaf_spine(4, 8), protocol)
    assert reduction.show("leaf1", "topology")["trees"] == 12
    entries = reduction.show("leaf1", "interfaces")["interfaces"]
    assert {entry["reason"] for entry in entries} == {"trees"}
    assert 12 + 3 <= sum(entry["trees"] for entry in entries) <= 12 + 3 + 4 * 3
    assert " trees " in fabric["leaf1"].vtysh("show flooding-reduction interfaces")

    origins = ["leaf1", "leaf2", "spine1", "spine3"]
    assert cost_of_new_prefixes(fabric, origins, len(origins)).per_router == 1

    def fail():
        fabric.power_off("spine4")

    cost = cost_of_event(fabric, [fail], reduction.wait_settled)
    record_property("seconds to the last router", f"{slowest_news(cost):.2f}")
    # One second, and one for a busy machine.
    assert slowest_news(cost) < 2
    # ospfd sends two instances at once, and must retransmit the second.
    assert needless_share(cost) < (0.25 if protocol.name == "ospf" else 0.1)


@pytest.mark.quick_timers
def test_any_graph_is_served_with_a_lan_and_a_router_without_ftreduced(build, protocol):
    topology = random_regular(10, 4)
    topology.add_link("r1", "r4", "r7")
    topology.add_link("r2", "r3")
    topology.add_link("r2", "r3")
    topology.nodes["r9"].software = Software.FRR
    fabric, reduction = forest(build, topology, protocol)

    cost = cost_of_new_prefixes(fabric, ["r2", "r5", "r9", "r10"], 4)
    # Standard flooding takes 4.2.
    assert cost.per_router < 2.3
    for link in topology.links[:20:7]:
        fabric.cut(link)
        fabric.add_prefix("r6", external=True)
        reduction.wait_settled()


@pytest.mark.parametrize("protocol", ["ospf", "ospf6"], indirect=True)
@pytest.mark.quick_timers
def test_an_originator_in_another_area_borrows_a_tree(build, protocol):
    topology = leaf_spine(3, 5)
    topology.add_router("far").area = "0.0.0.1"
    topology.add_link("far", "leaf5", area="0.0.0.1")
    instruct_at_start(topology.nodes["spine1"], protocol, "forest")
    fabric = build(topology)
    fabric.power_on()
    reduction = Reduction(fabric)
    backbone = [name for name in topology.nodes if name != "far"]

    def on_trees():
        fabric.check_databases()
        for name in backbone:
            entries = reduction.show(name, "interfaces")["interfaces"]
            require(len(entries) >= 3, f"{name} has {entries}")
            require({entry["reason"] for entry in entries} == {"trees"}, f"{entries}")

    eventually(on_trees, protocol.timeout)
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        start_at = len(capture.copies)
        fabric.add_prefix("far", external=True)
        wait_for_rest(fabric, capture)
    copies = capture.copies[start_at:]
    assert sorted(copy.port.node.name for copy in copies) == sorted(backbone)


@pytest.mark.parametrize("protocol", ["bgp"], indirect=True)
def test_bgp_says_that_it_has_no_forest(build, protocol):
    topology = leaf_spine(2, 2)
    instruct_at_start(topology.nodes["spine1"], protocol, "forest")
    fabric = build(topology)
    fabric.power_on()
    fabric.wait_in_step()

    def explained():
        reason = Reduction(fabric).show("leaf2").get("reason", "")
        require("forest, which needs database hashes" in reason, reason)

    eventually(explained)
