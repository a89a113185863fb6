# SPDX-License-Identifier: GPL-2.0-or-later
"""Networks as operators run them: kinds of links, areas, levels and other features."""

from ipaddress import IPv4Interface

import pytest

from harness.isis import TAG, Isis
from harness.measure import cost_of_new_prefixes
from harness.ospf import Ospf
from harness.ospf6 import Ospf6
from harness.reduction import TIMERS, Reduction, instruction, start
from harness.topology import Topology
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

BACKBONE = "0.0.0.0"

MULTIPOINT = {
    "ospf": ["ip ospf network point-to-multipoint"],
    "ospf6": ["ipv6 ospf6 network point-to-multipoint"],
    "isis": [],
}
OTHER_FEATURES = {
    "ospf": ["flood-reduction"],
    "ospf6": [],
    "isis": ["domain-password md5 secret authenticate snp validate"],
}


def only(*protocols):
    return pytest.mark.parametrize("kind", protocols, ids=lambda kind: kind.name)


@pytest.fixture
def build(lab, request):
    """As the shared fixture, but for the protocol that the test names."""
    yield lambda topology, protocol: lab.build(topology, protocol, request.node)
    lab.close()


def instruct(topology, domain, names):
    """Short timers on these routers; the first gives the instruction."""
    for name in names:
        commands = TIMERS + (instruction() if name == names[0] else [])
        node = topology.nodes[name]
        node.config += [f"flooding-reduction {domain}", *commands, "exit"]


def reducing(build, topology, protocol):
    instruct(topology, protocol.domain, list(topology.nodes))
    fabric = build(topology, protocol)
    return fabric, start(fabric)


def reasons(reduction, names):
    return [
        entry["reason"]
        for name in names
        for entry in reduction.show(name, "interfaces")["interfaces"]
    ]


def assert_no_reset(fabric, before):
    lost = fabric.lost_adjacencies() - before
    assert {port.link for port in lost} <= fabric.disturbed


def exercise(fabric, reduction, origin):
    """Updates keep to the FT, and a withdrawal survives the failure of an FT link."""
    before = fabric.lost_adjacencies()
    flooding = reduction.all_flooding_links()
    assert flooding < set(fabric.topology.links)
    assert cost_of_new_prefixes(fabric, [origin], 1).links <= flooding
    fabric.add_prefix(origin, external=True)
    fabric.wait_in_step()

    link = next(link for link in reduction.flooding_links(origin) if not link.broadcast)
    fabric.cut(link)
    fabric.withdraw(*fabric.prefixes)
    reduction.wait_settled()
    assert_no_reset(fabric, before)


@only(Ospf, Ospf6, Isis)
@pytest.mark.usually("ospf")
def test_every_kind_of_link_reduces_with_authentication_and_a_stub_router(build, kind):
    topology = Topology().add_mesh("abcde")
    # a's links stay point-to-point, and are unnumbered at both ends.
    for link in topology.links[:4]:
        for port in link.ports:
            port.address = IPv4Interface(port.node.router_id)
    for number, link in enumerate(topology.links[4:]):
        link.broadcast = True
        link.config += MULTIPOINT[kind.name] if number % 2 else []
    topology.add_router("f")
    topology.add_link(*"def")
    for link in topology.links:
        link.authenticated = True
    for node in topology.nodes.values():
        node.router_config += OTHER_FEATURES[kind.name]
    fabric, reduction = reducing(build, topology, kind())
    assert set(reasons(reduction, "f")) == {"lan"}
    exercise(fabric, reduction, "a")

    before = fabric.lost_adjacencies()
    fabric["b"].configure(kind.section, kind.non_transit)
    prefix = fabric.add_prefix("c", external=True)
    # ospf6d as a stub router computes no routes, so b's database speaks for b.
    eventually(lambda: require(known_to(fabric, prefix) >= set("adef"), "no route"))
    eventually(reduction.check_settled)
    eventually(fabric.check_databases)
    assert_no_reset(fabric, before)


