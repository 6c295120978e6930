"""The LP relaxation over paths, solved as a game and certified in whole numbers.

The defender spreads each step's firefighters over the vertices, in fractions. The fire answers
with a path for each vertex, one that meets little defence. Each answer is a true inequality:
saved ≤ a constant + the paths that walls cut in time. Their weighted mean is one too, and no walls
cut more than each step's most loaded vertices do. The defender moves towards those vertices by
multiplicative weights, and the bound falls towards the LP's value. Floating point only chooses the
paths. `paths_in_rounds.py` and `paths_in_time.py` have the fire's side.

A *step* brings firefighters. A vertex's step is the last that is in time for the unchecked fire,
and a path's *lag* there is the steps by which it comes later.
"""

from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from ffp.support.compiled import Array, inlined, kernel
from ffp.support.structs import struct

_KEENNESS = 0.7
_MOST_ANSWERS = 100_000  # which keeps every sum below 2^63


@struct
class RelaxedGame(NamedTuple):
    """Vertices are numbered in order of step. Tables have a row for each lag."""

    step: Array
    first: Array  # the first vertex of each step
    arrivals: Array  # firefighters for each step
    defence: Array  # on a vertex, by the time that the fire comes
    load: Array  # weighted paths that pass a vertex with this lag or more
    appeal: Array
    # For a branch of the game, unless they are empty.
    given: Array  # for each vertex, the step whose firefighter it has, or -1
    barred: Array  # by step and vertex: it gets none of the `arrivals`

    @classmethod
    def of(cls, steps: Array, arrivals: Array, lags: int) -> "RelaxedGame":
        return cls(
            step=steps,
            first=np.searchsorted(steps, np.arange(len(arrivals) + 2)),
            arrivals=arrivals,
            defence=np.zeros((lags, len(steps)), np.float32),
            load=np.zeros((lags, len(steps)), np.int64),
            appeal=np.zeros(len(steps), np.float32),
            given=np.zeros(0, np.int64),
            barred=np.zeros((0, len(steps)), np.bool_),
        )


class Paths(Protocol):
    """The fire's side."""

    game: RelaxedGame
    most: int  # that can be saved before any answer
    work: int  # of one answer, in arcs that are looked at

    def answer(self, weight: int) -> int:
        """Add its paths to the load with this weight. Returns the constant of their inequality."""

    def saved(self, cut: int, weight: int) -> int:
        """The bound, where constants and cut paths add up to `cut` in answers of that weight."""


class Summary(NamedTuple):
    """saved × weight ≤ constant + the load that walls cut."""

    load: Array
    constant: int
    weight: int
    answers: int


Kind = TypeVar("Kind", bound=Paths)


class Relaxation(Generic[Kind]):
    """`improve` plays on, and `bound` is true at any time."""

    def __init__(self, paths: Kind) -> None:
        self.paths, self.bound = paths, paths.most
        self.answers = self._weight = self._constant = 0

    @property
    def exhausted(self) -> bool:
        return self.answers >= _MOST_ANSWERS

    def summary(self, answers: int) -> Summary:
        """Its inequality, scaled down to the weight of about so many answers."""
        divisor = max(1, self.answers // answers) ** 2
        load, constant = -(-self.paths.game.load // divisor), -(-self._constant // divisor)
        return Summary(load, constant, self._weight // divisor, min(answers, self.answers))

    def go_on_from(self, summary: Summary) -> None:
        """It holds in every branch, since no path depends on one."""
        self.paths.game.load[:], self._constant, self._weight, self.answers = summary
        self.bound = self.paths.most

    def improve(self, answers: int) -> int:
        paths = self.paths
        for _ in range(min(answers, _MOST_ANSWERS - self.answers)):
            self.answers += 1
            _defend(paths.game, _KEENNESS * self.answers**0.5)
            self._constant += self.answers * paths.answer(self.answers)
            self._weight += self.answers
        if self._weight:
            cut = self._constant + _most_cut(paths.game)
            self.bound = min(self.bound, paths.saved(cut, self._weight))
        return self.bound


@inlined
def _lag(game: RelaxedGame, vertex: int, step: int) -> int:
    return max(0, step - game.step[np.uint64(vertex)])


@kernel
def _defend(game: RelaxedGame, keenness: float) -> None:
    """Each step's firefighters go to the vertices in proportion to exp(keenness · load / most)."""
    lags, horizon = len(game.load), len(game.arrivals)
    game.defence[:] = 0
    for step in range(horizon):
        if game.arrivals[step] == 0:
            continue
        oldest = game.first[max(0, step - lags + 1)]
        live = range(np.uint64(oldest), np.uint64(game.first[horizon]))
        most, total = 0.0, 0.0
        for vertex in live:
            is_barred = len(game.barred) > 0 and game.barred[step, vertex]
            load = game.load[np.uint64(_lag(game, vertex, step)), vertex]
            game.appeal[vertex] = -np.inf if is_barred else load
            most = max(most, game.appeal[vertex])
        for vertex in live:
            power = keenness * (game.appeal[vertex] - most) / (most + 1e-9)
            game.appeal[vertex] = np.exp(np.float32(power)) if power > -12 else 0
            total += game.appeal[vertex]
        for vertex in live:
            share = game.appeal[vertex] * game.arrivals[step] / (total or 1.0)
            game.defence[np.uint64(_lag(game, vertex, step)), vertex] += share
    for vertex in range(len(game.given)):
        if game.given[vertex] >= 0:
            game.defence[_lag(game, vertex, game.given[vertex]), vertex] += 1
    for lag in range(1, lags):
        for vertex in range(len(game.step)):
            game.defence[lag, vertex] += game.defence[lag - 1, vertex]


def _most_cut(game: RelaxedGame) -> int:
    """The most load that walls can collect: each step's go to its most loaded vertices."""
    given = np.flatnonzero(game.given >= 0)
    total = sum(game.load[np.maximum(0, game.given[given] - game.step[given]), given].tolist())
    for step, walls in enumerate(game.arrivals.tolist()):
        total += sum(heaviest_loads(game, step, walls).tolist()) if walls else 0
    return total


def heaviest_loads(game: RelaxedGame, step: int, count: int) -> Array:
    """So many of the loads that a wall of this step would collect, or all if there are fewer."""
    live = np.arange(game.first[max(0, step - len(game.load) + 1)], len(game.step))
    loads = game.load[np.maximum(0, step - game.step[live]), live]
    loads = loads[~game.barred[step, live]] if len(game.barred) else loads
    return np.partition(loads, -count)[-count:] if count < len(loads) else loads
