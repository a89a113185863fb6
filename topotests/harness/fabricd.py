# SPDX-License-Identifier: GPL-2.0-or-later
"""OpenFabric, FRR's other way to reduce IS-IS's flooding, for comparison."""

from .isis import TAG, Isis
from .topology import Node


class Fabricd(Isis):
    name = "openfabric"
    daemon = "fabricd"
    section = f"router openfabric {TAG}"
    redistribute = "redistribute ipv4 kernel"

    def configuration(self, node: Node) -> list[str]:
        """It has one level, and only point-to-point links."""
        return [
            line.replace("isis", self.name)
            for line in super().configuration(node)
            if "is-type" not in line and "point-to-point" not in line
        ]
