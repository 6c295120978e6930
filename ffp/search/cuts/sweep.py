"""A sweep moves a minimum cut away from the fire until it can be built in time.

The fire is played against the cut. At the first round with more walls due than firefighters, one
of those walls is conceded to the fire, the cut is mended, and the play goes back to the earliest
round that has changed. In a game with time, the rounds are the periods of the timetable. Where a
wall only delays, it is *spent* once the fire has passed it: lost like any other, but still built.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.search.cuts.flow import LOST, TARGET, Flow, add_path, added_paths, lose
from ffp.search.timetable import Timetable, period_at, timetable_of
from ffp.search.tuning import PERIODS, SWEEP
from ffp.search.walls.renumbering import NearestFirst
from ffp.support.compiled import Array, arcs, inlined, kernel, record
from ffp.support.heap import Heap, pop, push
from ffp.support.structs import struct

RUNNING, BUILT, GIVEN_UP = range(3)
_MOST_PATHS = 12  # that are counted when a concession is tried out
_ARC_WORK = 3  # with time, in arcs of the plain game


@struct
class Guide(NamedTuple):
    """What a sweep is to save. The arrays cover a window: the vertices nearest the fire."""

    priority: Array  # a wall with less is conceded sooner, and with infinity never
    is_target: Array
    conceded: Array  # the vertices that are lost from the start
    most_worth: float  # give up once more than this is lost,
    most_targets: int  # or once more targets have been conceded
    kept_after: int = 2**31  # rounds; an older wall joins the target, so that the cut stays there
    trials: int = 1  # of so many walls, concede the one that adds least to cut and priority
    per_round: float = float(SWEEP.per_round)  # added to a wall's priority, as it grows older


@struct
class Arrivals(NamedTuple):
    """A sweep's fire in a game with time."""

    table: Timetable
    arrival: Array
    is_spent: Array
    heap: Heap  # by when each vertex passes the fire on

    @classmethod
    def of(cls, table: Timetable, size: int) -> "Arrivals":
        arrival = np.full(size, table.horizon, np.int64)
        return cls(table, arrival, np.zeros(size, np.bool_), Heap.of(size))


@struct
class Sweep(NamedTuple):
    flow: Flow
    guide: Guide
    fires: int  # they are the first vertices
    available: Array
    worth: Array
    time: Array
    due_in: Array  # walls by time
    due_by: Array
    walls: Array  # and former walls that have not been struck off yet
    first_entry: Array  # what is to burn, with a linked list for each round. Entry 0 ends one
    next_entry: Array
    entry_vertex: Array
    candidates: Array
    never: int  # the time of a vertex that the fire has not reached
    timing: Arrivals | None
    state: Any  # `now` is the round being played, and `worth` that of what is lost
    # Paths may still start at the first `sources` of `Flow.lost`. The first `settled` are done.

    @classmethod
    def of(cls, flow: Flow, guide: Guide, near: NearestFirst) -> "Sweep":
        size, timing = len(flow.side), None
        never = size
        if (table := timetable_of(near.instance)) is not None:
            timing = Arrivals.of(table, size)
            # By any later period there are more firefighters than vertices.
            never = min(max(2, timing.table.periods), size + PERIODS.most_added + 3)
        counts = ("walls", "listed", "entries", "queued", "concessions", "targets")
        entries = 8 * size * (timing is None)  # a sweep gives up before these run out
        return cls(
            flow=flow,
            guide=guide,
            fires=len(near.instance.fires),
            available=near.available,
            worth=near.worth,
            time=np.full(size, never, np.uint32),
            due_in=np.zeros(never + 2, np.int32),
            due_by=np.zeros(never + 2, np.int32),
            walls=np.zeros(size + 2, np.uint32),
            first_entry=np.zeros(never + 2, np.uint32),
            next_entry=np.zeros(entries, np.uint32),
            entry_vertex=np.zeros(entries, np.uint32),
            candidates=np.zeros(guide.trials, np.uint32),
            never=never,
            timing=timing,
            state=record(now=0, sources=0, settled=0, worth=0.0, **dict.fromkeys(counts, 0)),
        )

    @property
    def cut(self) -> Array:
        walls = self.walls[: self.state.listed]
        walls = walls[self.flow.side[walls] != LOST]
        if self.timing is None:
            return walls
        return np.concatenate([walls, np.flatnonzero(self.timing.is_spent).astype(np.uint32)])


