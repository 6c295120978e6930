"""DIMACS files: a `p` line with n and m, then `e u v` edges or `a u v w` arcs over 1..n.

PACE's files are the same, with bare pairs for edges.
"""

import re

import numpy as np

from ffp.graphs.edge_columns import weights_in
from ffp.graphs.parsed import Parsed, check_edge_count, check_size
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import Cells, matches, split_numbers
from ffp.support.text import Source

PROBLEM_LINE = re.compile(
    r'^[ \t"]*p[ \t,;"]+[a-z]{2,}[ \t,;"]+\d+[ \t,;"]+\d+', re.IGNORECASE | re.MULTILINE
)


def read_dimacs(source: Source, options: ReadOptions) -> Parsed:
    cells = split_numbers(source, comment=r"[cC]\b|[%#]")
    problem = np.flatnonzero(matches(cells.column(0), "^[pP]$"))
    if not len(problem):
        raise source.error(None, "a DIMACS file needs a line like 'p edge VERTICES EDGES'")
    if matches(cells[: problem[0]].column(0), "^[eEaA]$").any():
        raise cells.error(int(problem[0]), "the 'p' line must come before the edges")
    cells = cells[problem[0] :]
    n, m = (cells.count(0, i, "'p edge VERTICES EDGES'") for i in (2, 3))
    check_size(source, int(cells.lines[0]), n, m)
    body = cells[1:]
    kinds = body.column(0)
    if len(body) and matches(kinds, r"^\d").all():
        return _pace(cells, n, m, options)
    # Lines that begin with n, v, d or x describe vertices or the generator.
    strange = np.flatnonzero(~matches(kinds, "(?i)^[eanvdx]$"))
    if len(strange):
        raise body.unexpected(int(strange[0]), "an edge like 'e 1 2'")
    rows = body[matches(kinds, "(?i)^[ea]$")]
    edges = rows.edges(1, 1, n)
    check_edge_count(source, m, len(edges), options)
    return Parsed(
        range(1, n + 1),
        edges,
        directed=bool(matches(kinds, "(?i)^a$").any()),
        mutual=matches(rows.column(0), "(?i)^e$"),
        extras="weights" if (rows.widths > 3).any() else "",
        columns=weights_in(rows, 3),
    )


def _pace(cells: Cells, n: int, m: int, options: ReadOptions) -> Parsed:
    problem, body = cells.row(0)[1].lower(), cells[1:]
    if problem in ("cnf", "wcnf", "hs", "htd"):
        raise cells.error(0, f"'p {problem}' heads a formula or a hypergraph, not a graph")
    if problem == "ocr":  # the sizes of two sides, and then of the edges
        n, m = n + m, cells.count(0, 4, "'p ocr LEFT RIGHT EDGES'")
        check_size(cells.source, int(cells.lines[0]), n, m)
        body = body[body.widths > 1]
    edges = body.edges(0, 1, n)
    check_edge_count(cells.source, m, len(edges), options)
    return Parsed(
        range(1, n + 1),
        edges,
        mutual=True,
        extras="weights" * bool((body.widths > 2).any()),
        columns=weights_in(body, 2),
    )
