# SPDX-License-Identifier: GPL-2.0-or-later
"""Links that swallow link states while their adjacencies stand, and the bound on delay.

The promise is checked link by link: once a router has an update, each neighbour to
which standard flooding would take it has it within two hellos and the patience.
"""

import time
from ipaddress import ip_network
from typing import Iterable

from .capture import Capture
from .fabric import Fabric, in_parallel
from .protocol import Prefix
from .reduction import Reduction
from .topology import Port
from .waiting import eventually, require

# As nftables matches them in an Ethernet frame.
UPDATES = {
    "ospf": "meta l4proto 89 @ll,280,8 4",
    "ospf6": "meta l4proto 89 @ll,440,8 4",
    "isis": "@ll,112,32 0xfefe0383 @ll,168,8 { 18, 20 }",
}
# Updates that begin with an external; in IS-IS, fragments zero.
OF_ONE_TYPE = {
    "ospf": "@ll,520,8 5",
    "ospf6": "@ll,608,16 0x4005",
    "isis": "@ll,288,8 0",
}
LARGE = "meta length > 700"

# These list an origin's link states, with their prefixes.
LISTINGS = {
    "ospf": [
        "show ip ospf database external adv-router {id}",
        "show ip ospf database router adv-router {id}",
    ],
    "ospf6": ["show ipv6 ospf6 database detail"],
    "isis": ["show isis database detail"],
}

# For a router to read a packet and pass it on, on a machine that runs many.
SLACK = 1.0
POLL_SECONDS = 0.1


def both_ends(ports: Iterable[Port]) -> list[Port]:
    return [end for port in ports for end in port.link.ports]


def holds(fabric: Fabric, name: str, prefix: Prefix) -> bool:
    """Whether a router's database has the prefix, be there a route to it or not."""
    protocol = fabric.protocol
    origin = protocol.node_id(fabric[prefix.origin].node)
    words = {
        word
        for command in LISTINGS[protocol.name]
        for word in fabric[name]
        .show(protocol.daemon, command.format(id=origin))
        .split()
    }
    return not words.isdisjoint({prefix.network, prefix.network.partition("/")[0]})


def originate(fabric: Fabric, origin: str, external: bool) -> tuple[Prefix, float]:
    """Add a prefix, and return it with a time by which its origin had it."""
    prefix = fabric.add_prefix(origin, external)
    # At an even pace, since the time is wanted.
    deadline = time.time() + fabric.protocol.timeout
    while not holds(fabric, origin, prefix):
        require(time.time() < deadline, f"{origin} puts {prefix} off")
        time.sleep(POLL_SECONDS)
    return prefix, time.time()


class Swallowing:
    """Rules on what ports send. They act on egress, so no capture sees what is lost."""

    def __init__(self, fabric: Fabric) -> None:
        self._fabric = fabric
        self.rules: dict[Port, list[str]] = {}

    def everything(self, ports: Iterable[Port]) -> None:
        """Hellos too: the adjacency lasts for the dead interval."""
        self._add(ports, "")

    def large_packets(self, ports: Iterable[Port]) -> None:
        self._add(ports, LARGE)

    def updates(self, ports: Iterable[Port]) -> None:
        """On all its ports, this makes a router acknowledge and pass nothing on."""
        self._add(ports, UPDATES[self._fabric.protocol.name])

    def one_type(self, ports: Iterable[Port]) -> None:
        name = self._fabric.protocol.name
        self._add(ports, f"{UPDATES[name]} {OF_ONE_TYPE[name]}")

    def mend(self) -> None:
        names = {port.node.name for port in self.rules}
        self.rules.clear()
        in_parallel(self._apply, names)

    def _add(self, ports: Iterable[Port], match: str) -> None:
        names = set()
        for port in ports:
            self.rules.setdefault(port, []).append(f"{match} drop;")
            names.add(port.node.name)
        in_parallel(self._apply, names)

    def _apply(self, name: str) -> None:
        router = self._fabric[name]
        chains = [
            f'chain {port.name} {{ type filter hook egress device "{port.name}"'
            f" priority 0; {' '.join(self.rules[port])} }}"
            for port in router.node.ports
            if port in self.rules
        ]
        table = "table netdev swallow"
        lines = [f"add {table}", f"delete {table}", f"{table} {{", *chains, "}\n"]
        router.namespace.run("nft", "-f", "-", stdin="\n".join(lines))


class Trace(Capture):
    """Follows new prefixes on the wire, in whichever link state they travel."""

    def __init__(self, reduction: Reduction) -> None:
        super().__init__(reduction.fabric)
        self._reduction = reduction

    def sightings(self, prefix: Prefix) -> list[tuple[float, Port]]:
        """When and where an update with the prefix has arrived."""
        address = ip_network(prefix.network).network_address.packed
        return [
            (when, port)
            for when, port, frame in list(self._frames)
            if address in frame and self._fabric.protocol.link_states(frame)
        ]

    def _allowed(self, port: Port) -> float:
        """What the port may add. Only overload may have raised the patience."""
        entries = self._reduction.show(port.node.name, "interfaces")["interfaces"]
        patience: int = max(entry["patience"] for entry in entries)
        return 2 * self._fabric.protocol.hello + patience / 1000 + SLACK

    def check_delay(
        self, prefix: Prefix, born: float, faulty: Iterable[Port] = ()
    ) -> float:
        """Wait for the prefix to cross all ports but the faulty, and those of routers
        that hang. Fail if one was late; else return how long the last router waited.
        """
        fabric = self._fabric
        sound = fabric.working_ports() - set(faulty)
        sound -= {port for port in sound if fabric[port.node.name].frozen}
        allowed = dict.fromkeys(sound, 2.0 * fabric.protocol.hello + 1 + SLACK)

        def check_arrived() -> float:
            now = time.time()
            arrived = {prefix.origin: born}
            for when, port in sorted(self.sightings(prefix), key=lambda each: each[0]):
                arrived.setdefault(port.node.name, when)
            waiting = False
            for port in sound:
                for peer in port.peers if port.node.name in arrived else []:
                    waiting |= peer.node.name not in arrived
                    delay = arrived.get(peer.node.name, now) - arrived[port.node.name]
                    if delay > allowed[port]:
                        allowed[port] = self._allowed(port)
                    if delay > allowed[port]:
                        raise RuntimeError(f"{prefix} waited {delay:.1f} s at {port}")
            require(not waiting, f"{prefix} has reached only {sorted(arrived)}")
            return max(arrived.values()) - born

        return eventually(check_arrived, timeout=600)
