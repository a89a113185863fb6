# SPDX-License-Identifier: GPL-2.0-or-later
"""The commands of the real vtysh tell the truth, as text and as JSON."""

import json
import re
import time
from collections import Counter
from datetime import datetime

import pytest

from harness.capture import Capture
from harness.measure import QUIET, flood_prefix
from harness.protocols import PROTOCOLS
from harness.reduction import DEFAULT_ALGORITHM, instruct_at_start, start
from harness.scripted import ScriptedRouter
from harness.topology import Topology
from harness.waiting import FabricError, eventually, require

ROUTER = "leaf5"

only_isis = pytest.mark.parametrize("protocol", [PROTOCOLS["isis"]()], ids=["isis"])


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


def evidence_row(text, interface):
    """The cells after the neighbour's, in the second table of a topic."""
    (row,) = (line for line in text.splitlines() if f"({interface})" in line)
    return re.split("  +", row.strip())[1:]


def since(entry):
    return datetime.fromisoformat(entry["agreementSince"]).timestamp()


def test_interfaces_say_that_the_databases_agree(fabric, reduction, protocol):
    def agreed():
        text, domain = show(fabric, "interfaces")
        for entry in domain["interfaces"]:
            require(entry["agreement"] == "same", f"{entry}")
            state, age, patience, bound = evidence_row(text, entry["name"])
            require(state == "agree", text)
            require(entry["patience"] == 1000 and patience == "1.0 s", "overloaded")
            require(bound == "3.0 s", text)
            assert entry["delayBound"] == 3000
            hours, minutes, seconds = map(int, age.split(":"))
            shown = 3600 * hours + 60 * minutes + seconds
            require(abs(time.time() - since(entry) - shown) < 3, f"{entry}: {age}")
        require(len(text.splitlines()) == 12, f"a note is not called for: {text}")

    if protocol.name == "bgp":
        text, domain = show(fabric, "interfaces")
        keys = {key for entry in domain["interfaces"] for key in entry}
        assert not keys & {"agreement", "agreementSince", "patience", "delayBound"}
        assert "Databases" not in text
    else:
        eventually(agreed)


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
    assert statistics["repaired"] == statistics["differences"] == 0
    for word in ("sent", "suppressed", "duplicates", "repaired", "differences"):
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


def wait_for_agreement(router, agreement, timeout=None):
    """Of a router's only neighbour. Returns its JSON, its row and the whole text."""

    def shown():
        command = "show flooding-reduction interfaces"
        domains = router.show_json("ftreduced", command)["domains"]
        entries = [entry for domain in domains for entry in domain["interfaces"]]
        found = [entry["agreement"] for entry in entries if "patience" in entry]
        require(found == [agreement], f"{router} shows {entries}")
        text = router.vtysh(command)
        assert max(map(len, text.splitlines())) < 80, text
        return entries[0], evidence_row(text, "eth0"), " ".join(text.split())

    return eventually(shown, timeout or router.protocol.timeout)


def start_pair(build, protocol):
    """Two routers whose adjacency outlasts a hang."""
    topology = Topology().add_mesh(["r1", "r2"])
    instruct_at_start(topology.nodes["r1"], protocol)
    fabric = build(topology, protocol.with_hellos(dead=60))
    fabric.power_on()
    for router in fabric.routers.values():
        wait_for_agreement(router, "same")
    return fabric["r1"], fabric["r2"]


def renewals(router):
    return router.log("ftreduced").count("renewing the leases")


@only_isis
@pytest.mark.quick_timers
def test_the_bound_covers_a_stranger_unless_it_reduces_without_hashes(build):
    fabric = build(Topology().add_mesh(["r1", "script"]))
    fabric.power_on("r1")
    router = fabric["r1"]
    with ScriptedRouter(fabric["script"]) as script:
        entry, row, text = wait_for_agreement(router, "unknown")
        assert entry["delayBound"] == 2000 + entry["patience"]
        assert row[0] == "unknown" and "does not cover" not in text

        # An Information TLV with no sub-TLV: it takes part, and has no hashes.
        script.advertise(0, bytes([154, 4, 0, 0, 0, 0]))
        entry, row, text = wait_for_agreement(router, "assumed")
        assert "delayBound" not in entry
        assert (row[0], row[3]) == ("no evidence", "none")
        assert "the bound on delay does not cover the link" in text


