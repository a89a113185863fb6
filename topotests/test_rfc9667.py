# SPDX-License-Identifier: GPL-2.0-or-later
"""RFC 9667 among our routers, and with a neighbour that shares no code with them."""

import struct
from itertools import pairwise

import pytest

from harness.capture import Capture
from harness.isis import Isis
from harness.measure import (
    COPIES_AT_4_BY_8,
    COPIES_AT_8_BY_24,
    cost_of_new_prefixes,
    flood_prefix,
)
from harness.modes import Modes
from harness.reduction import TIMERS, Reduction, configure_at_start
from harness.scripted import ScriptedRouter, tlvs_of
from harness.topology import Software, leaf_spine
from harness.waiting import FabricError, eventually, require

pytestmark = pytest.mark.quick_timers

RFC = "signaling rfc9667"
CANDIDATES = {"spine1": 200, "spine2": 100}

NODE_IDS, PATH, REQUEST, IS_REACH, CAPABILITY = 17, 18, 19, 22, 242
SR_CAPABILITY, LINK_ATTRIBUTES, AREA_LEADER, DYNAMIC_FLOODING = 2, 19, 27, 28
LEEF = b"\x00\x04"


@pytest.fixture(scope="session")
def protocol():
    return Isis()


def speaking_rfc(topology, protocol):
    for node in topology.nodes.values():
        if node.software is Software.FTREDUCE:
            configure_at_start(node, protocol, RFC, *TIMERS)
    return topology


def lead(modes, mode):
    for name, priority in CANDIDATES.items():
        commands = f"priority {priority}", f"mode {mode}", "operation reduce"
        modes.reduction.configure(name, *commands)
    modes.wait_for(mode, list(CANDIDATES))
    modes.reduction.wait_settled(timeout=120)


def wait_for_reason(reduction, routers, reason):
    def given():
        for router in routers:
            summary = reduction.show(router)
            require(reason in summary.get("reason", ""), f"{router}: {summary}")
            assert summary["floodingLinks"] == summary["links"]

    eventually(given)


class TestOurOwn:
    @pytest.fixture(scope="class")
    def area(self, lab, protocol, request):
        topology = speaking_rfc(leaf_spine(4, 8), protocol)
        fabric = lab.build(topology, protocol, request.node)
        fabric.power_on()
        yield Modes(Reduction(fabric))
        lab.close()

    @pytest.mark.parametrize("mode", ["distributed", "centralized"])
    def test_a_new_prefix_keeps_to_the_topology(self, area, mode, record_property):
        lead(area, mode)
        cost = cost_of_new_prefixes(area.fabric, ["leaf1", "leaf8", "spine4"], 3)
        record_property("copies per router at 4 by 8", f"{cost.per_router:.2f}")
        assert cost.links <= area.reduction.all_flooding_links()
        assert cost.per_router <= COPIES_AT_4_BY_8

    def test_other_protocols_refuse_it(self, area):
        router = area.fabric["leaf1"]
        for domain in ("ospf area 0", "ospf6 area 0", "bgp"):
            with pytest.raises(FabricError, match="RFC 9667 is only for .* isis"):
                router.configure(f"flooding-reduction {domain}", RFC)
            router.configure(f"no flooding-reduction {domain}")

    def test_a_change_of_signaling_loses_nothing_and_says_what_is_wrong(self, area):
        fabric, reduction = area.fabric, area.reduction
        lead(area, "centralized")

        def change(signaling, *routers):
            area.churn()
            for router in routers:
                reduction.configure(router, f"signaling {signaling}")

        change("draft", "spine3", "leaf2")
        wait_for_reason(reduction, ["spine3", "leaf2"], f"instructs with `{RFC}`")
        reduction.check_state("reducing", ["spine1", "leaf1"])
        fabric.wait_in_step()

        change("draft", "spine1")
        reason = f"{area.id('spine1')} instructs with `signaling draft`"
        wait_for_reason(reduction, ["spine2", "leaf1"], reason)
        for signaling in ("draft", "rfc9667"):
            change(signaling, *fabric.routers)
            area.wait_for("centralized", list(CANDIDATES))
            reduction.wait_settled()
        assert not fabric.lost_adjacencies()

    def test_the_runner_up_takes_over_without_a_gap(self, area):
        lead(area, "centralized")
        area.mark()
        area.fabric.power_off("spine1")
        area.churn()
        area.wait_for("centralized", ["spine2"])
        area.reduction.wait_settled()
        area.check_never_stopped_reducing()


