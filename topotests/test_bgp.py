# SPDX-License-Identifier: GPL-2.0-or-later
"""BGP-SPF in its three peering models, and the BGP draft's reduction of each."""

import itertools
import re
from collections import Counter

import pytest

from harness.bgp import FAMILY, Bgp, PerNeighbor, Reflected, Unnumbered, kernel_routes
from harness.capture import Capture
from harness.measure import QUIET, cost_of_new_prefixes, flood_prefix, most_copies
from harness.paths import first_hops
from harness.reduction import TIMERS, Reduction, configure_at_start
from harness.topology import Topology, leaf_spine
from harness.waiting import FabricError, NotYet, eventually, require

pytestmark = pytest.mark.parametrize("protocol", ["bgp"], indirect=True)

COPIES_AT_6_BY_16 = most_copies(32, 22)


def plan(names, links):
    topology = Topology()
    for name in names:
        configure_at_start(topology.add_router(name), Bgp(), *TIMERS)
    for link in links:
        topology.add_link(*link)
    return topology


def ping(source, target, address=None):
    def attempt():
        try:
            source.namespace.run(*command)
        except FabricError as error:
            raise NotYet(str(error)) from None

    own = [] if address else ["-I", source.node.router_id]
    command = ["ping", "-c1", "-W1", *own, address or target.node.router_id]
    eventually(attempt, timeout=10)


def copies_by_router(fabric, origin):
    with Capture(fabric) as capture:
        eventually(fabric.check_acknowledged)
        capture.wait_for_silence(QUIET)
        copies = flood_prefix(fabric, capture, origin)
    return Counter(copy.port.node.name for copy in copies)


def test_the_drafts_four_nodes_flood_on_their_ring(build):
    """Its figure has two links from a to b; here they are all unnumbered."""
    topology = plan("abcd", ["ab", "ab", "ac", "ad", "bc", "cd"])
    topology.nodes["c"].router_config.append("network fd00::c/128")
    fabric = build(topology, Unnumbered())
    fabric["c"].namespace.ip(["address add fd00::c/128 dev lo"])
    fabric["b"].namespace.ip(["address add fd00::b/128 dev lo"])
    fabric.power_on()
    fabric.wait_in_step()
    lost = fabric.lost_adjacencies()
    reduction = Reduction(fabric)
    for name in "ac":
        reduction.configure(name, "max-degree 2")
    reduction.turn_on("a")
    reduction.wait_settled()

    cost = cost_of_new_prefixes(fabric, "abcd", 4)
    pairs = {"".join(end.node.name for end in link.ports) for link in cost.links}
    assert pairs == {"ab", "ad", "bc", "cd"}
    assert cost.per_router <= 5 / 3
    ping(fabric["b"], fabric["d"])
    assert kernel_routes(fabric["d"], 6)["fd00::b/128"] == {"eth0", "eth1"}
    ping(fabric["b"], fabric["c"], "fd00::c")

    # A speaker without reduction is sent everything, and passes everything on.
    reduction.configure("c", "shutdown")
    chord = topology.links[2]
    eventually(lambda: require(chord in reduction.flooding_links("a"), "it is closed"))
    assert chord in cost_of_new_prefixes(fabric, "a", 1).links
    assert fabric.lost_adjacencies() == lost


def test_one_session_serves_all_links_to_a_neighbor(build):
    topology = plan("abc", ["ab", "ab", "bc"])
    topology.add_link("a", "c", cost=25)
    fabric = build(topology, PerNeighbor())
    fabric.power_on()
    for router in fabric.routers.values():
        router.namespace.ip(
            [f"address add {PerNeighbor.address(router.node)}/32 dev lo"]
            + [
                f"route add {PerNeighbor.address(far.node)} via {far.address.ip}"
                f" metric {port.link.number}"
                for port in router.node.ports
                for far in port.peers
            ]
        )
    fabric.wait_in_step()
    assert kernel_routes(fabric["a"])["10.255.0.3/32"] == {"eth0", "eth1"}
    assert len(fabric.protocol.show(fabric["a"], "summary")["neighbors"]) == 2

    lost = fabric.lost_adjacencies()
    fabric.cut(topology.links[1])
    eventually(fabric.check_routes)
    ping(fabric["a"], fabric["c"])
    assert fabric.lost_adjacencies() == lost

    # The links end with their session, though their interfaces are up.
    fabric["b"].kill("bgpd")
    eventually(fabric.check_routes)
    ping(fabric["a"], fabric["c"])


