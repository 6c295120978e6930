"""How much of the graph the unchecked fire reaches through each vertex."""

import numpy as np

from ffp.problem.instance import Instance
from ffp.support.compiled import Adjacency, Array, arcs, kernel


def descendants(instance: Instance, size: int | None = None) -> Array:
    """How many of the first `size` vertices the unchecked fire reaches through each, with itself.

    On a tree this is the size of the subtree. Elsewhere a vertex is shared equally among the
    neighbours that bring it the fire. Where values count, it is their total.
    """
    distance, weights = instance.distances, instance.weights[:size]
    weight = weights / weights.mean() if weights.any() else np.ones(len(weights))
    weight[[vertex for vertex in instance.rules.protect if vertex < len(weight)]] += instance.n
    order = np.argsort(-distance[:size])
    _pass_weights_up(Adjacency.of(instance.graph.inward), order, distance, weight)
    return weight.round(9)


@kernel
def _pass_weights_up(graph: Adjacency, order: Array, distance: Array, weight: Array) -> None:
    for vertex in order:
        parents = 0
        for arc in arcs(graph, vertex):
            parents += distance[graph.heads[arc]] < distance[vertex]
        for arc in arcs(graph, vertex):
            if distance[graph.heads[arc]] < distance[vertex]:
                weight[graph.heads[arc]] += weight[vertex] / parents