@pytest.mark.large
def test_both_modes_cost_about_two_copies_at_8_by_24(build, record_property):
    protocol = Isis.patient()
    fabric = build(speaking_rfc(leaf_spine(8, 24), protocol), protocol)
    fabric.power_on()
    fabric.wait_in_step(timeout=240)
    for mode in ("distributed", "centralized"):
        lead(Modes(Reduction(fabric)), mode)
        cost = cost_of_new_prefixes(fabric, fabric.topology.names("leaf"), 10)
        record_property(mode, f"{cost.per_router:.2f} copies per router")
        assert cost.per_router <= COPIES_AT_8_BY_24


def tlv(kind, value):
    return bytes([kind, len(value)]) + value


def sub_tlvs(parent):
    return {each.type: bytes(each)[2:] for each in parent.subtlvs}


# Two trees, which none of our algorithms would choose. Both leave the LAN out.
CHAIN = [["script", "leaf1", "spine1", "leaf2", "spine2", "leaf3"], ["spine1", "stock"]]
FORK = [["leaf1", "script"], ["script", "leaf2"], *CHAIN[1:], CHAIN[0][1:]]


def edges(paths):
    return {frozenset(pair) for path in paths for pair in pairwise(path)}


class Foreign:
    """A small fabric and the scripted router, with bytes from the RFC's figures."""

    def __init__(self, fabric, script):
        self.fabric = fabric
        self.script = script
        self.reduction = Reduction(fabric)
        self.ours = self.reduction.participants()
        self.ids = {
            name: fabric.protocol.node_id(node)
            for name, node in fabric.topology.nodes.items()
        }
        self.names = {f"{system}.00": name for name, system in self.ids.items()}
        _, self.to_leaf2, self.lan = script.circuits

    def stand(self, area_leader):
        header = bytes([192, 0, 2, 1, 0])
        self.script.advertise(0, tlv(CAPABILITY, header + bytes.fromhex(area_leader)))

    def publish(self, paths):
        """Indices run against the order of IDs, and one is of a router long gone."""
        listed = sorted({name for path in paths for name in path}, reverse=True)
        systems = [self.ids[name].replace(".", "") for name in listed]
        nodes = [bytes.fromhex(f"{system}00") for system in systems]
        tlvs = tlv(NODE_IDS, b"\0\2\x80" + b"".join(nodes[2:]) + b"gone..\0")
        for path in paths:
            tlvs += tlv(PATH, struct.pack(f"!{len(path)}H", *map(listed.index, path)))
        self.script.advertise(1, tlvs + tlv(NODE_IDS, b"\0\0\0" + b"".join(nodes[:2])))

    def links(self, paths):
        return {
            link
            for link in self.fabric.topology.links
            if frozenset(port.node.name for port in link.ports) in edges(paths)
        }

    def lead(self, paths):
        def followed():
            self.reduction.check_state("reducing")
            flooding = self.reduction.all_flooding_links()
            require(flooding == self.links(paths), f"{flooding} flood")

        self.stand("1b 02 fa 00")
        self.publish(paths)
        eventually(followed)

    def wait_for_links(self, circuit, reason):
        def given():
            for port in circuit.port.peers:
                shown = self.reduction.show(port.node.name, "interfaces")["interfaces"]
                reasons = {row["reason"] for row in shown if row["name"] == port.name}
                require(reasons == {reason}, f"{port} is {reasons}")

        eventually(given)

    def wait_for_prefix_on(self, links):
        """Until a new prefix takes just these links; CSNPs may interfere at first."""

        def confined():
            with Capture(self.fabric) as capture:
                copies = flood_prefix(self.fabric, capture, "leaf3")
            used = {copy.port.link for copy in copies}
            require(used == links, f"it took {used - links}, and not {links - used}")

        eventually(confined, timeout=10)
        eventually(self.fabric.check_databases)

    def tlvs(self, router, kind):
        return [
            each
            for name, lsp in self.script.database().items()
            if name.startswith(f"{self.ids[router]}.00")
            for each in tlvs_of(lsp, kind)
        ]

    def wait_for_marks(self, paths):
        def marked():
            for router in self.ours:
                actual = {
                    frozenset([router, self.names.get(entry.neighbourid)])
                    for reach in self.tlvs(router, IS_REACH)
                    for entry in reach.neighbours
                    if sub_tlvs(entry).get(LINK_ATTRIBUTES) == LEEF
                }
                wanted = {edge for edge in edges(paths) if router in edge}
                require(actual == wanted, f"{router} marks {actual}")

        eventually(marked)


