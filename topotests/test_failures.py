# SPDX-License-Identifier: GPL-2.0-or-later
"""Every link state reaches every router, whatever fails while prefixes change.

Prefixes come and go at a bystander, whose own LSs no failure here renews: a
copy that flooding misses stays missed, unless the link is resynchronised.
"""

import pytest

from harness.capture import Capture
from harness.churn import Churn
from harness.reduction import configure_at_start, instruction, start
from harness.topology import Topology
from harness.waiting import eventually, require

VICTIM = "leaf3"
BYSTANDER = "leaf6"
# In seconds, for a daemon that has to wait for a core.
SLACK = 0.5


def far_end(link, name):
    return next(port.node.name for port in link.ports if port.node.name != name)


def test_a_link_of_the_flooding_topology_fails(fabric, reduction):
    churn = Churn(fabric, BYSTANDER, VICTIM)
    link = reduction.flooding_links(VICTIM)[0]
    lost = fabric.lost_adjacencies()
    fabric.cut(link)
    churn.replace()
    reduction.wait_settled()
    assert set(fabric.lost_adjacencies() - lost) == set(link.ports)


def test_all_flooding_links_of_a_leaf_fail_at_once(fabric, reduction):
    churn = Churn(fabric, BYSTANDER, VICTIM)
    links = reduction.flooding_links(VICTIM)
    assert len(links) < len(fabric[VICTIM].node.ports)
    fabric.cut(*links)
    churn.replace()
    reduction.wait_settled()


def test_a_leaf_catches_up_after_its_flooding_links_fail_silently(
    fabric, reduction, protocol
):
    churn = Churn(fabric, BYSTANDER, VICTIM)
    origin = protocol.node_id(fabric[BYSTANDER].node)
    with Capture(fabric) as capture:
        fabric.drop_packets(*reduction.flooding_links(VICTIM))
        churn.replace()
        reduction.wait_settled()
    churn.check_seen_by(VICTIM)

    arrivals = {}
    for copy in sorted(capture.copies, key=lambda copy: copy.time):
        if copy.link_state.origin == origin:
            arrivals.setdefault(copy.port.node.name, copy.time)
    spines = fabric.topology.names("spine")
    delay = arrivals[VICTIM] - max(arrivals[name] for name in spines)
    assert delay > 0.1, "the flood did not pass the leaf by"
    # BGP has no hashes, and waits for the sessions to end.
    if protocol.name != "bgp":
        assert delay < 2 * protocol.hello + 1 + SLACK


@pytest.fixture
def old_topology(reduction):
    """No new FT comes to the rescue while the test runs."""
    digest = reduction.show(VICTIM)["topologyDigest"]
    reduction.configure_all("timers compute 60000 60000")
    yield
    assert reduction.show(VICTIM)["topologyDigest"] == digest
    reduction.configure_all("no timers compute")


def reasons(reduction, name):
    interfaces = reduction.show(name, "interfaces")["interfaces"]
    return {entry["reason"] for entry in interfaces}


def test_temporary_flooding_alone_serves_a_leaf_that_is_cut_off(
    fabric, reduction, old_topology
):
    churn = Churn(fabric, BYSTANDER, VICTIM)
    fabric.cut(*reduction.flooding_links(VICTIM))
    churn.replace()
    fabric.wait_in_step(timeout=15 + fabric.protocol.generation)
    eventually(lambda: require(reasons(reduction, VICTIM) == {"temporary"}, "paced"))


@pytest.mark.parametrize(
    "protection, reason", [("radius 3", "protection"), ("backup-paths", "backup-path")]
)
@pytest.mark.usually("ospf")
def test_protection_alone_bridges_a_split(
    fabric, reduction, old_topology, protection, reason
):
    reduction.configure_all(f"protection {protection}")
    churn = Churn(fabric, BYSTANDER, VICTIM)
    kept, *others = reduction.flooding_links(VICTIM)
    spine = far_end(kept, VICTIM)
    fabric.cut(*others, *set(reduction.flooding_links(spine)) - {kept})
    churn.replace()
    fabric.wait_in_step(timeout=15 + fabric.protocol.generation)
    assert reduction.show(VICTIM, "topology")["split"]
    assert reason in reasons(reduction, VICTIM)


