"""Branch and bound over the rounds: can `TARGET` vertices be saved?

With u(t) vertices unreached after round t and a(t) firefighters by then, a set of walls saves the
least of u(t) + a(t). So every round must have u(t) ≥ target - a(t), and once that asks for nothing
the answer is yes. The search branches on an exposed vertex: either all its threatened neighbours
become walls, or the fire reaches it in the next round.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.next_round import Scales, can_be_kept, most_kept
from ffp.bounds.paths.sharing import most_unreached
from ffp.bounds.paths.sheltering import Lookahead, refute
from ffp.bounds.position import (
    AHEAD,
    NOW,
    TRAIL,
    WALLS,
    WORK,
    Position,
    concede,
    credit,
    enter_round,
    exposed,
    keep,
    next_round,
    take_back,
    unreached,
)
from ffp.methods.branch.accounts import Accounts, allowance, class_of, note_subtree, settle
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, arcs, inlined, kernel

SEARCHING, FOUND, REFUTED = range(3)
# The cells of `Tree.counts`.
TARGET, DEPTH, FIXED = range(3)
# The columns of `Tree.steps`, and the kinds of step.
KIND, VERTEX, WALLS_BEFORE, TRAIL_BEFORE, WORK_BEFORE, CLASS, CONCEDED = range(7)
KEEP, CONCEDE, NEXT_ROUND = range(3)
# What `_examine` may answer instead of a vertex.
_END_ROUND, _PRUNE, _SOLVED, _AGAIN = -1, -2, -3, -4
_PASSES = 3
_LONG = 50_000_000  # work after which a node is left, so that the clock can be looked at


class Tree(NamedTuple):
    position: Position
    scales: Scales
    ahead: Lookahead
    accounts: Accounts
    counts: Array
    steps: Array  # from the root to the node in hand. The first FIXED are never taken back

    @classmethod
    def of(cls, instance: Instance) -> "Tree":
        return cls(
            Position.of(instance),
            Scales.of(instance.n),
            Lookahead.of(instance),
            Accounts.of(),
            np.zeros(3, np.int64),
            np.zeros((3 * instance.n + 2, 7), np.int64),
        )


@kernel
def search(tree: Tree, until_work: int) -> int:
    """Go on from where the last call stopped. The target may have been raised since.

    On FOUND, the position's walls are a playable set that met the target.
    """
    while tree.position.counts[WORK] < until_work:
        answer = _examine(tree)
        if answer == _SOLVED:
            return FOUND
        if answer == _AGAIN:
            continue
        if answer >= 0:
            take_step(tree, KEEP, answer)
        elif not (answer == _END_ROUND and take_step(tree, NEXT_ROUND, 0)) and not _backtrack(tree):
            return REFUTED
    return SEARCHING


@kernel
def take_step(tree: Tree, kind: int, vertex: int) -> bool:
    """False if the step leads nowhere."""
    position, step = tree.position, tree.steps[tree.counts[DEPTH]]
    step[KIND], step[VERTEX], step[CLASS] = kind, vertex, _class(tree)
    step[WALLS_BEFORE], step[TRAIL_BEFORE] = position.counts[WALLS], position.counts[TRAIL]
    step[WORK_BEFORE] = position.counts[WORK]
    step[CONCEDED] = 0 if kind == NEXT_ROUND else _conceded(tree) + (kind == CONCEDE)
    tree.counts[DEPTH] += 1
    if kind == NEXT_ROUND:
        return next_round(position)
    if kind == KEEP:
        keep(position, vertex)
    else:
        concede(position, vertex, position.counts[NOW] + 1)
    return True


@kernel
def return_to_root(tree: Tree) -> None:
    position = tree.position
    while tree.counts[DEPTH]:
        tree.counts[DEPTH] -= 1
        step = tree.steps[tree.counts[DEPTH]]
        take_back(position, step[WALLS_BEFORE], step[TRAIL_BEFORE])
        if step[KIND] == NEXT_ROUND:
            enter_round(position, position.counts[NOW] - 1)
    take_back(position, 0, position.layer[2] - position.layer[1])


@inlined
def _examine(tree: Tree) -> int:
    """The vertex to branch on, or what to do instead."""
    position, target = tree.position, tree.counts[TARGET]
    now = position.counts[NOW]
    walls = credit(position, now)
    burning = _follow_concessions(position, walls)
    if burning < 0 or position.ceiling[now] < target:
        return _PRUNE
    lacking = target - position.available[now + 1] - (unreached(position) - burning)
    if lacking <= 0 and (burning == 0 or target <= position.available[now + 2]):
        return _SOLVED
    least, affordable = _least_need(position, walls)
    if affordable < lacking or (lacking > 1 and most_kept(position, tree.scales) < lacking):
        return _PRUNE
    if affordable == 0:
        return _END_ROUND
    return _look_ahead(tree, lacking) or _choose(position, walls, least)


@inlined
def _follow_concessions(position: Position, walls: int) -> int:
    """The exposed vertices that the fire would now reach, or -1 if a conceded one is kept.

    If a conceded vertex has one threatened neighbour left, that burns, and reaches all its own.
    """
    graph, now, burning = position.graph, position.counts[NOW], 0
    for vertex in exposed(position):
        need = position.need[vertex]
        burning += need > 0
        if (need <= 1) & (position.reached_by[vertex] <= now + 1):
            if need == 0:
                return -1
            if walls:
                for arc in arcs(graph, vertex):
                    source = graph.heads[arc]
                    if position.reached_by[source] == now and not position.is_wall[source]:
                        for onward in arcs(graph, source):
                            concede(position, graph.heads[onward], now + 1)
                position.counts[WORK] += 3 * len(arcs(graph, vertex))
    position.counts[WORK] += 60 + 4 * len(exposed(position))
    return burning


@inlined
def _least_need(position: Position, walls: int) -> tuple[int, int]:
    """The fewest walls that keep some vertex, and how many vertices could each be kept."""
    least, affordable = np.int64(walls), 0
    for vertex in exposed(position):
        usable = can_be_kept(position, vertex, walls)
        affordable += usable
        least = min(least, np.int64(position.need[vertex]) if usable else least)
    return int(least), affordable


@inlined
def _choose(position: Position, walls: int, least: int) -> int:
    """Of the cheapest vertices to keep, the one whose walls have the most neighbours."""
    graph, chosen, most = position.graph, np.int64(_AGAIN), -1
    for vertex in exposed(position):
        if position.need[vertex] == least and can_be_kept(position, vertex, walls):
            degrees = 0
            for arc in arcs(graph, vertex):
                wall = graph.heads[arc]
                if position.reached_by[wall] == position.counts[NOW] and not position.is_wall[wall]:
                    degrees += len(arcs(graph, wall))
            position.counts[WORK] += len(arcs(graph, vertex))
            if degrees > most:
                chosen, most = np.int64(vertex), degrees
    return int(chosen)


@inlined
def _look_ahead(tree: Tree, lacking: int) -> int:
    """_PRUNE if a later round falls short, _AGAIN, or 0. The best-paid widths are tried first."""
    position, ahead, kind = tree.position, tree.ahead, _class(tree)
    tried, pause_at = 0 if lacking > 1 else 1 << 1, position.counts[WORK] + _LONG
    for _ in range(AHEAD):
        width = _richest(tree, kind, tried)
        tried |= 1 << width
        work, began = allowance(tree.accounts, kind, width), position.counts[WORK]
        if width == 0 or work == 0:
            break
        wanted = tree.counts[TARGET] - position.available[position.counts[NOW] + width]
        most = most_unreached(position, ahead.routes, ahead.loads, width, wanted, _PASSES)
        fee = position.counts[WORK] - began
        pruned = most < wanted or refute(position, ahead, wanted, began + work)
        settle(tree.accounts, kind, width, fee, position.counts[WORK] - began, pruned)
        if pruned or position.counts[WORK] > pause_at:
            return _PRUNE if pruned else _AGAIN
    return 0


@inlined
def _richest(tree: Tree, kind: int, tried: int) -> int:
    """Of the untried widths whose round asks for something, the one that has spent least, or 0."""
    spent, richest = tree.accounts.spent[kind], 0
    for width in range(1, AHEAD + 1):
        if tree.counts[TARGET] <= tree.position.available[tree.position.counts[NOW] + width]:
            break
        if not tried >> width & 1 and (richest == 0 or spent[width] < spent[richest]):
            richest = width
    return richest


@inlined
def _conceded(tree: Tree) -> int:
    """The branches of this round that conceded a vertex."""
    return tree.steps[tree.counts[DEPTH] - 1, CONCEDED] if tree.counts[DEPTH] else 0


@inlined
def _class(tree: Tree) -> int:
    now = tree.position.counts[NOW]
    return class_of(now, credit(tree.position, now), _conceded(tree))


@inlined
def _backtrack(tree: Tree) -> bool:
    """Return to the last vertex that was kept, and concede it instead."""
    position = tree.position
    while tree.counts[DEPTH] > tree.counts[FIXED]:
        step = tree.steps[tree.counts[DEPTH] - 1]
        take_back(position, step[WALLS_BEFORE], step[TRAIL_BEFORE])
        if step[KIND] == KEEP:
            step[KIND] = CONCEDE
            step[CONCEDED] += 1
            concede(position, step[VERTEX], position.counts[NOW] + 1)
            return True
        if step[KIND] == NEXT_ROUND:
            enter_round(position, position.counts[NOW] - 1)
        else:
            note_subtree(tree.accounts, step[CLASS], position.counts[WORK] - step[WORK_BEFORE])
        tree.counts[DEPTH] -= 1
    return False
