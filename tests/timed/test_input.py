"""Times from people's files, from speeds and wind, and from the wildfire instances."""

import json
import math
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx

import ffp
from ffp.runner.solve import instance_for

pytestmark = pytest.mark.filterwarnings("error:.*weights:ffp.InputNote")
# Each has the path 1 - 2 - 3, with the times 2.5 and @, and the line on which @ stands.
FILES = {
    "a.txt": ("1 2 2.5\n2 3 @\n", "weight", 2),
    "b.csv": ("from,to,km,Minutes\n1,2,9,2.5\n2,3,9,@\n", "minutes", 3),
    "c.csv": ("from;to;t\n1;2;2,5\n2;3;@\n", "t", 3),
    "d.txt": ("# from to t\n1 2 2.5\n2 3 @\n", "t", 3),
    "e.txt": ("1 2 {'t': 2.5}\n2 3 {'t': '@'}\n", "t", 2),
    "f.txt": ("% sym posweighted\n1 2 2.5 77\n2 3 @ 78\n", "3", 3),
    "g.gr": ("p sp 3 2\na 1 2 2.5\na 2 3 @\n", "weight", 3),
    "h.mtx": (
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 2.5\n3 2 @\n",
        "weight",
        4,
    ),
    "i.net": ("*Vertices 3\n*Edges\n1 2 2.5\n*Arcs\n2 3 @\n", "weight", 5),
    "j.dot": ('graph {\n1 -- 2 [len=2.5];\n2 -- 3 [len="@"];\n}', "len", 3),
    "k.gml": (
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]\nedge [ source 2 target 3 t @ ]\n"
        "edge [ source 1 target 2 t 2.5 ] ]",
        "t",
        2,
    ),
    "l.graphml": (
        '<graphml><key id="d0" for="edge" attr.name="t"><default>2.5</default></key>\n<graph>'
        '<node id="1"/><node id="2"/><node id="3"/><edge source="1" target="2"/>\n'
        '<edge source="2" target="3"><data key="d0">@</data></edge></graph></graphml>',
        "t",
        3,
    ),
    "m.gexf": (
        '<gexf><graph><attributes class="node"><attribute id="0" title="age"/></attributes>'
        '<attributes class="edge"><attribute id="0" title="t"/></attributes><node id="1"/>'
        '<node id="2"/><node id="3"/><edge source="1" target="2"><attvalue for="0" value="2.5"/>'
        '</edge>\n<edge source="2" target="3"><attvalue for="0" value="@"/></edge></graph></gexf>',
        "t",
        2,
    ),
    "n.json": (
        '{"nodes": [{"id": 1, "a": "[{"}, {"id": 2}, {"id": 3}], "links": [\n'
        '{"source": 1, "target": 2, "t": 2.5},\n{"source": 2, "target": 3, "t": "@"}]}',
        "t",
        3,
    ),
    "o.json": ('[{"from": 1, "to": 2, "t": 2.5},\n{"from": 2, "to": 3, "t": "@"}]', "t", 2),
    "p.gdf": ("nodedef>name\n1\n2\n3\nedgedef>a,b,t DOUBLE\n1,2,2.5\n2,3,@\n", "t", 7),
    "q.tgf": ("1\n2\n3\n#\n1 2 2.5\n2 3 @\n", "weight", 6),
    "r_net.tntp": ("<NUMBER OF NODES> 3\n1 2 9 9 2.5 ;\n2 3 9 9 @ ;\n", "free_flow_time", 3),
    "s.adjlist": ("1 1\n2 {'t': 2.5}\n2 1\n3 {'t': '@'}\n3 0\n", "t", 4),
    "t.graph": ("3 2 1\n2 2.5\n1 2.5 3 @\n2 4\n", "weight", 3),
}
NUMBERS_ONLY = {
    "u.lgl": ("# 2\n1 2.5\n3 @\n", "weight", 3),
    "v.gwt": ("0 3 map id\n1 2 2.5\n2 3 @\n", "weight", 3),
    "w.csv": (",1,2,3\n1,0,2.5,0\n2,2.5,0,@\n3,0,4,0\n", "weight", 3),
    "x.net": ("*Vertices 3\n*Matrix\n0 2.5 0\n2.5 0 @\n0 4 0\n", "weight", 4),
}


def times_in(instance):
    name, graph = instance.graph.name, instance.graph
    arcs = [(name(u), name(v)) for u in range(graph.n) for v in graph.neighbours(u)]
    return dict(zip(arcs, instance.rules.times.numbers.tolist(), strict=True))


PATH = {("1", "2"): 2.5, ("2", "1"): 2.5, ("2", "3"): 4, ("3", "2"): 4}


