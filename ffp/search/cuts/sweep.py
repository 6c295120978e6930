"""A sweep moves a minimum cut away from the fire until it can be built in time.

The fire is played against the cut. At the first round with more walls due than firefighters, one
of those walls is conceded to the fire, the cut is mended, and the play goes back to the earliest
round that has changed.
"""

from typing import Any, NamedTuple

import numpy as np

from ffp.search.cuts.flow import LOST, TARGET, Flow, add_path, added_paths, lose
from ffp.support.compiled import Array, arcs, inlined, kernel, record
from ffp.support.structs import struct

RUNNING, BUILT, GIVEN_UP = range(3)
_MOST_PATHS = 12  # that are counted when a concession is tried out
_PER_ROUND = 8.0  # added to a wall's priority for each round that it is due before the late one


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
    state: Any  # `now` is the round being played, and `worth` that of what is lost
    # Paths may still start at the first `sources` of `Flow.lost`. The first `settled` are done.

    @classmethod
    def of(cls, flow: Flow, guide: Guide, fires: int, available: Array, worth: Array) -> "Sweep":
        size = len(flow.side)
        time, by_round = np.full(size, size, np.uint32), np.zeros((4, size + 2), np.int32)
        counts = ("walls", "listed", "entries", "queued", "concessions", "targets")
        entries = np.zeros((2, 8 * size), np.uint32)  # a sweep gives up before these run out
        return cls(
            *(flow, guide, fires, available, worth, time, by_round[0], by_round[1]),
            *(by_round[2].view("u4"), by_round[3].view("u4"), entries[0], entries[1]),
            np.zeros(guide.trials, np.uint32),
            record(now=0, sources=0, settled=0, worth=0.0, **dict.fromkeys(counts, 0)),
        )

    @property
    def cut(self) -> Array:
        walls = self.walls[: self.state.listed]
        return walls[self.flow.side[walls] != LOST]


@kernel
def sweep_on(sweep: Sweep, until_work: int) -> int:
    """Where a slice ends does not change the sweep."""
    flow, state, guide = sweep.flow, sweep.state, sweep.guide
    counts = flow.counts
    if state.now == 0:
        for vertex in guide.conceded:
            lose(flow, vertex)
        state.sources, state.now, state.walls = counts.lost, 1, sweep.fires
        sweep.time[: sweep.fires] = 0
    while counts.work < until_work:
        if state.settled < counts.lost:
            vertex = flow.lost[state.settled]
            if state.settled >= state.sources or not add_path(flow, vertex, False):
                _settle(sweep, vertex)
        elif state.worth > guide.most_worth or state.entries > 6 * len(sweep.time):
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
def _settle(sweep: Sweep, vertex: int) -> None:
    """Take account of a lost vertex. If it was a wall, it burns when it was due."""
    state, time = sweep.state, sweep.time[vertex]
    state.settled += 1
    state.worth += sweep.worth[vertex]
    if time < len(sweep.time):
        sweep.due_in[time] -= 1
        state.walls, state.now = state.walls - 1, min(state.now, max(1, time))
        _queue(sweep, vertex, time)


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
    state, former = sweep.state, sweep.time[vertex]
    sweep.time[vertex] = time
    if sweep.flow.side[vertex] == LOST:
        _queue(sweep, vertex, time)
        return
    sweep.due_in[time] += 1
    sweep.due_in[former] -= 1
    if former == len(sweep.time):
        sweep.walls[state.listed] = vertex
        state.listed, state.walls = state.listed + 1, state.walls + 1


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
    return sweep.guide.priority[wall] + _PER_ROUND * (sweep.state.now - sweep.time[wall])
