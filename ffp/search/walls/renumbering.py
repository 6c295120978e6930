"""An instance with its vertices numbered in the order in which the unchecked fire reaches them.

The vertices within any distance of the fire, a *window*, then come first in every array. So a
search that stays near the fire costs the same however large the graph is.
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from ffp.problem.bounds import shield
from ffp.problem.budget import available
from ffp.problem.distances import breadth_first
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.support.compiled import Array

_PART = 2**18  # vertices renumbered at a time, which bounds the memory


@dataclass(frozen=True, eq=False)
class NearestFirst:
    instance: Instance
    original: Array  # each vertex's number in the given instance,
    number: Array  # and the reverse
    windows: Array  # for each round, how many vertices the unchecked fire has reached
    available: Array
    worth: Array  # the weights, with a mean of 1
    shield: Array


_made: WeakKeyDictionary[Instance, NearestFirst] = WeakKeyDictionary()


def nearest_first(given: Instance) -> NearestFirst:
    """Made once in each process."""
    if given not in _made:
        _made[given] = _renumbered(given)
    return _made[given]


def _renumbered(given: Instance) -> NearestFirst:
    n, graph, rules = given.n, given.graph, given.rules
    distances, reached = breadth_first(graph, given.fires, n)
    original = np.concatenate([reached, np.flatnonzero(distances == n)]).astype(np.int32)
    number = np.zeros(n, np.int32)
    number[original] = np.arange(n)
    heads = [number[graph.arcs_from(original[i : i + _PART])[1]] for i in range(0, n, _PART)]
    starts = np.concatenate([[0], np.cumsum(graph.degrees[original])]).astype(np.int32)
    graph = Graph(starts, np.concatenate(heads), range(n), graph.directed)
    if (values := rules.values) is not None:
        values = replace(values, numbers=values.numbers[original], weights=values.weights[original])
    barred, protect = (tuple(number[list(v)].tolist()) for v in (rules.undefendable, rules.protect))
    rules = replace(rules, values=values, undefendable=barred, protect=protect)
    instance = replace(given, graph=graph, fires=tuple(range(len(given.fires))), rules=rules)
    weights = instance.weights
    return NearestFirst(
        *(instance, original, number, np.cumsum(np.bincount(distances[reached]))),
        available(instance, n + 2),
        weights / weights.mean() if weights.any() else np.ones(n),
        np.array(shield(instance), np.int64),
    )
