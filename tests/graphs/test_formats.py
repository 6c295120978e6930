"""One small graph in every format, saved in every way, and what is refused."""

import bz2
import csv
import gzip
import re
from pathlib import Path

import pytest

import ffp
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions
from ffp.support.text import read_text
from tests.graphs.samples import FILES, FROM_0, edges_of, read, shape

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")

SAVINGS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", " \n").encode(),
    "title": lambda text: f"My network\n\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


UNTITLED = ("adjlist", "json", "graph6", "sparse6", "tgf", "lgl")  # they leave no room for a title


@pytest.mark.parametrize(
    ("format", "saving"),
    [(f, s) for f in FILES for s in SAVINGS if s != "title" or f not in UNTITLED],
)
def test_each_format_is_known_by_content_however_it_is_saved(format, saving):
    labels, text = FILES[format]
    file = read(SAVINGS[saving](text), encoding="cp1252" if saving == "cp1252" else None)
    assert (file.graph.n, edges_of(file)) == (4, shape(labels))


@pytest.mark.parametrize("format", ["benchmark", "mtx", "dimacs", "metis", "pajek-lists"])
@pytest.mark.parametrize("cells", ["{};", '"{}",', "{}\t"])
def test_numbers_that_went_through_a_spreadsheet_are_read(format, cells):
    labels, text = FILES[format]
    rows = ["".join(map(cells.format, line.split())) for line in text.splitlines()]
    assert edges_of(read("\n".join(rows))) == shape(labels)


@pytest.mark.parametrize(
    "text",
    [
        "SOURCE;Target\na;b\na;c\nb;c\nc;d\n",
        '"From" , "To"\n"a","b"\n"a" ,"c"\n b , c \n"c","d"\n',
        "Contacts of May,,\n,,\nid,Source,Target\n1,a,b\n2,a,c\n,,\n3,b,c\n4,c,d\n",
        'weight,target_id,note,source_id\n1,b,"two\nlines",a\n1,c,,a\n2,c,"x, y",b\n1,d,,c\n',
        "sep=;\nnode1;node2;weight\na;b;0,5\na;c;1,5\nb;c;2\nc;d;1\n",
        "person,friend,since\na,b,2001\na,c,2002\nb,c,2003\nc,d,2004\n",
        "a b 0,5\na c 1,5\nb c 2,0\nc d 1,0\n",
        "source,target\na,b\na,c\nsource,target\nb,c\nc,d\n",
        "# time source target\n10 a b\n20 a c\n30 b c\n40 c d\n",
        "a|b\na|c\nb|c\nc|d\nd|d\n",
    ],
)
def test_tables_as_people_save_them(text):
    assert edges_of(read(text)) == shape("abcd")


@pytest.mark.parametrize("last", ["d\te", "d&amp;", "d|e"])
def test_another_delimiter_in_one_label_does_not_change_the_dialect(last):
    assert edges_of(read(f"a,b\na,c\nb,c\n{last},c\n")) == shape(["a", "b", "c", last])


@pytest.mark.parametrize(
    "pair",
    [
        ("3", "3.0"),
        ("a b", "a\xa0b"),
        ("é", "e\u0301"),
        ("3", "3E+00"),
        ("Ann", "ANN"),
        ("7", "007"),
    ],
)
def test_labels_that_look_alike_stop_unless_they_are_said_to_be_exact(pair):
    text = "source,target\n{},1\n{},1\n".format(*pair)
    with pytest.raises(ffp.InputError, match="--labels exact"):
        read(text)
    assert read(text, labels="exact").graph.n == 3


def test_labels_that_begin_like_comments_are_kept():
    text = "# tags\n#a,#b\n#a,#c\n#b,#c\n#c,#d\n"
    assert edges_of(read(text)) == shape(["#a", "#b", "#c", "#d"])


def test_networkx_tuples_are_labels():
    assert read("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n").graph.labels == (
        "(0, 0)",
        "(0, 1)",
        "(1, 1)",
    )


def test_the_two_sides_of_a_bipartite_konect_file_stay_apart():
    assert read("% bip unweighted\n1 1\n1 2\n").graph.labels == ("L1", "R1", "R2")


def test_an_empty_metis_line_is_an_isolated_vertex():
    file = read("3 1\n3\n\n1\n", "g.graph")
    assert (file.graph.n, edges_of(file)) == (3, {frozenset("13")})


@pytest.mark.parametrize(
    ("text", "option", "value", "labels"),
    [
        ("when,who,whom\n10,a,b\n20,a,c\n30,b,c\n40,c,d\n", "columns", "WHO,whom", "abcd"),
        ("100 0 1\n200 0 2\n300 1 2\n400 2 3\n", "columns", "2,3", FROM_0),
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", "format", "matrix", FROM_0),
        ("0 1 7\n0 2\n1 2\n2 3\n", "columns", "1,2", FROM_0),
    ],
)
def test_an_unclear_table_names_the_option_that_settles_it(text, option, value, labels):
    with pytest.raises(ffp.InputError, match=rf"graph, line \d: .*--{option}"):
        read(text)
    assert edges_of(read(text, **{option: value})) == shape(labels)


def test_a_first_row_that_may_be_a_header_stops():
    text = "me,you\na,b\na,c\nb,c\nc,d\n"
    with pytest.raises(ffp.InputError, match=r"line 1.*--header or --no-header"):
        read(text)
    assert read(text, header=False).graph.n == 6
    assert edges_of(read(text, header=True)) == shape("abcd")


def test_what_is_dropped_is_said_in_one_note():
    with pytest.warns(ffp.InputWarning) as notes:
        read("% asym\n1 2 5\n2 1 5\n3 3 5\n2 3 5\n", directed=False)
    assert len(notes) == 1
    assert "1 repeated edge, 1 self-loop, directions, weights" in str(notes[0].message)


