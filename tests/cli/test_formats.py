# SPDX-License-Identifier: GPL-2.0-or-later
"""Files of links: each format, files as people save them, and what is refused."""

import json

import pytest

SAMPLES = ["fabric.txt", "fabric.csv", "fabric.json", "fabric.graphml", "fabric.dot"]
BY_COST = ("--algorithm", "shortest-path")
# From leaf1; with equal costs, Zürich would hang on spine1.
CHEAPEST = [
    ["leaf1", "spine1"],
    ["leaf1", "spine2"],
    ["leaf2", "spine1"],
    ["spine2", "Zürich"],
]


def graphml(body, prologue=""):
    return f"{prologue}<graphml><graph>\n{body}\n</graph></graphml>"


def lab(nodes, *links):
    items = "".join(f"  - {link}\n" for link in links)
    return f"topology:\n  nodes: {nodes}\n  links:\n{items}"


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_gives_links_and_costs(ftreduce, sample, name):
    plan = ftreduce.plan(sample(name), *BY_COST)
    assert (plan["links"], plan["network"]["linkCount"]) == (CHEAPEST, 6)


def test_containerlab_gives_links_in_both_notations(ftreduce, sample):
    expected = ftreduce.plan(sample("fabric.txt"))
    assert ftreduce.plan(sample("fabric.clab.yml")) == expected


@pytest.mark.parametrize("name", [*SAMPLES, "fabric.clab.yml"])
def test_encodings_and_line_ends_make_no_difference(ftreduce, sample, name):
    text = sample(name)
    clean = ftreduce.plan(text)
    for saved in (
        text.replace("\n", "\r\n").encode("utf-8-sig"),
        text.replace("\n", "\r").encode("utf-16"),
        text.rstrip().encode("utf-16-be"),
    ):
        assert ftreduce.plan(saved) == clean


def test_xml_may_declare_its_encoding(ftreduce, sample):
    text = sample("fabric.graphml").replace("UTF-8", "ISO-8859-1")
    assert "Zürich" in ftreduce.plan(text.encode("latin-1"))["nodes"]


@pytest.mark.parametrize(
    "text",
    [
        "a b\n\n  b\tc  # spare\n",
        "a\t\tb\nb\t\tc\n",
        "a b {}\nb c {}\n",
        "a;b;10,0\n;;\nb;c;1.0E+01\n",
        "sep=|\na|b\nb|c\n",
        '"a" , "b"\nb,c,\n',
        "a\u00a0b\nb\u200b c\n",
        "Cabling of hall 2\n\nFrom,To\na,b\nb,c\n",
        "Cabling\na b\nb c\n",
        "Gerät;Nachbar;Kosten\na;b;1\nb;c;1\n",
        "Port,Source,Speed,Target\n1,a,100G,b\n,b,,c\n",
        "node1,node2\na,b\nb,c\n",
        "source,target\na,b\nsource,target\nb,c\n",
        "source,target,weight\na,b,0.5\nb,c,1.0E1\n",
        "a b 1.0E1\nb c\n",
        "digraph { a -> b:p1:n -> c }",
        "strict graph\n{ b -- {a c} }",
        '{"edges": [{"from": "a", "to": "b", "weight": 0.5}, ["c", "b"]]}',
        '{"nodes": [{"name": "b"}, {"name": "a"}, {"name": "c"}],'
        ' "links": [{"source": 0, "target": 1}, {"source": 0, "target": 2}]}',
    ],
)
def test_forms_that_people_write_are_read(ftreduce, text):
    plan = ftreduce.plan(text)
    assert (plan["nodes"], plan["links"]) == (["a", "b", "c"], [["a", "b"], ["b", "c"]])


def test_a_first_row_is_a_heading_only_with_good_reason(ftreduce):
    assert len(ftreduce.plan("node1 node2\nnode2 node3\n")["links"]) == 2
    assert len(ftreduce.plan("1 2\n3 4\n")["links"]) == 2

    above_ids = ftreduce.plan("left right\n1 2\n2 3\n")
    assert above_ids["nodes"] == ["1", "2", "3"]
    assert "line 1 was skipped" in above_ids["network"]["notes"][0]

    above_names = ftreduce.plan("left right\na b\nb c\n")
    assert ["left", "right"] in above_names["links"]
    assert "Line 1 was read as a link" in above_names["network"]["notes"][0]


