"""The one place where a user's file becomes text, however it was packed or encoded."""

import bz2
import codecs
import gzip
import lzma
import re
import warnings
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ffp.errors import InputError, InputWarning, quoted

MAX_BYTES = 2**30
_BLOCK = 2**22
_UNPACKERS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Source:
    """A file's text, with plain line ends."""

    path: Path
    text: str

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError.at(self.path, line, cause)

    def note(self, message: str) -> None:
        warnings.warn(f"{self.path}: {message}", InputWarning, stacklevel=2)

    def head(self, characters: int = 2**16) -> list[str]:
        """The first lines, whole."""
        lines = self.text[:characters].split("\n")
        return lines[:-1] if len(self.text) > characters and len(lines) > 1 else lines


def read_text(
    path: str | PathLike[str], encoding: str | None = None, limit: int = MAX_BYTES
) -> Source:
    path = Path(path)
    data = _read_bytes(path, limit)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        cause = "this is a zip archive or a spreadsheet. Unpack it, or save the sheet as CSV."
        raise InputError.at(path, None, cause)
    text = _decode(path, data, encoding).lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError.at(path, line, "this is not a text file: it holds a NUL character")
    if not text or text.isspace():
        raise InputError.at(path, None, "the file is empty")
    return Source(path, text)


def _read_bytes(path: Path, limit: int) -> bytes:
    too_large = f"it holds more than the limit of {limit // 2**20:,} MiB of text"
    try:
        with path.open("rb") as file:
            if not path.is_file():  # a pipe can be read only once
                data = file.read(limit + 1)
                if len(data) > limit:
                    raise InputError.at(path, None, too_large)
                return data
            magic = file.read(8)
            unpack = next((f for mark, f in _UNPACKERS.items() if magic.startswith(mark)), None)
            if path.stat().st_size > limit:
                raise InputError.at(path, None, too_large)
            if unpack is None:
                return magic + file.read()
        with unpack(path) as file:  # measure first, keeping nothing
            while file.read(_BLOCK):
                if file.tell() > limit:
                    raise InputError.at(path, None, f"unpacked, {too_large}")
        with unpack(path) as file:
            return file.read()
    except FileNotFoundError:
        raise InputError.at(path, None, "no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError.at(path, None, "this is a folder. Name a file in it.") from None
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
        raise InputError.at(path, None, f"the archive is damaged or cut short: {error}") from None
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror or error}") from None


def _decode(path: Path, data: bytes, encoding: str | None) -> str:
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        cause = f"unknown encoding {quoted(encoding)}. Try --encoding utf-8 or cp1252."
        raise InputError.at(path, None, cause) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        # Good UTF-8 beside the bad byte means a damaged or mixed file, not another code page.
        if encoding is None and data.decode(errors="ignore").isascii():
            try:
                text = data.decode("cp1252")
            except UnicodeDecodeError:
                pass
            else:
                Source(path, text).note(
                    f"line {line} is not UTF-8, so the file was read as Windows-1252. "
                    "If accents look wrong, name the code page with --encoding."
                )
                return text
        cause = f"not valid {encoding or 'UTF-8'} text. Save it as UTF-8, or pass --encoding."
        raise InputError.at(path, line, cause) from None
    except UnicodeError as error:
        raise InputError.at(path, None, f"not valid {encoding} text: {error}") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(3 * min(even, odd), len(data[:400]) // 6):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", data[:200])
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None
