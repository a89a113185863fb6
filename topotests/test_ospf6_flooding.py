# SPDX-License-Identifier: GPL-2.0-or-later
"""Where ospf6d's flooding meets ours: acknowledgements, flushes and MinLSArrival."""

import pytest

from harness.capture import Capture
from harness.measure import wait_for_rest
from harness.ospf import LS_UPDATE, MAX_AGE
from harness.ospf6 import LSA_HEADER, Ospf6, lsa_name
from harness.ospf6_packets import (
    FIRST_SEQUENCE,
    HELLO,
    RI_LSA,
    Lsa,
    held,
    port_to,
    send,
    wait_flushed,
    wait_live,
)
from harness.reduction import Reduction, instruct_at_start, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

NSSA = "0.0.0.1"
# A router that has to wait for a retransmission takes 5 s.
AT_ONCE = 3


@pytest.fixture(scope="session")
def protocol():
    return Ospf6()


def mesh(protocol):
    topology = Topology().add_mesh("abcde")
    instruct_at_start(topology.nodes["a"], protocol)
    return topology


def wait_routed(fabric, prefix, names, present=True, timeout=30):
    def check():
        for name in names:
            known = prefix.network in fabric.protocol.routes(fabric[name])
            require(known == present, f"{name} knows {prefix.network}: {known}")

    eventually(check, timeout)


def wait_version(fabric, names, lsa, timeout):
    def check():
        for name in names:
            version = fabric[name].live(lsa.name)
            require(version == lsa.version, f"{name} has {version} of {lsa.name}")

    eventually(check, timeout)


def wait_installed_for(router, name, seconds):
    """Until the database's copy of an LSA has been there for so long."""

    def check():
        listing = router.show_json("ospf6d", "show ipv6 ospf6 database detail")
        (duration,) = (
            lsa["duration"]
            for lsa in listing["areaScopedLinkStateDb"][0]["lsa"]
            if name.endswith(f" {lsa['linkStateId']} of {lsa['advertisingRouter']}")
        )
        require(duration >= f"00:00:{seconds:02}", f"{name} is {duration} old")

    eventually(check)


def test_a_point_to_multipoint_segment_reduces(build, protocol, record_property):
    topology = Topology()
    names = [topology.add_router(name).name for name in "abcdefgh"]
    topology.add_link(*names, config=["ipv6 ospf6 network point-to-multipoint"])
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    start(fabric)
    for name in "ch":
        fabric.add_prefix(name, external=True)
    fabric.wait_in_step()

    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        before = len(capture.copies)
        for name in "chchch":
            prefix = fabric.add_prefix(name, external=True)
            wait_routed(fabric, prefix, {*names} - {name})
        wait_for_rest(fabric, capture)
    copies = (len(capture.copies) - before) / 6 / 7
    record_property("copies per router", round(copies, 2))
    assert copies <= 2.2


def test_an_lsa_that_starts_its_numbers_again_replaces_its_flush(build, protocol):
    """Its originator is made up, so it cannot answer the flush with a higher number."""
    topology = mesh(protocol).add_mesh("ax")
    topology.nodes["x"].software = Software.FRR
    fabric = build(topology)
    start(fabric)
    first = Lsa(1, sequence=FIRST_SEQUENCE + 3)
    again = Lsa(1, sequence=FIRST_SEQUENCE)
    send(fabric, "x", "a", first.encode())
    wait_version(fabric, "abcde", first, AT_ONCE)
    wait_installed_for(fabric["a"], first.name, 2)
    send(fabric, "x", "a", first.encode(MAX_AGE))
    for name in "abcde":
        wait_flushed(fabric[name], first.name)
    wait_installed_for(fabric["a"], first.name, 6)

    # A copy from before the flush is older than the flush has been held.
    marker = Lsa(2)
    send(fabric, "x", "a", first.encode(age=60), marker.encode())
    wait_live(fabric["a"], marker.name)
    assert not fabric["a"].live(first.name)

    send(fabric, "x", "a", again.encode())
    wait_version(fabric, "abcde", again, AT_ONCE)


@pytest.mark.usually()
def test_what_returns_to_an_nssa_gets_past_its_flush(build, protocol, record_property):
    """The stock ABR starts first, so it forgets a flush while the mesh still has it."""
    topology = mesh(protocol).add_mesh(["a", "abr"]).add_mesh(["abr", "source"], NSSA)
    for name in ("abr", "source"):
        topology.nodes[name].software = Software.FRR
        topology.nodes[name].router_config.append(f"area {NSSA} nssa")
    fabric = build(topology, protocol.with_default_hellos())
    fabric.power_on("abr", "source")
    prefixes = [fabric.add_prefix("source", external) for external in (False, True)]
    for prefix in prefixes:
        wait_routed(fabric, prefix, ["abr"], timeout=60)
    fabric.power_on(*"abcde")
    reduction = Reduction(fabric)
    eventually(lambda: reduction.check_state("reducing", "abcde"), timeout=60)
    for prefix in prefixes:
        wait_routed(fabric, prefix, "abcde")

    def change(present):
        for prefix in prefixes:
            protocol.change_prefix(fabric["source"], prefix, present)

    def flushes(name):
        return {
            lsa
            for lsa, header in held(fabric[name]).items()
            if LSA_HEADER.unpack_from(header)[0] == MAX_AGE
        }

    change(present=False)
    for prefix in prefixes:
        wait_routed(fabric, prefix, "abcde", present=False)
    eventually(lambda: require(not flushes("abr"), "abr has flushes"), timeout=70)
    kept = flushes("a")
    assert kept

    with Capture(fabric) as capture:
        change(present=True)
        for prefix in prefixes:
            wait_routed(fabric, prefix, "abcde")
        wait_for_rest(fabric, capture)
    (name,) = (lsa for lsa in kept if fabric["a"].live(lsa))
    copies = [copy for copy in capture.copies if copy.link_state.name == name]
    delay = copies[-1].time - copies[0].time
    record_property("seconds from its first copy to its last", round(delay, 2))
    assert {copy.link_state.sequence for copy in copies} == {FIRST_SEQUENCE}
    assert delay < AT_ONCE


