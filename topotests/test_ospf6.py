# SPDX-License-Identifier: GPL-2.0-or-later
"""What is special to OSPFv3: our LSA types, ospf6d's flooding, areas and networks."""

import itertools

import pytest

from harness.measure import cost_of_new_prefixes
from harness.ospf import MAX_AGE
from harness.ospf6 import Ospf6, lsa_name
from harness.ospf6_packets import (
    FIRST_SEQUENCE,
    RI_LSA,
    Lsa,
    send,
    wait_flushed,
    wait_live,
)
from harness.reduction import (
    TIMERS,
    Reduction,
    configure_at_start,
    instruct_at_start,
    instruction,
    start,
)
from harness.topology import Software, Topology
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

BACKBONE = "0.0.0.0"
LAST_SEQUENCE = 0x7FFFFFFF


@pytest.fixture(scope="session")
def protocol():
    return Ospf6()


def mesh(protocol, *router_config):
    """Five routers, all joined to each other; a gives the instruction."""
    topology = Topology().add_mesh("abcde")
    for node in topology.nodes.values():
        node.router_config += router_config
        configure_at_start(node, protocol, *TIMERS)
    instruct_at_start(topology.nodes["a"], protocol)
    return topology


@pytest.fixture
def chain(build, protocol):
    """a, b and c in a row, so that no second copy hides a loss. c has no module."""
    topology = Topology().add_mesh("ab").add_mesh("bc")
    topology.nodes["c"].software = Software.FRR
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    start(fabric)
    return fabric


def test_an_older_instance_does_not_undo_a_flush(chain):
    lsa, marker = Lsa(1), Lsa(2)
    send(chain, "a", "b", lsa.encode(), lsa.encode(MAX_AGE))
    send(chain, "a", "b", lsa.encode(), marker.encode())
    wait_live(chain["b"], marker.name)
    assert not chain["b"].live(lsa.name)

    # c lets it happen, and b has to give it the flush back.
    lsa, first, second = Lsa(3), Lsa(4), Lsa(5)
    send(chain, "b", "c", lsa.encode(), lsa.encode(MAX_AGE), first.encode())
    wait_live(chain["c"], first.name)
    send(chain, "a", "b", lsa.encode(), second.encode())
    wait_live(chain["c"], second.name)
    for name in "bc":
        wait_flushed(chain[name], lsa.name)


def test_an_instance_with_a_lower_checksum_is_answered(chain):
    twins = (Lsa(1, value=value) for value in (1, 2))
    older, newer = sorted(twins, key=lambda lsa: lsa.checksum)
    send(chain, "a", "b", newer.encode(), older.encode())
    wait_live(chain["a"], newer.name)
    assert chain["a"].live(newer.name)[1] == newer.checksum


@pytest.mark.usually()
def test_own_lsas_from_the_past_are_flushed_or_outnumbered(chain):
    """The last sequence number is flushed, and ospf6d holds a flush for a minute."""
    origin = chain["a"].node.router_id
    leftover = Lsa(7, origin)
    send(chain, "a", "b", leftover.encode())
    wait_live(chain["c"], leftover.name)
    send(chain, "b", "a", leftover.encode())
    wait_flushed(chain["c"], leftover.name)

    last = Lsa(0, origin, RI_LSA, LAST_SEQUENCE)
    send(chain, "b", "a", last.encode())
    wait_flushed(chain["c"], last.name)
    reduction = Reduction(chain)
    reduction.configure("a", "operation normal")
    eventually(lambda: reduction.check_state("ready"), timeout=150, interval=1)
    assert chain["b"].live(last.name)[0] - FIRST_SEQUENCE in range(3)


@pytest.mark.usually()
def test_a_router_takes_part_again_after_each_upset(build, protocol):
    topology = mesh(protocol)
    topology.nodes["a"].leak_checked = ["ospf6d"]
    fabric = build(topology)
    reduction = start(fabric)
    router = fabric["a"]

    def instruct_and_wait(operation, state):
        """Only a's newest RI LSA can bring the others to this state."""
        reduction.configure("a", f"operation {operation}")
        eventually(lambda: reduction.check_state(state), timeout=20)

    # The others hold the flushed LSA, with its higher number, for a minute.
    instruct_and_wait("normal", "ready")
    assert router.stop("ospf6d") == 0, router.output("ospf6d")
    router.start("ospf6d")
    instruct_and_wait("reduce", "reducing")

    router.kill("ospf6d")
    router.start("ospf6d")
    instruct_and_wait("normal", "ready")

    router.configure("no router ospf6")
    router.configure(*protocol.configuration(router.node))
    instruct_and_wait("reduce", "reducing")

    router.vtysh("clear ipv6 ospf6 process")
    instruct_and_wait("normal", "ready")
    fabric.wait_in_step()

    router.configure("router ospf6", "ospf6 router-id 10.255.9.9")
    router.vtysh("clear ipv6 ospf6 process")
    instruct_and_wait("reduce", "reducing")
    wait_live(fabric["e"], lsa_name(RI_LSA, "0.0.0.0", "10.255.9.9"))
    fabric.wait_in_step()

    reduction.configure("e", "shutdown")
    wait_flushed(router, lsa_name(RI_LSA, "0.0.0.0", fabric["e"].node.router_id))
    assert router.stop("ospf6d") == 0, router.output("ospf6d")
    assert "Flooding" not in router.output("ospf6d")


