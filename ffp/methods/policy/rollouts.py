"""Rollouts: playing an outbreak that is nearly held to its end, to choose among a few first moves.

Sampled futures have no later firefighters in them. So they overrate what the next two rounds would
stop in any case, and give up a contact to hold a place further off.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.methods.policy.futures import Futures
from ffp.problem.graph import Ints
from ffp.support.compiled import Array, arcs, inlined, kernel, record, scramble
from ffp.support.structs import struct

ROUNDS, _MOST_BURNED = 12, 100  # beyond either, an outbreak has got away
_PILOTS, _MOST_AWAY, _MOST_ROLLOUTS = 16, 0.8, 500


@struct
class Rollouts(NamedTuple):
    defendable: Array
    firefighters: Array  # by round from now
    ill: Array  # those of the position, and then the new ones,
    last_round: Array  # and until when each is infectious
    closed: Array  # the vertices that are to be opened again
    threatened: Array
    is_listed: Array
    counts: Any

    @classmethod
    def of(cls, defendable: Array) -> "Rollouts":
        n = len(defendable)
        return cls(
            defendable=defendable.copy(),
            firefighters=np.zeros(ROUNDS, np.int64),
            ill=np.zeros(n, np.int64),
            last_round=np.zeros(n, np.int64),
            closed=np.zeros(n, np.int64),
            threatened=np.zeros(n, np.int64),
            is_listed=np.zeros(n, np.bool_),
            counts=record(first=0, ill=0, closed=0, work=0, away=0),
        )

    def begin(self, ill: Ints, left: Ints, firefighters: list[int]) -> None:
        self.ill[: len(ill)], self.last_round[: len(ill)] = ill, left - 1
        self.firefighters[:], self.counts.first = firefighters, len(ill)


def is_nearly_held(futures: Futures, rollouts: Rollouts, move: list[int]) -> bool:
    """Whether ring vaccination has a fair chance to hold it after this move."""
    _losses(futures, rollouts, move, _PILOTS)
    return rollouts.counts.away <= _MOST_AWAY * _PILOTS


def best_move(futures: Futures, rollouts: Rollouts, moves: list[list[int]], work: int) -> list[int]:
    """After `is_nearly_held`. Another must beat the first by more than the standard error."""
    affordable = _PILOTS * work // (len(moves) * (rollouts.counts.work + 1))
    count = int(np.clip(affordable, _PILOTS, _MOST_ROLLOUTS))
    losses = np.array([_losses(futures, rollouts, move, count) for move in moves])
    more = losses - losses[0]
    return moves[int((more.mean(axis=1) + more.std(axis=1) / count**0.5).argmin())]


def _losses(futures: Futures, rollouts: Rollouts, move: list[int], count: int) -> Array:
    losses = np.zeros(count)
    futures.is_open[move] = False
    _play_rollouts(futures, rollouts, losses)
    futures.is_open[move] = True
    return losses


@kernel
def _play_rollouts(futures: Futures, rollouts: Rollouts, losses: Array) -> None:
    """Every move meets the same luck."""
    counts = rollouts.counts
    counts.work = counts.away = 0
    for number in range(len(losses)):
        counts.ill, counts.closed = counts.first, 0
        luck = scramble(futures.random[0] + np.uint64(number))
        for round_ in range(ROUNDS):
            if round_ and not _ring(futures, rollouts, round_):
                break
            _spread(futures, rollouts, round_, scramble(luck + np.uint64(round_)))
            if counts.ill - counts.first > _MOST_BURNED or round_ == ROUNDS - 1:
                counts.away += 1
                losses[number] += counts.ill - counts.first  # as many again
                break
        for vertex in rollouts.ill[counts.first : counts.ill]:
            losses[number] += futures.worth[vertex]
        for vertex in rollouts.closed[: counts.closed]:
            futures.is_open[vertex] = True


@inlined
def _spread(futures: Futures, rollouts: Rollouts, round_: int, luck: Any) -> None:
    counts = rollouts.counts
    for place in range(counts.ill):
        if rollouts.last_round[place] < round_:
            continue
        counts.work += 3 * len(arcs(futures.graph, rollouts.ill[place]))
        for arc in arcs(futures.graph, rollouts.ill[place]):
            other = futures.graph.heads[arc]
            uniform = np.int64(scramble(luck + np.uint64(arc)) >> np.uint64(12)) / 2.0**52
            if futures.is_open[other] and uniform < futures.chance[arc]:
                _close(futures, rollouts, other)
                rollouts.ill[counts.ill] = other
                rollouts.last_round[counts.ill] = round_ + futures.lasting
                counts.ill += 1


@inlined
def _ring(futures: Futures, rollouts: Rollouts, round_: int) -> bool:
    """Defend the threatened of highest degree. Returns whether any were threatened."""
    size = 0
    for place in range(rollouts.counts.ill):
        if rollouts.last_round[place] < round_:
            continue
        for arc in arcs(futures.graph, rollouts.ill[place]):
            other = futures.graph.heads[arc]
            if futures.is_open[other] and futures.chance[arc] > 0 and not rollouts.is_listed[other]:
                rollouts.is_listed[other], rollouts.threatened[size] = True, other
                size += 1
    for vertex in rollouts.threatened[:size]:
        rollouts.is_listed[vertex] = False
    for _ in range(min(size, rollouts.firefighters[round_])):
        rollouts.counts.work += size
        best, most = 0, -1
        for vertex in rollouts.threatened[:size]:
            degree = len(arcs(futures.graph, vertex))
            if degree > most and futures.is_open[vertex] and rollouts.defendable[vertex]:
                best, most = vertex, degree
        if most >= 0:
            _close(futures, rollouts, best)
    return size > 0


@inlined
def _close(futures: Futures, rollouts: Rollouts, vertex: int) -> None:
    futures.is_open[vertex] = False
    rollouts.closed[rollouts.counts.closed] = vertex
    rollouts.counts.closed += 1
