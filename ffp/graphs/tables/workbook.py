"""A sheet of an xlsx workbook as a table, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from ffp.errors import InputError
from ffp.graphs.archives import open_zip
from ffp.graphs.parts import pick
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.comments import Table
from ffp.graphs.tables.missing import NO_RESULT
from ffp.support.memory import check_room
from ffp.support.packing import Blob, check_bytes
from ffp.support.text import Source

_NOTES = re.compile(r"(read ?me|notes?|about|info|legend|codebook|licen[cs]e)$", re.IGNORECASE)
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_MOST_ROWS, _MOST_CELLS = 2**20, 50_000_000  # the first is Excel's own


def sheet_in(blob: Blob, part: str | None) -> Table:
    """Empty sheets, and those named like notes, do not count."""
    import openpyxl

    archive = open_zip(blob)
    size = sum(member.file_size for member in archive.infolist())
    check_bytes(blob.path, size, when="unpacked, ")
    check_room(blob.path, 4 * size)
    source = Source(blob.path, "")
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            data = _transitional(archive) or blob.data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = book
            if any(_FORMULA.search(archive.read(n)) for n in archive.namelist() if "sheets/" in n):
                formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)

            def rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
                return _rows(source, sheet, formulas[sheet.title])

            sheets = [sheet for sheet in book.worksheets if next(rows(sheet), None)]
            tables = [each for each in sheets if each.title == part or not _NOTES.match(each.title)]
            sheets = tables or sheets
            sheet = sheets[pick(source, [each.title for each in sheets], part, "sheet")]
            return Table(Cells.of(source, rows(sheet)))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises nearly any kind on a malformed file
        raise blob.error(f"the workbook is damaged: {str(error)[:200]!r}") from None


def _transitional(archive: zipfile.ZipFile) -> bytes | None:
    """A Strict Open XML workbook with the usual namespaces, which alone openpyxl knows."""
    if not _STRICT.search(archive.read("xl/workbook.xml")):
        return None
    usual = io.BytesIO()
    with zipfile.ZipFile(usual, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, _STRICT.sub(_USUAL, archive.read(name)))
    return usual.getvalue()


def _values(sheet: Any, formulas: Any) -> Iterator[Sequence[Any]]:
    """`formulas` is the same sheet, with any formulas in place of their results."""
    sheet.reset_dimensions()
    if formulas is sheet:
        yield from sheet.iter_rows(values_only=True)
        return
    formulas.reset_dimensions()
    for results, cells in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            NO_RESULT
            if cell.data_type == "f" and (result.value, result.data_type) == (None, "n")
            else result.value
            for result, cell in zip(results, cells, strict=True)
        ]


def _rows(source: Source, sheet: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    count = 0
    for line, row in enumerate(islice(_values(sheet, formulas), _MOST_ROWS), 1):
        count += len(row)
        if count > _MOST_CELLS:
            raise source.error(line, f"the sheet has more than the limit of {_MOST_CELLS:,} cells")
        cells = ["" if cell is None else str(cell).strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells
