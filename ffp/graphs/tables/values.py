"""A table with a number for each label, or for each code: what a vertex is worth, or its speed."""

from collections.abc import Hashable
from itertools import compress
from typing import Any

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.grid import Layer
from ffp.graphs.tables.cells import WHITESPACE, Cells
from ffp.graphs.tables.columns import MOST_TITLE_ROWS
from ffp.graphs.tables.comments import Table
from ffp.graphs.tables.numbers import LABEL_NAMES, NUMERIC, Column, comparable
from ffp.problem.graph import Attributes, Graph
from ffp.support.text import Source

_VALUE_NAMES = ("value", "values", "worth", "weight", "score", "speed", "wind", "ellipse")
_OF_CELLS = ("fuel", "fuel_code", "fuel_model", "class", "gridcode", "grid_value")  # their code
_MOST_LISTED = 12


def values_in(
    table: Table, graph: Graph, flag: str, otherwise: float | None = None
) -> dict[Hashable, float]:
    cells, noun = table.cells, flag.removesuffix("s")
    as_node_table = f"--nodes FILE --{flag} COLUMN"
    rows: list[list[str]] = cells.rows.to_pylist()
    if table.delimiter == WHITESPACE:
        rows = [_joined(row, graph) for row in rows]
    first = _first_row(rows, graph)
    if first == len(rows):
        raise cells.source.error(None, f"no row holds a vertex of the graph and its {noun}")
    label_at, value_at = _columns(cells, rows, first, graph, as_node_table)
    header = rows[first - 1] if first else None
    body = [(index, row) for index, row in enumerate(rows) if index >= first and row != header]
    lines: dict[Hashable, int] = {}
    column = Column(cells.source.path, table.delimiter, lines)
    for index, row in body:
        label, text = ("".join(row[place : place + 1]) for place in (label_at, value_at))
        try:
            graph.vertex(label)
        except InputError as error:
            advice = f" If it has no edges, keep it with {as_node_table}." * bool(header)
            raise cells.error(index, f"{error}{advice}") from None
        if column.setdefault(label, text).removesuffix(".0") != text.removesuffix(".0"):
            raise cells.error(index, f"{quoted(label)} has another {noun} further up. Keep one.")
        lines.setdefault(label, int(cells.lines[index]))
    return column.as_values(noun, otherwise)


def _joined(row: list[str], graph: Graph) -> list[str]:
    """Spaces may be part of a label."""
    label = " ".join(row[:-1])
    return [label, row[-1]] if graph.find(label) is not None else row


def _first_row(rows: list[list[str]], graph: Graph) -> int:
    """Below titles and a header, which hold no vertex and no number."""
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        is_header = row == ["", "0"] or any(cell.lower() in _VALUE_NAMES for cell in row[1:])
        is_header |= row[0].lower() in LABEL_NAMES and graph.find(row[0]) is None
        has_number = len(row) > 1 and any(map(NUMERIC.fullmatch, row))
        if not is_header and (has_number or any(graph.find(cell) is not None for cell in row)):
            return index
    return min(len(rows), MOST_TITLE_ROWS)


def _columns(
    cells: Cells, rows: list[list[str]], first: int, graph: Graph, as_node_table: str
) -> tuple[int, int]:
    widest = max(range(first, len(rows)), key=lambda index: len(rows[index]))
    width, names = len(rows[widest]), [name.lower() for name in rows[first - 1]] if first else []
    if len(names) == width - 1 > 1 and all(len(row) == width for row in rows[first:]):
        names.insert(0, "")  # R leaves its row names without a heading
    named = [[names.index(n) for n in known if n in names] for known in (LABEL_NAMES, _VALUE_NAMES)]
    if len(names) == width and len(named[0]) > 1:  # the one that holds the graph's labels
        named[0] = [c for c in named[0] if graph.find(rows[widest][c]) is not None]
    if len(names) == width and len(named[0]) == len(named[1]) == 1:
        return named[0][0], named[1][0]
    if width <= 2:
        return (1, 0) if named in ([[1], []], [[], [0]]) and len(names) == 2 else (0, 1)
    if width == len(names) == 3 and not names[0]:
        return 1, 2
    raise cells.error(
        widest,
        f"this row has {width} cells. Give each a label and a number, or put a header above and "
        f"pass {as_node_table}. A cell that holds the delimiter needs quotes.",
    )


