"""Breadth-first search."""

from collections.abc import Sequence

import numpy as np

from ffp.problem.graph import Graph, Ints
from ffp.support.compiled import Adjacency, Array, arcs, kernel


def distances_from(graph: Graph, sources: Sequence[int] | Ints, size: int | None = None) -> Ints:
    """Among the first `size` vertices, or all. It is their number where there is no path."""
    return breadth_first(graph, sources, size or graph.n)[0]


def breadth_first(graph: Graph, sources: Sequence[int] | Ints, size: int) -> tuple[Ints, Ints]:
    """The distances, and the vertices in the order in which they are reached."""
    distance, queue = np.full(size, size, np.int32), np.zeros(size, np.uint32)
    distance[np.asarray(sources, np.int64)], queue[: len(sources)] = 0, sources
    return distance, queue[: _search(Adjacency.of(graph), queue, len(sources), distance)]


@kernel
def _search(graph: Adjacency, queue: Array, size: int, distance: Array) -> int:
    done = 0
    while done < size:
        vertex = queue[np.uint64(done)]
        done += 1
        for arc in arcs(graph, vertex):
            other = graph.heads[arc]
            if other < len(distance) and distance[other] == len(distance):
                distance[other], queue[np.uint64(size)] = distance[vertex] + 1, other
                size += 1
    return size
