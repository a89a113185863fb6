# SPDX-License-Identifier: GPL-2.0-or-later
"""What the daemons of a fabric use, as the kernel counts it."""

import re
import time
from dataclasses import dataclass
from pathlib import Path

from .fabric import Fabric
from .traffic import frames_received

SLEEPS = re.compile(r"^voluntary_ctxt_switches:\s+(\d+)", re.MULTILINE)
# Shared pages are divided among their users.
MEMORY = re.compile(r"^Pss: +(\d+)", re.MULTILINE)


def _processes(fabric: Fabric) -> dict[Path, str]:
    return {
        Path("/proc", str(router.pid(daemon))): daemon
        for router in fabric.routers.values()
        for daemon in router.services + router.daemons
        if router.runs(daemon)
    }


def megabytes(fabric: Fabric) -> float:
    text = "".join((each / "smaps_rollup").read_text() for each in _processes(fabric))
    return sum(map(int, MEMORY.findall(text))) / 1024


@dataclass(frozen=True)
class Usage:
    seconds: float
    # By daemon, summed over the routers.
    cpu_seconds: dict[str, float]
    wakeups: int
    packets: int
    size: int


class Meter:
    """A reading of a fabric's counters, to subtract from a later one."""

    def __init__(self, fabric: Fabric) -> None:
        self._time = time.monotonic()
        self._frames = frames_received(fabric)
        # By thread: its daemon, its CPU time, and how often it has slept.
        self._threads = {
            thread: (
                daemon,
                int((thread / "schedstat").read_text().split()[0]) / 1e9,
                int(SLEEPS.findall((thread / "status").read_text())[0]),
            )
            for process, daemon in _processes(fabric).items()
            for thread in (process / "task").iterdir()
        }

    def since(self, earlier: "Meter") -> Usage:
        """A daemon that has ended meanwhile does not count."""
        seconds: dict[str, float] = {}
        wakeups = 0
        for thread, (daemon, used, sleeps) in self._threads.items():
            _, used_before, sleeps_before = earlier._threads.get(thread, ("", 0, 0))
            seconds[daemon] = seconds.get(daemon, 0) + used - used_before
            wakeups += sleeps - sleeps_before
        return Usage(
            self._time - earlier._time,
            seconds,
            wakeups,
            self._frames.packets - earlier._frames.packets,
            self._frames.size - earlier._frames.size,
        )
