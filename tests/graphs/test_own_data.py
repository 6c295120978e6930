"""Line lists, node tables, rasters, roads and areas, as their owners have them."""

import io
import json
import math
import os
import re
import shutil
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import ffp
from tests.graphs.samples import edges_of, read

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")


@pytest.fixture(autouse=True)
def misread(in_own_folder):
    shutil.copytree(Path(__file__).with_name("misread"), ".", dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("arguments", "n", "m"),
    [
        ("semicolon_in_cell.csv", 4, 4),
        ("semicolon_in_cell_header.csv", 4, 4),
        ("semicolon_in_some_cells.csv --format csv --columns source,target", 4, 4),
        ("semicolon_in_cell.csv --delimiter ;", 6, 4),
        ("na_infector.csv --skip-missing", 7, 4),
        ("undirected_column.csv --directed", 4, 5),
        ("undirected_option.json --directed", 3, 4),
        ("cytoscape_flat.json", 4, 3),
        ("cytoscape_elements_list.json", 4, 3),
        ("fuel.asc --neighbours 4", 25, 40),
        ("fuel.asc", 25, 72),
        ("stands.gwt", 4, 4),
        ("stands.gal", 4, 4),
        ("blank_infector.csv --columns infector,case_id --skip-missing", 5, 3),
        ("blank_infector.csv --skip-missing", 5, 3),
        ("source_label_header.csv", 4, 3),
        ("plain_words_header.csv --header", 4, 4),
        ("date_line.net", 3, 2),
        ("roads.tntp", 4, 4),
        ("neighbours_dict.json", 4, 3),
        ("path.csv --nodes values_superset.csv", 5, 3),
    ],
)
def test_a_file_has_its_true_size(cli, arguments, n, m):
    facts = json.loads(cli("info", "--json", *arguments.split()).out)
    assert (facts["n"], facts["m"]) == (n, m)


@pytest.mark.parametrize(
    ("arguments", "status", "advice"),
    [
        ("info fuel.asc --columns 1,2", 2, "--columns has no effect"),
        ("info na_infector.csv", 2, "--skip-missing"),
        ("info blank_infector.csv --columns infector,case_id", 2, "line 2: .*--skip-missing"),
        ("info backslash_quote.csv", 2, 'line 2: .* must be written ""'),
        ("solve path.csv --fire fir --values thousands_points.csv", 2, "could be 12345 or 12.345"),
        ("solve path.csv --fire fir --values node_table.csv", 2, "--nodes FILE --values COLUMN"),
        ("solve path.csv --fire fir --values values_superset.csv", 2, "line 3: .*--nodes FILE"),
        ("info path.csv --nodes node_table.csv --fire name=Yew", 2, "Some have 'Ash End'"),
        ("info path.csv --fire-at 1,2", 2, "needs coordinates"),
        ("info fuel.asc --fire-at 9000,0", 2, "off the map"),
        ("info fuel.asc --unburnable 1-3", 2, "every cell"),
    ],
)
def test_a_doubt_comes_with_advice(cli, arguments, status, advice):
    ran = cli(*arguments.split())
    assert (ran.status, bool(re.search(advice, ran.err))) == (status, True), ran.err


def values_of(instance):
    return dict(zip(map(str, instance.graph.labels), instance.rules.values.numbers, strict=True))


def labels_of(instance, vertices):
    return {instance.graph.name(vertex) for vertex in vertices}


@pytest.mark.parametrize(
    ("graph", "keywords", "values"),
    [
        ("comma_in_label.gdf", {"values": "people"}, {"a": 50, "b": 7}),
        ("path.csv", {"values": "id_label_value.csv"}, {"oak": 500, "elm": 20, "ash": 1}),
        ("path.csv", {"values": "year_header.csv"}, {"oak": 5, "elm": 6}),
        ("path.csv", {"values": "population", "nodes": "node_table.csv"}, {"oak": 500, "ash": 75}),
        ("path.csv", {"values": "value", "nodes": "values_superset.csv"}, {"yew": 9, "fir": 1}),
    ],
)
def test_values_come_from_the_right_column(graph, keywords, values):
    instance = ffp.read_instance(graph, fires="degree", unlisted_value=1, **keywords)
    assert values_of(instance).items() >= values.items()


@pytest.mark.parametrize(
    "header", ["infector,infectee", "Index case,Secondary case", "Quelle,Ziel", "who,whom"]
)
def test_a_header_of_any_words_is_told_by_its_rows(header):
    assert read(f"{header}\nc1,c2\nc1,c3\nc3,c4\n").graph.n == 4


@pytest.mark.parametrize(
    "text", ["p5,p6\np1,p2\np2,p3\np3,p4\n", "Eve,Fay,2\nAnn,Bo,1\nBo,Cy,1\nCy,Dee,3\n"]
)
def test_a_first_edge_that_stands_alone_stays_one_if_it_has_codes_or_a_weight(text):
    assert read(text).graph.n == 6


def test_a_first_edge_whose_end_recurs_far_below_is_no_header():
    assert read("Eve,Fay\n" + "Ann,Bo\n" * 6000 + "Bo,Fay\n").graph.n == 4


