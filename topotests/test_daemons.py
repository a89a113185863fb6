# SPDX-License-Identifier: GPL-2.0-or-later
"""Daemons start, stop, hang and come back. Each router has its own case."""

import itertools
import pwd
import re
import time
from pathlib import Path

import pytest

from harness.capture import Capture
from harness.fabric import in_parallel
from harness.measure import flood_prefix
from harness.waiting import eventually, require

LEASE = 3.0
# What FRR leaves allocated at exit, without the module too.
STOCK_LEAKS = {"isisd": ["ISIS MT Area Setting", "Temporary memory"]}


def links_of(router):
    return {port.link for port in router.node.ports}


def links_of_a_new_prefix(fabric, capture, name):
    """The links on which a router sends the LS for a prefix of its own."""
    return {
        copy.port.link
        for copy in flood_prefix(fabric, capture, name)
        if copy.port.peers[0].node.name == name
    }


def wait_reducing_on_the_wire(fabric, reduction, routers):
    """The modules, too, have come back: they flood on the FT's links and no others."""

    def reduced(router):
        expected = set(reduction.flooding_links(router.name))
        used = links_of_a_new_prefix(fabric, capture, router.name)
        require(
            used == expected < links_of(router),
            f"{router} floods on {used}, and its mask says {expected}",
        )

    reduction.wait_settled()
    with Capture(fabric) as capture:
        for router in routers:
            eventually(lambda: reduced(router), timeout=10)


@pytest.mark.usually("ospf", "isis")
def test_the_daemons_start_in_any_order(fabric, reduction):
    orders = itertools.permutations(fabric["leaf1"].daemons)
    cases = {fabric[f"leaf{n}"]: order for n, order in enumerate(orders, start=3)}

    def reboot(router):
        for daemon in router.daemons:
            router.kill(daemon)
        for daemon in cases[router]:
            router.start(daemon)

    in_parallel(reboot, cases)
    wait_reducing_on_the_wire(fabric, reduction, cases)


def test_each_daemon_restarts_alone(fabric, reduction):
    daemons = fabric["leaf1"].daemons
    cases = {fabric[f"leaf{n}"]: daemon for n, daemon in enumerate(daemons, start=3)}
    for router, daemon in cases.items():
        router.kill(daemon)
        router.start(daemon)
    wait_reducing_on_the_wire(fabric, reduction, cases)


@pytest.mark.parametrize("fault", ["kill", "freeze"])
@pytest.mark.usually("ospf", "isis", "bgp")
def test_standard_flooding_is_back_3_s_after_ftreduced_fails(fabric, fault):
    router = fabric["leaf4"]

    def standard():
        late = time.monotonic() > deadline
        used = links_of_a_new_prefix(fabric, capture, router.name)
        assert used == links_of(router) or not late, f"masked after {LEASE} s"
        require(used == links_of(router), "the mask is still in force")

    with Capture(fabric) as capture:
        # What the router still has to withdraw would count as its new prefix.
        eventually(fabric.check_acknowledged)
        capture.wait_for_silence(0.3)
        assert links_of_a_new_prefix(fabric, capture, router.name) < links_of(router)
        getattr(router, fault)("ftreduced")
        deadline = time.monotonic() + LEASE
        eventually(standard)


@pytest.mark.usually("ospf")
def test_standard_flooding_is_back_while_zebra_hangs(fabric, reduction):
    """Without zebra a router hears of no prefix, so it is watched passing one on."""
    spine = fabric["spine2"]
    closed = {port.link for port in fabric.working_ports() if port.node is spine.node}
    closed -= set(reduction.flooding_links(spine.name))
    origin = reduction.flooding_ports(spine.name)[0].peers[0].node.name

    def passed_on():
        copies = flood_prefix(fabric, capture, origin)
        return {each.port.link for each in copies if each.port.node is not spine.node}

    with Capture(fabric) as capture:
        assert closed and closed.isdisjoint(passed_on())
        spine.freeze("zebra")
        eventually(lambda: require(closed <= passed_on(), "it is masked"), timeout=10)


def test_only_changes_of_adjacencies_are_reported_to_ftreduced(fabric, reduction):
    router = fabric["leaf7"]

    def reports():
        return router.log("ftreduced").count("reports a changed link state")

    router.vtysh("debug flooding-reduction zebra")
    before = reports()
    for name in ("leaf1", "leaf7", "spine1", "spine2"):
        for external in (False, True):
            fabric.add_prefix(name, external)
    fabric.wait_in_step()
    fabric.withdraw(*fabric.prefixes)
    fabric.wait_in_step()
    assert reports() == before

    fabric.cut(fabric["leaf1"].node.ports[0].link)
    eventually(lambda: require(reports() > before, "the failure is not reported"))
    router.vtysh("no debug flooding-reduction zebra")


@pytest.mark.usually("ospf")
def test_written_configuration_comes_back_after_a_restart(fabric, reduction):
    router = fabric["spine1"]
    settings = ["priority 7", "protection radius 2", "timers instruction-hold 90"]
    original = router.vtysh("show running-config ftreduced")
    reduction.configure(router.name, *settings)
    written = router.vtysh("show running-config ftreduced")
    assert all(f"\n {setting}\n" in written for setting in settings)
    router.vtysh("write memory")

    reduction.configure(router.name, "operation normal")
    reduction.wait_state("ready")
    assert router.stop("ftreduced") == 0
    router.start("ftreduced")
    assert router.vtysh("show running-config ftreduced") == written
    reduction.wait_settled()

    reduction.configure(router.name, *(f"no {setting}" for setting in settings))
    assert router.vtysh("show running-config ftreduced") == original
    router.vtysh("write memory")


def test_ftreduced_drops_its_privileges_and_shows_its_memory(fabric):
    router = fabric["leaf4"]
    status = Path(f"/proc/{router.pid('ftreduced')}/status").read_text()
    users = re.search(r"Uid:(.*)", status)[1].split()
    assert set(users) == {str(pwd.getpwnam("frr").pw_uid)}
    assert int(re.search(r"CapEff:\s*(\w+)", status)[1], 16) == 0
    assert "--- qmem ftreduced ---" in router.vtysh("show memory ftreduced")


def test_ftreduced_and_the_module_exit_without_leaks(fabric, reduction, protocol):
    """libfrr lists what is left of its memory types, LeakSanitizer all that is lost."""
    routers = [router for router in fabric.live_routers() if router.node.leak_checked]
    fabric.add_prefix("leaf1", external=True)
    fabric.cut(*reduction.flooding_links("leaf3"))
    reduction.wait_settled()

    # One module goes before its ftreduced, the other after.
    orders = itertools.permutations(["ftreduced", protocol.daemon])
    for router, order in zip(routers, orders, strict=True):
        for daemon in order:
            maps = Path(f"/proc/{router.pid(daemon)}/maps").read_text()
            assert re.search("lib[al]san", maps)
            assert router.stop(daemon) == 0, router.output(daemon)
            left = re.findall(r"memstats: +(.*?) *:", router.output(daemon))
            assert sorted(left) == STOCK_LEAKS.get(daemon, [])
