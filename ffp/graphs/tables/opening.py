"""Opening a table with a row for each vertex: text, a workbook, Parquet, JSON or a data frame."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ffp.graphs.archives import innermost, is_workbook
from ffp.graphs.formats.node_link import OPENS
from ffp.graphs.formats.parquet import cells_of, is_parquet, parquet_table
from ffp.graphs.geo.extra import INSTALL, optional
from ffp.graphs.geo.features import kind_of_layer, read_features
from ffp.graphs.parts import BY_SUFFIX
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.comments import Table, table_in
from ffp.graphs.tables.numbers import LABEL_NAMES
from ffp.graphs.tables.workbook import sheet_in
from ffp.problem.graph import Graph
from ffp.support.packing import Blob
from ffp.support.text import Source, as_text


def vertex_table_in(blob: Blob, graph: Graph) -> Table:
    return table_and_features_in(blob, graph, None)[0]


def table_and_features_in(blob: Blob, graph: Graph, part: str | None) -> tuple[Table, Any]:
    """A layer also has its features, one for each row below the header."""
    blob, part = innermost(blob, part)
    kind, source = kind_of_layer(blob), Source(blob.path, "")
    if kind == "GeoParquet" and not all(map(optional, ("shapely", "pyogrio", "rasterio"))):
        source.doubt(f"its shapes were not read. {INSTALL}.")
    elif kind is not None:
        features = read_features(blob, kind, part, how=BY_SUFFIX)
        return Table(cells_of(source, features.table)), features
    return _plain_table(blob, graph, part), None


def _plain_table(blob: Blob, graph: Graph, part: str | None) -> Table:
    if is_workbook(blob):
        return sheet_in(blob, part)
    if is_parquet(blob):
        return Table(cells_of(Source(blob.path, ""), parquet_table(blob)))
    source = as_text(blob)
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
