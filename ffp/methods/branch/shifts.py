"""One core's turn at some pieces of a proof."""

import os
import time
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ffp.methods.branch.accounts import Accounts
from ffp.methods.branch.other_rules import Demands, search_under_rules, wall_protected
from ffp.methods.branch.pieces import Piece
from ffp.methods.branch.search import FOUND, REFUTED, SEARCHING, search
from ffp.methods.branch.steps import NEXT_ROUND, Tree, return_to_root, take_step
from ffp.methods.walls.playing import strategy_of
from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.problem.referee import referee
from ffp.problem.tiny import tiny_instance
from ffp.support.compiled import Array

_SLICE_WORK = 2_000_000


@dataclass(frozen=True)
class Shift:
    """Turns with one `purpose` share what they have learnt about when looking ahead pays."""

    pieces: list[Piece]
    target: int
    seconds: float
    purpose: str
    reach: int = 2**40  # arcs that a look ahead may survey
    logging: bool = False


@dataclass(frozen=True)
class Report:
    """Outside `pieces`, nothing that the shift was given has the merit `target` or more."""

    pieces: list[Piece]
    target: int
    walls: Array | None  # of merit target - 1 or more, if the target was raised
    seconds: float
    steps: list[tuple[bytes, bytes]]  # for a certificate, after the `kinds` of their piece


class Workspace:
    """A process's arrays for one instance, which are too large to make anew for each shift."""

    def __init__(self, instance: Instance, logging: bool) -> None:
        self.tree, self.logging = Tree.of(instance, logging), logging
        self.demands = None if instance.is_counting else Demands.of(instance)
        self.accounts: dict[str, Accounts] = {}
        self._stamp: bytes | None = None  # of the piece at which the tree stands

    def search(self, work: int) -> int:
        if self.demands is None:
            return search(self.tree, self.tree.work + work)
        return search_under_rules(self.tree, self.demands, self.tree.work + work)

    def aim(self, instance: Instance, target: int) -> None:
        """Where the rounds count, no firefighter comes after the last that the target allows."""
        self.tree.counts.target, used = target, self.tree.position.available
        if self.demands is not None and self.demands.timed:
            by_round = available(instance, len(used) - 1)
            used[:] = np.minimum(by_round, by_round[np.clip(-target, 0, instance.n)])

    def take_up(self, piece: Piece) -> None:
        """What the tree has deduced is kept only for the very piece that it put down."""
        if piece.stamp is None or piece.stamp != self._stamp:
            return_to_root(self.tree)
            for kind, vertex in zip(piece.kinds, piece.vertices.tolist(), strict=True):
                if self.demands is not None:
                    wall_protected(self.tree.position, self.demands.wants)
                if not take_step(self.tree, kind, vertex):
                    raise AssertionError("a piece leads through a position that cannot arise")
        self.tree.counts.fixed, self._stamp = piece.fixed, None

    def put_down(self) -> Piece:
        steps, self._stamp = self.tree.steps[: self.tree.counts.depth], os.urandom(16)
        kinds = steps["kind"].astype(np.uint8).tobytes()
        return Piece(kinds, steps["vertex"].copy(), int(self.tree.counts.fixed), self._stamp)


_workspaces = WeakKeyDictionary[Instance, Workspace]()


def work(instance: Instance, shift: Shift) -> Report:
    began = time.monotonic()
    # Taken out while in use, so that no other thread can have it, nor anyone after an exception.
    space = _workspaces.pop(instance, None)
    if space is None or space.logging != shift.logging:
        space = Workspace(instance, shift.logging)
    if shift.purpose not in space.accounts:
        space.accounts[shift.purpose] = Accounts.of()
    space.tree = space.tree._replace(accounts=space.accounts[shift.purpose])
    space.tree.ahead.routes.counts.reach, position = shift.reach, space.tree.position
    left, target, walls, steps = shift.pieces[::-1], shift.target, None, []
    while left:
        space.aim(instance, target)
        space.take_up(piece := left.pop())
        answer = SEARCHING
        while answer != REFUTED:
            answer = space.search(_SLICE_WORK)
            if text := position.log.take_text():
                steps.append((piece.kinds, text))
            if answer == FOUND:
                walls = position.walls[: position.counts.walls].copy()
                target = _beyond(instance, walls, target)
                space.aim(instance, target)
            if answer != REFUTED and time.monotonic() - began >= shift.seconds:
                left.append(space.put_down())
                break
        if time.monotonic() - began >= shift.seconds:
            break
    _workspaces[instance] = space
    return Report(left[::-1], target, walls, time.monotonic() - began, steps)


def _beyond(instance: Instance, walls: Array, target: int) -> int:
    """The next target, after these walls have met this one."""
    if instance.is_counting:
        return target + 1
    verdict = referee(instance, strategy_of(instance, walls))
    if verdict.shortfall or verdict.merit < target:
        raise AssertionError("the search found walls that do not meet its target")
    return verdict.merit + 1


def exercise_search(under_rules: bool = False) -> None:
    """Calls each kernel that `work` may call."""
    instance = tiny_instance().with_rules(protect=4) if under_rules else tiny_instance()
    space = Workspace(instance, logging=False)
    space.search(0)
    space.take_up(Piece(bytes([NEXT_ROUND]), np.zeros(1, np.int64)))


def exercise_search_under_rules() -> None:
    exercise_search(under_rules=True)
