# SPDX-License-Identifier: GPL-2.0-or-later
"""What events cost fabrics that differ only in how they flood.

The fabrics take turns at each step of an event, and then wait out their timers
together. So all are measured over the same seconds, and a machine whose speed drifts
favours none. Nothing polls the daemons during an event, except a cold start.
"""

import contextlib
import itertools
import random
import statistics
import subprocess
import time
from collections import deque
from dataclasses import dataclass, field
from typing import Callable, Iterator, Optional, Sequence

from .fabric import Fabric, in_parallel
from .reduction import Reduction
from .topology import Link
from .traffic import Traffic
from .usage import Meter, Usage, megabytes
from .waiting import NotYet, eventually, require

IDLE_SECONDS = 30
PREFIXES = 9
RANDOM_LINKS = 3
# A fabric's turn ends when its links have been silent for so long.
TURN_SECONDS = 0.3
LONGEST_EVENT = 600

CHURN_PER_SECOND = 20
CHURN_PREFIXES = 1000
CHURN_ORIGINS = 4
CHURN_FLAP_SECONDS = 30


@dataclass
class Result:
    event: str
    # How long the counters ran. The same for all fabrics, except in a cold start.
    window_seconds: float
    # Of all daemons together, of ftreduced alone, and of the protocol's daemon alone.
    cpu_seconds: float
    ftreduced_cpu_seconds: float
    protocol_cpu_seconds: float
    wakeups: int
    megabytes: float
    # Every frame on every link, of any kind.
    packets: int
    wire_kilobytes: float
    # Link states alone, for each change and each router but one.
    copies: Optional[float] = None
    kilobytes: Optional[float] = None
    # The same copies for each step, such as a link's failure and its return.
    step_copies: list[float] = field(default_factory=list)
    # The copies that the busiest router received.
    most_copies: Optional[int] = None
    # Until the last router had the last link state, or in a cold start its last
    # adjacency; None if that never came.
    seconds: Optional[float] = None
    # From an instance's first copy until the last router had it: the median and the
    # worst of the instances.
    delivery: Optional[float] = None
    slowest: Optional[float] = None
    # A cold start: until the last link state.
    rest_seconds: Optional[float] = None
    # Churn: what the memory grew by after the first third.
    growth_megabytes: Optional[float] = None


@dataclass(eq=False)
class Contender:
    flooding: str
    fabric: Fabric
    reduction: Optional[Reduction]
    # The routers at the edge, where prefixes start; and one in the middle.
    leaves: list[str] = field(init=False)
    spine: str = field(init=False)

    def __post_init__(self) -> None:
        topology = self.fabric.topology
        self.leaves = topology.names("leaf") or list(topology.nodes)[:-1]
        self.spine = (topology.names("spine") or list(topology.nodes))[-1]

    @property
    def quiet(self) -> float:
        """Longer than a router puts off a link state, a retransmission or a debt."""
        protocol = self.fabric.protocol
        debt = 0 if protocol.in_module else 2 * protocol.hello + 1
        return max(protocol.generation, protocol.retransmit, debt) + 1

    def flooding_link(self) -> Link:
        """One of the first leaf. Under reduction it floods, which is the worst case."""
        if self.reduction:
            return self.reduction.flooding_links(self.leaves[0])[0]
        return self.fabric[self.leaves[0]].node.ports[0].link

    def wait_settled(self) -> None:
        (self.reduction.wait_settled if self.reduction else self.fabric.wait_in_step)(
            300
        )

    def result(self, event: str, usage: Usage) -> Result:
        seconds = usage.cpu_seconds
        return Result(
            event,
            usage.seconds,
            sum(seconds.values()),
            seconds.get("ftreduced", 0),
            seconds[self.fabric.protocol.daemon],
            usage.wakeups,
            megabytes(self.fabric),
            usage.packets,
            usage.size / 1000,
        )

    def count(self, result: Result, traffic: Traffic, changes: int) -> None:
        share = changes * (len(self.fabric.routers) - 1)
        result.copies = traffic.copies.total() / share
        result.kilobytes = traffic.size / 1000 / share
        result.most_copies = max(traffic.copies.values(), default=0)


Results = dict[Contender, Result]
# What to do to one fabric.
Cause = Callable[[Contender], object]


def _silent_for(traffic: Traffic, since: float) -> float:
    return time.time() - max(traffic.latest, since)


def _boot(fabric: Fabric) -> None:
    """With all links down. Configurations come last, so timers start together."""
    routers = fabric.routers.values()
    fabric.cut(*fabric.topology.links)
    in_parallel(
        lambda each: each.start(*each.services, *each.daemons, configure=False), routers
    )
    in_parallel(lambda each: each.load_configuration(each.daemons), routers)
    for router in routers:
        router.powered = True


