# SPDX-License-Identifier: GPL-2.0-or-later
"""What is special to IS-IS: levels, fragments, and life without periodic CSNPs."""

import re

import pytest

from harness.isis import TAG, Isis
from harness.measure import cost_of_new_prefixes
from harness.reduction import (
    TIMERS,
    Reduction,
    configure_at_start,
    instruct_at_start,
    instruction,
    start,
)
from harness.topology import Software, Topology, leaf_spine
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers


@pytest.fixture(scope="session")
def protocol():
    return Isis(dead=3)


def level(fabric, number):
    return Reduction(fabric, f"isis {TAG} level-{number}", f"{TAG} level-{number}")


def configure(router, *commands):
    router.configure(f"router isis {TAG}", *commands)


def start_reducing(build, topology):
    instruct_at_start(topology.nodes["spine1"], Isis())
    return start(build(topology)).fabric


def links_used(cost, number):
    return {
        copy.port.link
        for copy in cost.copies
        if copy.link_state.name.startswith(f"level {number}")
    }


class BothLevels(Isis):
    def configuration(self, node):
        lines = super().configuration(node)
        return [line for line in lines if "is-type" not in line]


def test_levels_reduce_apart_and_authenticated(build):
    topology = leaf_spine(3, 4)
    for node in topology.nodes.values():
        node.router_config += ["area-password md5 one", "domain-password clear two"]
    fabric = build(topology, BothLevels())
    one, two = level(fabric, 1), level(fabric, 2)
    fabric.power_on()
    one.turn_on("leaf1")
    one.wait_settled()
    two.check_state("standard")

    cost = cost_of_new_prefixes(fabric, topology.names("leaf"), 4)
    assert links_used(cost, 1) <= one.all_flooding_links() < set(topology.links)
    assert links_used(cost, 2) - one.all_flooding_links()

    configure(fabric["leaf4"], "no redistribute ipv4 kernel level-2", "is-type level-1")
    eventually(lambda: require(domains(fabric["leaf4"]) == [one.name], "level 2 stays"))
    assert fabric["leaf1"].stop("isisd") == 0
    assert "Flooding" not in fabric["leaf1"].output("isisd")


def domains(router):
    listing = router.show_json("ftreduced", "show flooding-reduction")
    return [domain["name"] for domain in listing["domains"]]


@pytest.mark.usually()
def test_broadcast_links_of_two_are_edges_with_narrow_metrics_too(build):
    topology = leaf_spine(3, 4)
    for node in topology.nodes.values():
        node.router_config.append("metric-style narrow")
    for link in topology.links:
        link.broadcast = True
        link.config.append("isis csnp-interval 600")
    fabric = start_reducing(build, topology)

    cost = cost_of_new_prefixes(fabric, ["leaf1", "spine3"], 2)
    assert cost.links <= Reduction(fabric).all_flooding_links() < set(topology.links)


def test_an_adjacency_outside_the_standard_topology_is_an_edge(build, protocol):
    topology = leaf_spine(1, 2)
    for node in topology.nodes.values():
        node.router_config.append("topology ipv4-mgmt")
    topology.links[1].config.append("no isis topology standard")
    instruct_at_start(topology.nodes["spine1"], protocol)
    fabric = build(topology)
    fabric.power_on()

    eventually(Reduction(fabric).check_settled)
    lsp = fabric["leaf1"].show("isisd", "show isis database detail leaf2.00-00")
    assert "MT Reachability" in lsp and "Extended Reachability" not in lsp


@pytest.mark.parametrize("software", [Software.FTREDUCE, Software.FRR])
@pytest.mark.usually("Software.FRR")
def test_an_adjacency_that_returns_catches_up_without_periodic_csnps(build, software):
    topology = leaf_spine(2, 2)
    topology.add_router("stub", software)
    link = topology.add_link("leaf1", "stub")
    fabric = start_reducing(build, topology)
    doomed = fabric.add_prefix("leaf2")
    fabric.wait_in_step()

    fabric.drop_packets(link)
    eventually(fabric.check_adjacencies)
    fabric.withdraw(doomed)
    fabric.add_prefix("spine2")
    eventually(fabric.check_routes)
    fabric.mend(link)
    fabric.wait_in_step(timeout=15)


