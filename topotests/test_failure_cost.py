# SPDX-License-Identifier: GPL-2.0-or-later
"""What a failure costs on the wire, the change of FT that it brings included."""

from harness.measure import cost_of_event
from harness.reduction import instruct_at_start, start
from harness.topology import leaf_spine

# Copies for each router on 6 spines by 12 leaves, about a third more than is usual.
# Standard flooding takes 60 and 163 in OSPFv2, 45 and 80 in OSPFv3, 19 and 73 in IS-IS.
BOUNDS = {
    "ospf": {"a link's flap": 25, "a spine's failure": 82},
    "ospf6": {"a link's flap": 21, "a spine's failure": 52},
    "isis": {"a link's flap": 11, "a spine's failure": 42},
}


def test_failures_cost_a_fraction_of_standard_floodings_copies(
    build, protocol, record_property
):
    topology = leaf_spine(6, 12)
    instruct_at_start(topology.nodes["spine1"], protocol)
    fabric = build(topology)
    reduction = start(fabric)
    link = reduction.flooding_links("leaf1")[0]
    events = {
        "a link's flap": [lambda: fabric.cut(link), lambda: fabric.mend(link)],
        "a spine's failure": [lambda: fabric.power_off("spine6")],
    }
    costs = {
        event: cost_of_event(fabric, steps, reduction.wait_settled).per_router
        for event, steps in events.items()
    }
    for event, cost in costs.items():
        record_property(event, f"{cost:.1f} copies per router")
    for event, cost in costs.items():
        assert cost <= BOUNDS[protocol.name][event], event
