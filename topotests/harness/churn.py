# SPDX-License-Identifier: GPL-2.0-or-later
"""Prefixes that all routers know, to be replaced at the worst moment."""

from .capture import Capture
from .fabric import Fabric
from .measure import wait_for_rest
from .protocol import Prefix
from .waiting import require


class Churn:
    def __init__(self, fabric: Fabric, *origins: str) -> None:
        self._fabric = fabric
        self._origins = origins
        self._withdrawn: list[Prefix] = []
        self._advertised = self._add()
        fabric.wait_in_step()
        # Else the origins would put the next change off until all is well again.
        with Capture(fabric) as capture:
            wait_for_rest(fabric, capture)

    def _add(self) -> list[Prefix]:
        # In OSPF, one renews the router LSA; the other is an LSA to flush.
        return [
            self._fabric.add_prefix(origin, external)
            for origin in self._origins
            for external in (False, True)
        ]

    def replace(self) -> None:
        self._fabric.withdraw(*self._advertised)
        self._withdrawn, self._advertised = self._advertised, self._add()

    def check_seen_by(self, name: str) -> None:
        """That router's routes show the latest change at the other routers."""
        router = self._fabric[name]
        routes = router.protocol.routes(router)
        for prefix in self._withdrawn + self._advertised:
            if prefix.origin != name:
                right = (prefix.network in routes) == (prefix in self._advertised)
                require(right, f"{name} is behind on {prefix}")
