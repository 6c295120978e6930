"""METIS files: `n m [fmt [ncon]]`, then line i lists the neighbours of vertex i, over 1..n."""

import re

import numpy as np
import pyarrow as pa

from ffp.errors import InputError
from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import Cells, matches, split_numbers
from ffp.support.text import Source

_HEADER = re.compile(r'^[ \t"]*(\d{1,9})[ \t,;"]+(\d+)([ \t,;"]+\d+){0,2}[ \t,;"]*$', re.MULTILINE)


def looks_like_metis(source: Source) -> bool:
    """METIS has no mark of its own, but a list of edges is all but never a valid METIS file."""
    header = _HEADER.search(source.text, 0, 2**16)
    if not header or not 2 < int(header[1]) <= source.text.count("\n") < 3 * int(header[1]) + 100:
        return False
    try:
        read_metis(source, ReadOptions())
    except InputError:
        return False
    return True


def read_metis(source: Source, options: ReadOptions) -> Parsed:
    cells = split_numbers(source, keep_blank=True)
    head = cells[:100]
    filled = head[head.widths > 0]
    numeric = filled.lines[matches(filled.column(0), r"^\d+$")]
    if not len(numeric):
        raise source.error(None, "a METIS file begins with its numbers of vertices and edges")
    cells = cells[cells.lines >= numeric[0]]
    n, m = (cells.count(0, i, "the numbers of vertices and edges") for i in (0, 1))
    check_size(source, int(cells.lines[0]), n, m)
    code = f"{cells.count(0, 2, 'a format code') if cells.widths[0] > 2 else 0:03}"
    if not re.fullmatch("[01]{3}", code):
        raise cells.unexpected(0, "a format code such as 0, 1, 10 or 11 after n and m")
    per_vertex = cells.count(0, 3, "a count of weights") if cells.widths[0] > 3 else 1
    skipped = min(int(code[0]) + int(code[1]) * per_vertex, 2**30)

    body = _vertex_rows(cells[1:], n)
    values, owners = body.flat()
    place = np.arange(len(owners)) - (np.cumsum(body.widths) - body.widths)[owners] - skipped
    wanted = (place >= 0) & (place % (1 + int(code[2])) == 0)
    tails = owners[wanted]
    heads = body.vertices(values.filter(wanted), tails, 1, n)
    one_way = np.flatnonzero(~np.isin(heads * n + tails, tails * n + heads))
    if len(one_way):
        tail, other = int(tails[one_way[0]]), int(heads[one_way[0]])
        raise body.error(
            tail,
            f"vertex {tail + 1} lists {other + 1}, which does not list it back. In METIS an empty "
            "line is a vertex too. If this is a list of edges, pass --format edgelist.",
        )
    edges = np.column_stack([tails, heads])[tails <= heads]
    if len(edges) != m:
        raise cells.error(0, f"{m:,} edges are declared, but the file lists {len(edges):,}")
    weights = None
    if code[2] == "1":
        after = np.flatnonzero(wanted) + 1
        is_there = np.append(owners, -1)[after] == tails
        weights = EdgeColumns.of_weights(
            lambda: values.take(pa.array(after, mask=~is_there)).fill_null(""),
            body.lines[tails],
            edges=np.column_stack([tails, heads]),
        )
    extras = "weights" * ("1" in code)
    return Parsed(range(1, n + 1), edges, mutual=True, extras=extras, columns=weights)


def _vertex_rows(body: Cells, n: int) -> Cells:
    """An empty line is an isolated vertex, unless there are n lines without the empty ones."""
    filled = np.flatnonzero(body.widths)
    if len(filled) == n:
        return body[body.widths > 0]
    if len(filled) and filled[-1] >= n:
        raise body.error(
            int(filled[filled >= n][0]),
            f"the header declares {n:,} vertices, but more lines follow (an empty line counts). "
            "If this is a list of edges, pass --format edgelist.",
        )
    if not len(filled) or len(body) >= n:
        return body[:n]
    raise body.error(len(body) - 1, f"the file ends here, with fewer than its {n:,} vertices")
