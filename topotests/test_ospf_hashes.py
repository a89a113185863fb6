# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv2's database hashes: their ride in hellos, and where they must agree."""

import hashlib
import hmac
import socket
import struct

import pytest

from harness.capture import Capture
from harness.measure import wait_for_rest
from harness.ospf import LS_UPDATE, Ospf, lsa_name
from harness.ospf_packets import (
    HELLO,
    LS_ACKNOWLEDGMENT,
    Listener,
    send,
    treating,
)
from harness.reduction import Reduction, instruct_at_start, instruction, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

BACKBONE = "0.0.0.0"
SECRET = b"secret"
KEY_CHAINS = [
    line
    for algorithm in ("md5", "hmac-sha-256")
    for line in (
        f"key chain {algorithm}",
        "key 7",
        "key-string secret",
        f"cryptographic-algorithm {algorithm}",
        "exit",
        "exit",
    )
]
MD5 = [
    "ip ospf authentication message-digest",
    "ip ospf message-digest-key 1 md5 secret",
]
LINKS = {
    "null": [],
    "simple": ["ip ospf authentication", "ip ospf authentication-key secret"],
    "md5": MD5,
    "chained md5": ["ip ospf authentication key-chain md5"],
    "sha": ["ip ospf authentication key-chain hmac-sha-256"],
    "fast": ["ip ospf dead-interval minimal hello-multiplier 10"],
    "broadcast": ["ip ospf network broadcast"],
    "multipoint": ["ip ospf network point-to-multipoint"],
}
SEGMENTS = {
    "lan": MD5,
    "nbma": ["ip ospf network non-broadcast"],
    "unicast multipoint": ["ip ospf network point-to-multipoint non-broadcast"],
}
HELPER = ["graceful-restart grace-period 120", "graceful-restart helper enable"]


@pytest.fixture(scope="session")
def protocol():
    return Ospf()


def agreements(reduction, name):
    entries = reduction.show(name, "interfaces")["interfaces"]
    return [
        (entry["name"], entry["agreement"])
        for entry in entries
        if entry["reason"] != "virtual"
    ]


def check_agreeing(reduction, names):
    for name in names:
        found = agreements(reduction, name)
        same = {agreement for _, agreement in found} == {"same"}
        require(same, f"{name} in area {reduction.name} has {found}")


def wait_agreeing(reduction, names):
    timeout = reduction.fabric.protocol.timeout
    eventually(lambda: check_agreeing(reduction, names), timeout)


def next_hellos(fabric, port, count):
    with Listener(fabric[port.node.name], port) as listener:
        eventually(lambda: require(len(listener.hellos) >= count, "too few hellos"))
        return listener.hellos


def neighbor(fabric, name, other):
    router_id = fabric[other].node.router_id
    listing = fabric[name].show_json("ospfd", "show ip ospf neighbor detail")
    require(router_id in listing["neighbors"], f"{name} has no neighbour {other}")
    return listing["neighbors"][router_id][0]


def refusal(fabric, name, restarter):
    """Why a router does not help one that restarts, or None if it does."""
    found = neighbor(fabric, name, restarter)
    reason = found.get("helperRejectReason")
    require(reason or found["grHelperStatus"] != "None", f"{name} has no grace LSA")
    return reason


def keyed_md5(text):
    return hashlib.md5(text + SECRET.ljust(16, b"\0")).digest()


def hmac_sha(text):
    return hmac.digest(SECRET, text + bytes.fromhex("878fe1f3") * 8, "sha256")


def assert_well_formed(hello, digest):
    """RFC 5613 2.2 and 2.5."""
    block = hello.lls
    checksum, words = struct.unpack_from("!HH", block)
    assert hello.announces_lls and len(block) == 4 * words
    if not digest:
        assert int.from_bytes(block, "big") % 0xFFFF == 0
        return
    size = len(digest(b""))
    header = struct.pack("!HH", 2, 4 + size) + hello.data[20:24]
    assert checksum == 0
    assert block[-size - 8 :] == header + digest(block[:-size])


