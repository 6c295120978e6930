"""Can so many candidates be sheltered together? A search over them, on their stored paths.

Sheltering one takes a wall for each of its paths. The others then pay only for their paths that
avoid those, and path sharing bounds what the walls that are left can do. A candidate that fits in
no large enough group is conceded to the fire, which lasts even if the search is given up.
"""

from typing import NamedTuple

import numpy as np

from ffp.bounds.paths.certificate_steps import write_candidates, write_sum
from ffp.bounds.paths.routes import MOST_PATHS, Routes, work_done
from ffp.bounds.paths.sharing import (
    Loads,
    collectable,
    load_path,
    scale_to_whole,
    scaled,
    unload,
)
from ffp.bounds.position import AHEAD, WHOLE, SearchPosition, concede, credit, unreached
from ffp.certificates import log
from ffp.certificates.log import Log, is_on, write, write_step
from ffp.problem.instance import Instance
from ffp.support.compiled import Array, inlined, kernel, records, view
from ffp.support.structs import struct

_DRAFT = 1 << 22  # cells
_DEEPEST = 64
# Eight counts of paths, one for each step, are added and compared in one word.
_ONES, _HIGH = 0x0101010101010101, 0x8080808080808080


@struct
class Lookahead(NamedTuple):
    routes: Routes
    loads: Loads
    frames: Array  # one for each sheltered candidate, and the root
    slack: Array  # for each frame and step: walls that can still be built by then
    entries: Array  # each frame's candidates, with their places in `listed`
    listed: Array  # each entry's paths that avoid those taken
    is_taken: Array
    draft: Log  # of the search, which goes into the position's log as far as it has led to anything

    @classmethod
    def of(cls, instance: Instance, logging: bool = False) -> "Lookahead":
        routes = Routes.of(instance)
        room = 4 * len(routes.last_step) + 100_000
        return cls(
            routes,
            Loads.of(routes),
            frames=records(_DEEPEST + 1, "start", "end", "listed", "lacking", "weigh_at"),
            slack=np.zeros((_DEEPEST + 1, AHEAD), np.int64),
            entries=records(4 * instance.n + 100_000, "vertex", "first", "count", kind=np.uint32),
            listed=np.zeros(room, np.uint32),
            is_taken=np.zeros(instance.n + 1, np.uint8),
            draft=Log.of(_DRAFT * logging),
        )


def most_logged(instance: Instance) -> int:
    """Cells, by one look ahead."""
    return (AHEAD + 3) * (len(instance.graph.indices) + MOST_PATHS) + 2 * instance.n + _DRAFT


@kernel
def refute(position: SearchPosition, ahead: Lookahead, wanted: int, until_work: int) -> bool:
    """After `most_unreached`: True only if fewer than `wanted` can be unreached in that round."""
    routes, frames, draft = ahead.routes, ahead.frames, ahead.draft
    _open_root(position, ahead, wanted)
    depth = lasting = draft.state.used = 0
    while depth >= 0 and frames[depth].lacking > 0 and work_done(position, routes) < until_work:
        if draft.state.used > _DRAFT - 2 * AHEAD:
            break
        if _hopeless(ahead, depth):
            depth -= 1
            if depth >= 0:
                _take(ahead, depth, 0)
                frames[depth].end -= 1
            if depth == 0:
                vertex = ahead.entries[frames[0].end].vertex
                concede(position, vertex, position.counts.now + routes.counts.width)
            lasting = draft.state.used if depth <= 0 else lasting
        elif _has_room(ahead, depth):
            _move_dearest_last(ahead, depth)
            write_step(draft, log.UNREACHED, ahead.entries[frames[depth].end - 1].vertex)
            _take(ahead, depth, 1)
            _open_child(ahead, depth)
            depth += 1
        else:
            break
    for above in range(depth):
        _take(ahead, above, 0)
    if lasting:
        write_candidates(position, routes, ahead.loads)
        for cell in draft.cells[:lasting]:
            write(position.log, cell)
    return depth < 0


@inlined
def _open_root(position: SearchPosition, ahead: Lookahead, wanted: int) -> None:
    routes, root = ahead.routes, ahead.frames[0]
    candidates = routes.counts.candidates
    for index in range(candidates):
        entry = ahead.entries[index]
        entry.vertex, entry.first = routes.candidates[index], routes.first_path[index]
        entry.count = routes.first_path[index + 1] - routes.first_path[index]
    for path in range(routes.counts.paths):
        ahead.listed[path] = path
    root.start, root.end, root.listed = 0, candidates, routes.counts.paths
    root.lacking = wanted - (unreached(position) - routes.counts.lost - candidates)
    root.weigh_at = candidates * 7 // 8
    for step in range(routes.counts.width):
        ahead.slack[0, step] = credit(position, position.counts.now + step)


@view
def _paths_of(ahead: Lookahead, index: int) -> Array:
    entry = ahead.entries[np.uint64(index)]
    ahead.routes.counts.work += 8 + (1 + ahead.routes.counts.width) * entry.count
    return ahead.listed[entry.first : entry.first + entry.count]


@inlined
def _hopeless(ahead: Lookahead, depth: int) -> bool:
    frame, loads = ahead.frames[depth], ahead.loads
    size = frame.end - frame.start
    if size < frame.lacking:
        write(ahead.draft, log.SUM)
        return True
    if size > frame.weigh_at:
        return False
    unload(loads)
    for index in range(frame.start, frame.end):
        paths, total = _paths_of(ahead, index), 0
        for path in paths:
            total += loads.share[path]
        scale = scale_to_whole(total)
        for path in paths:
            load_path(ahead.routes, loads, path, scaled(loads.share[path], scale))
    most, wanted = collectable(ahead.routes, loads, ahead.slack[depth]), frame.lacking * WHOLE
    # Weigh again once enough have gone for the bound to have a chance.
    frame.weigh_at = size - 1 - int(size * (1 - wanted / max(most, wanted)) * 0.8)
    if most < wanted and is_on(ahead.draft):
        write_sum(ahead.draft, loads, ahead.slack[depth, : ahead.routes.counts.width])
    return most < wanted


@inlined
def _has_room(ahead: Lookahead, depth: int) -> bool:
    frame = ahead.frames[depth]
    paths = frame.listed - (ahead.frames[depth - 1].listed if depth else 0)
    return (
        depth < _DEEPEST
        and 2 * frame.end - frame.start < len(ahead.entries)
        and frame.listed + paths < len(ahead.listed)
    )


@inlined
def _move_dearest_last(ahead: Lookahead, depth: int) -> None:
    entries, last = ahead.entries, np.uint64(ahead.frames[depth].end - 1)
    dearest = int(last)
    for index in range(np.uint64(ahead.frames[depth].start), last):
        if entries[index].count > entries[dearest].count:
            dearest = index
    one, other = entries[last], entries[dearest]
    one.vertex, other.vertex = other.vertex, one.vertex
    one.first, other.first = other.first, one.first
    one.count, other.count = other.count, one.count


@inlined
def _take(ahead: Lookahead, depth: int, taken: int) -> None:
    """Mark or unmark the paths of a frame's last candidate."""
    width = ahead.routes.counts.width
    for path in _paths_of(ahead, ahead.frames[depth].end - 1):
        for vertex in ahead.routes.vertices[path * width : (path + 1) * width]:
            ahead.is_taken[vertex] = taken
    ahead.is_taken[-1] = 0


@inlined
def _pay(ahead: Lookahead, depth: int) -> int:
    """Set the child's slack, and return it packed with a high bit for each step."""
    slack, width = ahead.slack[depth + 1], ahead.routes.counts.width
    for step in range(width):
        slack[step] = ahead.slack[depth, step]
    for path in _paths_of(ahead, ahead.frames[depth].end - 1):
        for step in range(ahead.routes.last_step[path], width):
            slack[step] -= 1
    packed, least = np.uint64(0), slack[width - 1]
    for step in range(AHEAD - 1, -1, -1):
        if step < width:
            slack[step] = least = min(least, slack[step])
        packed = packed << np.uint64(8) | np.uint64(min(least, 127))
    return packed | np.uint64(_HIGH)  # type: ignore[return-value]


@inlined
def _open_child(ahead: Lookahead, depth: int) -> None:
    """List the candidates that can still be paid for, once the frame's last one is."""
    routes, frame, child = ahead.routes, ahead.frames[depth], ahead.frames[depth + 1]
    width, slack = np.uint64(routes.counts.width), np.uint64(_pay(ahead, depth))
    end, listed, free = np.uint64(frame.end), np.uint64(frame.listed), 0
    for index in range(np.uint64(frame.start), np.uint64(frame.end - 1)):
        first, left, fits = listed, slack, True
        for path in _paths_of(ahead, index):
            crosses = np.uint8(0)
            for cell in range(path * width, path * width + width):
                crosses |= ahead.is_taken[routes.vertices[cell]]
            avoids = np.uint64(crosses == 0)
            ahead.listed[listed] = path
            listed += avoids
            left -= avoids * (np.uint64(_ONES) << np.uint64(8 * routes.last_step[path]))
            if left & np.uint64(_HIGH) != np.uint64(_HIGH):
                fits = False
                break
        if not fits:
            listed = first
        elif listed == first:
            free += 1
        else:
            entry = ahead.entries[end]
            entry.vertex, entry.first = ahead.entries[index].vertex, first
            entry.count = listed - first
            end += np.uint64(1)
    child.start, child.end, child.listed = frame.end, end, listed
    child.lacking, child.weigh_at = frame.lacking - 1 - free, end
