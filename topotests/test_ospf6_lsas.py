# SPDX-License-Identifier: GPL-2.0-or-later
"""Our own LSAs in OSPFv3: what the Router Information LSA says, and their size."""

import pytest

from harness.framework import RELEASE
from harness.hinterland import GATEWAY, Ospf6Hinterland
from harness.ospf6 import LSA_HEADER, Ospf6
from harness.ospf6_packets import FT_LSA, Lsa, held, send, wait_live
from harness.reduction import configure_at_start, instruct_at_start, instruction, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

SMALL_MTU = 576
# IPv6's header, an update's, and the largest authentication trailer.
OVERHEAD = 40 + 20 + 80


@pytest.fixture(scope="session")
def protocol():
    return Ospf6()


def test_router_information_begins_with_the_capabilities(build, protocol):
    topology = Topology().add_mesh("ab")
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    start(fabric)
    origin = fabric["a"].node.router_id
    command = f"show ipv6 ospf6 database adv-router * {origin} detail"

    def check(*capabilities):
        (area,) = fabric["b"].show_json("ospf6d", command)["areaScopedLinkStateDb"]
        (first,) = (lsa["tlvs"][0] for lsa in area["lsa"] if "tlvs" in lsa)
        assert (first["type"], first["length"]) == (1, 4)
        require(first["capabilities"] == [*capabilities], f"a advertises {first}")

    always = "stub-router", "point-to-point-over-lan"
    check(*always)
    fabric["a"].configure("router ospf6", "graceful-restart helper enable")
    eventually(lambda: check("graceful-restart-helper", *always))
    fabric["a"].configure("router ospf6", "graceful-restart")
    eventually(lambda: check("graceful-restart", "graceful-restart-helper", *always))
    assert "Informational Capabilities TLV" in fabric["b"].vtysh(command)


@pytest.mark.usually()
def test_the_earlier_release_reads_our_router_information_and_we_read_its(
    build, protocol
):
    """With these settings, each TLV that it does not know precedes the instruction."""
    topology = Topology().add_mesh(["new", "old"], config=["ipv6 ospf6 ifmtu 1000"])
    topology.links[0].authenticated = True
    topology.nodes["old"].stage = RELEASE
    instruct_at_start(topology.nodes["new"], protocol)
    reduction = start(build(topology))
    reduction.configure("old", *instruction("min-degree"), "priority 255")
    eventually(lambda: reduction.check_algorithm("min-degree"))


def test_an_lsa_larger_than_ifmtu_is_passed_on(build):
    """By a flood, by a retransmission and in an exchange; b has no module."""
    topology = Topology().add_mesh("ab")
    topology.add_mesh("bc", config=[f"ipv6 ospf6 ifmtu {SMALL_MTU}"])
    topology.nodes["b"].software = Software.FRR
    fabric = build(topology)
    fabric.power_on()
    fabric.wait_in_step()

    flooded, lost = Lsa(1, size=1116), Lsa(2, size=1116)
    send(fabric, "a", "b", flooded.encode())
    wait_live(fabric["c"], flooded.name)

    fabric.drop_packets(topology.links[1])
    send(fabric, "a", "b", lost.encode())
    wait_live(fabric["b"], lost.name)
    fabric.mend(topology.links[1])
    wait_live(fabric["c"], lost.name)

    fabric["c"].kill("ospf6d")
    fabric["c"].start("ospf6d")
    wait_live(fabric["c"], flooded.name)


@pytest.mark.parametrize("small", ["leader", "follower"])
@pytest.mark.usually("follower")
def test_a_leaders_parts_fit_the_least_ifmtu_that_anyone_reports(
    build, protocol, small
):
    """The relay has no module, and stands for an ospf6d that garbles larger parts."""
    topology = Topology()
    for name in ("leader", "follower"):
        topology.add_router(name)
    for name in ("relay", "gateway"):
        topology.add_router(name, Software.FRR)
    for name in ("leader", "follower"):
        config = [f"ipv6 ospf6 ifmtu {SMALL_MTU}"] if name == small else []
        topology.add_link(name, "relay", config=config)
    topology.add_link("leader", "gateway", config=[Ospf6Hinterland.long_dead_interval])
    leading = "mode centralized", "operation reduce", "priority 1", "encoding links"
    configure_at_start(topology.nodes["leader"], protocol, *leading)
    fabric = build(topology)
    reduction = start(fabric)
    links = {
        (other, number)
        for number in range(400)
        for other in range(max(GATEWAY, number - 3), number)
    }
    Ospf6Hinterland(fabric["gateway"], witness=fabric["follower"]).advertise(links)

    def check_parts(least, most):
        reduction.check_state("reducing")
        routers = reduction.show("follower", "topology")["routers"]
        require(routers == 404, f"the follower's FT has {routers} routers")
        headers = map(LSA_HEADER.unpack_from, held(fabric["follower"]).values())
        size = max(header[6] for header in headers if header[1] == FT_LSA)
        require(least < size + OVERHEAD <= most, f"the largest part has {size} bytes")

    eventually(lambda: check_parts(400, SMALL_MTU))
    for name in (small, "relay"):
        port = next(port for port in fabric[name].node.ports if port.link.config)
        fabric[name].configure(f"interface {port.name}", "no ipv6 ospf6 ifmtu")
    eventually(lambda: check_parts(SMALL_MTU, 1280), protocol.timeout)
