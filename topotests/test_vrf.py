# SPDX-License-Identifier: GPL-2.0-or-later
"""Domains in a VRF. It is a network namespace, so the kernel needs no VRF devices."""

import itertools
import re

import pytest

from harness.reduction import TIMERS, Reduction, configure_at_start, instruction
from harness.topology import Topology
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

VRF = "blue"


def move_to_vrf(router, monkeypatch):
    """Put a router's interfaces and its protocol into the VRF, before it starts."""
    namespace, node, protocol = router.namespace, router.node, router.protocol
    command, show = router._command, router.show

    def ip(commands):
        namespace.run("ip", "-n", VRF, "-batch", "-", stdin="\n".join(commands) + "\n")

    def show_in_vrf(daemon, words):
        words = re.sub(r"^show .*(ospf6?|isis)", rf"\g<0> vrf {VRF}", words)
        return show(daemon, words)

    # The mount is the router's own, and hides the name from everybody else.
    namespace.run("mount", "--mkdir", "-t", "tmpfs", "tmpfs", "/run/netns")
    namespace.run("ip", "netns", "add", VRF)
    settings = [f"{name}={value}" for name, value in protocol.sysctls.items()]
    namespace.run("ip", "netns", "exec", VRF, "sysctl", *settings)
    namespace.ip([f"link set {port.name} netns {VRF}" for port in node.ports])
    ip(
        ["link set lo up", f"address add {protocol.loopback(node)} dev lo"]
        + [f"address add {port.address} dev {port.name}" for port in node.ports]
    )
    lines = [
        f"{line} vrf {VRF}" if line.startswith(("interface", "router")) else line
        for line in protocol.configuration(node)
        if "capability opaque" not in line
    ]
    router._write_configuration(lines + node.config)
    monkeypatch.setattr(namespace, "ip", ip)
    monkeypatch.setattr(router, "show", show_in_vrf)
    monkeypatch.setattr(router, "_command", lambda daemon: [*command(daemon), "-w"])


@pytest.mark.usually("ospf6")
def test_a_domain_in_a_vrf_is_keyed_by_it(build, protocol, monkeypatch):
    topology = Topology()
    for name in "abcde":
        configure_at_start(topology.add_router(name), protocol, *TIMERS)
    for pair in itertools.combinations("abcde", 2):
        topology.add_link(*pair)
    fabric = build(topology)
    move_to_vrf(fabric["e"], monkeypatch)
    fabric.power_on()
    # An IS-IS domain goes by its tag.
    suffix = "" if protocol.name == "isis" else f" vrf {VRF}"
    inside = Reduction(fabric, protocol.domain + suffix, protocol.domain_name + suffix)
    outside = Reduction(fabric)

    def check_reason():
        reason = inside.show("e").get("reason", "")
        require("default VRF" in reason, f"e's reason is '{reason}'")

    def check_closed():
        require(len(inside.flooding_ports("e")) < 4, "all of e's links flood")

    if protocol.name == "ospf":
        outside.configure("a", *instruction())
        eventually(check_reason)
    else:
        inside.configure("e", *instruction())
        eventually(check_closed)
    outside.wait_state("reducing", "abcd")

    def check_routes():
        for name in "abcd":
            known = prefix.network in protocol.routes(fabric[name])
            require(known == bool(fabric.prefixes), f"{name} is wrong about {prefix}")

    prefix = fabric.add_prefix("e")
    eventually(check_routes)
    fabric.withdraw(prefix)
    eventually(check_routes)
    if protocol.name != "ospf":
        eventually(fabric.check_databases)
    assert not fabric.lost_adjacencies()
