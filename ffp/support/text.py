"""The one place where a user's file becomes text, however it was encoded."""

import codecs
import re
import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from ffp.errors import InputError, InputNote, InputWarning, quoted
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

    def doubt(self, message: str) -> None:
        warnings.warn(f"{self.path}: {message}", InputWarning, stacklevel=2)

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


def _decode(path: Path, data: bytes, encoding: str | None) -> str:
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except (LookupError, TypeError):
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
                Source(path, text).doubt(
                    f"line {line} is not UTF-8, so the file was read as Windows-1252. "
                    "If accents look wrong, name the code page with --encoding."
                )
                return text
        cause = f"not valid {encoding or 'UTF-8'} text. Save it as UTF-8, or pass --encoding."
        raise InputError.at(path, line, cause) from None
    except ValueError as error:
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
