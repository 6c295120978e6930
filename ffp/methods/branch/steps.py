"""The path from the root of the search to the node in hand: going down it, and coming back."""

from typing import NamedTuple

import numpy as np

from ffp.bounds.next_round import Scales
from ffp.bounds.paths.sheltering import Lookahead
from ffp.bounds.position import (
    NOW,
    TRAIL,
    WALLS,
    WORK,
    Position,
    build,
    concede,
    credit,
    enter_round,
    keep,
    next_round,
    take_back,
)
from ffp.methods.branch.accounts import Accounts, class_of, note_subtree
from ffp.methods.branch.demands import Demands, wall_protected
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, inlined, kernel

# The cells of `Tree.counts`. TARGET is a merit, and WANTED the vertices that it takes at this node.
TARGET, DEPTH, FIXED, WANTED = range(4)
# The columns of `Tree.steps`, and the kinds of step. A fork's other branch is the next kind.
KIND, VERTEX, WALLS_BEFORE, TRAIL_BEFORE, WORK_BEFORE, CLASS, CONCEDED = range(7)
KEEP, CONCEDE, NEXT_ROUND, BUILD, LEAVE = range(5)
FORKS = (KEEP, BUILD)


class Tree(NamedTuple):
    position: Position
    scales: Scales
    ahead: Lookahead
    accounts: Accounts
    demands: Demands
    counts: Array
    steps: Array  # from the root to the node in hand. The first FIXED are never taken back

    @classmethod
    def of(cls, instance: Instance) -> "Tree":
        return cls(
            Position.of(instance),
            Scales.of(instance.n),
            Lookahead.of(instance),
            Accounts.of(),
            Demands.of(instance),
            np.zeros(4, np.int64),
            np.zeros((4 * instance.n + 2, 7), np.int64),
        )


@kernel
def take_step(tree: Tree, kind: int, vertex: int) -> bool:
    """False if the step leads nowhere."""
    position, step = tree.position, tree.steps[tree.counts[DEPTH]]
    if tree.demands.active:
        wall_protected(position, tree.demands.wants)
    step[KIND], step[VERTEX], step[CLASS] = kind, vertex, class_here(tree)
    step[WALLS_BEFORE], step[TRAIL_BEFORE] = position.counts[WALLS], position.counts[TRAIL]
    step[WORK_BEFORE] = position.counts[WORK]
    step[CONCEDED] = 0 if kind == NEXT_ROUND else _conceded(tree) + (kind == CONCEDE)
    tree.counts[DEPTH] += 1
    if kind == NEXT_ROUND:
        return next_round(position)
    if kind == KEEP:
        keep(position, vertex)
    elif kind == CONCEDE:
        concede(position, vertex, position.counts[NOW] + 1)
    elif kind == BUILD:
        build(position, vertex)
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
def _conceded(tree: Tree) -> int:
    """The branches of this round that conceded a vertex."""
    return tree.steps[tree.counts[DEPTH] - 1, CONCEDED] if tree.counts[DEPTH] else 0


@inlined
def class_here(tree: Tree) -> int:
    now = tree.position.counts[NOW]
    return class_of(now, max(0, credit(tree.position, now)), _conceded(tree))


@inlined
def backtrack(tree: Tree) -> bool:
    """Return to the last fork, and take its other branch."""
    position = tree.position
    while tree.counts[DEPTH] > tree.counts[FIXED]:
        step = tree.steps[tree.counts[DEPTH] - 1]
        take_back(position, step[WALLS_BEFORE], step[TRAIL_BEFORE])
        if step[KIND] == KEEP:
            step[KIND] = CONCEDE
            step[CONCEDED] += 1
            concede(position, step[VERTEX], position.counts[NOW] + 1)
            return True
        if step[KIND] == BUILD:
            step[KIND] = LEAVE
            return True
        if step[KIND] == NEXT_ROUND:
            enter_round(position, position.counts[NOW] - 1)
        elif step[KIND] == CONCEDE:
            note_subtree(tree.accounts, step[CLASS], position.counts[WORK] - step[WORK_BEFORE])
        tree.counts[DEPTH] -= 1
    return False
