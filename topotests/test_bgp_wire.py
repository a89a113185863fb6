# SPDX-License-Identifier: GPL-2.0-or-later
"""bgpd's BGP-SPF against a scripted peer, and its UPDATEs as tshark reads them."""

import struct
import subprocess

import pytest

from harness import bgp_wire as wire
from harness.bgp import FAMILY, Bgp, kernel_routes
from harness.bgp_peer import IPV4_UNICAST, ScriptedPeer
from harness.reduction import TIMERS, Reduction, configure_at_start
from harness.topology import Topology
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

NETWORK = "10.200.9.0/24"
ENTERPRISE = struct.pack("!I", 32473)


def version(number, *more):
    return b"".join([*more, wire.number(wire.SEQUENCE, number, 8)])


METRIC = wire.number(wire.PREFIX_METRIC, 7, 4)
GOOD = version(5, METRIC)


class Bench:
    """script -- near -- far. The script is a router with a link and a prefix."""

    def __init__(self, fabric):
        self.fabric = fabric
        self.near, self.far = fabric["near"], fabric["far"]
        self.peer = ScriptedPeer(fabric["script"], 65003)
        port = self.peer.port
        self.ends = [
            wire.descriptor(257, 65001, self.near.node.router_id),
            wire.tlv(259, port.address.ip.packed),
            wire.tlv(260, port.peers[0].address.ip.packed),
        ]
        self.node = wire.nlri(wire.NODE, self.peer.node)
        self.link = wire.nlri(wire.LINK, self.peer.node, *self.ends)
        self.prefix = self.prefix_nlri(NETWORK)
        self.marks = 0

    def prefix_nlri(self, network):
        return wire.nlri(wire.PREFIX4, self.peer.node, wire.reachability(network))

    def announce_all(self):
        self.peer.announce(self.node, version(5))
        self.peer.announce(self.link, version(5, wire.number(wire.LINK_METRIC, 1, 4)))
        self.peer.announce(self.prefix, GOOD)
        self.wait_routed(True)

    def wait_routed(self, wanted):
        def check():
            routed = NETWORK in kernel_routes(self.far)
            require(routed == wanted, f"the route is {'up' if routed else 'missing'}")

        eventually(check)

    def held(self, router):
        listing = self.fabric.protocol.show(router)["nlris"]
        return {bytes.fromhex(each["nlri"]): each for each in listing}

    def wait_read(self):
        """Until what was sent has passed both routers, as a last NLRI shows."""
        self.marks += 1
        mark = self.prefix_nlri(f"10.201.0.{self.marks}/32")
        self.peer.announce(mark, GOOD)
        eventually(lambda: require(mark in self.held(self.far), "no mark"))

    def neighbor(self):
        neighbors = self.fabric.protocol.show(self.near, "summary")["neighbors"]
        return next(each for each in neighbors if each["as"] == 65003)


@pytest.fixture(scope="module")
def wired(lab, request):
    topology = Topology()
    for name in ("near", "far", "script"):
        configure_at_start(topology.add_router(name), Bgp(), *TIMERS)
    topology.add_link("near", "far")
    script = topology.add_link("near", "script").ports[1].address.ip
    topology.nodes["near"].router_config.append("timers hold 0")
    topology.nodes["near"].config += [
        "router bgp 65001",
        " no bgp ebgp-requires-policy",
        f" neighbor {script} passive",
        " address-family ipv4 unicast",
        f"  neighbor {script} activate",
        " exit-address-family",
        "exit",
    ]
    fabric = lab.build(topology, Bgp(), request.node)
    fabric.power_on("near", "far")
    yield Bench(fabric)
    lab.close()


@pytest.fixture
def bench(wired):
    wired.peer.connect(wire.FAMILY)
    wired.announce_all()
    yield wired
    wired.peer.close()


