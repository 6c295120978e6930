"""Files that are easily taken for another graph than they hold."""

import csv
import re
from pathlib import Path

import pytest

import ffp
from ffp.graphs.read import read_graph
from ffp.graphs.read_options import ReadOptions
from tests.graphs.fuzzing import try_one
from tests.graphs.samples import FROM_1, edges_of, read, shape

pytestmark = pytest.mark.filterwarnings("ignore::ffp.InputWarning")
FOLDER = Path(__file__).with_name("awkward")
SIZES = list(csv.reader((FOLDER / "SIZES.tsv").read_text().splitlines()[1:], delimiter="\t"))


def advised(error):
    """The options that a refusal names first."""
    flag, value, header = re.search(
        r"--(\w+) (\d,\d|adjlist|matrix)( --header)?", str(error)
    ).groups()
    return {flag: value} | ({"header": True} if header else {})


SETTLED_BY = {
    "comment_two_words.txt": {"comments": True},
    "commented_out_edge.txt": {"comments": True},
    "hash_label_dropped.csv": {"comments": False},
    "hash_label_among_numbers.txt": {"comments": False, "labels": "exact"},
    "two_graphs.graphml": {"part": "1"},
    "second_network_ignored.paj": {"part": "1"},
    "two_networks.paj": {"part": "1"},
}


@pytest.mark.parametrize(("name", "n", "m"), SIZES)
def test_each_gives_its_true_size_or_advice_that_leads_to_it(name, n, m):
    options = SETTLED_BY.get(name, {})
    if options:
        with pytest.raises(ffp.InputError, match=f"--{next(iter(options))}"):
            read_graph(FOLDER / name)
    if name in ("day_first.csv", "time_first.dat"):
        with pytest.raises(ffp.InputError) as refusal:
            read_graph(FOLDER / name)
        options = advised(refusal.value)
    graph = read_graph(FOLDER / name, ReadOptions(directed=False, **options)).graph
    assert (graph.n, graph.m) == (int(n), int(m))


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3\n3 4\n4\n",
        "1 2 3\n2 1 3\n3 1 2 4\n4 3\n",
        "1 1 2\n1 1 3\n2 2 3\n2 3 4\n",
        "week,who,whom\n1,1,2\n1,1,3\n2,2,3\n2,3,4\n",
        "from to\n1 1 2\n2 1 3\n3 2 3\n4 3 4\n",
        "source,target,x\n1,2,\n1,3,a,b\n2,3,\n3,4,\n",
    ],
)
def test_the_advice_of_a_refusal_leads_to_the_right_graph(text):
    with pytest.raises(ffp.InputError) as refusal:
        read(text)
    assert edges_of(read(text, **advised(refusal.value))) == shape(FROM_1)


@pytest.mark.parametrize("line", ["#a c", "#d c"])
def test_a_marked_line_in_doubt_is_named_and_a_flag_settles_it(line):
    text = f"a b\nb c\n{line}\nc a\n"
    with pytest.raises(ffp.InputError, match=f"line 3: '{line}' .*--comments or --no-comments"):
        read(text)
    assert [read(text, comments=flag).graph.n for flag in (True, False)] == [3, 4]


def test_sizes_in_a_comment_are_checked():
    assert read("# Nodes: 3 Edges: 2\n1 2\n2 3\n").graph.m == 2
    with pytest.raises(ffp.InputError, match=r"declares 3 vertices and 5 edges.*--edges all"):
        read("# Nodes: 3 Edges: 5\n1 2\n2 3\n")
    with pytest.raises(ffp.InputError, match=r"line 1: a comment declares 2 .* --format edgelist"):
        read("# Nodes: 2 Edges: 2\n1 2\n2 3\n")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.sif", "a pp b\n", "the format .sif"),
        ("g.txt", "dl n=2\ndata:\n0 1\n1 0\n", "UCINET"),
        ("g.txt", "| a | b |\n|---|---|\n| 1 | 2 |\n", "Markdown"),
        ("g.txt", "p cnf 2 1\n1 2 0\n", "a formula"),
        ("g.xls", b"\xd0\xcf\x11\xe0\0", "old Excel"),
        ("g.json", '{"a": 1}', "neither `nodes`"),
    ],
)
def test_another_format_is_refused_by_name(name, content, cause):
    with pytest.raises(ffp.InputError, match=cause):
        read(content, name)


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 4\n*Arcs :1 "likes"\n1 2\n1 3\n*Arcs :2 "hates"\n2 3 -1\n3 4 -1\n',
        "*Vertices 4\n*Arcslist\n1 2 -3\n2 3\n3 4\n",
        "/* by Pajek */\n*Vertices 4\n*Matrix\n0 1\n1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
        "*Network g\n*Description a, b\n*Vertices 4\n*Edges 4\n1 2\n1 3\n2 3\n3 4 1 [1-5]\n",
        "%%MatrixMarket matrix array real symmetric\n4 4\n0\n1\n1\n0\n0\n1\n0\n0\n2.5\n0\n",
        'graph [ comment "two\nlines"'
        " node [ id 1 x Inf ] node [ id 2 x -Inf ] node [ id 3 x 1e-5 ]\n"
        "node [ label 4 ] edge [ source 1 target 2 ] edge [ source 1 target 3 ]\n"
        'edge [ source 2 target 3 ] edge [ source 3 target "4" ] ]',
    ],
)
def test_what_other_programs_write(text):
    assert edges_of(read(text)) == shape(FROM_1)


def test_an_experiment_file_may_be_in_the_code_page_of_its_graphs(cli):
    Path("图.csv").write_bytes("甲,乙\n乙,丙\n".encode("gbk"))
    for encoding in ("gbk", "utf-8"):
        Path("e.toml").write_bytes('instances = "图.csv"\nfires = "乙"'.encode(encoding))
        assert cli("run", "e.toml", "--encoding", "gbk", "--dry-run").status == 0


def test_mutated_files_never_give_a_traceback(tmp_path):
    read_whole = sum(try_one(seed, tmp_path)[0] for seed in range(2000))
    assert 250 < read_whole < 1600
