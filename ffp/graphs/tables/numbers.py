"""A table's column as numbers, however they are written."""

import re
from collections.abc import Hashable, Iterable
from pathlib import Path

from ffp.errors import InputError, quoted
from ffp.problem.applying_rules import is_missing, value_from

LABEL_NAMES = ("label", "vertex", "node", "name", "id")
NUMERIC = re.compile(r"[+-]?[.,]?\d[\d.,\s']*([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.\s'])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Column(dict[Hashable, str]):
    """Cells by label, which remember their file and lines."""

    def __init__(self, path: Path, delimiter: str, lines: dict[Hashable, int]) -> None:
        self.path, self._delimiter, self._lines = path, delimiter, lines

    def as_values(
        self, noun: str = "value", otherwise: float | None = None
    ) -> dict[Hashable, float]:
        """An empty cell is worth `otherwise`."""
        decimal, values = decimal_mark(self.values(), self._delimiter), dict[Hashable, float]()
        for label, text in self.items():
            try:
                is_empty = otherwise is not None and is_missing(text)
                values[label] = value_from(otherwise if is_empty else plain_number(text, decimal))
            except ValueError as error:
                cause = f"the {noun} of {quoted(label)} {error}"
                if noun == "value" and is_missing(text):
                    cause += ". Give it one, or pass --unlisted-value."
                raise InputError.at(self.path, self._lines[label], cause) from None
        return values


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """None if unknown: semicolons part cells where a point may as well group thousands."""
    plain = [text for text in cells if not _GROUPED.fullmatch(text)]
    if any("," in text and "." not in text for text in plain):
        return ","
    return "." if delimiter != ";" or any("." in text for text in plain) else None


def plain_number(text: str, decimal: str | None) -> str:
    """As `float` takes it. Raises ValueError if it could be two numbers."""
    if _DOUBTFUL.fullmatch(text):
        if decimal is None or decimal not in text:
            whole, fraction = re.sub("[.,]", "", text), text.replace(",", ".")
            raise ValueError(f"could be {whole} or {fraction}. Write {whole}, or {fraction}0.")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    return text.replace(",", ".") if NUMERIC.fullmatch(text) else text


def comparable(cell: object) -> str:
    """1.0 is 1, and TRUE is true."""
    return re.sub(r"(?<=\d)[.,]0+$", "", str(cell).strip().casefold())
