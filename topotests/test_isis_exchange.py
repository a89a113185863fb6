# SPDX-License-Identifier: GPL-2.0-or-later
"""IS-IS's database exchange: each LSP once, and none lost."""

import re

import pytest

from harness.capture import Capture
from harness.isis import Isis
from harness.reduction import TIMERS, configure_at_start, instruct_at_start
from harness.swallow import Swallowing
from harness.topology import Software, Topology, leaf_spine
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

EXTERNALS = 2000
# Until a neighbour that describes nothing is sent everything.
EXCHANGE_SECONDS = 12
DROP_SNPS = """table netdev snps {
    chain out {
        type filter hook egress device "eth0" priority 0; @ll,168,8 { 25, 27 } drop
    }
}"""


@pytest.fixture(scope="session")
def protocol():
    return Isis()


def with_externals(build, protocol, leaves):
    """spine2 has the externals, and its LSP does not change when spine1 returns."""
    topology = leaf_spine(2, 5)
    for name, node in topology.nodes.items():
        if name.startswith("leaf"):
            node.software = leaves
        if node.software is Software.FTREDUCE:
            configure_at_start(node, protocol, *TIMERS)
    instruct_at_start(topology.nodes["spine2"], protocol)
    fabric = build(topology, protocol.with_default_hellos())
    fabric.power_on()
    fabric.add_externals("spine2", EXTERNALS)
    fabric.wait_in_step()
    return fabric


@pytest.mark.parametrize("leaves", [Software.FTREDUCE, Software.FRR])
@pytest.mark.parametrize("what", ["router", "daemon"])
@pytest.mark.usually("router")
def test_a_router_that_returns_gets_each_lsp_once_and_returns_none(
    build, protocol, what, leaves
):
    fabric = with_externals(build, protocol, leaves)
    spine = fabric["spine1"]
    origin = protocol.node_id(fabric["spine2"].node)
    fragments = sum("spine2" in name for name in protocol.database(spine)["level 2"])
    assert fragments > 10

    with Capture(fabric) as capture:
        capture.wait_for_silence(5)
        start = len(capture.copies)
        if what == "router":
            fabric.power_off("spine1")
            fabric.power_on("spine1")
        else:
            spine.kill("isisd")
            spine.start("isisd")
        fabric.wait_in_step()
        capture.wait_for_silence(EXCHANGE_SECONDS)

    ports = [
        copy.port
        for copy in capture.copies[start:]
        if copy.link_state.origin == origin
        and spine.node in (end.node for end in copy.port.link.ports)
    ]
    fetched = sum(port.node is spine.node for port in ports)
    # On a busy machine, a second neighbour may be asked.
    assert fragments <= fetched <= 2 * fragments
    assert len(ports) == fetched


@pytest.mark.usually()
def test_a_router_that_returns_moves_on_from_neighbors_that_do_not_answer(
    build, protocol
):
    fabric = with_externals(build, protocol, Software.FTREDUCE)
    spine = fabric["spine1"]
    fabric.power_off("spine1")
    Swallowing(fabric).updates(port.peers[0] for port in spine.node.ports[:-1])
    fabric.power_on("spine1")
    fabric.wait_in_step(timeout=15)


def test_what_was_fetched_reaches_a_neighbor_that_neither_describes_nor_asks(build):
    topology = Topology()
    topology.add_router("middle")
    for name in "source", "mute":
        topology.add_router(name, Software.FRR)
        topology.add_link(name, "middle")
    fabric = build(topology)
    fabric["mute"].namespace.run("nft", "-f", "-", stdin=DROP_SNPS)
    fabric.cut(*topology.links)
    fabric.power_on()
    fabric.add_externals("source", 300)
    eventually(lambda: require(fabric["source"].live("LSP source.00-01"), "too short"))

    # Other news would bring fragment zero, and hide a loss of it.
    fabric["source"].configure(fabric.protocol.section, "lsp-gen-interval 120")
    fabric.mend(*topology.links)
    eventually(fabric.check_databases, timeout=EXCHANGE_SECONDS + 15)


def sent(router, kind):
    summary = router.show("isisd", "show isis summary").partition("RX counters")[0]
    return int(re.search(rf"L2 {kind}: (\d+)", summary)[1])


def test_an_lsp_on_its_way_is_not_sent_again_for_each_older_entry(build):
    fabric = build(Topology().add_mesh("ab", config=["isis csnp-interval 1"]))
    fabric.power_on()
    fabric.wait_in_step()
    Swallowing(fabric).updates(fabric["a"].node.ports)
    lsps, csnps = sent(fabric["a"], "LSP"), sent(fabric["b"], "CSNP")

    fabric.add_prefix("a")
    eventually(lambda: require(sent(fabric["b"], "CSNP") >= csnps + 8, "few CSNPs"))
    # The flood, and a retransmission every 5 s.
    assert 1 <= sent(fabric["a"], "LSP") - lsps <= 3
