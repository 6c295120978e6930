"""Which lines that begin with #, % or // are comments. A label may begin so too, as in #cats."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from ffp.errors import quoted
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, WHITESPACE, Cells
from ffp.graphs.tables.columns import named_endpoints
from ffp.graphs.tables.dialect import MARKED, NETWORKX_DATA, Dialect
from ffp.graphs.tables.missing import with_na_emptied
from ffp.support.text import Source

MARKED_LINES = re.compile(r'^[ \t"]*+(?:[#%]|//).*', re.MULTILINE)


@dataclass(frozen=True)
class Table:
    cells: Cells
    dialect: Dialect | None = None  # a sheet has none

    @property
    def delimiter(self) -> str:
        return self.dialect.delimiter if self.dialect else "cells"


@dataclass(frozen=True)
class _Line:
    """A marked line with as many cells as a row."""

    start: int
    text: str
    first: str
    second: str
    leading: bool  # no plain row is above it

    @property
    def bare(self) -> str:
        return self.first.lstrip("#%/ ")

    @property
    def tight(self) -> bool:
        return bool(re.match(r"(?:[#%]++|//)\S", self.first))


def table_in(
    source: Source,
    options: ReadOptions | None = None,
    is_label: Callable[[str], bool] | None = None,
) -> Table:
    """The rows that are not comments. With `is_label`, a marked line that begins with one stays."""
    options = options or ReadOptions()
    dialect, comments = Dialect.of(source, options.comments, options.mark), options.comments
    if options.skip_missing:
        emptied = with_na_emptied(dialect.source.text, dialect.delimiter)
        dialect = replace(dialect, source=Source(source.path, emptied))
    text = dialect.source.text
    if comments is False or not ("#" in text or "%" in text or "//" in text):
        return Table(dialect.split(text), dialect)

    def keeping(is_row: Callable[[re.Match[str]], bool]) -> Table:
        rest = MARKED_LINES.sub(lambda found: found[0] if is_row(found) else "", text)
        return Table(dialect.split(rest), dialect)

    if is_label is not None:
        return keeping(lambda found: any(map(is_label, dialect.row(found[0])[:1])))
    if comments:
        return keeping(lambda _: False)
    sure, lines = _candidates(dialect)
    table = keeping(lambda found: found.start() in sure)
    if lines and (rows := _rows_among(lines, table.cells, dialect)):
        return keeping(lambda found: found.start() in sure or found.start() in rows)
    return table


def leading_comments(source: Source) -> list[str]:
    return [line.strip(' \t",;')[:500] for line in source.head()[:40] if MARKED.match(line)]


def _candidates(dialect: Dialect) -> tuple[set[int], list[_Line]]:
    """Where the lines begin that are rows for sure, and the lines that may be."""
    text, sure, lines = dialect.source.text, set(), []
    plain = re.compile(r'^[ \t"]*+(?![#%]|//)[^\s,;]', re.MULTILINE).search(text)
    for found in MARKED_LINES.finditer(text):
        line, leading = found[0], plain is None or found.start() < plain.start()
        row = dialect.row(line)
        if line[0] == dialect.delimiter == "\t" and line.count("\t") + 1 == dialect.width > 2:
            sure.add(found.start())  # its first cell is empty
        if len(row) != dialect.width or len(row) < 2:
            continue
        if line[0] == '"':
            sure.add(found.start())
        elif not (dialect.numeric and leading) or NETWORKX_DATA.search(line):
            lines.append(_Line(found.start(), line, row[0], row[1], leading))
    return sure, lines


def _rows_among(lines: list[_Line], plain: Cells, dialect: Dialect) -> set[int]:
    ends = pc.list_flatten(pc.list_slice(plain.rows, 0, 2)).cast(pa.large_string())
    asked = pa.array({each for x in lines for each in (x.first, x.bare, x.second)}, ends.type)
    known = set(asked.filter(pc.is_in(asked, ends)).to_pylist())
    known.update(plain.row(0) if len(plain) else ())  # a matrix has its labels there
    seconds, firsts = {line.second for line in lines}, Counter(line.first for line in lines)
    habit = pc.any(pc.match_substring_regex(ends, r"^([#%]|//)")).as_py()
    habit = habit or any(map(MARKED.match, seconds))
    rows = set()
    for line in lines:
        if line.first in known or line.first in seconds:
            is_row, doubt = True, False
        else:
            usual = bool(habit) or (firsts[line.first] > 1 and not dialect.numeric)
            is_row, doubt = _judge(line, dialect, line.bare in known, line.second in known, usual)
        if doubt:
            cause = f"{quoted(line.text)} may be a comment or an edge"
            number = dialect.source.line_at(line.start)
            raise dialect.source.error(number, f"{cause}. Pass --comments or --no-comments.")
        if is_row:
            rows.add(line.start)
    return rows


def _judge(
    line: _Line, dialect: Dialect, bare_is_known: bool, second_is_known: bool, usual: bool
) -> tuple[bool, bool]:
    """Whether the line is a row, and whether that is in doubt."""
    spaced = dialect.delimiter == WHITESPACE
    if (dialect.numeric and re.match(NUMBER, line.bare)) or (bare_is_known and second_is_known):
        return False, line.tight and not dialect.numeric  # an edge that was commented out
    if NETWORKX_DATA.search(line.text) or (line.tight and usual):
        return True, False
    if not line.bare:
        return not spaced, False
    if line.leading and (not line.tight or named_endpoints(dialect.row(line.text), [])):
        return line.tight, False
    if second_is_known or (line.tight and not spaced and not dialect.numeric):
        return True, True
    is_prose = dialect.numeric or f"{dialect.delimiter} " in line.text
    return False, not dialect.numeric if line.tight else not is_prose
