# SPDX-License-Identifier: GPL-2.0-or-later
"""The operations of the LS draft's section 9, while prefixes come and go."""

import time

import pytest

from conftest import SPARE
from harness.modes import INSTRUCTOR
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

OVERLAP = 4.0
TOPICS = ["", "interfaces", "routers", "history"]


@pytest.mark.parametrize("mode", ["centralized", "distributed"])
@pytest.mark.usually("ospf")
def test_a_domain_migrates_and_rolls_back(modes, fabric, reduction, mode):
    leaders = ["spine3"] if mode == "centralized" else []
    working = {port.link for port in fabric.working_ports()}

    def held_up_by(*names):
        routers = reduction.show(INSTRUCTOR, "routers")["routers"]
        notes = {each["id"]: each["holdsUp"] for each in routers if "holdsUp" in each}
        wanted = {modes.id(name): "takes no part" for name in names}
        require(notes == wanted, f"the migration is held up by {notes}")

    modes.instruct("no mode", "operation normal")
    reduction.wait_state("standard")
    modes.mark()

    modes.set("leaf5", "shutdown")
    modes.set("spine3", "priority 1")
    modes.instruct(f"mode {mode}")
    eventually(lambda: held_up_by("leaf5"))
    reduction.configure("leaf5", "no shutdown")
    eventually(held_up_by)
    modes.wait_for(mode, leaders)
    reduction.wait_state("ready")
    assert reduction.all_flooding_links() == working

    modes.instruct("operation reduce")
    reduction.wait_settled()
    assert reduction.all_flooding_links() < working
    for topic in TOPICS:
        text = fabric["leaf1"].show("ftreduced", f"show flooding-reduction {topic}")
        print(text)
        assert max(map(len, text.splitlines())) <= 80

    modes.instruct("operation normal")
    reduction.wait_state("ready")
    assert reduction.all_flooding_links() == working
    fabric.wait_in_step()

    states = modes.events("leaf1", "state", "fallback")
    assert states == ["now ready", "now reducing", "now ready"]
    assert modes.events("leaf1", "instruction") == [
        f"{modes.id(INSTRUCTOR)} instructs: mode {mode}, algorithm resilient,"
        f" operation {operation}"
        for operation in ("normal", "reduce", "normal")
    ]


@pytest.mark.usually("ospf6")
def test_transfers_keep_the_old_ft_for_the_overlap_time(modes, fabric, reduction):
    spines = fabric.topology.names("spine")

    def flooding():
        return {link for name in spines for link in reduction.flooding_links(name)}

    def transfer(mode, algorithm, leaders):
        old, links = modes.digest(), flooding()
        started = time.monotonic()
        modes.instruct(f"mode {mode}", f"algorithm {algorithm}")
        eventually(lambda: require(not links <= flooding(), "the old FT still floods"))
        assert time.monotonic() - started >= OVERLAP
        modes.churn()
        modes.wait_for(mode, leaders, old)
        reduction.wait_settled()

    for name in spines:
        setting = f"timers overlap {OVERLAP * 1000:.0f}"
        modes.set(name, setting, back="timers overlap 1000")
    modes.set("leaf3", "priority 1")
    modes.mark()
    transfer("centralized", "min-degree", ["leaf3"])
    assert modes.parts("leaf1")
    transfer("distributed", "resilient", [])
    eventually(lambda: require(not modes.parts("leaf1"), "the FT is not withdrawn"))
    modes.check_never_stopped_reducing()


@pytest.mark.usually("isis")
def test_under_a_leader_a_router_joins_and_the_algorithm_changes(
    modes, fabric, reduction
):
    modes.set("spine3", "priority 1")
    modes.instruct("mode centralized")
    modes.wait_for("centralized", ["spine3"])
    modes.mark()

    fabric.power_on(SPARE)
    modes.churn()
    reduction.wait_settled()
    assert len(reduction.flooding_links(SPARE)) == 2

    old = modes.digest()
    modes.instruct("algorithm breadth-first")
    modes.wait_for("centralized", ["spine3"], old)
    reduction.wait_settled()
    assert len(reduction.all_flooding_links()) == len(fabric.routers) - 1
    modes.check_never_stopped_reducing(SPARE)
