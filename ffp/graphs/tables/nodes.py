"""A node table: a row for each vertex, whose cells become its attributes."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import quoted, unknown
from ffp.graphs.builder import note_lookalikes
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.columns import MOST_TITLE_ROWS
from ffp.graphs.tables.missing import check_last_row
from ffp.graphs.tables.numbers import LABEL_NAMES, Column
from ffp.graphs.tables.opening import vertex_table_in, vertex_table_of
from ffp.problem.graph import Graph
from ffp.support.packing import read_blob
from ffp.support.text import Source


def joined(file: GraphFile, options: ReadOptions) -> GraphFile:
    """With the node table, if there is one."""
    return file if options.nodes is None else with_nodes(file, options.nodes, options.node_id)


def with_nodes(
    file: GraphFile, nodes: Any, id_column: str | None, adding: bool = True
) -> GraphFile:
    """`nodes` is a path or a data frame. A vertex without an edge is added if `adding` is set."""
    graph = file.graph
    if isinstance(nodes, str | PathLike):
        table = vertex_table_in(read_blob(Path(nodes).expanduser()), graph)
    else:
        table = vertex_table_of(nodes)
    names, body = _header_and_body(table.cells, graph)
    rows = [row + [""] * (len(names) - len(row)) for row in body.rows.to_pylist()]
    place = _id_column(body, names, rows, graph, id_column)
    by_label, lines = dict[Hashable, list[str]](), dict[Hashable, int]()
    for index, row in enumerate(rows):
        vertex = graph.find(row[place])
        label = row[place] if vertex is None else graph.labels[vertex]
        if row == names or (vertex is None and not adding):  # joined files repeat the header
            continue
        if not row[place] or "\n" in row[place]:
            raise body.unexpected(index, f"a label in the column {quoted(names[place])}")
        if by_label.setdefault(label, row) != row:
            raise body.error(index, f"{quoted(label)} has another row at line {lines[label]}")
        lines.setdefault(label, int(body.lines[index]))
    columns = {}
    for column, name in enumerate(names):
        if name and column != place:
            columns[name] = Column(body.source.path, table.delimiter, lines)
            columns[name].update((label, row[column]) for label, row in by_label.items())
    new = [label for label in by_label if graph.find(label) is None]
    if unlisted := graph.n + len(new) - len(by_label):
        example = quoted(next(label for label in graph.labels if label not in by_label))
        body.source.doubt(f"vertices without a row: {unlisted:,}, such as {example}")
    file = _with_isolated(file, new, body.source) if new else file
    return replace(file, attributes={**file.attributes, **columns})


def _with_isolated(file: GraphFile, new: list[Hashable], source: Source) -> GraphFile:
    source.note(f"listed without an edge, and so isolated: {len(new):,}, such as {quoted(new[0])}")
    old = file.graph
    note_lookalikes(source, labels := [*old.labels, *new])
    graph = Graph.from_edges(labels, old.edges(), old.directed)
    fires = tuple(graph.vertex(old.labels[fire]) for fire in file.fires)
    return replace(file, graph=graph, fires=fires)


def _header_and_body(cells: Cells, graph: Graph) -> tuple[list[str], Cells]:
    """Titles above the header have fewer cells."""
    if len(cells) < 2:
        raise cells.source.error(None, "a node table needs a header, and rows below it")
    usual = int(np.bincount(cells.widths).argmax())
    top = cells[:MOST_TITLE_ROWS].rows.to_pylist()
    wide = (index for index, row in enumerate(top) if len(row) >= max(usual - 1, min(usual, 2)))
    above = takewhile(lambda row: all(graph.find(cell) is None for cell in row), top)
    full = (index for index, row in enumerate(above) if len(row) >= usual and all(row[1:]))
    first = next(full, next(wide, 0))
    names, body = top[first], cells[first + 1 :]
    if not len(body) or graph.find(names[0]) is not None:
        raise cells.unexpected(first, "a header that names the columns, and rows below it")
    if (body.widths == len(names) + 1).all():  # R leaves its row names without a heading
        names = ["", *names]
    if len(long := np.flatnonzero(body.widths > len(names))):
        cause = f"this row has {body.widths[long[0]]} cells, and the header {len(names)}"
        raise body.error(int(long[0]), f"{cause}. A cell that holds the delimiter needs quotes.")
    check_last_row(body)
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise cells.error(first, f"two columns are named {quoted(twice)}")
    return names, body


def _id_column(
    body: Cells, names: list[str], rows: list[list[str]], graph: Graph, wanted: str | None
) -> int:
    """Unless it is named: the one without repeats that holds most of the graph's labels."""
    folded, distinct = [name.casefold() for name in names], {tuple(row) for row in rows}
    columns = [{row[column] for row in distinct} for column in range(len(names))]
    known = [sum(graph.find(cell) is not None for cell in cells) for cells in columns]
    if wanted is None:
        unique = [c for c, cells in enumerate(columns) if known[c] and len(cells) == len(distinct)]
        likely = [c for c, name in enumerate(folded) if known[c] and name in LABEL_NAMES]
        best = [c for c in likely or unique or range(len(names)) if known[c]]
        most = max((known[c] for c in best), default=0)
        best = [c for c in best if 2 * known[c] > most]
    elif wanted.casefold() in folded:
        best = [folded.index(wanted.casefold())]
    elif wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(names):
        best = [int(wanted) - 1]
    else:
        raise body.source.error(None, f"--node-id: {unknown('column', wanted, names)}")
    if not best or not known[best[0]]:
        like = ", ".join(map(quoted, graph.labels[:3]))
        which = "no column holds" if wanted is None else f"{quoted(wanted)} holds none of"
        raise body.source.error(None, f"{which} the graph's labels, which look like {like}")
    if any(row[best[0]] != row[column] for column in best[1:] for row in rows if row != names):
        listed = " and ".join(quoted(names[column] or column + 1) for column in best)
        raise body.source.error(None, f"{listed} could each hold the labels. Pass --node-id.")
    return best[0]
