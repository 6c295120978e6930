"""How a table's text is laid out: its delimiter, and what is not part of a row."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from ffp.graphs.tables.cells import WHITESPACE, Cells, split_table
from ffp.support.text import Source

DELIMITER_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
MARKED = re.compile(r'[ \t"]*(?:[#%]|//)')
NETWORKX_DATA = re.compile(r"""[ ,;|\t]\{(?:['"][^\n]{0,2000})?\}[ \t]*$""", re.MULTILINE)
_NUMBERS = re.compile(r'[\s"]*[+-]?[\d.]+"?[\s,;|]+"?[+-]?[\d.]+\b')
_TRAILING = re.compile(r'^([^\n"#%]*)[ \t][#%]( ?).*', re.MULTILINE)
_COMMENTED = re.compile(r"^(\s*[^\s,;|]+\s[^#%,;|]+|[-\d\s.,;|]+) [#%] .*")
_LONGEST_LINE = 2**22


@dataclass(frozen=True)
class Dialect:
    source: Source  # without a line that names the delimiter
    delimiter: str
    width: int  # of most rows, without the empty cells that end them
    padded_width: int  # with them
    numeric: bool  # most rows begin with two numbers
    by_networkx: bool  # rows end with a dictionary
    true_width: int | None  # where it is known that longer rows hold split names
    trailing_comments: bool = True

    @classmethod
    def of(cls, source: Source, comments: bool | None = None, mark: str | None = None) -> "Dialect":
        source.check_lines(_LONGEST_LINE)
        declared = re.match(r'"?sep=(.)"?[,;]*(?=\n)', source.text, re.IGNORECASE)
        if declared:
            source = Source(source.path, source.text[declared.end() :])
        raw = [line[:20_000] for line in source.head() if line.strip(' \t,;"')][:2000]
        lines = [_plain(line, True) for line in raw]
        rows = [line for line in lines if line[:1] == '"' or not MARKED.match(line)]
        sample = (lines if comments is False else rows or lines)[:200]
        if comments is not False:
            sample = [_COMMENTED.sub(r"\1", line) for line in sample]
        delimiter = mark or (declared[1] if declared else _delimiter(sample))
        by_networkx = any(map(NETWORKX_DATA.search, raw))
        return cls(
            source,
            delimiter,
            _usual([_width(line, delimiter) for line in sample]),
            _usual([_unquoted(line).count(delimiter) + 1 for line in sample]),
            2 * sum(bool(_NUMBERS.match(line)) for line in sample) > len(sample),
            by_networkx,
            2 if by_networkx else _without_names(sample) if delimiter == "," else None,
            comments is not False,
        )

    def row(self, line: str) -> list[str]:
        line = _plain(line, self.by_networkx).strip().rstrip(" \t,;")
        if '"' not in line:
            parts = line.split() if self.delimiter == WHITESPACE else line.split(self.delimiter)
            return [cell.strip() for cell in parts]
        try:
            return next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        except (csv.Error, ValueError):
            return []

    def split(self, text: str) -> Cells:
        """`text` is the source's, with its comment lines emptied."""
        text = _plain(text, self.by_networkx)
        if self.trailing_comments and not self.by_networkx and ("#" in text or "%" in text):
            text = _TRAILING.sub(self._without_comment, text)
        if self.delimiter == WHITESPACE and ("," in text or ";" in text):
            # A spreadsheet's empty columns.
            text = re.sub(r"(?m)(?<![,;])[,;]++[ \t]*+$", "", text)
        return split_table(self.source, text, self.delimiter)

    def _without_comment(self, found: re.Match[str]) -> str:
        """Only after a whole row. Where spaces may be in labels, only after numbers."""
        row, spaced = found[1], self.delimiter == WHITESPACE
        is_whole = _width(row, self.delimiter) >= max(2, self.width)
        after_numbers = self.numeric and row.rstrip()[-1:].isdigit()
        return row if is_whole and (after_numbers or (spaced and found[2])) else found[0]


def with_tuples_quoted(text: str) -> str:
    """networkx writes a tuple bare, with its commas and spaces."""
    return re.sub(r'(?<![^\s,;|])\((?:[^()"\n,]{1,99}+,){1,20}[^()"\n,]{0,99}\)', r'"\g<0>"', text)


def _plain(text: str, by_networkx: bool) -> str:
    if by_networkx:
        text = NETWORKX_DATA.sub("", text)
    return with_tuples_quoted(text) if re.search(r"(?m)^\(", text[: 2**16]) else text


def _without_names(sample: list[str]) -> int | None:
    """The width of all rows, if they differ only by the commas of names like Smith, J."""
    counts = {_unquoted(line).count(",") for line in sample}
    widths = {_unquoted(line).replace(", ", "").count(",") + 1 for line in sample}
    return widths.pop() if len(counts) > 1 and len(widths) == 1 and 1 not in widths else None


def _usual(counts: list[int]) -> int:
    return Counter(counts).most_common(1)[0][0] if counts else 0


def _unquoted(line: str) -> str:
    return re.sub(r'"[^"]*"', "x", line)


def _width(line: str, delimiter: str) -> int:
    bare = _unquoted(line).rstrip(" \t,;")
    return len(bare.split() if delimiter == WHITESPACE else bare.split(delimiter))


def _delimiter(sample: list[str]) -> str:
    """The first delimiter that splits most lines, or else all that follow a long title."""
    splits = {mark: [line for line in sample if _width(line, mark) > 1] for mark in "\t;,|"}
    most = [mark for mark, lines in splits.items() if 2 * len(lines) > len(sample)]
    last = [mark for mark, lines in splits.items() if lines[1:] and lines == sample[-len(lines) :]]
    # In "1 2 0,5" and "1 2<tab>9" it is the spaces that part the endpoints.
    spaced = re.compile(r"\s*\S+ +\S+ +-?\d+,\d+\s*$|\s*\d+ +\d+[ \t]")
    fitting = [mark for mark in most + last if not all(map(spaced.match, splits[mark][-20:]))]
    if fitting and (outer := _outer_mark(fitting[0], sample)):
        return outer
    # A mark that only some lines have, where another parts them all alike, is in a label.
    even = (m for m in [*fitting, WHITESPACE] if {_width(line, m) for line in sample} == {2})
    return (
        next(even, fitting[0])
        if fitting and fitting[0] in most
        else next(iter(fitting), WHITESPACE)
    )


def _outer_mark(inner: str, sample: list[str]) -> str | None:
    """A mark whose rows hold `inner` only in their later cells, as in 1,2,home;work."""
    lines = [_unquoted(line) for line in sample if inner in _unquoted(line)]
    firsts, seconds = ({line.split(inner)[place].strip() for line in lines} for place in (0, 1))
    if inner == "\t" or firsts & seconds:  # those are endpoints
        return None
    marks = (m for m in ";,|" if all(line.partition(inner)[0].count(m) >= 2 for line in lines))
    return next(
        (mark for mark in marks if _width(sample[0], mark) > 1 or inner not in sample[0]), None
    )
