# SPDX-License-Identifier: GPL-2.0-or-later
"""Database hashes in OSPFv3: the hellos that carry them, and the LSAs they cover."""

import itertools

import pytest

from harness.ospf6 import Ospf6
from harness.ospf6_packets import (
    L_BIT,
    L_BIT_AT,
    Lsa,
    hellos_from,
    port_to,
    send,
    send_packet,
    sums_to_zero,
    wait_live,
)
from harness.reduction import Reduction, instruct_at_start, instruction, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

BACKBONE, OTHER = "0.0.0.0", "0.0.0.1"
KEY = "ipv6 ospf6 authentication key-id 1 hash-algo hmac-sha-256 key secret"
KEY_CHAIN = [
    "key chain ring",
    " key 7",
    "  key-string secret",
    "  cryptographic-algorithm hmac-sha-256",
    " exit",
    "exit",
]
# In seconds. A bucket that differs for 16 s is mended, whatever made it differ.
UNMENDED = 10
TRAILER_SIZE = 16 + 32
MULTIPOINT = "ipv6 ospf6 network point-to-multipoint"

with_and_without_a_key = pytest.mark.parametrize(
    "keys", [[], [KEY]], ids=["plain", "signed"]
)


@pytest.fixture(scope="session")
def protocol():
    return Ospf6()


def wait_agreed(fabric, names, area=BACKBONE, timeout=None):
    """Until these routers see their database at every adjacent neighbour."""
    reduction = Reduction(fabric, name=area)

    def check():
        for name in names:
            entries = reduction.show(name, "interfaces")["interfaces"]
            agreements = {entry.get("agreement") for entry in entries}
            require(agreements == {"same"}, f"{name} has {entries}")

    eventually(check, timeout or fabric.protocol.timeout)


def next_hellos(router, port, count):
    return [*itertools.islice(hellos_from(router, port), count)]


def link_local(fabric, port):
    command = "ip", "-6", "-brief", "address", "show", port.name, "scope", "link"
    listing = fabric[port.node.name].namespace.run(*command)
    require("fe80" in listing, f"{port} has no address")
    return listing.split()[2].split("/")[0]


@with_and_without_a_key
def test_hellos_carry_hashes_on_every_kind_of_link(build, protocol, keys):
    topology = Topology()
    for name in "abcd":
        node = topology.add_router(name)
        node.config += KEY_CHAIN
    chained = ["ipv6 ospf6 authentication keychain ring"] if keys else []
    no_multicast = "ipv6 ospf6 p2p-p2mp disable-multicast-hello"
    topology.add_link("a", "b", config=chained)
    topology.add_link(*"abcd", config=keys)
    topology.add_link(*"abc", config=[MULTIPOINT, *keys])
    polled = topology.add_link(*"acd", config=[MULTIPOINT, no_multicast, *keys])
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    fabric.power_on()
    # c and d poll from the start; a is told of them when they are up already.
    for port in reversed(polled.ports):
        if port.node.name == "a":
            eventually(fabric.check_adjacencies, protocol.timeout)
        for peer in port.peers:
            address = eventually(lambda: link_local(fabric, peer))
            poll = f"ipv6 ospf6 neighbor {address} poll-interval 1"
            fabric[port.node.name].configure(f"interface {port.name}", poll)
    wait_agreed(fabric, "abcd")

    router = fabric["a"]
    router.vtysh("debug ospf6 message hello", "debug ospf6 authentication")
    for port in router.node.ports:
        for hello in next_hellos(router, port, 4 if port.link is polled else 2):
            assert hello.multicast == (port.link is not polled)
            assert hello.block
            assert len(hello.trailer) == (TRAILER_SIZE if keys else 0)
            if keys:
                assert hello.packet[12:14] == hello.block[:2] == bytes(2)
            else:
                assert hello.checksum_is_right and sums_to_zero(hello.block)

    fabric.add_prefix("d", external=True)
    eventually(fabric.check_databases)
    wait_agreed(fabric, "abcd")
    assert not fabric.lost_adjacencies()


