"""What a file says of each edge beside its ends. A column is looked at only if it is asked for."""

import ast
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from ffp.errors import InputError, quoted, unknown
from ffp.graphs.tables.cells import Cells
from ffp.graphs.tables.numbers import decimal_mark, plain_number
from ffp.problem.applying_rules import number_from
from ffp.problem.chances import Chances
from ffp.problem.durations import LONGEST, SHORTEST
from ffp.problem.graph import Graph, Ints
from ffp.problem.rule_options import from_percent
from ffp.problem.times import Times

WEIGHT = "weight"  # the name of a number that a format leaves unnamed
_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$"
_DURATION = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)")
Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Allowed:
    """Which numbers a column may hold."""

    noun: str
    least: float
    most: float
    in_words: str


TIME = Allowed("time", SHORTEST, LONGEST, "finite and more than 0")
_RAISED_TIME = Allowed("time", 0, LONGEST, "finite, and 0 or more")
CHANCE = Allowed("chance", 0, 1, "from 0 to 1")


@dataclass(frozen=True, eq=False)
class EdgeColumns:
    """A row for each edge as it is listed, with repeats and loops."""

    names: Sequence[str]
    cells: Callable[[str], Any]  # a column by name: a list, a numpy array or Arrow's strings
    line_of: Callable[[int], Any] | None = None  # of a row
    delimiter: str = ""
    # Unless the reader sets these two, they are those of its `Parsed`.
    edges: Ints | None = None
    mutual: Any = False  # whether a row's number holds both ways: one flag, or one for each
    labels: Sequence[Hashable] = ()
    path: Path | None = None

    @classmethod
    def of_records(
        cls, records: Sequence[Mapping[Any, Any]], line_of: Callable[[int], Any] | None = None
    ) -> "EdgeColumns | None":
        """From a dictionary for each edge."""
        keys = {str(key): key for record in records for key in record}
        return cls(list(keys), partial(_cells_in, records, keys), line_of) if keys else None

    @classmethod
    def of_weights(cls, cells: Callable[[], Any], lines: Ints | None, **rows: Any) -> "EdgeColumns":
        return cls([WEIGHT], lambda _: cells(), None if lines is None else lines.item, **rows)

    def only(self, kept: Any) -> "EdgeColumns":
        """Some of the rows of a table."""
        rows, line_of = np.flatnonzero(kept), self.line_of
        return replace(
            self,
            cells=lambda name: self.cells(name).take(rows),
            line_of=line_of and (lambda row: line_of(int(rows[row]))),
        )

    def quickest(self, wanted: str, graph: Graph, least: float | None = None) -> Times:
        """A column as times, of which none is below `least`. The quickest of repeats counts."""
        numbers = np.full(len(graph.indices), np.inf)
        np.minimum.at(numbers, *self.by_arc(wanted, graph, _RAISED_TIME if least else TIME))
        try:
            return Times.of(graph, numbers.clip(least or 0))
        except InputError as error:
            raise self._error(None, str(error)) from None

    def chances(self, wanted: str, graph: Graph, repeats: str | None) -> Chances:
        places, listed = self.by_arc(wanted, graph, CHANCE)
        numbers, counts = np.zeros(len(graph.indices)), np.bincount(places)
        np.maximum.at(numbers, places, listed)
        if repeats is None and (counts > 1).any():
            self._check_repeats(graph, listed != numbers[places], places)
        if repeats == "each":
            escapes = np.ones(len(graph.indices))
            np.multiply.at(escapes, places, 1 - listed)
            repeated = np.flatnonzero(counts > 1)
            numbers[repeated] = 1 - escapes[repeated]
        return Chances.of(numbers, wanted, repeats)

    def _check_repeats(self, graph: Graph, differs: Any, places: Ints) -> None:
        """An edge that is listed once from each end, with the same chance, is one contact."""
        assert self.edges is not None
        own = graph.places_of(_vertices_of(self.labels, graph)[self.edges])
        repeated = np.append(np.flatnonzero(np.bincount(own[own >= 0]) > 1), places[differs])
        if len(repeated):
            arc = int(repeated[0])
            ends = np.searchsorted(graph.indptr, arc, "right") - 1, graph.indices[arc]
            pair = " and ".join(quoted(graph.name(int(end))) for end in ends)
            raise self._error(
                None,
                f"{(places == arc).sum():,} rows join {pair}. If each is a contact with its own "
                "chance, pass --repeats each. If they are one, --repeats one takes the likeliest.",
            )

    def by_arc(self, wanted: str, graph: Graph, allowed: Allowed) -> tuple[Ints, Numbers]:
        """Places in `graph.indices`, with a number for each. A repeated edge repeats its place."""
        assert self.edges is not None
        numbers = self._numbers(self._name_for(wanted), allowed)
        ends = _vertices_of(self.labels, graph)[self.edges]
        both_ways = np.broadcast_to(self.mutual, len(ends))
        ends = np.concatenate([ends, ends[both_ways, ::-1]])
        numbers = np.concatenate([numbers, numbers[both_ways]])
        places = graph.places_of(ends)  # a loop has none, nor an edge of the immune
        return places[places >= 0], numbers[places >= 0]

    def _name_for(self, wanted: str) -> str:
        alike = [name for name in self.names if name.casefold() == wanted.strip().casefold()]
        if wanted in self.names or len(alike) == 1:
            return wanted if wanted in self.names else alike[0]
        if alike:
            raise self._error(None, f"several columns are named like {quoted(wanted)}")
        names = [name for name in self.names if not name.isdecimal()] or self.names
        raise self._error(None, unknown("edge column or attribute", wanted, names))

    def _numbers(self, name: str, allowed: Allowed) -> Numbers:
        """A loop is dropped, so its cell may hold anything."""
        assert self.edges is not None
        cells, is_loop = self.cells(name), self.edges[:, 0] == self.edges[:, 1]
        numbers = _at_once(cells, self.delimiter)
        if numbers is None:
            cells = cells.to_pylist() if isinstance(cells, pa.Array) else list(cells)
            decimal = decimal_mark([c for c in cells if isinstance(c, str)], self.delimiter)
            numbers = np.zeros(len(cells))
            for row in np.flatnonzero(~is_loop).tolist():
                try:
                    numbers[row] = _number_in(cells[row], decimal, allowed)
                except ValueError as error:
                    raise self._wrong(row, allowed, str(error)) from None
        is_right = is_loop | ((allowed.least <= numbers) & (numbers <= allowed.most))
        if not is_right.all():
            row = int(is_right.argmin())
            cause = f"must be {allowed.in_words}, not {numbers[row]:g}"
            if numbers[row] == 0:
                cause += ". To raise such times, pass --least-time, as in --least-time 0.001."
            raise self._wrong(row, allowed, "is missing" if np.isnan(numbers[row]) else cause)
        return numbers

    def _wrong(self, row: int, allowed: Allowed, cause: str) -> InputError:
        assert self.edges is not None
        tail, head = (quoted(self.labels[end]) for end in self.edges[row].tolist())
        line = self.line_of and self.line_of(row)
        return self._error(line, f"the {allowed.noun} of the edge from {tail} to {head} {cause}")

    def _error(self, line: int | None, cause: str) -> InputError:
        return InputError(cause) if self.path is None else InputError.at(self.path, line, cause)


