"""The bound for a fire that burns as trees, where a wall saves exactly its subtree.

A strategy picks at most one vertex on each path from the fire, and at each depth at most that
round's firefighters. Put any price on a wall of each depth instead, and the best choice falls out
of one pass over the trees. With the firefighters' worth at those prices, it is a bound.
"""

from dataclasses import dataclass

import numpy as np

from ffp.problem.budget import arriving
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, kernel

UNIT = 1 << 12  # prices are whole numbers of 1 / UNIT vertices


@dataclass(frozen=True)
class Trees:
    """The vertices that the fire can reach, apart from B, numbered in order of depth."""

    vertices: Array
    depth: Array
    parent: Array  # -1 beside the fire
    size: Array
    firefighters: Array  # by depth
    unreachable: int

    @classmethod
    def of(cls, instance: Instance) -> "Trees | None":
        """None if the fire has two ways to some vertex, other than straight from two fires."""
        distance = instance.distances
        vertices = np.flatnonzero((distance > 0) & (distance < instance.n))
        vertices = vertices[np.argsort(distance[vertices], kind="stable")]
        tails, heads = instance.graph.arcs_from(vertices)
        inner = (distance[heads] > 0) & (distance[heads] <= distance[tails])
        depth = distance[vertices].astype(np.int64)
        if inner.sum() != (depth > 1).sum():
            return None
        number, parent = np.zeros(instance.n, np.int64), np.full(len(vertices), -1)
        number[vertices] = np.arange(len(vertices))
        parent[number[tails[inner]]] = number[heads[inner]]
        size = np.ones(len(vertices), np.int64)
        _add_up(parent, size)
        firefighters = arriving(instance, int(depth.max(initial=0)))
        unreachable = instance.n - len(vertices) - len(instance.fires)
        return cls(vertices, depth, parent, size, firefighters, unreachable)


@dataclass(frozen=True)
class Priced:
    bound: int
    bound_with: Array  # on the strategies that defend each vertex
    gain: Array  # a subtree's size less its price, in 1 / UNIT
    chosen: Array  # the best choice at these prices


def priced(trees: Trees, prices: Array) -> Priced:
    """`prices` are by depth, in vertices. Any will do: they are rounded, and raised to 0."""
    whole = np.rint(np.clip(np.nan_to_num(prices), 0, len(trees.size)) * UNIT).astype(np.int64)
    gain = trees.size * UNIT - whole[trees.depth]
    below, loss, chosen = np.zeros_like(gain), np.zeros_like(gain), np.zeros(len(gain), np.bool_)
    total = _choose(trees.parent, gain, below, loss, chosen)
    total += int(whole @ trees.firefighters) + trees.unreachable * UNIT
    return Priced(total // UNIT, (total - loss) // UNIT, gain, chosen)


@kernel
def _add_up(parent: Array, size: Array) -> None:
    for vertex in range(len(parent) - 1, -1, -1):
        if parent[vertex] >= 0:
            size[parent[vertex]] += size[vertex]


@kernel
def _choose(parent: Array, gain: Array, below: Array, loss: Array, chosen: Array) -> int:
    """The most that can be gained. `loss` becomes what insisting on each vertex takes from it."""
    total = 0
    for vertex in range(len(parent) - 1, -1, -1):
        best = max(gain[vertex], below[vertex])
        if parent[vertex] >= 0:
            below[parent[vertex]] += best
        else:
            total += best
    for vertex in range(len(parent)):  # first, what is lost by not choosing its ancestors
        above = parent[vertex]
        if above >= 0:
            loss[vertex] = loss[above] + max(0, gain[above] - below[above])
        chosen[vertex] = loss[vertex] == 0 and gain[vertex] > below[vertex]
    for vertex in range(len(parent)):
        loss[vertex] += max(0, below[vertex] - gain[vertex])
    return total
