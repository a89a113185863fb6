# SPDX-License-Identifier: GPL-2.0-or-later
"""Random faults from a seed, with prefixes coming and going between them."""

import random
import time
from typing import Callable

from .reduction import Reduction
from .router import Router
from .swallow import Swallowing
from .topology import Link, Port
from .waiting import NotYet

LOSS_PERCENT = 15
# Between faults, in seconds: within one flood, one computation, and one hold time.
PAUSES = [0, 0, 0.02, 0.1, 0.5]


class Chaos:
    """`settings` gives what a router's ftreduced is told again after a restart."""

    def __init__(
        self, reduction: Reduction, seed: int, settings: Callable[[str], list[str]]
    ) -> None:
        self._reduction = reduction
        self._fabric = reduction.fabric
        self._random = random.Random(seed)
        self._settings = settings
        self._names = [router.name for router in self._fabric.live_routers()]
        self._restarted: set[str] = set()

    def _router(self) -> Router:
        return self._random.choice(self._fabric.live_routers())

    def _links(self, count: int) -> list[Link]:
        return self._random.sample(self._fabric.topology.links, count)

    def _flooding_links(self) -> list[Link]:
        """All of one router's: the worst that can happen to a few links."""
        name = self._random.choice(self._reduction.participants())
        try:
            return self._reduction.flooding_links(name)
        except NotYet:
            return self._links(2)

    def _cut_links(self) -> str:
        links = self._links(4)
        self._fabric.cut(*links)
        return f"cut {links}"

    def _cut_flooding_links(self) -> str:
        links = self._flooding_links()
        self._fabric.cut(*links)
        return f"cut {links}"

    def _silence_flooding_links(self) -> str:
        links = self._flooding_links()
        self._fabric.drop_packets(*links)
        return f"drop all packets on {links}"

    def _lose_packets(self) -> str:
        links = self._flooding_links() + self._links(4)
        self._fabric.drop_packets(*links, percent=LOSS_PERCENT)
        return f"drop {LOSS_PERCENT}% on {links}"

    def _mend_links(self) -> str:
        links = self._links(len(self._fabric.topology.links) // 2)
        self._fabric.mend(*links)
        return f"mend {links}"

    def _power_off(self) -> str:
        router = self._router()
        self._fabric.power_off(router.name)
        self._restarted.add(router.name)
        return f"power {router} off"

    def _restart_protocol(self) -> str:
        router = self._router()
        router.kill(router.protocol.daemon)
        router.start(router.protocol.daemon)
        self._fabric.disturbed.update(port.link for port in router.node.ports)
        return f"restart {router.protocol.daemon} on {router}"

    def _stop_ftreduced(self) -> str:
        router = self._fabric[self._random.choice(self._reduction.participants())]
        if self._random.random() < 0.5:
            router.freeze("ftreduced")
            return f"freeze ftreduced on {router}"
        router.kill("ftreduced")
        self._restarted.add(router.name)
        return f"kill ftreduced on {router}"

    def _churn(self) -> None:
        prefixes = self._fabric.prefixes
        self._fabric.add_prefix(self._router().name, self._random.random() < 0.7)
        if len(prefixes) > 3:
            self._fabric.withdraw(self._random.choice(prefixes[:-1]))

    def burst(self, count: int) -> None:
        """At most as many faults as leave some ftreduced running. Prints each."""
        faults = [
            self._cut_links,
            self._cut_flooding_links,
            self._silence_flooding_links,
            self._lose_packets,
            self._mend_links,
            self._power_off,
            self._restart_protocol,
            self._stop_ftreduced,
        ]
        for _ in range(count):
            print(time.strftime("%T"), self._random.choice(faults)())
            self._churn()
            time.sleep(self._random.choice(PAUSES))

    def repair(self) -> None:
        for name in self._names:
            if not self._fabric[name].powered:
                self._fabric.power_on(name)
        self._fabric.repair()
        for name in self._restarted:
            self._reduction.configure(name, *self._settings(name))
        self._restarted.clear()
        self._churn()


class SilentChaos:
    """Routers and links that swallow link states, while every adjacency stands."""

    def __init__(self, reduction: Reduction, seed: int, origins: list[str]) -> None:
        self._reduction = reduction
        self._fabric = reduction.fabric
        self._random = random.Random(seed)
        self._origins = origins
        self._swallowing = Swallowing(self._fabric)

    def _needed_ports(self, name: str) -> list[Port]:
        """Those on the FT. In a forest that is all of them, so some are left alone."""
        ports = self._reduction.flooding_ports(name)
        if len(ports) < len(self._fabric[name].node.ports):
            return ports
        return self._random.sample(ports, len(ports) - 1)

    def _spoil_links(self, name: str) -> str:
        """A router's links on the FT, or all of them; one way, or both."""
        swallowing = self._swallowing
        ports = self._needed_ports(name)
        if self._random.random() < 0.25:
            ports = self._fabric[name].node.ports
        inwards = [peer for port in ports for peer in port.peers]
        ports = self._random.choice([inwards, ports, inwards + ports])
        spoil = self._random.choice(
            [
                swallowing.everything,
                swallowing.large_packets,
                swallowing.updates,
                swallowing.one_type,
            ]
        )
        spoil(ports)
        return f"swallow {spoil.__name__} from {ports}"

    def _hang_neighbors(self, name: str, origin: str) -> str:
        ports = self._needed_ports(name)
        names = {peer.node.name for port in ports for peer in port.peers} - {origin}
        for each in names:
            self._fabric[each].freeze(self._fabric.protocol.daemon)
        return f"hang {sorted(names)}"

    def strike(self) -> tuple[str, bool]:
        """Cause faults, printing each. Returns where to add a prefix, and its kind."""
        origin = self._random.choice(self._origins)
        victims = self._random.sample(list(self._fabric.routers), 3)
        for name in victims[: self._random.randint(1, 2)]:
            print(time.strftime("%T"), self._spoil_links(name))
        if self._random.random() < 0.4:
            print(time.strftime("%T"), self._hang_neighbors(victims[2], origin))
        return origin, self._random.random() < 0.5

    def faulty_ports(self) -> list[Port]:
        return list(self._swallowing.rules)

    def repair(self) -> None:
        self._swallowing.mend()
        self._fabric.repair()