def test_an_instruction_does_not_wait_for_the_generation_interval(build):
    fabric = start_reducing(build, leaf_spine(2, 3))
    reduction = Reduction(fabric)
    configure(fabric["spine1"], "lsp-gen-interval 120")
    held_back = fabric.add_prefix("spine1")

    reduction.configure("spine1", "operation normal")
    reduction.wait_state("ready")
    lsp = fabric["leaf1"].show("isisd", "show isis database detail spine1.00-00")
    assert fabric["spine1"].node.router_id in lsp
    assert held_back.network not in lsp


@pytest.mark.usually()
def test_fragments_come_and_go_across_a_restart(build):
    topology = leaf_spine(3, 4)
    for node in topology.nodes.values():
        node.router_config.append("lsp-mtu 600")
    fabric = start_reducing(build, topology)
    spine = fabric["spine2"]

    def fragments():
        database = fabric.protocol.database(fabric["leaf4"])["level 2"]
        return sum(name.startswith("LSP spine2.00") for name in database)

    prefixes = [fabric.add_prefix("spine2") for _ in range(70)]
    fabric.wait_in_step()
    assert fragments() > 1

    spine.kill("isisd")
    fabric.withdraw(*prefixes)
    spine.start("isisd")
    Reduction(fabric).wait_settled()
    assert fragments() == 1

    configure(spine, "lsp-mtu 400")
    reduction = Reduction(fabric)
    reduction.wait_state("standard", ["spine2"])
    assert "lsp-mtu" in reduction.show("spine2")["reason"]
    fabric.wait_in_step()


def test_an_instruction_finds_room_in_a_fragment_full_of_neighbors(build):
    topology = leaf_spine(1, 1)
    for _ in range(35):
        topology.add_link("spine1", "leaf1")
    for node in topology.nodes.values():
        node.router_config.append("lsp-mtu 600")
    fabric = build(topology)
    fabric.power_on()
    fabric.wait_in_step()

    reduction = Reduction(fabric)
    reduction.turn_on("spine1")
    reduction.wait_settled(timeout=15)


@pytest.mark.usually()
def test_an_lsp_too_large_for_a_link_of_the_ft_goes_round_it(build):
    topology = Topology().add_mesh("abc")
    for name in "ab":
        topology.nodes[name].router_config.append("lsp-mtu 600")
    tree = instruction("breadth-first")
    configure_at_start(topology.nodes["a"], Isis(), *TIMERS, *tree)
    fabric = build(topology)
    small = topology.links[0]
    for port in small.ports:
        fabric[port.node.name].namespace.ip([f"link set {port.name} mtu 700"])
    assert start(fabric).flooding_links("b") == [small]

    fabric.add_externals("c", 100)
    fabric.wait_in_step()
    assert "Can't send L2 LSP" in fabric["a"].log("isisd")


def test_an_adjacency_that_gains_a_level_carries_its_lsps(build):
    topology = Topology().add_mesh("ab", config=["isis circuit-type level-2-only"])
    fabric = build(topology, BothLevels())
    fabric.power_on()
    eventually(fabric.check_routes)
    for name in "ab":
        fabric[name].configure("interface eth0", "isis circuit-type level-1-2")
    fabric.wait_in_step(timeout=15)


@pytest.mark.usually()
def test_with_te_a_former_leader_empties_its_fragment_and_purges_none(build, protocol):
    topology = Topology().add_mesh("ab")
    topology.nodes["a"].router_config.append("mpls-te on")
    lead = ["mode centralized", "operation reduce", "priority 1"]
    configure_at_start(topology.nodes["a"], protocol, *TIMERS, *lead)
    reduction = start(build(topology))

    def length():
        text = reduction.fabric["b"].show("isisd", "show isis database a.00-ff")
        return re.search(r"a\.00-ff +(\d+) +\S+ +\S+ +(\(?)", text).groups()

    def emptied():
        size, purged = length()
        assert not purged
        require(size == "27", f"the fragment has {size} bytes")

    assert length()[0] != "27"
    reduction.configure("a", "mode distributed")
    eventually(emptied)
