"""LGL: `# vertex`, then a line for each neighbour, perhaps with a weight."""

import re

from ffp.errors import quoted
from ffp.graphs.builder import GraphBuilder
from ffp.graphs.edge_columns import WEIGHT
from ffp.graphs.parsed import Parsed
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER
from ffp.support.text import Source


def looks_like_lgl(source: Source) -> bool:
    """Comments of one word are not enough: the rows must be alone, or name those words."""
    rows = [line.split() for line in source.head() if line.strip()]
    if not rows or rows[0][0] != "#" or not all(map(_is_valid, rows)):
        return False
    heads, others = {row[1] for row in rows if row[0] == "#"}, [r for r in rows if r[0] != "#"]
    builder = len(heads) > 1 and not heads.isdisjoint(row[0] for row in others)
    return bool(others) and (builder or all(len(row) == 1 and "," not in row[0] for row in others))


def read_lgl(source: Source, options: ReadOptions) -> Parsed:
    builder, vertex = GraphBuilder(), None
    for number, line in enumerate(source.text.split("\n"), 1):
        if not (row := re.sub(r"^\s*#", "# ", line).split(None, 2)):
            continue
        if not _is_valid(row) or (vertex is None and row[0] != "#"):
            expected = "'# VERTEX', or below that a neighbour and perhaps a weight"
            raise source.error(number, f"expected {expected}, found {quoted(line)}")
        if row[0] == "#":
            builder.add(vertex := row[1])
        else:
            data = {WEIGHT: row[1]} if len(row) > 1 else {}
            builder.join(vertex, row[0], False, bool(data), data, number)
    return builder.parsed(marks_directions=False)


def _is_valid(row: list[str]) -> bool:
    if row[0] == "#":
        return len(row) == 2
    return len(row) == 1 or (len(row) == 2 and bool(re.match(NUMBER, row[1])))