def test_malformed_nlris_and_attributes_are_treated_as_withdrawn(bench):
    peer = bench.peer
    status = wire.number(wire.STATUS, 255, 1)
    short = wire.number(wire.PREFIX_METRIC, 1, 3)
    replacements = {
        "no sequence number": (bench.prefix, METRIC),
        "reserved status": (bench.prefix, version(6, METRIC, status)),
        "short metric": (bench.prefix, version(6, short)),
        "overrun": (bench.prefix, GOOD[:-1]),
        "link without metric": (bench.link, version(6)),
    }
    for name, (nlri, tlvs) in replacements.items():
        peer.announce(nlri, tlvs)
        bench.wait_read()
        assert nlri not in bench.held(bench.near), name
        bench.announce_all()

    strangers = [
        wire.nlri(wire.NODE, peer.node, protocol=2),
        wire.nlri(wire.NODE, wire.tlv(256, wire.number(512, 65003, 4))),
        wire.nlri(wire.LINK, peer.node, *reversed(bench.ends)),
        wire.nlri(wire.PREFIX4, peer.node, wire.tlv(265, b"\x21" + bytes(5))),
    ]
    sound = bench.prefix_nlri("10.202.0.0/16")
    both = version(6, wire.number(wire.LINK_METRIC, 1, 4), METRIC)
    peer.announce(b"".join(strangers) + sound, both)
    bench.wait_read()
    assert bench.held(bench.near).keys() & {*strangers, sound} == {sound}
    assert bench.neighbor()["malformed"] == len(replacements) + 1
    assert not peer.received(wire.NOTIFICATION)
    assert "treated as a withdrawal" in bench.near.log("bgpd")


def test_what_is_unknown_is_passed_on(bench):
    strange = version(6, METRIC, wire.tlv(4242, b"any"), wire.number(wire.STATUS, 9, 1))
    other_type = wire.tlv(77, b"any bytes")
    bench.peer.announce(bench.prefix, strange)
    bench.peer.announce(other_type, GOOD)
    bench.wait_read()
    held = bench.held(bench.far)
    assert held[bench.prefix]["attribute"] == strange.hex()
    assert other_type in held
    bench.wait_routed(True)

    bench.peer.announce(bench.prefix, None)
    bench.wait_routed(False)
    assert bench.held(bench.near)[bench.prefix]["status"] == "no-attribute"
    assert bench.prefix in bench.held(bench.far)


def test_an_update_that_cannot_be_parsed_resets_the_session(bench):
    bench.peer.announce(bench.prefix[:-1], GOOD)
    eventually(lambda: require(bench.peer.received(wire.NOTIFICATION), "it stands"))
    assert bench.peer.received(wire.NOTIFICATION)[0][:2] == b"\x03\x09"
    bench.wait_routed(False)


def test_another_family_on_the_session_is_left_alone(bench):
    def unicast(network):
        routes = bench.near.show_json("bgpd", "show bgp ipv4 unicast")["routes"]
        require(network in routes, f"bgpd lacks {network}")

    peer = bench.peer
    peer.connect(wire.FAMILY, IPV4_UNICAST)
    bench.announce_all()
    path = [*peer.path(), wire.attribute(0x40, 3, peer.port.address.ip.packed)]
    extra = bench.prefix_nlri("10.203.0.0/16")
    ours = [peer.reach(extra), wire.attribute(0x80, wire.LINK_STATE, GOOD)]
    peer.send(wire.update(*ours, *path, unicast=b"\x10\x0a\x63"))
    eventually(lambda: unicast("10.99.0.0/16"))
    assert extra in bench.held(bench.near)

    peer.announce(bench.prefix[:-1], GOOD)
    peer.announce(bench.prefix, GOOD)
    peer.send(wire.update(*path, unicast=b"\x10\x0a\x62"))
    eventually(lambda: unicast("10.98.0.0/16"))
    unicast("10.99.0.0/16")
    assert bench.neighbor()["state"] == "no-family"
    assert not peer.received(wire.NOTIFICATION)
    bench.wait_routed(False)

    def retracted():
        held = set()
        for update in peer.updates():
            held = (held - {*update.withdrawn}) | {*update.announced}
        require(not held, f"the peer still holds {len(held)} NLRIs")

    assert any(update.announced for update in peer.updates())
    eventually(retracted)


def test_a_router_outbids_a_newer_copy_of_its_own_nlri_and_answers_a_refresh(bench):
    def numbers():
        return [each.sequence for each in bench.peer.updates() if own in each.announced]

    own = wire.nlri(wire.NODE, wire.descriptor(256, 65001, bench.near.node.router_id))
    rival = max(numbers()) + 10**9
    bench.peer.announce(own, version(rival))
    eventually(lambda: require(numbers()[-1] == rival + 1, f"{numbers()}"))
    bench.peer.send(wire.message(wire.ROUTE_REFRESH, b"\x40\x04\0\x50"))
    eventually(lambda: require(numbers().count(rival + 1) == 2, f"{numbers()}"))


