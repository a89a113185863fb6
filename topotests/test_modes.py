# SPDX-License-Identifier: GPL-2.0-or-later
"""Centralized and static mode."""

import pytest

from harness.fabric import in_parallel
from harness.measure import cost_of_new_prefixes, most_copies
from harness.modes import INSTRUCTOR
from harness.reduction import Reduction, configure_at_start
from harness.topology import leaf_spine
from harness.waiting import eventually, require

LEADERS = ["spine3", "spine4"]


def centralize(modes):
    modes.set("spine3", "priority 200")
    modes.set("spine4", "priority 100")
    modes.instruct("mode centralized")
    modes.wait_for("centralized", LEADERS)
    eventually(lambda: require(modes.parts(INSTRUCTOR), "no FT is advertised"))
    modes.reduction.wait_settled()
    modes.mark()


def check_cost(modes, links, record_property):
    cost = cost_of_new_prefixes(modes.fabric, ["leaf1", "leaf8", "spine2"], 3)
    record_property("copies per router at 4 by 8", f"{cost.per_router:.2f}")
    assert cost.links <= modes.reduction.all_flooding_links()
    assert 1 <= cost.per_router <= most_copies(links, 12)


def topology_links(reduction, router):
    return {tuple(link) for link in reduction.show(router, "topology")["links"]}


@pytest.mark.parametrize("encoding", ["blocks", "links"])
@pytest.mark.usually("blocks")
def test_all_flood_on_the_ft_of_the_leader(modes, reduction, encoding, record_property):
    old = modes.digest()
    modes.set("spine3", "priority 1", f"encoding {encoding}")
    modes.instruct("mode centralized", "algorithm min-degree")
    modes.wait_for("centralized", ["spine3"], old)
    reduction.wait_settled()
    assert modes.parts("leaf1")
    check_cost(modes, 18, record_property)


def test_a_leader_repairs_one_link_and_its_death_stops_nobody(modes, fabric, reduction):
    def computations():
        return reduction.show("leaf1", "statistics")["computations"]

    modes.set("leaf6", "priority 50")
    centralize(modes)
    routers = reduction.show("leaf1", "routers")["routers"]
    assert {each["id"]: each["role"] for each in routers if "role" in each} == {
        modes.id("spine3"): "leader",
        modes.id("spine4"): "backup",
    }

    old, links = modes.digest(), topology_links(reduction, "leaf1")
    computed = computations()
    fabric.cut(reduction.flooding_links("leaf5")[0])
    modes.churn()
    modes.wait_for("centralized", LEADERS, old)
    reduction.wait_settled()
    repaired = topology_links(reduction, "leaf1")
    assert (len(links - repaired), len(repaired - links)) == (1, 1)

    fabric.power_off("spine3")
    modes.churn()
    modes.wait_for("centralized", ["spine4", "leaf6"])
    reduction.wait_settled()
    modes.check_never_stopped_reducing()
    assert computations() == computed
    assert modes.events("leaf1", "leader") == [
        f"{modes.id('spine4')} leads, as {modes.id('spine3')} is unreachable"
    ]

    # It meets its old FT, and has lost its priority.
    fabric.power_on("spine3")
    reduction.wait_settled()


def test_the_daemons_of_the_leader_restart(modes, fabric, reduction, protocol):
    centralize(modes)
    modes.save("spine3")
    for daemon in ("ftreduced", protocol.daemon):
        fabric["spine3"].kill(daemon)
        fabric["spine3"].start(daemon)
        modes.churn()
        reduction.wait_settled()
        modes.wait_for("centralized", LEADERS)

    # What it advertises now outnumbers the FT of its earlier life.
    old = modes.digest()
    modes.instruct("algorithm min-degree")
    modes.wait_for("centralized", LEADERS, old)
    reduction.wait_settled()
    modes.check_never_stopped_reducing("spine3")


@pytest.mark.usually("ospf")
def test_static_links_flood_and_are_completed_when_they_do_not_span(
    modes, fabric, reduction, protocol, record_property
):
    def command(port):
        (peer,) = port.peers
        if port.node.number % 2:
            return f"static interface {port.name}"
        # An OSPFv3 neighbour has no IPv4 address.
        address = peer.node.router_id if protocol.name == "ospf6" else peer.address.ip
        return f"static neighbor {address}"

    def warned(wanted):
        for router in reduction.participants():
            warning = reduction.show(router).get("warning", "")
            require(("do not span" in warning) == wanted, f"{router}: '{warning}'")

    def name_uplinks(leaf):
        modes.set(leaf, *map(command, uplinks[leaf]))

    uplinks = {
        f"leaf{n}": [fabric[f"leaf{n}"].node.ports[(n + k) % 4] for k in (0, 1)]
        for n in range(1, 9)
    }
    named = {port.link for ports in uplinks.values() for port in ports}
    modes.mark()

    in_parallel(name_uplinks, uplinks.keys() - {"leaf7"})
    modes.instruct("mode static")
    modes.wait_for("static")
    eventually(lambda: warned(True))
    modes.churn()
    reduction.wait_settled()

    name_uplinks("leaf7")
    eventually(lambda: warned(False))
    # The first of the two commands ends the warning, and may be advertised alone.
    eventually(lambda: require(reduction.all_flooding_links() == named, "other links"))
    reduction.wait_settled()
    check_cost(modes, len(named), record_property)

    fabric.cut(*(port.link for port in uplinks["leaf2"]))
    modes.churn()
    eventually(lambda: warned(True))
    reduction.wait_settled()
    modes.check_never_stopped_reducing()


@pytest.mark.usually("isis")
def test_of_parallel_links_the_named_one_floods(build, protocol):
    topology = leaf_spine(1, 1)
    links = [*topology.links, *(topology.add_link("spine1", "leaf1") for _ in range(2))]
    for node in topology.nodes.values():
        configure_at_start(node, protocol, "mode static", "operation reduce")
    fabric = build(topology)
    reduction = Reduction(fabric)
    fabric.power_on()

    def chosen(link):
        flooding = reduction.flooding_links("leaf1")
        require(flooding == [link], f"leaf1 floods on {flooding}")

    reduction.wait_settled()
    for link in links[1:]:
        setting = f"static interface {link.ports[1].name}"
        reduction.configure("leaf1", setting)
        eventually(lambda: chosen(link))
        reduction.wait_settled()
        cost = cost_of_new_prefixes(fabric, ["leaf1"], 1)
        ports = {copy.port for copy in cost.copies}
        assert ports & {*fabric["spine1"].node.ports} == {link.ports[0]}
        reduction.configure("leaf1", f"no {setting}")
