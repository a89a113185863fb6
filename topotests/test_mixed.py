# SPDX-License-Identifier: GPL-2.0-or-later
"""Fabrics in which some routers cannot take part."""

from harness.measure import cost_of_new_prefixes
from harness.reduction import Reduction
from harness.topology import Software, leaf_spine


def test_routers_without_the_module_stay_in_step(build, protocol):
    topology = leaf_spine(4, 8)
    topology.nodes["spine3"].software = Software.FRR
    topology.nodes["leaf2"].software = Software.FRR
    topology.nodes["leaf5"].software = (
        Software.FRR if protocol.name == "isis" else Software.BIRD
    )
    fabric = build(topology)
    reduction = Reduction(fabric)
    fabric.power_on()
    fabric.wait_in_step()
    reduction.turn_on("spine1", "min-degree")
    reduction.wait_settled()

    cost = cost_of_new_prefixes(fabric, ["leaf1", "leaf2", "spine3", "leaf8"], 4)
    assert cost.links < set(topology.links)
    assert not fabric.lost_adjacencies()

    # They cannot ask for what they missed: their neighbours have to send it.
    fabric.add_prefix("leaf5")
    external = fabric.add_prefix("leaf8", external=True)
    fabric.wait_in_step()
    strangers = {protocol.node_id(topology.nodes[name]) for name in ("leaf2", "leaf5")}
    on_ft = {frozenset(link) for link in reduction.show("spine1", "topology")["links"]}
    doomed = [
        link
        for link in topology.links
        if (ends := frozenset(protocol.node_id(port.node) for port in link.ports))
        in on_ft
        and ends & strangers
    ]
    assert len(doomed) >= 4
    fabric.drop_packets(*doomed)
    fabric.withdraw(external, fabric.prefixes[3])
    fabric.add_prefix("leaf8", external=True)
    reduction.wait_settled()

    fabric.repair()
    reduction.wait_settled()
