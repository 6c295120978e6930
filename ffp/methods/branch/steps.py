"""The path from the root of the search to the node in hand: going down it, and coming back."""

from typing import Any, NamedTuple

from ffp.bounds.next_round import WallWeights
from ffp.bounds.paths.routes import work_done
from ffp.bounds.paths.sheltering import Lookahead, most_logged
from ffp.bounds.position import (
    SearchPosition,
    build,
    concede,
    credit,
    enter_round,
    keep,
    next_round,
    take_back,
)
from ffp.certificates.log import Log
from ffp.methods.branch.lookahead_budget import LookaheadBudget, class_of, note_subtree
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, inlined, kernel, record, records
from ffp.support.structs import struct

# The kinds of step. A fork's other branch is the next kind.
KEEP, CONCEDE, NEXT_ROUND, BUILD, LEAVE = range(5)
FORKS = (KEEP, BUILD)
FULL_LOG = 1 << 20  # cells, from which it is emptied before the search goes on
_STEP_WORK = 120  # besides the vertices that are listed


@struct
class Tree(NamedTuple):
    position: SearchPosition
    wall_weights: WallWeights
    ahead: Lookahead
    budget: LookaheadBudget
    # `target` is a merit. The first `fixed` steps are never taken back. `tried` has a bit for each
    # width of the looks ahead that were made at this node.
    counts: Any
    steps: Array  # each with the walls, trail, work and class of the node before it

    @classmethod
    def of(cls, instance: Instance, logging: bool = False) -> "Tree":
        columns = ("kind", "vertex", "walls", "trail", "work", "node_class", "conceded")
        log = Log.of(logging * (FULL_LOG + 2 * instance.n + most_logged(instance)))
        return cls(
            SearchPosition.of(instance, log),
            WallWeights.of(instance.n),
            Lookahead.of(instance, logging),
            LookaheadBudget.of(),
            record(target=0, depth=0, fixed=0, tried=0),
            records(4 * instance.n + 2, *columns),
        )

    @property
    def work(self) -> int:
        return int(self.position.counts.work + self.ahead.routes.counts.work)


@inlined
def work_of(tree: Tree) -> int:
    return work_done(tree.position, tree.ahead.routes)


@kernel
def take_step(tree: Tree, kind: int, vertex: int) -> bool:
    """False if the step leads nowhere."""
    position, step = tree.position, tree.steps[tree.counts.depth]
    step.kind, step.vertex, step.node_class = kind, vertex, class_here(tree)
    step.walls, step.trail, step.work = position.counts.walls, position.counts.trail, work_of(tree)
    step.conceded = 0 if kind == NEXT_ROUND else _conceded(tree) + (kind == CONCEDE)
    tree.counts.depth += 1
    tree.counts.tried = 0
    position.counts.work += _STEP_WORK
    if kind == NEXT_ROUND:
        return next_round(position)
    if kind == KEEP:
        keep(position, vertex)
    elif kind == CONCEDE:
        concede(position, vertex, position.counts.now + 1)
    elif kind == BUILD:
        build(position, vertex)
    return True


@kernel
def return_to_root(tree: Tree) -> None:
    position = tree.position
    tree.counts.tried = 0
    while tree.counts.depth:
        tree.counts.depth -= 1
        step = tree.steps[tree.counts.depth]
        take_back(position, step.walls, step.trail)
        if step.kind == NEXT_ROUND:
            enter_round(position, position.counts.now - 1)
    take_back(position, 0, position.layer[2] - position.layer[1])


@inlined
def _conceded(tree: Tree) -> int:
    """The branches of this round that conceded a vertex."""
    return tree.steps[tree.counts.depth - 1].conceded if tree.counts.depth else 0


@inlined
def class_here(tree: Tree) -> int:
    now = tree.position.counts.now
    return class_of(now, max(0, credit(tree.position, now)), _conceded(tree))


@inlined
def backtrack(tree: Tree) -> bool:
    """Return to the last fork, and take its other branch."""
    position = tree.position
    tree.counts.tried = 0
    while tree.counts.depth > tree.counts.fixed:
        step = tree.steps[tree.counts.depth - 1]
        take_back(position, step.walls, step.trail)
        if step.kind == KEEP:
            step.kind, step.conceded = CONCEDE, step.conceded + 1
            concede(position, step.vertex, position.counts.now + 1)
            return True
        if step.kind == BUILD:
            step.kind = LEAVE
            return True
        if step.kind == NEXT_ROUND:
            enter_round(position, position.counts.now - 1)
        elif step.kind == CONCEDE:
            note_subtree(tree.budget, step.node_class, work_of(tree) - step.work)
        tree.counts.depth -= 1
    return False
