"""Where a table's edges begin, and which two columns hold their endpoints."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import combinations

from ffp.errors import InputError, quoted
from ffp.graphs.options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells

_PAIRS = (
    ("source", "target"), ("from", "to"), ("source", "destination"), ("origin", "destination"),
    ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "trg"), ("start", "end"),
    ("tail", "head"), ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"),
    ("parent", "child"), ("u", "v"), ("i", "j"),
)  # fmt: skip
_MOST_TITLE_ROWS = 20
_SAMPLE_ROWS = 5000
_NUMBER = re.compile(NUMBER)


@dataclass(frozen=True)
class Layout:
    first_row: int
    endpoints: tuple[int, int]
    names: list[str]  # the header, if there is one


def stated_layout(cells: Cells, options: ReadOptions, comments: list[str]) -> Layout | None:
    """The layout, if the options, a header or the comments at the top say what it is."""
    sample = cells[:_SAMPLE_ROWS].rows.to_pylist()
    wanted = _wanted_columns(options.columns)
    if options.header is not False:
        for index, row in enumerate(sample[:_MOST_TITLE_ROWS]):
            if pair := _named_endpoints(row, wanted):
                # "start end" may be an edge like any other, but "source target" never is.
                sure = wanted or options.header or row[pair[0]].lower() in ("source", "from")
                if sure or not _recurs(row, pair, sample[index + 1 :]):
                    return Layout(index + 1, pair, row)
    if wanted:
        numbers = [int(name) - 1 for name in wanted if re.fullmatch("[1-9][0-9]{0,5}", name)]
        if len(numbers) < 2:
            names = " and ".join(map(quoted, wanted))
            raise cells.unexpected(0, f"a header with the columns {names}")
        return _below_titles(cells, sample, (numbers[0], numbers[1]), options.header)
    for comment in comments:
        words = re.split(r"[\s,;]+", comment.strip("#%/ \t"))
        if len(words) == len(sample[-1]) and (pair := _named_endpoints(words, [])):
            return _below_titles(cells, sample, pair, options.header)
        if re.match(r"%\s*(a?sym|bip)\b", comment):  # KONECT
            return _below_titles(cells, sample, (0, 1), options.header)
    return None


def customary_layout(cells: Cells, options: ReadOptions) -> Layout:
    """The first two columns, unless the content speaks against that."""
    sample = cells[:_SAMPLE_ROWS].rows.to_pylist()
    layout = _below_titles(cells, sample, (0, 1), options.header)
    if layout.first_row < len(sample):
        _check_first_two(cells, sample, layout.first_row, layout.names)
    return layout


def _below_titles(
    cells: Cells, sample: list[list[str]], pair: tuple[int, int], header: bool | None
) -> Layout:
    first = _first_edge(cells, sample, pair, header)
    is_header = first > 0 and len(sample[first - 1]) > max(pair)
    return Layout(first, pair, sample[first - 1] if is_header else [])


def _wanted_columns(columns: str | None) -> list[str]:
    if columns is None:
        return []
    wanted = [name.strip() for name in columns.split(",")]
    if len(wanted) != 2 or wanted[0].casefold() == wanted[1].casefold():
        raise InputError(
            f"--columns takes two different names or numbers, as in 1,2, not {quoted(columns)}"
        )
    return wanted


def _named_endpoints(row: list[str], wanted: list[str]) -> tuple[int, int] | None:
    """The endpoint columns, if this row is a header that names them."""
    if wanted:
        names = [cell.casefold() for cell in row]
        first, second = (name.casefold() for name in wanted)
        if first in names and second in names and not (first.isdigit() and second.isdigit()):
            return names.index(first), names.index(second)
        return None
    names = [re.sub(r"[\W_]+", "", cell.casefold()) for cell in row]
    stems = [re.sub(r"(?<=.)(node|vertex)?(id|name|label)?$", "", name, count=1) for name in names]
    for first, second in _PAIRS:
        if stems.count(first) == 1 and stems.count(second) == 1:
            return stems.index(first), stems.index(second)
    for stem in ("node", "vertex", "id", "name", "person", "user", "endpoint", "protein", "gene"):
        for one, two in ("12", "ab"):
            if stem + one in names and stem + two in names:
                return names.index(stem + one), names.index(stem + two)
    return None


def _recurs(row: list[str], pair: tuple[int, int], rest: list[list[str]]) -> bool:
    """Whether one of the row's endpoints is an endpoint further down, as a vertex may be."""
    ends = {row[column] for column in pair if column < len(row)}
    return any(other[c] in ends for other in rest for c in pair if c < len(other) and other != row)


