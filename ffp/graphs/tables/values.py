"""A table of labels and a number for each: what the vertex is worth, or its speed."""

from collections.abc import Hashable

from ffp.errors import InputError, quoted
from ffp.graphs.tables.cells import WHITESPACE, Cells
from ffp.graphs.tables.columns import MOST_TITLE_ROWS
from ffp.graphs.tables.comments import Table
from ffp.graphs.tables.numbers import LABEL_NAMES, NUMERIC, Column, comparable
from ffp.problem.graph import Graph

_VALUE_NAMES = ("value", "values", "worth", "weight", "score", "speed", "wind", "ellipse")


def values_in(table: Table, graph: Graph, flag: str) -> dict[Hashable, float]:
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
    return column.as_values(noun)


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


def speeds_by_code(table: Table) -> dict[Hashable, float] | None:
    """None unless the table has a header with `code` and `speed`."""
    cells = table.cells
    top = [[cell.casefold() for cell in row] for row in cells[:MOST_TITLE_ROWS].rows.to_pylist()]
    first = next((index for index, row in enumerate(top) if {"code", "speed"} <= set(row)), None)
    if first is None:
        return None
    names, body, lines = top[first], cells[first + 1 :], dict[Hashable, int]()
    column = Column(cells.source.path, table.delimiter, lines)
    for index, row in enumerate(body.rows.to_pylist()):
        code, text = ("".join(row[names.index(name) :][:1]) for name in ("code", "speed"))
        if code.casefold() == "code":  # joined files repeat the header
            continue
        if not code or len(row) > len(names):
            raise body.unexpected(index, f"{len(names)} cells, with a code and its speed")
        if column.setdefault(comparable(code), text).removesuffix(".0") != text.removesuffix(".0"):
            raise body.error(index, f"{quoted(code)} has another speed further up. Keep one.")
        lines.setdefault(comparable(code), int(body.lines[index]))
    return column.as_values("speed")
