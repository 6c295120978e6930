"""For each vertex, paths by which the fire would reach it in time, and which share no vertex.

A path is stored from the vertex's neighbour back to where the fire is sure to come. A *step* is a
round, counted from the position's `now`. Any such paths give a true bound; the more there are and
the more evenly they are spread, the better it is.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.position import AHEAD, NEVER, NOW, WORK, Position, concede, credit, threatened
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, arcs, inlined, kernel

# The cells of `Routes.counts`. REACH caps the arcs that are surveyed, and so the time of a call.
SEEN, STAMP, WIDTH, CANDIDATES, PATHS, LOST, REACH = range(7)
MOST_PATHS = 32  # for one vertex
_MOST_CELLS = 200_000_000


class Routes(NamedTuple):
    counts: Array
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
    vertices: Array  # WIDTH cells for each path, filled up with the dummy vertex n
    last_step: Array  # by which a path must be cut
    ending: Array  # how many paths of the vertex in hand end at each step
    undefendable: Array  # a flag for each vertex; empty if there are none

    @classmethod
    def of(cls, instance: Instance) -> "Routes":
        n, paths = instance.n, len(instance.graph.indices) + MOST_PATHS + 1
        return cls(
            counts=np.array([0, 0, 0, 0, 0, 0, paths], np.int64),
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
def find_routes(position: Position, routes: Routes, width: int) -> None:
    """Sort the unreached vertices by what it takes to keep them so for `width` more rounds.

    Some become candidates. `LOST` counts those that cannot be kept, which the position is told
    of. The rest have no path, and are taken to be safe.
    """
    counts, round_ = routes.counts, position.counts[NOW] + width
    _survey(position, routes, width)
    counts[WIDTH], counts[CANDIDATES], counts[PATHS], counts[LOST] = width, 0, 0, 0
    for vertex in routes.seen[: counts[SEEN]]:
        if routes.step[vertex] == 0:
            continue
        if position.reached_by[vertex] <= round_:
            counts[LOST] += 1
            continue
        if (counts[PATHS] + MOST_PATHS) * width > len(routes.vertices):
            continue
        found = _route(position, routes, vertex)
        if found < 0:
            concede(position, vertex, round_)
            counts[LOST] += 1
        elif found > 0:
            _store(routes, vertex, found)
    routes.first_path[counts[CANDIDATES]] = counts[PATHS]


@inlined
def _survey(position: Position, routes: Routes, width: int) -> None:
    graph, now = position.graph, position.counts[NOW]
    for vertex in routes.seen[: routes.counts[SEEN]]:
        routes.step[vertex] = NEVER
        routes.traffic[vertex] = routes.latest[vertex] = 0
    size, done = np.uint64(0), np.uint64(0)
    for vertex in threatened(position):
        if not position.is_wall[vertex]:
            routes.seen[size], routes.step[vertex] = vertex, 0
            size += np.uint64(1)
    reach = routes.counts[REACH]
    while done < size and routes.step[routes.seen[done]] < width and reach > 0:
        vertex = routes.seen[done]
        reach -= len(arcs(graph, vertex))
        done += np.uint64(1)
        for arc in arcs(graph, vertex):
            other = graph.heads[arc]
            if position.reached_by[other] > now:
                if routes.step[other] == NEVER:
                    routes.seen[size], routes.step[other] = other, routes.step[vertex] + 1
                    routes.inward_end[other] = position.inward.start[other]
                    size += np.uint64(1)
                routes.inward[routes.inward_end[other]] = vertex
                routes.inward_end[other] += 1
        position.counts[WORK] += 3 * len(arcs(graph, vertex))
    routes.counts[SEEN] = size


@inlined
def _inward(position: Position, routes: Routes, vertex: int) -> range:
    return range(np.uint64(position.inward.start[vertex]), np.uint64(routes.inward_end[vertex]))


@inlined
def _route(position: Position, routes: Routes, vertex: int) -> int:
    """Write a vertex's paths after those stored. Returns their count, or -1 if it is too high."""
    now, width = position.counts[NOW], routes.counts[WIDTH]
    routes.counts[STAMP] += 1
    routes.stamp[vertex] = routes.counts[STAMP]
    routes.ending[:] = 0
    found, most = 0, credit(position, now + width - 1)
    for arc in _inward(position, routes, vertex):
        start = routes.inward[arc]
        if routes.stamp[start] == routes.counts[STAMP]:
            continue
        path = routes.counts[PATHS] + found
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
    due = 0
    for step in range(width):
        due += routes.ending[step]
        if due > credit(position, now + step):
            return -1
    return found


@inlined
def _trace(position: Position, routes: Routes, start: int, cells: Array) -> int:
    """Walk back to the fire over vertices not yet tried. Returns the path's length, or 0."""
    stamp, now = routes.counts[STAMP], position.counts[NOW]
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
        position.counts[WORK] += 20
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
    counts, width = routes.counts, routes.counts[WIDTH]
    routes.candidates[counts[CANDIDATES]] = vertex
    routes.first_path[counts[CANDIDATES]] = counts[PATHS]
    for path in range(counts[PATHS], counts[PATHS] + found):
        for back in range(width):
            other = routes.vertices[np.uint64(path * width + back)]
            routes.traffic[other] += 1
            step = routes.last_step[path] - back
            routes.latest[other] = max(routes.latest[other], step)
    counts[CANDIDATES] += 1
    counts[PATHS] += found
