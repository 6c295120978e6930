"""For each vertex, paths by which the fire would reach it in time, and which share no vertex.

A path is stored from the vertex's neighbour back to where the fire is sure to come. A *step* is a
round, counted from the position's `now`. Any such paths give a true bound; the more there are and
the more evenly they are spread, the better it is.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.bounds.position import (
    AHEAD,
    NEVER,
    SearchPosition,
    concede,
    credit,
    successors,
    threatened,
)
from ffp.certificates import log
from ffp.certificates.log import is_on, write, write_step
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, arcs, inlined, kernel, record
from ffp.support.structs import struct

MOST_PATHS = 32  # for one vertex
_MOST_CELLS = 200_000_000


@struct
class Routes(NamedTuple):
    counts: Any  # `reach` caps the arcs that are surveyed, and so the time of a call
    # A search from the threatened vertices, as if no more walls were built.
    seen: Array  # in order of step
    step: Array
    inward: Array  # each vertex's neighbours in order of step, at the places of its arcs
    inward_end: Array
    stamp: Array  # marks the vertices that the paths of the vertex in hand have tried
    traffic: Array  # the paths through a vertex
    latest: Array  # the last step at which a path passes a vertex
    # A candidate is a vertex that has paths, and few enough that all might be cut.
    candidates: Array
    first_path: Array
    vertices: Array  # `width` cells for each path, filled up with the dummy vertex n
    last_step: Array  # by which a path must be cut
    ending: Array  # how many paths of the vertex in hand end at each step
    undefendable: Array  # a flag for each vertex; empty if there are none

    @classmethod
    def of(cls, instance: Instance) -> "Routes":
        n, paths = instance.n, len(instance.graph.indices) + MOST_PATHS + 1
        counts = ("seen", "stamp", "width", "candidates", "paths", "lost", "work")
        return cls(
            counts=record(reach=paths, **dict.fromkeys(counts, 0)),
            seen=np.zeros(n, np.uint32),
            step=np.full(n, NEVER, np.uint32),
            inward=np.zeros(paths, np.uint32),
            inward_end=np.zeros(n, np.uint32),
            stamp=np.zeros(n, np.int64),
            traffic=np.zeros(n + 1, np.uint32),
            latest=np.zeros(n + 1, np.uint8),
            candidates=np.zeros(n, np.uint32),
            first_path=np.zeros(n + 1, np.uint32),
            vertices=np.zeros(min(AHEAD * paths, _MOST_CELLS), np.uint32),
            last_step=np.zeros(paths, np.uint8),
            ending=np.zeros(AHEAD, np.int64),
            undefendable=~instance.defendable[: n if instance.rules.undefendable else 0],
        )


@kernel
def find_routes(position: SearchPosition, routes: Routes, width: int) -> None:
    """Sort the unreached vertices by what it takes to keep them so for `width` more rounds.

    Some become candidates. `lost` counts those that cannot be kept, which the position is told
    of. The rest have no path, and are taken to be safe.
    """
    counts, round_ = routes.counts, position.counts.now + width
    _survey(position, routes, width)
    write_step(position.log, log.LOOK, round_)
    counts.width, counts.candidates, counts.paths, counts.lost = width, 0, 0, 0
    for vertex in routes.seen[: counts.seen]:
        if routes.step[vertex] == 0:
            continue
        if position.reached_by[vertex] <= round_:
            counts.lost += 1
            continue
        if (counts.paths + MOST_PATHS) * width > len(routes.vertices):
            continue
        found = _route(position, routes, vertex)
        if found < 0 or _are_too_many(position, routes):
            write_step(position.log, log.PATHS, vertex)
            for path in range(counts.paths, counts.paths + found * is_on(position.log)):
                write_path(position, routes, path, 1)
            concede(position, vertex, round_)
            counts.lost += 1
        elif found > 0:
            _store(routes, vertex, found)
    routes.first_path[counts.candidates] = counts.paths


@inlined
def _survey(position: SearchPosition, routes: Routes, width: int) -> None:
    now = position.counts.now
    for vertex in routes.seen[: routes.counts.seen]:
        routes.step[vertex] = NEVER
        routes.traffic[vertex] = routes.latest[vertex] = 0
    size, done = np.uint64(0), np.uint64(0)
    for vertex in threatened(position):
        if not position.is_wall[vertex]:
            routes.seen[size], routes.step[vertex] = vertex, 0
            size += np.uint64(1)
    reach = routes.counts.reach
    while done < size and routes.step[routes.seen[done]] < width and reach > 0:
        vertex = routes.seen[done]
        reach -= len(arcs(position.graph, vertex))
        done += np.uint64(1)
        for other in successors(position, vertex):
            if position.reached_by[other] > now:
                if routes.step[other] == NEVER:
                    routes.seen[size], routes.step[other] = other, routes.step[vertex] + 1
                    routes.inward_end[other] = position.inward.start[other]
                    size += np.uint64(1)
                routes.inward[routes.inward_end[other]] = vertex
                routes.inward_end[other] += 1
    routes.counts.seen = size


@inlined
def _inward(position: SearchPosition, routes: Routes, vertex: int) -> range:
    routes.counts.work += 24
    return range(np.uint64(position.inward.start[vertex]), np.uint64(routes.inward_end[vertex]))


@inlined
def _route(position: SearchPosition, routes: Routes, vertex: int) -> int:
    """Write a vertex's paths after those stored. Returns their count, or -1 for one with no cut."""
    now, width = position.counts.now, routes.counts.width
    routes.counts.stamp += 1
    routes.stamp[vertex] = routes.counts.stamp
    routes.ending[:] = 0
    found, most = 0, credit(position, now + width - 1)
    for arc in _inward(position, routes, vertex):
        start = routes.inward[arc]
        if routes.stamp[start] == routes.counts.stamp:
            continue
        path = routes.counts.paths + found
        cells = routes.vertices[path * width : (path + 1) * width]
        length = _trace(position, routes, start, cells)
        if length:
            last_step = np.int64(routes.step[cells[length - 1]]) + length - 1
            cells[length:] = len(routes.step)
            if len(routes.undefendable):
                last_step -= _strike_undefendable(routes, cells, length)
                if cells[0] == len(routes.step):
                    return -1
            routes.last_step[path] = last_step
            routes.ending[last_step] += 1
            found += 1
            if found > most or found == MOST_PATHS:
                break
    return found


