# SPDX-License-Identifier: GPL-2.0-or-later
"""IS-IS, as isisd speaks it: level 2 unless a router is configured otherwise."""

import re
import struct
from collections import Counter

from .protocol import SECRET, Database, LinkState, Protocol, Routes
from .router import Router
from .topology import Link, Node

TAG = "fabric"
# After the Ethernet header: LLC for OSI, then the IS-IS discriminator.
LLC_AND_DISCRIMINATOR = b"\xfe\xfe\x03\x83"
PDU_START = 17
# By PDU type. fabricd sends type 10 to a neighbour that is not to pass the LSP on.
LSP_LEVELS = {18: 1, 20: 2, 10: 2}
LSP_HEADER = struct.Struct("!8xH2x6sBBI")


class Isis(Protocol):
    name = "isis"
    domain_name = f"{TAG} level-2"
    domain = f"isis {TAG} level-2"
    daemon = "isisd"
    section = f"router isis {TAG}"
    redistribute = "redistribute ipv4 kernel level-2"
    non_transit = "set-overload-bit"
    authentication = [f" isis password md5 {SECRET}"]
    adjacency_loss = re.compile(r"ADJCHANGE: .* \((\w+)\) for \S+ changed from Up")
    frr_hellos = (3, 30)
    frr_generation = 30

    def _periodic_packets(self, link: Link) -> list[str]:
        return [
            f" isis hello-interval {self.hello}",
            f" isis hello-multiplier {self.dead // self.hello}",
            # Periodic CSNPs would mend what flooding missed, and hide it.
            # A LAN has no other acknowledgement.
            *([] if link.broadcast else [" isis csnp-interval 600"]),
        ]

    def configuration(self, node: Node) -> list[str]:
        shortened = self.generation != self.frr_generation
        lines = [
            self.section,
            *([f" lsp-gen-interval {self.generation}"] if shortened else []),
            " is-type level-2-only",
            f" net 49.0001.{self.node_id(node)}.00",
            " log-adjacency-changes",
            f" {self.redistribute}",
            *node.router_config,
            "exit",
            "interface lo",
            f" ip router isis {TAG}",
            " isis passive",
            "exit",
        ]
        for port in node.ports:
            link = port.link
            lines += [
                f"interface {port.name}",
                f" ip router isis {TAG}",
                *([] if link.broadcast else [" isis network point-to-point"]),
                *([] if self.default_hellos else self._periodic_packets(link)),
                f" isis metric {link.cost}",
                *(self.authentication if link.authenticated else []),
                *link.config,
                "exit",
            ]
        return lines

    def node_id(self, node: Node) -> str:
        return f"0000.0000.{node.number:04d}"

    def adjacencies(self, router: Router) -> Counter[str]:
        # The JSON form keeps only one neighbour of a LAN.
        listing = router.show(self.daemon, f"show {self.name} neighbor")
        neighbors = set(re.findall(r"^ *(\S+) +(\w+) +\d +Up ", listing, re.MULTILINE))
        return Counter(interface for _, interface in neighbors)

    def database(self, router: Router) -> Database:
        listing = router.show_json(self.daemon, f"show {self.name} database")
        return {
            f"level {level['id']}": {
                f"LSP {lsp['lsp']['id']}": (
                    int(lsp["seqNumber"], 16),
                    int(lsp["chksum"], 16),
                )
                for lsp in level["lsps"]
                # A purge shows its time to removal, as text in brackets.
                if isinstance(lsp["holdtime"], int)
            }
            for area in listing.get("areas", [])
            for level in area["levels"]
            if "lsps" in level
        }

    def routes(self, router: Router) -> Routes:
        listing = router.show(self.daemon, f"show {self.name} route")
        return {
            entry.split()[0]: frozenset(re.findall(r"\beth\d+", entry))
            for table in listing.split("routing table:")[1:]
            for entry in re.split(r"\n (?=\d\S+/)", table.partition("IS-IS")[0])[1:]
        }

    def link_states(self, frame: bytes) -> list[LinkState]:
        if frame[14:18] != LLC_AND_DISCRIMINATOR:
            return []
        level = LSP_LEVELS.get(frame[PDU_START + 4] & 0x1F)
        if level is None:
            return []
        size, system, pseudonode, fragment, sequence = LSP_HEADER.unpack_from(
            frame, PDU_START
        )
        origin = system.hex(".", 2)
        name = f"level {level} LSP {origin}.{pseudonode:02x}-{fragment:02x}"
        return [LinkState(name, origin, sequence, size)]
