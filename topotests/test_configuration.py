# SPDX-License-Identifier: GPL-2.0-or-later
"""Configuring ftreduced through the real vtysh, frr-reload and the YANG model."""

import json
import re
from functools import partial

import pytest

from harness.framework import STAGE
from harness.protocols import PROTOCOLS
from harness.reduction import COMPUTE_TIMERS
from harness.topology import leaf_spine
from harness.waiting import FabricError, NotYet, eventually, require

AREA = "flooding-reduction ospf area 0.0.0.7"
SETTINGS = [
    "mode centralized",
    "algorithm min-degree",
    "operation reduce",
    "leaders 3",
    "priority 200",
    "max-degree 5",
    "static interface eth0",
    "static interface eth1",
    "static neighbor fe80::1",
    "static neighbor 10.1.0.1",
    "encoding links",
    "protection radius 4",
    "timers hold 1500",
    "timers overlap 700",
    "timers csnp 0",
    "timers split 90",
    "timers instruction-hold 0",
    "timers compute 3000 4000",
    "shutdown",
]
OTHER_DOMAINS = [
    "flooding-reduction ospf area 9 vrf red",
    "flooding-reduction ospf 1 area 0.0.0.7",
    "flooding-reduction ospf 65535 area 7",
    "flooding-reduction ospf area 0.0.0.7 vrf 1",
    "flooding-reduction ospf6 area 0.0.0.0",
    'flooding-reduction isis a/b]"%s level-1',
]

# The configuration is the same for all protocols.
one_protocol = pytest.mark.parametrize("protocol", [PROTOCOLS["ospf"]()], ids=["ospf"])


@pytest.fixture
def router(build):
    fabric = build(leaf_spine(1, 1))
    fabric.power_on("leaf1")
    return fabric["leaf1"]


def blocks(router):
    """The printed configuration, as each domain's line and its settings."""
    text = router.vtysh("show running-config")
    found = re.findall(r"^(flooding-reduction .*)\n((?: .*\n)*)exit$", text, re.M)
    return {head: [line.strip() for line in body.splitlines()] for head, body in found}


def lines_of(domains):
    return [
        line
        for head, settings in domains.items()
        for line in (head, *(f" {setting}" for setting in settings), "exit")
    ]


@one_protocol
def test_every_setting_is_printed_as_entered_and_has_a_no_form(router):
    wanted = {AREA: SETTINGS, **{domain: [] for domain in OTHER_DOMAINS}}
    router.configure(*lines_of(wanted))
    assert blocks(router) == wanted

    for done, setting in enumerate(SETTINGS, 1):
        router.configure(AREA, f"no {setting}")
        assert blocks(router)[AREA] == SETTINGS[done:]

    router.configure(AREA, "operation normal", "priority 0", "timers compute 50 2000")
    router.configure(AREA, "protection radius 2", "protection backup-paths")
    router.configure(AREA, "leaders 2", "encoding blocks", "timers overlap 5000")
    assert blocks(router)[AREA] == []

    router.configure(*(f"no {domain}" for domain in wanted))
    assert blocks(router) == {}
    assert router.stop("ftreduced") == 0
    assert "memstats" not in router.output("ftreduced")


@one_protocol
def test_a_bad_line_is_explained_and_takes_no_other_with_it(router):
    refusals = {
        "algorithm fastest": 'Unknown algorithm "fastest"; choose from: .*min-degree',
        "timers compute 900 800": "900 ms, exceeds the longest, 800 ms",
        f"flooding-reduction isis {'x' * 64} level-1": "longer than 63",
        "flooding-reduction ospf area 0 vrf it's": "without an apostrophe",
        "flooding-reduction ospf 1 area 0 vrf red": "only in the default VRF",
    }
    for line, message in refusals.items():
        lines = [AREA, " priority 9", f" {line}", AREA, " max-degree 4", "exit"]
        router.namespace.path("/etc/frr/bad.conf").write_text("\n".join(lines) + "\n")
        with pytest.raises(FabricError, match=message):
            router.namespace.run(str(STAGE / "bin/vtysh"), "-f", "/etc/frr/bad.conf")
        assert blocks(router) == {AREA: ["priority 9", "max-degree 4"]}
        router.configure(f"no {AREA}")


