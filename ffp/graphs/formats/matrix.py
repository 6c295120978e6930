"""Adjacency matrices written as tables, with or without labels along the top and the side."""

from collections import Counter

import numpy as np
import pyarrow.compute as pc

from ffp.errors import quoted
from ffp.graphs.options import Parsed, ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells, matches
from ffp.graphs.tables.dialect import table_cells
from ffp.problem.graph import Ints
from ffp.support.text import Source

_ZERO = r"^([+-]?0*[.,]?0*([eE][+-]?\d+)?)$"


def read_matrix(source: Source, options: ReadOptions) -> Parsed:
    cells, _ = table_cells(source)
    if not len(cells):
        raise source.error(None, "there are no rows")
    return labelled_matrix(cells) or bare_matrix(cells)


def labelled_matrix(cells: Cells) -> Parsed | None:
    """A matrix whose first row repeats its first column, if the table is one."""
    for top in range(min(len(cells) - 2, 10)):
        n = len(cells) - top - 1
        if cells.widths[top] in (n, n + 1):
            labels, body = cells.row(top)[-n:], cells[top + 1 :]
            corner = cells.row(top)[:-n]
            if labels != body.column(0).to_pylist() or len(set(labels)) < n:
                continue
            if corner and n < 4 and corner[0].isdigit():  # as likely a short list of edges
                continue
            return _parsed(labels, nonzero_entries(body, 1, n))
    return None


def bare_matrix(cells: Cells) -> Parsed:
    """The last rows as a square. Vertices take the names in a row above it, or else 0..n-1."""
    n = Counter(cells.widths.tolist()).most_common(1)[0][0]
    above = cells[: max(0, len(cells) - n)]
    if len(above) > 10 or matches(above.flat()[0], NUMBER).sum() > n:
        raise cells.error(n, f"a matrix with {n} columns must have {n} rows, not {len(cells)}")
    names = above.row(len(above) - 1) if len(above) else []
    labels = names if len(set(names)) == len(names) == n else range(n)
    return _parsed(labels, nonzero_entries(cells[len(above) :], 0, n))


def may_be_matrix(cells: Cells) -> bool:
    """Whether rows of numbers are square. Three weighted edges are too, so those need a sign."""
    n = len(cells)
    if n < 3 or (cells.widths != n).any() or not matches(cells.flat()[0], NUMBER).all():
        return False
    values = np.array(cells.flat()[0].to_pylist()).reshape(n, n)
    zero_diagonal = all(float(value.replace(",", ".")) == 0 for value in values.diagonal())
    symmetric, binary = (values == values.T).all(), np.isin(values, ("0", "1")).all()
    return bool(n > 3 or symmetric or zero_diagonal or binary)


def nonzero_entries(rows: Cells, first_column: int, n: int) -> Ints:
    """Rows may stop short only if empty cells stand for zeros."""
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
    bad = np.flatnonzero((column >= 0) & ~empty & ~matches(values, NUMBER))
    if len(bad):
        found = quoted(values[int(bad[0])].as_py())
        raise rows.error(int(owners[bad[0]]), f"expected a number in the matrix, found {found}")
    return np.column_stack([owners, column])[(column >= 0) & ~matches(values, _ZERO)]


def _parsed(labels: list[str] | range, arcs: Ints) -> Parsed:
    n = len(labels)
    mirrored = np.isin(arcs[:, 1] * n + arcs[:, 0], arcs[:, 0] * n + arcs[:, 1])
    once = ~mirrored | (arcs[:, 0] <= arcs[:, 1])
    how = "an adjacency matrix"
    return Parsed(labels, arcs[once], directed=not mirrored.all(), how=how, mutual=mirrored[once])
