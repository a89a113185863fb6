# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands of the real vtysh tell the truth, as text and as JSON."""

import json
from collections import Counter

import pytest

from harness.capture import Capture
from harness.measure import QUIET, flood_prefix
from harness.reduction import DEFAULT_ALGORITHM
from harness.waiting import FabricError, eventually, require

ROUTER = "leaf5"


def show(fabric, topic):
    """A topic's text and its JSON, which naming the domain does not change."""
    router = fabric[ROUTER]
    command = f"show flooding-reduction {topic}"
    (domain,) = json.loads(router.vtysh(f"{command} json"))["domains"]
    named = f"show flooding-reduction {fabric.protocol.domain} {topic} json"
    assert json.loads(router.vtysh(named))["domains"][0].keys() == domain.keys()
    assert domain["protocol"] == fabric.protocol.name
    assert domain["name"] == fabric.protocol.domain_name
    return router.vtysh(command), domain


def test_the_summary_gives_state_mode_and_links(fabric, reduction):
    text, summary = show(fabric, "")
    expected = {
        "state": "reducing",
        "mode": "distributed",
        "algorithm": DEFAULT_ALGORITHM,
        "topologyDigest": reduction.show("spine1")["topologyDigest"],
        "links": 4,
        "floodingLinks": len(reduction.flooding_links(ROUTER)),
    }
    assert {key: summary[key] for key in expected} == expected
    for word in ("reducing", "distributed", DEFAULT_ALGORITHM):
        assert word in text.lower()


def test_interfaces_say_why_each_link_floods_or_not(fabric, reduction, protocol):
    text, domain = show(fabric, "interfaces")
    on_ft = {frozenset(link) for link in reduction.show(ROUTER, "topology")["links"]}
    entries = {entry["name"]: entry for entry in domain["interfaces"]}
    ports = fabric[ROUTER].node.ports
    assert sorted(entries) == [port.name for port in ports]
    for port in ports:
        entry = entries[port.name]
        floods = {protocol.node_id(end.node) for end in port.link.ports} in on_ft
        assert entry["neighbor"] == protocol.node_id(port.peers[0].node)
        assert entry["flooding"] == floods
        assert entry["reason"] == ("flooding-topology" if floods else "off-topology")
        (row,) = (line for line in text.splitlines() if port.name in line.split())
        assert entry["neighbor"] in row


def test_the_topology_is_real_links_with_two_at_every_router(fabric, protocol):
    text, topology = show(fabric, "topology")
    real = {
        frozenset(protocol.node_id(end.node) for end in port.link.ports)
        for port in fabric.working_ports()
    }
    assert {frozenset(link) for link in topology["links"]} < real
    degrees = Counter(end for link in topology["links"] for end in link)
    assert len(degrees) == topology["routers"] == len(fabric.live_routers())
    assert min(degrees.values()) >= 2
    assert max(degrees.values()) == topology["degree"]
    assert all(router in text for router in degrees)


def test_the_drawing_has_every_link_and_those_of_the_ft_bold(fabric, reduction):
    drawing = fabric["leaf1"].vtysh("show flooding-reduction topology dot")
    assert drawing.count(" -- ") == len(fabric.working_ports()) // 2
    assert drawing.count("penwidth") == len(reduction.all_flooding_links())


@pytest.mark.quick_timers
def test_statistics_count_what_is_on_the_wire(fabric, reduction):
    flooding = {port.name for port in reduction.flooding_ports(ROUTER)}

    def counters():
        interfaces = reduction.show(ROUTER, "statistics")["interfaces"]
        return {each["name"]: (each["sent"], each["suppressed"]) for each in interfaces}

    def expect(expected):
        eventually(lambda: require(counters() == expected, f"{counters()}"), 10)

    names = [port.name for port in fabric[ROUTER].node.ports]
    with Capture(fabric) as capture:
        capture.wait_for_silence(QUIET)
        fabric[ROUTER].vtysh("clear flooding-reduction statistics")
        expect(dict.fromkeys(names, (0, 0)))
        flood_prefix(fabric, capture, ROUTER)
    expect({name: (1, 0) if name in flooding else (0, 1) for name in names})

    text, statistics = show(fabric, "statistics")
    assert statistics["sent"] == len(flooding)
    assert statistics["suppressed"] == len(names) - len(flooding)
    for word in ("sent", "suppressed", "duplicates"):
        assert word in text.lower()


@pytest.mark.quick_timers
def test_duplicates_are_the_copies_beyond_the_first(fabric, reduction):
    def duplicates():
        routers = reduction.participants()
        return sum(reduction.show(name, "statistics")["duplicates"] for name in routers)

    with Capture(fabric) as capture:
        eventually(fabric.check_acknowledged)
        capture.wait_for_silence(QUIET)
        for name in reduction.participants():
            fabric[name].show("ftreduced", "clear flooding-reduction statistics")
        copies = flood_prefix(fabric, capture, ROUTER)
    expected = len(copies) - (len(fabric.live_routers()) - 1)
    eventually(
        lambda: require(duplicates() == expected, f"{duplicates()}, not {expected}"), 10
    )


@pytest.mark.parametrize("command", ["algorithm no-such-thing", "timers hold 60001"])
def test_a_bad_setting_is_refused_and_changes_nothing(fabric, reduction, command):
    before = fabric["spine1"].vtysh("show running-config ftreduced")
    with pytest.raises(FabricError, match=command.split()[-1]):
        reduction.configure("spine1", command)
    assert fabric["spine1"].vtysh("show running-config ftreduced") == before


@pytest.mark.usually("isis")
def test_output_fits_80_columns_and_uses_host_names(fabric, protocol):
    topics = ["", "interfaces", "routers", "topology", "statistics", "history"]
    for text, _ in (show(fabric, topic) for topic in topics):
        assert max(map(len, text.splitlines())) < 80, text
        assert "spine1" in text or protocol.name.startswith("ospf"), text
