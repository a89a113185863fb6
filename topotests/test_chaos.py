# SPDX-License-Identifier: GPL-2.0-or-later
"""Bursts of random faults in every mode. `--faults` and `--seed` make a long run.

The fabric must come into step while the faults last, and settle once they are mended.
"""

import pytest

from harness.chaos import Chaos
from harness.fabric import in_parallel
from harness.modes import INSTRUCTOR

BURST = 5
PRIORITIES = {"spine1": 10, "spine2": 30, "leaf1": 20}
VARIANTS = [
    ("distributed", "draft"),
    ("centralized", "draft"),
    ("static", "draft"),
    ("distributed", "rfc9667"),
    ("centralized", "rfc9667"),
]


def settings_of(name, mode, signaling):
    """Those to take back afterwards, and the instruction."""
    own = [f"priority {PRIORITIES[name]}"] if name in PRIORITIES else []
    if mode == "static" and name.startswith("leaf"):
        own += [f"static interface eth{(int(name[4:]) + up) % 4}" for up in (0, 1)]
    if signaling != "draft":
        own += [f"signaling {signaling}"]
    if name in PRIORITIES and name != INSTRUCTOR:
        return own + [f"mode {mode}", "operation reduce"], []
    return own, [f"mode {mode}"] if name == INSTRUCTOR else []


@pytest.mark.parametrize("mode, signaling", VARIANTS)
def test_nothing_is_lost(fabric, reduction, modes, mode, signaling, request):
    seed = request.config.getoption("--seed") + VARIANTS.index((mode, signaling))
    print("seed", seed)

    def all_settings(name):
        return sum(settings_of(name, mode, signaling), [])

    def configure(name):
        own, instruction = settings_of(name, mode, signaling)
        if own:
            modes.set(name, *own)
        if instruction:
            reduction.configure(name, *instruction)

    in_parallel(configure, reduction.participants())
    led = mode == "centralized" or signaling == "rfc9667"
    modes.wait_for(mode, ["spine2", "leaf1"] if led else [])
    reduction.wait_settled()

    chaos = Chaos(reduction, seed, all_settings)
    for _ in range(0, request.config.getoption("--faults"), BURST):
        chaos.burst(BURST)
        fabric.wait_in_step(timeout=90)
        chaos.repair()
        reduction.wait_settled(timeout=90)
