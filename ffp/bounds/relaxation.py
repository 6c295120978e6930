"""The LP relaxation of M-FFM, solved as a game and certified in whole numbers.

The defender spreads each round's firefighters over the vertices, in fractions. The fire answers
with a horizon, and for each vertex the path that meets the least defence. Each answer is a true
inequality: saved ≤ firefighters by the horizon + vertices given no path + paths that walls cut in
time. Their weighted mean is one too, and no walls cut more than each round's most loaded vertices
do. The defender moves towards those vertices by multiplicative weights, and the bound falls towards
the LP's value. Floating point only chooses the paths.

A *step* is a round counted from the position's `now`, and a *delay* the steps by which a path comes
later to a vertex than the shortest does.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.position import NEVER, SearchPosition, threatened
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel
from ffp.support.structs import struct

_KEENNESS = 0.7
_MOST_DELAYS = 12
_MOST_CELLS = 12_000_000  # steps times the vertices within them
_MOST_ANSWERS = 100_000  # which keeps every sum far below 2^63


@struct
class RelaxedGame(NamedTuple):
    """Vertices are numbered in order of step. Arrays have a row for each delay."""

    inward: Adjacency
    step: Array
    first: Array  # the first vertex of each step
    available: Array  # firefighters by each step, walls already built included
    arrivals: Array  # firefighters for each step
    outside: int  # unreached vertices that have no number
    defence: Array  # on a vertex, by the time that the fire comes
    met: Array  # the least defence on a path to a vertex; 1 at most
    via: Array  # the cell before this one on that path, or -1
    flow: Array
    load: Array  # weighted paths that pass a vertex with this delay or more
    by_step: Array
    appeal: Array
    # For a certificate, unless `along` is empty.
    original: Array  # each vertex's number in the instance
    weights: Array  # of the answers with each horizon
    along: Array  # weighted paths on each inward arc, by their delay at its tail


class Relaxation:
    """`improve` plays on, and `bound` is true at any time."""

    def __init__(self, position: SearchPosition, horizon: int, logging: bool = False) -> None:
        """Rounds more than `horizon` beyond the position's are not looked at."""
        self.game = game = _game(position, horizon, logging)
        self._answers = self._weight = self._constant = 0
        self.bound = int(game.available[0] + game.outside + len(game.step) - game.first[1])
        # Of one answer, as a position counts it.
        self.work = len(game.inward.heads) * len(game.met) + 4 * len(game.arrivals) * len(game.step)

    @property
    def exhausted(self) -> bool:
        return self._answers >= _MOST_ANSWERS

    def improve(self, answers: int) -> int:
        game = self.game
        for _ in range(min(answers, _MOST_ANSWERS - self._answers)):
            self._answers += 1
            _defend(game, _KEENNESS * self._answers**0.5)
            _find_paths(game)
            self._constant += self._answers * _answer(game, self._answers)
            self._weight += self._answers
        if self._weight:
            self.bound = min(self.bound, (self._constant + _most_cut(game)) // self._weight)
        return self.bound


def _game(position: SearchPosition, horizon: int, logging: bool) -> RelaxedGame:
    n, now = len(position.is_wall), int(position.counts.now)
    order, step = np.zeros(n, np.uint32), np.full(n, NEVER, np.uint32)
    horizon = min(horizon, len(position.available) - now - 1)
    size = _survey(position, order, step, horizon)
    steps = step[order[:size]].astype(np.int64)
    horizon = min(horizon, int(steps.max(initial=0)) + _MOST_DELAYS)
    first = np.searchsorted(steps, np.arange(horizon + 2))
    horizon = max(1, int((first[1:] * np.arange(horizon + 1) <= _MOST_CELLS).sum()) - 1)
    size = int(first[horizon + 1])
    number = np.full(n, NEVER, np.uint32)
    number[order[:size]] = np.arange(size)
    inward = Adjacency(np.zeros(size + 1, np.uint32), np.zeros_like(position.graph.heads))
    _renumber(position.inward, order[:size], number, inward)
    available = position.available[now : now + horizon + 1].copy()
    shape = (min(_MOST_DELAYS, horizon), size)
    return RelaxedGame(
        Adjacency(inward.start, inward.heads[: inward.start[-1]]),
        steps[:size],
        first[: horizon + 2],
        available,
        np.diff(available[:-1], prepend=position.counts.walls),
        int(n - position.layer[now + 1] - (size - first[1])),
        defence=np.zeros(shape, np.float32),
        met=np.zeros(shape, np.float32),
        via=np.zeros(shape, np.int32),
        flow=np.zeros(shape, np.int32),
        load=np.zeros(shape, np.int64),
        by_step=np.zeros(horizon + _MOST_DELAYS + 1),
        appeal=np.zeros(size, np.float32),
        original=order[:size],
        weights=np.zeros(horizon + 1, np.int64),
        along=np.zeros((shape[0] * logging, inward.start[-1]), np.int64),
    )


@kernel
def _survey(position: SearchPosition, order: Array, step: Array, horizon: int) -> int:
    size, done = 0, 0
    for vertex in threatened(position):
        if not position.is_wall[vertex]:
            order[size], step[vertex] = vertex, 0
            size += 1
    while done < size and step[order[done]] < horizon:
        vertex = order[done]
        done += 1
        for arc in arcs(position.graph, vertex):
            other = position.graph.heads[arc]
            if step[other] == NEVER and position.reached_by[other] > position.counts.now:
                order[size], step[other] = other, step[vertex] + 1
                size += 1
    return size


@kernel
def _renumber(graph: Adjacency, order: Array, number: Array, inward: Adjacency) -> None:
    size = 0
    for index in range(len(order)):
        for arc in arcs(graph, order[index]):
            if number[graph.heads[arc]] != NEVER:
                inward.heads[size] = number[graph.heads[arc]]
                size += 1
        inward.start[index + 1] = size


@inlined
def _delay(game: RelaxedGame, vertex: int, step: int) -> int:
    return max(0, step - game.step[np.uint64(vertex)])


@kernel
def _defend(game: RelaxedGame, keenness: float) -> None:
    """Each step's firefighters go to the vertices in proportion to exp(keenness · load / most)."""
    delays, horizon = len(game.met), len(game.arrivals)
    game.defence[:] = 0
    for step in range(horizon):
        oldest = game.first[max(0, step - delays + 1)]
        live = range(np.uint64(oldest), np.uint64(game.first[horizon]))
        most, total = 0.0, 0.0
        for vertex in live:
            game.appeal[vertex] = game.load[np.uint64(_delay(game, vertex, step)), vertex]
            most = max(most, game.appeal[vertex])
        for vertex in live:
            power = keenness * (game.appeal[vertex] / (most + 1e-9) - 1) if most else 0.0
            game.appeal[vertex] = np.exp(np.float32(power)) if power > -12 else 0
            total += game.appeal[vertex]
        for vertex in live:
            share = game.appeal[vertex] * game.arrivals[step] / total
            game.defence[np.uint64(_delay(game, vertex, step)), vertex] += share
    for delay in range(1, delays):
        for vertex in range(len(game.step)):
            game.defence[delay, vertex] += game.defence[delay - 1, vertex]


@kernel
def _find_paths(game: RelaxedGame) -> None:
    size, horizon = len(game.step), len(game.arrivals)
    for delay in range(len(game.met)):
        game.met[delay, : game.first[1]] = 0
        game.via[delay, : game.first[1]] = -1
        for vertex in range(np.uint64(game.first[1]), np.uint64(game.first[horizon - delay + 1])):
            least, via = np.float32(1), -1
            if delay:
                least, via = game.met[delay - 1, vertex], game.via[delay - 1, vertex]
            before = game.step[vertex] + delay - 1
            for arc in arcs(game.inward, vertex):
                other = game.inward.heads[arc]
                late = before - game.step[other]
                if late >= 0:
                    met = game.met[np.uint64(late), other] + game.defence[np.uint64(late), other]
                    if met < least:
                        least, via = met, late * size + other
            game.met[delay, vertex], game.via[delay, vertex] = least, via


@kernel
def _answer(game: RelaxedGame, weight: int) -> int:
    """Load the paths to the best horizon. Returns the constant of their inequality."""
    delays, size = game.met.shape
    horizon = _best_horizon(game)
    constant = game.available[horizon] + game.outside + size - game.first[horizon + 1]
    game.flow[:] = 0
    game.weights[horizon] += weight
    for vertex in range(game.first[1], game.first[horizon + 1]):
        via = game.via[min(horizon - game.step[vertex], delays - 1), vertex]
        if via < 0:
            constant += 1
        else:
            _pass_back(game, vertex, via, 1, weight)
    for delay in range(delays - 1, -1, -1):
        for vertex in range(size - 1, game.first[1] - 1, -1):
            if game.flow[delay, vertex]:
                _pass_back(game, vertex, game.via[delay, vertex], game.flow[delay, vertex], weight)
    for delay in range(delays - 1, -1, -1):
        for vertex in range(size):
            if delay + 1 < delays:
                game.flow[delay, vertex] += game.flow[delay + 1, vertex]
            game.load[delay, vertex] += weight * game.flow[delay, vertex]
    return constant


@inlined
def _pass_back(game: RelaxedGame, vertex: int, via: int, paths: int, weight: int) -> None:
    delay, tail = via // len(game.step), via % len(game.step)
    game.flow[delay, tail] += paths
    if len(game.along):
        for arc in arcs(game.inward, vertex):
            game.along[delay, arc] += weight * paths * (game.inward.heads[arc] == tail)


@inlined
def _best_horizon(game: RelaxedGame) -> int:
    """The step at which the fractional defence saves least."""
    delays, horizon = len(game.met), len(game.arrivals)
    game.by_step[:] = 0
    for vertex in range(game.first[1], len(game.step)):
        before = 1.0
        for delay in range(min(delays, horizon - game.step[vertex] + 1)):
            game.by_step[game.step[vertex] + delay] += game.met[delay, vertex] - before
            before = game.met[delay, vertex]
    best, least, change = 0, np.inf, 0.0
    for step in range(1, horizon + 1):
        change += game.by_step[step]
        if change + game.available[step] < least:
            best, least = step, change + game.available[step]
    return best


def _most_cut(game: RelaxedGame) -> int:
    """The most load that walls can collect: each step's go to its most loaded vertices."""
    total = 0
    for step, walls in enumerate(game.arrivals.tolist()):
        total += sum(heaviest_loads(game, step, walls).tolist()) if walls else 0
    return total


def heaviest_loads(game: RelaxedGame, step: int, count: int) -> Array:
    """So many of the loads that a wall of this step would collect, or all if there are fewer."""
    live = np.arange(game.first[max(0, step - len(game.load) + 1)], len(game.step))
    loads = game.load[np.maximum(0, step - game.step[live]), live]
    return np.partition(loads, -count)[-count:] if count < len(loads) else loads
