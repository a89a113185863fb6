# SPDX-License-Identifier: GPL-2.0-or-later
"""Fixtures: each worker has one fabric at a time, shared while it stays sound."""

import re
import signal

import pytest

from harness import schedule
from harness.fabric import Fabric
from harness.framework import BUILD
from harness.modes import Modes
from harness.protocols import PROTOCOLS
from harness.reduction import TIMERS, Reduction, configure_at_start, instruct_at_start
from harness.router import Router
from harness.topology import leaf_spine

# The shared fabric's one router that is wired but powered off.
SPARE = "leaf9"

# BGP has files of its own. Of the tests for every protocol, it takes these.
BGP_TOO = {
    "test_nothing_is_lost",
    "test_nothing_is_lost_among_reflectors",
    "test_a_new_prefix_travels_only_on_the_flooding_topology",
    "test_a_leaf_catches_up_after_its_flooding_links_fail_silently",
    "test_a_router_joins",
    "test_bgp_says_that_it_has_no_forest",
    "test_half_the_routers_are_of_the_earlier_release",
    "test_a_reducing_fabric_is_upgraded_one_router_at_a_time",
    "test_a_leader_repairs_one_link_and_its_death_stops_nobody",
    "test_standard_flooding_is_back_3_s_after_ftreduced_fails",
    "test_ftreduced_and_the_module_exit_without_leaks",
    "test_interfaces_say_why_each_link_floods_or_not",
    "test_interfaces_say_that_the_databases_agree",
    "test_a_protocol_daemon_that_exits_is_not_reported_lost",
    "test_statistics_count_what_is_on_the_wire",
    "test_duplicates_are_the_copies_beyond_the_first",
}


def pytest_addoption(parser):
    parser.addoption("--large", action="store_true", help="run the 8 by 24 tests alone")
    parser.addoption("--all", action="store_true", help="leave out no variant")
    parser.addoption("--faults", type=int, default=5, help="for each chaos test")
    parser.addoption("--seed", type=int, default=1, help="of the chaos tests")
    parser.addoption("--replay", metavar="FILE", help="steps of test_commands.py")
    parser.addoption("--sanitized", action="store_true", help="run our code under ASan")


def pytest_configure(config):
    Router.sanitized = config.getoption("--sanitized")
    # A worker need not be its process's main thread, and ends with the run.
    if not hasattr(config, "workerinput"):
        signal.signal(signal.SIGTERM, signal.default_int_handler)


def is_usual(item):
    """False for a parameter, such as a protocol, that a test takes only with --all."""
    usual = item.get_closest_marker("usually")
    return not usual or not {*usual.args}.isdisjoint(re.split(r"[][-]", item.name))


def timed(protocol, item):
    return protocol.with_quick_timers() if schedule.is_quick(item) else protocol


@pytest.hookimpl(hookwrapper=True)
def pytest_collection_modifyitems(config, items):
    """Take the large tests or the others, and keep a shared fabric's users together."""

    def applies(item):
        params = item.callspec.params if hasattr(item, "callspec") else {}
        if params.get("signaling") == "rfc9667":
            return params["protocol"] == "isis"
        if params.get("mode") == "forest":
            return params["protocol"] != "bgp"
        own = item.path.name.startswith(("test_bgp", "test_commands"))
        return params.get("protocol") != "bgp" or own or item.originalname in BGP_TOO

    large = config.getoption("--large")
    wanted = (item for item in items if bool(item.get_closest_marker("large")) == large)
    wanted = filter(applies, wanted)
    if not config.getoption("--all"):
        wanted = filter(is_usual, wanted)
    items[:] = wanted
    ordered = schedule.group(items)
    # Meanwhile xdist reads the groups, and pytest deselects and reorders.
    yield
    items[:] = sorted(items, key=ordered.index)


def pytest_xdist_auto_num_workers(config):
    return 0 if config.getoption("--large") else schedule.workers()


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_protocol(item):
    with schedule.turn(item):
        yield


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    if report.when == "call":
        item.passed = report.passed


