"""The Parquet schema of a run, and reading and writing versioned Parquet files."""

import errno
import os
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ffp.compatibility import ADDED_COLUMNS, filled_column
from ffp.errors import InputError
from ffp.support.files import replacing

VERSION_KEY = b"ffp.format_version"

_IMPROVEMENT = pa.struct(
    {
        "seconds": pa.float64(),
        "saved": pa.int64(),
        "phase": pa.string(),
        "score": pa.float64(),
        "bound": pa.int64(),
        "score_bound": pa.float64(),
    }
)
_ESTIMATE = pa.struct(
    {
        "trials": pa.int64(),
        **dict.fromkeys(("burned", "burned_low", "burned_high", "held"), pa.float64()),
        "goals_met": pa.float64(),
        "at_most": pa.int64(),
        **dict.fromkeys(("wind_margin", "speed_margin", "time_margin"), pa.float64()),
        "weakest": pa.string(),
    }
)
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
        "trace": pa.list_(_IMPROVEMENT),
        "error": pa.string(),
        "host": pa.string(),
        "version": pa.string(),
        "started_at": pa.timestamp("us", tz="UTC"),
        "variant": pa.string(),
        "edges": pa.string(),
        "cut_off": pa.bool_(),
        "attempts": pa.int64(),
        "node": pa.string(),
        "code": pa.string(),
        "start": pa.string(),
        "log": pa.string(),
        "objective": pa.string(),
        "score": pa.float64(),
        "score_bound": pa.float64(),
        "rules": pa.string(),
        "certified": pa.bool_(),
        "in_force": pa.list_(pa.string()),
        "trial": pa.int64(),
        "trial_seed": pa.int64(),
        "estimate": _ESTIMATE,
        "events": pa.string(),
        "half": pa.string(),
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
    try:
        with path.open("rb") as file:
            # A thread that reads ahead from a Python file can abort the process as it exits.
            stored = pq.ParquetFile(file, pre_buffer=False)
            version = (stored.schema_arrow.metadata or {}).get(VERSION_KEY, b"").decode()
            check_version(path, version, int(schema.metadata[VERSION_KEY]))
            names = list(dict.fromkeys(columns or schema.names))
            present = set(stored.schema_arrow.names)
            absent = [name for name in names if name in ADDED_COLUMNS and name not in present]
            sources = [source for name in absent for source in ADDED_COLUMNS[name]]
            needed = [name for name in dict.fromkeys(names + sources) if name in present]
            table = stored.read(needed, use_threads=False)
        for name in absent:
            filled = pa.array(filled_column(name, table), schema.field(name).type)
            table = table.append_column(name, filled)
        wanted = pa.schema([schema.field(name) for name in names], metadata=schema.metadata)
        return table.select(names).cast(wanted)
    except (pa.ArrowException, OSError, KeyError) as error:
        number = getattr(error, "errno", None)
        if number in (errno.ENOENT, errno.ESTALE):  # over NFS, the second is how a file goes
            raise FileNotFoundError(errno.ENOENT, os.strerror(number), str(path)) from None
        cause = f"the file is damaged ({error}). Move it away to use the rest of the folder."
        if number is not None:
            cause = f"cannot be read: {os.strerror(number)}"
        raise InputError.at(path, None, cause) from None