@only(Ospf, Ospf6, Isis)
@pytest.mark.usually("ospf6")
def test_one_of_100_parallel_links_floods_and_the_next_takes_over(build, kind):
    topology = Topology()
    for name in "abc":
        topology.add_router(name)
    # Two are cheaper than the others: isisd keeps at most 64 next hops.
    for number in range(100):
        topology.add_link("a", "b", cost=10 if number < 2 else 20)
    # In OSPFv3 and IS-IS, b describes this link in a later LSA or fragment.
    topology.add_link("b", "c")
    fabric, reduction = reducing(build, topology, kind(hello=2, dead=12))
    assert reasons(reduction, "a").count("parallel") == 99
    exercise(fabric, reduction, "a")
    assert reasons(reduction, "a").count("parallel") == 98


@only(Ospf, Isis)
def test_segment_routing_and_traffic_engineering_work_beside_our_tlvs(build, kind):
    topology = Topology().add_mesh("abcde")
    for node in topology.nodes.values():
        node.router_config += [
            "mpls-te on",
            f"mpls-te router-address {node.router_id}",
            "router-info area" if kind is Ospf else "topology ipv6-unicast",
            "segment-routing on",
            "segment-routing global-block 17000 17999",
            f"segment-routing prefix {node.router_id}/32 index {node.number}",
        ]
    fabric, reduction = reducing(build, topology, kind())
    exercise(fabric, reduction, "b")

    if kind is Ospf:
        command = "show ip ospf database segment-routing"
        listing = fabric["e"].show_json("ospfd", command)
        labels = [node["srgbLabel"] for node in listing["srNodes"]]
        assert labels == [17000] * 5
    else:
        listing = fabric["e"].show("isisd", "show isis segment-routing node")
        assert listing.count("17000 - 17999") == 5


@pytest.mark.usually()
def test_an_is_is_router_gives_instructions_under_a_new_system_id(build):
    fabric, reduction = reducing(build, Topology().add_mesh("abcde"), Isis())
    router = fabric["a"]
    old = f"49.0001.{fabric.protocol.node_id(router.node)}.00"
    router.configure(Isis.section, f"no net {old}")
    router.configure(Isis.section, "net 49.0001.0000.0000.0099.00")

    reduction.configure("a", "algorithm min-degree")
    eventually(lambda: reduction.check_algorithm("min-degree"))
    eventually(reduction.check_settled)
    fabric.add_prefix("a")
    eventually(fabric.check_routes)
    own = {port.link for port in router.node.ports}
    assert {port.link for port in fabric.lost_adjacencies()} <= own


def known_to(fabric, prefix):
    return {
        name
        for name, router in fabric.routers.items()
        if prefix.network in router.protocol.routes(router)
    } - {prefix.origin}


def check_known_to(fabric, prefix, names):
    known = known_to(fabric, prefix)
    require(known == set(names), f"{prefix} is known to {sorted(known)}")


def exercise_domains(fabric, members, audiences, external):
    """Each domain reduces; prefixes reach their audiences, and go despite failures."""

    def check_settled():
        for reduction, names in members.items():
            reduction.check_state("reducing", names)
            found = set(reasons(reduction, names)) - {"virtual"}
            expected = {"flooding-topology", "off-topology"}
            require(found == expected, f"{reduction.name} has {found}")
        fabric.check_databases()

    eventually(check_settled)
    before = fabric.lost_adjacencies()
    prefixes = [fabric.add_prefix(name, external) for name in audiences]
    for prefix in prefixes:
        eventually(lambda: check_known_to(fabric, prefix, audiences[prefix.origin]))
    eventually(check_settled)

    fabric.cut(*(each.flooding_links(names[0])[0] for each, names in members.items()))
    fabric.withdraw(*prefixes)
    for prefix in prefixes:
        eventually(lambda: check_known_to(fabric, prefix, ""))
    eventually(check_settled)
    assert_no_reset(fabric, before)


