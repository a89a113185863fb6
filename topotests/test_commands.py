# SPDX-License-Identifier: GPL-2.0-or-later
"""Random commands and interface events on a reducing network of each type.

No daemon may end or hang, and with its configuration restored the network must come
into step and reduce again. `--faults` is the number of steps, `--seed` chooses them,
and `--replay` takes the steps that a failed run has printed. Long runs find most with
`--sanitized`.
"""

import math
from pathlib import Path

import pytest

from harness.commands import Player
from harness.commands_draw import Dealer
from harness.commands_networks import NETWORKS

# The steps between two checks, and the fewest of a run.
BURST = 100


@pytest.fixture
def start(lab, request):
    def start(name, timers):
        network = NETWORKS[name]()
        if timers == "quick":
            network.hasten()
        fabric = lab.build(network.topology, network.protocol, request.node)
        print(f"# The routers' logs and the file of steps are in {fabric.directory}")
        return Player(network, fabric)

    yield start
    lab.close()


def variants():
    usual = {"ospf-broadcast", "ospf6-broadcast", "isis-broadcast", "bgp-numbered"}
    for name in NETWORKS:
        for timers in ("quick", "default"):
            is_usual = name in usual and timers == "quick"
            marks = [] if is_usual else [pytest.mark.usually()]
            yield pytest.param(name, timers, marks=marks)


@pytest.mark.parametrize("name, timers", variants())
def test_every_daemon_survives_and_the_network_recovers(start, name, timers, request):
    option = request.config.getoption
    player = start(name, timers)
    if option("--replay"):
        player.play(Path(option("--replay")).read_text().splitlines())
    else:
        dealer = Dealer(player, f"{name} {option('--seed')}")
        for _ in range(math.ceil(option("--faults") / BURST)):
            player.play([*dealer.burst(BURST), "settle"])
        assert player.accepted > len(player.played) / 4, "most commands were refused"
    player.finish()
