# SPDX-License-Identifier: GPL-2.0-or-later
"""An OSPF router that returns fetches the database once, whatever neighbours do."""

import signal
import time
from collections import Counter

import pytest

from harness.ospf import Ospf
from harness.ospf6 import Ospf6
from harness.reduction import Reduction, configure_at_start, instruct_at_start, start
from harness.swallow import Swallowing
from harness.tap import Tap
from harness.topology import Software, Topology, leaf_spine
from harness.traffic import Traffic, frames_received
from harness.waiting import eventually, require

LEAVES = 8
EXTERNALS = 2000
RETURNING = "spine2"
# For each external, on the wire: its entry in a description; and all of its request,
# its copy and its acknowledgement.
DESCRIBED = 22
FETCHED = 86
# In seconds: the hellos of a new adjacency, two waits, and a retransmission.
FULL_WITHIN = 12
PACKET_TYPE_AT = {"ospf": 35, "ospf6": 55}
HELLO = b"\x01"
SHOW = {"ospf": "show ip ospf", "ospf6": "show ipv6 ospf6"}
PREPARE = {
    "ospf": "graceful-restart prepare ip ospf",
    "ospf6": "graceful-restart prepare ipv6 ospf",
}


@pytest.fixture(scope="session", params=[Ospf, Ospf6], ids=lambda kind: kind.name)
def protocol(request):
    return request.param()


def without_one_spine(build, protocol, topology):
    """A neighbour that hangs outlasts the test, so that its death helps nobody."""
    fabric = build(topology, protocol.with_hellos(dead=60))
    fabric.power_on(*(name for name in topology.nodes if name != RETURNING))
    fabric.add_externals("leaf1", EXTERNALS)
    fabric.wait_in_step()
    eventually(fabric.check_acknowledged)
    return fabric


def link_states(router):
    scopes = router.protocol.database(router).values()
    return {name for scope in scopes for name in scope}


def wait_fetched(router, wanted):
    def check():
        lacking = wanted - link_states(router)
        require(not lacking, f"{router} lacks {len(lacking)} link states")

    eventually(check, FULL_WITHIN)


class Cost(Tap):
    """The copies of leaf1's LSAs by router, and the bytes of all frames but hellos."""

    def __init__(self, fabric):
        super().__init__(fabric)
        self.copies = Counter()
        self.size = 0

    def _take(self, when, port, frame):
        protocol = self._fabric.protocol
        origin = protocol.node_id(self._fabric["leaf1"].node)
        found = protocol.link_states(frame)
        self.copies[port.node.name] += sum(each.origin == origin for each in found)
        if frame[PACKET_TYPE_AT[protocol.name] :][:1] != HELLO:
            self.size += len(frame)


def cost_of_a_return(fabric, settle):
    with Cost(fabric) as cost:
        fabric.power_on(RETURNING)
        eventually(fabric.check_adjacencies, FULL_WITHIN)
        settle()
        eventually(fabric.check_acknowledged)
        # A debt would be paid by now.
        time.sleep(2 * fabric.protocol.hello + 1)
    return cost


@pytest.mark.parametrize(
    "others", [Software.FTREDUCE, Software.FRR], ids=["ours", "frr"]
)
def test_a_spine_fetches_once_and_floods_nothing_back(
    build, protocol, others, record_property
):
    topology = leaf_spine(2, LEAVES)
    reduces = others is Software.FTREDUCE
    for node in topology.nodes.values():
        node.software = Software.FTREDUCE if node.name == RETURNING else others
    # A stock ospf6d floods its own externals to each new neighbour.
    topology.nodes["leaf1"].software = Software.FTREDUCE
    if reduces:
        instruct_at_start(topology.nodes["spine1"], protocol)
    fabric = without_one_spine(build, protocol, topology)
    settle = Reduction(fabric).wait_settled if reduces else fabric.wait_in_step

    cost = cost_of_a_return(fabric, settle)
    copies, size = cost.copies, cost.size

    fetched = copies.pop(RETURNING)
    record_property("copies", f"{fetched} fetched, {copies.total()} elsewhere")
    record_property("bytes", size)
    assert EXTERNALS <= fetched <= 1.1 * EXTERNALS
    assert copies.total() <= 0.1 * EXTERNALS
    # Between routers of ours, about one description of the database is left.
    assert size <= 1.5 * EXTERNALS * ((3 if reduces else LEAVES) * DESCRIBED + FETCHED)
    assert not fabric.lost_adjacencies()


