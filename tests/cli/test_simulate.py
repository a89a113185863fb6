# SPDX-License-Identifier: GPL-2.0-or-later
"""What simulate counts, and what it refuses."""

import json

import pytest


def events(ftreduce, network, *options):
    result = ftreduce.run("simulate", network, "--json", *options)
    assert result.returncode == 0, result.stderr
    return {row["event"]: row for row in json.loads(result.stdout)["events"]}


@pytest.mark.parametrize("mode", ["distributed", "centralized"])
def test_a_new_prefix_costs_what_the_plan_expects(ftreduce, mode):
    (row,) = events(ftreduce, "leaf-spine:4x12", "--mode", mode).values()
    assert row["standard"]["copies"] == 2 * 48 - 15
    assert row["reduced"]["copies"] == 2 * 24 - 15
    assert row["reduced"]["busiestCopies"] < row["standard"]["busiestCopies"]


def test_failures_are_named_by_router_or_by_two_ends(ftreduce):
    ring = ftreduce.file('a;b\nb;c\nc;d\nd;a\na;c\nd;"e,f"\n"e,f";a\n')
    rows = events(ftreduce, ring, "--fail", "b", "--fail", "e,f,a")
    # a and c lose b, and a and e,f each other.
    assert rows["failure"]["standard"]["updates"] == 3
    assert rows["prefix afterwards"]["standard"]["copies"] == 2 * 4 - 3


def test_copies_each_count_only_routers_that_can_be_reached(ftreduce):
    triangles = ftreduce.file("1 2\n2 3\n1 3\n4 5\n5 6\n4 6\n")
    rows = events(ftreduce, triangles, "--fail", "4")
    assert rows["new prefix"]["standard"]["copiesEach"] == 2
    assert rows["prefix afterwards"]["standard"]["copiesEach"] == 1


def test_it_says_when_it_gives_routers_other_ids(ftreduce):
    assert "numbered from 1" in ftreduce.text("simulate", ftreduce.file("0 1\n1 2\n"))


def test_the_text_fits_the_screen(ftreduce):
    result = ftreduce.run("simulate", "fat-tree:4", "--fail", "1")
    assert "All databases agree" in " ".join(result.stdout.split())
    assert max(map(len, result.stdout.splitlines())) < 80


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["mesh:4", "--fail", "9"], 2, "no router or link '9'"),
        (["mesh:4", "--mode", "static"], 2, "distributed or centralized"),
        (["mesh:4", "--seed", "x"], 2, "takes a number"),
        (["mesh:1000"], 1, "too many to simulate"),
    ],
)
def test_what_cannot_be_simulated_is_refused(ftreduce, arguments, status, message):
    result = ftreduce.run("simulate", *arguments)
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr
