"""Can so many candidates be sheltered together? A search over them, on their stored paths.

Sheltering one takes a wall for each of its paths. The others then pay only for their paths that
avoid those, and path sharing bounds what the walls that are left can do. A candidate that fits in
no large enough group is conceded to the fire, which lasts even if the search is given up.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.paths.routes import CANDIDATES, LOST, PATHS, WIDTH, Routes
from ffp.bounds.paths.sharing import (
    WHOLE,
    Loads,
    collectable,
    load_path,
    scale_to_whole,
    scaled,
    unload,
)
from ffp.bounds.position import AHEAD, NOW, WORK, Position, concede, credit, unreached
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, inlined, kernel, view

# The columns of `Lookahead.entries` and of `Lookahead.frames`.
VERTEX, FIRST, COUNT = range(3)
START, END, LISTED, LACKING, WEIGH_AT = range(5)
_DEEPEST = 64
# Eight counts of paths, one for each step, are added and compared in one word.
_ONES, _HIGH = 0x0101010101010101, 0x8080808080808080


class Lookahead(NamedTuple):
    routes: Routes
    loads: Loads
    frames: Array  # one for each sheltered candidate, and the root
    slack: Array  # for each frame and step: walls that can still be built by then
    entries: Array  # each frame's candidates, with their places in `listed`
    listed: Array  # each entry's paths that avoid those taken
    is_taken: Array

    @classmethod
    def of(cls, instance: Instance) -> "Lookahead":
        routes = Routes.of(instance)
        room = 4 * len(routes.last_step) + 100_000
        return cls(
            routes,
            Loads.of(routes),
            frames=np.zeros((_DEEPEST + 1, 5), np.int64),
            slack=np.zeros((_DEEPEST + 1, AHEAD), np.int64),
            entries=np.zeros((4 * instance.n + 100_000, 3), np.uint32),
            listed=np.zeros(room, np.uint32),
            is_taken=np.zeros(instance.n + 1, np.uint8),
        )


@kernel
def refute(position: Position, ahead: Lookahead, wanted: int, until_work: int) -> bool:
    """After `most_unreached`: True only if fewer than `wanted` can be unreached in that round."""
    width = ahead.routes.counts[WIDTH]
    _open_root(position, ahead, wanted)
    depth = 0
    while ahead.frames[depth, LACKING] > 0 and position.counts[WORK] < until_work:
        if _hopeless(position, ahead, depth):
            if depth == 0:
                return True
            depth -= 1
            _take(ahead, depth, 0)
            ahead.frames[depth, END] -= 1
            if depth == 0:
                vertex = ahead.entries[ahead.frames[0, END], VERTEX]
                concede(position, vertex, position.counts[NOW] + width)
        elif _has_room(ahead, depth):
            _move_dearest_last(ahead, depth)
            _take(ahead, depth, 1)
            _open_child(position, ahead, depth)
            depth += 1
        else:
            break
    for above in range(depth):
        _take(ahead, above, 0)
    return False


@inlined
def _open_root(position: Position, ahead: Lookahead, wanted: int) -> None:
    routes, root = ahead.routes, ahead.frames[0]
    candidates = routes.counts[CANDIDATES]
    for index in range(candidates):
        entry = ahead.entries[index]
        entry[VERTEX], entry[FIRST] = routes.candidates[index], routes.first_path[index]
        entry[COUNT] = routes.first_path[index + 1] - routes.first_path[index]
    for path in range(routes.counts[PATHS]):
        ahead.listed[path] = path
    root[START], root[END], root[LISTED] = 0, candidates, routes.counts[PATHS]
    root[LACKING] = wanted - (unreached(position) - routes.counts[LOST] - candidates)
    root[WEIGH_AT] = candidates * 7 // 8
    for step in range(routes.counts[WIDTH]):
        ahead.slack[0, step] = credit(position, position.counts[NOW] + step)


@view
def _paths_of(ahead: Lookahead, index: int) -> Array:
    entry = ahead.entries[np.uint64(index)]
    return ahead.listed[entry[FIRST] : entry[FIRST] + entry[COUNT]]


@inlined
def _hopeless(position: Position, ahead: Lookahead, depth: int) -> bool:
    frame, loads = ahead.frames[depth], ahead.loads
    size = frame[END] - frame[START]
    if size < frame[LACKING]:
        return True
    if size > frame[WEIGH_AT]:
        return False
    unload(loads)
    paths = 0
    for index in range(frame[START], frame[END]):
        total = 0
        for path in _paths_of(ahead, index):
            total += loads.share[path]
        scale = scale_to_whole(total)
        for path in _paths_of(ahead, index):
            load_path(ahead.routes, loads, path, scaled(loads.share[path], scale))
        paths += len(_paths_of(ahead, index))
    cells = paths * ahead.routes.counts[WIDTH]
    position.counts[WORK] += 60 + 3 * cells + 8 * (size + loads.size[0])
    most, wanted = collectable(ahead.routes, loads, ahead.slack[depth]), frame[LACKING] * WHOLE
    # Weigh again once enough have gone for the bound to have a chance.
    frame[WEIGH_AT] = size - 1 - int(size * (1 - wanted / max(most, wanted)) * 0.8)
    return most < wanted


@inlined
def _has_room(ahead: Lookahead, depth: int) -> bool:
    frame = ahead.frames[depth]
    paths = frame[LISTED] - (ahead.frames[depth - 1, LISTED] if depth else 0)
    return (
        depth < _DEEPEST
        and 2 * frame[END] - frame[START] < len(ahead.entries)
        and frame[LISTED] + paths < len(ahead.listed)
    )


@inlined
def _move_dearest_last(ahead: Lookahead, depth: int) -> None:
    entries, last = ahead.entries, np.uint64(ahead.frames[depth, END] - 1)
    dearest = int(last)
    for index in range(np.uint64(ahead.frames[depth, START]), last):
        if entries[index, COUNT] > entries[dearest, COUNT]:
            dearest = index
    for column in range(3):
        entries[last, column], entries[dearest, column] = (
            entries[dearest, column],
            entries[last, column],
        )


@inlined
def _take(ahead: Lookahead, depth: int, taken: int) -> None:
    """Mark or unmark the paths of a frame's last candidate."""
    width = ahead.routes.counts[WIDTH]
    for path in _paths_of(ahead, ahead.frames[depth, END] - 1):
        for vertex in ahead.routes.vertices[path * width : (path + 1) * width]:
            ahead.is_taken[vertex] = taken
    ahead.is_taken[-1] = 0


