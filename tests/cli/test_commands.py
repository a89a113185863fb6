# SPDX-License-Identifier: GPL-2.0-or-later
"""What plan and compare print, and how they take their arguments."""

import json

import pytest

# Two triangles that share c, with a stub on e.
BOW_TIE = "a b\nb c\nc a\nc d\nd e\ne c\ne f\n"


def generated(ftreduce, name, *options):
    return json.loads(ftreduce.text("plan", name, "--json", *options))


def degree_of(plan, router):
    return sum(router in link for link in plan["links"])


@pytest.mark.parametrize(
    "name, routers, links",
    [("leaf-spine:8x24", 32, 192), ("fat-tree:4", 20, 32), ("mesh:6", 6, 15)],
)
def test_generators_have_their_sizes(ftreduce, name, routers, links):
    network = generated(ftreduce, name)["network"]
    assert (network["routers"], network["linkCount"]) == (routers, links)


def test_a_leaf_spine_has_the_figures_worked_by_hand(ftreduce):
    plan = generated(ftreduce, "leaf-spine:8x24")
    assert plan["algorithm"] == "resilient"
    assert (len(plan["links"]), plan["degree"], plan["diameter"]) == (48, 6, 4)
    assert plan["copies"] == pytest.approx((2 * 48 - 31) / 31, abs=1e-3)
    assert plan["network"]["copies"] == pytest.approx((2 * 192 - 31) / 31, abs=1e-3)
    assert plan["cutRouters"] == plan["cutLinks"] == []


def test_cut_points_are_named_and_told_from_the_networks_own(ftreduce):
    plan = ftreduce.plan(BOW_TIE)
    assert (plan["cutRouters"], plan["cutLinks"]) == (["c", "e"], [["e", "f"]])
    assert (plan["addedCutRouters"], plan["addedCutLinks"]) == (0, 0)

    tree = ftreduce.plan(BOW_TIE, "--algorithm", "breadth-first")
    assert (tree["copies"], tree["addedCutRouters"], tree["addedCutLinks"]) == (1, 1, 4)
    text = ftreduce.text("plan", "-", "--algorithm", "breadth-first", stdin=BOW_TIE)
    assert "Routers: a*, c, e\n" in text


def test_parallel_links_loops_and_parts_are_reported(ftreduce):
    links = "1 2\n2 1\n1 2\n2 3\n3 1\n3 3\n7 8\n9 9\n"
    plan = ftreduce.plan(links)
    network = plan["network"]
    assert (network["parallelLinks"], network["selfLoops"]) == (2, 2)
    assert network["parts"] == 3
    assert plan["links"] == [["1", "2"], ["1", "3"], ["2", "3"], ["7", "8"]]
    assert plan["copies"] == pytest.approx((2 * 4 - 3) / 3, abs=1e-3)
    text = ftreduce.text("plan", "-", stdin=links)
    for words in ("2 parallel links", "2 self-loops", "3 disconnected parts"):
        assert words in text


def test_a_lone_router_receives_nothing(ftreduce):
    assert generated(ftreduce, "mesh:1")["copies"] == 0
    assert "nan" not in ftreduce.text("plan", "mesh:1")


def test_ids_are_ordered_by_value_and_other_names_naturally(ftreduce):
    names = ["9", "10", "10.0.0.9", "10.0.0.10", "0001.0000.000a", "r2", "R3", "r10"]
    star = "".join(f"{name} z\n" for name in reversed(names))
    assert ftreduce.plan(star)["nodes"] == [*names, "z"]


def test_an_id_has_its_value_however_it_is_written(ftreduce):
    def digest(form):
        mesh = [(a, b) for a in range(1, 9) for b in range(1, a)]
        links = "".join(f"{form(a)} {form(b)}\n" for a, b in mesh)
        return ftreduce.plan(links).get("topologyDigest")

    by_router_id = digest(lambda n: f"10.255.0.{n}")
    assert by_router_id == digest(lambda n: 0x0AFF0000 + n)
    assert by_router_id == digest(lambda n: f"0000.0AFF.{n:04x}")
    assert by_router_id != digest(str)
    assert digest(str) == generated(ftreduce, "mesh:8")["topologyDigest"]
    assert digest(lambda n: f"r{n}") is None


def test_max_degree_is_met_or_warned_of(ftreduce):
    assert degree_of(generated(ftreduce, "leaf-spine:4x12"), "1") == 6
    plan = generated(ftreduce, "leaf-spine:4x12", "--max-degree", "1=2")
    assert (degree_of(plan, "1"), plan["overMaxDegree"]) == (2, [])

    star = ("leaf-spine:1x4", "--max-degree", "1=2")
    assert generated(ftreduce, *star)["overMaxDegree"] == ["1"]
    assert "Warning: 1 floods on 4 links" in ftreduce.text("plan", *star)