@inlined
def _are_too_many(position: SearchPosition, routes: Routes) -> bool:
    due = 0
    for step in range(routes.counts.width):
        due += routes.ending[step]
        if due > credit(position, position.counts.now + step):
            return True
    return False


@inlined
def write_path(position: SearchPosition, routes: Routes, path: int, weight: int) -> None:
    width = length = routes.counts.width
    while routes.vertices[path * width + length - 1] == len(routes.step):
        length -= 1
    write(position.log, weight)
    write(position.log, position.counts.now + routes.last_step[path] + 1 - length)
    write(position.log, length)
    for back in range(length - 1, -1, -1):
        write(position.log, routes.vertices[path * width + back])


@inlined
def paths_of(routes: Routes, candidate: int) -> range:
    paths = range(routes.first_path[candidate], routes.first_path[candidate + 1])
    routes.counts.work += 2 * routes.counts.width * len(paths)
    return paths


@inlined
def work_done(position: SearchPosition, routes: Routes) -> int:
    """As in `position.py`, it is counted where paths and vertices are listed."""
    return position.counts.work + routes.counts.work


@inlined
def _trace(position: SearchPosition, routes: Routes, start: int, cells: Array) -> int:
    """Walk back to the fire over vertices not yet tried. Returns the path's length, or 0."""
    stamp, now = routes.counts.stamp, position.counts.now
    cells[0], routes.stamp[start], length = start, stamp, 1
    while length:
        vertex = cells[np.uint64(length - 1)]
        if position.reached_by[vertex] <= now + np.int64(routes.step[vertex]):
            break
        allowed, best, least = len(cells) - 1 - length, np.int64(-1), np.int64(NEVER)
        for arc in _inward(position, routes, vertex):
            other = routes.inward[arc]
            if routes.step[other] > allowed:
                break
            if routes.stamp[other] != stamp and routes.traffic[other] < least:
                best, least = np.int64(other), np.int64(routes.traffic[other])
                allowed = int(np.int64(routes.step[other]))
        if best < 0:
            length -= 1
        else:
            cells[np.uint64(length)], routes.stamp[np.uint64(best)] = best, stamp
            length += 1
    return length


@inlined
def _strike_undefendable(routes: Routes, cells: Array, length: int) -> int:
    """No wall stands on these, so they become dummies, and other paths may share them.

    The path is moved up to begin with a vertex that is left. Returns by how many cells.
    """
    dummy, moved = len(routes.step), 0
    for back in range(length):
        vertex, cells[back] = cells[back], dummy
        if not routes.undefendable[vertex]:
            cells[back - moved] = vertex
        else:
            routes.stamp[vertex] = 0
            moved += moved == back
    return moved


@inlined
def _store(routes: Routes, vertex: int, found: int) -> None:
    counts, width = routes.counts, routes.counts.width
    routes.candidates[counts.candidates] = vertex
    routes.first_path[counts.candidates] = counts.paths
    for path in range(counts.paths, counts.paths + found):
        for back in range(width):
            other = routes.vertices[np.uint64(path * width + back)]
            routes.traffic[other] += 1
            step = routes.last_step[path] - back
            routes.latest[other] = max(routes.latest[other], step)
    counts.candidates += 1
    counts.paths += found