def foreign_topology(protocol):
    topology = leaf_spine(2, 3)
    topology.add_router("stock", Software.FRR)
    topology.add_router("script", Software.FRR)
    topology.add_link("spine1", "stock")
    topology.add_link("script", "leaf1")
    # Only a triggered hello comes in time on this one.
    topology.add_link("script", "leaf2", config=["isis hello-interval 600"])
    lan = "script", "leaf1", "leaf3", "spine2"
    topology.add_link(*lan, config=["isis csnp-interval 600"])
    for name in ("spine1", "stock"):
        node = topology.nodes[name]
        node.router_config += [
            "mpls-te on",
            f"mpls-te router-address {node.router_id}",
            "segment-routing on",
            f"segment-routing global-block {node.number}0000 {node.number}0999",
        ]
    return speaking_rfc(topology, protocol)


class TestForeign:
    @pytest.fixture(scope="class")
    def area(self, lab, protocol, request):
        def adjacent():
            for port in fabric["script"].node.ports:
                for peer in port.peers:
                    count = protocol.adjacencies(fabric[peer.node.name])[peer.name]
                    require(count == len(port.peers), f"{peer} has {count} neighbours")
            require(all(each.node for each in script.circuits), "there is no DIS")
            fabric.check_routes()

        fabric = lab.build(foreign_topology(protocol), protocol, request.node)
        fabric.power_on(*(name for name in fabric.routers if name != "script"))
        with ScriptedRouter(fabric["script"]) as script:
            eventually(adjacent)
            yield Foreign(fabric, script)
        lab.close()

    def test_its_topology_is_followed_and_marked(self, area):
        area.lead(CHAIN)
        area.wait_for_marks(CHAIN)
        area.wait_for_prefix_on(area.links(CHAIN))
        assert area.reduction.show("leaf3")["leaders"] == [area.ids["script"]]

    def test_a_link_that_joins_is_resynchronized_and_the_marks_cause_no_storm(
        self, area
    ):
        def fetched():
            held = area.fabric.protocol.database(area.fabric["leaf3"])["level 2"]
            require(f"LSP {area.ids['script']}.00-07" in held, f"leaf3 has {held}")

        area.lead(CHAIN)
        area.wait_for_marks(CHAIN)
        area.script.advertise(7, tlv(250, b"owed"), flood=False)
        with Capture(area.fabric) as capture:
            area.lead(FORK)
            area.wait_for_marks(FORK)
            eventually(fetched)
        assert {copy.port.link for copy in capture.copies} <= area.links(FORK)

    @pytest.mark.parametrize("kind", ["to_leaf2", "lan"])
    def test_its_request_holds_while_it_names_the_level(self, area, kind):
        circuit = getattr(area, kind)
        area.lead(CHAIN)
        circuit.extra = bytes.fromhex("13 01 03")
        area.wait_for_links(circuit, "requested")
        area.wait_for_prefix_on(area.links(CHAIN) | {circuit.port.link})

        # Level 1, and the circuit scopes of both levels.
        circuit.extra = bytes.fromhex("13 03 01 01 02")
        area.wait_for_links(circuit, "off-topology")
        area.wait_for_prefix_on(area.links(CHAIN))

    def test_it_is_asked_to_flood_while_it_is_off_the_topology(self, area):
        def requests_are(wanted):
            (hello,) = area.to_leaf2.hellos.values()
            actual = [bytes(each).hex(" ") for each in tlvs_of(hello, REQUEST)]
            require(actual == wanted, f"leaf2 sends {actual}")

        without = [CHAIN[0][1:], CHAIN[1]]
        area.lead(CHAIN)
        area.publish(without)
        eventually(lambda: requests_are(["13 01 02"]))
        area.wait_for_marks(without)
        area.publish(CHAIN)
        eventually(lambda: requests_are([]))
        area.reduction.check_state("reducing")

    def test_no_topology_or_an_unknown_algorithm_gives_standard_flooding(self, area):
        leader = area.ids["script"]
        area.lead(CHAIN)
        area.script.advertise(1, b"")
        wait_for_reason(area.reduction, area.ours, f"{leader}: it advertises none")
        area.stand("1b 02 fa 01")
        wait_for_reason(area.reduction, area.ours, f"{leader} instructs algorithm 1,")
        assert area.reduction.show("leaf1")["algorithm"] == "1"

    def test_our_capability_lives_beside_isisds(self, area):
        def advertised(router_id):
            capabilities = area.tlvs("spine1", CAPABILITY)
            headers = [(each.routerid, int(each.flags)) for each in capabilities]
            require(headers == [(router_id, 0)] * 2, f"spine1 sends {headers}")
            return [sub_tlvs(each) for each in capabilities]

        def show(name, topic):
            return area.fabric[name].show("isisd", f"show isis {topic}")

        def understood():
            for name in ("spine1", "stock"):
                nodes = show(name, "segment-routing node")
                require("10000 - 10999" in nodes, f"{name} has {nodes}")
            ted = show("stock", "mpls-te database detail")
            require("10000/10999" in ted, f"stock has {ted}")

        area.lead(CHAIN)
        eventually(lambda: advertised(area.fabric["spine1"].node.router_id))
        area.fabric["spine1"].configure("ip router-id 192.0.2.9")
        isisds, ours = eventually(lambda: advertised("192.0.2.9"))
        assert SR_CAPABILITY in isisds and list(ours) == [DYNAMIC_FLOODING]
        algorithms = set(ours[DYNAMIC_FLOODING])
        assert {0, 200, 201, 202} <= algorithms <= {0, *range(128, 255)}
        eventually(area.fabric.check_databases)
        eventually(understood)

    def test_it_reads_our_topology_when_we_outrank_it(self, area):
        def read():
            nodes, lasts = {}, []
            for each in area.tlvs("leaf2", NODE_IDS):
                index, flags = struct.unpack_from("!HB", each.val)
                for system, pseudonode in struct.iter_unpack("6sB", each.val[3:]):
                    nodes[index] = f"{system.hex('.', 2)}.{pseudonode:02X}"
                    index += 1
                lasts += [index] if flags == 0x80 else []
            require(lasts == [len(nodes)], f"{nodes} end at {lasts}")
            require({*nodes.values()} == {*area.names, area.lan.node}, f"{nodes}")
            advertised = edges(
                [nodes[index] for (index,) in struct.iter_unpack("!H", each.val)]
                for each in area.tlvs("leaf2", PATH)
            )
            used = edges(
                [f"{end}.00"[:17].upper() for end in link]
                for link in area.reduction.show("leaf3", "topology")["links"]
            )
            require(advertised == used, f"{advertised} is not {used}")

        area.lead(CHAIN)
        commands = "priority 251", "mode centralized", "operation reduce"
        area.reduction.configure("leaf2", *commands)
        eventually(read)
        assert sub_tlvs(area.tlvs("leaf2", CAPABILITY)[1])[AREA_LEADER] == b"\xfb\x00"
        area.reduction.configure("leaf2", "no mode")
