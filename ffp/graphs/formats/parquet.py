"""A Parquet table of edges, or an adjacency matrix that pandas saved."""

import io
import json
from collections.abc import Container, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ffp.errors import InputError
from ffp.graphs.formats.edge_table import columns_of, encode, from_records, graph_in
from ffp.graphs.parsed import Parsed, check_size
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.columns import Layout
from ffp.graphs.tables.comments import Table
from ffp.graphs.tables.missing import SKIPPING
from ffp.support.memory import check_room
from ffp.support.packing import Blob
from ffp.support.text import Source

_SAMPLE_ROWS = 5000
_IN_A_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def is_parquet(blob: Blob) -> bool:
    return blob.data.startswith(b"PAR1") and b"\0" in blob.data[:1000]


def read_parquet(blob: Blob, options: ReadOptions) -> Parsed:
    with _errors_of(blob):
        shapes = (geometry_metadata(blob) or {}).get("columns", ())
        return _read(Source(blob.path, ""), blob.data, options, shapes)


def parquet_table(blob: Blob) -> Any:
    import pyarrow.parquet as pq

    with _errors_of(blob):
        facts = pq.read_metadata(io.BytesIO(blob.data))
        check_size(Source(blob.path, ""), None, facts.num_rows)
        check_room(blob.path, 100 * facts.num_rows * facts.num_columns)
        return pq.ParquetFile(io.BytesIO(blob.data), pre_buffer=False).read(use_threads=False)


def geometry_metadata(blob: Blob) -> dict[str, Any] | None:
    """What GeoParquet says of its shapes. None for any other file."""
    import pyarrow.parquet as pq

    with _errors_of(blob):
        text = (pq.read_metadata(io.BytesIO(blob.data)).metadata or {}).get(b"geo")
        if text is None:
            return None
        metadata = dict(json.loads(text))
        return metadata | {"columns": {k: dict(v) for k, v in dict(metadata["columns"]).items()}}


def as_parquet(blob: Blob, table: Any) -> Blob:
    """So that another format's table is read as this one's are."""
    import pyarrow.parquet as pq

    data = io.BytesIO()
    with _errors_of(blob):
        pq.write_table(table, data)
    return Blob(blob.path, data.getvalue())


def cells_of(source: Source, table: Any) -> Cells:
    """An Arrow table's columns as text, below a row of their names. Binary ones are left out."""
    with _errors_of(source):
        table = table.select(
            [i for i, each in enumerate(table.schema) if not _is_binary(each, table)]
        )
        names = ["" if name.startswith("__index_level_") else name for name in table.column_names]
        rows = zip(*(_text(source, column).to_pylist() for column in table.columns), strict=True)
        return Cells.of(source, enumerate([names, *map(list, rows)]))


def _is_binary(field: Any, table: Any) -> bool:
    """Some writers store text as bytes too."""
    kind = getattr(field.type, "storage_type", field.type)
    if not (pa.types.is_binary(kind) or pa.types.is_large_binary(kind)):
        return False
    cells = table[field.name][:_SAMPLE_ROWS].to_pylist()
    return any(
        b"\0" in cell or cell.decode(errors="replace").encode() != cell for cell in cells if cell
    )


@contextmanager
def _errors_of(file: Blob | Source) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        cause = f"the file is damaged or cut short: {str(error)[:200]!r}"
        raise InputError.at(file.path, None, cause) from None


def _read(source: Source, data: bytes, options: ReadOptions, shapes: Container[str]) -> Parsed:
    import pyarrow.parquet as pq

    facts = pq.read_metadata(io.BytesIO(data))
    check_size(source, None, 0, facts.num_rows)
    unpacked = sum(facts.row_group(i).total_byte_size for i in range(facts.num_row_groups))
    check_room(source.path, unpacked + 60 * facts.num_rows)
    schema = facts.schema.to_arrow_schema()
    # As dictionaries, a long text that is repeated is held once.
    file = pq.ParquetFile(io.BytesIO(data), read_dictionary=schema.names, pre_buffer=False)
    index = [
        n for n in (schema.pandas_metadata or {}).get("index_columns", []) if n in schema.names
    ]
    names = [name for name in schema.names if name not in index and name not in shapes]
    if options.columns is None and facts.num_rows == len(names) > 2:
        order = index[:1] + names
        rows = zip(
            *(_text(source, c).to_pylist() for c in file.read(order, False).columns), strict=True
        )
        header = [""] * len(index[:1]) + names
        square = Cells.of(source, enumerate([header, *map(list, rows)], 1))
        return graph_in(Table(square), options)
    names = [name for name in index if not name.startswith("__index_level_")] + names
    first = next(file.iter_batches(_SAMPLE_ROWS, columns=names, use_threads=False), None)
    sample = [] if first is None else [_text(source, first[name]).to_pylist() for name in names]
    pair = columns_of(source, names, list(map(list, zip(*sample, strict=True))), options)
    table = file.read([names[column] for column in pair], use_threads=False)
    labels, codes = encode(pa.concat_arrays([_text(source, table[names[c]]) for c in pair]))
    if (empty := pc.index(labels, "").as_py()) >= 0 and not options.skip_missing:
        row = int(np.argmax(codes == empty)) % len(table) + 1
        raise source.error(None, f"row {row} lacks an endpoint. {SKIPPING}")
    check_room(source.path, 200 * len(labels))

    def column(place: int) -> Any:
        return _text(source, file.read([names[place]], use_threads=False).column(0))

    parsed = Parsed(labels.to_pylist(), codes.reshape(2, -1).T)
    return from_records(source, parsed, Layout(0, pair, names), column, options)


def _text(source: Source, column: Any) -> Any:
    chunks = [pa.array([], pa.large_string())]
    for chunk in getattr(column, "chunks", [column]):
        if pa.types.is_dictionary(chunk.type):
            sizes = pc.binary_length(chunk.dictionary.cast(pa.large_string())).take(chunk.indices)
            check_room(source.path, 3 * (pc.sum(sizes).as_py() or 0))
        if pa.types.is_nested(chunk.type):
            chunk = pa.array([None if cell is None else str(cell) for cell in chunk.to_pylist()])
        elif pa.types.is_duration(chunk.type) or pa.types.is_time(chunk.type):
            ticks = chunk.view(pa.int64() if chunk.type.bit_width == 64 else pa.int32())
            chunk = pc.divide(ticks.cast(pa.float64(), safe=False), _IN_A_SECOND[chunk.type.unit])
        elif pa.types.is_floating(chunk.type) and pc.all(pc.equal(pc.floor(chunk), chunk)).as_py():
            chunk = chunk.cast(pa.int64())
        chunks.append(chunk.cast(pa.large_string()).fill_null(""))
    return pa.concat_arrays(chunks)