@only(Ospf, Ospf6)
@pytest.mark.usually("ospf")
def test_each_area_reduces_and_external_lsas_cross_them_all(build, kind):
    """A backbone, an NSSA and a third area, which in OSPFv2 has a virtual link."""

    class Areas(kind):
        def database(self, router):
            database = super().database(router)
            if router.name in "efgl":
                database.pop("the AS", None)
            # ospfd leaves ASBR summaries out of a virtual link's database exchange.
            backbone = database.get(f"area {BACKBONE}", {})
            for name in [name for name in backbone if name.startswith("type 4 ")]:
                del backbone[name]
            return database

    members = {BACKBONE: "cabdm", "0.0.0.1": "eafgl", "0.0.0.2": "hbijn"}
    topology = Topology()
    for area, names in members.items():
        topology.add_mesh(names, area)
    nodes = topology.nodes
    for name in members["0.0.0.1"]:
        nodes[name].router_config.append("area 0.0.0.1 nssa")
    far = "j"
    if kind is Ospf:
        far = "k"
        topology.add_mesh("jk")
        members[BACKBONE] += "jk"
        for one, other in ("bj", "jb"):
            nodes[one].router_config.append(
                f"area 0.0.0.2 virtual-link {nodes[other].router_id}"
                " hello-interval 1 retransmit-interval 1 dead-interval 5"
            )
    for area, names in members.items():
        instruct(topology, f"{kind.name} area {area}", names)
    fabric = build(topology, Areas())
    fabric.power_on()

    domains = {Reduction(fabric, name=area): names for area, names in members.items()}
    audiences = {far: set(nodes) - {far, *"efgl"}, "f": set(nodes) - {"f"}}
    exercise_domains(fabric, domains, audiences, external=True)
    assert ("virtual" in reasons(Reduction(fabric), "b")) == (kind is Ospf)


def test_a_level_1_area_and_the_level_2_backbone_each_reduce(build):
    class Levels(Isis):
        def configuration(self, node):
            lines = super().configuration(node)
            if node.name in "bcdm":
                return lines
            levels = "level-1-2" if node.name == "a" else "level-1"
            lines = [line for line in lines if self.redistribute not in line]
            return [line.replace("level-2-only", levels) for line in lines]

    members = {f"{TAG} level-2": "cabdm", f"{TAG} level-1": "eafgl"}
    topology = Topology()
    for level, names in members.items():
        instruct(topology.add_mesh(names), f"isis {level}", names)
    fabric = build(topology, Levels())
    fabric.power_on()

    domains = {Reduction(fabric, name=level): names for level, names in members.items()}
    exercise_domains(fabric, domains, {"c": "abdm", "e": "afgl"}, external=False)


@only(Ospf, Ospf6)
@pytest.mark.usually("ospf")
def test_updates_get_round_routers_in_graceful_restart(build, kind):
    family, lenient = {
        Ospf: ("ip", "no graceful-restart helper strict-lsa-checking"),
        Ospf6: ("ipv6", "graceful-restart helper lsa-check-disable"),
    }[kind]
    topology = Topology().add_mesh("abcde")
    for node in topology.nodes.values():
        node.router_config += [
            "graceful-restart grace-period 120",
            "graceful-restart helper enable",
            lenient,
        ]
    fabric, reduction = reducing(build, topology, kind())

    # Both FT neighbours of e stay in every router LSA, and flood nothing.
    resting = {port.peers[0].node.name for port in reduction.flooding_ports("e")}
    for name in resting:
        fabric[name].vtysh(f"graceful-restart prepare {family} ospf")
    eventually(fabric.check_acknowledged)
    for name in resting:
        fabric[name].kill(kind.daemon)
    prefix = fabric.add_prefix(min(set("abcd") - resting), external=True)
    router, protocol = fabric["e"], fabric.protocol
    eventually(lambda: require(prefix.network in protocol.routes(router), "e lacks it"))
    assert protocol.adjacencies(router).total() == 4

    fabric.repair()
    reduction.wait_settled()
