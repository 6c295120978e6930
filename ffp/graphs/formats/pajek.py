"""Pajek networks: `*Vertices n` with optional labels, then sections of edges over 1..n."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from ffp.errors import quoted
from ffp.graphs.formats.matrix import nonzero_entries
from ffp.graphs.named import labels_or_ids
from ffp.graphs.options import Parsed, ReadOptions, check_size
from ffp.graphs.tables.cells import Cells, matches, split_numbers
from ffp.problem.graph import Ints
from ffp.support.text import Source

VERTICES_LINE = re.compile(r'^[ \t"]*\*vertices\b', re.IGNORECASE | re.MULTILINE)
_LABEL = re.compile(r'[\s"]*\d+"?[\s,;]+(?:"+(.*?)"+(?=[\s,;]|$)|([^\s"]+))')


def read_pajek(source: Source, options: ReadOptions) -> Parsed:
    cells = split_numbers(source)
    starts = np.flatnonzero(matches(cells.column(0), r"^\*")).tolist()
    labels: Sequence[Hashable] | None = None
    parts: list[Ints] = [np.zeros((0, 2), np.int64)]
    directed, weighted, mutual = False, False, [np.zeros(0, bool)]
    for start, end in zip(starts, [*starts[1:], len(cells)], strict=False):
        name, rows = cells.row(start)[0].lower(), cells[start + 1 : end]
        if name == "*network" and labels is None:
            continue
        if name == "*vertices" and labels is None:
            n = cells.count(start, 1, "'*Vertices' and their number")
            check_size(source, int(cells.lines[start]), n)
            labels = _labels(rows, n)
        elif name in ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy"):
            break  # the rest of a project file describes the network that was just read
        elif labels is None:
            raise cells.unexpected(start, "'*Vertices' and their number")
        elif name in ("*edges", "*arcs"):
            parts.append(rows.edges(0, 1, len(labels)))
            weighted |= bool((rows.widths > 2).any())
        elif name in ("*edgeslist", "*arcslist"):
            parts.append(_lists(rows, len(labels)))
        elif name == "*matrix":
            parts.append(nonzero_entries(rows, 0, len(labels)))
        else:
            raise cells.unexpected(start, "*Edges, *Arcs, *Edgeslist, *Arcslist or *Matrix")
        if len(mutual) < len(parts):
            mutual.append(np.full(len(parts[-1]), name.startswith("*edges")))
        directed |= name.startswith("*arcs") and len(rows) > 0
    if labels is None:
        raise source.error(None, "a Pajek file needs a line like '*Vertices 10'")
    if len(parts) == 1:
        source.note("there is no section of edges; check that the file is whole")
    edges = np.concatenate(parts)
    return Parsed(
        labels,
        edges,
        directed=directed,
        extras="weights" if weighted else "",
        mutual=np.concatenate(mutual),
    )


def _lists(rows: Cells, n: int) -> Ints:
    """Each row is a vertex and then its neighbours."""
    values, owners = rows.flat()
    vertices = rows.vertices(values, owners, 1, n)
    first = (np.cumsum(rows.widths) - rows.widths)[owners]
    return np.column_stack([vertices[first], vertices])[np.arange(len(owners)) != first]


def _labels(rows: Cells, n: int) -> Sequence[Hashable]:
    numbers = range(1, n + 1)
    if not len(rows):
        return numbers
    lines = rows.source.text.split("\n", int(rows.lines[-1]))
    labels = [str(number) for number in numbers]
    vertices = rows.vertices(rows.column(0), np.arange(len(rows)), 1, n)
    for vertex, line in zip(vertices.tolist(), rows.lines.tolist(), strict=True):
        if found := _LABEL.match(lines[line - 1].rstrip(" \t,;")):
            labels[vertex] = (found[1] or found[2] or "").strip() or labels[vertex]
        elif '"' in lines[line - 1].strip().strip('"'):
            raise rows.source.error(line, f"a quote is not closed in {quoted(lines[line - 1])}")
    return labels_or_ids(rows.source, labels, numbers)