@inlined
def _pay(ahead: Lookahead, depth: int) -> int:
    """Set the child's slack, and return it packed with a high bit for each step."""
    slack, width = ahead.slack[depth + 1], ahead.routes.counts[WIDTH]
    for step in range(width):
        slack[step] = ahead.slack[depth, step]
    for path in _paths_of(ahead, ahead.frames[depth, END] - 1):
        for step in range(ahead.routes.last_step[path], width):
            slack[step] -= 1
    packed, least = np.uint64(0), slack[width - 1]
    for step in range(AHEAD - 1, -1, -1):
        if step < width:
            slack[step] = least = min(least, slack[step])
        packed = packed << np.uint64(8) | np.uint64(min(least, 127))
    return packed | np.uint64(_HIGH)  # type: ignore[return-value]


@inlined
def _open_child(position: Position, ahead: Lookahead, depth: int) -> None:
    """List the candidates that can still be paid for, once the frame's last one is."""
    routes, frame, child = ahead.routes, ahead.frames[depth], ahead.frames[depth + 1]
    width, slack = np.uint64(routes.counts[WIDTH]), np.uint64(_pay(ahead, depth))
    end, listed, free, scanned = np.uint64(frame[END]), np.uint64(frame[LISTED]), 0, 0
    for index in range(np.uint64(frame[START]), np.uint64(frame[END] - 1)):
        first, left, fits = listed, slack, True
        for path in _paths_of(ahead, index):
            crosses = np.uint8(0)
            for cell in range(path * width, path * width + width):
                crosses |= ahead.is_taken[routes.vertices[cell]]
            avoids = np.uint64(crosses == 0)
            ahead.listed[listed] = path
            listed += avoids
            left -= avoids * (np.uint64(_ONES) << np.uint64(8 * routes.last_step[path]))
            scanned += 1
            if left & np.uint64(_HIGH) != np.uint64(_HIGH):
                fits = False
                break
        if not fits:
            listed = first
        elif listed == first:
            free += 1
        else:
            entry = ahead.entries[end]
            entry[VERTEX], entry[FIRST] = ahead.entries[index, VERTEX], first
            entry[COUNT] = listed - first
            end += np.uint64(1)
    child[START], child[END], child[LISTED] = frame[END], end, listed
    child[LACKING], child[WEIGH_AT] = frame[LACKING] - 1 - free, end
    position.counts[WORK] += 60 + scanned * (2 + np.int64(width)) + 8 * (frame[END] - frame[START])
