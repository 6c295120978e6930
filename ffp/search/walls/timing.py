"""The fire's exact arrival in a game with time, and its repair when walls change.

`fire` is a `Fire`, which holds the `Timing`.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.search.timetable import Timetable, period_at
from ffp.support.compiled import Array, arcs, inlined, record
from ffp.support.heap import Heap, clear, pop, push
from ffp.support.structs import struct

NOBODY: Any = np.uint32(2**32 - 1)
_ARC_WORK, _QUEUE_WORK = 2, 12  # in arcs of the plain game


@struct
class Timing(NamedTuple):
    table: Timetable
    arrival: Array  # the horizon where the fire does not come
    parent: Array  # from where it comes
    old_arrival: Array
    old_parent: Array
    heap: Heap
    counts: Any  # how many more vertices the change has `reached`

    @classmethod
    def of(cls, table: Timetable, n: int) -> "Timing":
        return cls(
            table=table,
            arrival=np.full(n, table.horizon, np.int64),
            parent=np.full(n, NOBODY),
            old_arrival=np.zeros(n, np.int64),
            old_parent=np.zeros(n, np.uint32),
            heap=Heap.of(n),
            counts=record(reached=0),
        )


@inlined
def repair_arrivals(fire: Any, timing: Timing, most_burned: int, most_changed: int) -> bool:
    """The flips are applied already. Gives up if either limit is passed."""
    flips = fire.flips[: fire.counts.flips]
    for vertex in flips:
        timing.old_arrival[vertex] = timing.arrival[vertex]
        timing.old_parent[vertex] = timing.parent[vertex]
    timing.counts.reached = 0
    cleared = fire.weakened[: _cut_off(fire, timing, most_changed)]
    if fire.counts.changed > most_changed:
        return False
    for vertex in cleared:
        _take_quickest(fire, timing, vertex)
    for vertex in cleared:
        pass_on(fire, timing, vertex)
    for vertex in flips:
        pass_on(fire, timing, vertex)
    most_reached = most_burned - fire.counts.burned + len(flips)
    while timing.heap.size[0]:
        if timing.counts.reached > most_reached or fire.counts.changed > most_changed:
            clear(timing.heap)
            return False
        pass_on(fire, timing, pop(timing.heap))
    for vertex in fire.changed[: fire.counts.changed]:
        set_period(fire, timing, vertex)
    return True


@inlined
def _cut_off(fire: Any, timing: Timing, most_changed: int) -> int:
    """Clear all that the fire reaches through a new wall, parents first, into `fire.weakened`."""
    size = 0
    for vertex in fire.flips[: fire.counts.flips]:
        if fire.is_wall[vertex]:
            size = _clear_children(fire, timing, vertex, size)
    done = 0
    while done < size and fire.counts.changed <= most_changed:
        size = _clear_children(fire, timing, fire.weakened[np.uint64(done)], size)
        done += 1
    timing.counts.reached -= size
    return size


@inlined
def _clear_children(fire: Any, timing: Timing, vertex: int, size: int) -> int:
    fire.counts.work += _ARC_WORK * len(arcs(fire.graph, vertex))
    for arc in arcs(fire.graph, vertex):
        child = fire.graph.heads[arc]
        if timing.parent[child] == vertex:
            _remember(fire, timing, child)
            timing.arrival[child], timing.parent[child] = timing.table.horizon, NOBODY
            fire.weakened[np.uint64(size)] = child
            size += 1
    return size


@inlined
def _take_quickest(fire: Any, timing: Timing, vertex: int) -> None:
    """Of the ways that are known so far. Often it is the quickest of all, and spares the heap."""
    table = timing.table
    earliest, parent = table.horizon, NOBODY
    fire.counts.work += _ARC_WORK * len(arcs(fire.inward, vertex))
    for arc in arcs(fire.inward, vertex):
        other = fire.inward.heads[arc]
        tick = timing.arrival[other] + table.delay * fire.is_wall[other] + table.inward_ticks[arc]
        if tick < earliest:
            earliest, parent = tick, other
    timing.arrival[vertex], timing.parent[vertex] = earliest, parent
    timing.counts.reached += earliest < table.horizon


@inlined
def pass_on(fire: Any, timing: Timing, vertex: int) -> None:
    leaves = timing.arrival[vertex] + timing.table.delay * fire.is_wall[vertex]
    if leaves >= timing.table.horizon:
        return
    fire.counts.work += _ARC_WORK * len(arcs(fire.graph, vertex))
    for arc in arcs(fire.graph, vertex):
        other, tick = fire.graph.heads[arc], leaves + timing.table.ticks[arc]
        if tick < timing.arrival[other]:
            reach(fire, timing, other, tick, vertex)


@inlined
def reach(fire: Any, timing: Timing, vertex: int, tick: int, parent: int) -> None:
    _remember(fire, timing, vertex)
    timing.counts.reached += timing.arrival[vertex] == timing.table.horizon
    timing.arrival[vertex], timing.parent[vertex] = tick, parent
    push(timing.heap, vertex, tick)
    fire.counts.work += _QUEUE_WORK


@inlined
def set_period(fire: Any, timing: Timing, vertex: int) -> None:
    tick = timing.arrival[vertex]
    fire.time[vertex] = period_at(timing.table, tick) if tick < timing.table.horizon else fire.never
    fire.burns[vertex] = fire.never if fire.is_wall[vertex] else fire.time[vertex]


@inlined
def restore_arrivals(fire: Any, timing: Timing) -> None:
    for vertex in fire.changed[: fire.counts.changed]:
        timing.arrival[vertex] = timing.old_arrival[vertex]
        timing.parent[vertex] = timing.old_parent[vertex]


@inlined
def _remember(fire: Any, timing: Timing, vertex: int) -> None:
    if not fire.is_changed[vertex]:
        fire.is_changed[vertex] = True
        fire.old_time[vertex] = fire.time[vertex]
        timing.old_arrival[vertex] = timing.arrival[vertex]
        timing.old_parent[vertex] = timing.parent[vertex]
        fire.changed[np.uint64(fire.counts.changed)] = vertex
        fire.counts.changed += 1
