"""The exact search with values, undefendable vertices and goals, where the target is a merit.

At each node they are turned into a number of vertices to save, which the plain search then bounds.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.deadlines import Goals, fewest_to_save
from ffp.bounds.escapes import Escapes, too_many_escapes
from ffp.bounds.position import (
    SearchPosition,
    build,
    concede,
    credit,
    successors,
    threatened,
    unreached,
)
from ffp.methods.branch.search import (
    AGAIN,
    END_ROUND,
    PRUNE,
    SEARCHING,
    SOLVED,
    act,
    follow_concessions,
    lacking_next,
    prune_or_branch,
)
from ffp.methods.branch.steps import BUILD, LEAVE, Tree, take_step, work_of
from ffp.problem.instance import Instance
from ffp.problem.objectives import ROUNDS
from ffp.support.compiled import inlined, kernel
from ffp.support.structs import struct


@struct
class RuleChecks(NamedTuple):
    """What is checked at each node, beyond the plain game."""

    counts_rounds: bool  # the target is minus the rounds allowed
    goals: Goals
    escapes: Escapes

    @classmethod
    def of(cls, instance: Instance) -> "RuleChecks":
        return cls(instance.objective is ROUNDS, Goals.of(instance), Escapes.of(instance))


@kernel
def search_under_rules(tree: Tree, checks: RuleChecks, until_work: int) -> int:
    """Like `search`."""
    answer = SEARCHING
    while answer == SEARCHING and work_of(tree) < until_work:
        answer = act(tree, _examine(tree, checks))
    return answer


@inlined
def _examine(tree: Tree, checks: RuleChecks) -> int:
    position, save = tree.position, checks.goals.save
    wanted = apply_rules(position, checks, tree.counts.target)
    burning = follow_concessions(position, wanted) if wanted >= 0 else -1
    if burning < 0:
        return PRUNE
    # A filler may draw the fire out, so where rounds count it is a decision like any other.
    fills = checks.counts_rounds and save > 0
    if burning == 0 and not (fills and position.counts.walls + unreached(position) < save):
        return SOLVED
    action = prune_or_branch(tree, wanted, lacking_next(position, wanted, burning))
    if fills and action != PRUNE and (action == END_ROUND or _last_filler(tree) >= 0):
        return _fill(tree, checks.goals, burning)
    return action


@inlined
def _last_filler(tree: Tree) -> int:
    """The vertex that the last step built on or left, or -1."""
    step = tree.steps[max(0, tree.counts.depth - 1)]
    return step.vertex if tree.counts.depth and step.kind in (BUILD, LEAVE) else -1


@inlined
def _fill(tree: Tree, goals: Goals, burning: int) -> int:
    """Branch on the threatened vertices that are still open, in the order of their numbers."""
    position, last = tree.position, _last_filler(tree)
    first, count = len(position.is_wall), 0
    for vertex in threatened(position):
        if vertex > last and goals.defendable[vertex] and not position.is_wall[vertex]:
            first, count = min(first, int(np.int64(vertex))), count + 1
    count = min(count, credit(position, position.counts.now))
    if position.counts.walls + count + unreached(position) < goals.save:
        return PRUNE
    if count:
        take_step(tree, BUILD, first)
        return AGAIN
    return END_ROUND if burning else PRUNE


@kernel
def wall_protected(position: SearchPosition, goals: Goals) -> None:
    for vertex in threatened(position):
        if goals.is_protected[vertex] and goals.defendable[vertex] and not position.is_wall[vertex]:
            build(position, vertex)


@kernel
def apply_rules(position: SearchPosition, checks: RuleChecks, target: int) -> int:
    """Make the moves that are forced. Returns how many vertices must be saved, or -1 to prune."""
    goals, now = checks.goals, position.counts.now
    last_round = -target if checks.counts_rounds else len(position.is_wall)
    if now > last_round + 1:
        return -1
    wall_protected(position, goals)
    for vertex in threatened(position):
        if not goals.defendable[vertex]:
            if now > last_round:
                return -1
            for other in successors(position, vertex):
                concede(position, other, now + 1)
        elif now > last_round and not position.is_wall[vertex]:
            build(position, vertex)
    if credit(position, now) < 0:
        return -1
    if (checks.counts_rounds or checks.escapes.most) and too_many_escapes(
        position, goals, checks.escapes, last_round
    ):
        return -1
    return fewest_to_save(position, goals, 0 if checks.counts_rounds else target)
