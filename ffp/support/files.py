"""Writing a file so that it is either whole or absent."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ffp.errors import StorageError

PARTIAL = ".partial"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a hidden path to write to, which takes the place of `path` once it is on disk."""
    if is_stream(path):
        with _naming(path):
            yield path
        return
    path = path.resolve() if path.is_symlink() else path
    draft = _draft_of(path, os.getpid())
    try:
        with _naming(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield draft
            _sync(draft)
            draft.replace(path)
            with suppress(OSError):  # some file systems cannot sync a folder
                _sync(path.parent)
    finally:
        discard_draft(path, os.getpid())


def is_stream(path: Path) -> bool:
    """Whether it is a device or a pipe, such as /dev/stdout."""
    return path.exists() and not path.is_file() and not path.is_dir()


def discard_draft(path: Path, pid: int) -> None:
    """Remove what a process left behind while `replacing` this path."""
    with suppress(OSError):
        _draft_of(path.resolve(), pid).unlink()


def _draft_of(path: Path, pid: int) -> Path:
    return path.with_name(f".{path.name}.{pid}{PARTIAL}")


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except StorageError:
        raise
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise StorageError(f"{path}: cannot be written: {cause}") from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
