"""What a folder's last batch had to do, in todo.parquet, and which of that is under way."""

import json
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa

from ffp.errors import StorageError
from ffp.results.schema import RUNS, VERSION_KEY, read_table, write_table
from ffp.support.files import write_text
from ffp.support.locks import Held, locked

TODO_FILE, LOCK_FILE, _RUNNING_FILE = "todo.parquet", ".lock", ".running.json"
# The columns of a row that are known before it is run.
DEFINITION = [
    *("run_id", "set", "instance", "fingerprint", "edges", "firefighters"),
    *("method", "variant", "params", "code", "solver"),
    *("seed", "time_limit", "cores", "start", "trial", "trial_seed", "half"),
]
TODO = pa.schema([RUNS.field(name) for name in DEFINITION], metadata={VERSION_KEY: b"1"})
_SECONDS_BETWEEN_NOTES = 0.5


def write_todo(folder: Path, rows: list[dict[str, Any]]) -> None:
    write_table(pa.Table.from_pylist(rows, TODO), folder / TODO_FILE)


def read_todo(folder: Path) -> Any:
    """An Arrow table, or None for a folder of a release that kept none."""
    return read_table(folder / TODO_FILE, TODO) if (folder / TODO_FILE).exists() else None


class RunningNote:
    """For the writer of a folder. It only informs, so a failure to write it stops nothing."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / _RUNNING_FILE
        self._ids: list[str] = []
        self._written_at = 0.0
        self.remove()

    def update(self, ids: Iterable[str]) -> None:
        running, now = sorted(ids), time.monotonic()
        if running != self._ids and now - self._written_at >= _SECONDS_BETWEEN_NOTES:
            self._ids, self._written_at = running, now
            with suppress(StorageError):
                write_text(self._path, json.dumps(running))

    def remove(self) -> None:
        with suppress(OSError):
            self._path.unlink()


def running_in(folder: Path) -> set[str] | None:
    """The ids of the runs under way, or None if no batch is writing."""
    try:
        if (folder / LOCK_FILE).exists():
            with locked(folder / LOCK_FILE, patience=0):
                pass
        return None
    except OSError:  # it is read-only, or another user's, so only the note can tell
        if not (folder / _RUNNING_FILE).exists():
            return None
    except Held:
        pass
    try:
        return set(json.loads((folder / _RUNNING_FILE).read_text()))
    except (OSError, ValueError):
        return set()