@pytest.mark.usually("ospf6")
def test_a_spine_that_is_shut_down_asks_all_neighbours(build, protocol):
    topology = leaf_spine(2, 4)
    configure_at_start(topology.nodes[RETURNING], protocol, "shutdown")
    fabric = without_one_spine(build, protocol, topology)
    links = [port.link for port in fabric[RETURNING].node.ports]
    fabric.cut(*links)
    fabric.power_on(RETURNING)
    reduction = Reduction(fabric)
    eventually(lambda: require(reduction.show(RETURNING)["leased"], "it has no mask"))

    with Cost(fabric) as cost:
        fabric.mend(*links)
        fabric.wait_in_step()
    assert cost.copies[RETURNING] > 1.1 * EXTERNALS


def test_a_spine_moves_on_from_neighbours_that_are_silent_hang_or_die(build, protocol):
    fabric = without_one_spine(build, protocol, leaf_spine(2, LEAVES))
    spine, wanted = fabric[RETURNING], link_states(fabric["leaf1"])
    # All but the first describe their databases, and answer no request.
    swallowing = Swallowing(fabric)
    swallowing.updates(port.peers[0] for port in spine.node.ports[1:])

    with Traffic(fabric, [spine]) as traffic:
        fabric.power_on(RETURNING)
        eventually(lambda: require(traffic.copies, "no answer"), interval=0.02)
    fabric["leaf2"].freeze(protocol.daemon)
    fabric.power_off("leaf3")

    wait_fetched(spine, wanted)
    swallowing.mend()
    fabric["leaf2"].thaw(protocol.daemon)
    fabric.wait_in_step()


def test_what_was_fetched_reaches_a_neighbour_that_was_describing(build, protocol):
    """Without an instruction there are no hashes, which would hide a loss."""
    topology = Topology()
    for name in ("leaf1", RETURNING, "leaf2"):
        topology.add_router(name)
    source = topology.add_link("leaf1", RETURNING)
    behind = topology.add_link("leaf2", RETURNING)
    fabric = build(topology)
    fabric.cut(source, behind)
    fabric.power_on()
    for leaf in ("leaf1", "leaf2"):
        fabric.add_externals(leaf, 200)
        eventually(lambda: require(len(link_states(fabric[leaf])) > 200, "too few"))
    spine = fabric[RETURNING]

    # leaf2 has the highest ID. So it opens the exchange, and then its packets are lost.
    swallowing = Swallowing(fabric)
    swallowing.large_packets(behind.ports[:1])
    fabric.mend(behind)
    command = f"{SHOW[protocol.name]} neighbor"
    eventually(
        lambda: require(
            "exchange" in spine.show(protocol.daemon, command).lower(), "no exchange"
        )
    )
    wanted = link_states(fabric["leaf1"])
    fabric.mend(source)
    wait_fetched(spine, wanted)

    swallowing.mend()
    fabric.wait_in_step()


def test_a_link_that_returns_describes_only_what_differs(build, protocol):
    topology = Topology().add_mesh("ab")
    (link,) = topology.links
    link.authenticated = True
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology, protocol.with_hellos(hello=2, dead=20))
    start(fabric)
    fabric.add_externals("a", EXTERNALS)
    fabric.wait_in_step()
    eventually(fabric.check_acknowledged)
    fabric.cut(link)
    for name in "ab":
        fabric.add_prefix(name, external=True)
    fabric.wait_in_step()

    before = frames_received(fabric)
    fabric.mend(link)
    # The hashes in hellos would take 20 s to mend what the exchange has left out.
    eventually(fabric.check_adjacencies, FULL_WITHIN)
    eventually(fabric.check_databases, FULL_WITHIN)
    assert frames_received(fabric).size - before.size < EXTERNALS * DESCRIBED / 2


def test_a_spine_restarts_gracefully_and_then_as_stock_frr(build, protocol):
    topology = leaf_spine(2, 3)
    instruct_at_start(topology.nodes["spine1"], protocol)
    for node in topology.nodes.values():
        node.router_config += [
            "graceful-restart grace-period 120",
            "graceful-restart helper enable",
        ]
    fabric = without_one_spine(build, protocol, topology)
    spine, reduction = fabric[RETURNING], Reduction(fabric)
    cost_of_a_return(fabric, reduction.wait_settled)

    spine.vtysh(PREPARE[protocol.name])
    eventually(fabric.check_acknowledged)
    spine.kill(protocol.daemon)
    with Cost(fabric) as cost:
        spine.start(protocol.daemon)
        reduction.wait_settled()
    assert cost.copies[RETURNING] <= 1.1 * EXTERNALS
    command = f"{SHOW[protocol.name]} graceful-restart helper detail"
    for leaf in topology.names("leaf"):
        helper = fabric[leaf].show(protocol.daemon, command)
        assert "Successful graceful restart" in helper

    # Its neighbours still believe that it reads their hashes.
    spine.restart_as(Software.FRR, how=signal.SIGKILL)
    fabric.wait_in_step()
