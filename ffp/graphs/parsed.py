"""What a reader gives back, and how large that may be."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.grid import MAX_CELLS, Grid
from ffp.graphs.read_options import ReadOptions
from ffp.problem.graph import Ints
from ffp.problem.rules import Rules
from ffp.support.memory import check_room
from ffp.support.text import Source

MAX_VERTICES = MAX_CELLS
MAX_EDGES = 100_000_000
MAX_LINES = MAX_VERTICES + MAX_EDGES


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
    features: Any = None  # of a layer of polygons, with one for each label
    columns: EdgeColumns | None = None
    rules: Rules | None = None  # of a file that is a whole game. Its one column has the times
    crs: str | None = None  # that the file names for its coordinates
    heeded: Collection[str] = ()  # those of `ReadOptions.insisted_on` that this reader knows
    undecided: str = ""  # a choice without which the graph can be shown, but not solved
    names_ends: bool = False  # its vertices are known only as the ends of edges


def check_size(source: Source, line: int | None, vertices: int, edges: int = 0) -> None:
    for count, limit, noun in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > limit:
            raise source.error(line, f"{count:,} {noun} are more than the limit of {limit:,}")
    check_room(source.path, 30 * vertices)


def check_edge_count(source: Source, declared: int, listed: int, options: ReadOptions) -> None:
    counts = f"it declares {declared:,} edges, but lists {listed:,}"
    if listed < declared:
        check_whole(source, counts, options)
    elif listed > declared and options.edges is None:
        source.note(f"{counts}. All were read.")


def check_whole(source: Source, cause: str, options: ReadOptions) -> None:
    """For a file that seems to be cut short."""
    if options.edges is None:
        raise source.error(None, f"{cause}. It may be cut short. If not, pass --edges all.")
