"""How a table's text is laid out: its delimiter, and which lines are comments."""

import re
from collections import Counter
from collections.abc import Callable

from ffp.graphs.tables.cells import WHITESPACE, Cells, split_table
from ffp.support.text import Source

DELIMITER_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_MARKED = re.compile(r'[ \t"]*(?:[#%]|//)')
_MARKED_LINES = re.compile(r'^[ \t"]*(?:[#%]|//).*', re.MULTILINE)
_NUMBERS = re.compile(r'[\s"]*[+-]?[\d.]+"?[\s,;|]+"?[+-]?[\d.]+\b')


def table_cells(source: Source, is_label: Callable[[str], bool] | None = None) -> tuple[Cells, str]:
    """The rows that are not comments, and the delimiter."""
    text = source.text
    declared = re.match(r'"?sep=(.)"?[,;]*(?=\n)', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    if " {" in text[: 2**16]:  # networkx ends each line with a dictionary, and writes tuples bare
        text = re.sub(r"(?m) \{(?:'.*)?\}[ \t]*$", "", text)
    if text.startswith("("):
        text = re.sub(r"(?m)^(\(.*?\)) (\(.*?\))", "\\1\t\\2", text)
    lines = [line for line in Source(source.path, text).head() if line.strip(' \t,;"')]
    plain = [line for line in lines if line[0] == '"' or not _MARKED.match(line)]
    sample = (plain or lines)[:200]
    delimiter = declared[1] if declared else _delimiter(sample)
    numeric = 2 * sum(bool(_NUMBERS.match(line)) for line in sample) > len(sample)
    widths = Counter(_width(line, delimiter) for line in sample)
    width = widths.most_common(1)[0][0] if widths else 0

    def unless_comment(found: re.Match[str]) -> str:
        # A label may begin with a mark too, as in "#cats,#dogs".
        line = found[0]
        if is_label is not None:
            return line if is_label(line.strip().split(delimiter)[0].strip(' "')) else ""
        if _width(line, delimiter) != width:
            return ""
        return line if line[0] == '"' or (not numeric and re.match(r"\s*[#%]\S", line)) else ""

    if "#" in text or "%" in text or "//" in text:
        text = _MARKED_LINES.sub(unless_comment, text)
    if delimiter == WHITESPACE and ("," in text or ";" in text):
        text = re.sub(r"(?m)[,;]+[ \t]*$", "", text)  # a spreadsheet's empty columns
    return split_table(source, text, delimiter), delimiter


def leading_comments(source: Source) -> list[str]:
    return [line.strip(' \t",;') for line in source.head()[:40] if _MARKED.match(line)]


def _width(line: str, delimiter: str) -> int:
    bare = re.sub(r'"[^"]*"', "x", line).rstrip(" \t,;")
    return len(bare.split() if delimiter == WHITESPACE else bare.split(delimiter))


def _delimiter(sample: list[str]) -> str:
    """The first delimiter that splits most lines, or else all that follow a long title."""
    splits = {mark: [line for line in sample if _width(line, mark) > 1] for mark in "\t;,|"}
    most = [mark for mark, lines in splits.items() if 2 * len(lines) > len(sample)]
    last = [mark for mark, lines in splits.items() if lines[1:] and lines == sample[-len(lines) :]]
    # In "1 2 0,5" and "1 2<tab>9" it is the spaces that part the endpoints.
    spaced = re.compile(r"\s*\S+ +\S+ +-?\d+,\d+\s*$|\s*\d+ +\d+[ \t]")
    fitting = (mark for mark in most + last if not all(map(spaced.match, splits[mark][-20:])))
    return next(fitting, WHITESPACE)
