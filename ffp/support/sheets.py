"""CSV cells that a spreadsheet shows as text, rather than running them as formulas."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """A text that could pass for a formula gets an apostrophe first. Numbers stay as they are."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
