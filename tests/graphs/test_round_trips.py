"""Random graphs with awkward labels, through the writers of networkx, pandas and scipy."""

import json
import random
import warnings
from functools import partial
from itertools import product
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx
import scipy.io

import ffp
from ffp.graphs.objects import graph_from
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")
AWKWARD = [
    "007",
    "NA",
    "null",
    "Zoë",
    "北京",
    "#tag",
    "50%",
    "1e5",
    "-3",
    "O'Neil",
    "a&b<c",
    "TRUE",
]
SPLITTING = ["Ann Lee", "Smith, J", "a;b", "x|y", '5"']
LABELS = {
    "from 0": range(99),
    "from 1": range(1, 99),
    "large": range(10**9, 10**9 + 999, 7),
    "words": [f"v{number}" for number in range(99)],
    "awkward": AWKWARD,
    "splitting": AWKWARD + SPLITTING,
    "tuples": list(product(range(4), repeat=2)),
}


def random_graph(seed):
    rng = random.Random(seed)
    n, pool = rng.randint(5, 12), list(LABELS.values())[seed % len(LABELS)]
    graph = nx.random_labeled_tree(n, seed=seed)
    graph.add_edges_from(nx.gnp_random_graph(n, rng.choice([0.15, 0.3, 0.6]), seed).edges)
    if rng.random() < 0.5:
        weights = {edge: rng.choice([0.5, 2.25, 7.0]) for edge in graph.edges}
        nx.set_edge_attributes(graph, weights, "weight")
    labels = pool[:n] if isinstance(pool, range) else rng.sample(pool, n)
    return nx.relabel_nodes(graph, dict(enumerate(labels)))


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def frame(convert, method, **options):
    def write(graph, path):
        texts = nx.relabel_nodes(graph, lambda v: str(v) if isinstance(v, tuple) else v)
        getattr(convert(texts), method)(path, **options)

    return write


def unnamed(graph):
    return pd.DataFrame(list(graph.edges))


def named(write):
    return lambda graph, path: write(nx.relabel_nodes(graph, str), path)


def dense(graph):
    return nx.to_numpy_array(graph)


TABLES = {"edges": nx.to_pandas_edgelist, "matrix": nx.to_pandas_adjacency}
# Each keeps the labels, unless its name says from which number it counts.
WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.gml": named(nx.write_gml),
    "g.net": named(nx.write_pajek),
    "links.json": as_json(partial(nx.node_link_data, edges="links")),
    "edges.json": as_json(partial(nx.node_link_data, edges="edges")),
    "adjacency.json": as_json(nx.adjacency_data),
    "cytoscape.json": as_json(lambda graph: nx.cytoscape_data(nx.relabel_nodes(graph, str))),
    "from0.g6": nx.write_graph6,
    "from0.s6": lambda graph, path: nx.write_sparse6(
        nx.convert_node_labels_to_integers(graph), path
    ),
    "from0 bare": partial(nx.write_graph6, header=False),
    "from1.mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
    "from1 dense.mtx": lambda graph, path: scipy.io.mmwrite(path, dense(graph)),
    "from1 general.mtx": lambda graph, path: scipy.io.mmwrite(
        path, dense(graph), symmetry="general"
    ),
    "from0 numbered.csv": frame(lambda graph: pd.DataFrame(dense(graph)), "to_csv", index=False),
    "from0 flags.csv": frame(lambda graph: pd.DataFrame(dense(graph) > 0), "to_csv"),
    "unnamed.csv": frame(unnamed, "to_csv"),
    "unnamed.parquet": frame(unnamed, "to_parquet"),
    "records.json": frame(nx.to_pandas_edgelist, "to_json", orient="records"),
    "quoted.csv": frame(nx.to_pandas_edgelist, "to_csv", quoting=1),
    "as R.txt": frame(nx.to_pandas_edgelist, "to_csv", sep=" ", index_label=False, quoting=1),
}
for sign, mark in {"space": " ", "comma": ",", "tab": "\t"}.items():
    WRITERS |= {
        f"{sign}.edges": partial(nx.write_edgelist, delimiter=mark),
        f"{sign} bare.edges.gz": partial(nx.write_edgelist, delimiter=mark, data=False),
        f"{sign} weighted.edges.bz2": partial(nx.write_weighted_edgelist, delimiter=mark),
        f"{sign} adjacency": partial(nx.write_adjlist, delimiter=mark),
        f"{sign} multiline": partial(nx.write_multiline_adjlist, delimiter=mark),
    }
