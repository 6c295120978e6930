"""Text as rows of cells that remember their line numbers. Arrow does the splitting in bulk."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ffp.errors import InputError, quoted
from ffp.problem.graph import Ints
from ffp.support.memory import check_room
from ffp.support.text import Source

WHITESPACE = " "
INTEGER = r"^[+-]?\d{1,18}(\.0*)?$"
NUMBER = r"^[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?$"
_LONGEST_LINE = 2**26
_ROW_BYTES = 90  # the least memory that a row takes on its way to being an edge
_CELLS = pa.large_list(pa.large_string())


def matches(strings: Any, pattern: str) -> Any:
    return pc.match_substring_regex(strings, pattern).to_numpy(zero_copy_only=False)


@dataclass(frozen=True)
class Cells:
    source: Source
    rows: Any  # an Arrow array of lists of strings
    lines: Ints

    @classmethod
    def of(cls, source: Source, records: Iterator[tuple[int, list[str]]]) -> "Cells":
        """From each row's line and cells."""
        chunks, lines = [pa.array([], _CELLS)], [np.zeros(0, np.int64)]
        while batch := list(islice(records, 20_000)):
            lines.append(np.array([line for line, _ in batch]))
            chunks.append(pa.array([cells for _, cells in batch], _CELLS))
        return cls(source, pa.concat_arrays(chunks), np.concatenate(lines))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: slice | np.ndarray[Any, Any]) -> "Cells":
        """Some of the rows, by a slice or by a flag for each."""
        rows = self.rows[which] if isinstance(which, slice) else self.rows.filter(which)
        return Cells(self.source, rows, self.lines[which])

    @cached_property
    def widths(self) -> Ints:
        return pc.list_value_length(self.rows).to_numpy()

    def row(self, index: int) -> list[str]:
        return self.rows[index].as_py()

    def error(self, index: int, cause: str) -> InputError:
        return self.source.error(int(self.lines[index]), cause)

    def unexpected(self, index: int, expected: str) -> InputError:
        return self.error(index, f"expected {expected}, found {quoted(' '.join(self.row(index)))}")

    def column(self, position: int, expected: str = "more cells") -> Any:
        short = np.flatnonzero(self.widths <= position)
        if len(short):
            raise self.unexpected(int(short[0]), expected)
        return pc.list_element(self.rows, position)

    def padded_column(self, position: int) -> Any:
        """With an empty cell where a row is too short."""
        cells = pc.list_slice(self.rows, position, position + 1, return_fixed_size_list=True)
        return cells.values.fill_null("")

    def count(self, index: int, position: int, expected: str) -> int:
        """One cell of a header as a whole number, 0 or more."""
        if index >= len(self):
            raise self.source.error(None, f"the file ends before {expected}")
        cells = self.row(index)
        if position >= len(cells) or not re.fullmatch(r"\+?[0-9]{1,40}(\.0*)?", cells[position]):
            raise self.unexpected(index, expected)
        return int(cells[position].split(".")[0])

    def edges(self, first_column: int, lowest: int, n: int) -> Ints:
        """Two columns of vertex numbers that count from `lowest`, as pairs that count from 0."""
        columns = (self.column(first_column + i, "two vertex numbers") for i in (0, 1))
        owners = np.arange(len(self))
        return np.column_stack([self.vertices(cells, owners, lowest, n) for cells in columns])

    def flat(self) -> tuple[Any, Ints]:
        """All cells in order, and the row of each."""
        return pc.list_flatten(self.rows), np.repeat(np.arange(len(self)), self.widths)

    def vertices(self, cells: Any, owners: Ints, lowest: int, n: int) -> Ints:
        """`owners` says which row each cell is from."""
        bad = np.flatnonzero(~matches(cells, INTEGER))
        if len(bad):
            found = quoted(cells[int(bad[0])].as_py())
            raise self.error(int(owners[bad[0]]), f"expected a vertex number, found {found}")
        try:
            numbers = cells.cast(pa.int64()).to_numpy()
        except pa.ArrowInvalid:
            numbers = (
                pc.replace_substring_regex(cells, r"^\+|\.0*$", "").cast(pa.int64()).to_numpy()
            )
        bad = np.flatnonzero((numbers < lowest) | (numbers >= lowest + n))
        if len(bad):
            raise self.error(
                int(owners[bad[0]]),
                f"vertex {numbers[bad[0]]} is not in the graph, "
                f"whose vertices are {lowest} to {lowest + n - 1}",
            )
        return numbers - lowest


def split_numbers(source: Source, comment: str = "[%#]", keep_blank: bool = False) -> Cells:
    """For formats made of numbers, where commas, semicolons and quotes can only be separators."""
    source.check_lines(_LONGEST_LINE)
    text = source.text
    if "# " in text or "% " in text:
        text = re.sub(r"(?<=\d)[ \t]++[#%] .*", "", text)
    for mark in ',;"':
        text = text.replace(mark, " ")
    check_room(source.path, 12 * text.count(" ") + _ROW_BYTES * text.count("\n"))
    lines = pc.utf8_trim_whitespace(_lines_of(text))
    blank = pc.binary_length(lines).to_numpy() == 0
    keep = ~matches(lines, f"^(?:{comment}|sep=)") & (keep_blank | ~blank)
    rows = pc.utf8_split_whitespace(pc.if_else(blank, None, lines).filter(keep))
    return Cells(source, rows.fill_null([]), np.flatnonzero(keep) + 1)


def split_table(source: Source, text: str, delimiter: str) -> Cells:
    """Cells are trimmed and unquoted. Empty rows, and empty cells that end a row, are dropped."""
    check_room(source.path, 12 * text.count(delimiter) + _ROW_BYTES * text.count("\n"))
    if '"' in text:
        return Cells.of(source, _records(source, text, delimiter))
    lines = pc.utf8_trim_whitespace(_lines_of(text)) if delimiter != "\t" else _lines_of(text)
    lines = pc.utf8_rtrim(lines, delimiter + " \t\xa0")
    keep = pc.binary_length(lines).to_numpy() > 0
    if delimiter == WHITESPACE:
        rows = pc.utf8_split_whitespace(lines.filter(keep))
    else:
        rows = pc.split_pattern(lines.filter(keep), delimiter)
        if " " in text or not text.isascii() or (delimiter != "\t" and "\t" in text):
            rows = pa.ListArray.from_arrays(rows.offsets, pc.utf8_trim_whitespace(rows.values))
    return Cells(source, rows, np.flatnonzero(keep) + 1)


def _lines_of(text: str) -> Any:
    return pc.split_pattern(pa.array([text], pa.large_string()), "\n").values


def _records(source: Source, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Spaces around a quoted cell are forgiven. A quote left open, which would swallow rows, is not.
    if delimiter == WHITESPACE:
        text = text.replace("\t", " ")
    else:
        text = re.sub(f'"[ \xa0]+(?=[{re.escape(delimiter)}\n]|$)', '"', text)
    if delimiter in '"\n':
        raise source.error(1, f"{quoted(delimiter)} cannot part cells")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"the quotes of a cell do not pair up ({error})"
        if '\\"' in text.split("\n", line)[line - 1]:
            cause = 'a quote within a cell is written \\" here, and must be written ""'
        raise source.error(line, cause) from None