class ColdStart:
    """From the moment that all links come up, until no link state is left to flood.

    Counting copies slows a large fabric down. Without it, one leaf tells when the
    flooding has ended.
    """

    def __init__(self, contender: Contender, counting: bool) -> None:
        self._contender = contender
        self._counting = counting
        fabric = contender.fabric
        self._incomplete = deque(fabric.routers.values())
        self._seconds: Optional[float] = None
        self.traffic = Traffic(
            fabric, [] if counting else [fabric[contender.leaves[0]]]
        )

    def begin(self) -> None:
        fabric = self._contender.fabric
        self._before = self._last = Meter(fabric)
        self._began = self._read_at = time.time()
        fabric.mend(*fabric.topology.links)

    def _adjacent(self) -> bool:
        """Each router is asked until it has had all its adjacencies once."""
        with contextlib.suppress(NotYet):
            while self._incomplete:
                router = self._incomplete[0]
                if router.protocol.adjacencies(router).total() < len(router.node.ports):
                    break
                self._incomplete.popleft()
        return not self._incomplete

    def follow(self) -> float:
        """Call this twice a second. It tells for how long the fabric has rested."""
        now = time.time()
        if self._seconds is None and self._adjacent():
            self._seconds = now - self._began
        elif self._seconds is not None and self.traffic.latest < self._read_at - 1:
            return _silent_for(self.traffic, self._began + self._seconds)
        if now - self._read_at >= 1:
            self._last, self._read_at = Meter(self._contender.fabric), now
        return 0

    def result(self, ended: bool) -> Result:
        result = self._contender.result("cold start", self._last.since(self._before))
        result.seconds = self._seconds
        if ended:
            result.rest_seconds = self.traffic.latest - self._began
        if self._counting:
            self._contender.count(result, self.traffic, 1)
        return result


