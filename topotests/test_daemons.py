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
from harness.measure import flood_prefix, wait_for_rest
from harness.waiting import eventually, require

# As ftreduced(8) promises; the lease itself is 2.8 s.
LEASE = 3.0
# The most that an exit may take, which waits for zebra half a second at most.
EXIT = 3.0
# The module's log lines.
LAPSED = "ftreduced has not renewed its mask"
DISMISSED = "ftreduced has exited"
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


def log_from_now(router, daemon):
    start = len(router.log(daemon))
    return lambda: router.log(daemon)[start:]


def wait_for_line(log, line, timeout=5):
    eventually(lambda: require(line in log(), f"'{line}' is not logged"), timeout)


def fail_a_far_link(fabric):
    """While no adjacency changes, a mask stays right, and a hang goes unnoticed."""
    fabric.cut(fabric["leaf8"].node.ports[0].link)


def stop_promptly(router, daemon):
    began = time.monotonic()
    assert router.stop(daemon) == 0
    assert time.monotonic() - began < EXIT


def send_orders(router, count):
    """So many messages from ftreduced to its module."""
    for _ in range(count):
        router.show("ftreduced", "clear flooding-reduction statistics")


def fill_the_socket(router):
    """Stop zebra, and leave ftreduced with more to send than its socket holds."""
    router.freeze("zebra")
    # libfrr asks for 1 MB, which Linux doubles; a message costs over 500 bytes.
    send_orders(router, 4200)


def wait_reducing_on_the_wire(fabric, reduction, routers):
    """The modules, too, have come back: they flood on the FT's links and no others."""
    reduction.wait_settled()
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        reduction.wait_settled()
        for router in routers:
            expected = set(reduction.flooding_links(router.name))
            used = links_of_a_new_prefix(fabric, capture, router.name)
            assert used == expected < links_of(router), router


@pytest.mark.usually("ospf", "isis")
@pytest.mark.quick_timers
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


@pytest.mark.quick_timers
def test_each_daemon_restarts_alone(fabric, reduction):
    daemons = fabric["leaf1"].daemons
    cases = {fabric[f"leaf{n}"]: daemon for n, daemon in enumerate(daemons, start=3)}
    for router, daemon in cases.items():
        router.kill(daemon)
        router.start(daemon)
    wait_reducing_on_the_wire(fabric, reduction, cases)


@pytest.mark.parametrize("fault", ["kill", "freeze"])
@pytest.mark.usually("ospf", "isis", "bgp")
@pytest.mark.quick_timers
def test_standard_flooding_is_back_3_s_after_ftreduced_fails(fabric, fault):
    router = fabric["leaf4"]
    with Capture(fabric) as capture:
        # What the router still has to withdraw would count as its new prefix.
        eventually(fabric.check_acknowledged)
        capture.wait_for_silence(0.3)
        assert links_of_a_new_prefix(fabric, capture, router.name) < links_of(router)
        log = log_from_now(router, fabric.protocol.daemon)
        getattr(router, fault)("ftreduced")
        if fault == "freeze":
            fail_a_far_link(fabric)
        wait_for_line(log, LAPSED, LEASE)
        # The links that open are sent what they are owed.
        eventually(fabric.check_acknowledged)
        capture.wait_for_silence(0.3)
        assert links_of_a_new_prefix(fabric, capture, router.name) == links_of(router)


@pytest.mark.usually("ospf")
def test_standard_flooding_is_back_3_s_after_zebra_hangs(fabric, reduction):
    """Without zebra a router hears of no prefix, so it is watched passing one on."""
    spine = fabric["spine2"]
    closed = {port.link for port in fabric.working_ports() if port.node is spine.node}
    closed -= set(reduction.flooding_links(spine.name))
    origin = reduction.flooding_ports(spine.name)[0].peers[0].node.name

    def passed_on():
        copies = flood_prefix(fabric, capture, origin)
        return {each.port.link for each in copies if each.port.node is not spine.node}

    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        assert closed and closed.isdisjoint(passed_on())
        log = log_from_now(spine, fabric.protocol.daemon)
        spine.freeze("zebra")
        fail_a_far_link(fabric)
        wait_for_line(log, LAPSED, LEASE)
        wait_for_rest(fabric, capture)
        assert closed <= passed_on()


@pytest.mark.usually("ospf", "isis")
def test_an_idle_ftreduced_is_left_asleep(fabric, reduction):
    router = fabric["leaf4"]
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
    router.vtysh("debug flooding-reduction zebra")
    log = log_from_now(router, "ftreduced")
    time.sleep(20)
    router.vtysh("no debug flooding-reduction zebra")
    # Short leases would take ten.
    assert log().count("renewing the leases") <= 2
    assert reduction.show("leaf4")["leased"]


@pytest.mark.usually("ospf")
def test_links_open_at_once_when_ftreduced_exits(fabric, protocol):
    """A zebra that was stopped meanwhile reads the goodbye with the end of file."""
    router = fabric["leaf4"]
    log = log_from_now(router, protocol.daemon)
    router.freeze("zebra")
    stop_promptly(router, "ftreduced")
    router.thaw("zebra")
    wait_for_line(log, DISMISSED)

    with Capture(fabric) as capture:
        assert links_of_a_new_prefix(fabric, capture, router.name) == links_of(router)
    assert LAPSED not in log().partition(DISMISSED)[2]


@pytest.mark.usually("ospf")
def test_a_protocol_daemon_that_exits_is_not_reported_lost(fabric, reduction, protocol):
    router = fabric["leaf5"]
    log = log_from_now(router, "ftreduced")

    def forgotten():
        reason = reduction.show(router.name).get("reason", "")
        require("no protocol daemon reports" in reason, "the domain is still there")

    router.freeze("zebra")
    stop_promptly(router, protocol.daemon)
    router.thaw("zebra")
    # Silence would tell only after 20 s.
    eventually(forgotten, timeout=5)
    assert "has been silent" not in log()


@pytest.mark.usually("ospf")
def test_a_goodbye_outlasts_zebra_s_failure_to_write(fabric, protocol):
    """zebra has a report for ftreduced, which has gone, before it reads the goodbye."""
    router = fabric["leaf4"]
    log = log_from_now(router, protocol.daemon)
    router.configure("zebra zapi-packets 1")
    router.freeze("zebra")
    send_orders(router, 200)
    fail_a_far_link(fabric)
    wait_for_line(log, LAPSED)
    stop_promptly(router, "ftreduced")
    router.thaw("zebra")
    wait_for_line(log, DISMISSED)
    router.configure("no zebra zapi-packets")


@pytest.mark.usually("ospf")
def test_a_goodbye_is_sent_from_behind_a_backlog(fabric, protocol):
    router = fabric["leaf4"]
    log = log_from_now(router, protocol.daemon)
    fill_the_socket(router)
    # It gets its signal before it learns that the socket has room again.
    router.freeze("ftreduced")
    router.thaw("zebra")
    router.show("zebra", "show version")
    stop_promptly(router, "ftreduced")
    wait_for_line(log, DISMISSED)


@pytest.mark.usually("ospf")
def test_no_exit_waits_for_a_zebra_that_hangs_or_is_gone(fabric, protocol):
    hung, gone = fabric["leaf4"], fabric["leaf5"]
    fill_the_socket(hung)
    gone.kill("zebra")
    for router in (hung, gone):
        stop_promptly(router, "ftreduced")
        stop_promptly(router, protocol.daemon)


@pytest.mark.quick_timers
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


@pytest.mark.quick_timers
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
