# SPDX-License-Identifier: GPL-2.0-or-later
"""The daemons of one router start, stop, hang and come back."""

import itertools
import re
import time

import pytest

from harness.capture import Capture
from harness.measure import flood_prefix
from harness.waiting import eventually, require

ROUTER = "leaf4"
LEASE = 3.0
ROLES = ["zebra", "protocol", "ftreduced"]


def daemon_for(role, protocol):
    return protocol.daemon if role == "protocol" else role


def wait_reducing_on_the_wire(fabric, reduction):
    """The module, too, has come back: it floods on the FT's links and no others."""
    reduction.wait_settled()
    expected = set(reduction.flooding_links(ROUTER))
    assert len(expected) < len(fabric[ROUTER].node.ports)

    def reduced():
        used = links_of_a_new_prefix(fabric, capture)
        require(used == expected, f"{ROUTER} floods on {used}, not on {expected}")

    with Capture(fabric) as capture:
        eventually(reduced, timeout=10)


def links_of_a_new_prefix(fabric, capture):
    """The links on which the router sends the LS for a prefix of its own."""
    return {
        copy.port.link
        for copy in flood_prefix(fabric, capture, ROUTER)
        if copy.port.peers[0].node.name == ROUTER
    }


@pytest.mark.parametrize("order", itertools.permutations(ROLES), ids="-".join)
def test_the_daemons_start_in_any_order(fabric, reduction, protocol, order):
    router = fabric[ROUTER]
    for daemon in router.daemons:
        router.kill(daemon)
    for role in order:
        router.start(daemon_for(role, protocol))
    wait_reducing_on_the_wire(fabric, reduction)


@pytest.mark.parametrize("role", ROLES)
def test_one_daemon_restarts_alone(fabric, reduction, protocol, role):
    daemon = daemon_for(role, protocol)
    fabric[ROUTER].kill(daemon)
    fabric[ROUTER].start(daemon)
    wait_reducing_on_the_wire(fabric, reduction)


@pytest.mark.parametrize("fault", ["kill", "freeze"])
def test_the_module_floods_on_all_links_once_its_lease_lapses(fabric, fault):
    all_links = {port.link for port in fabric[ROUTER].node.ports}

    def standard():
        late = time.monotonic() > deadline
        used = links_of_a_new_prefix(fabric, capture)
        assert used == all_links or not late, f"masked after more than {LEASE} s"
        require(used == all_links, "the masks are still in force")

    with Capture(fabric) as capture:
        assert links_of_a_new_prefix(fabric, capture) < all_links
        getattr(fabric[ROUTER], fault)("ftreduced")
        deadline = time.monotonic() + LEASE
        eventually(standard)


def test_the_module_floods_on_all_links_while_zebra_hangs(fabric):
    """Without zebra a router hears of no prefix, so it is watched passing one on."""
    spine = fabric["spine2"]
    leaves = {router.name for router in fabric.live_routers() if "leaf" in router.name}
    served = set()

    def standard():
        copies = flood_prefix(fabric, capture, ROUTER)
        served.update(
            copy.port.node.name
            for copy in copies
            if copy.port.peers[0].node is spine.node
        )
        require(len(served) >= len(leaves) - 1, f"{spine} floods only to {served}")

    with Capture(fabric) as capture:
        with pytest.raises(AssertionError, match="floods only"):
            standard()
        spine.freeze("zebra")
        eventually(standard, timeout=15)


def test_written_configuration_comes_back_after_a_restart(fabric, reduction):
    router = fabric["leaf2"]
    settings = ["timers hold 1500", "timers split 90", "timers compute 20 400"]
    reduction.configure(router.name, *settings)
    running = router.vtysh("show running-config ftreduced")
    assert all(f"\n {setting}\n" in running for setting in settings)
    router.vtysh("write memory")

    assert router.stop("ftreduced") == 0
    router.start("ftreduced")
    assert router.vtysh("show running-config ftreduced") == running

    router.configure(f"no {reduction.node_command}")
    assert "flooding-reduction" not in router.vtysh("show running-config")
    router.vtysh("write memory")


def test_a_written_instruction_makes_the_domain_reduce_again(fabric, reduction):
    router = fabric["spine1"]
    router.vtysh("write memory")
    reduction.configure(router.name, "operation normal")
    reduction.wait_state("ready")
    assert router.stop("ftreduced") == 0
    router.start("ftreduced")
    reduction.wait_settled()


@pytest.mark.parametrize("name", ["spine1", ROUTER], ids=["instructing", "other"])
def test_ftreduced_exits_cleanly_without_leaks(fabric, name):
    assert fabric[name].stop("ftreduced") == 0
    # libfrr lists what is still allocated at exit.
    assert "memstats" not in fabric[name].output("ftreduced")


def test_the_module_exits_cleanly_without_leaks(fabric, protocol):
    assert fabric[ROUTER].stop(protocol.daemon) == 0
    output = fabric[ROUTER].output(protocol.daemon)
    groups = re.findall(r"active allocations in memory group (.*)", output)
    assert not groups, output
