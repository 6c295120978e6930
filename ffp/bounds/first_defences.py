"""Branching on the first defences of a game with time, where the relaxation's fractions gain most.

In one branch a vertex gets a firefighter of the earliest step that has any left, and in the other
it gets none of that step. The bound is that of the most hopeful branch, which is the next to split.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ffp.bounds.paths_in_time import PathsInTime
from ffp.bounds.relaxation import Relaxation, Summary
from ffp.support.compiled import Array

_AT_THE_ROOT, _IN_A_BRANCH = 1600, 400  # answers
_INHERITED = 150  # answers, whose weight a branch begins with
_SLICE_WORK, _MOST_AT_A_TIME = 5_000_000, 16  # in arcs; answers
_MOST_BYTES = 300_000_000

Choice = tuple[int, int, bool]  # a step, a vertex, and whether it gets a firefighter of that step


@dataclass(order=True)
class _Branch:
    priority: int  # minus its bound
    choices: tuple[Choice, ...] = field(compare=False)
    summary: Summary = field(compare=False)
    split_at: tuple[int, int] | None = field(compare=False)  # a step and a vertex


class Branching:
    """`improve` goes on for a few answers, and `bound` is true at any time."""

    def __init__(self, paths: PathsInTime) -> None:
        self.bound, self.answers, self.exhausted = paths.most, 0, False
        self._paths, self._relaxation = paths, Relaxation(paths)
        self._arrivals = paths.game.arrivals.copy()
        self._open: list[_Branch] = []
        self._steps = self._search()

    def improve(self) -> int:
        self.bound = min(self.bound, next(self._steps, self.bound))
        return self.bound

    def _search(self) -> Iterator[int]:
        yield from self._solve((), _AT_THE_ROOT)
        most_open = _MOST_BYTES // self._paths.game.load.nbytes
        while (parent := heapq.heappop(self._open)).split_at and len(self._open) < most_open:
            for is_given in (True, False):
                self._relaxation.go_on_from(parent.summary)
                self._relaxation.bound = -parent.priority
                for _ in self._solve((*parent.choices, (*parent.split_at, is_given)), _IN_A_BRANCH):
                    yield self.bound
            yield -self._open[0].priority
        self.exhausted = True

    def _solve(self, choices: tuple[Choice, ...], answers: int) -> Iterator[int]:
        """Yields its bounds, and then leaves it among the open branches."""
        self._restrict(choices)
        game, relaxation = self._paths.game, self._relaxation
        step = int(np.argmax(game.arrivals > 0))
        cells = np.maximum(0, step - game.step), np.arange(len(game.step))
        fractions = np.zeros(len(game.step))
        at_a_time = int(np.clip(_SLICE_WORK // self._paths.work, 1, _MOST_AT_A_TIME))
        for look in range(answers // at_a_time):
            yield relaxation.improve(at_a_time)
            self.answers += at_a_time
            fractions += look * game.defence[cells]
        fractions[game.barred[step]] = 0
        split_at = (
            (step, int(fractions.argmax())) if game.arrivals[step] and fractions.any() else None
        )
        summary = relaxation.summary(_INHERITED)
        heapq.heappush(self._open, _Branch(-relaxation.bound, choices, summary, split_at))

    def _restrict(self, choices: tuple[Choice, ...]) -> None:
        game, arrivals = self._paths.game, self._arrivals.copy()
        given: Array = np.full(len(game.step), -1)
        barred = np.zeros((len(arrivals), len(given)), np.bool_)
        for step, vertex, is_given in choices:
            barred[step, vertex] = True
            if is_given:  # and it needs no other
                given[vertex], barred[:, vertex] = step, True
                arrivals[step] -= 1
        self._paths.game = game._replace(arrivals=arrivals, given=given, barred=barred)
