"""The instance on which kernels are first called, so that they compile."""

from functools import cache

from ffp.problem.graph import Graph
from ffp.problem.instance import Instance


@cache
def tiny_instance() -> Instance:
    return Instance(Graph.from_edges(range(5), [[0, 1], [0, 2], [1, 3], [2, 4]]), (0,))


def exercise_distances() -> object:
    """Any method may ask for `instance.distances`."""
    return tiny_instance().distances