def read(name, time):
    text, column, _ = (FILES | NUMBERS_ONLY)[name]
    Path(name).write_text(text.replace("@", time))
    return ffp.read_instance(name, fires="1", times=column, directed=False)


@pytest.mark.parametrize("name", FILES | NUMBERS_ONLY)
def test_each_format_gives_its_times(name):
    assert times_in(read(name, "4")) == PATH


@pytest.mark.parametrize("name", FILES | NUMBERS_ONLY)
def test_a_bad_time_names_its_line(name):
    is_entry = name in ("h.mtx", "w.csv", "x.net")  # there, 0 is no edge
    others = (
        ["NaN", "soon"] + [""] * (not name.endswith((".gml", ".txt", ".net")))
        if name in FILES
        else []
    )
    for bad in ["-1", *(["0"] * (not is_entry)), *others]:
        line = (FILES | NUMBERS_ONLY)[name][2]
        with pytest.raises(ffp.InputError, match=f"{name}, line {line}: "):
            read(name, bad)


def test_a_row_that_lacks_its_time_is_named():
    Path("e.txt").write_text("1 2 5\n2 3\n3 4 5\n")
    with pytest.raises(
        ffp.InputError, match="line 2: the time of the edge from '2' to '3' is missing"
    ):
        ffp.read_instance("e.txt", fires=1, times="weight", columns="1,2")


def test_tables_and_graphs_in_memory_give_their_times():
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3], "t": [2.5, 4]})
    frame.to_parquet("e.parquet")
    frame.to_excel("e.xlsx", index=False)
    for name in ("e.parquet", "e.xlsx"):
        assert times_in(ffp.read_instance(name, fires="1", times="t")) == PATH
    graph = nx.from_pandas_edgelist(frame, edge_attr="t")
    by_igraph = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    for given in (frame, graph, by_igraph, rustworkx.networkx_converter(graph)):
        assert times_in(instance_for(given, 1, {"fires": 1, "times": "t"})) == PATH
    matrix = nx.to_pandas_adjacency(graph, weight="t")
    assert times_in(instance_for(matrix, 1, {"fires": 1, "times": "weight"})) == PATH
    assert times_in(ffp.Instance.from_networkx(graph, 1).with_rules(times="t")) == PATH


def test_the_quickest_of_repeated_edges_counts_and_each_direction_has_its_own():
    Path("e.csv").write_text("from,to,t\na,b,5\nb,a,3\na,b,4\na,a,0\n")
    assert times_in(ffp.read_instance("e.csv", fires="a", times="t")) == {
        ("a", "b"): 3,
        ("b", "a"): 3,
    }
    directed = ffp.read_instance("e.csv", fires="a", times="t", directed=True)
    assert times_in(directed) == {("a", "b"): 4, ("b", "a"): 3}
    with pytest.raises(ffp.InputError, match=r"unknown edge column or attribute 'time'.*from: t"):
        ffp.read_instance("e.csv", fires="a", times="time")


def test_times_with_many_digits_keep_six_at_least_or_are_refused():
    times = {(0, 1): 1 / 3, (1, 2): 1e6 * math.pi}
    found = times_in(ffp.Instance.from_networkx(nx.path_graph(3), 0, times=times))
    assert (found["0", "1"], found["1", "2"]) == pytest.approx(tuple(times.values()), rel=1e-6)
    with pytest.raises(ffp.InputError, match="too widely"):
        ffp.Instance.from_networkx(nx.path_graph(3), 0, times=times | {(1, 2): 1e13})


def raster(name, rows):
    header = f"ncols {len(rows[0])}\nnrows {len(rows)}\nxllcorner 0\nyllcorner 0\ncellsize 30"
    np.savetxt(name, rows, "%g", header=header, comments="")
    return name


def test_half_of_each_edge_is_gone_at_the_speed_of_each_end():
    Path("speeds.csv").write_text("code,speed\n1,10\n2,5\n9,0\n")
    Path("by_label.csv").write_text("label,speed\n1,10\n2,5\n3,0\n4,10\n")
    fuel = raster("fuel.asc", [[1, 2], [9, 1]])
    plain = ffp.read_instance(fuel, fires=1, unburnable=9)
    array = np.array([[10, 5], [0, 10]])
    for speed in (
        "speeds.csv",
        "by_label.csv",
        raster("s.asc", array),
        array,
        pd.read_csv("speeds.csv"),
    ):
        instance = ffp.read_instance(fuel, fires=1, speed=speed, spread="edges")
        assert instance.graph.digest == plain.graph.digest
        assert times_in(instance)["1", "2"] == 15 / 10 + 15 / 5
        assert times_in(instance)["4", "1"] == pytest.approx(30 * 2**0.5 / 10, rel=1e-6)
    later = ffp.read_instance(fuel, fires=4, protect=[2, 3], unburnable="none").with_rules(
        speed="speeds.csv"
    )
    assert later.fingerprint == ffp.read_instance(fuel, fires=4, protect=2, speed=array).fingerprint
    Path("speeds.csv").write_text("code,speed\n1,10\n9,0\n")
    with pytest.raises(ffp.InputError, match=r"speeds\.csv: it has no speed for the code '2'"):
        ffp.read_instance(fuel, fires=1, speed="speeds.csv")