def _number_in(cell: Any, decimal: str | None, allowed: Allowed) -> float:
    """A chance may be a percentage. A time may be a duration, which counts in seconds."""
    if isinstance(cell, timedelta | np.timedelta64) and allowed is not CHANCE:
        return cell / np.timedelta64(1, "s")
    if not isinstance(cell, str):
        return number_from(cell)
    if allowed is CHANCE and cell.strip().endswith("%"):
        return from_percent(number_from(plain_number(cell.strip(" %\xa0\u202f"), decimal)))
    if allowed is not CHANCE and (found := _DURATION.fullmatch(cell.strip())):
        days, hours, minutes, seconds = (Decimal(part or 0) for part in found.groups())
        return float(((24 * days + hours) * 60 + minutes) * 60 + seconds)
    return number_from(plain_number(cell.strip(), decimal))


def _cells_in(records: Sequence[Mapping[Any, Any]], keys: dict[str, Any], name: str) -> list[Any]:
    return [record.get(keys[name]) for record in records]


def _at_once(cells: Any, delimiter: str) -> Numbers | None:
    """None unless all are plain numbers. Beside semicolons, a point may group thousands."""
    if isinstance(cells, np.ndarray):
        return cells.astype(np.float64) if cells.dtype.kind in "iuf" else None
    if not isinstance(cells, pa.Array) or delimiter == ";":
        return None
    if not pc.all(pc.match_substring_regex(cells, _PLAIN)).as_py():
        return None
    return pc.utf8_ltrim(cells, "+").cast(pa.float64()).to_numpy()


def _vertices_of(labels: Sequence[Hashable], graph: Graph) -> Ints:
    if isinstance(labels, range) and labels == graph.labels:
        return np.arange(len(labels))
    return np.array([graph.vertex(label) for label in labels], np.int64)


def weights_in(rows: Cells, position: int) -> EdgeColumns | None:
    """For a format with an edge in each row, and perhaps its weight at this position."""
    if not (rows.widths > position).any():
        return None
    return EdgeColumns.of_weights(lambda: rows.padded_column(position), rows.lines)


def networkx_data_in(line: str) -> dict[Any, Any]:
    """The dictionary with which networkx ends an edge's line; empty if there is none."""
    found = re.search(r"\{.*\}\s*$", line[:4000])
    text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", found[0]) if found else ""
    try:
        data = ast.literal_eval(re.sub(r"(?<=: )(-?inf|nan)\b", r"'\1'", text))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return {}
    return data if isinstance(data, dict) else {}


def networkx_columns(text: str, lines: Sequence[int] | Ints) -> EdgeColumns:
    """For a file in which each edge's line ends with a dictionary."""
    names = dict.fromkeys(re.findall(r"""[{ ]['"]([^'"\n]{1,100})['"]: """, text[: 2**20]))

    def cells(name: str) -> list[Any]:
        rows = text.split("\n")
        return [networkx_data_in(rows[line - 1]).get(name) for line in lines]

    return EdgeColumns(list(names), cells, lambda row: int(lines[row]))
