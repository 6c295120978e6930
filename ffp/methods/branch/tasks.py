"""One core's turn at some subproblems of a proof."""

import os
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ffp.methods.branch.lookahead_budget import LookaheadBudget
from ffp.methods.branch.other_rules import RuleChecks, search_under_rules, wall_protected
from ffp.methods.branch.search import FOUND, REFUTED, SEARCHING, search
from ffp.methods.branch.steps import NEXT_ROUND, Tree, return_to_root, take_step
from ffp.methods.branch.subproblems import Subproblem
from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.problem.referee import referee
from ffp.problem.tiny import tiny_instance
from ffp.search.walls.strategies import strategy_of
from ffp.support import clock
from ffp.support.compiled import Array

_SLICE_WORK = 2_000_000


@dataclass(frozen=True)
class Task:
    """Turns of one `prover` and `purpose` share what they learn about when looking ahead pays."""

    subproblems: list[Subproblem]
    target: int
    seconds: float
    purpose: str
    reach: int = 2**40  # arcs that a look ahead may survey
    logging: bool = False
    prover: bytes = b""


@dataclass(frozen=True)
class TaskResult:
    """Outside `subproblems`, nothing that the task was given has the merit `target` or more."""

    subproblems: list[Subproblem]
    target: int
    walls: Array | None  # of merit target - 1 or more, if the target was raised
    seconds: float
    steps: list[tuple[bytes, bytes]]  # for a certificate, after the `kinds` of their subproblem


class SearchArrays:
    """A process's arrays for one instance, which are too large to make anew for each task."""

    def __init__(self, instance: Instance, logging: bool) -> None:
        self.tree, self.logging = Tree.of(instance, logging), logging
        self.checks = None if instance.is_counting else RuleChecks.of(instance)
        self.budget: dict[str, LookaheadBudget] = {}
        self.prover = b""  # whose budgets those are
        self._stamp: bytes | None = None  # of the subproblem at which the tree stands

    def search(self, work: int) -> int:
        if self.checks is None:
            return search(self.tree, self.tree.work + work)
        return search_under_rules(self.tree, self.checks, self.tree.work + work)

    def aim(self, instance: Instance, target: int) -> None:
        """Where the rounds count, no firefighter comes after the last that the target allows."""
        self.tree.counts.target, used = target, self.tree.position.available
        if self.checks is not None and self.checks.counts_rounds:
            by_round = available(instance, len(used) - 1)
            used[:] = np.minimum(by_round, by_round[np.clip(-target, 0, instance.n)])

    def take_up(self, subproblem: Subproblem) -> None:
        """What the tree has deduced is kept only for the very subproblem that it put down."""
        if subproblem.stamp is None or subproblem.stamp != self._stamp:
            return_to_root(self.tree)
            for kind, vertex in zip(subproblem.kinds, subproblem.vertices.tolist(), strict=True):
                if self.checks is not None:
                    wall_protected(self.tree.position, self.checks.goals)
                if not take_step(self.tree, kind, vertex):
                    raise AssertionError("a subproblem leads through a position that cannot arise")
        self.tree.counts.fixed, self._stamp = subproblem.fixed, None

    def put_down(self) -> Subproblem:
        steps, self._stamp = self.tree.steps[: self.tree.counts.depth], os.urandom(16)
        kinds = steps["kind"].astype(np.uint8).tobytes()
        return Subproblem(kinds, steps["vertex"].copy(), int(self.tree.counts.fixed), self._stamp)


_workspaces = WeakKeyDictionary[Instance, SearchArrays]()


def work(instance: Instance, task: Task) -> TaskResult:
    began = clock.now()
    # Taken out while in use, so that no other thread can have it, nor anyone after an exception.
    space = _workspaces.pop(instance, None)
    if space is None or space.logging != task.logging:
        space = SearchArrays(instance, task.logging)
    if space.prover != task.prover:
        space.prover, space.budget = task.prover, {}
    if task.purpose not in space.budget:
        space.budget[task.purpose] = LookaheadBudget.of()
    space.tree = space.tree._replace(budget=space.budget[task.purpose])
    space.tree.ahead.routes.counts.reach, position = task.reach, space.tree.position
    left, target, walls, steps = task.subproblems[::-1], task.target, None, []
    while left:
        space.aim(instance, target)
        space.take_up(subproblem := left.pop())
        answer = SEARCHING
        while answer != REFUTED:
            answer = space.search(_SLICE_WORK)
            if text := position.log.take_text():
                steps.append((subproblem.kinds, text))
            if answer == FOUND:
                walls = position.walls[: position.counts.walls].copy()
                target = _beyond(instance, walls, target)
                space.aim(instance, target)
            if answer != REFUTED and clock.now() - began >= task.seconds:
                left.append(space.put_down())
                break
        if clock.now() - began >= task.seconds:
            break
    _workspaces[instance] = space
    return TaskResult(left[::-1], target, walls, clock.now() - began, steps)


def _beyond(instance: Instance, walls: Array, target: int) -> int:
    """The next target, after these walls have met this one."""
    if instance.is_counting:
        return target + 1
    verdict = referee(instance, strategy_of(instance, walls))
    if verdict.shortfall or verdict.merit < target:
        raise AssertionError("the search found walls that do not meet its target")
    return verdict.merit + 1


def warm_up_search(under_rules: bool = False) -> None:
    """Calls each kernel that `work` may call."""
    instance = tiny_instance().with_rules(protect=4) if under_rules else tiny_instance()
    space = SearchArrays(instance, logging=False)
    space.search(0)
    space.take_up(Subproblem(bytes([NEXT_ROUND]), np.zeros(1, np.int64)))


def warm_up_search_under_rules() -> None:
    warm_up_search(under_rules=True)
