# SPDX-License-Identifier: GPL-2.0-or-later
"""FRR's database dumps.

The samples are from leaf2 of one fabric on FRR 10.3, less some parts that say
nothing of links. Routers 1 to 3 are spines and 4 to 7 leaves; 3 is non-transit;
1 and 4 have two links; 4, 5 and 6 share a LAN, and so do 6 and 7.
"""

import json
import re

import pytest

PROTOCOLS = ["ospf", "ospf6", "isis"]
HOSTNAMES = ["spine1", "spine2", "spine3", "leaf1", "leaf2", "leaf3", "leaf4"]
LAN = 1 << 63
ROUTER_IDS = [0x0AFF0000 + number for number in range(1, 8)]
IDS = {
    "ospf": [*ROUTER_IDS, LAN | 0x0A010D03],
    "ospf6": [*ROUTER_IDS, LAN | 2 << 32 | 0x0AFF0006],
    "isis": [*range(1, 8), LAN | 0x0602],
}


def link_states(dump):
    """The list of router LSAs or LSPs, which starts with router 1's."""
    if "areas" in dump:
        return dump["areas"][0]["levels"][0]["lsps"]
    if "routerId" in dump:
        return dump["routerLinkStates"]["areas"]["0.0.0.0"]
    return dump["areaScopedLinkStateDb"][0]["lsa"]


def sizes(plan):
    return tuple(plan["network"][key] for key in ("routers", "lans", "linkCount"))


def digest(ids, plan):
    """ftr_graph_digest(), of the plan's links between nodes that have these IDs."""
    index = plan["nodes"].index
    edges = [index(low) << 32 | index(high) for low, high in plan["links"]]
    state = 0
    for value in (len(ids), *ids, *edges):
        state = ((state ^ value) + 0x9E3779B97F4A7C15) % 2**64
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            state = (state ^ state >> shift) * factor % 2**64
        state ^= state >> 31
    return f"{state:016x}"


@pytest.fixture
def load(sample):
    return lambda protocol: json.loads(sample(f"{protocol}.json"))


@pytest.fixture
def hostnames(sample):
    return "\n" + sample("isis-hostnames.txt")


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_dump_gives_the_routers_own_graph(ftreduce, sample, protocol):
    plan = ftreduce.plan(sample(f"{protocol}.json"))
    network = plan["network"]
    assert sizes(plan) == (7, 1, 3 * 4 + 3 + 1)
    assert (network["nonTransitRouters"], network["parallelLinks"]) == (1, 1)
    assert plan["topologyDigest"] == digest(IDS[protocol], plan)
    assert sum(plan["nodes"][-1] in link for link in plan["links"]) == 3


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_router_that_advertises_no_link_is_left_out(
    ftreduce, load, hostnames, protocol
):
    dump = load(protocol)
    link_states(dump)[0].update(routerLinks={}, lsaDescription=[], extReach=[])
    plan = ftreduce.plan(json.dumps(dump) + hostnames)
    assert sizes(plan) == (6, 1, 12)
    assert plan["network"]["notes"][0].endswith("left out: 1.")


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_flushed_link_state_does_not_count(ftreduce, load, hostnames, protocol):
    dump = load(protocol)
    link_states(dump)[0].update(lsaAge=3600, age=3600, holdtime="(42)")
    assert sizes(ftreduce.plan(json.dumps(dump) + hostnames)) == (6, 1, 12)


def test_prompts_around_a_dump_are_skipped(ftreduce, sample):
    dump = sample("ospf.json")
    saved = f"leaf2# show ip ospf database detail json\n{dump}leaf2# exit\n"
    assert ftreduce.plan(saved) == ftreduce.plan(dump)


def test_router_lsas_alone_imply_the_lans(ftreduce, load):
    dump = load("ospf")
    whole = ftreduce.plan(json.dumps(dump))
    del dump["networkLinkStates"]
    assert ftreduce.plan(json.dumps(dump)) == whole


def test_one_of_several_areas_must_be_picked(ftreduce, load):
    dump = load("ospf")
    dump["routerLinkStates"]["areas"]["0.0.0.1"] = [link_states(dump)[4]]
    text = json.dumps({"red": dump})
    assert ftreduce.refusal(text).endswith("--domain: red/0.0.0.0, red/0.0.0.1")
    assert "--domain" in ftreduce.refusal(text, "--domain", "2")
    assert sizes(ftreduce.plan(text, "--domain", "0"))[0] == 7
    assert sizes(ftreduce.plan(text, "--domain", "red/0.0.0.1"))[0] == 1


