"""What a reader gives back, and how large that may be."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ffp.graphs.edge_columns import EdgeColumns
from ffp.graphs.grid import MAX_CELLS, Grid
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
