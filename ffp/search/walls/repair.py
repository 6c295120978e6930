"""Changing the walls, and repairing only the arrival times that the change affects.

A change is tried with `try_flips`, then kept with `commit` or taken back with `undo`. Each costs in
proportion to the arcs of the vertices whose time changes.
"""

import numpy as np

from ffp.search.walls.fire import Fire, delist, enlist
from ffp.search.walls.timing import Timing, repair_arrivals, restore_arrivals
from ffp.support.compiled import arcs, inlined


@inlined
def flip(fire: Fire, vertex: int) -> None:
    """Make it part of the next change that a wall is opened, or another vertex becomes one."""
    if not fire.is_flipped[vertex] and fire.defendable[vertex]:
        fire.is_flipped[vertex] = True
        fire.flips[np.uint64(fire.counts.flips)] = vertex
        fire.counts.flips += 1


@inlined
def withdraw_flips(fire: Fire) -> None:
    """Give up a change that has not been tried."""
    for vertex in fire.flips[: fire.counts.flips]:
        fire.is_flipped[vertex] = False
    fire.counts.flips = 0


@inlined
def was_wall(fire: Fire, vertex: int) -> bool:
    return fire.is_wall[vertex] ^ fire.is_flipped[vertex]


@inlined
def try_flips(fire: Fire, timing: Timing | None, most_burned: int, most_changed: int) -> bool:
    """Apply the flips. Gives up, leaving only `undo` to call, if either limit is passed."""
    for vertex in fire.flips[: fire.counts.flips]:
        _remember(fire, vertex)
        fire.is_wall[vertex] = not fire.is_wall[vertex]
        fire.burns[vertex] = fire.never
    if timing is None:
        completed = _cut_off(fire, most_changed) and _spread(fire, most_burned, most_changed)
    else:
        completed = repair_arrivals(fire, timing, most_burned, most_changed)
    if completed:
        _tally(fire, 1)
    return completed


@inlined
def undo(fire: Fire, timing: Timing | None, completed: bool) -> None:
    """Take back a change; `completed` is what `try_flips` returned."""
    if completed:
        _tally(fire, -1)
    if timing is not None:
        restore_arrivals(fire, timing)
    for position in range(fire.counts.weakened):
        fire.parents[fire.weakened[position]] += 1
    for vertex in fire.changed[: fire.counts.changed]:
        fire.is_wall[vertex] ^= fire.is_flipped[vertex]
        fire.time[vertex] = fire.old_time[vertex]
        fire.burns[vertex] = fire.never if fire.is_wall[vertex] else fire.old_time[vertex]
    _forget(fire)


@inlined
def commit(fire: Fire, timing: Timing | None) -> None:
    """Keep a change. Walls that the fire no longer touches are dropped."""
    for vertex in fire.changed[: fire.counts.changed]:
        listed = was_wall(fire, vertex)
        if fire.time[vertex] == fire.never:
            fire.is_wall[vertex] = False
        fire.counts.extent = max(fire.counts.extent, vertex + 1)
        if fire.is_wall[vertex] and not listed:
            enlist(fire, vertex)
        elif listed and not fire.is_wall[vertex]:
            delist(fire, vertex)
        if timing is None:
            _count_parents(fire, vertex)
    fire.counts.burned = len(fire.time) - fire.reached_in[fire.never] - fire.counts.walls
    _forget(fire)


@inlined
def _count_parents(fire: Fire, vertex: int) -> None:
    """Children lost were counted off by `_cut_off`. Here come those that were gained."""
    time, burns = fire.time[vertex], fire.burns[vertex]
    parents = 0
    for arc in arcs(fire.graph, vertex):
        other = fire.graph.heads[arc]
        parents += fire.burns[other] + 1 == time
        fire.parents[other] += (fire.time[other] == burns + 1) & (not fire.is_changed[other])
    if fire.directed:
        parents = 0
        for arc in arcs(fire.inward, vertex):
            parents += fire.burns[fire.inward.heads[arc]] + 1 == time
    fire.parents[vertex] = parents
    fire.counts.work += len(arcs(fire.graph, vertex))


