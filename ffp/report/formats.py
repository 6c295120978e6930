"""Tables as text: cells for people, CSV and LaTeX. Users' text stays text in each."""

import re
import unicodedata
from collections.abc import Callable
from numbers import Integral, Real

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ffp.report.instances import BEST, PROVED
from ffp.support.sheets import csv_text

_LONG_TABLE = 45
_LATEX = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*`'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "≥": r"$\geq$",
    "–": "--",
    **{letter: letter for letter in "ßæÆøØœŒłŁ"},
}
_PLAIN_ACCENTS = set("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327")


def printable(text: str) -> str:
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", lambda c: ascii(c[0])[1:-1], text)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return printable(value)
    if pd.isna(value):
        return "–"
    if isinstance(value, Real) and not isinstance(value, Integral):
        number = float(value)
        return f"{number:.2g}" if 0 < abs(number) < 0.1 else f"{number:,.2f}"
    return f"{value:,}" if isinstance(value, Integral) else str(value)


def text_columns(frame: pd.DataFrame) -> list[bool]:
    return [not pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]


def name_columns(frame: pd.DataFrame) -> int:
    """How many columns at the left hold text."""
    return [*text_columns(frame), False].index(False)


def as_csv(frame: pd.DataFrame) -> str:
    cells = frame.astype(object).where(frame.notna(), "")
    return csv_text([list(frame.columns), *cells.itertuples(index=False)])


def cells_of(frame: pd.DataFrame, form: Callable[[str], str] = str) -> list[list[str]]:
    """Each row as text. Columns repeat few values, so each is put in that form once."""
    columns = []
    for _, column in frame.items():
        codes, values = pd.factorize(column, use_na_sentinel=False)
        columns.append(np.array([form(cell_text(value)) for value in values], object)[codes])
    return [list(row) for row in zip(*columns, strict=True)]


def as_latex(frame: pd.DataFrame, marks: NDArray[np.int8] | None = None) -> str:
    """A tabular that needs booktabs. One that has marks, or is too long, is a longtable."""
    kind = "longtable" if len(frame) > _LONG_TABLE or marks is not None else "tabular"
    alignment = "".join("l" if is_text else "r" for is_text in text_columns(frame))
    cells = cells_of(frame, latex_text)
    if marks is not None:
        for row, column in np.argwhere(marks).tolist():
            text, mark = cells[row][column], marks[row, column]
            text = f"\\textbf{{{text}}}" if mark & BEST else text
            cells[row][column] = text + r"\rlap{$^*$}" if mark & PROVED else text
    names = [latex_text(cell_text(name)) for name in frame.columns]
    header, *rows = (" & ".join(row) + r" \\" for row in (names, *cells))
    lines = [
        f"% Needs \\usepackage{{booktabs{',longtable' if kind == 'longtable' else ''}}}",
        f"\\begin{{{kind}}}{{{alignment}}}",
        *(r"\toprule", header, r"\midrule"),
        *([r"\endhead"] if kind == "longtable" else []),
        *rows,
        *(r"\bottomrule", f"\\end{{{kind}}}"),
    ]
    return "\n".join(lines) + "\n"


def latex_text(text: str) -> str:
    if text.isascii() and text.isalnum():
        return text
    return "".join(map(_latex_character, unicodedata.normalize("NFC", text).replace("--", "-\0-")))


def _latex_character(character: str) -> str:
    """What pdflatex's usual fonts lack is written as its code point, so that the file compiles."""
    if character in _LATEX or character.isascii():
        return "{}" if character == "\0" else _LATEX.get(character, character)
    base, *accents = list(unicodedata.normalize("NFD", character))
    if ord(character) < 0x180 and base.isascii() and set(accents) <= _PLAIN_ACCENTS:
        return character
    return f"{{[}}U+{ord(character):04X}{{]}}"
