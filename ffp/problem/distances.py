"""Breadth-first search."""

from collections.abc import Sequence

import numpy as np

from ffp.problem.graph import Graph, Ints
from ffp.support.compiled import Adjacency, Array, arcs, kernel


def distances_from(graph: Graph, sources: Sequence[int] | Ints) -> Ints:
    """n where there is no path."""
    distance, queue = np.full(graph.n, graph.n, np.int32), np.zeros(graph.n, np.uint32)
    distance[np.asarray(sources, np.int64)], queue[: len(sources)] = 0, sources
    _search(Adjacency.of(graph), queue, len(sources), distance)
    return distance


@kernel
def _search(graph: Adjacency, queue: Array, size: int, distance: Array) -> None:
    done = 0
    while done < size:
        vertex = queue[done]
        done += 1
        for arc in arcs(graph, vertex):
            other = graph.heads[arc]
            if distance[other] == len(distance):
                distance[other], queue[size] = distance[vertex] + 1, other
                size += 1