def test_only_a_bare_na_is_missing():
    text = '"from","to"\nNA,"a"\n"NA","b"\n"a,NA,c",NA\n'
    file = read(text, skip_missing=True)
    assert (file.graph.n, edges_of(file)) == (4, {frozenset({"NA", "b"})})
    with pytest.raises(ffp.InputError, match=r"line 2: NA .*--skip-missing"):
        read("from,to\nNA,a\nNA,b\na,c\n")
    frame = pd.DataFrame({"from": [None, "a", "a"], "to": ["d", "b", "c"]})
    frame.to_parquet("list.parquet")
    assert ffp.read_instance("list.parquet", fires="a", skip_missing=True).n == 4
    assert ffp.solve(frame, fires="b", skip_missing=True).saved == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,day\n,a,1\na,b,3\nTotal,,4\n", "line 4: this row is the sum"),
        ("from,to\n,a\na,b\n```\n", "line 4: expected a label"),
        ("day,case,by\n1,c1,\n3,c2,c1\n4,c3,c1\n", "unclear which two"),
    ],
)
def test_skipping_makes_no_vertex_of_a_footer_or_a_day(text, cause):
    with pytest.raises(ffp.InputError, match=cause):
        read(text, skip_missing=True)


PEOPLE = pd.DataFrame(
    {
        "age": [30, 30, 7, 51, 64],
        "person": ["oak", "elm", "ash", "fir", "yew"],
        "role": ["nurse", "Nurse", "case", "case", None],
        "lon": [0.0, 1.5, 0, 3, 9],
        "lat": [80.0, 80, 81, 80, 80],
    }
)
SAVINGS = {
    "a.csv": PEOPLE.to_csv,
    "b.csv": lambda path: PEOPLE.to_csv(path, sep=";", decimal=",", index=False),
    "c.tsv.gz": lambda path: PEOPLE.to_csv(path, sep="\t", index=False),
    "d.xlsx": lambda path: PEOPLE.to_excel(path, startrow=2),
    "e.parquet": lambda path: PEOPLE.set_index("person").to_parquet(path),
    "f.json": lambda path: PEOPLE.to_json(path, orient="records"),
}


@pytest.mark.parametrize("name", SAVINGS)
def test_a_node_table_gives_values_fires_and_sets(name):
    SAVINGS[name](name)
    rules = {"values": "age", "protect": "role=nurse", "undefendable": ["@cases.txt", "age=64"]}
    instance = ffp.read_instance("path.csv", nodes=name, fires="role=case", **rules)
    assert values_of(instance) == dict(zip(PEOPLE["person"], PEOPLE["age"], strict=True))
    assert labels_of(instance, instance.fires) == {"ash", "fir"}
    assert labels_of(instance, instance.rules.protect) == {"oak", "elm"}
    assert labels_of(instance, instance.rules.undefendable) == {"oak", "fir", "yew"}
    near = ffp.read_instance("path.csv", nodes=name, fire_at=(1.4, 80.7))  # degrees are not square
    assert labels_of(near, near.fires) == {"ash"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,2\n2,3\n3,1\n", "'a' and 'b' could each hold the labels"),
        ("id,x\n1,5\n1,6\n", "line 3: '1' has another row at line 2"),
        ("id,x\nu,v\n", "no column holds the graph's labels"),
        ("1,5\n2,6\n", "line 1: expected a header"),
        ("id,x\n1,5\n2,Lee, A\n3,7\n", "line 3: this row has 3 cells"),
    ],
)
def test_a_node_table_that_could_be_misread_is_refused(text, cause):
    Path("nodes.csv").write_text(text)
    with pytest.raises(ffp.InputError, match=cause):
        read("1 2\n2 3\n", nodes="nodes.csv")


def test_a_solution_and_an_experiment_find_their_node_table(cli, monkeypatch):
    flags = ("--nodes", "values_superset.csv", "--values", "value", "--fire", "@cases.txt")
    flags += ("--unlisted-value", 1)
    assert cli("solve", "path.csv", *flags, "--method", "greedy", "--out", "s.json").status == 0
    keys = 'instances = "path.csv"\nnodes = "values_superset.csv"\nfires = "@cases.txt"\n'
    Path("e.toml").write_text(keys)
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert cli("verify", "../path.csv", "../s.json").status == 0
    (run,) = ffp.run_experiment("../e.toml", dry_run=True).runs
    assert (run.instance.n, labels_of(run.instance, run.instance.fires)) == (5, {"oak", "fir"})


def raster(codes, name="r.asc"):
    header = f"NCOLS {len(codes[0])}\nnrows {len(codes)}\nxllcenter 105\nyllcorner 200\ncellsize 10"
    np.savetxt(name, codes, "%g", header=header + "\nNODATA_value -1", comments="")
    return name