def _first_edge(
    cells: Cells, sample: list[list[str]], pair: tuple[int, int], header: bool | None
) -> int:
    """Skip titles, and a header whose names say nothing to us."""
    lower = sample[len(sample) // 2 :] if len(sample) < 40 else sample[_MOST_TITLE_ROWS:]
    width = Counter(map(len, lower)).most_common(1)[0][0]
    numeric = [
        column
        for column in range(width)
        if all(_NUMBER.match(row[column]) for row in lower if column < len(row) and row[column])
    ]
    first = 0
    while first < min(len(sample) - 1, _MOST_TITLE_ROWS) and header is not False:
        row = sample[first]
        words = [c for c in numeric if c < len(row) and row[c] and not _NUMBER.match(row[c])]
        is_title = len(row) <= max(pair) and not _NUMBER.match(row[0])
        if header and not is_title:
            return first + 1
        if not (is_title or words) or _recurs(row, pair, sample[first + 1 :]):
            break
        first += 1
    if first and header is None:
        cells.source.note(
            f"edges were read from line {cells.lines[first]} on, and {quoted(' '.join(sample[0]))} "
            "was taken for a title or header. If it is an edge, pass --no-header."
        )
    if header is None and _may_be_header(sample[first], pair, sample[first + 1 :], len(cells)):
        cells.source.note(
            f"line {cells.lines[first]}, {quoted(' '.join(sample[first]))}, was read as an edge. "
            "If it is a header, pass --header."
        )
    return first


def _may_be_header(row: list[str], pair: tuple[int, int], rest: list[list[str]], rows: int) -> bool:
    if len(row) == 2 and row[1] == str(rows - 1) and row[0].isdigit() and len(row[0]) < 12:
        return int(row[0]) >= len({cell for other in rest for cell in other[:2]})  # n and m
    words = any(column < len(row) and not _NUMBER.match(row[column]) for column in pair)
    return words and bool(rest) and not _recurs(row, pair, rest)


def _check_first_two(cells: Cells, sample: list[list[str]], first: int, names: list[str]) -> None:
    """Endpoint columns are of one kind and share values. Refuse if two others fit that better."""
    rows = sample[first:]
    width = min(map(len, rows))
    if width < 3:
        return
    values = [{row[column] for row in rows} for column in range(min(width, 12))]

    def overlap(a: int, b: int) -> float:
        return len(values[a] & values[b]) / len(values[a] | values[b])

    def whole(column: int) -> bool:
        return all(value.isdigit() for value in values[column])

    def words(column: int) -> bool:
        return not all(_NUMBER.match(value) for value in values[column] if value)

    rival = max(overlap(a, b) for a, b in combinations(range(len(values)), 2) if b > 1)
    counted = [row[0] for row in rows] in ([str(i + s) for i in range(len(rows))] for s in (0, 1))
    alike = whole(1) == whole(2) and words(1) == words(2)
    doubts = (
        rival > 2 * overlap(0, 1) and len(rows) > 1,
        counted and alike and overlap(1, 2) > overlap(0, 1),
        words(0) != words(1) and alike,
        words(1) and words(2) and overlap(0, 1) == 0 and len(values[2]) > 1,
        values[0] == {""},
    )
    if any(doubts):
        shown = ", ".join(map(quoted, names or rows[0]))
        raise cells.error(
            first - bool(names),
            f"it is unclear which two of the columns {shown} are an edge's endpoints. Say so with "
            "--columns, by name or by number, as in --columns 1,2. If names hold spaces, put them "
            "in quotes or part the columns with tabs.",
        )
