"""The Parquet schema of a run, and reading and writing versioned Parquet files."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ffp.errors import InputError
from ffp.support.files import replacing

VERSION_KEY = b"ffp.format_version"

RUNS = pa.schema(
    {
        "run_id": pa.string(),
        "set": pa.string(),
        "instance": pa.string(),
        "fingerprint": pa.string(),
        "n": pa.int64(),
        "m": pa.int64(),
        "fires": pa.list_(pa.string()),
        "firefighters": pa.int64(),
        "method": pa.string(),
        "params": pa.string(),
        "solver": pa.string(),
        "seed": pa.int64(),
        "time_limit": pa.float64(),
        "cores": pa.int64(),
        "status": pa.string(),
        "saved": pa.int64(),
        "burned": pa.int64(),
        "bound": pa.int64(),
        "strategy": pa.list_(pa.list_(pa.string())),
        "rounds": pa.int64(),
        "seconds": pa.float64(),
        "cpu_seconds": pa.float64(),
        "seconds_to_best": pa.float64(),
        "peak_memory": pa.int64(),
        "trace": pa.list_(
            pa.struct({"seconds": pa.float64(), "saved": pa.int64(), "phase": pa.string()})
        ),
        "error": pa.string(),
        "host": pa.string(),
        "version": pa.string(),
        "started_at": pa.timestamp("us", tz="UTC"),
        "variant": pa.string(),
        "edges": pa.string(),
        "cut_off": pa.bool_(),
        "attempts": pa.int64(),
        "node": pa.string(),
    },
    metadata={VERSION_KEY: b"1"},
)


def check_version(path: Path, found: object, known: int) -> None:
    """Every stored format has a whole version number, and a newer one is refused."""
    if not str(found).isdecimal() or len(str(found)) > 9 or int(str(found)) < 1:
        raise InputError.at(path, None, "ffp did not write this file: it has no format version")
    if int(str(found)) > known:
        cause = f"its format version is {found}, and this ffp reads up to {known}. Upgrade ffp."
        raise InputError.at(path, None, cause)


def write_table(table: Any, path: Path) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        pq.write_table(table, file, compression="zstd")


def read_table(path: Path, schema: Any, columns: list[str] | None = None) -> Any:
    """Raises FileNotFoundError if the file has gone."""
    with path.open("rb") as file:
        try:
            stored = pq.ParquetFile(file)
            version = (stored.schema_arrow.metadata or {}).get(VERSION_KEY, b"").decode()
            check_version(path, version, int(schema.metadata[VERSION_KEY]))
            names = columns or schema.names
            wanted = pa.schema([schema.field(name) for name in names], metadata=schema.metadata)
            return stored.read(names, use_threads=False).select(names).cast(wanted)
        except (pa.ArrowException, OSError, KeyError) as error:
            cause = f"the file is damaged ({error}). Move it away to use the rest of the folder."
            raise InputError.at(path, None, cause) from None