def test_a_bad_block_costs_only_itself_and_ospf6d_alone_drops_any(build, protocol):
    topology = Topology().add_mesh("ab").add_mesh("ax")
    topology.nodes["x"].software = Software.FRR
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    start(fabric)
    wait_agreed(fabric, "b")
    sender = fabric["a"]
    (good,) = next_hellos(sender, port_to(sender, "b"), 1)
    assert not any(each.block for each in next_hellos(sender, port_to(sender, "x"), 3))

    def greet(receiver, number, block):
        """With the hello of a router that is new there."""
        packet = bytearray(good.packet[:36])
        packet[2:8] = 0, 36, 10, 9, 9, number
        packet[L_BIT_AT] = L_BIT if block else 0
        send_packet(sender, port_to(sender, receiver), packet + block)

    def wait_heard(name, numbers):
        def check():
            listing = fabric[name].show_json("ospf6d", "show ipv6 ospf6 neighbor")
            heard = {each["neighborId"] for each in listing["neighbors"]}
            wanted = {sender.node.router_id, *(f"10.9.9.{n}" for n in numbers)}
            require(heard == wanted, f"{name} has heard {heard}")

        eventually(check, 4)

    greet("x", 1, good.block)
    greet("x", 2, b"")
    wait_heard("x", [2])

    wrong_sum = bytes([good.block[0] ^ 1]) + good.block[1:]
    too_long = good.block[:2] + b"\xff\xff" + good.block[4:]
    for number, block in enumerate([wrong_sum, too_long, good.block[:2]], start=1):
        greet("b", number, block)
    wait_heard("b", [1, 2, 3])
    log = fabric["b"].log("ospf6d").splitlines()
    (complaint,) = (line for line in log if "ignoring the LLS block" in line)
    assert "checksum" in complaint


def test_the_trailer_covers_the_block(build, protocol):
    topology = Topology().add_mesh("ab", config=[KEY])
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology, protocol.with_hellos(dead=10))
    start(fabric)
    wait_agreed(fabric, "ab")
    (hello,) = next_hellos(fabric["a"], port_to(fabric["a"], "b"), 1)
    assert hello.block

    def check_refusals():
        listing = fabric["b"].show_json("ospf6d", "show ipv6 ospf6 interface eth0")
        require(listing["eth0"]["authInfo"]["rxPktDrop"] >= before + 2, "b takes them")

    listing = fabric["b"].show_json("ospf6d", "show ipv6 ospf6 interface eth0")
    before = listing["eth0"]["authInfo"]["rxPktDrop"]
    # On their way out, the block's unused checksum is overwritten.
    rule = f"meta l4proto 89 @th,8,8 1 @th,{8 * len(hello.packet)},16 set 1"
    hook = "type filter hook output priority 0"
    table = f"table ip6 forge {{ chain out {{ {hook}; {rule}; }}; }}"
    fabric["a"].namespace.run("nft", table)
    eventually(check_refusals, 5)


@with_and_without_a_key
@pytest.mark.parametrize("how", ["killed", "graceful"])
@pytest.mark.usually("graceful")
def test_a_neighbour_that_restarts_without_the_module_keeps_its_adjacency(
    build, protocol, keys, how
):
    topology = Topology().add_mesh("abc", config=keys)
    for node in topology.nodes.values():
        node.router_config.append("graceful-restart helper enable")
    instruct_at_start(topology.nodes["a"], protocol)
    if how == "graceful":
        topology.nodes["c"].router_config.append("graceful-restart")
    # Under authentication, ospf6d refuses a restarted router for the dead interval.
    fabric = build(topology, protocol.with_hellos(dead=5 if keys else 10))
    start(fabric)
    wait_agreed(fabric, "abc")
    router, leaving = fabric["a"], fabric["c"]
    port = port_to(router, "c")

    if how == "graceful":
        leaving.vtysh("graceful-restart prepare ipv6 ospf")
        eventually(fabric.check_acknowledged)
        assert not any(hello.block for hello in next_hellos(router, port, 2))
    leaving.kill("ospf6d")
    leaving.stop("ftreduced")
    leaving.node.software = Software.FRR
    leaving.start("ospf6d")

    def check_left_alone():
        fabric.wait_in_step()
        lost = fabric.lost_adjacencies()
        hellos = next_hellos(router, port, fabric.protocol.dead + 2)
        assert not any(hello.block for hello in hellos[-5:])
        fabric.check_adjacencies()
        assert fabric.lost_adjacencies() == lost

    check_left_alone()
    if keys and how == "graceful":
        # c's old Router Information LSA still stands, and a never saw it restart.
        router.kill("ospf6d")
        router.start("ospf6d")
        check_left_alone()


