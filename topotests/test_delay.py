# SPDX-License-Identifier: GPL-2.0-or-later
"""Whatever is wrong with the FT, a closed link adds at most two hellos and a second.

The faults here are silent: no adjacency falls, so only the hashes can tell.
"""

import time

import pytest

from harness.capture import Capture
from harness.isis import Isis
from harness.measure import wait_for_rest
from harness.reduction import instruct_at_start, start
from harness.swallow import Swallowing, Trace, both_ends, holds, originate
from harness.topology import Topology, leaf_spine
from harness.waiting import eventually, require


def reducing(build, topology, protocol):
    """Settled, with hashes flowing, and with no link state put off."""
    if protocol.name == "isis":
        for link in topology.links:
            link.config.append("no isis hello padding")
    instruct_at_start(next(iter(topology.nodes.values())), protocol)
    fabric = build(topology, protocol)
    reduction = start(fabric)
    reduction.wait_for_agreement()
    return fabric, reduction


def far_ends(ports):
    return [port.peers[0] for port in ports]


@pytest.mark.parametrize("hellos", ["1s", "default"])
def test_a_leaf_gets_an_update_while_both_its_spines_hang(
    build, protocol, hellos, record_property
):
    slow = protocol.with_default_hellos()
    protocol = slow if hellos == "default" else protocol.with_hellos(dead=40)
    fabric, reduction = reducing(build, leaf_spine(4, 6), protocol)
    spines = {port.node.name for port in far_ends(reduction.flooding_ports("leaf3"))}
    assert len(spines) == 2
    origin = next(
        name
        for name in fabric.topology.names("leaf")
        if {port.node.name for port in far_ends(reduction.flooding_ports(name))}
        - spines
    )

    with Trace(reduction) as trace:
        # In IS-IS, the first update ends the wait that the start left behind.
        trace.check_delay(*originate(fabric, origin, external=True))
        time.sleep(protocol.generation if protocol.name == "isis" else 0)
        for name in spines:
            fabric[name].freeze(protocol.daemon)
        delay = trace.check_delay(*originate(fabric, origin, external=True))
    record_property("seconds to the last router", f"{delay:.1f}")
    assert len(protocol.adjacencies(fabric["leaf3"])) == 4
    fabric.repair()
    fabric.wait_in_step()


def test_a_large_update_that_keeps_changing_gets_past_links_that_lose_it(
    build, protocol, record_property
):
    fabric, reduction = reducing(build, Topology().add_mesh("abcdef"), protocol)
    lossy = reduction.flooding_ports("f")
    near = {port.node.name for port in far_ends(lossy)}
    origin = next(name for name in "abcde" if name not in near)
    for _ in range(60):
        fabric.add_prefix(origin)
    if protocol.name == "isis":
        fabric.add_externals(origin, 30)
    fabric.wait_in_step()
    Swallowing(fabric).large_packets(both_ends(lossy))
    delays = []

    def check_ft_goes_round():
        entries = reduction.show("f", "interfaces")["interfaces"]
        reasons = {entry["name"]: entry["reason"] for entry in entries}
        require(
            {reasons[port.name] for port in lossy} == {"unreliable"}
            and "flooding-topology" in reasons.values(),
            f"f's links are {reasons}",
        )

    def add_one_and_check():
        prefix, born = originate(fabric, origin, external=False)
        delays.append(trace.check_delay(prefix, born, both_ends(lossy)))
        eventually(check_ft_goes_round, born + 5 - time.time())

    with Trace(reduction) as trace:
        eventually(add_one_and_check, 2 * protocol.timeout, interval=0)
    record_property("seconds to the last router", f"{max(delays):.1f}")
    assert not fabric.lost_adjacencies()


