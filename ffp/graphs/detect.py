"""The formats that can be read, and telling which one a file is in."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ffp.graphs.formats import (
    adjacency,
    dot,
    gdf,
    graph6,
    lgl,
    node_link,
    spatial_weights,
    tgf,
    tntp,
    wsp,
)
from ffp.graphs.formats.benchmark import looks_like_benchmark, read_benchmark
from ffp.graphs.formats.dimacs import PROBLEM_LINE, read_dimacs
from ffp.graphs.formats.edge_table import read_table
from ffp.graphs.formats.gml import GRAPH_OPENS, read_gml
from ffp.graphs.formats.matrix import read_matrix
from ffp.graphs.formats.matrix_market import BANNER, read_matrix_market
from ffp.graphs.formats.metis import looks_like_metis, read_metis
from ffp.graphs.formats.pajek import VERTICES_LINE, read_pajek
from ffp.graphs.formats.xml import read_xml
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.support.packing import PACKED_SUFFIXES
from ffp.support.text import Source


@dataclass(frozen=True)
class Format:
    read: Callable[[Source, ReadOptions], Parsed]
    extensions: str = ""
    has_parts: bool = False
    bytes_per_character: int = 6  # the fewest bytes of memory that reading takes for a character


FORMATS = {
    "benchmark": Format(read_benchmark, "gin sin"),
    "edgelist": Format(read_table),
    "csv": Format(read_table, "csv"),
    "tsv": Format(read_table, "tsv"),
    "matrix": Format(read_matrix),
    "adjlist": Format(adjacency.read_adjacency, "adjlist multiline_adjlist"),
    "mtx": Format(read_matrix_market, "mtx"),
    "dimacs": Format(read_dimacs, "col clq dimacs"),
    "pace": Format(read_dimacs),
    "metis": Format(read_metis, "graph metis"),
    "pajek": Format(read_pajek, "paj", True),
    "gml": Format(read_gml, "gml", True, 10),
    "graphml": Format(read_xml, "graphml", True, 3),
    "gexf": Format(read_xml, "gexf", True, 3),
    "dot": Format(dot.read_dot, "dot gv", True),
    "json": Format(node_link.read_node_link, "json", True, 8),
    "graph6": Format(graph6.read_graph6, "g6 d6", True, 16),
    "sparse6": Format(graph6.read_graph6, "s6", True, 16),
    "tgf": Format(tgf.read_tgf, "tgf"),
    "lgl": Format(lgl.read_lgl, "lgl"),
    "gdf": Format(gdf.read_gdf, "gdf"),
    "tntp": Format(tntp.read_tntp),
    "gal": Format(spatial_weights.read_gal, "gal"),
    "gwt": Format(spatial_weights.read_gwt, "gwt"),
    "wsp": Format(wsp.read_wsp, bytes_per_character=8),
}
_MARKS = {
    "json": node_link.OPENS,
    "dot": dot.GRAPH_OPENS,
    "graphml": re.compile(r"<(\w+:)?graphml\b", re.IGNORECASE),
    "gexf": re.compile(r"<(\w+:)?gexf\b", re.IGNORECASE),
    "mtx": BANNER,
    "pajek": VERTICES_LINE,
    "dimacs": PROBLEM_LINE,
    "gml": GRAPH_OPENS,
    "gdf": gdf.SECTION,
    "adjlist": adjacency.BY_NETWORKX,
    "tntp": tntp.METADATA,
    "gal": spatial_weights.GAL,
    "gwt": spatial_weights.GWT,
}
_EXTENSIONS = {ending: name for name, each in FORMATS.items() for ending in each.extensions.split()}
_OTHERS = {
    "a web page, XML or a download stub": r"\s*(<[!?]|<html|<table|version https://git-lfs)",
    "a table in Markdown or LaTeX": r"\s*(\\begin\{|\|.*\n\|[-:| ]+\n)",
    "UCINET's DL": r"\s*dl\s+n[rmc]?\s*=",
    "SteinLib's STP": r"\s*(33D32945|section\s+(graph|comment)\n)",
    "LEDA or Tulip": r"(#.*\n|\s)*(LEDA\.GRAPH|\(tlp )",
}
_OTHER_EXTENSIONS = ("dl", "gw", "hgr", "leda", "sif", "stp", "tlp", "vna", "xgmml")


def extension_of(path: Path) -> str:
    suffixes = [suffix for suffix in map(str.lower, path.suffixes) if suffix not in PACKED_SUFFIXES]
    return suffixes[-1][1:] if suffixes else ""


def detect_format(source: Source, options: ReadOptions) -> str:
    """The content decides. The extension matters only where the content has no mark."""
    if wsp.looks_like_wsp(source.text):
        return "wsp"
    for name, mark in _MARKS.items():
        if mark.search(source.text, 0, 2**16):
            return name
    extension = extension_of(source.path)
    named = _EXTENSIONS.get(extension)
    if named in ("adjlist", "tgf", "lgl", "graph6", "sparse6", "gal", "gwt"):
        return named
    if looks_like_benchmark(source):
        return "benchmark"
    if extension == "in" and re.match(r"\s*\S+[ \t]*(\n|$)", source.text[: 2**16]):
        return "benchmark"  # a damaged one, whose own reader can best say what is wrong
    if named is None and options.columns is None:
        for name, looks_like in (
            ("metis", looks_like_metis),
            ("graph6", graph6.looks_like_graph6),
            ("tgf", tgf.looks_like_tgf),
            ("lgl", lgl.looks_like_lgl),
        ):
            if looks_like(source):
                return name
    head = source.text[:2000]
    other = next((kind for kind, mark in _OTHERS.items() if re.match(mark, head, re.I)), None)
    if extension in _OTHER_EXTENSIONS and options.columns is None:
        other = other or f"the format .{extension}"
    if other and named not in ("graphml", "gexf"):
        advice = "Save it as CSV or GraphML. If it has an edge in each row, name the --columns"
        raise source.error(
            1, f"this looks like {other}, which ffp does not read. {advice} and --format edgelist."
        )
    return named or "edgelist"