class Benchmark:
    def __init__(self, contenders: Sequence[Contender], seed: int) -> None:
        self._contenders = contenders
        self._seed = seed

    def cold_start(self, limit: float, counting: bool) -> Results:
        """One fabric after the other. Its daemons run before its links come up."""
        results = {}
        for contender in self._contenders:
            fabric = contender.fabric
            _boot(fabric)
            start = ColdStart(contender, counting)
            with start.traffic:
                start.begin()
                end = time.monotonic() + limit
                while start.follow() < contender.quiet and time.monotonic() < end:
                    time.sleep(0.5)
            results[contender] = start.result(ended=time.monotonic() < end)
        return results

    def start(self) -> None:
        """In place of a cold start: all fabrics come up at once, unmeasured."""
        for contender in self._contenders:
            contender.fabric.power_on()
        self.settle()

    def settle(self) -> None:
        """Raises unless each fabric has the databases and routes that it should."""
        for contender in self._contenders:
            contender.wait_settled()

    def rest(self) -> None:
        with self._traffic() as traffics:
            self._wait_for_rest(traffics, time.time())

    @contextlib.contextmanager
    def _traffic(self) -> Iterator[dict[Contender, Traffic]]:
        with contextlib.ExitStack() as stack:
            yield {
                contender: stack.enter_context(Traffic(contender.fabric))
                for contender in self._contenders
            }

    def _take_turn(self, contender: Contender, cause: Cause, traffic: Traffic) -> None:
        cause(contender)
        began = time.time()
        while _silent_for(traffic, began) < TURN_SECONDS:
            require(time.time() < began + LONGEST_EVENT, "the flooding does not end")
            time.sleep(TURN_SECONDS / 3)

    def _wait_for_rest(self, traffics: dict[Contender, Traffic], began: float) -> None:
        def at_rest() -> None:
            for contender, traffic in traffics.items():
                silence = _silent_for(traffic, began)
                require(silence > contender.quiet, f"{contender.flooding} still floods")

        eventually(at_rest, LONGEST_EVENT, interval=0.5)

    def _event(self, name: str, *steps: Sequence[Cause]) -> Results:
        """Each step is some changes in a row, and then rest."""
        ends: list[float] = []
        totals = {each: [0] for each in self._contenders}
        with self._traffic() as traffics:
            before = {each: Meter(each.fabric) for each in traffics}
            for step in steps:
                began = time.time()
                for cause, contender in itertools.product(step, traffics):
                    self._take_turn(contender, cause, traffics[contender])
                self._wait_for_rest(traffics, began)
                ends.append(time.time())
                for each, traffic in traffics.items():
                    totals[each].append(traffic.copies.total())
            usages = {each: Meter(each.fabric).since(before[each]) for each in traffics}
        results = {each: each.result(name, usages[each]) for each in traffics}
        for contender, result in results.items():
            require(traffics[contender].copies, f"{name}: nothing has flooded")
            contender.count(result, traffics[contender], sum(map(len, steps)))
            others = len(contender.fabric.routers) - 1
            pairs = itertools.pairwise(totals[contender])
            result.step_copies = [(last - first) / others for first, last in pairs]
            _time(result, traffics[contender], ends)
            if len(steps[0]) > 1:
                result.seconds = result.delivery
        return results

    def idle(self) -> Results:
        before = {each: Meter(each.fabric) for each in self._contenders}
        time.sleep(IDLE_SECONDS)
        usages = {each: Meter(each.fabric).since(before[each]) for each in before}
        name = f"idle for {IDLE_SECONDS} s"
        return {each: each.result(name, usages[each]) for each in usages}

    def new_prefix(self) -> Results:
        def add(number: int) -> Cause:
            return lambda each: each.fabric.add_prefix(each.leaves[-1 - number])

        count = min(PREFIXES, len(self._contenders[0].leaves))
        return self._event("new prefix", [add(number) for number in range(count)])

    def link_flap(self) -> Results:
        links = {each: each.flooding_link() for each in self._contenders}
        return self._event(
            "link flap",
            [lambda each: each.fabric.cut(links[each])],
            [lambda each: each.fabric.mend(links[each])],
        )

    def link_change(self) -> Results:
        """Some random links go down and come back, one change at a time."""

        def change(action: Callable[[Fabric, Link], None], number: int) -> list[Cause]:
            return [
                lambda each: action(each.fabric, each.fabric.topology.links[number])
            ]

        count = len(self._contenders[0].fabric.topology.links)
        numbers = random.Random(self._seed).sample(range(count), RANDOM_LINKS)
        actions = Fabric.cut, Fabric.mend
        steps = [change(action, number) for number in numbers for action in actions]
        return self._event("link change", *steps)

    def spine_failure(self) -> Results:
        return self._event(
            "spine failure", [lambda each: each.fabric.power_off(each.spine)]
        )

    def externals(self, count: int) -> Results:
        return self._event(
            f"{count} externals",
            [lambda each: each.fabric.add_externals(each.leaves[0], count)],
        )

    def spine_return(self) -> Results:
        return self._event(
            "spine return", [lambda each: each.fabric.power_on(each.spine)]
        )

    def churn(self, seconds: int) -> Results:
        """Externals come and go, and a link flaps. All fabrics do this at once."""
        links = {each: each.flooding_link() for each in self._contenders}
        with contextlib.ExitStack() as stack:
            traffics = stack.enter_context(self._traffic())
            churners = [stack.enter_context(_churner(each)) for each in traffics]
            before = {each: Meter(each.fabric) for each in traffics}
            began = time.time()
            for tick in range(seconds * CHURN_PER_SECOND):
                time.sleep(max(began + tick / CHURN_PER_SECOND - time.time(), 0))
                for churner in churners:
                    churner(tick)
                flaps, rest = divmod(tick, CHURN_FLAP_SECONDS * CHURN_PER_SECOND)
                for each in traffics if not rest else ():
                    (each.fabric.mend if flaps % 2 else each.fabric.cut)(links[each])
                if tick == seconds * CHURN_PER_SECOND // 3:
                    early = {each: megabytes(each.fabric) for each in traffics}
            usages = {each: Meter(each.fabric).since(before[each]) for each in traffics}
            name = f"churn for {seconds} s"
            results = {each: each.result(name, usages[each]) for each in traffics}
            for each, result in results.items():
                each.count(result, traffics[each], seconds * CHURN_PER_SECOND)
                result.growth_megabytes = result.megabytes - early[each]
                each.fabric.mend(links[each])
        return results


def _time(result: Result, traffic: Traffic, ends: Sequence[float]) -> None:
    """`ends` has the time at which each step was over."""
    spreads = traffic.spreads()
    if not spreads:
        return
    times = [each.last - each.first for each in spreads]
    result.delivery, result.slowest = statistics.median(times), max(times)
    result.seconds = 0
    for start, end in itertools.pairwise([0, *ends]):
        step = [each for each in spreads if start < each.first <= end]
        if step:
            span = max(each.last for each in step) - min(each.first for each in step)
            result.seconds = max(result.seconds, span)


@contextlib.contextmanager
def _churner(contender: Contender) -> Iterator[Callable[[int], None]]:
    """Gives a function that makes the n-th change: all are added, then withdrawn."""
    fabric = contender.fabric
    with contextlib.ExitStack() as stack:
        batches = [
            stack.enter_context(
                fabric[name].namespace.spawn(
                    ["ip", "-batch", "-"], stdin=subprocess.PIPE, bufsize=1
                )
            )
            for name in contender.leaves[-CHURN_ORIGINS:]
        ]

        present: set[int] = set()

        def change(number: int) -> None:
            place = number % CHURN_PREFIXES
            # Far from the prefixes of other events.
            network = fabric.protocol.test_network(60000 + place)
            verb = "del" if place in present else "add"
            present.symmetric_difference_update({place})
            pipe = batches[place % len(batches)].stdin
            print(f"route {verb} blackhole {network}", file=pipe, flush=True)

        yield change
        for place in sorted(present):
            change(place)
