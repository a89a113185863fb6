# SPDX-License-Identifier: GPL-2.0-or-later
"""Which tests run side by side, and in which order.

Each of pytest-xdist's workers has one fabric at a time. Tests that share a fabric
form a group, which one worker runs from first to last. The longest groups start
first, so that all workers finish at about the same time.
"""

import contextlib
import fcntl
import itertools
import os
from collections import defaultdict
from typing import Iterator

import pytest

from .framework import BUILD

# Fabrics mostly wait for their timers.
WORKERS_PER_CORE = 7
MOST_WORKERS = 28
# In seconds: a shared fabric with more to do than this is built once more.
LONGEST_GROUP = 360


def workers() -> int:
    return min(WORKERS_PER_CORE * len(os.sched_getaffinity(0)), MOST_WORKERS)


def is_quick(test: pytest.Item) -> bool:
    return bool(test.get_closest_marker("quick_timers"))


def _is_alone(test: pytest.Item) -> bool:
    return bool(test.get_closest_marker("alone"))


def _seconds(test: pytest.Function) -> int:
    """A guess: by default, IS-IS may put off each change for half a minute."""
    if is_quick(test):
        return 20
    return 120 if "isis" in test.nodeid else 40


def _shared(test: pytest.Function) -> str:
    """A name for the fabric that the test shares with others, if it does."""
    if "fabric" not in test.fixturenames:
        return ""
    return f"{test.callspec.params['protocol']}{'-quick' if is_quick(test) else ''}"


def _owner(test: pytest.Function) -> str:
    """A name for the file or class whose fixture the test uses, if it does."""
    scopes = {each[-1].scope for each in test._fixtureinfo.name2fixturedefs.values()}
    if "module" in scopes:
        return test.path.stem
    return f"{test.path.stem}.{test.cls.__name__}" if "class" in scopes else ""


def group(tests: list[pytest.Function]) -> list[pytest.Function]:
    """Mark the tests that must stay together. Returns all, in the order to run them."""
    groups = defaultdict(list)
    booked: dict[str, int] = defaultdict(int)
    for test in tests:
        name = _owner(test)
        if _is_alone(test):
            name = "alone"
        elif shared := _shared(test):
            name = f"{shared}-{booked[shared] // LONGEST_GROUP + 1}"
            booked[shared] += _seconds(test)
        if name:
            test.add_marker(pytest.mark.xdist_group(name))
        groups[name or test.nodeid].append(test)
    together = [each for name, each in groups.items() if name != "alone"]
    together.sort(key=lambda each: sum(map(_seconds, each)), reverse=True)
    return list(itertools.chain(*together, groups["alone"]))


@contextlib.contextmanager
def turn(test: pytest.Item) -> Iterator[None]:
    """A test that is marked `alone` waits for all others, and they wait for it."""
    with (BUILD / "topotests.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX if _is_alone(test) else fcntl.LOCK_SH)
        yield