def test_a_code_page_is_never_guessed_and_can_be_named():
    data = "Łódź,b\nb,c\n".encode("cp1250")
    with pytest.raises(ffp.InputError, match=r"line 1: not valid UTF-8.*--encoding"):
        read(data)
    assert "Łódź" in read(data, encoding="cp1250").graph.labels


def test_a_wrong_edge_count_is_noted_with_both_counts_and_either_reading_can_be_had():
    text = "1\n4\n2\n0\n2\n0 3\n0 1\n1 2\n2 3\n"
    with pytest.warns(ffp.InputWarning, match="declares 2 edges, but lists 3"):
        file = read(text)
    assert (file.graph.m, file.fires) == (3, (0, 3))
    assert edges_of(read(text, edges="declared")) == {frozenset("01"), frozenset("12")}


BOMB = '<?xml version="1.0"?>\n<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>\n'
BOMB += "<graphml>&b;</graphml>"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.in", "1\n4\n1\n0\n1\n0\n0 9\n", "line 7: vertex 9 is not in the graph"),
        ("g.in", "1\n4\n1\n0\n1\n7\n0 1\n", "line 6: vertex 7 is not in the graph"),
        ("g.in", "1\n4\n2\n0\n1\n0\n0 1\n1 x\n", "line 8: expected a vertex number, found 'x'"),
        ("g.in", "1\n4\n2\n0\n1\n0\n0 1\n1\n", "line 8: expected two vertex numbers"),
        ("g.in", "1\nfour\n1\n0\n1\n0\n0 1\n", "line 2: expected the number of vertices"),
        ("g.in", "1\n4\n", "ends before the number of edges"),
        ("g.in", "1\n99999999999\n1\n0\n1\n0\n0 1\n", "line 2: .* more than the limit"),
        ("g.mtx", "%%MatrixMarket matrix coordinate\n3 4 1\n1 2\n", "line 2: the matrix is 3 by 4"),
        ("g.mtx", "%%MatrixMarket matrix coordinate\n9 9 9999999999\n", "line 2: .* the limit"),
        ("g.col", "p edge 99999999999 1\n", "line 1: .* more than the limit"),
        ("g.net", "*Vertices 99999999999\n", "line 1: .* more than the limit"),
        ("g.graph", "99999999999 1\n", "line 1: .* more than the limit"),
        ("g.graph", "3 2\n2\n1 3\n1\n", "line 3: vertex 2 lists 3, which does not list it back"),
        ("g.csv", "a,b\nb,\nc,d\n", "line 2: expected an edge's two endpoints"),
        ("g.csv", 'a,b\n"b,c\nc,d\n', "line 2: the quotes"),
        ("g.csv", "source,target\na,b\nSmith, J,b\n", "line 3: this row has 3 cells"),
        ("g.txt", "Ann Lee Bob Ray\nAnn Lee Cy Young\n", "line 1: .*put them in quotes"),
        ("g.gml", "graph [\n node [ id 0 ]\n edge [ = ] ]\n", "line 3: bad GML"),
        (
            "g.graphml",
            '<graphml>\n<edge source="a" target="b"/></graphml>',
            "line 2: an edge names",
        ),
        ("g.graphml", "<graphml>\n<node id='a'>\n</graphml>", "line 3: bad XML"),
        ("g.graphml", BOMB, "line 2: the XML entity 'a' is refused"),
        ("g.txt", "<!DOCTYPE html>\n<p>Not found</p>", "looks like a web page"),
        ("g.csv", "c,b,a,\n1,1,0,a\n1,0,1,b\n0,1,1,c\n", "line 1: this looks like an adjacency"),
        ("g.csv", b"a\xff,b\nb,Jos\xc3\xa9\n", "line 1: not valid UTF-8"),
        ("g.txt", "", "the file is empty"),
        ("g.csv", "target,weight\na,1\nb,2\n", "line 1: a weight would be an endpoint"),
        ("g.xlsx", b"PK\x03\x04...", "damaged or cut short"),
        ("g.gz", gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "damaged or cut short"),
    ],
)
def test_bad_input_names_the_file_the_line_and_the_cause(name, content, cause):
    with pytest.raises(ffp.InputError, match=f"^{re.escape(name)}.*{cause}"):
        read(content, name)


def test_an_archive_that_unpacks_past_the_limit_is_refused():
    Path("g.gz").write_bytes(gzip.compress(b"1 2\n" * 2**20, mtime=0))
    with pytest.raises(ffp.InputError, match="unpacked, it holds more than the limit of 1 MiB"):
        read_text("g.gz", limit=2**20)


@pytest.mark.parametrize(
    "format", ["benchmark", "mtx", "dimacs", "metis", "gml", "graphml", "gexf"]
)
def test_a_format_that_states_its_size_notices_every_truncation(format):
    lines = FILES[format][1].splitlines(keepends=True)
    for kept in range(len(lines)):
        with pytest.raises(ffp.InputError):
            read("".join(lines[:kept]), format=format)


def test_real_files_read_at_their_true_size(shared):
    with (shared / "graphs/SOURCES.tsv").open() as sources:
        rows = list(csv.DictReader(sources, delimiter="\t"))
    graphs = [
        read_graph(shared / "graphs" / row["file"], ReadOptions(directed=False)).graph
        for row in rows
    ]
    assert len(rows) == 9
    assert [(graph.n, graph.m) for graph in graphs] == [
        (int(row["vertices"]), int(row["simple_undirected_edges"])) for row in rows
    ]