@one_protocol
def test_frr_reload_adds_keeps_alters_and_removes(router):
    base = router.running_config()
    full = {AREA: SETTINGS, OTHER_DOMAINS[0]: ["priority 1"]}
    altered = {AREA: ["mode static", "priority 7", "timers compute 10 20"]}
    for domains in (full, altered, {}):
        text = base + "\n".join(lines_of(domains)) + "\n"
        router.reload(text)
        assert blocks(router) == domains
        assert "flooding-reduction" not in router.reload(text, "--test")


def as_model(value):
    """A show command's JSON in the model's names, with all scalars as text."""
    if isinstance(value, dict):
        members = {
            re.sub("[A-Z]", lambda letter: f"-{letter[0].lower()}", key): member
            for key, member in value.items()
            if member not in (None, [])
        }
        return {
            key.removesuffix("s") if isinstance(member, list) else key: as_model(member)
            for key, member in members.items()
        }
    if isinstance(value, list):
        return sorted(map(as_model, value), key=partial(json.dumps, sort_keys=True))
    return str(value)


@pytest.mark.usually("isis")
@pytest.mark.quick_timers
def test_the_yang_state_is_all_that_the_show_commands_print(fabric, reduction, modes):
    def shown(topic):
        facts = reduction.show("leaf1", topic)
        return {key: facts[key] for key in facts.keys() - {"protocol", "name"}}

    def same():
        topology = shown("topology")
        del topology["topologyDigest"]
        topology["links"] = [{"low": a, "high": b} for a, b in topology["links"]]
        facts = {**shown(""), **shown("interfaces"), **shown("routers")}
        facts.update(shown("history"))
        facts.update(topology=topology, statistics=shown("statistics"))

        root = "frr-ftreduced:flooding-reduction"
        text = fabric["leaf1"].vtysh(f"show yang operational-data /{root} ftreduced")
        # libyang has its own spelling of UTC.
        text = text.replace('+00:00"', 'Z"')
        (domain,) = json.loads(text)[root]["domain"]
        state, expected = as_model(domain["status"]), as_model(facts)
        require(state == expected, f"{state} is not {expected}")

    modes.set("spine3", "priority 2")
    modes.set("spine4", "priority 1")
    modes.set("leaf5", "shutdown")
    modes.instruct("mode centralized")
    eventually(lambda: require(len(shown("")["leaders"]) == 2, "no two leaders"))
    # The counters and the patience may move between two commands.
    eventually(same)


@pytest.mark.usually("isis")
@pytest.mark.quick_timers
def test_upsets_are_notified_and_logged_with_error_codes(fabric, reduction, modes):
    router = fabric["leaf1"]
    router.vtysh("debug flooding-reduction events")
    start = len(router.log("ftreduced"))

    def notified(name, title, **leaves):
        log = router.log("ftreduced")[start:]
        for text in re.findall(r"notification (\{.*)", log):
            found = json.loads(text).get(f"frr-ftreduced:{name}")
            if found and leaves.items() <= found.items():
                assert found["protocol"] == fabric.protocol.name
                code = re.search(rf"\[EC (\d+)\] .*{re.escape(found['text'])}", log)[1]
                assert title in router.vtysh(f"show error {code}")
                return
        raise NotYet(f"no {name} with {leaves}")

    modes.set("spine3", "priority 1")
    modes.instruct("mode centralized")
    leader = modes.id("spine3")
    eventually(lambda: notified("leader-change", "Change of leader", leader=leader))
    modes.wait_for("centralized", ["spine3"])
    reduction.wait_settled()

    # The leader is too slow to prevent the split.
    modes.set("spine3", "timers compute 60000 60000", back=COMPUTE_TIMERS)
    kept, *others = reduction.flooding_ports("leaf3")
    uplinks = reduction.flooding_links(kept.peers[0].node.name)
    fabric.cut(*(port.link for port in others), *{*uplinks} - {kept.link})
    eventually(lambda: notified("topology-split", "Flooding topology split"))

    reduction.configure("spine3", "no priority")
    eventually(lambda: notified("standard-flooding", "Back to standard flooding"))
    router.vtysh("no debug flooding-reduction events")
