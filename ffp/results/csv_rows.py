"""Reading a CSV file with named columns, however a spreadsheet has saved it."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ffp.errors import InputError, quoted
from ffp.graphs.tables.cells import split_table
from ffp.support.sheets import unguarded
from ffp.support.text import Source, read_text


@dataclass(frozen=True)
class Line:
    source: Source
    number: int
    cells: dict[str, str]

    def error(self, cause: str) -> InputError:
        return self.source.error(self.number, cause)

    def text(self, column: str) -> str:
        if not self.cells.get(column):
            raise self.error(f"the column {column!r} is empty")
        return unguarded(self.cells[column])

    def whole(self, column: str, least: int = 0) -> int:
        found = re.fullmatch(r"([0-9]{1,15})([.,]0{1,2})?", self.text(column))
        if not found or int(found[1]) < least:
            cell = quoted(self.cells[column])
            raise self.error(f"{column} must be a plain whole number, {least} or more, not {cell}")
        return int(found[1])

    def flag(self, column: str) -> bool:
        cell = self.text(column)
        if cell.lower() not in ("true", "false", "1", "0"):
            raise self.error(f"{column} must be True or False, not {quoted(cell)}")
        return cell.lower() in ("true", "1")

    def seconds(self, column: str) -> float:
        """Not a number where the cell is empty. A lone comma is a decimal comma."""
        cell = self.cells.get(column, "")
        if not cell:
            return math.nan
        if not re.fullmatch(r"([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?", cell):
            raise self.error(f"{column} must be a plain number of seconds, not {quoted(cell)}")
        return float(cell.replace(",", "."))


def read_sheet(path: Path, required: list[str], aliases: Mapping[str, str]) -> Iterator[Line]:
    """The header is the first row that has the `required` columns, in any letter case."""
    source = read_text(path)
    for delimiter in ",;\t|":
        for number, line in enumerate(source.head()[:30], 1):
            names = [name.strip(' "\t\xa0').lower() for name in line.split(delimiter)]
            names = [aliases.get(name, name) for name in names]
            if set(required) <= set(names):
                return _lines(source, number, names, delimiter)
    raise source.error(1, f"expected a header with the columns {', '.join(required)}")


def _lines(source: Source, header: int, names: list[str], delimiter: str) -> Iterator[Line]:
    body = "\n" * header + "".join(source.text.split("\n", header)[header:])
    cells = split_table(source, body, delimiter)
    for number, row in zip(cells.lines.tolist(), cells.rows.to_pylist(), strict=True):
        if len(row) > len(names):
            raise source.error(
                number, f"this row has {len(row)} cells, and the header {len(names)}"
            )
        if [cell.lower() for cell in row[:2]] != names[:2]:  # joined files repeat their header
            yield Line(source, number, dict(zip(names, row, strict=False)))