def test_hashes_ride_on_every_kind_of_link_and_damage_is_ignored(build, protocol):
    topology = Topology()
    for name in "abcd":
        topology.add_router(name).config += KEY_CHAINS
    links = {kind: topology.add_link(*"ab", config=LINKS[kind]) for kind in LINKS}
    for kind, config in SEGMENTS.items():
        links[kind] = topology.add_link(*"abcd", config=config)
        for port in links[kind].ports if kind != "lan" else []:
            port.node.router_config += [
                f"neighbor {peer.address.ip} priority 1 poll-interval 1"
                for peer in port.peers
            ]
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    fabric.power_on()
    reduction = Reduction(fabric)
    fabric.add_prefix("c", external=True)
    fabric.wait_in_step()
    wait_agreeing(reduction, "abcd")

    digests = {"md5": keyed_md5, "chained md5": keyed_md5, "lan": keyed_md5}
    for kind, link in links.items():
        for hello in next_hellos(fabric, link.ports[0], 1):
            assert_well_formed(hello, hmac_sha if kind == "sha" else digests.get(kind))
    # ospfd would expect the bit in the neighbour's DD packets.
    assert "EA" not in neighbor(fabric, "a", "b")["optionsList"]

    # The first byte of a block's TLVs, after a hello that names one neighbour.
    for kind, offset, complaint in (
        ("null", 52, "wrong checksum"),
        ("md5", 52 + 16, "its digest does not match key 1"),
        ("sha", 52 + 32, "its digest does not match key 7"),
    ):
        port = links[kind].ports[0]
        lost = fabric.lost_adjacencies()[port]

        def check_ignored():
            found = dict(agreements(reduction, "a"))[port.name]
            require(found == "unknown", f"the {kind} link is still {found}")

        damage = f'iifname "{port.name}" @th,{8 * offset},8 set 0x55'
        with treating(fabric["a"], HELLO, damage):
            eventually(check_ignored)
            next_hellos(fabric, port, 3)
        log = fabric["a"].log("ospfd").splitlines()
        (line,) = (each for each in log if f"on {port.name} is ignored" in each)
        assert complaint in line
        assert fabric.lost_adjacencies()[port] == lost
    wait_agreeing(reduction, "abcd")


def test_no_lls_goes_to_a_router_that_may_not_read_it(build, protocol):
    topology = Topology().add_mesh("ab", config=MD5).add_mesh("ac").add_mesh("bc")
    for name in "ab":
        topology.nodes[name].router_config += HELPER
    topology.add_router("stock", Software.FRR)
    topology.add_router("bird", Software.BIRD)
    strangers = [topology.add_link("a", "c", "stock"), topology.add_link("a", "bird")]
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    reduction = start(fabric)
    wait_agreeing(reduction, "b")

    def assert_plain(port):
        for hello in next_hellos(fabric, port, 4):
            assert not hello.announces_lls and not hello.lls

    for link in strangers:
        assert_plain(link.ports[-1])

    # a is b's helper, and c is not.
    restarter = fabric["b"]
    from_a, from_c = restarter.node.ports
    restarter.vtysh("graceful-restart prepare ip ospf")
    assert eventually(lambda: refusal(fabric, "a", "b")) is None
    assert eventually(lambda: refusal(fabric, "c", "b"))
    assert_plain(from_c)
    assert_plain(from_a)

    restarter.kill("ospfd")
    restarter.stop("ftreduced")
    restarter.node.software = Software.FRR
    restarter.start("ospfd")
    fabric.wait_in_step()
    assert_plain(from_a)
    assert "options mismatch" not in restarter.log("ospfd")


def test_neighbours_agree_in_every_kind_of_area_and_after_it_changes(build, protocol):
    """a borders on all areas but the last, which e joins by a virtual link."""
    stub, nssa, transit, remote = (f"0.0.0.{number}" for number in range(1, 5))
    members = {BACKBONE: "ab", stub: "ac", nssa: "ad", transit: "ae", remote: "ef"}
    topology = Topology()
    for area, names in members.items():
        topology.add_mesh(names, area)
    nodes = topology.nodes
    for area, names in members.items():
        node_command = f"flooding-reduction ospf area {area}"
        nodes[names[0]].config += [node_command, *instruction(), "exit"]
    for area, kind in (stub, "stub"), (nssa, "nssa"):
        for name in members[area]:
            nodes[name].router_config.append(f"area {area} {kind}")
    for one, other in "ae", "ea":
        nodes[one].router_config.append(
            f"area {transit} virtual-link {nodes[other].router_id}"
            " hello-interval 1 retransmit-interval 5 dead-interval 5"
        )
    fabric = build(topology)
    fabric.power_on()
    # Not at f: ospfd leaves its type 4 LSA out of the virtual link's exchange.
    prefixes = [fabric.add_prefix(name, external=True) for name in "bde"]

    def check_routes(name):
        missing = {each.network for each in prefixes if each.origin != name}
        missing -= set(protocol.routes(fabric[name]))
        require(not missing, f"{name} has no route to {sorted(missing)}")

    def wait_all_agreeing(*with_all_routes):
        def check():
            for name in with_all_routes:
                check_routes(name)
            for area, names in members.items():
                check_agreeing(Reduction(fabric, name=area), names)

        eventually(check, protocol.timeout)

    wait_all_agreeing(*"bf")
    hellos = next_hellos(fabric, nodes["e"].ports[0], 4)
    kinds = {(each.destination == "224.0.0.5", each.announces_lls) for each in hellos}
    assert kinds == {(True, True), (False, False)}

    # The adjacency survives. c gets the externals, keeps them, and misses one's end.
    for name in "ac":
        fabric[name].configure("router ospf", f"no area {stub} stub")
    wait_all_agreeing("c")
    for name in "ac":
        fabric[name].configure("router ospf", f"area {stub} stub")
    fabric.withdraw(prefixes.pop(0))
    prefixes.append(fabric.add_prefix("b", external=True))
    wait_all_agreeing(*"bf")


