"""Path sharing: each candidate spreads a weight of one over its paths, in any shares.

Every vertex of a path is loaded with the path's share. The walls that shelter a candidate then
collect all of its weight, so no walls shelter more candidates than the most that they can collect.
Loads are whole numbers, and a candidate's shares are rounded so that they add up to WHOLE or more.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.bounds.heaviest import admit, total
from ffp.bounds.paths.routes import Routes, find_routes, paths_of
from ffp.bounds.position import AHEAD, WHOLE, SearchPosition, credit, unreached
from ffp.support.compiled import Array, inlined, kernel, record
from ffp.support.structs import struct


@struct
class Loads(NamedTuple):
    loaded: Array  # the vertices that have a load
    counts: Any  # how many they are
    load: Array
    share: Array  # of each path; never 0
    price: Array  # floating point, and only used to choose shares
    least: Array  # for each step, the lightest load that a wall of that step collects
    by_step: Array  # the loads, grouped by their vertices' latest step
    group: Array
    top: Array
    credits: Array

    @classmethod
    def of(cls, routes: Routes) -> "Loads":
        n = len(routes.step)
        return cls(
            loaded=np.zeros(n + 2, np.uint32),
            counts=record(loaded=0),
            load=np.zeros(n + 1, np.int64),
            share=np.zeros(len(routes.last_step), np.int32),
            price=np.zeros(n + 1, np.float32),
            least=np.zeros(AHEAD, np.int64),
            by_step=np.zeros((AHEAD, n + 1), np.int64),
            group=np.zeros(AHEAD, np.int64),
            top=np.zeros(n + 1, np.int64),
            credits=np.zeros(AHEAD, np.int64),
        )


@kernel
def most_unreached(
    position: SearchPosition, routes: Routes, loads: Loads, width: int, enough: int, passes: int
) -> int:
    """A bound on u(now + width), improved `passes` times or until it is below `enough`."""
    find_routes(position, routes, width)
    for step in range(width):
        loads.credits[step] = credit(position, position.counts.now + step)
    most = routes.counts.candidates
    safe = unreached(position) - routes.counts.lost - most
    if safe + most < enough or safe >= enough > 0:
        return safe + most
    _share_equally(routes, loads)
    for done in range(passes + 1):
        if done:
            _share_better(routes, loads)
        most = min(most, collectable(routes, loads, loads.credits) // WHOLE)
        if safe + most < enough:
            break
    return safe + most


@inlined
def unload(loads: Loads) -> None:
    for vertex in loads.loaded[: loads.counts.loaded]:
        loads.load[vertex] = 0
    loads.counts.loaded = 0
    loads.load[-1] = 1  # so that the dummy vertex is never listed


@inlined
def load_path(routes: Routes, loads: Loads, path: int, share: int) -> None:
    width, size = np.uint64(routes.counts.width), np.uint64(loads.counts.loaded)
    for cell in range(np.uint64(path) * width, np.uint64(path + 1) * width):
        vertex = routes.vertices[cell]
        loads.loaded[size] = vertex
        size += np.uint64(loads.load[vertex] == 0)
        loads.load[vertex] += share
    loads.counts.loaded = size
    routes.counts.work += 2 * routes.counts.width


@kernel
def collectable(routes: Routes, loads: Loads, slack: Array) -> int:
    """The most that walls can collect, if at most `slack[s]` of them are built by step s.

    A wall collects nothing after its vertex's latest step. So the walls of step s choose among
    the vertices of step s or later, and taking the heaviest that fit is best.
    """
    width = routes.counts.width
    routes.counts.work += 60 + 8 * loads.counts.loaded
    loads.group[:] = 0
    for vertex in loads.loaded[: loads.counts.loaded]:
        step = routes.latest[vertex]
        loads.by_step[step, np.uint64(loads.group[step])] = loads.load[vertex]
        loads.group[step] += 1
    held = 0
    for step in range(width):
        room = min(slack[step], loads.counts.loaded)
        if room > held:  # zeros in front would break the heap, so it is built again
            for load in loads.top[:held]:
                if load:  # an empty place is no vertex, and a row has room for the vertices only
                    loads.by_step[step, loads.group[step]] = load
                    loads.group[step] += 1
            loads.top[:room] = 0
            held = room
        if held:
            top = loads.top[:held]
            for load in loads.by_step[step, : loads.group[step]]:
                admit(top, load)
        loads.least[step] = loads.top[0] if held else WHOLE * WHOLE
    return total(loads.top[:held])


@inlined
def _share_equally(routes: Routes, loads: Loads) -> None:
    unload(loads)
    for candidate in range(routes.counts.candidates):
        paths = paths_of(routes, candidate)
        share = int(-(-WHOLE // np.int64(len(paths))))
        for path in paths:
            loads.share[path] = share
            load_path(routes, loads, path, share)


@inlined
def _share_better(routes: Routes, loads: Loads) -> None:
    """After `collectable`: move weight to the paths on which walls would collect little."""
    width = routes.counts.width
    for step in range(width - 2, -1, -1):
        loads.least[step] = max(loads.least[step], loads.least[step + 1])
    for vertex in loads.loaded[: loads.counts.loaded]:
        ratio = loads.load[vertex] / (loads.least[routes.latest[vertex]] + WHOLE / 100)
        loads.price[vertex] = 0.01 + (ratio if width == 1 else ratio**3 / (1 + ratio**3))
    unload(loads)
    for candidate in range(routes.counts.candidates):
        total = 0
        for path in paths_of(routes, candidate):
            price = 0.0
            for vertex in routes.vertices[path * width : (path + 1) * width]:
                price += loads.price[vertex]
            loads.share[path] = 1 + int(loads.share[path] / (100 * price))
            total += loads.share[path]
        scale = scale_to_whole(total)
        for path in paths_of(routes, candidate):
            loads.share[path] = scaled(loads.share[path], scale)
            load_path(routes, loads, path, loads.share[path])


@inlined
def scale_to_whole(total: int) -> int:
    """Shares that add up to `total` add up to more than WHOLE once they are `scaled` by this."""
    return (WHOLE << 24) // total + 1


@inlined
def scaled(share: int, scale: int) -> int:
    return (share * scale >> 24) + 1
