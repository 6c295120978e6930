"""The one place where a user's file becomes text, however it was encoded."""

import json
import re
import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from ffp.errors import InputError, InputNote, quoted
from ffp.support.packing import MAX_BYTES, Blob, read_blob

_NOT_TEXT = {
    rb"PK\x03\x04": "a zip archive or a spreadsheet",
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "packed with 7-Zip, RAR or Zstandard",
    rb"\x89HDF|MATLAB \d.\d MAT-file": "an HDF5 or MATLAB file",
    rb"\x93NUMPY": "a file of numpy or scipy arrays",
    rb"\x80[\x02-\x05]": "a pickle, which could run code if it were opened",
    rb"(RDX\d\n)?X\n\x00": "an R object",
    rb"ARROW1\x00": "a Feather file",
}


@dataclass(frozen=True)
class Source:
    """A file's text, with plain line ends."""

    path: Path
    text: str

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError.at(self.path, line, cause)

    def note(self, message: str) -> None:
        warnings.warn(f"{self.path}: {message}", InputNote, stacklevel=2)

    def spelled(self, option: str, value: str) -> str:
        """An option as the user would give it."""
        return f"--{option} {value}"

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def check_lines(self, longest: int) -> None:
        position = 0
        while position + longest < len(self.text):
            if (end := self.text.rfind("\n", position, position + longest + 1)) < 0:
                cause = f"the line is longer than the limit of {longest:,} characters"
                raise self.error(self.line_at(position), cause)
            position = end + 1

    def head(self, characters: int = 2**16) -> list[str]:
        """The first lines, whole."""
        lines = self.text[:characters].split("\n")
        return lines[:-1] if len(self.text) > characters and len(lines) > 1 else lines


def read_text(
    path: str | PathLike[str], encoding: str | None = None, limit: int = MAX_BYTES
) -> Source:
    return as_text(read_blob(Path(path), limit), encoding)


def as_text(blob: Blob, encoding: str | None = None) -> Source:
    """`encoding` is the code page of a file that is not Unicode."""
    path, data = blob.path, blob.data
    for mark, kind in _NOT_TEXT.items():
        if re.match(mark, data) and (b"\0" in data[:400] or not data[:400].isascii()):
            raise blob.error(f"this is {kind}. Unpack it, or save it as CSV.")
    text = _decode(path, data, encoding).lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError.at(path, line, "this is not a text file: it holds a NUL character")
    if not text or text.isspace():
        raise InputError.at(path, None, "the file is empty")
    return Source(path, text)


def _decode(path: Path, data: bytes, code_page: str | None) -> str:
    """No code page is guessed: in a short file, another one garbles names and raises nothing."""
    for encoding in filter(None, [json.detect_encoding(data), code_page]):
        try:
            return data.decode(encoding)
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        except LookupError:
            cause = f"unknown encoding {quoted(encoding)}. Try --encoding cp1252."
            raise InputError.at(path, None, cause) from None
    cause = f"not valid {code_page or 'UTF-8'} text. Save it as UTF-8, or name its code page"
    raise InputError.at(path, line, f"{cause}, as in --encoding cp1252 for Western Windows.")