@pytest.mark.parametrize(("wind", "downwind", "upwind", "across"), [(270, 6, 4, 2), (0, 8, 2, 4)])
def test_the_wind_makes_an_ellipse(wind, downwind, upwind, across):
    fuel, e = raster("fuel.asc", np.full((3, 3), 10)), math.sqrt(1 - 1 / 2**2)
    for given in (wind, raster("wind.asc", np.full((3, 3), wind))):
        times = times_in(
            ffp.read_instance(fuel, fires=5, speed="code", wind=given, ellipse=2, spread="edges")
        )
        found = [times["5", str(cell)] for cell in (downwind, upwind, across)]
        assert found == pytest.approx([3, 3 * (1 + e) / (1 - e), 3 / (1 - e)], rel=1e-6)


def test_degrees_are_measured_in_metres_and_a_speed_of_0_cannot_burn():
    graph = nx.path_graph(4)
    places = [(10, 60, 1), (11, 60, 1), (11, 61, 1), (11, 62, 0)]
    nx.set_node_attributes(
        graph, {v: {"lon": x, "lat": y, "s": s} for v, (x, y, s) in enumerate(places)}
    )
    instance = ffp.Instance.from_networkx(graph, 0, speed="s")
    times = times_in(instance)
    assert (times["0", "1"], times["1", "2"]) == pytest.approx((55_600, 111_200), rel=1e-3)
    assert ffp.verify(instance, []).saved == 1
    with pytest.raises(ffp.InputError, match="the speed of '3' is 0"):
        ffp.Instance.from_networkx(graph, 3, speed="s")


DELAZERI = {
    "I": [0], "|V|": 3, "Vb": "NA", "H": 7.5, "t": [1, 2.5], "c": [1, 2], "delta": [5, 5],
    "arcs": [[0, 1, 2.25], [1, 2, 1]],
    "distance": {"coordinates": [[0, 0, 0], [0, 1, 0], [1, 1, 0]]},
}  # fmt: skip
HARRIS = {
    "Delay": 5, "ArrivalTimeTarget": 7.5, "ResAtTime": {"2.5": 2, "1": 1}, "Ignitions": [[0, 0]],
    "Nodes": [[0, 0], [0, 1], [1, 1]], "Arcs": {"((0, 0), (0, 1))": 2.25, "((0, 1), (1, 1))": 1},
}  # fmt: skip


def wsp(content):
    Path("instance.txt").write_text(json.dumps(content, indent=1))
    return ffp.read_instance("instance.txt")


def test_both_forms_of_a_wildfire_instance_bring_their_rules():
    graph = nx.DiGraph([(0, 1, {"t": 2.25}), (1, 2, {"t": 1})])
    rules = {"times": "t", "releases": "1:1,2.5:2", "until": 7.5, "delay": 5, "directed": True}
    stated = ffp.Instance.from_networkx(graph, 0, **rules)
    assert wsp(DELAZERI).fingerprint == wsp(HARRIS).fingerprint == stated.fingerprint


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DELAZERI | {"delta": [5, 6]}, "'delta' differs between releases"),
        (DELAZERI | {"Vb": [1]}, "'Vb' is a rule that ffp does not have"),
        (DELAZERI | {"c": [1]}, "'c' has 1 entries for 2 releases"),
        (DELAZERI | {"H": None}, "'H' must be a time"),
        (DELAZERI | {"I": [3]}, "names the vertex 3"),
        (
            DELAZERI | {"arcs": [[0, 1, 2], [1, 2, 0]]},
            "line 26: the time of the edge from '1' to '2'",
        ),
        (HARRIS | {"Arcs": {"((0, 0), (0, 1))": -1}}, "line 29: the time of the edge"),
        (HARRIS | {"Ignitions": [[5, 5]]}, "must be among the Nodes"),
    ],
)
def test_a_wildfire_instance_that_we_cannot_play_is_refused(content, message):
    with pytest.raises(ffp.InputError, match=message):
        wsp(content)
