# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers that know nothing of the hashes in our hellos keep their adjacencies."""

import signal
import time

import pytest

from harness.churn import Churn
from harness.framework import RELEASE, STOCK
from harness.reduction import TIMERS, configure_at_start, instruct_at_start, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

OURS = (Software.FTREDUCE, None)
STRANGERS = {
    "unloaded": (Software.FRR, None),
    "stock": (Software.FRR, STOCK),
    "release": (Software.FTREDUCE, RELEASE),
}
OSPF = ["ospf", "ospf6"]

with_and_without_keys = pytest.mark.parametrize(
    "authenticated", [False, True], ids=["open", "authenticated"]
)


def plan(protocol, authenticated):
    """A mesh of a, b, c and x, and a LAN of all but a. Only x may be a stranger."""
    topology = Topology().add_mesh("abcx")
    topology.add_link(*"bcx")
    for link in topology.links:
        link.authenticated = authenticated
    for name in "abc":
        configure_at_start(topology.nodes[name], protocol, *TIMERS)
    instruct_at_start(topology.nodes["a"], protocol)
    return topology


def wait_for_hashes(reduction, *neighbors):
    """Until the hellos of these neighbours of a, and of no others, confirm its own."""

    def confirmed():
        peers = {port.name: port.peers[0].node.name for port in ports}
        entries = reduction.show("a", "interfaces")["interfaces"]
        same = {peers[each["name"]] for each in entries if each["agreement"] == "same"}
        require(same == {*neighbors}, f"a has {entries}")

    ports = reduction.fabric["a"].node.ports
    eventually(confirmed)


def check_adjacencies_last(reduction, churn):
    """They come up, carry a change, and outlive the dead interval."""
    fabric = reduction.fabric
    reduction.wait_settled()
    stranger = (fabric["x"].node.software, fabric["x"].node.stage) != OURS
    wait_for_hashes(reduction, *("bc" if stranger else "bcx"))
    lost = fabric.lost_adjacencies()
    churn.replace()
    time.sleep(fabric.protocol.dead + 2 * fabric.protocol.hello)
    fabric.wait_in_step()
    assert fabric.lost_adjacencies() == lost


def check_only_the_links_of_x_were_reset(fabric):
    reset = {port.link for port in fabric.lost_adjacencies()}
    assert reset <= {port.link for port in fabric["x"].node.ports}


@with_and_without_keys
@pytest.mark.parametrize("protocol", OSPF, indirect=True)
def test_bird_keeps_its_adjacencies_across_its_restart(build, protocol, authenticated):
    topology = plan(protocol, authenticated)
    topology.nodes["x"].software = Software.BIRD
    fabric = build(topology)
    reduction = start(fabric)
    churn = Churn(fabric, "a")
    check_adjacencies_last(reduction, churn)

    fabric["x"].restart_as(Software.BIRD, how=signal.SIGKILL)
    check_adjacencies_last(reduction, churn)
    check_only_the_links_of_x_were_reset(fabric)


@with_and_without_keys
@pytest.mark.parametrize("stranger", STRANGERS)
@pytest.mark.usually("unloaded")
def test_a_router_of_ours_restarts_as_a_stranger_and_back(
    build, protocol, stranger, authenticated
):
    """It is killed, so that its neighbours still take it for one of ours."""
    fabric = build(plan(protocol, authenticated))
    reduction = start(fabric)
    churn = Churn(fabric, "a")
    wait_for_hashes(reduction, *"bcx")

    for software in (STRANGERS[stranger], STRANGERS[stranger], OURS):
        fabric["x"].restart_as(*software, how=signal.SIGKILL)
        check_adjacencies_last(reduction, churn)
    check_only_the_links_of_x_were_reset(fabric)


@pytest.mark.parametrize("stranger", STRANGERS)
@pytest.mark.parametrize("protocol", OSPF, indirect=True)
@pytest.mark.usually("unloaded")
def test_a_router_of_ours_restarts_gracefully_as_a_stranger(build, protocol, stranger):
    """Its neighbours never see it go, and it sends no one-way hello."""
    topology = plan(protocol, authenticated=False)
    for node in topology.nodes.values():
        node.router_config += ["graceful-restart", "graceful-restart helper enable"]
    fabric = build(topology)
    reduction = start(fabric)
    churn = Churn(fabric, "a")
    wait_for_hashes(reduction, *"bcx")
    router = fabric["x"]

    family = "ip" if protocol.name == "ospf" else "ipv6"
    router.vtysh(f"graceful-restart prepare {family} ospf")
    eventually(fabric.check_acknowledged)
    router.restart_as(*STRANGERS[stranger])
    check_adjacencies_last(reduction, churn)
    check_only_the_links_of_x_were_reset(fabric)
