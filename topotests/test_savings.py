# SPDX-License-Identifier: GPL-2.0-or-later
"""What reduction saves stays saved, though a link of the FT flaps meanwhile."""

import time
from functools import partial

import pytest

from harness.capture import Capture
from harness.measure import wait_for_rest
from harness.reduction import instruct_at_start, start
from harness.topology import leaf_spine

SPINES, LEAVES = 5, 12
OTHERS = SPINES + LEAVES - 1
# Standard flooding in OSPF crosses each link both ways, but for the first copies.
STANDARD = (2 * SPINES * LEAVES - OTHERS) / OTHERS


def is_external(link_state):
    """In IS-IS they travel in the router's LSP, which nothing else changes here."""
    return link_state.name.startswith(("type 5 ", "type 0x4005", "level"))


def copies_of_externals(build, protocol, origins, adding, flap_every, watching):
    """For each router and instance, of one external at each of `origins` in turn.

    The last three arguments are in seconds.
    """
    topology = leaf_spine(SPINES, LEAVES)
    instruct_at_start(topology.nodes["spine1"], protocol)
    fabric = build(topology, protocol)
    reduction = start(fabric)
    flapping = reduction.flooding_links(f"leaf{LEAVES}")[0]
    steps = [
        (adding * number / len(origins), partial(fabric.add_prefix, name, True))
        for number, name in enumerate(origins)
    ]
    for number, when in enumerate(range(flap_every // 2, watching, flap_every)):
        change = fabric.mend if number % 2 else fabric.cut
        steps.append((when, partial(change, flapping)))

    with Capture(fabric) as capture:
        wait_for_rest(fabric, capture)
        first, began = len(capture.copies), time.monotonic()
        for when, step in sorted(steps, key=lambda each: each[0]):
            time.sleep(max(began + when - time.monotonic(), 0))
            step()
        time.sleep(max(began + watching - time.monotonic(), 0))
        fabric.wait_in_step()
        wait_for_rest(fabric, capture)
        # Whatever is still owed shows when all links open.
        time.sleep(2 * protocol.hello + 1)
        reduction.configure("spine1", "operation normal")
        reduction.wait_state("ready")
        wait_for_rest(fabric, capture)

    ids = {protocol.node_id(fabric[name].node) for name in origins}
    states = [copy.link_state for copy in capture.copies[first:]]
    copies = [each for each in states if each.origin in ids and is_external(each)]
    assert protocol.name == "isis" or len(set(copies)) == len(origins)
    return len(copies) / len(set(copies)) / OTHERS


def test_nothing_is_left_owing_after_a_flap(build, protocol, record_property):
    # Many origins, since in IS-IS a debt is for a whole LSP.
    origins = [f"leaf{number}" for number in range(1, LEAVES)] * 5
    copies = copies_of_externals(build, protocol, origins, 40, 20, 45)
    record_property("copies per router", f"{copies:.2f}")
    assert 1 <= copies <= 0.36 * STANDARD


@pytest.mark.usually()
@pytest.mark.parametrize("hellos", ["1s", "default"])
def test_savings_last_for_a_quarter_of_an_hour(
    build, protocol, hellos, record_property
):
    protocol = protocol.with_default_hellos() if hellos == "default" else protocol
    copies = copies_of_externals(build, protocol, ["leaf1"] * 300, 180, 60, 14 * 60)
    record_property("copies per router", f"{copies:.2f}")
    assert 1 <= copies <= 0.36 * STANDARD