def test_a_non_transit_router_is_spared(ftreduce):
    plan = generated(ftreduce, "leaf-spine:4x12", "--non-transit", "1")
    assert degree_of(plan, "1") <= 2


def test_forest_costs_one_copy_and_shows_each_routers_tree(ftreduce):
    def plan(*arguments):
        return json.loads(
            ftreduce.text("plan", *arguments, "--algorithm=forest", "--json")
        )

    whole = plan("leaf-spine:4x8")
    assert (whole["copies"], whole["linkCount"], whole["diameter"]) == (1, 32, 2)
    tree = plan("leaf-spine:4x8", "--origin", "5")
    assert (tree["copies"], tree["linkCount"]) == (1, 11)
    assert sum("5" in link for link in tree["links"]) == 4
    large = plan("leaf-spine:4x2045")
    assert large["copies"] > 2 and "as resilient does" in large["network"]["notes"][0]


def test_compare_agrees_with_each_plan(ftreduce):
    rows = json.loads(ftreduce.text("compare", "fat-tree:4", "--json"))["algorithms"]
    lines = ftreduce.text("compare", "fat-tree:4").split("\n")
    keys = ("algorithm", "linkCount", "degree", "diameter")
    assert {"resilient", "min-degree"} < {row["algorithm"] for row in rows}
    for row in rows:
        plan = generated(ftreduce, "fat-tree:4", "--algorithm", row["algorithm"])
        assert row.items() <= plan.items()
        assert [str(row[key]) for key in keys] in [line.split()[:4] for line in lines]


def test_the_drawing_holds_the_network_and_marks_the_plan(ftreduce):
    drawing = ftreduce.text("plan", "leaf-spine:4x8", "--dot")
    plan = generated(ftreduce, "leaf-spine:4x8")
    bold = [line.split('"')[1:4:2] for line in drawing.split("\n") if "bold" in line]
    assert bold == plan["links"]
    assert ftreduce.plan(drawing) == plan


def test_names_stay_text_in_both_outputs(ftreduce):
    names = ["007", "<b>", 'a" -- "b', "node", "Zürich"]
    star = json.dumps({"links": [[name, "zz\\"] for name in names]})
    assert sorted(ftreduce.plan(star)["nodes"]) == sorted([*names, "zz\\"])
    drawn = ftreduce.plan(ftreduce.text("plan", "-", "--dot", stdin=star))
    # Graphviz draws two backslashes as one.
    assert sorted(drawn["nodes"]) == sorted([*names, "zz\\\\"])


@pytest.mark.parametrize(
    "arguments",
    [
        "--help",
        "plan --help",
        "plan leaf-spine:8x24 --algorithm forest",
        "compare -h",
        "compare leaf-spine:8x24",
        "plan leaf-spine:2x90 --algorithm depth-first-prefer-leaves",
        "plan fat-tree:8 --algorithm breadth-first",
    ],
)
def test_text_fits_80_columns(ftreduce, arguments):
    assert 40 < max(map(len, ftreduce.text(*arguments.split()).split("\n"))) <= 80


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        ("", 2, "give a command"),
        ("draw mesh:3", 2, "no command 'draw'"),
        ("plan", 2, "one FILE"),
        ("plan mesh:3 mesh:4", 2, "'mesh:4' is a second"),
        ("plan mesh:3 --algorithm", 2, "--algorithm needs a value"),
        ("plan mesh:3 --algorithm best", 2, "no algorithm 'best'"),
        ("plan mesh:3 --format gml", 2, "no format 'gml'"),
        ("plan mesh:3 --json --dot", 2, "not both"),
        ("plan mesh:3 --origin 1", 2, "needs --algorithm forest"),
        ("plan mesh:3 --algorithm forest --origin 9", 2, "no router '9'"),
        ("plan mesh:3 --max-degree 1=0", 2, "'1=0'"),
        ("plan mesh:3 --max-degree 4=2", 2, "no router '4'"),
        ("compare mesh:3 --dot", 2, "no option '--dot'"),
        ("plan missing", 1, "missing: No such file"),
        ("plan .", 1, "Is a directory"),
        ("plan -", 1, "<stdin>: the file is empty"),
        ("plan ring:5", 1, "the generators are"),
        ("plan leaf-spine:8", 1, "as in leaf-spine:8x24"),
        ("plan fat-tree:5", 1, "even"),
        ("plan mesh:2000", 1, "limit of 1000000 links"),
        ("plan fat-tree:99999999999999999999998", 1, "limit of 20000 routers"),
    ],
)
def test_mistakes_have_a_status_and_a_cause(ftreduce, arguments, status, words):
    result = ftreduce.run(*arguments.split())
    assert (result.returncode, result.stdout) == (status, "")
    assert words in result.stderr


def test_a_full_disk_is_an_error(ftreduce):
    with open("/dev/full", "w") as full:
        result = ftreduce.run("plan", "mesh:3", stdout=full)
    assert result.returncode == 1
    assert "No space left" in result.stderr
