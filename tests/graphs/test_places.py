"""Coordinates, GeoTIFF, and rasters and node tables that come from Python."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rasterio

import ffp

PLACED = {
    "g.net": '*Vertices 2\n1 "a" 0.1 0.2 0.5\n2 "b" 3 -4 0.5\n*Edges\n1 2\n',
    "g.dot": 'graph { a [pos="0.1,0.2!"]; b [pos="3,-4"]; a -- b }',
    "g.gml": 'graph [ node [ id 0 label "a" graphics [ x 0.1 y 0.2 ] ]\n'
    'node [ id 1 label "b" graphics [ x 3 y -4 ] ] edge [ source 0 target 1 ] ]',
    "g.gexf": '<gexf xmlns:viz="v"><graph><node id="a"><viz:position x="0.1" y="0.2"/></node>'
    '<node id="b"><viz:position x="3" y="-4"/></node><edge source="a" target="b"/></graph></gexf>',
}
CODES = np.array([[1, 1, 9, 1], [1, 2, 9, 1], [0, 1, 1, 1]], np.uint8)  # 0 is NODATA


@pytest.mark.parametrize("name", PLACED)
def test_positions_become_coordinates(name):
    Path(name).write_text(PLACED[name])
    instance = ffp.read_instance(name, fire_at=(2.5, -3))
    plan = ffp.solve(instance, method=lambda *_: []).plan()
    assert plan[["vertex", "state", "x", "y"]].values.tolist() == [
        ["b", "fire", 3, -4],
        ["a", "burned", 0.1, 0.2],
    ]


def test_a_position_from_python_or_a_node_table_is_a_coordinate_for_every_purpose():
    graph = nx.path_graph("ab")
    Path("n.csv").write_text('id,pos\na,"1,2"\nb,"3,-4"\n')
    nx.write_edgelist(graph, "g.txt", data=False)
    from_table = ffp.read_instance("g.txt", nodes="n.csv", fire_at=(3, -3))
    nx.set_node_attributes(graph, {"a": (1, 2), "b": (3, -4)}, "pos")
    for instance in (from_table, ffp.Instance.from_networkx(graph, "b")):
        plan = ffp.solve(instance, method="nothing").plan()
        assert plan[["x", "y"]].values.tolist() == [[3, -4], [1, 2]]


def test_a_position_replaces_no_attribute_and_need_not_be_a_pair():
    graph = nx.path_graph(2)
    graph.add_nodes_from([(0, {"pos": np.array(3.0)}), (1, {"pos": 7})])
    assert set(ffp.Instance.from_networkx(graph, 0).attributes) == {"pos"}
    graph.add_nodes_from([(0, {"pos": (1, 2), "x": 5}), (1, {"pos": (3, 4), "x": 6})])
    assert ffp.solve(graph, fires=0, values="x", method="greedy").score == 6


def test_the_zeros_that_networkx_writes_in_pajek_are_no_coordinates():
    nx.write_pajek(nx.path_graph("abc"), "g.net")
    assert "x" not in ffp.read_instance("g.net", fires="a").attributes


def write_tiff(name, *bands):
    height, width = bands[0].shape
    place = {"crs": "EPSG:32611", "transform": rasterio.Affine(10, 0, 500, 0, -10, 930)}
    size = (width, height, len(bands))
    with rasterio.open(
        name, "w", "GTiff", *size, dtype="uint8", nodata=0, compress="lzw", **place
    ) as file:
        file.write(np.stack(bands))


def test_a_raster_is_the_same_from_ascii_geotiff_and_an_array(cli):
    rows = "\n".join(" ".join(map(str, row)) for row in CODES)
    header = "ncols 4\nnrows 3\nxllcorner 500\nyllcorner 900\ncellsize 10\nNODATA_value 0\n"
    Path("r.asc").write_text(header + rows)
    write_tiff("r.tif", CODES)
    text, tiff = (
        ffp.read_instance(name, fire_at=(515, 915), unburnable=9, values=name, edge="closed")
        for name in ("r.asc", "r.tif")
    )
    keys = {"method": "greedy", "fires": CODES == 2, "unburnable": 9, "values": CODES}
    array = ffp.solve(np.ma.masked_equal(CODES, 0), **keys)
    assert (tiff.n, tiff.m, array.fires) == (9, 14, [6])
    assert text.fingerprint == tiff.fingerprint == array.fingerprint
    flags = ("--unburnable", 9, "--edge", "closed", "--method", "greedy")
    cli("solve", "r.tif", "--fire", 6, *flags, "--out", "p.geojson")
    written = json.loads(Path("p.geojson").read_text())
    assert written["input_crs"] == "EPSG:32611"
    assert [written["features"][0]["properties"][name] for name in "xy"] == [515, 915]


def test_a_geotiff_that_cannot_be_read_says_why():
    write_tiff("r.tif", CODES, CODES + 1)
    with pytest.raises(ffp.InputError, match=r"r\.tif.*2 bands.*--part"):
        ffp.read_instance("r.tif", fires=1)
    assert ffp.read_instance("r.tif", fires=1, part=2, unburnable="none").n == 12
    Path("cut.tif").write_bytes(Path("r.tif").read_bytes()[:60])
    with pytest.raises(ffp.InputError, match=r"cut\.tif.*damaged"):
        ffp.read_instance("cut.tif", fires=1)


def test_a_square_array_with_a_diagonal_must_be_called_a_matrix_or_a_raster():
    keys = {"fires": 1, "method": "greedy"}
    with pytest.raises(ffp.InputError, match='format="raster" or format="matrix"'):
        ffp.solve(np.ones((4, 4)), **keys)
    assert ffp.solve(np.ones((4, 4)), format="matrix", **keys).n == 4
    assert ffp.solve(np.ones((4, 4)), format="raster", **keys).m == 42
    assert ffp.solve(np.ones((4, 4)), neighbours=4, **keys).m == 24
    assert ffp.solve(np.ones((2, 5)), fire_at=(0, 0), method="greedy").fires == [6]


@pytest.mark.parametrize("indexed", [False, True])
def test_a_data_frame_serves_as_a_node_table(indexed):
    people = pd.DataFrame({"id": [0, 1, 2, 3], "risk": [1, 2.5, 4, 8], "ill": [1, 0, None, 0]})
    people = people.set_index("id").rename_axis(None) if indexed else people
    keys = {"fires": "ill=1", "values": "risk", "method": "greedy"}
    assert ffp.solve(nx.path_graph(3), nodes=people, **keys).score == 2.5 + 4 + 8


def test_a_column_of_directions_counts_in_parquet_and_in_a_data_frame():
    rows = [["a", "b", "Directed"], ["b", "c", "Undirected"]]
    edges = pd.DataFrame(rows, columns=["Source", "Target", "Type"])
    edges.to_parquet("e.parquet")
    assert ffp.read_instance("e.parquet", fires="a", directed=True).m == 3
    assert ffp.solve(edges, fires="a", directed=True, method="greedy").m == 3


def test_a_generated_graph_takes_a_node_table():
    Path("n.csv").write_text("id,x,y\n0,0,0\n1,5,0\n2,0,5\n3,5,5\n")
    entry = {"generate": "grid", "side": 2, "nodes": "n.csv", "fire_at": (4, 0)}
    (run,) = ffp.run_experiment(instances=entry, dry_run=True).runs
    assert (run.instance.fires, run.instance.attributes) == ((1,), {})


def test_a_table_of_two_words_alone_may_be_an_empty_one():
    Path("c.csv").write_text("giver,taker\n")
    with pytest.raises(ffp.InputError, match="--header or --no-header"):
        ffp.read_instance("c.csv", fires="degree")
