# SPDX-License-Identifier: GPL-2.0-or-later
"""Bursts of random faults in every mode. `--faults` and `--seed` make a long run.

The fabric must come into step while the faults last, and settle once they are mended.
While routers and links swallow link states silently, each update must be in time.
"""

import itertools
import time

import pytest

from harness.bgp import Reflected
from harness.chaos import Chaos, SilentChaos
from harness.fabric import in_parallel
from harness.modes import INSTRUCTOR
from harness.reduction import Reduction, configure_at_start, instruct_at_start, start
from harness.swallow import Trace, originate
from harness.topology import Topology, leaf_spine
from harness.waiting import eventually, require

BURST = 5
PRIORITIES = {"spine1": 10, "spine2": 30, "leaf1": 20}
VARIANTS = [
    ("distributed", "draft"),
    ("centralized", "draft"),
    ("static", "draft"),
    ("distributed", "rfc9667"),
    ("centralized", "rfc9667"),
    ("forest", "draft"),
]


def mode_of(variant):
    return "distributed" if variant == "forest" else variant


def settings_of(name, mode, signaling):
    """Those to take back afterwards, and the instruction."""
    own = [f"priority {PRIORITIES[name]}"] if name in PRIORITIES else []
    if mode == "static" and name.startswith("leaf"):
        own += [f"static interface eth{(int(name[4:]) + up) % 4}" for up in (0, 1)]
    if signaling != "draft":
        own += [f"signaling {signaling}"]
    given = ["algorithm forest"] if mode == "forest" else []
    given += [f"mode {mode_of(mode)}"]
    if name in PRIORITIES and name != INSTRUCTOR:
        return own + given + ["operation reduce"], []
    return own, given if name == INSTRUCTOR else []


@pytest.mark.parametrize("mode, signaling", VARIANTS)
def test_nothing_is_lost(fabric, reduction, modes, mode, signaling, request):
    seed = request.config.getoption("--seed") + VARIANTS.index((mode, signaling))
    print("seed", seed)

    def all_settings(name):
        return sum(settings_of(name, mode, signaling), [])

    def configure(name):
        own, instruction = settings_of(name, mode, signaling)
        if own:
            modes.set(name, *own)
        if instruction:
            reduction.configure(name, *instruction)

    in_parallel(configure, reduction.participants())
    led = mode == "centralized" or signaling == "rfc9667"
    modes.wait_for(mode_of(mode), ["spine2", "leaf1"] if led else [])
    if mode == "forest":
        eventually(lambda: reduction.check_algorithm(mode), fabric.protocol.timeout)
    reduction.wait_settled()

    chaos = Chaos(reduction, seed, all_settings)
    for _ in range(0, request.config.getoption("--faults"), BURST):
        chaos.burst(BURST)
        fabric.wait_in_step(timeout=45 + fabric.protocol.timeout)
        chaos.repair()
        reduction.wait_settled(timeout=45 + fabric.protocol.timeout)


@pytest.mark.parametrize("algorithm", ["resilient", "forest"])
def test_no_update_is_late(build, protocol, algorithm, request, record_property):
    seed = request.config.getoption("--seed")
    print("seed", seed)
    # No adjacency may fall. Each origin has a link state that is large.
    protocol = protocol.with_hellos(dead=100)
    topology = leaf_spine(4, 6)
    instruct_at_start(topology.nodes["spine1"], protocol, algorithm)
    for link in topology.links:
        link.config += ["no isis hello padding"] if protocol.name == "isis" else []
    fabric = build(topology, protocol)
    reduction = start(fabric)
    origins = ["leaf1", "leaf4", "spine2"]
    for origin in origins:
        for _ in range(90 if protocol.name == "isis" else 60):
            fabric.add_prefix(origin)
    chaos = SilentChaos(reduction, seed, origins)
    delays = []

    for _ in range(request.config.getoption("--faults")):
        fabric.wait_in_step()
        eventually(fabric.check_acknowledged)
        # A router ignores an instance that follows the last within a second.
        time.sleep(1)
        with Trace(reduction) as trace:
            origin, external = chaos.strike()
            prefix, born = originate(fabric, origin, external)
            delays.append(trace.check_delay(prefix, born, chaos.faulty_ports()))
        chaos.repair()
    fabric.wait_in_step()
    assert not fabric.lost_adjacencies()
    record_property("most seconds to the last router", f"{max(delays):.1f}")


def audience(fabric, origin):
    """The routers to which standard reflection takes a router's NLRIs (RFC 4456 6)."""

    def peers(names):
        return {
            port.peers[0].node.name
            for port in fabric.working_ports()
            if port.node.name in names and not Reflected.is_link(port)
        }

    def reflectors(names):
        return {name for name in names if name.startswith("rr")}

    first = reflectors({origin}) or peers({origin})
    second = peers(first)
    third = peers(reflectors(second))
    return first | second | (third - reflectors(third))


def check_reflected(fabric):
    live = fabric.live_routers()
    databases = {each.name: each.protocol.database(each)["the domain"] for each in live}

    def held(name, origin):
        words = f" of {origin.node.router_id} "
        return {entry for entry in databases[name].items() if words in entry[0]}

    for origin in live:
        own = held(origin.name, origin)
        require(own, f"{origin} has no NLRIs")
        for name in audience(fabric, origin.name):
            wrong = own ^ held(name, origin)
            require(not wrong, f"{name} and {origin} differ in {wrong}")


@pytest.mark.parametrize("protocol", ["bgp"], indirect=True)
def test_nothing_is_lost_among_reflectors(build, protocol, request):
    def settled():
        reduction.check_state("reducing")
        for name in clients:
            used = [port.peers[0].node.name for port in reduction.flooding_ports(name)]
            require(used == ["rr1"], f"{name} floods to {used}")
        check_reflected(fabric)

    reflectors, clients = ["rr1", "rr2", "rr3"], "abcd"
    topology = Topology().add_mesh(reflectors).add_mesh(clients)
    for session in itertools.product(reflectors, clients):
        topology.add_link(*session)
    instruction = ["mode route-reflector", "flood-behavior lowest", "operation reduce"]
    for name, node in topology.nodes.items():
        own = ["priority 1", *instruction] if name in reflectors else []
        configure_at_start(node, protocol, *own)
    fabric = build(topology, Reflected())
    reduction = Reduction(fabric)
    fabric.power_on()
    eventually(settled)

    chaos = Chaos(reduction, request.config.getoption("--seed"), lambda name: [])
    for _ in range(0, request.config.getoption("--faults"), BURST):
        chaos.burst(BURST)
        eventually(
            lambda: check_reflected(fabric), timeout=45 + fabric.protocol.timeout
        )
        chaos.repair()
        eventually(settled, timeout=45 + fabric.protocol.timeout)
