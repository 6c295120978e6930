"""An instance with its vertices numbered in the order in which the unchecked fire reaches them.

The vertices within any distance of the fire, a *window*, then come first in every array. So a
search that stays near the fire costs the same however large the graph is. Distances count edges,
also in a game with time.
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from ffp.problem.bounds import shield
from ffp.problem.clock import weighted_matrix
from ffp.problem.distances import breadth_first
from ffp.problem.graph import Graph
from ffp.problem.instance import Instance
from ffp.problem.rules import Rules
from ffp.search.timetable import timetable_of
from ffp.search.tuning import IN_ROUNDS, IN_TIME, GameSettings
from ffp.search.walls.fire import available_by_time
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
    reachable: int  # how many burn if nobody is defended
    depth: Array  # of each vertex: its distance, or with time its arrival in usual times of an edge
    pace: float  # the rounds or periods that the fire usually takes for an edge
    settings: GameSettings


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
    if given.is_timed:
        graph, rules = _with_times(given, original, graph)
    if (values := rules.values) is not None:
        values = replace(values, numbers=values.numbers[original], weights=values.weights[original])
    barred, protect = (tuple(number[list(v)].tolist()) for v in (rules.undefendable, rules.protect))
    rules = replace(rules, values=values, undefendable=barred, protect=protect)
    instance = replace(given, graph=graph, fires=tuple(range(len(given.fires))), rules=rules)
    weights = instance.weights
    if given.is_timed:
        vars(instance)["unchecked"] = given.unchecked[original]  # spares a second search
    table = timetable_of(instance)
    return NearestFirst(
        instance=instance,
        original=original,
        number=number,
        windows=np.cumsum(np.bincount(distances[reached])),
        available=available_by_time(instance),
        worth=weights / weights.mean() if weights.any() else np.ones(n),
        shield=np.array(shield(instance), np.int64),
        reachable=len(reached) if table is None else n - int(instance.out_of_reach.sum()),
        depth=distances[original] if table is None else _depth(instance, table.per_edge),
        pace=1.0 if table is None else table.pace,
        settings=IN_ROUNDS if table is None else IN_TIME,
    )


def _depth(instance: Instance, per_edge: float) -> Array:
    arrival = instance.unchecked
    latest = arrival[arrival < instance.clock.horizon].max()
    return (np.minimum(arrival, latest) / per_edge).astype(np.float32)


def _with_times(given: Instance, original: Array, graph: Graph) -> tuple[Graph, Rules]:
    """Each list of neighbours is put in order, as a timetable needs it, and the times go along."""
    times = given.rules.times
    ticks = given.clock.ticks if times is None else times.ticks
    matrix = weighted_matrix(graph, weighted_matrix(given.graph, ticks)[original].data)
    matrix.sort_indices()
    rules = replace(given.rules, times=times and replace(times, ticks=matrix.data))
    return replace(graph, indices=matrix.indices.astype(np.int32, copy=False)), rules
