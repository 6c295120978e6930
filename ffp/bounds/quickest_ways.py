"""A bound for a game with time, from the tree of the unchecked fire's quickest ways.

docs/proofs.md has the argument.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.slots import Slots, open_slots, take_slot
from ffp.problem.budget import CrewSchedule
from ffp.problem.instance import Instance
from ffp.problem.tiny import tiny_instance
from ffp.support.compiled import Adjacency, Array, arcs, kernel

_HORIZONS, _MOST_WORK = 24, 3_000_000  # that are tried; and the vertices of all of them together


class _Tree(NamedTuple):
    """The vertices that burn, in order of arrival."""

    parent: Array  # a place in that order; -1 for a fire
    weight: Array
    defendable: Array
    deadline: Array  # how many crews are in time for it


def most_merit_in_time(instance: Instance) -> int:
    """What burns before any time stays burned. So each number of first vertices gives a bound."""
    arrival, crews = instance.unchecked, CrewSchedule.of(instance)
    order = np.argsort(arrival, kind="stable")[: np.count_nonzero(arrival < instance.clock.horizon)]
    place = np.full(instance.n + 1, -1)
    place[order] = np.arange(len(order))
    parent = np.full(instance.n, -1)
    _find_parents(Adjacency.of(instance.graph), instance.clock.ticks.copy(), arrival, parent)
    deadline = np.searchsorted(crews.ready, arrival[order], "right")
    tree = _Tree(
        place[parent[order]], instance.weights[order], instance.defendable[order], deadline
    )
    doomed = max(1, int((deadline == 0).sum()))
    sizes = np.unique(np.geomspace(doomed, len(order), _HORIZONS).round().astype(int))
    sizes = sizes[(np.cumsum(sizes) <= _MOST_WORK) | (sizes == doomed)]
    available, walls_burn = np.append(0, crews.available), bool(instance.rules.delay)
    lost = max(_least_lost(tree, size, available, walls_burn) for size in sizes.tolist())
    return int(instance.weights.sum()) - lost


def _least_lost(tree: _Tree, size: int, available: Array, walls_burn: bool) -> int:
    """Of the first `size` vertices, if no two walls shielded the same one."""
    below = tree.weight[:size].copy()
    _add_up(tree.parent[:size], below)
    shielded = (below - walls_burn * tree.weight[:size]) * tree.defendable[:size]
    order = np.argsort(-shielded)
    slots = Slots.of(int(tree.deadline[size - 1]))
    total = int(tree.weight[:size].sum())
    most = _most_shielded(slots, available, tree.deadline[order], shielded[order], total)
    fires = int(tree.weight[:size][tree.parent[:size] < 0].sum())
    return max(fires, total - most)


@kernel
def _find_parents(graph: Adjacency, ticks: Array, arrival: Array, parent: Array) -> None:
    for vertex in range(len(arrival)):
        for arc in arcs(graph, vertex):
            if arrival[vertex] + ticks[arc] == arrival[graph.heads[arc]]:
                parent[graph.heads[arc]] = vertex


@kernel
def _add_up(parent: Array, below: Array) -> None:
    for place in range(len(parent) - 1, -1, -1):
        if parent[place] >= 0:
            below[parent[place]] += below[place]


@kernel
def _most_shielded(
    slots: Slots, available: Array, deadlines: Array, shielded: Array, enough: int
) -> int:
    """The heaviest first, which is optimal in a matroid. It stops at `enough`, lest it overflow."""
    open_slots(slots, available, len(slots.free) - 1)
    total = 0
    for place in range(len(deadlines)):
        if total < enough and take_slot(slots, deadlines[place]):
            total += shielded[place]
    return total


def warm_up_quickest_ways() -> None:
    most_merit_in_time(tiny_instance(timed=True))
