"""The published benchmark's format.

One item a line: the generator's seed, n, m, a tag, |B|, the members of B, then 0-based edges.
"""

import re

import numpy as np

from ffp.graphs.parsed import Parsed, check_size, check_whole
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import Cells, split_numbers
from ffp.support.text import Source

_NUMBER = re.compile(r"[+-]?\d[\d.]*([eE][+-]?\d+)?")
_MOST_TITLE_LINES = 10


def looks_like_benchmark(source: Source) -> bool:
    cells = split_numbers(Source(source.path, "\n".join(source.head(2000))))
    first = _first_row(cells)
    items = [cells.row(index) for index in range(first + 1, min(len(cells), first + 5))]
    return [len(item) for item in items] == [1] * 4 and bool(_NUMBER.fullmatch(items[0][0]))


def read_benchmark(source: Source, options: ReadOptions) -> Parsed:
    cells = split_numbers(source)
    cells = cells[_first_row(cells) :]
    n = _item(cells, 1, "the number of vertices")
    m = _item(cells, 2, "the number of edges")
    check_size(source, int(cells.lines[1]), n)
    check_size(source, int(cells.lines[2]), 0, m)
    burning = _item(cells, 4, "the number of fires")

    members = np.concatenate([[0], np.cumsum(cells.widths[5:])])
    end = int(np.searchsorted(members, min(burning, n + 1)))
    if end == len(members) or members[end] != burning:
        raise cells.error(
            4,
            f"{burning} fires are declared in this benchmark file, but another "
            "number of them follows. If it is in another format, pass --format.",
        )
    fire_rows, edge_rows = cells[5 : 5 + end], cells[5 + end :]
    fires = fire_rows.vertices(*fire_rows.flat(), 0, n)

    edges = edge_rows.edges(0, 0, n)
    uneven = np.flatnonzero(edge_rows.widths != edge_rows.widths.min(initial=2**30))
    if len(uneven):
        raise edge_rows.unexpected(int(uneven[0]), "two vertex numbers")
    counts = f"it declares {m} edges, but lists {len(edges)}"
    if len(edges) < m:
        check_whole(source, counts, options)
    elif len(edges) > m and options.edges is None:
        source.note(f"{counts}. All were read; --edges declared reads the first {m}.")
    return Parsed(
        range(n),
        edges[:m] if options.edges == "declared" else edges,
        tuple(fires.tolist()),
        extras="extra columns" if (edge_rows.widths > 2).any() else "",
        how=f"{options.edges or 'all'} edges",
        heeded=["edges"],
    )


def _first_row(cells: Cells) -> int:
    """The row of the seed, below any title."""
    for index in range(min(len(cells), _MOST_TITLE_LINES)):
        if all(map(_NUMBER.fullmatch, cells.row(index))):
            return index
    return 0


def _item(cells: Cells, index: int, meaning: str) -> int:
    if index < len(cells) and cells.widths[index] != 1:
        raise cells.unexpected(index, f"{meaning} alone on the line")
    return cells.count(index, 0, meaning)
