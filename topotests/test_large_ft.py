# SPDX-License-Identifier: GPL-2.0-or-later
"""A leader's FT in several parts: two real routers, and up to 1,400 made-up ones."""

import contextlib
import subprocess

import pytest

from harness.hinterland import GATEWAY, HINTERLANDS
from harness.modes import Modes
from harness.reduction import COMPUTE_TIMERS, TIMERS, configure_at_start, start
from harness.topology import Software, Topology
from harness.waiting import eventually, require

pytestmark = pytest.mark.quick_timers

# For nftables: a frame that begins with part 1 of the FT, or with part 2.
PART = {
    "ospf": ["@ll,528,32 0xc8000000", "@ll,528,32 0xc8000001"],
    "ospf6": ["@ll,608,48 0xbff000000000", "@ll,608,48 0xbff000000001"],
    "isis": ["@ll,168,8 20 @ll,280,16 0xff", "@ll,168,8 20 @ll,280,16 0xfe"],
}
# The least that each protocol allows. OSPFv2's parts are larger.
SMALL_MTU = {"ospf": 576, "ospf6": 1280, "isis": 576}


def strip(count):
    """Each router is linked to the three before it."""
    return {
        (other, number)
        for number in range(count)
        for other in range(max(GATEWAY, number - 3), number)
    }


class Domain:
    """follower, leader and the hinterland's gateway, in a row."""

    def __init__(self, build, protocol, mtu=1500):
        kind = HINTERLANDS[protocol.name]
        topology = Topology()
        leader, follower = map(topology.add_router, ("leader", "follower"))
        topology.add_router("gateway", Software.FRR)
        topology.add_link("leader", "follower")
        topology.add_link("leader", "gateway", config=[kind.long_dead_interval])
        instruction = ["mode centralized", "operation reduce", "priority 1"]
        configure_at_start(leader, protocol, *TIMERS, *instruction)
        configure_at_start(follower, protocol, *TIMERS)
        for node in (leader, follower):
            if protocol.name == "isis":
                node.router_config.append(f"lsp-mtu {mtu - 3}")
        self.fabric = fabric = build(topology)
        for name in ("leader", "follower"):
            fabric[name].namespace.ip([f"link set eth0 mtu {mtu}"])
        self.reduction = start(fabric)
        self.modes = Modes(self.reduction)
        self.hinterland = kind(fabric["gateway"], witness=fabric["follower"])

    def wait_followed(self, links, old):
        """Until the follower has a new FT for these links. Returns its parts."""

        def followed():
            self.reduction.check_state("reducing")
            digests = [self.modes.digest(name) for name in ("leader", "follower")]
            require(digests[0] == digests[1] != old, "the follower lacks the new FT")
            routers = self.reduction.show("follower", "topology")["routers"]
            require(routers == max(links)[1] + 4, f"the FT has {routers} routers")
            self.fabric.check_databases()
            return self.modes.parts("follower")

        return eventually(followed)

    def advertise(self, links):
        old = self.modes.digest("follower")
        self.hinterland.advertise(links)
        return self.wait_followed(links, old)

    @contextlib.contextmanager
    def withholding(self, part):
        """The leader's packets with that part are lost."""
        run = self.fabric["leader"].namespace.run
        hook = 'type filter hook egress device "eth0" priority 0'
        rule = f"{PART[self.fabric.protocol.name][part - 1]} drop"
        run("nft", f"table netdev part {{ chain out {{ {hook}; {rule}; }}; }}")
        yield
        run("nft", "delete table netdev part")


def test_it_grows_shrinks_and_is_repaired_in_parts(build, protocol, record_property):
    domain = Domain(build, protocol)
    modes, reduction = domain.modes, domain.reduction
    modes.mark()
    parts = domain.advertise(strip(1400))
    record_property("parts for 1403 routers", len(parts))
    assert len(parts) >= 3

    # The FT's links come in the order of their IDs, as do the made-up routers.
    everyone = [each["id"] for each in reduction.show("leader", "routers")["routers"]]
    real = {modes.id(name) for name in domain.fabric.routers}
    numbers = {name: n for n, name in enumerate(e for e in everyone if e not in real)}
    low, high = [
        link
        for link in reduction.show("follower", "topology")["links"]
        if real.isdisjoint(link)
    ][-20]
    repaired = domain.advertise(strip(1400) - {(numbers[low], numbers[high])})
    assert repaired.keys() == parts.keys()
    assert 1 <= len(repaired.items() - parts.items()) <= 2

    domain.advertise(strip(10))
    eventually(lambda: require(len(modes.parts("follower")) == 1, "parts are left"))

    reduction.configure("leader", "encoding links")
    assert len(domain.advertise(strip(1400))) > len(parts)
    modes.check_never_stopped_reducing()


@pytest.mark.usually("ospf", "isis")
def test_parts_that_overtake_each_other_on_a_small_mtu_are_used_whole(build, protocol):
    domain = Domain(build, protocol, SMALL_MTU[protocol.name])
    modes, reduction = domain.modes, domain.reduction

    def one_is_late(before):
        sent, held = (modes.parts(name) for name in ("leader", "follower"))
        late = {name for name, _ in sent.items() ^ held.items()}
        require(sent != before and len(late) == 1, f"the follower lacks {late}")

    def change(links, late_part):
        old, before = modes.digest("follower"), modes.parts("leader")
        # So that the leader issues all parts at once, and nothing with them.
        reduction.configure("leader", "timers compute 60000 60000")
        domain.hinterland.advertise(links)
        with domain.withholding(late_part):
            reduction.configure("leader", COMPUTE_TIMERS)
            eventually(lambda: one_is_late(before))
            assert modes.digest("follower") in (old, None)
        return domain.wait_followed(links, old)

    domain.advertise(strip(10))
    grown = change(strip(1400), late_part=2)
    assert 1 < len(change(strip(700), late_part=1)) < len(grown)


@pytest.mark.usually("ospf")
def test_a_computation_longer_than_a_lease_lets_none_lapse(build, protocol):
    domain = Domain(build, protocol)
    leader = domain.fabric["leader"]
    domain.advertise(strip(700))
    old = domain.modes.digest("follower")

    # Only a thread that starts makes this system call: it holds the worker up.
    command = ["strace", "-f", "-p", str(leader.pid("ftreduced"))]
    command += ["-e", "set_robust_list", "-e", "inject=set_robust_list:delay_exit=4s"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as tracer:
        try:
            assert "attached" in tracer.stderr.readline()
            domain.hinterland.advertise(strip(701))
            domain.wait_followed(strip(701), old)
        finally:
            tracer.terminate()
        assert "DELAYED" in tracer.stderr.read()
    assert "has not renewed its mask" not in leader.log(protocol.daemon)