@pytest.mark.parametrize("neighbours", [4, 8])
def test_a_raster_is_the_grid_of_its_burnable_cells(neighbours):
    rng = np.random.default_rng(0)
    for _ in range(40):
        codes = rng.choice([-1, 0, 2, 7, 100, 103], rng.integers(1, 9, 2))
        codes[0, 0], width = 2, codes.shape[1]
        cells = {(r, c): r * width + c + 1 for r, c in np.argwhere(np.isin(codes, [2, 7])).tolist()}
        reach = 1.5 if neighbours == 8 else 1
        graph = nx.Graph(
            (cells[p], cells[q]) for p in cells for q in cells if 0 < math.dist(p, q) <= reach
        )
        graph.add_nodes_from(cells.values())
        unburnable = "0,100-105" if np.isin(codes, [0, 100, 103]).any() else "none"
        keys = {"neighbours": neighbours, "unburnable": unburnable, "edge": "closed"}
        ours = ffp.read_instance(raster(codes), fires=1, **keys)
        assert ours.fingerprint == ffp.Instance.from_networkx(graph, 1).fingerprint


def test_places_values_and_undefendable_cells_of_a_raster():
    land, whole = raster([[1, 1, -1], [1, 2, 1]]), {"unburnable": "none", "edge": "closed"}
    rules = {"values": raster([[5, 0, 9], [2.5, -1, 7]], "v.asc"), "protect": "code=2"}
    rules["undefendable"] = raster([[0, 1, 1], [-1, 0, 3]], "u.asc")
    instance = ffp.read_instance(land, fire_at=["101,219", (129, 201)], **rules, **whole)
    assert labels_of(instance, instance.fires) == {"1", "6"}
    assert values_of(instance) == {"1": 5, "2": 0, "4": 2.5, "5": 0, "6": 7}
    assert labels_of(instance, instance.rules.undefendable) == {"2", "6"}
    assert labels_of(instance, instance.rules.protect) == {"5"}
    with pytest.raises(ffp.InputError, match="is 5 by 5, but the graph is 3 by 2"):
        ffp.read_instance(land, fires=1, values=np.ones((5, 5)), **whole)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("nrows 5", "nrows 5000000", "line 1: 5 by 5,000,000 cells are more than the limit"),
        ("1 1 2 3 3", "1 1 2 3", "line 9: this row has 4 cells"),
        ("1 1 2 3 3\n", "", "there are 20 cells"),
        ("1 1 2 3 3", "1 1 2,500 3 3", "line 9: expected a number"),
    ],
)
def test_a_damaged_raster_is_refused(old, new, cause):
    with pytest.raises(ffp.InputError, match=cause):
        read(Path("fuel.asc").read_text().replace(old, new))


def test_real_landscapes_and_roads_have_their_stated_sizes(shared):
    stated = pd.read_csv(shared / "networks/SOURCES.tsv", sep="\t", index_col="file")
    for name, place, keys in (
        ("dogrib.asc", "475000,5728000", {"unburnable": "100-105"}),
        ("ChicagoRegional_net.tntp", "712470,1855780", {"directed": False}),
    ):
        instance = ffp.read_instance(shared / "networks" / name, fire_at=place, **keys)
        assert [instance.n, instance.m] == stated.loc[name].iloc[1:3].tolist()
    assert labels_of(instance, instance.fires) == {"1"}


def workbook(*rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def test_a_workbook_s_formulas_and_errors_lose_no_edge_in_silence():
    head = (["source", "target"], ["a", "b"])
    with pytest.raises(ffp.InputError, match="line 3: an endpoint is a formula without"):
        read(workbook(*head, ["=B2", "=A2"]))
    with pytest.raises(ffp.InputError, match=r"line 3: .* #N/A"):
        read(workbook(*head, ["#N/A", "c"]))
    assert read(workbook(*head, ["#N/A", "c"]), skip_missing=True).graph.n == 3
    assert read(workbook(*head, ["b", "c", "=1+1"])).graph.m == 2


def test_a_workbook_may_hold_adjacency_lists_or_be_strict():
    lists = workbook(["a", "b", "c", "d"], ["b", "c"])
    assert read(lists, format="adjlist").graph.m == 4
    strict = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(lists)) as old, zipfile.ZipFile(strict, "w") as new:
        for name in old.namelist():
            usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
            new.writestr(name, re.sub(usual, rb"purl.oclc.org/ooxml/\1/", old.read(name)))
    assert read(strict.getvalue(), format="adjlist").graph.m == 4


def test_json_lists_are_neighbours_or_columns():
    assert read('{"source": ["a", "b"], "target": ["b", "c"]}').graph.m == 2
    with pytest.raises(ffp.InputError, match="vertices or columns"):
        read('{"who": ["a", "b"], "whom": ["b", "c"]}')


def test_values_and_lists_may_come_through_a_pipe():
    def piped(data):
        reading, writing = os.pipe()
        os.write(writing, data)
        os.close(writing)
        return f"/dev/fd/{reading}"

    instance = ffp.read_instance(
        "path.csv", fires="@" + piped(b"oak\n"), values=piped(b"elm,5\n"), unlisted_value=0
    )
    assert (labels_of(instance, instance.fires), values_of(instance)["elm"]) == ({"oak"}, 5)
