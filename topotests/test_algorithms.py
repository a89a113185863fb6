# SPDX-License-Identifier: GPL-2.0-or-later
"""Choosing an algorithm, and what routers tell it about themselves."""

import re
from pathlib import Path

import pytest

from harness.reduction import DEFAULT_ALGORITHM
from harness.waiting import FabricError, eventually, require

pytestmark = pytest.mark.quick_timers

INSTRUCTOR = "spine1"
MANUAL = Path(__file__).parents[1] / "doc" / "configuration.md"

# A name stands for the same algorithm in all protocols.
one_protocol = pytest.mark.parametrize("protocol", ["ospf"], indirect=True)


@pytest.fixture
def select(reduction):
    def select(algorithm):
        reduction.configure(INSTRUCTOR, f"algorithm {algorithm}")
        eventually(lambda: reduction.check_algorithm(algorithm))
        eventually(reduction.check_settled)

    yield select
    reduction.configure(INSTRUCTOR, "no algorithm")
    eventually(lambda: reduction.check_algorithm(DEFAULT_ALGORITHM))


def algorithms(reduction):
    """The names in the daemon's table, as they come back from the wire."""
    return reduction.show("leaf1", "routers")["routers"][0]["supportedAlgorithms"]


def wait_for_degree(reduction, router, most):
    def check():
        reduction.check_settled()
        degree = len(reduction.flooding_links(router))
        require(degree <= most, f"{router} floods on {degree} links")

    eventually(check)


@one_protocol
def test_vtysh_and_the_manual_name_every_algorithm(reduction):
    names = set(algorithms(reduction))
    assert {DEFAULT_ALGORITHM, "min-degree"} < names
    with pytest.raises(FabricError) as refusal:
        reduction.configure(INSTRUCTOR, "algorithm fastest")
    completions = reduction.configure(INSTRUCTOR, "algorithm ?")
    for text in (str(refusal.value), completions, MANUAL.read_text()):
        assert names <= set(re.findall(r"[\w-]+", text))


@one_protocol
def test_each_algorithm_in_turn_carries_a_prefix_everywhere(fabric, reduction, select):
    digests = set()
    others = [name for name in algorithms(reduction) if name != DEFAULT_ALGORITHM]
    for algorithm in [*others, DEFAULT_ALGORITHM]:
        select(algorithm)
        fabric.add_prefix("leaf6", external=True)
        fabric.wait_in_step()
        # Each link is on some tree of the forest.
        sparse = reduction.all_flooding_links() < {
            port.link for port in fabric.working_ports()
        }
        assert sparse == (algorithm != "forest")
        digests.add(reduction.show("leaf1")["topologyDigest"])
    # With equal costs and no stranger, several algorithms agree.
    assert len(digests) >= 5


@pytest.mark.usually("ospf")
def test_leaf_constraint_keeps_a_router_within_its_max_degree(reduction, select):
    select("leaf-constraint")
    assert len(reduction.flooding_links("spine2")) > 2
    reduction.configure("spine2", "max-degree 2")
    wait_for_degree(reduction, "spine2", 2)
    reduction.configure("spine2", "no max-degree")


def test_min_degree_transit_spares_a_router_that_takes_no_transit(
    fabric, reduction, select, protocol
):
    select("min-degree-transit")
    degree = len(reduction.flooding_links("spine4"))
    fabric["spine4"].configure(protocol.section, protocol.non_transit)
    wait_for_degree(reduction, "spine4", degree - 1)
    eventually(fabric.check_databases)
    fabric["spine4"].configure(protocol.section, f"no {protocol.non_transit}")
