# SPDX-License-Identifier: GPL-2.0-or-later
"""What events cost a fabric. Nothing polls the daemons while an event is measured."""

import contextlib
import re
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Optional

from .capture import Capture
from .fabric import Fabric
from .measure import wait_for_rest
from .reduction import Reduction
from .waiting import NotYet, eventually, require

# Longer than a retransmission, a hold time, or the wait for a neighbour's hashes.
QUIET = 6
EXTERNALS = 1000
PREFIXES = 4
IDLE = 20


@dataclass(frozen=True)
class Result:
    event: str
    # Until the last router had the last link state; None if that never came.
    seconds: Optional[float]
    # For each router, but the one where a single update starts.
    copies: Optional[float]
    kilobytes: Optional[float]
    # Of all daemons together, and of ftreduced alone.
    cpu_seconds: float
    ftreduced_cpu_seconds: float
    megabytes: float


class Benchmark:
    def __init__(self, fabric: Fabric, reducing: bool) -> None:
        self._fabric = fabric
        self._reduction = Reduction(fabric) if reducing else None
        # After a failure, a router may also have put a link state off.
        self._quiet = max(QUIET, fabric.protocol.generation + 1)

    def _processes(self) -> dict[Path, str]:
        return {
            Path("/proc", str(router.pid(daemon))): daemon
            for router in self._fabric.routers.values()
            for daemon in router.services + router.daemons
            if router.runs(daemon)
        }

    def _cpu(self) -> dict[Path, float]:
        return {
            process: sum(
                int(thread.read_text().split()[0]) / 1e9
                for thread in process.glob("task/*/schedstat")
            )
            for process in self._processes()
        }

    def _usage(self, before: dict[Path, float]) -> tuple[float, float, float]:
        names = self._processes()
        used = {each: now - before.get(each, 0) for each, now in self._cpu().items()}
        ours = sum(used[each] for each in used if names[each] == "ftreduced")
        # Shared pages are divided among their users.
        memory = "".join((each / "smaps_rollup").read_text() for each in names)
        kilobytes = sum(map(int, re.findall(r"^Pss: +(\d+)", memory, re.MULTILINE)))
        return sum(used.values()), ours, kilobytes / 1024

    def _settle(self) -> None:
        if self._reduction:
            self._reduction.wait_settled(timeout=300)
        self._fabric.wait_in_step(timeout=300)
        with Capture(self._fabric) as capture:
            wait_for_rest(self._fabric, capture)

    def _shares(self, capture: Capture, causes: int = 1) -> tuple[float, float]:
        share = causes * (len(self._fabric.routers) - 1)
        size = sum(copy.link_state.size for copy in capture.copies) / 1000
        return len(capture.copies) / share, size / share

    def cold_start(self, limit: float, counting: bool) -> Result:
        """From the moment that all links come up, until all adjacencies have.

        Counting slows a large fabric down. It goes on until the flooding has ended.
        """
        fabric = self._fabric
        spines = [fabric[name] for name in fabric.topology.names("spine")]

        def adjacent() -> None:
            for spine in spines:
                count = sum(spine.protocol.adjacencies(spine).values())
                require(count == len(spine.node.ports), f"{spine} has {count}")
            fabric.check_adjacencies()

        fabric.cut(*fabric.topology.links)
        fabric.power_on()
        seconds = None
        with contextlib.ExitStack() as stack:
            capture = stack.enter_context(Capture(fabric)) if counting else None
            before, started = self._cpu(), time.monotonic()
            fabric.mend(*fabric.topology.links)
            with contextlib.suppress(NotYet):
                eventually(adjacent, timeout=limit, interval=0.5)
                seconds = time.monotonic() - started
                if capture:
                    capture.wait_for_silence(self._quiet, limit)
            usage = self._usage(before)
        copies, size = self._shares(capture) if capture else (None, None)
        return Result("cold start", seconds, copies, size, *usage)

    def _idle(self) -> Result:
        before = self._cpu()
        time.sleep(IDLE)
        return Result(f"idle for {IDLE} s", None, None, None, *self._usage(before))

    def _event(self, name: str, *causes: Callable[[], object]) -> Result:
        """Causes follow each other. Copies are their mean, and the time their worst."""

        def floods(start: int, silence: float) -> None:
            capture.wait_for_silence(silence, 600)
            require(capture.copies[start:], "nothing floods")

        with Capture(self._fabric) as capture:
            before = self._cpu()
            seconds = 0.0
            for cause in causes:
                start = len(capture.copies)
                cause()
                silence = self._quiet if len(causes) < 3 else QUIET
                eventually(lambda: floods(start, silence))
                # Each router's first copy of each instance.
                arrivals: dict[object, float] = {}
                for copy in capture.copies[start:]:
                    key = copy.port.node.name, copy.link_state
                    arrivals[key] = min(copy.time, arrivals.get(key, copy.time))
                seconds = max(seconds, max(arrivals.values()) - min(arrivals.values()))
            usage = self._usage(before)
        self._settle()
        return Result(name, seconds, *self._shares(capture, len(causes)), *usage)

    def events(self) -> Iterator[Result]:
        fabric = self._fabric
        leaves = fabric.topology.names("leaf")
        self._settle()
        yield self._idle()

        ports = fabric[leaves[0]].node.ports
        link = ports[0].link
        if self._reduction:
            link = self._reduction.flooding_links(leaves[0])[0]
        flap = [lambda: fabric.cut(link), lambda: fabric.mend(link)]
        yield self._event("link flap", *flap)

        origins = iter(leaves * PREFIXES)
        add = [lambda: fabric.add_prefix(next(origins))] * PREFIXES
        yield self._event("new prefix", *add)

        spine = fabric.topology.names("spine")[-1]
        yield self._event("spine failure", lambda: fabric.power_off(spine))
        yield self._event(
            f"{EXTERNALS} externals", lambda: fabric.add_externals(leaves[0], EXTERNALS)
        )