for (kind, convert), index in product(TABLES.items(), (True, False)):
    if kind == "edges" or index:
        WRITERS |= {
            f"{kind} {index}.csv": frame(convert, "to_csv", index=index),
            f"{kind} {index}.tsv.xz": frame(convert, "to_csv", index=index, sep="\t"),
            f"{kind} {index}.csv.zip": frame(convert, "to_csv", index=index, sep=";", decimal=","),
            f"{kind} {index}.xlsx": frame(convert, "to_excel", index=index),
            f"{kind} {index}.parquet": frame(convert, "to_parquet", index=index),
        }


def pairs(edges, name=str):
    return {frozenset(map(name, edge)) for edge in edges}


def as_read(file):
    return file.graph.n, pairs(file.graph.edges().tolist(), file.graph.name)


@pytest.mark.parametrize("name", WRITERS)
def test_a_written_graph_reads_back_equal_or_is_refused(name):
    splits = "edges." in name or name.endswith((".edges", "adjacency"))  # networkx quotes nothing
    for seed in [*range(7 if "xlsx" in name else 49), 194, 246]:
        graph, first = random_graph(seed), name[4] if name.startswith("from") else None
        WRITERS[name](graph, Path(name))
        if first:
            graph = nx.convert_node_labels_to_integers(graph, int(first))
        try:
            file = read_graph(name, ReadOptions(skip_missing=False))
        except ffp.InputError as error:
            if "#tag" in graph and "--no-comments" in str(error):
                continue
            assert splits and set(SPLITTING).intersection(graph), (seed, error)
        else:
            assert as_read(file) == (len(graph), pairs(graph.edges)), seed


OBJECTS = {
    "networkx": nx.MultiGraph,
    "igraph": lambda graph: igraph.Graph.from_networkx(graph, vertex_attr_hashable="name"),
    "rustworkx": rustworkx.networkx_converter,
    "rustworkx with attributes": partial(rustworkx.networkx_converter, keep_attributes=True),
    "edges": nx.to_pandas_edgelist,
    "unnamed": unnamed,
    "adjacency": lambda graph: nx.to_pandas_adjacency(nx.relabel_nodes(graph, str)),
    "from0 sparse": nx.to_scipy_sparse_array,
    "from0 dense": dense,
}


@pytest.mark.parametrize("kind", OBJECTS)
def test_a_graph_from_python_is_read_as_it_is(kind):
    for graph in map(random_graph, range(70)):
        file = graph_from(OBJECTS[kind](graph), ReadOptions(skip_missing=False))
        if kind.startswith("from0"):
            graph = nx.convert_node_labels_to_integers(graph)
        assert as_read(file) == (len(graph), pairs(graph.edges))


@pytest.mark.parametrize("kind", ["igraph", "rustworkx", "from0 sparse", "from0 dense"])
def test_directions_are_followed_as_for_files_unless_they_are_dropped(kind):
    graph = nx.DiGraph([(0, 1, {"weight": 2}), (2, 1, {"weight": 3}), (1, 3, {"weight": 3})])
    with pytest.warns(ffp.InputNote, match="without its directions, weights"):
        assert ffp.solve(OBJECTS[kind](graph), 1, fires=1, directed=False).saved == 1
    assert ffp.solve(OBJECTS[kind](graph), 1, fires=1).saved == 3


def test_a_data_frame_keeps_its_labels_and_says_when_its_columns_are_unclear():
    table = pd.DataFrame({"day": [1, 1, 2], "edges": [7, 8, 9], "other": [8, 9, 10]})
    with pytest.raises(ffp.InputError, match='columns="2,3"'):
        ffp.solve(table, fires=7)
    assert ffp.solve(table, fires=7, columns=["edges", "other"]).strategy == [[8]]
    with warnings.catch_warnings(action="error"):
        assert ffp.solve(table[["edges", "other"]], fires="degree").fires == [8]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (np.ones((3, 2)), "a square of numbers"),
        (np.array([[0, np.nan], [1, 0]]), "is NaN"),
        (pd.DataFrame({"source": [1, 2], "target": [2, None]}), "row 1 lacks an endpoint"),
        (pd.Series([1]), "not a Series"),
        ("graph.txt", "use read_instance"),
    ],
)
def test_what_is_no_graph_is_refused(given, cause):
    with pytest.raises(ffp.InputError, match=cause):
        ffp.solve(given, fires=1)


def test_a_batch_takes_graphs_from_python():
    path = nx.path_graph(4)
    entries = [unnamed(path), dense(path), {"graph": path, "name": "path", "fires": 3}]
    runs = ffp.run_experiment(instances=entries, fires=0, dry_run=True).runs
    assert [run.instance.name for run in runs] == ["graph 1", "graph 2", "path"]
    assert len({run.instance.graph.digest for run in runs}) == 1
