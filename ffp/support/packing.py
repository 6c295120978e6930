"""A user's file as bytes, without its gzip, bzip2 or xz, and never more than a limit."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ffp.errors import InputError
from ffp.support.memory import check_room

MAX_BYTES = 2**30
PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_BLOCK = 2**24
_UNPACKERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}


@dataclass(frozen=True)
class Blob:
    path: Path  # for messages and its extension; a member's continues its archive's
    data: bytes
    # The other members of its archive, by name. None for a file on disk.
    siblings: Mapping[str, Callable[[], bytes]] | None = None

    def error(self, cause: str) -> InputError:
        return InputError.at(self.path, None, cause)


def read_blob(path: Path, limit: int = MAX_BYTES) -> Blob:
    try:
        with path.open("rb") as file:
            if path.is_file():
                check_bytes(path, path.stat().st_size, limit)
            data = file.read() if path.is_file() else _up_to(file, path, limit)
    except FileNotFoundError:
        raise InputError.at(path, None, "no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError.at(path, None, "this is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror or error}") from None
    return unpacked(Blob(path, data), limit)


def unpacked(blob: Blob, limit: int = MAX_BYTES) -> Blob:
    unpack = next((f for mark, f in _UNPACKERS.items() if re.match(mark, blob.data)), None)
    if unpack is None:
        return blob
    try:
        with unpack(io.BytesIO(blob.data)) as file:
            return replace(blob, data=_up_to(file, blob.path, limit, "unpacked, "))
    except (EOFError, zlib.error, lzma.LZMAError, OSError) as error:
        raise blob.error(f"the archive is damaged or cut short: {error}") from None


def check_bytes(path: Path, size: int, limit: int = MAX_BYTES, when: str = "") -> None:
    if size > limit:
        cause = f"{when}it holds more than the limit of {limit // 2**20:,} MiB of text"
        raise InputError.at(path, None, cause)
    check_room(path, 2 * size)


def _up_to(file: Any, path: Path, limit: int, when: str = "") -> bytes:
    held = io.BytesIO()
    while block := file.read(_BLOCK):
        check_bytes(path, held.tell() + len(block), limit, when)
        held.write(block)
    return held.getvalue()
