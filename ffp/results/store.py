"""The one writer of a result folder.

Rows go into small part files, each renamed into place whole. Merging writes the new part before it
removes the old ones, so a crash can leave a row twice but never lose one. The next merge mends it.
"""

import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from ffp.errors import InputError
from ffp.results.certificates import CERTIFICATES_FOLDER
from ffp.results.graphs import GRAPHS_FILE
from ffp.results.logs import LOGS_FOLDER
from ffp.results.manifest import MANIFEST_FILE, add_invocation, read_manifest
from ffp.results.parts import RUNS_FOLDER, merged, part_files
from ffp.results.result import Result
from ffp.results.schema import RUNS, write_table
from ffp.results.todo import LOCK_FILE, TODO_FILE, RunningNote, read_todo
from ffp.support.files import PARTIAL
from ffp.support.locks import Held, locked
from ffp.support.overwriting import check_inside

_FLUSH_SECONDS = 0.7
_PARTS_PER_MERGE = 32


class Store:
    def __init__(self, folder: Path, invocation: dict[str, Any] | None) -> None:
        self.running = RunningNote(folder)
        self._folder = folder
        self._invocation = invocation
        self._waiting: list[Result] = []
        self._flushed_at = 0.0
        self._tiers: list[list[Path]] = []  # tier i holds parts that were merged i times
        numbers = (re.fullmatch(r"part-(\d+)", file.stem) for file in part_files(folder))
        self._number = max((int(found[1]) for found in numbers if found), default=0)

    def add(self, results: list[Result]) -> None:
        """Call this often, with or without results: it also writes those that have waited."""
        self._waiting += results
        if time.monotonic() - self._flushed_at >= _FLUSH_SECONDS:
            self.flush()

    def record_invocation(self) -> None:
        if self._invocation is not None:
            add_invocation(self._folder, self._invocation)
            self._invocation = None

    def flush(self) -> None:
        if not self._waiting:
            return
        self.record_invocation()
        part = self._write(pa.Table.from_pylist([row.record() for row in self._waiting], RUNS))
        self._waiting, self._flushed_at = [], time.monotonic()
        for tier in self._tiers:
            tier.append(part)
            if len(tier) < _PARTS_PER_MERGE:
                return
            part = self._merge(tier)
            tier.clear()
        self._tiers.append([part])

    def add_table(self, table: Any) -> None:
        """Rows that were run elsewhere."""
        self._write(table)

    def tidy(self) -> None:
        """Leave a single file, with one row for each run."""
        self.flush()
        parts = part_files(self._folder)
        if len(parts) != 1:
            self._merge(parts)
        self._tiers = []

    def _merge(self, parts: list[Path]) -> Path:
        whole = self._write(merged(parts))
        for part in parts:
            part.unlink()
        return whole

    def _write(self, table: Any) -> Path:
        self._number += 1
        path = self._folder / RUNS_FOLDER / f"part-{self._number:09}.parquet"
        write_table(table, path)
        return path


@contextmanager
def open_store(folder: Path, invocation: dict[str, Any] | None) -> Iterator[Store]:
    """Lock the folder, and mend what a crash may have left. `invocation` goes in the manifest."""
    lock = ExitStack()
    inner = [folder / each for each in (RUNS_FOLDER, LOGS_FOLDER, CERTIFICATES_FOLDER)]
    own = [folder / each for each in (MANIFEST_FILE, GRAPHS_FILE, TODO_FILE, LOCK_FILE)]
    files = (file for each in inner for file in each.glob("*") if file.is_symlink())
    check_inside(folder, [*own, *inner, *files])
    try:
        (folder / RUNS_FOLDER).mkdir(parents=True, exist_ok=True)
        lock.enter_context(locked(folder / LOCK_FILE, patience=0.5))
    except Held:
        cause = "another `ffp run` is writing here. Wait for it to end, or choose another --out."
        raise InputError.at(folder, None, cause) from None
    except OSError as error:
        cause = f"cannot hold results: {error.strerror}. Choose another --out."
        raise InputError.at(folder, None, cause) from None
    with lock:
        for place in (folder, *inner):
            for draft in place.glob(f".*{PARTIAL}"):
                draft.unlink()
        read_manifest(folder)  # a damaged one is better found now than after the first run
        read_todo(folder)
        store = Store(folder, invocation)
        store.tidy()
        try:
            yield store
        finally:
            store.running.remove()
            store.tidy()