def tshark(updates, path, *fields):
    """Each field's values in the UPDATEs, rewritten to the SAFI that tshark knows."""
    with path.open("wb") as file:
        file.write(struct.pack("!IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101))
        position = 1
        for update in updates:
            body = update.body.replace(wire.FAMILY, b"\x40\x04\x47", 1)
            data = wire.message(wire.UPDATE, body)
            size = 40 + len(data)
            file.write(struct.pack("!4I", 0, 0, size, size))
            file.write(struct.pack("!BBHIBBHII", 0x45, 0, size, 0, 1, 6, 0, 1, 2))
            file.write(struct.pack("!HHIIHHI", 179, 999, position, 1, 0x5018, 9999, 0))
            file.write(data)
            position += len(data)
    options = [word for field in fields for word in ("-e", field)]
    command = ["tshark", "-r", path, "-T", "fields", *options]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return [tuple(line.split("\t")) for line in output.splitlines()]


def test_tshark_reads_our_nlris(bench, tmp_path):
    near = bench.near.node
    lines = [
        "network 192.0.2.128/25 metric 77",
        "network 2001:db8::/33",
        "link eth0 address fe80::2 router-id 10.0.0.9 remote-as 4200000000",
    ]
    bench.near.configure("router bgp", FAMILY, *lines)
    bench.wait_read()
    ours = [
        update
        for update in bench.peer.updates()
        if update.announced and wire.origin_of(update.announced[0]) == near.router_id
    ]
    bench.near.configure("router bgp", FAMILY, *(f"no {line}" for line in lines))

    fields = [
        "bgp.ls.nlri_type",
        "bgp.ls.tlv.autonomous_system.id",
        "bgp.ls.tlv.bgp_router_id.id",
        "bgp.ls.nlri_ipv4_interface_address",
        "bgp.ls.nlri_ipv4_neighbor_address",
        "bgp.ls.nlri_link_remote_identifier",
        "bgp.ls.nlri_ip_reachability_prefix_ip",
        "bgp.ls.nlri_ip_reachability_prefix_ip6",
        "bgp.prefix_length",
        "bgp.ls.tlv.prefix_metric_value",
        "bgp.ls.tlv.node_name_value",
    ]
    rows = tshark(ours, tmp_path / "updates.pcap", *fields)
    assert {" ".join(filter(None, row)) for row in rows} >= {
        "1 65001 10.255.0.1 near",
        "2 65001,65002 10.255.0.1,10.255.0.2 10.1.0.1 10.1.0.2",
        "2 65001,4200000000 10.255.0.1,10.0.0.9 0x00000000",
        "3 65001 10.255.0.1 192.0.2.128 25 0x0000004d",
        "4 65001 10.255.0.1 2001:db8:: 33 0x00000000",
    }


def test_a_leader_sends_the_drafts_tlvs_and_withdraws_its_topology(bench):
    def private(kind):
        return {
            update.tlvs[kind] for update in bench.peer.updates() if kind in update.tlvs
        }

    def pieces(direction):
        return [
            max(wire.descriptors_of(nlri).items())
            for update in bench.peer.updates()
            for nlri in getattr(update, direction)
            if nlri.startswith(struct.pack("!H", wire.FLOODING))
        ]

    reduction = Reduction(bench.fabric)
    reduction.configure("near", "priority 9", "mode centralized", "operation reduce")
    eventually(lambda: require(len(pieces("announced")) >= 2, "no topology"))
    (first, identifiers), (second, _), *_ = pieces("announced")
    assert (first, second) == (65005, 65006)
    assert identifiers[:8] == ENTERPRISE + b"\0\1\0\0"
    assert {identifiers[at : at + 4] for at in range(8, len(identifiers), 4)} == {
        bytes([10, 255, 0, number]) for number in (1, 2, 3)
    }
    assert ENTERPRISE + b"\0\0\0\x09" in private(65001)
    assert ENTERPRISE + bytes(4) in private(65003)
    connection = ENTERPRISE + bytes([10, 255, 0, 1, 10, 255, 0, 2])
    eventually(lambda: require(connection in private(65007), "no connection is marked"))

    reduction.configure("near", "operation normal", "no mode", "no priority")
    eventually(
        lambda: require({*pieces("withdrawn")} == {*pieces("announced")}, "some stay")
    )
