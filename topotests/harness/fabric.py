# SPDX-License-Identifier: GPL-2.0-or-later
"""A running fabric: building it, breaking it, and judging whether it is in step."""

from __future__ import annotations

import itertools
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Callable, Collection, Iterable, TypeVar

from .framework import Testbed
from .paths import first_hops
from .protocol import Prefix, Protocol, Routes
from .router import Router
from .topology import Link, Node, Port, Software, Topology
from .waiting import NotYet, eventually, require

Item = TypeVar("Item")
Result = TypeVar("Result")


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(max_workers=8) as pool:
        return list(pool.map(work, items))


class Fabric:
    """Namespaces, wired and with every router powered off; logs go to `directory`.

    The fabric remembers what was done to it, and so knows at any time which
    adjacencies, databases and routes standard flooding would arrive at.
    """

    def __init__(self, topology: Topology, protocol: Protocol, directory: Path) -> None:
        self.topology = topology
        self.protocol = protocol
        self.directory = directory
        self.prefixes: list[Prefix] = []
        # The links that were ever cut or made lossy; a caller may clear it.
        self.disturbed: set[Link] = set()
        self._serials = itertools.count(1)
        self._cut: set[Link] = set()
        # Percentage of packets that each lossy link drops.
        self._loss: dict[Link, int] = {}
        self._testbed = Testbed(directory)
        # It holds the bridge of each LAN, lanN, and that one's ports, lanNpM.
        self.switchroom = self._testbed.switchroom
        try:
            routers = in_parallel(self._create_router, topology.nodes.values())
            self.routers = {router.name: router for router in routers}
            self._wire()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Fabric:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getitem__(self, name: str) -> Router:
        return self.routers[name]

    def close(self) -> None:
        self._testbed.close()

    def keep(self) -> None:
        """Leave the fabric running when it is closed and this process ends."""
        self._testbed.keep()

    def _create_router(self, node: Node) -> Router:
        bird = node.software is Software.BIRD
        protocol = self.protocol.on_bird() if bird else self.protocol
        namespace = self._testbed.add_router(node.name)
        router = protocol.router_class(
            node, protocol, namespace, self._testbed.ledger, self.directory / node.name
        )
        router.install()
        return router

    def _wire(self) -> None:
        def end(port: Port) -> str:
            # With equal indices at both ends, the kernel would report a change
            # of carrier up to a second late.
            index = next(indices)
            pid = self[port.node.name].namespace.pid
            return f"name {port.name} index {index} netns {pid}"

        indices = itertools.count(100)
        commands = []
        for link in self.topology.links:
            if len(link.ports) == 2:
                near, far = map(end, link.ports)
                commands.append(f"link add {near} type veth peer {far}")
                continue
            bridge = f"lan{link.number}"
            commands.append(f"link add {bridge} up type bridge mcast_snooping 0")
            for number, port in enumerate(link.ports):
                commands.append(
                    f"link add {bridge}p{number} up master {bridge}"
                    f" type veth peer {end(port)}"
                )
        self.switchroom.ip(commands)
        for router in self.routers.values():
            node = router.node
            router.namespace.ip(
                [f"address add {self.protocol.loopback(node)} dev lo"]
                + [f"address add {port.address} dev {port.name}" for port in node.ports]
            )

    # Routers and links

    def _set_carrier(self, routers: Iterable[Router]) -> None:
        for router in routers:
            up = {port.link for port in router.node.ports if router.powered} - self._cut
            router.namespace.ip(
                [
                    f"link set {port.name} {'up' if port.link in up else 'down'}"
                    for port in router.node.ports
                ]
            )

    def _ends(self, links: Iterable[Link]) -> set[Router]:
        return {self[port.node.name] for link in links for port in link.ports}

    def power_on(self, *names: str) -> None:
        """Start these routers, or all; their links come up when all have started."""
        routers = [self[name] for name in names or self.routers]
        in_parallel(lambda each: each.start(*each.services, *each.daemons), routers)
        for router in routers:
            router.powered = True
        self._set_carrier(routers)

    def power_off(self, name: str) -> None:
        """Fail a router: it says no goodbye, and its neighbours lose carrier."""
        router = self[name]
        for daemon in filter(router.runs, reversed(router.services + router.daemons)):
            router.kill(daemon)
        router.powered = False
        self._set_carrier([router])

    def cut(self, *links: Link) -> None:
        """Fail links so that their ends lose carrier."""
        self._cut.update(links)
        self.disturbed.update(links)
        self._set_carrier(self._ends(links))

    def drop_packets(self, *links: Link, percent: int = 100) -> None:
        """Lose packets in both directions, while the carrier stays."""
        self._loss.update(dict.fromkeys(links, percent))
        self.disturbed.update(links)
        in_parallel(self._filter, self._ends(links))

    def mend(self, *links: Link) -> None:
        lossy = [link for link in links if self._loss.pop(link, None) is not None]
        in_parallel(self._filter, self._ends(lossy))
        self._cut.difference_update(links)
        self._set_carrier(self._ends(links))

    def _filter(self, router: Router) -> None:
        # On egress, since isisd's packet socket reads before the ingress hook.
        rules = ["add table netdev loss", "delete table netdev loss"]
        rules.append("table netdev loss {")
        for port in router.node.ports:
            percent = self._loss.get(port.link)
            if percent:
                some = f"numgen random mod 100 < {percent}" if percent < 100 else ""
                rules.append(
                    f"chain {port.name} {{ type filter hook egress"
                    f' device "{port.name}" priority 0; {some} drop; }}'
                )
        router.namespace.run("nft", "-f", "-", stdin="\n".join([*rules, "}\n"]))

    def repair(self) -> None:
        """Mend every link, and thaw or restart the daemons of powered routers."""

        def revive(router: Router) -> None:
            for daemon in list(router.frozen):
                router.thaw(daemon)
            router.start(*itertools.filterfalse(router.runs, router.daemons))

        in_parallel(revive, (each for each in self.routers.values() if each.powered))
        self.mend(*self._cut, *self._loss)

    # Prefixes

    def add_prefix(self, origin: str, external: bool = False) -> Prefix:
        """Advertise a prefix that the fabric has never seen."""
        network = self.protocol.test_network(next(self._serials))
        prefix = Prefix(network, origin, external)
        self[origin].protocol.change_prefix(self[origin], prefix, present=True)
        self.prefixes.append(prefix)
        return prefix

    def add_externals(self, origin: str, count: int) -> None:
        """Redistribute many new prefixes at once."""
        serials = itertools.islice(self._serials, count)
        networks = list(map(self.protocol.test_network, serials))
        self[origin].namespace.ip([f"route add blackhole {each}" for each in networks])
        self.prefixes += [Prefix(network, origin, True) for network in networks]

    def withdraw(self, *prefixes: Prefix) -> None:
        for prefix in prefixes:
            router = self[prefix.origin]
            router.protocol.change_prefix(router, prefix, present=False)
            self.prefixes.remove(prefix)

    # What should be

    def live_routers(self) -> list[Router]:
        return [
            router
            for router in self.routers.values()
            if router.powered and router.runs(router.protocol.daemon)
        ]

    def working_ports(self) -> set[Port]:
        """The ports that should have an adjacency."""
        able = {
            port
            for router in self.live_routers()
            for port in router.node.ports
            if port.link not in self._cut and self._loss.get(port.link) != 100
        }
        return {port for port in able if not able.isdisjoint(port.peers)}

    def parts(self) -> list[list[Router]]:
        """The live routers, grouped by who can reach whom."""
        working = self.working_ports()
        parts: list[list[Router]] = []
        for router in self.live_routers():
            if not any(router in part for part in parts):
                parts.append([self[name] for name in first_hops(router.node, working)])
        return parts

    def _expected_routes(self, router: Router, working: Collection[Port]) -> Routes:
        hops = first_hops(router.node, working)
        origins = {prefix.network: prefix.origin for prefix in self.prefixes}
        origins.update({self.protocol.loopback(self[name].node): name for name in hops})
        return {
            network: hops[name] for network, name in origins.items() if hops.get(name)
        }

    # What is

    def check_adjacencies(self) -> None:
        working = self.working_ports()
        for router in self.live_routers():
            expected = Counter(
                port.name
                for port in working.intersection(router.node.ports)
                for peer in port.peers
                if peer in working
            )
            actual = router.protocol.adjacencies(router)
            require(
                actual == expected,
                f"{router} lacks adjacencies on {sorted(expected - actual)}"
                f" and has too many on {sorted(actual - expected)}",
            )

    def check_databases(self) -> None:
        """Routers that reach each other hold the same LSs in the scopes they share."""
        for part in self.parts():
            references: dict[str, tuple[Router, dict[str, tuple[int, int]]]] = {}
            for router in part:
                database = router.protocol.database(router)
                require(any(database.values()), f"{router}'s database is empty")
                for scope, held in database.items():
                    first, reference = references.setdefault(scope, (router, held))
                    if held != reference:
                        raise NotYet(
                            f"{router} and {first} differ in {scope}: "
                            + _difference(held, reference)
                        )

    def check_routes(self) -> None:
        """Each router has the host routes and next hops of the plan, and no others."""
        working = self.working_ports()
        for router in self.live_routers():
            expected = self._expected_routes(router, working)
            actual = {
                network: hops
                for network, hops in router.protocol.routes(router).items()
                if hops and self.protocol.is_host_route(network)
            }
            if actual != expected:
                raise NotYet(
                    f"{router}'s routes and the shortest paths differ: "
                    + _difference(actual, expected)
                )

    def check_in_step(self) -> None:
        self.check_adjacencies()
        self.check_databases()
        self.check_routes()

    def wait_in_step(self, timeout: float | None = None) -> None:
        """Wait for the adjacencies, databases and routes of standard flooding."""
        eventually(self.check_in_step, timeout or self.protocol.timeout)

    def check_acknowledged(self) -> None:
        for router in self.live_routers():
            waiting = router.protocol.unacknowledged(router)
            require(not waiting, f"{router} has {waiting} LSs to retransmit")

    def lost_adjacencies(self) -> Counter[Port]:
        """How often each port has lost an adjacency since the fabric was built."""
        lost: Counter[Port] = Counter()
        for router in self.routers.values():
            names = Counter(router.protocol.lost_adjacencies(router))
            lost.update({port: names[port.name] for port in router.node.ports})
        return +lost


def _difference(left: dict[str, Item], right: dict[str, Item]) -> str:
    keys = sorted(key for key in {*left, *right} if left.get(key) != right.get(key))
    shown = [f"{key} is {left.get(key)} against {right.get(key)}" for key in keys[:4]]
    return "; ".join(shown) + (f"; and {len(keys) - 4} more" if keys[4:] else "")
