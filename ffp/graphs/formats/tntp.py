"""The road networks of the Transportation Networks collection: metadata, then a link a row."""

import re

import numpy as np

from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.parsed import Parsed, note_edge_count
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells, split_numbers
from ffp.graphs.tables.comments import Table
from ffp.problem.positions import coordinate_names
from ffp.support.text import Source

METADATA = re.compile(r"<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>", re.IGNORECASE)
_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")


def read_tntp(source: Source, options: ReadOptions) -> Parsed:
    """A node without a link is no vertex."""
    rows = split_numbers(source, comment="[~<#%]")
    if not len(rows) or rows.row(0)[0].lower() in ("origin", "node"):
        raise source.error(None, "it lists no links. Name the file that ends in _net.tntp.")
    nodes, links = (_declared(source, name) for name in ("NODES", "LINKS"))
    labels, ends = np.unique(rows.edges(0, 0, 10**18), return_inverse=True)
    if links is not None:
        note_edge_count(source, links, len(rows))
    if nodes is not None and len(labels) > nodes:
        source.doubt(f"the header declares {nodes:,} nodes, but the links name {len(labels):,}")
    extras = "capacities and lengths" * bool(rows.widths.max() > 2)
    columns = EdgeColumns(
        _COLUMNS, lambda name: rows.padded_column(2 + _COLUMNS.index(name)), rows.lines.item
    )
    edges = ends.reshape(-1, 2)
    return Parsed(labels.tolist(), edges, directed=True, extras=extras, columns=columns)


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