def sweep_on(sweep: Sweep, until_work: int) -> int:
    """Where a slice ends does not change the sweep."""
    return _sweep_on(sweep, sweep.timing, until_work)


@kernel
def _sweep_on(sweep: Sweep, timing: Arrivals | None, until_work: int) -> int:
    flow, state, guide = sweep.flow, sweep.state, sweep.guide
    counts = flow.counts
    if state.now == 0:
        for vertex in guide.conceded:
            lose(flow, vertex)
        state.sources, state.now, state.walls = counts.lost, 1, sweep.fires
        sweep.time[: sweep.fires] = 0
        if timing is not None:
            timing.arrival[: sweep.fires] = 0
    while counts.work < until_work:
        if state.settled < counts.lost:
            vertex = flow.lost[state.settled]
            if state.settled >= state.sources or not add_path(flow, vertex, False):
                _settle(sweep, timing, vertex)
        elif state.worth > guide.most_worth or state.entries > 6 * len(sweep.time):
            return GIVEN_UP
        elif timing is not None and _is_due(sweep, timing):
            if not _burn_next(sweep, timing):
                return GIVEN_UP
        elif _play_round(sweep) > sweep.available[state.now]:
            if not _concede(sweep):
                return GIVEN_UP
        elif state.queued or sweep.due_by[state.now] < state.walls:
            state.now += 1
        else:
            return BUILT
    return RUNNING


@inlined
def _is_due(sweep: Sweep, timing: Arrivals) -> bool:
    """Whether a vertex is still to pass the fire on in this period."""
    heap, now = timing.heap, sweep.state.now
    sweep.state.queued = heap.size[0]
    return heap.size[0] and (now + 1 == sweep.never or heap.keys[1] < timing.table.starts[now + 1])


@inlined
def _burn_next(sweep: Sweep, timing: Arrivals) -> bool:
    """False if the fire gets past a wall that must hold."""
    flow, table, leaves = sweep.flow, timing.table, timing.heap.keys[1]
    vertex = pop(timing.heap)
    if flow.side[vertex] != LOST:
        timing.is_spent[vertex] = True
        lose(flow, vertex)
        sweep.state.sources = flow.counts.lost
        return sweep.guide.priority[vertex] < np.inf
    flow.counts.work += _ARC_WORK * len(arcs(flow.graph, vertex))
    for arc in arcs(flow.graph, vertex):
        other, tick = flow.graph.heads[arc], leaves + table.ticks[arc]
        if tick < timing.arrival[other]:
            timing.arrival[other] = tick
            time = min(period_at(table, tick), sweep.never - 1)
            if flow.side[other] != LOST or timing.is_spent[other]:
                _set_deadline(sweep, other, time)
                tick += table.delay
            sweep.time[other] = time
            if tick < table.horizon:
                push(timing.heap, other, tick)
    return True


@inlined
def _settle(sweep: Sweep, timing: Arrivals | None, vertex: int) -> None:
    """Take account of a lost vertex. If it was a wall, it burns when it was due."""
    state, time = sweep.state, sweep.time[vertex]
    state.settled += 1
    state.worth += sweep.worth[vertex]
    if timing is not None and timing.is_spent[vertex]:
        push(timing.heap, vertex, timing.arrival[vertex] + timing.table.delay)
    elif time < sweep.never:
        sweep.due_in[time] -= 1
        state.walls, state.now = state.walls - 1, min(state.now, max(1, time))
        if timing is None:
            _queue(sweep, vertex, time)
        else:
            push(timing.heap, vertex, timing.arrival[vertex])