def take_id(fabric, name, old, new):
    """Give a router the ID of the node `new`, in place of that of `old`."""
    protocol, router = fabric.protocol, fabric[name]
    if isinstance(protocol, Isis):
        for verb, node in (("no net", old), ("net", new)):
            router.configure(
                protocol.section, f"{verb} 49.0001.{protocol.node_id(node)}.00"
            )
        return
    family = "ip" if protocol.name == "ospf" else "ipv6"
    router.configure(protocol.section, f"{protocol.name} router-id {new.router_id}")
    router.vtysh(f"clear {family} {protocol.name} process")


# Two isisd with one ID outbid each other as fast as they can, and take all cores.
@pytest.mark.usually("ospf", "ospf6")
def test_an_id_that_is_used_twice_is_named_and_holds_nothing_up(build, protocol):
    fabric, reduction = reducing(build, leaf_spine(3, 5), protocol)
    rightful, mistaken = fabric["leaf4"].node, fabric["leaf5"].node
    take_id(fabric, "leaf5", mistaken, rightful)

    def check_named():
        fabric.check_adjacencies()
        for name in ("spine1", "spine2", "spine3"):
            warning = reduction.show(name).get("warning", "")
            wanted = f"{protocol.node_id(rightful)} is used twice: see eth"
            require(wanted in warning, f"{name} warns of '{warning}'")

    eventually(check_named, protocol.timeout)
    prefix, _ = originate(fabric, "leaf1", external=True)

    def check_everywhere():
        lacking = [name for name in fabric.routers if not holds(fabric, name, prefix)]
        require(not lacking, f"{lacking} lack {prefix}")

    # In isisd's storm any packet may be lost, as it would be without reduction.
    lost = 2 * protocol.retransmit if protocol.name == "isis" else 0
    eventually(check_everywhere, 2 * protocol.hello + 1 + lost)

    def check_noticed_by_a_twin():
        warnings = [
            reduction.show(name).get("warning", "") for name in ("leaf4", "leaf5")
        ]
        require(
            "keep coming back newer" in "".join(warnings), f"they warn of {warnings}"
        )

    eventually(check_noticed_by_a_twin, protocol.timeout)
    take_id(fabric, "leaf5", rightful, mistaken)
    fabric.wait_in_step()
    reduction.wait_for_agreement()
    eventually(lambda: require("warning" not in reduction.show("spine1"), "it warns"))


@pytest.mark.usually("ospf")
def test_a_difference_that_sending_does_not_mend_is_an_alarm_and_revives_nothing(
    build, protocol
):
    fabric, reduction = reducing(build, Topology().add_mesh("abcd"), protocol)
    flushed = fabric.add_prefix("a", external=True)
    fabric.wait_in_step()
    # Until d has nothing left to pay or to retransmit.
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
    fabric["a"].configure("debug flooding-reduction events")
    (towards_d,) = (p for p in fabric["a"].node.ports if p.peers[0].node.name == "d")
    swallowing = Swallowing(fabric)
    swallowing.updates(far_ends(fabric["d"].node.ports))

    def check_alarm():
        found = reduction.agreements("a")
        require(found[towards_d.name] == "lasting-difference", f"a has {found}")
        assert sorted(found.values()) == ["lasting-difference", "same", "same"]
        require(reduction.show("a", "statistics")["differences"] == 1, "not counted")

    with Trace(reduction) as trace:
        fabric.withdraw(flushed)
        eventually(check_alarm, 70 + protocol.timeout)
        senders = {port.peers[0].node.name for _, port in trace.sightings(flushed)}
    assert "d" not in senders
    assert flushed.network in protocol.routes(fabric["d"])
    assert flushed.network not in protocol.routes(fabric["b"])
    (event,) = (
        event
        for event in reduction.show("a", "history")["events"]
        if event["kind"] == "difference"
    )
    assert protocol.node_id(fabric["d"].node) in event["text"]
    log = fabric["a"].log("ftreduced")
    assert event["text"] in log
    assert "frr-ftreduced:database-difference" in log

    swallowing.mend()
    fabric.wait_in_step()
    reduction.wait_for_agreement()
