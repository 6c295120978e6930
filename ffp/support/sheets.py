"""CSV cells that a spreadsheet shows as text, rather than running them as formulas."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """A text that could pass for a formula gets an apostrophe first. Numbers stay as they are."""
    text = io.StringIO()
    writer = csv.writer(text)  # its lines end in CR LF, so it quotes a cell that holds either
    for row in rows:
        writer.writerow(map(_guarded, row))
        text.seek(text.tell() - len("\r\n"))
        text.write("\n")
    text.truncate()
    return text.getvalue()


def _guarded(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
