"""Branch and bound over the rounds, for the plain game: can `target` vertices be saved?

With u(t) vertices unreached after round t and a(t) firefighters by then, a set of walls saves the
least of u(t) + a(t). So every round must have u(t) ≥ target - a(t), and once that asks for nothing
the answer is yes. The search branches on an exposed vertex: either all its threatened neighbours
become walls, or the fire reaches it in the next round.

Each deduction is written to the log as a step of docs/certificate-format.md, which argues for it.
"""

import numpy as np

from ffp.bounds.next_round import can_be_kept, most_kept
from ffp.bounds.position import (
    SearchPosition,
    concede,
    credit,
    exposed,
    is_open,
    predecessors,
    successors,
    unreached,
)
from ffp.certificates import log
from ffp.certificates.log import is_on, write, write_step
from ffp.methods.branch.lookahead import PAUSED, SHORT, look_ahead
from ffp.methods.branch.steps import FULL_LOG, KEEP, NEXT_ROUND, Tree, backtrack, take_step, work_of
from ffp.support.compiled import arcs, inlined, kernel

SEARCHING, FOUND, REFUTED = range(3)
# What to do at a node, if not to branch on a vertex.
END_ROUND, PRUNE, SOLVED, AGAIN = -1, -2, -3, -4


@kernel
def search(tree: Tree, until_work: int) -> int:
    """Go on from where the last call stopped. The target may have been raised since.

    On FOUND, the position's walls are a playable set that met the target.
    """
    answer, steps = SEARCHING, tree.position.log
    while answer == SEARCHING and work_of(tree) < until_work and steps.state.used < FULL_LOG:
        answer = act(tree, _examine(tree))
    return answer


@inlined
def _examine(tree: Tree) -> int:
    position, target = tree.position, tree.counts.target
    burning = follow_concessions(position, target)
    if burning < 0:
        return PRUNE
    lacking = lacking_next(position, target, burning)
    if lacking <= 0 and (burning == 0 or target <= position.available[position.counts.now + 2]):
        return SOLVED
    return prune_or_branch(tree, target, lacking)


@inlined
def act(tree: Tree, action: int) -> int:
    if action == SOLVED:
        return FOUND
    if action >= 0:
        write_step(tree.position.log, log.KEEP, action)
        take_step(tree, KEEP, action)
    elif action == PRUNE or (action == END_ROUND and not _end_round(tree)):
        return SEARCHING if backtrack(tree) else REFUTED
    return SEARCHING


@inlined
def _end_round(tree: Tree) -> bool:
    """False if the fire then misses a vertex that it was known to reach."""
    position = tree.position
    if take_step(tree, NEXT_ROUND, 0):
        write(position.log, log.NEXT)
        return True
    if is_on(position.log):
        write_step(position.log, log.MISS, _missed(position))
    return False


@inlined
def _missed(position: SearchPosition) -> int:
    now = position.counts.now
    for entry in position.trail[: position.counts.trail][::-1]:
        if position.reached_by[entry.vertex] == now:
            sources = 0
            for other in predecessors(position, entry.vertex):
                sources += position.reached_by[other] < now and not position.is_wall[other]
            if sources == 0:
                return int(np.int64(entry.vertex))
    return 0


@inlined
def lacking_next(position: SearchPosition, wanted: int, burning: int) -> int:
    """How many more of the exposed vertices must be kept."""
    return wanted - position.available[position.counts.now + 1] - (unreached(position) - burning)


@inlined
def follow_concessions(position: SearchPosition, wanted: int) -> int:
    """The exposed vertices that the fire would now reach, or -1 if the node is refuted."""
    now, burning = position.counts.now, 0
    if position.ceiling[now] < wanted:
        write_step(position.log, log.COUNT, 0)
        return -1
    for vertex in exposed(position):
        need = position.need[vertex]
        burning += need > 0
        if (need <= 1) & (position.reached_by[vertex] <= now + 1):
            if need == 0:
                write_step(position.log, log.MISS, vertex)
                return -1
            if credit(position, now):
                _burn_last_source(position, vertex)
    return burning


@inlined
def _burn_last_source(position: SearchPosition, vertex: int) -> None:
    """A conceded vertex has one open neighbour left. That burns, and reaches all its own."""
    changes = position.counts.trail
    for source in predecessors(position, vertex):
        if is_open(position, source):
            for other in successors(position, source):
                concede(position, other, position.counts.now + 1)
            break
    if position.counts.trail > changes:
        write_step(position.log, log.BURN, vertex)


@inlined
def prune_or_branch(tree: Tree, wanted: int, lacking: int) -> int:
    position = tree.position
    walls = credit(position, position.counts.now)
    least, keepable = _least_need(position, walls)
    if keepable < lacking or (lacking > 1 and most_kept(position, tree.wall_weights) < lacking):
        write_step(position.log, log.COUNT, 0 if keepable < lacking else tree.wall_weights.top[0])
        return PRUNE
    if keepable == 0:
        return END_ROUND
    seen = look_ahead(tree, wanted, 1 if lacking > 1 else 2)
    return PRUNE if seen == SHORT else AGAIN if seen == PAUSED else _choose(position, walls, least)


@inlined
def _least_need(position: SearchPosition, walls: int) -> tuple[int, int]:
    """The fewest walls that keep some vertex, and how many vertices could each be kept."""
    least, keepable = np.int64(walls), 0
    for vertex in exposed(position):
        usable = can_be_kept(position, vertex, walls)
        keepable += usable
        least = min(least, np.int64(position.need[vertex]) if usable else least)
    return int(least), keepable


@inlined
def _choose(position: SearchPosition, walls: int, least: int) -> int:
    """Of the cheapest vertices to keep, the one whose walls have the most neighbours."""
    chosen, most = np.int64(AGAIN), -1
    for vertex in exposed(position):
        if position.need[vertex] == least and can_be_kept(position, vertex, walls):
            degrees = 0
            for wall in predecessors(position, vertex):
                if is_open(position, wall):
                    degrees += len(arcs(position.graph, wall))
            if degrees > most:
                chosen, most = np.int64(vertex), degrees
    return int(chosen)
