# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv2 flushes: LSAs that return after one, and one that must be taken."""

import re

import pytest

from harness.framework import RELEASE, STOCK
from harness.ospf import Ospf
from harness.ospf_packets import HELLO, treating
from harness.reduction import Reduction, instruct_at_start, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

NSSA = "0.0.0.1"
MESH = "abcde"
BRIEF = "ospf maxage-delay 1"
ENGINEERED = ["interface eth1", "link-params", "enable"]


@pytest.fixture(scope="session")
def protocol():
    return Ospf()


def with_nssa(topology, *neighbors):
    """`inside` is in an NSSA, which `border` translates. Neither has the module."""
    for name in "border", "inside":
        node = topology.add_router(name, Software.FRR)
        node.router_config += [f"area {NSSA} nssa", BRIEF]
    topology.nodes["inside"].area = NSSA
    topology.add_link("border", "inside", area=NSSA)
    for name in neighbors:
        topology.add_link("border", name)
    return topology


def holders(fabric, identifier):
    """The routers whose database has an LSA whose ID matches, be it a flush."""
    return {
        name
        for name, router in fabric.routers.items()
        if re.search(f"\n{identifier} ", router.show("ospfd", "show ip ospf database"))
    }


def check_dropped(fabric, identifier, names):
    left = holders(fabric, identifier).intersection(names)
    require(not left, f"{sorted(left)} still hold {identifier}")


def wait_for_route(fabric, prefix, names):
    def check():
        for name in names:
            routes = fabric.protocol.routes(fabric[name])
            require(prefix.network in routes, f"{name} lacks {prefix.network}")

    eventually(check, fabric.protocol.timeout)


def set_external(fabric, prefix, present):
    fabric.protocol.change_prefix(fabric[prefix.origin], prefix, present)


@pytest.mark.parametrize(
    "originator, earlier",
    [(None, ""), (STOCK, ""), (None, "bc")],
    ids=["patched", "stock", "release"],
)
@pytest.mark.usually("patched")
def test_an_unconfirmed_flush_does_not_outlast_maxage_delay(
    build, protocol, originator, earlier
):
    """The earlier release still keeps a flush; then the originator must outbid it."""
    topology = Topology().add_mesh(MESH)
    current = set(MESH) - set(earlier)
    for name in earlier:
        topology.nodes[name].stage = RELEASE
    for node in topology.nodes.values():
        node.router_config.append(BRIEF)
    instruct_at_start(topology.nodes["a"], protocol)
    border = with_nssa(topology, "a", "b").nodes["border"]
    border.stage = originator
    border.router_config += ["mpls-te on", f"mpls-te router-address {border.router_id}"]
    border.config += [*ENGINEERED, "exit", "exit"]
    fabric = build(topology, protocol.with_default_hellos())
    fabric.power_on()
    prefix = fabric.add_prefix("inside", external=True)
    external, engineering = prefix.network.partition("/")[0], r"1\.0\.0\.\d+"
    wait_for_route(fabric, prefix, MESH)
    reduction = Reduction(fabric)

    def check_engineering():
        for name in MESH:
            live = fabric.protocol.database(fabric[name])["area 0.0.0.0"]
            found = any(re.match(f"type 10 LSA {engineering} ", lsa) for lsa in live)
            require(found, f"{name} lacks the TE LSA")

    def check_closed():
        entries = reduction.show("e", "interfaces")["interfaces"]
        reasons = {entry["reason"] for entry in entries}
        require(reasons == {"flooding-topology", "off-topology"}, f"e has {reasons}")
        require(all(each["agreement"] != "unknown" for each in entries), f"{entries}")

    eventually(check_engineering)
    eventually(check_closed, fabric.protocol.timeout)

    # Without hellos, nothing tells e that its neighbours have the flushes.
    with treating(fabric["e"], HELLO):
        set_external(fabric, prefix, present=False)
        fabric["border"].configure("interface eth1", "no link-params")
        for identifier in engineering, external:
            eventually(lambda: check_dropped(fabric, identifier, ["border"]))
            eventually(lambda: check_dropped(fabric, identifier, current), timeout=5)
        set_external(fabric, prefix, present=True)
        fabric["border"].configure(*ENGINEERED)
    wait_for_route(fabric, prefix, MESH)
    eventually(check_engineering, fabric.protocol.timeout)
    assert not fabric.lost_adjacencies()


def test_a_translator_outbids_a_flush_that_another_router_still_holds(build):
    topology = Topology()
    topology.add_router("a", Software.FRR).router_config.append("ospf maxage-delay 60")
    fabric = build(with_nssa(topology, "a"))
    fabric.power_on()
    prefix = fabric.add_prefix("inside", external=True)
    external = prefix.network.partition("/")[0]
    wait_for_route(fabric, prefix, "a")

    set_external(fabric, prefix, present=False)
    eventually(lambda: check_dropped(fabric, external, ["border", "inside"]))
    assert holders(fabric, external) == {"a"}
    set_external(fabric, prefix, present=True)
    wait_for_route(fabric, prefix, "a")


def test_a_restart_that_turns_do_not_age_on_or_off_leaves_no_old_lsa(build, protocol):
    """ospfd sets the DC bit as it floods, which can lower a flush's checksum."""
    topology = Topology().add_mesh("abcd")
    topology.nodes["b"].router_config.append("flood-reduction")
    instruct_at_start(topology.nodes["c"], protocol)
    fabric = build(topology)
    start(fabric)
    for name, command in ("a", "flood-reduction"), ("b", "no flood-reduction"):
        fabric[name].configure(protocol.section, command)
        fabric.add_externals(name, 20)
    fabric.wait_in_step()

    for name in "ab":
        fabric[name].kill(protocol.daemon)
    fabric.withdraw(*fabric.prefixes)
    fabric.repair()
    fabric.wait_in_step()
