"""Branch and bound over the rounds: can `TARGET` vertices be saved?

With u(t) vertices unreached after round t and a(t) firefighters by then, a set of walls saves the
least of u(t) + a(t). So every round must have u(t) ≥ target - a(t), and once that asks for nothing
the answer is yes. The search branches on an exposed vertex: either all its threatened neighbours
become walls, or the fire reaches it in the next round.

Under other rules the target is a merit, which `demands.py` turns into a number at each node.
"""

import numpy as np

from ffp.bounds.next_round import can_be_kept, most_kept
from ffp.bounds.paths.sharing import most_unreached
from ffp.bounds.paths.sheltering import refute
from ffp.bounds.position import (
    AHEAD,
    NOW,
    WALLS,
    WORK,
    Position,
    concede,
    credit,
    exposed,
    threatened,
    unreached,
)
from ffp.methods.branch.accounts import allowance, settle
from ffp.methods.branch.demands import meet_demands
from ffp.methods.branch.steps import (
    BUILD,
    DEPTH,
    KEEP,
    KIND,
    LEAVE,
    NEXT_ROUND,
    TARGET,
    VERTEX,
    WANTED,
    Tree,
    backtrack,
    class_here,
    take_step,
)
from ffp.support.compiled import arcs, inlined, kernel

SEARCHING, FOUND, REFUTED = range(3)
# What `_examine` may answer instead of a vertex.
_END_ROUND, _PRUNE, _SOLVED, _AGAIN = -1, -2, -3, -4
_PASSES = 3
_LONG = 50_000_000  # work after which a node is left, so that the clock can be looked at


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
        elif not (answer == _END_ROUND and take_step(tree, NEXT_ROUND, 0)) and not backtrack(tree):
            return REFUTED
    return SEARCHING


@inlined
def _examine(tree: Tree) -> int:
    """The vertex to branch on, or what to do instead."""
    position, target = tree.position, tree.counts[TARGET]
    now, demands = position.counts[NOW], tree.demands
    if demands.active:
        target = meet_demands(position, demands, target)
        if target < 0:
            return _PRUNE
    tree.counts[WANTED] = target
    walls = credit(position, now)
    burning = _follow_concessions(position, walls)
    if burning < 0 or position.ceiling[now] < target:
        return _PRUNE
    lacking = target - position.available[now + 1] - (unreached(position) - burning)
    # A filler may draw the fire out, so where rounds count it is a decision like any other.
    fills = demands.timed and demands.wants.save > 0
    if demands.active:
        held = position.counts[WALLS] + unreached(position)
        if burning == 0 and not (fills and held < demands.wants.save):
            return _SOLVED
    elif lacking <= 0 and (burning == 0 or target <= position.available[now + 2]):
        return _SOLVED
    least, affordable = _least_need(position, walls)
    if affordable < lacking or (lacking > 1 and most_kept(position, tree.scales) < lacking):
        return _PRUNE
    if fills and (affordable == 0 or _last_filler(tree) >= 0):
        return _fill(tree, burning)
    if affordable == 0:
        return _END_ROUND
    return _look_ahead(tree, lacking) or _choose(position, walls, least)


@inlined
def _last_filler(tree: Tree) -> int:
    """The vertex that the last step built on or left, or -1."""
    step = tree.steps[max(0, tree.counts[DEPTH] - 1)]
    return step[VERTEX] if tree.counts[DEPTH] and step[KIND] in (BUILD, LEAVE) else -1


@inlined
def _fill(tree: Tree, burning: int) -> int:
    """Branch on the threatened vertices that are still open, in the order of their numbers."""
    position, wants, last = tree.position, tree.demands.wants, _last_filler(tree)
    first, count = len(position.is_wall), 0
    for vertex in threatened(position):
        if vertex > last and wants.defendable[vertex] and not position.is_wall[vertex]:
            first, count = min(first, int(np.int64(vertex))), count + 1
    count = min(count, credit(position, position.counts[NOW]))
    if position.counts[WALLS] + count + unreached(position) < wants.save:
        return _PRUNE
    if count:
        take_step(tree, BUILD, first)
        return _AGAIN
    return _END_ROUND if burning else _PRUNE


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
                for arc in arcs(position.inward, vertex):
                    source = position.inward.heads[arc]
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
            for arc in arcs(position.inward, vertex):
                wall = position.inward.heads[arc]
                if position.reached_by[wall] == position.counts[NOW] and not position.is_wall[wall]:
                    degrees += len(arcs(graph, wall))
            position.counts[WORK] += len(arcs(graph, vertex))
            if degrees > most:
                chosen, most = np.int64(vertex), degrees
    return int(chosen)


@inlined
def _look_ahead(tree: Tree, lacking: int) -> int:
    """_PRUNE if a later round falls short, _AGAIN, or 0. The best-paid widths are tried first."""
    position, ahead, kind = tree.position, tree.ahead, class_here(tree)
    tried, pause_at = 0 if lacking > 1 else 1 << 1, position.counts[WORK] + _LONG
    for _ in range(AHEAD):
        width = _richest(tree, kind, tried)
        tried |= 1 << width
        work, began = allowance(tree.accounts, kind, width), position.counts[WORK]
        if width == 0 or work == 0:
            break
        wanted = tree.counts[WANTED] - position.available[position.counts[NOW] + width]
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
        if tree.counts[WANTED] <= tree.position.available[tree.position.counts[NOW] + width]:
            break
        if not tried >> width & 1 and (richest == 0 or spent[width] < spent[richest]):
            richest = width
    return richest