def test_routes_return_after_a_flap_that_spf_never_saw(build):
    topology = plan("ab", ["ab"])
    topology.nodes["a"].router_config.append("timers hold 600000")
    fabric = build(topology, Bgp())
    fabric.power_on()
    fabric.wait_in_step()
    fabric["a"].configure(Bgp.section, "timers spf 60000 60000 60000 500 60000")
    fabric.cut(*topology.links)
    eventually(lambda: require(not Bgp().adjacencies(fabric["a"]), "it is up"))
    assert not kernel_routes(fabric["a"])
    fabric.mend(*topology.links)
    fabric.wait_in_step(timeout=15)


def test_with_two_reflectors_each_node_gets_one_copy(build):
    reflectors = ["rr1", "rr2"]
    sessions = [reflectors, *itertools.product(reflectors, "abc")]
    topology = plan([*reflectors, *"abc"], ["ab", "ac", "bc", *sessions])
    fabric = build(topology, Reflected())
    reduction = Reduction(fabric)
    fabric.power_on()

    def in_step():
        fabric.check_databases()
        links = set(filter(Reflected.is_link, fabric.working_ports()))
        for name in "abc":
            hops = first_hops(fabric[name].node, links)
            wanted = {prefix.network: hops[prefix.origin] for prefix in fabric.prefixes}
            wanted |= {f"{fabric[far].node.router_id}/32": hops[far] for far in "abc"}
            routes = kernel_routes(fabric[name])
            for network, interfaces in wanted.items():
                actual = routes.get(network, frozenset())
                require(actual == interfaces, f"{name} has {network} via {actual}")

    def wait_for(*chosen):
        def check():
            for name in "abc":
                ports = reduction.flooding_ports(name)
                used = [port.peers[0].node.name for port in ports]
                require(used == [*chosen], f"{name} floods to {used}")
            for name in {*reduction.participants()} & {*reflectors} - {*chosen}:
                require(len(reduction.flooding_ports(name)) == 1, f"{name} floods")
            in_step()

        eventually(check)

    def copies():
        counts = copies_by_router(fabric, "a")
        return counts["b"], counts["c"]

    wait_for("rr1", "rr2")
    assert copies() == (2, 2)
    lost = fabric.lost_adjacencies()
    reduction.configure("rr1", "priority 2")
    reduction.configure("rr2", "priority 1", "mode route-reflector", "operation reduce")
    for behavior, chosen in {
        "highest": ["rr2"],
        "two-lowest": reflectors,
        "lowest": ["rr1"],
    }.items():
        reduction.configure("rr2", f"flood-behavior {behavior}")
        wait_for(*chosen)
        assert copies() == (len(chosen),) * 2
    assert fabric.lost_adjacencies() == lost

    fabric.power_off("rr1")
    fabric.add_prefix("a")
    fabric.cut(topology.links[0])
    wait_for("rr2")
    ping(fabric["a"], fabric["b"])


SETTINGS = [
    "network 192.0.2.0/24 metric 5",
    "network 2001:db8::/32",
    "redistribute static metric 3",
    "link eth7 address 192.0.2.1 neighbor 192.0.2.9",
    "link eth7 address fe80::1 router-id 1.2.3.4 remote-as 4200000000",
    "link eth7 metric 9",
    "neighbor ALL no-link",
    "non-transit",
    "enterprise-number 9",
    "timers link-down 100",
]


def test_the_family_is_printed_as_entered_and_can_be_removed(build):
    fabric = build(plan("ab", ["ab"]))
    router = fabric["a"]
    fabric.power_on()
    fabric.wait_in_step()
    original = router.vtysh("show running-config bgpd")
    router.configure("router bgp", FAMILY, *SETTINGS)
    written = router.vtysh("show running-config bgpd")
    assert all(f"\n  {line}\n" in written for line in SETTINGS)
    eventually(lambda: require(not kernel_routes(router), "the session is a link"))
    router.configure("router bgp", FAMILY, *(f"no {line}" for line in SETTINGS))
    assert router.vtysh("show running-config bgpd") == original
    with pytest.raises(FabricError, match="from its peer group"):
        router.configure("router bgp", FAMILY, "no neighbor 10.1.0.2 activate")
    fabric.wait_in_step()
    for topic, word in {"": "prefix", "summary": "65002", "routes": "eth0"}.items():
        assert word in router.vtysh(f"show bgp link-state spf {topic}")

    router.configure("router bgp", f"no {FAMILY}")
    assert "link-state" not in router.vtysh("show running-config bgpd")
    eventually(lambda: require(not kernel_routes(router), "routes are left"))
    eventually(lambda: require(not kernel_routes(fabric["b"]), "b has routes"))
    router.vtysh("copy /etc/frr/frr.conf running-config")
    fabric.wait_in_step()