def test_quotes_keep_separators_in_a_name(ftreduce):
    plan = ftreduce.plan('"Bern, ""old""",New York\nNew York,r#1\n')
    assert plan["nodes"] == ['Bern, "old"', "New York", "r#1"]


@pytest.mark.parametrize(
    "text",
    [
        "source,target,weight,cost\n1,2,9,1\n2,3,9,1\n1,3,1,100\n",
        '{"edges": [[1, 2], [2, 3], {"from": 1, "to": 3, "cost": 9, "weight": 0.5}]}',
        '<graphml><key id="c" attr.name="cost"/><key id="w" attr.name="Weight"/><graph>'
        '<node id="1"/><node id="2"/><node id="3"/>'
        '<edge source="1" target="2"/><edge source="2" target="3"/>'
        '<edge source="1" target="3"><data key="c">9</data><data key="w">1</data>'
        "</edge></graph></graphml>",
    ],
)
def test_a_cost_wins_over_a_weight(ftreduce, text):
    plan = ftreduce.plan(text, *BY_COST)
    assert plan["links"] == [["1", "2"], ["2", "3"]]
    assert not plan["network"]["notes"]


@pytest.mark.parametrize("merged", ["*b", "[*a, *b]"])
def test_a_bridge_is_a_lan_and_the_host_is_no_router(ftreduce, merged):
    nodes = "{a: &a {x: 1}, b: , c: , big: &b {kind: bridge}, small: {<<: %s}}" % merged
    pairs = ["a big", "b big", "c big", "a small", "b small", "c host"]
    links = ['endpoints: ["{}:1", "{}:2"]'.format(*pair.split()) for pair in pairs]
    plan = ftreduce.plan(lab(nodes, *links, "{type: dummy, endpoint: {node: a}}"))
    network = plan["network"]
    assert (network["routers"], network["lans"], network["linkCount"]) == (3, 1, 4)
    assert network["notes"] == ["Links that leave the lab, and are left out: 2."]


def test_the_extension_or_an_option_overrides_the_guess(ftreduce):
    assert ftreduce.plan("<a> b\n", "--format", "edges")["links"] == [["<a>", "b"]]
    assert "2 routers" in ftreduce.text("plan", ftreduce.file("<a>,b\n", "links.CSV"))


@pytest.mark.parametrize(
    "content, error",
    [
        ("a b\nb\n", "2: a link needs two names"),
        ("a b\nb New York 5\n", "2: 4 fields"),
        ("a b fast\nb c\n", "1: the cost 'fast'"),
        ("a b\nb c 1.000\n", "2: the cost '1.000'"),
        ('a,b\nb,"c""\n', "2: a quote is not closed"),
        ("a b 16777216\n", "1: the cost '16777216'"),
        ("source,cost\na,1\nb,1\n", "1: the header has a cost"),
        ("source,target\n", "there are no routers"),
        ('a,b\nb,"c\n', "2: a quote is not closed"),
        ("a,b\nb,,3\n", "2: a name is empty"),
        ("a b\nb \x1b[2J\n", "2: the name '?[2J' holds a control character"),
        ("1 2\n2 0.0.0.1\n", "2: '0.0.0.1' and '1' are the same ID"),
        ("a b\nb Zürich\n".encode("latin-1"), "2: this is not valid UTF-8"),
        (b"a b\nb\0c\n", "2: a NUL byte"),
        ('{"links": [\n["a", "b"]\n["b", "c"]]}', "3: bad JSON"),
        ('{"links": [\n["a", "b"]\n', "2: bad JSON: the file is cut short"),
        ('{"x": "{",\n"links": [\n{"source": "a"}]}', "3: link 1 needs"),
        ('{"nodes": [1],\n"links": [\n{"from": 1, "to": 2}]}', "3: a link names '2'"),
        ('{"links": [[1, 2]]}\n{"links": []}', "2: more follows"),
        ('{"routes": []}', "1: this JSON has no"),
        (graphml("<node id='a'>"), "3: bad XML"),
        (graphml("<node/>"), "2: a <node> has no id"),
        (graphml("<node id='a'/>\n<node id='a'/>"), "3: the node 'a' is declared"),
        (graphml("<node id='a'/><edge source='a' target='b'/>"), "2: a link names 'b'"),
        (graphml("<hyperedge/>"), "2: a <hyperedge>"),
        (graphml("</graph><graph>"), "2: a second <graph>"),
        ("<html/>", "1: this XML is <html>"),
        ("graph {\na -- b\nb -> c\n}", "3: bad DOT"),
        ("graph {\n10.0.0.1 -- b\n}", "2: bad DOT: a name that starts with a digit"),
        ("graph {\na -- b [cost=high]\n}", "2: the cost 'high'"),
        ("graph {a -- b}\ngraph {c -- d}", "2: a second graph"),
        ("graph [\nnode [ id 1 ]\n]", "1: bad DOT"),
        ("topology:\n\tnodes:\n", "2: bad YAML"),
        ("topology:\n  kinds: {}\n", "2: not a containerlab file"),
        (lab("{a: }", "endpoints: [a]"), "4: a link needs a list of two"),
        (lab("{a: }", "endpoints: [a, b]"), "4: a link names 'b'"),
    ],
)
def test_an_error_gives_line_and_cause(ftreduce, content, error):
    assert ftreduce.refusal(content).startswith(error)