def pytest_terminal_summary(terminalreporter):
    for report in terminalreporter.getreports("passed"):
        for name, value in report.user_properties:
            terminalreporter.write_line(f"{report.head_line}: {name}: {value}")


class Lab:
    """Owns the fabric that is up."""

    def __init__(self):
        self.fabric = None
        self.reusable = False

    def build(self, topology, protocol, test):
        self.close()
        name = re.sub(r"\W+", "-", test.name).strip("-")
        directory = BUILD / "topotests" / test.path.stem / name
        self.fabric = Fabric(topology, timed(protocol, test), directory)
        return self.fabric

    def close(self):
        if self.fabric:
            self.fabric.close()
        self.fabric = None
        self.reusable = False


@pytest.fixture(scope="session")
def lab():
    lab = Lab()
    yield lab
    lab.close()


@pytest.fixture(scope="session", params=PROTOCOLS)
def protocol(request):
    return PROTOCOLS[request.param]()


@pytest.fixture
def build(lab, protocol, request):
    """Builds a fabric for this test alone from a topology, powered off."""

    def build(topology, protocol=protocol):
        fabric = lab.build(topology, protocol, request.node)
        print(f"The routers' logs are in {fabric.directory}")
        return fabric

    yield build
    lab.close()


def protocol_pids(fabric):
    return {
        router.name: router.pid(router.protocol.daemon)
        for router in fabric.live_routers()
    }


def shared_topology(protocol):
    topology = leaf_spine(4, 9)
    for node in topology.nodes.values():
        configure_at_start(node, protocol, *(TIMERS if protocol.quick else []))
    instruct_at_start(topology.nodes["spine1"], protocol)
    topology.nodes["leaf4"].pathspace = "tenant"
    for name in ("spine1", "leaf8"):
        topology.nodes[name].leak_checked = ["ftreduced", protocol.daemon]
    return topology


def restore(fabric):
    """Undo what a test did to the shared fabric, which has to recover."""
    fabric.withdraw(*fabric.prefixes)
    if fabric[SPARE].powered:
        fabric.power_off(SPARE)
    for name, router in fabric.routers.items():
        if name != SPARE and not router.powered:
            fabric.power_on(name)
    fabric.repair()
    Reduction(fabric).wait_settled()


@pytest.fixture
def fabric(lab, protocol, request):
    """4 spines by 8 leaves, reducing since they started because spine1 says so.

    After the test, the fabric must settle again, and may have lost an adjacency
    only where the test broke a link or ended a protocol daemon.
    """
    protocol = timed(protocol, request.node)
    running = lab.reusable and (lab.fabric.protocol.name, lab.fabric.protocol.quick)
    if running != (protocol.name, protocol.quick):
        topology = shared_topology(protocol)
        lab.build(topology, protocol, request.node)
        lab.fabric.power_on(*(name for name in topology.nodes if name != SPARE))
        Reduction(lab.fabric).wait_settled()
    fabric = lab.fabric
    print(f"The routers' logs are in {fabric.directory}")
    lab.reusable = False
    fabric.disturbed.clear()
    pids, lost = protocol_pids(fabric), fabric.lost_adjacencies()

    yield fabric

    if not getattr(request.node, "passed", False):
        return
    restarted = {name for name, _ in pids.items() ^ protocol_pids(fabric).items()}
    restore(fabric)
    reset = [
        port
        for port in fabric.lost_adjacencies() - lost
        if port.link not in fabric.disturbed
        and restarted.isdisjoint(end.node.name for end in port.link.ports)
    ]
    assert not reset, "adjacencies were reset on links that the test left alone"
    lab.reusable = True


@pytest.fixture
def reduction(fabric):
    return Reduction(fabric)


@pytest.fixture
def modes(reduction, request):
    """For changes of mode on the shared fabric, which are undone after the test."""
    modes = Modes(reduction)
    yield modes
    if getattr(request.node, "passed", False):
        modes.restore()