@pytest.mark.usually("isis")
def test_a_hang_shows_as_lost_evidence_and_then_as_patience(build, protocol):
    watcher, hung = start_pair(build, protocol)
    hung.freeze(protocol.daemon)
    frozen = time.time()
    entry, _, _ = wait_for_agreement(watcher, "unknown")
    assert frozen < since(entry) <= time.time()
    hung.thaw(protocol.daemon)

    def raised():
        entry, row, text = wait_for_agreement(hung, "same")
        require(entry["patience"] > 4000, f"{entry}")
        assert entry["delayBound"] == 2000 + entry["patience"]
        assert row[2].endswith(" s*")
        assert "Overload: it has raised the patience from 1.0 s" in text

    eventually(raised, timeout=10)


@pytest.mark.usually("isis")
@pytest.mark.quick_timers
def test_news_of_the_patience_does_not_speed_up_the_leases(build, protocol):
    """The neighbour's patience is ours too, and falls back in steps."""
    router, hung = start_pair(build, protocol)
    router.vtysh("debug flooding-reduction zebra")
    hung.freeze(protocol.daemon)
    wait_for_agreement(router, "unknown")
    hung.thaw(protocol.daemon)
    samples = []

    def idle_while_it_changes():
        entry, _, _ = wait_for_agreement(router, "same")
        if not samples or entry["patience"] != samples[-1][0]:
            samples.append((entry["patience"], time.monotonic(), renewals(router)))
        require(len(samples) > 2, "the patience has hardly changed")
        (_, began, first), (_, ended, last) = samples[-3], samples[-1]
        require(last - first <= 1 and ended - began > 6, f"{samples}")

    eventually(idle_while_it_changes)


@pytest.mark.usually("isis")
@pytest.mark.quick_timers
def test_statistics_count_what_a_closed_link_repairs(build, protocol):
    topology = Topology().add_mesh(["r1", "r2", "r3", "r4"])
    instruct_at_start(topology.nodes["r1"], protocol)
    fabric = build(topology, protocol.with_hellos(dead=60))
    reduction = start(fabric)
    router = fabric["r2"]
    flooding = reduction.flooding_ports(router.name)
    (closed,) = {*router.node.ports} - {*flooding}

    def counted():
        statistics = reduction.show(router.name, "statistics")
        counts = {each["name"]: each["repaired"] for each in statistics["interfaces"]}
        require(statistics["repaired"] == counts[closed.name] > 0, f"{statistics}")
        text = router.vtysh("show flooding-reduction statistics")
        row = evidence_row(text, closed.name)
        require(row == [str(counts[closed.name]), "0"], text)

    router.vtysh("clear flooding-reduction statistics")
    fabric.drop_packets(*(port.link for port in flooding))
    fabric.add_prefix(router.name, external=True)
    eventually(counted)


@only_isis
@pytest.mark.quick_timers
@pytest.mark.usually()
def test_a_lasting_difference_is_made_known_once_though_zebra_restarts(build, protocol):
    router, other = start_pair(build, protocol)
    router.vtysh("debug flooding-reduction events", "debug flooding-reduction zebra")
    # Byte 21 is the PDU's type, and 20 a level-2 LSP.
    rule = 'type filter hook egress device "eth0" priority 0; @ll,168,8 20 drop;'
    other.namespace.run("nft", f"table netdev lsps {{ chain out {{ {rule} }}; }}")
    other.namespace.ip([f"route add blackhole {protocol.test_network(1)}"])
    different, row, _ = wait_for_agreement(router, "different")
    assert row[0] == "differ"
    lasting, row, text = wait_for_agreement(router, "lasting-difference", 150)
    assert row[0] == "DIFFER" and "a lasting difference" in text
    assert lasting["agreementSince"] == different["agreementSince"]

    def epochs():
        return router.log("ftreduced").count("bytes of everything")

    before = epochs()
    router.kill("zebra")
    router.start("zebra")
    eventually(lambda: require(epochs() > before, "no new epoch"))
    again, _, _ = wait_for_agreement(router, "lasting-difference")
    assert again["agreementSince"] == lasting["agreementSince"]

    other.namespace.run("nft", "delete table netdev lsps")
    wait_for_agreement(router, "same")
    log = router.log("ftreduced")
    (code,) = re.findall(r"\[EC (\d+)\] .* on eth0 has differed from ours", log)
    assert "Lasting difference" in router.vtysh(f"show error {code}")
    assert log.count("on eth0 has ended: the databases agree") == 1
    (notified,) = re.findall(r'"frr-ftreduced:database-difference":(\{.*?\})', log)
    leaves = {"neighbor": lasting["neighbor"], "interface": "eth0"}
    assert leaves.items() <= json.loads(notified).items()
    text = router.vtysh("show flooding-reduction history json")
    assert text.count('"kind":"difference"') == 2
