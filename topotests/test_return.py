# SPDX-License-Identifier: GPL-2.0-or-later
"""A router that returns fetches the database once, whatever its neighbours do."""

import time

import pytest

from harness.reduction import Reduction, instruct_at_start
from harness.swallow import Swallowing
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


@pytest.fixture(autouse=True)
def only_ospf(protocol):
    if protocol.name == "isis":
        pytest.skip("isisd does not fetch once")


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


def copies_of_a_return(fabric, settle):
    """The copies of leaf1's link states, by router, and the bytes on all links."""
    before = frames_received(fabric)
    with OfOrigin(fabric, "leaf1") as traffic:
        fabric.power_on(RETURNING)
        eventually(fabric.check_adjacencies, FULL_WITHIN)
        settle()
        eventually(fabric.check_acknowledged)
        # A debt would be paid by now.
        time.sleep(2 * fabric.protocol.hello + 1)
    return traffic.copies, frames_received(fabric).size - before.size


class OfOrigin(Traffic):
    """Counts only one router's link states."""

    def __init__(self, fabric, origin):
        super().__init__(fabric)
        self._origin = fabric.protocol.node_id(fabric[origin].node)

    def _take(self, when, port, frame):
        found = self._fabric.protocol.link_states(frame)
        self.copies[port.node.name] += sum(ls.origin == self._origin for ls in found)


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
    if reduces:
        instruct_at_start(topology.nodes["spine1"], protocol)
    fabric = without_one_spine(build, protocol, topology)
    settle = Reduction(fabric).wait_settled if reduces else fabric.wait_in_step

    copies, size = copies_of_a_return(fabric, settle)

    fetched = copies.pop(RETURNING)
    record_property("copies", f"{fetched} fetched, {copies.total()} elsewhere")
    record_property("bytes", size)
    assert EXTERNALS <= fetched <= 1.5 * EXTERNALS
    assert copies.total() <= 0.1 * EXTERNALS
    # A stock ospf6d describes what has been described to it.
    if reduces or protocol.name != "ospf6":
        assert size <= 1.5 * EXTERNALS * (LEAVES * DESCRIBED + FETCHED)
    assert not fabric.lost_adjacencies()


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
    if protocol.name == "isis":
        pytest.skip("it has no exchange to stall")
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
    command = f"show {'ip ospf' if protocol.name == 'ospf' else 'ipv6 ospf6'} neighbor"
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
