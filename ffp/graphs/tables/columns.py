"""Where a table's edges begin, and which two columns hold their endpoints."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from ffp.errors import InputError, quoted
from ffp.graphs.read_options import ReadOptions
from ffp.graphs.tables.cells import NUMBER, Cells
from ffp.graphs.tables.evidence import Evidence, check_endpoints, is_like_the_rest, stands_apart

_PAIRS = (
    ("source", "target"), ("from", "to"), ("source", "destination"), ("origin", "destination"),
    ("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "trg"), ("start", "end"),
    ("tail", "head"), ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"),
    ("parent", "child"), ("u", "v"), ("i", "j"),
)  # fmt: skip
_INFECTORS = (
    "infector", "infectorcase", "infectedby", "sourcecase", "indexcase", "primarycase",
    "parentcase", "exposedby", "exposedto", "transmitter", "contractedfrom",
)  # fmt: skip
_CASES = (
    "infectee", "secondarycase", "case", "id", "patient", "person", "contact", "infected", "name",
)  # fmt: skip
MOST_TITLE_ROWS = 20
_SAMPLE_ROWS = 5000
_NUMBER = re.compile(NUMBER)


@dataclass(frozen=True)
class Layout:
    first_row: int
    endpoints: tuple[int, int]
    names: list[str]  # the header, if there is one


def stated_layout(
    cells: Cells, options: ReadOptions, comments: list[str], most_titles: int = MOST_TITLE_ROWS
) -> Layout | None:
    """The layout, if the options, a header or the comments at the top say what it is."""
    sample = cells[:_SAMPLE_ROWS].rows.to_pylist()
    wanted = _wanted_columns(options.columns)
    if options.header is not False:
        for index, row in enumerate(sample[:most_titles]):
            if pair := named_endpoints(row, wanted):
                # "start end" may be an edge like any other, but "source target" never is.
                sure = wanted or options.header or row[pair[0]].lower() in ("source", "from")
                if sure or not _recurs(row, pair, sample[index + 1 :]):
                    return Layout(index + 1, pair, row)
    if not wanted and options.header is not False:
        for index, row in enumerate(sample[:most_titles]):
            pair = line_list_endpoints(row)
            if pair and not _recurs(row, pair, sample[index + 1 :]):
                return Layout(index + 1, pair, row)
    if wanted:
        numbers = [int(name) - 1 for name in wanted if re.fullmatch("[1-9][0-9]{0,5}", name)]
        if len(numbers) < 2:
            names = " and ".join(map(quoted, wanted))
            raise cells.unexpected(0, f"a header with the columns {names}")
        return _below_titles(cells, sample, (numbers[0], numbers[1]), options.header)
    for comment in comments:
        words = re.split(r"[\s,;]+", comment.strip("#%/ \t"))
        if len(words) == len(sample[-1]) and (pair := named_endpoints(words, [])):
            return _below_titles(cells, sample, pair, options.header, is_declared=True)
        if re.match(r"%\s*(a?sym|bip)\b", comment):  # KONECT
            return _below_titles(cells, sample, (0, 1), options.header, is_declared=True)
    return None


def customary_layout(cells: Cells, options: ReadOptions) -> Layout:
    """The first two columns after any index, unless the content speaks against that."""
    sample = cells[:_SAMPLE_ROWS].rows.to_pylist()
    layout = _below_titles(cells, sample, (0, 1), options.header)
    if layout.first_row >= len(sample):
        return layout
    rows = sample[layout.first_row :]
    if options.skip_missing:  # empty cells at the end of a row count
        width = max(map(len, rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
    evidence = Evidence(rows, layout.names)
    if evidence.has_index:
        layout = replace(layout, endpoints=(1, 2))
    check_endpoints(cells, layout.first_row, evidence, layout.endpoints)
    return layout


def with_row_names(cells: Cells, options: ReadOptions, is_quoted: bool) -> Cells:
    """R and pandas leave the column of row names without a heading. Give it an empty one."""
    widths, sample = cells.widths, cells[:_SAMPLE_ROWS].rows.to_pylist()
    if len(cells) < 2 or widths[0] < 2 or options.header is False:
        return cells
    if widths[1:].max() != widths[0] + 1 or widths[1:].min() < 3:
        return cells
    evidence, header = Evidence(sample[1:], []), sample[0]
    is_named = is_quoted or is_default(header) or named_endpoints(header, []) is not None
    if len(evidence.values[0]) < len(evidence.rows) or not (is_named or evidence.counts_rows):
        return cells
    if not is_named and (cells.lines[1] > cells.lines[0] + 1 or re.match(NUMBER, header[0])):
        return cells
    by_number = re.fullmatch(r"[\d\s]+,[\d\s]+", options.columns or "")
    words = evidence.words(1) and evidence.words(2) and not evidence.words(0)
    if not (is_quoted or words or (by_number and options.header)):
        if by_number or not evidence.alike(1, 2) or evidence.words(0):
            return cells
        if not (evidence.counts_rows and is_named) and evidence.overlap(1, 2) <= evidence.overlap(
            0, 1
        ) * (not evidence.counts_rows):
            return cells
        raise cells.error(
            0,
            "the header is one cell shorter than the rows. If the first column only names the "
            "rows, pass --columns 2,3 --header. If it is an endpoint, pass --columns 1,2 --header.",
        )
    first = pa.array([["", *header]], cells.rows.type)
    return Cells(cells.source, pa.concat_arrays([first, cells.rows[1:]]), cells.lines)


def is_default(header: list[str]) -> bool:
    """Whether these are the names that pandas or R give to columns that have none."""
    names = header[1:] if header[:1] == [""] else header
    made = (("", 0), ("V", 1), ("X", 1), ("X", 0), ("col", 1))
    return any(names == [f"{stem}{i + start}" for i in range(len(names))] for stem, start in made)


def _below_titles(
    cells: Cells,
    sample: list[list[str]],
    pair: tuple[int, int],
    header: bool | None,
    is_declared: bool = False,
) -> Layout:
    """If the layout `is_declared` in a comment, no header is expected."""
    first = _first_edge(cells, sample, pair, header)
    is_header = first > 0 and len(sample[first - 1]) > max(pair)
    is_open = header is None and not (is_header or is_declared)
    if is_open and _may_be_header(cells[first:], sample[first:], pair):
        cause = f"{quoted(' '.join(sample[first]))} may be a header or an edge"
        raise cells.error(first, f"{cause}. Pass --header or --no-header.")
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


def named_endpoints(row: list[str], wanted: list[str]) -> tuple[int, int] | None:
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
        for known in (stems, names, [name.removesuffix("id") for name in names]):
            if known.count(first) == 1 and known.count(second) == 1:
                return known.index(first), known.index(second)
    for stem in ("node", "vertex", "id", "name", "person", "user", "endpoint", "protein", "gene"):
        for one, two in ("12", "ab"):
            if stem + one in names and stem + two in names:
                return names.index(stem + one), names.index(stem + two)
    return None


def line_list_endpoints(row: list[str]) -> tuple[int, int] | None:
    """The columns of the infector and of the case, if this row is a header that names them."""
    names = [re.sub(r"[\W_]+", "", cell.casefold()) for cell in row]
    stems = [re.sub(r"(?<=.)(id|no|nr|number|name)$", "", name) for name in names]
    infector = next((stems.index(name) for name in _INFECTORS if name in stems), None)
    case = next((stems.index(name) for name in _CASES if name in stems), None)
    if infector is None and case is not None and "source" in stems:
        # Further on, a `source` is as often a place or a laboratory.
        infector = stems.index("source") if {case, stems.index("source")} == {0, 1} else None
    if case is None and infector is not None and len(row) == 2 and all(row):
        case = 1 - infector
    return None if infector is None or case is None else (infector, case)


def _recurs(row: list[str], pair: tuple[int, int], rest: list[list[str]]) -> bool:
    """Whether one of the row's endpoints is an endpoint further down, as a vertex may be."""
    ends = {row[column] for column in pair if column < len(row)} - {""}
    return any(other[c] in ends for other in rest for c in pair if c < len(other) and other != row)


