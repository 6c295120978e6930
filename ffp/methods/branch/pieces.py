"""A proof as a list of pieces, each of which any core can take up, put down or cut in two."""

import heapq
import time
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np

from ffp.bounds.paths.routes import REACH
from ffp.bounds.position import WALLS, WORK
from ffp.methods.branch.accounts import Accounts
from ffp.methods.branch.search import FOUND, REFUTED, SEARCHING, search
from ffp.methods.branch.steps import (
    DEPTH,
    FIXED,
    FORKS,
    KIND,
    NEXT_ROUND,
    TARGET,
    VERTEX,
    Tree,
    return_to_root,
    take_step,
)
from ffp.methods.walls.playing import strategy_of
from ffp.problem.budget import available
from ffp.problem.instance import Instance
from ffp.problem.referee import referee
from ffp.support.compiled import Array

_SLICE_WORK = 2_000_000


@dataclass(frozen=True, eq=False)
class Piece:
    """All below the node that `steps` lead to, and the other branch of each fork after `fixed`."""

    steps: Array = field(default_factory=lambda: np.zeros((0, 2), np.int32))  # KIND and VERTEX
    fixed: int = 0

    def _forks(self) -> Array:
        return self.fixed + np.flatnonzero(_is_fork(self.steps[self.fixed :]))

    @property
    def rank(self) -> int:
        """The vertices kept above it. The fewer they are, the larger the piece tends to be."""
        return int(_is_fork(self.steps[: self.fixed]).sum())

    @property
    def divisible(self) -> bool:
        return len(self._forks()) > 0

    def halves(self) -> tuple["Piece", "Piece"]:
        """The two branches of its first fork, which together are the whole piece."""
        fork = int(self._forks()[0])
        other = self.steps[: fork + 1].copy()
        other[fork, KIND] += 1
        return Piece(self.steps, fork + 1), Piece(other, fork + 1)


def _is_fork(steps: Array) -> Array:
    return (steps[:, KIND] == FORKS[0]) | (steps[:, KIND] == FORKS[1])


def dealt(pieces: list[Piece], hands: int) -> list[list[Piece]]:
    """Cut the largest pieces, and give each hand some of every size, the largest first."""
    if hands > 1:
        whole = [piece for piece in pieces if not piece.divisible]
        heap = [(piece.rank, id(piece), piece) for piece in pieces if piece.divisible]
        heapq.heapify(heap)
        for _ in range(min(4 * hands, 32 * hands - len(pieces))):
            for half in heapq.heappop(heap)[2].halves() if heap else ():
                if half.divisible:
                    heapq.heappush(heap, (half.rank, id(half), half))
                else:
                    whole.append(half)
        pieces = sorted(whole + [entry[2] for entry in heap], key=lambda piece: piece.rank)
    return [pieces[hand::hands] for hand in range(min(hands, len(pieces)))]


@dataclass(frozen=True)
class Shift:
    """One core's turn at some pieces. Turns with one `purpose` share what pruning has learnt."""

    pieces: list[Piece]
    target: int
    seconds: float
    purpose: str
    reach: int = 2**40  # arcs that a look ahead may survey


@dataclass(frozen=True)
class Report:
    """Outside `pieces`, nothing that the shift was given has the merit `target` or more."""

    pieces: list[Piece]
    target: int
    walls: Array | None  # of merit target - 1 or more, if the target was raised
    seconds: float


@dataclass
class Desk:
    """A process's arrays for one instance, which are too large to make anew for each shift."""

    tree: Tree
    accounts: dict[str, Accounts] = field(default_factory=dict)


_desks = WeakKeyDictionary[Instance, Desk]()


def work(instance: Instance, shift: Shift) -> Report:
    began = time.monotonic()
    # Taken out while in use, so that no other thread can have it, nor anyone after an exception.
    desk = _desks.pop(instance, None) or Desk(Tree.of(instance))
    if shift.purpose not in desk.accounts:
        desk.accounts[shift.purpose] = Accounts.of()
    tree = desk.tree._replace(accounts=desk.accounts[shift.purpose])
    tree.ahead.routes.counts[REACH] = shift.reach
    position, left, target, walls = tree.position, shift.pieces[::-1], shift.target, None
    while left:
        _take_up(instance, tree, left.pop(), target)
        answer = SEARCHING
        while answer != REFUTED:
            answer = search(tree, position.counts[WORK] + _SLICE_WORK)
            if answer == FOUND:
                walls = position.walls[: position.counts[WALLS]].copy()
                target = _beyond(instance, walls, target)
                aim(instance, tree, target)
            if answer != REFUTED and time.monotonic() - began >= shift.seconds:
                left.append(_put_down(tree))
                break
        if time.monotonic() - began >= shift.seconds:
            break
    _desks[instance] = desk
    return Report(left[::-1], target, walls, time.monotonic() - began)


def _beyond(instance: Instance, walls: Array, target: int) -> int:
    """The next target, after these walls have met this one."""
    if instance.is_counting:
        return target + 1
    verdict = referee(instance, strategy_of(instance, walls))
    if verdict.shortfall or verdict.merit < target:
        raise AssertionError("the search found walls that do not meet its target")
    return verdict.merit + 1


def aim(instance: Instance, tree: Tree, target: int) -> None:
    """Where the rounds count, no firefighter comes after the last that the target allows."""
    tree.counts[TARGET] = target
    if tree.demands.timed:
        by_round = available(instance, len(tree.position.available) - 1)
        tree.position.available[:] = np.minimum(by_round, by_round[np.clip(-target, 0, instance.n)])


def _put_down(tree: Tree) -> Piece:
    steps = tree.steps[: tree.counts[DEPTH], [KIND, VERTEX]].astype(np.int32)
    return Piece(steps, int(tree.counts[FIXED]))


def _take_up(instance: Instance, tree: Tree, piece: Piece, target: int) -> None:
    """What the tree has deduced holds for its target and above, and is kept for those."""
    here = _put_down(tree)
    is_here = tree.counts[TARGET] <= target and np.array_equal(here.steps, piece.steps)
    aim(instance, tree, target)
    if not is_here:
        return_to_root(tree)
        for kind, vertex in piece.steps.tolist():
            if not take_step(tree, kind, vertex):
                raise AssertionError("a piece leads through a position that cannot arise")
    tree.counts[FIXED] = piece.fixed


def warm_up_pieces(instance: Instance) -> None:
    """Calls each kernel that `work` may call."""
    tree = Tree.of(instance)
    search(tree, 0)
    take_step(tree, NEXT_ROUND, 0)
    return_to_root(tree)
