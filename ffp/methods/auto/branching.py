"""Branch and bound over the rounds: can `target` vertices be saved?

With u(t) vertices not yet reached after round t, a set of walls saves the minimum over t of
u(t) + t·D. So round t must keep u(t + 1) ≥ target - (t + 1)·D, and once that asks for nothing the
answer is yes. A wall that keeps no neighbour out of the next round's reach is a mere filler. The
search therefore branches on each vertex that the next round could reach: either all its threatened
neighbours become walls, or not all of them do.
"""

from typing import NamedTuple

import numpy as np

from ffp.problem.instance import Instance
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel

SEARCHING, FOUND, REFUTED, TOO_DEEP = range(4)
# The cells of `Tree.counts`.
ROUND, DEPTH, WALLS, WORK = range(4)
# The columns of `Tree.rounds`.
THREATENED, EXPOSED, UNREACHED, KEPT, GIVEN_UP_KEPT = range(5)
# The columns of `Tree.path`, and its kinds of step.
KIND, VERTEX, WALLS_BEFORE = range(3)
KEEP, GIVE_UP, NEXT_ROUND = range(3)
_MOST_ROUNDS, _MOST_CELLS = 250, 4_000_000
_WHOLE = 720_720  # divisible by all small numbers, so that shares of a vertex are exact


