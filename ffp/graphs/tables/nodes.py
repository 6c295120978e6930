"""A node table: a row for each vertex, whose cells become its attributes."""

import re
from collections.abc import Hashable
from dataclasses import replace
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.finder import Finder
from ffp.graphs.geo.systems import FLAT, stated_system
from ffp.graphs.graph_file import GraphFile
from ffp.graphs.lookalikes import check_lookalikes
from ffp.graphs.places import grid_of, own_system, with_places_of, with_system
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.columns import MOST_TITLE_ROWS, is_default
from ffp.graphs.tables.comments import Table
from ffp.graphs.tables.joining import id_column_of
from ffp.graphs.tables.missing import check_last_row
from ffp.graphs.tables.numbers import Column
from ffp.graphs.tables.opening import table_and_features_in, vertex_table_of
from ffp.problem.graph import Graph
from ffp.problem.positions import coordinate_names
from ffp.support.text import Source


def joined(file: GraphFile, options: ReadOptions) -> GraphFile:
    """With the node table and the coordinate system, if they are given."""
    if options.nodes is not None:
        file = with_nodes(file, options.nodes, options.node_id)
    if options.crs is None:
        return file
    stated, own = stated_system(options.crs), own_system(file.attributes)
    if coordinate_names(file.attributes) is None or (
        own and stated != FLAT and not own.is_like(stated)
    ):
        return file
    attributes = file.attributes if own else with_system(file.attributes, stated)
    return replace(file, attributes=attributes, heeded=[*file.heeded, "crs"])


def with_nodes(
    file: GraphFile, nodes: Any, id_column: str | None, adding: bool = True
) -> GraphFile:
    """`nodes` is a path, a table or a data frame. A vertex without an edge is added if `adding`."""
    graph, features = file.graph, None
    if isinstance(nodes, str | PathLike):
        finder = Finder(file.provenance, lambda _: Path())
        blob, part = finder.open(finder.path("nodes", nodes))
        table, features = table_and_features_in(blob, graph, part, finder.encoding, id_column)
        file = replace(file, provenance=finder.provenance)
    else:
        table = nodes if isinstance(nodes, Table) else vertex_table_of(nodes)
    names, body = _header_and_body(table.cells, graph, id_column)
    rows = [row + [""] * (len(names) - len(row)) for row in body.rows.to_pylist()]
    place = id_column_of(body.source, names, rows, graph, id_column)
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
        body.source.note(f"vertices without a row: {unlisted:,}, such as {example}")
    file = _with_isolated(file, new, body.source) if new else file
    attributes: Any = {**file.attributes, **columns}
    if file.format == "tntp" and coordinate_names(columns):  # in place of its own node file's
        for name in set(coordinate_names(file.attributes) or ()).difference(columns):
            del attributes[name]
    if features is not None and grid_of(attributes) is None:
        rows_by_label = {label: line - 1 for label, line in lines.items()}
        attributes = with_places_of(attributes, features, rows_by_label)
    return replace(file, attributes=attributes)


def _with_isolated(file: GraphFile, new: list[Hashable], source: Source) -> GraphFile:
    source.note(f"listed without an edge, and so isolated: {len(new):,}, such as {quoted(new[0])}")
    old = file.graph
    labels = [*old.labels, *new]
    check_lookalikes(source, labels, file.options)
    graph = Graph.from_edges(labels, old.edges(), old.directed)
    fires = tuple(graph.vertex(old.labels[fire]) for fire in file.fires)
    return replace(file, graph=graph, fires=fires)


def _header_and_body(cells: Cells, graph: Graph, id_column: str | None) -> tuple[list[str], Cells]:
    """Titles above the header have fewer cells. Without a header, columns go by their numbers."""
    if len(cells) and re.fullmatch("[1-9][0-9]{0,5}", id_column or ""):
        row = cells.row(0)
        label = "".join(row[int(str(id_column)) - 1 :][:1])
        if graph.find(label) is not None and not is_default(row):
            return [str(number + 1) for number in range(cells.widths.max())], cells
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
        error = cells.unexpected(first, "a header that names the columns, and rows below it")
        raise InputError(f"{error}. If it has none, pass --node-id with the labels' column number.")
    if (body.widths == len(names) + 1).all():  # R leaves its row names without a heading
        names = ["", *names]
    if len(long := np.flatnonzero(body.widths > len(names))):
        cause = f"this row has {body.widths[long[0]]} cells, and the header {len(names)}"
        raise body.error(int(long[0]), f"{cause}. A cell that holds the delimiter needs quotes.")
    check_last_row(body)
    if twice := next((name for name in names if name and names.count(name) > 1), None):
        raise cells.error(first, f"two columns are named {quoted(twice)}")
    return names, body