def test_xml_loads_nothing_from_outside(ftreduce):
    ftreduce.file("<node id='leak'/>", "other.xml")
    prologue = "<!DOCTYPE graphml [<!ENTITY x SYSTEM 'other.xml'>]>"
    assert "entities are not allowed" in ftreduce.refusal(graphml("&x;", prologue))

    ftreduce.file("<!ATTLIST node id CDATA 'leak'>", "other.dtd")
    prologue = "<!DOCTYPE graphml SYSTEM 'other.dtd'>"
    assert "has no id" in ftreduce.refusal(graphml("<node/>", prologue))


def group(prefix, count):
    return "{" + " ".join(f"{prefix}{i}" for i in range(count)) + "}"


def attributes(count):
    return " ".join(f'a{i}="1"' for i in range(count))


TOO_MUCH = {
    "deep JSON": (lambda: "[" * 100000, "32 levels"),
    "deep XML": (lambda: graphml("<a>" * 100 + "</a>" * 100), "32 levels"),
    "deep DOT": (lambda: "graph " + "{" * 100000, "32 levels"),
    "deep YAML": (lambda: "topology: " + "[" * 100000, "32 levels"),
    "routers": (lambda: "".join(f"0 {i}\n" for i in range(20001)), "20000 routers"),
    "routers in DOT": (lambda: "graph " + group("a", 20001), "20000 routers"),
    "links": (lambda: "a b\n" * 1000001, "1000000 links"),
    "values": (lambda: "[" + "[]," * 2000001, "4000000 values"),
    "anchors": (lambda: "topology: [" + "&a 1," * 1001, "1000 anchors"),
    "XML attributes": (lambda: f"<graphml {attributes(501)}/>", "500 attributes"),
    "DOT attributes": (lambda: f"graph {{a [{attributes(501)}]}}\n", "500 attributes"),
    "DOT string": (lambda: 'graph { "' + "a\n" * 9000, "16384 bytes"),
    "name": (lambda: json.dumps({"links": [["a", "b" * 256]]}), "255 bytes"),
    "line": (lambda: "a " * 3000, "4096 bytes"),
}


@pytest.mark.parametrize("case", TOO_MUCH)
def test_input_past_a_limit_is_refused(ftreduce, case):
    content, limit = TOO_MUCH[case]
    assert f"limit of {limit}" in ftreduce.refusal(content())


def test_an_oversized_file_or_endless_stream_is_refused(ftreduce, tmp_path):
    with open(tmp_path / "huge", "wb") as huge:
        huge.truncate(65 << 20)
    for name in ("huge", "/dev/zero"):
        assert "limit of 64 MiB" in ftreduce.run("plan", name).stderr
