# SPDX-License-Identifier: GPL-2.0-or-later
"""OSPFv2 on BIRD 2: a router that shares no code with FRR."""

import re
import shutil
from collections import Counter
from typing import Sequence

from .framework import LOG_DIRECTORY
from .ospf import AS_LSAS, MAX_AGE, Ospf, lsa_name
from .protocol import Database, Routes
from .router import Router
from .topology import Node
from .waiting import FabricError, NotYet

BIRD_CONF = "/etc/frr/bird.conf"
CONTROL_SOCKET = "/run/frr/bird.ctl"
LSA_ROW = re.compile(r" ([0-9a-f]{4}) +(\S+) +(\S+) +(\w{8}) +(\d+) +(\w{4})")


class BirdRouter(Router):
    services: list[str] = []

    @property
    def daemons(self) -> list[str]:
        return ["bird"]

    def _write_configuration(self, lines: list[str]) -> None:
        self.namespace.path(BIRD_CONF).write_text("\n".join(lines) + "\n")

    def _command(self, daemon: str) -> list[str]:
        if not shutil.which("bird"):
            raise FabricError("bird is missing: install bird2")
        return ["bird", "-f", "-c", BIRD_CONF, "-s", CONTROL_SOCKET]

    def _probe(self, daemon: str) -> None:
        self.show(daemon, "show status")

    def _load_configuration(self, daemons: Sequence[str]) -> None:
        """BIRD has read its file by itself."""

    def show(self, daemon: str, command: str) -> str:
        self.check_alive()
        try:
            return self.namespace.run("birdc", "-s", CONTROL_SOCKET, command)
        except FabricError as error:
            raise NotYet(str(error)) from None


class BirdOspf(Ospf):
    """One area, and no external prefixes of its own."""

    daemon = "bird"
    router_class = BirdRouter
    adjacency_loss = re.compile(r"Neighbor \S+ on (\w+) changed state from Full")

    def configuration(self, node: Node) -> list[str]:
        interfaces = [
            f'interface "{port.name}" {{'
            f" type {'broadcast' if port.link.broadcast else 'ptp'};"
            f" cost {port.link.cost}; hello {self.hello}; dead {self.dead};"
            f" retransmit {self.retransmit}; }};"
            for port in node.ports
        ]
        return [
            f'log "{LOG_DIRECTORY}/bird.log" all;',
            f"router id {node.router_id};",
            "protocol device {}",
            "protocol ospf v2 {",
            "debug { events };",
            "ipv4 { import all; };",
            f"area {node.area} {{",
            'interface "lo" { stub; };',
            *interfaces,
            "};",
            "}",
        ]

    def adjacencies(self, router: Router) -> Counter[str]:
        listing = router.show(self.daemon, "show ospf neighbors")
        return Counter(re.findall(r"(?:Full/\S+|2-Way/Other)\s+\S+\s+(\w+)", listing))

    def unacknowledged(self, router: Router) -> int:
        return 0

    def database(self, router: Router) -> Database:
        area = f"area {router.node.area}"
        database: Database = {area: {}, "the AS": {}}
        listing = router.show(self.daemon, "show ospf lsadb")
        for code, identifier, origin, sequence, age, checksum in LSA_ROW.findall(
            listing
        ):
            kind = int(code, 16)
            if int(age) < MAX_AGE and kind != 9:
                scope = database["the AS" if kind in AS_LSAS.values() else area]
                name = lsa_name(kind, identifier, origin)
                scope[name] = (int(sequence, 16), int(checksum, 16))
        return database

    def routes(self, router: Router) -> Routes:
        listing = router.show(self.daemon, "show route")
        return {
            entry.split()[0]: frozenset(re.findall(r"via \S+ on (\w+)", entry))
            for entry in re.split(r"\n(?=\d)", listing)[1:]
        }
