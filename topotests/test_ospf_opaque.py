# SPDX-License-Identifier: GPL-2.0-or-later
"""Our opaque LSAs beside ospfd's other users of them: API clients, segment routing."""

import re
import subprocess
from contextlib import contextmanager

import pytest

from harness.ospf import Ospf, lsa_name
from harness.reduction import configure_at_start, instruct_at_start, start
from harness.router import Router
from harness.topology import Software, Topology
from harness.waiting import eventually, require

RI = "4.0.0.0"
FIRST_PART = "200.0.0.0"


class ApiRouter(Router):
    def _command(self, daemon):
        api = ["--apiserver", "--apiserver_addr", "127.0.0.1"]
        return super()._command(daemon) + (api if daemon == "ospfd" else [])


class OspfWithApi(Ospf):
    router_class = ApiRouter


@pytest.fixture(scope="session")
def protocol():
    return Ospf()


@contextmanager
def api_client(router, action):
    program = str(router.stage / "sbin" / "ospfclient.py")
    command = ["/usr/bin/python3", program, "--server", "127.0.0.1", action]
    with (router.logs / "client.log").open("a") as log:
        with router.namespace.spawn(
            command, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        ) as client:
            try:
                yield
            finally:
                client.kill()


def shown(fabric, identifier, origin, seen_by):
    """What ospfd's own decoder makes of an LSA, unless it is flushed."""
    origin_id, router = fabric[origin].node.router_id, fabric[seen_by]
    name = lsa_name(10, identifier, origin_id)
    require(router.live(name), f"{seen_by} lacks {name}")
    command = f"show ip ospf database opaque-area {identifier} adv-router {origin_id}"
    return router.show("ospfd", command)


@pytest.mark.parametrize(
    "identifier, cause",
    [(FIRST_PART, "opaque type 200"), (RI, "Router Information LSA")],
    ids=["topology", "information"],
)
@pytest.mark.usually("topology")
def test_a_leader_gives_way_to_an_api_client_and_says_so(build, identifier, cause):
    protocol = OspfWithApi()
    topology = Topology().add_mesh("abcde")
    for name, priority in ("a", 200), ("b", 100):
        commands = f"priority {priority}", "mode centralized", "operation reduce"
        configure_at_start(topology.nodes[name], protocol, *commands)
    fabric = build(topology, protocol)
    reduction = start(fabric)
    data = "00630004c0ffee00"

    def check_led_by(leader, names):
        reduction.check_state("reducing", names)
        leader_id = fabric[leader].node.router_id
        for name in names:
            summary = reduction.show(name)
            require(summary["leaders"][:1] == [leader_id], f"{summary}")

    def check_given_way():
        reason = reduction.show("a").get("reason", "")
        require("API client" in reason and cause in reason, f"the reason is '{reason}'")
        text = shown(fabric, identifier, "a", seen_by="a")
        require("0xc0 0xff 0xee" in text, f"this is not the client's LSA: {text}")
        fabric.check_databases()
        check_led_by("b", "bcde")

    eventually(lambda: check_led_by("a", "abcde"))
    opaque_type = identifier.partition(".")[0]
    with api_client(fabric["a"], f"add,10,0.0.0.0,{opaque_type},0,{data}"):
        eventually(check_given_way, protocol.timeout)
        fabric.add_prefix("c", external=True)
        fabric.wait_in_step()
        check_given_way()
    eventually(lambda: check_led_by("a", "abcde"), protocol.timeout)
    reduction.wait_settled()
    assert not fabric.lost_adjacencies()


def test_our_router_information_is_well_formed_and_upsets_no_segment_routing(
    build, protocol
):
    topology = Topology().add_mesh("abc")
    instruct_at_start(topology.nodes["a"], protocol)
    topology.nodes["b"].router_config.append("graceful-restart helper enable")
    labelled = topology.add_router("labelled", Software.FRR)
    labelled.router_config += ["router-info area", "segment-routing on"]
    topology.add_link("a", "labelled")
    fabric = build(topology)
    reduction = start(fabric)
    eventually(lambda: shown(fabric, RI, "labelled", seen_by="b"))

    def wait_for(origin, capabilities, ours):
        def check():
            text = shown(fabric, RI, origin, seen_by="labelled")
            first = text.partition("octets of data")[2].split()[:3]
            require(first == ["Router", "Capabilities:", f"0x{capabilities}"], text)
            require(("type(0x8001)" in text) == ours, text)

        eventually(check)

    def errors():
        return re.findall(r".*SR \(.*Abort.*", fabric["labelled"].log("ospfd"))

    # RFC 7770 2.5: bit 1 is a helper of graceful restart, 2 a stub router, and 3 TE.
    wait_for("b", "70000000", ours=True)
    wait_for("c", "30000000", ours=True)

    reduction.configure("c", "shutdown")
    wait_for("c", "30000000", ours=False)
    assert fabric["b"].stop("ospfd") == 0
    fabric.wait_in_step()
    assert not errors()

    # With no ftreduced, b has nothing to put in place of the LSA that comes back.
    fabric["b"].stop("ftreduced")
    fabric["b"].start("ospfd")
    wait_for("b", "70000000", ours=False)
    fabric.wait_in_step()
    assert not errors()

    fabric["labelled"].configure("router ospf", "no segment-routing")
    name = lsa_name(10, RI, fabric["c"].node.router_id)
    eventually(lambda: require(not fabric["a"].live(name), "c's RI LSA is live"))
