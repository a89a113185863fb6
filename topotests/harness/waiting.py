# SPDX-License-Identifier: GPL-2.0-or-later
"""Waiting for a condition, and saying what was still wrong when time ran out."""

import time
from typing import Callable, TypeVar

Result = TypeVar("Result")


class FabricError(Exception):
    """Something went wrong that waiting will not mend."""


class NotYet(AssertionError):
    """A condition does not hold; the message says how."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise NotYet(complaint)


def eventually(
    check: Callable[[], Result], timeout: float = 30, interval: float = 0.1
) -> Result:
    """Call `check` until it stops raising NotYet, and return its result."""
    began = time.monotonic()
    while True:
        started = time.monotonic()
        try:
            return check()
        except NotYet as complaint:
            if started > began + timeout:
                raise NotYet(f"after {timeout:g} s: {complaint}") from None
        # The cores are the routers': an expensive check leaves them at least half
        # of the time, and a long wait asks less and less often.
        now = time.monotonic()
        time.sleep(max(interval, min(max(now - started, (now - began) / 10), 2)))