def _codes(heading: str, graph: Graph, attributes: Attributes) -> tuple[list[str], Any] | None:
    """The distinct codes, and which one each vertex has. None unless the heading names them."""
    column = next((attributes[name] for name in attributes if name.casefold() == "code"), None)
    is_raster = isinstance(column, Layer) and len(column) == graph.n
    if column is None or heading.casefold() not in ("code", *(_OF_CELLS if is_raster else ())):
        return None
    cells: Any = column.numbers if is_raster else [str(column.get(v, "")) for v in graph.labels]  # type: ignore[attr-defined]
    distinct, which = np.unique(cells, return_inverse=True)
    return [comparable(code) for code in distinct.tolist()], which


def numbers_by_code(
    table: Table, graph: Graph, attributes: Attributes, flag: str, otherwise: float | None = None
) -> Any:
    """One for each vertex. None unless the table's header has a column of the vertices' codes."""
    top, noun = table.cells[:MOST_TITLE_ROWS].rows.to_pylist(), flag.removesuffix("s")
    headings = (
        (first, place, _codes(heading, graph, attributes))
        for first, row in enumerate(top)
        for place, heading in enumerate(row if len(row) > 1 else ())
    )
    first, place, found = next((each for each in headings if each[2]), (0, 0, None))
    if found is None:
        return None
    codes, which = found
    names = [name.casefold() for name in top[first]]
    own = [names.index(name) for name in (noun, flag) if name in names]
    if not own and len(names) != 2:
        raise table.cells.unexpected(first, f"a column {noun!r} beside the codes")
    column = _column_by_code(table, first, place, own[0] if own else 1 - place, noun)
    numbers = column.as_values(noun, otherwise)
    missing = [code or "(empty)" for code in codes if code not in numbers]
    if missing and otherwise is None:
        listed = ", ".join(map(quoted, missing[:_MOST_LISTED]))
        cause = f"it has no {noun} for the code{'s' * (len(missing) > 1)} {listed}."
        advice = {
            "speed": " Give 0 to one that cannot burn.",
            "value": " Or pass --unlisted-value.",
        }
        raise table.cells.source.error(None, cause + advice.get(noun, ""))
    return np.array([numbers.get(code, otherwise) for code in codes])[which]


def _column_by_code(table: Table, header: int, code_at: int, number_at: int, noun: str) -> Column:
    names, body, lines = table.cells.row(header), table.cells[header + 1 :], dict[Hashable, int]()
    column = Column(body.source.path, table.delimiter, lines)
    for index, row in enumerate(body.rows.to_pylist()):
        code, text = ("".join(row[place:][:1]) for place in (code_at, number_at))
        if row == names:  # joined files repeat the header
            continue
        if not code or len(row) > len(names):
            raise body.unexpected(index, f"{len(names)} cells, with a code and its {noun}")
        if column.setdefault(comparable(code), text).removesuffix(".0") != text.removesuffix(".0"):
            raise body.error(index, f"{quoted(code)} has another {noun} further up. Keep one.")
        lines.setdefault(comparable(code), int(body.lines[index]))
    return column


def labels_by_code(source: Source, graph: Graph, attributes: Attributes) -> list[Hashable] | None:
    """Of the vertices whose code is listed. None unless the list's heading names codes."""
    heading, *listed = [line.strip(' \t",;') for line in source.text.strip().split("\n")]
    if graph.find(heading) is not None or (found := _codes(heading, graph, attributes)) is None:
        return None
    is_listed = np.isin(found[0], list(map(comparable, filter(None, listed))))
    if not is_listed.any():
        raise source.error(None, "no vertex has any of these codes")
    return list(compress(graph.labels, is_listed[found[1]].tolist()))
