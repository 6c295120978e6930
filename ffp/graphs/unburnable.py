"""Taking the vertices that cannot burn out of play."""

from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ffp.errors import InputError, quoted
from ffp.graphs.grid import Grid, Layer
from ffp.graphs.places import grid_of
from ffp.problem.graph import Attributes, Graph
from ffp.problem.rules import Rules
from ffp.problem.values import Values

Flags = NDArray[np.bool_]


def without_unburnable(holder: Any, burns: Flags) -> tuple[Any, Flags]:
    """For a GraphFile or an Instance. Also returns which vertices are left.

    A raster's cell is then no vertex, as with `--unburnable`. Any other only loses its edges.
    """
    graph, grid = holder.graph, grid_of(holder.attributes)
    if not burns.any():
        raise InputError("every vertex has a speed of 0")
    for fire in holder.fires:
        if not burns[fire]:
            raise InputError(f"no fire can start at {quoted(graph.name(fire))}: its speed is 0")
    is_raster = grid is not None and len(grid.cells) == graph.n
    left = burns if is_raster else np.ones(graph.n, np.bool_)
    number = np.cumsum(left, dtype=np.int32) - 1
    is_arc = np.repeat(burns, graph.degrees) & burns[graph.indices]
    starts = np.append(0, np.cumsum(is_arc, dtype=np.int32))[graph.indptr[np.append(left, True)]]
    labels = list(compress(graph.labels, left.tolist())) if is_raster else graph.labels
    smaller = Graph(starts.astype(np.int32), number[graph.indices[is_arc]], labels, graph.directed)
    changes: dict[str, Any] = {"graph": smaller, "edge_columns": None}
    if grid is not None and is_raster:
        changes["fires"] = tuple(number[list(holder.fires)].tolist())
        changes["drawn"] = tuple(number[list(holder.drawn)].tolist())
        changes["rules"] = _rules_on(holder.rules, left, number)
        changes["attributes"] = _attributes_on(holder.attributes, grid, left, smaller)
    return replace(holder, **changes), left


def _rules_on(rules: Rules, left: Flags, number: Any) -> Rules:
    return replace(
        rules,
        values=rules.values and Values.of(rules.values.numbers[left]),
        undefendable=tuple(int(number[vertex]) for vertex in rules.undefendable if left[vertex]),
        immune=tuple(int(number[vertex]) for vertex in rules.immune if left[vertex]),
        protect=tuple(int(number[vertex]) for vertex in rules.protect if left[vertex]),
    )


def _attributes_on(attributes: Attributes, grid: Grid, left: Flags, graph: Graph) -> Attributes:
    gone = np.zeros(grid.codes.shape, np.bool_)
    gone.flat[grid.cells[~left]] = True
    grid = grid.without(gone)
    return {
        name: Layer(grid, cells.numbers[left])
        if isinstance(cells, Layer)
        else {label: cell for label, cell in cells.items() if graph.find(label) is not None}
        for name, cells in attributes.items()
    }
