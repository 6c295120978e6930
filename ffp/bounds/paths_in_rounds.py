"""The fire's side of the relaxation where every edge takes a round, as in M-FFM.

It answers with a horizon too, and counts the firefighters by then as saved. A step is a round,
counted from the position's `now`.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.position import NEVER, SearchPosition, threatened
from ffp.bounds.relaxation import RelaxedGame
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel
from ffp.support.structs import struct

_MOST_LAGS = 12
_MOST_CELLS = 12_000_000  # steps times the vertices within them


@struct
class Ways(NamedTuple):
    inward: Adjacency
    available: Array  # firefighters by each step, walls already built included
    outside: int  # unreached vertices that have no number
    met: Array  # the least defence on a path to a vertex; 1 at most
    via: Array  # the cell before this one on that path, or -1
    flow: Array
    by_step: Array
    # For a certificate, unless `along` is empty.
    original: Array  # each vertex's number in the instance
    weights: Array  # of the answers with each horizon
    along: Array  # weighted paths on each inward arc, by their lag at its tail


class PathsInRounds:
    def __init__(self, position: SearchPosition, horizon: int, logging: bool = False) -> None:
        """Rounds more than `horizon` beyond the position's are not looked at."""
        self.ways, self.game = ways, game = _set_up(position, horizon, logging)
        self.most = int(ways.available[0] + ways.outside + len(game.step) - game.first[1])
        self.work = len(ways.inward.heads) * len(ways.met) + 4 * len(game.arrivals) * len(game.step)

    def answer(self, weight: int) -> int:
        _find_paths(self.ways, self.game)
        return _answer(self.ways, self.game, weight)

    def saved(self, cut: int, weight: int) -> int:
        return cut // weight


def _set_up(position: SearchPosition, horizon: int, logging: bool) -> tuple[Ways, RelaxedGame]:
    n, now = len(position.is_wall), int(position.counts.now)
    order, step = np.zeros(n, np.uint32), np.full(n, NEVER, np.uint32)
    horizon = min(horizon, len(position.available) - now - 1)
    size = _survey(position, order, step, horizon)
    steps = step[order[:size]].astype(np.int64)
    horizon = min(horizon, int(steps.max(initial=0)) + _MOST_LAGS)
    first = np.searchsorted(steps, np.arange(horizon + 2))
    horizon = max(1, int((first[1:] * np.arange(horizon + 1) <= _MOST_CELLS).sum()) - 1)
    size = int(first[horizon + 1])
    number = np.full(n, NEVER, np.uint32)
    number[order[:size]] = np.arange(size)
    inward = Adjacency(np.zeros(size + 1, np.uint32), np.zeros_like(position.graph.heads))
    _renumber(position.inward, order[:size], number, inward)
    available = position.available[now : now + horizon + 1].copy()
    shape = (min(_MOST_LAGS, horizon), size)
    arrivals = np.diff(available[:-1], prepend=position.counts.walls)
    ways = Ways(
        Adjacency(inward.start, inward.heads[: inward.start[-1]]),
        available,
        int(n - position.layer[now + 1] - (size - first[1])),
        met=np.zeros(shape, np.float32),
        via=np.zeros(shape, np.int32),
        flow=np.zeros(shape, np.int32),
        by_step=np.zeros(horizon + _MOST_LAGS + 1),
        original=order[:size],
        weights=np.zeros(horizon + 1, np.int64),
        along=np.zeros((shape[0] * logging, inward.start[-1]), np.int64),
    )
    return ways, RelaxedGame.of(steps[:size], arrivals, shape[0])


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


@kernel
def _find_paths(ways: Ways, game: RelaxedGame) -> None:
    size, horizon = len(game.step), len(game.arrivals)
    for lag in range(len(ways.met)):
        ways.met[lag, : game.first[1]] = 0
        ways.via[lag, : game.first[1]] = -1
        for vertex in range(np.uint64(game.first[1]), np.uint64(game.first[horizon - lag + 1])):
            least, via = np.float32(1), -1
            if lag:
                least, via = ways.met[lag - 1, vertex], ways.via[lag - 1, vertex]
            before = game.step[vertex] + lag - 1
            for arc in arcs(ways.inward, vertex):
                other = ways.inward.heads[arc]
                late = before - game.step[other]
                if late >= 0:
                    met = ways.met[np.uint64(late), other] + game.defence[np.uint64(late), other]
                    if met < least:
                        least, via = met, late * size + other
            ways.met[lag, vertex], ways.via[lag, vertex] = least, via


@kernel
def _answer(ways: Ways, game: RelaxedGame, weight: int) -> int:
    """Load the paths to the best horizon. Returns the constant of their inequality."""
    lags, size = ways.met.shape
    horizon = _best_horizon(ways, game)
    constant = ways.available[horizon] + ways.outside + size - game.first[horizon + 1]
    ways.flow[:] = 0
    ways.weights[horizon] += weight
    for vertex in range(game.first[1], game.first[horizon + 1]):
        via = ways.via[min(horizon - game.step[vertex], lags - 1), vertex]
        if via < 0:
            constant += 1
        else:
            _pass_back(ways, game, vertex, via, 1, weight)
    for lag in range(lags - 1, -1, -1):
        for vertex in range(size - 1, game.first[1] - 1, -1):
            if ways.flow[lag, vertex]:
                _pass_back(
                    ways, game, vertex, ways.via[lag, vertex], ways.flow[lag, vertex], weight
                )
    for lag in range(lags - 1, -1, -1):
        for vertex in range(size):
            if lag + 1 < lags:
                ways.flow[lag, vertex] += ways.flow[lag + 1, vertex]
            game.load[lag, vertex] += weight * ways.flow[lag, vertex]
    return constant


@inlined
def _pass_back(
    ways: Ways, game: RelaxedGame, vertex: int, via: int, paths: int, weight: int
) -> None:
    lag, tail = via // len(game.step), via % len(game.step)
    ways.flow[lag, tail] += paths
    if len(ways.along):
        for arc in arcs(ways.inward, vertex):
            ways.along[lag, arc] += weight * paths * (ways.inward.heads[arc] == tail)


@inlined
def _best_horizon(ways: Ways, game: RelaxedGame) -> int:
    """The step at which the fractional defence saves least."""
    lags, horizon = len(ways.met), len(game.arrivals)
    ways.by_step[:] = 0
    for vertex in range(game.first[1], len(game.step)):
        before = 1.0
        for lag in range(min(lags, horizon - game.step[vertex] + 1)):
            ways.by_step[game.step[vertex] + lag] += ways.met[lag, vertex] - before
            before = ways.met[lag, vertex]
    best, least, change = 0, np.inf, 0.0
    for step in range(1, horizon + 1):
        change += ways.by_step[step]
        if change + ways.available[step] < least:
            best, least = step, change + ways.available[step]
    return best