def test_hashes_agree_again_after_a_graceful_restart_and_a_reset(build, protocol):
    topology = Topology().add_mesh("abc")
    for node in topology.nodes.values():
        node.router_config += ["graceful-restart", "graceful-restart helper enable"]
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology, protocol.with_hellos(dead=10))
    reduction = start(fabric)
    fabric.add_prefix("c", external=True)
    fabric.wait_in_step()

    fabric["c"].vtysh("graceful-restart prepare ipv6 ospf")
    eventually(fabric.check_acknowledged)
    fabric["c"].kill("ospf6d")
    fabric["c"].start("ospf6d")
    reduction.wait_settled()
    wait_agreed(fabric, "abc")

    # b flushes its external in place, and then discards its database.
    fabric.add_prefix("b", external=True)
    fabric.wait_in_step()
    fabric["b"].configure("router ospf6", "ospf6 router-id 10.255.9.9")
    fabric["b"].vtysh("clear ipv6 ospf6 process")
    fabric.wait_in_step()
    wait_agreed(fabric, "abc", timeout=UNMENDED)


def test_neighbours_agree_in_each_type_of_area_and_when_it_changes(build, protocol):
    """a and b join the two areas, and one of them translates for the NSSA."""
    topology = Topology().add_mesh("abc").add_mesh("abde", OTHER)
    instruct_at_start(topology.nodes["c"], protocol)
    domain = f"flooding-reduction ospf6 area {OTHER}"
    topology.nodes["e"].config += [domain, *instruction(), "exit"]
    for name in "abde":
        topology.nodes[name].router_config.append(f"area {OTHER} nssa")
    fabric = build(topology, protocol.with_hellos(dead=10))
    fabric.power_on()
    # An external needs a forwarding address to be translated.
    eventually(fabric.check_adjacencies, protocol.timeout)
    outer, inner = (fabric.add_prefix(name, external=True) for name in "cd")

    def wait_known(name, prefix, present=True):
        def check():
            known = prefix.network in protocol.routes(fabric[name])
            require(known == present, f"{name} knows {prefix.network}: {known}")

        eventually(check, protocol.timeout)

    def wait_all_agreed(timeout=None):
        next_hellos(fabric["e"], port_to(fabric["e"], "a"), 4)
        wait_agreed(fabric, "abc", BACKBONE, timeout)
        wait_agreed(fabric, "abde", OTHER, timeout)

    def change(command):
        for name in "deab":
            fabric[name].configure("router ospf6", command)

    wait_known("c", inner)
    wait_all_agreed(UNMENDED)

    # ospf6d by itself would bring e the externals only with their next refresh.
    change(f"no area {OTHER} nssa")
    wait_known("e", outer)
    wait_all_agreed()

    change(f"area {OTHER} stub")
    wait_known("e", outer, present=False)
    # Its hashes are then made anew, and would differ from any that kept the externals.
    fabric["e"].vtysh("clear ipv6 ospf6 process")
    eventually(fabric.check_adjacencies)
    wait_all_agreed(UNMENDED)

    change(f"no area {OTHER} stub")
    wait_known("e", outer)
    wait_all_agreed(UNMENDED)


def test_lsas_that_are_not_flooded_leave_neighbours_in_agreement(build, protocol):
    topology = Topology().add_mesh("abcd")
    instruct_at_start(topology.nodes["a"], protocol)
    fabric = build(topology)
    start(fabric)
    # Unknown types without the U bit, and one of link scope with it.
    local = [Lsa(1, kind=kind) for kind in (0x2100, 0x4100, 0x8100)]
    flooded = [Lsa(1, kind=kind) for kind in (0xA100, 0xC100)]
    send(fabric, "a", "b", *(lsa.encode() for lsa in local + flooded))
    for name, lsa in itertools.product("abcd", flooded):
        wait_live(fabric[name], lsa.name)
    next_hellos(fabric["b"], port_to(fabric["b"], "a"), 4)
    wait_agreed(fabric, "abcd", timeout=UNMENDED)
    assert all(fabric["b"].live(lsa.name) for lsa in local[:2])
    assert not any(fabric["c"].live(lsa.name) for lsa in local)