def _first_edge(
    cells: Cells, sample: list[list[str]], pair: tuple[int, int], header: bool | None
) -> int:
    """Skip titles, and a header whose names say nothing to us."""
    lower = sample[len(sample) // 2 :] if len(sample) < 40 else sample[MOST_TITLE_ROWS:]
    width = Counter(map(len, lower)).most_common(1)[0][0]
    numeric = [
        column
        for column in range(width)
        if all(_NUMBER.match(row[column]) for row in lower if column < len(row) and row[column])
    ]
    first, is_below_header = 0, False
    while first < min(len(sample) - 1, MOST_TITLE_ROWS) and header is not False:
        row = sample[first]
        words = any(c < len(row) and row[c] and not _NUMBER.match(row[c]) for c in numeric)
        is_title = len(row) <= max(pair) and not _NUMBER.match(row[0])
        if not is_title and (header or _is_made_up(row, sample[first + 1 :], pair)):
            return first + 1
        is_title |= "" in row and stands_apart(sample[first + 1], sample[first + 2 :], pair)
        words |= not (is_title or is_below_header) and stands_apart(row, sample[first + 1 :], pair)
        if not (is_title or words) or _recurs(row, pair, sample[first + 1 :]):
            break
        first, is_below_header = first + 1, not is_title
    if first and header is None:
        cells.source.note(f"its edges begin at line {cells.lines[first]}, below a title or header")
    return first


def _is_made_up(row: list[str], rest: list[list[str]], pair: tuple[int, int]) -> bool:
    """Whether a program wrote this header. Above numbers, 0,1 is an edge like any other."""
    if len(row) > 2 and not row[0] and all(other[0] for other in rest):
        return True
    if not is_default(row) or (row[0] == "0" and len(row) > 2 and len(rest) == len(row) < 4):
        return False
    if row[0] == "0" and len(row) > 2 and all("." in "".join(other[2:3]) for other in rest):
        return True
    words = any(not _NUMBER.match(cell) for other in rest for cell in other[: max(pair) + 1])
    return (words or row[0] != "0") and not _recurs(row, pair, rest)


def _may_be_header(cells: Cells, sample: list[list[str]], pair: tuple[int, int]) -> bool:
    """Whether the first row is an edge whose ends no other has, and nothing else vouches for it."""
    row, *rest = sample
    if len(row) == 2 and row[1] == str(len(cells) - 1) and row[0].isdecimal() and len(row[0]) < 12:
        return int(row[0]) >= len({cell for other in rest for cell in other[:2]})  # n and m
    ends = [row[column] for column in pair if column < len(row)]
    is_name_like = bool(rest) or all(cell.isalpha() and len(cell) > 3 for cell in row)
    if len(ends) < 2 or all(map(_NUMBER.match, ends)) or not is_name_like:
        return False
    if _recurs(row, pair, rest) or is_like_the_rest(row, rest, pair):
        return False
    later = (cells[len(sample) :].padded_column(column) for column in pair)
    return not any(pc.any(pc.is_in(each, pa.array(ends, each.type))).as_py() for each in later)
