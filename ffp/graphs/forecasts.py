"""From the speeds and wind at each vertex, and where the vertices lie, to a forecast."""

import numpy as np

from ffp.errors import InputError, quoted
from ffp.graphs.geo.ground import Numbers, steps_among
from ffp.graphs.geo.systems import System
from ffp.graphs.grid import Grid
from ffp.problem.graph import Graph, Ints

Ground = tuple[Numbers, Ints, Ints]  # a forecast's `steps`, `rows` and `columns`


def along_edges(graph: Graph, places: Numbers, system: System | None) -> Ground:
    tails, heads = graph.arcs_from(np.arange(graph.n))
    steps = np.array(steps_among(places, system)(tails, heads))
    if not (steps[0] > 0).all():
        arc = int((steps[0] > 0).argmin())
        pair = " and ".join(quoted(graph.name(end[arc])) for end in (tails, heads))
        cause = "lie at the same place" if steps[0, arc] == 0 else "do not both have coordinates"
        raise InputError(f"{pair} are neighbours, but {cause}, so --speed gives them no time")
    return steps, np.zeros(0, np.int64), np.zeros(0, np.int64)


def across_cells(graph: Graph, grid: Grid, places: Numbers, system: System | None) -> Ground:
    if graph.degrees.max() <= 4 and _lacks_corners(graph, grid):
        raise InputError(
            "a fire passes between cells at their corners too, where a line for --neighbours 4 "
            "leaks. Leave that out, or pass --spread edges for a fire that keeps to four ways."
        )
    cells, ways = np.arange(graph.n), []
    for half in ([grid.cell_width / 2, 0], [0, -grid.cell_height / 2]):
        steps = steps_among(np.vstack([places - half, places + half]), system)
        length, east, north = steps(cells, cells + graph.n)
        ways += [length * east, length * north]
    return np.array(ways), *np.divmod(grid.cells, grid.codes.shape[1])


def _lacks_corners(graph: Graph, grid: Grid) -> bool:
    """Whether two cells that are in play touch, and are no neighbours."""
    touching = grid.graph(8, False).edges()
    return bool((graph.places_of(touching[(graph.degrees[touching] > 0).all(axis=1)]) < 0).any())
