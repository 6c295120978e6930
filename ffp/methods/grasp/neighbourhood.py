"""The k-neighbourhood of a solution: its defended vertices and all within k steps of them."""

import numpy as np

from ffp.methods.grasp.construction import Construction, construct
from ffp.problem.instance import Instance
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, scramble


def neighbourhood(instance: Instance, defended: list[int], k: int) -> Array:
    """A flag for each vertex."""
    inside = np.zeros(instance.n, np.bool_)
    queue = np.zeros(instance.n + 1, np.uint32)
    _mark(Adjacency.of(instance.graph), np.array(defended, np.uint32), k, inside, queue)
    return inside


@kernel
def survey(
    construction: Construction, k: int, numbers: Array, reference: Array, found: Array
) -> None:
    """Build these constructions, and describe each in a row of `found`.

    The row is: vertices saved; a 64-bit hash of the neighbourhood; and the size of its symmetric
    difference with the `reference` neighbourhood.
    """
    in_reference = reference.sum()
    for row, number in enumerate(numbers):
        saved, defended = construct(construction, number)
        size = _mark(
            construction.graph,
            construction.defended[:defended],
            k,
            construction.touched,
            construction.queue,
        )
        found[row, 0] = saved
        found[row, 1] = _hash(construction.queue[:size])
        shared = 0
        for vertex in construction.queue[:size]:
            shared += reference[vertex]
        found[row, 2] = size + in_reference - 2 * shared


@kernel
def _mark(graph: Adjacency, defended: Array, k: int, inside: Array, queue: Array) -> int:
    """Flag the neighbourhood in `inside`, list it in `queue`, and return its size."""
    inside[:] = False
    first, end = np.uint64(0), np.uint64(0)
    for vertex in defended:
        inside[vertex] = True
        queue[end] = vertex
        end += np.uint64(1)
    for _ in range(min(k, len(inside))):
        layer = range(first, end)
        first = end
        for position in layer:
            for arc in arcs(graph, queue[position]):
                queue[end] = graph.heads[arc]
                end += np.uint64(not inside[graph.heads[arc]])
                inside[graph.heads[arc]] = True
    return int(np.int64(end))


@inlined
def _hash(vertices: Array) -> np.int64:
    total = np.uint64(0)
    for vertex in vertices:
        total += scramble(np.uint64(vertex) + np.uint64(1))
    return np.int64(total)
