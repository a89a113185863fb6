# SPDX-License-Identifier: GPL-2.0-or-later
"""Taking a shared fabric through the modes, and back to how it was."""

import itertools
import re
from collections import defaultdict
from typing import Any, Sequence

from .fabric import in_parallel
from .reduction import Reduction, instruction
from .waiting import eventually, require

INSTRUCTOR = "spine1"
# An FT LSA of OSPFv2 or OSPFv3, one of the last fragments of an LSP, or BGP's NLRI.
FT_PART = re.compile(r"type 10 LSA 200\.|type 0xbff0 |LSP .*\.00-f|flooding NLRI")


class Modes:
    def __init__(self, reduction: Reduction) -> None:
        self.reduction = reduction
        self.fabric = reduction.fabric
        self._undo: dict[str, list[str]] = defaultdict(list)
        self._saved: set[str] = set()
        self._seen: dict[str, int] = {}
        self._origins = itertools.cycle(f"leaf{n}" for n in (7, 8, 1, 3, 4, 5, 6))

    def set(self, router: str, *settings: str, back: str = "") -> None:
        """Configure a router; restore() enters `back`, or else the `no` forms."""
        self.reduction.configure(router, *settings)
        self._undo[router] += [back] if back else [f"no {each}" for each in settings]

    def save(self, router: str) -> None:
        self.fabric[router].vtysh("write memory")
        self._saved.add(router)

    def instruct(self, *commands: str) -> None:
        """Change the instruction while prefixes come and go."""
        self.churn()
        self.reduction.configure(INSTRUCTOR, *commands)
        self.churn()

    def churn(self) -> None:
        """The leaves take turns, as one that has just changed puts the next off."""
        self.fabric.withdraw(*self.fabric.prefixes[:-1])
        self.fabric.add_prefix("leaf2", external=True)
        self.fabric.add_prefix(next(self._origins))

    def restore(self) -> None:
        def undo(router: str) -> None:
            self.reduction.configure(router, *self._undo[router])
            if router in self._saved:
                self.fabric[router].vtysh("write memory")

        def withdrawn() -> None:
            require(not self.parts(INSTRUCTOR), "an FT is still advertised")

        defaults = ["no algorithm", "no leaders"]
        self.reduction.configure(INSTRUCTOR, *instruction(), *defaults)
        in_parallel(undo, self._undo)
        self.wait_for("distributed")
        eventually(withdrawn, self.fabric.protocol.timeout)

    def id(self, router: str) -> str:
        return self.fabric.protocol.node_id(self.fabric[router].node)

    def digest(self, router: str = INSTRUCTOR) -> Any:
        return self.reduction.show(router)["topologyDigest"]

    def parts(self, holder: str) -> dict[str, tuple[int, int]]:
        """The LSs with FTs or static links in a router's database."""
        database = self.fabric.protocol.database(self.fabric[holder])
        return {
            name: version
            for scope in database.values()
            for name, version in scope.items()
            if FT_PART.match(name)
        }

    def wait_for(self, mode: str, leaders: Sequence[str] = (), old: str = "") -> None:
        """Until all follow this mode and these leaders, on another FT than `old`."""

        def followed() -> None:
            wanted = mode, [self.id(name) for name in leaders]
            for router in self.reduction.participants():
                summary = self.reduction.show(router)
                actual = summary.get("mode"), summary["leaders"]
                require(actual == wanted, f"{router} follows {actual}")
                require(summary["topologyDigest"] not in (None, old), f"{summary}")

        eventually(followed, self.fabric.protocol.timeout)

    def mark(self) -> None:
        """Begin the time that events() tells of."""
        for router in self.reduction.participants():
            events = self.reduction.show(router, "history")["events"]
            self._seen[router] = events[-1]["number"]

    def events(self, router: str, *kinds: str) -> list[str]:
        return [
            event["text"]
            for event in self.reduction.show(router, "history")["events"]
            if event["number"] > self._seen[router] and event["kind"] in kinds
        ]

    def check_never_stopped_reducing(self, *but: str) -> None:
        for router in {*self.reduction.participants()} - {*but}:
            changes = self.events(router, "state", "fallback")
            require(not changes, f"{router} changed its state: {changes}")
