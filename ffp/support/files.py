"""Writing a file so that it is either whole or absent."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ffp.errors import InputError, StorageError

PARTIAL = ".partial"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a hidden path to write to, which takes the place of `path` once it is on disk."""
    if path.exists() and not path.is_file() and not path.is_dir():
        yield path  # a device or a pipe, such as /dev/stdout
        return
    path = path.resolve() if path.is_symlink() else path
    draft = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        _sync(draft)
        draft.replace(path)
        with suppress(OSError):  # some file systems cannot sync a folder
            _sync(path.parent)
    except StorageError:
        raise
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise StorageError(f"{path}: cannot be written: {cause}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")


def check_writable(path: Path, source: Path | None = None) -> None:
    """Fail before the work is done, rather than after, if its result cannot go to this file."""
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if source is not None and path.exists() and source.exists() and path.samefile(source):
        raise InputError.at(
            path, None, "this is the input, which would be lost. Name another file."
        )
    if path.is_dir():
        raise InputError.at(path, None, "this is a folder. Name a file to write.")
    if not folder.is_dir() or not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError.at(path, None, f"cannot be written: {folder} is not a writable folder")


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
