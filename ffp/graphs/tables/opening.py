"""Opening a table with a row for each vertex: text, a workbook, Parquet, JSON or a data frame."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ffp.graphs.archives import is_workbook
from ffp.graphs.formats.node_link import OPENS
from ffp.graphs.formats.parquet import cells_of, is_parquet, parquet_table
from ffp.graphs.formats.tntp import node_table_in
from ffp.graphs.geo.features import kind_of_layer, read_features
from ffp.graphs.parts import BY_SUFFIX
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.comments import Table, table_in
from ffp.graphs.tables.numbers import LABEL_NAMES
from ffp.graphs.tables.workbook import sheet_in
from ffp.problem.graph import Graph
from ffp.support.packing import Blob
from ffp.support.text import Source, as_text


def vertex_table_in(blob: Blob, graph: Graph, part: str | None, encoding: str | None) -> Table:
    return table_and_features_in(blob, graph, part, encoding)[0]


def table_and_features_in(
    blob: Blob, graph: Graph, part: str | None, encoding: str | None, id_column: str | None = None
) -> tuple[Table, Any]:
    """A layer also has its features, one for each row below the header."""
    if (kind := kind_of_layer(blob)) is None:
        return _plain_table(blob, graph, part, encoding), None
    features = read_features(blob, kind, part, encoding, BY_SUFFIX)
    is_by_ids = features.ids is not None and features.ids[0] == str(id_column).casefold()
    table = features.with_ids() if is_by_ids else features.table
    return Table(cells_of(Source(blob.path, ""), table)), features


def _plain_table(blob: Blob, graph: Graph, part: str | None, encoding: str | None) -> Table:
    if is_workbook(blob):
        return sheet_in(blob, part)
    if is_parquet(blob):
        return Table(cells_of(Source(blob.path, ""), parquet_table(blob)))
    source = as_text(blob, encoding)
    if ".tntp" in map(str.lower, blob.path.suffixes):
        return node_table_in(source)
    if not OPENS.match(source.text, 0, 2**16):
        return table_in(source, is_label=lambda label: graph.find(label) is not None)
    try:
        records = json.loads(source.text)
        names = list(dict.fromkeys(name for record in records for name in record))
        rows = [[record.get(name) for name in names] for record in records]
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise source.error(None, "a table in JSON is a list with an object a vertex") from None
    return _table(source, [names, *rows])


def vertex_table_of(frame: Any) -> Table:
    """The index is a column too, unless it only numbers the rows."""
    import pandas as pd

    source = Source(Path("nodes"), "")
    if not isinstance(frame, pd.DataFrame):
        raise source.error(None, f"expected a path or a DataFrame, not a {type(frame).__name__}")
    numbered = frame.index.name is None and frame.index.dtype.kind == "i"
    if not numbered or not any(str(name).lower() in LABEL_NAMES for name in frame.columns):
        frame = frame.reset_index(names=frame.index.name or "", allow_duplicates=True)
    cells = frame.convert_dtypes().astype(object).where(frame.notna(), None)
    return _table(source, [list(frame.columns), *cells.itertuples(index=False)])


def _table(source: Source, rows: Iterable[Iterable[Any]]) -> Table:
    texts = (
        ["" if cell is None else str(cell).encode(errors="replace").decode() for cell in row]
        for row in rows
    )
    return Table(Cells.of(source, enumerate(texts)))