@pytest.mark.parametrize("hellos", ["quick", "default"])
@pytest.mark.usually("quick")
def test_a_flush_stays_on_the_flooding_topology(
    build, protocol, hellos, record_property
):
    topology = mesh(protocol).add_mesh("ax")
    topology.nodes["x"].software = Software.FRR
    if hellos == "default":
        protocol = protocol.with_default_hellos()
    fabric = build(topology, protocol)
    reduction = start(fabric)
    _, prefix = (fabric.add_prefix("x", external=True) for _ in range(2))
    fabric.wait_in_step()
    # By then every debt has been confirmed or paid.
    bound = 2 * protocol.hello + 2

    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        capture.wait_for_silence(bound, timeout=90)
        before = len(capture.copies)
        fabric.withdraw(prefix)
        fabric.wait_in_step()
        capture.wait_for_silence(bound)
    copies = capture.copies[before:]
    record_property("copies per router", len(copies) / 5)
    flooding = reduction.all_flooding_links()
    assert {copy.port.link for copy in copies} <= flooding < {*topology.links}
    # Each router passes it on once, and not to where it came from.
    assert len(copies) <= 2 * len(flooding) - 5


def test_an_instance_that_comes_within_min_arrival_needs_no_retransmission(
    build, protocol
):
    """As when a debt is paid just before the next instance, or the reverse."""
    topology = mesh(protocol).add_mesh("ax")
    topology.nodes["x"].software = Software.FRR
    fabric = build(topology)
    start(fabric)
    instances = [Lsa(1, sequence=number) for number in (5, 6, 7)]
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        for lsa in instances:
            send(fabric, "x", "a", lsa.encode())
        wait_version(fabric, "abcde", instances[-1], AT_ONCE)
    passed_on = {}
    for copy in capture.copies:
        if copy.link_state.name == lsa.name and copy.port.node.name != "a":
            passed_on.setdefault(copy.link_state.sequence, copy.time)
    assert [*passed_on] == [5, 7]
    assert passed_on[7] - passed_on[5] > 0.5


def test_our_lsas_keep_min_arrival_for_routers_without_the_module(build, protocol):
    topology = Topology().add_mesh("ax").add_mesh("xb")
    topology.nodes["x"].software = Software.FRR
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    reduction = start(fabric)
    name = lsa_name(RI_LSA, "0.0.0.0", fabric["a"].node.router_id)
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        before = len(capture.copies)
        for operation, state in [("normal", "ready"), ("reduce", "reducing")] * 2:
            reduction.configure("a", f"operation {operation}")
            reduction.wait_state(state, "b")
        wait_for_rest(fabric, capture)
    sent = [
        copy.link_state.sequence
        for copy in capture.copies[before:]
        if copy.link_state.name == name and copy.port.node.name == "x"
    ]
    assert len(sent) == len({*sent}) >= 4


def test_a_helper_counts_what_a_closed_link_is_owed_as_a_change(build, protocol):
    """RFC 3623 3.1 (2). ospf6d marks a change only while it helps some router."""
    topology = mesh(protocol)
    for node in topology.nodes.values():
        node.router_config += ["graceful-restart", "graceful-restart helper enable"]
    fabric = build(topology, protocol.with_hellos(hello=4, dead=24))
    reduction = start(fabric)
    helper = fabric["a"]
    flooding = {port.peers[0].node.name for port in reduction.flooding_ports("a")}
    first, second = {*"bcde"} - flooding

    def helped(name):
        command = "show ipv6 ospf6 graceful-restart helper detail"
        return f"Routerid : {fabric[name].node.router_id}" in helper.vtysh(command)

    def drop(hook, packet_type):
        rule = f"meta l4proto 89 @th,8,8 {packet_type} drop"
        return f"chain {hook} {{ type filter hook {hook} priority 0; {rule}; }}"

    fabric[first].vtysh("graceful-restart prepare ipv6 ospf")
    eventually(lambda: require(helped(first), f"a does not help {first}"))

    # The second router gets no update, and no hello of its own says what it lacks.
    table = f"table ip6 mute {{ {drop('input', LS_UPDATE)}; {drop('output', HELLO)}; }}"
    fabric[second].namespace.run("nft", table)
    fabric.add_prefix("a")
    eventually(lambda: require(not helped(first), f"a still helps {first}"))
    port = port_to(helper, second)
    assert port not in reduction.flooding_ports("a")
    with Capture(fabric) as capture:
        fabric[second].vtysh("graceful-restart prepare ipv6 ospf")

        def check_asked():
            heard = (copy.link_state for copy in capture.copies if copy.port is port)
            require(any("0x000b" in lsa.name for lsa in heard), "a has no grace LSA")

        eventually(check_asked)
    assert not helped(second)
