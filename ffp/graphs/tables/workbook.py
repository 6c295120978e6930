"""A sheet of an xlsx workbook as a table, through openpyxl."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ffp.errors import InputError
from ffp.graphs.archives import open_zip
from ffp.graphs.parts import pick
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.comments import Table
from ffp.support.memory import check_room
from ffp.support.packing import Blob, check_bytes
from ffp.support.text import Source

_NOTES = re.compile(r"(read ?me|notes?|about|info|legend|codebook|licen[cs]e)$", re.IGNORECASE)
_MOST_ROWS, _MOST_CELLS = 2**20, 50_000_000  # the first is Excel's own


def sheet_in(blob: Blob, part: str | None) -> Table:
    """Empty sheets, and those named like notes, do not count."""
    import openpyxl

    size = sum(member.file_size for member in open_zip(blob).infolist())
    check_bytes(blob.path, size, when="unpacked, ")
    check_room(blob.path, 4 * size)
    source = Source(blob.path, "")
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(blob.data), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if next(_rows(source, sheet), None)]
            tables = [each for each in sheets if each.title == part or not _NOTES.match(each.title)]
            sheets = tables or sheets
            sheet = sheets[pick(source, [each.title for each in sheets], part, "sheet")]
            return Table(Cells.of(source, _rows(source, sheet)))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises nearly any kind on a malformed file
        raise blob.error(f"the workbook is damaged: {str(error)[:200]!r}") from None


def _rows(source: Source, sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()
    count = 0
    for line, row in enumerate(islice(sheet.iter_rows(values_only=True), _MOST_ROWS), 1):
        count += len(row)
        if count > _MOST_CELLS:
            raise source.error(line, f"the sheet has more than the limit of {_MOST_CELLS:,} cells")
        cells = ["" if cell is None else str(cell).strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells
