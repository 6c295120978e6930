"""Rules as people give them: in tables, lists and Python's containers."""

import math
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import ffp

PATH = nx.path_graph(["fire", "São Paulo", "b", "7"])
WORTH = [1, 2.5, 1200, 0]


def ruled(graph=PATH, **rules):
    """The instance that `ffp.solve` makes."""
    seen = []
    method = ffp.Method(lambda instance, *_: seen.append(instance), honours=ffp.RULES)
    ffp.solve(graph, fires="fire", method=method, **rules)
    return seen[0]


def worth(instance):
    return [instance.rules.values.numbers[instance.graph.vertex(label)] for label in PATH]


@pytest.mark.parametrize(
    "data",
    [
        "São Paulo,2.5\nb,1200\n7,0".encode(),
        "São Paulo 2.5\nb 1.2e3\n7 0\n".encode(),
        "label;value\r\nSão Paulo;2,5\r\nb;1200\r\n7;0\r\n;\r\n".encode("utf-8-sig"),
        "value\tnode\n2.5\tSão Paulo\n1200\tb\n0\t7\n".encode("utf-16"),
        '"name" "value"\n"1" "São Paulo" 2.5\n"2" "b" 1200\n"3" "7" 0\n'.encode(),
        ',0\nSão Paulo,2.5\nb,"1,200.0"\n7,0\n'.encode(),
        "# a comment\nid,town,value\nSão Paulo,x,2.5\nb,y,1200\n7,z,0\nb,y,1200\n".encode(),
    ],
)
def test_a_table_of_values_reads_as_people_save_it(data):
    Path("v.csv").write_bytes(data)
    assert worth(ruled(values="v.csv", unlisted_value=1)) == WORTH


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("b,1\n7,-1\n", "line 2: the value of '7' must be from 0"),
        ("b,1\n7,\n", "line 2: the value of '7' is missing"),
        ("b,1\n7,NA\n", "line 2: the value of '7' is missing"),
        ("b,1\n7,inf\n", "line 2: .* must be from 0"),
        ("b,1\n7,much\n", "line 2: .* must be a number"),
        ("b,1\nc,2\n", "line 2: .*'c'"),
        ("c,1\nb,2\n", "line 1: .*'c'"),
        ("b,1\nb,2\n", "line 2: 'b' has another value"),
        ("b;1,200\n7;1\n", "line 1: .* could be 1200 or 1.200"),
        ("b,1,2\n7,1,2\n", "line 1: this row has 3 cells"),
    ],
)
def test_a_bad_table_of_values_is_refused_at_its_line(text, cause):
    Path("v.csv").write_text(text)
    with pytest.raises(ffp.InputError, match=f"v.csv, {cause}"):
        ruled(values="v.csv")


def test_values_may_be_attributes_a_dict_or_a_series():
    graph, values = PATH.copy(), dict(zip(PATH, WORTH, strict=True))
    nx.set_node_attributes(graph, values, "people")
    for given in ("people", values, pd.Series(values)):
        assert worth(ruled(graph, values=given)) == WORTH
    with pytest.raises(ffp.InputError, match="'b' is missing"):
        ruled(values=pd.Series({"b": math.nan}))


def test_vertices_may_be_labels_flags_an_attribute_or_a_file():
    graph, flags = PATH.copy(), {"b": True, "7": True, "São Paulo": False}
    nx.set_node_attributes(graph, flags, "locked")
    Path("list.txt").write_bytes(b'label\r\n"b"\r\n\r\n7,\r\n')
    labels = ["b", "7"]
    for given in (labels, pd.Series(labels), flags, pd.Series(flags), "locked", "@list.txt"):
        instance = ruled(graph, undefendable=given)
        assert {instance.graph.name(v) for v in instance.rules.undefendable} == set(labels)


def test_a_digraph_keeps_its_directions_unless_told_otherwise():
    graph = nx.DiGraph([(1, 0), (2, 0), (0, 3), (0, 4)])
    assert ffp.solve(graph, 1, fires=0).saved == 3
    assert ffp.Instance.from_networkx(graph, 0).graph.directed
    assert ffp.solve(graph, 1, fires=0, directed=False).saved == 1


def test_each_rule_changes_the_fingerprint_and_another_spelling_does_not():
    rules = [{"budget": "2,1"}, {"budget": "2,1", "cycle": True}, {"values": {"b": 2}}, {}]
    rules += [{"protect": "b"}, {"undefendable": "b"}, {"save": 2}, {"objective": "rounds"}]
    rules += [{"directed": True}]
    assert len({ruled(**each).fingerprint for each in rules}) == len(rules)
    assert ruled(budget=[2, 1, 1]).problem == ruled(budget="2,1").problem
    assert ruled(budget=[2, 2], objective="saved").problem == ruled(firefighters=2).problem
    assert ruled(save="50%").problem == ruled(save=2).problem


@pytest.mark.parametrize(("share", "count"), [("25%", 1), ("25.1%", 2), ("51%", 3), ("0%", 0)])
def test_a_share_to_save_is_rounded_up(share, count):
    assert ruled(save=share).rules.save == count