class Tree(NamedTuple):
    """Two-dimensional arrays have a row for each round."""

    graph: Adjacency
    firefighters: int
    target: int
    counts: Array
    rounds: Array
    path: Array
    time: Array  # 1 + the round in which the fire reaches a vertex, or 0
    is_wall: Array
    walls: Array
    threatened: Array
    exposed: Array  # unreached neighbours of the threatened vertices
    need: Array  # an exposed vertex's threatened neighbours that are not walls
    given_up: Array
    shares: Array  # _WHOLE / need, rounded up
    weight: Array
    heaviest: Array

    @classmethod
    def of(cls, instance: Instance, target: int) -> "Tree":
        """Stands at round 0, in which B burns and nothing can be defended."""
        n = instance.n
        rows = min(target // instance.firefighters + 3, _MOST_ROUNDS, 4 + _MOST_CELLS // n)
        tree = cls(
            Adjacency.of(instance.graph),
            min(instance.firefighters, n),
            target,
            counts=np.zeros(4, np.int64),
            rounds=np.zeros((rows, 5), np.int64),
            path=np.zeros((rows * (n + 1), 3), np.uint32),
            time=np.zeros(n, np.uint8),
            is_wall=np.zeros(n, np.bool_),
            walls=np.zeros(n, np.uint32),
            threatened=np.zeros((rows, n), np.uint32),
            exposed=np.zeros((rows, n + 1), np.uint32),
            need=np.zeros((rows, n), np.uint32),
            given_up=np.zeros((rows, n), np.bool_),
            shares=-(-_WHOLE // np.arange(n + 1).clip(1)),
            weight=np.zeros(n, np.int64),
            heaviest=np.zeros(n + 1, np.int64),
        )
        fires = len(instance.fires)
        tree.threatened[0, :fires] = instance.fires
        tree.rounds[0, [THREATENED, UNREACHED]] = fires, n - fires
        _open_round(tree, 0)
        return tree


@kernel
def search(tree: Tree, until_work: int) -> int:
    """Go on from where the last call stopped. On FOUND, `tree.walls` saves the target or more."""
    if tree.target > tree.rounds[0, UNREACHED]:
        return REFUTED
    while tree.counts[WORK] < until_work:
        now = tree.counts[ROUND]
        counts = tree.rounds[now]
        credit = now * tree.firefighters - tree.counts[WALLS]
        unreached = counts[UNREACHED] - counts[EXPOSED] + counts[KEPT]
        lacking = tree.target - (now + 1) * tree.firefighters - unreached
        if counts[GIVEN_UP_KEPT] == 0:  # otherwise another branch has these same walls
            ends = counts[EXPOSED] - counts[KEPT] == 0
            if lacking <= 0 and (ends or tree.target <= (now + 2) * tree.firefighters):
                return FOUND
            vertex = _choose(tree, now, credit, lacking)
            if vertex >= 0:
                _step(tree, KEEP, vertex)
                _keep(tree, now, vertex)
                continue
            if lacking <= 0:
                if now + 1 == len(tree.rounds):
                    return TOO_DEEP
                _step(tree, NEXT_ROUND, 0)
                _burn(tree, now)
                continue
        if not _backtrack(tree):
            return REFUTED
    return SEARCHING


@inlined
def _choose(tree: Tree, now: int, credit: int, lacking: int) -> int:
    """The cheapest vertex to branch on, or -1 if there is none or `lacking` more cannot be kept.

    For the bound, each vertex is shared out among the walls that it still needs. No choice of
    `credit` walls keeps more vertices than the heaviest `credit` of them weigh.
    """
    need, exposed = tree.need[now], tree.exposed[now, : tree.rounds[now, EXPOSED]]
    threatened = tree.threatened[now, : tree.rounds[now, THREATENED]]
    tree.counts[WORK] += 20 + len(exposed)
    cheapest, least, affordable = np.int64(-1), np.int64(credit + 1), np.int64(0)
    for vertex in exposed:
        cost = np.int64(need[vertex])
        usable = (cost > 0) & (cost <= credit) & (not tree.given_up[now, vertex])
        affordable += usable
        if usable & (cost < least):
            cheapest, least = np.int64(vertex), cost
    if affordable < lacking:
        return -1
    if lacking <= 1:
        return int(cheapest)
    for vertex in threatened:
        tree.weight[vertex] = 0
    for vertex in exposed:
        if 0 < need[vertex] <= credit and not tree.given_up[now, vertex]:
            share = tree.shares[need[vertex]]
            for arc in arcs(tree.graph, vertex):
                tree.weight[tree.graph.heads[arc]] += share
            tree.counts[WORK] += len(arcs(tree.graph, vertex))
    most = _sum_of_heaviest(tree, threatened, min(credit, len(threatened)))
    return int(cheapest) if most >= lacking * _WHOLE else -1


@inlined
def _sum_of_heaviest(tree: Tree, vertices: Array, count: int) -> int:
    top = tree.heaviest[:count]
    top[:] = 0
    for vertex in vertices:
        weight = 0 if tree.is_wall[vertex] else tree.weight[vertex]
        if weight > top[count - 1]:
            for place in range(np.uint64(count)):  # keeps `top` in falling order
                top[place], weight = max(top[place], weight), min(top[place], weight)
    tree.counts[WORK] += 2 * len(vertices)
    return top.sum()


@inlined
def _keep(tree: Tree, now: int, vertex: int) -> None:
    for arc in arcs(tree.graph, vertex):
        wall = tree.graph.heads[arc]
        if tree.time[wall] == now + 1 and not tree.is_wall[wall]:
            tree.walls[tree.counts[WALLS]] = wall
            _set_wall(tree, now, wall, 1)


@inlined
def _set_wall(tree: Tree, now: int, wall: int, sign: int) -> None:
    """Build a wall (1) or take it down (-1)."""
    tree.is_wall[wall] = sign > 0
    tree.counts[WALLS] += sign
    kept, given_up_kept = 0, 0
    for arc in arcs(tree.graph, wall):
        other = tree.graph.heads[arc]
        unreached = tree.time[other] == 0
        turns = unreached & (tree.need[now, other] == (sign > 0))
        tree.need[now, other] -= sign * unreached
        kept += turns
        given_up_kept += turns & tree.given_up[now, other]
    tree.rounds[now, KEPT] += sign * kept
    tree.rounds[now, GIVEN_UP_KEPT] += sign * given_up_kept
    tree.counts[WORK] += 2 * len(arcs(tree.graph, wall))


@inlined
def _burn(tree: Tree, now: int) -> None:
    """Move on to the next round, which threatens the exposed vertices that were not kept."""
    count = 0
    for vertex in tree.exposed[now, : tree.rounds[now, EXPOSED]]:
        if tree.need[now, vertex]:
            tree.threatened[now + 1, count] = vertex
            count += 1
    tree.rounds[now + 1, THREATENED] = count
    tree.rounds[now + 1, UNREACHED] = tree.rounds[now, UNREACHED] - count
    _open_round(tree, now + 1)


@kernel
def _open_round(tree: Tree, now: int) -> None:
    tree.counts[ROUND] = now
    threatened = tree.threatened[now, : tree.rounds[now, THREATENED]]
    for vertex in threatened:
        tree.time[vertex] = now + 1
    need, exposed, count = tree.need[now], tree.exposed[now], np.uint64(0)
    for vertex in threatened:
        for arc in arcs(tree.graph, vertex):
            other = tree.graph.heads[arc]
            unreached = tree.time[other] == 0
            exposed[count] = other
            count += np.uint64(unreached & (need[other] == 0))
            need[other] += unreached
        tree.counts[WORK] += 2 * len(arcs(tree.graph, vertex))
    tree.rounds[now, EXPOSED] = count


@inlined
def _step(tree: Tree, kind: int, vertex: int) -> None:
    step = tree.path[tree.counts[DEPTH]]
    step[KIND], step[VERTEX], step[WALLS_BEFORE] = kind, vertex, tree.counts[WALLS]
    tree.counts[DEPTH] += 1


@inlined
def _backtrack(tree: Tree) -> bool:
    """Return to the last vertex that was kept, and give it up instead."""
    while tree.counts[DEPTH]:
        step, now = tree.path[tree.counts[DEPTH] - 1], tree.counts[ROUND]
        if step[KIND] == KEEP:
            while tree.counts[WALLS] > step[WALLS_BEFORE]:
                _set_wall(tree, now, tree.walls[tree.counts[WALLS] - 1], -1)
            step[KIND] = GIVE_UP
            tree.given_up[now, step[VERTEX]] = True
            return True
        if step[KIND] == GIVE_UP:
            tree.given_up[now, step[VERTEX]] = False
        else:
            for vertex in tree.exposed[now, : tree.rounds[now, EXPOSED]]:
                tree.need[now, vertex] = 0
            for vertex in tree.threatened[now, : tree.rounds[now, THREATENED]]:
                tree.time[vertex] = 0
            tree.counts[ROUND] -= 1
        tree.counts[DEPTH] -= 1
    return False
