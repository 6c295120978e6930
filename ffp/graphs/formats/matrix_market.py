"""Matrix Market coordinate files. Each stored entry is an edge between vertices 1..n."""

import re

from ffp.graphs.options import Parsed, ReadOptions, check_size, note_edge_count
from ffp.graphs.tables.cells import split_numbers
from ffp.support.text import Source

BANNER = re.compile(r'^[ \t"]*%+ ?MatrixMarket\b.*', re.IGNORECASE | re.MULTILINE)


def read_matrix_market(source: Source, options: ReadOptions) -> Parsed:
    found = BANNER.search(source.text, 0, 2**16)
    banner = found[0].lower() if found else ""
    banner_line = source.text.count("\n", 0, found.start()) + 1 if found else 0
    if "array" in banner:
        raise source.error(banner_line, "this is a dense array. Save it in coordinate format.")
    cells = split_numbers(source)
    cells = cells[cells.lines > banner_line]
    rows, columns, entries = (cells.count(0, i, "rows, columns and entries") for i in range(3))
    check_size(source, int(cells.lines[0]), rows, entries)
    if rows != columns:
        raise cells.error(0, f"the matrix is {rows} by {columns}, but a graph's is square")
    body = cells[1:]
    edges = body.edges(0, 1, rows)
    note_edge_count(source, entries, len(edges))
    weights = "weights" if (body.widths > 2).any() else ""
    mutual = "symmetric" in banner or "hermitian" in banner
    return Parsed(range(1, rows + 1), edges, (), "general" in banner, weights, mutual=mutual)
