"""The instance on which kernels are first called, so that they compile."""

from functools import cache

from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.rules import Rules


@cache
def tiny_instance(timed: bool = False) -> Instance:
    graph = Graph.from_edges(range(5), [[0, 1], [0, 2], [1, 3], [2, 4]])
    return Instance(graph, (0,), rules=Rules(until=9.0) if timed else Rules())


def warm_up_distances() -> object:
    """Any method may ask for `instance.distances`."""
    return tiny_instance().distances