@inlined
def _play_round(sweep: Sweep) -> int:
    """Returns how many walls are due by its end. Times only ever fall, as walls are lost."""
    flow, state, now = sweep.flow, sweep.state, sweep.state.now
    entry, sweep.first_entry[now - 1] = sweep.first_entry[now - 1], 0
    while entry:
        vertex, entry = sweep.entry_vertex[entry], sweep.next_entry[entry]
        state.queued -= 1
        flow.counts.work += len(arcs(flow.graph, vertex))
        for arc in arcs(flow.graph, vertex):
            other = flow.graph.heads[arc]
            if sweep.time[other] > now:
                _arrive(sweep, other, now)
    sweep.due_by[now] = sweep.due_by[now - 1] + sweep.due_in[now]
    return sweep.due_by[now]


@inlined
def _arrive(sweep: Sweep, vertex: int, time: int) -> None:
    if sweep.flow.side[vertex] == LOST:
        _queue(sweep, vertex, time)
    else:
        _set_deadline(sweep, vertex, time)
    sweep.time[vertex] = time


@inlined
def _set_deadline(sweep: Sweep, wall: int, time: int) -> None:
    state, former = sweep.state, sweep.time[wall]
    sweep.due_in[time] += 1
    if former == sweep.never:
        sweep.walls[state.listed] = wall
        state.listed, state.walls = state.listed + 1, state.walls + 1
    else:
        sweep.due_in[former] -= 1


@inlined
def _queue(sweep: Sweep, vertex: int, time: int) -> None:
    state = sweep.state
    state.entries, state.queued = state.entries + 1, state.queued + 1
    sweep.entry_vertex[state.entries] = vertex
    sweep.next_entry[state.entries] = sweep.first_entry[time]
    sweep.first_entry[time] = state.entries


@inlined
def _concede(sweep: Sweep) -> bool:
    """False if no wall may be."""
    flow, state = sweep.flow, sweep.state
    candidates, chosen, least = sweep.candidates[: _shortlist(sweep)], 0, np.inf
    for wall in candidates:
        cost = _priority(sweep, wall)
        if len(candidates) > 1:
            cost += added_paths(flow, wall, min(_MOST_PATHS, least - cost))
        if cost < least:
            chosen, least = wall, cost
    state.targets += flow.side[chosen] == TARGET
    if not len(candidates) or state.targets > sweep.guide.most_targets:
        return False
    lose(flow, chosen)
    state.sources, state.concessions = flow.counts.lost, state.concessions + 1
    return True


@inlined
def _shortlist(sweep: Sweep) -> int:
    """Sort the late walls of least priority into `candidates`, and return how many there are.

    A wall is on a path already, so making it a target leaves the flow a maximum.
    """
    state, candidates, size, worst = sweep.state, sweep.candidates, 0, np.inf
    walls, state.listed = sweep.walls[: state.listed], 0
    sweep.flow.counts.work += len(walls)
    for wall in walls:
        if sweep.flow.side[wall] == LOST:
            continue
        sweep.walls[state.listed] = wall
        state.listed += 1
        if sweep.time[wall] + sweep.guide.kept_after <= state.now:
            sweep.flow.side[wall] = TARGET
        if sweep.time[wall] <= state.now and _priority(sweep, wall) < worst:
            place = min(size, len(candidates) - 1)
            size = place + 1
            while place and _priority(sweep, candidates[place - 1]) > _priority(sweep, wall):
                candidates[place] = candidates[place - 1]
                place -= 1
            candidates[place] = wall
            worst = _priority(sweep, candidates[-1]) if size == len(candidates) else np.inf
    return size


@inlined
def _priority(sweep: Sweep, wall: int) -> float:
    return sweep.guide.priority[wall] + sweep.guide.per_round * (sweep.state.now - sweep.time[wall])
