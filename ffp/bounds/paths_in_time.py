"""The fire's side of the relaxation in a game with time. docs/proofs.md has the argument.

A path may go on at a higher *level* j. It is then taken to be j − 1 delays later, must still end
before the horizon, and counts each defence as 1/j.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.bounds.relaxation import RelaxedGame
from ffp.problem.budget import CrewSchedule
from ffp.problem.clock import weighted_matrix
from ffp.problem.instance import Instance
from ffp.support.compiled import Adjacency, Array, arcs, inlined, kernel, record, records
from ffp.support.structs import struct

_LEVELS, _WHOLE = (1, 2, 3, 4, 6, 12), 12  # each divides a whole defence
_FEWEST_VERTICES, _MOST_VERTICES = 500, 60_000
_MOST_STEPS, _MOST_WORTH = 40, 2**22
_MOST_PATHS, _PATHS_PER_VERTEX = 1_500_000, 200
_BUCKETS = 4096
_FIRST_SLACK = 0.3


@struct
class Search(NamedTuple):
    """A path is a vertex and the path before it. Path 0 is none."""

    graph: Adjacency
    ticks: Array
    fires: Array
    worth: Array
    defendable: Array
    ready: Array  # for each step, the earliest arrival that it is in time for
    levels: Array
    delay: int
    walls_burn: bool
    end: int  # a path arrives before this tick
    shift: int  # from a tick to its bucket
    paths: Array
    time: Array
    met: Array  # the defence before the path's last vertex
    flow: Array
    due: Array  # a linked list of paths for each bucket
    least: Array  # that any path so far has met, by level and vertex
    best: Array  # for each vertex, the last path whose defences could save it,
    best_met: Array  # and those defences
    passing: Array  # the paths of one answer, by lag and vertex
    counts: Any


class PathsInTime:
    """For the vertices that the fire reaches first. The others count as saved."""

    def __init__(self, instance: Instance, most_vertices: int = _MOST_VERTICES) -> None:
        clock, arrival = instance.clock, instance.unchecked
        size = int(np.clip(most_vertices, _FEWEST_VERTICES, _MOST_VERTICES)) + len(instance.fires)
        size = min(size, int((arrival < clock.horizon).sum()))
        order = np.argsort(arrival, kind="stable")[:size]
        levels = np.array([j for j in _LEVELS if (j - 1) * clock.delay < clock.horizon])
        end = min(
            clock.horizon, 3 * int(arrival[order[-1]]) + int(levels[-1] - 1) * clock.delay + 1
        )
        ready, arrivals = _steps(CrewSchedule.of(instance), end)
        steps = np.searchsorted(ready, arrival[order], "right") - 1
        self.game = RelaxedGame.of(steps, arrivals, len(arrivals))

        weights = instance.weights[order]
        self._unit = 1 + int(weights.sum()) // _MOST_WORTH  # what is rounded off counts as saved
        worth = weights // self._unit
        self.most = int(instance.weights.sum())
        self._outside = self.most - self._unit * int(worth.sum())
        near = weighted_matrix(instance.graph, clock.ticks.astype(np.int64))[order][:, order]
        room = min(_MOST_PATHS, _PATHS_PER_VERTEX * size * len(levels)) + len(instance.fires)
        self._search = Search(
            graph=Adjacency.of(near),
            ticks=near.data,
            fires=np.flatnonzero(arrival[order] == 0),
            worth=worth,
            defendable=instance.defendable[order] & (arrival[order] > 0),
            ready=np.append(ready, end),
            levels=levels,
            delay=clock.delay,
            walls_burn=bool(instance.rules.delay),
            end=end,
            shift=(end // _BUCKETS).bit_length(),
            paths=records(room + 1, "vertex", "level", "lag", "before", "next", kind=np.int32),
            time=np.zeros(room + 1, np.int64),
            met=np.zeros(room + 1, np.float32),
            flow=np.zeros(room + 1, np.int64),
            due=np.zeros(_BUCKETS, np.int32),
            least=np.zeros((len(levels), size), np.float32),
            best=np.zeros(size, np.int32),
            best_met=np.zeros(size, np.float32),
            passing=np.zeros(self.game.load.shape, np.int64),
            counts=record(paths=0, slack=0.0),
        )
        self._least_slack = 0.002
        self.work = 40 * near.nnz * len(levels) + 4 * self.game.load.size

    def answer(self, weight: int) -> int:
        """A later path to a vertex is followed only if it meets less by the *slack*."""
        search = self._search
        search.counts.slack = max(self._least_slack, _FIRST_SLACK / weight**0.5)
        _find_paths(search, self.game)
        if search.counts.paths == len(search.paths):
            self._least_slack = 1.3 * search.counts.slack
        return _WHOLE * _load_paths(search, self.game, weight)

    def saved(self, cut: int, weight: int) -> int:
        return self._outside + self._unit * (cut // (_WHOLE * weight))


def _steps(crews: CrewSchedule, end: int) -> tuple[Array, Array]:
    """When each is ready, and its firefighters. Step 0 has none. Of too many, some come sooner."""
    count = int(np.searchsorted(crews.ready, end))
    firsts = np.arange(count)
    if count > _MOST_STEPS:
        firsts = np.unique(np.geomspace(4, count + 3, _MOST_STEPS).round().astype(int)) - 4
    so_far = np.append(0, crews.available)[np.append(firsts, count)]
    return np.append(0, crews.ready[firsts]), np.diff(so_far, prepend=0)


@kernel
def _find_paths(search: Search, game: RelaxedGame) -> None:
    """Nearly in order of time. The order can only make a path less good."""
    search.least[:] = 2
    search.best_met[:] = 1
    search.counts.paths, step = 1, 0
    for fire in search.fires:
        _add(search, fire, 0, 0, 0.0, 0)
    for bucket in range(len(search.due)):
        while search.due[bucket]:
            while search.ready[step + 1] <= bucket << search.shift:
                step += 1
            index = search.due[bucket]
            search.due[bucket] = search.paths[index].next
            _follow(search, game, index, step)


@inlined
def _follow(search: Search, game: RelaxedGame, index: int, step: int) -> None:
    path, time, met = search.paths[index], search.time[index], search.met[index]
    vertex: Any = np.uint32(path.vertex)
    level: Any = np.uint32(path.level)
    if met > search.least[level, vertex] - search.counts.slack:
        return
    search.least[level, vertex] = met
    while search.ready[step + 1] <= time:
        step += 1
    path.lag = step - game.step[vertex]
    own = game.defence[path.lag, vertex] / search.levels[level] * search.defendable[vertex]
    saving = met if search.walls_burn else met + own
    if saving < search.best_met[vertex]:
        search.best_met[vertex] = saving
        search.best[vertex] = path.before if search.walls_burn else index
    if level + 1 < len(search.levels):
        waited = (search.levels[level + 1] - search.levels[level]) * search.delay
        _add(search, vertex, level + 1, time + waited, met, path.before)
    if met + own < 1:
        for arc in arcs(search.graph, vertex):
            _add(search, search.graph.heads[arc], level, time + search.ticks[arc], met + own, index)


@inlined
def _add(search: Search, vertex: int, level: int, time: int, met: float, before: int) -> None:
    index = search.counts.paths
    is_better = met <= search.least[np.uint32(level), np.uint32(vertex)] - search.counts.slack
    if is_better and time < search.end and index < len(search.paths):
        path, bucket = search.paths[index], time >> search.shift
        path.vertex, path.level, path.before, path.next = vertex, level, before, search.due[bucket]
        search.time[index], search.met[index], search.flow[index] = time, met, 0
        search.due[bucket] = index
        search.counts.paths += 1


@kernel
def _load_paths(search: Search, game: RelaxedGame, weight: int) -> int:
    """Returns the worth of the vertices that have no path."""
    without = 0
    search.flow[0] = 0
    for vertex in range(len(search.worth)):
        if search.best_met[vertex] < 1:
            search.flow[search.best[vertex]] += search.worth[vertex]
        else:
            without += search.worth[vertex]
    search.passing[:] = 0
    for index in range(search.counts.paths - 1, 0, -1):
        flow = search.flow[index]
        if flow:
            path = search.paths[index]
            search.flow[path.before] += flow
            if search.defendable[path.vertex]:
                share = _WHOLE // search.levels[path.level]
                search.passing[path.lag, path.vertex] += share * flow
    for lag in range(len(game.load) - 1, -1, -1):
        for vertex in range(len(search.worth)):
            if lag + 1 < len(game.load):
                search.passing[lag, vertex] += search.passing[lag + 1, vertex]
            game.load[lag, vertex] += weight * search.passing[lag, vertex]
    return without
