"""The road networks of the Transportation Networks collection: metadata, then a link a row."""

import re

import numpy as np

from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.parsed import Parsed, check_edge_count
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells, split_numbers
from ffp.graphs.tables.comments import Table
from ffp.problem.positions import coordinate_names
from ffp.support.text import Source

METADATA = re.compile(r"<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>", re.IGNORECASE)
_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_SPELLINGS = {
    r"\b(init|term|from|to) node\b": r"\1_node",
    r"\b(free[ -]?flow[ -]?time|ff?time|fft)\b": "free_flow_time",
    r"\bspeed[ _]limit\b": "speed",
    r"\b(link )?type\b": "link_type",
}


def read_tntp(source: Source, options: ReadOptions) -> Parsed:
    """A node without a link is no vertex."""
    rows = split_numbers(source, comment="[~<#%]")
    if not len(rows) or rows.row(0)[0].lower() in ("origin", "node"):
        raise source.error(None, "it lists no links. Name the file that ends in _net.tntp.")
    nodes, links = (_declared(source, name) for name in ("NODES", "LINKS"))
    labels, ends = np.unique(rows.edges(0, 0, 10**18), return_inverse=True)
    if links is not None:
        check_edge_count(source, links, len(rows), options)
    if nodes is not None and len(labels) > nodes:
        source.note(f"the header declares {nodes:,} nodes, but the links name {len(labels):,}")
    extras = "capacities and lengths" * bool(rows.widths.max() > 2)
    names = _headings(source, rows)
    columns = EdgeColumns(
        names, lambda name: rows.padded_column(2 + names.index(name)), rows.lines.item
    )
    edges = ends.reshape(-1, 2)
    return Parsed(labels.tolist(), edges, directed=True, extras=extras, columns=columns)


def _headings(source: Source, rows: Cells) -> list[str]:
    """Of the columns after the ends: from the last comment above the links, or else the usual."""
    above = source.text.split("\n", int(rows.lines[0]) - 1)[:-1]
    line = next((each for each in reversed(above) if each.lstrip(' \t"').startswith("~")), "")
    line = re.sub(r"\(.*?\)|[~;\"]", " ", line.lower())
    for words, name in _SPELLINGS.items():
        line = re.sub(words, name, line)
    names = re.split(r"[\s,]+", line.strip(" \t,"))[2:]
    if {*names}.isdisjoint(_COLUMNS):  # it is prose
        return list(_COLUMNS)
    if len(names) + 2 < rows.widths[0] and names == list(_COLUMNS[: len(names)]):
        return list(_COLUMNS)
    if len(names) + 2 != rows.widths[0] and names[:3] != list(_COLUMNS[:3]):
        raise rows.unexpected(0, f"two nodes, and then a number for each of {', '.join(names)}")
    return names


def node_table_in(source: Source) -> Table:
    """A node and its coordinates in each row. Real files pad them, and some have no header."""
    cells = split_numbers(source, comment="[~<#%]")
    has_header = len(cells) > 0 and not re.match(NUMBER, cells.row(0)[0])
    body, names = cells[int(has_header) :], cells.row(0) if has_header else []
    if not len(body):
        raise source.error(None, "it lists no nodes")
    if len(short := np.flatnonzero(body.widths < 3)):
        raise body.unexpected(int(short[0]), "a node and its two coordinates")
    if coordinate_names(names) is None or (body.widths != len(names)).any():
        names = ["node", "x", "y"]
    rows = [names, *(row[: len(names)] for row in body.rows.to_pylist())]
    return Table(Cells.of(source, zip([0, *body.lines.tolist()], rows, strict=True)))


def _declared(source: Source, name: str) -> int | None:
    found = re.search(rf'(?i)<NUMBER OF {name}>[\s",;]*(\d{{1,15}})', source.text[: 2**16])
    return int(found[1]) if found else None
