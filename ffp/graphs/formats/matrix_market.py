"""Matrix Market files. Each entry that is not zero is an edge between vertices 1..n."""

import re

import numpy as np
import pyarrow.compute as pc

from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.formats.matrix import ZERO
from ffp.graphs.parsed import Parsed, check_edge_count, check_size
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import Cells, matches, split_numbers
from ffp.problem.graph import Ints
from ffp.support.text import Source

BANNER = re.compile(r'^[ \t"]*%+ ?MatrixMarket\b.*', re.IGNORECASE | re.MULTILINE)


def read_matrix_market(source: Source, options: ReadOptions) -> Parsed:
    found = BANNER.search(source.text, 0, 2**16)
    banner = found[0].lower() if found else ""
    banner_line = source.text.count("\n", 0, found.start()) + 1 if found else 0
    cells = split_numbers(source)
    cells = cells[cells.lines > banner_line]
    dense = "array" in banner
    rows, columns = (cells.count(0, i, "rows, columns and entries") for i in range(2))
    entries = 0 if dense else cells.count(0, 2, "rows, columns and entries")
    check_size(source, int(cells.lines[0]), rows, entries)
    if rows != columns:
        raise cells.error(0, f"the matrix is {rows} by {columns}, but a graph's is square")
    body, mutual = cells[1:], "symmetric" in banner or "hermitian" in banner
    if dense:
        edges, values = _places(body, rows, mutual, "skew" in banner), body
    else:
        edges = body.edges(0, 1, rows)
        values = Cells(source, pc.list_slice(body.rows, 2), body.lines)
        check_edge_count(source, entries, len(edges), options)
    flat, owners = values.flat()
    filled = np.bincount(owners[~matches(flat, ZERO)], minlength=len(body)) > 0
    kept = filled | (values.widths == 0) | ("pattern" in banner)
    zeros = f"{(~kept).sum():,} entries that are 0" * bool(not dense and not kept.all())
    extras = ", ".join(filter(None, ["weights" * bool(len(flat)), zeros]))
    weights = EdgeColumns.of_weights(lambda: values[kept].padded_column(0), body.lines[kept])
    return Parsed(
        range(1, rows + 1),
        edges[kept],
        directed="general" in banner,
        extras=extras,
        mutual=mutual,
        columns=weights if len(flat) else None,
    )


def _places(body: Cells, n: int, triangle: bool, skew: bool) -> Ints:
    """Of a dense array's entries, which come column by column."""
    wanted = n * (n + 1 - 2 * skew) // 2 if triangle else n * n
    if len(body) != wanted:
        raise body.source.error(None, f"the array needs {wanted:,} entries, and has {len(body):,}")
    columns, rows = (
        np.triu_indices(n, skew) if triangle else np.divmod(np.arange(wanted), max(n, 1))
    )
    return np.column_stack([rows, columns])