def test_frr_reload_fills_keeps_alters_and_removes_the_family(build):
    def lines_in(text):
        found = re.search(family, text)
        return {line.strip() for line in found[1].splitlines()} if found else set()

    family = f"(?s) {FAMILY}\n(.*?) exit-address-family\n"
    fabric = build(plan("ab", ["ab"]))
    router = fabric["a"]
    fabric.power_on()
    original = router.running_config()
    full = [*SETTINGS, "neighbor ALL activate", "timers hold 700"]
    altered = ["network 192.0.2.0/24 metric 6", "link eth7 metric 8", "timers hold 9"]
    for lines in (full, altered, [], lines_in(original)):
        body = "".join(f"  {line}\n" for line in lines)
        block = f" {FAMILY}\n{body} exit-address-family\n" if lines else ""
        text = re.sub(family, block, original)
        router.reload(text)
        assert lines_in(router.running_config()) == set(lines)
        assert "link-state" not in router.reload(text, "--test")
    fabric.wait_in_step()


def test_routers_that_share_an_as_do_not_reduce(build, monkeypatch):
    monkeypatch.setattr(Bgp, "system", lambda _, node: 65000 + max(node.number, 2))
    fabric = build(leaf_spine(2, 1))
    fabric.power_on()

    def refuses():
        reason = Reduction(fabric).show("leaf1").get("reason", "")
        require("several routers are in AS 65002" in reason, reason)

    eventually(refuses)


@pytest.mark.usually()
def test_6_spines_by_16_leaves_reduce_and_survive_failures(build, record_property):
    topology = leaf_spine(6, 16)
    for node in topology.nodes.values():
        configure_at_start(node, Bgp(), *TIMERS)
    fabric = build(topology, Bgp.patient())
    reduction = Reduction(fabric)
    leaves = topology.names("leaf")

    def measure(name):
        cost = cost_of_new_prefixes(fabric, leaves[::4], 4)
        record_property(name, f"{cost.per_router:.2f} UPDATEs per router")
        return cost.per_router

    def check():
        fabric.withdraw(*fabric.prefixes[:1])
        prefix = fabric.add_prefix("leaf16")
        fabric.wait_in_step(timeout=90)
        ping(fabric["leaf1"], fabric["leaf9"])
        ping(fabric["leaf2"], fabric["leaf16"], prefix.network.removesuffix("/32"))

    fabric.power_on()
    fabric.wait_in_step(timeout=120)
    assert measure("standard") > 2 * COPIES_AT_6_BY_16
    # At power-on, bgpd may hear late that an interface was down, and end a session.
    lost = fabric.lost_adjacencies()
    reduction.turn_on("spine1")
    reduction.wait_settled(timeout=90)
    assert measure("distributed") <= COPIES_AT_6_BY_16

    reduction.configure("spine2", "priority 2")
    reduction.configure("spine3", "priority 1")
    reduction.configure("spine1", "mode centralized")
    eventually(lambda: require(len(reduction.show("leaf1")["leaders"]) == 2, "leaders"))
    reduction.wait_settled(timeout=90)
    assert measure("centralized") <= COPIES_AT_6_BY_16
    assert fabric.lost_adjacencies() == lost

    fabric.cut(*reduction.flooding_links("leaf1"))
    check()
    fabric.power_off("spine2")
    check()
    fabric["leaf9"].kill("bgpd")
    fabric["leaf9"].start("bgpd")
    check()
    reduction.wait_settled(timeout=90)
    links = reduction.flooding_links("leaf16")
    for router in fabric.live_routers():
        router.kill("ftreduced")
    fabric.cut(*links)
    check()
