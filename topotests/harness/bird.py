# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv2 and OSPFv3 on BIRD 2: a router that shares no code with FRR."""

import abc
import re
import shutil
from collections import Counter
from typing import Sequence

from . import ospf, ospf6
from .framework import LOG_DIRECTORY
from .protocol import SECRET, Database, Protocol, Routes
from .router import Router
from .topology import Node, Port
from .waiting import FabricError, NotYet

BIRD_CONF = "/etc/frr/bird.conf"
CONTROL_SOCKET = "/run/frr/bird.ctl"
# The part of the database that is not of link scope, and one row of it.
SCOPE = re.compile(r"^(Global|Area).*((?:\n(?: .*)?$)*)", re.MULTILINE)
LSA = re.compile(r" ([0-9a-f]{4}) +(\S+) +(\S+) +(\w{8}) +(\d+) +(\w{4})")


class BirdRouter(Router):
    services: list[str] = []

    @property
    def daemons(self) -> list[str]:
        return ["bird"]

    def install(self) -> None:
        super().install()
        # Its OSPFv3 ignores an interface that has no link-local address.
        if isinstance(self.protocol, BirdOspf6):
            self.namespace.ip(["address add fe80::1/64 dev lo"])

    def _write_configuration(self, lines: list[str]) -> None:
        self.namespace.path(BIRD_CONF).write_text("\n".join(lines) + "\n")

    def _command(self, daemon: str) -> list[str]:
        if not shutil.which("bird"):
            raise FabricError("bird is missing: install bird2")
        return ["bird", "-f", "-c", BIRD_CONF, "-s", CONTROL_SOCKET]

    def _probe(self, daemon: str) -> None:
        self.show(daemon, "show status")

    def load_configuration(self, daemons: Sequence[str]) -> None:
        """BIRD has read its file by itself."""

    def show(self, daemon: str, command: str) -> str:
        self.check_alive()
        try:
            return self.namespace.run("birdc", "-s", CONTROL_SOCKET, command)
        except FabricError as error:
            raise NotYet(str(error)) from None


class Bird(Protocol):
    """One area, and no external prefixes of its own."""

    daemon = "bird"
    router_class = BirdRouter
    adjacency_loss = re.compile(r"Neighbor \S+ on (\w+) changed state from Full")
    # BIRD's words for the version of OSPF, its addresses, and the digest of FRR's end.
    version: str
    channel: str
    algorithm: str

    def _interface(self, port: Port) -> str:
        link = port.link
        key = f'password "{SECRET}" {{ id 1; algorithm {self.algorithm}; }};'
        return (
            f'interface "{port.name}" {{'
            f" type {'broadcast' if link.broadcast else 'ptp'};"
            f" cost {link.cost}; hello {self.hello}; dead {self.dead};"
            f" {f'authentication cryptographic; {key}' if link.authenticated else ''}"
            " };"
        )

    def configuration(self, node: Node) -> list[str]:
        return [
            f'log "{LOG_DIRECTORY}/bird.log" all;',
            f"router id {node.router_id};",
            "protocol device {}",
            f"protocol ospf {self.version} {{",
            "debug { events };",
            f"{self.channel} {{ import all; }};",
            f"area {node.area} {{",
            'interface "lo" { stub; };',
            *map(self._interface, node.ports),
            "};",
            "}",
        ]

    def adjacencies(self, router: Router) -> Counter[str]:
        listing = router.show(self.daemon, "show ospf neighbors")
        return Counter(re.findall(r"(?:Full/\S+|2-Way/Other)\s+\S+\s+(\w+)", listing))

    def unacknowledged(self, router: Router) -> int:
        return 0

    @abc.abstractmethod
    def _lsa_name(self, kind: int, identifier: str, origin: str) -> str:
        """As the database of FRR's routers has it."""

    def database(self, router: Router) -> Database:
        area = f"area {router.node.area}"
        database: Database = {area: {}, "the AS": {}}
        listing = router.show(self.daemon, "show ospf lsadb")
        for heading, rows in SCOPE.findall(listing):
            scope = database["the AS" if heading == "Global" else area]
            for kind, identifier, origin, number, age, checksum in LSA.findall(rows):
                if int(age) < ospf.MAX_AGE:
                    name = self._lsa_name(int(kind, 16), identifier, origin)
                    scope[name] = (int(number, 16), int(checksum, 16))
        return database

    def routes(self, router: Router) -> Routes:
        listing = router.show(self.daemon, "show route")
        return {
            entry.split()[0]: frozenset(re.findall(r"via \S+ on (\w+)", entry))
            for entry in re.split(r"\n(?=\S+/\d)", listing)[1:]
        }


class BirdOspf(Bird, ospf.Ospf):
    version = "v2"
    channel = "ipv4"
    algorithm = "keyed md5"

    def _lsa_name(self, kind: int, identifier: str, origin: str) -> str:
        return ospf.lsa_name(kind, identifier, origin)


class BirdOspf6(Bird, ospf6.Ospf6):
    version = "v3"
    channel = "ipv6"
    algorithm = "hmac sha256"

    def _lsa_name(self, kind: int, identifier: str, origin: str) -> str:
        return ospf6.lsa_name(kind, identifier, origin)