def test_each_area_reduces_and_routers_without_the_module_relay_our_lsas(build):
    """In a backbone, an NSSA and a stub area, FRR alone relays the instruction."""
    topology = Topology()
    areas = {BACKBONE: "abcdxp", "0.0.0.1": "aefgyq", "0.0.0.2": "bhijzr"}
    kinds = {"0.0.0.1": "nssa", "0.0.0.2": "stub"}
    for area, names in areas.items():
        *core, relay, source = names
        for group in (core, (core[-1], relay), (relay, source)):
            topology.add_mesh(group, area)
        topology.nodes[relay].software = Software.FRR
        topology.nodes[source].config += [
            f"flooding-reduction ospf6 area {area}",
            *instruction(),
            "exit",
        ]
        for name in names if area in kinds else "":
            topology.nodes[name].router_config.append(f"area {area} {kinds[area]}")
    fabric = build(topology)
    fabric.power_on()

    def check_reducing():
        for area, names in areas.items():
            reduction = Reduction(fabric, name=area)
            reduction.check_state("reducing", names[:4])
            reasons = {
                entry["reason"]
                for name in names[:4]
                for entry in reduction.show(name, "interfaces")["interfaces"]
            }
            expected = {"flooding-topology", "off-topology"}
            require(reasons == expected, f"area {area} has {reasons}")

    def check_known_to(prefix, names):
        known = {
            name
            for name, router in fabric.routers.items()
            if prefix.network in router.protocol.routes(router)
        } - {prefix.origin}
        require(known == set(names), f"{prefix} is known to {sorted(known)}")

    eventually(check_reducing, timeout=60)
    for number, (first, *_, relay, source) in enumerate(areas.values()):
        part = Lsa(number)
        send(fabric, source, relay, part.encode())
        wait_live(fabric[first], part.name)

    outer, inner = (fabric.add_prefix(name, external=True) for name in "cf")
    eventually(lambda: check_known_to(outer, "abdxp"))
    eventually(lambda: check_known_to(inner, "abcdxpegyq"))
    fabric.withdraw(outer, inner)
    eventually(lambda: check_known_to(outer, ""))
    eventually(lambda: check_known_to(inner, ""))

    summary = fabric["a"].vtysh("show ipv6 ospf6 database")
    assert "\nRI " in summary and "\nFT " in summary
    detail = fabric["a"].vtysh("show ipv6 ospf6 database detail")
    for words in ("Router-Information", "Flooding-Topology", "Instruction TLV"):
        assert words in detail
    assert '"type":999' in fabric["a"].vtysh("show ipv6 ospf6 database detail json")


@pytest.mark.usually()
def test_every_network_type_reduces_and_a_router_may_have_two_lsas(build, protocol):
    topology = Topology()
    for name in "abcdef":
        configure_at_start(topology.add_router(name), protocol, *TIMERS)
    # More than one router LSA holds, so a and b describe their other links in a second.
    for _ in range(80):
        topology.add_link("a", "b")
    kinds = itertools.cycle(
        [
            {"broadcast": True},
            {"broadcast": True, "config": ["ipv6 ospf6 network point-to-multipoint"]},
            {},
        ]
    )
    for pair in itertools.combinations("abcde", 2):
        topology.add_link(*pair, **next(kinds))
    topology.add_link(*"def")
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology, Ospf6(dead=8))
    fabric.power_on()
    reduction = Reduction(fabric)

    def check_settled():
        fabric.check_adjacencies()
        reduction.check_settled()
        fabric.check_databases()

    eventually(check_settled, timeout=60)
    assert fabric["f"].live(lsa_name(0x2001, "0.0.0.1", fabric["a"].node.router_id))
    on_lan = reduction.show("f", "interfaces")["interfaces"]
    assert {entry["reason"] for entry in on_lan} == {"lan"}
    flooding = reduction.all_flooding_links()
    assert len(flooding) <= 8
    assert cost_of_new_prefixes(fabric, "af", 2).links <= flooding