@pytest.mark.usually()
def test_neighbours_agree_again_after_a_graceful_restart_and_a_cleared_process(
    build, protocol
):
    topology = Topology().add_mesh("abcd")
    for node in topology.nodes.values():
        node.router_config += HELPER
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    reduction = start(fabric)
    doomed = fabric.add_prefix("b", external=True)
    fabric.wait_in_step()

    fabric["b"].vtysh("graceful-restart prepare ip ospf")
    eventually(fabric.check_acknowledged)
    fabric["b"].kill("ospfd")
    fabric["b"].start("ospfd")
    reduction.wait_settled()
    wait_agreeing(reduction, "abcd")
    assert "Successful" in neighbor(fabric, "a", "b")["helperExitReason"]

    # c discards the LSA, and is away while the others flush it.
    links = [port.link for port in fabric["c"].node.ports]
    fabric.cut(*links)
    fabric["c"].vtysh("clear ip ospf process")
    for name in "abd":
        fabric[name].configure("router ospf", "ospf maxage-delay 0")
    fabric.withdraw(doomed)
    address = doomed.network.partition("/")[0]

    def check_forgotten():
        for name in "abd":
            listing = fabric[name].show("ospfd", "show ip ospf database")
            require(address not in listing, f"{name} holds the flush")

    eventually(check_forgotten, timeout=90)
    fabric.mend(*links)
    reduction.wait_settled()
    eventually(lambda: check_agreeing(reduction, "abcd"), timeout=8)


def closed_port(reduction, name):
    flooding = reduction.flooding_ports(name)
    ports = reduction.fabric[name].node.ports
    return next(port for port in ports if port not in flooding)


def test_a_router_refuses_to_help_a_neighbour_that_is_owed_a_change(build, protocol):
    """To ospfd, an LSA is a change only if it ended the help for another neighbour."""
    topology = Topology().add_mesh("abcde")
    for node in topology.nodes.values():
        node.router_config += HELPER
    topology.add_router("first", Software.FRR).router_config += HELPER
    topology.add_link("first", "a")
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology, protocol.with_hellos(hello=5, dead=20))
    reduction = start(fabric)
    second = closed_port(reduction, "a").peers[0].node.name

    def wait_for_help(status):
        def check():
            found = neighbor(fabric, "a", "first")["grHelperStatus"]
            require(found == status, f"a's help is {found}")

        eventually(check)

    fabric["first"].vtysh("graceful-restart prepare ip ospf")
    wait_for_help("Inprogress")
    # Without hellos too, so that nothing but the grace LSA makes a pay early.
    with treating(fabric[second], LS_UPDATE), treating(fabric["a"], HELLO):
        fabric.add_prefix("a", external=True)
        wait_for_help("None")
        fabric[second].vtysh("graceful-restart prepare ip ospf")
        reason = eventually(lambda: refusal(fabric, "a", second))
    assert reason == "Topo change due to change in lsa rxmt list"


def test_an_lsa_that_will_never_be_refreshed_survives_its_loss(build, protocol):
    topology = Topology().add_mesh("abcde")
    for node in topology.nodes.values():
        node.router_config.append("flood-reduction")
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    reduction = start(fabric)
    # No other LSA may meet the loss, or it would wait for an acknowledgement.
    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
    victim, ports = fabric["e"], reduction.flooding_ports("e")
    origin = fabric[ports[0].peers[0].node.name]
    router_id = origin.node.router_id

    def held(router):
        instance = router.live(lsa_name(5, address, router_id))
        require(instance, f"{router} lacks the LSA")
        return instance

    # e's neighbours on the FT are told that it has the LSA, and never retransmit.
    names = ", ".join(f'"{port.name}"' for port in ports)
    with treating(victim, LS_UPDATE, f"iifname {{ {names} }} drop"):
        prefix = fabric.add_prefix(origin.name, external=True)
        address = prefix.network.partition("/")[0]
        for port in ports:
            instance = eventually(lambda: held(fabric[port.peers[0].node.name]))
            ids = socket.inet_aton(address), socket.inet_aton(router_id)
            header = struct.pack("!HBB4s4sIHH", 1, 0x22, 5, *ids, *instance, 36)
            send(victim, port, LS_ACKNOWLEDGMENT, header)
        eventually(lambda: held(victim), timeout=8)
        eventually(fabric.check_acknowledged, timeout=8)
    assert "DNA)" in origin.show("ospfd", f"show ip ospf database external {address}")
    fabric.wait_in_step()
    wait_agreeing(reduction, "abcde")
