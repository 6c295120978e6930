"""The formats that can be read, and telling which one a file is in."""

import re
from collections.abc import Callable

from ffp.graphs.formats.benchmark import looks_like_benchmark, read_benchmark
from ffp.graphs.formats.dimacs import PROBLEM_LINE, read_dimacs
from ffp.graphs.formats.edge_table import read_table
from ffp.graphs.formats.gml import GRAPH_OPENS, read_gml
from ffp.graphs.formats.matrix import read_matrix
from ffp.graphs.formats.matrix_market import BANNER, read_matrix_market
from ffp.graphs.formats.metis import looks_like_metis, read_metis
from ffp.graphs.formats.pajek import VERTICES_LINE, read_pajek
from ffp.graphs.formats.xml import read_xml
from ffp.graphs.options import Parsed, ReadOptions
from ffp.support.text import Source

READERS: dict[str, Callable[[Source, ReadOptions], Parsed]] = {
    "benchmark": read_benchmark,
    "edgelist": read_table,
    "csv": read_table,
    "tsv": read_table,
    "matrix": read_matrix,
    "mtx": read_matrix_market,
    "dimacs": read_dimacs,
    "metis": read_metis,
    "pajek": read_pajek,
    "gml": read_gml,
    "graphml": read_xml,
    "gexf": read_xml,
}
_MARKS = {
    "graphml": re.compile(r"<(\w+:)?graphml\b", re.IGNORECASE),
    "gexf": re.compile(r"<(\w+:)?gexf\b", re.IGNORECASE),
    "mtx": BANNER,
    "pajek": VERTICES_LINE,
    "dimacs": PROBLEM_LINE,
    "gml": GRAPH_OPENS,
}
_EXTENSIONS = {
    **dict.fromkeys((".gin", ".sin"), "benchmark"),
    **dict.fromkeys((".graph", ".metis"), "metis"),
    **dict.fromkeys((".col", ".clq", ".dimacs"), "dimacs"),
    **{f".{name}": name for name in ("csv", "tsv", "mtx", "gml", "graphml", "gexf")},
}
_OTHER_TEXT = re.compile(r'\s*(<[!?]|<html|[{\[]\s*["{\[]|version https://git-lfs)', re.IGNORECASE)


def detect_format(source: Source) -> str:
    """The content decides. The extension matters only where the content has no mark."""
    for name, mark in _MARKS.items():
        if mark.search(source.text, 0, 2**16):
            return name
    if looks_like_benchmark(source):
        return "benchmark"
    suffixes = [s for s in map(str.lower, source.path.suffixes) if s not in (".gz", ".bz2", ".xz")]
    suffix = suffixes[-1] if suffixes else ""
    if suffix == ".in" and re.match(r"\s*\S+[ \t]*(\n|$)", source.text):
        return "benchmark"  # a damaged one, whose own reader can best say what is wrong
    if suffix not in _EXTENSIONS and looks_like_metis(source):
        return "metis"
    if _OTHER_TEXT.match(source.text) and suffix not in (".graphml", ".gexf"):
        raise source.error(
            1,
            "this looks like a web page, JSON or a download stub, not a graph. If it is a graph, "
            f"name its format with --format: {', '.join(READERS)}.",
        )
    return _EXTENSIONS.get(suffix, "edgelist")
