"""How to read a graph file, and what a reader gives back."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ffp.errors import InputError, quoted, unknown
from ffp.graphs.grid import Grid
from ffp.problem.graph import Ints
from ffp.support.memory import check_room
from ffp.support.text import Source

MAX_VERTICES = 20_000_000
MAX_EDGES = 100_000_000
MAX_LINES = MAX_VERTICES + MAX_EDGES
EDGE_MODES = ("all", "declared")


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    edges: str = "all"  # in a benchmark file: all that it lists, or the first m that it declares
    columns: str | None = None  # in a table: the two endpoint columns, by name or number
    header: bool | None = None  # in a table: whether the first row names the columns
    encoding: str | None = None
    directed: bool = False
    comments: bool | None = None  # in a table: whether all or none of the marked lines are comments
    part: str | None = None  # of a file with several graphs, sheets or members
    delimiter: str | None = None  # in a table: what parts the cells
    skip_missing: bool = False  # in a table: an endpoint that is empty or a bare NA is no vertex
    nodes: str | None = None  # the path of a table with a row for each vertex,
    node_id: str | None = None  # and its column of labels
    neighbours: int | None = None  # of a raster's cell: 4, or else 8
    unburnable: str | None = None  # a raster's codes that are no vertices, as in 0,100-105

    def __post_init__(self) -> None:
        if self.edges not in EDGE_MODES:
            raise InputError(unknown("value of --edges", self.edges, EDGE_MODES))
        if self.neighbours not in (None, 4, 8):
            raise InputError(f"--neighbours is 4 or 8, not {quoted(self.neighbours)}")
        if self.node_id is not None and self.nodes is None:
            raise InputError("--node-id names a column of a node table. Give one with --nodes.")
        if (mark := self.mark) is not None and (
            len(mark) != 1 or mark.isalnum() or mark in '"\r\n'
        ):
            raise InputError(f"--delimiter is one sign, or tab or space, not {quoted(mark)}")

    @property
    def mark(self) -> str | None:
        """The delimiter as a character."""
        names = {"tab": "\t", "\\t": "\t", "space": " "}
        return names.get(str(self.delimiter).lower(), self.delimiter)


@dataclass(frozen=True)
class Parsed:
    """`edges` and `fires` are positions in `labels`."""

    labels: Sequence[Hashable]
    edges: Ints
    fires: tuple[int, ...] = ()
    directed: bool = False  # the file says so
    extras: str = ""  # what else the file said about its edges, such as "weights"
    how: str = ""  # choices that the reader made, for `ffp info`
    mutual: Any = False  # whether the file marks an edge as undirected: one flag, or one for each
    attributes: Mapping[str, Mapping[int, Any]] = field(default_factory=dict)  # by name, position
    grid: Grid | None = None  # of a raster, which has its own labels and edges


def listed_codes(given: Any) -> str | None:
    """`unburnable` as text, from a number or a list too."""
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    return None if given is None else ",".join(map(str, given if is_list else [given]))


def check_size(source: Source, line: int | None, vertices: int, edges: int = 0) -> None:
    for count, limit, noun in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise source.error(line, f"{count:,} {noun} are more than the limit of {limit:,}")
    check_room(source.path, 30 * vertices)


def note_edge_count(source: Source, declared: int, listed: int) -> None:
    if declared != listed:
        source.doubt(
            f"the header declares {declared:,} edges, but the file lists {listed:,}. "
            "All that are listed were read; check that the file is whole."
        )
