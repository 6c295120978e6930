"""Pajek: `*Vertices n` with optional labels, then sections of edges over 1..n.

A project file has several networks, and partitions and vectors that describe their vertices.
"""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ffp.errors import quoted
from ffp.graphs.builder import labels_or_ids
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.formats.matrix import ZERO
from ffp.graphs.parsed import Parsed, check_size, check_whole
from ffp.graphs.parts import pick
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells, matches, split_numbers
from ffp.problem.graph import Ints
from ffp.support.memory import check_room
from ffp.support.text import Source

VERTICES_LINE = re.compile(
    r'^[ \t"]*+\*(vertices|partition|network)\b', re.IGNORECASE | re.MULTILINE
)
_LABEL = re.compile(r'[\s"]*\d+"?[\s,;]+(?:"+(.*?)"+(?=[\s,;]|$)|([^\s"]\S*))')
_ATTRIBUTE = re.compile(r'([A-Za-z_]\w*+)[ \t]+(?:"([^"]*)"|(\S+))')
_PLACE = re.compile(r"\s+([-+]?[\d.]+(?:[eE][-+]?\d+)?)" * 2 + r"(?!\S)")
_SHAPE = re.compile(r"\s(ellipse|box|diamond|triangle|cross|empty)\b")
_EDGES = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_LISTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_USUAL_WEIGHT = "1"


@dataclass
class _Item:
    """A network, partition or vector. Each section begins with its heading."""

    kind: str
    name: str
    sections: list[Cells] = field(default_factory=list)


@dataclass(frozen=True)
class _Edges:
    """Those of one section."""

    edges: Ints
    lines: Ints
    weights: Callable[[], Any]
    is_mutual: bool
    is_weighted: bool = False


def read_pajek(source: Source, options: ReadOptions) -> Parsed:
    items = _items(split_numbers(source, comment=r"[%#]|/\*"))
    networks = [item for item in items if item.kind == "*network" and item.sections]
    if not networks:
        raise source.error(None, "a Pajek file needs a network, with a line like '*Vertices 10'")
    head, *sections = networks[
        pick(source, [each.name for each in networks], options.part)
    ].sections
    if _heading(head) != "*vertices":
        raise head.unexpected(0, "'*Vertices' and their number")
    n = head.count(0, 1, "'*Vertices' and their number")
    check_size(source, int(head.lines[0]), n)
    lowest = 0 if len(head) > 1 and head.row(1)[0] == "0" else 1
    labels, attributes = _vertices(head[1:], lowest, n)
    if not sections:
        check_whole(source, "there is no section of edges", options)
    first_mode = head.count(0, 2, "") if re.fullmatch(r"[0-9]+", "".join(head.row(0)[2:3])) else 0
    parts = [_edges(section, lowest, n, first_mode) for section in sections]
    weights = EdgeColumns.of_weights(
        lambda: pa.concat_arrays([part.weights() for part in parts]),
        np.concatenate([head.lines[:0], *(part.lines for part in parts)]),
    )
    for item in items:
        rows = item.sections[0][1:] if item.sections else head[:0]
        if item.kind in ("*partition", "*vector") and len(rows) == n:
            attributes[item.name or item.kind[1:]] = dict(enumerate(rows.column(0).to_pylist()))
    directed = any(len(part.edges) and not part.is_mutual for part in parts)
    return Parsed(
        labels,
        np.concatenate([np.zeros((0, 2), np.int64), *(part.edges for part in parts)]),
        directed=directed,
        extras="weights" * any(part.is_weighted for part in parts),
        mutual=np.repeat([p.is_mutual for p in parts], [len(p.edges) for p in parts]).astype(bool),
        columns=weights,
        attributes=attributes,
    )


def _heading(section: Cells) -> str:
    return section.row(0)[0].lower().partition(":")[0]


def _items(cells: Cells) -> list[_Item]:
    starts, items = np.flatnonzero(matches(cells.column(0), r"^\*")).tolist(), list[_Item]()
    for start, end in zip(starts, [*starts[1:], len(cells)], strict=False):
        section = cells[start:end]
        kind = _heading(section)
        if kind == "*network" or kind in _LISTS:
            items.append(_Item(kind, " ".join(section.row(0)[1:])))
        elif kind == "*vertices" or kind in _EDGES:
            if not items or (kind == "*vertices" and items[-1].sections):
                items.append(_Item("*network", ""))
            owner = (
                items[-1]
                if kind == "*vertices"
                else next((i for i in reversed(items) if i.kind == "*network"), items[-1])
            )
            owner.sections.append(section)
        elif len(section) == 1:  # a line such as *Date, below which nothing could be lost
            continue
        elif kind not in ("*description", "*comment", "*end") and re.match(r"\*[a-z]", kind):
            raise section.unexpected(0, "*Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix")
        elif not re.match(r"\*[a-z]", kind):
            raise section.unexpected(0, "a heading like *Edges")
    return items


