"""Adjacency matrices written as tables, with or without labels along the top and the side."""

import re
from collections import Counter

import numpy as np
import pyarrow.compute as pc

from ffp.errors import quoted
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells, matches
from ffp.graphs.tables.columns import is_default
from ffp.graphs.tables.comments import table_in
from ffp.support.text import Source

ZERO = r"^([+-]?0*[.,]?0*([eE][+-]?\d+)?|(?i:false))$"
_ONE = r"^(1([.,]0*)?(e\+0+)?|(?i:true))$"
_MISSING = r"^(?i:na|nan|n/a|#n/a|null|inf|x|[-–—])$"


def read_matrix(source: Source, options: ReadOptions) -> Parsed:
    cells = table_in(source, options).cells
    if not len(cells):
        raise source.error(None, "there are no rows")
    return matrix_in(cells)


def matrix_in(cells: Cells) -> Parsed:
    return labelled_matrix(cells) or numbered_matrix(cells) or bare_matrix(cells)


def numbered_matrix(cells: Cells) -> Parsed | None:
    """A square below the names that pandas or R make up, perhaps beside numbers for its rows."""
    n, header = len(cells) - 1, cells.row(0)
    if n < 3 or not n <= len(header) <= n + 1 or not is_default(header):
        return None
    body = cells[1:]
    if (body.widths == n + 1).all():
        body = Cells(cells.source, pc.list_slice(body.rows, 1), body.lines)
    if not may_be_matrix(body):
        return None
    return from_entries(header[-n:], *nonzero_entries(body, 0, n))


def labelled_matrix(cells: Cells) -> Parsed | None:
    """A matrix whose first row repeats its first column, if the table is one."""
    for top in range(min(len(cells) - 2, 10)):
        n = len(cells) - top - 1
        if cells.widths[top] in (n, n + 1):
            labels, body = cells.row(top)[-n:], cells[top + 1 :]
            corner = cells.row(top)[:-n]
            if labels != body.column(0).to_pylist() or len(set(labels) - {""}) < n:
                continue
            counted = any(labels == [str(i + first) for i in range(n)] for first in (0, 1))
            if corner and re.match(NUMBER, corner[0]) and not counted:
                continue  # any symmetric matrix repeats its first row in its first column
            if n < 4 and not (body.widths == n + 1).all() and corner != [""]:
                continue
            if corner and n < 4 and corner[0].isdigit():  # as likely a short list of edges
                continue
            return from_entries(labels, *nonzero_entries(body, 1, n))
    return None


def bare_matrix(cells: Cells) -> Parsed:
    """The last rows as a square. Vertices take the names in a row above it, or else 0..n-1."""
    n = Counter(cells.widths.tolist()).most_common(1)[0][0]
    above = cells[: max(0, len(cells) - n)]
    if len(above) > 10 or matches(above.flat()[0], NUMBER).sum() > n:
        raise cells.error(n, f"a matrix with {n} columns must have {n} rows, not {len(cells)}")
    names = above.row(len(above) - 1) if len(above) else []
    labels = names if len(set(names)) == len(names) == n else range(n)
    return from_entries(labels, *nonzero_entries(cells[len(above) :], 0, n))


def may_be_matrix(cells: Cells) -> bool:
    """Whether rows of numbers are square. Three weighted edges are too, so those need a sign."""
    n = len(cells)
    if n < 3 or (cells.widths != n).any():
        return False
    flat = cells.flat()[0]
    if not matches(flat, f"{NUMBER}|{_ONE}|{ZERO}").all() or matches(flat, "^$").any():
        return False
    if n > 3:
        return True
    values = np.array(flat.to_pylist()).reshape(n, n)
    zero, one = (matches(flat, kind).reshape(n, n) for kind in (ZERO, _ONE))
    return bool((values == values.T).all() or zero.diagonal().all() or (zero | one).all())


def nonzero_entries(rows: Cells, first_column: int, n: int) -> tuple[EdgeColumns, bool]:
    """And whether any is a weight. Rows may stop short only if empty cells stand for zeros."""
    if len(rows) != n:
        line = int(rows.lines[-1]) if len(rows) else None
        raise rows.source.error(line, f"the matrix has {len(rows)} rows for {n} vertices")
    values, owners = rows.flat()
    column = np.arange(len(owners)) - (np.cumsum(rows.widths) - rows.widths)[owners] - first_column
    empty = pc.binary_length(values).to_numpy() == 0
    short = rows.widths < n + first_column
    uneven = np.flatnonzero((rows.widths > n + first_column) | (short & (not empty.any())))
    if len(uneven):
        raise rows.unexpected(int(uneven[0]), f"a row of {n} numbers")
    entry = (column >= 0) & ~matches(values, ZERO)
    entry &= ~((column == owners) & matches(values, _MISSING))
    weight = entry & ~matches(values, _ONE)
    bad = np.flatnonzero(weight & ~matches(values, NUMBER))
    if len(bad):
        found = quoted(values[int(bad[0])].as_py())
        raise rows.error(int(owners[bad[0]]), f"expected a number in the matrix, found {found}")
    arcs, lines = np.column_stack([owners, column])[entry], rows.lines[owners[entry]]
    weights = EdgeColumns.of_weights(lambda: values.filter(entry), lines, edges=arcs)
    return weights, bool(weight.any())


def from_entries(labels: list[str] | range, entries: EdgeColumns, weighted: bool) -> Parsed:
    """Each entry is an arc, with a weight of its own."""
    n, arcs = len(labels), entries.edges
    assert arcs is not None
    mirrored = np.isin(arcs[:, 1] * n + arcs[:, 0], arcs[:, 0] * n + arcs[:, 1])
    once = ~mirrored | (arcs[:, 0] <= arcs[:, 1])
    how = "an adjacency matrix"
    return Parsed(
        labels,
        arcs[once],
        directed=not mirrored.all(),
        extras="weights" * weighted,
        how=how,
        mutual=mirrored[once],
        columns=entries,
    )
