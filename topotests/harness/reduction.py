# SPDX-License-Identifier: GPL-2.0-or-later
"""Driving ftreduced across a fabric, and reading what it says."""

from typing import Any, Iterable

from .fabric import Fabric, in_parallel
from .protocol import Protocol
from .router import Router
from .topology import Link, Node, Port
from .waiting import NotYet, eventually, require

DEFAULT_ALGORITHM = "resilient"
# ftreduced's own timers, shortened: for a test that they have no bearing on.
COMPUTE_TIMERS = "timers compute 50 200"
TIMERS = ["timers hold 300", "timers overlap 1000", COMPUTE_TIMERS]

# Why a link floods or not once no change is under way.
LASTING_REASONS = {
    "flooding-topology",
    "trees",
    "off-topology",
    "parallel",
    "lan",
    "virtual",
}


class Reduction:
    """One domain of a fabric: by default the one of its protocol."""

    def __init__(self, fabric: Fabric, domain: str = "", name: str = "") -> None:
        self.fabric = fabric
        self.node_command = f"flooding-reduction {domain or fabric.protocol.domain}"
        self.name = name or fabric.protocol.domain_name

    def configure(self, router: str, *commands: str) -> str:
        """Enter commands in the domain's node, through the real vtysh."""
        return self.fabric[router].configure(self.node_command, *commands)

    def turn_on(self, router: str, algorithm: str = "") -> None:
        self.configure(router, *instruction(algorithm))

    def configure_all(self, *commands: str) -> None:
        in_parallel(lambda name: self.configure(name, *commands), self.participants())

    def show(self, router: str, topic: str = "") -> Any:
        """This domain's entry in `show flooding-reduction TOPIC json`."""
        command = f"show flooding-reduction {topic}"
        for domain in self.fabric[router].show_json("ftreduced", command)["domains"]:
            if domain["name"] == self.name:
                return domain
        raise NotYet(f"{router}'s ftreduced knows no domain {self.name}")

    def participants(self, routers: Iterable[Router] = ()) -> list[str]:
        """The live routers, or those of `routers`, whose ftreduced can answer."""
        return [
            router.name
            for router in routers or self.fabric.live_routers()
            if router.runs("ftreduced") and router.runs("zebra") and not router.frozen
        ]

    def flooding_ports(self, router: str) -> list[Port]:
        interfaces = self.show(router, "interfaces")["interfaces"]
        names = {entry["name"] for entry in interfaces if entry["flooding"]}
        return [port for port in self.fabric[router].node.ports if port.name in names]

    def flooding_links(self, router: str) -> list[Link]:
        return [port.link for port in self.flooding_ports(router)]

    def all_flooding_links(self) -> set[Link]:
        routers = self.participants()
        return {link for name in routers for link in self.flooding_links(name)}

    def check_state(self, state: str, routers: Iterable[str] = ()) -> None:
        for router in routers or self.participants():
            summary = self.show(router)
            require(summary["state"] == state, f"{router} is not {state}: {summary}")

    def wait_state(self, state: str, routers: Iterable[str] = ()) -> None:
        names = list(routers)
        eventually(lambda: self.check_state(state, names), self.fabric.protocol.timeout)

    def check_settled(self) -> None:
        """Each part reduces on one FT that spans it, and nothing is in transition."""
        self.check_state("reducing")
        for part in self.fabric.parts():
            digests = {}
            for router in self.participants(part):
                topology = self.show(router, "topology")
                digests[topology["topologyDigest"]] = router
                require(
                    topology["routers"] == len(part),
                    f"{router}'s FT has {topology['routers']} of {len(part)} routers",
                )
                require(not topology["computationDue"], f"{router} has yet to compute")
                require(self.show(router)["leased"], f"{router}'s module has no mask")
                for entry in self.show(router, "interfaces")["interfaces"]:
                    require(entry["reason"] in LASTING_REASONS, f"{router}: {entry}")
            require(len(digests) <= 1, f"the FTs differ: {digests}")

    def agreements(self, router: str) -> dict[str, str]:
        """By interface: what the router knows of its neighbour's database."""
        entries = self.show(router, "interfaces")["interfaces"]
        return {entry["name"]: entry["agreement"] for entry in entries}

    def wait_for_agreement(self, routers: Iterable[str] = ()) -> None:
        """Until the hashes of all neighbours are heard, and equal."""
        names = list(routers)

        def check() -> None:
            for name in names or self.participants():
                found = self.agreements(name)
                require(set(found.values()) == {"same"}, f"{name} has {found}")

        eventually(check, self.fabric.protocol.timeout)

    def check_algorithm(self, algorithm: str) -> None:
        for router in self.participants():
            followed = self.show(router).get("algorithm")
            require(followed == algorithm, f"{router} follows {followed}")

    def _check_informed(self) -> None:
        """A module gathers its reports, so ftreduced hears of a link a little late."""
        if any(len(link.ports) > 2 for link in self.fabric.topology.links):
            return
        working = self.fabric.working_ports()
        for part in self.fabric.parts():
            edges = {
                frozenset(end.node for end in port.link.ports)
                for router in part
                for port in working.intersection(router.node.ports)
            }
            for name in self.participants(part):
                known = self.show(name, "topology")["networkLinks"]
                require(known == len(edges), f"{name} sees {known} of {len(edges)}")

    def wait_settled(self, timeout: float | None = None) -> None:
        def settled() -> None:
            self.check_settled()
            self.fabric.check_in_step()
            self._check_informed()
            # What came last into the databases may have begun a change.
            self.check_settled()

        eventually(settled, timeout or self.fabric.protocol.timeout)


def start(fabric: Fabric) -> Reduction:
    """Power on routers whose configuration says to reduce, and wait until they do."""
    fabric.power_on()
    reduction = Reduction(fabric)
    reduction.wait_settled(timeout=45 + fabric.protocol.timeout)
    return reduction


def instruction(algorithm: str = "") -> list[str]:
    """The commands on one router that make a whole domain reduce."""
    choice = [f"algorithm {algorithm}"] if algorithm else []
    return ["mode distributed", *choice, "operation reduce"]


def configure_at_start(node: Node, protocol: Protocol, *commands: str) -> None:
    node.config += [f"flooding-reduction {protocol.domain}", *commands, "exit"]


def instruct_at_start(node: Node, protocol: Protocol, algorithm: str = "") -> None:
    """Put the instruction into a router's start-up configuration."""
    configure_at_start(node, protocol, *instruction(algorithm))
