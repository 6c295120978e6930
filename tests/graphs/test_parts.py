"""Files that hold several graphs, archives, directions and attributes, and the limits."""

import gzip
import io
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import ffp
from tests.graphs.samples import edges_of, read

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(members):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:xz") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content.encode()))
    return data.getvalue()


def workbook(members):
    data = io.BytesIO()
    with pd.ExcelWriter(data) as book:
        pd.DataFrame().to_excel(book, sheet_name="empty")
        for name, content in members.items():
            pd.read_csv(io.StringIO(content)).to_excel(book, sheet_name=name, index=False)
    return data.getvalue()


SEVERAL = {
    "gml": 'graph [ name "one" node [ id 7 ] ]\ngraph [ name "two" node [ id 1 ] node [ id 2 ] ]',
    "graphml": '<graphml><graph id="one"><node id="7"/></graph>'
    '<graph id="two"><node id="1"/><node id="2"/></graph></graphml>',
    "pajek": "*Network one\n*Vertices 1\n*Edges\n*Network two\n*Vertices 2\n*Edges\n",
    "dot": "graph one { 7 }\ngraph two { 1; 2 }",
    "json": '{"graphs": [{"id": "one", "nodes": {"7": {}}, "edges": []},'
    '{"id": "two", "nodes": {"1": {}, "2": {}}, "edges": []}]}',
}


@pytest.mark.parametrize("format", SEVERAL)
def test_several_graphs_are_named_and_picked(format):
    with pytest.raises(ffp.InputError, match=r"2 graphs: 1 'one', 2 'two'.*--part"):
        read(SEVERAL[format])
    assert [read(SEVERAL[format], part=part).graph.n for part in ("two", "2", "1")] == [2, 2, 1]
    with pytest.raises(ffp.InputError, match="--part '3' names no one graph"):
        read(SEVERAL[format], part="3")


@pytest.mark.parametrize("pack", [zipped, tarred, workbook])
def test_members_and_sheets_are_named_and_picked(pack):
    data = pack({"one": "from,to\na,b\n", "two": "from,to\nc,d\n"})
    with pytest.raises(ffp.InputError, match=r"1 'one', 2 'two'\. Pick one with --part"):
        read(data)
    assert edges_of(read(data, part="two")) == edges_of(read(data, part="2")) == {frozenset("cd")}


def test_an_archives_only_graph_is_found_and_nothing_is_written():
    members = {"README.txt": "Hi", "g/meta.g": "name: g", "../g/out.g": "% sym\n1 2\n"}
    assert read(zipped({"inner.tar.xz": tarred(members)})).graph.m == 1
    assert list(Path().iterdir()) == [Path("graph")]
    assert read(zipped({"a.dot": SEVERAL["dot"], "b": "1 2"}), part="a.dot::two").graph.n == 2


def test_a_solution_remembers_its_part(cli):
    Path("g.zip").write_bytes(zipped({"one": "a b\n", "two": "a c\nc d\n"}))
    assert cli("solve", "g.zip", "--part", "two", "--fire", "a", "--out", "s.json").status == 0
    assert cli("verify", "g.zip", "s.json").out.startswith("OK: saved 2")


@pytest.mark.parametrize(
    "text",
    [
        "digraph { node [w=1]; a [w=5]; a -> b; b -> c [dir=none] }",
        "nodedef>name VARCHAR,w DOUBLE default 1\na,5\nb\nc\n"
        "edgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN\na,b,true\nb,c,false\n",
        '{"directed": true, "nodes": [{"id": "a", "w": 5}, {"id": "b"}, {"id": "c"}], "edges": ['
        '{"source": "a", "target": "b"}, {"source": "b", "target": "c", "directed": false}]}',
        "*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\n1 2\n*Edges\n2 3\n*Vector w\n*Vertices 3\n5\n1\n1\n",
        "*Vertices 3\n1 a 0 0 box w 5\n2 b\n3 c\n*Arcs\n1 2\n*Edges\n2 3\n",
        '<gexf><graph defaultedgetype="directed"><attributes class="node">'
        '<attribute id="0" title="w"/>'
        '</attributes><node id="a"><attvalue for="0" value="5"/></node><node id="b"/><node id="c"/>'
        '<edge source="a" target="b"/><edge source="b" target="c" type="mutual"/></graph></gexf>',
    ],
)
def test_directions_and_attributes_reach_the_rules(text):
    Path("g").write_text(text)
    instance = ffp.read_instance("g", fires="a", values="w", unlisted_value=1)
    assert instance.graph.edges().tolist() == [[0, 1], [1, 2], [2, 1]]
    assert instance.weights.tolist() == [5, 1, 1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: "graph {" + "{" * 10**5, "nested more than the limit"),
        (lambda: "graph [" + " a [" * 10**5, "nested more than the limit"),
        (lambda: "<graphml>" + "<a>" * 10**5, "nested more than the limit"),
        (lambda: "[" * 10**5, "nested too deeply"),
        (
            lambda: zipped(
                {"a": zipped({"b": zipped({"c": zipped({"d": zipped({"e": "1 2"})})})})}
            ),
            "nested",
        ),
        (lambda: ":~~~~~~~~\n", "more than the limit"),
        (lambda: "1 2 " * 2**21, "line 1: the line is longer than the limit"),
        (
            lambda: "graph { {%s} -- {%s} }" % (2 * (" ".join(map(str, range(11_000))),)),
            "the limit",
        ),
    ],
)
def test_input_past_a_limit_is_refused(content, cause):
    with pytest.raises(ffp.InputError, match=cause):
        read(content())


@pytest.mark.parametrize(
    "content",
    [lambda: b'*Vertices 20000000\n1 "oak"\n', lambda: gzip.compress(b"1 2\n" * 10**6) * 100],
)
def test_what_cannot_fit_in_4_gb_is_refused_in_a_line(content):
    Path("g").write_bytes(content())
    line = f"ulimit -v 4000000; exec {sys.executable} -m ffp info g"
    ran = subprocess.run(["bash", "-c", line], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr.count("\n")) == (2, 1)
    assert "g: it is too large: reading it takes" in ran.stderr
