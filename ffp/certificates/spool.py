"""The steps of a proof that is under way, kept on disk."""

import os
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from ffp.errors import StorageError


class Spool:
    """Steps that come in any order, compressed in a temporary file until the proof is whole.

    Each use raises StorageError if the temporary folder fails.
    """

    def __init__(self) -> None:
        import pyarrow as pa  # here, since a run without a certificate does not need it

        self._codec = pa.Codec("zstd")  # zlib can take longer than the search that makes the steps
        with _naming_the_folder():
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._parts: list[tuple[bytes, int, int, int]] = []
        weakref.finalize(self, self._file.close)

    def add(self, place: bytes, text: bytes) -> None:
        """Parts are sorted by `place`, and those with the same place stay in their order."""
        packed = self._codec.compress(text, asbytes=True)
        with _naming_the_folder():
            start = self._file.seek(0, os.SEEK_END)
            self._parts.append((place, start, len(packed), len(text)))
            while packed:
                packed = packed[self._file.write(packed) :]

    def __iter__(self) -> Iterator[bytes]:
        for _, start, size, text_size in sorted(self._parts):
            with _naming_the_folder():
                packed = os.pread(self._file.fileno(), size, start)
            yield self._codec.decompress(packed, text_size, asbytes=True)


@contextmanager
def _naming_the_folder() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        folder = tempfile.tempdir or os.environ.get("TMPDIR", "the temporary folder")
        raise StorageError(
            f"{folder}: the steps of the proof cannot be kept here: {error.strerror}. "
            "Set TMPDIR to a folder with room."
        ) from None
