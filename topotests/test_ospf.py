# SPDX-License-Identifier: GPL-2.0-or-later
"""What is special to OSPFv2: opaque LSAs, flushes, areas and network types."""

import re
import struct

import pytest

from harness.hinterland import GATEWAY, OspfHinterland
from harness.ospf import Ospf, lsa_name
from harness.reduction import instruct_at_start, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

QUICK = ["ip ospf retransmit-interval 1"]
RI = "4.0.0.0"


@pytest.fixture(scope="session")
def protocol():
    return Ospf(dead=4)


def mesh(protocol, *router_config):
    """Five routers, all joined to each other; a gives the instruction."""
    topology = Topology().add_mesh("abcde", config=QUICK)
    for node in topology.nodes.values():
        node.router_config += router_config
    instruct_at_start(topology.nodes["a"], protocol)
    return topology


def external(fabric, prefix):
    address = prefix.network.partition("/")[0]
    return lsa_name(5, address, fabric[prefix.origin].node.router_id)


def ri_tlvs(fabric, origin, seen_by):
    """What ospfd's own decoder makes of a router's RI LSA, unless it is flushed."""
    origin_id, router = fabric[origin].node.router_id, fabric[seen_by]
    require(router.live(lsa_name(10, RI, origin_id)), f"{origin} has no RI LSA")
    command = f"show ip ospf database opaque-area {RI} adv-router {origin_id}"
    text = router.show("ospfd", command)
    signs = {"ospfd's": "Router Capabilities: 0x10000000", "ours": "type(0x8001)"}
    return {whose for whose, sign in signs.items() if sign in text}


def test_our_tlvs_share_the_router_information_lsa_with_ospfds(build, protocol):
    topology = mesh(protocol)
    for name in "bc":
        topology.nodes[name].router_config.append("router-info area")
    fabric = build(topology)
    reduction = start(fabric)

    def wait_for(origin, *expected):
        def check():
            found = ri_tlvs(fabric, origin, seen_by="c")
            require(found == set(expected), f"{origin}'s RI LSA has {found}")

        eventually(check)

    wait_for("b", "ospfd's", "ours")
    wait_for("d", "ours")

    fabric["b"].configure("router ospf", "no router-info")
    fabric["d"].configure("router ospf", "router-info area")
    wait_for("b", "ours")
    wait_for("d", "ospfd's", "ours")
    assert "router-info area" in fabric["d"].show("ospfd", "show running-config")
    reduction.check_state("reducing")

    reduction.configure("d", "shutdown")
    reduction.configure("e", "shutdown")
    wait_for("d", "ospfd's")
    name = lsa_name(10, RI, fabric["e"].node.router_id)
    eventually(lambda: require(not fabric["c"].live(name), "e's RI LSA is live"))
    fabric.wait_in_step()
    assert not fabric.lost_adjacencies()


def test_a_router_takes_part_again_after_each_upset_of_its_opaque_lsas(build, protocol):
    fabric = build(mesh(protocol))
    reduction = start(fabric)
    router = fabric["a"]

    def instruct_and_wait(operation, state):
        """Only a's newest RI LSA can bring the others to this state."""
        reduction.configure("a", f"operation {operation}")
        eventually(lambda: reduction.check_state(state), timeout=15)

    router.configure("router ospf", "no capability opaque")
    reduction.wait_state("standard", ["a"])
    assert "capability opaque" in reduction.show("a")["reason"]
    doomed = fabric.add_prefix("b", external=True)
    eventually(fabric.check_routes)
    fabric.withdraw(doomed)
    router.configure("router ospf", "capability opaque")
    instruct_and_wait("normal", "ready")

    # The others hold the flushed LSA, with its higher number, for a minute.
    assert router.stop("ospfd") == 0
    leaks = re.findall(r"(?i).*flooding.*: +\d+ \*.*", router.output("ospfd"))
    assert not leaks
    router.start("ospfd")
    instruct_and_wait("reduce", "reducing")

    router.kill("ospfd")
    router.start("ospfd")
    instruct_and_wait("normal", "ready")

    router.configure("router ospf", "ospf router-id 10.255.9.9")
    router.vtysh("clear ip ospf process")
    instruct_and_wait("reduce", "reducing")
    name = lsa_name(10, RI, "10.255.9.9")
    eventually(lambda: require(fabric["e"].live(name), "no RI LSA with the new ID"))
    eventually(fabric.check_routes)


def test_a_flush_that_is_lost_on_the_way_is_retransmitted(build):
    topology = Topology().add_mesh("ab", config=QUICK).add_mesh("bc", config=QUICK)
    fabric = build(topology, Ospf(dead=20))
    fabric.power_on()
    prefix = fabric.add_prefix("a", external=True)
    fabric.wait_in_step()
    eventually(fabric.check_acknowledged)

    fabric.drop_packets(topology.links[1])
    fabric.withdraw(prefix)
    name = external(fabric, prefix)
    eventually(lambda: require(not fabric["b"].live(name), "b has no flush"))
    assert fabric["c"].live(name)
    fabric.repair()
    fabric.wait_in_step(timeout=10)
    assert not fabric.lost_adjacencies()


class Restarter(OspfHinterland):
    """A router that uses one sequence number twice, as after a restart."""

    def twins(self):
        """The older first."""
        bodies = (struct.pack("!II8x", 0xFFFFFF00, metric) for metric in (1, 2))
        lsas = (self._lsa(0x0205, 0x0A630000, GATEWAY, body) for body in bodies)
        return sorted(lsas, key=lambda lsa: lsa[16:18])

    def flood(self, lsa, witness):
        def arrives():
            with self._gateway.namespace.network():
                self._send([lsa])
            held = witness.live(lsa_name(5, "10.99.0.0", self._gateway.node.router_id))
            require(held and held[1] == int.from_bytes(lsa[16:18], "big"), f"{held}")

        eventually(arrives)


@pytest.mark.usually()
def test_a_lost_lsa_that_differs_only_in_its_checksum_is_retransmitted(build):
    topology = Topology().add_mesh("ab", config=QUICK)
    topology.add_router("gateway", Software.FRR)
    topology.add_link("a", "gateway")
    fabric = build(topology, Ospf(dead=60))
    fabric.power_on()
    fabric.wait_in_step()
    restarter = Restarter(fabric["gateway"], fabric["a"])
    older, newer = restarter.twins()
    restarter.flood(older, fabric["b"])

    fabric.drop_packets(topology.links[0])
    restarter.flood(newer, fabric["a"])
    fabric.mend(topology.links[0])
    eventually(fabric.check_databases, timeout=10)


def test_a_flush_that_is_owed_is_not_lost_to_the_maxage_remover(build, protocol):
    fabric = build(mesh(protocol, "ospf maxage-delay 1"))
    reduction = start(fabric)
    links = reduction.flooding_links("e")
    near = {port.node.name for link in links for port in link.ports}
    prefix = fabric.add_prefix(min(set(fabric.routers) - near), external=True)
    fabric.wait_in_step()

    # The routers that could tell e wait for its hashes, and the remover does not.
    fabric.drop_packets(*links)
    fabric.withdraw(prefix)
    assert fabric["e"].live(external(fabric, prefix))
    fabric.wait_in_step(timeout=20)