def _edges(section: Cells, lowest: int, n: int, first_mode: int) -> _Edges:
    kind, rows = _heading(section), section[1:]
    if kind == "*matrix":
        return _matrix(section, n, first_mode)
    if kind.endswith("list"):
        return _lists(rows, lowest, n, is_mutual=kind == "*edgeslist")
    return _Edges(
        rows.edges(0, lowest, n),
        rows.lines,
        lambda: pc.if_else(rows.widths > 2, rows.padded_column(2), _USUAL_WEIGHT),
        is_mutual=kind == "*edges",
        is_weighted=bool((rows.widths > 2).any()),
    )


def _lists(rows: Cells, lowest: int, n: int, is_mutual: bool) -> _Edges:
    """Each row is a vertex and then its neighbours. A minus sign is the weight -1."""
    values, owners = rows.flat()
    vertices = rows.vertices(pc.utf8_ltrim(values, "-"), owners, lowest, n)
    first = (np.cumsum(rows.widths) - rows.widths)[owners]
    is_edge = np.arange(len(owners)) != first
    edges = np.column_stack([vertices[first], vertices])[is_edge]
    lines = rows.lines[owners[is_edge]]
    weights = pc.if_else(pc.starts_with(values, "-"), "-1", _USUAL_WEIGHT).filter(is_edge)
    return _Edges(edges, lines, lambda: weights, is_mutual)


def _matrix(section: Cells, n: int, first_mode: int) -> _Edges:
    """A row may go on in the next line. With two modes, it has the one's ties to the other."""
    rows = section[1:]
    values, owners = rows.flat()
    if len(bad := np.flatnonzero(~matches(values, NUMBER))):
        raise rows.unexpected(int(owners[bad[0]]), "a row of numbers")
    shift = first_mode if 0 < first_mode < n and len(values) != n * n else 0
    height, width = shift or n, n - shift
    if len(values) != height * width:
        raise section.error(
            0, f"the matrix must be {height} by {width}, but has {len(values):,} numbers"
        )
    entries = np.flatnonzero(~matches(values, ZERO))
    tails, heads = np.divmod(entries, max(width, 1))
    edges, lines = np.column_stack([tails, heads + shift]), rows.lines[owners[entries]]
    return _Edges(edges, lines, lambda: values.take(entries), is_mutual=0 < first_mode < n)


def _vertices(rows: Cells, lowest: int, n: int) -> tuple[Sequence[Hashable], dict[str, Any]]:
    numbers, attributes = range(lowest, n + lowest), dict[str, dict[int, str]]()
    if not len(rows):
        return numbers, attributes
    check_room(rows.source.path, 250 * n)
    lines = rows.source.text.split("\n", int(rows.lines[-1]))
    labels, places = [str(number) for number in numbers], {}
    vertices = rows.vertices(rows.column(0), np.arange(len(rows)), lowest, n)
    for vertex, number in zip(vertices.tolist(), rows.lines.tolist(), strict=True):
        line = lines[number - 1].rstrip(" \t,;")[:10_000]
        if found := _LABEL.match(line):
            labels[vertex] = (found[1] or found[2] or "").strip() or labels[vertex]
            if place := _PLACE.match(line, found.end()):
                places[vertex] = place.groups()
            if shape := _SHAPE.search(line, found.end()):
                for name, text, word in _ATTRIBUTE.findall(line, shape.end()):
                    attributes.setdefault(name, {})[vertex] = text or word
        elif '"' in line.strip().strip('"'):
            raise rows.source.error(number, f"a quote is not closed in {quoted(line)}")
    if len(set(places.values())) > 1:  # networkx writes 0 0 for want of a position
        for axis, name in enumerate("xy"):
            attributes[name] = {vertex: place[axis] for vertex, place in places.items()}
    return labels_or_ids(rows.source, labels, numbers), attributes