@inlined
def _cut_off(fire: Fire, most_changed: int) -> bool:
    """Clear the time of every vertex that has lost all its parents."""
    position, weakened = 0, 0
    while position < fire.counts.changed <= most_changed:
        vertex = fire.changed[np.uint64(position)]
        position += 1
        if was_wall(fire, vertex) or fire.old_time[vertex] == fire.never:
            continue
        later = fire.old_time[vertex] + 1
        first = weakened
        for arc in arcs(fire.graph, vertex):
            fire.weakened[np.uint64(weakened)] = fire.graph.heads[arc]
            weakened += fire.time[fire.graph.heads[arc]] == later
        fire.counts.work += len(arcs(fire.graph, vertex))
        for entry in range(np.uint64(first), np.uint64(weakened)):
            child = fire.weakened[entry]
            fire.parents[child] -= 1
            if fire.parents[child] == 0:
                _remember(fire, child)
                fire.time[child] = fire.never
                fire.burns[child] = fire.never
    fire.counts.weakened = weakened
    return fire.counts.changed <= most_changed


@inlined
def _spread(fire: Fire, most_burned: int, most_changed: int) -> bool:
    """Let the fire back into what was cut off and through opened walls, round by round."""
    burned, time = fire.counts.burned, fire.never
    fire.counts.queued = 0
    for vertex in fire.changed[: fire.counts.changed]:
        burned -= not was_wall(fire, vertex) and fire.old_time[vertex] != fire.never
        if fire.time[vertex] == fire.never:
            earliest = np.uint32(fire.never - 1)
            for arc in arcs(fire.inward, vertex):
                earliest = min(earliest, fire.burns[fire.inward.heads[arc]])
            fire.time[vertex] = earliest + 1
            fire.counts.work += len(arcs(fire.inward, vertex))
        if fire.time[vertex] != fire.never and not fire.is_wall[vertex]:
            burned += 1
            time = min(time, fire.time[vertex])
            _queue(fire, vertex)
    done, within = 0, True
    while done < fire.counts.queued:
        entry = fire.first_entry[np.uint64(time)]
        fire.first_entry[np.uint64(time)] = 0
        while entry:
            vertex, entry = fire.entry_vertex[entry], fire.next_entry[entry]
            done += 1
            if within and fire.time[vertex] == time:
                burned += _burn(fire, vertex, time)
                within = burned <= most_burned and fire.counts.changed <= most_changed
        time += 1
    return within


@inlined
def _burn(fire: Fire, vertex: int, time: int) -> int:
    """Pass the fire on to the neighbours. Returns how many burn that otherwise would not."""
    fire.burns[vertex] = time
    fire.counts.work += len(arcs(fire.graph, vertex))
    new = 0
    for arc in arcs(fire.graph, vertex):
        other = fire.graph.heads[arc]
        if fire.time[other] > time + 1:
            _remember(fire, other)
            new += fire.time[other] == fire.never and not fire.is_wall[other]
            fire.time[other] = time + 1
            if not fire.is_wall[other]:
                _queue(fire, other)
    return new


@inlined
def _queue(fire: Fire, vertex: int) -> None:
    fire.counts.queued += 1
    entry = np.uint64(fire.counts.queued)
    fire.entry_vertex[entry] = vertex
    fire.next_entry[entry] = fire.first_entry[fire.time[vertex]]
    fire.first_entry[fire.time[vertex]] = entry


@inlined
def _remember(fire: Fire, vertex: int) -> None:
    if not fire.is_changed[vertex]:
        fire.is_changed[vertex] = True
        fire.old_time[vertex] = fire.time[vertex]
        fire.changed[np.uint64(fire.counts.changed)] = vertex
        fire.counts.changed += 1


@inlined
def _tally(fire: Fire, sign: int) -> None:
    for vertex in fire.changed[: fire.counts.changed]:
        fire.reached_in[fire.old_time[vertex]] -= sign
        fire.reached_in[fire.time[vertex]] += sign
        fire.due_in[fire.old_time[vertex]] -= sign * was_wall(fire, vertex)
        fire.due_in[fire.time[vertex]] += sign * fire.is_wall[vertex]


@inlined
def _forget(fire: Fire) -> None:
    for position in range(fire.counts.changed):
        fire.is_changed[fire.changed[position]] = False
        fire.is_flipped[fire.changed[position]] = False
    fire.counts.work += 4 * fire.counts.changed
    fire.counts.flips = fire.counts.changed = fire.counts.weakened = 0