@pytest.mark.parametrize("spine", ["spine1", "spine3"], ids=["instructing", "other"])
@pytest.mark.usually("ospf", "isis")
def test_a_spine_fails(fabric, reduction, spine):
    churn = Churn(fabric, BYSTANDER)
    fabric.power_off(spine)
    churn.replace()
    reduction.wait_settled()


def test_a_router_joins(fabric, reduction):
    churn = Churn(fabric, BYSTANDER)
    (newcomer,) = (name for name in fabric.routers if not fabric[name].powered)
    fabric.power_on(newcomer)
    fabric.add_prefix(newcomer)
    eventually(
        lambda: require(fabric.protocol.adjacencies(fabric[newcomer]), "it is alone")
    )
    churn.replace()
    reduction.wait_settled()
    assert len(reduction.flooding_links(newcomer)) < len(fabric[newcomer].node.ports)


def test_prefixes_are_withdrawn_while_a_router_joins_and_the_ft_changes(
    fabric, reduction
):
    """A flush that meets a database exchange must outlast it (RFC 2328 13, step 4)."""
    fabric.add_externals(BYSTANDER, 150)
    fabric.wait_in_step()
    digest = reduction.show(VICTIM)["topologyDigest"]
    links = reduction.flooding_links(VICTIM)
    (newcomer,) = (each for each in fabric.routers.values() if not each.powered)
    fabric.power_on(newcomer.name)

    def joined():
        assert fabric.prefixes, "the withdrawals ended before the router had joined"
        fabric.withdraw(fabric.prefixes[0])
        count = len(fabric.protocol.adjacencies(newcomer))
        if count and links:
            fabric.cut(links.pop())
        require(count == len(newcomer.node.ports) and not links, "it is joining")

    eventually(joined, interval=0.05)
    fabric.withdraw(*fabric.prefixes[:10])
    reduction.wait_settled()
    assert reduction.show(VICTIM)["topologyDigest"] != digest


@pytest.mark.parametrize("fault", ["kill", "freeze"])
@pytest.mark.usually("ospf")
def test_ftreduced_fails_everywhere_and_then_a_leaf_is_cut_off(
    fabric, reduction, fault
):
    """The masks are still in force when the links fail, and nobody renews them."""
    churn = Churn(fabric, BYSTANDER, VICTIM)
    links = reduction.flooding_links(VICTIM)
    for router in fabric.live_routers():
        getattr(router, fault)("ftreduced")
    fabric.cut(*links)
    churn.replace()
    fabric.wait_in_step()


@pytest.mark.parametrize("fault", ["kill", "freeze"])
@pytest.mark.usually("ospf")
def test_ftreduced_fails_on_a_spine_while_the_others_change_topology(
    fabric, reduction, fault
):
    churn = Churn(fabric, BYSTANDER, VICTIM)
    links = reduction.flooding_links(VICTIM)
    spare = next(port for port in fabric[VICTIM].node.ports if port.link not in links)
    getattr(fabric[far_end(spare.link, VICTIM)], fault)("ftreduced")
    fabric.cut(*links)
    churn.replace()
    fabric.wait_in_step()


def test_zebra_restarts(fabric, reduction):
    churn = Churn(fabric, BYSTANDER)
    routers = [fabric[VICTIM], fabric["spine1"]]
    for router in routers:
        router.kill("zebra")
    churn.replace()
    for router in routers:
        router.start("zebra")
    reduction.wait_settled()


DROP_LARGE = """table netdev large {
    chain out {
        type filter hook egress device "eth0" priority 0; meta length > 500 drop
    }
}"""


@pytest.mark.usually("isis")
def test_a_large_link_state_goes_round_a_link_that_loses_it(build, protocol):
    # Each CSNP queues the LSP anew, before its retransmission is due.
    isis = ["no isis hello padding", "isis csnp-interval 1"]
    topology = Topology().add_mesh("abc")
    topology.links[0].config += isis if protocol.name == "isis" else []
    tree = instruction("breadth-first")
    configure_at_start(topology.nodes["a"], protocol, *tree)
    fabric = build(topology)
    assert start(fabric).flooding_links("b") == topology.links[:1]

    fabric["a"].namespace.run("nft", "-f", "-", stdin=DROP_LARGE)
    for _ in range(60):
        fabric.add_prefix("c")
    fabric.wait_in_step()