def test_one_of_two_levels_must_be_picked(ftreduce, load):
    dump = load("isis")
    dump["areas"][0]["levels"].insert(0, {"id": 1, "lsps": []})
    text = json.dumps(dump)
    assert ftreduce.refusal(text).endswith("fabric/level-1, fabric/level-2")
    assert sizes(ftreduce.plan(text, "--domain", "level-2"))[0] == 7


def test_a_routers_several_link_states_count_as_one(ftreduce, load):
    for protocol, key in (("ospf6", "lsaDescription"), ("isis", "extReach")):
        dump = load(protocol)
        whole = ftreduce.plan(json.dumps(dump))
        first = link_states(dump)[0]
        more = {**first, key: [first[key].pop()], "lsp": {"id": "spine1.00-01"}}
        link_states(dump).insert(1, {**more, "options": "-", "attPOl": "0/0/1"})
        assert ftreduce.plan(json.dumps(dump)) == whole


def test_narrow_metrics_give_the_same_links(ftreduce, sample):
    wide = sample("isis.json")
    narrow = wide.replace("extReach", "oldReachStyle")
    narrow = narrow.replace('"Extended","id"', '"Extended","isReach"')
    assert ftreduce.plan(narrow) == ftreduce.plan(wide)


def test_isis_routers_go_by_host_name_or_id(ftreduce, sample):
    by_name = ftreduce.plan(sample("isis.json"), "--max-degree", "spine2=1")
    assert by_name["nodes"][:7] == HOSTNAMES
    by_id = ftreduce.plan(sample("isis.json"), "--max-degree", "0000.0000.0002=1")
    assert by_id == by_name


def test_equal_host_names_give_way_to_system_ids(ftreduce, sample, hostnames):
    expected = ftreduce.plan(sample("isis.json"))["topologyDigest"]
    for table in ("", hostnames):
        text = sample("isis.json") + table
        plan = ftreduce.plan(re.sub(r"(spine|leaf)\d", "frr", text))
        assert plan["nodes"][0] == "0000.0000.0001"
        assert plan["topologyDigest"] == expected


def test_host_names_are_never_guessed_from_a_database_in_flux(ftreduce, load):
    # As many LSPs as neighbours, but one rank apart.
    dump = load("isis")
    lsps = link_states(dump)
    lsps.append({**lsps.pop(0), "lsp": {"id": "gone.00-00"}})
    assert "`show isis hostname`" in ftreduce.refusal(json.dumps(dump))


def test_a_damaged_dump_is_refused_at_its_line(ftreduce, sample):
    good = '"neighborRouterId":"10.255.0.7"'
    for protocol in ("ospf", "ospf6"):
        text = sample(f"{protocol}.json")
        line = text[: text.index(good)].count("\n") + 1
        error = ftreduce.refusal(text.replace(good, '"neighborRouterId":"10.255"', 1))
        assert error == f"{line}: \"neighborRouterId\" is '10.255', not A.B.C.D"


def test_a_dump_is_held_to_the_daemons_limit(ftreduce):
    ids = (f"10.0.{number >> 8}.{number & 255}" for number in range(20001))
    lsas = [{"advertisingRouter": each, "routerLinks": {}} for each in ids]
    dump = {"routerLinkStates": {"areas": {"0.0.0.0": lsas}}}
    assert "limit of 20000" in ftreduce.refusal(json.dumps(dump))


@pytest.mark.parametrize(
    "summary",
    [
        {"routerId": "1.1.1.1", "areas": {"0.0.0.0": {"routerLinkStates": []}}},
        {"areaScopedLinkStateDb": [{"areaId": "0", "lsa": [{"type": "Rtr"}]}]},
        {"areas": [{"levels": [{"id": 2, "lsps": [{"lsp": {"id": "a.00-00"}}]}]}]},
    ],
)
def test_a_summary_is_answered_with_the_right_command(ftreduce, summary):
    assert "database detail json`" in ftreduce.refusal(json.dumps(summary))
