# SPDX-License-Identifier: GPL-2.0-or-later
"""The record of the processes that a fabric started, so that none outlives it.

A process is known by its id and its start time, so a reused id is never
signalled. Run as a program, this is the janitor: when its standard input
closes, which it does however its parent ends, it kills what is on record.
"""

import contextlib
import os
import select
import signal
import subprocess
import sys
from pathlib import Path
from typing import Optional


def _start_time(pid: int) -> Optional[str]:
    """When a process started, or None if it has ended."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    return None if fields[0] == "Z" else fields[19]


class Ledger:
    def __init__(self, directory: Path) -> None:
        self.path = directory / "processes"

    def record(self, pid: int) -> None:
        with self.path.open("a") as file:
            file.write(f"{pid} {_start_time(pid)}\n")

    def survivors(self) -> list[int]:
        if not self.path.exists():
            return []
        entries = (line.split() for line in self.path.read_text().splitlines())
        return [int(pid) for pid, start in entries if _start_time(int(pid)) == start]

    def kill_all(self) -> None:
        """Kill the survivors, youngest first, and wait until they are gone."""
        handles = []
        for pid in reversed(self.survivors()):
            with contextlib.suppress(ProcessLookupError):
                handles.append(os.pidfd_open(pid))
                signal.pidfd_send_signal(handles[-1], signal.SIGKILL)
        for handle in handles:
            ended = select.poll()
            ended.register(handle, select.POLLIN)
            ended.poll()
            os.close(handle)

    def start_janitor(self) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            [sys.executable, "-I", __file__, str(self.path.parent)],
            stdin=subprocess.PIPE,
            start_new_session=True,
        )


if __name__ == "__main__":
    sys.stdin.read()
    Ledger(Path(sys.argv[1])).kill_all()
